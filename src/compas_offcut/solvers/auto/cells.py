"""The values of all variables and sums, cut into cells."""

from __future__ import annotations

import numpy as np

from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.problem import FORBIDDEN


class Cells:
    """Runs of neighbouring values, as slices of a network's line, in order.

    Attributes
    ----------
    start, stop, owner
        For each cell: its slice of the line, and its variable.
    bounds
        For each cell: no solution with a value in it costs less.
    sizes, firsts
        For each variable: how many cells it has, and the first of them, with one more entry for the end.
    """

    def __init__(self, network: Network, start: np.ndarray, stop: np.ndarray, bounds: np.ndarray) -> None:
        self._network, self.start, self.stop, self.bounds = network, start, stop, bounds
        self.owner = network.edges.searchsorted(start, side="right") - 1
        self.firsts = start.searchsorted(network.edges)
        self.sizes = self.firsts[1:] - self.firsts[:-1]

    @classmethod
    def first(cls, network: Network) -> Cells:
        """A cell ends wherever its variable's own costs jump, and zero is a cell of its own. Each sum has one cell."""
        whole = cls(network, network.first, network.stop, np.full(len(network.first), -np.inf))
        zero, jumps = network.zero[: network.size], network.jumps
        cells = whole.cut(np.concatenate([zero, zero + 1, jumps[jumps < network.edges[network.size]]]))
        return cells.only(network.line[cells.start] < FORBIDDEN / 2)

    def with_bounds(self, bounds: np.ndarray) -> Cells:
        """The same cells, with these bounds where they are higher."""
        return Cells(self._network, self.start, self.stop, np.maximum(self.bounds, bounds))

    def only(self, keep: np.ndarray) -> Cells:
        """Some of the cells."""
        return self if keep.all() else Cells(self._network, self.start[keep], self.stop[keep], self.bounds[keep])

    def split(self, parts: np.ndarray) -> Cells:
        """Each cell cut into so many equal parts, or into single values if it has fewer. With 0 the cell goes."""
        width = self.stop - self.start
        parts = np.minimum(parts, width)
        source = np.arange(len(parts)).repeat(parts)
        part = np.arange(len(source)) - (parts.cumsum() - parts)[source]
        start, width, count = self.start[source], width[source], parts[source]
        return Cells(
            self._network, start + width * part // count, start + width * (part + 1) // count, self.bounds[source]
        )

    def within(self, width: int | np.ndarray) -> Cells:
        """The cells of the variables, but not those of the sums, cut to at most one width or a width for each."""
        return self.split(self._parts_within(width))

    def sizes_within(self, width: int | np.ndarray) -> np.ndarray:
        """The `sizes` that `within` would give."""
        return np.add.reduceat(self._parts_within(width), self.firsts[:-1])

    def _parts_within(self, width: int | np.ndarray) -> np.ndarray:
        parts, count = np.ones(len(self.start), np.intp), self.firsts[self._network.size]
        widths = width if isinstance(width, int) else width[self.owner[:count]]
        parts[:count] = -((self.start[:count] - self.stop[:count]) // widths)
        return parts

    def holding(self, places: np.ndarray) -> np.ndarray:
        """Which cells hold one of these places, of which there is one for each variable and sum."""
        return (self.start <= places[self.owner]) & (places[self.owner] < self.stop)

    def held_at(self, places: np.ndarray) -> Cells:
        """The cells, with only the one that holds each of these places left to its variable."""
        kept = self.start.searchsorted(places, side="right") - 1
        keep = ~np.isin(self.owner, self.owner[kept])
        keep[kept] = True
        return self.only(keep)

    def cut(self, places: np.ndarray) -> Cells:
        """The cells, cut so that a new one begins at each of these places that lies inside one."""
        source = self.start.searchsorted(places, side="right") - 1
        inside = (places > self.start[source]) & (places < self.stop[source])
        start = np.concatenate([self.start, places[inside]])
        start.sort()
        start = start[np.concatenate([[True], start[1:] > start[:-1]])]
        source = self.start.searchsorted(start, side="right") - 1
        stop = self.stop[source]
        stop[:-1] = np.minimum(stop[:-1], start[1:])
        return Cells(self._network, start, stop, self.bounds[source])

    def ends(self) -> np.ndarray:
        """The lowest values of the cells, and their highest."""
        return np.array([self.start, self.stop - 1]) - self._network.zero[self.owner]

    def bound(self) -> float:
        """No solution within these cells costs less."""
        if not self.sizes.all():
            return np.inf
        return float(np.minimum.reduceat(self.bounds, self.firsts[:-1]).max())
