"""Layers, units, outlines, storeys and names, which work alike in both formats."""

import pytest
from cad.sketches import THREE, box, said, same_area

from compas_offcut import InputError, check, read


def outlines(path, **options):
    return [room.polygon for floor in read(path, **options) for room in floor.rooms]


@pytest.mark.parametrize("layer", ["Rooms", "A-AREA", "01_Räume", "GF Rooms", "RoomOutlines", "Level 1::Spaces", "x"])
def test_rooms_are_found_among_walls_furniture_and_frames(sketch, layer):
    sketch.rooms(layer=layer)
    sketch.curve(box(-300, -300, 6400, 6150), "Layer 02")
    sketch.curve(box(3040, 0, 100, 3000), "Layer 03")
    sketch.curve(box(200, 200, 1600, 2000), "Furniture")
    sketch.curve(box(-9000, -9000, 42000, 29700), "Layer 04")
    floors = read(sketch.save())
    assert [room.polygon for room in floors[0].rooms] == THREE
    assert "Read 3 rooms from layer" in said(floors)
    assert "Left 3 other objects alone" in said(floors)
    assert [(wall.layer, wall.thickness) for wall in floors[0].walls] == [("Layer 03", 100)]
    assert not floors[0].warnings


def test_two_options_for_one_floor_are_listed_with_their_counts(sketch):
    sketch.rooms(layer="Rooms A").rooms([box(0, 0, 2900, 3000), box(3000, 0, 2800, 3000)], "Rooms B")
    with pytest.raises(InputError, match=r"not clear.*'Rooms A' \(3\), 'Rooms B' \(2\).*--layer"):
        read(sketch.save())
    assert outlines(sketch.path, layer="rooms a") == THREE


def test_labels_settle_a_choice_between_nameless_layers(sketch):
    sketch.rooms(layer="P").rooms([box(9000, 0, 3000, 3000), box(13000, 0, 3000, 3000)], "Q")
    with pytest.raises(InputError, match=r"'P' \(3\), 'Q' \(2\)"):
        read(sketch.save())
    for (x, y), *_ in THREE:
        sketch.label("Office", x + 500, y + 500)
    assert outlines(sketch.save()) == THREE


def test_outlines_that_stand_apart_on_a_site_are_not_taken_for_rooms(sketch):
    sketch.rooms([box(9000 * n, 0, 3000, 3000) for n in range(3)], "P").rooms([box(0, 9000, 9000, 9000)], "Site")
    with pytest.raises(InputError, match=r"not clear.*'P' \(3\), 'Site' \(1\)"):
        read(sketch.save())


def test_layers_named_for_kinds_of_room_add_up_and_give_types(sketch):
    for outline, layer in zip(THREE, ["Bedroom", "Bedroom", "Kitchen"]):
        sketch.curve(outline, layer)
    rooms = read(sketch.save())[0].rooms
    assert [(r.name, r.type) for r in rooms] == [
        ("Bedroom 1", "Bedroom"),
        ("Bedroom 2", "Bedroom"),
        ("Kitchen 1", "Kitchen"),
    ]


@pytest.mark.parametrize("pattern", ["Flat::inner", "inner", "flat::INN*", "Flat", "*::a", ["a", "nothing"]])
def test_a_pattern_picks_a_layer_and_its_sublayers(sketch, pattern):
    sketch.rooms(layer="Flat::inner::a").rooms([box(9000, 0, 3000, 3000)], "Rooms")
    assert outlines(sketch.save(), layer=pattern) == THREE


def test_a_pattern_that_picks_nothing_lists_the_layers(sketch):
    with pytest.raises(InputError, match=r"plan\.\w+: Nothing is on .*'Romos'.*'Rooms' \(3\)"):
        read(sketch.rooms().save(), layer="Romos")


