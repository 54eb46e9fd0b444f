"""What lies behind each face of a rectangle: another rectangle, an obstacle or the outside."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely

from compas_offcut.methods.paper.extraction import BAND, NOISE, Layout
from compas_offcut.methods.paper.graphs import gaps
from compas_offcut.moves.survey import survey
from compas_offcut.moves.wall_lines import WallLines
from compas_offcut.plan.faces import LEAST_OVERLAP, THICKEST_WALL, Faces

_DEPTH = THICKEST_WALL + NOISE
_OUTWARDS = np.array([-1.0, -1.0, 1.0, 1.0])


class Hindrance(NamedTuple):
    """An obstacle in the way of a face, at a distance `gap`."""

    face: int
    room: int
    gap: float
    shares_wall: bool


@dataclass
class Surroundings:
    """Faces are numbered ``4 * node + k``, with k from 0 to 3 for west, south, east and north."""

    gaps: np.ndarray  # see `graphs.gaps`
    shared: list[tuple[int, int, int]]  # (axis, i, j) where a wall has node i on its low side and j on its high side
    walls: list[list[int]]  # the faces that shared walls join
    hindrances: list[Hindrance]
    outer: set[int]
    on_box: set[int]  # the outer faces that lie on the bounding box
    thinnest: np.ndarray  # for each face: the least thickness along its wall
    usual_thickness: float
    outline: WallLines  # the walls as the wall method finds them, so that "outer" and the locks mean the same in both
    along: np.ndarray  # for each face of an outline: the face of a rectangle that it lies along, or -1


def look_around(layout: Layout, reach: float) -> Surroundings:
    """Look behind every face, as far as a wall's thickness and `reach` more."""
    between, outline = gaps(layout.boxes), survey(layout.floor).walls
    shared, along = list(_shared_walls(layout.boxes, between)), _along(layout, outline.faces)
    hindrances = list(_obstacles(layout, _DEPTH + reach))
    on_box = set(np.flatnonzero(np.abs(layout.boxes - (0, 0, *layout.extent)) <= BAND).tolist())
    outer = on_box | set(along[outline.outer & (along >= 0)].tolist())
    joined = nx.empty_graph(layout.boxes.size)
    joined.add_edges_from((4 * i + axis + 2, 4 * j + axis) for axis, i, j in shared)
    walls = sorted(map(sorted, nx.connected_components(joined)))

    stretches = [(4 * j + axis, between[axis, i, j]) for axis, i, j in shared]
    stretches += [(found.face, found.gap) for found in hindrances if found.shares_wall]
    thinnest = np.full(layout.boxes.size, np.inf)
    for face, thickness in stretches:
        thinnest[face] = min(thinnest[face], thickness)
    for wall in walls:
        thinnest[wall] = thinnest[wall].min()
    usual = max(float(np.median([thickness for _, thickness in stretches])), 0.0) if stretches else 0.0
    return Surroundings(between, shared, walls, hindrances, outer, on_box, thinnest, usual, outline, along)


def _shared_walls(boxes: np.ndarray, between: np.ndarray) -> Iterator[tuple[int, int, int]]:
    for axis in (0, 1):
        ahead = boxes[:, None, axis] < boxes[:, axis]
        close = ahead & (between[1 - axis] < np.minimum(between[axis], 0)) & (between[axis] <= _DEPTH)
        for i, j in np.argwhere(close).tolist():
            low, high = max(boxes[[i, j], 1 - axis]), min(boxes[[i, j], 3 - axis])
            inside = (boxes[:, axis] > boxes[i, axis + 2] - BAND) & (boxes[:, axis + 2] < boxes[j, axis] + BAND)
            shaft = inside & (boxes[:, 1 - axis] < high) & (boxes[:, 3 - axis] > low)
            if high - low > LEAST_OVERLAP and not shaft.any():
                yield axis, i, j


def _along(layout: Layout, faces: Faces) -> np.ndarray:
    """Section 5.2: the direction that each face looks in. The small steps of a traced outline have none."""
    node = np.full(len(layout.floor.rooms), -1)
    node[layout.nodes] = np.arange(len(layout.nodes))
    outward = faces.outward @ layout.frame.axes.T
    direction = np.hstack([-outward, outward]).argmax(axis=1)
    return np.where((node[faces.room] >= 0) & (faces.length > 1.5 * BAND), 4 * node[faces.room] + direction, -1)


def _obstacles(layout: Layout, reach: float) -> Iterator[Hindrance]:
    """Each part of an obstacle in front of a face or beyond a corner."""
    places, shapes = list(layout.obstacles), list(layout.obstacles.values())
    around = shapely.box(*(layout.boxes + reach * _OUTWARDS).T)
    for node, index in sorted(shapely.STRtree(shapes).query(around, predicate="intersects").T.tolist()):
        box, shape, place = layout.boxes[node], shapes[index], places[index]
        for k in range(4):
            window = box - BAND * _OUTWARDS
            for depth in (_DEPTH, reach):
                for part in _parts(shape, _beyond(window, box, [k], depth)):
                    gap, stretch = _gap(box, part, k), part[3 - k % 2] - part[1 - k % 2]
                    if depth == _DEPTH:
                        yield Hindrance(4 * node + k, place, gap, stretch > LEAST_OVERLAP)
                    elif gap > _DEPTH - NOISE:
                        yield Hindrance(4 * node + k, place, gap, False)
            corner = [k, (k + 1) % 4]
            for part in _parts(shape, _beyond(window, box, corner, reach)):
                clear = {side: _gap(box, part, side) for side in corner}
                widest = max(corner, key=clear.__getitem__)
                for side in [widest] if clear[widest] >= -NOISE else corner:
                    yield Hindrance(4 * node + side, place, clear[side], False)


def _beyond(window: np.ndarray, box: np.ndarray, sides: list[int], depth: float) -> np.ndarray:
    """The region that starts at these sides of the window and ends `depth` beyond those of the box."""
    region = window.copy()
    for k in sides:
        region[(k + 2) % 4], region[k] = window[k], box[k] + (depth if k >= 2 else -depth)
    return region


def _parts(shape: shapely.Geometry, region: np.ndarray) -> list[list[float]]:
    parts = shapely.get_parts(shapely.intersection(shape, shapely.box(*region)))
    return shapely.bounds(parts[~shapely.is_empty(parts)]).tolist()


def _gap(box: np.ndarray, part: list[float], k: int) -> float:
    return float(part[k - 2] - box[k] if k >= 2 else box[k] - part[k + 2])
