"""Variable costs other than feed, fertiliser and young animals."""

import numpy as np

from capri_dist.catalog.farm import (
    ACTIVITIES,
    CROPS,
    GOODS,
    GRASSLAND,
    IDLE_LAND,
    YOUNG_ANIMALS,
)
from capri_dist.catalog.positions import among, positions
from capri_dist.catalog.ratios import ratio
from capri_dist.data.farms.assumptions import Array, assumed, assumed_for
from capri_dist.data.farms.capreg import COSTED_HERDS
from capri_dist.data.farms.herds import animal_links
from capri_dist.data.farms.ledger import Ledger
from capri_dist.data.farms.nutrients import follow_harvest
from capri_dist.data.farms.production import Observed, Production
from capri_dist.data.farms.regions import Regions

_MEMBERS = np.array(
    [among(ACTIVITIES, ("DCOL", "DCOH") if herd == "DCOW" else [herd]) for herd in COSTED_HERDS]
)


def costed_crops() -> list[str]:
    """The crops for which CAPRI's variable costs are real, with grassland as one."""
    shares = assumed_for("cost_share", CROPS)
    sourced = [code for code, share in zip(CROPS, shares, strict=True) if share == 0]
    return [*(code for code in sourced if code not in (*GRASSLAND, *IDLE_LAND)), "GRAS"]


def without_fills(costs: Array) -> Array:
    """The extract's fill constants are in whole cents; real figures have many more digits."""
    return np.where(costs == np.round(costs, 2), np.nan, costs)


def fertiliser_cost(level: Array, need: Array, spending: Array) -> Array:
    """EUR/ha: the region's spending on each nutrient (1000 EUR), shared by the crops' uptake."""
    per_uptake = ratio(spending, np.einsum("ra,ran->rn", level, need))
    return np.asarray(np.einsum("ran,rn->ra", need, per_uptake))


def crop_costs(
    regions: Regions, observed: Observed, production: Production, listed: Array, fertiliser: Array
) -> tuple[Array, Array]:
    """EUR/ha without fertiliser, and the same before scaling, with NaN where there is no figure.

    `listed` has total variable costs for `costed_crops`.
    """
    total = np.full(production.level.shape, np.nan)
    total[:, positions(costed_crops()[:-1], ACTIVITIES)] = listed[:, :-1]
    grass = positions(GRASSLAND, ACTIVITIES)
    total[:, grass] = listed[:, -1:] * assumed_for("grass_yield_factor", GRASSLAND)
    other = np.where(total > fertiliser, total - fertiliser, np.nan)
    return follow_harvest(regions, observed, production, other[..., None])[..., 0], other


def animal_cost_shares(
    regions: Regions, production: Production, listed: Array, feed_cost: Array, price: Array
) -> Array:
    """Other cost over feed cost, by region and activity; NaN where there is no figure.

    Only three herds have real costs. `listed` has their totals, from which feed and young animals
    are taken off at the source's own prices.
    """
    young = np.einsum(
        "ray,ry->ra", production.young_input, price[:, positions(YOUNG_ANIMALS, GOODS)]
    )

    def per_head(cost: Array) -> Array:
        return ratio(
            np.nan_to_num(production.level * cost) @ _MEMBERS.T, production.level @ _MEMBERS.T
        )

    feed = per_head(feed_cost)
    other = listed - feed - per_head(young)
    share = np.where((other > 0) & (feed > 0), ratio(other, feed), np.nan)
    share = regions.borrow(share, feed * (production.level @ _MEMBERS.T))
    return np.asarray(share @ animal_links("cost_like", COSTED_HERDS).T)


def settle_costs(sourced: Array, revenue: Array, level: Array, ledger: Ledger) -> Array:
    """Add the assumed costs of the remaining crops, and limit costs that dwarf the revenue."""
    cost = sourced + assumed_for("cost_share", ACTIVITIES) * revenue
    limited = np.minimum(cost, assumed("most_cost_share") * revenue)
    ledger.mended("other_cost", cost, limited, "cost far above the value of all outputs")
    return np.asarray((limited + assumed_for("idle_cost", ACTIVITIES)) * (level > 0))
