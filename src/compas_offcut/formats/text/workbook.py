"""The cells of an .xlsx workbook."""

from __future__ import annotations

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from compas_offcut.errors import InputError, OffcutError
from compas_offcut.formats import limits
from compas_offcut.formats.text.cells import Unsaved

_DAMAGED = "It is damaged, has a password, or is not an .xlsx workbook. Save it again as .xlsx or CSV."
# Strict Open XML has the same cells under other namespaces, which openpyxl does not know.
_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/%s/", b"http://schemas.openxmlformats.org/%s/2006/"
_NAMESPACES = (b"spreadsheetml", b"officeDocument", b"drawingml")

Grid = list[list[Any]]


class Merged(NamedTuple):
    """A cell that a merged one covers, with the value and the row of that one."""

    value: Any
    row: int


class Sheet(NamedTuple):
    """A visible sheet. A formula gives its saved value, or else `Unsaved`."""

    name: str
    rows: Grid
    hidden_rows: set[int]  # by their numbers, from 1


def sheets(path: Path) -> tuple[list[Sheet], list[str]]:
    """The visible sheets, and the names of the hidden ones."""
    from openpyxl import load_workbook

    try:
        limits.check_zip(path, limits.TEXT_BYTES)
        with zipfile.ZipFile(path) as archive:
            parts = {member.filename: archive.read(member) for member in archive.infolist()}
        _refuse_entities(parts)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = load_workbook(_in_usual_namespaces(parts), read_only=True, data_only=True, keep_links=False)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = _grids(visible)
        found = [_Marks(parts[sheet._worksheet_path]).on(sheet.title, rows) for sheet, rows in zip(visible, grids)]
        return found, [sheet.title for sheet in book.worksheets if sheet not in visible]
    except (OffcutError, MemoryError, PermissionError):
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(_DAMAGED) from None


def _in_usual_namespaces(parts: dict[str, bytes]) -> io.BytesIO:
    book = io.BytesIO()
    with zipfile.ZipFile(book, "w") as archive:
        for name, part in parts.items():
            for namespace in _NAMESPACES:
                part = part.replace(_STRICT % namespace, _USUAL % namespace)
            archive.writestr(name, part)
    return book


class _Marks:
    """What openpyxl leaves out when it streams a sheet: hidden rows, merged cells and formulas with no value."""

    def __init__(self, xml: bytes) -> None:
        self.hidden: set[int] = set()
        self.merged: list[str] = []
        self.unsaved: set[str] = set()
        self._row, self._cell, self._in_value = 0, {"r": ""}, False
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._in_value = name in ("v", "t")
        if name == "row":
            self._row = int(float(attributes.get("r", self._row + 1)))
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._row)
        elif name == "c":
            self._cell = attributes
        elif name == "f" and "r" in self._cell and self._cell.get("t") != "str":  # a saved text may be empty
            self.unsaved.add(self._cell["r"])
        elif name == "mergeCell":
            self.merged.append(attributes["ref"])
        elif name == "extLst":  # the rules for colours and lists have formulas too
            self._cell = {}

    def _text(self, text: str) -> None:
        if self._in_value and text.strip():
            self.unsaved.discard(self._cell.get("r", ""))

    def on(self, name: str, rows: Grid) -> Sheet:
        """The sheet with these marks in its rows."""
        from openpyxl.utils import coordinate_to_tuple, range_boundaries

        for row, column in map(coordinate_to_tuple, self.unsaved):
            if row <= len(rows) and column <= limits.TABLE_COLUMNS:
                _put(rows, row, column, Unsaved("="))
        covered = 0
        for left, top, right, bottom in map(range_boundaries, self.merged):
            value = rows[top - 1][left - 1] if top <= len(rows) and left <= len(rows[top - 1]) else None
            # Text across columns is a title or a note, and not a value for each of them.
            right = min(left if isinstance(value, str) else right, limits.TABLE_COLUMNS)
            for row in range(top, min(bottom, len(rows)) + 1) if value is not None else ():
                covered += right
                limits.check(covered, limits.WORKBOOK_CELLS, "merged cells", "Copy the schedule to a new workbook.")
                for column in range(left + (row == top), right + 1):
                    _put(rows, row, column, Merged(value.strip() if type(value) is str else value, top))
        return Sheet(name, rows, self.hidden)


def _put(rows: Grid, row: int, column: int, cell: Any) -> None:
    cells = rows[row - 1] = rows[row - 1] or []  # empty rows share one list
    cells += [None] * (column - len(cells))
    cells[column - 1] = cell


def _refuse_entities(parts: dict[str, bytes]) -> None:
    """XML entities grow when they are parsed, which would get round the limit on size. No spreadsheet writes them."""
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
        raise InputError(_DAMAGED)


def _grids(visible: list[Any]) -> list[Grid]:
    found, cells, before = [], 0, 0
    for sheet in visible:
        sheet.reset_dimensions()  # the stated size is often wrong
        rows: Grid = []
        for place, row in enumerate(sheet.iter_rows(values_only=True)):
            cells += len(row) + 1  # empty cells before a filled one count too, since they cost nothing in the file
            limits.check(cells, limits.WORKBOOK_CELLS, "cells in the workbook", "Copy the schedule to a new one.")
            if filled := [column for column, cell in enumerate(row, 1) if cell is not None]:
                limits.check(before + place + 1, limits.TABLE_ROWS, "rows in the table")
                rows += [[]] * (place - len(rows))
                rows.append([_plain(cell) for cell in row[: filled[-1]]])
        found.append(rows)
        before += len(rows)
    return found


def _plain(cell: Any) -> Any:
    return cell if cell is None or isinstance(cell, (str, int, float)) else str(cell)
