"""Hectares and herds, their yield variants, and what they produce, cost and claim."""

from dataclasses import dataclass

import numpy as np

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.coefficients import coefficients
from capri_dist.catalog.farm import ACTIVITIES, GOODS, YOUNG_ANIMALS
from capri_dist.catalog.positions import positions
from capri_dist.catalog.ratios import ratio
from capri_dist.catalog.schemes import SCHEMES
from capri_dist.supply.builder import Builder
from capri_dist.supply.units import Conditions, Units


@dataclass(frozen=True)
class Activities:
    level: Index
    # Terms (variables, weights) that sum to the level times the yield relative to the base year's.
    harvest: tuple[tuple[Index, Array], ...]


def add_activities(builder: Builder, units: Units, conditions: Conditions) -> Activities:
    level = builder.variables("level", [ACTIVITIES], units.level)
    intensity = _add_yield_variants(builder, units, level)
    yield_factor, output = units.yield_factor(conditions.yields), units.output_at(conditions.yields)
    for variables, weight in intensity:
        builder.account(
            "output", np.arange(len(GOODS)), variables[..., None], weight[..., None] * output
        )
        builder.account("intensity", np.arange(len(ACTIVITIES)), variables, weight)
        builder.account("other_cost", 0, variables, weight * units.other_cost)
    builder.account("input", positions(YOUNG_ANIMALS, GOODS), level[..., None], units.young_input)
    builder.account(
        "claims", np.arange(len(SCHEMES))[:, None], level[:, None, :], conditions.premium
    )
    return Activities(level, tuple((v, weight * yield_factor) for v, weight in intensity))


def _add_yield_variants(
    builder: Builder, units: Units, level: Index
) -> tuple[tuple[Index, Array], ...]:
    """A crop's area x holds h at yield (1+s) y and the rest at (1-s) y; h = x/2 in the base year.

    Moving h/x costs ½ b (h/x - ½)² a hectare. With b = 4 s² revenue / e, the yield has the
    elasticity e to the crop's price.
    """
    spread = coefficients("yield_spread", ACTIVITIES) * (units.revenue > 0)
    high = builder.variables("high_yield_area", [ACTIVITIES], 0.5 * units.level * (spread > 0))
    within = builder.rows("high_yield_within_area", [ACTIVITIES], high >= 0)
    builder.use(within, high, 1.0)
    builder.use(within, level, -1.0)
    elasticity = coefficients("yield_elasticity", ACTIVITIES)
    builder.share_cost(high, level, ratio(4 * spread**2 * units.revenue, elasticity))
    return (level, 1 - spread), (high, 2 * spread)
