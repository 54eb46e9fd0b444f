"""The rooms, walls and openings of a floor as shapes on the paper."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from markupsafe import Markup
from shapely import Polygon

from compas_offcut.model import FaceFit, Floor
from compas_offcut.model.uses import PROTECTED
from compas_offcut.model.values import Point
from compas_offcut.model.walls import KINDS, ROLES
from compas_offcut.plan.completing import complete
from compas_offcut.reports.changes import opening_label
from compas_offcut.reports.frame import Frame
from compas_offcut.reports.markup import figure, join, tag
from compas_offcut.reports.wall_shapes import WallShapes

REACH = 700.0  # mm; how far from an opening its wall is looked for
THINNEST = 30.0  # mm; half the width drawn for an opening or a moved wall between rooms that touch


def along(point: Sequence[float], direction: Sequence[float], distance: float) -> Point:
    """The point at a distance in a direction."""
    return point[0] + direction[0] * distance, point[1] + direction[1] * distance


def middle(start: Sequence[float], end: Sequence[float]) -> Point:
    """The point half way."""
    return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2


def axes(start: Sequence[float], end: Sequence[float]) -> tuple[Point, Point]:
    """Unit vectors along a line and square to it."""
    length = math.dist(start, end)
    x, y = ((end[0] - start[0]) / length, (end[1] - start[1]) / length) if length else (1.0, 0.0)
    return (x, y), (-y, x)


def _crossings(edges: np.ndarray, point: Point, direction: Sequence[float]) -> np.ndarray:
    """Where a line through the point crosses edges of shape (n, 2, 2), as rising distances from the point."""
    x, y = direction
    ahead, aside = ((edges - point) @ axis for axis in ((x, y), (-y, x)))
    crossed = (aside[:, 0] > 0) != (aside[:, 1] > 0)
    (a, b), (u, v) = ahead[crossed].T, aside[crossed].T
    return np.sort(a + (b - a) * u / (u - v))


def _edges(shape: Any) -> np.ndarray:
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]


def areas(shape: Any) -> Any:
    """The parts of any shape that have an area."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and not part.is_empty])


class Side(NamedTuple):
    """A counted face on the paper."""

    fit: FaceFit
    start: Point
    end: Point
    inward: Point


