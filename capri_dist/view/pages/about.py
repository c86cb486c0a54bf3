"""What stands behind the figures: the scenarios' changes, the data and the versions."""

from collections.abc import Iterator, Mapping
from typing import Any

from capri_dist import __version__
from capri_dist.catalog.farm import ACTIVITIES, ACTIVITY_GROUPS
from capri_dist.catalog.market import ITEM_GROUPS, ITEMS
from capri_dist.catalog.places import STATES
from capri_dist.catalog.schemes import SCHEME_GROUPS, SCHEMES
from capri_dist.data.farm_type_schema import ESTIMATE
from capri_dist.scenario.changes import OPERATIONS
from capri_dist.scenario.parameters import PARAMETERS
from capri_dist.view.charts.wording import capital, spaced
from capri_dist.view.pages.cards import Card, bullets, table
from capri_dist.view.pages.source import Source

_FACTS = {
    "data": "Data set",
    "base_year": "Base year",
    "data_fingerprint": "Fingerprint of the data",
    "units": "Supply is solved for",
    "farm_types": "Source of the farm types",
    "market": "Market",
    "solver": "Solver",
    "coupling": "Coupling",
    "package_version": "Solved with capri-dist",
    "format_version": "Format of the store",
}
_VERBS = {"set": "set to", "scale": "times", "add": "plus"}
_WORDS: dict[str, tuple[Mapping[str, str], Mapping[str, tuple[str, ...]]]] = {
    "activity": (ACTIVITIES, ACTIVITY_GROUPS),
    "item": (ITEMS, ITEM_GROUPS),
    "region": (STATES, {"EU": tuple(STATES)}),
    "scheme": (SCHEMES, SCHEME_GROUPS),
}
_MOST_LABELS = 12
_MOST_CHANGES = 200


def caveats(source: Source) -> list[str]:
    facts = source.results.attrs
    found = [f"The reference is the year {facts.get('base_year', '?')}, not a projection."]
    if (types := facts.get("farm_types", "")) == ESTIMATE:
        found.append("Farm types are an estimate, not surveyed farms.")
    elif ESTIMATE in types:
        found.append("In some regions, farm types are an estimate, not surveyed farms.")
    if facts.get("market") == "none":
        found.append("Prices are fixed, and welfare covers only the EU's farmers and taxpayers.")
    if source.is_ensemble:
        found.append("Intervals cover only what the ensemble varies.")
    return found


def origin_cards(source: Source) -> Iterator[Card]:
    facts = source.results.attrs
    rows = [(name, str(facts[key])) for key, name in _FACTS.items() if key in facts]
    yield Card(
        "Data and versions", body=table(["", ""], [*rows, ("Shown with capri-dist", __version__)])
    )
    general = "Many coefficients are assumptions, and trade that is 0 in the base year stays 0."
    yield Card("Limits", body=bullets([*caveats(source), general]))


def changes_card(source: Source, scenario: str) -> Card:
    title, changes = f"What {scenario} changes", source.records.get(scenario, {}).get("changes", [])
    if not changes:
        draws = ", but for the ensemble's draws" * (source.is_ensemble and scenario != "reference")
        return Card(title, f"Nothing{draws}.")
    caption = "They apply in this order." * (len(changes) > 1)
    if len(changes) > _MOST_CHANGES:
        caption = f"The first {_MOST_CHANGES} of {len(changes):,} changes."
    rows = map(_change_row, changes[:_MOST_CHANGES])
    return Card(title, caption, body=table(["Parameter", "Where", "Change"], rows))


def design_card(source: Source) -> Card:
    record = source.ensemble
    rows = [
        [name, *_change_row(one)] for name, changes in record["vary"].items() for one in changes
    ]
    caption = (
        f"{capital(record['design'])} design, {record['members']:,} members, seed {record['seed']}."
    )
    return Card("What varies", caption, body=table(["Entry", "Parameter", "Where", "Draw"], rows))


def _change_row(change: Mapping[str, Any]) -> list[str]:
    name = change["parameter"]
    operation = next(key for key in OPERATIONS if key in change)
    where = [
        f"{spaced(dim)}: {_in_words(_named(dim, labels))}"
        for dim, labels in change.items()
        if dim not in ("parameter", operation) and labels
    ]
    amount = f"{_VERBS[operation]} {_in_words(change[operation])}"
    if operation != "scale" and name in PARAMETERS and PARAMETERS[name].unit != "1":
        amount += f" {PARAMETERS[name].unit}"
    return [capital(spaced(name)), "; ".join(where) or "everywhere", amount]


def _named(dim: str, labels: Any) -> Any:
    """Long names for codes, and one word for a whole group."""
    names, groups = _WORDS.get(dim, ({}, {}))
    if not names:
        return labels
    whole = [spaced(group) for group, codes in groups.items() if set(codes) == set(labels)]
    return whole[:1] or [names.get(label, label) for label in labels]


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{spaced(key)} ({_in_words(one)})" for key, one in value.items())
    if isinstance(value, list | tuple):
        more = f" and {len(value) - _MOST_LABELS} more" * (len(value) > _MOST_LABELS)
        return ", ".join(map(_in_words, value[:_MOST_LABELS])) + more
    return f"{value:,.10g}" if isinstance(value, float) else str(value).replace(".inf", "no limit")
