"""The result store of a run."""

from pathlib import Path

import xarray as xr

from capri_dist.store.trees import open_tree, tree_target, write_tree


def check_target(path: str | Path, overwrite: bool) -> None:
    """Raise before a run the error that `write_results` would raise after it."""
    tree_target(Path(path).expanduser(), "result", overwrite).check()


def write_results(tree: xr.DataTree, path: str | Path, overwrite: bool) -> None:
    """Write beside `path`, then rename. `overwrite` replaces an earlier result store only."""
    write_tree(tree, Path(path).expanduser(), "result", overwrite)


def open_results(path: str | Path) -> xr.DataTree:
    """A result store, read into memory."""
    return open_tree(Path(path).expanduser(), "result")
