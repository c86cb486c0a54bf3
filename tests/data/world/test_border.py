import numpy as np
import pytest

from capri_dist.catalog.market import ITEMS
from capri_dist.data.world.aggregate import aggregate_market
from capri_dist.data.world.duties import applied_duties
from capri_dist.data.world.ledger import Ledger
from capri_dist.data.world.parameters import BLOCKS, ITEM
from capri_dist.data.world.quotas import (
    Quota,
    applications,
    base_quotas,
    marginal_duties,
    quotas_of,
    with_room,
)


def flow(item, exporter, importer):
    return ITEM[item], BLOCKS.index(exporter), BLOCKS.index(importer)


@pytest.mark.parametrize(
    ("route", "duty"),
    [
        (("SUGA", "THA", "EU_WEST"), (0, 419)),
        (("SUGA", "AFRICA_LDC", "EU_WEST"), (0, 0)),
        (("MAIZ", "BRA", "EU_EAST"), (1, 0)),
        (("RYEM", "RUS", "GBR"), (1, 0)),
        (("BEEF", "BRA", "EU_WEST"), (59.41, 0)),
        (("SGMT", "NZL", "GBR"), (0, 0)),
        (("CHES", "USA", "CAN"), (245.6, 46)),
        (("WHEA", "ARG", "BRA"), (0, 0)),
    ],
)
def test_a_duty_follows_the_schedule_and_the_preferences(route, duty):
    assert tuple(part[flow(*route)] for part in applied_duties(Ledger())) == duty


@pytest.mark.parametrize(("tonnes", "spilt", "duty"), [(8, 0, 5), (14, 4, 20), (40, 30, 60)])
def test_a_flow_fills_its_own_quota_then_the_global_one_then_pays_in_full(tonnes, spilt, duty):
    places = np.array([1]), np.array([0])
    quotas = [Quota("all", 0, *places, 20, True, 20, 0), Quota("own", 0, *places, 10, False, 5, 0)]
    trade = np.array([[[0, 0], [tonnes, 0]]], dtype=float)
    assert applications(quotas, trade) == pytest.approx([spilt, tonnes])
    full = np.full_like(trade, 60), np.zeros_like(trade)
    assert marginal_duties(with_room(quotas, trade), *full)[0][0, 1, 0] == duty


@pytest.mark.parametrize(("tonnes", "size"), [(60, 76.7), (75, 75), (77, 77), (90, 76.7)])
def test_a_quota_close_to_its_imports_is_just_filled(tonnes, size):
    trade = np.zeros((len(ITEMS), len(BLOCKS), len(BLOCKS)))
    trade[flow("BUTT", "NZL", "EU_WEST")] = tonnes
    quotas = {q.name: q for q in base_quotas(trade, *applied_duties(Ledger()), Ledger())}
    assert quotas["EU_BUTT_NZL"].size == pytest.approx(size, rel=1e-3)
    assert BLOCKS.index("NZL") not in quotas["EU_BUTT_GLOBAL"].exporters


def fills(market):
    quotas = quotas_of(market)
    applying = applications(quotas, market["trade"].values)
    return {quota.name: tonnes / quota.size for quota, tonnes in zip(quotas, applying, strict=True)}


def test_aggregation_keeps_how_full_the_quotas_are(world):
    before, after = fills(world[1].data), fills(aggregate_market(world[1].data))
    common = [name for name in after if name in before]
    assert {"EU_BEEF_MERCOSUR", "EU_BEEF_GLOBAL", "CHN_MAIZ_GLOBAL"} <= set(common)
    assert [after[name] for name in common] == pytest.approx([before[name] for name in common])


def test_aggregation_keeps_the_value_of_sales_and_the_emissions(world):
    def totals(market):
        made = market["trade"].sum("importer").rename(exporter="block")
        emitted = market["emission_factor"].sum("gas")
        return [(made * figure).sum("block") for figure in (market["price"], emitted)]

    np.testing.assert_allclose(totals(aggregate_market(world[1].data)), totals(world[1].data))


def test_aggregation_keeps_the_duty_on_imports_without_quotas(world):
    def duty(market):
        value = market["price"].rename(block="exporter") + market["transport_cost"]
        paid = value * market["ad_valorem_tariff"] / 100 + market["specific_tariff"]
        return float((paid * market["trade"]).sel(item="BIOE", importer="EU_WEST").sum())

    assert duty(aggregate_market(world[1].data)) == pytest.approx(duty(world[1].data))
