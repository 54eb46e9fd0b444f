"""Straight stretches of wall: where two faces of the solid lie back to back."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.bodies import THICKEST_DRAWN

_THICKEST_PIER = 650.0  # mm, for a stretch that is shorter than it is thick


class Stretches(NamedTuple):
    """Centre lines as segments, with their thicknesses."""

    line: np.ndarray
    thickness: np.ndarray

    @property
    def is_stub(self) -> np.ndarray:
        """Which are too short to show the way that their wall runs: piers, nibs and columns."""
        return geometry.lengths(self.line) < 1.2 * self.thickness

    def where(self, chosen: np.ndarray) -> Stretches:
        return Stretches(self.line[chosen], self.thickness[chosen])

    def shapes(self, margin: float = 0.0) -> np.ndarray:
        """Their rectangles, grown all round by a margin."""
        along = geometry.directions(self.line)
        start, end = self.line[:, 0] - along * margin, self.line[:, 1] + along * margin
        aside = geometry.left_of(along) * (self.thickness / 2 + margin)[:, None]
        return shapely.polygons(np.stack([start - aside, end - aside, end + aside, start + aside], axis=1))


def find(area: Any) -> Stretches:
    """The stretches of a solid area. A pier or a column gives one each way."""
    faces = geometry.sides(area)
    pairs = geometry.beside(faces, faces, THICKEST_DRAWN)
    plausible = (pairs.offset > 1) & ((pairs.offset <= _THICKEST_PIER) | (pairs.length >= pairs.offset / 2))
    pairs = pairs.where(pairs.opposed & (pairs.first < pairs.second) & plausible)
    corners = pairs.corners(faces)
    line = np.stack([corners[:, (0, 3)].mean(axis=1), corners[:, (1, 2)].mean(axis=1)], axis=1)
    padded = geometry.grown(area, 1)
    shapely.prepare(padded)
    return Stretches(line, pairs.offset).where(shapely.covers(padded, shapely.polygons(corners)))
