"""Which region each unit belongs to. A unit is a whole region, or one farm type in it."""

from collections.abc import Iterable

import numpy as np

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.ratios import ratio


class Membership:
    """From each unit's region. A region's units stand together, on the first axis of arrays."""

    def __init__(self, regions: Iterable[str]) -> None:
        labels = np.array(list(regions), dtype=str)
        starts = np.append(True, labels[1:] != labels[:-1])
        self.first: Index = np.flatnonzero(starts)  # by region: its first unit
        self.region: Index = np.cumsum(starts) - 1  # by unit
        self.names: tuple[str, ...] = tuple(labels[starts].tolist())

    @property
    def is_split(self) -> bool:
        return len(self.first) < len(self.region)

    def total(self, of_units: Array) -> Array:
        return np.add.reduceat(of_units, self.first, axis=0)

    def share(self, of_units: Array) -> Array:
        """Each unit's share of its region's total; 0 where that is 0."""
        return ratio(of_units, self.total(of_units)[self.region])

    def mean(self, of_units: Array, weights: Array) -> Array:
        """Units count equally where none of them has a weight."""
        weights = np.where(self.total(weights)[self.region] > 0, weights, 1.0)
        return self.total(of_units * self.share(weights))

    def on_first(self, of_regions: Array) -> Array:
        """By unit: its region's value for the first unit, and 0 for the others."""
        values = np.zeros((len(self.region), *of_regions.shape[1:]))
        values[self.first] = of_regions
        return values
