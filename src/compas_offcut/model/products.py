"""Bricks, blocks, boards and tiles, and where each is used."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, ClassVar, TypeVar

from compas_offcut.errors import InputError
from compas_offcut.model import values
from compas_offcut.model.catalogue import UNITS
from compas_offcut.model.rules import Rule
from compas_offcut.model.uses import USES

SET_OUTS = ("best", "centred", "corner")
PATTERNS = ("grid", "half", "third", "diagonal", "herringbone")
MOST_LAYERS = 8  # of boards, or leaves of masonry
SMALLEST_UNIT, LARGEST_UNIT = 10.0, 20000.0
ALLOWANCE = 5.0  # percent, for breakage alone: the usual 10 of the trades includes the cutting that is counted here

M = TypeVar("M", bound="Material")
_SIZE = re.compile(r"(-?[\d.]+)\s*([a-z\"']*)")


class Material(Rule):
    """What `Masonry`, `Board` and `Tile` share. Lengths are millimetres, or text with a unit.

    Parameters
    ----------
    name
        The key of the material's figures. By default its kind: "masonry", "board" or "tile".
    on
        Any of "walls", "inner walls", "outer walls", "floors" and "ceilings".
    rooms, except_rooms
        Patterns for the names or types of the rooms that get the material, and of those that do not.
    min_wall, max_wall
        Only walls of this thickness. An outer wall whose thickness is not known counts as thicker than any other.
    density, cost, carbon
        In kg/m3, per unit bought, and in kgCO2e per kg.
    kerf, smallest_piece
        What a saw cut takes, and the narrowest offcut that is kept for reuse.
    uses
        The uses of the rooms that get the material, such as "bathroom". With `rooms`, a room must meet both.
    allowance, pack
        The percentage that an order adds for breakage, and the units in a pack or on a pallet.
    """

    kind: ClassVar[str]
    PLACES: ClassVar[tuple[str, ...]] = ("walls", "inner walls", "outer walls")
    SIZES: ClassVar[tuple[str, ...]]  # the settings that a size such as "440x215x100" gives, in order
    EXAMPLE: ClassVar[str]

    length: float
    joint: float

    def _share(self, given: dict[str, Any]) -> None:
        """Check and set the settings of every kind, from the arguments of a constructor."""
        self.name = str(given["name"] or self.kind).strip()
        self.thickness = self._length(given, "thickness", 1, 2000)
        self.on = [values.choice(place, self._what("on"), self.PLACES) for place in _listed(given["on"])]
        self.rooms = values.patterns(given["rooms"], self._what("rooms"))
        self.except_rooms = values.patterns(given["except_rooms"], self._what("except_rooms"))
        self.min_wall = None if given["min_wall"] is None else self._length(given, "min_wall")
        self.max_wall = None if given["max_wall"] is None else self._length(given, "max_wall")
        self.density = values.number(given["density"], self._what("density (kg/m3)"), 1, 25000)
        self.cost = None if given["cost"] is None else values.number(given["cost"], self._what("cost"), 0, 1e9)
        self.carbon = None if given["carbon"] is None else values.number(given["carbon"], self._what("carbon"), 0, 1e4)
        self.kerf = self._length(given, "kerf", 0, 50)
        self.smallest_piece = self._length(given, "smallest_piece")
        self.uses = [values.choice(use, f"A use of the {self}", USES) for use in _listed(given["uses"])]
        self.allowance = values.number(given["allowance"], self._what("allowance (percent)"), 0, 100)
        self.pack = self._whole_number(given, "pack", 1_000_000)
        if 0 < self.allowance < 0.5:
            raise InputError(f"{self._what('allowance')} is {self.allowance:g}. Give a percentage: 5 for 5%.")
        if not self.on or not self.rooms:
            raise InputError(f"The {self} is used nowhere. Give it `on` and `rooms`, or leave them out.")
        if self.max_wall is not None and (self.min_wall or 0) > self.max_wall:
            raise InputError(f"min_wall and max_wall of the {self} contradict each other. Make min_wall the smaller.")
        if self.joint >= min(self.face):
            raise InputError(
                f"The joint of the {self} is {self.joint:g}, but its unit is only {min(self.face):g} wide. "
                "Give a joint narrower than the unit."
            )

    def _what(self, setting: str) -> str:
        return f"The {setting} of the {self}"

    def _length(self, given: dict[str, Any], setting: str, least: float = 0.0, most: float = LARGEST_UNIT) -> float:
        return values.length(given[setting], self._what(setting), least, most)

    def _whole_number(self, given: dict[str, Any], setting: str, most: int) -> int:
        found = values.number(given[setting], self._what(setting), 1, most)
        if found != int(found):
            raise InputError(f"{self._what(setting)} is {found:g}. Give a whole number.")
        return int(found)

    def _yes_or_no(self, given: dict[str, Any], setting: str) -> bool:
        return values.choice(given[setting], self._what(setting), ("true", "false", "1", "0")) in ("true", "1")

    def __str__(self) -> str:
        return self.kind if self.name == self.kind else f"{self.kind} {self.name!r:.60}"

    @property
    def __data__(self) -> dict[str, Any]:
        return {"kind": self.kind, **super().__data__}

    @classmethod
    def __from_data__(cls: type[M], data: dict[str, Any]) -> M:
        """From settings. `preset` or `size` gives some of them, and `kind` is needed where nothing else says it."""
        if not isinstance(data, dict):
            raise InputError(f"A material is {data!r:.60}. Give a table of settings, or a Masonry, Board or Tile.")
        settings = dict(data)
        kind, preset, size = (settings.pop(key, None) for key in ("kind", "preset", "size"))
        entry = f"material {settings.get('name') or preset or size or kind or ''!r:.60}"
        wanted = getattr(cls, "kind", None)
        if kind is not None:
            wanted = values.choice(kind, f"The kind of {entry}", [wanted] if wanted else list(KINDS))
        if preset is not None:
            unit = UNITS[preset_name(preset, wanted, f"The preset of {entry}")]
            wanted, settings = unit.kind, {**unit.settings, **settings}
        if wanted is None:
            raise InputError(f"The {entry} has no kind. Give it a preset, or a kind: {', '.join(KINDS)}.")
        made: Any = KINDS[wanted]
        values.known_keys(settings, [*made.fields(), "kind", "preset", "size"], f"The {entry}")
        if size is not None:
            settings.update(made._sizes(size))
        for needed in made.SIZES[:2]:
            if needed not in settings:
                raise InputError(f"The {entry} has no {needed}. Give it a preset, or a size such as {made.EXAMPLE}.")
        try:
            return made(**settings)
        except InputError as error:
            raise InputError(f"{error} The size given is {size!r:.60}." if size else str(error)) from None

    @classmethod
    def parse(cls: type[M], given: Any, **settings: Any) -> M:
        """A material from a preset's name, a size, a dict or a material, with other settings where given.

        A size is two or three lengths and an optional joint. A unit holds for each bare number before it.

        >>> Masonry.parse("uk-block").face, Board.parse("4x8ft").face, Tile.parse("30x60cm+3mm").joint
        ((440.0, 215.0), (1219.2, 2438.4), 3.0)
        """
        if isinstance(given, Material):
            given = given.__data__
        elif isinstance(given, str):
            given = {"size" if _SIZE.match(given.strip()) else "preset": given}
        return cls.__from_data__({**given, **settings} if isinstance(given, dict) else given)

    @classmethod
    def _sizes(cls, size: Any) -> dict[str, float]:
        sides, plus, joint = str(size).lower().partition("+")
        texts = [*re.split("[x*\N{MULTIPLICATION SIGN}]", sides), *([joint] if plus else [])]
        names = [*cls.SIZES[: len(texts) - len(plus)], *(["joint"] if plus else [])]
        parts = [part for text in texts if (part := _SIZE.fullmatch(text.strip()))]
        if len(texts) - len(plus) not in (2, 3) or len(parts) != len(texts):
            raise InputError(f"The {cls.kind} {size!r:.60} is not a size. Write it like {cls.EXAMPLE}.")
        found, unit = {}, ""
        for name, part in reversed(list(zip(names, parts))):
            unit = part[2] or unit
            found[name] = values.length(part[1] + unit, f"The {name} of the {cls.kind} {size!r:.60}")
        return found

    @property
    def face(self) -> tuple[float, float]:
        """The two sides of the face that a unit shows: along its course or row on a wall, and across it."""
        raise NotImplementedError

    @property
    def kg_per_m2(self) -> float:
        """The mass of a square metre of units, without joints."""
        return self.density * self.thickness / 1000

    @property
    def unit_kg(self) -> float:
        """The mass of one unit."""
        return self.kg_per_m2 * self.face[0] * self.face[1] / 1e6

    def worth(self, weigh_by: str) -> float:
        """The "mass", "cost" or "carbon" of a square metre of units."""
        if weigh_by == "cost":
            return (self.cost or 0.0) * 1e6 / (self.face[0] * self.face[1])
        return self.kg_per_m2 * ((self.carbon or 0.0) if weigh_by == "carbon" else 1.0)

    @property
    def size(self) -> str:
        """The size in the form that `parse` reads."""
        return "x".join(f"{getattr(self, name):g}" for name in self.SIZES) + (f"+{self.joint:g}" if self.joint else "")


class Masonry(Material):
    """A brick or a block. See `Material` for the shared settings.

    Parameters
    ----------
    joint, bed_joint
        Between the units of a course, and between courses. The second defaults to the first.
    bond
        ``"half"`` or ``"third"`` running bond, or ``"stack"``.
    tolerance
        How much each joint of a course may open or close to absorb a misfit.
    finish
        From the drawn face to the bare masonry. By default, the boards and tiles that the specification puts there.
    bed_tolerance
        How much each bed may open or close to bring a course to a sill, a head or the top, up to two joints in all.
    thinnest
        A thinner slice is not cut: its place is packed. By default a quarter of the unit's height, from 25 to 50.
    leaves
        How many leaves each wall has. By default, as many as its thickness holds; but an outer wall that is thick
        enough for a cavity has only its inner leaf.
    cavity
        Makes this the outer leaf of the outer walls, so far from their inner leaf. With ``"drawn"``, only of those
        that are drawn thick enough for a cavity, and not in a basement.
    """

    kind = "masonry"
    SIZES = ("length", "height", "thickness")
    EXAMPLE = "440x215x100+10"

    def __init__(
        self,
        length: float | str,
        height: float | str,
        thickness: float | str = 100.0,
        joint: float | str = 10.0,
        *,
        name: str | None = None,
        bed_joint: float | str | None = None,
        bond: str = "half",
        tolerance: float | str = 0.0,
        finish: float | str | None = None,
        on: str | Sequence[str] = "walls",
        rooms: str | Sequence[str] = "*",
        except_rooms: str | Sequence[str] = (),
        min_wall: float | str | None = None,
        max_wall: float | str | None = None,
        density: float = 1900.0,
        cost: float | None = None,
        carbon: float | None = None,
        kerf: float | str = 3.0,
        smallest_piece: float | str = 50.0,
        uses: str | Sequence[str] = (),
        allowance: float = ALLOWANCE,
        pack: int = 1,
        bed_tolerance: float | str = 2.0,
        thinnest: float | str | None = None,
        leaves: int | None = None,
        cavity: float | str | None = None,
    ) -> None:
        given = dict(locals())
        super().__init__(name=str(name or self.kind))
        self.length, self.height = (self._length(given, side, SMALLEST_UNIT) for side in self.SIZES[:2])
        self.joint = self._length(given, "joint")
        self._share(given)
        self.bed_joint = None if bed_joint is None else self._length(given, "bed_joint", 0, self.height)
        self.bond = values.choice(bond, self._what("bond"), ("half", "third", "stack"))
        self.tolerance = self._length(given, "tolerance", 0, self.joint)
        self.finish = None if finish is None else self._length(given, "finish", 0, 200)
        self.bed_tolerance = self._length(given, "bed_tolerance", 0, 10)
        self.thinnest = None if thinnest is None else self._length(given, "thinnest", 0, self.height / 2)
        self.leaves = None if leaves is None else self._whole_number(given, "leaves", MOST_LAYERS)
        self.cavity: float | str | None = None
        if cavity is not None:
            self.cavity = "drawn" if str(cavity).strip().lower() == "drawn" else self._length(given, "cavity", 0, 500)
        if self.cavity is not None and (self.on == ["inner walls"] or (self.leaves or 1) > 1):
            raise InputError(
                f"The {self} has a cavity, which makes it the one outer leaf of outer walls. "
                "Leave out `on` and `leaves`, or the cavity."
            )
        if self.step <= self.joint:
            raise InputError(f"The joint of the {self} is {self.joint:g}, which leaves no part unit. Make it narrower.")

    @property
    def face(self) -> tuple[float, float]:
        return self.length, self.height

    @property
    def parts(self) -> int:
        """Into how many equal parts a unit splits: three in third bond, else two."""
        return 3 if self.bond == "third" else 2

    @property
    def step(self) -> float:
        """A part unit and its joint: the distance between coordinated lengths."""
        return (self.length + self.joint) / self.parts

    @property
    def course(self) -> float:
        """A unit's height and its bed joint."""
        return self.height + (self.joint if self.bed_joint is None else self.bed_joint)

    def coordinated(self, steps: int, joints: int = 0) -> float:
        """The length of so many steps: `joints` is -1 for a pier (CO-), 0 for a return (CO), +1 for an opening (CO+).

        >>> Masonry.parse("uk-brick").coordinated(8, +1)
        910.0
        """
        return steps * self.step + joints * self.joint


