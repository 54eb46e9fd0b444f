"""The floor's walls, told by the faces of its rectangles."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import networkx as nx
import numpy as np

from compas_offcut.methods.paper.clearances import Clearance, clearances
from compas_offcut.methods.paper.extraction import BAND, Layout
from compas_offcut.methods.paper.graphs import gaps
from compas_offcut.moves.survey import survey
from compas_offcut.moves.wall_lines import WallLines
from compas_offcut.plan.built import Built
from compas_offcut.plan.faces import LEAST_OVERLAP, Faces


@dataclass
class SharedWalls:
    """Faces are numbered ``4 * node + k``, with k from 0 to 3 for west, south, east and north."""

    gaps: np.ndarray  # see `graphs.gaps`
    shared: list[tuple[int, int, int]]  # (axis, i, j) where a wall has node i on its low side and j on its high side
    walls: list[list[int]]  # the faces that shared walls join
    walled: list[Clearance]  # the obstacles across a face's wall
    near: list[Clearance]  # and the others in its way
    outer: set[int]
    on_box: set[int]  # the outer faces that lie on the bounding box
    thinnest: np.ndarray  # for each face: the least thickness along its wall
    usual_thickness: float
    outline: WallLines  # the walls as the wall method finds them, so that the locks mean the same in both
    along: np.ndarray  # for each face of an outline: the face of a rectangle that it lies along, or -1


def find_shared_walls(layout: Layout, reach: float) -> SharedWalls:
    """What stands behind each face of a rectangle, and the obstacles within `reach` beyond that."""
    between, outline = gaps(layout.boxes), survey(layout.floor).walls
    along = _along(layout, outline.faces)
    behind = _rooms_behind(outline.built, along)
    nodes = {room: node for node, room in enumerate(layout.nodes)}
    pairs = [(face % 2, face // 4, nodes[room]) for face, room in behind if room in nodes]
    shared = sorted({(axis, *_in_order(layout, axis, i, j)) for axis, i, j in pairs if i != j})

    widest = float(np.nan_to_num(outline.built.stretches.gap).max())
    near = sorted(clearances(layout, widest + BAND + reach), key=lambda found: -found.gap)
    nearest = {(found.face, found.room): found for found in near if found.ahead and (found.face, found.room) in behind}
    walled = sorted(nearest.values())

    on_box = set(np.flatnonzero(np.abs(layout.boxes - (0, 0, *layout.extent)) <= BAND).tolist())
    joined = nx.empty_graph(layout.boxes.size)
    joined.add_edges_from((4 * i + axis + 2, 4 * j + axis) for axis, i, j in shared)
    walls = sorted(map(sorted, nx.connected_components(joined)))

    thicknesses = [(4 * j + axis, between[axis, i, j]) for axis, i, j in shared]
    thicknesses += [(found.face, found.gap) for found in walled]
    thinnest = np.full(layout.boxes.size, np.inf)
    for face, thickness in thicknesses:
        thinnest[face] = min(thinnest[face], thickness)
    for wall in walls:
        thinnest[wall] = thinnest[wall].min()
    return SharedWalls(
        gaps=between,
        shared=shared,
        walls=walls,
        walled=walled,
        near=sorted(set(near) - set(walled)),
        outer=on_box | set(along[outline.built.outer & (along >= 0)].tolist()),
        on_box=on_box,
        thinnest=thinnest,
        usual_thickness=max(float(np.median([size for _, size in thicknesses])), 0.0) if thicknesses else 0.0,
        outline=outline,
        along=along,
    )


def _rooms_behind(built: Built, along: np.ndarray) -> set[tuple[int, int]]:
    """Pairs of a rectangle's face and a room across its wall."""
    stretches = built.stretches
    lengths: dict[tuple[int, int], float] = defaultdict(float)
    columns = along[stretches.face], stretches.room_behind, stretches.high - stretches.low
    for face, room, length in zip(*(column.tolist() for column in columns)):
        lengths[face, room] += length
    return {pair for pair, length in lengths.items() if min(pair) >= 0 and length > LEAST_OVERLAP}


def _in_order(layout: Layout, axis: int, one: int, other: int) -> tuple[int, int]:
    return (one, other) if layout.boxes[one, axis] < layout.boxes[other, axis] else (other, one)


def _along(layout: Layout, faces: Faces) -> np.ndarray:
    """Section 5.2: the direction that each face looks in. The small steps of a traced outline have none."""
    node = np.full(len(layout.floor.rooms), -1)
    node[layout.nodes] = np.arange(len(layout.nodes))
    outward = faces.outward @ layout.frame.axes.T
    direction = np.hstack([-outward, outward]).argmax(axis=1)
    return np.where((node[faces.room] >= 0) & (faces.length > 1.5 * BAND), 4 * node[faces.room] + direction, -1)
