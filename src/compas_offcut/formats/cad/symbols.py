"""Doors and windows as evidence for where walls have gaps, and the doors and stairs that share a layer with walls."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely

from compas_offcut.formats.cad import openings, swings
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import Drawn

_SMALLEST_LOOSE_SWING = 550.0  # mm; on a layer of walls, a smaller arc is a rounded corner
_GOINGS, _TREADS = (200.0, 360.0), (700.0, 3000.0)  # mm between the treads of a stair, and along one
_FEWEST_TREADS = 6


class Sorted(NamedTuple):
    """The shapes of a layer of walls that are walls, and its doors."""

    walls: list[Shape]
    doors: list[Drawn]
    treads: int


def of_openings(shapes: Sequence[Shape]) -> list[Drawn]:
    """The swings and the other lines of the objects that are named as doors and windows, less their open leaves."""
    drawn = [shape for shape in shapes if shape.rings and len(shape.points) > 1]
    leaves = swings.Leaves(drawn)
    found: list[Drawn] = []
    used = set()
    for shape in drawn:
        for swing in swings.find(shape):
            shut = leaves.shut_tips(swing)
            found.append(_swing(leaves.hinge(swing), shut, shape))
            used.add(shape)
            if len(shut) == 1:
                used.update(leaf for tip in swing.tips for leaf in leaves.along(leaves.hinge(swing), tip))
    found = _paired(found)
    for shape in drawn:
        if shape not in used:
            kind = openings.kind_of(shape.item) or "door"
            found.append(Drawn(shape.path, id=shape.item.id, layer=shape.item.layer, kind=kind))
    return found


def _swing(hinge: np.ndarray, shut: list[np.ndarray], shape: Shape) -> Drawn:
    points = [shut[0], hinge, *shut[1:]]
    return Drawn([point.tolist() for point in points], id=shape.item.id, layer=shape.item.layer, kind="swing")


def _paired(doors: list[Drawn]) -> list[Drawn]:
    """The two swings of a double door as one, which runs from hinge to hinge."""
    tips = [(door, tip) for door in doors for tip in door.points[::2]]
    spots = shapely.points(np.array([tip for _, tip in tips]).reshape(-1, 2))
    found = {id(door): door for door in doors}
    for a, b in zip(*geometry.near(spots, spots, swings.LEAF / 2)):
        (one, tip), (other, _) = tips[a], tips[b]
        hinges = [one.points[1], other.points[1]]
        in_line = math.dist(*hinges) > 0.98 * (math.dist(hinges[0], tip) + math.dist(hinges[1], tip))
        are_single = all(id(door) in found and found[id(door)].points is door.points for door in (one, other))
        if a < b and in_line and are_single:
            found[id(one)] = one._replace(points=hinges)
            del found[id(other)]
    return list(found.values())


def among_walls(shapes: Sequence[Shape]) -> Sorted:
    """Take the doors and the treads of stairs out of the lines of a wall layer."""
    curves = [shape for shape in shapes if shape.form == "curve" and len(shape.points) > 1]
    doors, gone = _loose_doors(curves)
    treads = _treads([shape for shape in curves if shape not in gone])
    return Sorted([shape for shape in shapes if shape not in gone and shape not in treads], doors, len(treads))


def _loose_doors(curves: list[Shape]) -> tuple[list[Drawn], set[Shape]]:
    """A door is an arc with a leaf from its centre to one of its tips."""
    arcs = [(shape, swing) for shape in curves for swing in swings.find(shape)]
    leaves = swings.Leaves(curves if arcs else [])
    doors, gone = [], set()
    for shape, swing in arcs:
        hinge = leaves.hinge(swing)
        radius = math.dist(hinge, swing.tips[0])
        if radius < _SMALLEST_LOOSE_SWING or shapely.LineString(shape.path).length > 5 * radius:
            continue
        drawn = [
            [leaf for leaf in leaves.along(hinge, tip) if leaf is shape or _is_leaf(leaf, hinge, tip)]
            for tip in swing.tips
        ]
        if any(drawn):
            doors.append(_swing(hinge, [t for t, own in zip(swing.tips, drawn) if not own] or list(swing.tips), shape))
            gone.update([shape, *drawn[0], *drawn[1]])
    return _paired(doors), gone


def _is_leaf(shape: Shape, hinge: np.ndarray, tip: np.ndarray) -> bool:
    return bool(shapely.LineString([hinge, tip]).buffer(swings.LEAF * 0.6).covers(shapely.LineString(shape.path)))


def _treads(curves: list[Shape]) -> set[Shape]:
    """Lines of one length in an even row, a step apart."""
    sides = [(shape, side) for shape in curves if len(shape.points) <= 4 for side in zip(shape.path, shape.path[1:])]
    sides = [(shape, side) for shape, side in sides if _TREADS[0] <= math.dist(*side) <= _TREADS[1]]
    lines = np.array([side for _, side in sides]).reshape(-1, 2, 2)
    pairs = geometry.beside(lines, lines, _GOINGS[1])
    longer = np.maximum(geometry.lengths(lines)[pairs.first], geometry.lengths(lines)[pairs.second])
    pairs = pairs.where((np.abs(pairs.offset) >= _GOINGS[0]) & (pairs.length >= 0.95 * longer))
    found: set[Shape] = set()
    for flight in nx.connected_components(nx.Graph(zip(pairs.first.tolist(), pairs.second.tolist()))):
        middles = lines[sorted(flight)].mean(axis=1)
        steps = np.unique((middles @ geometry.left_of(geometry.directions(lines[[min(flight)]]))[0] / 10).round())
        if len(steps) >= _FEWEST_TREADS and np.ptp(np.diff(steps)) <= 3:
            found.update(sides[n][0] for n in flight)
    return found
