"""What the designer allows: limits, locks, ranges, minima and ties."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from compas.data import Data

from compas_offcut.errors import InputError
from compas_offcut.model import values
from compas_offcut.model.uses import USES
from compas_offcut.model.walls import KINDS, ROLES

LARGEST_SHIFT = 1000.0  # mm; past this a move is a redesign, and the search grows with the square of the range

FREEDOMS = ("walls", "positions", "widths", "levels", "heights", "stock")

R = TypeVar("R", bound="Rule")


class Rule(Data):
    """A value whose data are the arguments of its constructor."""

    @classmethod
    def fields(cls) -> list[str]:
        """The names of the settings."""
        code = inspect.unwrap(cls.__init__).__code__
        return list(code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount])

    @property
    def __data__(self) -> dict[str, Any]:
        return {name: _plain(getattr(self, name)) for name in self.fields()}

    @classmethod
    def __from_data__(cls: type[R], data: dict[str, Any]) -> R:
        if not isinstance(data, dict):
            raise InputError(f"{cls.__name__} is {data!r:.60}. Give a table of settings: {', '.join(cls.fields())}.")
        values.check_version(data, cls.__name__)
        settings = {key: value for key, value in data.items() if key != "version"}
        values.known_keys(settings, cls.fields(), cls.__name__)
        return cls(**settings)

    @classmethod
    def many(cls: type[R], given: Any) -> list[R]:
        """A list of rules from one rule or several, each an object or a dict."""
        items = given if isinstance(given, (list, tuple)) else [] if given is None else [given]
        return [item if isinstance(item, cls) else cls.__from_data__(item) for item in items]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.__data__ == other.__data__

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.fields())
        return f"{type(self).__name__}({settings})"


def _plain(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return value.__data__ if isinstance(value, Rule) else value


class WallRule(Rule):
    """Lock some walls, or give them their own range.

    Parameters
    ----------
    points
        One point picks the wall nearest to it. Several are a polyline, which picks the walls that it runs along.
    min_thickness
        Picks the inner walls at least this thick. With `points`, a wall must meet both.
    low, high
        The range of the shift in millimetres; both 0, the default, locks. Positive is towards +x for a wall that
        runs closer to the y axis, else towards +y. `max_shift` holds as well.
    label
        The name used in messages.
    layer
        The layer that the polyline was read from.
    """

    def __init__(
        self,
        points: Sequence[Sequence[float]] = (),
        min_thickness: float | str | None = None,
        low: float | str = 0.0,
        high: float | str = 0.0,
        label: str | None = None,
        layer: str | None = None,
    ) -> None:
        super().__init__()
        what = f"wall rule {label!r}" if label else "a wall rule"
        self.points = values.points(points, f"The place of {what}")
        self.min_thickness = None if min_thickness is None else values.length(min_thickness, f"min_thickness of {what}")
        self.low = values.length(low, f"low of {what}", -LARGEST_SHIFT)
        self.high = values.length(high, f"high of {what}", -LARGEST_SHIFT)
        self.label = None if label is None else str(label)
        self.layer = None if layer is None else str(layer)
        if not self.points and self.min_thickness is None:
            raise InputError(f"Nothing picks the walls of {what}. Give it points or a min_thickness.")
        if not self.low <= 0 <= self.high:
            raise InputError(
                f"The range of {what} is {self.low:g} to {self.high:g}, but a wall must be allowed to stay. "
                "Give a low of 0 or less and a high of 0 or more."
            )

    def __str__(self) -> str:
        if self.label:
            return self.label
        if self.layer:
            return f"layer {self.layer}"
        if self.points:
            return "the {} at ({:.0f}, {:.0f})".format("point" if len(self.points) == 1 else "curve", *self.points[0])
        return f"thickness {self.min_thickness:g} or more"


class RoomRule(Rule):
    """Limits for each room whose name or type fits a pattern. A room already past a limit gets no worse.

    Parameters
    ----------
    match
        Patterns for names or types.
    min_area
        Square metres.
    min_width
        The shorter side of the room's bounding rectangle, in millimetres.
    min_aspect, max_aspect
        Bounds on the longer side of that rectangle over the shorter.
    weight
        How much the room's offcut counts, against 1 for other rooms.
    """

    def __init__(
        self,
        match: str | Sequence[str] = "*",
        min_area: float | None = None,
        min_width: float | str | None = None,
        min_aspect: float | None = None,
        max_aspect: float | None = None,
        weight: float | None = None,
    ) -> None:
        super().__init__()
        self.match = values.patterns(match, "match of a room rule")
        what = f"of the rule for {self}"
        self.min_area = None if min_area is None else values.number(min_area, f"min_area {what} (m2)", 0)
        self.min_width = None if min_width is None else values.length(min_width, f"min_width {what}")
        self.min_aspect = None if min_aspect is None else values.number(min_aspect, f"min_aspect {what}", 1)
        self.max_aspect = None if max_aspect is None else values.number(max_aspect, f"max_aspect {what}", 1)
        self.weight = None if weight is None else values.number(weight, f"weight {what}", 0, 1000)
        if self.min_aspect and self.max_aspect and self.min_aspect > self.max_aspect:
            raise InputError(
                f"min_aspect {self.min_aspect:g} and max_aspect {self.max_aspect:g} {what} contradict each other. "
                "Make min_aspect the smaller."
            )

    def __str__(self) -> str:
        return ", ".join(map(repr, self.match))


class GroupRule(Rule):
    """A least total area in square metres for the rooms whose name or type fits a pattern, such as one flat."""

    def __init__(
        self, match: str | Sequence[str] = "*", min_area: float | None = None, label: str | None = None
    ) -> None:
        super().__init__()
        self.match = values.patterns(match, "match of a group rule")
        self.label = None if label is None else str(label)
        self.min_area = values.number(min_area, f"min_area of the group {self} (m2)", 0)

    def __str__(self) -> str:
        return self.label or ", ".join(map(repr, self.match))


class Tie(Rule):
    """Parallel walls that move together, each picked by a point on it."""

    def __init__(self, points: Sequence[Sequence[float]] = (), label: str | None = None) -> None:
        super().__init__()
        self.points = values.points(points, "The place of a tie")
        self.label = None if label is None else str(label)
        if len(self.points) < 2:
            raise InputError("A tie needs two walls. Give a point on each.")

    def __str__(self) -> str:
        return self.label or "the tie at ({:.0f}, {:.0f})".format(*self.points[0])


class RoleRule(Rule):
    """Say what some walls are, over what was read or worked out.

    Parameters
    ----------
    role
        ``"outer"``, ``"load-bearing"``, ``"party"`` or ``"partition"``; or ``"open"``, ``"glazed"`` or ``"solid"``.
    points
        One point picks the wall nearest to it. Several are a polyline, which picks the walls that it runs along.
    between
        Patterns for the names of two rooms, which pick the walls between them. ``"outside"`` is no room.
    match
        Patterns for the names, ids or layers of walls.
    """

    def __init__(
        self,
        role: str = "",
        points: Sequence[Sequence[float]] = (),
        between: Sequence[str] = (),
        match: str | Sequence[str] = (),
    ) -> None:
        super().__init__()
        self.role = values.choice(role, "The role of a wall", (*ROLES, *KINDS))
        self.points = values.points(points, f"The place of the {self.role} wall")
        self.between = values.patterns(between, "between of a role rule")
        self.match = values.patterns(match, "match of a role rule")
        if self.between and len(self.between) != 2:
            raise InputError(f"The {self.role} wall lies between {self.between}. Name two rooms.")
        if not (self.points or self.between or self.match):
            raise InputError(f"Nothing picks the {self.role} wall. Give it points, between or match.")

    def __str__(self) -> str:
        if self.between:
            return "the wall between {!r} and {!r}".format(*self.between)
        if self.match:
            return f"the wall {', '.join(map(repr, self.match))}"
        return "the wall at ({:.0f}, {:.0f})".format(*self.points[0])


class Rules(Rule):
    """Everything that bounds a result. Lengths are millimetres, or text with a unit.

    Parameters
    ----------
    max_shift
        How far a face may shift.
    max_area_loss
        The share of its area that a room may lose, in percent.
    min_clear_width
        No clear width falls below this, and one already below it does not shrink.
    outer
        ``"keep"``, or ``"move"`` to free the outer walls.
    max_footprint_change
        With ``outer="move"``, how much the area inside the outer walls may grow or shrink, in percent.
    max_moves
        How many walls may move; None for any number.
    lock
        Patterns for the names or types of rooms that keep all their walls.
    lock_layers
        Patterns for layers whose curves lock walls. The curves come with the floor: see `read`.
    file_locks
        Whether the floor's other locks count, such as the load-bearing walls of an IFC file.
    stack
        Whether walls that stand on one another in a building move together.
    walls, rooms, groups, ties
        Lists of `WallRule`, `RoomRule`, `GroupRule` and `Tie`, or of dicts with their settings.
    spacing
        The paper's method only: its rho, the gap between rooms. None keeps each wall's own thickness.
    non_rectangles
        The paper's method only: such a room stays ``"fixed"``, or becomes its ``"inscribed"`` or
        ``"bounding"`` rectangle.
    protect
        Whether lifts, stairs, shafts, voids, balconies and load-bearing walls stay.
    min_shift
        A wall moves by at least this much, or not at all.
    adjust
        What may change: any of ``"walls"``, ``"positions"``, ``"widths"``, ``"levels"``, ``"heights"`` and
        ``"stock"``, or ``"all"``.
    refuse
        The numbers of moves that are not to be made.
    uses
        The use of the rooms whose name or type fits a pattern, as ``{"Core*": "shaft"}``. A later entry wins.
    roles
        A list of `RoleRule`, or of dicts with its settings.
    lock_openings
        Patterns for the names, kinds, ids or numbers of openings that keep their place in the wall and their size.
    lock_heights
        Patterns for the names or types of rooms that keep their height.
    alike
        Whether openings of one size keep one size, level heads stay level, and stacked windows stay stacked.
    door_widths
        The widths that doors are sold in. A door keeps its width, or takes one of these.
    door_frame
        How much wider a door's structural opening is than its clear width. With it, `door_widths` are clear widths.

    Examples
    --------
    >>> Rules(max_shift="2in", lock="Stair*").max_shift
    50.8
    """

    _stated: frozenset[str]  # the settings that were given, even at their defaults

    def __new__(cls, **settings: Any) -> Rules:
        rules = super().__new__(cls)
        rules._stated = frozenset(settings)
        return rules

    def __init__(
        self,
        *,
        max_shift: float | str = 100.0,
        max_area_loss: float = 5.0,
        min_clear_width: float | str = 1200.0,
        outer: str = "keep",
        max_footprint_change: float = 1.0,
        max_moves: int | None = None,
        lock: str | Sequence[str] = (),
        lock_layers: str | Sequence[str] = (),
        file_locks: bool = True,
        stack: bool = True,
        walls: Iterable[WallRule | dict[str, Any]] = (),
        rooms: Iterable[RoomRule | dict[str, Any]] = (),
        groups: Iterable[GroupRule | dict[str, Any]] = (),
        ties: Iterable[Tie | dict[str, Any]] = (),
        spacing: float | str | None = None,
        non_rectangles: str = "fixed",
        protect: bool = True,
        min_shift: float | str = 10.0,
        adjust: str | Sequence[str] = "walls",
        refuse: int | str | Sequence[int] = (),
        uses: dict[str, str] | None = None,
        roles: Iterable[RoleRule | dict[str, Any]] = (),
        lock_openings: str | Sequence[str] = (),
        lock_heights: str | Sequence[str] = (),
        alike: bool = True,
        door_widths: str | Sequence[float | str] = (),
        door_frame: float | str = 0.0,
    ) -> None:
        super().__init__()
        self.max_shift = values.length(max_shift, "max_shift", 0, LARGEST_SHIFT)
        self.max_area_loss = values.number(max_area_loss, "max_area_loss (percent)", 0, 100)
        self.min_clear_width = values.length(min_clear_width, "min_clear_width", 0, 1e5)
        self.outer = values.choice(outer, "outer", ("keep", "move"))
        self.max_footprint_change = values.number(max_footprint_change, "max_footprint_change (percent)", 0, 100)
        self.max_moves = None if max_moves is None else int(values.number(max_moves, "max_moves", 0))
        self.lock = values.patterns(lock, "lock")
        self.lock_layers = values.patterns(lock_layers, "lock_layers")
        self.file_locks = _switch(file_locks, "file_locks")
        self.stack = _switch(stack, "stack")
        self.walls = WallRule.many(walls)
        self.rooms = RoomRule.many(rooms)
        self.groups = GroupRule.many(groups)
        self.ties = Tie.many(ties)
        self.spacing = None if spacing is None else values.length(spacing, "spacing")
        self.non_rectangles = values.choice(non_rectangles, "non_rectangles", ("fixed", "inscribed", "bounding"))
        self.protect = _switch(protect, "protect")
        self.min_shift = values.length(min_shift, "min_shift", 0, LARGEST_SHIFT)
        self.adjust = _freedoms(adjust)
        self.refuse = sorted({_move_number(number) for number in _items(refuse)})
        self.uses = _uses({} if uses is None else uses)
        self.roles = RoleRule.many(roles)
        self.lock_openings = values.patterns(_as_text(lock_openings), "lock_openings")
        self.lock_heights = values.patterns(lock_heights, "lock_heights")
        self.alike = _switch(alike, "alike")
        self.door_widths = sorted({values.length(width, "A door width", 300, 10000) for width in _items(door_widths)})
        self.door_frame = values.length(door_frame, "door_frame", 0, 500)

    @property
    def __data__(self) -> dict[str, Any]:
        return {"version": values.FORMAT_VERSION, **super().__data__, "stated": sorted(self._stated)}

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> Rules:
        if not isinstance(data, dict):
            return super().__from_data__(data)
        rules = super().__from_data__({key: value for key, value in data.items() if key != "stated"})
        if "stated" in data:
            rules._stated = frozenset(values.patterns(data["stated"], "stated"))
        elif data.get("version") == 1 and {"file_locks", "spacing", "non_rectangles"} <= data.keys():
            rules._stated = frozenset()  # version 1 stored every setting, given or not
        return rules

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rules) and all(getattr(self, name) == getattr(other, name) for name in self.fields())

    def overlaid(self, later: Rules) -> Rules:
        """These rules, with each setting that the later ones state."""
        defaults = Rules()
        changed = {name for name in self.fields() if getattr(later, name) != getattr(defaults, name)}
        return self.updated(**{name: getattr(later, name) for name in self.fields() if name in changed | later._stated})

    def updated(self, **settings: Any) -> Rules:
        """A copy with other settings. A list adds to the list already there; None changes nothing."""
        values.known_keys(settings, self.fields(), "Rules")
        merged = {name: getattr(self, name) for name in self.fields()}
        for name, value in settings.items():
            if value is not None and isinstance(merged[name], list):
                merged[name] = [*merged[name], *(value if isinstance(value, (list, tuple)) else [value])]
            elif isinstance(value, dict) and name == "uses":
                merged[name] = {**{key: use for key, use in self.uses.items() if key not in value}, **value}
            elif value is not None:
                merged[name] = value
        rules = Rules(**merged)
        rules._stated = self._stated | {name for name, value in settings.items() if value is not None}
        return rules


def _items(given: Any) -> list[Any]:
    """One value, a list of values, or text with commas between them, as a list."""
    listed = list(given) if isinstance(given, (list, tuple, set, range)) else [] if given is None else [given]
    parts = [part for item in listed for part in (item.split(",") if isinstance(item, str) else [item])]
    return [part for part in parts if not isinstance(part, str) or part.strip()]


def _as_text(given: Any) -> Any:
    listed = given if isinstance(given, (list, tuple)) else [] if given is None else [given]
    return [str(item) if isinstance(item, int) else item for item in listed]


def _freedoms(given: Any) -> tuple[str, ...]:
    words = {values.choice(word, "A word of adjust", (*FREEDOMS, "all")) for word in _items(given)}
    if not words:
        raise InputError(f"adjust is empty. Choose from: {', '.join(FREEDOMS)}, all.")
    return tuple(word for word in FREEDOMS if word in words or "all" in words)


def _move_number(given: Any) -> int:
    number = values.number(given, "A move to refuse", 1)
    if number != int(number):
        raise InputError(f"A move to refuse is {number:g}. Give the whole number that the list of moves shows.")
    return int(number)


def _uses(given: Any) -> dict[str, str]:
    if not isinstance(given, dict):
        raise InputError(f'uses is {given!r:.60}. Give a table of room names and uses, such as {{"Core*": "shaft"}}.')
    return {str(pattern): values.choice(use, f"The use of {pattern!r:.60}", USES) for pattern, use in given.items()}


def _switch(value: Any, what: str) -> bool:
    return values.choice(value, what, ("true", "false", "1", "0")) in ("true", "1")


# England's Nationally Described Space Standard. It asks 2750 of one double bedroom in a home and 2550 of the others.
# A bedroom that is not named double, twin, main or master is held to the minima of a single one.
RULE_PRESETS: dict[str, list[dict[str, Any]]] = {
    "ndss-bedrooms": [
        {"match": ["*bedroom*", "bed", "bed [0-9]*"], "min_area": 7.5, "min_width": 2150},
        {"match": ["*double*bed*", "*twin*bed*", "*bed*double*", "*bed*twin*"], "min_area": 11.5, "min_width": 2550},
        {"match": ["*main*bed*", "*master*bed*", "*principal*bed*"], "min_area": 11.5, "min_width": 2750},
    ],
}
