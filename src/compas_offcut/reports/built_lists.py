"""What a floor is built of, as rows: the use of each room and the role of each wall."""

from __future__ import annotations

from typing import NamedTuple

from compas_offcut.model import Floor, Wall
from compas_offcut.model.uses import PROTECTED, UNFINISHED
from compas_offcut.model.values import Point
from compas_offcut.model.walls import ASSUMABLE


class RoomUse(NamedTuple):
    """One room."""

    room: str
    use: str
    area_m2: float
    height: float | None  # None where the file gives none
    protected: bool  # its walls stay by default
    finished: bool  # it takes boards and tiles

    @property
    def effect(self) -> str:
        """What follows from the use."""
        return ", ".join(["its walls stay"] * self.protected + ["no finishes"] * (not self.finished))


class WallRole(NamedTuple):
    """One wall, or an open or glazed boundary."""

    rooms: list[str]  # on both its sides, with "outside" for a side that has none
    start: Point
    end: Point
    role: str  # or "open" or "glazed"
    load_bearing: bool
    thickness: float | None
    height: float | None
    ids: list[str]
    assumed: list[str]

    @property
    def label(self) -> str:
        """The role, and whether it carries load where the role does not say so."""
        return self.role + ", load-bearing" * (self.load_bearing and self.role != "load-bearing")

    @property
    def worked_out(self) -> str:
        """What was not read."""
        return "all" if set(self.assumed) >= set(ASSUMABLE) else ", ".join(self.assumed)


def room_uses(completed: Floor) -> list[RoomUse]:
    """The rooms of a completed floor."""
    return [
        RoomUse(
            room=room.name,
            use=room.use or "other",
            area_m2=round(room.area / 1e6, 3),
            height=room.height or completed.height,
            protected=room.use in PROTECTED,
            finished=room.use not in UNFINISHED,
        )
        for room in completed.rooms
    ]


def wall_roles(completed: Floor) -> list[WallRole]:
    """The walls of a completed floor that bound a room."""
    return [
        WallRole(
            rooms=_rooms(completed, wall),
            start=wall.start,
            end=wall.end,
            role=role_of(wall),
            load_bearing=bool(wall.load_bearing) or wall.role == "load-bearing",
            thickness=wall.thickness,
            height=wall.height,
            ids=wall.ids,
            assumed=wall.assumed,
        )
        for wall in completed.walls
        if wall.left or wall.right
    ]


def role_of(wall: Wall) -> str:
    """The role of a solid wall, else its kind."""
    return (wall.role or "partition") if wall.kind == "solid" else wall.kind


def _rooms(floor: Floor, wall: Wall) -> list[str]:
    places = dict.fromkeys(room for room, _, _ in [*wall.left, *wall.right])
    return [floor.rooms[place].name for place in places] + ["outside"] * (wall.role == "outer")
