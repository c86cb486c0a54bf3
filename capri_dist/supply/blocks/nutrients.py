"""Crops' needs of nitrogen, phosphate and potash, and the nitrogen balance."""

import numpy as np

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.coefficients import coefficients
from capri_dist.catalog.farm import ACTIVITIES, FERTILISERS, GOODS, NUTRIENTS
from capri_dist.catalog.positions import among, positions
from capri_dist.catalog.ratios import ratio
from capri_dist.supply.blocks.activities import Activities
from capri_dist.supply.blocks.land import LAND_USE
from capri_dist.supply.builder import Builder
from capri_dist.supply.netputs import NITROGEN_FLOWS
from capri_dist.supply.units import Units

KILOGRAM = 1e-3  # t
# A farm type with animals and no crops still needs some purchases that its manure can replace.
_WEIGHT_OF_MANURE = 0.01
NITROGEN = list(NUTRIENTS).index("N")


def add_nutrients(builder: Builder, units: Units, activities: Activities) -> Index:
    """k (need - fixation) <= mineral fertiliser + the mineral equivalent of manure and residues.

    Needs and residues follow the harvest. The factor k makes the base year's purchases just enough.
    A region's farm types share its purchases by their need, and keep passing on the manure that
    this implies.
    """
    fixed_share = np.outer(coefficients("nitrogen_fixation", ACTIVITIES), among(NUTRIENTS, ["N"]))
    need = KILOGRAM * units.nutrient_need * (1 - fixed_share)
    manure = KILOGRAM * units.excretion * coefficients("manure_value", NUTRIENTS)
    residue = KILOGRAM * units.residue * coefficients("residue_value", NUTRIENTS)

    organic, all_needed = units.total(manure + residue), units.regional(units.total(need))
    supplied = (units.mineral_fertiliser + units.regional(organic)) * (all_needed > 0)
    need = need * ratio(supplied, all_needed)[:, None, :]
    share = units.membership.share(units.total(need + _WEIGHT_OF_MANURE * manure))
    bought = share * units.mineral_fertiliser
    received = units.total(need) - bought - organic

    goods = positions(FERTILISERS, GOODS)
    mineral = builder.variables("fertiliser", [NUTRIENTS], bought, scale=share * supplied)
    builder.account("input", goods, mineral, 1.0)
    balance = builder.rows(
        "nutrient", [NUTRIENTS], mineral >= 0, limit=received, base_dual=units.price[:, goods]
    )
    builder.use(balance, mineral, -1.0)
    builder.use(balance[:, None, :], activities.level[..., None], -manure)
    for variables, weight in activities.harvest:
        builder.use(balance[:, None, :], variables[..., None], weight[..., None] * (need - residue))
        builder.account(
            "nitrogen_need", np.arange(len(ACTIVITIES)), variables, weight * need[..., NITROGEN]
        )
    _account_for_nitrogen(builder, units, activities, mineral, fixed_share[:, NITROGEN])
    return mineral


def _account_for_nitrogen(
    builder: Builder, units: Units, activities: Activities, mineral: Index, fixed_share: Array
) -> None:
    """Gross surplus = fertiliser + manure + fixation + deposition - harvest."""

    def book(flow: str, variables: Index, kilograms: Array) -> None:
        label = list(NITROGEN_FLOWS).index(flow)
        builder.account("nitrogen", label, variables, KILOGRAM * kilograms)

    uptake = units.nutrient_need[..., NITROGEN]
    book("mineral", mineral[:, NITROGEN], np.array(1 / KILOGRAM))
    book("manure", activities.level, units.excretion[..., NITROGEN])
    book("deposition", activities.level, np.outer(units.nitrogen_deposition, LAND_USE.sum(axis=0)))
    for variables, weight in activities.harvest:
        book("fixation", variables, weight * uptake * fixed_share)
        book("harvest", variables, -weight * np.maximum(uptake - units.residue[..., NITROGEN], 0))
