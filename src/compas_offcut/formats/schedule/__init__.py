"""Room schedules in CSV and XLSX: one row for each room, with further rows for openings, walls, locks and holds."""

from compas_offcut.formats.schedule.reading import read
from compas_offcut.formats.schedule.writing import write

__all__ = ["read", "write"]
