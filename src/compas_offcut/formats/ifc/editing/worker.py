"""The process that edits one IFC model. It takes its request on standard input."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats.ifc import NEEDS_EXTRA
from compas_offcut.formats.ifc.worker import serve
from compas_offcut.model import Floor
from compas_offcut.model.edit_faults import EditError


def answer(request: dict[str, Any]) -> Any:
    """The holds of some floors, or what an edit changed and left."""
    from compas_offcut.formats.ifc.editing import holding
    from compas_offcut.formats.ifc.editing.elements import Model

    floors = [Floor.__from_data__(data) for data in request["floors"]]
    model = Model(Path(request["model"]), floors[0].units)
    if request["call"] == "holds":
        return [holding.holds(model, floor) for floor in floors]
    from compas_offcut.formats.ifc.editing import applying

    pairs = list(zip(floors[::2], floors[1::2]))
    return applying.edit(model, pairs, Path(request["source"]), Path(request["edited"]), request["name"])


def main() -> None:
    """Write the answer, or the error, to the file that the request names."""
    serve(_answer_or_error, json.dumps)


def _answer_or_error(request: dict[str, Any]) -> dict[str, Any]:
    try:
        return {"answer": answer(request)}
    except ImportError as error:
        return {"error": f"{error}. {NEEDS_EXTRA}", "geometry": []}
    except EditError as error:
        return {"error": str(error), "geometry": error.geometry, "holds": error.holds}
    except InputError as error:
        return {"error": str(error), "geometry": error.geometry}
    except OSError:
        raise  # the disk is at fault, not the model
    except Exception as error:  # a damaged model can hold any value where the schema promises another
        reason = f"{type(error).__name__}: {error!s:.120}"
        return {"error": f"The model cannot be edited ({reason}). Write .json for the list of moves.", "geometry": []}
