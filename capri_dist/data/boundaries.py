"""The regions' boundaries, as GeoJSON that is small enough to travel with every result."""

import gzip
import json
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from capri_dist.data.outlines import Point, Ring, merged, needed_points, polygons_of, rings_of
from capri_dist.errors import InputError

SOURCES = ("nuts/NUTS_RG_03M_2021_4326_LEVL_2.geojson.gz",)
CREDIT = "© EuroGeographics for the administrative boundaries"
_TOLERANCE = 0.02  # degrees
_DECIMALS = 2


def build_boundaries(sources: Path, regions: Sequence[str]) -> str:
    """A NUTS 1 region is the union of the NUTS 2 regions whose codes start with its own."""
    path = sources / SOURCES[0]
    features = json.loads(gzip.decompress(path.read_bytes()))["features"]
    shapes = {feature["properties"]["NUTS_ID"]: feature["geometry"] for feature in features}
    outlines = {}
    for region in regions:
        parts = [shape for code, shape in shapes.items() if code.startswith(region)]
        if not parts:
            raise InputError(f"{path}: no region {region}.")
        outlines[region] = merged(ring for part in parts for ring in _rings(part))
    needed = needed_points([ring for rings in outlines.values() for ring in rings], _TOLERANCE)
    collection = {
        "type": "FeatureCollection",
        "credit": CREDIT,
        "features": [_feature(region, rings, needed) for region, rings in outlines.items()],
    }
    return json.dumps(collection, separators=(",", ":"))


def _rings(shape: dict[str, Any]) -> list[Ring]:
    polygons = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
    return [ring for polygon in polygons for ring in rings_of(polygon)]


def _feature(region: str, rings: list[Ring], needed: set[Point]) -> dict[str, Any]:
    """An islet that is left with no area drops out."""
    coarse = []
    for ring in rings:
        kept = [(round(x, _DECIMALS), round(y, _DECIMALS)) for x, y in ring if (x, y) in needed]
        points = [point for point, _ in groupby(kept + kept[:1])]
        if len(points) > 3:
            coarse.append(points)
    geometry = {"type": "MultiPolygon", "coordinates": polygons_of(coarse)}
    return {"type": "Feature", "id": region, "properties": {}, "geometry": geometry}
