import pytest

from capri_dist.scenario.apply import apply_changes, levers_for
from capri_dist.scenario.file import built_in_scenarios, load_scenario


@pytest.mark.parametrize("name", sorted(set(built_in_scenarios()) - {"reference"}))
def test_every_change_of_a_built_in_scenario_acts_on_both_data_sets(either, name):
    _, steps = apply_changes(either, load_scenario(name))
    assert steps
    assert all(step.changed for step in steps)


def test_free_trade_leaves_no_duty_on_any_flow(national):
    levers = levers_for(national, load_scenario("free-trade"))
    duties = levers.ad_valorem_tariff + levers.specific_tariff + levers.in_quota_surcharge
    assert not duties[national.market["trade"].values > 0].any()
