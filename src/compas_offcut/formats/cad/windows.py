"""Windows that leave no gap: lines along the inside of an unbroken wall, with a jamb across it at each end."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.formats.cad.symbols import MOST_CORNERS
from compas_offcut.model import Floor, Opening, Wall
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import Drawn, lines_of, segments_of

_WIDTHS = (400.0, 6000.0)  # mm
_SHORTEST_PANE = 200.0  # mm
_MULLION = 120.0  # mm between two panes, or between a pane and its jamb
_FROM_FACE = 8.0  # mm
_MOST_LINED = 0.6  # of the walls of one thickness; more have a cavity or a centre line drawn in them


def in_walls(floor: Floor, curves: Sequence[Shape]) -> list[Opening]:
    """The windows that some curves draw in the walls of a floor, clear of its known openings."""
    walls = [wall for wall in floor.walls if wall.thickness and wall.kind == "solid"]
    curves = [shape for shape in curves if 1 < len(shape.points) <= MOST_CORNERS]
    if not walls or not curves:
        return []
    lines, owner = segments_of([Drawn(shape.path) for shape in curves])
    tree = shapely.STRtree(shapely.linestrings(lines))
    known = shapely.STRtree([shapely.LineString([one.start, one.end]) for one in floor.openings])
    found = []
    for wall, ends, line in _lined_runs(walls, lines):
        depth = wall.thickness or 0.0
        middle = shapely.LineString(ends + np.diff(ends, axis=0) * np.array([[0.2], [-0.2]]))
        if _WIDTHS[0] <= geometry.lengths(ends[None])[0] <= _WIDTHS[1] and not len(
            known.query(middle, "dwithin", depth)
        ):
            one, other = (_jamb(end, far, depth, lines, tree) for end, far in (ends, ends[::-1]))
            if one is not None and other is not None:
                start, end = sorted((np.round([one, other], 3) + 0.0).tolist())
                found.append(Opening(start, end, "window", id=curves[owner[line]].item.id))
    return found


def _lined_runs(walls: Sequence[Wall], lines: np.ndarray) -> Iterator[tuple[Wall, np.ndarray, int]]:
    """Each part of a wall that has lines within it, as the ends of its centre line, with the place of one line."""
    centres = lines_of(walls)
    thickness, lengths = np.array([wall.thickness for wall in walls], float), geometry.lengths(centres)
    long = (geometry.lengths(lines) >= _SHORTEST_PANE).nonzero()[0]
    pairs = geometry.beside(centres, lines[long], thickness.max() / 2)
    is_inner = np.abs(pairs.offset) <= thickness[pairs.first] / 2 - _FROM_FACE
    pairs = pairs.where(is_inner & (pairs.length >= 0.9 * geometry.lengths(lines[long])[pairs.second]))
    runs: dict[int, list[list[Any]]] = defaultdict(list)
    for at in np.argsort(pairs.start, kind="stable").tolist():
        own = runs[int(pairs.first[at])]
        if own and pairs.start[at] <= own[-1][1] + _MULLION:
            own[-1][1] = max(own[-1][1], pairs.end[at])
        else:
            own.append([pairs.start[at], pairs.end[at], long[pairs.second[at]]])
    lined = np.array([sum(end - start for start, end, _ in runs[wall]) for wall in range(len(walls))])
    for wall, own in runs.items():
        is_alike = np.abs(thickness - thickness[wall]) <= 10
        if own and lined[is_alike].sum() <= _MOST_LINED * lengths[is_alike].sum():
            along = geometry.directions(centres[wall : wall + 1])[0]
            for start, end, line in own:
                if end - start <= lengths[wall] - 2 * thickness[wall]:
                    yield walls[wall], centres[wall, 0] + np.outer((start, end), along), line


def _jamb(
    end: np.ndarray, other: np.ndarray, depth: float, lines: np.ndarray, tree: shapely.STRtree
) -> np.ndarray | None:
    """Where a line crosses most of the wall at one end of a window, or just beyond it."""
    outward = geometry.directions(np.array([[other, end]]))[0]
    local = lines[tree.query(shapely.Point(end), "dwithin", _MULLION)] - end
    ahead, aside = local @ outward, local @ geometry.left_of(outward)
    is_across = (np.ptp(ahead, axis=1) <= 5) & (ahead[:, 0] >= -5) & (np.abs(aside).max(axis=1) <= depth + _MULLION)
    crosses = is_across & (np.ptp(aside.clip(-depth / 2, depth / 2), axis=1) >= 0.6 * depth)
    return end + outward * ahead[crosses, 0].max() if crosses.any() else None
