"""Decode text, and read numbers, tables and settings as people really save them."""

from compas_offcut.formats.text.cells import decimal_mark, key, length, number, quantity, refuse_unsaved, unit
from compas_offcut.formats.text.decoding import decode, read_text
from compas_offcut.formats.text.settings import read_settings
from compas_offcut.formats.text.tables import Row, Table, column, guard, read_table, read_tables, unguard, write_csv

__all__ = [
    "Row",
    "Table",
    "column",
    "decimal_mark",
    "decode",
    "guard",
    "key",
    "length",
    "number",
    "quantity",
    "read_settings",
    "read_table",
    "read_tables",
    "read_text",
    "refuse_unsaved",
    "unguard",
    "unit",
    "write_csv",
]
