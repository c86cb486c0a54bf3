"""The labels along which a change selects, for one data set."""

import xarray as xr

from capri_dist.catalog import farm, farm_types, market
from capri_dist.catalog.lookup import Vocabulary
from capri_dist.catalog.places import EU_BLOCKS, MERCOSUR, STATES, state_of
from capri_dist.catalog.schemes import SCHEME_GROUPS, SCHEMES
from capri_dist.data.schema import BaseYear

ACTIVITIES = Vocabulary(
    "activity", farm.ACTIVITIES, farm.ACTIVITY_GROUPS, advice="See `capri list activities`."
)
ITEMS = Vocabulary(
    "market item", market.ITEMS, market.ITEM_GROUPS, advice="See `capri list items`."
)
PREMIUM_SCHEMES = Vocabulary("scheme", SCHEMES, SCHEME_GROUPS, advice="See `capri list schemes`.")
FARM_TYPES = Vocabulary(
    "farm type", farm_types.FARM_TYPES, advice=f"They are {', '.join(farm_types.FARM_TYPES)}."
)
GASES = Vocabulary("gas", market.GASES, advice=f"The gases are {' and '.join(market.GASES)}.")


def vocabularies(base: BaseYear) -> dict[str, Vocabulary]:
    states = {code: STATES[code] for code in _labels(base.farms, "state")}
    blocks = _blocks(base)
    regions = _names(base.farms, "region")
    advice = f"See `capri list regions` for those of {base.name}."
    if regions.keys() == states.keys():
        advice = f"The regions of {base.name} are member states; --data eu-nuts2 has finer ones."
    return {
        "region": places_among("region", regions, advice),
        "state": places_among("member state", states, "Give a member state's code or name, or EU."),
        "activity": ACTIVITIES,
        "farm_type": FARM_TYPES,
        "scheme": PREMIUM_SCHEMES,
        "item": ITEMS,
        "gas": GASES,
        "block": blocks,
        "importer": blocks,
        "exporter": blocks,
    }


def _labels(tables: xr.Dataset, coordinate: str) -> list[str]:
    return [str(label) for label in tables[coordinate].values]


def _names(tables: xr.Dataset, dimension: str) -> dict[str, str]:
    return dict(zip(_labels(tables, dimension), _labels(tables, f"{dimension}_name"), strict=True))


def places_among(kind: str, names: dict[str, str], advice: str) -> Vocabulary:
    """A NUTS code stands for the places whose codes start with it, and GR is read as EL."""
    prefixes = {code[:length] for code in names for length in range(2, len(code) + 1)}
    within = {
        start: tuple(code for code in names if code.startswith(start)) for start in sorted(prefixes)
    }
    states = sorted({state_of(code) for code in names})
    synonyms = (
        within
        | {"GR" + start[2:]: codes for start, codes in within.items() if state_of(start) == "EL"}
        | {STATES[state]: within[state] for state in states}
    )
    groups = {"EU": tuple(names)} | {state: within[state] for state in states if state not in names}
    return Vocabulary(kind, names, groups, synonyms, advice)


def _blocks(base: BaseYear) -> Vocabulary:
    names = _names(base.market, "block")
    groups = {
        "EU": tuple(EU_BLOCKS),
        "MERCOSUR": tuple(code for code in names if code in MERCOSUR),
        "non_EU": tuple(code for code in names if code not in EU_BLOCKS),
    }
    advice = f"See `capri list blocks` for those of {base.name}."
    return Vocabulary("trade block", names, groups, advice=advice)
