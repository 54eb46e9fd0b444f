"""What people really draw round and in a plan: yards, wiring, keys, and doors and windows with no gap of their own."""

import math

import numpy as np
import pytest
import shapely
from cad.sketches import Dxf, box, said
from cad.test_rooms_from_walls import EVERY_OPENING, NAMES, labelled, openings, swing, walls
from cad.test_sheets import flat
from rooms import layouts
from rooms.layouts import DOORS, OUTLINE, ROOMS, WINDOWS, misfit

from compas_offcut import read
from compas_offcut.plan.rooms import furnished


def kinds(floor):
    return sorted(opening.kind for opening in floor.openings)


def panes(sketch, layer=None):
    """Two lines of glass in each window."""
    for line in map(shapely.LineString, WINDOWS):
        for side in (-20, 20):
            sketch.curve(list(line.offset_curve(side).coords), layer, closed=False)
    return sketch


def circle(x, y, radius):
    return [
        (x + radius * math.cos(step * math.pi / 12), y + radius * math.sin(step * math.pi / 12)) for step in range(24)
    ]


def walled_yard(sketch):
    """A boundary wall that leaves the house at two corners, round the sides that have windows."""
    yard = shapely.box(-100, -100, 12_000, 14_000)
    whole = layouts.solid().union(yard.buffer(200, join_style="mitre").difference(yard).difference(OUTLINE))
    walls(sketch, lines=layouts.segments(whole))
    for line in DOORS:
        swing(sketch, *line)
    return panes(labelled(sketch))


def test_a_walled_yard_is_no_room_and_the_panes_that_face_it_are_windows(sketch):
    (floor,) = read(walled_yard(sketch).save())
    assert (misfit(floor, ROOMS) < 0.01, openings(floor), floor.sure) == (True, EVERY_OPENING, True)
    assert "(a yard, a plot or a frame)" in said([floor])


def test_a_walled_space_with_nothing_to_say_what_it_is_is_a_doubt(dxf):
    hall = shapely.box(-12_300, 0, -300, 6000)
    whole = layouts.solid().union(hall.buffer(300, join_style="mitre").difference(hall))
    walls(dxf, lines=layouts.segments(whole))
    for line in DOORS:
        swing(dxf, *line)
    (floor,) = read(labelled(dxf).save())
    assert [hall.contains(shapely.Point(doubt.at)) for doubt in floor.doubts] == [True]


def unbroken(sketch):
    """The flat with doorways, but with its walls drawn on through the windows."""
    solid = layouts.solid(cut=False).difference(shapely.union_all([layouts.void(line) for line in DOORS]))
    walls(sketch, lines=layouts.segments(solid))
    for line in DOORS:
        swing(sketch, *line)
    return labelled(sketch)


def test_windows_that_are_drawn_within_an_unbroken_wall(sketch):
    panes(unbroken(sketch), "A-WALL")
    for line in WINDOWS:
        sketch.curve(list(layouts.void(line).intersection(layouts.solid(cut=False)).exterior.coords), "A-WALL")
    (floor,) = read(sketch.save())
    assert (misfit(floor, ROOMS) < 0.01, openings(floor), floor.sure) == (True, EVERY_OPENING, True)


def test_lines_within_a_wall_are_no_windows_without_jambs(dxf):
    assert kinds(read(panes(unbroken(dxf), "A-WALL").save())[0]) == ["door"] * 4


def test_the_piers_of_a_cavity_wall_are_no_windows(dxf):
    assert len(read(labelled(walls(dxf, lines=layouts.cavity())).save())[0].openings) == 6


def test_a_doorway_between_two_corners_parts_its_rooms(dxf):
    rooms = [shapely.box(0, 0, 4000, 3900), shapely.box(4100, 3000, 8000, 7000)]
    doorway = shapely.box(4000, 3000, 4100, 3900)
    solid = shapely.union_all([room.buffer(100, join_style="mitre") for room in rooms])
    walls(dxf, lines=layouts.segments(solid.difference(shapely.union_all([*rooms, doorway]))))
    dxf.label("Kitchen", 2000, 2000)
    dxf.label("Study", 6000, 5000)
    (floor,) = read(dxf.save())
    assert ([room.name for room in floor.rooms], kinds(floor)) == (["Kitchen", "Study"], ["door"])
    assert misfit(floor, rooms) < 0.01


def test_sockets_on_the_layer_of_the_walls_part_no_room(dxf):
    flat(dxf, layers=(None, None))
    for wall, way in ((0, 1), (2870, -1)):
        dxf.curve(circle(5500, wall + way * 550, 150), None)
        for x in (5440, 5560):
            dxf.curve([(x, wall), (x, wall + way * 550)], None, closed=False)
    (floor,) = read(dxf.save())
    assert (misfit(floor, ROOMS) < 0.01, len(floor.openings)) == (True, 6)


@pytest.mark.parametrize("pen", [{"color": 1}, {"linetype": "DASHED"}])
def test_cables_on_the_layer_of_the_walls_are_told_by_their_pen(dxf, pen):
    dxf.document.linetypes.add("DASHED", [300, 200, -100])
    flat(dxf, layers=(None, None))
    for x in (6000, 6100):
        dxf.space.add_line((x, 2970), (x, 6000), dxfattribs=pen)
    for step in range(20):
        dxf.space.add_line((6000, 3100 + 100 * step), (5700 - 70 * step, 3000 + 130 * step), dxfattribs=pen)
    assert misfit(read(dxf.save())[0], ROOMS) < 0.01


