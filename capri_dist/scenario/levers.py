"""The values of all parameters in one scenario, as plain arrays in the base year's label order."""

from dataclasses import dataclass, replace

from capri_dist.catalog.arrays import Array

# These also hold for the reference that a scenario is compared with.
BEHAVIOUR = (
    "supply_elasticity",
    "land_supply_elasticity",
    "world_supply_elasticity",
    "demand_elasticity",
    "armington_elasticity",
    "emission_factor",
)


@dataclass(frozen=True)
class Levers:
    """Money amounts are nominal: they do not follow `price_index`. With farm types, `region` stands
    for the units.
    """

    yields: Array  # region, activity: main output per ha or head; 0 where there is none
    premium: Array  # region, scheme, activity: EUR per ha or head, before ceilings
    premium_ceiling: Array  # state, scheme: million EUR; inf for none
    decoupling: Array  # state, scheme: share of the scheme's money moved to the basic payment
    carbon_price: Array  # region: EUR/t CO2e
    ad_valorem_tariff: Array  # item, exporter, importer: per cent, outside quotas
    specific_tariff: Array  # item, exporter, importer: EUR/t, outside quotas
    in_quota_scale: Array  # item, exporter, importer: factor on ad valorem duties within quotas
    in_quota_specific_scale: Array  # item, exporter, importer: factor on specific ones
    in_quota_surcharge: Array  # item, exporter, importer: percentage points added to them
    demand: Array  # block, item: factor on food demand
    price_index: Array  # no dimension: the general price level, 1 in the base year
    supply_elasticity: Array  # region, activity
    land_supply_elasticity: Array  # region: 0 fixes the farmed area
    world_supply_elasticity: Array  # block, item
    demand_elasticity: Array  # block, item: negative
    armington_elasticity: Array  # block, item: the elasticity between origins moves in proportion
    emission_factor: Array  # block, item, gas: t CO2e/t

    def with_behaviour_of(self, other: "Levers") -> "Levers":
        return replace(self, **{name: getattr(other, name) for name in BEHAVIOUR})
