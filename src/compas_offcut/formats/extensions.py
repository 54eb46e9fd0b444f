"""Which format each extension names."""

from __future__ import annotations

MODULES = {
    ".3dm": "rhino",
    ".dxf": "dxf",
    ".dwg": "dxf",
    ".ifc": "ifc",
    ".ifczip": "ifc",
    ".json": "floor_json",
    ".csv": "schedule",
    ".tsv": "schedule",
    ".xlsx": "schedule",
    ".xlsm": "schedule",
    ".txt": "schedule",  # Excel's "Unicode Text", and Revit's schedules
}
READABLE = tuple(extension for extension in MODULES if extension != ".txt")  # in a folder, a .txt is usually a note
