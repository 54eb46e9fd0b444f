"""Floors as a CSV schedule that reads back the same."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from compas_offcut.formats import floor_json, moves, safe_json, text
from compas_offcut.formats.floor_json.keys import VERSION
from compas_offcut.formats.schedule.columns import BOX, COLUMNS, OUR_KEYS, bounds, rectangle
from compas_offcut.model import Floor, Result


def write(path: Path, plans: Sequence[Floor | Result]) -> None:
    """Write a schedule that reads back as the same floors, or the list of moves where the name asks for it."""
    if path.name.lower().endswith(moves.SUFFIX):
        return moves.write_csv(path, plans)
    floors = [floor_json.floor_to_write(plan) for plan in plans]
    version = floor_json.lowest_version(floors)
    names = Counter(floor._name for floor in floors)
    numbered = len(floors) > 1 and (max(names.values()) > 1 or not all(map(_survives, names)))
    rows = [
        {**row, "floor_number": number if numbered else None}
        for number, floor in enumerate(floors, 1)
        for row in _rows(floor, version)
    ]
    used = dict.fromkeys(heading for row in rows for heading, cell in row.items() if cell is not None)
    header = [name for name in COLUMNS if name in used] + [heading for heading in used if heading not in COLUMNS]
    text.write_csv(path, [header, *([row.get(heading) for heading in header] for row in rows)])


def _rows(floor: Floor, version: int) -> Iterator[dict[str, Any]]:
    plain = floor_json.floor_to_plain(floor, version)
    shared = {
        "units": plain.pop("units"),
        "floor": _take(plain, "name"),
        "floor_height": plain.pop("height", None),
        "floor_elevation": plain.pop("elevation") if floor.elevation is not None else None,
        VERSION: version,
    }
    rooms, openings = plain.pop("rooms"), plain.pop("openings", [])
    walls = plain.pop("walls") if floor.walls else []  # else the key is the user's own
    locks = plain.pop("locks") if floor.locks else []
    holds = plain.pop("holds") if floor.holds else []
    for place, room in enumerate(rooms):
        outline = room.pop("polygon")
        box = bounds(outline)
        yield {
            **shared,
            **dict(zip(BOX, box)),
            "row_type": "room" if openings or walls or locks or holds else None,
            "polygon": None if rectangle(*box) == outline and min(box[2:]) > 0 else safe_json.dumps(outline),
            "holes": _cell(room.pop("holes", None)),
            "type": _take(room, "type"),
            "floor_json": None if place else _cell(plain),
            **_rest(room),
        }
    for opening in openings:
        line = _cell([opening.pop("start"), opening.pop("end")])
        cells = {"polygon": line, "type": _take(opening, "kind"), "sill": opening.pop("sill", None)}
        yield {**shared, "row_type": "opening", **cells, **_rest(opening)}
    for wall in walls:
        line = _cell([wall.pop("start"), wall.pop("end")])
        cells = {"polygon": line, "type": _take(wall, "kind"), "thickness": wall.pop("thickness", None)}
        own_id = {"id": wall.pop("id")} if "id" in wall else {}  # the user's key; the column holds the source's id
        if len(wall.get("ids", ())) == 1 and _survives(wall["ids"][0]):
            wall["id"] = wall.pop("ids")[0]
        yield {**shared, "row_type": "wall", **cells, **_rest(wall, own_id)}
    for hold in holds:
        cells = {"name": _take(hold, "reason"), "type": hold.pop("what"), "polygon": _cell(hold.pop("points", None))}
        yield {**shared, "row_type": "hold", **cells, "json": _cell(hold)}
    for lock in locks:
        cells = {"name": _take(lock, "label"), "polygon": _cell(lock.pop("points", None))}
        yield {**shared, "row_type": "lock", **cells, "json": _cell(lock)}


def _rest(item: dict[str, Any], more: dict[str, Any] | None = None) -> dict[str, Any]:
    """The cells that rooms, openings and walls share. The user's text gets columns, and the rest one cell."""
    cells = {"name": _take(item, "name"), "id": _take(item, "id"), "clear_height": item.pop("height", None)}
    for heading in list(item):
        if _survives(heading) and heading.lower() not in OUR_KEYS and not text.column(heading, COLUMNS):
            cells[heading] = _take(item, heading)
    return {**cells, "json": _cell({**item, **(more or {})})}


def _survives(value: Any) -> bool:
    """Whether a cell would give this value back as it is."""
    return isinstance(value, str) and value == value.strip() != "" and not re.search(r"[\0\r\x1a\ufeff]", value)


def _take(item: dict[str, Any], key: str) -> str | None:
    return item.pop(key) if _survives(item.get(key)) else None


def _cell(value: Any) -> str | None:
    return safe_json.dumps(value) if value else None