class Board(Material):
    """A sheet on walls and ceilings. See `Material` for the shared settings.

    Parameters
    ----------
    laid
        On walls, ``"upright"``, ``"lying"``, or the ``"best"`` for the room's height. On a ceiling, boards run across
        the joists.
    studs
        The centres of studs and joists. A board that does not end on one is cut back to the last that it covers.
        Without it, the supports are spaced to suit the board.
    stagger
        Whether alternate rows start about half a board along, on a support.
    narrowest
        A narrower strip at the end of a row is avoided, by moving the last joint back.
    clearance
        The gap left above the floor.
    stock
        Other lengths on sale. The take-off names the one that would waste least.
    set_out
        Overrides that of the specification.
    largest_gap
        Boards are lifted to leave up to this much above the floor, behind the skirting, where that spares a strip.
    layer
        1 for the boards on the studs, 2 for those over them, and so on. By default 1, or the next layer where an
        earlier board of the specification is given the very same surfaces.
    """

    kind = "board"
    PLACES = (*Material.PLACES, "ceilings", "floors")
    SIZES = ("width", "length", "thickness")
    EXAMPLE = "1200x2400 or 1200x2400x12.5"

    def __init__(
        self,
        width: float | str,
        length: float | str,
        thickness: float | str = 12.5,
        joint: float | str = 0.0,
        *,
        name: str | None = None,
        laid: str = "best",
        studs: float | str | None = None,
        stagger: bool = False,
        narrowest: float | str = 300.0,
        clearance: float | str = 0.0,
        stock: Sequence[float | str] = (2400.0, 2700.0, 3000.0),
        set_out: str | None = None,
        on: str | Sequence[str] = ("walls", "ceilings"),
        rooms: str | Sequence[str] = "*",
        except_rooms: str | Sequence[str] = (),
        min_wall: float | str | None = None,
        max_wall: float | str | None = None,
        density: float = 680.0,
        cost: float | None = None,
        carbon: float | None = None,
        kerf: float | str = 0.0,
        smallest_piece: float | str = 150.0,
        uses: str | Sequence[str] = (),
        allowance: float = ALLOWANCE,
        pack: int = 1,
        largest_gap: float | str = 25.0,
        layer: int | None = None,
    ) -> None:
        given = dict(locals())
        super().__init__(name=str(name or self.kind))
        self.width, self.length = sorted(self._length(given, side, SMALLEST_UNIT) for side in self.SIZES[:2])
        self.joint = self._length(given, "joint")
        self.laid = values.choice(laid, self._what("laid"), ("best", "upright", "lying"))
        self._share(given)
        self.studs = None if studs is None else self._length(given, "studs", SMALLEST_UNIT, self.face[0] + self.joint)
        self.stagger = self._yes_or_no(given, "stagger")
        self.narrowest = self._length(given, "narrowest")
        self.clearance = self._length(given, "clearance", 0, 500)
        self.stock = [values.length(s, self._what("stock"), SMALLEST_UNIT, LARGEST_UNIT) for s in _listed(stock)]
        self.set_out = None if set_out is None else set_out_name(set_out, self._what("set_out"))
        self.largest_gap = self._length(given, "largest_gap", 0, 150)
        self.layer = None if layer is None else self._whole_number(given, "layer", MOST_LAYERS)
        if len(self.stock) > 20:
            raise InputError(f"The {self} has {len(self.stock)} stock lengths. Give 20 or fewer.")

    @property
    def face(self) -> tuple[float, float]:
        return (self.length, self.width) if self.laid == "lying" else (self.width, self.length)


