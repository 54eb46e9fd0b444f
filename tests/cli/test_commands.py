"""check, takeoff, explore, convert and materials."""

import json
import os
from pathlib import Path

import pytest

from compas_offcut import read, takeoff
from compas_offcut.model import presets


def test_check_gives_the_coordination_and_the_nearest_sizes(offcut):
    run = offcut("check flat.json")
    assert "10 of 20 faces fit: 50% coordinated. The offcut is 1,600 mm." in run.lines
    assert "Kitchen 1520,0 3040 no 3000 3300 260" in run.lines and "3040,1500 3000 yes" in run.lines
    assert run.err == "" and os.listdir() == ["flat.json"]


@pytest.mark.parametrize(("module", "below"), [("600", 3000), ("0.25m", 3000), ("4in", 2946.4)])
def test_check_as_json(module, below, offcut):
    floor = offcut(f"check flat.json --json --module {module}").floor
    assert (floor["name"], floor["rooms"], floor["warnings"]) == ("Level 1", 5, [])
    assert set(floor["before"]) == {"faces", "fitting", "offcut"} and "after" not in floor
    assert floor["faces"][0]["below"] == pytest.approx(below)


def test_check_takes_materials(offcut):
    counted = offcut("takeoff flat.json --tile 300x300+3 --json").floor["before"]
    assert offcut("check flat.json --tile 300x300+3 --json").floor["before"] == counted
    assert f"Units to buy {counted['materials']['tile']['units']}" in offcut("check flat.json --tile 300x300+3").lines


def test_a_name_stays_one_line_of_text(flat, offcut):
    flat["rooms"][0]["name"] = "[bold]A\x1b[2J\nB"
    Path("flat.json").write_text(json.dumps(flat))
    assert r"[bold]A\x1b[2J B 1520,0 3040 no 3000 3300 260" in offcut("check flat.json").lines


def test_long_names_wrap_and_figures_do_not(flat, offcut):
    flat["rooms"][0]["name"] = "Kitchen " + "and pantry " * 20
    Path("flat.json").write_text(json.dumps(flat))
    run = offcut("check flat.json")
    assert max(map(len, run.out.splitlines())) <= 100 and run.out.count("pantry") == 20
    assert any(line.endswith("1520,0 3040 no 3000 3300 260") for line in run.lines)


@pytest.mark.parametrize("reuse", ["none", "room", "floor"])
def test_takeoff_gives_what_python_gives(reuse, offcut):
    floor = offcut(
        f"takeoff flat.json --json --masonry uk-block --tile 300x300+3 --reuse {reuse} --set-out centred"
    ).floor
    expected = takeoff(read("flat.json")[0], masonry="uk-block", tile="300x300+3", reuse=reuse, set_out="centred")
    assert (floor["name"], floor["rooms"], floor["before"]) == ("Level 1", 5, expected.before)
    assert os.listdir() == ["flat.json"]


def test_takeoff_prints_quantities_rooms_and_the_cut_list(offcut):
    counted = takeoff(read("flat.json")[0], materials="uk-house")
    lines = offcut("takeoff flat.json --materials uk-house --details --report cut-list.csv").lines
    units = [f"{figures['units']:,}" for figures in counted.before["materials"].values() if figures["units"]]
    assert [word for line in lines if line.startswith("Units to buy") for word in line.split()[3:]] == units
    assert lines.index("Cut list") - lines.index("By room") == len(counted.rows) + 4
    assert lines.index("Notes") - lines.index("Cut list") == len(counted.cuts) + 4
    assert len(Path("cut-list.csv").read_text("utf-8").splitlines()) == len(counted.cuts) + 1


def test_explore_lists_alternatives_and_writes_the_knee_or_another(offcut):
    alternatives = offcut("explore flat.json -o knee.json --json").floor["alternatives"]
    assert {1, 2} <= {alternative["walls_moved"] for alternative in alternatives}
    [knee] = [alternative for alternative in alternatives if alternative["knee"]]
    assert offcut("check knee.json --json").floor["before"] == knee["after"]
    for number, alternative in enumerate(alternatives, 1):
        lines = offcut(f"explore flat.json --choose {number} -o chosen.json").lines
        assert f"Alternative {number}: {alternative['label']}" in lines
        assert offcut("check chosen.json --json").floor["before"] == alternative["after"]


def test_the_report_of_an_exploration_shows_the_choice(offcut):
    floor = offcut("explore flat.json --json --report knee.svg").floor
    other = 1 if floor["chosen"] > 1 else 2
    assert offcut(f"explore flat.json --choose {other} --report other.svg --report other.csv").status == 0
    assert Path("other.svg").read_bytes() != Path("knee.svg").read_bytes()
    assert len(Path("other.csv").read_text("utf-8").splitlines()) == len(floor["alternatives"]) + 1


def test_explore_tries_other_limits_modules_and_products(offcut):
    def alternatives(flags):
        return offcut(f"explore flat.json --json {flags}").floor["alternatives"]

    assert {a["largest_shift"] for a in alternatives("--max-shift 10 --shifts 4cm,80")} >= {40, 70}
    assert 100 in {a["module"] for a in alternatives("--compare 100")}
    smaller = takeoff(read("flat.json")[0], tile="150x150+3", set_out="corner").before
    found = alternatives("--tile 900x900+3 --set-out corner --compare tile=150x150+3")
    assert any(a["before"] == smaller and "150x150" in a["label"] for a in found)


@pytest.mark.parametrize("extension", ["3dm", "dxf", "json", "csv"])
def test_convert_keeps_the_rooms(extension, offcut):
    assert offcut(f"convert flat.json -o out.{extension}").lines[-1] == "Level 1 5 0"
    rooms = [[(room.name, room.polygon) for room in read(path)[0].rooms] for path in ("flat.json", f"out.{extension}")]
    assert rooms[0] == rooms[1]


def test_units_mend_a_file_that_states_none(offcut):
    Path("metres.json").write_text('{"rooms": [{"polygon": [[0, 0], [3.04, 0], [3.04, 3], [0, 3]]}]}')
    assert offcut("check metres.json --units m --json").floor["before"] == {"faces": 4, "fitting": 2, "offcut": 520}


def test_materials_lists_every_preset_with_its_source(offcut):
    assert offcut("materials --json").json["presets"] == presets()
    listed = {line.split()[0] for line in offcut("materials").lines if line}
    assert {preset["name"] for preset in presets()} <= listed
    for preset in presets():
        assert f"Source: {preset['source']}" in " ".join(offcut("materials", preset["name"]).lines)


def test_materials_shows_a_file_as_it_was_understood(offcut):
    Path("mine.toml").write_text('[[materials]]\nname = "Slate"\nkind = "tile"\nsize = "60x30cm+2mm"\n')
    assert "Slate: tile 600x300x9+2" in offcut("materials mine.toml").lines
    Path("saved.json").write_text(offcut("materials mine.toml --json").out)
    assert offcut("materials saved.json --json").json == offcut("materials mine.toml --json").json
