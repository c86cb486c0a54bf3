"""What stands in place of a number in a change that varies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.lookup import fold, no_such
from capri_dist.scenario.changes import number_of
from capri_dist.scenario.document import Node

_TAIL = 1e-9


class Family(NamedTuple):
    arguments: str
    needs: str
    holds: Callable[..., bool]
    law: Callable[..., Any]


FAMILIES = {
    "uniform": Family(
        "low, high",
        "low < high",
        lambda low, high: low < high,
        lambda low, high: stats.uniform(low, high - low),
    ),
    "normal": Family("mean, sd", "sd > 0", lambda mean, sd: sd > 0, stats.norm),
    "lognormal": Family(
        "median, sigma",
        "median > 0 and sigma > 0. A factor around 1 is [1, 0.2]; sigma is that of the logarithm",
        lambda median, sigma: median > 0 and sigma > 0,
        lambda median, sigma: stats.lognorm(sigma, scale=median),
    ),
    "triangular": Family(
        "low, mode, high",
        "low <= mode <= high and low < high",
        lambda low, mode, high: low <= mode <= high and low < high,
        lambda low, mode, high: stats.triang((mode - low) / (high - low), low, high - low),
    ),
    "beta": Family(
        "a, b, low, high",
        "a > 0, b > 0 and low < high",
        lambda a, b, low, high: a > 0 and b > 0 and low < high,
        lambda a, b, low, high: stats.beta(a, b, low, high - low),
    ),
    "truncated-normal": Family(
        "mean, sd, low, high",
        "sd > 0 and low < high",
        lambda mean, sd, low, high: sd > 0 and low < high,
        lambda mean, sd, low, high: stats.truncnorm(
            (low - mean) / sd, (high - mean) / sd, mean, sd
        ),
    ),
}


@dataclass(frozen=True)
class Distribution:
    family: str | None  # none for a list of equally likely values
    numbers: tuple[float, ...]

    def at(self, probabilities: ArrayLike) -> Array:
        """The quantile function. A list is taken in its own order."""
        if self.family:
            return np.asarray(FAMILIES[self.family].law(*self.numbers).ppf(probabilities))
        edges = np.arange(1, len(self.numbers)) / len(self.numbers)
        return np.asarray(np.take(self.numbers, np.searchsorted(edges, probabilities, "right")))

    def extremes(self) -> tuple[float, float]:
        """Values that must be allowed. A tail without end can only fail the members in it."""
        if not self.family:
            return min(self.numbers), max(self.numbers)
        is_bounded = np.isfinite(self.at([0, 1]))
        low, high = self.at(np.where(is_bounded, [_TAIL, 1 - _TAIL], [0.25, 0.75]))
        return float(f"{low:.7g}"), float(f"{high:.7g}")

    def record(self) -> object:
        numbers = [number if np.isfinite(number) else ".inf" for number in self.numbers]
        return {self.family: numbers} if self.family else numbers


def read_distribution(node: Node, read_value: Callable[[Node], float]) -> Distribution:
    """`read_value` reads one value of a list, as a scenario would."""
    if isinstance(node.value, list) and len(node.value) > 1:
        return Distribution(None, tuple(map(read_value, node.value)))
    if not isinstance(node.value, dict) or len(node.value) != 1:
        raise node.error(
            "what varies needs two values or more, as in [0.5, 1, 1.5], or one distribution, as "
            "in {uniform: [0.5, 1.5]}. A fixed change belongs in the scenario."
        )
    ((typed, given),) = node.value.items()
    name = fold(typed).replace(" ", "-")
    if name not in FAMILIES:
        raise given.error(no_such("distribution", typed, list(FAMILIES)))
    family = FAMILIES[name]
    if not isinstance(given.value, list) or len(given.value) != len(family.arguments.split()):
        raise given.error(f"write {{{name}: [{family.arguments}]}}, with decimal points.")
    numbers = tuple(number_of(number, name) for number in given.value)
    if not family.holds(*numbers):
        raise given.error(f"{name}: [{family.arguments}] needs {family.needs}.")
    return Distribution(name, numbers)
