"""Pick walls by a point, a curve or a thickness."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_offcut.model import WallRule
from compas_offcut.model.values import Point
from compas_offcut.moves.wall_lines import WallLines
from compas_offcut.plan.faces import LEAST_OVERLAP, OPPOSITE, THICKEST_WALL, dot

FURTHEST_PICK = 600.0  # a point further than this from every face picks nothing
_ALONGSIDE = 400.0  # a curve that follows a face for less only meets it, as the end of another wall does


def picked(walls: WallLines, rule: WallRule) -> list[int]:
    """The walls that a rule picks."""
    if not rule.points:
        chosen = list(range(walls.count))
    elif len(set(rule.points)) == 1:
        chosen = wall_at(walls, rule.points[0])
    else:
        chosen = _walls_along(walls, rule.points)
    if rule.min_thickness is None:
        return chosen
    return [wall for wall in chosen if walls.thickness[wall] >= rule.min_thickness - 0.5]


def wall_at(walls: WallLines, point: Point) -> list[int]:
    """The wall nearest to a point, or none. At a corner the longer face wins."""
    faces = walls.faces
    offset = np.array(point) - faces.start
    run = dot(offset, faces.along)
    distance = np.hypot(dot(offset, faces.outward), run - run.clip(0, faces.length))
    nearest = np.lexsort((-faces.length, distance.round(3)))[0]
    return [int(walls.wall[nearest])] if distance[nearest] <= FURTHEST_PICK else []


def _walls_along(walls: WallLines, points: Sequence[Point]) -> list[int]:
    faces, line = walls.faces, np.array(points)
    part, face = faces.near(line[:-1], line[1:], THICKEST_WALL + LEAST_OVERLAP)
    sizes = np.hypot(*(line[1:] - line[:-1]).T)
    ends = np.stack([line[part], line[part + 1]], axis=1) - faces.start[face, None]
    run = np.sort(dot(ends, faces.along[face, None]), axis=1)
    depth = dot(ends, faces.outward[face, None]).mean(axis=1)
    within = np.nan_to_num(walls.face_thickness[face], nan=THICKEST_WALL) + LEAST_OVERLAP
    follows = (run[:, 1] - run[:, 0] > OPPOSITE * sizes[part]) & (depth >= -LEAST_OVERLAP) & (depth <= within)
    shared = (np.minimum(run[:, 1], faces.length[face]) - run[:, 0].clip(0)).clip(0) * follows
    enough = np.minimum(faces.length / 2, min(_ALONGSIDE, 0.9 * sizes.max()))
    return sorted(set(walls.wall[np.bincount(face, shared, len(faces)) > enough].tolist()))