def test_a_drawing_with_no_rooms_says_what_it_holds(sketch):
    with pytest.raises(InputError, match=r"no rooms.*empty"):
        read(sketch.save())
    sketch.curve([(0, 0), (5000, 0)], "Axes", closed=False)
    with pytest.raises(InputError, match=r"no rooms.*'Axes' \(1\)"):
        read(sketch.save())
    with pytest.raises(InputError, match=r"no rooms on 'Axes'.*Skipped 1 object"):
        read(sketch.path, layer="Axes")


@pytest.mark.parametrize("unit", ["mm", "cm", "m", "in", "ft"])
def test_the_unit_of_the_file_is_used(new, unit):
    (floor,) = read(new(unit).rooms().save())
    assert (floor.units, [room.polygon for room in floor.rooms]) == (unit, THREE)


@pytest.mark.parametrize("layer, pattern", [("Rooms", None), ("x", None), ("x", "x")])
@pytest.mark.parametrize("unit", ["mm", "cm", "m"])
def test_a_missing_unit_is_guessed_aloud(new, unit, layer, pattern):
    floors = read(new(unit, stated=None).rooms(layer=layer).save(), layer=pattern)
    assert [room.polygon for room in floors[0].rooms] == THREE
    assert f"suit {unit}," in said(floors)
    assert "--units" in said(floors)


@pytest.mark.parametrize("layer, pattern", [("Rooms", None), ("x", None), ("x", "x")])
@pytest.mark.parametrize("unit, stated", [("m", "mm"), ("mm", "m")])
def test_an_impossible_unit_is_refused_with_the_remedy(new, unit, stated, layer, pattern):
    path = new(unit, stated).rooms(layer=layer).save()
    with pytest.raises(InputError, match=rf"units look wrong\. Give --units {unit}\b"):
        read(path, layer=pattern)
    assert outlines(path, layer=pattern, units=unit) == THREE


@pytest.mark.parametrize("layer", ["Rooms", "x"])
def test_millimetres_in_an_inch_template_are_noticed(new, layer):
    assert "Give --units mm" in said(read(new("mm", "in").rooms(layer=layer).save()))


@pytest.mark.parametrize("end", [(0, 8), (0, -12), (0, 0.001)], ids=["short", "overshot", "rounded"])
def test_a_nearly_closed_outline_is_closed_with_its_sides_straight(sketch, end):
    sketch.curve([*THREE[0], end], name="Bedroom", closed=False)
    (floor,) = read(sketch.save())
    assert (floor.rooms[0].polygon, floor.rooms[0].closed) == (THREE[0], True)
    assert ("Closed 1 outline" in said([floor])) == (abs(end[1]) > 1)


def test_open_and_crossing_outlines_are_kept_and_named_once(sketch):
    sketch.curve(THREE[0], name="Open", closed=False)
    sketch.curve([(3140, 0), (5800, 3000), (5800, 0), (3140, 3000)], name="Bow")
    sketch.curve(THREE[2])
    (floor,) = read(sketch.save())
    assert [(room.name, room.closed) for room in floor.rooms] == [("Open", False), ("Bow", True), ("Room 3", True)]
    for warnings in (floor.warnings, check(floor).warnings):
        assert sum("Open is open" in warning for warning in warnings) == 1
        assert sum("Bow crosses itself" in warning for warning in warnings) == 1


def test_loose_lines_are_joined_into_rooms(sketch):
    for outline in THREE:
        for start, (x, y) in zip(outline, [*outline[1:], outline[0]]):
            sketch.curve([start, (x, y + 0.4)], closed=False)
    sketch.curve([(9000, 0), (9000, 4000)], name="Stray", closed=False)
    floors = read(sketch.save())
    assert [same_area(room, outline, within=0.5) for room, outline in zip(floors[0].rooms, THREE)] == [True] * 3
    assert "'Stray'" in said(floors)


def test_a_room_drawn_twice_counts_once_and_keeps_its_name(sketch):
    sketch.rooms()
    sketch.curve([(x + 1, y) for x, y in reversed(THREE[0])], name="Kitchen")
    sketch.curve([(3140, 0), (4000, 0), *THREE[1][1:]], z=20)
    floors = read(sketch.save())
    assert [room.polygon for room in floors[0].rooms] == THREE
    assert floors[0].rooms[0].name == "Kitchen"
    assert "Skipped 2 objects drawn over the same room again" in said(floors)


