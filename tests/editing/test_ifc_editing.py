import itertools
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from editing import flat

from compas_offcut import InputError, api

ifcopenshell = pytest.importorskip("ifcopenshell")
geom, guid, validate = (pytest.importorskip(f"ifcopenshell.{name}") for name in ("geom", "guid", "validate"))

SIDES = [(3, 2, 1, 0), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]


class Model:
    """The flat in metres. Each of `shapes` names a wall and the method that makes its body."""

    def __init__(self, **shapes):
        self.file = ifcopenshell.file(schema="IFC4")
        self.origin = self.axes()
        self.context = self.new("GeometricRepresentationContext", None, "Model", 3, 1e-5, self.origin)
        units = self.new("UnitAssignment", [self.new("SIUnit", None, "LENGTHUNIT", None, "METRE")])
        project = self.rooted("Project", Name="Flat", RepresentationContexts=[self.context], UnitsInContext=units)
        self.place = self.new("LocalPlacement", None, self.origin)  # shared by nearly everything
        storey = self.rooted("BuildingStorey", Name="Flat", ObjectPlacement=self.place)
        spaces = [self.product("Space", name, self.swept(box)) for name, box in flat.ROOMS.items()]
        self.rooted("RelAggregates", RelatingObject=project, RelatedObjects=[storey])
        self.rooted("RelAggregates", RelatingObject=storey, RelatedObjects=spaces)
        boxes = {**flat.OUTER, "Partition": flat.PARTITION, "Cross": flat.CROSS}
        self.walls = {n: self.product("Wall", n, getattr(self, shapes.get(n, "swept"))(b)) for n, b in boxes.items()}
        self.opening("Door", "Partition", flat.DOOR, 0, 2100)
        self.opening("Window", "South", flat.WINDOW, 900, 2100)
        self.product("Furniture", "Desk", self.swept(flat.DESK, 0, 750))
        length = self.new("QuantityLength", "Length", LengthValue=2.96)
        listed = self.rooted("ElementQuantity", Name="Qto_WallBaseQuantities", Quantities=[length])
        both = [self.walls["Cross"], self.walls["West"]]
        self.rooted("RelDefinesByProperties", RelatedObjects=both, RelatingPropertyDefinition=listed)

    def new(self, kind, *values, **named):
        return self.file.create_entity(f"Ifc{kind}", *values, **named)

    def rooted(self, kind, **named):
        return self.new(kind, guid.new(), **named)

    def point(self, *point):
        return self.new("CartesianPoint", [value / 1000 for value in point])

    def axes(self, origin=(0, 0, 0), *directions):
        ratios = (self.new("Direction", [float(value) for value in one]) for one in directions)
        return self.new("Axis2Placement3D", self.point(*origin), *ratios)

    def shape(self, item):
        return self.new("ShapeRepresentation", self.context, "Body", "SweptSolid", [item])

    def product(self, kind, name, item, **named):
        definition = self.new("ProductDefinitionShape", Representations=[self.shape(item)])
        return self.rooted(kind, Name=name, Representation=definition, **{"ObjectPlacement": self.place, **named})

    def opening(self, kind, wall, box, sill, head):
        within = self.new("LocalPlacement", self.walls[wall].ObjectPlacement, self.origin)
        void = self.product("OpeningElement", f"{kind} void", self.swept(box, sill, head), ObjectPlacement=within)
        sizes = {"OverallWidth": max(box[2] - box[0], box[3] - box[1]) / 1000, "OverallHeight": (head - sill) / 1000}
        inner = self.new("LocalPlacement", within, self.origin)
        filling = self.product(kind, kind, self.mapped(box, sill, head), ObjectPlacement=inner, **sizes)
        self.rooted("RelVoidsElement", RelatingBuildingElement=self.walls[wall], RelatedOpeningElement=void)
        self.rooted("RelFillsElement", RelatingOpeningElement=void, RelatedBuildingElement=filling)

    def outline(self, points):
        made = [self.point(*point) for point in points]
        return self.new("Polyline", [*made, made[0]])

    def extrude(self, profile, position, depth):
        return self.new("ExtrudedAreaSolid", profile, position, self.new("Direction", (0.0, 0.0, 1.0)), depth / 1000)

    def swept(self, box, bottom=0, top=2600):
        profile = self.new("ArbitraryClosedProfileDef", "AREA", None, self.outline(flat.corners(box)))
        return self.extrude(profile, self.axes((0, 0, bottom)), top - bottom)

    def rectangle(self, box, kind="RectangleProfileDef", **more):
        position = self.new("Axis2Placement2D", self.point((box[0] + box[2]) / 2, (box[1] + box[3]) / 2))
        sizes = {"XDim": (box[2] - box[0]) / 1000, "YDim": (box[3] - box[1]) / 1000}
        return self.extrude(self.new(kind, "AREA", None, position, **sizes, **more), self.origin, 2600)

    def rounded(self, box):
        return self.rectangle(box, "RoundedRectangleProfileDef", RoundingRadius=0.005)

    def elevation(self, box):
        side = self.outline(flat.corners((box[0], 0, box[2], 2600)))
        position = self.axes((0, box[3], 0), (0, -1, 0), (1, 0, 0))
        return self.extrude(self.new("ArbitraryClosedProfileDef", "AREA", None, side), position, box[3] - box[1])

    def clipped(self, box):
        plane = self.new("Plane", self.axes((0, 0, 2600)))
        roof = self.new("PolygonalBoundedHalfSpace", plane, False, self.origin, self.outline(flat.corners(box)))
        return self.new("BooleanClippingResult", "DIFFERENCE", self.swept(box, 0, 3000), roof)

    def brep(self, box):
        points = [self.point(x, y, z) for z in (0, 2600) for x, y in flat.corners(box)]
        loops = (self.new("PolyLoop", [points[n] for n in side]) for side in SIDES)
        faces = [self.new("Face", [self.new("FaceOuterBound", loop, True)]) for loop in loops]
        return self.new("FacetedBrep", self.new("ClosedShell", faces))

    def point_list(self, box):
        return self.new(
            "CartesianPointList3D", [(x / 1e3, y / 1e3, z) for z in (0.0, 2.6) for x, y in flat.corners(box)]
        )

    def triangles(self, box):
        faces = [[side[n] + 1 for n in half] for side in SIDES for half in ((0, 1, 2), (0, 2, 3))]
        return self.new("TriangulatedFaceSet", self.point_list(box), CoordIndex=faces)

    def polygons(self, box):
        faces = [self.new("IndexedPolygonalFace", [n + 1 for n in side]) for side in SIDES]
        return self.new("PolygonalFaceSet", self.point_list(box), Faces=faces)

    def mapped(self, box, bottom=0, top=2600):
        """A map that a second product uses too, far from the flat."""
        source = self.new("RepresentationMap", self.origin, self.shape(self.swept(box, bottom, top)))
        here, away = (self.new("CartesianTransformationOperator3D", LocalOrigin=self.point(x, 0, 0)) for x in (0, 5e4))
        self.product("BuildingElementProxy", f"Twin {box}", self.new("MappedItem", source, away))
        return self.new("MappedItem", source, here)

    def save(self, folder):
        self.file.write(str(folder / "flat.ifc"))
        return api.read(folder / "flat.ifc")[0]


