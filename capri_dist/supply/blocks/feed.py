"""Rations from bought feed and the unit's own fodder."""

import numpy as np

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.coefficients import coefficient, coefficients
from capri_dist.catalog.farm import ACTIVITIES, FEED_CONTENTS, FEEDS, FODDER, GOODS
from capri_dist.catalog.positions import positions
from capri_dist.catalog.ratios import ratio
from capri_dist.supply.blocks.activities import Activities
from capri_dist.supply.builder import Builder
from capri_dist.supply.units import Units

_NEEDS = ("energy", "protein")


def feed_content(units: Units, name: str) -> Array:
    """By unit, 1 and feed, so that it broadcasts over the animals."""
    return units.feed_content[:, None, :, list(FEED_CONTENTS).index(name)]


def add_feed(builder: Builder, units: Units, activities: Activities) -> Index:
    """Total feed F of a herd x costs its price and ½ b (F/x - base ration)² a head."""
    level = activities.level
    feed = builder.variables("feed", [ACTIVITIES, FEEDS], units.ration * units.level[..., None])
    price = units.price[:, None, positions(FEEDS, GOODS)]
    slope = ratio(price, coefficient("ration_elasticity") * units.ration)
    builder.share_cost(feed, level[..., None], slope)
    builder.account("input", positions(FEEDS, GOODS), feed, 1.0)
    _add_requirements(builder, units, feed, level, price)
    _add_fodder_balances(builder, units, feed, activities)
    return feed


def _add_requirements(
    builder: Builder, units: Units, feed: Index, level: Index, price: Array
) -> None:
    """Energy and protein per head are at least the base ration's; dry matter stays in limits."""
    is_fed = np.asarray((feed >= 0).any(axis=2))

    def require(name: str, content: Array, least: Array, value: Array | float = 0.0) -> None:
        row = builder.rows(name, [ACTIVITIES], is_fed, base_dual=value)
        builder.use(row[..., None], feed, -content)
        builder.use(row, level, least)

    cereals = list(FEEDS).index("FCER")
    for need, share in zip(_NEEDS, coefficients("feed_value_share", _NEEDS), strict=True):
        content = feed_content(units, need)
        value = share * price[..., cereals] / content[..., cereals]
        require(f"feed_{need}", content, (units.ration * content).sum(axis=2), value)

    dry_matter = feed_content(units, "dry_matter")
    intake = (units.ration * dry_matter).sum(axis=2)
    leeway = coefficient("dry_matter_leeway") * intake
    require("least_dry_matter", dry_matter, np.minimum(units.least_dry_matter, intake - leeway))
    require("most_dry_matter", -dry_matter, -np.maximum(units.most_dry_matter, intake + leeway))


def _add_fodder_balances(
    builder: Builder, units: Units, feed: Index, activities: Activities
) -> None:
    """Fodder is not traded: what is fed is at most the harvest less the base year's loss share."""
    as_good, as_feed = positions(FODDER, GOODS), positions(FODDER, FEEDS)
    output = units.output[..., as_good]
    fed = np.einsum("ua,uaf->uf", units.level, units.ration[..., as_feed])
    usable = ratio(fed, np.einsum("ua,uaf->uf", units.level, output))
    balance = builder.rows("fodder", [FODDER], fed > 0, base_dual=units.price[:, as_good])
    builder.use(balance[:, None, :], feed[..., as_feed], 1.0)
    for variables, weight in activities.harvest:
        growing = np.where(output > 0, variables[..., None], -1)
        builder.use(balance[:, None, :], growing, -weight[..., None] * output * usable[:, None, :])
