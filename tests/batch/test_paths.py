import os
from pathlib import Path

import pytest

from compas_offcut import InputError
from compas_offcut.batch import Batch


def posix(paths):
    return [Path(path).as_posix() for path in paths]


def touch(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("{}")


def test_a_folder_gives_its_plans_at_any_depth_in_order():
    touch("p/b.JSON", "p/a.3dm", "p/deep/c.ifc", "p/notes.txt", "p/.hidden.json", "p/~$rooms.xlsx", "p/.git/d.json")
    assert posix(Batch("check", "p").files) == ["p/a.3dm", "p/b.JSON", "p/deep/c.ifc"]


def test_patterns_are_expanded_where_the_shell_does_not():
    touch("p/a.json", "p/b.dxf", "p/deep/c.json")
    assert posix(Batch("check", "p/*.json").files) == ["p/a.json"]
    assert posix(Batch("check", "p/**/*.json").files) == ["p/a.json", "p/deep/c.json"]


def test_a_name_with_brackets_is_a_file_before_it_is_a_pattern():
    touch("plan [1].json", "plan 1.json")
    assert Batch("check", "plan [1].json").files == ["plan [1].json"]


def test_a_file_named_twice_is_done_once():
    touch("p/a.json", "p/b.json")
    assert posix(Batch("check", ["p/b.json", "p", "./p/a.json"]).files) == ["p/b.json", "p/a.json"]


@pytest.mark.parametrize("given", ["p", "p/**/*.json"])
def test_outputs_and_project_files_among_the_plans_are_not_inputs(given):
    touch("p/a.json", "p/out/a.json", "p/rules.json")
    Path("p/rules.json").write_text('{"max_shift": 50}')
    assert posix(Batch("optimise", given, "p/out/", rules="p/rules.json").files) == ["p/a.json"]


@pytest.mark.parametrize(
    ("given", "words"), [("empty", "holds no plans"), ("*.dxf", "No plan fits"), ("a.json", "no such")]
)
def test_a_name_that_finds_nothing_fails_in_its_turn(given, words, save):
    os.mkdir("empty")
    missing, found = Batch("check", [given, save("good.json")]).run()
    assert given in missing.error and words in missing.error
    assert found.floors[0]["rooms"] == 4


@pytest.mark.parametrize(
    ("inputs", "format", "outputs"),
    [
        (["a/x.3dm", "a/y.ifc", "a/z.xlsx"], None, ["x.3dm", "y.json", "z.csv"]),
        (["a/x.json", "b/x.json", "b/y.json"], None, ["a/x.json", "b/x.json", "y.json"]),
        (["a/x.json", "b/X.json"], None, ["a/x.json", "b/X.json"]),
        (["x.json", "x.ifc"], None, ["x.json", "x.ifc.json"]),
        (["x.json", "x.3dm"], "dxf", ["x.json.dxf", "x.3dm.dxf"]),
        (["x.json", "x.ifc", "x.ifc.json"], None, ["x.json", "x.ifc.json", "x.ifc-2.json"]),
    ],
)
def test_each_input_gets_an_output_of_its_own(inputs, format, outputs):
    touch(*inputs)
    assert posix(Batch("convert", inputs, "out/", format=format).outputs) == [f"out/{name}" for name in outputs]


@pytest.mark.parametrize("output", ["p/", "p", "p/../p/", "p/a.json", "hard.json"])
def test_an_input_is_never_an_output(output):
    touch("p/a.json")
    os.link("p/a.json", "hard.json")
    with pytest.raises(InputError, match="never overwritten"):
        Batch("optimise", "p/a.json", output)


def test_the_output_of_one_input_cannot_be_another_input():
    touch("p/a.json", "out/a.dxf", "out/b.json")
    with pytest.raises(InputError, match="never overwritten"):
        Batch("convert", ["p/a.json", "out/b.json"], "out/")


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("optimise", {"output": "one.json"}, "2 inputs cannot go into the one file"),
        ("optimise", {"output": "a.json/out/"}, "is not a folder"),
        ("optimise", {"output": "out/", "format": "pdf"}, "Choose one of: 3dm, dxf, "),
        ("optimise", {"module": 0}, "module"),
        ("optimise", {"max_shft": 50}, "Did you mean 'max_shift'"),
        ("check", {"output": "out/"}, "changes nothing"),
        ("takeoff", {}, "needs materials"),
        ("explore", {"accept": [1]}, "Only optimise"),
        ("explore", {"compare": [{"max_shift": 50}]}, "no setting 'max_shift'"),
        ("explore", {"compare": [{"tile": "300x300+3"}]}, "no common measure"),
    ],
)
def test_bad_settings_are_refused_before_any_work(command, settings, words):
    touch("a.json", "b.json")
    with pytest.raises(InputError, match=words):
        Batch(command, ["a.json", "b.json"], **settings)
    assert sorted(os.listdir()) == ["a.json", "b.json"]
