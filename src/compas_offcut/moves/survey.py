"""All that is known of a floor's walls before any limit is chosen. The last few floors are remembered."""

from __future__ import annotations

from typing import NamedTuple

from compas_offcut.memory import Memory
from compas_offcut.model import Floor
from compas_offcut.moves.openings import Jambs
from compas_offcut.moves.wall_lines import WallLines
from compas_offcut.plan.faces import Faces, floor_points, opening_lines


class Survey(NamedTuple):
    """A floor's faces, walls and openings. Floors with the same `key` are drawn exactly alike."""

    faces: Faces
    walls: WallLines
    jambs: Jambs
    key: tuple[object, ...]


_surveys: Memory[Survey] = Memory(8)


def survey(floor: Floor, move_outer: bool = False) -> Survey:
    """Find the walls, or recall them when only a slider has changed."""
    key = (
        floor_points(floor).tobytes(),
        opening_lines(floor).tobytes(),
        tuple((room.closed, *map(len, room.rings)) for room in floor.rooms),
        tuple(opening.kind for opening in floor.openings),
        move_outer,
    )
    found = _surveys.get(key)
    if found is None:
        faces = Faces(floor)
        walls = WallLines(floor, faces, move_outer)
        found = _surveys.put(key, Survey(faces, walls, Jambs(floor, walls), key))
    return found
