"""Plain floor JSON, and the floors in COMPAS JSON."""

from compas_offcut.formats.floor_json.reading import from_plain, read
from compas_offcut.formats.floor_json.writing import floor_to_plain, floor_to_write, lowest_version, to_plain, write

__all__ = ["floor_to_plain", "floor_to_write", "from_plain", "lowest_version", "read", "to_plain", "write"]
