from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_dist.catalog.farm import ACTIVITIES
from capri_dist.catalog.farm_types import FARM_TYPES, RESIDUAL
from capri_dist.catalog.positions import positions
from capri_dist.data.farm_types.branches import branch_levels, fodder_passed_on
from capri_dist.data.farm_types.build import aggregate_farm_types, estimate_farm_types
from capri_dist.data.farm_types.dust import without_dust
from capri_dist.data.farm_types.split import Split
from capri_dist.data.farm_types.survey import Survey


def survey_of(**types):
    """Germany and Poland alike, from each type's farms, land, livestock and crop output."""
    figures = np.zeros((4, 2, len(FARM_TYPES)))
    figures[..., positions(types, FARM_TYPES)] = np.transpose(list(types.values()))[:, None]
    farms, land, livestock, crop_output = figures
    return Survey(np.array([0, 0, 1]), farms, 2 * farms, land, livestock, crop_output)


SURVEY = survey_of(
    field_crops=(4, 300, 0.5, 300), grazing_livestock=(1, 40, 9, 2), granivores=(0.5, 20, 10, 20)
)


def levels(**activities):
    level = np.zeros((1, 3, len(ACTIVITIES)))
    level[0][:, positions(activities, ACTIVITIES)] = np.transpose(list(activities.values()))
    return level


def test_each_type_gets_its_speciality_and_absent_types_get_nothing(tiny):
    types, _ = estimate_farm_types(tiny.farms, SURVEY)
    main = types["level"].sel(region="DE11").idxmax("farm_type")
    assert main.sel(activity=["SWHE", "PIGF", "SCOW", "GRAE"]).values.tolist() == [
        *("field_crops", "granivores", "grazing_livestock", "grazing_livestock")
    ]
    assert not types.sel(farm_type=["wine", "milk", "mixed"]).to_dataarray().any()


def test_residual_has_the_land_that_the_survey_lacks_and_no_count_of_farms(tiny):
    residual = estimate_farm_types(tiny.farms, SURVEY)[0].sel(farm_type="residual")
    german, polish = Split(tiny.farms, SURVEY).targets[:, RESIDUAL, 0]
    assert german == pytest.approx(450 - 360)
    # The survey has more land than Poland, which leaves the least share.
    assert polish == pytest.approx(0.01 * 70)
    assert residual["farms"].isnull().all()
    assert residual["workers"].isnull().all()


def test_more_livestock_in_the_survey_gives_a_type_more_animals(tiny):
    more = SURVEY.livestock * np.where(np.array(list(FARM_TYPES)) == "field_crops", 8, 1)
    before, after = (
        estimate_farm_types(tiny.farms, survey)[0]["level"].loc["DE11", "field_crops", "SCOW"]
        for survey in (SURVEY, replace(SURVEY, livestock=more))
    )
    assert after > 4 * before > 0


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_types_sum_to_their_region_whatever_the_survey_says(_tiny, seed):
    draws = np.random.default_rng(seed).lognormal(0, 1, (8, 4)) * [1, 40, 3, 40]
    survey = survey_of(**dict(zip(FARM_TYPES, draws, strict=False)))
    types, fit = estimate_farm_types(_tiny.farms, survey)
    level = types["level"]
    np.testing.assert_allclose(level.sum("farm_type"), _tiny.farms["level"], rtol=1e-13)
    assert level.min() == 0
    assert ((types["farms"] == 0) == (level.sum("activity") == 0)).all()
    assert 0.5 * fit.farms[1] < fit.farms[0] <= fit.farms[1] * (1 + 1e-12)


def test_states_have_the_farms_and_levels_of_their_regions(tiny):
    types, _ = estimate_farm_types(tiny.farms, SURVEY)
    states = tiny.farms[["level"]].isel(region=[0, 2]).assign_coords(region=["DE", "PL"])
    states["level"].loc["DE"] += tiny.farms["level"].loc["DE21"].values
    german = aggregate_farm_types(types, states).sel(region="DE", farm_type="field_crops")
    assert german["farms"] == pytest.approx(4)
    assert german["workers"] == pytest.approx(8)
    wheat = types["level"].loc[["DE11", "DE21"], "field_crops", "SWHE"].sum()
    assert german["level"].loc["SWHE"] == pytest.approx(wheat.item())


def test_heifers_go_with_the_cows_that_they_replace(tiny):
    tiny.farms["level"].loc["DE11", ["DCOL", "HEIR"]] = [20, 8]
    tiny.farms["young_input"].loc["DE11", "DCOL", "YCOW"] = 0.3
    branches = branch_levels(tiny.farms)[0]
    heifers, dairy, sucklers = branches[:, positions(["HEIR", "DCOL", "SCOW"], ACTIVITIES)].T
    assert heifers[[dairy.argmax(), sucklers.argmax()]] == pytest.approx([6, 2])


def test_dust_goes_to_the_other_types_and_variants_go_together():
    level = levels(
        SWHE=[30, 10, 0.02], SOYA=[0.002, 0.006, 0.004], GRAE=[3, 1, 0.0005], GRAI=[3, 1, 0.002]
    )
    cleared = without_dust(level, level.sum(axis=1))
    expected = levels(
        SWHE=[30.015, 10.005, 0],
        SOYA=[0, 0.012, 0],
        GRAE=[3.000375, 1.000125, 0],
        GRAI=[3.0015, 1.0005, 0],
    )
    np.testing.assert_allclose(cleared, expected)


def test_type_without_fodder_keeps_no_ruminants():
    level = levels(SCOW=[6, 2, 2], PIGF=[1, 1, 8], OFAR=[5, 1, 0])
    expected = levels(SCOW=[7.5, 2.5, 0], PIGF=[1, 1, 8], OFAR=[5, 1, 0])
    np.testing.assert_allclose(without_dust(level, level.sum(axis=1)), expected)


def test_fodder_passed_on_is_what_a_type_feeds_beyond_its_share_of_the_harvest(tiny):
    level = levels(SCOW=[8, 2, 0], GRAE=[20, 8, 12])
    assert fodder_passed_on(level, tiny.farms.isel(region=[0])) == pytest.approx(0.8 - 0.5)
