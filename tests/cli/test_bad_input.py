import json
import os
import shutil
from pathlib import Path

import pytest

from compas_offcut import api


def refused(run, *words):
    """One message on standard error that holds these words, and status 2."""
    messages = [line for line in run.err.splitlines() if not line.startswith(" ")]
    assert (run.status, run.out, len(messages)) == (2, "", 1), run
    assert run.err.startswith("Error: ") and "Traceback" not in run.err and "fault of its own" not in run.err
    assert all(word in run.err for word in words), run.err


@pytest.mark.parametrize("command", ["optimise -o out.json", "check", "takeoff --tile 300x300+3", "convert -o out.dxf"])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("missing.json", None),
        ("empty.3dm", ""),
        ("damaged.json", '{"rooms": [{"polygon": [[0, 0], [30'),
        ("damaged.3dm", "3D Geometry File Format       80 and no more"),
        ("damaged.dxf", "0\nSECTION\n2\nENTITIES\n0\nLWPOLY"),
        ("no-rooms.json", '{"rooms": []}'),
        ("nan.json", '{"rooms": [{"polygon": [[0, 0], [NaN, 0], [3000, 3000]]}]}'),
        ("plan.dwg", "AC1032"),
    ],
)
def test_a_bad_file_gets_one_message_that_names_it(command, name, content, offcut):
    if content is not None:
        Path(name).write_text(content)
    refused(offcut(command, name), name)
    assert set(os.listdir()) <= {"flat.json", name}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--module 0", "module"),
        ("--module nan", "module"),
        ("--module 3furlongs", "Write it like"),
        ("--module 300 --tile 300x300", "contradict"),
        ("--max-shift -5", "--max-shift"),
        ("--max-area-loss 101", "--max-area-loss"),
        ("--max-moves some", "--max-moves"),
        ("--outer melt", "keep, move"),
        ("--time-limit 0", "time limit"),
        ("--solver cplex", "highs, gurobi"),
        ("--method magic", "walls, paper"),
        ("--units cubits", "cubits"),
        ("--masonry uk-blok", "uk-block"),
        ("--tile 300x300+400", "joint"),
        ("--board -1200x2400", "board"),
        ("--reuse room", "materials"),
        ("--materials nowhere.toml", "nowhere.toml"),
        ("--rules nowhere.toml", "nowhere.toml"),
        ("--min-aspect Bath 2 --max-aspect Bath 1.5", "contradict"),
        ("--range 3090,1500 10 50", "allowed to stay"),
        ("--lock-at 3090", "X,Y"),
        ("--tie 3090,1500", "two walls"),
        ("--accept one", "1,3-5"),
        ("--accept 9", "1 to 2"),
        ("--accept 1 --discard 1", "both"),
        ("--floor Roof", "Level 1"),
        ("--jobs -1", "--jobs"),
        ("--format dxf", "folder"),
        ("--report report.pdf", ".html"),
        ("--report out.json", "out.json"),
        ("--max-shft 50", "--max-shift"),
    ],
)
def test_a_bad_flag_gets_one_message(flags, words, offcut):
    refused(offcut(f"optimise flat.json -o out.json {flags}"), words)
    assert os.listdir() == ["flat.json"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("polish flat.json", "polish"),
        ("optimise -o out.json", "INPUT"),
        ("optimise flat.json", "-o OUT"),
        ("optimise flat.json -o out.ifc", "no input is IFC"),
        ("optimise flat.json -o out.png", ".3dm"),
        ("optimise flat.json -o out", "no extension"),
        ("convert flat.json", "-o OUT"),
        ("takeoff flat.json", "--masonry"),
        ("explore flat.json --choose 99", "no alternative 99"),
        ("materials granite", "granite"),
        ("components -o flat.json", "flat.json"),
    ],
)
def test_bad_usage_gets_one_message(line, words, offcut):
    refused(offcut(line), words)
    assert os.listdir() == ["flat.json"]


@pytest.mark.parametrize(
    "line",
    [
        "optimise flat.json -o flat.json",
        "optimise flat.json -o ./",
        "optimise flat.json -o out/../flat.json",
        "optimise flat.json --rules rules.json -o rules.json",
        "explore flat.json -o flat.json",
        "convert flat.json -o flat.json",
        "check rooms.csv --report rooms.csv",
        "check rooms.csv --report {name}.csv",
    ],
)
def test_an_input_is_never_overwritten(line, offcut):
    Path("rules.json").write_text('{"max_shift": 50}')
    Path("rooms.csv").write_text("name,x,y,width,height\nHall,0,0,3000,3000\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    refused(offcut(line), "never overwritten")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_write_that_fails_leaves_the_old_output(program):
    resource = pytest.importorskip("resource")
    Path("out.json").write_text("old")
    full = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))  # noqa: E731
    quiet = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    refused(program("optimise flat.json -o out.json", preexec_fn=full, env=quiet), "out.json", "cannot be written")
    assert Path("out.json").read_text() == "old" and sorted(os.listdir()) == ["flat.json", "out.json"]


def test_a_bad_file_is_listed_in_the_json(offcut):
    run = offcut("check missing.json --json")
    printed = json.loads(run.out)
    assert (run.status, printed["floors"]) == (2, [])
    assert printed["failed"] == [{"file": "missing.json", "error": run.err.removeprefix("Error: ").strip()}]


@pytest.mark.parametrize(
    ("inputs", "status"), [("flat.json copy.json", 0), ("a.json flat.json", 1), ("a.json b.json", 2)]
)
def test_the_status_of_a_batch(inputs, status, offcut):
    shutil.copy("flat.json", "copy.json")
    assert offcut(f"optimise {inputs} -o out/").status == status
    assert Path("out/flat.json").exists() == (status < 2)


def test_an_outline_that_cannot_be_used_is_named_and_kept(flat, offcut):
    crossed = [[9000, 0], [12000, 3000], [12000, 0], [9000, 2000]]
    Path("flat.json").write_text(json.dumps({"rooms": [*flat["rooms"], {"name": "Bow tie", "polygon": crossed}]}))
    run = offcut("optimise flat.json -o out.json --json")
    assert "Warning: " in run.err and "Bow tie" in run.err and "Bow tie" in " ".join(run.floor["warnings"])
    assert json.loads(Path("out.json").read_text())["rooms"][-1]["polygon"] == crossed


def test_a_fault_of_our_own_has_a_traceback_only_on_request(offcut, monkeypatch):
    monkeypatch.setattr(api, "check", lambda *_, **__: 1 / 0)
    run = offcut("check flat.json")
    assert run.status == 2 and "OFFCUT_DEBUG" in run.err and "Traceback" not in run.err
    monkeypatch.setenv("OFFCUT_DEBUG", "1")
    assert "Traceback" in offcut("check flat.json").err
