"""Orders of magnitude in the market built from the real sources."""

import numpy as np
import pytest

from capri_dist.catalog.market import CRUSHING, DAIRY_PRODUCTS
from capri_dist.data.world.flows import production
from capri_dist.data.world.parameters import ITEM
from capri_dist.data.world.prices import Shipping
from capri_dist.data.world.quotas import marginal_duties, quotas_of, with_room


@pytest.fixture(scope="module")
def market(real_world):
    return real_world[1].data


@pytest.fixture(scope="module")
def made(market):
    return production(market["trade"].values)


@pytest.fixture(scope="module")
def spending(market):
    """By block, item and use, at the prices that buyers pay."""
    trade, full = market["trade"].values, (market["ad_valorem_tariff"], market["specific_tariff"])
    paid = marginal_duties(with_room(quotas_of(market), trade), *(duty.values for duty in full))
    shipping = Shipping(trade, market["transport_cost"].values, *paid)
    return market["domestic_use"] * shipping.user_price(market["price"].values)[:, :, None]


def sales(market, made, items):
    return (made * market["price"]).sel(item=list(items)).sum("item")


@pytest.mark.parametrize("seed", CRUSHING)
def test_crushers_earn_a_modest_margin(market, made, spending, seed):
    value = sales(market, made, CRUSHING[seed])
    margin = (1 - spending.sel(item=seed, use="processing") / value)[value > 0]
    assert ((margin > 0.03) & (margin < 0.27)).all()


def test_dairies_sell_for_more_than_their_milk_costs(market, made, spending):
    milk_share = spending.sel(item="MILK", use="processing") / sales(market, made, DAIRY_PRODUCTS)
    assert ((milk_share > 0.25) & (milk_share < 0.9)).all()


def test_food_takes_well_under_half_of_any_income(market, spending):
    margins = market["domestic_use"].sel(use="food") * market["consumer_margin"]
    share = (spending.sel(use="food") + margins).sum("item") / (1000 * market["income"])
    assert ((share > 0.02) & (share < 0.45)).all()


def test_the_world_milks_about_800_million_tonnes(made):
    assert made[:, ITEM["MILK"]].sum() == pytest.approx(800e3, rel=0.1)


def test_farms_outside_the_eu_emit_four_to_six_gigatonnes(market, made):
    assert 4e6 < np.sum(made * market["emission_factor"].sum("gas").values) < 6e6
