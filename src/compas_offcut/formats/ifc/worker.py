"""The process that reads one IFC model. It takes its request on standard input."""

from __future__ import annotations

import faulthandler
import importlib
import json
import sys
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats import safe_json
from compas_offcut.formats.ifc import DAMAGED, NEEDS_EXTRA


def main() -> None:
    """Write the answer, or the error, to the file that the request names."""
    request = json.load(sys.stdin)
    faulthandler.dump_traceback_later(request["seconds"] + 5, exit=True)  # in case the parent has gone
    answer: dict[str, Any]
    try:
        answer = {"answer": _answer(request)}
    except InputError as error:
        answer = {"error": str(error), "geometry": error.geometry}
    except MemoryError:
        answer = {"error": "It does not fit in this machine's memory. Export only spaces, walls, doors and windows."}
    except Exception as error:  # a damaged model can hold any value where the schema promises another
        answer = {"error": f"{DAMAGED} ({error!s:.120})"}
    Path(request["answer"]).write_text(safe_json.dumps(answer), "ascii")


def _answer(request: dict[str, Any]) -> Any:
    try:
        building = importlib.import_module(f"{__package__}.building")
    except Exception as error:  # IfcOpenShell 0.8.1 raises a TypeError on Python 3.9
        raise InputError(f"IfcOpenShell is installed, but does not load ({error!s:.120}). {NEEDS_EXTRA}") from None
    if request["task"] == "outlines":
        return building.read_outlines(Path(request["model"]), request["units"])
    return building.read_floors(Path(request["model"]), request["units"], request["lock_layers"])
