"""Make changes to a floor."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from compas_offcut.model import Floor, Opening
from compas_offcut.moves.freedoms import OPENING_SIZES, Freedoms
from compas_offcut.moves.openings import Play
from compas_offcut.moves.survey import Survey
from compas_offcut.plan.faces import EXACT, dot
from compas_offcut.plan.following import with_walls_moved


class Changed:
    """A floor with a value for each item of its `Freedoms`. The original is not touched."""

    def __init__(self, original: Floor, found: Survey, freedoms: Freedoms, play: Play, values: np.ndarray) -> None:
        self.original, self.values, self.freedoms = original, values, freedoms
        self._found, self._play = found, play

    @cached_property
    def points(self) -> np.ndarray:
        """Every point of every room."""
        faces, points = self._found.faces, moved_points(self._found, self.values)
        return np.where(points == faces.points, points, points.round(6))  # short to store; what stays is untouched

    @cached_property
    def floor(self) -> Floor:
        """The new floor."""
        return with_walls_moved(self.original, self._rooms_and_openings()) if self.values.any() else self.original

    def _rooms_and_openings(self) -> Floor:
        faces, original = self._found.faces, self.original
        flat = list(zip(self.points[:, 0].tolist(), self.points[:, 1].tolist()))
        starts = faces.ring_start.tolist()
        rings = (flat[low:high] for low, high in zip(starts, starts[1:]))
        rooms = [room.with_rings([next(rings) for _ in room.rings]) for room in original.rooms]
        floor = original.with_plan(rooms, self._openings())

        rises = self.freedoms.changes(self.values, "height")
        for place in rises.nonzero()[0].tolist():
            height = round(float(self._found.walls.built.heights[place] + rises[place]), 6)
            if rooms[place].height is None:
                floor.height = height  # every room with no height of its own changes alike
            else:
                rooms[place].height = height
        return floor

    def _openings(self) -> list[Opening]:
        walls = self._found.walls
        slides, widenings, sills, heads = (self.freedoms.changes(self.values, kind) for kind in OPENING_SIZES)
        travel = self._found.jambs.travel(walls, self._play, walls.face_shifts(self.values), slides, widenings)
        changes = np.column_stack([travel.round(6), widenings, sills, heads]).tolist()
        return [_changed(opening, *change) for opening, change in zip(self.original.openings, changes)]


def _changed(opening: Opening, dx: float, dy: float, widening: float, lift: float, rise: float) -> Opening:
    """An opening that has moved, grown about its middle, and had its sill lifted and its head raised."""
    opening = opening.moved(dx, dy)
    if widening:
        (x1, y1), (x2, y2) = opening.start, opening.end
        share = widening / 2 / math.dist(opening.start, opening.end)
        dx, dy = round((x2 - x1) * share, 6), round((y2 - y1) * share, 6)
        opening.start, opening.end = (x1 - dx, y1 - dy), (x2 + dx, y2 + dy)
    if lift or rise:
        sill, head = opening.levels
        opening.sill, opening.height = round(sill + lift, 6), round(head - sill + rise - lift, 6)
    return opening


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
    play = found.jambs.play(still=np.zeros(len(floor.openings), bool))
    return Changed(floor, found, Freedoms(found.walls.count, len(floor.openings), len(floor.rooms)), play, shifts).floor
