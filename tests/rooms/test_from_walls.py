"""Rooms, openings and walls from plain lines and footprints."""

import math

import numpy as np
import pytest
import shapely
from rooms import layouts
from rooms.layouts import DOORS, ROOMS, WINDOWS, misfit, placed, placed_lines

from compas_offcut import InputError, Opening
from compas_offcut.plan.rooms import Drawn, enclosing, floor_from_walls, walls_of


def footprints(area):
    parts = shapely.get_parts(area)
    return [{"points": part.exterior.coords, "holes": [hole.coords for hole in part.interiors]} for part in parts]


def widths(floor):
    return sorted(round(math.dist(one.start, one.end)) for one in floor.openings)


@pytest.mark.parametrize(("angle", "shift"), [(0, (0, 0)), (31.7, (2.6e9, 1.2e9))])
@pytest.mark.parametrize("style", layouts.STYLES)
def test_every_style_of_drawing_gives_the_same_rooms(style, angle, shift):
    floor = floor_from_walls(placed_lines(style(), angle, shift))
    assert misfit(floor, [placed(room, angle, shift) for room in ROOMS]) < 0.1
    assert [len(room.polygon) for room in floor.rooms] == [4] * 4
    assert widths(floor) == pytest.approx([800, 900, 900, 900, 1200, 1800], abs=1)
    assert sorted(round(wall.thickness) for wall in floor.walls) == [100] * 3 + [300] * 4
    assert not floor.warnings


def test_gaps_become_doors_and_windows_from_jamb_to_jamb():
    floor = floor_from_walls(footprints=footprints(layouts.solid()))
    found = {(one.kind, (one.start, one.end)) for one in floor.openings}
    assert found == {("door", line) for line in DOORS} | {("window", line) for line in WINDOWS}


@pytest.mark.parametrize("cut", [True, False])
def test_known_openings_are_kept_and_not_repeated(cut):
    known = [Opening(*line, sill=0, height=2010, id=str(number)) for number, line in enumerate(DOORS + WINDOWS)]
    floor = floor_from_walls(footprints=footprints(layouts.solid(cut)), openings=known)
    assert floor.openings == known
    assert misfit(floor, ROOMS) < 0.01


def test_walls_run_from_corner_to_corner_and_know_their_objects():
    lines = [Drawn(line, id=str(number), layer="A-WALL") for number, line in enumerate(layouts.double_lines())]
    (wall,) = [wall for wall in walls_of(lines) if wall.start[0] == wall.end[0] == 3460]
    assert (wall.start, wall.end, wall.thickness, wall.layer) == ((3460, -150), (3460, 2920), 100, "A-WALL")
    assert set(wall.ids) == {line.id for line in lines if {x for x, _ in line.points} in ({3410}, {3510})}


def test_centre_lines_take_a_thickness():
    ring = [(0, 0), (6000, 0), (6000, 3000), (0, 3000), (0, 0)]
    floor = floor_from_walls([ring, [(2000, 5), (2000, 1000)], [(2000, 1900), (2000, 3000)]], thickness="0.1m")
    assert misfit(floor, [shapely.box(50, 50, 1950, 2950), shapely.box(2050, 50, 5950, 2950)]) < 0.01
    assert widths(floor) == [900]


def test_single_lines_are_parted_at_a_door():
    ring = [(0, 0), (7500, 0), (7500, 2900), (0, 2900), (0, 0)]
    floor = floor_from_walls([ring, [(3450, 0), (3450, 1000)], [(3450, 1900), (3450, 2900)]])
    assert misfit(floor, [shapely.box(0, 0, 3450, 2900), shapely.box(3450, 0, 7500, 2900)]) < 0.01
    assert widths(floor) == [900]


def test_a_gap_past_the_tolerance_is_reported_with_its_place():
    walls = footprints(layouts.solid().difference(shapely.box(1990, 5920, 2110, 6000)))
    floor = floor_from_walls(footprints=walls)
    assert misfit(floor, ROOMS) < 0.01
    assert "80 mm at (2050, 6000)" in floor.warnings[0]
    assert not floor_from_walls(footprints=walls, tolerance=100).warnings


