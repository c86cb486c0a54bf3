"""The rounds between the regions and the centre."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.equilibrium.regions import Regions, Setting, Supplied
from capri_dist.market.centre import Centre

Coupling = Literal["newton", "classic"]

TOLERANCE = 1e-8
MOST_ROUNDS = {"newton": 25, "classic": 200}
_CLASSIC_WEIGHT = 0.5  # of the market's new prices, against the last round's
_FIRST_RADIUS = 1.5


@dataclass(frozen=True)
class Round:
    """The imbalances that the regions' own output leaves at the centre's `state`."""

    state: Array
    supplied: Supplied
    imbalances: Array

    @property
    def residual(self) -> float:
        return float(np.abs(self.imbalances).max(initial=0))

    @property
    def converged(self) -> bool:
        return self.residual <= TOLERANCE


def run_rounds(
    regions: Regions,
    setting: Setting,
    centre: Centre,
    coupling: Coupling,
    start: Array,
    played: Callable[[Round], None],
) -> Round:
    """The first round that converges, or else the last one that was accepted."""

    def play(state: Array, last: Round | None) -> Round:
        before = last.supplied if last else None
        supplied = regions.solve(setting, centre.signals(state), before, coupling == "newton")
        result = Round(state, supplied, centre.residual(state, supplied.supply))
        played(result)
        return result

    current, radius = play(start, None), _FIRST_RADIUS
    step = None
    for _ in range(MOST_ROUNDS[coupling] - 1):
        if current.converged:
            break
        if step is None:
            accuracy = max(1e-2 * min(current.residual, 0.1) ** 2, 1e-2 * TOLERANCE)
            step = centre.clear(current.state, current.supplied.supply, accuracy) - current.state
        if coupling == "classic":
            current, step = play(current.state + _CLASSIC_WEIGHT * step, current), None
            continue

        # A trust region on the farms' signals, as slopes jump where a constraint starts to bind.
        reach = _reach(centre, current, step)
        trial = play(current.state + step * radius / max(reach, radius), current)
        if np.linalg.norm(trial.imbalances) < np.linalg.norm(current.imbalances):
            current, step, radius = trial, None, max(radius, 2 * min(reach, radius))
        else:
            radius = 0.4 * min(reach, radius)
    return current


def _reach(centre: Centre, current: Round, step: Array) -> float:
    """The largest relative change of a signal that a step makes."""
    before, after = current.supplied.supply.signals, centre.signals(current.state + step).flat()
    return float(np.abs(np.arcsinh(after) - np.arcsinh(before)).max(initial=1e-300))
