"""Apply shifts to a floor."""

from __future__ import annotations

import numpy as np

from compas_offcut.model import Floor
from compas_offcut.moves.survey import Survey
from compas_offcut.plan.faces import EXACT, dot


def moved_points(found: Survey, shifts: np.ndarray) -> np.ndarray:
    """Every point after the walls have shifted. A corner is where the moved lines of its two faces cross."""
    faces, walls = found.faces, found.walls
    corners = (walls.corner_vectors * walls.face_shifts(shifts)[walls.corner_faces][:, :, None]).sum(axis=1)
    if len(faces) == len(faces.points):
        return faces.points + corners
    # Points between two corners keep their share of the way, so they stay in line and in order.
    face = faces.first.searchsorted(np.arange(len(faces.points)), side="right") - 1
    early = (face < 0) | (faces.ring[face] != faces.point_ring)
    face[early] = faces.before[face[early] + 1]
    run = dot(faces.points - faces.start[face], faces.along[face])
    share = (run / np.maximum(faces.length[face], EXACT / 2)).clip(0, 1)[:, None]
    return faces.points + corners[face] + (corners[faces.after[face]] - corners[face]) * share


def moved_floor(floor: Floor, found: Survey, shifts: np.ndarray) -> Floor:
    """A new floor whose walls have shifted, each along its normal, with their openings."""
    faces = found.faces
    points = moved_points(found, shifts)
    points = np.where(points == faces.points, points, points.round(6))  # short to store; what stays is untouched
    flat = list(zip(points[:, 0].tolist(), points[:, 1].tolist()))
    starts = faces.ring_start.tolist()
    rings = (flat[low:high] for low, high in zip(starts, starts[1:]))
    rooms = [room.with_rings([next(rings) for _ in room.rings]) for room in floor.rooms]
    moves = found.jambs.moves(found.walls, found.walls.face_shifts(shifts)).round(6).tolist()
    return floor.with_plan(rooms, [opening.moved(*move) for opening, move in zip(floor.openings, moves)])
