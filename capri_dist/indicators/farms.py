"""What the regions grow, keep, use and earn."""

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.farm import FEEDS, FERTILISERS, FODDER, GOODS
from capri_dist.catalog.positions import positions
from capri_dist.catalog.ratios import ratio
from capri_dist.catalog.schemes import SCHEMES
from capri_dist.indicators.outcome import Outcome
from capri_dist.indicators.table import FARM_ITEM, FARM_ITEMS, Table, Tables
from capri_dist.policy.premiums import MILLION
from capri_dist.supply.netputs import TRADED_GOODS

_AS_ITEM = np.array([[FARM_ITEM.get(good) == item for item in FARM_ITEMS] for good in GOODS], float)


def farm_tables(outcome: Outcome) -> Tables:
    plans, index = outcome.plans, outcome.price_index
    used, money = plans.accounts["input"], MILLION * index
    level = plans.variables["level"]
    by_activity, by_item = ("region", "activity"), ("region", "item")
    return {
        "supply/level": Table(
            level, by_activity, "1000 ha or 1000 head", "area, or animals a year"
        ),
        "supply/yield": Table(
            _yields(outcome), by_activity, "t or head per ha or head", "main output"
        ),
        "supply/production": Table(
            plans.accounts["output"] @ _AS_ITEM, by_item, "1000 t", "gross production"
        ),
        "supply/price": Table(
            index * _farm_prices(outcome),
            by_item,
            "EUR/t",
            "farm-gate price (young animals per head); the shadow price of fodder",
        ),
        "supply/feed_use": Table(
            used[:, positions(FEEDS, GOODS)], ("region", "feed"), "1000 t", "feed, fresh weight"
        ),
        "supply/fertiliser": Table(
            used[:, positions(FERTILISERS, GOODS)],
            ("region", "nutrient"),
            "1000 t",
            "mineral fertiliser",
        ),
        "supply/land_rent": Table(
            index * plans.shadow_prices["land"], ("region", "land"), "EUR/ha", "land rent"
        ),
        "supply/premiums": Table(
            money * outcome.receipts(tuple(SCHEMES)),
            ("region", "scheme"),
            "million EUR",
            "premiums paid",
        ),
        "supply/cut_factor": Table(
            outcome.signals.schemes, ("state", "scheme"), "1", "share of declared rates paid"
        ),
        "supply/income": Table(
            money * outcome.receipts().sum(axis=1),
            ("region",),
            "million EUR",
            "farm income: revenue and premiums, less variable costs and carbon payments",
        ),
        "calibration/supply_elasticity": Table(
            outcome.equilibrium.levers.supply_elasticity, by_activity, "1", "target elasticity"
        ),
        "calibration/realised_supply_elasticity": Table(
            plans.realised_elasticity, by_activity, "1", "elasticity with all constraints on"
        ),
    }


def _yields(outcome: Outcome) -> Array:
    level = outcome.plans.variables["level"]
    return outcome.equilibrium.levers.yields * ratio(outcome.plans.accounts["intensity"], level)


def _farm_prices(outcome: Outcome) -> Array:
    """Goods that make up one item count by their base-year output, or equally with none."""
    farms = outcome.base.farms
    prices = np.zeros(farms["price"].shape)
    prices[:, positions(TRADED_GOODS, GOODS)] = outcome.supplied.prices[:, : len(TRADED_GOODS)]
    prices[:, positions(FODDER, GOODS)] = outcome.plans.shadow_prices["fodder"]
    weight = np.einsum("ua,uag->ug", farms["level"].values, farms["output"].values)
    weight = np.where(weight @ _AS_ITEM @ _AS_ITEM.T > 0, weight, 1.0)
    return ratio((prices * weight) @ _AS_ITEM, weight @ _AS_ITEM)
