"""Put changed entities into the text of an IFC file, so that every other byte stays as its author saved it."""

from __future__ import annotations

import codecs
import re
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from compas_offcut.errors import InputError

_TEXT = rb"'[^']*'"
_COMMENT = rb"/\*.*?\*/"
_BODY = rb"[^';/]*(?:(?:" + _TEXT + rb"|" + _COMMENT + rb"|/(?!\*))[^';/]*)*"
_STATEMENT = re.compile(
    _COMMENT + rb"|" + _TEXT + rb"|#(?P<id>\d+)\s*=" + _BODY + rb";(?P<end>[ \t]*\r?\n)?|(?P<close>ENDSEC\s*;)",
    re.DOTALL | re.IGNORECASE,
)


def splice(source: Path, target: Path, entities: Mapping[int, str | None]) -> None:
    """Write the model in `source`, unzipped, with each of `entities` replaced, added, or removed where it is None."""
    data = _unpacked(source)
    wide = next((bom for bom in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) if data.startswith(bom)), None)
    encoding = "utf-16-le" if wide == codecs.BOM_UTF16_LE else "utf-16-be"
    if wide:
        data = data.decode(encoding, "replace").encode()
    newline = b"\r\n" if b"\r\n" in data[:10_000] else b"\n"
    waiting, parts, done, in_data = dict(entities), [], 0, False
    for match in _STATEMENT.finditer(data) if waiting else ():
        in_data = in_data or bool(match["id"])
        if match["id"] and int(match["id"]) in waiting:
            text = waiting.pop(int(match["id"]))
            parts += [data[done : match.start()], b"" if text is None else text.encode() + (match["end"] or b"")]
            done = match.end()
        elif match["close"] and in_data:
            parts.append(data[done : match.start()])
            parts += [text.encode() + newline for _, text in sorted(waiting.items()) if text is not None]
            done, waiting = match.start(), {}
            break
    if waiting:
        raise InputError("The end of the model's data was not found. Export it again.")
    data = b"".join([*parts, data[done:]])
    target.write_bytes(data.decode().encode(encoding) if wide else data)


def pack(model: Path, source: Path, target: Path, name: str) -> None:
    """Copy a model to `target`, zipped if its `name` asks for that, with the other files of the source's archive."""
    if not name.lower().endswith(".ifczip"):
        shutil.copyfile(model, target)
        return
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        if not _is_zipped(source):
            archive.write(model, f"{Path(name).stem}.ifc")
            return
        with zipfile.ZipFile(source) as old:
            archive.write(model, _member(old))
            for member in old.infolist():
                if member.filename != _member(old):
                    archive.writestr(member, old.read(member))


def _is_zipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"PK"


def _unpacked(path: Path) -> bytes:
    if not _is_zipped(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return archive.read(_member(archive))


def _member(archive: zipfile.ZipFile) -> str:
    names = (name for name in archive.namelist() if not PurePosixPath(name).name.startswith("._"))
    return next(name for name in names if name.lower().endswith(".ifc"))
