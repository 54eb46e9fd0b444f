"""All that is known of a floor's walls before any limit is chosen. The last few floors are remembered."""

from __future__ import annotations

from typing import NamedTuple

from compas_offcut.memory import Memory
from compas_offcut.model import Floor
from compas_offcut.moves.openings import Jambs
from compas_offcut.moves.wall_lines import WallLines
from compas_offcut.plan.built import built
from compas_offcut.plan.faces import Faces


class Survey(NamedTuple):
    """A floor's faces, walls and openings. Floors with the same `key` are drawn exactly alike."""

    faces: Faces
    walls: WallLines
    jambs: Jambs
    key: tuple[object, ...]


_surveys: Memory[Survey] = Memory(8)


def survey(floor: Floor, move_outer: bool = False) -> Survey:
    """Find the walls, or recall them when only a slider has changed."""
    completed = built(floor)
    key = (completed.key, tuple(room.closed for room in floor.rooms), move_outer)
    found = _surveys.get(key)
    if found is None:
        walls = WallLines(floor, completed, move_outer)
        found = _surveys.put(key, Survey(completed.faces, walls, Jambs(floor, walls), key))
    return found
