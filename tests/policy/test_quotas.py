"""A tariff-rate quota on the EU's beef from Brazil, in a world with no other quota."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

FLOW = {"item": "BEEF", "exporter": "BRA", "importer": "EU_WEST"}


@pytest.fixture(scope="module")
def with_quotas(national):
    """Each quota is (is global, size over base-year imports); the duty is 0 within, 40% outside."""

    def base(*quotas):
        market = national.market.isel(quota=[0] * len(quotas)).copy(deep=True)
        market = market.drop_vars("quota_name", errors="ignore")
        market["quota"] = [f"quota {i}" for i in range(len(quotas))]
        for side, label in FLOW.items():
            market[f"quota_{side}"][:] = 1.0 * (market[side] == label)
        market["quota_is_global"][:] = [is_global for is_global, _ in quotas]
        market["quota_size"][:] = [size * market["trade"].loc[FLOW].item() for _, size in quotas]
        market["in_quota_ad_valorem"][:] = market["in_quota_specific"][:] = 0
        market["ad_valorem_tariff"].loc[FLOW], market["specific_tariff"].loc[FLOW] = 40, 0
        return replace(national, market=market)

    return base


def more_beef_eaten(factor):
    return [{"parameter": "demand", "block": "EU", "item": "BEEF", "scale": factor}]


def dearer_outside(euros):
    return [{"parameter": "specific_tariff", **FLOW, "add": euros}]


def quota(tree, scenario):
    market = tree["market"].to_dataset().sel(scenario=scenario)
    rents = tree["welfare/change"].sel(scenario=scenario, block="EU_WEST", agent="quota_holders")
    return market["quota_fill"].values, market["quota_rent_share"].values, float(rents)


def test_an_underfilled_quota_earns_no_rent_and_the_full_duty_does_not_matter(with_quotas, solve):
    shock = more_beef_eaten(1.02)
    tree = solve(with_quotas((0, 2.0)), a=shock, b=shock + dearer_outside(500))
    fill, rent_share, rents = quota(tree, "a")
    assert 0.5 < fill[0] < 1
    assert rent_share[0] == pytest.approx(0, abs=1e-8)
    assert rents == pytest.approx(0, abs=1e-4)
    trade = tree["market/trade"]
    xr.testing.assert_allclose(*(trade.sel(scenario=s, drop=True) for s in "ab"), rtol=1e-6)


@pytest.mark.parametrize("is_global", [0, 1])
def test_a_binding_quota_holds_imports_and_its_rent_takes_up_the_gap(with_quotas, solve, is_global):
    base = with_quotas((is_global, 1.01))
    tree = solve(base, a=more_beef_eaten(1.1))
    fill, rent_share, rents = quota(tree, "a")
    assert fill[0] == pytest.approx(1, abs=1e-7)
    assert 0.01 < rent_share[0] < 0.99
    price = tree["market/price"].sel(scenario="a", block="BRA", item="BEEF").item()
    saved = 0.4 * (price + base.market["transport_cost"].loc[FLOW].item())
    size = base.market["quota_size"].item()
    assert rents == pytest.approx(1e-3 * rent_share[0] * saved * size, rel=1e-6)


def test_an_overfilled_quota_passes_on_the_full_duty_and_earns_it_as_rent(with_quotas, solve):
    small, large = (solve(with_quotas((0, s)), a=dearer_outside(100)) for s in (0.2, 0.5))
    fill, rent_share, rents = quota(large, "a")
    assert 1 < fill[0] < 2
    assert rent_share[0] == pytest.approx(1, abs=1e-8)
    np.testing.assert_allclose(small["market/trade"], large["market/trade"], rtol=1e-6)
    assert rents == pytest.approx(quota(small, "a")[2] * 0.5 / 0.2, rel=1e-5)
    assert rents > 0


def test_imports_fill_the_bilateral_quota_first_and_spill_into_the_global_one(with_quotas, solve):
    tree = solve(with_quotas((0, 0.7), (1, 0.31)), a=more_beef_eaten(1.1))
    np.testing.assert_allclose(quota(tree, "reference")[0], [1 / 0.7, 0.3 / 0.31])
    np.testing.assert_allclose(quota(tree, "a")[0], [1.01 / 0.7, 1], rtol=1e-7)