def test_flats_and_frames_on_the_room_layer_are_told_from_rooms(sketch):
    sketch.curve(box(-9000, -9000, 42000, 29700))
    sketch.curve(box(-50, -50, 5900, 5650), name="Flat 1")
    floors = read(sketch.rooms().save(), layer="Rooms")
    assert [(room.polygon, room.holes) for room in floors[0].rooms] == [(outline, []) for outline in THREE]
    assert "Skipped 2 objects drawn round rooms" in said(floors)
    assert "'Flat 1'" in said(floors)


def test_outlines_inside_a_room_are_holes_and_named_ones_are_rooms_too(sketch):
    column, court, pod, shaft = (
        box(900, 900, 300, 300),
        box(3000, 3000, 2000, 2000),
        box(7000, 3000, 2000, 2000),
        box(9000, 900, 500, 500),
    )
    sketch.rooms([box(0, 0, 12000, 9000), column, court, pod])
    sketch.label("Pod", 7500, 3500)
    sketch.rooms([shaft, box(20000, 0, 500, 500)], "Rooms-Voids")
    floors = read(sketch.save())
    hall, inner = floors[0].rooms
    assert sorted(hall.holes) == [column, court, pod, shaft]
    assert (hall.name, inner.name, inner.polygon) == ("Room 1", "Pod", pod)
    assert "Read 3 outlines" in said(floors)
    assert "Skipped 1 object meant as holes" in said(floors)


def test_storeys_come_from_elevation_and_take_their_own_labels_and_doors(new):
    sketch = new("m")
    for z in (6000, -3000, 3000):
        sketch.rooms(THREE[:2], z=z)
        sketch.curve(THREE[2], z=z + 450)
        sketch.label(f"Hall {z}", 500, 500, z=z + 1600)
    sketch.curve([(3090, 500), (3090, 1400)], "Doors", z=3000, closed=False)
    floors = read(sketch.save())
    assert [(f.name, f.elevation, len(f.rooms), f.rooms[0].name, len(f.openings)) for f in floors] == [
        ("Level -3 m", -3000, 3, "Hall -3000", 0),
        ("Level +3 m", 3000, 3, "Hall 3000", 1),
        ("Level +6 m", 6000, 3, "Hall 6000", 0),
    ]


def test_names_come_from_objects_then_from_the_usual_labels(sketch):
    sketch.curve(THREE[0], name="Own name")
    sketch.rooms(THREE[1:])
    for text, x, y in [
        ("Other", 900, 900),
        ("Küche\n8.0 m²", 3500, 500),
        ("Living /", 900, 4300),
        ("Dining", 900, 4000),
    ]:
        sketch.label(text, x, y)
    sketch.label("14,2 m2", 2900, 4300)
    sketch.label("Fridge", 4470, 1500, "Notes")
    assert [room.name for room in read(sketch.save())[0].rooms] == ["Own name", "Küche", "Living / Dining"]


def test_user_text_gives_types_and_heights(new):
    sketch = new("m")
    for outline, height in zip(THREE, ["2,4", "2400mm", "3.1"]):
        sketch.curve(outline, Height=height, Type="office")
    sketch.curve(box(9000, 0, 3000, 3000), Height="tall")
    (floor,) = read(sketch.save())
    assert (floor.height, [room.height for room in floor.rooms]) == (2400, [None, None, 3100, None])
    assert floor.rooms[0].type == "office"
    assert "Ignored the height 'tall'" in said([floor])


def test_survey_coordinates_stay_exact(new):
    far = [[(x + 2_600_000_000, y + 1_200_000_000) for x, y in outline] for outline in THREE]
    rooms = read(new("m").rooms(far).save())[0].rooms
    assert [same_area(room, outline, within=1e-4) for room, outline in zip(rooms, far)] == [True] * 3
