"""Stretch linear dimensions, with the lines and the text that their program drew for them."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from ezdxf.math import Vec3

from compas_offcut.formats.editing.pieces import Dimension

_ROTATED, _ALIGNED = 0, 1
_CODES = r"\\[ACcFfHQTWp][^;]*;|\\U\+[0-9A-Fa-f]{4}|%%\w"  # of formatting, which hold digits too
_INCHES = r"(?P<inches>\d+)(?: (?P<part>\d+/\d+)|\{?(?:\\H[\d.]+x;)?\\S(?P<stacked>\d+[/#]\d+);\}?)?\""
_NUMBER = re.compile(rf"{_CODES}|(?:(?P<feet>\d+)'(?P<dash>-?\s?))?{_INCHES}|(?P<only>\d+)'|(?P<plain>\d*[.,]?\d+)")


def dimension_of(thing: Any, matrix: np.ndarray, name: str, layer: str) -> Dimension | None:
    """A rotated or aligned dimension in plan. Others, such as angles and radii, keep their values when walls move."""
    dxf = thing.dxf
    if thing.dimtype not in (_ROTATED, _ALIGNED) or not (dxf.hasattr("defpoint2") and dxf.hasattr("defpoint3")):
        return None
    ends = [Vec3(dxf.defpoint2), Vec3(dxf.defpoint3)]
    along = ends[1] - ends[0] if thing.dimtype == _ALIGNED else thing.ocs().to_wcs(Vec3.from_deg_angle(dxf.angle))
    if along.is_null or abs(along.normalize().z) > 1e-6 or abs((ends[1] - ends[0]).dot(along.normalize())) < 1e-9:
        return None
    along = along.normalize()
    direction = matrix[:2, :3] @ along.xyz
    size = float(np.hypot(*direction))
    points = [tuple(matrix[:3, :3] @ end.xyz + matrix[:3, 3]) for end in ends]
    return Dimension(name, layer, points, tuple(direction / size), lambda a, b: _move(thing, along, a / size, b / size))


def _move(thing: Any, along: Vec3, first: float, last: float) -> bool:
    dxf, ocs = thing.dxf, thing.ocs()
    start, span = dxf.defpoint2.dot(along), (dxf.defpoint3 - dxf.defpoint2).dot(along)
    ratio = abs((span + last - first) / span)

    def moved(point: Vec3) -> Vec3:
        """Arrows and extension lines go with their ends, and the text stays in the middle."""
        share = min(max(((point.dot(along) - start) / span - 0.25) * 2, 0.0), 1.0)
        return point + along * (first + (last - first) * share)

    for name in ("defpoint", "defpoint2", "defpoint3"):
        dxf.set(name, moved(getattr(dxf, name)))
    if dxf.hasattr("text_midpoint"):
        dxf.text_midpoint = ocs.from_wcs(moved(ocs.to_wcs(dxf.text_midpoint)))
    if dxf.get("actual_measurement", 0) > 0:
        dxf.actual_measurement *= ratio
    block = thing.get_geometry_block()
    own = block is not None and sum(one.dxf.get("geometry") == dxf.geometry for one in _siblings(thing)) == 1
    parts = list(block) if own else []
    for part in parts:
        _stretch(part, moved)
    if abs(ratio - 1) < 1e-9:
        return True
    typed = dxf.get("text", "")
    if typed.strip() and "<>" not in typed:
        return not re.search(r"\d", typed)
    style = thing.override()
    value = abs(span) * abs(style.get("dimlfac", 1.0) or 1.0)
    retyped = [_retype(part, value, ratio, style) for part in parts if part.dxftype() in ("MTEXT", "TEXT")]
    return block is None or typed == " " or any(retyped)


def _siblings(thing: Any) -> list[Any]:
    layout = thing.get_layout()
    return [thing] if layout is None else [one for one in layout if one.dxftype() == "DIMENSION"]


def _stretch(part: Any, moved: Callable[[Vec3], Vec3]) -> None:
    if part.dxftype() == "LINE":
        part.dxf.start, part.dxf.end = moved(part.dxf.start), moved(part.dxf.end)
        return
    name = next((name for name in ("insert", "location", "center", "vtx0") if part.dxf.is_supported(name)), None)
    if name:
        point = Vec3(getattr(part.dxf, name))
        point = point if part.dxftype() in ("MTEXT", "POINT") else part.ocs().to_wcs(point)
        part.translate(*(moved(point) - point).xyz)


def _retype(label: Any, value: float, ratio: float, style: Any) -> bool:
    old = label.text if label.dxftype() == "MTEXT" else label.dxf.text
    new = retyped(old, value, value * ratio, style.get("dimdec", 2), style.get("dimrnd", 0.0))
    if new is not None and label.dxftype() == "MTEXT":
        label.text = new
    elif new is not None:
        label.dxf.text = new
    return new is not None


def retyped(text: str, old: float, new: float, places: int = 2, rounding: float = 0.0) -> str | None:
    r"""A dimension's text with a new value, in the same form. None if the old value is not in it.

    `places` are decimals, or for inches the power of two of the smallest fraction.

    >>> retyped(r"\A1;4,05 m", 4.05, 3.9), retyped("12'-6\"", 150, 147.5, 1), retyped("EQ", 3, 4)
    ('\\A1;3,90 m', '12\'-3 1/2"', None)
    """
    for match in _NUMBER.finditer(text):
        if match["plain"]:
            written = _decimal(match["plain"], old, new, places, rounding)
        elif match["inches"] or match["only"]:
            written = _feet_and_inches(match, old, new, places)
        else:
            continue
        if written is not None:
            return text[: match.start()] + written + text[match.end() :]
    return None


def _decimal(shown: str, old: float, new: float, places: int, rounding: float) -> str | None:
    digits = len(re.split(r"[.,]", shown + ".")[1])
    if abs(float(shown.replace(",", ".")) - old) > max(10.0**-digits, rounding) * 0.51:
        return None
    new = round(new / rounding) * rounding if rounding > 0 else new
    # Fewer digits than the style's mean that it drops trailing zeros, or that the drawing has its own precision.
    drops_zeros = digits < places and abs(float(shown.replace(",", ".")) - old) <= 0.51 * 10.0**-places
    written = f"{new:.{places if drops_zeros else digits}f}"
    if drops_zeros and not (digits and shown.endswith("0")):
        written = written.rstrip("0").rstrip(".")
    return written.replace(".", "," if "," in shown else ".")


def _feet_and_inches(match: re.Match[str], old: float, new: float, places: int) -> str | None:
    feet, part = match["feet"] or match["only"], match["part"] or (match["stacked"] or "0").replace("#", "/")
    if part.endswith("/0") or abs(12 * int(feet or 0) + int(match["inches"] or 0) + Fraction(part) - old) > 0.51:
        return None
    steps = 2 ** min(max(places, 0), 8)
    total = Fraction(round(new * steps), steps)
    whole, rest = divmod(total, 12) if feet else (0, total)
    inches = f"{int(rest)} {rest % 1}" if rest % 1 else f"{int(rest)}"
    return f"{whole}'{'-' if match['only'] else match['dash']}{inches}\"" if feet else f'{inches}"'
