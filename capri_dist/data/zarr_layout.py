"""A base year as a Zarr store."""

from pathlib import Path

import xarray as xr

from capri_dist.data.origin import Origin
from capri_dist.data.schema import BaseYear
from capri_dist.data.validation import validated
from capri_dist.errors import InputError
from capri_dist.store.trees import open_tree, write_tree


def write_store(
    base: BaseYear, records: dict[str, xr.Dataset], path: Path, overwrite: bool
) -> None:
    """`records` are further groups, which say how the figures came about."""
    root = xr.Dataset(attrs={"name": base.name, "year": base.year})
    if base.boundaries is not None:
        root.attrs["boundaries"] = base.boundaries
    groups = {"/": root, "farms": base.farms, "market": base.market} | records
    if base.farm_types is not None:
        groups["farm_types"] = base.farm_types
    write_tree(xr.DataTree.from_dict(groups), path, "base-year", overwrite)


def read_store(path: Path) -> BaseYear:
    tree = open_tree(path, "base-year", groups=("farms", "market", "farm_types"))
    missing = [name for name in ("name", "year") if name not in tree.attrs]
    missing += [name for name in ("farms", "market") if name not in tree.children]
    if missing:
        raise InputError(f"{path} is damaged: it has no '{missing[0]}'.")
    farms, market = tree["farms"].to_dataset(), tree["market"].to_dataset()
    name, year = str(tree.attrs["name"]), int(tree.attrs["year"])
    types = tree["farm_types"].to_dataset() if "farm_types" in tree.children else None
    base = BaseYear(name, year, farms, market, types, tree.attrs.get("boundaries"))
    return validated(base, Origin(str(path)))