@pytest.mark.parametrize(("rim", "doors", "rooms"), [(80, [], 1), (120, [], 2), (80, [[(500, 2040), (1200, 2040)]], 2)])
def test_a_bath_is_part_of_its_room_unless_a_wall_or_a_door_makes_it_a_cupboard(rim, doors, rooms):
    cells = np.array([shapely.box(0, 0, 1700, 2000), shapely.box(0, 2000 + rim, 1700, 2700)], object)
    solid = shapely.box(-100, -100, 1800, 2800).difference(shapely.union_all(cells))
    found, _ = furnished.with_baths(cells, solid, np.array(doors).reshape(-1, 2, 2))
    assert (len(found), found[0].bounds[3]) == (rooms, pytest.approx(2700 if rooms == 1 else 2000))


def test_a_copy_with_the_codes_of_its_wiring_for_labels_is_left_out(dxf):
    flat(flat(dxf), 15_000, names=["SDB", "CH1", "F2", "L3"])
    (floor,) = read(dxf.save())
    assert sorted(room.name for room in floor.rooms) == sorted(NAMES)


def test_like_storeys_are_told_apart_by_titles_in_their_frames(dxf):
    for x, title in ((0, "一层平面图"), (30_000, "二层平面图")):
        flat(dxf, x).label(title, x + 13_500, -1000)
    assert [(floor.name, floor.sure) for floor in read(dxf.save())] == [("一层平面图", True), ("二层平面图", True)]


def test_a_section_under_a_hipped_roof_is_left_out_where_no_doors_are_drawn(dxf):
    walls(dxf)
    spaces = [box(20_000, 0, 3000, 2800), box(23_150, 0, 5000, 2800)]
    spaces += [[(20_000, 3000), (23_000, 3000), (23_000, 4500), (21_000, 4500)]]
    spaces += [[(23_150, 3000), (28_150, 3000), (27_150, 4500), (23_150, 4500)]]
    dxf.rooms(
        [*spaces, [(19_850, -150), (28_300, -150), (28_300, 3050), (27_230, 4650), (20_920, 4650), (19_850, 3050)]],
        "A-WALL",
    )
    (floor,) = read(dxf.save())
    assert misfit(floor, ROOMS) < 0.01


def test_centimetres_under_a_header_of_inches(tmp_path):
    sketch = walls(Dxf(tmp_path, "cm", stated="in"), None)
    swing(sketch, *DOORS[0])
    swing(sketch, *DOORS[1])
    (floor,) = read(sketch.save())
    assert (floor.units, misfit(floor, ROOMS) < 0.01) == ("cm", True)


def test_outlines_round_a_room_and_its_bath_are_a_doubt(dxf):
    flat(dxf, names=[])
    dxf.rooms(
        [
            box(3510, 0, 4060, 2870),
            box(2100, 2970, 5470, 3030),
            list(shapely.union_all([ROOMS[0], ROOMS[2], shapely.box(0, 2870, 2000, 2970)]).simplify(0).exterior.coords)[
                :-1
            ],
        ]
    )
    assert [doubt.code for doubt in read(dxf.save())[0].doubts] == ["wall-through-room"]


def test_walls_on_a_layer_named_for_dimensions_under_the_wrong_header(tmp_path):
    (floor,) = read(labelled(walls(Dxf(tmp_path, "cm", stated="mm"), "Dimensions")).save())
    assert (floor.units, misfit(floor, ROOMS) < 0.01) == ("cm", True)


def test_a_plan_at_half_its_size_is_doubted_for_its_bedrooms(dxf):
    walls(dxf, lines=[[(x / 2, y / 2) for x, y in line] for line in layouts.segments(layouts.solid(cut=False))])
    for name, room in zip(["Bed 1", "Bed 2", "Bath", "Living"], ROOMS):
        dxf.label(name, room.centroid.x / 2, room.centroid.y / 2)
    (floor,) = read(dxf.save())
    assert ["the usual bedroom has 2.7 m2" in doubt.text for doubt in floor.doubts] == [True]


def test_a_narrow_door_with_no_wall_beside_it_is_a_doubt(dxf):
    swing(flat(dxf), (5000, 4500), (5600, 4500))
    assert [doubt.code for doubt in read(dxf.save())[0].doubts] == ["door-in-no-wall"]


def test_lines_that_cross_at_a_slight_angle_among_furniture_are_no_fault(dxf):
    flat(dxf, layers=(None, None))
    dxf.curve([(3600, 4000), (7500, 4000)], None, closed=False)
    dxf.curve([(3600, 3990), (7500, 4125)], None, closed=False)
    assert len(read(dxf.save())[0].rooms) == 4


def test_walls_too_tangled_to_read_do_not_cost_the_outlines(dxf, monkeypatch):
    def fail(*_):
        raise shapely.errors.GEOSException("found non-noded intersection")

    monkeypatch.setattr("compas_offcut.formats.cad.walled.enclose", fail)
    (floor,) = read(flat(dxf).rooms([room.exterior.coords[:-1] for room in ROOMS]).save())
    assert (misfit(floor, ROOMS) < 0.01, "too tangled" in said([floor])) == (True, True)
