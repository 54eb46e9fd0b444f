"""Drawings that have walls and no room outlines, or both."""

import math

import pytest
import rhino3dm
import shapely
from cad.sketches import Dxf, box, said
from ezdxf.acis import api as acis
from ezdxf.render import forms
from rooms import layouts
from rooms.layouts import DOORS, ROOMS, WINDOWS, misfit

from compas_offcut import InputError, optimise, read
from compas_offcut.formats.reading import source_lines, source_lines_of

NAMES = ["Kitchen", "Living", "Bath", "Bedroom"]


def anticlockwise(area):
    """Rhino extrudes a profile that runs the other way downwards."""
    return shapely.geometry.polygon.orient(area.simplify(0)).exterior.coords[:-1]


PIECES = [anticlockwise(shapely.Polygon(piece)) for piece in layouts.drawn_through()]


def walls(sketch, layer="A-WALL", lines=None):
    for line in layouts.double_lines() if lines is None else lines:
        sketch.curve(line, layer, closed=False)
    return sketch


def labelled(sketch):
    for name, room in zip(NAMES, ROOMS):
        sketch.label(name, room.centroid.x, room.centroid.y)
    return sketch


def swing(sketch, hinge, tip, layer="Doors"):
    """A door that shuts from `hinge` to `tip`, drawn open to the left."""
    (x, y), radius, start = hinge, math.dist(hinge, tip), math.atan2(tip[1] - hinge[1], tip[0] - hinge[0])
    angles = [start + math.pi / 2 * step / 12 for step in range(13)]
    arc = [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]
    sketch.curve(arc, layer, closed=False)
    sketch.curve([hinge, arc[-1]], layer, closed=False)


def with_doors(sketch, layer="Doors"):
    for line in DOORS:
        swing(sketch, *line, layer)
    return sketch


def openings(floor):
    def rounded(point):
        return round(point[0]), round(point[1])

    return {(one.kind, (rounded(one.start), rounded(one.end))) for one in floor.openings}


EVERY_OPENING = {("door", line) for line in DOORS} | {("window", line) for line in WINDOWS}


@pytest.mark.parametrize("layer", ["A-WALL", "Wände", "MURS", "Muri", "Ss_25_10", "Binnenwanden", "Layer 7", None])
def test_walls_are_found_by_name_or_by_content(dxf, layer):
    labelled(with_doors(walls(dxf, layer))).curve(box(300, 300, 1600, 2000), "Layer 9")
    (floor,) = read(dxf.save())
    assert misfit(floor, ROOMS) < 0.01
    assert [room.name for room in floor.rooms] == NAMES
    assert openings(floor) == EVERY_OPENING
    assert not floor.warnings
    assert "Found 4 rooms between the walls" in said([floor])


@pytest.mark.parametrize("layer", ["Walls", None])
def test_closed_pieces_of_wall_are_not_rooms(sketch, layer):
    (floor,) = read(sketch.rooms(PIECES, layer).save())
    assert misfit(floor, ROOMS) < 0.01
    assert all(wall.ids and wall.layer for wall in floor.walls)


def test_outlines_that_run_through_the_doorways_are_walls(sketch):
    rings = [ring.coords[:-1] for part in shapely.get_parts(layouts.solid()) for ring in shapely.get_rings(part)]
    assert misfit(read(sketch.rooms(rings, None).save())[0], ROOMS) < 0.01
    inner = layouts.solid(cut=False).difference(shapely.union_all([layouts.void(line) for line in DOORS[1:]]))
    sketch.start("mm")
    rings = [ring.coords[:-1] for part in shapely.get_parts(inner) for ring in shapely.get_rings(part)]
    assert misfit(read(sketch.rooms(rings, None).save())[0], ROOMS) < 0.01


def test_walls_in_a_turned_block_know_the_instance(sketch):
    sketch.place(sketch.block("Flat", PIECES, "Walls"), 20000, 5000, quarter_turn=True, layer="Plan")
    (floor,) = read(sketch.save())
    assert misfit(floor, [layouts.placed(room, 90, (20000, 5000)) for room in ROOMS]) < 0.01
    assert all("/" in key for wall in floor.walls for key in wall.ids)