def test_columns_are_holes_and_part_no_rooms():
    columns = [shapely.box(x, 4300, x + 300, 4600) for x in (3500, 5000, 6500)]
    lines = layouts.double_lines() + [list(column.exterior.coords) for column in columns[:2]]
    floor = floor_from_walls(lines, columns=[columns[2].exterior.coords])
    assert misfit(floor, [*ROOMS[:3], ROOMS[3].difference(shapely.union_all(columns))]) < 0.01


def test_old_masonry_is_not_taken_for_rooms():
    walls = shapely.box(-750, -750, 8320, 6750).difference(shapely.union_all(ROOMS))
    walls = walls.difference(shapely.box(1000, -800, 1900, 0)).difference(shapely.box(4000, 6000, 5200, 6800))
    assert misfit(floor_from_walls(layouts.segments(walls)), ROOMS) < 0.01


def test_a_door_in_a_curved_wall_closes_the_room():
    inside = shapely.Point(0, 0).buffer(4000, quad_segs=36)
    wall = shapely.Point(0, 0).buffer(4250, quad_segs=36).difference(inside)
    wedge = shapely.Polygon([(0, 0), (5000, 0), (5000, 5000 * np.tan(np.radians(15)))])
    floor = floor_from_walls(layouts.segments(wall.difference(wedge)))
    assert misfit(floor, [inside]) < 40  # the door is a chord
    assert len(floor.openings) == 1


def test_a_stub_parts_a_room_only_where_the_labels_or_the_lack_of_doors_say_so():
    walls = footprints(layouts.solid().union(shapely.box(6000, 3870, 6100, 6000)))
    doors = [Opening(*line) for line in DOORS]
    assert len(floor_from_walls(footprints=walls).rooms) == 5
    assert len(floor_from_walls(footprints=walls, openings=doors).rooms) == 4
    labels = [("Bed", (3000, 4000)), ("Dressing", (7000, 5000))]
    assert len(floor_from_walls(footprints=walls, openings=doors, labels=labels).rooms) == 5


def test_a_known_door_closes_a_passage_with_no_nibs():
    walls = footprints(shapely.box(-200, -200, 1200, 6200).difference(shapely.box(0, 0, 1000, 6000)))
    floor = floor_from_walls(footprints=walls, openings=[Opening((50, 2000), (950, 2000))])
    assert misfit(floor, [shapely.box(0, 0, 1000, 2000), shapely.box(0, 2000, 1000, 6000)]) < 0.01


def test_labels_name_rooms_and_misfits_are_reported():
    labels = [("Kitchen", (500, 500)), ("Living", (3000, 4000)), ("Dining", (7000, 4000)), ("Shed", (-900, 0))]
    floor = floor_from_walls(layouts.double_lines(), labels=labels)
    assert [room.name for room in floor.rooms] == ["Kitchen", "Room 2", "Room 3", "Living / Dining"]
    assert "'Shed' at (-900, 0) lies in no room" in floor.warnings[0]
    assert "No wall parts 'Living', 'Dining'" in floor.warnings[1]
    parted = floor_from_walls(layouts.double_lines(), labels=labels[:3], dividers=[[(6200, 2970), (6200, 6000)]])
    assert [room.name for room in parted.rooms][3:] == ["Living", "Dining"]


def test_walls_that_enclose_nothing_are_refused_with_their_ends():
    with pytest.raises(InputError, match=r"enclose no room.*\(4000, 0\)") as caught:
        floor_from_walls([[(0, 3000), (0, 0), (4000, 0)]], thickness=200)
    assert sorted(caught.value.geometry) == [[(0, 3000)], [(4000, 0)]]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "enclose no room"),
        ({"lines": [[(0, 0)], []], "footprints": [[(0, 0), (1, 1)]]}, "enclose no room"),
        ({"lines": [[(0, 0), (math.nan, 0)]]}, "finite coordinates"),
        ({"lines": [{"point": []}]}, "Did you mean 'points'"),
        ({"footprints": ["wall"]}, "not a list of points"),
        ({"labels": ["Hall"]}, "a text and a point"),
        ({"openings": [[(0, 0), (900, 0)]]}, "not an Opening"),
        ({"thickness": -1}, "thickness"),
    ],
)
def test_bad_input_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        floor_from_walls(**settings)


def test_too_many_lines_are_refused(monkeypatch):
    monkeypatch.setattr(enclosing, "MOST_SEGMENTS", 10)
    with pytest.raises(InputError, match="too many wall lines"):
        floor_from_walls(layouts.double_lines())
