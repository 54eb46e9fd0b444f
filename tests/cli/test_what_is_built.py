"""Uses, roles and protection, as flags and as text."""

import json
from pathlib import Path

import pytest

from compas_offcut import read

KITCHEN, BATH = "Kitchen|Living", "Bath|Bedroom"


def test_a_use_protects_a_room_until_it_is_freed(offcut):
    assert offcut("optimise flat.json --json --use bath=lift").moved == {KITCHEN: 40}
    assert offcut("optimise flat.json --json --use bath=lift --no-protect").moved == {KITCHEN: 40, BATH: 70}
    run = offcut("optimise flat.json -n --use bath=lift")
    assert "--no-protect" in run.out[run.out.index("Notes") :] and run.err == ""


@pytest.mark.parametrize("wall", ["Kitchen/Living", "living / kit*", "3090,1500", "3.09m,1.5m"])
def test_a_wall_is_picked_by_its_rooms_or_a_point(wall, offcut):
    assert offcut("optimise flat.json --json --role", f"{wall}=load-bearing").moved == {BATH: 70}


@pytest.mark.parametrize("wall", ["2F1", "id:1A/2F1"])
def test_a_wall_is_picked_by_its_id(wall, flat, offcut):
    walls = [{"start": [3090, 0], "end": [3090, 3000], "thickness": 100, "ids": [wall.removeprefix("id:")]}]
    Path("flat.json").write_text(json.dumps({**flat, "walls": walls}))
    assert offcut(f"optimise flat.json --json --role {wall}=load-bearing").moved == {BATH: 70}


def test_check_shows_every_use_and_role(offcut):
    line = "check flat.json --use Bath=shaft --role Kitchen/Living=open"
    floor, lines = offcut(f"{line} --json").floor, offcut(f"{line} --details").lines
    assert [room["use"] for room in floor["uses"]] == ["kitchen", "living", "corridor", "bedroom", "shaft"]
    assert [sorted(wall["rooms"]) for wall in floor["walls"] if wall["role"] == "open"] == [["Kitchen", "Living"]]
    assert "Bath shaft 6.51 2600 its walls stay, no finishes" in lines
    assert any("3090,1500 open" in text for text in lines)


def test_a_take_off_and_a_conversion_follow_uses_from_flags_and_files(offcut):
    def tiles(flags=""):
        return offcut(f"takeoff flat.json --tile 300x300+3 --json {flags}").floor["before"]["materials"]["tile"][
            "units"
        ]

    Path("uses.toml").write_text('[uses]\nBath = "void"\n')
    assert tiles("--use Bath=void") == tiles("--rules uses.toml") < tiles()
    assert offcut("convert flat.json -o out.json --rules uses.toml --role Kitchen/Living=glazed").status == 0
    [floor] = read("out.json")
    assert floor.rooms[-1].use == "void" and [wall.kind for wall in floor.walls].count("glazed") == 1


def test_a_later_rules_file_wins_even_with_a_default_value(offcut):
    Path("office.toml").write_text("max_shift = 0")
    Path("job.toml").write_text("max_shift = 100")
    assert offcut("optimise flat.json --json --rules office.toml --rules job.toml").moved == {KITCHEN: 40, BATH: 70}
    assert offcut("optimise flat.json --json --rules job.toml --rules office.toml").moved == {}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--use shaft", "Core*=shaft"),
        ("--use Bath=sauna", "lift, shaft"),
        ("--role open", "Kitchen/Living=open"),
        ("--role A/B/C=open", "two rooms"),
        ("--role Kitchen/Living=thick", "load-bearing, party"),
        ("--adjust doors", "positions, widths"),
        ("--refuse 999", "999"),
        ("--door-widths 762,wide", "not a length"),
        ("--shortlist --method paper", "wall method"),
    ],
)
def test_a_bad_value_gets_a_message_that_says_what_is_allowed(flags, words, offcut):
    run = offcut(f"optimise flat.json -n {flags}")
    assert run.status == 2 and words in run.err and "fault of its own" not in run.err
