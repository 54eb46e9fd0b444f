"""Solids made of flat faces, as bodies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_offcut.model.bodies import EXACT, Body, Condition
from compas_offcut.model.stretch import Point3


def add_faces(body: Body, faces: Sequence[Sequence[Sequence[int]]]) -> None:
    """Join a body's points into faces, each a list of rings of places, and require that each face stays flat."""
    points = np.array(body.points)
    polygons = []
    for rings in faces:
        normal = normal_of(points[list(rings[0])])
        # The diagonals of a top or a bottom that is cut into triangles are no lines of the plan.
        if abs(normal[2]) < 0.1 or len(rings[0]) > 4:
            body.edges += [(a, b) for ring in rings for a, b in zip(ring, [*ring[1:], ring[0]])]
        places = [place for ring in rings for place in ring]
        if len(places) > 3:
            polygons.append((places, len(rings[0]), _warp(points[places], len(rings[0]))))

    def stay_flat(vectors: Sequence[Point3]) -> bool:
        moves = np.array(vectors[: len(points)])
        bent = (one for one in polygons if np.ptp(moves[one[0]], axis=0).max() > EXACT)
        return all(_warp(points[places] + moves[places], outer) < warp + EXACT for places, outer, warp in bent)

    body.conditions.append(Condition(stay_flat, "in which a flat face would be bent"))


def normal_of(ring: np.ndarray) -> np.ndarray:
    """The unit normal of a ring of points, or zeros where it has no area."""
    x, y, z = (ring - ring[0]).T
    total = np.array(
        [y[:-1] @ z[1:] - z[:-1] @ y[1:], z[:-1] @ x[1:] - x[:-1] @ z[1:], x[:-1] @ y[1:] - y[:-1] @ x[1:]]
    )
    return total / (np.linalg.norm(total) or 1.0)


def _warp(points: np.ndarray, outer: int) -> float:
    return float(np.ptp((points - points[0]) @ normal_of(points[:outer])))
