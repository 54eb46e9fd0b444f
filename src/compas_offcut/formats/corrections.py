"""Apply the user's corrections to what was read, and settle the doubts that they answer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.ops import split

from compas_offcut.errors import InputError
from compas_offcut.formats.cad.shapes import areas_of, outlined
from compas_offcut.model import Floor, Opening, Room, Wall, values
from compas_offcut.model.corrections import Correction
from compas_offcut.model.fields import twin_of
from compas_offcut.model.notes import Note, code_of
from compas_offcut.model.values import Point
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.bodies import THICKEST_DRAWN
from compas_offcut.plan.rooms.drawn import lines_of, place

_NEAR = THICKEST_DRAWN / 2  # mm between a room and its openings, and between a point and what it picks
_SLIVER = 0.05e6  # mm2
# The doubts that no change to a room answers.
_OF_THE_WHOLE = ("unit", "rival-reading", "link-missing", "no-evidence", "not-rooms")


def corrected(floors: Sequence[Floor], corrections: Sequence[Correction]) -> list[Floor]:
    """The floors with each correction made in turn. A floor that is left with no room is left out."""
    drafts = [_Draft(floor) for floor in floors]
    for number, correction in enumerate(corrections, 1):
        try:
            own = [one for one in drafts if not correction.floor or values.matches(one.floor.name, [correction.floor])]
            if not own:
                raise InputError(f"No floor is called that. Choose from: {', '.join(one.name for one in floors)}.")
            _make(correction, own)
        except InputError as error:
            what = f"Correction {number} ({correction.action} at {place(correction.points[0])})"
            raise InputError(f"{what}: {error}", [correction.points]) from None
    found = [draft.finished() for draft in drafts if draft.floor.rooms]
    if not found:
        raise InputError("The corrections drop every room. Remove one of them.")
    return found


def _make(correction: Correction, drafts: Sequence[_Draft]) -> None:
    action, points = correction.action, correction.points
    if action == "confirm":
        for draft in drafts:
            draft.confirm(points)
    elif action == "join":
        _draft_at(drafts, shapely.Point(points[0]), 0.0).join(points, correction.name)
    elif action == "part":
        _draft_at(drafts, shapely.LineString(points), 0.0).part(points, correction.thickness, correction.name)
    elif action == "add":
        outline = shapely.Polygon(points)
        if not outline.is_valid or outline.area < _SLIVER:
            raise InputError("Its outline crosses itself or has no area. Give the corners in order, in millimetres.")
        _draft_at(drafts, outline, math.inf).add(outline, correction.name)
    else:
        for point in points:
            if action in ("drop", "rename"):
                _draft_at(drafts, shapely.Point(point), 0.0).change_room(point, correction.name, action == "drop")
            else:
                _draft_at(drafts, shapely.Point(point), 2 * _NEAR).change_opening(point, action)


def _draft_at(drafts: Sequence[_Draft], shape: Any, reach: float) -> _Draft:
    """The one floor that has a room at a place, or nearest to it."""
    distances = [shapely.distance(areas_of(draft.floor.rooms), shape).min(initial=math.inf) for draft in drafts]
    found = [draft for draft, distance in zip(drafts, distances) if distance <= min(reach, min(distances) + _NEAR)]
    if not found:
        raise InputError("No room is there. `offcut check --report` shows what was read. Points are in millimetres.")
    if len({draft.floor.elevation for draft in found}) > 1:
        raise InputError(f"Several floors lie there. Give floor = one of: {', '.join(d.floor.name for d in found)}.")
    return min(found, key=lambda draft: distances[drafts.index(draft)])


def _lines(things: Sequence[Opening] | Sequence[Wall]) -> np.ndarray:
    return shapely.linestrings(lines_of(things))


class _Draft:
    """A copy of a floor, which the corrections change."""

    def __init__(self, floor: Floor) -> None:
        self._original, self.floor = floor, floor.with_plan(floor.rooms, floor.openings)
        self._made: list[str] = []

    def finished(self) -> Floor:
        """The floor, with its holds pointing at the rooms and openings that are left, and a note of what was done."""
        floor, original = self.floor, self._original
        if not self._made:
            return original
        holds = []
        for hold in original.holds:
            of_room = hold.what in ("room", "height")
            before, after = (original.rooms, floor.rooms) if of_room else (original.openings, floor.openings)
            if hold.place < 0:
                holds.append(hold)
            else:
                holds += [hold._replace(place=at) for at, one in enumerate(after) if _is_same(one, before[hold.place])]
        floor.holds = holds
        floor.walls = [Wall(**{**wall.__data__, "left": (), "right": (), "openings": ()}) for wall in floor.walls]
        settled = {doubt.code for doubt in original.doubts} - {doubt.code for doubt in floor.doubts}
        floor.warnings = [warning for warning in floor.warnings if code_of(warning) not in settled]
        floor.notes.append(Note(f"Corrected the reading: {'; '.join(self._made)}.", "corrected"))
        return floor

    def confirm(self, points: Sequence[Point]) -> None:
        for point in points:
            if self._settle(shapely.Point(point), every=True):
                self._made.append(f"confirmed it at {place(point)}")

    def change_room(self, point: Point, name: str | None, is_dropped: bool) -> None:
        at = self._room_at(point)
        room = self.floor.rooms[at]
        if is_dropped:
            self._replace([at], [])
            self._made.append(f"dropped {room.name!r}")
        else:
            self.floor.rooms[at] = twin = twin_of(room)
            twin.name, twin.type, twin.use = name, None, None
            self._made.append(f"renamed {room.name!r} as {name!r}")

    def join(self, points: Sequence[Point], name: str | None) -> None:
        """Make one room of several. The walls and openings between them go."""
        places = list(dict.fromkeys(map(self._room_at, points)))
        if len(places) < 2:
            raise InputError("Its points lie in one room. Give a point in each of the rooms.")
        rooms = [self.floor.rooms[at] for at in places]
        origin = np.round(rooms[0].polygon[0])
        areas = shapely.transform(areas_of(rooms), lambda corners: corners - origin)
        whole = areas[0]
        for area in sorted(areas[1:], key=areas[0].distance):
            whole = _bridged(whole, area)
        whole = shapely.transform(whole, lambda corners: corners + origin)
        self._replace(places, [_with_area(rooms[0], whole, name or rooms[0].name)])
        self._made.append(f"joined {' and '.join(repr(room.name) for room in rooms)}")

    def part(self, points: Sequence[Point], thickness: float, name: str | None) -> None:
        """Cut the room that holds most of a line. The line is carried on to the nearest walls."""
        areas, line = areas_of(self.floor.rooms), shapely.LineString(points)
        at = int(shapely.length(shapely.intersection(areas, line)).argmax())
        room, cut = self.floor.rooms[at], _carried_on(line, areas[at])
        pieces = areas[at].difference(cut.buffer(thickness / 2, cap_style="square")) if thickness else None
        found = geometry.polygons(split(areas[at], cut) if pieces is None else pieces)
        parts = sorted((part for part in found if part.area > _SLIVER), key=lambda part: -part.area)
        if len(parts) < 2:
            raise InputError(f"The line does not part {room.name!r}. Give one from wall to wall.")
        names = [room.name, name or f"{room.name} 2", *(f"{room.name} {n}" for n in range(3, len(parts) + 1))]
        self._replace([at], [_with_area(room, part, own) for part, own in zip(parts, names)])
        self._made.append(f"parted {room.name!r}")

    def add(self, outline: Any, name: str | None) -> None:
        """Add a room, in place of those that it mostly covers."""
        areas = areas_of(self.floor.rooms)
        shared = shapely.area(shapely.intersection(areas, outline))
        covered = (shared > shapely.area(areas) / 2).nonzero()[0].tolist()
        for at in (at for at in (shared > _SLIVER).nonzero()[0].tolist() if at not in covered):
            raise InputError(f"It runs into {self.floor.rooms[at].name!r}. Part that room, or give another outline.")
        name = name or (self.floor.rooms[covered[0]].name if covered else f"Room {len(areas) + 1}")
        self._replace(covered, [Room(outline.exterior.coords[:-1], name=name)])
        self._made.append(f"added {name!r}")

    def change_opening(self, point: Point, action: str) -> None:
        openings = self.floor.openings
        distances = shapely.distance(_lines(openings), shapely.Point(point))
        if not openings or distances.min() > _NEAR:
            raise InputError(f"No opening is within {_NEAR:g} mm of it. `offcut check --report` shows what was read.")
        at = int(distances.argmin())
        old = openings[at]
        if action == "drop-opening":
            del openings[at]
            self._made.append(f"dropped the {old.kind} at {place(point)}")
        elif old.kind != action:  # a sill and a height that were read for the other kind do not hold
            openings[at] = Opening(old.start, old.end, action, name=old._name, id=old.id, attributes=old.attributes)
            self._made.append(f"made a {action} of the {old.kind} at {place(point)}")

    def _room_at(self, point: Point) -> int:
        areas = areas_of(self.floor.rooms)
        found = shapely.intersects_xy(areas, *point).nonzero()[0].tolist()
        if not found:
            raise InputError(f"No room is at {place(point)}. `offcut check --report` shows what was read.")
        return min(found, key=lambda at: areas[at].area)

    def _replace(self, places: Sequence[int], rooms: list[Room]) -> None:
        """Put rooms in the place of others, and take away the walls and openings that then bound no room."""
        floor = self.floor
        old, new = areas_of([floor.rooms[at] for at in places]), areas_of(rooms)
        first = min(places, default=len(floor.rooms))
        floor.rooms = [room for at, room in enumerate(floor.rooms) if at not in places]
        floor.rooms[first:first] = rooms
        changed, kept = shapely.geometrycollections([*old, *new]), shapely.geometrycollections(areas_of(floor.rooms))
        inside = shapely.geometrycollections(shapely.buffer(new, -20.0))

        def stay(lines: np.ndarray) -> np.ndarray:
            is_within = shapely.length(shapely.intersection(lines, inside)) > shapely.length(lines) / 2
            is_idle = shapely.dwithin(lines, changed, _NEAR) & ~shapely.dwithin(shapely.centroid(lines), kept, _NEAR)
            return ~is_within & ~is_idle

        floor.openings = [one for one, stays in zip(floor.openings, stay(_lines(floor.openings))) if stays]
        floor.walls = [one for one, stays in zip(floor.walls, stay(_lines(floor.walls))) if stays]
        self._settle(changed)

    def _settle(self, shape: Any, every: bool = False) -> bool:
        """Take away the doubts at a place, and say whether there were any."""
        doubts, reach = self.floor.doubts, _NEAR / 2
        self.floor.doubts = [
            doubt
            for doubt in doubts
            if not shape.dwithin(shapely.Point(doubt.at), reach) or (doubt.code in _OF_THE_WHOLE and not every)
        ]
        return len(self.floor.doubts) < len(doubts)


def _is_same(one: Any, other: Any) -> bool:
    return bool(one.polygon == other.polygon if isinstance(one, Room) else one.start == other.start)


def _with_area(room: Room, area: Any, name: str) -> Room:
    """A room of the same height with another outline. No object of the source draws it."""
    outline, *holes = outlined(area)[0]
    return Room(outline, holes, name, height=room.height, attributes=room.attributes)


def _bridged(one: Any, other: Any) -> Any:
    """Two areas, and the wall between them."""
    gap = one.distance(other)
    both = shapely.union_all([one, other])
    if gap <= THICKEST_DRAWN:
        filled = geometry.grown(geometry.grown(both, gap / 2 + 10), -gap / 2 - 10).difference(both)
        strips = [part for part in geometry.polygons(filled) if part.dwithin(one, 1) and part.dwithin(other, 1)]
        both = geometry.grown(shapely.union_all(geometry.grown(np.array([one, other, *strips], object), 0.1)), -0.1)
    if len(geometry.polygons(both)) != 1:
        raise InputError("The rooms do not lie side by side. Give rooms that only a wall parts.")
    return both


def _carried_on(line: Any, area: Any) -> Any:
    """A line with each end taken on until it has just left an area."""
    points = shapely.get_coordinates(line)
    for end, before in ((0, 1), (-1, -2)):
        way = (points[end] - points[before]) / max(math.dist(points[end], points[before]), 1e-9)
        ray = shapely.LineString([points[end], points[end] + way * area.length])
        reach = shapely.Point(points[end]).distance(ray.intersection(area.boundary))
        points[end] += way * (1.0 + (reach if shapely.intersects_xy(area, *points[end]) else 0.0))
    return shapely.LineString(points)
