"""The edges of rooms along which the model builds nothing."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.footprints import rounded
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.storeys import BESIDE, Storey
from compas_offcut.model.values import Point
from compas_offcut.model.walls import Wall

TOUCHING = 20.0  # mm between two rooms that have nothing between them
SHORTEST = 100.0  # mm of an open edge between rooms
WALLED = 0.8  # of the edges that touch no room: where walls follow as many, the model has all its walls

Span = tuple[float, float]  # distances along an edge


class Edge(NamedTuple):
    """A side of a room, with the room on its left."""

    room: int
    start: np.ndarray
    along: np.ndarray
    length: float

    def band(self, reach: float) -> shapely.Polygon:
        """The strip from just inside the room to a distance outside it."""
        out = np.array([self.along[1], -self.along[0]])
        ends = [self.start + self.along * 0.5, self.start + self.along * (self.length - 0.5)]
        return shapely.Polygon(
            [ends[0] - out * TOUCHING, ends[1] - out * TOUCHING, *(e + out * reach for e in ends[::-1])]
        )

    def spans(self, tree: shapely.STRtree, reach: float, but: int = -1) -> list[Span]:
        """Where the shapes of a tree stand within a distance of the edge."""
        band = self.band(reach)
        shapes = [tree.geometries[at] for at in tree.query(band, "intersects") if at != but]
        pieces = shapely.get_parts(shapely.intersection(shapes, band)) if shapes else ()
        distances = [(shapely.get_coordinates(piece) - self.start) @ self.along for piece in pieces]
        return [(float(found.min()), float(found.max())) for found in distances if len(found)]

    def line(self, span: Span) -> list[Point]:
        """The ends of a span, which reach the corners if they come close."""
        low, high = (0.0 if span[0] < 1 else span[0]), (self.length if span[1] > self.length - 1 else span[1])
        return rounded([self.start + self.along * low, self.start + self.along * high])


def open_edges(storey: Storey, solids: list[shapely.Geometry], shapes: Shapes) -> list[Wall]:
    """Open boundaries where the model calls a boundary virtual, or has all its walls and none there."""
    built = shapely.STRtree(solids)
    between: list[tuple[Edge, Span]] = []
    free: list[tuple[Edge, Span]] = []
    backed = bare = 0.0
    for edge in _edges(storey):
        whole = [(0.0, edge.length)]
        unbuilt = _less(whole, edge.spans(built, TOUCHING))
        backed += edge.length - _length(unbuilt)
        if _length(unbuilt) < SHORTEST:
            continue
        alone = _less(unbuilt, edge.spans(storey.plan, TOUCHING, but=edge.room))
        between += [(edge, span) for span in _less(unbuilt, alone) if _length([span]) >= SHORTEST]
        unbacked = _less(alone, edge.spans(built, BESIDE))
        backed += _length(alone) - _length(unbacked)
        bare += 0.0 if storey.spaces[edge.room].outdoors else _length(unbacked)
        clear = _less(unbacked, edge.spans(storey.plan, BESIDE, but=edge.room))
        free += [(edge, span) for span in clear if _length([span]) >= BESIDE]
    if solids and backed >= WALLED * (backed + bare):
        return _once([edge.line(span) for edge, span in between + free])
    virtual = {edge.room: None for edge, _ in between}
    trees = {room: _virtual(storey, room, shapes) for room in virtual}
    said = [
        (edge, part)
        for edge, span in between
        for part in _less([span], _less([span], edge.spans(trees[edge.room], TOUCHING)))
    ]
    return _once([edge.line(span) for edge, span in said if _length([span]) >= SHORTEST])


def _edges(storey: Storey) -> list[Edge]:
    edges = []
    for room, space in enumerate(storey.spaces):
        for outline, *holes in space.parts:
            for ring in (outline, *(hole[::-1] for hole in holes)):  # all are stored anticlockwise
                for start, end in zip(ring, ring[1:] + ring[:1]):
                    if (length := math.dist(start, end)) >= SHORTEST:
                        edges.append(Edge(room, np.array(start), np.subtract(end, start) / length, length))
    return edges


def _virtual(storey: Storey, room: int, shapes: Shapes) -> shapely.STRtree:
    """The upright virtual boundaries of a space, in plan."""
    entity = storey.spaces[room].entity
    triangles = None if entity is None else shapes.boundaries(entity, only_virtual=True)
    if triangles is None:
        return shapely.STRtree([])
    upright = triangles[np.ptp(triangles[..., 2], axis=1) > SHORTEST]
    return shapely.STRtree(shapely.convex_hull(shapely.multipoints(upright[..., :2])) if len(upright) else [])


def _less(spans: list[Span], taken: list[Span]) -> list[Span]:
    for low, high in taken:
        halves = [half for start, end in spans for half in ((start, min(end, low)), (max(start, high), end))]
        spans = [(start, end) for start, end in halves if end - start > 1]
    return spans


def _length(spans: list[Span]) -> float:
    return sum(end - start for start, end in spans)


def _once(lines: list[list[Point]]) -> list[Wall]:
    """Open boundaries along lines, less those that the room on the other side has given already."""
    shapes = [shapely.LineString(line) for line in lines]
    tree = shapely.STRtree(shapes)
    kept: dict[int, Wall] = {}
    for at in sorted(range(len(lines)), key=lambda at: -shapes[at].length):
        earlier = [shapes[other] for other in tree.query(shapes[at], "dwithin", TOUCHING) if other in kept]
        if not earlier or not shapely.union_all(earlier).buffer(TOUCHING + 1).covers(shapes[at]):
            kept[at] = Wall(lines[at][0], lines[at][1], kind="open")
    return [kept[at] for at in sorted(kept)]