def boxes(path):
    """The bounds of each product in millimetres, by name: left, bottom, right, top, and lowest and highest."""
    settings, model, found = geom.settings(), ifcopenshell.open(path), {}
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)
    for product in (one for one in model.by_type("IfcProduct") if one.Representation):
        shape = geom.create_shape(settings, product)
        points = (np.reshape(shape.geometry.verts, (-1, 3)) * 1000).round().astype(int)
        low, high = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        found[product.Name] = (*low[:2], *high[:2], low[2], high[2])
    return found


def findings(path):
    logger = validate.json_logger()
    validate.validate(ifcopenshell.open(path), logger)
    return logger.statements


@pytest.mark.parametrize(
    ("partition", "cross"),
    [("swept", "rectangle"), ("brep", "clipped"), ("clipped", "brep"), ("triangles", "polygons"), ("mapped", "mapped"),
     ("rounded", "elevation")],
)  # fmt: skip
def test_each_kind_of_shape_follows_and_nothing_else_changes(tmp_path, partition, cross):
    floor = Model(Partition=partition, Cross=cross).save(tmp_path)
    said = api.write(tmp_path / "out.ifc", flat.changed(floor))
    moved = {"Partition": flat.PARTITION_AFTER, "Cross": flat.CROSS_AFTER, "Kitchen": (0, 0, 3000, 3000)}
    moved.update(Study=(3100, 0, 6100, 1500), Bedroom=(3100, 1600, 6100, 3000))
    expected = {**boxes(tmp_path / "flat.ifc"), **{name: (*box, 0, 2600) for name, box in moved.items()}}
    expected["Door"] = expected["Door void"] = (3000, 300, 3100, 1200, 0, 2100)
    assert boxes(tmp_path / "out.ifc") == expected
    assert not findings(tmp_path / "out.ifc")
    assert "running into it: furniture 'Desk' (Kitchen)" in said[1]


