"""Doorways that no wall leads up to, found where a space narrows to the width of a door.

`gaps` follows each wall to its end, which fails where the jambs are not in line or a stray line lies between them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import Drawn, segments_of
from compas_offcut.plan.rooms.gaps import Gap

_WIDTHS, _PLAIN_WIDTHS = (480.0, 1250.0), (600.0, 1100.0)  # mm, with a swing or labels to go by and with neither
_JAMBS = (40.0, 800.0)  # mm deep
_WIDER = 300.0  # mm by which a room is wider than its door
_BY_SWING = 320.0  # mm from a doorway to where its door shuts
_CUPBOARD, _ROOM = 0.8e6, 3e6  # mm2
_MOST_CORNERS = 400  # of one space


class _Signs(NamedTuple):
    swings: Sequence[Drawn]
    labels: np.ndarray
    walls: Any


def part(cells: np.ndarray, swings: Sequence[Drawn], labels: np.ndarray, walls: Any) -> tuple[np.ndarray, list[Gap]]:
    """The cells, parted at their doorways, and the gaps that close those. With no swing, the jambs must be `walls`."""
    signs = _Signs(swings, labels, geometry.grown(walls, 5.0))
    done, doorways, waiting = [], [], list(cells)
    while waiting:
        cell = waiting.pop()
        gap, parts = next(_doorways(cell, signs), (None, []))
        if gap:
            doorways.append(gap)
            waiting += parts
        else:
            done.append(cell)
    return np.array(done[::-1], object), doorways


def _doorways(cell: Any, signs: _Signs) -> Iterator[tuple[Gap, list[Any]]]:
    """The necks of a cell that are doorways, the narrowest first, each with the two rooms that it leaves."""
    corners = geometry.corners(cell.exterior)
    if cell.area < 2 * _CUPBOARD or not 4 < len(corners) <= _MOST_CORNERS:
        return
    for corner, chord in _necks(corners, cell):
        gap = _closing(chord, corners, corner)
        parts = geometry.polygons(cell.difference(geometry.grown(gap.body, 0.05)))
        parts = parts[shapely.area(parts) > 1000]
        if len(parts) != 2 or shapely.area(parts).min() < _CUPBOARD:
            continue
        swing = _shutting(gap, signs.swings)
        if not swing and shapely.area(parts).min() >= _ROOM:
            swing = _hanging(gap, signs.swings)
        if swing or (geometry.holds(signs.walls, chord).all() and _parts_rooms(gap, parts, signs.labels)):
            yield gap._replace(symbol=swing), list(parts)


def _necks(corners: np.ndarray, cell: Any) -> Iterator[tuple[int, np.ndarray]]:
    """The short chords across a cell from each corner that juts into it, square to one of that corner's sides."""
    sides = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    ways = geometry.directions(sides)
    before = np.roll(ways, 1, axis=0)
    juts = (geometry.dot(geometry.left_of(before), ways) < -0.5).nonzero()[0]
    starts, along = np.tile(juts, 2), np.concatenate([before[juts], -ways[juts]])
    crossed = geometry.crossings(corners[starts] + along, along, _WIDTHS[1], sides)
    width = geometry.least(len(starts), crossed.ray, crossed.distance) + 1
    for ray in np.argsort(width, kind="stable").tolist():
        if _WIDTHS[0] <= width[ray] <= _WIDTHS[1]:
            chord = corners[starts[ray]] + np.outer((0.0, width[ray]), along[ray])
            if geometry.holds(cell, chord.mean(axis=0)):
                yield int(starts[ray]), chord


def _closing(chord: np.ndarray, corners: np.ndarray, corner: int) -> Gap:
    """The gap across a neck. It is as thick as its jamb, where the corner has a short side square to it."""
    along = geometry.directions(chord[None])[0]
    for other in (corners[corner - 1], corners[(corner + 1) % len(corners)]):
        jamb = other - corners[corner]
        depth = float(np.hypot(*jamb))
        if _JAMBS[0] <= depth <= _JAMBS[1] and abs(jamb @ along) < 0.05 * depth:
            body = shapely.Polygon([*chord, *(chord[::-1] + jamb)])
            return Gap(chord + jamb / 2, depth, body, sure=True)
    return Gap(chord, 0.0, shapely.LineString(chord), sure=True)


def _shutting(gap: Gap, swings: Sequence[Drawn]) -> Drawn | None:
    """A door that shuts along a gap."""
    marks = segments_of(swings)
    pairs = geometry.beside(gap.line[None], marks.ends, _BY_SWING)
    fits = marks.owner[pairs.second[pairs.length >= 0.6 * gap.width]]
    return swings[fits[0]] if len(fits) else None


def _hanging(gap: Gap, swings: Sequence[Drawn]) -> Drawn | None:
    """A door that hangs at a jamb of a gap and is as wide. Its threshold may have been taken for its open leaf."""
    for swing in swings:
        tip, hinge = swing.points[:2]
        if (
            min(math.dist(hinge, jamb) for jamb in gap.line) <= _BY_SWING
            and 0.65 <= math.dist(tip, hinge) / gap.width <= 1.15
        ):
            return swing
    return None


def _parts_rooms(gap: Gap, parts: np.ndarray, labels: np.ndarray) -> bool:
    """Whether a space opens out just behind a neck, and each side has a label or the size of a room.

    A doorway with a jamb may lead into a labelled passage that is no wider than itself.
    """
    nearby = shapely.intersection(parts, gap.body.buffer(gap.width + 2 * _WIDER))
    passages = geometry.narrower(nearby, gap.width + _WIDER).sum()
    if all(geometry.holds(one, labels).any() for one in parts):
        return bool(passages <= (gap.thickness > 0))
    is_plain = _PLAIN_WIDTHS[0] <= gap.width <= _PLAIN_WIDTHS[1] and gap.thickness > 0
    return bool(is_plain and not passages and shapely.area(parts).min() >= _ROOM)
