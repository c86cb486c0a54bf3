import numpy as np
import pytest
import xarray as xr
import zarr

import capri_dist
from capri_dist.store.results import write_results

ENSEMBLE = """
scenario: carbon-price
design: random
members: 5
seed: 1
vary:
  harvest: {parameter: yield, activity: cereals, scale: {uniform: [0.8, 1.2]}}
keep: [supply/income, supply/production, supply/price, supply/level]
"""


@pytest.fixture(scope="package")
def results():
    return capri_dist.run("carbon-price", "drought", progress=False)


@pytest.fixture(scope="package")
def store(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "results.zarr"
    write_results(results, path, overwrite=False)
    return path


@pytest.fixture(scope="package")
def ensemble_store(tmp_path_factory):
    """Member 1 is pending and member 3 has failed."""
    folder = tmp_path_factory.mktemp("ensemble")
    (folder / "risk.yaml").write_text(ENSEMBLE)
    path = folder / "risk.zarr"
    capri_dist.run_ensemble(folder / "risk.yaml", out=path, market="none", progress=False)
    status = zarr.open_array(path / "design" / "status", mode="r+")
    status[:] = np.array(["done", "pending", "done", "failed", "done"], dtype=object)
    return path


@pytest.fixture(scope="package")
def ensemble(ensemble_store):
    return capri_dist.open_results(ensemble_store)


@pytest.fixture(scope="package")
def made_up():
    """Results from (values, attributes) by path, over the given labels."""

    def tree(labels, **variables):
        labels = {"scenario": ["reference", "policy"]} | labels
        arrays = {
            name: (list(labels), np.array(values, dtype=float), {"long_name": name} | attrs)
            for name, (values, attrs) in variables.items()
        }
        return xr.DataTree.from_dict({"own": xr.Dataset(arrays, labels)})

    return tree