class Tile(Material):
    """A floor or wall tile. On a wall its `length` lies level. See `Material` for the shared settings.

    Parameters
    ----------
    offset
        The share of a tile by which alternate rows shift: 0 for a grid, up to 0.5.
    gap
        Left at each edge of a surface. By default, one joint.
    narrowest
        A narrower cut piece is a sliver. By default, a fifth of the tile's shorter side.
    up_to
        The height to which walls are tiled. By default, the ceiling.
    angle
        The direction of a floor's rows, in degrees from the x axis. By default they follow each room's walls.
    pins
        Plan points. The floor of the room nearest to each is set out with a tile's corner there.
    set_out
        Overrides that of the specification.
    pattern
        One of `PATTERNS`. "half" and "third" step each row on by that share of a tile. "diagonal" and "herringbone"
        lie at 45 degrees to the walls, unless `angle` is given.
    through_doors
        Whether one grid runs on through doorways and open boundaries. By default, only a pinned grid does.
    """

    kind = "tile"
    PLACES = (*Material.PLACES, "floors", "ceilings")
    SIZES = ("length", "width", "thickness")
    EXAMPLE = "300x300+3 (size plus joint)"

    def __init__(
        self,
        length: float | str,
        width: float | str,
        thickness: float | str = 9.0,
        joint: float | str = 0.0,
        *,
        name: str | None = None,
        offset: float = 0.0,
        gap: float | str | None = None,
        narrowest: float | str | None = None,
        up_to: float | str | None = None,
        angle: float | None = None,
        pins: Sequence[Sequence[float]] = (),
        set_out: str | None = None,
        on: str | Sequence[str] = "floors",
        rooms: str | Sequence[str] = "*",
        except_rooms: str | Sequence[str] = (),
        min_wall: float | str | None = None,
        max_wall: float | str | None = None,
        density: float = 2100.0,
        cost: float | None = None,
        carbon: float | None = None,
        kerf: float | str = 2.0,
        smallest_piece: float | str = 30.0,
        uses: str | Sequence[str] = (),
        allowance: float = ALLOWANCE,
        pack: int = 1,
        pattern: str = "grid",
        through_doors: bool | None = None,
    ) -> None:
        given = dict(locals())
        super().__init__(name=str(name or self.kind))
        self.length, self.width = (self._length(given, side, SMALLEST_UNIT) for side in self.SIZES[:2])
        self.joint = self._length(given, "joint")
        self._share(given)
        self.offset = values.number(offset, self._what("offset (a share of the tile)"), 0, 0.5)
        self.gap = None if gap is None else self._length(given, "gap", 0, 200)
        self.narrowest = None if narrowest is None else self._length(given, "narrowest")
        self.up_to = None if up_to is None else self._length(given, "up_to", SMALLEST_UNIT)
        self.angle = None if angle is None else values.number(angle, self._what("angle (degrees)"), -360, 360)
        self.pins = values.points(pins, self._what("pins"))
        self.set_out = None if set_out is None else set_out_name(set_out, self._what("set_out"))
        self.pattern = values.choice(pattern, self._what("pattern"), PATTERNS)
        self.through_doors = None if through_doors is None else self._yes_or_no(given, "through_doors")
        if self.pattern == "herringbone" and max(self.face) < 1.5 * min(self.face):
            raise InputError(
                f"The {self} is {self.length:g} x {self.width:g}, and cannot make a herringbone. "
                "Give a tile at least one and a half times as long as it is wide, or another pattern."
            )
        if self.offset and self.pattern not in ("grid", "diagonal"):
            raise InputError(f"The {self} has both an offset and the {self.pattern} pattern. Leave one out.")

    @property
    def face(self) -> tuple[float, float]:
        return self.length, self.width


KINDS: dict[str, type[Material]] = {kind.kind: kind for kind in (Masonry, Board, Tile)}


def preset_name(given: Any, kind: str | None, what: str, others: Iterable[str] = ()) -> str:
    """The name of a preset unit of this kind, or one of the `others`, in its own spelling."""
    known = [*others, *(name for name, unit in UNITS.items() if kind in (None, unit.kind))]
    name = str(given).strip().lower()
    if name not in known:
        near = get_close_matches(name[:60], known, 1, 0.8)
        hint = f"Did you mean {near[0]!r}?" if near else f"Use one of: {', '.join(known)}."
        size = f" Or give a size, such as {KINDS[kind].EXAMPLE}." if kind else ""
        raise InputError(f"{what} is unknown: there is no {kind or 'preset'} called {given!r:.60}. {hint}{size}")
    return name


def set_out_name(value: Any, what: str) -> str:
    """One of `SET_OUTS`, in either spelling."""
    return values.choice("centred" if str(value).lower() == "centered" else value, what, SET_OUTS)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]
