import csv
import io
import json
import math
import re
import zipfile

import pytest
import shapely
from formats.models import Model, box, floors_of, house
from formats.samples import stored

from compas_offcut import InputError, optimise, read, write
from compas_offcut.formats import ifc, limits
from compas_offcut.formats.ifc import building, source

L_SHAPE = [(0, 0), (4000, 0), (4000, 2000), (2500, 2000), (2500, 3000), (0, 3000)]


@pytest.fixture
def floors(saved):
    return lambda model, **options: floors_of(model, saved, **options)


def names(floor):
    return [room.name for room in floor.rooms]


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "mm"), ("IFC4", "m"), ("IFC4", "ft"), ("IFC4X3_ADD2", "cm")])
def test_rooms_openings_and_walls(floors, schema, unit):
    model = house(schema=schema, unit=unit)
    [floor] = floors(model)
    assert (floor.name, floor.units, floor.height, floor.elevation, floor.warnings) == ("Ground", unit, 2600, 0, [])
    assert [(room.name, room.type, room.id, room.polygon) for room in floor.rooms] == [
        ("01 Kitchen", "Kitchen", model.kitchen.GlobalId, box(0, 0, 3040, 3000)),
        ("02 Living", "Living", model.living.GlobalId, box(3140, 0, 2660, 3000)),
    ]
    assert [(one.kind, one.id, sorted((one.start, one.end)), one.sill, one.height) for one in floor.openings] == [
        ("door", model.door.GlobalId, [(3090, 1000), (3090, 1900)], 0, 2100),
        ("window", model.window.GlobalId, [(800, -150), (2000, -150)], 900, 1300),
    ]
    assert [(w.ids, sorted((w.start, w.end)), w.thickness, w.height, w.load_bearing) for w in floor.walls] == [
        ([model.partition.GlobalId], [(3090, 0), (3090, 3000)], 100, 2600, False),
        ([model.front.GlobalId], [(-300, -150), (6100, -150)], 300, 2600, True),
    ]
    assert (floor.locks, floor.attributes) == ([], {})


def prism(outline):
    low, high = ([(x, y, z) for x, y in outline] for z in (0, 2600))
    return [low[::-1], high, *([low[i - 1], low[i], high[i], high[i - 1]] for i in range(len(outline)))]


def faces(model):
    loops = (model.new("PolyLoop", [model.point(point) for point in face]) for face in prism(L_SHAPE))
    return [model.new("Face", [model.new("FaceOuterBound", loop, True)]) for loop in loops]


def brep(model):
    return model.shape("Brep", model.new("FacetedBrep", model.new("ClosedShell", faces(model))))


def surfaces(model):
    return model.shape(
        "SurfaceModel", model.new("FaceBasedSurfaceModel", [model.new("ConnectedFaceSet", faces(model))])
    )


def polygons(model):
    points = sorted({point for face in prism(L_SHAPE) for point in face})
    listed = model.new("CartesianPointList3D", [model.scaled(point) for point in points])
    indexed = [model.new("IndexedPolygonalFace", [points.index(p) + 1 for p in face]) for face in prism(L_SHAPE)]
    return model.shape("Tessellation", model.new("PolygonalFaceSet", Coordinates=listed, Faces=indexed))


def triangles(model):
    fans = [(f[2], f[i - 1], f[i]) for f in prism(L_SHAPE)[:1] for i in (0, 1, 4, 5)]  # from the inner corner
    fans += [[(x, y, 2600) for x, y, _ in reversed(fan)] for fan in fans]
    listed = model.new("CartesianPointList3D", [model.scaled(point) for fan in fans for point in fan])
    indices = [(3 * i + 1, 3 * i + 2, 3 * i + 3) for i in range(len(fans))]
    return model.shape("Tessellation", model.new("TriangulatedFaceSet", Coordinates=listed, CoordIndex=indices))


