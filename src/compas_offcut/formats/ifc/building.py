"""Open an IFC model, and gather its elements into floors."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell.util.unit import calculate_unit_scale

from compas_offcut.errors import InputError
from compas_offcut.formats import scale
from compas_offcut.formats.ifc import DAMAGED, elements, openings, spaces
from compas_offcut.formats.ifc.elements import WallElement
from compas_offcut.formats.ifc.entities import Messages, each, listed, parent
from compas_offcut.formats.ifc.floors import floors_of
from compas_offcut.formats.ifc.levels import WallIndex
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.storeys import storey_names, storeys_of
from compas_offcut.formats.ifc.trimming import trimmed
from compas_offcut.model import Floor, values


def read_floors(path: Path, units: str | None, lock_layers: Sequence[str]) -> list[Floor]:
    """The floors of a plain IFC file."""
    told = Messages()
    model, told.warnings = _open(path)
    entities = spaces.rooms_only(model.by_type("IfcSpace"), told.notes)
    if not entities:
        raise InputError("There are no rooms (IfcSpace) in it. Export it again with rooms or zones as spaces.")
    declared = calculate_unit_scale(model)
    unit = units or _unit(model, declared, entities, told.warnings)
    exact = not units and _states_unit(model)  # it may be one that we have no name for, such as the survey foot
    shapes = Shapes(declared * 1000 if exact else values.MILLIMETRES[unit], declared)

    found = each(spaces.space, entities, told.warnings, "space(s) with no usable geometry", shapes)
    if not found:
        raise InputError("None of its spaces has usable geometry. Export it again with the rooms as 3D spaces.")
    walls = _walls(model, shapes, told)
    columns = each(elements.solid, model.by_type("IfcColumn"), [], "", shapes)
    voids = openings.voids_of(model, shapes, walls, told)
    _warn_of_incomplete(shapes, told)

    index = WallIndex(walls)
    storeys = storeys_of(spaces.believed(found, told.notes), storey_names(model), index, shapes, told.notes)
    storeys = [trimmed(storey, index) for storey in storeys]
    return floors_of(model, shapes, storeys, walls, columns, voids, told, unit=unit, lock_layers=lock_layers)


def _walls(model: Any, shapes: Shapes, told: Messages) -> list[WallElement]:
    """The walls and curtain walls. A panel of a curtain wall may be a wall too, and goes with it."""
    entities = [*model.by_type("IfcWall"), *model.by_type("IfcCurtainWall")]
    entities = [wall for wall in entities if not wall.Decomposes or not parent(wall, "IfcCurtainWall")]
    walls = each(elements.wall, entities, told.warnings, "wall(s) with no usable geometry", shapes)
    if not any(wall.load_bearing is not None for wall in walls):
        told.warnings.append(
            "The model does not say which walls carry load, so none stays for that. "
            "Export LoadBearing in Pset_WallCommon, or give --lock-thickness."
        )
    return walls


def _warn_of_incomplete(shapes: Shapes, told: Messages) -> None:
    for kind, what, most in (("IfcSpace", "space(s)", 100), ("IfcWall", "wall(s)", 3)):
        if entities := [entity for entity in shapes.incomplete if entity.is_a(kind)]:
            told.warnings.append(
                f"A part of the shape of {len(entities)} {what} is faulty, so they may have the wrong size: "
                f"{listed(entities, most)}. Mend them and export the model again."
            )


def _open(path: Path) -> tuple[Any, list[str]]:
    ifcopenshell.get_log()  # starts the log
    try:
        model = ifcopenshell.open(path)
    except ifcopenshell.SchemaError as error:
        raise InputError(f"{error!s:.80}. Export it as IFC2X3 or IFC4.") from None
    except ifcopenshell.Error:
        raise InputError(DAMAGED) from None
    faults = re.findall(r"^\[error\].*\] (.*)", ifcopenshell.get_log(), re.MULTILINE | re.IGNORECASE)
    note = f"The model has {len(faults)} fault(s), so parts of it may be missing. Export it again. The first: "
    return model, [f"{note}{fault:.100}" for fault in faults[:1]]


def _states_unit(model: Any) -> bool:
    assigned = [project.UnitsInContext for project in model.by_type("IfcProject") if project.UnitsInContext]
    return any(getattr(unit, "UnitType", None) == "LENGTHUNIT" for units in assigned for unit in units.Units)


def _unit(model: Any, declared: float, entities: list[Any], warnings: list[str]) -> str:
    if _states_unit(model):
        named = (name for name, size in values.MILLIMETRES.items() if math.isclose(size, declared * 1000))
        return next(named, "m")
    sample = [found for entity in entities[:20] if (found := spaces.space(entity, Shapes(1000, declared)))]
    unit = scale.guess(space.plan.area / 1e6 for space in sample) if sample else "m"
    warnings.append(f"The model states no unit, and was read in {unit}. If that is wrong, give --units.")
    return unit