def test_hatches_bands_multilines_and_solids_of_a_dxf(tmp_path):
    on = {"dxfattribs": {"layer": "Walls"}}
    hatched, banded, multi, solid = (Dxf(tmp_path, name=name) for name in "abcd")
    for piece in PIECES:
        hatched.space.add_hatch(**on).paths.add_polyline_path(piece)
        body = acis.body_from_mesh(forms.extrude(piece, [(*piece[0], 0), (*piece[0], 2500)], caps=True))
        acis.export_dxf(solid.space.add_3dsolid(**on), [body])
    centres = [(box(-150, -150, 7870, 6300), 300, True), ([(0, 2920), (7570, 2920)], 100, False)]
    centres += [([(3460, 0), (3460, 2870)], 100, False), ([(2050, 2970), (2050, 6000)], 100, False)]
    for points, width, closed in centres:
        banded.space.add_lwpolyline(points, close=closed, dxfattribs={"layer": "Walls", "const_width": width})
        settings = {"layer": "Walls", "scale_factor": width, "justification": 1}
        multi.space.add_mline(points, close=closed, dxfattribs=settings)
    for sketch in (hatched, banded, multi, solid):
        (floor,) = read(sketch.save())
        assert misfit(floor, ROOMS) < 0.01, sketch.path.name
    assert floor.height == 2500


def test_solids_give_storeys_heights_sills_and_heads(rhino):
    for z in (0, 3000):
        for piece in PIECES:
            rhino.add(rhino.extrusion(piece, z, 2700), "Walls")
        for line in DOORS + WINDOWS:
            outline = layouts.void(line).intersection(layouts.solid(cut=False))
            for low, height in [(2100, 600)] + [(0, 900)] * (line in WINDOWS):
                rhino.add(rhino.extrusion(anticlockwise(outline), z + low, height), "Walls")
    floors = read(rhino.save())
    assert [(floor.elevation, floor.height) for floor in floors] == [(0, 2700), (3000, 2700)]
    for floor in floors:
        assert misfit(floor, ROOMS) < 0.01
        assert openings(floor) == EVERY_OPENING
        assert {(one.kind, one.sill, one.height) for one in floor.openings} == {
            ("door", 0, 2100),
            ("window", 900, 1200),
        }


def test_a_hole_through_a_solid_is_a_window(rhino):
    def upright(x, z, width, height):
        points = [rhino3dm.Point3d(a, 6000, b) for a, b in box(x, z, width, height)]
        return rhino3dm.PolylineCurve([*points, points[0]])

    wall = rhino3dm.Extrusion.Create(upright(-300, 0, 8170, 2700), -300, True)
    hole = rhino3dm.PolylineCurve([rhino3dm.Point3d(x, y, 0) for x, y in [*box(4300, 900, 1800, 1200), (4300, 900)]])
    hole.Reverse()
    assert wall.AddInnerProfile(hole)
    rhino.add(wall, "Walls")
    for outline in (box(-300, -300, 8170, 300), box(-300, 0, 300, 6000), box(7570, 0, 300, 6000)):
        rhino.add(rhino.extrusion(outline), "Walls")
    (window,) = read(rhino.save())[0].openings
    assert (window.kind, window.sill, window.height, math.dist(window.start, window.end)) == ("window", 900, 1200, 1800)


def test_doors_and_stairs_on_the_layer_of_the_walls_are_told_from_them(dxf):
    treads = [[(4000 + 280 * step, 5000), (4000 + 280 * step, 6000)] for step in range(10)]
    (floor,) = read(with_doors(walls(dxf, None, layouts.double_lines() + treads), None).save())
    assert misfit(floor, ROOMS) < 0.01
    assert openings(floor) == EVERY_OPENING


