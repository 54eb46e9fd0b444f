"""Input past each real limit is refused by a process whose memory and processor time are capped."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from compas_offcut import read
from compas_offcut.formats import limits

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2_000_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from compas_offcut import InputError, read
from compas_offcut.formats.project import read_rules
try:
    (read_rules if sys.argv[1].endswith(".toml") else read)(sys.argv[1])
except InputError as error:
    print(error)
"""
ROOM = '{"polygon":[[0,0],[3000,0],[0,3000]]}'
HEADER, ROW = "name,x,y,width,height\n", "A,0,0,3000,3000\n"


def several(text, count):
    return "[" + ",".join([text] * count) + "]"


def floors(count, rooms, room=ROOM):
    return several(f'{{"rooms":{several(room, rooms)}}}', count)


def room_of(points):
    return f'{{"polygon":{several("[1,2]", points)}}}'


def text(make):
    return lambda path: path.write_text(make())


def sparse(size):
    def make(path):
        with path.open("wb") as file:
            file.truncate(size + 1)

    return make


def archive(size, stated=None):
    def make(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as zipped:
            zipped.writestr("model.ifc", b" " * size)
            zipped.infolist()[0].file_size = stated or size

    return make


def sheet(change):
    def make(path):
        book = openpyxl.Workbook()
        book.active.append(HEADER.split(","))
        book.save(path)
        with zipfile.ZipFile(path) as zipped:
            members = {name: zipped.read(name).decode() for name in zipped.namelist()}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as zipped:
            for name, content in members.items():
                zipped.writestr(name, change(content) if name.endswith("sheet1.xml") else content)

    return make


def cells(column, rows):
    added = "".join(f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row>' for row in rows)
    return sheet(lambda xml: xml.replace("</sheetData>", f"{added}</sheetData>"))


def blocks(depth, copies):
    def make(path):
        from formats.models import Model, box

        model = Model()
        shape = model.swept(box(0, 0, 3000, 3000))
        for _ in range(depth):
            shape = model.mapped(shape, copies)
        model.space("A", shape)
        path.write_text(model.text())

    return make


CASES = {
    "size.ifc": (sparse(limits.FILE_BYTES), "the limit is 1,000 MB"),
    "size.json": (sparse(limits.TEXT_BYTES), "the limit is 50 MB"),
    "size.csv": (sparse(limits.TEXT_BYTES), "the limit is 50 MB"),
    "size.toml": (sparse(limits.SETTINGS_BYTES), "the limit is 5 MB"),
    "unzipped.ifczip": (archive(100, stated=limits.UNZIPPED_BYTES + 1), "Unzipped, the file is too large"),
    "unzipped.xlsx": (archive(limits.TEXT_BYTES + 1), "the limit is 50 MB"),
    "ratio.ifczip": (archive(30_000_000), "200 times its own size"),
    "understated.ifczip": (archive(30_000_000, stated=100), "archive is damaged"),
    "nesting.json": (text(lambda: "[" * 1_000_000), "nested too deeply"),
    "nested key.json": (text(lambda: '{"a":' * 150 + "1" + "}" * 150), "nested too deeply"),
    "nesting.toml": (text(lambda: "lock = " + "[" * 100_000), "nested too deeply"),
    "nesting.ifc": (blocks(limits.BLOCK_NESTING + 1, 1), "blocks within one another"),
    "copies.ifc": (blocks(10, 10), "once the blocks are expanded"),
    "rooms on a floor.json": (text(lambda: floors(1, limits.ROOMS_PER_FLOOR + 1)), "rooms on one floor"),
    "rooms on a floor.csv": (text(lambda: HEADER + ROW * (limits.ROOMS_PER_FLOOR + 1)), "rooms on one floor"),
    "rooms.json": (text(lambda: floors(101, 1000)), "rooms in the file"),
    "rooms.csv": (text(lambda: HEADER + ROW * (limits.ROOMS + 1)), "rooms in the file"),
    "points in a room.json": (text(lambda: floors(1, 1, room_of(limits.POINTS_PER_ROOM + 1))), "points in the outline"),
    "points.json": (text(lambda: floors(1, 201, room_of(10_000))), "points in the file"),
    "openings.json": (text(lambda: f'{{"rooms":[{ROOM}],"openings":{several("{}", 50_001)}}}'), "openings on one"),
    "rows.csv": (text(lambda: HEADER + ROW * limits.TABLE_ROWS), "rows in the table"),
    "columns.csv": (text(lambda: HEADER + "," * limits.TABLE_COLUMNS + ROW), "columns in row 2"),
    "line.csv": (text(lambda: "," * 40_000_000), "Line 1 is too large"),
    "rows.xlsx": (cells("A", [1_000_000]), "rows in the table"),
    "cells.xlsx": (cells("XFD", range(2, 2000)), "cells in the workbook"),
    "entities.xlsx": (sheet(lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "Save it again"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused(tmp_path, name):
    make, message = CASES[name]
    make(tmp_path / name)
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    done = subprocess.run([sys.executable, "-c", CAPPED, tmp_path / name], capture_output=True, env=environment)
    (tmp_path / name).unlink()
    assert (done.returncode, done.stderr) == (0, b"")
    assert message in done.stdout.decode()


def test_a_floor_at_the_limits_is_read(saved):
    long = {"polygon": [[x, 0] for x in range(limits.POINTS_PER_ROOM - 1)] + [[0, 3000]]}
    lefts = range(10_000, 10_000 + 3100 * (limits.ROOMS_PER_FLOOR - 1), 3100)
    rooms = [{"polygon": [[x, 0], [x + 3000, 0], [x, 3000]]} for x in lefts]
    [floor] = read(saved("a.json", {"rooms": [*rooms, long]}))
    assert (len(floor.rooms), len(floor.rooms[-1].polygon)) == (limits.ROOMS_PER_FLOOR, limits.POINTS_PER_ROOM)


def test_the_manual_states_each_limit():
    manual = (Path(__file__).parents[2] / "docs" / "files.md").read_text("utf-8").partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper() and type(value) is int and name != "MEGABYTE":
            assert (f" {value // limits.MEGABYTE:,} MB" if name.endswith("BYTES") else f" {value:,} ") in manual, name
