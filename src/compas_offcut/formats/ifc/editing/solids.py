"""Read IFC solids and surfaces into a body, each with a way to make it again. `curves` explains `Rebuild`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from ifcopenshell.util.placement import get_mappeditem_transformation

from compas_offcut.formats import limits
from compas_offcut.formats.editing.faces import add_faces
from compas_offcut.formats.ifc.editing.changes import Changes, plain
from compas_offcut.formats.ifc.editing.curves import Curves, Frame, Rebuild, UnsupportedError
from compas_offcut.model.bodies import EXACT, Body, Condition
from compas_offcut.model.stretch import Point3

# The attributes that lead from a Brep or a surface model down to its loops.
_TOPOLOGY = ("Outer", "Voids", "FbsmFaces", "SbsmBoundary", "CfsFaces", "Bounds", "Bound")
_FACETED = ("IfcFacetedBrep", "IfcFacetedBrepWithVoids", "IfcFaceBasedSurfaceModel", "IfcShellBasedSurfaceModel")
_ALONG_EDGE = 100.0  # mm between a corner of a clipping boundary or a box and the corner of the solid that it means


class Solids(Curves):
    """Reads any representation item into one body.

    Attributes
    ----------
    upright
        Whether all solids so far are vertical extrusions, which cannot hold the hole of a window.
    clipped
        Whether any is cut by another, so that its top may not be where its points are.
    """

    def __init__(self, changes: Changes, body: Body, radians: float) -> None:
        super().__init__(changes, body, radians)
        self.upright, self.clipped = True, False

    def item(self, item: Any, frame: Frame, depth: int = 0) -> Rebuild:
        limits.check(depth, 4 * limits.BLOCK_NESTING, "shapes within one another", "Export the model again.")
        copy = self.changes.copy
        if item.is_a("IfcCurve"):
            return self.curve(item, frame)
        if item.is_a() == "IfcExtrudedAreaSolid":
            return self._extrusion(item, "SweptArea", frame)
        if item.is_a("IfcSurfaceOfLinearExtrusion"):
            return self._extrusion(item, "SweptCurve", frame)
        if item.is_a("IfcBooleanResult"):
            return self._boolean(item, frame, depth)
        if item.is_a("IfcCsgSolid"):
            root = self.item(item.TreeRootExpression, frame, depth + 1)
            return lambda v: copy(item, TreeRootExpression=root(v))
        if item.is_a() in _FACETED:
            return self._faceted(item, frame)
        if item.is_a("IfcTessellatedFaceSet"):
            return self._face_set(item, frame)
        if item.is_a("IfcMappedItem"):
            return self._mapped(item, frame, depth)
        if item.is_a("IfcGeometricSet"):
            parts = [self.item(part, frame, depth + 1) for part in item.Elements]
            return lambda v: copy(item, Elements=[make(v) for make in parts])
        if item.is_a("IfcCurveBoundedPlane"):
            return self._bounded_plane(item, frame)
        if item.is_a("IfcBoundingBox"):
            return lambda v: self._box(item, frame, v)
        if item.is_a("IfcCartesianPoint"):
            return lambda v: self.point(item, self._follow(frame.to_world([item.Coordinates]), frame, v)[0])
        raise UnsupportedError(item.is_a())

    def _extrusion(self, solid: Any, attribute: str, frame: Frame) -> Rebuild:
        own, body = frame.within(solid.Position), self.body
        first, edges = len(body.points), len(body.edges)
        profile = self.profile(getattr(solid, attribute), own)
        base = range(first, len(body.points))
        ratios = np.array(solid.ExtrudedDirection.DirectionRatios)
        sweep = ratios / np.linalg.norm(ratios) * solid.Depth
        reach = own.matrix[:3, :3] @ sweep
        top = body.add(np.array(body.points[first:]) + reach, joined=False)
        body.edges += [(a + len(base), b + len(base)) for a, b in body.edges[edges:]] + list(zip(base, top))
        normal = np.cross(own.matrix[:3, 0], own.matrix[:3, 1])
        normal /= np.linalg.norm(normal)
        self.upright = self.upright and abs(normal[2]) > 0.999

        def is_prism(vectors: Sequence[Point3]) -> bool:
            low, high = np.array(vectors[base.start : base.stop]), np.array(vectors[top.start : top.stop])
            return bool(np.ptp(low @ normal) < EXACT and np.ptp(high - low, axis=0).max() < EXACT)

        def rebuild(vectors: np.ndarray) -> Any:
            lift = normal * (vectors[base] @ normal).mean()
            new = {attribute: profile(vectors - lift), "Position": self.position(solid.Position, frame.steps(lift))}
            longer = own.steps((vectors[top] - vectors[base]).mean(axis=0))
            if longer.any():
                depth = float(np.linalg.norm(sweep + longer))
                (new["Depth"],) = plain([depth])
                if np.abs((sweep + longer) / depth - sweep / solid.Depth).max() > 1e-7:
                    new["ExtrudedDirection"] = self.changes.new("IfcDirection", plain((sweep + longer) / depth))
            return self.changes.copy(solid, **new)

        body.conditions.append(Condition(is_prism, "which would no longer be an extrusion"))
        return rebuild

    def _boolean(self, result: Any, frame: Frame, depth: int) -> Rebuild:
        self.clipped = True
        start, edges = len(self.body.points), len(self.body.edges)
        first = self.item(result.FirstOperand, frame, depth + 1)
        cutter = result.SecondOperand
        if cutter.is_a("IfcHalfSpaceSolid"):
            second = self._half_space(cutter, frame, range(start, len(self.body.points)), self.body.edges[edges:])
        else:
            second = self.item(cutter, frame, depth + 1)
        return lambda v: self.changes.copy(result, FirstOperand=first(v), SecondOperand=second(v))

    def _half_space(self, half: Any, frame: Frame, solid: range, edges: Sequence[tuple[int, int]]) -> Rebuild:
        """A roof stays where it is, so that the wall follows its slope. A cut end goes with the wall that it meets."""
        surface, changes = half.BaseSurface, self.changes
        if not surface.is_a("IfcPlane"):
            raise UnsupportedError(surface.is_a())
        plane = frame.within(surface.Position)
        normal = plane.matrix[:3, 2] / np.linalg.norm(plane.matrix[:3, 2])
        cut = self._crossings(plane, edges) if abs(normal[2]) < 0.01 else range(0)
        if cut:

            def is_parallel(vectors: Sequence[Point3]) -> bool:
                return bool(np.ptp(np.array(vectors[cut.start : cut.stop]) @ normal) < EXACT)

            self.body.conditions.append(Condition(is_parallel, "whose cut end would have to turn"))

        def rebuild(vectors: np.ndarray) -> Any:
            shift = vectors[cut].mean(axis=0) if cut else vectors[-1]
            step = frame.steps(normal * (shift @ normal))
            new = {"BaseSurface": changes.copy(surface, Position=self.position(surface.Position, step))}
            if half.is_a("IfcPolygonalBoundedHalfSpace"):
                new["PolygonalBoundary"] = self._boundary(half, frame, vectors, [*solid])
            elif half.is_a("IfcBoxedHalfSpace"):
                new["Enclosure"] = self._box(half.Enclosure, frame, vectors)
            return changes.copy(half, **new)

        return rebuild

    def _crossings(self, plane: Frame, edges: Sequence[tuple[int, int]]) -> range:
        """Add the line in plan along which an upright plane cuts some edges."""
        ends = np.array(self.body.points)[np.array(edges, int).reshape(-1, 2)]
        depths = plane.to_local(ends)[..., 2]
        crossed = (depths.min(axis=1) <= 0) & (depths.max(axis=1) >= 0) & (np.ptp(depths, axis=1) > 1e-6)
        if not crossed.any():
            return range(0)
        ends, depths = ends[crossed], depths[crossed]
        points = ends[:, 0] + (ends[:, 1] - ends[:, 0]) * (depths[:, :1] / (depths[:, :1] - depths[:, 1:]))
        along = points[:, :2] @ (-plane.matrix[1, 2], plane.matrix[0, 2])
        return self.body.add(points[[along.argmin(), along.argmax()]])

    def _boundary(self, half: Any, frame: Frame, vectors: np.ndarray, solid: list[int]) -> Any:
        own, outline = frame.within(half.Position), Curves(self.changes, Body(""), self._radians)
        rebuild = outline.curve(half.PolygonalBoundary, own)
        steps = self._follow(np.array(outline.body.points), own, vectors, solid)
        return rebuild(steps @ own.matrix[:3, :3].T)

    def _follow(
        self, points: np.ndarray, frame: Frame, vectors: np.ndarray, solid: list[int] | None = None
    ) -> np.ndarray:
        """Steps for points round a solid: along each axis, that of the corner which each is level with or beyond."""
        places = list(range(len(self.body.points))) if solid is None else solid
        corners, moves = frame.to_local(np.array(self.body.points)[places]), frame.steps(vectors[places])
        size = np.linalg.norm(frame.matrix[:3, 0])
        steps = np.tile(frame.steps(vectors[-1]), (len(points), 1))
        for row, point in enumerate(frame.to_local(points)):
            point = point.clip(corners.min(axis=0), corners.max(axis=0))
            apart = np.abs(corners - point) * size
            for axis in range(3):
                nearest = np.lexsort((apart.sum(axis=1), apart[:, axis].round()))[0]
                if apart[nearest, axis] < _ALONG_EDGE:
                    steps[row, axis] = moves[nearest, axis]
        return steps

    def _box(self, box: Any, frame: Frame, vectors: np.ndarray) -> Any:
        size = np.array([box.XDim, box.YDim, box.ZDim])
        low, high = self._follow(
            frame.to_world([box.Corner.Coordinates, box.Corner.Coordinates + size]), frame, vectors
        )
        width, depth, height = plain(size + high - low)
        return self.changes.copy(box, Corner=self.point(box.Corner, low), XDim=width, YDim=depth, ZDim=height)

    def _faceted(self, solid: Any, frame: Frame) -> Rebuild:
        self.upright = False
        below = self.changes.file.traverse(solid)
        faces = [entity for entity in below if entity.is_a("IfcFace")]
        if any(face.is_a() != "IfcFace" or not all(b.Bound.is_a("IfcPolyLoop") for b in face.Bounds) for face in faces):
            raise UnsupportedError("IfcFaceSurface")
        points = [entity for entity in below if entity.is_a("IfcCartesianPoint")]
        added = self.body.add(frame.to_world(point.Coordinates for point in points), joined=False)
        places = {point.id(): place for point, place in zip(points, added)}
        bounds = [sorted(face.Bounds, key=lambda bound: not bound.is_a("IfcFaceOuterBound")) for face in faces]
        add_faces(self.body, [[[places[p.id()] for p in bound.Bound.Polygon] for bound in own] for own in bounds])

        def rebuild(vectors: np.ndarray) -> Any:
            made = {point.id(): self.point(point, step) for point, step in zip(points, frame.steps(vectors[added]))}
            return self._topology(solid, made)

        return rebuild

    def _topology(self, entity: Any, made: dict[int, Any]) -> Any:
        if isinstance(entity, tuple):
            return [self._topology(part, made) for part in entity]
        if entity.id() not in made:
            names = ["Polygon"] if entity.is_a("IfcPolyLoop") else [n for n in _TOPOLOGY if getattr(entity, n, None)]
            parts = {name: self._topology(getattr(entity, name), made) for name in names}
            made[entity.id()] = self.changes.copy(entity, **parts)
        return made[entity.id()]

    def _face_set(self, mesh: Any, frame: Frame) -> Rebuild:
        self.upright = False
        places = self.body.add(frame.to_world(mesh.Coordinates.CoordList), joined=False)
        lookup = [places[index - 1] for index in getattr(mesh, "PnIndex", None) or ()] or places
        if mesh.is_a("IfcPolygonalFaceSet"):
            faces = [[face.CoordIndex, *getattr(face, "InnerCoordIndices", ())] for face in mesh.Faces]
        else:
            faces = [[triangle] for triangle in mesh.CoordIndex]
        add_faces(self.body, [[[lookup[index - 1] for index in ring] for ring in rings] for rings in faces])

        def rebuild(vectors: np.ndarray) -> Any:
            points = self.point_list(mesh.Coordinates, frame.steps(vectors[places]))
            if points.id() == mesh.Coordinates.id() or not mesh.is_a("IfcPolygonalFaceSet"):
                return self.changes.copy(mesh, Coordinates=points)
            return self.changes.copy(mesh, Coordinates=points, Faces=[self.changes.twin(face) for face in mesh.Faces])

        return rebuild

    def _mapped(self, item: Any, frame: Frame, depth: int) -> Rebuild:
        """A mapped shape belongs to a type and its other users, so an element that stretches gets a map of its own."""
        if not item.MappingTarget.is_a("IfcCartesianTransformationOperator3D"):
            raise UnsupportedError(item.MappingTarget.is_a())
        own, source, copy = (
            Frame(frame.matrix @ get_mappeditem_transformation(item)),
            item.MappingSource,
            self.changes.copy,
        )
        parts = [self.item(part, own, depth + 1) for part in source.MappedRepresentation.Items]

        def rebuild(vectors: np.ndarray) -> Any:
            shape = copy(source.MappedRepresentation, Items=[make(vectors) for make in parts])
            return copy(item, MappingSource=copy(source, MappedRepresentation=shape))

        return rebuild

    def _bounded_plane(self, surface: Any, frame: Frame) -> Rebuild:
        plane, first, copy = surface.BasisSurface, len(self.body.points), self.changes.copy
        own = frame.within(plane.Position)
        outer, *inner = (self.curve(curve, own) for curve in (surface.OuterBoundary, *(surface.InnerBoundaries or ())))
        places = range(first, len(self.body.points))
        normal = own.matrix[:3, 2] / np.linalg.norm(own.matrix[:3, 2])

        def is_flat(vectors: Sequence[Point3]) -> bool:
            return bool(abs(normal[2]) > 0.01 or np.ptp(np.array(vectors[first : places.stop]) @ normal) < EXACT)

        def rebuild(vectors: np.ndarray) -> Any:
            lift = normal * (vectors[places] @ normal).mean()
            basis = copy(plane, Position=self.position(plane.Position, frame.steps(lift)))
            holes = {"InnerBoundaries": [make(vectors - lift) for make in inner]} if inner else {}
            return copy(surface, BasisSurface=basis, OuterBoundary=outer(vectors - lift), **holes)

        self.body.conditions.append(Condition(is_flat, "which would have to turn"))
        return rebuild