def test_glass_and_railings_close_rooms(dxf):
    walls(dxf, lines=layouts.segments(layouts.solid().difference(shapely.box(2100, 6000, 7870, 6300))))
    walls(dxf, "A-GLAZ", [[(2100, y), (7870, y)] for y in (6000, 6030)])
    dxf.curve([(0, -300), (0, -1800), (3000, -1800), (3000, -300)], "Railing", closed=False)
    (floor,) = read(dxf.save())
    assert misfit(floor, [*ROOMS, shapely.box(0, -1800, 3000, -300)]) < 0.01
    assert [room.use for room in floor.rooms] == ["balcony", None, None, None, None]


def test_paving_is_not_read_as_rooms(dxf):
    grid = [[(x, 0), (x, 2000)] for x in range(0, 7001, 1000)] + [[(0, y), (7000, y)] for y in (0, 1000, 2000)]
    walls(dxf, "Layer 3", grid)
    with pytest.raises(
        InputError, match=r"14 of 14 are alike .* like slabs, from \(\d+, \d+\).*--wall-layer"
    ) as caught:
        read(dxf.save())
    assert len(caught.value.geometry) == 14
    assert len(source_lines_of(dxf.path)) == len(grid)
    assert "may not be rooms" in read(dxf.path, layer="Layer 3")[0].warnings[-1]
    floors = read(walls(dxf).save())
    assert misfit(floors[0], ROOMS) < 0.01
    assert "'Layer 3' were not taken for rooms" in said(floors)


def test_the_bays_of_a_grid_are_not_rooms(dxf):
    axes = [[(x, 0), (x, 18000)] for x in range(0, 30001, 7500)] + [[(0, y), (30000, y)] for y in range(0, 18001, 6000)]
    with pytest.raises(InputError, match="bays of a grid"):
        read(walls(dxf, "E00", axes).save())


def test_hidden_remarks_name_no_room(dxf):
    labelled(walls(dxf)).label("Smoke alarm", 5000, 1400, "Fire")
    for room in ROOMS:
        dxf.label("Alarm", room.centroid.x + 600, room.centroid.y, "Fire")
    dxf.document.layers.add("Fire").off()
    assert [room.name for room in read(dxf.save())[0].rooms] == NAMES


def test_single_lines_are_parted_at_a_gap_and_keep_their_labels(sketch):
    lines = [*layouts.segments(shapely.box(0, 0, 7500, 2900)), [(3450, 0), (3450, 1000)], [(3450, 1900), (3450, 2900)]]
    walls(sketch, None, lines).label("Kitchen", 1500, 1400, None)
    sketch.label("Living", 5300, 1400, None)
    (floor,) = read(sketch.save())
    assert misfit(floor, [shapely.box(0, 0, 3450, 2900), shapely.box(3450, 0, 7500, 2900)]) < 0.01
    assert [room.name for room in floor.rooms] == ["Kitchen", "Living"]


@pytest.mark.parametrize(("unit", "stated"), [("in", "mm"), ("m", "mm"), ("mm", "in"), ("cm", None), ("ft", "m")])
def test_walls_and_doors_correct_a_wrong_unit_aloud(tmp_path, unit, stated):
    (floor,) = read(with_doors(walls(Dxf(tmp_path, unit, stated))).save())
    assert (floor.units, misfit(floor, ROOMS) < 0.01) == (unit, True)
    assert f"suit {unit}, which was used" in floor.warnings[0]


def test_a_unit_that_is_given_and_right_is_not_questioned(tmp_path):
    (floor,) = read(walls(Dxf(tmp_path, "in"), None).save(), units="in", layer="0")
    assert (misfit(floor, ROOMS) < 0.01, floor.warnings) == (True, [])


def test_the_wall_layer_can_be_named(sketch):
    walls(sketch, "Option B").rooms([box(0, 9000, 4000, 4000)], "Walls")
    assert misfit(read(sketch.save(), wall_layers="option*")[0], ROOMS) < 0.01
    with pytest.raises(InputError, match=r"fits --wall-layer 'Wals'.*'Walls'"):
        read(sketch.path, wall_layers="Wals")


