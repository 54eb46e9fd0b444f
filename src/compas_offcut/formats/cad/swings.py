"""The arcs and leaves of door symbols."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import NARROWEST_OPENING

RADII = (400.0, 1600.0)  # mm
LEAF = 120.0  # mm between a drawn leaf and the radius of its swing


class Swing(NamedTuple):
    """An arc of a door's size: where its hinge may be, and its two tips."""

    hinges: list[np.ndarray]
    tips: tuple[np.ndarray, np.ndarray]


def circle(points: np.ndarray) -> tuple[np.ndarray, float] | None:
    """The centre and radius of the arc that some points lie on, if they lie on one of 30 degrees or more."""
    if len(points) < 4:
        return None
    local = points - points[0]
    *centre, _ = np.linalg.lstsq(np.c_[2 * local, np.ones(len(local))], (local**2).sum(axis=1), rcond=None)[0]
    radii = np.hypot(*(local - centre).T)
    radius = float(radii.mean())
    is_arc = np.ptp(radii) < 0.05 * radius < 0.1 * math.dist(points[0], points[-1])
    return (points[0] + centre, radius) if is_arc else None


def find(shape: Shape) -> Iterator[Swing]:
    """Each run of short chords in a shape that is an arc of a door's size."""
    if len(shape.points) < 5:
        return
    points = np.array(shape.path)
    long = (np.hypot(*np.diff(points, axis=0).T) >= NARROWEST_OPENING).nonzero()[0]
    for run in np.split(points, long + 1):
        arc = circle(run) if len(run) >= 5 else None
        if arc and RADII[0] <= arc[1] <= RADII[1]:
            # Not every arc is centred on its hinge, which is then the square corner between the tips.
            middle, aside = (run[0] + run[-1]) / 2, geometry.left_of(run[-1] - run[0]) / 2
            corner = min((middle + aside, middle - aside), key=lambda point: math.dist(point, arc[0]))
            yield Swing([hinge for hinge in (arc[0], corner) if math.dist(hinge, arc[0]) < LEAF], (run[0], run[-1]))


class Leaves:
    """The straight lines of some shapes, among which the leaves of doors are looked for."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        sides = [(shape, side) for shape in shapes for side in zip(shape.path, shape.path[1:])]
        sides = [(shape, side) for shape, side in sides if 0.8 * RADII[0] <= math.dist(*side) <= RADII[1] + LEAF]
        self._owners = [shape for shape, _ in sides]
        self._tree = shapely.STRtree(shapely.linestrings(np.array([side for _, side in sides]).reshape(-1, 2, 2)))

    def along(self, hinge: np.ndarray, tip: np.ndarray, within: float = LEAF / 2) -> list[Shape]:
        """The shapes with a line from a hinge to a tip."""
        radius = shapely.LineString([hinge, tip])
        found = self._tree.query(radius.buffer(within, cap_style="square"), "contains")
        return [self._owners[n] for n in sorted(found) if self._tree.geometries[n].length >= 0.8 * radius.length]

    def hinge(self, swing: Swing) -> np.ndarray:
        """Where a door hangs: of the places that its arc allows, that nearest to the line of its leaf."""
        leaves = [shapely.LineString(leaf.path) for tip in swing.tips for leaf in self.along(swing.hinges[-1], tip)]
        spots = shapely.points(swing.hinges)
        return swing.hinges[
            int(shapely.distance(spots, shapely.multilinestrings(leaves)).round().argmin()) if leaves else 0
        ]

    def shut_tips(self, swing: Swing) -> list[np.ndarray]:
        """The tips at which the door may shut: where a leaf is drawn to just one, the other."""
        bare = [tip for tip in swing.tips if not self.along(self.hinge(swing), tip)]
        return bare or list(swing.tips)
