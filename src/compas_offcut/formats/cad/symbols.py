"""Doors and windows as evidence for where walls have gaps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad import openings, swings
from compas_offcut.formats.cad.doors import Door
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.formats.cad.sheet import is_named_otherwise
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import Drawn

_THICKNESSES = (60.0, 520.0)  # mm between the two faces of a curved wall
MOST_CORNERS = 12  # of a line that may draw a pane


class Marks(NamedTuple):
    """The doors and windows of a storey.

    Attributes
    ----------
    shapes, symbols
        What is surely a door or a window: as it is drawn, and as lines along its wall.
    hints
        What is one only where it fills a gap.
    taken
        The shapes that are parts of doors, and so no walls.
    """

    shapes: list[Shape]
    symbols: list[Drawn]
    hints: list[Drawn]
    taken: set[Shape]


def sort(named: Sequence[Shape], swung: Sequence[Door], walls: Sequence[Shape], curves: Sequence[Shape]) -> Marks:
    """The marks among the objects that are `named` as openings, the doors found by shape, and any other `curves`."""
    known = {shape.item.order for shape in named}
    unnamed = [door for door in swung if door.shapes[0].item.order not in known]
    is_sure = [door.has_leaf and not is_named_otherwise(door.shapes[0].item) for door in unnamed]
    sure = [door for door, flag in zip(unnamed, is_sure) if flag]
    possible = [door for door, flag in zip(unnamed, is_sure) if not flag]
    taken = {shape for door in unnamed for shape in door.shapes if door.has_leaf or not _is_face(door, possible)}
    known.update(shape.item.order for shape in (*walls, *taken))
    lines = [
        Drawn(shape.path, id=shape.item.id, layer=shape.item.layer, kind="lines")
        for shape in curves
        if shape.item.order not in known and 1 < len(shape.points) <= MOST_CORNERS
    ]
    return Marks(
        shapes=[*named, *dict.fromkeys(shape for door in sure for shape in door.shapes)],
        symbols=_of_openings(named) + _of_doors(sure),
        hints=_of_doors(possible) + lines,
        taken=taken,
    )


def _is_face(arc: Door, arcs: Sequence[Door]) -> bool:
    """Whether an arc with no leaf has another beside it, as the face of a curved wall has."""
    twins = [one for one in arcs if _THICKNESSES[0] <= abs(one.width - arc.width) <= _THICKNESSES[1]]
    return any(math.dist(one.hinge, arc.hinge) <= _THICKNESSES[0] / 2 for one in twins)


def _of_doors(found: Sequence[Door]) -> list[Drawn]:
    return _paired([_swing(door.hinge, door.shut, door.shapes[0]) for door in found])


def _of_openings(shapes: Sequence[Shape]) -> list[Drawn]:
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
