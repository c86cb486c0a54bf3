import numpy as np
import pytest
import xarray as xr

from capri_dist.catalog.farm import ACTIVITIES, ANIMALS
from capri_dist.catalog.schemes import SCHEME_GROUPS
from capri_dist.data.premium_patterns import SOURCE, converged
from capri_dist.data.premium_rules import rules
from capri_dist.data.premiums import build_premiums
from capri_dist.data.totals import premiums_paid

REGIONS = ["BE21", "BE34", "EL61", "ES11", "ES41", "ES61", "LU00", "RO11", "RO21"]
COLUMNS = "NURS FLOW OCRO OIND OVEG POTA ROOF SUGB OFAR GRAS"
# EUR/ha: the flat rate, and what cropland and grassland get on top of it.
HISTORIC = {"ES11": (100, 10, 30), "ES41": (300, 20, 20), "RO11": (90, 5, 5), "RO21": (180, 5, 5)}


@pytest.fixture(scope="module")
def farms(tmp_path_factory):
    """100,000 ha or head of everything but rice."""
    sources = tmp_path_factory.mktemp("sources")
    lines = [["model_region", *COLUMNS.split()]] + [
        [region, *[flat] * 3, *[flat + crops] * 6, flat + grass]
        for region, (flat, crops, grass) in HISTORIC.items()
    ]
    (sources / SOURCE).parent.mkdir()
    (sources / SOURCE).write_text("\n".join(",".join(map(str, line)) for line in lines))
    labels = {"region": REGIONS, "activity": list(ACTIVITIES)}
    level = xr.DataArray(100.0, labels, list(labels))
    level.loc[:, "PARI"] = 0
    farms = xr.Dataset({"level": level})
    return farms.assign(build_premiums(sources, farms))


def test_decoupled_rates_are_flat_per_hectare_and_zero_without_a_level(farms):
    rates = farms["premium"].sel(region="ES41", scheme="greening")
    assert rates.loc["SWHE"] == rates.loc["GRAE"] == rates.loc["FALL"] > 0
    assert not rates.loc[[*ANIMALS, "PARI"]].any()


def test_historic_differences_stay_and_a_region_without_figures_gets_the_mean(farms):
    rates = farms["premium"].loc[["ES11", "ES41", "ES61"], "basic_payment", "SWHE"].values
    assert rates / rates[0] == pytest.approx([1, 3, 2])


def test_single_area_payment_is_the_same_throughout_a_state(farms):
    rates = farms["premium"].loc[["RO11", "RO21"], "basic_payment", "SWHE"].values
    assert rates == pytest.approx([919.141e3 / 7200] * 2)


def test_convergence_closes_three_fifths_of_its_share_of_the_gap_at_no_cost():
    rates = converged(np.array([100.0, 500.0]), ["AT11", "AT12"], np.array([3.0, 1.0]))
    assert rates == pytest.approx([160, 320])


def test_overbooked_basic_payment_is_declared_in_full_and_paid_up_to_the_envelope(farms):
    spain = farms.sel(region=["ES11", "ES41", "ES61"], scheme="basic_payment")
    assert (spain["premium"] * spain["level"]).sum() / 1000 == pytest.approx(2826.613)
    paid = premiums_paid(farms).loc["ES", list(SCHEME_GROUPS["decoupled"])].sum()
    assert paid == pytest.approx(1460 / 0.3 - 584.919)


def test_coupled_rate_is_the_budget_over_the_level_up_to_the_notified_rate(farms):
    premium = farms["premium"]
    assert premium.loc["LU00", "coupled_protein", "PULS"] == pytest.approx(0.16e6 / 100e3)
    assert premium.loc[["BE21", "BE34"], "coupled_beef", "SCOW"].values.tolist() == [147, 147]
    assert premium.loc["EL61", "cotton", "TEXT"] == pytest.approx(3.2 * 234.18, rel=1e-4)


def test_measure_of_one_part_of_a_state_stays_there(farms):
    flanders, wallonia = farms["premium"].loc[["BE21", "BE34"], "coupled_milk", "DCOH"]
    assert flanders == 0 < wallonia


def test_coupled_ceilings_stay_within_the_legal_one(farms):
    ceilings = farms["premium_ceiling"].loc["RO", list(SCHEME_GROUPS["coupled"])]
    assert ceilings[np.isfinite(ceilings)].sum() <= 226.708


def test_scheme_that_a_state_does_not_run_has_no_rate_and_no_ceiling(farms):
    assert not farms["premium"].loc["ES41", "redistributive"].any()
    assert farms["premium_ceiling"].loc["ES", "redistributive"] == np.inf


def test_pillar_2_follows_what_capri_pays_above_the_flat_rate(farms):
    rates = farms["premium"].loc["ES11", "agri_environment", ["SWHE", "GRAE", "FALL"]].values
    assert rates / rates[0] == pytest.approx([1, 3, 0])
    shared = premiums_paid(farms).loc[["BE", "LU"], "agri_environment"].values
    assert shared == pytest.approx([64.4 * 2 / 3, 64.4 / 3])


@pytest.mark.parametrize(
    "table", ["direct_payments", "coupled_support", "pillar_2", "convergence", "premium_patterns"]
)
def test_every_rule_names_its_source(table):
    assert all(rules(table)["source"])


def test_pillar_1_pays_38_to_39_billion(either):
    paid = premiums_paid(either.farms).sel(scheme=list(SCHEME_GROUPS["pillar_1"]))
    assert 38_000 < paid.sum() < 39_000


def test_no_animal_gets_more_than_the_highest_notified_rate_for_a_cow(either):
    assert either.farms["premium"].sel(activity=list(ANIMALS)).sum("scheme").max() < 728
