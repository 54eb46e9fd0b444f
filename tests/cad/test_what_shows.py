"""Hidden, clipped and invisible things, leaders, and what DXF files leave unsaid."""

import ezdxf
import pytest
from cad.sketches import THREE, box, said
from ezdxf.math import Vec2
from ezdxf.render import mleader
from ezdxf.xclip import XClip

from compas_offcut import read


def hide(sketch, layer):
    if sketch.extension == ".dxf":
        sketch.document.layers.add(layer).freeze()
    else:
        sketch.model.Layers.FindIndex(sketch.layer(layer)).Visible = False


def names(path):
    return [room.name for room in read(path)[0].rooms]


def door(floor):
    (one,) = floor.openings
    return sorted((round(x, 3), round(y, 3)) for x, y in (one.start, one.end))


def test_hidden_openings_are_left_out_and_hidden_rooms_are_read(sketch):
    sketch.rooms().curve([(3090, 500), (3090, 1400)], "Doors old", closed=False)
    sketch.curve([(3090, 1600), (3090, 2500)], "Doors", closed=False)
    hide(sketch, "Doors old")
    hide(sketch, "Rooms")
    (floor,) = read(sketch.save())
    assert (len(floor.rooms), door(floor), floor.warnings) == (3, [(3090, 1600), (3090, 2500)], [])
    assert "hidden, on 'Doors old'" in said([floor])
    assert "rooms on 'Rooms' are hidden" in said([floor])


def test_of_two_options_the_one_that_shows_is_read(sketch):
    sketch.rooms(layer="Rooms A").rooms([box(0, 0, 2900, 3000), box(3000, 0, 2800, 3000)], "Rooms B")
    hide(sketch, "Rooms B")
    assert [room.polygon for room in read(sketch.save())[0].rooms] == THREE


def test_a_block_on_a_frozen_layer_hides_all_that_it_holds(sketch):
    sketch.rooms().place(sketch.block("Leaf", [[(3090, 500), (3090, 1400)]], "Doors", closed=False), layer="Old")
    assert len(read(sketch.save())[0].openings) == 1
    hide(sketch, "Old")
    assert not read(sketch.save())[0].openings


def test_the_other_states_of_a_dynamic_block_do_not_count(dxf):
    block = dxf.rooms().document.blocks.new("Door")
    for width, invisible in ((700, 0), (1200, 1)):
        block.add_line((0, 0), (0, width), dxfattribs={"invisible": invisible})
        block.add_arc((0, 0), width, 0, 90, dxfattribs={"invisible": invisible})
    dxf.place("Door", 1000, 0, layer="Doors")
    assert door(read(dxf.save())[0]) == [(1000, 0), (1700, 0)]


def test_a_door_shuts_where_its_leaf_is_not(dxf):
    dxf.rooms([box(0, 0, 3000, 6000), box(3200, 0, 3800, 2400)]).curve(box(3200, 2600, 850, 40), "Doors")
    dxf.space.add_arc((3200, 2600), 850, 0, 90, dxfattribs=dxf.on("Doors"))
    assert door(read(dxf.save())[0]) == [(3200, 2600), (3200, 3450)]


@pytest.mark.parametrize("inverted", [False, True])
def test_rooms_that_are_clipped_away_are_left_out(dxf, inverted):
    clip = XClip(dxf.place(dxf.block("Plan", THREE, "Rooms"), 10000, 0, quarter_turn=True, layer="0"))
    clip.set_block_clipping_path(box(-100, -100, 6000, 3400))
    if inverted:
        clip.invert_clipping_path(ignore_acad_compatibility=True)
    areas = [room.area for room in read(dxf.save())[0].rooms]
    assert areas == pytest.approx([5800 * 2250] if inverted else [3040 * 3000, 2660 * 3000], rel=1e-4)


def test_a_leader_names_the_room_that_it_points_at(dxf):
    builder = dxf.rooms().space.add_multileader_mtext("Standard")
    builder.set_content("WC", char_height=150)
    builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(4000, 1000)])
    builder.build(insert=Vec2(9000, 1000))
    dxf.space.add_text("Larder", height=150).set_placement((-3000, 1000))
    dxf.space.add_leader([(500, 500), (-2900, 1000)])
    assert names(dxf.save()) == ["Larder", "WC", "Room 3"]


def test_names_in_multibyte_codes_are_decoded(dxf):
    dxf.rooms().label("\\M+191E4\\M+18F8A", 500, 500)
    dxf.space.add_text("\\M+18B8F\\M+18AD4").set_placement((4000, 500))
    assert names(dxf.save())[:2] == ["台所", "居間"]


@pytest.mark.parametrize(("page", "encoding", "name"), [("DOS850", "cp850", "Küche"), ("dos866", "cp866", "Кухня")])
def test_the_code_pages_of_dos_are_known(dxf, page, encoding, name):
    dxf.rooms().label("NAMEHERE", 500, 500)
    text = dxf.save().read_text().replace("ANSI_1252", page).replace("NAMEHERE", name)
    dxf.path.write_bytes(text.encode(encoding))
    assert names(dxf.path)[0] == name


def test_model_space_is_found_under_another_name(dxf):
    dxf.path.write_text(dxf.rooms().save().read_text().replace("\nModel\n", "\nLayout\n"))
    with pytest.raises(KeyError):
        ezdxf.readfile(dxf.path).modelspace()
    assert len(read(dxf.path)[0].rooms) == 3


def test_an_mpolygon_lies_at_its_offset(dxf):
    for x in (0, 3100):
        polygon = dxf.space.add_mpolygon(dxfattribs={"layer": "Rooms", "offset_vector": (x, 0)})
        polygon.paths.add_polyline_path(box(0, 0, 3000, 3000))
    assert [room.polygon for room in read(dxf.save())[0].rooms] == [box(0, 0, 3000, 3000), box(3100, 0, 3000, 3000)]


def test_a_layer_with_the_word_room_does_not_hide_the_other_kinds(sketch):
    for outline, layer in zip(THREE, ["Meeting rooms", "Offices", "Toilets"]):
        sketch.curve(outline, layer)
    assert [room.polygon for room in read(sketch.save())[0].rooms] == THREE


def test_a_gap_between_loose_lines_is_closed_and_reported(sketch):
    for outline in THREE[:2]:
        for start, end in zip(outline, [*outline[1:], outline[0]]):
            sketch.curve([start, (3140, 12) if end == (3140, 0) else end], closed=False)
    (floor,) = read(sketch.save())
    assert [room.polygon for room in floor.rooms] == THREE[:2]
    assert "12 mm at (3140, 0)" in floor.warnings[0]