def clipped(model):
    slope = model.new("Axis2Placement3D", model.point((0, 0, 1000)), model.new("Direction", (0.0, -0.6, 0.8)))
    roof = model.new("HalfSpaceSolid", model.new("Plane", slope), False)
    return model.shape("Clipping", model.new("BooleanClippingResult", "DIFFERENCE", *model.swept(L_SHAPE).Items, roof))


def two_solids(model):
    return model.shape(
        "SweptSolid", *model.swept(box(0, 0, 4000, 2000)).Items, *model.swept(box(0, 0, 2500, 3000)).Items
    )


def swept(model):
    return model.swept(L_SHAPE[::-1])


def mapped(model):
    return model.mapped(model.mapped(model.swept(L_SHAPE)))


@pytest.mark.parametrize("body", [swept, brep, surfaces, polygons, triangles, clipped, two_solids, mapped])
def test_each_kind_of_body_gives_the_same_room(floors, body):
    model = Model(unit="m")
    model.space("L", body(model))
    [floor] = floors(model)
    assert (floor.rooms[0].polygon, floor.rooms[0].holes, floor.height) == (L_SHAPE, [], 2600)


def test_spaces_without_a_body(floors):
    model = Model()
    model.space("Drawn", model.shape("Curve2D", model.line(L_SHAPE), name="FootPrint"))
    bounds = model.new("BoundingBox", model.point((5000, 0, 0)), 3000.0, 2000.0, 2500.0)
    model.space("Boxed", model.shape("BoundingBox", bounds, name="Box"))
    plane = model.new("CurveBoundedPlane", model.new("Plane", model.axes()), model.line(box(9000, 0, 3000, 3000)), [])
    surface = model.new("ConnectionSurfaceGeometry", plane)
    model.rooted("RelSpaceBoundary", RelatingSpace=model.space("Bounded"), ConnectionGeometry=surface)
    model.space("Unplaced")
    [floor] = floors(model)
    assert [room.polygon for room in floor.rooms] == [L_SHAPE, box(5000, 0, 3000, 2000), box(9000, 0, 3000, 3000)]
    assert "Skipped 1 space(s) with no usable geometry: 'Unplaced'." in floor.warnings
    assert any("'Boxed' has only a bounding box" in warning for warning in floor.warnings)


def test_holes_curves_and_separate_parts(floors):
    model = Model()
    model.space("Hall", model.swept(box(0, 0, 5000, 5000), holes=[box(2000, 2000, 300, 300)]))
    centre = model.new("Axis2Placement2D", model.point((9000, 0)))
    model.space(
        "Round", model.shape("SweptSolid", model.solid(model.new("CircleProfileDef", "AREA", None, centre, 2e3)))
    )
    halves = [model.swept(box(x, 8000, 2000, 3000)).Items[0] for x in (0, 3000)]
    model.space("Split", model.shape("SweptSolid", *halves))
    [floor] = floors(model)
    assert names(floor) == ["Hall", "Round", "Split", "Split"]
    assert floor.rooms[0].holes == [box(2000, 2000, 300, 300)]
    assert floor.rooms[1].area == pytest.approx(math.pi * 2000**2, rel=0.01)
    assert any("'Split' is in 2 separate parts" in note for note in floor.notes)


def test_a_turned_model_at_survey_coordinates(floors):
    [floor] = floors(house(unit="m", origin=(2.6e9, 1.2e9, 450e3), degrees=30))
    placed = shapely.affinity.rotate(shapely.Polygon(box(3140, 0, 2660, 3000)), 30, (0, 0))
    found = [(x - 2.6e9, y - 1.2e9) for x, y in floor.rooms[1].polygon]
    assert len(found) == 4
    assert placed.hausdorff_distance(shapely.Polygon(found)) < 0.01
    assert math.dist(floor.openings[0].start, floor.openings[0].end) == pytest.approx(900, abs=0.01)
    assert floor.elevation == 450e3


