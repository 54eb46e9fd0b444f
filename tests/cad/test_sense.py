"""What was read is tested for sense, whatever its format."""

import json

import pytest
from cad.sketches import THREE, box

from compas_offcut import InputError, read


def floor_file(tmp_path, outlines=THREE, **keys):
    path = tmp_path / "floor.json"
    path.write_text(json.dumps({"rooms": [{"polygon": outline} for outline in outlines], **keys}))
    return path


def test_thin_rooms_are_warned_of_with_their_place(tmp_path):
    (floor,) = read(floor_file(tmp_path, [box(0, 0, 9000, 200), box(0, 200, 200, 6000)]))
    assert "2 of 2 are too thin to stand in, like the one at (0, 0)" in floor.warnings[0]


def test_rows_of_slabs_are_warned_of_but_rows_of_cubicles_are_not(tmp_path):
    def rows(step):
        return [box(step * x, step * y, 1200, 1200) for x in range(4) for y in range(2)]

    assert "like slabs" in read(floor_file(tmp_path, rows(1200)))[0].warnings[0]
    assert not read(floor_file(tmp_path, rows(1300)))[0].warnings


def test_an_absurd_height_is_refused_and_an_odd_one_warned_of(tmp_path):
    with pytest.raises(InputError, match="height"):
        read(floor_file(tmp_path, height=260_000))
    assert "is 26000 mm, which is unusual" in read(floor_file(tmp_path, height=26_000))[0].warnings[0]


def test_doors_that_contradict_the_unit_are_warned_of(tmp_path):
    doors = [{"start": [x, 0], "end": [x + 354, 0]} for x in (100, 1000, 4000)]
    assert "usual door is 354 mm wide" in read(floor_file(tmp_path, openings=doors))[0].warnings[0]


def test_the_areas_in_labels_correct_a_unit(new):
    sketch = new("cm", "in").rooms()
    for (x, y), area in zip([outline[0] for outline in THREE], ["9.12 m²", "7,98 m2", "14.2 qm"]):
        sketch.label(area, x + 500, y + 500)
    (floor,) = read(sketch.save())
    assert [room.polygon for room in floor.rooms] == THREE
    assert "suit cm, which was used" in floor.warnings[0]
    assert "suit cm, not in" in read(sketch.path, units="in")[0].warnings[0]


def test_labels_with_no_room_or_two_in_one_are_reported(sketch):
    for text, x, y in [("Kitchen", 500, 500), ("Bath", 2500, 2500), ("Bedroom", 7000, 500), ("Office", 90000, 0)]:
        sketch.label(text, x, y)
    crowded, lost = read(sketch.rooms().save())[0].warnings
    assert "'Kitchen', 'Bath' lie in one room" in crowded
    assert "lie in no room: 'Bedroom' at (7000, 500). " in lost


def test_no_public_floor_is_doubted(shared):
    doubts = ("may not be rooms", "units", "The height")
    for path in sorted((shared / "floors").glob("*.json")):
        assert not [line for line in read(path)[0].warnings if any(doubt in line for doubt in doubts)], path.name
