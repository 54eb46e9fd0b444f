"""Rooms to try the components on. Sizes are millimetres, divided by `unit` for the document."""

import math

import Rhino
from canvas import solve
from Rhino import Geometry as rg

# With a module of 300, the wall between the first two moves 40 east, and that between the others 70 west.
PAIR = [(0, 0, 2960, 3000), (3060, 0, 6100, 3000)]
FOUR = [*PAIR, (0, 3100, 3670, 6100), (3770, 3100, 6100, 6100)]
WALLS = [
    (-200, -200, 6300, 0),
    (-200, 3000, 6300, 3200),
    (-200, 0, 0, 3000),
    (6100, 0, 6300, 3000),
    (2960, 0, 3060, 3000),
]
NAMES = ["Küche", "Living", "Bedroom", "Bath <1>"]


def polyline(corners, z=0, unit=1, close=True):
    return rg.PolylineCurve(rg.Point3d(x / unit, y / unit, z / unit) for x, y in [*corners, *corners[: int(close)]])


def box(left, bottom, right, top, **more):
    return polyline([(left, bottom), (right, bottom), (right, top), (left, top)], **more)


def line(x0, y0, x1, y1, z=0):
    return rg.Line(rg.Point3d(x0, y0, z), rg.Point3d(x1, y1, z))


def face(outline, *holes):
    inner = [rg.BrepLoop(rg.BrepLoopType.Inner, hole) for hole in holes]
    return rg.BrepFace([*inner, rg.BrepLoop(rg.BrepLoopType.Outer, outline)])


def prism(left, front, right, back, bottom, top, unit=1):
    return rg.Extrusion.Create(box(left, front, right, back, z=bottom, unit=unit), (top - bottom) / unit, True)


def wall_solids(z=0, unit=1):
    """The walls of PAIR, 2500 high, in pieces round a window in the south wall and a door between the rooms."""
    south = [(-200, -200, 4000, 0, 0, 2500), (5200, -200, 6300, 0, 0, 2500)]
    south += [(4000, -200, 5200, 0, 0, 900), (4000, -200, 5200, 0, 2100, 2500)]
    inner = [(2960, 0, 3060, 1000, 0, 2500), (2960, 1000, 3060, 1900, 2100, 2500), (2960, 1900, 3060, 3000, 0, 2500)]
    pieces = [*south, *((*sides, 0, 2500) for sides in WALLS[1:4]), *inner]
    return [prism(*sides, bottom + z, top + z, unit) for *sides, bottom, top in pieces]


def mesh_of(solid):
    """A box as triangles that share no vertices."""
    mesh = rg.Mesh()
    for side in solid.ToBrep().Faces:
        first = len(mesh.Vertices)
        mesh.Vertices.extend(side.Loops[0].To3dCurve()._points[:4])
        mesh.Faces.AddFace(first, first + 1, first + 2)
        mesh.Faces.AddFace(first, first + 2, first + 3)
    return mesh


def extent(geometry, unit=1):
    found = geometry.GetBoundingBox(True)
    return tuple(round(part * unit, 3) for point in (found.Min, found.Max) for part in (point.X, point.Y, point.Z))


def bowed():
    """The second room of PAIR, with a bow in its east wall."""
    curve = rg.PolyCurve()
    bow = [(6100 + 400 * math.sin(math.pi * step / 12), 250 * step) for step in range(1, 12)]
    curve.Append(polyline([(3060, 0), (6100, 0)], close=False))
    curve.Append(rg.NurbsCurve(polyline([(6100, 0), *bow, (6100, 3000)], close=False).ToPolyline()))
    curve.Append(polyline([(6100, 3000), (3060, 3000)], close=False))
    curve.Append(polyline([(3060, 3000), (3060, 0)], close=False))
    return curve


def floor(boxes=FOUR, **more):
    return solve("Floor", rooms=[box(*sides, **more) for sides in boxes], names=NAMES[: len(boxes)]).floor


def result(**wires):
    return solve("Optimise", floors=floor(), **wires).result


def bounds(curve, unit=1):
    xs, ys = zip(*((round(p.X * unit, 3), round(p.Y * unit, 3)) for p in curve.ToPolyline()))
    return min(xs), min(ys), max(xs), max(ys)


def shifts(out):
    """How far each of the two walls of FOUR went east."""
    outlines = out.outlines.all
    return tuple(bounds(outlines[room])[2] - FOUR[room][2] for room in (0, 2))


def add(curve, layer="Default", name=None):
    """Put geometry in the document, and return its object."""
    document = Rhino.RhinoDoc.ActiveDoc
    index = document.Layers.FindByFullPath(layer, -1)
    attributes = Rhino.DocObjects.ObjectAttributes(document.Layers.AddPath(layer, None) if index < 0 else index, name)
    return document.Objects.FindId(document.Objects.Add(curve, attributes))


def areas(mesh):
    """The area of a mesh in each colour."""
    found = {}
    for corners in mesh.Faces:
        first, *others = ((p.X, p.Y, p.Z) for p in (mesh.Vertices[corner] for corner in corners))
        for b, c in zip(others, others[1:]):
            u, v = ([p - q for p, q in zip(point, first)] for point in (b, c))
            size = math.hypot(*(u[i - 2] * v[i - 1] - u[i - 1] * v[i - 2] for i in range(3))) / 2
            found[mesh.VertexColors[corners[0]]] = found.get(mesh.VertexColors[corners[0]], 0) + size
    return found
