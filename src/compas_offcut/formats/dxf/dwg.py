"""DWG drawings, which are read through ezdwg and copied into DXF.

That runs in a process of its own, since a damaged file may crash its compiled core or keep it busy for ever.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from compas_offcut.errors import InputError
from compas_offcut.formats import files, limits

SECONDS, SECONDS_PER_MEGABYTE = 60, 60  # to convert a file
LARGEST = 50 * limits.MEGABYTE

_EXPORT = "Open it in a CAD program, and export it as DXF."
_OLDEST = b"AC1012"  # release 13

_RUN = """
import runpy, sys
sys.path[:], sys.argv[:] = sys.argv[4:], sys.argv[1:4]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def convert(path: Path) -> tuple[bytes, list[str]]:
    """A DWG file as the bytes of a DXF file, and a warning of what was left out."""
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
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "drawing.dxf")
        try:
            done = subprocess.run(
                [
                    sys.executable,
                    "-c",
                    _RUN,
                    str(Path(__file__).with_name("dwg_worker.py")),
                    str(path),
                    str(target),
                    *(str(entry) for entry in sys.path if entry),
                ],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"Opening it passed the limit of {seconds:.0f} seconds. {_EXPORT}") from None
        if done.returncode:
            raise InputError(f"The DWG file is damaged, or holds something that ezdwg cannot read. {_EXPORT}")
        files.check_input(target)
        data, skipped = target.read_bytes(), json.loads(done.stdout.splitlines()[-1])
    kinds = ", ".join(f"{number:,} {kind}" for kind, number in skipped.items())
    warning = f"Some objects of the DWG file cannot be read: {kinds}. If they are walls or labels, export it as DXF."
    return data, [warning] if skipped else []
