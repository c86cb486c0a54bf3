"""The farm side as built from the real sources."""

import numpy as np
import polars as pl
import pytest
import xarray as xr

from capri_dist.catalog import farm
from capri_dist.catalog.places import STATES
from capri_dist.data.farms.assumptions import national, nations
from capri_dist.data.farms.build import SOURCES, build_farms
from capri_dist.data.schema import FARM_VARIABLES


@pytest.fixture(scope="module")
def data(real_farms):
    return real_farms.data


def total(data, name):
    return (data.level * data[name]).sum("activity")


def test_the_listed_sources_alone_give_the_same_bits(real_farms, farm_sources, tmp_path):
    for path in SOURCES:
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_bytes((farm_sources / path).read_bytes())
    again = build_farms(tmp_path, lambda step: None)
    xr.testing.assert_identical(again.data, real_farms.data)
    assert again.adjustments.equals(real_farms.adjustments)


def test_regions_cover_the_eu_without_overlap(data):
    codes = [str(code) for code in data.region.values]
    assert len(codes) >= 210
    assert {code[:2] for code in codes} == set(STATES)
    assert not [(a, b) for a in codes for b in codes if a != b and b.startswith(a)]
    assert data.region_name.sel(region="PL81") == "Lubelskie"


def test_all_variables_are_finite_and_not_negative(data):
    assert set(FARM_VARIABLES) - set(data) == {"premium", "premium_ceiling"}
    assert [name for name in data if not (np.isfinite(data[name]) & (data[name] >= 0)).all()] == []


def test_farmland_is_162_million_hectares(data):
    assert data.level.sel(activity=list(farm.CROPS)).sum() == pytest.approx(162_300, rel=0.01)


def test_each_nation_meets_its_totals_of_a_thousand_tonnes_or_more(data):
    made = total(data, "output").sel(good=list(farm.OUTPUTS))
    for nation, wanted in zip(nations(), national("output", farm.OUTPUTS), strict=True):
        found = made.sel(region=[r for r in made.region.values if r[:2] in nation.split()])
        matters = wanted >= 1
        assert found.sum("region").values[matters] == pytest.approx(wanted[matters]), nation


def test_no_region_feeds_more_fodder_than_it_grows(data):
    fodder = list(farm.FODDER)
    fed, grown = total(data, "ration").sel(feed=fodder), total(data, "output").sel(good=fodder)
    assert (fed.values <= grown.values).all()


def test_every_herd_eats_energy_and_protein(data):
    eaten = (data.ration * data.feed_content).sum("feed").sel(activity=list(farm.ANIMALS))
    assert ((eaten > 0) == (data.level > 0)).all()
    assert (data.feed_content.sel(feed="FCER") > 0).all()


def test_young_animals_are_near_balance(data):
    born = total(data, "output").sum("region").sel(good=list(farm.YOUNG_ANIMALS))
    assert total(data, "young_input").sum("region").values == pytest.approx(born.values, rel=0.05)


def test_coefficients_are_zero_without_a_level(data):
    by_activity = [name for name in data if "activity" in data[name].dims]
    assert [name for name in by_activity if (data[name] * (data.level == 0)).any()] == []


def test_prices_rents_and_elasticities_are_positive(data):
    assert (data.price > 0).all()
    assert (data.land_rent > 0).all()
    assert ((data.supply_elasticity > 0) == (data.level > 0)).all()


def test_known_outliers_are_mended_and_listed(real_farms, data):
    assert data.output.sel(good="DWHE").max() < 12
    assert data.output.sel(good="MAIF").max() < 85
    listed = real_farms.adjustments.filter(pl.col("variable") == "price")
    for place, good in (("CY00", "FCER"), ("EL52", "TWIN"), ("BE21", "RAPE")):
        assert (place, good) in listed.select("place", "label").rows()
        assert real_farms.status.price.loc[place, good] == 1


def test_status_tells_observed_from_estimated_regions(real_farms):
    wheat = real_farms.status.level.sel(activity="SWHE")
    assert (wheat.loc["FR10"], wheat.loc["DK0"]) == (0, 2)


def test_nitrogen_flows_have_their_known_size(data):
    assert 10_000 < data.mineral_fertiliser.sel(nutrient="N").sum() < 11_000
    assert 8e6 < total(data, "excretion").sel(nutrient="N").sum() < 10e6
