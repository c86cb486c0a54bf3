import numpy as np
import pytest
import xarray as xr

from capri_dist.stability.differences import differences


def results(level=(100.0, 100.0, 100.0), reference=(100.0, 100.0, 100.0), harvest=5.0, seconds=1.0):
    dims, coords = ("scenario", "region"), {"region": ["AT", "BE", "CZ"]}
    supply = {
        "level": (dims, [reference, level]),
        "yield": (dims, [[5.0] * 3, [5.0, 5.0, harvest]], {"weight": "supply/level"}),
        "income": (dims, np.ones((2, 3))),
    }
    return xr.DataTree.from_dict(
        {
            "/": xr.Dataset(coords={"scenario": ["reference", "drought"]}),
            "supply": xr.Dataset(supply, coords),
            "convergence": xr.Dataset({"seconds": ("scenario", [seconds, seconds])}),
        }
    )


def test_the_largest_difference_comes_first_with_its_place():
    first, second, _ = differences(results(), results((100, 102, 101), harvest=5.005))
    assert (first.variable, first.labels) == ("supply/level", ("drought", "BE"))
    assert (first.expected, first.found, first.size) == (100, 102, 0.02)
    assert (second.variable, second.size) == ("supply/yield", pytest.approx(0.001))


def test_order_and_timings_make_no_difference():
    shuffled = results((1, 2, 3), seconds=9.0).isel(region=[2, 0, 1])
    assert differences(results((1, 2, 3)), shuffled)[0].size == 0


def test_a_cell_near_zero_is_judged_by_its_reference_or_by_the_median():
    def size(before, after, reference):
        pair = (results((100, 100, x), (100, 100, reference)) for x in (before, after))
        return differences(*pair)[0].size

    assert size(1e-9, 3e-9, reference=50) == pytest.approx(2e-9 / 50)
    assert size(0, 1e-9, reference=0) == pytest.approx(1e-9)
    assert size(0, 2, reference=0) == pytest.approx(2)


def test_an_income_that_passes_through_zero_is_judged_by_the_median_income():
    before, after = results(), results()
    before["supply/income"].values[:, 0] = -0.001
    after["supply/income"].values[:, 0] = 0.001
    assert differences(before, after)[0].size == pytest.approx(0.002)


def test_a_yield_counts_unless_its_crop_has_vanished():
    for level, size in ((1e-9, 0), (0.01, 0.2)):
        pair = (results((100, 100, level), harvest=harvest) for harvest in (5.0, 6.0))
        assert differences(*pair)[0].size == pytest.approx(size)


def test_a_missing_figure_differs_from_a_number_but_not_from_another_missing_one():
    missing = results((100, np.nan, 100))
    assert differences(missing, missing)[0].size == 0
    assert differences(results(), missing)[0].size == np.inf
    assert differences(missing, results())[0].size == np.inf
