import polars as pl
import pytest

from capri_dist.data.farm_types.survey import survey_totals
from capri_dist.data.farms.assumptions import table


def frame(columns, *rows):
    return pl.DataFrame(rows, schema=columns.split(), orient="row")


@pytest.fixture(scope="module")
def totals():
    farms = frame(
        "year state region type farms",
        *[(2017, "DE", region, kind, 100.0) for region in ("10", "30") for kind in "125"],
        (2017, "EU27_2020", "10", "1", 100.0),
        (2016, "DE", "10", "1", 999.0),
    )
    sizes = frame(
        "year state region type subtype size",
        (2017, "DE", "10", "1", "15", 40.0),
        (2017, "DE", "30", "1", "15", 160.0),
        (2017, "DE", "10", "5", "45", 300.0),
        (2017, "DE", "30", "5", "45", None),
    )
    results = frame(
        "year state type workers land livestock crop_output",
        (2017, "DE", "1", 3.0, 50.0, 1.0, 1000.0),
        (2017, "DE", "5", None, None, None, None),
        (2010, "DE", "5", 2.0, 10.0, 80.0, 100.0),
        (2019, "DE", "5", 2.0, 70.0, 90.0, 100.0),
        *[(2017, "EU27_2020", kind, 4.0, 6.0, 0.0, 500.0) for kind in "125"],
    )
    return survey_totals(farms, sizes, results)


def test_state_total_is_divided_by_economic_size_and_labour_by_its_root(totals):
    assert totals.filter(type="1")["land"].to_list() == pytest.approx([2000, 8000])
    assert totals.filter(type="1")["workers"].to_list() == pytest.approx([200, 400])


def test_suppressed_cells_take_the_state_then_the_nearest_year_then_the_eu(totals):
    assert totals.filter(type="5")["land"].to_list() == pytest.approx([7000, 7000])
    assert totals.filter(type="2")["land"].to_list() == pytest.approx([600, 600])


def test_repeated_rows_and_other_years_do_not_count(totals):
    assert totals["farms"].sum() == 600


def test_each_region_and_each_fadn_region_is_in_one_area(nuts2):
    areas = table("survey_areas")
    starts, codes = (" ".join(areas[name]).split() for name in ("regions", "fadn_regions"))
    assert len(codes) == len(set(codes))
    for region in nuts2.farms["region"].values:
        assert sum(map(region.startswith, starts)) == 1
