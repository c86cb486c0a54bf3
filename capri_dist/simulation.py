"""From a base year and scenarios to the tree of results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import xarray as xr

from capri_dist.data.schema import BaseYear
from capri_dist.equilibrium.runner import BatchRunner
from capri_dist.scenario.levers import Levers


@dataclass(frozen=True)
class Method:
    solver: Literal["stacked", "pyomo"] = "stacked"
    coupling: Literal["newton", "classic"] = "newton"
    market: Literal["armington", "none"] = "armington"


def simulate(
    base: BaseYear,
    scenarios: Mapping[str, Levers],
    method: Method,
    runner: BatchRunner,
    progress: Callable[[str], None],
) -> xr.DataTree:
    """Solve each scenario. `scenarios` starts with `reference`, the base year's own levers."""
    raise NotImplementedError
