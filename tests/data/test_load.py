import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from threading import Barrier

import pytest
import xarray as xr

import capri_dist
from capri_dist.data import build, cache
from capri_dist.data.load import fingerprint, load_base_year
from capri_dist.data.zarr_layout import write_store
from capri_dist.errors import InputError


@pytest.fixture
def builds(tiny, tmp_path, monkeypatch):
    """Stands in for the build of eu-nuts2, and records where it was asked to write."""
    paths = []

    def build_tiny(name, sources, out, overwrite, progress):
        paths.append(out)
        progress("half way")
        write_store(tiny, {}, out, overwrite)

    monkeypatch.setenv("CAPRI_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(build, "build_data", build_tiny)
    return paths


def test_store_round_trips(tiny, tmp_path):
    write_store(tiny, {}, tmp_path / "tiny.zarr", overwrite=False)
    read = load_base_year(str(tmp_path / "tiny.zarr"), print)
    xr.testing.assert_identical(read.farms, tiny.farms)
    xr.testing.assert_identical(read.market, tiny.market)


def test_store_is_checked_when_it_is_read(tiny, tmp_path):
    tiny.farms["level"].loc["DE11", "SWHE"] = -1
    write_store(tiny, {}, tmp_path / "tiny.zarr", overwrite=False)
    with pytest.raises(InputError, match=r"tiny\.zarr, farms/level, region DE11, activity SWHE"):
        load_base_year(tmp_path / "tiny.zarr", print)


def test_unknown_name_and_wrong_folder_are_told_apart(tmp_path):
    with pytest.raises(InputError, match=r"No data set 'eu-nuts'.*eu-nuts2"):
        load_base_year("eu-nuts", print)
    with pytest.raises(InputError, match="is not a data set"):
        load_base_year(tmp_path, print)


def test_fingerprint_follows_figures_and_labels_but_not_the_name(tiny):
    before = fingerprint(tiny)
    assert fingerprint(replace(tiny, name="copy")) == before
    relabelled = tiny.farms.assign_coords(region=["DE12", "DE21", "PL71"])
    assert fingerprint(replace(tiny, farms=relabelled)) != before
    tiny.market["price"].loc["BRA", "BEEF"] += 1e-9
    assert fingerprint(tiny) != before


def test_eu_nuts2_is_built_once_with_progress(builds, tmp_path):
    lines = []
    for _ in range(2):
        load_base_year("eu-nuts2", lines.append)
    assert [path.parent for path in builds] == [tmp_path / "cache"]
    assert lines[1:] == ["half way"]


def test_eu_nuts2_is_built_again_when_the_key_changes(builds, monkeypatch):
    load_base_year("eu-nuts2", print)
    monkeypatch.setattr(cache, "build_key", lambda: "newer")
    load_base_year("eu-nuts2", print)
    assert len(set(builds)) == 2


def test_damaged_cache_says_how_to_get_a_new_one(builds):
    load_base_year("eu-nuts2", print)
    shutil.rmtree(builds[0] / "farms/level/c")
    with pytest.raises(InputError, match=r"farms/level are missing.*delete it"):
        load_base_year("eu-nuts2", print)


# Threads share the warning filters that each write sets and restores; processes do not.
@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_two_builds_at_once_both_get_the_data_and_leave_one_store(builds, tiny, tmp_path):
    both_building = Barrier(2, timeout=30)
    with ThreadPoolExecutor(2) as pool:
        loads = [
            pool.submit(load_base_year, "eu-nuts2", lambda _: both_building.wait()) for _ in "ab"
        ]
    assert [fingerprint(load.result()) for load in loads] == [fingerprint(tiny)] * 2
    assert list((tmp_path / "cache").iterdir()) == builds[:1]


@pytest.mark.parametrize(
    "file", ["data/tables/sources.csv", "data/farms/build.py", "catalog/farm.py"]
)
def test_cache_key_follows_the_build_code_and_tables(tmp_path, file):
    copy = shutil.copytree(Path(capri_dist.__file__).parent, tmp_path / "package")
    assert cache.build_key(copy) == cache.build_key()
    (copy / file).write_bytes((copy / file).read_bytes() + b"\n")
    assert cache.build_key(copy) != cache.build_key()


def test_loading_the_built_in_data_imports_no_build_code():
    script = (
        "import sys; from capri_dist.data.load import load_base_year;"
        "load_base_year('eu-national', print); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"polars", "pooch", "capri_dist.data.build"} & set(loaded)
