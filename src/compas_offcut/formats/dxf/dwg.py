"""DWG drawings, which are read through ezdwg and copied into DXF.

That runs in a process of its own, since a damaged file may crash its compiled core or keep it busy for ever.
"""

from __future__ import annotations

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from compas_offcut.errors import InputError
from compas_offcut.formats import files, limits
from compas_offcut.model.notes import Note

SECONDS, SECONDS_PER_MEGABYTE = 60, 60  # to convert a file
LARGEST = 50 * limits.MEGABYTE

_EXPORT = "Open it in a CAD program, and export it as DXF."
_LOST = "Not copied from DWG"  # the key of the properties in which the copy lists what it lacks
_OLDEST = b"AC1012"  # release 13

_RUN = """
import runpy, sys
sys.path[:], sys.argv[:] = sys.argv[4:], sys.argv[1:4]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def convert(path: Path) -> tuple[bytes, list[str]]:
    """A DWG file as the bytes of a DXF file, and warnings of what was left out."""
    files.check_input(path, LARGEST)
    with path.open("rb") as file:
        version = file.read(6)
    if not version.startswith(b"AC"):
        raise InputError("It is not a DWG file, or it is damaged. Check its extension, or save it again.")
    if version < _OLDEST:
        raise InputError(f"The DWG file is from before AutoCAD release 13. {_EXPORT}")
    if find_spec("ezdwg") is None:
        raise InputError(
            'Reading DWG needs ezdwg. Run pip install "compas_offcut[dwg]" with Python 3.10 or later, '
            "or export the drawing as DXF."
        )
    seconds = SECONDS + SECONDS_PER_MEGABYTE * path.stat().st_size / limits.MEGABYTE
    worker = Path(__file__).with_name("dwg_worker.py")
    try:
        with files.scratch() as folder:
            done = subprocess.run(
                [sys.executable, "-c", _RUN, *map(str, (worker, path, folder, *filter(None, sys.path)))],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except subprocess.TimeoutExpired:
        raise InputError(f"Opening it passed the limit of {seconds:.0f} seconds. {_EXPORT}") from None
    if done.returncode:
        raise InputError(f"The DWG file is damaged, or holds something that ezdwg cannot read. {_EXPORT}")
    first, _, data = done.stdout.partition(b"\n")
    limits.check_size(len(data), limits.FILE_BYTES, "The file")
    return data, _warnings(json.loads(first))


def losses(document: Any, source: Path) -> list[str]:
    """The sentence that names what a document lacks of the DWG file that it was copied from, if it was."""
    if source.suffix.lower() != ".dwg":
        return []
    lost = [value for key, value in document.header.custom_vars if key == _LOST]
    listed = "; ".join([*lost, "the drawing's other settings and dictionaries"])
    text = f"The DXF lacks these parts of {source.name}: {listed}. To keep them, export it as DXF and edit that."
    return [Note(text, "dwg-losses")]


def _warnings(said: dict[str, Any]) -> list[str]:
    found: list[str] = []
    if kinds := ", ".join(f"{number:,} {kind}" for kind, number in said["unread"].items()):
        text = f"Some objects of the DWG file cannot be read: {kinds}. If they are walls or labels, export it as DXF."
        found.append(Note(text, "dwg-unread"))
    if not said["has_header"]:
        text = "The settings of the DWG file cannot be read, so its unit is unknown. Check the sizes, or give --units."
        found.append(Note(text, "dwg-header"))
    return found
