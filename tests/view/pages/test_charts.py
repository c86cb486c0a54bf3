import json

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import ColorBar, Title
from pytest import approx

import capri_dist
from capri_dist.catalog.places import STATES
from capri_dist.errors import InputError
from capri_dist.view.charts.outlines import corners, project, read_boundaries, tiles
from capri_dist.view.charts.style import NO_VALUE, scale_for
from capri_dist.view.charts.wording import number


@pytest.fixture(scope="module")
def results(single):
    return capri_dist.open_results(single)


def square(west, south, size=1.0, steps=1):
    side, flat = np.linspace(0, size, steps, endpoint=False), np.zeros(steps)
    east = np.concatenate([side, flat + size, size - side, flat, [0]])
    north = np.concatenate([flat, side, flat + size, size - side, [0]])
    return np.column_stack([west + east, south + north])


def geojson(corners):
    features = [
        {"id": region, "geometry": {"type": "Polygon", "coordinates": [square(*at).tolist()]}}
        for region, at in corners.items()
    ]
    return json.dumps({"type": "FeatureCollection", "credit": "© a surveyor", "features": features})


@pytest.mark.parametrize("corner", [(-9, 37), (10, 52), (25, 68), (33, 34)])
def test_the_projection_keeps_areas(corner):
    x, y = project(square(*corner, steps=50)).T
    sines = np.sin(np.radians([corner[1], corner[1] + 1]))
    on_the_sphere = 6371**2 * np.radians(1) * (sines[1] - sines[0])
    assert (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == approx(on_the_sphere, rel=1e-6)


def test_each_state_has_a_tile_of_its_own():
    shapes = tiles().shapes
    assert set(shapes) == set(STATES)
    assert len({tuple(corners(shape)[0]) for shape in shapes.values()}) == len(STATES)


def test_remote_regions_move_and_cyprus_stays():
    places = {"CY00": (33, 34.6), "ES70": (-16, 28), "PT30": (-17.4, 32.2), "FI1D": (26, 68)}
    assert read_boundaries(geojson(places)).moved == ("ES70", "PT30")


def test_changes_centre_on_zero_which_differs_from_missing():
    scale = scale_for(np.array([-8.0, -1, 0, np.nan]), is_change=True)
    assert (scale.low, scale.high) == (-8, 8)
    assert scale.colour(0) != scale.colour(np.nan) == NO_VALUE


def test_numbers_keep_three_digits_and_zero_has_no_sign():
    assert [number(x) for x in (1234.5, 12.345, 0.012345, 4, np.nan)] == [
        *("1,234", "12.3", "0.0123", "4", "n/a")
    ]
    assert (number(-0.04, True, 1), number(0.06, True, 1)) == ("0.0", "+0.1")


def test_a_regional_variable_is_a_map_with_the_boundaries_credit(results):
    mapped = results.copy()
    mapped.attrs["boundaries"] = geojson({state: (i, 45) for i, state in enumerate(STATES)})
    figure = hv.render(capri_dist.plot(mapped, "supply/income", "carbon-price"))
    drawn = figure.select_one({"name": "regions"}).data_source.data
    income = results["supply/income"].sel(region=drawn["code"]).values
    assert drawn["value"] == approx(income[1] - income[0])
    assert "© a surveyor" in [title.text for title in figure.select(Title)]
    colours = figure.select_one(ColorBar).color_mapper
    assert colours.low == -colours.high < 0


def test_each_scenario_gets_its_own_bars(results):
    charts = capri_dist.plot(results, "market/price", block="BRA", item=["BEEF", "PORK"])
    price = results["market/price"].sel(block="BRA", item="BEEF").values
    beef = [chart.data.set_index("name")["value"]["Beef"] for chart in charts]
    assert beef == approx(price[1:] - price[0])


def test_a_title_is_neither_a_template_nor_a_formula(results, markup):
    chart = capri_dist.plot(results, "birds/nests", "mercosur", region="EU")
    title = hv.render(chart).title.text
    assert "$$" not in title
    assert markup in title.replace("\u200b", "").replace("\n", " ")


def test_an_ensemble_gets_its_median_and_interval(ensemble):
    results = capri_dist.open_results(ensemble)
    chart = capri_dist.plot(results, "supply/income", how="level", region="IE")
    rows = chart.get(0).data.set_index("name")
    income = results["supply/income"].sel(region="IE", scenario="carbon-price").values
    drawn = rows.loc["carbon-price", ["low", "value", "high"]].tolist()
    assert drawn == approx(np.quantile(income, [0.05, 0.5, 0.95]))
    histogram = capri_dist.plot(results, "supply/income", region="IE")
    assert histogram.get(0).data["count"].sum() == 6


def test_too_many_dimensions_get_advice(results):
    with pytest.raises(InputError, match="Choose one label or group, as in item="):
        capri_dist.plot(results, "market/trade")
