"""The result store of a run, at a path or a URL."""

from pathlib import Path

import xarray as xr

from capri_dist.store.ensembles import open_ensemble
from capri_dist.store.location import Location
from capri_dist.store.trees import open_tree, root_attributes, tree_target, write_tree


def check_target(path: str | Path, overwrite: bool) -> None:
    """Raise before a run the error that `write_results` would raise after it."""
    tree_target(path, "result", overwrite).check()


def write_results(tree: xr.DataTree, path: str | Path, overwrite: bool) -> None:
    """Readers see all of it or none. `overwrite` replaces the results of a single run only."""
    write_tree(tree, path, "result", overwrite)


def open_results(path: str | Path) -> xr.DataTree:
    """The results at a path or a URL: a single run in memory, an ensemble as Dask arrays."""
    return _open(Location.of(path), lazy=False)


def open_lazily(path: str | Path | Location) -> xr.DataTree:
    """As `open_results`, but the figures of a single run are Dask arrays too."""
    return _open(Location.of(path), lazy=True)


def _open(location: Location, lazy: bool) -> xr.DataTree:
    with location.access("read"):
        if "ensemble" in root_attributes(location):
            return open_ensemble(location)
    return open_tree(location, "result", lazy=lazy)