def test_the_outline_of_a_faceted_body_is_where_the_kernel_puts_it(tmp_path):
    from compas_offcut.formats.ifc.editing import elements, surroundings

    model = Model()
    turned = model.new("LocalPlacement", None, model.axes((500, 700, 100), (0, 0, 1), (3, 4, 0)))
    source = model.new("RepresentationMap", model.origin, model.shape(model.brep(flat.DESK)))
    axes = [model.new("Direction", one) for one in ((0.0, 1.0, 0.0), (1.0, 0.0, 0.0))]
    mirror = model.new("CartesianTransformationOperator3DnonUniform", *axes, model.point(90, 0, 0), 2.0, None, 3.0, 1.0)
    damaged = model.brep(flat.DESK)
    damaged.Outer.CfsFaces[0].Bounds[0].Bound.Polygon[0].Coordinates = (0.0, 0.0)
    for item in (model.brep(flat.DESK), model.new("MappedItem", source, mirror), damaged):
        model.product("Railing", "Railing", item, ObjectPlacement=turned)
    model.file.write(str(tmp_path / "flat.ifc"))
    opened = elements.Model(tmp_path / "flat.ifc", "m")
    railings = opened.file.by_type("IfcRailing")
    found = surroundings.outlines(opened, railings)
    assert [outline.product for outline in found[:2]] == list(railings[:2])
    for outline in found[:2]:
        points = opened.triangles(outline.product).reshape(-1, 3)
        low, high = points.min(axis=0), points.max(axis=0)
        assert (*outline.plan.bounds, outline.bottom, outline.top) == pytest.approx(
            (*low[:2], *high[:2], low[2], high[2])
        )


def test_openings_heights_and_quantities_change(tmp_path):
    floor = Model().save(tmp_path)
    changes = {"door": (20, 70), "window": (-30, 0), "levels": (-10, 40), "height": 50}
    api.write(tmp_path / "out.ifc", flat.changed(floor, **changes))
    before, after = boxes(tmp_path / "flat.ifc"), boxes(tmp_path / "out.ifc")
    assert after["Door"] == after["Door void"] == (3000, 320, 3100, 1270, 0, 2100)
    assert after["Window"] == after["Window void"] == (3970, -300, 5200, 0, 890, 2140)
    assert after["Kitchen"][-1] == after["South"][-1] == 2650
    assert all(after[name] == box for name, box in before.items() if name.startswith("Twin"))
    model = ifcopenshell.open(tmp_path / "out.ifc")
    assert model.by_type("IfcWindow")[0].OverallWidth == pytest.approx(1.23)
    lengths = {
        wall.Name: link.RelatingPropertyDefinition.Quantities[0].LengthValue
        for wall in model.by_type("IfcWall")
        for link in wall.IsDefinedBy
    }
    assert lengths == pytest.approx({"Cross": 3.0, "West": 2.96})
    assert not findings(tmp_path / "out.ifc")


