"""The cells of each parameter on which the base year lets a change act.

Each function returns a mask with the shape of the parameter's lever.
"""

from itertools import chain

import numpy as np

from capri_dist.catalog.arrays import Array, Mask
from capri_dist.catalog.farm import ACTIVITIES, GOODS, MAIN_OUTPUTS
from capri_dist.catalog.market import CRUSHING, DAIRY_PRODUCTS, ITEMS, MARKET_ITEM
from capri_dist.catalog.places import EU_BLOCKS
from capri_dist.catalog.positions import among
from capri_dist.catalog.schemes import SCHEMES
from capri_dist.data.schema import BaseYear


def main_yields(base: BaseYear) -> Array:
    is_main = np.array([among(GOODS, MAIN_OUTPUTS.get(code, ())) for code in ACTIVITIES])
    return np.asarray((base.farms["output"].values * is_main).sum(axis=2))


def whole_economy(base: BaseYear) -> Mask:
    return np.array(True)


def regions(base: BaseYear) -> Mask:
    return np.ones(base.farms.sizes["region"], dtype=bool)


def _practised(base: BaseYear) -> Mask:
    return base.farms["level"].values > 0


def with_yield(base: BaseYear) -> Mask:
    return _practised(base) & (main_yields(base) > 0)


def with_supply_response(base: BaseYear) -> Mask:
    return _practised(base) & (base.farms["supply_elasticity"].values > 0)


def claimable(base: BaseYear) -> Mask:
    return np.repeat(_practised(base)[:, None, :], len(SCHEMES), axis=1)


def schemes(base: BaseYear) -> Mask:
    return np.ones(base.farms["premium_ceiling"].shape, dtype=bool)


def movable_schemes(base: BaseYear) -> Mask:
    return schemes(base) & ~among(SCHEMES, ["basic_payment"])


def _in_eu(base: BaseYear) -> Mask:
    return among(base.market["block"].values, EU_BLOCKS)


def _between_blocks(base: BaseYear) -> Mask:
    return (base.market["trade"].values > 0) & ~np.eye(base.market.sizes["block"], dtype=bool)


def dutiable(base: BaseYear) -> Mask:
    return _between_blocks(base) & ~np.outer(_in_eu(base), _in_eu(base))


def imported(base: BaseYear) -> Mask:
    return np.asarray(_between_blocks(base).any(axis=1).T)


def eaten(base: BaseYear) -> Mask:
    return base.market["domestic_use"].sel(use="food").values > 0


def _produced(base: BaseYear) -> Mask:
    return np.asarray(base.market["trade"].values.sum(axis=2).T > 0)


def with_market_supply(base: BaseYear) -> Mask:
    from_regions = np.outer(_in_eu(base), among(ITEMS, MARKET_ITEM.values()))
    processed = among(ITEMS, [*DAIRY_PRODUCTS, *chain(*CRUSHING.values())])
    responds = base.market["supply_elasticity"].values > 0
    return _produced(base) & responds & ~from_regions & ~processed


def emitting_abroad(base: BaseYear) -> Mask:
    abroad = _produced(base) & ~_in_eu(base)[:, None]
    return np.repeat(abroad[:, :, None], base.market.sizes["gas"], axis=2)
