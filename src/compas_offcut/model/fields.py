"""What the parts of a floor have in common: their stored fields, and copies of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from compas_offcut.errors import InputError
from compas_offcut.model import values

T = TypeVar("T")


def given(**fields: Any) -> dict[str, Any]:
    """The fields that hold something."""
    return {key: value for key, value in fields.items() if value not in (None, [], {})}


def optional_text(value: Any) -> str | None:
    """A value as text, unless it is None."""
    return None if value is None else str(value)


def listed(value: Any, what: str) -> list[Any]:
    """A list from any sequence. None is an empty one, and text is one item."""
    if value is None or isinstance(value, str):
        return [] if value is None else [value]
    if isinstance(value, Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{what} is {value!r:.60}. Give a list.")
    return list(value)


def place_in_list(value: Any, what: str, least: int = 0) -> int:
    """A place in a list, counted from 0."""
    number = values.number(value, what, least)
    if number != int(number):
        raise InputError(f"{what} is {number:g}. Give a whole number, counted from 0.")
    return int(number)


def twin_of(item: T) -> T:
    """A shallow copy with an identity and attributes of its own. `copy` would serialise the whole object first."""
    twin = object.__new__(type(item))
    twin.__dict__.update(item.__dict__, _guid=None, attributes=dict(item.__dict__["attributes"]))
    return twin