def test_what_cannot_be_edited_is_held_or_refused(tmp_path):
    model = Model(Cross="rounded")
    model.product("Slab", "Roof", model.swept((-300, -300, 6400, 3300), 2600, 2800))
    floor = model.save(tmp_path)
    with pytest.raises(InputError, match=r"wall 'Cross'.*moved but not stretched.*editable"):
        api.write(tmp_path / "out.ifc", flat.changed(floor))
    assert [path.name for path in tmp_path.iterdir()] == ["flat.ifc"]
    result = api.optimise(api.editable(floor), 300)
    assert {hold.place for hold in result.original.holds if "slab 'Roof'" in hold.reason} == {0, 1, 2}
    assert api.optimise(floor, 300).moves and not result.moves


def test_a_door_that_is_modelled_open_keeps_its_size_and_may_slide(tmp_path):
    model = Model()
    (shape,) = model.file.by_type("IfcDoor")[0].Representation.Representations
    shape.Items = [*shape.Items, model.swept((2140, 300, 3040, 340), 0, 2100)]
    floor = model.save(tmp_path)
    with pytest.raises(InputError, match=r"door 'Door'.*modelled open") as caught:
        api.write(tmp_path / "out.ifc", flat.changed(floor, door=(0, 30)))
    (hold,) = caught.value.held([floor])[0].holds
    assert (hold.what, floor.openings[hold.place].kind) == ("size", "door")
    api.write(tmp_path / "out.ifc", flat.changed(floor, door=(30, 30)))
    assert boxes(tmp_path / "out.ifc")["Door"] == (2100, 330, 3100, 1230, 0, 2100)


def test_a_wall_that_only_a_correction_put_there_stays(tmp_path):
    Model().save(tmp_path)
    part = {"action": "part", "points": [(1260, 100), (1260, 200)], "thickness": 100}
    (floor,) = api.read(tmp_path / "flat.ifc", corrections=part)
    free = api.optimise(floor, 300)
    (written,) = api.write(tmp_path / "out.ifc", free).results
    assert [1260 in [round(move.start[0]) for move in result.moves] for result in (free, written)] == [True, False]


def test_bcf_has_a_topic_for_each_move_and_never_replaces_anothers(tmp_path):
    model = Model()
    result = api.optimise(model.save(tmp_path), 300)
    api.write(tmp_path / "out.ifczip", result)
    assert zipfile.ZipFile(tmp_path / "out.ifczip").namelist() == ["out.ifc"]
    with zipfile.ZipFile(tmp_path / "out.bcf") as archive:
        views = [ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith(".bcfv")]
    assert len(views) == len(result.moves) == 1
    selected = {one.get("IfcGuid") for view in views for one in view.iterfind("Components/Selection/Component")}
    assert {model.walls[name].GlobalId for name in ("Partition", "Cross")} <= selected
    (tmp_path / "mine.bcf").write_text("comments")
    with pytest.raises(InputError, match="another program's file"):
        api.write(tmp_path / "mine.ifc", result)


def test_the_text_of_all_else_is_kept(tmp_path):
    Model().save(tmp_path)
    source = tmp_path / "flat.ifc"
    text = source.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
    source.write_bytes(text.replace(b"'Desk'", b"/* it's #1=X; */ 'B\xfcro; #2=ENDSEC;'"))
    floor = api.read(source)[0]
    assert "Nothing moves" in api.write(tmp_path / "same.ifc", floor)[0]
    assert (tmp_path / "same.ifc").read_bytes() == source.read_bytes()
    api.write(tmp_path / "out.ifc", flat.changed(floor))
    old, new = (path.read_bytes().split(b"\r\n") for path in (source, tmp_path / "out.ifc"))
    kept = [line for line in old if any(word in line for word in (b"FURNITURE", b"FILE_", b"IFCRELVOIDS", b"'South'"))]
    assert list(itertools.filterfalse(new.__contains__, kept)) == []
    with pytest.raises(InputError, match="never overwritten"):
        api.write(source, floor)
