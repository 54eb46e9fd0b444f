"""How far the faces of each rectangle are from the rooms that stay as obstacles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.methods.paper.extraction import BAND, NOISE, Layout

_OUTWARDS = np.array([-1.0, -1.0, 1.0, 1.0])


class Clearance(NamedTuple):
    """An obstacle in the way of a face, at a distance `gap`."""

    face: int
    room: int
    gap: float
    ahead: bool  # straight in front of the face, and not beyond its corner


def clearances(layout: Layout, reach: float) -> Iterator[Clearance]:
    """Each part of an obstacle within reach of a face, in front of it or beyond a corner."""
    places, shapes = list(layout.obstacles), list(layout.obstacles.values())
    around = shapely.box(*(layout.boxes + reach * _OUTWARDS).T)
    for node, index in sorted(shapely.STRtree(shapes).query(around, predicate="intersects").T.tolist()):
        box, shape, place = layout.boxes[node], shapes[index], places[index]
        window = box - BAND * _OUTWARDS
        for k in range(4):
            for part in _parts(shape, _beyond(window, box, [k], reach)):
                yield Clearance(face=4 * node + k, room=place, gap=_gap(box, part, k), ahead=True)
            corner = [k, (k + 1) % 4]
            for part in _parts(shape, _beyond(window, box, corner, reach)):
                clear = {side: _gap(box, part, side) for side in corner}
                widest = max(corner, key=clear.__getitem__)
                for side in [widest] if clear[widest] >= -NOISE else corner:
                    yield Clearance(face=4 * node + side, room=place, gap=clear[side], ahead=False)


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
