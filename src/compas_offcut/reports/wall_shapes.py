"""The walls of a completed floor as shapes on the paper."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
import shapely

from compas_offcut.model import Floor, Wall
from compas_offcut.model.values import Point
from compas_offcut.reports.built_lists import role_of
from compas_offcut.reports.frame import OUTER_WALL, Frame

GLASS = 80.0  # mm; drawn for glazing of unknown thickness
JOINT = 1.0  # mm by which each body is grown, so that no hairline shows between two that meet


class WallShapes:
    """The walls by role.

    Attributes
    ----------
    bodies
        For each role, and for "glazed", the area that its walls fill. Corners and junctions are closed.
    lines
        For each role, and for "open", the lines of those that have no thickness.
    """

    def __init__(self, completed: Floor, frame: Frame, rooms: Any) -> None:
        self.lines: dict[str, list[tuple[Point, Point]]] = defaultdict(list)
        self.bodies: dict[str, Any] = {}
        thick = []
        for wall in completed.walls:
            if _span(wall) == (0.0, 0.0):
                self.lines[role_of(wall)].append((frame(wall.start), frame(wall.end)))
            else:
                thick.append(wall)
        if not thick:
            return
        ends = np.array([(frame(wall.start), frame(wall.end)) for wall in thick])
        spans = (np.array([_span(wall) for wall in thick]) + np.array([-JOINT, JOINT])) * frame.scale
        shapes = _strips(ends, spans, JOINT * frame.scale)
        junctions, owners = _junctions(ends, spans)
        roles = np.array([role_of(wall) for wall in thick])
        free = shapely.box(0, 0, frame.width, frame.height).difference(rooms)
        for role in dict.fromkeys(roles.tolist()):
            parts = np.concatenate([shapes[roles == role], junctions[roles[owners] == role]])
            self.bodies[role] = shapely.union_all(parts).intersection(free)


def _span(wall: Wall) -> tuple[float, float]:
    """How far a wall reaches to the right of its line, as a negative, and to the left."""
    if wall.kind == "open":
        return 0.0, 0.0
    if wall.thickness:
        return -wall.thickness / 2, wall.thickness / 2
    if wall.left and wall.right:  # its rooms touch
        return 0.0, 0.0
    nominal = GLASS if wall.kind == "glazed" else OUTER_WALL  # its line is the one face that is known
    return (-nominal, 0.0) if wall.left else (0.0, nominal)


def _strips(ends: np.ndarray, spans: np.ndarray, overrun: Any) -> np.ndarray:
    """A rectangle for each wall, run on at both ends."""
    start, end = ends[:, 0], ends[:, 1]
    along = (end - start) / np.maximum(np.hypot(*(end - start).T), 1e-12)[:, None]
    left = np.stack([along[:, 1], -along[:, 0]], axis=1)  # y runs down the paper
    reach = along * np.reshape(overrun, (-1, 1))
    low, high = left * spans[:, :1], left * spans[:, 1:]
    corners = [start - reach + low, end + reach + low, end + reach + high, start - reach + high]
    return shapely.polygons(np.stack(corners, axis=1))


def _junctions(ends: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where walls would cross if they ran on a little, and for each such place the thicker wall."""
    thickness = spans[:, 1] - spans[:, 0]
    longest = _strips(ends, spans, 1.5 * thickness.max())
    first, second = shapely.STRtree(longest).query(longest)
    first, second = first[first < second], second[first < second]
    thicker = np.where(thickness[first] >= thickness[second], first, second)
    run_on = [_strips(ends[its], spans[its], 1.5 * thickness[thicker]) for its in (first, second)]
    crossings = shapely.intersection(*run_on)
    solid = shapely.area(crossings) > 0
    return crossings[solid], thicker[solid]
