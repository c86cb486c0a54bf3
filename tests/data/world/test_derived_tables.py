import os
import runpy
from pathlib import Path

import pytest

from capri_dist.data.world.parameters import TABLES

SCRIPT = Path(__file__).parents[3] / "scripts" / "derive_world_tables.py"


def test_the_script_reproduces_the_derived_tables(tmp_path):
    folder = Path(os.environ.get("CAPRI_SOURCES", tmp_path)) / "world"
    if not (folder / "faostat_food_balances.nc").exists():
        pytest.skip("needs the FAOSTAT files in the folder 'world' of CAPRI_SOURCES")
    pytest.importorskip("h5netcdf", reason="the food balances are a netCDF file")
    runpy.run_path(str(SCRIPT))["derive"](folder, tmp_path)
    derived = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert len(derived) == 5
    assert derived == {name: (TABLES / name).read_text() for name in derived}
