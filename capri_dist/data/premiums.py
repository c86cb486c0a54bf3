"""The base year's declared premium rates and ceilings."""

from pathlib import Path

import numpy as np
import polars as pl
import xarray as xr

from capri_dist.catalog.arrays import Array, sum_by
from capri_dist.catalog.places import state_of
from capri_dist.catalog.positions import positions
from capri_dist.catalog.ratios import ratio
from capri_dist.catalog.schemes import SCHEME_GROUPS, SCHEMES
from capri_dist.data.premium_patterns import SOURCE, read_patterns
from capri_dist.data.premium_rules import activities_in, regions_in, rules
from capri_dist.data.schema import FARM_VARIABLES

SOURCES = (SOURCE,)
_THOUSANDS = 1000.0  # in a million: budgets are in million EUR, levels in thousands


class _Ledger:
    """Rates by region, scheme and activity, and budgets by state and scheme."""

    def __init__(self, farms: xr.Dataset) -> None:
        self.regions: list[str] = farms["region"].values.tolist()
        self.states = sorted(set(map(state_of, self.regions)))
        self.level: Array = farms["level"].transpose("region", "activity").values
        self.rate = np.zeros((len(self.regions), len(SCHEMES), self.level.shape[1]))
        self.ceiling = np.zeros((len(self.states), len(SCHEMES)))

    def spread(
        self,
        scheme: str,
        areas: str,
        pattern: Array,
        budget: float,
        ceiling: float,
        highest_rate: float = np.inf,
    ) -> None:
        """Rates in proportion to `pattern` whose claims use up `budget`, in million EUR."""
        weight = pattern * regions_in(self.regions, areas)[:, None] * (self.level > 0)
        claimants = (weight * self.level).sum(axis=1)
        column = list(SCHEMES).index(scheme)
        rate = weight * ratio(_THOUSANDS * budget, claimants.sum())
        self.rate[:, column] += np.minimum(rate, highest_rate)
        state = positions(map(state_of, self.regions), self.states)
        shares = ratio(sum_by(state, claimants, len(self.states)), claimants.sum())
        self.ceiling[:, column] += ceiling * shares


def build_premiums(sources: Path, farms: xr.Dataset) -> xr.Dataset:
    """`premium` and `premium_ceiling` for the areas and herds in `farms`."""
    ledger = _Ledger(farms)
    patterns = read_patterns(sources, ledger.regions, ledger.level)
    direct_payments: dict[str, dict[str, float]] = {}
    for state, scheme, amount, _ in rules("direct_payments").iter_rows():
        direct_payments.setdefault(state, {})[scheme] = amount

    for state in ledger.states:
        _add_decoupled(ledger, state, direct_payments[state], patterns.decoupled)
        _add_coupled(ledger, state, direct_payments[state].get("coupled", 0.0))
    for areas, scheme, budget, _ in rules("pillar_2").iter_rows():
        ledger.spread(scheme, areas, patterns.pillar_2, budget, budget)

    # A scheme that a state does not run has no ceiling, so that a scenario can introduce it.
    ceiling = np.where(ledger.ceiling > 0, ledger.ceiling, np.inf)
    arrays = {"premium": ledger.rate, "premium_ceiling": ceiling}
    return xr.Dataset(
        {name: (FARM_VARIABLES[name].dims, values) for name, values in arrays.items()},
        {
            "region": ledger.regions,
            "state": ledger.states,
            "scheme": list(SCHEMES),
            "activity": farms["activity"].values,
        },
    )


def _add_decoupled(ledger: _Ledger, state: str, budgets: dict[str, float], pattern: Array) -> None:
    """A state may hand out more basic payment than its envelope holds. The excess is then cut."""
    booked = sum(amount for scheme, amount in budgets.items() if scheme != "envelope")
    overbooked = max(booked - budgets["envelope"], 0.0)
    for scheme in SCHEME_GROUPS["decoupled"]:
        budget = budgets.get(scheme, 0.0)
        ceiling = budget - overbooked if scheme == "basic_payment" else budget
        ledger.spread(scheme, state, pattern, budget, ceiling)


def _add_coupled(ledger: _Ledger, state: str, legal_ceiling: float) -> None:
    """A measure's budget goes evenly to its activities, at no more than the notified rate.

    Many measures cover only part of an activity, such as starch potatoes or cows in the mountains,
    so their notified rates cannot be paid on all of it.
    """
    measures = rules("coupled_support").filter(pl.col("regions").str.starts_with(state))
    notified = float(measures.filter(pl.col("scheme") != "cotton")["million_eur_2017"].sum())
    allowed = legal_ceiling / notified if notified > legal_ceiling else 1.0
    for areas, scheme, _, activities, rate, budget, _ in measures.iter_rows():
        ceiling = budget if scheme == "cotton" else allowed * budget
        eligible = activities_in(activities).astype(np.float64)
        ledger.spread(scheme, areas, eligible, budget, ceiling, rate)
