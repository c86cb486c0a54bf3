import numpy as np
import pytest

from capri_dist.data.aggregate import aggregate_farms
from capri_dist.data.rounding import quota_imports, rounded


@pytest.mark.parametrize(
    "amount",
    [
        lambda f: f.level * f.output,
        lambda f: (f.level * f.output * f.price).sum("activity"),
        lambda f: (f.level * f.output * f.marketed).sum("activity"),
        lambda f: f.level * f.ration,
        lambda f: (f.level * f.ration * f.feed_content).sum("activity"),
        lambda f: (f.level * f.ration.sel(feed="FCER") * f.price.sel(good="FCER")).sum("activity"),
        lambda f: f.mineral_fertiliser.sel(nutrient="N") * f.price.sel(good="NITF"),
        lambda f: f.level * (f.nutrient_need + f.other_cost),
        lambda f: f.level * f.premium,
        lambda f: f.level.sel(activity="GRAE") * f.land_rent.sel(land="grass"),
        lambda f: f.level.sel(activity=["SWHE", "GRAE"]).sum("activity") * f.nitrogen_deposition,
    ],
)
def test_aggregation_keeps_totals(tiny, amount):
    german = amount(tiny.farms).sel(region=["DE11", "DE21"]).sum("region")
    assert german.values.any()
    np.testing.assert_allclose(amount(aggregate_farms(tiny.farms)).sel(region="DE"), german)


def test_regions_become_named_states(tiny):
    national = aggregate_farms(tiny.farms)
    assert national["region"].values.tolist() == ["DE", "PL"]
    assert national["region_name"].values.tolist() == ["Germany", "Poland"]


def test_good_that_a_state_neither_makes_nor_buys_keeps_its_price(tiny):
    assert aggregate_farms(tiny.farms)["price"].sel(region="DE", good="SUGB") == pytest.approx(30)


def test_rounding_keeps_zeros_and_tiny_flows(tiny):
    tiny.market["trade"] *= 1.000_123_456
    trade = rounded(tiny).market["trade"]
    assert ((trade > 0) == (tiny.market["trade"] > 0)).all()
    assert trade.loc["BEEF", "NOR", "EU_WEST"] == 2.5003e-7


def test_rounding_drops_duties_only_where_nothing_is_traded(tiny):
    tiny.market["specific_tariff"].loc["BEEF", "BRA", "NOR"] = 5000
    duties = rounded(tiny).market["specific_tariff"]
    assert duties.loc["BEEF", "BRA", ["EU_WEST", "NOR"]].values.tolist() == [1768, 0]


@pytest.mark.parametrize("quota", [0, 1], ids=["bilateral", "global"])
@pytest.mark.parametrize("room", [-1e-6, 0, 1e-6], ids=["overfilled", "binding", "underfilled"])
def test_rounding_keeps_a_quotas_regime(tiny, quota, room):
    tiny.market["trade"].loc["BEEF", "BRA", ["EU_WEST", "EU_EAST"]] = [70.123456, 30.004321]
    sizes = tiny.market["quota_size"].values
    sizes[quota] = quota_imports(tiny.market, sizes)[quota] * (1 + room)
    market = rounded(tiny).market
    sizes = market["quota_size"].values
    left = sizes[quota] / quota_imports(market, sizes)[quota] - 1
    assert np.sign(left.round(12)) == np.sign(room)
