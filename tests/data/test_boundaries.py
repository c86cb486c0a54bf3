import gzip
import json

import numpy as np
import pytest

from capri_dist.data.boundaries import SOURCES, build_boundaries
from capri_dist.data.outlines import area
from capri_dist.errors import InputError


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def shapes_of(text):
    return {each["id"]: each["geometry"]["coordinates"] for each in json.loads(text)["features"]}


@pytest.fixture
def built(tmp_path):
    def build(polygons, regions):
        features = [
            {"properties": {"NUTS_ID": code}, "geometry": {"type": "Polygon", "coordinates": rings}}
            for code, rings in polygons.items()
        ]
        path = tmp_path / SOURCES[0]
        path.parent.mkdir()
        path.write_bytes(gzip.compress(json.dumps({"features": features}).encode()))
        return shapes_of(build_boundaries(tmp_path, regions))

    return build


def test_nuts_1_region_is_one_outline_without_inner_borders(built):
    parts = {"DK01": [box(0, 0, 1, 1)], "DK02": [box(1, 0, 3, 1)[::-1]], "SE11": [box(5, 5, 6, 6)]}
    [[ring]] = built(parts, ["DK0"])["DK0"]
    assert area(ring) == 3
    assert ring[0] == ring[-1]


def test_city_that_is_left_out_stays_a_hole(built):
    parts = {"AT12": [box(0, 0, 4, 4), box(1, 1, 2, 2)], "AT13": [box(1, 1, 2, 2)]}
    [rings] = built(parts, ["AT12"])["AT12"]
    assert list(map(area, rings)) == [16, -1]


def test_neighbours_still_fit_after_their_border_is_simplified(built):
    wander = np.random.default_rng(1).normal(0, 0.01, 200).cumsum()
    border = np.c_[2 + wander, np.linspace(0, 2, 200)].tolist()
    west, east = [[0, 0], *border, [0, 2], [0, 0]], [[4, 0], *border, [4, 2], [4, 0]]
    shapes = built({"DE11": [west], "DE12": [east]}, ["DE11", "DE12"])
    [[west]], [[east]] = shapes.values()
    assert 10 < len(west) < 100
    assert area(west) + area(east) == pytest.approx(8, abs=1e-12)
    assert area(west) == pytest.approx(4 + 2 * wander.mean(), abs=0.02)


def test_region_without_a_shape_is_named(built):
    with pytest.raises(InputError, match="no region DE21"):
        built({"DE11": [box(0, 0, 1, 1)]}, ["DE21"])


def test_every_real_region_has_a_shape_and_the_text_is_small(nuts2):
    shapes = shapes_of(nuts2.boundaries)
    assert list(shapes) == nuts2.farms["region"].values.tolist()
    assert all(area(polygons[0][0]) > 0 for polygons in shapes.values())
    assert "EuroGeographics" in json.loads(nuts2.boundaries)["credit"]
    assert len(nuts2.boundaries) < 300_000
    # Saxony is merged from three regions. It has 18,450 km², at 51° north.
    [[saxony]] = shapes["DED"]
    assert area(saxony) * 111.2**2 * np.cos(np.radians(51)) == pytest.approx(18_450, rel=0.02)


def test_built_in_data_have_no_boundaries(national):
    assert national.boundaries is None
