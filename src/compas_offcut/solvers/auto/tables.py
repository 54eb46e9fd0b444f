"""The tables of one round: for each choice of cells, the least that a variable, a sum or a fence can cost."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from compas_offcut.solvers.auto.cells import Cells
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.ordering import Tree
from compas_offcut.solvers.auto.scopes import Fence, Scopes
from compas_offcut.solvers.problem import FORBIDDEN

_AT_ONCE = 20_000  # entries of the sums' tables that are looked up together
_FINE = 4000  # entries: a table that may be worth a look-up of its own


class Layout:
    """The tables that a round over some cells would need.

    Attributes
    ----------
    entries
        Their size in all, which is `depth` times that of the tree: a limit on the moves adds an axis.
    """

    def __init__(
        self, network: Network, cells: Cells, scopes: Scopes, careful: bool = False, tree: Tree | None = None
    ) -> None:
        self.cells, self.scopes, self.sizes = cells, scopes, cells.sizes.tolist()
        self.of_sums, self.of_fences = scopes.open(network, cells.sizes)
        if tree is None:
            self.tree = Tree.of([*self.of_sums.values(), *self.of_fences], self.sizes, careful)
        else:
            self.tree = tree.resized(self.sizes)
        self.depth = 1 if network.max_moved is None else 2 * (network.max_moved + 1)
        self.entries = self.tree.total * self.depth


class Tables:
    """Makes the tables of a layout as they are needed.

    Attributes
    ----------
    ends, ranges
        The lowest and the highest value of each cell, and of each variable.
    own
        The least of its variable's own costs in each cell.
    settled
        The costs that no choice of cells affects.
    """

    def __init__(self, network: Network, layout: Layout) -> None:
        self._network, self._layout = network, layout
        cells, entries, rank = layout.cells, network.in_sums, layout.tree.rank
        firsts = cells.firsts.tolist()
        self.slices = list(map(slice, firsts, firsts[1:]))
        self.ends = cells.ends()
        self.ranges = np.array([self.ends[0, cells.firsts[:-1]], self.ends[1, cells.firsts[1:] - 1]])
        self.own = network.minima.between(cells.start, cells.stop - 1) * (cells.owner < network.size)
        self.settled = float(self.own[cells.firsts[:-1]] @ (cells.sizes == 1))
        self._rising = self.ends.astype(float)
        self._falling = -self._rising[::-1]

        # Each sum and each fence goes to the first of its variables in the order.
        live = layout.scopes.entries & (cells.sizes[entries.variables] > 1)
        rests = self.extents(self.ranges[:, entries.variables] * ~live)
        self._rests = rests.T[:, :, None]
        self._sums: dict[int, list[int]] = {}
        for index, scope in layout.of_sums.items():
            self._sums.setdefault(min(scope, key=rank.__getitem__), []).append(index)
        if len(layout.of_sums) < entries.size:
            least = self.least_costs(rests, self.ranges[:, network.size :])
            least[list(layout.of_sums)] = 0.0
            self.settled += float(least.sum())

        self._fences: dict[int, list[tuple[Fence, list[int], float]]] = {}
        for fence, scope in zip(layout.scopes.fences.values(), layout.of_fences):
            low, high = self.narrow_ranges
            rest = [f * (high[v] if f > 0 else low[v]) for v, f in fence.factors.items() if v not in scope]
            spare = sum(rest) - fence.least
            if scope:
                self._fences.setdefault(min(scope, key=rank.__getitem__), []).append((fence, scope, spare))
            elif spare < 0:
                self.settled += FORBIDDEN

    def extents(self, boxes: np.ndarray) -> np.ndarray:
        """The lowest and highest place of each sum on the line, from the lowest and highest value of each entry."""
        entries = self._network.in_sums
        one, other = boxes * entries.factors
        ends = np.minimum(one, other), np.maximum(one, other)
        return np.array([np.bincount(entries.sums, end, entries.size) for end in ends]) + self._network.origins

    def least_costs(self, extents: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """The least cost of each sum within both its extent and a range of its values."""
        network = self._network
        places, limits = extents.astype(np.intp), ranges + network.zero[network.size :]
        return network.minima.between(np.maximum(places[0], limits[0]), np.minimum(places[1], limits[1]))

    @cached_property
    def narrow_ranges(self) -> tuple[list[int], list[int]]:
        """The ranges, with that of each sum narrowed to what its variables can give."""
        network, size = self._network, self._network.size
        reach = self.extents(self.ranges[:, network.in_sums.variables]).astype(np.intp) - network.zero[size:]
        low, high = self.ranges.copy()
        low[size:] = np.maximum(low[size:], reach[0])
        high[size:] = np.minimum(high[size:], reach[1])
        return low.tolist(), high.tolist()

    def in_order(self) -> Iterator[list[np.ndarray]]:
        """For each variable in its turn: the tables that it takes in, over its axes."""
        ready: list[list[np.ndarray]] = []
        waiting: list[tuple[list[np.ndarray], int, np.ndarray]] = []
        held = 0
        for variable, axes in self._layout.tree.axes.items():
            parts = [self.own[self.slices[variable]].reshape(-1, *[1] * (len(axes) - 1))]
            for fence in self._fences.get(variable, ()):
                parts.append(self._fence_table(*fence, axes))
                held += parts[-1].size
            for index in self._sums.get(variable, ()):
                if (costs := self._fine_table(index, axes)) is not None:
                    parts.append(costs)
                    held += costs.size
                    continue
                extents = self._extent_table(index, axes)
                waiting.append((parts, self._network.size + index, extents))
                held += extents.size // 2
            ready.append(parts)
            if held > _AT_ONCE:
                self._look_up(waiting)
                yield from ready
                ready, waiting, held = [], [], 0
        self._look_up(waiting)
        yield from ready

    def _fence_table(self, fence: Fence, scope: list[int], spare: float, axes: list[int]) -> np.ndarray:
        gains = []
        for variable in scope:
            factor = fence.factors[variable]
            best = self._rising[int(factor > 0), self.slices[variable]] * factor
            gains.append(best.reshape([-1 if other == variable else 1 for other in axes]))
        return (sum(gains[1:], spare) < -gains[0]) * FORBIDDEN

    def _fine_table(self, index: int, axes: list[int]) -> np.ndarray | None:
        """The costs of a difference over many narrow cells, or None for any other sum.

        Such a table holds few distinct extents. They are looked up once, by their width and their lowest place.
        """
        network, scope, sizes = self._network, self._layout.of_sums[index], self._layout.sizes
        if len(scope) != 2 or sizes[scope[0]] * sizes[scope[1]] < _FINE:
            return None
        item, own = network.sums[index], network.size + index
        if list(item.variables) != scope or any(abs(factor) != 1 for factor in item.factors):
            return None
        signed = [self.ends[:, self.slices[v]] * int(factor) for v, factor in zip(scope, item.factors)]
        lowest, widths = [ends.min(axis=0) for ends in signed], [np.abs(ends[1] - ends[0]) for ends in signed]
        places = np.arange(lowest[0].min() + lowest[1].min(), lowest[0].max() + lowest[1].max() + 1)
        distinct = np.arange(widths[0].max() + widths[1].max() + 1)[:, None] + places
        if 2 * distinct.size > sizes[scope[0]] * sizes[scope[1]]:
            return None
        low, high = self.ranges[:, own]
        first, last = np.broadcast_arrays(np.maximum(places, low), np.minimum(distinct, high))
        costs = network.minima.between(first + network.zero[own], last + network.zero[own])
        one, other = (
            (width * len(places) + start - start.min()).reshape([-1 if axis == variable else 1 for axis in axes])
            for variable, start, width in zip(scope, lowest, widths)
        )
        return costs.take(one + other)

    def _extent_table(self, index: int, axes: list[int]) -> np.ndarray:
        """The lowest and the highest place of a sum, along a first axis, for each choice of cells in its scope."""
        item, scope, total = self._network.sums[index], self._layout.of_sums[index], None
        for variable, factor in zip(item.variables, item.factors):
            if variable in scope:
                ends = (self._rising if factor > 0 else self._falling)[:, self.slices[variable]]
                ends = ends if abs(factor) == 1 else ends * abs(factor)
                shape = [2, *[-1 if other == variable else 1 for other in axes]]
                total = (ends + self._rests[index]).reshape(shape) if total is None else total + ends.reshape(shape)
        if total is None:
            total = self._rests[index].reshape(2, *[1] * len(axes))
        own = self._network.size + index
        if scope[-1] != own:
            return total
        cells, shape = self._layout.cells, [-1 if other == own else 1 for other in axes]
        first, stop = cells.start[self.slices[own]].reshape(shape), cells.stop[self.slices[own]].reshape(shape)
        return np.array([np.maximum(total[0], first), np.minimum(total[1], stop - 1)])

    def _look_up(self, waiting: list[tuple[list[np.ndarray], int, np.ndarray]]) -> None:
        """Turn tables of extents into costs. Each comes with the list to join, and with its sum's own variable."""
        if not waiting:
            return
        network, owns = self._network, [own for _, own, _ in waiting]
        lengths = [extents.size // 2 for _, _, extents in waiting]
        flat = [extents.reshape(2, -1) for _, _, extents in waiting]
        first, last = np.concatenate(flat, axis=1, dtype=np.intp, casting="unsafe")
        limits = self.ranges[:, owns] + network.zero[owns]
        if len(owns) > 1:
            limits = limits.repeat(lengths, axis=1)
        costs = network.minima.between(np.maximum(first, limits[0], out=first), np.minimum(last, limits[1], out=last))
        start = 0
        for (parts, _, extents), length in zip(waiting, lengths):
            parts.append(costs[start : start + length].reshape(extents.shape[1:]))
            start += length
