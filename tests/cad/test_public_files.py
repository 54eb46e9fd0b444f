"""The public .3dm and DXF files, against what is known of them."""

import json
import subprocess
import sys

import pytest
import rhino3dm
import shapely
from cad.sketches import contents

from compas_offcut import read, write

# The layers that hold the rooms, the rooms on each storey, and the floor that was taken from the file independently.
FILES = {
    "archilyse_al_sample_1og.dxf": ("SIA416-*", [56], "archdxf_al_sample_1og"),
    "archilyse_sample.dxf": ("Z22_NGF-POLYGONE", [18], "archdxf_sample"),
    "bbl_cafm_plan_converted.dxf": ("R_RAUMPOLYGON", [30], "bbl_cafm_5og"),
    "hypergraph_one_flat.3dm": ("Apartment::a_program*", [6], None),
    "ladybug_single_family_massing.3dm": ("MULTII_ZONE::Zones", [7], None),
    "ladybug_spider_massing.3dm": ("Default", [6, 6, 6], None),
}


def shape(outline, holes=()):
    return shapely.make_valid(shapely.Polygon(outline, holes))


@pytest.mark.parametrize("name", FILES)
def test_rooms_are_found_with_or_without_their_layer_and_survive_writing(shared, tmp_path, name):
    layer, counts, reference = FILES[name]
    floors = read(shared / "files" / name)
    assert [len(floor.rooms) for floor in floors] == counts
    assert [len(floor.rooms) for floor in read(shared / "files" / name, layer=layer)] == counts
    write(tmp_path / name, floors)
    assert [contents(floor) for floor in read(tmp_path / name)] == [contents(floor) for floor in floors]
    if reference:
        found = [shape(room.polygon, room.holes) for room in floors[0].rooms]
        for room in json.loads((shared / "floors" / f"{reference}.json").read_text("utf-8"))["rooms"]:
            known = shape(room["polygon"], room.get("holes", ()))
            curved = len(room["polygon"]) > 20  # arcs are cut into other chords there
            assert shapely.hausdorff_distance(found, known).min() < (6 if curved else 0.02), room["name"]


def test_every_door_and_window_symbol_of_a_plan_is_found(shared):
    kinds = [one.kind for one in read(shared / "files" / "archilyse_sample.dxf")[0].openings]
    assert (kinds.count("door"), kinds.count("window")) == (20, 15)  # it has 20 swings and 15 frames


def test_the_command_finds_six_rooms_and_loses_no_object(shared, tmp_path):
    source, out = shared / "files" / "hypergraph_one_flat.3dm", tmp_path / "out.3dm"
    command = ["optimise", source, "--layer", "Apartment::a_program*", "-o", out, "--json"]
    done = subprocess.run([sys.executable, "-m", "compas_offcut", *command], capture_output=True, check=True)
    assert [floor["rooms"] for floor in json.loads(done.stdout)["floors"]] == [6]
    old, new = (rhino3dm.File3dm.Read(str(path)) for path in (source, out))
    before, after = ({o.Attributes.Id: o.Geometry.Encode()["data"] for o in model.Objects} for model in (old, new))
    assert len(before) == 26
    assert {key: after[key] for key in before} == before


def test_a_house_of_wall_lines_has_the_sizes_in_its_labels(shared):
    (floor,) = read(shared / "drawings" / "us_house_wall_lines.dxf")
    sizes = {"BEDROOM 2": (162, 132), "MASTER BEDROOM": (164, 168), "MSTR. BATH": (84, 67), "UTIL.": (63, 80)}
    for room in (room for room in floor.rooms if room.name in sizes):
        left, bottom, right, top = shape(room.polygon).bounds
        assert ((right - left) / 25.4, (top - bottom) / 25.4) == pytest.approx(sizes.pop(room.name), abs=0.6)
    assert (floor.units, len(floor.rooms), sizes) == ("in", 20, {})  # with porch, deck, hall and fireplace


def test_the_pavilion_has_an_annex_of_four_rooms_and_no_slabs(shared):
    (floor,) = read(shared / "drawings" / "barcelona_pavilion.dxf")
    annex = sorted(round(room.area / 1e6) for room in floor.rooms if room.polygon[0][0] < 10000)
    assert (annex, len(floor.rooms)) == ([3, 3, 14, 20], 6)


def test_a_dwg_gives_the_rooms_of_its_dxf(shared):
    pytest.importorskip("ezdwg")
    (floor,) = read(shared / "drawings" / "bbl_cafm_plan.dwg")
    (converted,) = read(shared / "files" / "bbl_cafm_plan_converted.dxf")
    areas = [{room.name: round(room.area) for room in one.rooms} for one in (floor, converted)]
    assert (floor.units, len(floor.rooms), areas[0]) == ("mm", 30, areas[1])
