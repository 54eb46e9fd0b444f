"""Floors, rooms and openings. Every length is in millimetres, whatever unit the source had."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from compas.data import Data

from compas_offcut.errors import InputError
from compas_offcut.model import values
from compas_offcut.model.rules import WallRule
from compas_offcut.model.uses import USES
from compas_offcut.model.values import Point
from compas_offcut.model.walls import Wall

if TYPE_CHECKING:
    from compas.datastructures import Graph
    from compas.geometry import Polygon

DEFAULT_HEIGHT = 2600.0


def signed_area(ring: Sequence[Point]) -> float:
    """The area of a ring: positive when it runs anticlockwise. Exact at survey coordinates too."""
    x, y = ring[0]
    return sum((a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y) for a, b in zip(ring, ring[1:])) / 2


def _given(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value not in (None, [], {})}


def _text(value: Any) -> str | None:
    return None if value is None else str(value)


def _fresh(item: Any) -> Any:
    twin = object.__new__(type(item))  # `copy` would serialise the whole object first
    twin.__dict__.update(item.__dict__, _guid=None)
    return twin


class Hold(NamedTuple):
    """Something that must not change, whatever the rules say, because the source cannot follow."""

    what: str  # "wall", along `points`; else by `place`: a "room" or its "height", an "opening" or only its "levels"
    reason: str  # to follow "It is held by"
    points: Sequence[Point] = ()
    place: int = -1  # in the floor's rooms or openings


class Room(Data):
    """A room, outlined along the faces of its walls in either winding.

    Parameters
    ----------
    polygon, holes
        Points as (x, y). They are kept as given, repeats included.
    name, type
        Rules and materials pick rooms by either.
    height
        Clear height, where it differs from the floor's.
    id
        What the source calls the room: a GlobalId, an object id or a handle.
    closed
        False for an outline that was drawn open. Such a room stays where it is.
    attributes
        The user's own keys, which survive unchanged.
    use
        One of `USES`. None leaves it to be worked out from the type and the name.
    ceiling
        Where the ceiling slopes: its flat facets, each as points (x, y, height above the floor).
    """

    def __init__(
        self,
        polygon: Sequence[Sequence[float]],
        holes: Iterable[Sequence[Sequence[float]]] = (),
        name: str | None = None,
        type: str | None = None,
        height: float | None = None,
        id: str | None = None,
        closed: bool = True,
        attributes: dict[str, Any] | None = None,
        use: str | None = None,
        ceiling: Iterable[Sequence[Sequence[float]]] = (),
    ) -> None:
        super().__init__(name=_text(name))
        what = f"room {name!r}" if name else "a room"
        self.polygon = values.points(polygon, f"The outline of {what}")
        self.holes = [values.points(hole, f"A hole in {what}") for hole in holes]
        self.type = _text(type)
        self.height = None if height is None else values.length(height, f"The height of {what}", 1)
        self.id = _text(id)
        self.closed = bool(closed)
        self.attributes = dict(attributes or {})
        self.use = None if use is None else values.choice(use, f"The use of {what}", USES)
        self.ceiling = [[(float(x), float(y), float(z)) for x, y, z in facet] for facet in ceiling]
        if min(map(len, self.rings)) < 3:
            raise InputError(f"An outline of {what} has fewer than three points. Redraw or remove it.", self.rings)

    @classmethod
    def rectangle(cls, x: float, y: float, width: float, depth: float, name: str | None = None) -> Room:
        """A rectangular room from its lower left corner and its size."""
        return cls([(x, y), (x + width, y), (x + width, y + depth), (x, y + depth)], name=name)

    @property
    def __data__(self) -> dict[str, Any]:
        return _given(
            name=self._name,
            polygon=self.polygon,
            holes=self.holes,
            type=self.type,
            height=self.height,
            id=self.id,
            closed=None if self.closed else False,
            use=self.use,
            ceiling=self.ceiling,
            attributes=self.attributes,
        )

    @property
    def rings(self) -> list[list[Point]]:
        """The outline, then the holes."""
        return [self.polygon, *self.holes]

    @property
    def area(self) -> float:
        """Square millimetres, less the holes."""
        return abs(signed_area(self.polygon)) - sum(abs(signed_area(hole)) for hole in self.holes)

    def matches(self, patterns: Sequence[str]) -> bool:
        """Whether the name or the type fits one of the patterns."""
        return values.matches(self.name, patterns) or values.matches(self.type, patterns)

    def with_rings(self, rings: Sequence[list[Point]]) -> Room:
        """The same room with another outline and holes."""
        room = _fresh(self)
        room.polygon, *room.holes = rings
        room.attributes = dict(self.attributes)
        return room

    def to_polygon(self, elevation: float = 0.0) -> Polygon:
        """The outline as COMPAS geometry."""
        from compas.geometry import Polygon

        return Polygon([(x, y, elevation) for x, y in self.polygon])

    def __repr__(self) -> str:
        return f"<Room {self.name!r}: {self.area / 1e6:.2f} m2>"


class Opening(Data):
    """A door or a window: a line in the wall from jamb to jamb, with its sill and height where known."""

    def __init__(
        self,
        start: Sequence[float],
        end: Sequence[float],
        kind: str = "door",
        sill: float | None = None,
        height: float | None = None,
        name: str | None = None,
        id: str | None = None,
        attributes: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(name=_text(name))
        self.kind = str(kind)
        what = f"{self.kind} {name!r}" if name else f"a {self.kind}"
        self.start, self.end = values.points([start, end], f"The line of {what}")
        self.sill = None if sill is None else values.length(sill, f"The sill of {what}", -1e6)
        self.height = None if height is None else values.length(height, f"The height of {what}")
        self.id = _text(id)
        self.attributes = dict(attributes or {})

    @property
    def __data__(self) -> dict[str, Any]:
        return _given(
            kind=self.kind,
            start=self.start,
            end=self.end,
            sill=self.sill,
            height=self.height,
            name=self._name,
            id=self.id,
            attributes=self.attributes,
        )

    def moved(self, dx: float, dy: float) -> Opening:
        """The same opening in another place."""
        opening = _fresh(self)
        opening.start, opening.end = ((x + dx, y + dy) for x, y in (self.start, self.end))
        opening.attributes = dict(self.attributes)
        return opening

    def __repr__(self) -> str:
        return f"<Opening {self.kind} from {self.start} to {self.end}>"


class Floor(Data):
    """The rooms and openings of one storey. Nothing in the package changes a floor that it is given.

    Parameters
    ----------
    rooms
        Rooms with no name are called "Room 1", "Room 2" and so on, by their place in the list.
    height
        Clear height of the rooms. Take-offs assume 2600 where there is none.
    elevation
        Height of the floor above the origin, where known.
    units
        The unit of the source, used when the floor is written. The coordinates here are millimetres all the same.
    locks
        Walls that the source fixes: load-bearing walls, or curves on a layer.
    warnings
        What may be wrong with the source, each with its remedy.
    attributes
        The user's own keys, which survive unchanged.
    walls
        The walls that the source knows. `complete` works out the rest.
    notes
        Ordinary information: what the reader chose, and what was assumed.
    holds
        What must not change because the source cannot be edited there.

    Attributes
    ----------
    path
        The file that `read` took the floor from, so that `write` can keep its other contents. Not stored.
    """

    def __init__(
        self,
        rooms: Iterable[Room],
        openings: Iterable[Opening] = (),
        name: str | None = None,
        height: float | None = None,
        elevation: float | None = None,
        units: str = "mm",
        locks: Iterable[WallRule] = (),
        warnings: Iterable[str] = (),
        attributes: dict[str, Any] | None = None,
        walls: Iterable[Wall] = (),
        notes: Iterable[str] = (),
        holds: Iterable[Hold] = (),
    ) -> None:
        super().__init__(name=_text(name))
        what = f"floor {name!r}" if name else "the floor"
        self.rooms = [_named(room, f"Room {place}") for place, room in enumerate(rooms, 1)]
        self.openings = list(openings)
        self.height = None if height is None else values.length(height, f"The height of {what}", 1)
        self.elevation = None if elevation is None else values.number(elevation, f"The elevation of {what}")
        self.units = values.unit_name(units)
        self.locks = WallRule.many(list(locks))
        self.warnings = [str(warning) for warning in warnings]
        self.attributes = dict(attributes or {})
        self.walls = list(walls)
        self.notes = [str(note) for note in notes]
        self.holds = list(holds)
        self.path: str | None = None
        if not self.rooms:
            raise InputError(f"There are no rooms on {what}. Give at least one closed outline.")
        if not all(isinstance(opening, Opening) for opening in self.openings):
            raise InputError(f"An opening of {what} is not an Opening. Make it with Opening(start, end).")

    @property
    def __data__(self) -> dict[str, Any]:
        return _given(
            version=values.FORMAT_VERSION,
            name=self._name,
            rooms=[room.__data__ for room in self.rooms],
            openings=[opening.__data__ for opening in self.openings],
            height=self.height,
            elevation=self.elevation,
            units=self.units,
            locks=[lock.__data__ for lock in self.locks],
            warnings=self.warnings,
            walls=[wall.__data__ for wall in self.walls],
            notes=self.notes,
            holds=[hold._asdict() for hold in self.holds],
            attributes=self.attributes,
        )

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> Floor:
        values.check_version(data, "The floor")
        fields = {key: value for key, value in data.items() if key != "version"}
        fields["rooms"] = [Room(**room) for room in data["rooms"]]
        fields["openings"] = [Opening(**opening) for opening in data.get("openings", ())]
        fields["walls"] = [Wall(**wall) for wall in data.get("walls", ())]
        fields["holds"] = [Hold(**hold) for hold in data.get("holds", ())]
        return cls(**fields)

    def with_plan(
        self, rooms: Iterable[Room], openings: Iterable[Opening], walls: Iterable[Wall] | None = None
    ) -> Floor:
        """The same floor with other rooms and openings, and other walls if they are given."""
        floor = _fresh(self)
        floor.rooms, floor.openings = list(rooms), list(openings)
        floor.locks, floor.warnings, floor.attributes = list(self.locks), list(self.warnings), dict(self.attributes)
        floor.walls = list(self.walls if walls is None else walls)
        floor.notes, floor.holds = list(self.notes), list(self.holds)
        return floor

    def adjacency(self) -> Graph:
        """Which rooms share a wall.

        Nodes are places in `rooms`, with a `name`. Each edge has the `length` that the two rooms share and the
        `thickness` of the wall along most of it.
        """
        from compas_offcut.model.adjacency import adjacency

        return adjacency(self)

    def _repr_svg_(self) -> str:
        from compas_offcut.model.sketch import sketch

        return sketch(self)

    def __repr__(self) -> str:
        return f"<Floor {self.name!r}: {len(self.rooms)} rooms, {len(self.openings)} openings>"


def _named(room: Room, name: str) -> Room:
    if not isinstance(room, Room):
        raise InputError(f"{name} is not a Room. Make it with Room(points).")
    if room._name:
        return room
    twin = _fresh(room)
    twin.name = name
    return twin
