"""Where in the unit cube each member lies. A coordinate is the probability behind one draw."""

import hashlib
import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.stats import qmc

from capri_dist.catalog.arrays import Array

DESIGNS = ("grid", "random", "latin-hypercube", "sobol", "morris")
MORRIS_LEVELS = 4
MOST_SOBOL_DRAWS = qmc.Sobol.MAXDIM // 2
_SOBOL_BITS = 30


def group_size(design: str, entries: int) -> int:
    """The number of members that belong together: a Saltelli block, or a Morris trajectory."""
    return {"sobol": entries + 2, "morris": entries + 1}.get(design, 1)


@dataclass(frozen=True)
class Design:
    name: str
    members: int
    seed: int
    sizes: Mapping[str, int]  # by entry: its levels in a grid, and else its draws in one member

    def probabilities(self, entry: str, members: range) -> Array:
        """By member and draw. They are the same however the members are cut into ranges."""
        numbers = np.asarray(members)
        if self.name == "grid":
            levels = np.unravel_index(numbers, tuple(self.sizes.values()))[self._place(entry)]
            return np.asarray((levels[:, None] + 0.5) / self.sizes[entry])
        if self.name == "sobol":
            return self._sobol(entry, members)
        if self.name == "morris":
            return self._morris(entry, members)
        columns = []
        for draw in range(self.sizes[entry]):
            stream = self._stream(entry, draw, 0).advance(members.start)
            within = np.random.Generator(stream).random(len(members))
            if self.name == "latin-hypercube":
                strata = np.random.Generator(self._stream(entry, draw, 1)).permutation(self.members)
                within = (strata[numbers] + within) / self.members
            columns.append(within)
        return np.stack(columns, axis=1)

    def _place(self, entry: str) -> int:
        return list(self.sizes).index(entry)

    def _stream(self, *purpose: object) -> np.random.PCG64:
        """An entry's streams follow from its name, so other entries do not move its draws."""
        digest = hashlib.sha256(repr((self.seed, *purpose)).encode()).digest()
        return np.random.PCG64(int.from_bytes(digest))

    def _sobol(self, entry: str, members: range) -> Array:
        """Saltelli's blocks, in SALib's order: A, then A with each entry in turn from B, then B."""
        size, width = group_size(self.name, len(self.sizes)), sum(self.sizes.values())
        block, row = np.divmod(members, size)
        scrambling = np.random.Generator(self._stream("sobol"))
        sequence = qmc.Sobol(2 * width, bits=_SOBOL_BITS, seed=scrambling)
        if block[0]:
            sequence.fast_forward(int(block[0]))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message="The balance properties")
            points = sequence.random(block[-1] - block[0] + 1)
        points += 0.5 ** (_SOBOL_BITS + 1)  # the middle of a cell, which is never 0
        place = self._place(entry)
        own = sum(list(self.sizes.values())[:place]) + np.arange(self.sizes[entry])
        from_b = (row == place + 1) | (row == size - 1)
        return np.asarray(points[(block - block[0])[:, None], own + width * from_b[:, None]])

    def _morris(self, entry: str, members: range) -> Array:
        """Along a trajectory each entry jumps once, by half of its levels, in a random order."""
        count, place = len(self.sizes), self._place(entry)
        size, levels = group_size(self.name, count), []
        for trajectory in range(members.start // size, math.ceil(members.stop / size)):
            chance = np.random.Generator(self._stream("morris", trajectory))
            first = chance.integers(MORRIS_LEVELS, size=count)[place]
            has_jumped = np.arange(size) > chance.permutation(count)[place]
            levels.append((first + has_jumped * (MORRIS_LEVELS // 2)) % MORRIS_LEVELS)
        chosen = np.concatenate(levels)[members.start % size :][: len(members)]
        return np.asarray((chosen[:, None] + 0.5) / MORRIS_LEVELS)
