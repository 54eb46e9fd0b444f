"""DWG drawings, which ezdwg turns into DXF.

It does so in a process of its own, since a damaged file may crash its compiled core or keep it busy for ever.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from compas_offcut.errors import InputError
from compas_offcut.formats import files, limits

SECONDS, SECONDS_PER_MEGABYTE = 60, 60  # to convert a file
LARGEST = 50 * limits.MEGABYTE

_EXPORT = "Open it in a CAD program, and export it as DXF."
_OLDEST = b"AC1012"  # release 13

_CONVERT = """
import json, sys
source, target, sys.path[:] = sys.argv[1], sys.argv[2], sys.argv[3:]
import ezdwg
document = ezdwg.read(source)
result = ezdwg.to_dxf(document.modelspace(), target, explode_dimensions=False)
header, layers = document.header_variables(), document.layers()
facts = {
    "header": {"$INSUNITS": header.get("insunits") or 0, "$LUNITS": header.get("lunits") or 2},
    "frozen": [name for name, layer in layers.items() if layer.get("frozen")],
    "off": [name for name, layer in layers.items() if layer.get("off")],
    "skipped": result.skipped_by_type,
    "invisible": sum(bool(one.dxf.get("invisible")) for one in document.entities().query("LINE ARC LWPOLYLINE")),
}
with open(target + ".json", "w") as file:
    json.dump(facts, file)
"""


class Converted(NamedTuple):
    """A drawing as the bytes of a DXF file, and what ezdwg knows of it but leaves out of that file."""

    data: bytes
    header: dict[str, int]
    frozen: list[str]
    off: list[str]
    skipped: dict[str, int]
    invisible: int

    def restore(self, document: Any) -> list[str]:
        """Give the opened document its unit and the states of its layers. Returns what may have been lost."""
        for key, value in self.header.items():
            document.header[key] = value
        for layer in document.layers:
            if layer.dxf.name in self.frozen:
                layer.freeze()
            if layer.dxf.name in self.off:
                layer.off()
        warnings = []
        if self.skipped:
            kinds = ", ".join(f"{number} {kind}" for kind, number in self.skipped.items())
            warnings.append(f"Some objects of the DWG file cannot be read: {kinds}. If they matter, export it as DXF.")
        if self.invisible:
            warnings.append(
                f"The DWG file has {self.invisible:,} invisible lines, as dynamic blocks do, and they were read as if "
                "they showed. Check the doors and windows, or export it as DXF."
            )
        return warnings


def convert(path: Path) -> Converted:
    """The model space of a DWG file."""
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
                [sys.executable, "-c", _CONVERT, str(path), str(target), *(str(entry) for entry in sys.path if entry)],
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
        return Converted(target.read_bytes(), **json.loads(Path(f"{target}.json").read_text()))
