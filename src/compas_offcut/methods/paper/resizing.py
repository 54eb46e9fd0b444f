"""Apply the shifts of the rectangles' faces to a floor."""

from __future__ import annotations

import numpy as np

from compas_offcut.methods.paper.extraction import BAND, Layout
from compas_offcut.model import Floor
from compas_offcut.moves.survey import survey
from compas_offcut.plan.faces import floor_points
from compas_offcut.plan.following import with_walls_moved


def resized_floor(layout: Layout, shifts: np.ndarray) -> tuple[Floor, list[int]]:
    """The floor with each rectangle resized and the openings carried along, and the openings that a wall runs into."""
    floor, rooms = layout.floor, list(layout.floor.rooms)
    for place, box, shift in zip(layout.nodes, layout.boxes, shifts.reshape(-1, 4)):
        if shift.any():
            ring, plan = rooms[place].polygon, layout.frame.to_plan(rooms[place].polygon)
            steps = np.stack([_steps(plan[:, axis], box[axis::2], shift[axis::2]) for axis in (0, 1)], axis=1)
            points = np.where(steps.any(axis=1, keepdims=True), (ring + steps @ layout.frame.axes).round(6), ring)
            rooms[place] = rooms[place].with_rings([[(x, y) for x, y in points.tolist()]])
    moved = floor.with_plan(rooms, floor.openings)
    if not shifts.any():
        return moved, []

    found = survey(floor)
    travel, blocked = found.jambs.carried(found.walls, found.faces.shifts(floor_points(moved)))
    openings = [opening.moved(*move) for opening, move in zip(floor.openings, travel.tolist())]
    return with_walls_moved(floor, floor.with_plan(rooms, openings)), blocked.nonzero()[0].tolist()


def _steps(places: np.ndarray, ends: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """How far points move along one axis. Those at an end go with it, and those between stay unless it comes near."""
    low, high = ends[0] + BAND, ends[1] - BAND
    clear = low + 2 * abs(shifts[0]), high - 2 * abs(shifts[1])
    if clear[0] >= clear[1]:
        return np.interp(places, [low, high], shifts)
    return np.interp(places, [low, *clear, high], [shifts[0], 0.0, 0.0, shifts[1]])
