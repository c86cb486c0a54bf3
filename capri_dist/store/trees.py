"""Versioned Zarr stores of labelled arrays."""

import json
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr

from capri_dist import __version__
from capri_dist.errors import InputError
from capri_dist.store.folders import Target

FORMAT_VERSION = 1
Kind = Literal["result", "base-year"]


def check_version(version: object, name: Path) -> None:
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{name} is damaged: its format version is {version!r}.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{name} has format version {version}, and capri-dist {__version__} reads up to "
            f"version {FORMAT_VERSION}. Upgrade capri-dist to open it."
        )


def tree_target(path: Path, kind: Kind, overwrite: bool) -> Target:
    def is_ours(place: Path) -> bool:
        return _root_attributes(place).get("capri_store") == kind

    return Target(path, overwrite, f"a {kind} store", is_ours)


def write_tree(tree: xr.DataTree, path: Path, kind: Kind, overwrite: bool) -> None:
    # Fixed-width strings have no data type in Zarr format 3; Python strings do.
    stored = xr.DataTree.from_dict(
        {node.path: _with_text_as(node.to_dataset(inherit=False), object) for node in tree.subtree}
    )
    stored.attrs = {
        **tree.attrs,
        "capri_store": kind,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
    }
    with tree_target(path, kind, overwrite).draft() as draft, warnings.catch_warnings():
        # Zarr warns that consolidated metadata extends format 3, but without it xarray warns
        # every reader. Readers that do not know the extension ignore it.
        warnings.filterwarnings("ignore", message="Consolidated metadata is currently not part")
        stored.to_zarr(
            draft,
            mode="w",
            zarr_format=3,
            consolidated=True,
            write_empty_chunks=True,
            write_inherited_coords=True,
        )


def open_tree(path: Path, kind: Kind, groups: Collection[str] | None = None) -> xr.DataTree:
    """The store in memory: all of it, or its root and the given groups."""
    _check_root(path, kind)
    place = path.resolve()
    try:
        nodes = {}
        for group, node in xr.open_groups(place, engine="zarr", chunks=None).items():
            if groups is None or group.strip("/") in ("", *groups):
                _check_chunks(node, place / group.strip("/"))
                nodes[group] = _with_text_as(node.load(), str)
        return xr.DataTree.from_dict(nodes)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
        raise InputError(f"{path} is damaged: {error}.") from error


def _root_attributes(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((path / "zarr.json").read_bytes())["attributes"])
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return {}


def _check_root(path: Path, kind: Kind) -> None:
    try:
        if not path.exists():
            raise InputError(f"There is no {kind} store at {path}.")
        attributes = _root_attributes(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    found = attributes.get("capri_store")
    if found != kind:
        instead = f"it is a {found} store" if found else "capri-dist did not write it"
        raise InputError(f"{path} is not a {kind} store: {instead}.")
    check_version(attributes.get("format_version"), path)


def _check_chunks(node: xr.Dataset, folder: Path) -> None:
    """Zarr reads a lost chunk as blanks or zeros, without a word."""
    for name, variable in node.variables.items():
        chunks = variable.encoding.get("shards") or variable.encoding["chunks"]
        expected = np.prod(np.ceil(np.divide(variable.shape, np.maximum(chunks, 1))))
        files = [file for file in (folder / str(name)).rglob("*") if file.is_file()]
        if sum(file.name == "c" or file.name.isdigit() for file in files) < expected:
            raise ValueError(f"files of {folder.name}/{name} are missing")


def _with_text_as(node: xr.Dataset, dtype: type) -> xr.Dataset:
    node = node.drop_encoding()
    for name, variable in list(node.variables.items()):
        if variable.dtype.kind in "OUT":
            text: Any = np.array(variable.values.tolist(), dtype=dtype).reshape(variable.shape)
            assign = node.assign_coords if name in node.coords else node.assign
            node = assign({name: (variable.dims, text, variable.attrs)})
    return node
