"""Whether two views show one plan, found by laying one over the other as on a light table.

The rooms of one are laid on the drawn lines of the other, so it does not matter if wiring or furniture made the
other's rooms come out differently. Points are complex numbers here, so that a product turns them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.plan.rooms import geometry

_SAME_LENGTH = 10.0  # mm
_LONGEST, _AMONG = 50, 1500  # lines of one view that are matched, and of the other that they are matched with
_TRIED = 3  # ways to lay one on the other, for each hand
_STEP, _MOST_SPOTS = 250.0, 600  # mm between the spots along the walls at which they are compared
_ASIDE = 35.0  # mm
_NEARBY = 3000.0  # mm round the rooms of a view, where the rest of its plan may lie unread


class Match(NamedTuple):
    """How much of the walls of one view lie on the lines of another, and the area that it then covers."""

    share: float
    area: Any


class _Move(NamedTuple):
    is_mirrored: bool
    turn: complex
    shift: complex

    def of(self, points: np.ndarray) -> np.ndarray:
        return (points.conjugate() if self.is_mirrored else points) * self.turn + self.shift


class Tracing:
    """The rooms of a view, and those of a sheet's `lines` that lie among them."""

    def __init__(self, areas: np.ndarray, lines: np.ndarray) -> None:
        hull = shapely.geometrycollections(areas).convex_hull
        corners = shapely.get_coordinates(hull)
        self._origin = corners.mean(axis=0)
        self._hull = (corners - self._origin) @ (1, 1j)
        self._sides = np.concatenate([geometry.sides(area) for area in areas]) - self._origin
        self._drawn = lines[geometry.holds(hull.buffer(_NEARBY), lines).any(axis=1)] - self._origin
        self._is_own = geometry.holds(hull.buffer(_NEARBY / 5), self._drawn + self._origin).all(axis=1)
        self._matches: dict[Tracing, Match] = {}

    def laid_on(self, other: Tracing) -> Match:
        """The best fit of this view on another, once it is moved, turned or mirrored."""
        if other not in self._matches:
            tries = [self._fit(move, other) for move in self._moves(other)]
            elsewhere = [one for one in tries if not one.area.intersects(shapely.Point(self._origin))]
            self._matches[other] = max(elsewhere, key=lambda one: one.share, default=Match(0.0, shapely.Polygon()))
        return self._matches[other]

    def _fit(self, move: _Move, other: Tracing) -> Match:
        spots, hull = move.of(self._spots), move.of(self._hull) + other._origin @ (1, 1j)
        found = other._tree.query(shapely.points(spots.real, spots.imag), "dwithin", _ASIDE)[0]
        return Match(len(np.unique(found)) / max(len(spots), 1), shapely.Polygon(np.c_[hull.real, hull.imag]))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(np.concatenate([self._sides, self._drawn])))

    @cached_property
    def _spots(self) -> np.ndarray:
        """Spots along the sides of the rooms, but not across their doorways."""
        ends = np.cumsum(geometry.lengths(self._sides))
        along = np.arange(_STEP / 2, ends[-1], max(_STEP, ends[-1] / _MOST_SPOTS))
        side = np.searchsorted(ends, along)
        spots = self._sides[side, 1] - geometry.directions(self._sides)[side] * (ends[side] - along)[:, None]
        on_lines = np.unique(geometry.near(shapely.points(spots), shapely.linestrings(self._drawn), _ASIDE)[0])
        return (spots[on_lines] if len(on_lines) > len(spots) / 2 else spots) @ (1, 1j)

    def _longest(self, drawn: np.ndarray, count: int) -> np.ndarray:
        """The longest sides of the rooms, and as many of some drawn lines."""
        kinds = [lines[np.argsort(-geometry.lengths(lines), kind="stable")] for lines in (self._sides, drawn)]
        return np.concatenate([lines[: count // 2] for lines in kinds]) @ (1, 1j)

    def _moves(self, other: Tracing) -> Iterator[_Move]:
        """The moves that lay the most of its long lines on lines of the same length."""
        own, theirs = self._longest(self._drawn[self._is_own], _LONGEST), other._longest(other._drawn, _AMONG)
        theirs = np.concatenate([theirs, theirs[:, ::-1]])
        their_steps = np.diff(theirs)[:, 0]
        for is_mirrored, ours in ((False, own), (True, own.conjugate())):
            our_steps = np.diff(ours)[:, 0]
            one, match = (np.abs(np.abs(our_steps)[:, None] - np.abs(their_steps)) <= _SAME_LENGTH).nonzero()
            turns = np.exp(1j * np.angle(their_steps[match] / our_steps[one]))
            shifts = theirs[match, 0] - turns * ours[one, 0]
            keys = list(zip(turns.round(2).tolist(), shifts.round(-2).tolist()))
            votes = Counter(key for key, _ in dict.fromkeys(zip(keys, one.tolist())))
            for key, _ in votes.most_common(_TRIED):
                yield _Move(is_mirrored, turns[keys.index(key)], shifts[keys.index(key)])
