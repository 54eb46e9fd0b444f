"""Build the user objects, the Yak package and the example definition. The same sources give the same bytes."""

from __future__ import annotations

import io
import json
import os
import zipfile
from pathlib import Path

from compas_offcut import __version__
from compas_offcut.delivery.user_objects import read_components, user_object
from compas_offcut.errors import InputError

__all__ = ["build_all", "build_components", "build_definition", "build_package", "user_objects"]

MANIFEST = {
    "name": "compas_offcut",
    "version": __version__,
    "authors": ["The compas_offcut developers"],
    "description": "Move the inner walls of a floor plan by a few centimetres so that bricks, blocks, boards and "
    "tiles fit. These components call the Python package compas_offcut: install it, then run `offcut install`.",
    "keywords": ["architecture", "compas", "construction waste", "dimensional coordination"],
    "icon": "icon.png",
}


def user_objects() -> dict[str, bytes]:
    """The contents of every .ghuser file, by its name."""
    return {f"Offcut_{name}.ghuser": user_object(component) for name, component in read_components().items()}


def build_components(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the .ghuser files into a folder, and return their paths."""
    return [_write(folder, name, data) for name, data in user_objects().items()]


def build_package(folder: str | os.PathLike[str]) -> Path:
    """Write the package for Rhino's package manager into a folder, and return its path."""
    # JSON's strings and lists are YAML too.
    manifest = "".join(f"{key}: {json.dumps(value)}\n" for key, value in MANIFEST.items())
    members = {"manifest.yml": manifest.encode(), "icon.png": read_components()["Optimise"].icon, **user_objects()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as package:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)  # dated 1980, whenever it is built
            member.create_system, member.external_attr = 3, 0o100644 << 16
            package.writestr(member, data)
    return _write(folder, f"compas_offcut-{__version__}-rh8_0-any.yak", buffer.getvalue())


def build_definition(folder: str | os.PathLike[str]) -> Path:
    """Write the example definition into a folder, and return its path."""
    from compas_offcut.delivery.example import NAME, definition

    return _write(folder, NAME, definition())


def build_all(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the user objects, the package and the example into a folder, and return their paths."""
    return [*build_components(folder), build_package(folder), build_definition(folder)]


def _write(folder: str | os.PathLike[str], name: str, data: bytes) -> Path:
    path = Path(folder) / name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose a folder that you may write to.") from None
    return path
