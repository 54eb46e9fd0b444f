"""The moves of a result by the ids of their source, to be applied in the tool that made the model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats import scale, text
from compas_offcut.model import Floor, Move, Opening, Result, Wall
from compas_offcut.model.values import Point

SUFFIX = ".moves.csv"

_PARALLEL = math.sin(math.radians(2))
_ASIDE = 50.0  # mm that a wall element may lie beyond its half thickness from the centre line of a move
_JUNCTIONS = 700.0  # mm of a wall element that may lie in the walls at its ends
_SQUARES = 100  # along each side of a floor, to find the walls near a move
_HEADER = ("floor", "wall", "group", "element", "GlobalId", "name", "dx", "dy", "units", "note")


def listed(result: Result) -> list[dict[str, Any]]:
    """Each move with the spaces, openings and wall elements that it concerns, in the source's unit and coordinates."""
    floor, unit = result.original, result.floor.units
    elements = _Elements(floor)
    found = []
    for move in result.moves:
        entry = {
            "wall": move.wall,
            "number": move.number,
            "kind": move.kind,
            "group": move.group,
            "start": _own(unit, *move.start),
            "end": _own(unit, *move.end),
            "vector": _own(unit, *move.vector),
            "distance": _own(unit, move.distance)[0],
            "saving": round(move.saving, 3),
            "spaces": [{"id": floor.rooms[room].id, "name": floor.rooms[room].name} for room in move.rooms],
            "elements": elements.along(move) if move.kind == "wall" else [],
            "openings": [_named(floor.openings[place]) for place in move.openings],
        }
        if move.kind not in ("wall", "position"):
            entry["before"], entry["after"] = _own(unit, move.before, move.after)
        words = {"text": move.text, "reason": move.reason, "assumed": move.assumed}
        found.append({**entry, **{key: value for key, value in words.items() if value}})
    return found


def moved_openings(result: Result) -> list[dict[str, Any]]:
    """Each door and window whose middle went with its wall or slid along it, and how far in all."""
    found = []
    for old, new in zip(result.original.openings, result.floor.openings):
        middle = ((new.start[axis] + new.end[axis] - old.start[axis] - old.end[axis]) / 2 for axis in (0, 1))
        vector = _own(result.floor.units, *middle)
        if any(vector):
            found.append({**_named(old), "vector": vector})
    return found


def _named(opening: Opening) -> dict[str, Any]:
    return {"id": opening.id, "name": opening._name, "kind": opening.kind}


def _own(unit: str, *lengths: float) -> list[float]:
    return [scale.from_millimetres(round(length, 3) + 0.0, unit) for length in lengths]


class _Elements:
    """The objects of the source that draw a floor's walls."""

    def __init__(self, floor: Floor) -> None:
        walls = [wall for wall in floor.walls if wall.ids and wall.kind != "open"]
        spans = [max(column) - min(column) for column in zip(*(end for one in walls for end in (one.start, one.end)))]
        self._side = max([3000.0, *(span / _SQUARES for span in spans)])
        self._walls = walls
        self._lengths: dict[str, float] = {}
        self._squares: dict[tuple[int, ...], list[int]] = {}
        for place, wall in enumerate(walls):
            for one in wall.ids:
                self._lengths[one] = self._lengths.get(one, 0.0) + wall.length
            for square in self._squares_of(wall.start, wall.end, _reach(wall)):
                self._squares.setdefault(square, []).append(place)

    def _squares_of(self, start: Point, end: Point, reach: float) -> Iterator[tuple[int, ...]]:
        ranges = [(min(ends) - reach, max(ends) + reach) for ends in zip(start, end)]
        return product(*(range(int(low // self._side), int(high // self._side) + 1) for low, high in ranges))

    def along(self, move: Move) -> list[dict[str, Any]]:
        """The elements along a move. One is not `whole` where it runs on past the move, and must be split."""
        squares = self._squares_of(move.start, move.end, 0.0) if self._walls else ()
        shared: dict[str, float] = {}
        names = {}
        for place in sorted({place for square in squares for place in self._squares.get(square, ())}):
            wall = self._walls[place]
            for one in wall.ids:
                shared[one] = shared.get(one, 0.0) + _beside(move, wall.start, wall.end, _reach(wall))
                names[one] = wall._name
        enough = min(_JUNCTIONS, math.dist(move.start, move.end))
        return [
            {"id": one, "name": names[one], "whole": self._lengths[one] - length <= _JUNCTIONS}
            for one, length in shared.items()
            if length > min(enough, self._lengths[one]) / 2
        ]


def _reach(wall: Wall) -> float:
    return (wall.thickness or 0.0) / 2 + _ASIDE


def _beside(move: Move, a: Point, b: Point, reach: float) -> float:
    """The length over which a line runs along a move's wall."""
    length = math.dist(move.start, move.end)
    if not length:
        return 0.0
    (x, y), dx, dy = move.start, (move.end[0] - move.start[0]) / length, (move.end[1] - move.start[1]) / length
    (low, low_aside), (high, high_aside) = sorted(
        ((p[0] - x) * dx + (p[1] - y) * dy, (p[1] - y) * dx - (p[0] - x) * dy) for p in (a, b)
    )
    if abs(high_aside - low_aside) > _PARALLEL * (high - low) or abs(high_aside + low_aside) / 2 > reach:
        return 0.0
    return max(0.0, min(high, length) - max(low, 0.0))


def write_csv(path: Path, plans: Sequence[Floor | Result]) -> None:
    """Write one row for each space, wall element and opening that changes."""
    rows: list[Sequence[Any]] = [(*_HEADER, "change", "before", "after")]
    for result in plans:
        if not isinstance(result, Result):
            raise InputError(f"A name that ends in {SUFFIX} lists the moves of a result. Optimise the floor first.")
        name, unit = result.floor.name, result.floor.units
        for move in listed(result):
            sizes = move["kind"], move.get("before"), move.get("after")
            vector = move["vector"] if move["kind"] == "wall" else (None, None)  # an opening's is given once, in all
            rows += [
                (name, move["wall"], move["group"], kind, part["id"], part["name"], *vector, unit, note, *sizes)
                for kind, part, note in _parts(move)
            ]
        for one in moved_openings(result):
            part = one["kind"], one["id"], one["name"]
            rows.append((name, None, None, *part, *one["vector"], unit, "in all, with its wall", None, None, None))
    text.write_csv(path, rows)


def _parts(move: dict[str, Any]) -> list[tuple[str, dict[str, Any], str]]:
    """What a move changes: each thing's kind, its id and name, and a note."""
    if move["kind"] == "wall":
        where = "from ({}, {}) to ({}, {})".format(*move["start"], *move["end"])
        walls = [("wall", wall, "" if wall["whole"] else f"only {where}") for wall in move["elements"]]
        return walls + [("space", space, f"its side {where}") for space in move["spaces"]]
    note = move.get("text", "")
    if move["kind"] == "stock":
        return [("material", {"id": None, "name": None}, note)]
    if move["kind"] == "height":
        return [("space", space, note) for space in move["spaces"]]
    return [(opening["kind"], opening, note) for opening in move["openings"]]
