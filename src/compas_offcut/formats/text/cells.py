"""Names, numbers and lengths as people type them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.model import values

_GROUPING = re.compile(r"(?<=\d)[ '\xa0\u202f\u2009](?=\d{3}(?!\d))")
_DIGITS = re.compile(r"[-+]?[\d.,]+")
_QUANTITY = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?) *([a-z\"']*)")
_FEET = re.compile(
    r"(?P<minus>-?)(?:(?P<feet>\d+) ?(?:'|ft\.?|feet|foot) ?-? ?)?"
    r"(?P<inches>\d+(?:\.\d+)?)??(?:(?:(?<!\d)|[ -])(?P<above>\d\d?)/(?P<below>\d\d?))?"
    r" ?(?(feet)(?:\"|in\.?|inch|inches)?|(?:\"|in\.?|inch|inches))"
)
# Word processors and spreadsheets curl the marks for feet and inches, and lengthen dashes.
_PLAIN_MARKS = str.maketrans(
    {
        **dict.fromkeys("\u2032\u2018\u2019\xb4`", "'"),
        **dict.fromkeys("\u2033\u201c\u201d", '"'),
        **dict.fromkeys("\u2212\u2010\u2011\u2013", "-"),
        "\u2044": "/",
        **{fraction: " " + unicodedata.normalize("NFKC", fraction).replace("\u2044", "/") for fraction in "¼½¾⅓⅔⅛⅜⅝⅞"},
    }
)


class Unsaved(str):
    """A spreadsheet's formula whose value was never worked out, as in a file that a program wrote."""


def refuse_unsaved(cell: Any, what: str) -> None:
    """Refuse a formula that has no value."""
    if isinstance(cell, Unsaved):
        raise InputError(f"{what} is a formula with no saved value. Open the file in a spreadsheet and save it again.")


def key(name: Any) -> str:
    """A heading or a setting's name in one spelling.

    >>> key(" Max-Shift "), key("Room  Name"), key("maxShift")
    ('max_shift', 'room_name', 'max_shift')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", str(name)))
    return re.sub(r"[\W_]+", "_", spaced.casefold()).strip("_")


def _bare(cell: Any) -> str:
    text = str(cell).lower().translate(_PLAIN_MARKS).strip().lstrip("'").replace("''", '"')
    return re.sub(r"\s+", " ", _GROUPING.sub("", text))


def _marks(digits: str) -> str:
    """The decimal marks under which these digits are a number."""
    return "".join(
        mark
        for mark, group in (".,", ",.")
        if re.fullmatch(rf"[-+]?(\d*|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?", digits)
    )


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that these cells prove, or None where they leave it open, as ``1,200`` does."""
    found = (_DIGITS.match(_bare(cell)) for cell in cells if isinstance(cell, str))
    votes = [_marks(digits[0]) for digits in found if digits]
    points, commas = votes.count("."), votes.count(",")
    return None if points == commas else "." if points > commas else ","


def quantity(cell: Any, what: str, decimal: str | None = None) -> tuple[float, str | None]:
    """The number in a cell, and the unit of length that follows it, if any.

    `decimal` settles a number such as ``1,200``; without it, a single mark is taken as the decimal one.

    >>> quantity("1 234,5", "x"), quantity("3,4 m", "x"), quantity("1,200", "x", "."), quantity("10' 6\\"", "x")
    ((1234.5, None), (3.4, 'm'), (1200.0, None), (126.0, 'in'))
    """
    if not isinstance(cell, str):
        return values.number(cell, what), None
    refuse_unsaved(cell, what)
    text = _bare(cell) if len(cell) < 100 else ""
    if (feet := _FEET.fullmatch(text)) and (feet["inches"] or feet["above"] or (feet["feet"] and text.endswith('"'))):
        above, below = float(feet["above"] or 0), float(feet["below"] or 1)
        fraction = above / below if above < below else math.nan
        inches = 12 * float(feet["feet"] or 0) + float(feet["inches"] or 0) + fraction
        if math.isfinite(inches):
            return -inches if feet["minus"] else inches, "in"
    if parts := _QUANTITY.fullmatch(text):
        digits, _, exponent = parts[1].partition("e")
        marks = _marks(digits)
        mark = marks if len(marks) == 1 else decimal or ("," if "," in digits else ".")
        try:
            found = float(digits.replace("," if mark == "." else ".", "").replace(",", ".") + "e" + (exponent or "0"))
            if marks and math.isfinite(found):
                return found, values.unit_name(parts[2]) if parts[2] else None
        except ValueError:
            pass
    shown = f"{cell!r:.60}, which is not a number" if cell.strip() else "empty"
    raise InputError(f"{what} is {shown}. Write it like 3410 or 3.41.")


def number(cell: Any, what: str, decimal: str | None = None) -> float:
    """A finite number with either decimal mark, and with or without marks between the thousands."""
    found, own = quantity(cell, what, decimal)
    if own:
        raise InputError(f"{what} is {cell!r:.60}. Give a plain number, with no unit.")
    return found


def length(cell: Any, what: str, unit: str = "mm", decimal: str | None = None) -> float:
    """Millimetres from a number in `unit`, or in the unit that follows it."""
    found, own = quantity(cell, what, decimal)
    return round(found * values.MILLIMETRES[own or unit], 9)


def unit(word: Any) -> str | None:
    """The unit of length that a word such as "metres" or "[mm]" names, if it names one."""
    try:
        return None if word is None else values.unit_name(str(word).strip("()[] "))
    except InputError:
        return None