def test_storeys_run_upwards_and_keep_their_own_openings(floors):
    model = house()
    model.add_storey("Roof", 6000)
    model.add_storey("Cellar", -2800)
    for number, height in enumerate((2200, 2200, 2500)):
        model.room(f"Store {number}", 2000 * number, 0, 1900, 3000, height=height)
    cellar, ground = floors(model)
    assert (cellar.name, cellar.elevation, cellar.height, cellar.openings, cellar.walls) == (
        "Cellar",
        -2800,
        2200,
        [],
        [],
    )
    assert [room.height for room in cellar.rooms] == [None, None, 2500]
    assert (ground.name, len(ground.openings), len(ground.walls)) == ("Ground", 2, 2)


@pytest.mark.parametrize("within", [True, None], ids=["in the wrong storey", "in no storey"])
def test_rooms_upstairs_get_a_floor_of_their_own(floors, within):
    model = house()
    model.room("Bedroom", 0, 0, 3040, 3000, bottom=2900, within=within)
    ground, upper = floors(model)
    assert (names(ground), names(upper), upper.elevation) == (["01 Kitchen", "02 Living"], ["Bedroom"], 2900)


def test_spaces_that_are_no_rooms_are_skipped_and_named(floors):
    model = house()
    model.room("Copy", 0, 0, 3040, 3000)
    model.room("Plenum", 3140, 0, 2660, 3000, bottom=2600, height=400)
    model.room("Flat 1", -150, -150, 6100, 3300)
    model.room("Gross", -300, -300, 6400, 3600, PredefinedType="GFA")
    model.room("Dining area", 0, 0, 1500, 3000, within=model.kitchen, CompositionType="PARTIAL")
    [floor] = floors(model)
    assert names(floor) == ["01 Kitchen", "02 Living"]
    assert floor.notes == [
        "Skipped 1 space(s) that are gross areas or groups of rooms: 'Gross'.",
        "Skipped 1 space(s) that are parts of a room: 'Dining area'.",
        "Skipped 2 space(s) that repeat another's outline: 'Copy', 'Plenum'.",
        "Skipped 1 space(s) that enclose other rooms: 'Flat 1'.",
    ]


def test_a_hall_with_booths_in_it_is_a_room(floors):
    model = Model()
    model.room("Hall", 0, 0, 9000, 9000)
    model.room("Booth 1", 1000, 1000, 2000, 2000)
    model.room("Booth 2", 5000, 1000, 2000, 2000)
    assert names(floors(model)[0]) == ["Hall", "Booth 1", "Booth 2"]


def test_a_doorless_passage_is_an_opening(floors):
    model = house()
    passage = model.void(model.partition, (3000, 2100, 180, 800), 0, 2100)
    model.void(model.partition, (3000, 1000, 180, 900), 0, 2100)  # the door's void, written twice
    model.void(model.partition, (3000, 200, 180, 200), 2300, 200).Name = "Duct"
    [floor] = floors(model)
    assert [one.kind for one in floor.openings] == ["door", "window", "opening"]
    assert floor.openings[2].id == passage.GlobalId
    assert floor.notes == ["Skipped 1 niche(s), cut(s) or small hole(s) in walls: 'Duct'."]


def test_a_wall_that_is_load_bearing_by_its_type_stays(floors):
    model = house()
    model.file.remove(model.partition.IsDefinedBy[0])
    kind = model.rooted("WallType", HasPropertySets=[model.load_bearing(True)])
    model.rooted("RelDefinesByType", RelatedObjects=[model.partition], RelatingType=kind)
    [floor] = floors(model)
    result = optimise(floor)
    assert not result.moves
    assert any("carries load" in stay.reason for stay in result.stays)
    assert len(optimise(floor, file_locks=False).moves) == 1


def test_a_model_that_does_not_say_what_carries_load(floors):
    model = house()
    for link in model.file.by_type("IfcRelDefinesByProperties"):
        model.file.remove(link)
    [floor] = floors(model)
    assert [wall.load_bearing for wall in floor.walls] == [None, None]
    assert "does not say which walls carry load" in floor.warnings[0]


