"""Merging and simplifying polygons whose common borders have the same points."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

Point = tuple[float, float]
# The last point repeats the first. A shell runs anticlockwise and a hole clockwise.
Ring = list[Point]


def area(ring: Ring) -> float:
    """Negative for a hole."""
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise(ring)) / 2


def rings_of(polygon: Sequence[Sequence[Sequence[float]]]) -> list[Ring]:
    """The rings of a GeoJSON polygon, whichever way they ran."""
    rings = [[(point[0], point[1]) for point in ring] for ring in polygon]
    return [ring if (area(ring) > 0) == (i == 0) else ring[::-1] for i, ring in enumerate(rings)]


def merged(rings: Iterable[Ring]) -> list[Ring]:
    """The outline of the union. An inner border is run through both ways, and so drops out."""
    edges = dict.fromkeys(edge for ring in rings for edge in pairwise(ring))
    onward = defaultdict(list)
    for start, end in edges:
        if (end, start) not in edges:
            onward[start].append(end)
    outline = []
    for start in list(onward):
        while onward[start]:
            ring = [start, onward[start].pop()]
            while ring[-1] != start:
                ring.append(onward[ring[-1]].pop())
            outline.append(ring)
    return outline


def needed_points(rings: Sequence[Ring], tolerance: float) -> set[Point]:
    """The points that keep every ring within `tolerance` of its course.

    The set holds for all rings, and has each point where borders meet, so neighbours still fit.
    """
    neighbours = defaultdict(set)
    for ring in rings:
        for start, end in pairwise(ring):
            neighbours[start].add(end)
            neighbours[end].add(start)
    junctions = {point for point, others in neighbours.items() if len(others) > 2}
    needed: set[Point] = set()
    for ring in rings:
        cuts = [i for i, point in enumerate(ring[:-1]) if point in junctions]
        cuts = cuts or [ring.index(min(ring))]
        twice = ring[:-1] + ring
        for first, last in pairwise([*cuts, cuts[0] + len(ring) - 1]):
            needed.update(_simplified(twice[first : last + 1], tolerance))
    return needed


def _simplified(line: list[Point], tolerance: float) -> list[Point]:
    """Douglas and Peucker's method."""
    if len(line) < 3:
        return line
    points = np.array(line, dtype=float).view(complex).ravel()
    offsets, chord = points - points[0], points[-1] - points[0]
    along = np.clip((offsets / chord).real, 0, 1) if chord else 0
    distance = np.abs(offsets - along * chord)
    far = int(distance.argmax())
    if distance[far] <= tolerance:
        return [line[0], line[-1]]
    return _simplified(line[: far + 1], tolerance) + _simplified(line[far:], tolerance)[1:]


def polygons_of(rings: Sequence[Ring]) -> list[list[Ring]]:
    """Each shell, followed by its holes."""
    shells = sorted((ring for ring in rings if area(ring) > 0), key=area, reverse=True)
    holes = [ring for ring in rings if area(ring) < 0]
    return [[shell, *(hole for hole in holes if _lies_in(hole, shell))] for shell in shells]


def _lies_in(hole: Ring, shell: Ring) -> bool:
    x, y = np.mean(hole, axis=0)
    crossings = sum(
        (y0 > y) != (y1 > y) and x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
        for (x0, y0), (x1, y1) in pairwise(shell)
    )
    return bool(crossings % 2) and area(shell) > -area(hole)
