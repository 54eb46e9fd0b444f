"""Read the points of a DXF entity into a body, and move them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.math import OCS, Vec2, Vec3

from compas_offcut.formats.editing.faces import add_faces
from compas_offcut.model.bodies import EXACT, Body, Condition

_CURVED = "which is curved there"
_SAMPLES = 9  # points along an arc


class Outline:
    """The points of one entity. `matrix` takes the coordinates of its block or layout to the body's.

    Attributes
    ----------
    stretch
        Moves each point by its vector. None for an entity that can only move whole.
    closed
        Whether it bounds an area or a volume.
    """

    def __init__(self, thing: Any, body: Body, matrix: np.ndarray) -> None:
        self._thing, self._body, self._matrix = thing, body, matrix
        self._setters: list[tuple[range, OCS | None, Callable[[list[Vec3]], Any]]] = []
        self.closed = False
        first = len(body.points)
        read = getattr(self, f"_read_{thing.dxftype().lower()}", None)
        if read:
            read()
        self.stretch = self._stretch if self._setters else None
        if not self._setters:
            body.keep_shape(range(first, len(body.points)), "which can be moved but not stretched")

    def _stretch(self, vectors: np.ndarray) -> None:
        steps = vectors @ np.linalg.inv(self._matrix)[:3, :3].T
        for places, ocs, put in self._setters:
            own = [Vec3(step) for step in steps[places]]
            put([ocs.from_wcs(step) for step in own] if ocs else own)

    def _add(
        self,
        points: Iterable[Any],
        put: Callable[[list[Vec3]], Any] | None = None,
        ocs: OCS | None = None,
        joined: bool = True,
        closed: bool = False,
    ) -> range:
        """Add points, and the function that takes a step for each of them, both in `ocs` if there is one."""
        own = np.array([(ocs.to_wcs(Vec3(point)) if ocs else Vec3(point)).xyz for point in points]).reshape(-1, 3)
        places = self._body.add((own @ self._matrix[:3, :3].T + self._matrix[:3, 3]).tolist(), joined, closed)
        if put:
            self._setters.append((places, ocs, put))
        return places

    def _add_bulged(self, rows: Sequence[Any], level: float, closed: bool, put: Callable[[list[Vec3]], Any]) -> None:
        """Add a polyline from rows of x, y and bulge."""
        places = self._add([(x, y, level) for x, y, _ in rows], put, self._thing.ocs(), joined=False)
        for at in range(len(rows) - (not closed or len(rows) < 2)):
            ends = places[at], places[(at + 1) % len(rows)]
            if abs(rows[at][2]) > 1e-6:
                self._body.keep_shape(ends, _CURVED)
            else:
                self._body.edges.append(ends)
        self.closed = self.closed or closed or (len(rows) > 3 and tuple(rows[0][:2]) == tuple(rows[-1][:2]))

    def _add_attributes(self, names: Sequence[str], ocs: OCS | None, closed: bool) -> None:
        dxf = self._thing.dxf
        names = [name for name in names if dxf.get(name, dxf.get_default(name)) is not None]

        def put(steps: list[Vec3]) -> None:
            for name, step in zip(names, steps):
                dxf.set(name, getattr(dxf, name) + step)

        self._add([getattr(dxf, name) for name in names], put, ocs, closed=closed)
        self.closed = closed

    def _read_line(self) -> None:
        self._add_attributes(["start", "end"], None, closed=False)

    def _read_solid(self) -> None:
        self._add_attributes(["vtx0", "vtx1", "vtx3", "vtx2"], self._thing.ocs(), closed=True)

    _read_trace = _read_solid

    def _read_3dface(self) -> None:
        self._add_attributes(["vtx0", "vtx1", "vtx2", "vtx3"], None, closed=True)

    def _read_lwpolyline(self) -> None:
        line = self._thing

        def put(steps: list[Vec3]) -> None:
            line.set_points([(x + step.x, y + step.y, *rest) for (x, y, *rest), step in zip(line.get_points(), steps)])

        self._add_bulged(line.get_points("xyb"), line.dxf.elevation, line.closed, put)

    def _read_polyline(self) -> None:
        line = self._thing
        vertices = [one for one in line.vertices if not one.is_face_record]

        def put(steps: list[Vec3]) -> None:
            for vertex, step in zip(vertices, steps):
                vertex.dxf.location += step

        if line.is_2d_polyline:
            rows = [(one.dxf.location.x, one.dxf.location.y, one.dxf.bulge) for one in vertices]
            self._add_bulged(rows, Vec3(line.dxf.elevation).z, line.is_closed, put)
            return
        points = [one.dxf.location for one in vertices]
        places = self._add(points, put, joined=line.is_3d_polyline, closed=line.is_closed)
        self.closed = not line.is_3d_polyline or line.is_closed or (len(points) > 3 and points[0] == points[-1])
        if line.is_poly_face_mesh:
            records = (one.dxf for one in line.vertices if one.is_face_record)
            faces = [[abs(record.get(f"vtx{n}", 0)) for n in range(4)] for record in records]
            self._add_faces([[places[n - 1] for n in face if 0 < n <= len(places)] for face in faces])

    def _read_mesh(self) -> None:
        mesh = self._thing

        def put(steps: list[Vec3]) -> None:
            mesh.vertices = [Vec3(point) + step for point, step in zip(list(mesh.vertices), steps)]

        places = self._add(mesh.vertices, put, joined=False)
        self._add_faces([[places[n] for n in face] for face in mesh.faces])
        self.closed = True

    def _add_faces(self, faces: list[list[int]]) -> None:
        add_faces(self._body, [[face] for face in faces if len(face) > 2])

    def _read_spline(self) -> None:
        """Illustration programs write straight outlines as splines. Only those are stretched."""
        spline = self._thing
        points = [Vec3(point) for point in spline.control_points]
        if len(points) < 2 or len(spline.fit_points) or not _is_straight(spline, points):
            self._read_ellipse()
            return

        def put(steps: list[Vec3]) -> None:
            spline.control_points = [point + step for point, step in zip(points, steps)]

        self._add(points, put)
        self.closed = spline.closed or points[0].isclose(points[-1])

    def _read_arc(self) -> None:
        self._add(self._thing.vertices(self._thing.angles(_SAMPLES)), joined=False)

    def _read_circle(self) -> None:
        self._add(self._thing.vertices(np.linspace(0, 360, _SAMPLES)), joined=False)

    def _read_ellipse(self) -> None:
        try:
            path = paths.make_path(self._thing)
        except (ValueError, ArithmeticError, IndexError):  # it has too few points to be a curve
            return
        self._add(path.approximate(4) if len(path) else [], joined=False)

    def _read_mline(self) -> None:
        """A multiline is gripped by its reference line, and its other lines are worked out again."""
        line = self._thing

        def put(steps: list[Vec3]) -> None:
            line.generate_geometry([point + step for point, step in zip(line.get_locations(), steps)])
            line.dxf.start_location = line.get_locations()[0]

        self._add(line.get_locations(), put, closed=line.is_closed)

    def _read_hatch(self) -> None:
        hatch, first = self._thing, len(self._body.points)
        offset = Vec3(hatch.dxf.get("offset_vector", (0, 0)) if hatch.dxftype() == "MPOLYGON" else (0, 0))
        offset = offset.replace(z=Vec3(hatch.dxf.elevation).z)
        for path in hatch.paths:
            if isinstance(path, PolylinePath):
                self._add_path(path, offset)
            else:
                for edge in path.edges:
                    self._add_edge(edge, offset)
        self.closed = True
        places = range(first, len(self._body.points))
        flat = Condition(lambda vectors: all(abs(vectors[n][2]) < EXACT for n in places), "which is flat")
        self._body.conditions.append(flat)

    _read_mpolygon = _read_hatch

    def _add_path(self, path: Any, offset: Vec3) -> None:
        def put(steps: list[Vec3]) -> None:
            path.vertices = [(x + step.x, y + step.y, bulge) for (x, y, bulge), step in zip(path.vertices, steps)]

        self._add_bulged([(x + offset.x, y + offset.y, bulge) for x, y, bulge in path.vertices], offset.z, True, put)

    def _add_edge(self, edge: Any, offset: Vec3) -> None:
        def put(steps: list[Vec3]) -> None:
            first, last = steps[0].vec2, steps[-1].vec2
            if isinstance(edge, LineEdge):
                edge.start, edge.end = Vec2(edge.start) + first, Vec2(edge.end) + last
            elif isinstance(edge, (ArcEdge, EllipseEdge)):
                edge.center = Vec2(edge.center) + first
            else:
                edge.control_points = [Vec2(point) + first for point in edge.control_points]
                edge.fit_points = [Vec2(point) + first for point in edge.fit_points]

        if isinstance(edge, LineEdge):
            ends = [edge.start, edge.end]
        elif isinstance(edge, (ArcEdge, EllipseEdge)):
            ends = [edge.start_point, edge.end_point]
        else:
            ends = edge.control_points or edge.fit_points
        if ends:
            places = self._add([offset + end for end in ends], put, self._thing.ocs(), isinstance(edge, LineEdge))
            if not isinstance(edge, LineEdge):
                self._body.keep_shape(places, _CURVED)


def _is_straight(spline: Any, points: Sequence[Vec3]) -> bool:
    """Whether a spline runs along the lines between its control points."""
    polygon = shapely.LineString([(point.x, point.y) for point in points])
    try:
        on_curve = [(point.x, point.y) for point in spline.construction_tool().approximate(3 * len(points) + 1)]
    except (ValueError, ArithmeticError, IndexError):
        return False
    return bool(shapely.distance(polygon, shapely.points(on_curve)).max() <= 1e-6 * polygon.length)
