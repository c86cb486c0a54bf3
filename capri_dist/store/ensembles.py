"""Opening the store of an ensemble, also while it runs."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from capri_dist.catalog.arrays import Mask
from capri_dist.errors import InputError
from capri_dist.store.location import Location
from capri_dist.store.trees import check_version, root_attributes

PENDING, DONE, FAILED = "pending", "done", "failed"
# This file is there while a store is being laid out. Until it goes, nothing else in it counts.
UNFINISHED = ".capri-unfinished"
_VALUES_PER_TASK = 4_000_000


def stored_attributes(location: Location) -> dict[str, Any]:
    """The root attributes; none if there is no Zarr store, or one that is not fully laid out."""
    with location.access("read"):
        is_unfinished = location.fs.exists(f"{location.path}/{UNFINISHED}")
        return {} if is_unfinished else root_attributes(location)


def member_status(results: xr.DataTree) -> NDArray[np.str_]:
    return np.asarray(results["design/status"], dtype=str)


def open_ensemble(location: Location) -> xr.DataTree:
    """Results as Dask arrays, NaN for the members that were not done at the time of this call."""
    attributes = stored_attributes(location)
    if "ensemble" not in attributes:
        raise InputError(f"There is no ensemble at {location}, or its run has not laid it out yet.")
    check_version(attributes.get("format_version"), location)
    with location.access("read"):
        try:
            store: Any = location.zarr_store(read_only=True)
            groups = xr.open_groups(store, engine="zarr", chunks=None)
            design = groups["/design"]
            design = design.assign({name: _text(design[name]) for name in ("status", "reason")})
        except (ValueError, KeyError, TypeError, RuntimeError) as error:
            raise InputError(f"{location} is damaged: {error}.") from error
        done = design["status"].variable == DONE
        _check_files(location, groups, done.values)
        nodes = {path: _lazy(node) for path, node in (groups | {"/design": design}).items()}
    # A run may have been killed between writing a member's results and marking it done.
    if not done.all():
        for path, node in nodes.items():
            if path != "/design":
                for name, array in node.data_vars.items():
                    node[name] = array.where(done).assign_attrs(array.attrs)
    return xr.DataTree.from_dict(nodes)


def _check_files(location: Location, groups: dict[str, xr.Dataset], done: Mask) -> None:
    """Zarr reads a lost chunk as blanks, without a word."""
    batch = groups["/design"]["status"].encoding["chunks"][0]
    written = set(map(str, np.flatnonzero(done) // batch))
    for group, node in groups.items():
        for name in node.data_vars if group != "/design" and written else ():
            files = location.fs.ls(f"{location.path}{group}/{name}", detail=False)
            keys = [file.rpartition("/")[2].split(".") for file in files]
            lost = written - {key[1] for key in keys if key[0] == "c" and key[-1].isdigit()}
            if lost and node[name].size:
                first = min(map(int, lost))
                raise InputError(
                    f"{location} is damaged: {group[1:]}/{name} has lost member {first * batch}. "
                    f"To have it solved again, delete design/status/c.{first} and resume."
                )


def _text(array: xr.DataArray) -> xr.Variable:
    # Reasons are long and few, so they would waste memory at a fixed width.
    kind = object if array.name == "reason" else str
    return xr.Variable(array.dims, np.array(array.values.tolist(), dtype=kind), array.attrs)


def _lazy(node: xr.Dataset) -> xr.Dataset:
    """Labels in memory, and numbers in Dask chunks of many members."""
    node = node.assign_coords(
        {name: _text(labels) for name, labels in node.coords.items() if labels.dtype.kind in "OUT"}
    )
    for name, array in node.data_vars.items():
        if array.dtype.kind == "f":
            stored = array.encoding["chunks"]
            files = int(np.clip(_VALUES_PER_TASK // np.prod(stored), 1, 250))
            node[name] = array.variable.chunk({"member": files * stored[0]})
    return node.drop_encoding()
