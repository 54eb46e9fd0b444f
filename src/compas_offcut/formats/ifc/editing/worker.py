"""The process that edits one IFC model. It takes its request on standard input."""

from __future__ import annotations

import faulthandler
import json
import sys
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats.ifc import NEEDS_EXTRA
from compas_offcut.model import Floor


def answer(request: dict[str, Any]) -> Any:
    """The holds of a floor, or what an edit changed and left."""
    from compas_offcut.formats.ifc.editing import applying, holding
    from compas_offcut.formats.ifc.editing.elements import Model

    floors = [Floor.__from_data__(data) for data in request["floors"]]
    model = Model(Path(request["model"]), floors[0].units)
    if request["call"] == "holds":
        return holding.holds(model, floors[0])
    pairs = list(zip(floors[::2], floors[1::2]))
    return applying.edit(model, pairs, Path(request["source"]), Path(request["edited"]), request["name"])


def main() -> None:
    """Write the answer, or the error, to the file that the request names."""
    request = json.load(sys.stdin)
    faulthandler.dump_traceback_later(request["seconds"] + 5, exit=True)  # in case the parent has gone
    found: dict[str, Any]
    try:
        found = {"answer": answer(request)}
    except ImportError as error:
        found = {"error": f"{error}. {NEEDS_EXTRA}", "geometry": []}
    except InputError as error:
        found = {"error": str(error), "geometry": error.geometry}
    except Exception as error:  # a damaged model can hold any value where the schema promises another
        reason = f"{type(error).__name__}: {error!s:.120}"
        found = {"error": f"The model cannot be edited ({reason}). Write .json for the list of moves.", "geometry": []}
    Path(request["answer"]).write_text(json.dumps(found), "ascii")