def test_walls_are_locked_by_layer(floors):
    model = house()
    model.new("PresentationLayerAssignment", "S-WALL", None, model.partition.Representation.Representations)
    [floor] = floors(model, lock_layers=["s-*"])
    assert not optimise(floor, lock_layers="s-*").moves
    assert [lock.layer for lock in floor.locks] == ["S-WALL"]


def test_units_that_are_missing_or_wrong(floors, saved, refusal):
    [floor] = floors(house(unit="cm", state_unit=False))
    assert floor.rooms[0].polygon == box(0, 0, 3040, 3000)
    assert "states no unit, and was read in cm" in floor.warnings[0]
    path = saved("wrong.ifc", house(unit="m").text().replace("$,.METRE.", ".MILLI.,.METRE."))
    assert "--units m" in refusal(path)
    assert read(path, units="m")[0].rooms[0].polygon == box(0, 0, 3040, 3000)


def test_moves_are_listed_by_global_id(floors, tmp_path):
    model = house(unit="m")
    write(tmp_path / "converted.json", floors(model))
    result = optimise(read(tmp_path / "converted.json")[0])
    write(tmp_path / "out.json", result)
    [move] = json.loads((tmp_path / "out.json").read_text())["offcut_result"]["moves"]
    assert move["vector"] == [-0.04, 0]
    assert move["elements"] == [{"id": model.partition.GlobalId, "name": "Partition", "whole": True}]
    write(tmp_path / "out.moves.csv", result)
    rows = csv.DictReader(io.StringIO((tmp_path / "out.moves.csv").read_text("utf-8-sig")))
    assert {(row["element"], row["GlobalId"], row["dx"], row["dy"], row["units"]) for row in rows} == {
        (kind, entity.GlobalId, "-0.04", "0.0", "m")
        for kind, entity in (
            ("wall", model.partition),
            ("space", model.kitchen),
            ("space", model.living),
            ("door", model.door),
        )
    }


def test_a_wall_that_runs_on_past_a_move_is_marked(floors, tmp_path):
    model = Model()
    model.room("A", 0, 0, 3040, 3000)
    model.room("B", 3140, 0, 2660, 3000)
    long = model.wall("Screen", 3040, 0, 100, 7000)
    write(tmp_path / "out.json", optimise(floors(model)[0]))
    [move] = json.loads((tmp_path / "out.json").read_text())["offcut_result"]["moves"]
    assert move["elements"] == [{"id": long.GlobalId, "name": "Screen", "whole": False}]


SAVED_AS = {
    "utf-8.ifc": lambda text: text.encode("utf-8-sig"),
    "windows.IFC": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "utf-16.ifc": lambda text: text.encode("utf-16"),
    "mac.ifczip": lambda text: zipped({"a/M.IFC": text, "__MACOSX/a/._M.IFC": "x", "a/wood.png": "x"}),
}


@pytest.mark.parametrize("name", SAVED_AS)
def test_a_model_however_it_was_saved(floors, saved, name):
    model = house()
    raw = model.text().replace("'Kitchen'", "'Küche'")
    model.kitchen.LongName = "Küche"
    assert stored(read(saved(name, SAVED_AS[name](raw)))) == stored(floors(model))


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("a.ifc", lambda text: text[: len(text) // 2], "cut short"),
        ("a.ifc", lambda text: "<ifcXML/>", "not an IFC model"),
        ("a.ifc", lambda text: text.replace("'IFC4'", "'IFC9'"), "Export it as IFC2X3 or IFC4"),
        ("a.ifc", lambda text: Model().text(), "no rooms (IfcSpace)"),
        ("a.ifczip", lambda text: zipped({"a.ifc": text})[:-40], "archive is damaged"),
        ("a.ifczip", lambda text: zipped({"a.ifc": text, "b.ifc": text}), "holds 2 .ifc files"),
    ],
)
def test_a_bad_model_is_refused(saved, refusal, name, damage, message):
    assert message in refusal(saved(name, damage(house().text())))


