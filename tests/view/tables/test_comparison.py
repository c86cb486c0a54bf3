import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from capri_dist import InputError, aggregate, compare

SUM = {"units": "million EUR", "aggregation": "sum"}


@pytest.fixture(scope="module")
def incomes(made_up):
    return made_up(
        {"region": ["AT", "BE", "CY", "CZ"]}, income=([[100, -50, 0, 1e-12], [110, -25, 5, 0]], SUM)
    )


def test_a_rise_is_positive_on_a_negative_base_and_missing_on_none(incomes):
    percent = compare(incomes, "own/income", "policy", how="percent")
    assert_array_equal(percent, [10, 50, np.nan, np.nan])
    assert percent.attrs == {"units": "%", "long_name": "income: change from reference"}


def test_a_group_is_summed_before_it_is_compared(incomes):
    assert compare(incomes, "own/income", "policy", how="percent", region="EU") == pytest.approx(80)


def test_any_scenario_can_be_the_base(results):
    levels = aggregate(results, "supply/level", region="EU", activity=["cereals", "pigs"])
    selection = {"against": "Drought", "region": "EU", "activity": ["cereals", "pigs"]}
    difference = compare(results, "supply/level", **selection)
    assert list(difference["scenario"].values) == ["reference", "carbon-price"]
    assert_array_equal(difference, levels.values[:2] - levels.values[2])
    assert list(difference["unit"].values) == ["1000 ha", "1000 head"]
    assert "unit" not in compare(results, "supply/level", how="percent", **selection).coords
    assert_array_equal(compare(results, "supply/level", how="level", **selection), levels)


def test_a_change_has_a_difference_but_no_per_cent(results):
    stored = results["welfare/total"]
    assert_array_equal(compare(results, "welfare/total", "drought"), stored.sel(scenario="drought"))
    between = compare(results, "welfare/total", "drought", against="carbon-price")
    assert_array_equal(between, stored.values[2] - stored.values[1])
    assert between.long_name == "all agents' welfare: difference from carbon-price"
    for variable in ("welfare/total", "welfare/change"):
        with pytest.raises(InputError, match="already a change"):
            compare(results, variable, how="percent", against="drought")


def test_each_member_meets_its_own_base(ensemble):
    found = compare(ensemble, "supply/income", "reference", against="carbon-price", region="EU")
    income = ensemble["supply/income"].values.sum(axis=2)
    assert found.chunks
    assert_allclose(found, income[:, 0] - income[:, 1])
    assert list(found.isnull().values) == [False, True, False, True, False]


def test_labels_that_differ_only_in_case_stay_apart(made_up):
    tree = made_up({"scenario": ["reference", "a", "A"]}, income=([1, 2, 4], SUM))
    assert_array_equal(compare(tree, "own/income", ["A", "a"]), [3, 1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"how": "percentage"}, "Did you mean 'percent'"),
        ({"scenario": "drougt"}, "Did you mean 'drought'"),
        ({"against": ["drought", "reference"]}, "takes one scenario"),
    ],
)
def test_a_wrong_argument_is_named(results, arguments, message):
    with pytest.raises(InputError, match=message):
        compare(results, "supply/income", **arguments)
