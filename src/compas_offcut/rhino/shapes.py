"""Rhino geometry as the points and edges of a `Body`, and the same geometry made again on moved points."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple, Optional, cast

from Rhino import Geometry as rg

from compas_offcut.model.bodies import EXACT, Body, Condition
from compas_offcut.rhino.conversions import SAME, Point3, Space

Builder = Callable[[Sequence[Point3]], Optional[rg.GeometryBase]]  # None where Rhino cannot make it
CurveBuilder = Callable[[Sequence[Point3]], rg.Curve]


class Shape(NamedTuple):
    """A body, and how to make its geometry from new places for its points. With no `build` it moves only as a whole."""

    body: Body
    build: Builder | None


def shape_of(space: Space, geometry: rg.GeometryBase, label: str, jambs: bool = True) -> Shape:
    """Curves, hatches, meshes and solids with flat faces can be stretched. Anything else can only be moved."""
    body = Body(label, jambs=jambs)
    if isinstance(geometry, rg.Curve):
        return Shape(body, _add_curve(space, body, geometry))
    if isinstance(geometry, rg.Hatch):
        return Shape(body, _add_hatch(space, body, geometry))
    if isinstance(geometry, rg.Mesh):
        return Shape(body, _add_mesh(space, body, geometry))
    brep = geometry.ToBrep() if isinstance(geometry, rg.Surface) else geometry
    if not isinstance(brep, rg.Brep):
        body.keep_shape(body.add(box_corners(space, geometry), joined=False), "which cannot be stretched")
        return Shape(body, None)
    curves = [[loop.To3dCurve() for loop in face.Loops] for face in brep.Faces]
    tolerance = space.document.ModelAbsoluteTolerance
    if not all(face.IsPlanar(tolerance) for face in brep.Faces) or any(_is_curved(space, loops) for loops in curves):
        for loop in (loop for loops in curves for loop in loops):
            body.add(space.trace(loop)[0])
        body.keep_shape(range(len(body.points)), "which is curved")
        return Shape(body, None)
    solid = _add_faces(space, body, curves, brep.IsSolid)
    if isinstance(geometry, rg.Extrusion):
        return Shape(body, lambda points: _extrusion(space, geometry, dict(zip(body.points, points))) or solid(points))
    return Shape(body, solid)


def box_corners(space: Space, geometry: rg.GeometryBase) -> list[Point3]:
    """The corners of the bounding box."""
    box = geometry.GetBoundingBox(True)
    return list(dict.fromkeys(cast("list[Point3]", product(*zip(space.plain(box.Min), space.plain(box.Max))))))


def translation(space: Space, vector: Sequence[float]) -> rg.Transform:
    """The move by a vector in millimetres."""
    return rg.Transform.Translation(rg.Vector3d(*(part / space.scale for part in vector)))


def _is_curved(space: Space, loops: list[rg.Curve]) -> bool:
    return any(space.trace(loop)[1] for loop in loops)


def _add_curve(space: Space, body: Body, curve: rg.Curve) -> CurveBuilder:
    points, curved = space.trace(curve)
    closed = len(points) > 3 and math.dist(points[0], points[-1]) <= SAME
    own = list(body.add(points[:-1] if closed else points, closed=closed))
    own += own[:1] if closed else []
    if isinstance(curve, rg.LineCurve):
        return lambda moved: rg.LineCurve(space.point(moved[own[0]]), space.point(moved[own[-1]]))
    if not curved:
        return lambda moved: space.curve([moved[place] for place in own])
    parts, first = [], 0
    for segment in list(curve.DuplicateSegments()) or [curve]:
        straight = segment.IsLinear(SAME / space.scale)
        places = own[first : first + (2 if straight else len(space.facets(segment)))]
        parts.append((None if straight else segment, places))
        first += len(places) - 1
        if not straight:
            body.keep_shape(places, "which is curved")
    return partial(_joined, space, body, parts)


def _joined(
    space: Space, body: Body, parts: list[tuple[rg.Curve | None, list[int]]], moved: Sequence[Point3]
) -> rg.Curve:
    """Lines between the moved points, and each curved part as it was drawn."""
    whole = rg.PolyCurve()
    for segment, places in parts:
        if segment is None:
            whole.Append(space.curve([moved[place] for place in places]))
        else:
            copy = segment.DuplicateCurve()
            copy.Transform(translation(space, _minus(moved[places[0]], body.points[places[0]])))
            whole.Append(copy)
    return whole


def _add_hatch(space: Space, body: Body, hatch: rg.Hatch) -> Builder:
    loops = [_add_curve(space, body, curve) for curve in (*hatch.Get3dCurves(True), *hatch.Get3dCurves(False))]

    def build(moved: Sequence[Point3]) -> rg.Hatch | None:
        curves, tolerance = [loop(moved) for loop in loops], space.document.ModelAbsoluteTolerance
        made = list(rg.Hatch.Create(curves, hatch.PatternIndex, hatch.PatternRotation, hatch.PatternScale, tolerance))
        return made[0] if len(made) == 1 else None

    return build


def _add_faces(space: Space, body: Body, curves: list[list[rg.Curve]], closed: bool) -> Builder:
    known: dict[Point3, int] = {}
    faces = [[_add_ring(body, known, space.trace(loop)[0][:-1]) for loop in loops] for loops in curves]
    body.edges = sorted({(min(edge), max(edge)) for face in faces for ring in face for edge in _sides(ring)})

    def stays_flat(vectors: Sequence[Point3]) -> bool:
        moved = [(x + u, y + v, z + w) for (x, y, z), (u, v, w) in zip(body.points, vectors)]
        return all(_warp([[moved[place] for place in ring] for ring in face]) < EXACT for face in faces)

    def build(moved: Sequence[Point3]) -> rg.Brep | None:
        tolerance, pieces = space.document.ModelAbsoluteTolerance, list[rg.Brep]()
        for face in faces:
            loops: list[rg.Curve] = [space.curve([moved[place] for place in ring], close=True) for ring in face]
            pieces += rg.Brep.CreatePlanarBreps(loops, tolerance) or ()
        whole = list(rg.Brep.JoinBreps(pieces, tolerance) or ()) if len(pieces) == len(faces) else []
        return whole[0] if len(whole) == 1 and whole[0].IsSolid == closed else None

    body.conditions.append(Condition(stays_flat, "whose sloping face would be warped"))
    return build


def _add_ring(body: Body, known: dict[Point3, int], points: Sequence[Point3]) -> list[int]:
    """The places of some points, of which only the new ones are added."""
    for point in points:
        if point not in known:
            known[point] = body.add([point], joined=False)[0]
    return [known[point] for point in points]


def _extrusion(space: Space, old: rg.Extrusion, moved: dict[Point3, Point3]) -> rg.Extrusion | None:
    """An extrusion of one profile stays one, if its two ends still match."""
    if old.ProfileCount != 1 or old.CapCount == 1:
        return None
    ends = [[moved.get(point) for point in space.trace(old.Profile3d(0, end))[0]] for end in (0.0, 1.0)]
    near, far = ([point for point in end if point is not None] for end in ends)
    if not near or not len(near) == len(far) == len(ends[0]):
        return None
    path = _minus(far[0], near[0])
    height, profile = math.hypot(*path) / space.scale, space.curve(near)
    square = math.hypot(*_cross(path, _normal(near))) < EXACT
    if not square or any(math.dist(_minus(b, a), path) > EXACT for a, b in zip(near, far)):
        return None
    wanted = [[min(column), max(column)] for column in zip(*near, *far)]
    for signed in (height, -height):  # the way that it goes depends on the profile's winding
        made = rg.Extrusion.Create(profile, signed, old.CapCount == 2)
        if made is not None and all(
            min(math.dist(corner, other) for other in product(*wanted)) < EXACT for corner in box_corners(space, made)
        ):
            return made
    return None


def _add_mesh(space: Space, body: Body, mesh: rg.Mesh) -> Builder:
    places = _add_ring(body, {}, [space.plain(point) for point in mesh.Vertices.ToPoint3dArray()])
    normals = defaultdict(list)
    for face in mesh.Faces:
        ring = list(dict.fromkeys(places[corner] for corner in (face.A, face.B, face.C, face.D)))
        for edge in _sides(ring) if len(ring) > 2 else ():
            normals[min(edge), max(edge)].append(_normal([body.points[place] for place in ring]))
    # An edge between two faces in one plane is only a diagonal, and need not keep its direction.
    body.edges = [edge for edge, own in normals.items() if len(own) != 2 or math.hypot(*_cross(*own)) > 1e-3]

    def build(moved: Sequence[Point3]) -> rg.Mesh:
        copy = mesh.DuplicateMesh()
        for index, place in enumerate(places):
            copy.Vertices.SetVertex(index, space.point(moved[place]))
        return copy

    return build


def _sides(ring: Sequence[int]) -> list[tuple[int, int]]:
    return list(zip(ring, [*ring[1:], ring[0]]))


def _warp(rings: list[list[Point3]]) -> float:
    """How far the points of a face lie from one plane."""
    normal = _normal(max(rings, key=lambda ring: math.hypot(*_area(ring))))
    depths = [sum(a * b for a, b in zip(normal, _minus(point, rings[0][0]))) for ring in rings for point in ring]
    return max(depths) - min(depths)


def _area(ring: Sequence[Point3]) -> Point3:
    """Twice the area, as a vector along the normal."""
    spokes = [_minus(point, ring[0]) for point in ring]
    x, y, z = (sum(column) for column in zip(*(_cross(a, b) for a, b in zip(spokes, spokes[1:]))))
    return x, y, z


def _normal(ring: Sequence[Point3]) -> Point3:
    x, y, z = _area(ring)
    size = math.hypot(x, y, z) or 1.0
    return x / size, y / size, z / size


def _minus(a: Sequence[float], b: Sequence[float]) -> Point3:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def _cross(a: Sequence[float], b: Sequence[float]) -> Point3:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
