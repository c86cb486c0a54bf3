"""What the store keeps of a member's results."""

from collections.abc import Sequence

import xarray as xr

from capri_dist.catalog.lookup import no_such
from capri_dist.errors import InputError
from capri_dist.indicators.summary import main_effects
from capri_dist.indicators.table import text
from capri_dist.scenario.changes import Label

MAIN_EFFECTS = "summary/main_effects"


def with_summary(results: xr.DataTree) -> xr.DataTree:
    """Totals are taken within the member, so the closing table needs no other variable."""
    effects = main_effects(results)
    names = [effect.name for effect in effects]
    kinds = ["absolute" if e.reference is None or e.is_net else "percent" for e in effects]
    values = xr.DataArray(
        [[effect.reference or 0.0, *effect.values.values()] for effect in effects],
        {
            "effect": text("effect", names, "effect"),
            "effect_name": text("effect", names, "name of the effect"),
            "effect_unit": text(
                "effect", [effect.unit for effect in effects], "unit of the effect"
            ),
            "effect_change": text("effect", kinds, "how its change is best shown"),
        },
        ("effect", "scenario"),
        attrs={"units": "see effect_unit", "long_name": "main effects", "aggregation": "none"},
    )
    results[MAIN_EFFECTS] = values.T
    return results


def paths_of(results: xr.DataTree) -> list[str]:
    groups = results.children.items()
    return [f"{group}/{name}" for group, node in groups for name in node.data_vars]


def only_kept(results: xr.DataTree, keep: Sequence[Label]) -> xr.DataTree:
    """The variables and groups named, the weights of their means, and the summary."""
    if not keep:
        return results
    paths, wanted = paths_of(results), [MAIN_EFFECTS]
    for typed, where in keep:
        name = typed.strip("/").lower()
        if not (found := [path for path in paths if name in (path, path.partition("/")[0])]):
            names = [*results.children, *paths]
            raise InputError(f"{where}: {no_such('result variable', typed, names)}")
        wanted += found
    for path in wanted:  # which grows, as a weight may have a weight of its own
        if (weight := results[path].attrs.get("weight")) in paths and weight not in wanted:
            wanted.append(weight)
    groups = {
        group: node.to_dataset(inherit=False)[names]
        for group, node in results.children.items()
        if (names := [str(name) for name in node.data_vars if f"{group}/{name}" in wanted])
    }
    return xr.DataTree.from_dict({"/": results.to_dataset()} | groups)
