"""Read the floors of a file of any format."""

from __future__ import annotations

import os
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from compas_offcut.errors import InputError
from compas_offcut.formats import files, limits, scale
from compas_offcut.formats.extensions import MODULES, READABLE
from compas_offcut.model import Floor, values

_EXPORTS = {
    ".dwg": "DXF",
    ".xls": ".xlsx or CSV",
    ".ods": ".xlsx or CSV",
    ".rvt": "IFC",
    ".pln": "IFC",
    ".ifcxml": ".ifc",
}


def read(
    path: str | os.PathLike[str], layers: Sequence[str] = (), units: str | None = None, lock_layers: Sequence[str] = ()
) -> list[Floor]:
    """The floors of a file. Every error names the file."""
    path = Path(path)
    extension = path.suffix.lower()
    units = None if units is None else values.unit_name(units)
    with files.naming(path):
        files.check_input(path)
        if extension not in MODULES:
            remedy = f"Export it as {_EXPORTS[extension]}" if extension in _EXPORTS else f"Use {', '.join(READABLE)}"
            raise InputError(f"This kind of file cannot be read. {remedy}.")
        floors: list[Floor] = import_module(f"{__package__}.{MODULES[extension]}").read(
            path, list(layers), units, list(lock_layers)
        )
        if not floors:
            raise InputError("There are no rooms in it. Give at least one closed outline.")
        limits.check_floors(floors)
        scale.check(floors, given=units is not None)
    for place, floor in enumerate(floors, 1):
        floor.path = os.path.abspath(path)
        if not floor._name:
            floor.name = path.stem if len(floors) == 1 else f"{path.stem} {place}"
    return floors