class PlanShapes:
    """One floor on the paper.

    Attributes
    ----------
    rooms
        A valid shape for each room, empty where the outline has no area.
    walls
        The poché: the area that the solid walls fill.
    protected
        For each room, whether its use keeps its walls in place by default.
    wall_shapes
        The walls by role.
    openings
        For each opening, its kind and its corners through the wall: two on one face, then two on the other.
    """

    def __init__(self, floor: Floor, frame: Frame) -> None:
        self.floor, self.frame = floor, frame
        self.rings = [[[frame(point) for point in ring] for ring in room.rings] for room in floor.rooms]
        self.rooms = [areas(shapely.make_valid(Polygon(outline, holes))) for outline, *holes in self.rings]
        completed = complete(floor)
        self.protected = [room.use in PROTECTED for room in completed.rooms]
        self.wall_shapes = WallShapes(completed, frame, shapely.union_all(self.rooms))
        self.walls = areas(
            shapely.union_all([its for role, its in self.wall_shapes.bodies.items() if role != "glazed"])
        )
        self._room_edges, self._wall_edges = list(map(_edges, self.rooms)), _edges(self.walls)
        self.openings = [(item.kind, self.through(frame(item.start), frame(item.end))) for item in floor.openings]

    def side(self, face: FaceFit) -> Side:
        """A face, with the direction into its room."""
        start, end = self.frame(face.start), self.frame(face.end)
        _, (x, y) = axes(start, end)
        probe = along(middle(start, end), (x, y), 3 * self.frame.scale)
        return Side(face, start, end, (x, y) if shapely.contains_xy(self.rooms[face.room], *probe) else (-x, -y))

    def clearance(self, room: int, point: Point, direction: Sequence[float]) -> float:
        """How far it is from a point in a room to the next face in a direction."""
        found = _crossings(self._room_edges[room], point, direction)
        return float(min(found[found > 1e-6], default=1e-6))

    def through(self, start: Point, end: Point) -> list[Point]:
        """The corners of the stretch of wall that a line lies in."""
        _, across = axes(start, end)
        reach, least = REACH * self.frame.scale, THINNEST * self.frame.scale
        samples = (middle(start, middle(start, end)), middle(start, end), middle(middle(start, end), end))
        crossings = [_crossings(self._wall_edges, point, across).tolist() for point in samples]
        found = [span for its in crossings for span in zip(its[::2], its[1::2])]
        spans = [span for span in found if max(span[0], -span[1]) < reach / 2 and max(-span[0], span[1]) < 0.99 * reach]
        low, high = min(spans, key=lambda span: (max(span[0], -span[1], 0), span[1] - span[0]), default=(-least, least))
        return [
            along(start, across, low),
            along(end, across, low),
            along(end, across, high),
            along(start, across, high),
        ]

    def outline(self, shape: Any) -> str:
        """SVG path data for the areas of a shape."""
        rings = shapely.get_rings(shapely.get_parts(areas(shape)))
        return self.frame.path((ring.coords[:-1] for ring in rings), closed=True)

    def draw_rooms(self, protected: bool = False, others: str = "") -> Markup:
        """The rooms, each with its name and area as a tooltip. The `protected` may stand out from the `others`."""
        drawn = []
        for room, rings, stays in zip(self.floor.rooms, self.rings, self.protected):
            title = tag("title", "", f"{room.name}, {figure(room.area / 1e6, 2)} m²")
            kind = "protected" if protected and stays else others
            drawn.append(tag("path", f"room {kind}".strip(), title, d=self.frame.path(rings, closed=True)))
        return join(drawn)

    def draw_walls(self) -> Markup:
        """The poché, the walls between rooms that touch, and the boundaries that are glazed or open."""
        lines = [line for role, its in self.wall_shapes.lines.items() if role in ROLES for line in its]
        layers = {"edges": self._edges_path(), "walls": self.outline(self.walls), "thin": self.frame.path(lines)}
        return join(tag("path", kind, d=data) for kind, data in layers.items() if data) + self.draw_by_role(KINDS)

    def draw_roles(self) -> Markup:
        """What is built, with each role in its own colour."""
        return tag("path", "edges", d=self._edges_path()) + self.draw_by_role((*reversed(ROLES), "glazed"))

    def _edges_path(self) -> str:
        return self.frame.path((ring for rings in self.rings for ring in rings), closed=True)

    def draw_by_role(self, roles: Sequence[str]) -> Markup:
        """The walls of some roles or kinds, the last on top."""
        bodies, lines = self.wall_shapes.bodies, self.wall_shapes.lines
        filled = [tag("path", f"role {role}", d=self.outline(bodies[role])) for role in roles if role in bodies]
        thin = [tag("path", f"role-line {role}", d=self.frame.path(lines[role])) for role in roles if role in lines]
        return join([*filled, *thin])

    def draw_openings(self) -> Markup:
        """A door is a gap with a threshold line, since a plan does not say how it swings. A window has its glass."""
        windows = [corners for kind, corners in self.openings if "window" in kind.lower()]
        doors = [corners for kind, corners in self.openings if "window" not in kind.lower()]
        glass, sills = ([(middle(a, d), middle(b, c)) for a, b, c, d in kind] for kind in (windows, doors))
        path = self.frame.path
        layers = {
            "door": path(doors, closed=True),
            "threshold": path(sills),
            "window": path(windows, closed=True) + path(glass),
        }
        return join(tag("path", kind, d=data) for kind, data in layers.items() if data)

    def draw_opening_names(self) -> Markup:
        """Unseen shapes whose tooltips name the openings as the reasons and the warnings do."""
        return join(
            tag(
                "path",
                "tip",
                tag("title", "", opening_label(self.floor.openings[place], place)),
                d=self.frame.path([corners], True),
            )
            for place, (_, corners) in enumerate(self.openings)
        )
