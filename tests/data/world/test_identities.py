"""What the model relies on, in the built market and in its aggregate."""

import numpy as np
import pytest

from capri_dist.catalog.market import CRUSHING, DAIRY_PRODUCTS, FEED_MEMBERS, MARKET_ITEM
from capri_dist.catalog.places import EU_BLOCKS, block_of
from capri_dist.data.schema import MARKET_VARIABLES
from capri_dist.data.world.aggregate import aggregate_market
from capri_dist.data.world.quotas import quotas_of

FEED_ITEMS = [item for members in FEED_MEMBERS.values() for item in members]


@pytest.fixture(scope="module", params=["built", "aggregated"])
def market(request, world):
    data = world[1].data
    return data if request.param == "built" else aggregate_market(data)


def made(market):
    return market["trade"].sum("importer").rename(exporter="block").T


def in_block(farms, block):
    return farms.sel(region=[r for r in farms["region"].values if block_of(r) == block])


def test_every_figure_is_finite_and_has_its_sign(market):
    for name in MARKET_VARIABLES.keys() - {"demand_elasticity", "income_elasticity"}:
        assert (np.isfinite(market[name]) & (market[name] >= 0)).all(), name
    for name in ("price", "supply_elasticity", "armington_elasticity", "origin_elasticity"):
        assert (market[name] > 0).all(), name
    assert (market["crushing_elasticity"].sel(item=list(CRUSHING)) > 0).all()
    assert (market["feed_energy"].sel(item=FEED_ITEMS) > 0).all()
    assert ((market["demand_elasticity"] < 0) & (market["demand_elasticity"] > -1)).all()
    assert (abs(market["income_elasticity"]) < 1).all()
    assert market["supply_substitution"].max() <= 0.9 + 1e-12


def test_uses_add_up_to_purchases(market):
    bought = market["trade"].sum("exporter").T
    np.testing.assert_allclose(market["domestic_use"].sum("use"), bought, rtol=1e-12)


def test_only_feeds_are_fed_and_only_seeds_and_milk_are_processed(market):
    use = market["domestic_use"]
    assert not use.sel(use="feed").drop_sel(item=FEED_ITEMS).any()
    assert not use.sel(use="processing").drop_sel(item=[*CRUSHING, "MILK"]).any()


def test_raw_milk_stays_at_home_and_goes_to_dairies(market):
    milk = market["trade"].sel(item="MILK").values
    taken_in = market["domestic_use"].sel(item="MILK", use="processing").values
    np.testing.assert_allclose(milk, np.diag(taken_in))
    has_dairies = made(market).sel(item=list(DAIRY_PRODUCTS)).sum("item") > 0
    np.testing.assert_array_equal(taken_in > 0, has_dairies)


@pytest.mark.parametrize("seed", CRUSHING)
def test_oil_and_cake_come_from_crushing_with_little_loss(market, seed):
    crush = market["domestic_use"].sel(item=seed, use="processing", drop=True)
    products = made(market).sel(item=list(CRUSHING[seed]))
    assert ((products > 0) == (crush > 0)).all()
    recovery = (products.sum("item") / crush)[crush > 0]
    assert ((recovery > 0.97) & (recovery <= 1)).all()


def test_feed_energy_outside_the_eu_is_what_the_animals_need(market):
    fed = (market["domestic_use"].sel(use="feed") * market["feed_energy"]).sum("item")
    needed = (market["feed_need"] * made(market)).sum("item")
    np.testing.assert_allclose(fed[2:], needed[2:], rtol=1e-12)


def test_no_duty_is_paid_at_home_or_in_the_single_market(market):
    inside = [*EU_BLOCKS, "GBR"]
    for name in ("ad_valorem_tariff", "specific_tariff"):
        assert not np.einsum("ibb->ib", market[name].values).any()
        assert not market[name].sel(exporter=inside, importer=inside).any()


def test_a_flow_has_at_most_one_quota_of_each_kind_and_none_raises_its_duty(market):
    quotas = quotas_of(market)
    assert len({quota.name for quota in quotas}) == len(quotas) > 50
    count = np.zeros((2, *market["trade"].shape))
    for quota in quotas:
        count[int(quota.is_global)][quota.flows] += 1
        assert quota.size > 0
        assert (quota.ad_valorem <= market["ad_valorem_tariff"].values[quota.flows]).all()
        assert (quota.specific <= market["specific_tariff"].values[quota.flows]).all()
    assert count.max() == 1


def test_emission_factors_leave_the_eu_to_its_farms(market):
    factors = market["emission_factor"].sel(item="BEEF").sum("gas")
    assert not market["emission_factor"][:2].any()
    assert (factors[2:] > 0).all()


@pytest.mark.parametrize("block", EU_BLOCKS)
def test_farms_sell_what_the_matrix_says(world, block):
    farms, built = world
    farms = in_block(farms.assign(marketed=built.marketed), block)
    sold = (farms["level"] * farms["output"] * farms["marketed"]).sum(["region", "activity"])
    for item in set(MARKET_ITEM.values()):
        goods = [good for good, sold_as in MARKET_ITEM.items() if sold_as == item]
        expected = made(built.data).sel(block=block, item=item)
        assert float(sold.sel(good=goods).sum()) == pytest.approx(float(expected), rel=1e-12), item


@pytest.mark.parametrize("block", EU_BLOCKS)
def test_the_market_feeds_the_farms_rations_or_records_the_shortfall(world, block):
    farms = in_block(world[0], block)
    rations = (farms["level"] * farms["ration"]).sum(["region", "activity"])
    fed = world[1].data["domestic_use"].sel(block=block, use="feed")
    short = world[1].adjustments.filter(variable="bought_feed", place=block)
    assert set(short["label"]) <= {"FENE"}
    for feed, members in FEED_MEMBERS.items():
        lacking = sum(row[0] - row[1] for row in short.filter(label=feed)["before", "after"].rows())
        total = float(fed.sel(item=list(members)).sum()) + lacking
        assert total == pytest.approx(float(rations.sel(feed=feed)), rel=1e-9), feed


def test_wheat_is_worth_the_same_to_farms_and_to_buyers(world):
    farms, data = in_block(world[0], "EU_WEST"), world[1].data
    revenue = (farms["level"] * farms["output"] * farms["price"]).sel(good=["SWHE", "DWHE"]).sum()
    sales = (made(data) * data["price"]).sel(block="EU_WEST", item="WHEA")
    assert float(sales) == pytest.approx(float(revenue))
