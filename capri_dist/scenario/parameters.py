"""The parameters that a scenario can change, and their values in the base year."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from capri_dist.catalog.arrays import Array, Mask
from capri_dist.catalog.coefficients import coefficient
from capri_dist.data.schema import BaseYear
from capri_dist.scenario import cells
from capri_dist.scenario.levers import Levers

LAND_SUPPLY_ELASTICITY = coefficient("land_supply_elasticity")


@dataclass(frozen=True)
class Range:
    lowest: float
    highest: float
    words: str

    def holds(self, values: ArrayLike) -> Mask:
        numbers = np.asarray(values)
        return np.asarray((numbers >= self.lowest) & (numbers <= self.highest))


_LARGEST = float(np.finfo(float).max)
_SMALLEST = float(np.finfo(float).tiny)
NOT_NEGATIVE = Range(0, _LARGEST, "0 or more")
_POSITIVE = Range(_SMALLEST, _LARGEST, "above 0")
_NEGATIVE = Range(-_LARGEST, -_SMALLEST, "below 0")


@dataclass(frozen=True)
class Parameter:
    lever: str  # its field of `Levers`
    dimensions: tuple[str, ...]  # in the lever's order
    unit: str
    meaning: str
    range: Range
    cells: Callable[[BaseYear], Mask]
    absent: str = ""  # why a selection can miss all of its cells

    @property
    def keys(self) -> tuple[str, ...]:
        """What a change can select by. Land belongs to the region, not to a farm type."""
        by_type = "region" in self.dimensions and self.lever != "land_supply_elasticity"
        return (*self.dimensions, "farm_type") if by_type else self.dimensions


_NOT_PRACTISED = "the base year has none of these activities in these regions"
_NO_TRADE = (
    "the base year has no such trade across a customs border. There is no duty within a block or "
    "within the EU, and a flow that is 0 stays 0"
)
_NOT_EATEN = "these items are not eaten in these blocks"

PARAMETERS = {
    "yield": Parameter(
        "yields",
        ("region", "activity"),
        "t or head per ha or head",
        "main output per hectare or head",
        NOT_NEGATIVE,
        cells.with_yield,
        f"{_NOT_PRACTISED}, or they have no yield (idle land, raising young animals)",
    ),
    "premium": Parameter(
        "premium",
        ("region", "scheme", "activity"),
        "EUR per ha or head",
        "declared rate, before ceilings",
        NOT_NEGATIVE,
        cells.claimable,
        f"{_NOT_PRACTISED}, or these schemes pay for them nowhere. To open a scheme to new "
        "activities, name that one scheme and the activities",
    ),
    "premium_ceiling": Parameter(
        "premium_ceiling",
        ("state", "scheme"),
        "million EUR",
        "most that one scheme pays in one member state",
        Range(0, inf, "0 or more; .inf for none"),
        cells.schemes,
    ),
    "decoupling": Parameter(
        "decoupling",
        ("state", "scheme"),
        "share",
        "part of a scheme's money that moves to the state's basic payment",
        Range(0, 1, "0 to 1"),
        cells.movable_schemes,
        "the basic payment is where the money goes",
    ),
    "carbon_price": Parameter(
        "carbon_price",
        ("region",),
        "EUR/t CO2e",
        "price on farm methane and nitrous oxide",
        NOT_NEGATIVE,
        cells.regions,
    ),
    "tariff": Parameter(
        "ad_valorem_tariff",
        ("item", "exporter", "importer"),
        "%",
        "import duties, in and out of quota",
        NOT_NEGATIVE,
        cells.dutiable,
        _NO_TRADE,
    ),
    "specific_tariff": Parameter(
        "specific_tariff",
        ("item", "exporter", "importer"),
        "EUR/t",
        "duty per tonne outside quotas; 'scale' also acts within them",
        NOT_NEGATIVE,
        cells.dutiable,
        _NO_TRADE,
    ),
    "demand": Parameter(
        "demand",
        ("block", "item"),
        "factor",
        "shift of food demand; 1 in the base year",
        _POSITIVE,
        cells.eaten,
        _NOT_EATEN,
    ),
    "price_index": Parameter(
        "price_index",
        (),
        "factor",
        "general price level; 1 in the base year",
        _POSITIVE,
        cells.whole_economy,
    ),
    "supply_elasticity": Parameter(
        "supply_elasticity",
        ("region", "activity"),
        "elasticity",
        "response of an area or herd to the value of its outputs",
        _POSITIVE,
        cells.with_supply_response,
        f"{_NOT_PRACTISED}, or they have no elasticity of their own",
    ),
    "land_supply_elasticity": Parameter(
        "land_supply_elasticity",
        ("region",),
        "elasticity",
        f"response of the farmed area to its rent; {LAND_SUPPLY_ELASTICITY} is assumed",
        NOT_NEGATIVE,
        cells.regions,
    ),
    "world_supply_elasticity": Parameter(
        "world_supply_elasticity",
        ("block", "item"),
        "elasticity",
        "response of supply to its price, where no regional model supplies the item",
        _POSITIVE,
        cells.with_market_supply,
        "these blocks have no supply curve for these items. Dairy products, and the oils and cakes "
        "of oilseeds, come from processing; for EU farms, use supply_elasticity",
    ),
    "demand_elasticity": Parameter(
        "demand_elasticity",
        ("block", "item"),
        "elasticity",
        "response of food demand to its consumer price",
        _NEGATIVE,
        cells.eaten,
        _NOT_EATEN,
    ),
    "armington_elasticity": Parameter(
        "armington_elasticity",
        ("block", "item"),
        "elasticity",
        "substitution of imports for home produce; that between origins moves in proportion",
        _POSITIVE,
        cells.imported,
        "these blocks import none of these items",
    ),
    "emission_factor": Parameter(
        "emission_factor",
        ("block", "item", "gas"),
        "t CO2e/t",
        "farm emissions per tonne produced outside the EU",
        NOT_NEGATIVE,
        cells.emitting_abroad,
        "it holds only for what is produced outside the EU",
    ),
}


def base_levers(base: BaseYear) -> Levers:
    """The levers of the reference, in arrays of their own."""

    def farms(name: str) -> Array:
        return np.array(base.farms[name].values, dtype=float)

    def market(name: str) -> Array:
        return np.array(base.market[name].values, dtype=float)

    regions = base.farms.sizes["region"]
    flows = base.market["trade"].shape
    return Levers(
        yields=cells.main_yields(base),
        premium=farms("premium"),
        premium_ceiling=farms("premium_ceiling"),
        decoupling=np.zeros(base.farms["premium_ceiling"].shape),
        carbon_price=np.zeros(regions),
        ad_valorem_tariff=market("ad_valorem_tariff"),
        specific_tariff=market("specific_tariff"),
        in_quota_scale=np.ones(flows),
        in_quota_specific_scale=np.ones(flows),
        in_quota_surcharge=np.zeros(flows),
        demand=np.ones(base.market["price"].shape),
        price_index=np.array(1.0),
        supply_elasticity=farms("supply_elasticity"),
        land_supply_elasticity=np.full(regions, LAND_SUPPLY_ELASTICITY),
        world_supply_elasticity=market("supply_elasticity"),
        demand_elasticity=market("demand_elasticity"),
        armington_elasticity=market("armington_elasticity"),
        emission_factor=market("emission_factor"),
    )
