import pytest
from cad.sketches import THREE, box, said, same_area

from compas_offcut import InputError, read, write
from compas_offcut.formats import files

ELL = [(0, 0), (4000, 0), (4000, 2000), (2000, 2000), (2000, 3000), (0, 3000)]


def test_blocks_are_moved_turned_mirrored_scaled_and_nested(sketch):
    room = sketch.block("Unit", [ELL])
    sketch.place(room, 10000, 0, quarter_turn=True)
    sketch.place(room, 20000, 0, mirror=True)
    sketch.place(sketch.block("Outer", inner=[room]), 30000, 500, scale=2)
    sketch.place(room, z=3000)
    sketch.block("Unused", THREE, "Rooms")
    ground, upper = read(sketch.save())
    assert [room.polygon for room in ground.rooms] == [
        [(10000 - y, x) for x, y in ELL],
        [(20000 - x, y) for x, y in ELL],
        [(30000 + 2 * x, 500 + 2 * y) for x, y in ELL],
    ]
    assert (upper.elevation, upper.rooms[0].polygon) == (3000, ELL)
    assert len({room.id for room in ground.rooms + upper.rooms}) == 4


@pytest.mark.parametrize("pattern", [None, "Rooms", "Flats"])
def test_members_are_picked_by_their_own_layer_or_that_of_the_instance(sketch, pattern):
    sketch.place(sketch.block("Flat", THREE, "Rooms"), layer="Flats")
    assert [room.polygon for room in read(sketch.save(), layer=pattern)[0].rooms] == THREE


@pytest.mark.parametrize("stored", ["{folder}/parts/flat{end}", "C:\\Jobs\\parts\\flat{end}", "parts\\flat{end}"])
def test_a_linked_file_is_found_and_read_in_its_own_unit(new, tmp_path, stored):
    (tmp_path / "parts").mkdir()
    linked, sketch = new("m", name="parts/flat").rooms().save(), new()
    flat = sketch.link("Flat", stored.format(folder=tmp_path, end=linked.suffix))
    scale = 1000 if sketch.extension == ".dxf" else 1  # AutoCAD puts the change of unit in the instance's scale
    sketch.place(flat, scale=scale, layer="Links")
    sketch.place(flat, x=20000, mirror=True, scale=scale, layer="Links")
    with files.watching_links() as links:
        (floor,) = read(sketch.save())
    expected = THREE + [[(20000 - x, y) for x, y in outline] for outline in THREE]
    assert [same_area(room, outline) for room, outline in zip(floor.rooms, expected)] == [True] * 6
    assert linked in links

    write(tmp_path / f"out{linked.suffix}", floor)
    assert len(read(tmp_path / f"out{linked.suffix}", layer="Rooms")[0].rooms) == 6  # the link is still a link


def test_a_missing_or_damaged_link_is_named(sketch, tmp_path):
    sketch.place(sketch.link("East wing", f"D:\\old\\east{sketch.extension}"))
    with pytest.raises(InputError, match=r"no rooms.*'East wing'.*east\.\w+' is missing"):
        read(sketch.save())
    assert "is missing" in said(read(sketch.rooms().save()))
    (tmp_path / f"east{sketch.extension}").write_text("not a drawing")
    assert "'East wing'" in said(read(sketch.path))
    assert "cannot be read" in said(read(sketch.path))


def test_files_that_link_to_each_other_are_refused(new):
    one, other = new(name="one"), new(name="other")
    one.place(one.link("Other", other.path.name))
    other.place(other.link("One", one.path.name))
    other.save()
    with pytest.raises(InputError, match="holds itself"):
        read(one.rooms().save())


@pytest.mark.parametrize("depth", [32, 33])
def test_blocks_nest_up_to_the_limit(sketch, depth):
    block = sketch.block("B0", THREE)
    for level in range(1, depth):
        block = sketch.block(f"B{level}", inner=[block])
    sketch.place(block)
    if depth == 32:
        assert len(read(sketch.save())[0].rooms) == 3
    else:
        with pytest.raises(InputError, match="blocks within one another: the limit is 32"):
            read(sketch.save())


def test_an_array_of_a_dxf_block_is_turned_as_a_whole(dxf):
    dxf.place(dxf.block("Cell", [box(0, 0, 2000, 3000)]), quarter_turn=True).grid((2, 3), (3100, 2100))
    found = sorted(room.polygon[0] for room in read(dxf.save())[0].rooms)
    assert found == [(x, y) for x in (-3100, 0) for y in (0, 2100, 4200)]


def test_a_dxf_block_is_placed_by_its_base_point_and_named_by_its_stamp(dxf):
    dxf.block("Cell", [box(500, 500, 2000, 3000)])
    dxf.document.blocks["Cell"].block.dxf.base_point = (500, 500)
    dxf.place("Cell", 100, 0)
    stamp = dxf.place(dxf.block("Stamp"), 900, 900, layer="Stamps")
    for tag, text in {"AREA": "6.0 m2", "NR": "017", "ROOM": "Study"}.items():
        stamp.add_attrib(tag, text, (900, 900))
    (room,) = read(dxf.save())[0].rooms
    assert (room.polygon, room.name) == (box(100, 0, 2000, 3000), "Study")
