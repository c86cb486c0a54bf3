"""The pages on money and on the environment."""

from collections.abc import Iterator
from dataclasses import replace

from capri_dist.catalog.places import STATES
from capri_dist.view.pages.cards import Card
from capri_dist.view.pages.choices import in_a_sentence
from capri_dist.view.pages.viewpoint import Viewpoint
from capri_dist.view.selection import ALL, EACH_STATE

_RANKED = 12


def income(view: Viewpoint) -> Iterator[Card]:
    view = view.measured()
    region, place = _pick(
        view, "region", "Farms of", "supply/income", "supply/premiums", "farm_types/income"
    )
    block, economy = _pick(
        view, "block", "Welfare and budget of", "welfare/change", "welfare/budget"
    )
    yield from view.chart(f"Who gains and loses in {economy}", "welfare/change", block=block)
    yield from view.chart(f"Public budget of {economy}", "welfare/budget", is_net=True, block=block)
    states = "Farm income by member state"
    for card in view.chart(states, "supply/income", ranked=len(STATES), region=EACH_STATE):
        yield replace(card, rows=2)
    yield from view.chart(f"Income by farm type in {place}", "farm_types/income", region=region)
    yield from view.chart(
        f"Income per worker in {place}", "farm_types/income_per_worker", is_net=True, region=region
    )
    yield from view.chart(f"Premiums in {place}", "supply/premiums", is_net=True, region=region)
    if view.source.results.attrs.get("market") != "none":
        yield from view.chart("Welfare around the world", "welfare/total", ranked=_RANKED)


def environment(view: Viewpoint) -> Iterator[Card]:
    view = view.measured()
    emissions, world, surplus, balance = (
        f"environment/{name}"
        for name in ("emissions", "world_emissions", "nitrogen_surplus", "nitrogen_balance")
    )
    region, place = _pick(
        view,
        "region",
        "Details for (or click a map)",
        emissions,
        surplus,
        balance,
        "supply/fertiliser",
    )
    yield from view.chart("Farm emissions", emissions, marked=region, source=ALL)
    yield from view.chart("Nitrogen surplus", surplus, marked=region)
    for card in view.chart(f"Emissions by source in {place}", emissions, region=region):
        yield replace(card, rows=2)
    yield from view.chart(f"Nitrogen balance of {place}", balance, is_net=True, region=region)
    yield from view.chart(f"Mineral fertiliser in {place}", "supply/fertiliser", region=region)
    yield from view.chart(
        "Emissions around the world", world, is_net=True, ranked=_RANKED, item=ALL
    )
    yield from view.chart(
        "Emissions outside the EU, by item", world, is_net=True, ranked=_RANKED, block="non_EU"
    )


def _pick(view: Viewpoint, dim: str, label: str, *paths: str) -> tuple[str, str]:
    """A label and its name, from the first of these variables that the store keeps."""
    for path in paths:
        if path in view.source.paths:
            code = view.choices.pick_label(view.source.variable(path), dim, label)
            return code, in_a_sentence(code, view.choices.controls[-1].options[code])
    return "", ""
