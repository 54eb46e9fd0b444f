import os
import random
import stat
import subprocess
import sys

import numpy as np
import plans
import pytest
from formats.samples import SCHEDULE, flat, stored

from compas_offcut import Floor, InputError, Opening, Room, optimise, read, write
from compas_offcut.formats import files

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")
each_format = pytest.mark.parametrize("name", ["out.json", "out.csv"])


@each_format
@pytest.mark.parametrize("units", ["mm", "cm", "m", "in", "ft"])
def test_floors_read_back_the_same(tmp_path, name, units):
    turned = plans.placed(plans.plan(3, rooms=12), 31, True, (2.6e9, 1.2e9))
    floors = [flat(units), flat(units, elevation=6000), Floor(turned.rooms, turned.openings, "Far", units=units)]
    write(tmp_path / name, floors)
    found = read(tmp_path / name)
    assert stored(found[:2]) == stored(floors[:2])
    for before, after in zip(floors[2].rooms, found[2].rooms):
        assert np.abs(np.vstack(after.rings) - np.vstack(before.rings)).max() < 1e-4


@each_format
def test_any_text_reads_back_the_same(tmp_path, name):
    rng = random.Random(1)
    pieces = [*"=+-@'\",;|\t\r\n \\{[é厨😀\0\ufeff\x1a\uffff", "Total", "name", "x", "mm", "1", "width (m)", "floor"]

    def word():
        return "".join(rng.choices(pieces, k=rng.randint(1, 3)))

    for _ in range(150):
        rooms = [Room(flat().rooms[0].polygon, [], word(), word(), None, word(), attributes={word(): word()})]
        floors = [
            Floor(rooms, [Opening((0, 0), (900, 0), name=word())], word(), attributes={word(): word()})
            for _ in range(rng.randint(1, 2))
        ]
        write(tmp_path / name, floors)
        assert stored(read(tmp_path / name)) == stored(floors)


@each_format
def test_a_result_reads_back_as_its_floor(tmp_path, name):
    result = optimise(flat("m"))
    write(tmp_path / name, result)
    assert stored(read(tmp_path / name)) == stored([result.floor]) != stored([flat("m")])


@posix
@pytest.mark.parametrize("alias", ["rooms.csv", "new/../rooms.csv", "soft.csv", "hard.csv"])
def test_an_input_is_never_overwritten(saved, tmp_path, alias):
    path = saved("rooms.csv", SCHEDULE)
    (tmp_path / "soft.csv").symlink_to(path)
    os.link(path, tmp_path / "hard.csv")
    [floor] = read(path)
    for plan in (floor, optimise(floor), [flat(), floor]):
        with pytest.raises(InputError, match="never overwritten"):
            write(tmp_path / alias, plan)
    assert path.read_bytes() == SCHEDULE.encode()


@each_format
def test_a_failed_write_keeps_the_old_file(saved, tmp_path, name):
    path, floor = saved(name, "old"), flat()
    floor.rooms[-1].attributes["cost"] = float("nan")
    with pytest.raises(InputError, match="cannot be stored"):
        write(path, floor)
    with pytest.raises(KeyboardInterrupt), files.writing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert (os.listdir(tmp_path), path.read_text()) == ([name], "old")


@posix
def test_a_full_disk_keeps_the_old_file(saved, tmp_path):
    script = """
import resource, sys
from compas_offcut import Floor, InputError, Room, write
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    write(sys.argv[1], Floor([Room.rectangle(0, 0, 3000, 3000)] * 100))
except InputError as error:
    print(error)
"""
    path = saved("out.json", "old")
    done = subprocess.run([sys.executable, "-B", "-c", script, path], capture_output=True, text=True, check=True)
    assert "cannot be written" in done.stdout
    assert (os.listdir(tmp_path), path.read_text()) == (["out.json"], "old")


@posix
def test_folders_are_made_and_links_and_permissions_kept(saved, tmp_path):
    write(tmp_path / "a" / "b" / "out.JSON", flat())
    real = saved("real.json", "old")
    real.chmod(0o640)
    (tmp_path / "link.json").symlink_to(real)
    write(tmp_path / "link.json", flat())
    assert real.read_bytes() == (tmp_path / "a" / "b" / "out.JSON").read_bytes()
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("out.ifc", "not read from a .ifc file"),
        ("out.pdf", "Use .3dm, .dxf, .json, .csv"),
        ("out.moves.csv", "Optimise the floor first"),
        ("folder.json", "is a folder"),
        ("file/out.json", "cannot be written"),
        ("x" * 300 + ".json", "cannot be written"),
        ("a\0.json", "not the name of a file"),
    ],
)
def test_a_bad_output_is_refused(saved, tmp_path, name, message):
    (tmp_path / "folder.json").mkdir()
    saved("file", "x")
    with pytest.raises(InputError, match=message):
        write(tmp_path / name, flat())
    assert sorted(os.listdir(tmp_path)) == ["file", "folder.json"]


@pytest.mark.parametrize("extension", [".json", ".csv", ".xlsx", ".ifc", ".ifczip"])
def test_an_input_that_is_missing_empty_or_a_folder(saved, refusal, tmp_path, extension):
    (tmp_path / f"folder{extension}").mkdir()
    assert "no such file" in refusal(tmp_path / f"missing{extension}")
    assert "empty" in refusal(saved(f"empty{extension}", ""))
    assert "a folder" in refusal(tmp_path / f"folder{extension}")


def test_an_input_of_another_kind(saved, refusal):
    assert "Export it as IFC" in refusal(saved("plan.rvt", "x"))
    assert "Use .3dm" in refusal(saved("plan.pdf", "x"))


def test_json_and_csv_load_no_heavy_library(saved):
    script = "import sys; from compas_offcut import read; [read(path) for path in sys.argv[1:]]; print(*sys.modules)"
    paths = [saved("a.csv", SCHEDULE), saved("a.json", [{"polygon": flat().rooms[0].polygon}])]
    loaded = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True, check=True).stdout
    assert not {"ezdxf", "highspy", "ifcopenshell", "openpyxl", "rhino3dm", "shapely"} & set(loaded.split())
