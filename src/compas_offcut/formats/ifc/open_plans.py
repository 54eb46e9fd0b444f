"""Part the open plan that walls enclose into rooms, where the model shows that one ends and another starts."""

from __future__ import annotations

import numpy as np
import shapely

from compas_offcut.formats.ifc.centre_lines import PARALLEL, Run
from compas_offcut.formats.ifc.slabs import Slabs
from compas_offcut.formats.ifc.uses import TAKEN_UP

SMALLEST = 2e6  # mm2 of a room that is parted from another
NARROWEST = 700.0  # mm
LARGE_WELL = (0.25, 25e6)  # a share of the room, or mm2; a smaller well is counted with its room
SLIVER = 60.0  # mm; a finish may stop this far short of a wall


def parted(
    room: shapely.Polygon, level: float, runs: list[Run], slabs: Slabs, stairs: list[shapely.Geometry]
) -> list[shapely.Polygon]:
    """A room, parted in line with walls that stop, at large wells in its floor and at changes of floor finish.

    A well that one of the `stairs` stands in belongs to its stair hall.
    """
    rooms = [room]
    for line in _past_free_ends(room, runs):
        rooms = [part for one in rooms for part in _cut(one, line)]
    floors = slabs.floors_in(room, level)
    for well in shapely.get_parts(room.difference(shapely.union_all([floor.plan for floor in floors] or [room]))):
        is_large = well.area >= min(LARGE_WELL[0] * room.area, LARGE_WELL[1])
        if is_large and sum(well.intersection(stair).area for stair in stairs) < TAKEN_UP * well.area:
            rooms = _split(rooms, well)
    for finish in sorted((floor.plan for floor in floors if floor.is_finish), key=lambda plan: plan.area):
        rooms = _split(rooms, finish)
    return rooms


def _is_room(area: shapely.Geometry) -> bool:
    return area.area >= SMALLEST and not area.buffer(-NARROWEST / 2).is_empty


def _split(rooms: list[shapely.Polygon], area: shapely.Geometry) -> list[shapely.Polygon]:
    """The rooms, each parted along the edge of an area if that leaves nothing but rooms."""
    found = []
    for room in rooms:
        outside = room.difference(area).buffer(-SLIVER, join_style="mitre").buffer(SLIVER, join_style="mitre")
        others = [part for part in shapely.get_parts(outside.intersection(room)) if _is_room(part)]
        inside = room.difference(shapely.union_all(others)) if others else room
        within = [part for part in shapely.get_parts(inside) if part.area > SLIVER**2]
        found += [*within, *others] if others and within and all(map(_is_room, within)) else [room]
    return found


def _cut(room: shapely.Polygon, line: shapely.LineString) -> list[shapely.Polygon]:
    parts = list(shapely.get_parts(room.difference(line.buffer(0.01, cap_style="flat"))))
    parts = [part for part in parts if part.area > SLIVER**2]
    return parts if len(parts) == 2 and all(map(_is_room, parts)) else [room]


def _past_free_ends(room: shapely.Polygon, runs: list[Run]) -> list[shapely.LineString]:
    """Lines along the face of a wall that stops in the room, up to a wall that carries on in line with it.

    The gap must be shorter than the two walls, or they are only piers.
    """
    lines = []
    for run in runs:
        for tip, tail in ((run.start, run.end), (run.end, run.start)):
            along = np.subtract(tip, tail) / run.length
            across = np.array([-along[1], along[0]])
            beside = [tip - along * SLIVER + across * side * (run.thickness / 2 + SLIVER) for side in (1, -1)]
            if not room.contains(shapely.MultiPoint([tip + along * SLIVER, *beside])):
                continue
            ahead = [(gap, other) for other in runs if (gap := _gap_to(other, tip, along, run.thickness)) > SLIVER]
            gap, other = min(ahead, key=lambda found: found[0], default=(0.0, run))
            if 0 < gap <= run.length + other.length:
                up = _upwards(across)
                faces = (run.thickness / 2, np.subtract(other.start, tip) @ up + other.thickness / 2)
                face = tip + up * (min(faces) - 0.02)
                lines.append(shapely.LineString([face - along, face + along * (gap + 1)]))
    return lines


def _upwards(direction: np.ndarray) -> np.ndarray:
    """A direction or its opposite, so that the ends on both sides of a gap choose the same face."""
    return direction if direction @ (0.618, 1.0) > 0 else -direction


def _gap_to(other: Run, tip: tuple[float, float], along: np.ndarray, thickness: float) -> float:
    """How far ahead of a wall's tip another starts in line with it; 0 if it does not."""
    ends = np.subtract([other.start, other.end], tip)
    distances, aside = ends @ along, ends @ (-along[1], along[0])
    is_parallel = np.ptp(distances) >= PARALLEL * other.length
    is_in_line = np.abs(aside).max() <= max(other.thickness, thickness) / 2
    return float(distances.min()) if is_parallel and is_in_line else 0.0
