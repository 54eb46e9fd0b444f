"""The areas that walls enclose once their gaps are closed, and which of the doubtful gaps part two rooms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from networkx.utils import UnionFind

from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.bodies import Bodies
from compas_offcut.plan.rooms.drawn import NARROWEST_OPENING
from compas_offcut.plan.rooms.gaps import WIDEST_DOOR, Gap

OUTSIDE = -1

_OPEN_SIDES = 0.45  # of a cell's outline that doubtful gaps may leave open to the outside
_DOORWAY, _WIDEST_DOORWAY = 600.0, 1100.0  # mm
_ROOM = 3e6  # mm2; a smaller space may be a recess
_BUILT_SIDES = 0.15  # of a cell's outline that must be wall, in a drawing of double lines


def barrier(bodies: Bodies, gaps: Sequence[Gap], lines: np.ndarray, tolerance: float) -> Any:
    """All that bounds a room, grown by half the tolerance so that smaller gaps close."""
    closing = [gap.body for gap in gaps if gap.thickness]
    thin = [gap.body for gap in gaps if not gap.thickness]
    thin += list(shapely.linestrings(np.concatenate([bodies.singles, lines])))
    runs = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(thin))) if thin else []
    solid = geometry.plain(shapely.union_all([bodies.area, *closing]))
    return shapely.union_all(geometry.grown(np.array([solid, *runs], object), tolerance / 2))


def enclosed(grown_barrier: Any, tolerance: float) -> np.ndarray:
    """The areas within a barrier, out to the faces of the walls."""
    if grown_barrier.is_empty:
        return np.array([], object)
    sheet = geometry.grown(grown_barrier.envelope, 100)
    parts = geometry.polygons(sheet.difference(grown_barrier))
    parts = parts[shapely.bounds(parts)[:, 0] > sheet.bounds[0] + 1]
    # The little extra heals the slit that a line leaves where it sticks out into a room.
    return geometry.polygons(geometry.grown(geometry.grown(parts, tolerance / 2 + 0.1), -0.1))


def places(cells: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The cell that holds each point, or `OUTSIDE`."""
    found = np.full(len(points), OUTSIDE)
    cell, point = shapely.STRtree(shapely.points(points)).query(cells, "intersects")
    found[point] = cell
    return found


def sides_of(gaps: Sequence[Gap], cells: np.ndarray, walls: Any) -> np.ndarray:
    """The cells to the left and the right of each gap. A side that is all in the `walls` counts as the other side."""
    lines = np.array([gap.line for gap in gaps]).reshape(-1, 2, 2)
    reach = np.array([gap.thickness / 2 + 30 for gap in gaps])[:, None] * geometry.left_of(geometry.directions(lines))
    spots = np.array([lines[:, 0] * (1 - share) + lines[:, 1] * share for share in (0.5, 0.3, 0.7, 0.1, 0.9)])
    found, is_blocked = [], []
    for probes in (spots + reach, spots - reach):
        in_wall = geometry.holds(walls, probes)
        found.append(places(cells, probes[in_wall.argmin(axis=0), np.arange(len(gaps))]))
        is_blocked.append(in_wall.all(axis=0))
    left, right = found
    return np.stack([np.where(is_blocked[0], right, left), np.where(is_blocked[1], left, right)], axis=1)


def parting(gaps: Sequence[Gap], cells: np.ndarray, walls: Any, labels: np.ndarray, doors_are_known: bool) -> list[Gap]:
    """The gaps that are to be closed, given the cells that closing all of them makes.

    A doubtful gap is closed where a room would else lie open to the outside. Between two rooms it must be the size
    of a door at the end of a wall, and either both rooms are labelled or the drawing shows no doors to tell by.
    Unless the doors are known, as in a model, a doorway also parts two spaces that are each as large as a room.
    """
    doors_are_drawn = doors_are_known or any(gap.symbol and gap.symbol.kind not in ("window", "lines") for gap in gaps)
    sides = sides_of(gaps, cells, walls).tolist()
    labelled = set(places(cells, labels).tolist()) - {OUTSIDE}
    groups = UnionFind()
    doubtful = [(gap, left, right) for gap, (left, right) in zip(gaps, sides) if not gap.sure]
    for cell in _out_of_doors(doubtful, cells, labelled):
        groups.union(cell, OUTSIDE)
    named = {groups[cell] for cell in labelled}
    roomy = ~geometry.narrower(cells, 600.0)
    is_room = (shapely.area(cells) >= _ROOM) & ~geometry.narrower(cells, WIDEST_DOOR)
    between: Counter[frozenset[int]] = Counter()  # a free-standing wall has a gap at each end
    for gap, left, right in doubtful:
        between[frozenset((left, right))] += round(gap.width)
    for gap, left, right in sorted(doubtful, key=lambda found: (found[0].from_end, -found[0].width)):
        one, other = groups[left], groups[right]
        if groups[OUTSIDE] in (one, other):
            continue
        is_narrow = between[frozenset((left, right))] <= WIDEST_DOOR
        could_be_door = gap.from_end and is_narrow and roomy[left] and roomy[right]
        unmarked = not doors_are_drawn and one not in named and other not in named
        is_doorway = between[frozenset((left, right))] <= _WIDEST_DOORWAY and is_room[left] and is_room[right]
        is_doorway = is_doorway and gap.width >= _DOORWAY and not doors_are_known
        are_named = one != other and {one, other} <= named
        if not ((could_be_door and (unmarked or is_doorway or are_named)) or (is_doorway and are_named)):
            groups.union(one, other)
            if one in named or other in named:
                named.add(groups[one])
    return [gap for gap, (left, right) in zip(gaps, sides) if gap.symbol or _parts(gap, groups[left], groups[right])]


def _parts(gap: Gap, left: int, right: int) -> bool:
    return left != right or (gap.sure and gap.width < NARROWEST_OPENING)


def _out_of_doors(doubtful: list[tuple[Gap, int, int]], cells: np.ndarray, labelled: set[int]) -> set[int]:
    """The cells that are yards, porches and the spaces between columns: much of their outline is only gaps."""
    outside = {OUTSIDE}
    outline = shapely.length(shapely.get_exterior_ring(cells))
    while True:
        open_length: Counter[int] = Counter()
        for gap, left, right in doubtful:
            if (left in outside) != (right in outside):
                # With no jambs, a gap is weak evidence that there is a room behind it.
                weight = 1 if gap.is_framed or {left, right} & labelled else 3
                open_length[right if left in outside else left] += round(gap.width) * weight
        more = {cell for cell, length in open_length.items() if length > _OPEN_SIDES * outline[cell]}
        if not more:
            return outside
        outside |= more


def built_round(cells: np.ndarray, walls: Any) -> np.ndarray:
    """Which cells have walls round them, unlike the frame of a sheet or the boxes of a title block."""
    return wall_shares(cells, walls) >= _BUILT_SIDES


def wall_shares(cells: np.ndarray, walls: Any) -> np.ndarray:
    """How much of the outline of each cell is wall."""
    padded = geometry.grown(walls, 2)
    return np.array([geometry.share_along(geometry.pieces(ring), padded) for ring in shapely.get_exterior_ring(cells)])
