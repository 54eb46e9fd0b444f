"""Where on each moved wall its arrow goes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.model import Move
from compas_offcut.model.values import Point
from compas_offcut.reports.plan_shapes import PlanShapes, along, axes

SHARES = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88])  # of a wall's length: the places tried, best first
REACH, APART = 700.0, 1700.0  # mm that an arrow covers beside its wall, and that it would like from other marks


class Arrow(NamedTuple):
    """A moved wall on the paper, with the place and the direction of its arrow."""

    move: Move
    start: Point
    end: Point
    spot: Point
    heading: Point


def arrows_of(moves: Sequence[Move], shapes: PlanShapes, names: Sequence[Point]) -> list[Arrow]:
    """Arrows clear of openings, of the walls that join theirs, of the `names` of rooms and of one another."""
    frame = shapes.frame
    openings = shapely.union_all([shapely.MultiPoint(corners).convex_hull for _, corners in shapes.openings])
    shapely.prepare([openings, shapes.walls])
    taken, arrows = np.array(names).reshape(-1, 2), {}
    for move in sorted(moves, key=lambda move: math.dist(move.start, move.end)):  # short walls have the least choice
        start, end = (frame(along(point, move.vector, 1)) for point in (move.start, move.end))
        heading, _ = axes(frame(move.start), start)
        spots, reach = np.outer(1 - SHARES, start) + np.outer(SHARES, end), np.multiply(heading, REACH * frame.scale)
        tips = spots + reach
        near = np.linalg.norm(tips[:, None] - taken, axis=2).min(axis=1, initial=np.inf) / (APART * frame.scale)
        aside = np.array([-reach[1], reach[0]]) / 3
        probes = [spots + reach * way + aside * side for way in (0.7, -0.5) for side in (-1, 0, 1)]
        joined = np.any([shapely.contains_xy(shapes.walls, *probe.T) for probe in probes], axis=0)
        best = np.argmax(np.minimum(near, 1) - 0.5 * joined - 0.3 * shapely.contains_xy(openings, *spots.T))
        taken = np.vstack([taken, spots[best], tips[best]])
        arrows[move.wall] = Arrow(move, start, end, (float(spots[best, 0]), float(spots[best, 1])), heading)
    return [arrows[move.wall] for move in moves]
