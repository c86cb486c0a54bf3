"""NetCDF-4, with the groups, coordinates and attributes of the store."""

from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np
import xarray as xr

from capri_dist.view.extract import Extract, Part


def write(chosen: Extract, file: Path) -> None:
    with h5netcdf.File(file, "w") as root:
        root.attrs.update(chosen.facts)
        for part in chosen.parts:
            group, name = part.path.split("/")
            if group not in root.groups:
                root.create_group(group)
            _write_labels(root[group], part.array)
            _write_figures(root[group], name, part)


def _write_labels(group: Any, array: xr.DataArray) -> None:
    for dim, size in array.sizes.items():
        if dim not in group.dimensions:
            group.dimensions[dim] = size
    for name, labels in array.coords.items():
        if name not in group.variables:
            is_text = labels.dtype.kind in "OUT"
            kind = h5py.string_dtype() if is_text else labels.dtype
            variable = group.create_variable(name, labels.dims, kind)
            variable[...] = labels.values.astype(object) if is_text else labels.values
            variable.attrs.update(labels.attrs)


def _write_figures(group: Any, name: str, part: Part) -> None:
    array, start = part.array, 0
    members = max(1, min(len(array), 100_000 // array[0].size))
    variable = group.create_variable(
        name,
        array.dims,
        array.dtype,
        fillvalue=np.nan if array.dtype.kind == "f" else None,
        chunks=(members, *array.shape[1:]),
        compression="gzip",
    )
    variable.attrs.update(array.attrs)
    if others := [str(coord) for coord in array.coords if coord not in array.dims]:
        variable.attrs["coordinates"] = " ".join(others)
    for piece in part.pieces():
        variable[start : start + len(piece)] = piece.values
        start += len(piece)
