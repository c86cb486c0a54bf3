"""The main effects of each scenario, and what a reader of them should know."""

from collections.abc import Iterator
from dataclasses import dataclass

import xarray as xr

from capri_dist.catalog.farm import ACTIVITY_GROUPS, IDLE_LAND
from capri_dist.catalog.market import ITEM_GROUPS
from capri_dist.catalog.places import EU_BLOCKS

_EU = list(EU_BLOCKS)
_PRODUCTS = {
    "Cereals": ITEM_GROUPS["cereals"],
    "Beef": ("BEEF",),
    "Pork": ("PORK",),
    "Raw milk": ("MILK",),
}
_THOUSANDTH = 1e-3
_NOTHING = 1e-6  # of the reference's level, or EUR/ha


@dataclass(frozen=True)
class Effect:
    """With no `reference`, the values are changes against it."""

    name: str
    unit: str
    reference: float | None
    values: dict[str, float]


def main_effects(tree: xr.DataTree) -> list[Effect]:
    """For the EU, unless a name says otherwise."""
    effects = []
    for name, unit, by_scenario in _figures(tree):
        values = {
            str(s): float(by_scenario.sel(scenario=s)) for s in by_scenario["scenario"].values
        }
        reference = values.pop("reference")
        effects.append(Effect(name, unit, None if "welfare" in name else reference, values))
    return effects


def notes(tree: xr.DataTree) -> list[str]:
    supply, found = tree.children["supply"].to_dataset(), []
    if "trade" not in tree["market"]:
        found.append("Prices are fixed: no market clears, not even that for young animals.")
    level, rent = supply["level"], supply["land_rent"]
    base_level, base_rent = level.sel(scenario="reference"), rent.sel(scenario="reference")
    for scenario in supply["scenario"].values:
        ended = level.sel(scenario=scenario) < _NOTHING * base_level
        idle = (rent.sel(scenario=scenario) < _NOTHING) & (base_rent > 0)
        if ended.any():
            found.append(
                f"{scenario}: {int(ended.sum())} of {int((base_level > 0).sum())} regional "
                "activities stop altogether (supply/level)."
            )
        if idle.any():
            found.append(
                f"{scenario}: land rent falls to 0 and land is given up in "
                f"{int(idle.any('land').sum())} of {rent.sizes['region']} regions "
                "(supply/land_rent)."
            )
    return found


def _figures(tree: xr.DataTree) -> Iterator[tuple[str, str, xr.DataArray]]:
    def total(path: str, **labels: list[str]) -> xr.DataArray:
        group, name = path.split("/")
        chosen = tree.children[group].dataset[name].sel(labels)
        return _THOUSANDTH * chosen.sum([dim for dim in chosen.dims if dim != "scenario"])

    def level(group: str) -> xr.DataArray:
        return total("supply/level", activity=list(ACTIVITY_GROUPS[group]))

    yield "Farmland", "million ha", level("crops")
    yield "Cereal area", "million ha", level("cereals")
    yield "Grassland", "million ha", level("grassland")
    yield "Fallow and set-aside", "million ha", total("supply/level", activity=list(IDLE_LAND))
    yield "Dairy cows", "million", level("dairy_cows")
    yield "Suckler cows", "million", total("supply/level", activity=["SCOW"])
    yield "Pigs fattened", "million", total("supply/level", activity=["PIGF"])
    market = tree.children["market"].to_dataset()
    has_market = "trade" in market
    if has_market:
        yield from _market_figures(market)
    yield "Farm income", "billion EUR", total("supply/income")
    yield "Premiums", "billion EUR", total("supply/premiums")
    yield "Nitrogen surplus", "Mt N", total("environment/nitrogen_surplus")
    yield "Farm emissions", "Mt CO2e", total("environment/emissions")
    if has_market:
        others = [block for block in market["block"].values if block not in _EU]
        yield (
            "Emissions outside the EU",
            "Mt CO2e",
            total("environment/world_emissions", block=others),
        )
    for agent in ("farmers", "consumers", "taxpayers"):
        change = total("welfare/change", block=_EU, agent=[agent])
        yield f"{agent.capitalize()}' welfare", "billion EUR", change
    yield "Total welfare", "billion EUR", total("welfare/total", block=_EU)


def _market_figures(market: xr.Dataset) -> Iterator[tuple[str, str, xr.DataArray]]:
    over = ("block", "item")
    for name, items in _PRODUCTS.items():
        eu = market[["price", "production", "consumption"]].sel(block=_EU, item=list(items))
        weight = eu["production"].sel(scenario="reference", drop=True)
        yield f"{name}: output", "Mt", _THOUSANDTH * eu["production"].sum(over)
        yield f"{name}: price", "EUR/t", eu["price"].weighted(weight).mean(over)
        if items != ("MILK",):
            net_exports = (eu["production"] - eu["consumption"]).sum(over)
            yield f"{name}: net exports", "Mt", _THOUSANDTH * net_exports
