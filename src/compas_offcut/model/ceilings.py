"""Sloping ceilings, as flat facets. Their planes run on past their edges, so a wall that moves needs no new facets."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from compas_offcut.errors import InputError
from compas_offcut.model import values
from compas_offcut.model.fields import listed
from compas_offcut.model.values import Point

Facet = list[tuple[float, float, float]]

_SAME = 0.01  # mm
_FURTHEST_EDGE = 1100.0  # a wall may have moved this far from the facets that were drawn over it


class Plane(NamedTuple):
    """A height at a point in plan, and how fast it rises from there."""

    x: float
    y: float
    height: float
    rise_x: float
    rise_y: float

    def at(self, point: Sequence[float]) -> float:
        """The height over a point. A slope ends at the floor."""
        return max(self.height + self.rise_x * (point[0] - self.x) + self.rise_y * (point[1] - self.y), 0.0)


def facets(ceiling: Any, what: str) -> list[Facet]:
    """Checked facets. Upright ones, such as the cheeks of a dormer, cover nothing in plan and are left out."""
    found = []
    for facet in listed(ceiling, what):
        try:
            points = [(x, y, z) for x, y, z in facet]
        except (TypeError, ValueError):
            points = []
        if len(points) < 3:
            raise InputError(f"{what} has the facet {facet!r:.60}. Give three or more points as [x, y, height].")
        heights = [values.number(z, f"A height in {what[0].lower()}{what[1:]}", -1, 1e6) for _, _, z in points]
        found.append([(x, y, z) for (x, y), z in zip(values.points(points, what), heights)])
    return [facet for facet in found if abs(_normal(facet)[2]) > 1]


def _normal(facet: Facet) -> tuple[float, float, float]:
    """Newell's normal, whose length is twice the area."""
    x0, y0, z0 = facet[0]
    local = [(x - x0, y - y0, z - z0) for x, y, z in facet]
    edges = list(zip(local, local[1:]))
    return (
        sum(a[1] * b[2] - a[2] * b[1] for a, b in edges),
        sum(a[2] * b[0] - a[0] * b[2] for a, b in edges),
        sum(a[0] * b[1] - a[1] * b[0] for a, b in edges),
    )


def plane_of(facet: Facet) -> Plane:
    """The plane that fits a facet."""
    east, north, up = _normal(facet)
    x, y, height = (sum(column) / len(facet) for column in zip(*facet))
    return Plane(x=x, y=y, height=height, rise_x=-east / up, rise_y=-north / up)


def _edges(facet: Facet) -> Iterator[tuple[Point, Point]]:
    ring = [(x, y) for x, y, _ in facet]
    return zip(ring, [*ring[1:], ring[0]])


def _from_line(point: Point, start: Point, end: Point) -> float:
    dx, dy, px, py = end[0] - start[0], end[1] - start[1], point[0] - start[0], point[1] - start[1]
    share = min(max((px * dx + py * dy) / max(dx * dx + dy * dy, 1e-18), 0.0), 1.0)
    return math.hypot(px - share * dx, py - share * dy)


def _from_facet(point: Point, facet: Facet) -> float:
    x, y = point
    crossed = [(a, b) for a, b in _edges(facet) if (a[1] > y) != (b[1] > y)]
    inside = sum(x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]) for a, b in crossed) % 2
    return 0.0 if inside else min(_from_line(point, a, b) for a, b in _edges(facet))


def plane_over(ceiling: Sequence[Facet], point: Point) -> Plane:
    """The plane of the facet over a point, or else of the nearest."""
    return plane_of(min(ceiling, key=lambda facet: _from_facet(point, facet)))


def height_at(ceiling: Sequence[Facet], point: Point) -> float:
    """The height of a ceiling over a point."""
    return plane_over(ceiling, point).at(point)


def profile(ceiling: Sequence[Facet], start: Point, end: Point) -> list[Point]:
    """The ceiling over a line, as pairs of a distance from `start` and the height there. A step is two pairs."""
    length = math.dist(start, end)
    if length < _SAME:
        return [(0.0, height_at(ceiling, start)), (length, height_at(ceiling, start))]
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length

    def point(distance: float) -> Point:
        return start[0] + dx * distance, start[1] + dy * distance

    def local(corner: Point) -> Point:
        x, y = corner[0] - start[0], corner[1] - start[1]
        return x * dx + y * dy, y * dx - x * dy

    cuts = set()
    for facet in ceiling:
        for (run, aside), (other_run, other_aside) in (map(local, edge) for edge in _edges(facet)):
            near = aside * other_aside <= 0 or min(abs(aside), abs(other_aside)) <= _FURTHEST_EDGE
            if near and abs(aside - other_aside) > _SAME:
                cuts.add(round(run + (other_run - run) * aside / (aside - other_aside), 2))
    stops = [0.0, *sorted(cut for cut in cuts if 1 < cut < length - 1), length]
    found = []
    for low, high in zip(stops, stops[1:]):
        plane = plane_over(ceiling, point((low + high) / 2))
        found += [(low, plane.at(point(low))), (high, plane.at(point(high)))]
    return simplified(found)


def simplified(line: Sequence[Point]) -> list[Point]:
    """A profile without the points that change nothing."""
    kept = [line[0]]
    for point, ahead in zip(line[1:], line[2:]):
        if _from_line(point, kept[-1], ahead) > 10 * _SAME:
            kept.append(point)
    return [*kept, line[-1]]
