import json

import numpy as np
import pytest
import xarray as xr

from capri_dist.ensemble.draws import design_variables
from capri_dist.ensemble.factors import factors_of
from capri_dist.ensemble.file import load_ensemble
from capri_dist.ensemble.members import Solver


@pytest.fixture(autouse=True)
def data_read_once(national, monkeypatch):
    monkeypatch.setattr("capri_dist.ensemble.api.load_units", lambda *_: national)


@pytest.fixture(scope="session")
def ensemble_file(tmp_path_factory):
    """Writes a file with the entries given, and the other keys as keywords."""

    def write(vary, **keys):
        keys = {"scenario": "carbon-price", "design": "random", "members": 4, "seed": 1} | keys
        path = tmp_path_factory.mktemp("ensemble") / "study.yaml"
        given = {key: value for key, value in keys.items() if value is not None}
        path.write_text(json.dumps(given | {"vary": vary}, indent=1))
        return path

    return write


@pytest.fixture(scope="session")
def drawn(ensemble_file, national):
    """The group `design` of an ensemble, with nothing solved."""

    def draws(vary, base=national, **keys):
        ensemble = load_ensemble(ensemble_file(vary, **keys))
        variables = design_variables(ensemble, factors_of(ensemble, base), base)
        return xr.Dataset(
            {
                name: first.expand_dims(member=ensemble.members).copy(
                    data=np.concatenate([*blocks])
                )
                for name, (first, blocks) in variables.items()
            }
        )

    return draws


@pytest.fixture(scope="session")
def bits():
    """Everything in a store but the times, as plain xarray reads it."""

    def read(store):
        tree = xr.open_datatree(store, engine="zarr")
        return {
            f"{node.path}/{name}": a.values.tobytes() if a.dtype == float else a.values.tolist()
            for node in tree.subtree
            for name, a in node.variables.items()
            if name != "seconds"
        }

    return read


@pytest.fixture
def solves(monkeypatch):
    """The first draw of every member that this process solves."""
    seen, solve = [], Solver._member

    def counted(self, draws, paths):
        seen.append(float(np.ravel(draws[0])[0]))
        return solve(self, draws, paths)

    monkeypatch.setattr(Solver, "_member", counted)
    return seen
