"""Single values of plain floor JSON, checked and converted to millimetres."""

from __future__ import annotations

from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats import limits, safe_json, scale, text
from compas_offcut.formats.floor_json.keys import CLASHES, Keys
from compas_offcut.model.values import Point

OUTLINES = ("compas.geometry/Polygon", "compas.geometry/Polyline")  # read as data, never loaded


def split_keys(item: Any, keys: Keys, what: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Our keys, in any letter case, and the user's own."""
    if not isinstance(item, dict):
        example = '{"start": [0, 0], "end": [900, 0]}' if "start" in keys else '{"polygon": [[0, 0], ...]}'
        example = f'{{"rooms": [{example}]}}' if "rooms" in keys else example
        raise InputError(f"{what} is {item!r:.40}. Write it like {example}.")
    ours, others = {}, {}
    for name, value in item.items():
        spelled = name.strip().lower()
        if spelled in keys and (name == spelled or spelled not in item) and keys[spelled](value):
            ours[spelled] = value
        else:
            safe_json.check_finite(value, f"{what}, under {name!r:.60},")
            others[name] = value
    others.update(ours.pop(CLASHES, {}))
    return {name: value for name, value in ours.items() if value is not None}, others


def list_of(value: Any, what: str) -> list[Any]:
    """A value that must be a list."""
    if not isinstance(value, list):
        raise InputError(f"{what} is {value!r:.40}, which is not a list. Write it in square brackets.")
    return value


def label_of(value: Any, what: str) -> str | None:
    """A name or an id as text."""
    if isinstance(value, (dict, list)):
        raise InputError(f"{what} is {value!r:.40}. Give text.")
    # JSON can spell half of a character, which no file or terminal can take.
    return None if value is None else str(value).encode("utf-8", "replace").decode()


def length_of(value: Any, what: str, unit: str) -> Any:
    """Millimetres from a number in `unit`, or from text with a unit of its own. None stays None."""
    if value is None:
        return None
    found, own = text.quantity(value, what)
    return scale.to_millimetres(found, own or unit)


def is_outline(value: Any) -> bool:
    """Whether a value is a COMPAS polygon or polyline."""
    return safe_json.is_object(value) and value["dtype"] in OUTLINES and isinstance(value["data"], dict)


def points_of(given: Any, what: str, unit: str, levels: set[float] | None = None) -> list[Point]:
    """Points in plan. The heights of those that have one are added to `levels`."""
    if is_outline(given):
        given = given["data"].get("points")
    coordinate = f"A coordinate in {what[0].lower()}{what[1:]}"
    limits.check(
        len(list_of(given, what)), limits.POINTS_PER_ROOM, f"points in {what[0].lower()}{what[1:]}", "Simplify it."
    )
    found = []
    for point in given:
        if safe_json.is_object(point) and point["dtype"] == "compas.geometry/Point":
            point = point["data"]
        elif isinstance(point, dict):
            point = [value for axis in "xyz" if (value := point.get(axis, point.get(axis.upper()))) is not None]
        if not isinstance(point, list) or len(point) not in (2, 3) or None in point:
            raise InputError(f"{what} has the point {point!r:.60}. Write each point as [x, y].")
        x, y, *z = (length_of(value, coordinate, unit) for value in point)
        found.append((x, y))
        if levels is not None:
            levels.update(z)
    return found


def lengths_in(value: Any, what: str, unit: str) -> Any:
    """Lengths in lists of any depth, as millimetres."""
    return [lengths_in(item, what, unit) for item in value] if isinstance(value, list) else length_of(value, what, unit)
