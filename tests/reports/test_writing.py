import os
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import compas
import pytest

from compas_offcut import InputError, check, optimise, read, report, write

KINDS = ["html", "svg", "csv", "xlsx"]
ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("name, remedy", [("a.pdf", "print it"), ("a.txt", r"\.html, \.svg"), ("a", r"\.html")])
def test_an_unknown_kind_is_refused(tmp_path, result, name, remedy):
    with pytest.raises(InputError, match=f"{name}: .*{remedy}"):
        report(tmp_path / name, result)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, result, monkeypatch, kind):
    def full(path, data):
        with open(path, "wb") as file:
            file.write(data[:100])
        raise OSError(28, "No space left on device")

    path = tmp_path / f"a.{kind}"
    path.write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(InputError, match="No space left"):
        report(path, result)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", [path.name])


def test_an_input_is_never_overwritten(tmp_path, make_flat):
    write(tmp_path / "rooms.csv", make_flat())
    before = (tmp_path / "rooms.csv").read_bytes()
    with pytest.raises(InputError, match="never overwritten"):
        report(tmp_path / "rooms.csv", check(read(tmp_path / "rooms.csv")[0]))
    assert (tmp_path / "rooms.csv").read_bytes() == before


def test_a_stored_result_gives_the_same_page(tmp_path, built):
    report(tmp_path / "a.html", built)
    report(tmp_path / "new" / "b.html", compas.json_loads(compas.json_dumps(built)))
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "new" / "b.html").read_bytes()


def test_checking_a_path_loads_no_heavy_library():
    code = "import sys, compas_offcut.reports; print({'shapely', 'jinja2', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize("name", ["archilyse_247", "gbxml_bristol_l1", "honeybee_single_family_l0"])
def test_real_floors_are_drawn_whole(tmp_path, shared, name):
    floor = read(shared / "floors" / f"{name}.json")[0]
    report(tmp_path / "a.svg", optimise(floor, time_limit=2))
    rooms = [element for element in ET.parse(tmp_path / "a.svg").iter() if "room" in element.get("class", "").split()]
    assert len(rooms) == 2 * len(floor.rooms)
