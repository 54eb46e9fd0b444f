"""IFC models, read through IfcOpenShell in a process of its own.

Its parser and geometry kernel are native code, which a damaged file can crash or keep busy for ever.
"""

from __future__ import annotations

import importlib.util
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from compas_offcut.errors import InputError
from compas_offcut.formats import limits, safe_json
from compas_offcut.formats.ifc import source
from compas_offcut.model import Floor

NEEDS_EXTRA = 'Reading IFC needs IfcOpenShell. Install it with: pip install "compas_offcut[ifc]"'
DAMAGED = "The IFC model is damaged. Export it again."

_START = "import sys; sys.path[:] = sys.argv[1:]; from compas_offcut.formats.ifc.worker import main; main()"


def read(path: Path, layers: Sequence[str], units: str | None, lock_layers: Sequence[str]) -> list[Floor]:
    """One floor for each storey that has spaces, from the lowest to the highest."""
    if importlib.util.find_spec("ifcopenshell") is None:
        raise InputError(NEEDS_EXTRA)
    with tempfile.TemporaryDirectory(prefix="offcut-") as folder:
        model, answer = Path(folder, "model.ifc"), Path(folder, "floors.json")
        notes = source.prepare(path, model)
        seconds = limits.IFC_SECONDS + limits.IFC_SECONDS_PER_MEGABYTE * model.stat().st_size / limits.MEGABYTE
        request = {"model": str(model), "answer": str(answer), "units": units, "seconds": seconds}
        try:
            done = subprocess.run(
                [sys.executable, "-c", _START, *(str(entry) for entry in sys.path if entry)],
                input=json.dumps({**request, "lock_layers": list(lock_layers)}).encode(),
                capture_output=True,
                timeout=seconds,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                f"Reading it passed the limit of {seconds:.0f} seconds. Export only spaces, walls, doors and windows."
            ) from None
        if done.returncode or not answer.exists():
            raise InputError(
                "IfcOpenShell stopped while reading it: it is damaged, or memory ran out. Export it again."
            )
        found = safe_json.loads(answer.read_bytes())
    if "error" in found:
        raise InputError(found["error"])
    for floor in found["floors"]:
        floor.notes[:0] = notes
    return list(found["floors"])
