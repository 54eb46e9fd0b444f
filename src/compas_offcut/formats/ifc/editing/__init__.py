"""Write an IFC model again with its walls moved. IfcOpenShell runs in a process of its own, as it does for reading."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats import files
from compas_offcut.formats.editing import Change
from compas_offcut.formats.ifc import check_extra, run_worker, source
from compas_offcut.formats.ifc.editing import bcf, splicing
from compas_offcut.model import Floor
from compas_offcut.model.edit_faults import EditError
from compas_offcut.model.floor import Hold
from compas_offcut.model.notes import Note, notes_in

_START = """
import gc, sys
gc.set_threshold(100_000)  # the process is short and keeps most of what it makes, so collecting often finds nothing
sys.path[:] = sys.argv[1:]
from compas_offcut.formats.ifc.editing.worker import main
main()
"""
_PASSES = 4  # editing opens the model twice and makes its shapes twice, so it gets this many times a reading's limit


def holds(floors: Sequence[Floor]) -> list[list[Hold]]:
    """What cannot be edited on each floor of one source."""
    with files.scratch() as folder:
        found = _ask(Path(str(floors[0].path)), folder, {"call": "holds", "floors": [one.__data__ for one in floors]})
    return [_holds(own) for own in found]


def edit(path: Path, original: Path, changes: Sequence[Change]) -> list[str]:
    """Write the edited model and its BCF file, both or neither."""
    topics = path.with_suffix(".bcf")
    bcf.check_replaceable(topics)
    floors = [floor.__data__ for change in changes for floor in (change.before, change.after)]
    with files.scratch() as folder:
        edited = folder / "edited.ifc"
        request = {"call": "edit", "floors": floors, "source": str(original), "edited": str(edited), "name": path.name}
        found = _ask(original, folder, request)
        with files.writing(path) as draft, files.writing(topics) as other:
            splicing.pack(edited, original, draft, path.name)
            count = bcf.write(other, path.name, changes, found["floors"], found["project"])
    listed = Note(f"Wrote the changes as {count} BCF topic{'s' * (count > 1)} to {topics.name}.", "bcf-written")
    return notes_in(found) + [listed] * bool(count)


def _holds(rows: Sequence[Any]) -> list[Hold]:
    return [Hold(what, reason, [tuple(point) for point in points], place) for what, reason, points, place in rows]


def _ask(original: Path, folder: Path, request: dict[str, Any]) -> Any:
    check_extra()
    model = folder / "model.ifc"
    files.check_input(original)
    source.prepare(original, model)
    remedy = "Write .json for the list of moves."
    too_slow = "Editing the model passed the limit of {:.0f} seconds. " + remedy
    stopped = "IfcOpenShell stopped while editing the model: it is damaged, or memory ran out. " + remedy
    found = json.loads(run_worker(_START, model, request, too_slow, stopped, _PASSES))
    if "holds" in found:
        raise EditError(found["error"], found["geometry"], {key: _holds(own) for key, own in found["holds"].items()})
    if "error" in found:
        raise InputError(found["error"], found["geometry"])
    return found["answer"]
