"""The straight runs that make up the plan of a wall or an opening."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.footprints import rounded
from compas_offcut.model.values import Point

THICKEST_ELEMENT = 1500.0  # mm; anything thicker is not one wall or one door
FILLED = 0.85  # of the rectangle round it that a straight wall fills, whatever its joints take
PARALLEL = math.cos(math.radians(2))


class Run(NamedTuple):
    """A centre line, and the thickness about it."""

    start: Point
    end: Point
    thickness: float

    @property
    def length(self) -> float:
        """Along the line."""
        return math.dist(self.start, self.end)

    @property
    def line(self) -> shapely.LineString:
        """The centre line."""
        return shapely.LineString([self.start, self.end])

    def area(self, margin: float = 0.0) -> shapely.Geometry:
        """The rectangle that it covers, with a margin on both sides."""
        return self.line.buffer(self.thickness / 2 + margin, cap_style="flat")


def runs_of(plan: shapely.Geometry, axis: np.ndarray | None = None) -> list[Run]:
    """The runs of a wall. Its own axis gives only the direction, since that often lies along one face."""
    points = shapely.get_coordinates(plan)
    line = shapely.LineString() if axis is None else shapely.line_merge(shapely.multilinestrings(axis[..., :2]))
    corners = shapely.get_coordinates(line.simplify(1)) if line.geom_type == "LineString" else points[:0]
    if len(corners) > 2 and (bent := _along(plan, shapely.LineString(corners))):
        return bent
    whole = spanning(points, corners[1] - corners[0] if len(corners) == 2 else long_way(points))
    convex = plan.area > 0.99 * plan.convex_hull.area
    if convex or (whole.thickness <= THICKEST_ELEMENT and plan.area > FILLED * whole.thickness * whole.length):
        return [whole]
    return _between_faces(plan)


def _along(plan: shapely.Geometry, axis: shapely.LineString) -> list[Run]:
    """The runs of a curved or bent wall, if it follows its axis."""
    thickness = plan.area / axis.length
    for _ in range(2):  # on a curve, the centre line is not as long as the axis
        sides = [axis.offset_curve(share * thickness, join_style="mitre") for share in (0, 0.5, -0.5)]
        centre = max(sides, key=lambda side: side.buffer(thickness / 2).intersection(plan).area)
        if centre.geom_type != "LineString" or not centre.length:
            return []
        thickness = plan.area / centre.length
    if centre.buffer(thickness / 2, join_style="mitre").intersection(plan).area < FILLED * plan.area:
        return []
    points = rounded(centre.coords)
    return [Run(start, end, round(thickness, 3)) for start, end in zip(points, points[1:]) if start != end]


def _between_faces(plan: shapely.Geometry) -> list[Run]:
    """The runs between the parallel faces of any plan, such as all the walls of a storey in one solid.

    The longest come first, and take the corners.
    """
    rings = shapely.get_rings([shapely.geometry.polygon.orient(part) for part in shapely.get_parts(plan)])
    edges = np.concatenate([np.stack([xy[:-1], xy[1:]], axis=1) for xy in map(shapely.get_coordinates, rings)])
    lines = shapely.linestrings(edges)
    units = (edges[:, 1] - edges[:, 0]) / shapely.length(lines)[:, None]
    one, other = shapely.STRtree(lines).query(lines, "dwithin", THICKEST_ELEMENT)
    facing = (one < other) & ((units[one] * units[other]).sum(axis=1) < -PARALLEL)
    cores = [core for a, b in zip(one[facing], other[facing]) if (core := _core(edges[a], edges[b]))]
    runs: list[Run] = []
    left = plan
    for core in sorted(cores, key=lambda core: -core.length):
        if left.intersection(core.area()).area < 0.95 * core.length * core.thickness:
            continue
        run = _extended(core, left)
        if run.length > 0.5 * run.thickness:
            runs.append(run)
            left = left.difference(run.area(0.01))
    return runs


def _core(face: np.ndarray, opposite: np.ndarray) -> Run | None:
    """The run over which a face, with the solid on its left, has another opposite."""
    length = math.dist(*face)
    along = (face[1] - face[0]) / length
    across = np.array([-along[1], along[0]])
    thickness = float(((opposite - face[0]) @ across).mean())
    low, high = np.clip(np.sort((opposite - face[0]) @ along), 0, length)
    if thickness < 1 or high - low < 10:
        return None
    start, end = rounded(face[0] + across * thickness / 2 + np.outer((low, high), along))
    return Run(start, end, round(thickness, 3))


def _extended(core: Run, area: shapely.Geometry) -> Run:
    """A run made as long as the area has its full thickness."""
    along = np.subtract(core.end, core.start) / core.length
    across = np.array([-along[1], along[0]])
    reach = math.dist(area.bounds[:2], area.bounds[2:])
    low, high = -reach, reach
    for side in (-0.45, 0.45):
        middle = core.start + across * side * core.thickness
        inside = area.intersection(shapely.LineString([middle - along * reach, middle + along * reach]))
        spans = [np.sort((shapely.get_coordinates(part) - middle) @ along) for part in shapely.get_parts(inside)]
        held = [span for span in spans if len(span) and span[0] <= core.length / 2 <= span[-1]]
        if not held:
            return core
        low, high = max(low, held[0][0]), min(high, held[0][-1])
    start, end = rounded((core.start + np.outer((low, high), along)).round(1))
    return Run(start, end, core.thickness)


def long_way(points: np.ndarray) -> np.ndarray:
    """The direction of the longer side of the smallest rectangle round the points."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(points - points[0])))
    return max(np.diff(corners, axis=0), key=lambda side: np.hypot(*side), default=np.array([1.0, 0.0]))


def spanning(points: np.ndarray, direction: np.ndarray, on: Point | None = None) -> Run:
    """The run that spans the points in a direction, through their middle or through `on`."""
    along = direction / np.hypot(*direction)
    across = np.array([-along[1], along[0]])
    lengths, widths = (points - points[0]) @ along, (points - points[0]) @ across
    middle = (widths.min() + widths.max()) / 2 if on is None else (on - points[0]) @ across
    start, end = rounded(points[0] + along * length + across * middle for length in (lengths.min(), lengths.max()))
    return Run(start, end, round(float(np.ptp(widths)), 3))