def test_inner_walls_on_a_nameless_layer_join_the_named_ones(dxf):
    dxf.rooms(PIECES[:-6], "Outer walls").rooms(PIECES[-6:], "Layer 2")
    assert misfit(read(dxf.save())[0], ROOMS) < 0.01


@pytest.mark.parametrize("layer", ["A-WALL-DEMO", "S-STEM-WALL", "Wall units", "Frozen walls", "Off walls"])
def test_walls_that_do_not_stand_are_left_out(dxf, layer):
    walls(dxf).curve(box(5000, 0, 100, 2870), layer)
    dxf.document.layers.add("Frozen walls").freeze()
    dxf.document.layers.add("Off walls").off()
    assert misfit(read(dxf.save())[0], ROOMS) < 0.01


def test_load_bearing_layers_mark_their_walls(dxf):
    (floor,) = read(dxf.rooms(PIECES[:-6], "Wand tragend").rooms(PIECES[-6:], "Wand nichttragend").save())
    assert {(wall.thickness, wall.load_bearing) for wall in floor.walls} == {(300, True), (100, False)}


def test_walls_that_enclose_nothing_are_refused_with_the_place(sketch):
    sketch.rooms([box(0, 0, 5000, 200), box(0, 200, 200, 4000)], "Walls")
    with pytest.raises(InputError, match=r"enclose no room.*\(5000, 100\).*--wall-layer") as caught:
        read(sketch.save())
    assert [(5000, 100)] in caught.value.geometry


def test_rooms_that_are_lost_to_the_outside_are_reported(dxf):
    open_side = (
        layouts.solid().difference(shapely.box(7570, -300, 7870, 6300)).difference(shapely.box(3510, -300, 7870, 0))
    )
    open_side = open_side.difference(shapely.box(2100, 6000, 7870, 6300))
    open_side = open_side.union(shapely.box(7570, 2870, 9000, 2970))
    (floor,) = read(labelled(walls(dxf, lines=layouts.segments(open_side))).save())
    assert [room.name for room in floor.rooms] == ["Kitchen", "Bath"]
    assert "of the walls enclose nothing" in floor.warnings[0]
    assert "lie in no room: 'Living' at (5540, 1435)" in floor.warnings[1]


def outlines(rooms):
    return [room.exterior.coords[:-1] for room in rooms]


def test_a_file_with_rooms_has_its_walls_too(sketch):
    (floor,) = read(walls(sketch).rooms(outlines(ROOMS)).save())
    assert [room.polygon for room in floor.rooms] == outlines(ROOMS)
    assert sorted(wall.thickness for wall in floor.walls) == [100] * 3 + [300] * 4
    assert not floor.warnings
    assert len(source_lines(floor)) == len(layouts.double_lines()) + 4
    assert optimise(floor).moves


def test_outlines_to_the_centres_of_walls_go_back_to_the_faces(sketch):
    floors = read(walls(sketch).rooms(outlines(room.buffer(50, join_style="mitre") for room in ROOMS)).save())
    assert misfit(floors[0], ROOMS) < 0.01
    assert "taken back to the faces" in said(floors)


def test_a_gross_area_gives_way_to_the_walls(sketch):
    floors = read(walls(sketch).rooms(outlines([layouts.OUTLINE]), "A-AREA").save())
    assert misfit(floors[0], ROOMS) < 0.01
    assert "each runs round several rooms" in said(floors)


def test_outlines_that_miss_a_room_or_span_two_are_reported_with_a_flag_that_helps(dxf):
    (floor,) = read(walls(dxf).rooms(outlines([shapely.box(0, 0, 7570, 2870), ROOMS[2]])).save())
    assert "1 space with no room outline, at (4835, 4485)" in floor.warnings[0]
    assert "walls run through 'Room 1'" in floor.warnings[1]
    assert "--layer 'A-WALL'" in floor.warnings[1]
    assert misfit(read(dxf.path, layer="A-WALL")[0], ROOMS) < 0.01
