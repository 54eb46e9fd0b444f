"""The tops of solids that are not level: ceilings under a roof, and gable walls."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.ifc.elements import outlines_of
from compas_offcut.model.values import Point

Facet = list[tuple[float, float, float]]

LEVEL = 5.0  # mm of rise that still count as level
FALL = 0.001  # the slope of a surface that still counts as level
UPRIGHT = 0.05  # the cosine of the steepest ceiling
UNEVEN = 0.02  # of a ceiling that must be off its main level, so that a beam or a door's head does not count


class Surface(NamedTuple):
    """An area in plan, on the plane z = slope_x * x + slope_y * y + level."""

    plan: shapely.Geometry
    slope_x: float
    slope_y: float
    level: float

    def level_at(self, x: Any, y: Any) -> Any:
        """The level of the plane over a point, or over arrays of them."""
        return self.slope_x * x + self.slope_y * y + self.level

    @property
    def lowest(self) -> float:
        """The level of its lowest corner."""
        return float(self.level_at(*shapely.get_coordinates(self.plan).T).min())

    @property
    def highest(self) -> float:
        """The level of its highest corner."""
        return float(self.level_at(*shapely.get_coordinates(self.plan).T).max())

    @property
    def is_level(self) -> bool:
        """Whether it has no slope to speak of."""
        return math.hypot(self.slope_x, self.slope_y) < FALL

    def contour(self, level: float) -> list[shapely.LineString]:
        """The lines along which a sloping surface is at a level."""
        centre = np.array(self.plan.centroid.coords[0])
        uphill = np.array([self.slope_x, self.slope_y])
        point = centre + uphill * (level - self.level_at(*centre)) / (uphill @ uphill)
        reach = np.array([-uphill[1], uphill[0]]) / np.hypot(*uphill) * self.plan.length
        lines = self.plan.buffer(1).intersection(shapely.LineString([point - reach, point + reach]))
        return [line for line in shapely.get_parts(lines) if line.length]


def from_above(body: np.ndarray) -> list[Surface]:
    """The surfaces of a solid that are seen from above."""
    origin = body[0, 0].round()  # survey coordinates would use up the digits
    found = []
    covered = shapely.Polygon()
    for (slope_x, slope_y, level), triangles in _planes(body - origin):
        plan = shapely.union_all(shapely.polygons(triangles[..., :2]), grid_size=0.001)
        seen = plan.difference(covered).buffer(-0.1, join_style="mitre").buffer(0.1, join_style="mitre")
        covered = covered.union(plan)
        if not seen.is_empty:
            level += origin[2] - slope_x * origin[0] - slope_y * origin[1]
            found.append(Surface(shapely.transform(seen, lambda points: points + origin[:2]), slope_x, slope_y, level))
    return found


def from_below(body: np.ndarray) -> list[Surface]:
    """The surfaces of a solid that are seen from below."""
    return [Surface(top.plan, -top.slope_x, -top.slope_y, -top.level) for top in from_above(body * (1, 1, -1))]


def ceiling(body: np.ndarray) -> list[Facet]:
    """The flat facets of the top of a solid. None are given for a top that is level."""
    if len(np.unique(body[..., 2].round())) <= 2 and _is_prism(body):
        return []
    tops = from_above(body)
    levels = [top for top in tops if top.is_level]
    main = max((sum(b.plan.area for b in levels if abs(a.lowest - b.lowest) < LEVEL) for a in levels), default=0.0)
    return facets(tops) if main < (1 - UNEVEN) * sum(top.plan.area for top in tops) else []


def facets(surfaces: list[Surface]) -> list[Facet]:
    """Surfaces as polygons in space, with no holes."""
    found = []
    for surface in surfaces:
        for piece in _without_holes(surface.plan):
            for outline, *_ in outlines_of(piece):
                found.append([(x, y, round(float(surface.level_at(x, y)), 3) + 0.0) for x, y in outline])
    return found


def within(ceiling: list[Facet], area: shapely.Geometry) -> list[Facet]:
    """The part of a ceiling that is over an area."""
    surfaces = []
    for facet in map(np.array, ceiling):
        centre = facet.mean(axis=0)
        slope_x, slope_y = np.linalg.lstsq((facet - centre)[:, :2], (facet - centre)[:, 2], rcond=None)[0]
        level = centre[2] - slope_x * centre[0] - slope_y * centre[1]
        surfaces.append(Surface(shapely.Polygon(facet[:, :2]).buffer(0).intersection(area), slope_x, slope_y, level))
    return facets(surfaces)


def _is_prism(body: np.ndarray) -> bool:
    normals = np.cross(body[:, 1] - body[:, 0], body[:, 2] - body[:, 0])
    level = np.ptp(body[..., 2], axis=1) < LEVEL
    upright = np.abs(normals[:, 2]) <= UPRIGHT * np.linalg.norm(normals, axis=1)
    return bool((level | upright).all())


def _planes(body: np.ndarray) -> list[tuple[list[float], np.ndarray]]:
    """The triangles that are not upright, by plane and from the highest down. A plane is z = a x + b y + c."""
    normals = np.cross(body[:, 1] - body[:, 0], body[:, 2] - body[:, 0])
    lying = np.abs(normals[:, 2]) > np.maximum(UPRIGHT * np.linalg.norm(normals, axis=1), 1.0)
    order = np.argsort(-np.abs(normals[lying, 2]))  # large triangles give the truest planes
    left, normals = body[lying][order], normals[lying][order]
    found = []
    while len(left):
        slopes = -normals[0, :2] / normals[0, 2]
        level = left[0, 0, 2] - left[0, 0, :2] @ slopes
        within = np.abs(left[..., :2] @ slopes + level - left[..., 2]).max(axis=1) < 1
        found.append(([*slopes.tolist(), float(level)], left[within]))
        left, normals = left[~within], normals[~within]
    return sorted(found, key=lambda plane: -plane[1][..., 2].mean())


def _without_holes(area: shapely.Geometry) -> list[shapely.Polygon]:
    """An area cut into polygons that have no holes."""
    found = []
    waiting = list(shapely.get_parts(area))
    while waiting:
        polygon = waiting.pop()
        if polygon.geom_type != "Polygon" or polygon.area < 100:
            continue
        if not polygon.interiors:
            found.append(polygon)
            continue
        west, south, east, north = polygon.bounds
        cut = polygon.interiors[0].envelope.centroid.x
        for half in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
            waiting.extend(shapely.get_parts(polygon.intersection(half)))
    return found


def top_along(body: np.ndarray, start: Point, end: Point) -> list[Point]:
    """The top of a solid over a line, as pairs of a distance along the line and a level. Empty if it misses."""
    length = float(np.hypot(end[0] - start[0], end[1] - start[1]))
    along = np.subtract(end, start) / length
    plan = body[..., :2] - start
    cuts = section(np.stack([plan @ along, body[..., 2], plan @ (-along[1], along[0])], axis=-1))
    cuts = cuts[np.ptp(cuts[..., 0], axis=1) > 0.5]
    if not len(cuts):
        return []
    low, high = cuts[..., 0].min(axis=1), cuts[..., 0].max(axis=1)
    slopes = (cuts[:, 1, 1] - cuts[:, 0, 1]) / (cuts[:, 1, 0] - cuts[:, 0, 0])
    stations = np.unique(np.clip(cuts[..., 0], 0, length).round(1))
    profile = []
    for here, there in zip(stations, stations[1:]):
        middle = (here + there) / 2
        over = np.flatnonzero((low <= middle) & (middle <= high))
        if len(over) and there - here > 1:
            highest = over[np.argmax(cuts[over, 0, 1] + slopes[over] * (middle - cuts[over, 0, 0]))]
            profile += [(s, cuts[highest, 0, 1] + slopes[highest] * (s - cuts[highest, 0, 0])) for s in (here, there)]
    if not profile:
        return []
    line = shapely.LineString([(0, profile[0][1]), *profile, (length, profile[-1][1])])
    return [(s, z) for s, z in shapely.get_coordinates(line.simplify(1, preserve_topology=False)).round(3).tolist()]


def section(triangles: np.ndarray) -> np.ndarray:
    """Where triangles cross the plane on which their third coordinate is 0, as segments of shape (n, 2, 2)."""
    following = np.roll(triangles, -1, axis=1)
    crossing = (triangles[..., 2] > 0) != (following[..., 2] > 0)
    start, end = triangles[crossing], following[crossing]
    share = start[:, 2:] / (start[:, 2:] - end[:, 2:])
    return (start + share * (end - start))[:, :2].reshape(-1, 2, 2)
