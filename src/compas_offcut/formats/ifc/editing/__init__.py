"""Write an IFC model again with its walls moved. IfcOpenShell runs in a process of its own, as it does for reading."""

from __future__ import annotations

import importlib.util
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats import files, limits
from compas_offcut.formats.editing import Change
from compas_offcut.formats.ifc import NEEDS_EXTRA, source
from compas_offcut.formats.ifc.editing import bcf, splicing
from compas_offcut.model import Floor
from compas_offcut.model.floor import Hold

_START = "import sys; sys.path[:] = sys.argv[1:]; from compas_offcut.formats.ifc.editing.worker import main; main()"
_PASSES = 4  # editing opens the model twice and makes its shapes twice, so it gets this many times a reading's limit


def holds(floor: Floor) -> list[Hold]:
    """What cannot be edited on one floor of its source."""
    with tempfile.TemporaryDirectory(prefix="offcut-") as folder:
        found = _ask(Path(str(floor.path)), Path(folder), {"call": "holds", "floors": [floor.__data__]})
    return [Hold(what, reason, [tuple(point) for point in points], place) for what, reason, points, place in found]


def edit(path: Path, original: Path, changes: Sequence[Change]) -> list[str]:
    """Write the edited model and its BCF file, both or neither."""
    topics = path.with_suffix(".bcf")
    bcf.check_replaceable(topics)
    floors = [floor.__data__ for change in changes for floor in (change.before, change.after)]
    with tempfile.TemporaryDirectory(prefix="offcut-") as folder:
        edited = Path(folder, "edited.ifc")
        request = {"call": "edit", "floors": floors, "source": str(original), "edited": str(edited), "name": path.name}
        found = _ask(original, Path(folder), request)
        with files.writing(path) as draft, files.writing(topics) as other:
            splicing.pack(edited, original, draft, path.name)
            count = bcf.write(other, path.name, changes, found["floors"], found["project"])
    listed = [f"Wrote the changes as {count} BCF topic{'s' * (count > 1)} to {topics.name}."] if count else []
    return [*found["said"], *listed]


def _ask(original: Path, folder: Path, request: dict[str, Any]) -> Any:
    if importlib.util.find_spec("ifcopenshell") is None:
        raise InputError(NEEDS_EXTRA)
    model, answer = folder / "model.ifc", folder / "answer.json"
    files.check_input(original)
    source.prepare(original, model)
    megabytes = model.stat().st_size / limits.MEGABYTE
    seconds = _PASSES * (limits.IFC_SECONDS + limits.IFC_SECONDS_PER_MEGABYTE * megabytes)
    request = {**request, "model": str(model), "answer": str(answer), "seconds": seconds}
    try:
        done = subprocess.run(
            [sys.executable, "-c", _START, *(str(entry) for entry in sys.path if entry)],
            input=json.dumps(request, default=str).encode(),
            capture_output=True,
            timeout=seconds,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"Editing the model passed the limit of {seconds:.0f} seconds. Write .json for the list of moves."
        ) from None
    if done.returncode or not answer.exists():
        raise InputError(
            "IfcOpenShell stopped while editing the model: it is damaged, or memory ran out. "
            "Write .json for the list of moves."
        )
    found = json.loads(answer.read_bytes())
    if "error" in found:
        raise InputError(found["error"], found["geometry"])
    return found["answer"]
