import numpy as np
import pytest
import xarray as xr

from capri_dist.catalog.bundled import bundled
from capri_dist.data import boundaries, premiums
from capri_dist.data.build import build_data, national_of
from capri_dist.data.farm_types import survey
from capri_dist.data.farms import build as farms
from capri_dist.data.load import fingerprint, load_base_year
from capri_dist.data.sources import listed_sources
from capri_dist.data.table_writer import write_tables
from capri_dist.data.totals import land_area
from capri_dist.data.world import build as world
from capri_dist.errors import InputError


def test_just_the_files_that_are_read_are_listed_for_download():
    read = {*farms.SOURCES, *world.SOURCES, *premiums.SOURCES, *boundaries.SOURCES, *survey.SOURCES}
    assert {source.file for source in listed_sources()} == read


@pytest.mark.parametrize("name", ["eu-nuts2", "eu-national"])
def test_target_is_checked_before_the_sources(name, tmp_path):
    with pytest.raises(InputError, match="not replaced"):
        build_data(name, tmp_path / "no sources", tmp_path, True, print)


@pytest.mark.parametrize(
    ("name", "message"), [("eu-nuts3", "No data set 'eu-nuts3'"), ("eu-national", "--out")]
)
def test_build_needs_a_known_name_and_somewhere_to_write(name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        build_data(name, tmp_path, None, False, print)


def test_built_in_tables_are_as_the_writer_writes_them(national, tmp_path):
    write_tables(national, tmp_path / "again", overwrite=False)
    for file in (bundled("stores") / "eu-national").iterdir():
        assert file.read_text("utf-8") == (tmp_path / "again" / file.name).read_text("utf-8")


def test_eu_has_162_million_hectares_of_farmland(either):
    assert land_area(either.farms).sum() == pytest.approx(162_300, rel=0.01)


def test_built_in_data_equal_a_fresh_aggregation(national, nuts2):
    fresh = national_of(nuts2)
    for part in ("farms", "market", "farm_types"):
        # Another machine's arithmetic can tip a last digit.
        xr.testing.assert_allclose(
            getattr(national, part), getattr(fresh, part), rtol=1e-3, atol=1e-9
        )


def test_built_store_is_reproducible_and_says_how_its_figures_came_about(nuts2, tmp_path):
    report = build_data("eu-nuts2", None, tmp_path / "built.zarr", False, print)
    assert fingerprint(load_base_year(report.path, print)) == fingerprint(nuts2)

    tree = xr.open_datatree(report.path, engine="zarr")
    status = tree["status/farms/level"].sel(activity="SWHE")
    assert status.sel(region="DE21") < 2
    assert status.sel(region="ITC4") == 2
    assert all(
        {"units", "long_name"} <= set(variable.attrs)
        for node in tree.subtree
        for variable in node.data_vars.values()
    )

    moved = tree["adjustments"].to_dataset().load()
    largest = moved.isel(adjustment=np.abs(moved["after"] - moved["before"]).values.argmax())
    assert f"{largest['place'].item()}, {largest['label'].item()}" in str(report)
