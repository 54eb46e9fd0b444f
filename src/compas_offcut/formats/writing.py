"""Write floors or results in any format."""

from __future__ import annotations

import os
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from compas_offcut.errors import InputError
from compas_offcut.formats import files
from compas_offcut.formats.extensions import MODULES
from compas_offcut.model import Floor, Result

WRITABLE = (".3dm", ".dxf", ".json", ".csv")


def write(path: str | os.PathLike[str], plans: Sequence[Floor | Result]) -> None:
    """Write floors or results, whole or not at all, and never over a file that they were read from."""
    path = Path(path)
    floors = [floor for p in plans for floor in ((p.floor, p.original) if isinstance(p, Result) else (p,))]
    check_output(path, {floor.path for floor in floors if floor.path})
    with files.naming(path):
        import_module(f"{__package__}.{MODULES[path.suffix.lower()]}").write(path, list(plans))


def check_output(path: str | os.PathLike[str], inputs: Sequence[str | os.PathLike[str]] | set[str] = ()) -> None:
    """Refuse an output that is one of the inputs or of a kind that cannot be written, before any work is done."""
    path = Path(path)
    files.protect(path, inputs)
    extension = path.suffix.lower()
    if extension in (".ifc", ".ifczip"):
        raise InputError(
            f"{path}: IFC cannot be written, because a model has to be changed in the tool that made it. "
            "Write .json, which lists the moves by GlobalId, or NAME.moves.csv for that list alone."
        )
    if extension not in WRITABLE:
        raise InputError(f"{path}: Floors cannot be written as this kind of file. Use {', '.join(WRITABLE)}.")


def output_extension(path: str | os.PathLike[str]) -> str:
    """The extension that suits the output of an input: its own where that can be written.

    >>> [output_extension(name) for name in ("a.DXF", "a.ifc", "a.xlsx")]
    ['.DXF', '.json', '.csv']
    """
    extension = Path(path).suffix
    if extension.lower() in WRITABLE:
        return extension
    return ".csv" if MODULES.get(extension.lower()) == "schedule" else ".json"