def test_a_damaged_element_loses_no_other(floors):
    model = house()
    model.living.Representation.Representations[0].Items[0].SweptArea = model.point((0, 0))
    [floor] = floors(model)
    assert names(floor) == ["01 Kitchen"]
    assert "Skipped 1 space(s) with no usable geometry: '02 Living'." in floor.warnings


def test_a_space_that_loses_a_part_of_its_body_is_named(floors):
    model = house()
    body = model.living.Representation.Representations[0]
    body.Items += model.swept(box(5800, 0, 1000, 3000), height=0).Items
    [warning] = floors(model)[0].warnings
    assert "A part of the shape of 1 space(s) is faulty" in warning
    assert "'02 Living'" in warning


def test_a_gross_area_by_its_type_is_skipped(floors):
    model = house()
    model.typed(model.room("Gross", 9000, 0, 3000, 3000), "SpaceType", PredefinedType="GFA")
    assert names(floors(model)[0]) == ["01 Kitchen", "02 Living"]


@pytest.fixture
def from_text(saved, tmp_path):
    def floors_of_text(text):
        source.prepare(saved("model.ifc", text), tmp_path / "plain.ifc")
        return building.read_floors(tmp_path / "plain.ifc", None, ())

    return floors_of_text


@pytest.mark.parametrize("header", ["IFC4X3", "IFC4X3_ADD1", "IFC4X3_TC1", "IFC4X3_RC4", "IFC4X1"])
def test_every_header_of_ifc4x3(from_text, header):
    text = house(schema="IFC4X3_ADD2").text()
    assert stored(from_text(text.replace("IFC4X3_ADD2", header))) == stored(from_text(text))


def test_stars_for_unset_attributes(from_text):
    model = house()
    model.door.Name = "a,*,b"
    starred = re.sub(
        r"(?m)^#\d+=IFC(OPENINGELEMENT|DOOR|WINDOW).*", lambda line: line[0].replace(",$", ",*"), model.text()
    )
    assert stored(from_text(starred)) == stored(from_text(model.text()))
    assert from_text(starred)[0].openings[0].name == "a,*,b"


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (r"Bed\Study", r"Bed\Study"),
        (r"Bed\\Study", r"Bed\Study"),
        ("Store\\", "Store\\"),
        (r"\X2\00C4D83CDFE0\X0\ 1", "\xc4\U0001f3e0 1"),
        (r"K\S\|che \X\E9", "K\xfcche \xe9"),
    ],
)
def test_backslashes_in_names(from_text, written, name):
    assert from_text(house().text().replace("Kitchen", written))[0].rooms[0].type == name


def test_a_placement_within_itself_is_refused(floors):
    model = house()
    model.storey.ObjectPlacement.PlacementRelTo = model.kitchen.ObjectPlacement
    with pytest.raises(InputError, match="placements within one another"):
        floors(model)


def test_a_reader_that_hangs_or_crashes_is_reported(saved, refusal, monkeypatch):
    path = saved("a.ifc", house().text())
    monkeypatch.setattr(ifc, "_START", "import os; os._exit(139)")
    assert "IfcOpenShell stopped" in refusal(path)
    monkeypatch.setattr(ifc, "_START", "import time; time.sleep(600)")
    monkeypatch.setattr(limits, "IFC_SECONDS", 0)
    assert "passed the limit" in refusal(path)


def test_the_missing_extra_is_named(saved, refusal, monkeypatch):
    monkeypatch.setattr(ifc.importlib.util, "find_spec", lambda name: None)
    assert "compas_offcut[ifc]" in refusal(saved("a.ifc", house().text()))


def test_an_ifcopenshell_that_does_not_load_is_not_blamed_on_the_model(saved, refusal, monkeypatch, tmp_path):
    path = saved("a.ifc", house().text())
    (tmp_path / "ifcopenshell.py").write_text("raise TypeError('unsupported operand type(s) for |')")
    monkeypatch.syspath_prepend(tmp_path)
    message = refusal(path)
    assert "does not load" in message
    assert "0.8.2 or later" in message
