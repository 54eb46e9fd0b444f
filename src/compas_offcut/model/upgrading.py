"""What earlier releases stored in other ways."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.model import values
from compas_offcut.model.rules import WallRule
from compas_offcut.model.walls import ASSUMABLE, Wall

IFC_WALLS = "ifc_walls"  # in format version 1, the attribute of a floor that listed its model's walls


def walls_of_attribute(listed: Any, locks: Sequence[WallRule], what: str) -> list[Wall]:
    """Walls from the elements under `IFC_WALLS`. Only the label of a lock said that one carries load."""
    labels = [lock.label or "" for lock in locks]
    bearing = {label.rpartition("(")[2].rstrip(")") for label in labels if label.startswith("load-bearing ")}
    try:
        return [wall for element in listed for wall in _pieces(element, element["id"] in bearing)]
    except (TypeError, ValueError, LookupError):
        raise InputError(f"The key {IFC_WALLS!r} of {what} is damaged. Remove it, or read the IFC again.") from None


def _pieces(element: dict[str, Any], bearing: bool) -> list[Wall]:
    axis, thickness = values.points(element["axis_mm"], IFC_WALLS), float(element["thickness_mm"])
    # An element with no thickness was stored as its outline. That only names the walls which the rooms suggest.
    return [
        Wall(
            start,
            end,
            thickness or None,
            load_bearing=bearing or None,
            name=element["name"],
            ids=[element["id"]],
            assumed=() if thickness else ASSUMABLE,
        )
        for start, end in zip(axis, axis[1:])
        if start != end
    ]
