"""Walls, and the open or glazed boundaries that stand in their place. Lengths are millimetres."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from compas.data import Data

from compas_offcut.errors import InputError
from compas_offcut.model import values
from compas_offcut.model.values import Point

THICKEST_WALL = 500.0  # where no wall is drawn, faces further apart have something other than a wall between them
KINDS = ("solid", "glazed", "open")
ROLES = ("outer", "load-bearing", "party", "partition")

FaceAddress = tuple[int, int, int]  # a room's place in the floor, a ring's in the room, and the face's first point


class Wall(Data):
    """One straight stretch of wall. A curved or bent wall is several, which share their `ids`.

    Parameters
    ----------
    start, end
        The centre line.
    thickness
        From face to face. An open boundary has none.
    height
        Above the floor. None leaves it to the taller of its rooms.
    top
        For a sloping top: pairs of a distance from `start` and the height there.
    role
        ``"outer"``, ``"load-bearing"``, ``"party"`` or ``"partition"``. None leaves it to be worked out.
    kind
        ``"solid"``, ``"glazed"``, or ``"open"`` for a boundary where nothing is built.
    load_bearing
        What the source says, whatever the role. None where it says nothing.
    left, right
        The faces on each side, seen from `start` towards `end`. `complete` fills them in.
    openings
        Places in the floor's openings. `complete` fills them in.
    ids
        What the source calls the objects that draw the wall: GlobalIds, object ids or handles.
    assumed
        Which of ``"line"``, ``"thickness"``, ``"height"``, ``"role"`` and ``"kind"`` were worked out and not read.
    attributes
        The user's own keys, which survive unchanged.
    """

    def __init__(
        self,
        start: Sequence[float],
        end: Sequence[float],
        thickness: float | str | None = None,
        height: float | str | None = None,
        *,
        top: Sequence[Sequence[float]] = (),
        role: str | None = None,
        kind: str = "solid",
        load_bearing: bool | None = None,
        left: Iterable[Sequence[int]] = (),
        right: Iterable[Sequence[int]] = (),
        openings: Iterable[int] = (),
        name: str | None = None,
        ids: Iterable[str] = (),
        layer: str | None = None,
        assumed: Iterable[str] = (),
        attributes: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(name=None if name is None else str(name))
        what = f"wall {name!r}" if name else "a wall"
        self.start, self.end = values.points([start, end], f"The line of {what}")
        self.thickness = None if thickness is None else values.length(thickness, f"The thickness of {what}")
        self.height = None if height is None else values.length(height, f"The height of {what}", 1)
        self.top: list[Point] = values.points(top, f"The top of {what}")
        self.role = None if role is None else values.choice(role, f"The role of {what}", ROLES)
        self.kind = values.choice(kind, f"The kind of {what}", KINDS)
        self.load_bearing = None if load_bearing is None else bool(load_bearing)
        self.left: list[FaceAddress] = [(room, ring, point) for room, ring, point in left]
        self.right: list[FaceAddress] = [(room, ring, point) for room, ring, point in right]
        self.openings = list(openings)
        self.ids = [ids] if isinstance(ids, str) else [str(one) for one in ids]
        self.layer = None if layer is None else str(layer)
        self.assumed = list(assumed)
        self.attributes = dict(attributes or {})
        if self.start == self.end:
            raise InputError(f"The line of {what} has no length. Give two different points.", [[self.start]])

    @property
    def __data__(self) -> dict[str, Any]:
        fields = {
            "start": self.start,
            "end": self.end,
            "thickness": self.thickness,
            "height": self.height,
            "top": self.top,
            "role": self.role,
            "kind": None if self.kind == "solid" else self.kind,
            "load_bearing": self.load_bearing,
            "left": self.left,
            "right": self.right,
            "openings": self.openings,
            "name": self._name,
            "ids": self.ids,
            "layer": self.layer,
            "assumed": self.assumed,
            "attributes": self.attributes,
        }
        return {key: value for key, value in fields.items() if value not in (None, [], {})}

    @property
    def length(self) -> float:
        """Along the centre line."""
        return math.dist(self.start, self.end)

    def moved(self, start: Point, end: Point) -> Wall:
        """The same wall on another line."""
        wall = object.__new__(type(self))
        wall.__dict__.update(self.__dict__, _guid=None, start=start, end=end, attributes=dict(self.attributes))
        return wall

    def __repr__(self) -> str:
        return f"<Wall {self.role or self.kind} from {self.start} to {self.end}>"
