"""The shapes of a map: a store's boundaries in an equal-area projection, or one tile a state."""

import json
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from capri_dist.errors import InputError

Ring = NDArray[np.float64]  # (point, x and y)
Shape = list[list[Ring]]  # for each part, its outer ring and then its holes

_EARTH_RADIUS = 6371.0  # km
_CENTRE = (10.0, 52.0)  # longitude and latitude, as in Eurostat's maps (EPSG:3035)
_REACH = 2750.0  # km from the centre; Cyprus lies within, Madeira and the Azores beyond
_INSET_WEST, _INSET_NORTH, _INSET_GAP = -1750.0, 2050.0, 90.0  # km; open sea
_TILES = """
.  .  .  .  SE FI .
IE .  .  DK .  EE .
.  .  NL DE PL LV .
.  BE LU CZ SK LT .
.  FR .  AT HU RO .
PT ES IT SI HR BG .
.  .  MT .  .  EL CY
"""


@dataclass(frozen=True)
class Outlines:
    shapes: dict[str, Shape]
    credit: str = ""
    moved: tuple[str, ...] = ()  # far regions, drawn in the north-west corner
    are_tiles: bool = False


def project(degrees: Ring, centre: tuple[float, float] = _CENTRE) -> Ring:
    """Lambert's azimuthal equal-area projection of the sphere, in km."""
    east, north = np.radians(degrees[:, 0] - centre[0]), np.radians(degrees[:, 1])
    sine, cosine = np.sin(np.radians(centre[1])), np.cos(np.radians(centre[1]))
    scale = _EARTH_RADIUS * np.sqrt(
        2 / (1 + sine * np.sin(north) + cosine * np.cos(north) * np.cos(east))
    )
    x = np.cos(north) * np.sin(east)
    y = cosine * np.sin(north) - sine * np.cos(north) * np.cos(east)
    return np.column_stack([scale * x, scale * y])


def tiles() -> Outlines:
    square = 0.47 * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
    shapes = {
        state: [[square + np.array([column, -row])]]
        for row, line in enumerate(_TILES.strip().splitlines())
        for column, state in enumerate(line.split())
        if state != "."
    }
    return Outlines(shapes, are_tiles=True)


@lru_cache(maxsize=4)
def read_boundaries(text: str) -> Outlines:
    """From GeoJSON in longitude and latitude."""
    try:
        collection = json.loads(text)
        degrees = {str(one["id"]): _rings(one["geometry"]) for one in collection["features"]}
        shapes = {region: _projected(shape, _CENTRE) for region, shape in degrees.items()}
        far = [region for region, shape in shapes.items() if np.hypot(*_middle(shape)) > _REACH]
    except (ValueError, KeyError, TypeError, IndexError) as error:
        raise InputError(f"The store's boundaries are damaged: {error!r}.") from error
    top = _INSET_NORTH
    for region in far:
        longitude, latitude = _middle(degrees[region])
        shape = _projected(degrees[region], (longitude, latitude))
        points = corners(shape)
        shift = np.array([_INSET_WEST - points[:, 0].min(), top - points[:, 1].max()])
        shapes[region] = [[ring + shift for ring in part] for part in shape]
        top -= np.ptp(points[:, 1]) + _INSET_GAP
    return Outlines(shapes, str(collection.get("credit", "")), tuple(far))


def corners(shape: Shape) -> Ring:
    return np.concatenate([part[0] for part in shape])


def _middle(shape: Shape) -> Ring:
    middle: Ring = np.median(corners(shape), axis=0)
    return middle


def _rings(geometry: dict[str, list[list[object]]]) -> Shape:
    coordinates = geometry["coordinates"]
    parts = [coordinates] if str(geometry["type"]) == "Polygon" else coordinates
    return [[np.array(ring, dtype=float)[:, :2] for ring in part] for part in parts]


def _projected(shape: Shape, centre: tuple[float, float]) -> Shape:
    return [[project(ring, centre) for ring in part] for part in shape]
