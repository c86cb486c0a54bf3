"""How far regions and member states are from each other."""

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from capri_dist.catalog.arrays import Array
from capri_dist.data.schema import BaseYear
from capri_dist.errors import InputError

_EARTH_RADIUS = 6371.0  # km


def state_centres() -> dict[str, tuple[float, float]]:
    lines = Path(__file__).with_name("state_centres.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["state"]: (float(row["longitude"]), float(row["latitude"])) for row in rows}


def centre_of(shapes: Iterable[dict[str, Any]]) -> tuple[float, float]:
    """The centroid of GeoJSON shapes, in degrees, by the shoelace formula on their outer rings."""
    areas, moments = 0.0, np.zeros(2)
    for shape in shapes:
        is_one = shape["type"] == "Polygon"
        for outer, *_ in [shape["coordinates"]] if is_one else shape["coordinates"]:
            here, then = np.array(outer[:-1]), np.array(outer[1:])
            cross = here[:, 0] * then[:, 1] - then[:, 0] * here[:, 1]
            cross *= np.sign(cross.sum())
            areas += cross.sum()
            moments += ((here + then) * cross[:, None]).sum(axis=0) / 3
    return float(moments[0] / areas), float(moments[1] / areas)


def distances(base: BaseYear, places: Sequence[str]) -> Array:
    """In km between centres, in a straight line: that keeps any correlation by it valid."""
    centres = state_centres()
    for feature in json.loads(base.boundaries)["features"] if base.boundaries else ():
        if feature["id"] not in centres:
            centres[feature["id"]] = centre_of([feature["geometry"]])
    if unknown := [place for place in places if place not in centres]:
        raise InputError(
            f"{base.name} has no boundary for {unknown[0]}, so its distances are unknown. Draw "
            "per state, or give one correlation of 0 to 1."
        )
    east, north = np.radians([centres[place] for place in places]).T
    points = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return np.asarray(_EARTH_RADIUS * np.linalg.norm(points[:, :, None] - points[:, None], axis=0))
