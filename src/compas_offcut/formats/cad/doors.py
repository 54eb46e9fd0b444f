"""Doors by their geometry, whatever their layer is called: an arc, with a leaf from its centre to one of its tips."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad import openings, swings
from compas_offcut.formats.cad.items import Entity
from compas_offcut.formats.cad.shapes import Shape

_NARROWEST = 500.0  # mm; a smaller arc that no name calls a door may be a rounded corner or a cupboard
_WIDEST_TURN = 125.0  # degrees
_SQUARE, _BARE = (80.0, 100.0), (65.0, 110.0)  # degrees of a quarter circle, and of a swing with no leaf
_AJAR = 25.0  # degrees of an arc that is named a door
_CHORDS = (20.0, 380.0)  # mm, of an arc that is traced
_LARGEST_BLOCK = 3500.0  # mm across the block of one door


class Door(NamedTuple):
    """A door's swing.

    Attributes
    ----------
    shut
        The tip of the arc at which the door shuts, or both where the drawing does not tell.
    shapes
        The arc first, then the rest of the symbol.
    has_leaf
        Whether its leaf is drawn, and is as wide as a door. A bare arc is a door only where it spans a gap in a wall.
    """

    hinge: np.ndarray
    shut: list[np.ndarray]
    shapes: list[Shape]
    has_leaf: bool

    @property
    def width(self) -> float:
        return math.dist(self.hinge, self.shut[0])


def find(shapes: Sequence[Shape]) -> list[Door]:
    """The doors among some shapes."""
    curves = [shape for shape in shapes if shape.form == "curve" and len(shape.points) > 1]
    traced = _traced(curves)
    arcs = [(shape, swing) for shape in (*curves, *traced) for swing in swings.find(shape) if _may_swing(shape, swing)]
    if not arcs:
        return []
    leaves, blocks = swings.Leaves(curves), _by_block(curves)
    found = []
    for shape, swing in arcs:
        hinge = leaves.hinge(swing)
        block = _own_block(shape, blocks)
        drawn = [
            [leaf for leaf in leaves.along(hinge, tip) if leaf is shape or leaf in block or _is_leaf(leaf, hinge, tip)]
            for tip in swing.tips
        ]
        shut = [tip for tip, own in zip(swing.tips, drawn) if not own] or list(swing.tips)
        if len(shut) == 1 and leaves.is_threshold(hinge, *sorted(swing.tips, key=lambda tip: tip is shut[0])):
            shut = [tip for tip in swing.tips if tip is not shut[0]]
        arc = traced.get(shape, [shape])
        is_wide = math.dist(hinge, swing.tips[0]) >= _NARROWEST or openings.kind_of(shape.item) == "door"
        if any(drawn) and is_wide:
            found.append(Door(hinge, shut, list(dict.fromkeys([*arc, *drawn[0], *drawn[1], *block])), True))
        elif _BARE[0] <= swing.turn <= _BARE[1]:
            found.append(Door(hinge, shut, arc, False))
    return found


def _traced(curves: Sequence[Shape]) -> dict[Shape, list[Shape]]:
    """The curves that short lines make end to end, as in a drawing that came from a PDF, each with those lines."""
    short = [one for one in curves if len(one.points) == 2 and _CHORDS[0] <= math.dist(*one.points) <= _CHORDS[1]]
    if not short:
        return {}
    ends = np.array([one.points for one in short]).round(1)
    owners = {frozenset(map(tuple, pair)): shape for pair, shape in zip(ends.tolist(), short)}
    found = {}
    for run in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends))):
        points = list(run.coords)
        if len(points) > 4:
            own = [owners[frozenset(pair)] for pair in zip(points, points[1:])]
            found[Shape(own[0].item, "curve", [points], False, own[0].low, own[0].high)] = own
    return found


def _may_swing(shape: Shape, swing: swings.Swing) -> bool:
    radius = math.dist(swing.hinges[0], swing.tips[0])
    if openings.kind_of(shape.item) == "door":
        return True
    is_small = shapely.LineString(shape.path).length <= 9 * radius  # a double door in one line is 7.2 radii long
    return swing.turn <= _WIDEST_TURN and is_small


def _is_leaf(shape: Shape, hinge: np.ndarray, tip: np.ndarray) -> bool:
    return bool(shapely.LineString([hinge, tip]).buffer(swings.LEAF).covers(shapely.LineString(shape.path)))


def _by_block(shapes: Sequence[Shape]) -> dict[tuple[Entity, ...], list[Shape]]:
    blocks = defaultdict(list)
    for shape in shapes:
        if shape.item.instances:
            blocks[shape.item.instances].append(shape)
    return blocks


def _own_block(shape: Shape, blocks: dict[tuple[Entity, ...], list[Shape]]) -> list[Shape]:
    """The shapes of the block that an arc is in, if that holds no more than a door."""
    own = blocks.get(shape.item.instances, [])
    if not own or len(own) > 100:
        return []
    return own if np.ptp([point for one in own for point in one.points], axis=0).max() <= _LARGEST_BLOCK else []


def radii(shapes: Sequence[Shape]) -> list[tuple[float, bool]]:
    """The radii of the arcs named as doors, or else of all quarter circles, and which have leaves."""
    arcs = [(shape, arc) for shape in shapes for arc in swings.arcs(shape) if arc.turn <= _SQUARE[1]]
    named = [arc.radius for shape, arc in arcs if arc.turn >= _AJAR and openings.kind_of(shape.item) == "door"]
    if len(named) > 2:
        return [(radius, True) for radius in named]
    arcs = [(shape, arc) for shape, arc in arcs if arc.turn >= _SQUARE[0]]
    if not arcs:
        return []
    sides = np.array([side for shape in shapes if shape.rings for side in zip(shape.path, shape.path[1:])])
    tree = shapely.STRtree(shapely.linestrings(sides))
    found = []
    for _, arc in arcs:
        radials = shapely.linestrings([[arc.centre, tip] for tip in arc.tips])
        near = tree.query(shapely.buffer(radials, arc.radius / 10, cap_style="square"), "contains")[1]
        found.append((arc.radius, bool((shapely.length(tree.geometries[near]) >= 0.85 * arc.radius).any())))
    return found
