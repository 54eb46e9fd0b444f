"""One round: solve the network with each variable's values lumped into cells, and see where that was too hopeful."""

from __future__ import annotations

import numpy as np

from compas_offcut.solvers.auto.cells import Cells
from compas_offcut.solvers.auto.counted import CountedElimination
from compas_offcut.solvers.auto.elimination import Elimination
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.ordering import Tree
from compas_offcut.solvers.auto.scopes import WEAK, Fence, Scopes
from compas_offcut.solvers.clock import Clock
from compas_offcut.solvers.problem import FORBIDDEN

_AT_ONCE = 50_000  # entries of the sums' tables that are looked up together


class Layout:
    """The tables that a round over some cells would need."""

    def __init__(self, network: Network, cells: Cells, scopes: Scopes, careful: bool) -> None:
        self.cells, self.scopes, self.sizes = cells, scopes, cells.sizes.tolist()
        self.of_sums, self.of_fences = scopes.open(network, cells.sizes)
        self.tree = Tree([*self.of_sums.values(), *self.of_fences], self.sizes, careful)
        self.depth = 1 if network.max_moved is None else 2 * (network.max_moved + 1)  # what the count multiplies by
        self.entries = self.tree.total * self.depth


class Round:
    """A lower bound on the cost in some cells, and a try at reaching it.

    Attributes
    ----------
    bound
        No values in these cells cost less.
    x
        Values from the best cells. They may break rows.
    """

    def __init__(self, network: Network, layout: Layout, clock: Clock) -> None:
        self._network, self.layout, self._clock = network, layout, clock
        cells = self._cells = layout.cells
        self._firsts: list[int] = cells.firsts.tolist()
        self._ends = cells.ends()
        self._ranges = np.array([self._ends[0, cells.firsts[:-1]], self._ends[1, cells.firsts[1:] - 1]])
        self._own = network.minima.between(cells.start, cells.stop - 1) * (cells.owner < network.size)

        self.bound = float(self._own[cells.firsts[:-1]] @ (cells.sizes == 1))
        self._parts = {
            variable: [self._own[self._slice(variable)].reshape(-1, *[1] * (len(axes) - 1))]
            for variable, axes in layout.tree.axes.items()
        }
        self._add_sums()
        self._add_fences()
        self._solved = self._eliminated()
        self.bound += self._solved.cost

        self._chosen = cells.firsts[:-1].copy()
        self._chosen[list(self._solved.choice)] += np.array(list(self._solved.choice.values()), np.intp)
        first, last = cells.start[self._chosen[: network.size]], cells.stop[self._chosen[: network.size]] - 1
        self.x = np.where(network.line[first] <= network.line[last], first, last) - network.zero[: network.size]

    def _slice(self, variable: int) -> slice:
        return slice(self._firsts[variable], self._firsts[variable + 1])

    def _extents(self, boxes: np.ndarray) -> np.ndarray:
        """The lowest and highest place of each sum on the line, from the lowest and highest value of each entry."""
        entries, products = self._network.in_sums, boxes * self._network.in_sums.factors
        ends = np.minimum(*products), np.maximum(*products)
        return np.array([np.bincount(entries.sums, end, entries.size) for end in ends]) + self._network.origins

    def _least_costs(self, extents: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """The least cost of each sum within both its extent and a range of its values."""
        network = self._network
        places, limits = extents.astype(np.intp), ranges + network.zero[network.size :]
        return network.minima.between(np.maximum(places[0], limits[0]), np.minimum(places[1], limits[1]))

    def _add_sums(self) -> None:
        """Give each sum's table to the first of its variables to go."""
        network, layout, cells = self._network, self.layout, self._cells
        entries, tree, sizes = network.in_sums, layout.tree, layout.sizes
        live = layout.scopes.entries & (cells.sizes[entries.variables] > 1)
        rests = self._extents(self._ranges[:, entries.variables] * ~live)
        settled = np.ones(entries.size, bool)
        settled[list(layout.of_sums)] = False
        self.bound += float(self._least_costs(rests, self._ranges[:, network.size :]) @ settled)

        rising = self._ends.astype(float)
        falling = -rising[::-1]
        rests = rests.T[:, :, None]
        waiting: list[tuple[int, int, np.ndarray]] = []
        held = 0
        for index, scope in layout.of_sums.items():
            home = min(scope, key=tree.rank.__getitem__)
            axes, item, total = tree.axes[home], network.sums[index], None
            for variable, factor in zip(item.variables, item.factors):
                if variable in scope:
                    ends = (rising if factor > 0 else falling)[:, self._slice(variable)]
                    ends = ends if abs(factor) == 1 else ends * abs(factor)
                    shape = [2, *[-1 if other == variable else 1 for other in axes]]
                    total = (ends + rests[index]).reshape(shape) if total is None else total + ends.reshape(shape)
            if total is None:
                total = rests[index].reshape(2, *[1] * len(axes))
            own = network.size + index
            if sizes[own] > 1:
                shape = [-1 if other == own else 1 for other in axes]
                first, last = (
                    cells.start[self._slice(own)].reshape(shape),
                    cells.stop[self._slice(own)].reshape(shape) - 1,
                )
                total = np.array([np.maximum(total[0], first), np.minimum(total[1], last)])
            waiting.append((home, own, total))
            held += total.size
            if held > _AT_ONCE:
                self._look_up(waiting)
                waiting, held = [], 0
        if waiting:
            self._look_up(waiting)

    def _look_up(self, waiting: list[tuple[int, int, np.ndarray]]) -> None:
        """Turn tables of extents into tables of costs. Each comes with its home and its sum's own variable."""
        self._clock.check()
        network, owns = self._network, [own for _, own, _ in waiting]
        lengths = [total.size // 2 for _, _, total in waiting]
        first, last = np.concatenate([total.reshape(2, -1) for _, _, total in waiting], axis=1).astype(np.intp)
        limits = (self._ranges[:, owns] + network.zero[owns]).repeat(lengths, axis=1)
        costs = network.minima.between(np.maximum(first, limits[0]), np.minimum(last, limits[1]))
        start = 0
        for (home, _, total), length in zip(waiting, lengths):
            self._parts[home].append(costs[start : start + length].reshape(total.shape[1:]))
            start += length

    def _narrow_ranges(self) -> tuple[list[int], list[int]]:
        """The ranges of all variables, with each sum's narrowed to what its variables can give."""
        network = self._network
        reach = self._extents(self._ranges[:, network.in_sums.variables]).astype(np.intp) - network.zero[network.size :]
        low, high = self._ranges.copy()
        low[network.size :] = np.maximum(low[network.size :], reach[0])
        high[network.size :] = np.minimum(high[network.size :], reach[1])
        return low.tolist(), high.tolist()

    def _add_fences(self) -> None:
        layout, tree = self.layout, self.layout.tree
        low, high = self._narrow_ranges() if layout.of_fences else ([], [])
        for fence, scope in zip(layout.scopes.fences.values(), layout.of_fences):
            rest = [
                factor * (high[v] if factor > 0 else low[v]) for v, factor in fence.factors.items() if v not in scope
            ]
            spare = sum(rest) - fence.least
            if not scope:
                self.bound += FORBIDDEN * (spare < 0)
                continue
            home = min(scope, key=tree.rank.__getitem__)
            for variable in scope:
                factor = fence.factors[variable]
                best = self._ends[int(factor > 0), self._slice(variable)] * factor
                spare = spare + best.reshape([-1 if other == variable else 1 for other in tree.axes[home]])
            self._parts[home].append((spare < 0) * FORBIDDEN)

    def _eliminated(self) -> Elimination | CountedElimination:
        network, layout, cells = self._network, self.layout, self._cells
        if network.max_moved is None:
            return Elimination(layout.tree, layout.sizes, self._parts, self._clock)
        counts = np.concatenate([network.counts, np.zeros(len(network.sums), int)])
        uses = counts[cells.owner] * self._ends.any(axis=0)
        left = network.max_moved - int(uses[cells.firsts[:-1]] @ (cells.sizes == 1))
        self.bound += FORBIDDEN * (left < 0)
        by_variable = {variable: uses[self._slice(variable)] for variable in layout.tree.order}
        return CountedElimination(layout.tree, layout.sizes, self._parts, self._clock, by_variable, max(left, 0))

    def regrets(self) -> np.ndarray:
        """For each cell: how much higher the bound is with that cell."""
        found = self._solved.regrets()
        regrets = np.zeros(len(self._own))
        if found:
            regrets[self._cells.sizes[self._cells.owner] > 1] = np.concatenate([found[v] for v in sorted(found)])
        return regrets

    def errors(self) -> tuple[np.ndarray, Scopes]:
        """For each variable, how far the costs on it were underrated at `x`; and the scopes that would show more."""
        network, scopes, size = self._network, self.layout.scopes, self._network.size
        entries, places = network.in_sums, network.places(self.x)
        chosen = self._ends[:, self._chosen]
        boxes = np.where(scopes.entries, chosen[:, entries.variables], self._ranges[:, entries.variables])
        assumed = self._least_costs(self._extents(boxes), chosen[:, size:])
        actual = network.line[places] + FORBIDDEN * ((places < network.first) | (places >= network.stop))
        of_sums = actual[size:] - assumed
        of_sums[of_sums < 1e-8] = 0.0

        errors = np.zeros(len(places))
        errors[:size] = actual[:size] - self._own[self._chosen[:size]]
        values = places - network.zero
        fences = self._blamed_fences(values)
        for fence in fences.values():
            errors[list(fence.scope)] = FORBIDDEN
        # A sum's value need not lie in its chosen cell, until the cells of its variables are finer.
        astray = (values < chosen[0]) | (values > chosen[1])
        of_sums[astray[size:] & (errors[size:] > 0)] = FORBIDDEN

        in_scope = scopes.entries
        missing = ~in_scope & (of_sums[entries.sums] > 0)
        if missing.any():
            shown = self._least_costs(self._extents(chosen[:, entries.variables]), chosen[:, size:]) > assumed
            coarse = np.bincount(entries.sums, in_scope & (boxes[0] < boxes[1]), entries.size)
            in_scope = in_scope | (missing & ((shown | (coarse == 0))[entries.sums] | (np.abs(entries.factors) > WEAK)))
        errors += np.bincount(entries.variables, of_sums[entries.sums] * in_scope, len(errors))
        errors[errors < 1e-8] = 0.0
        return errors, Scopes(in_scope, {**scopes.fences, **fences})

    def _blamed_fences(self, values: np.ndarray) -> dict[int, Fence]:
        """The fences that `x` breaks, with scopes that show it."""
        network, known = self._network, self.layout.scopes.fences
        broken = network.broken(self.x).tolist()
        numbers = [number for number in network.fences if broken[number]]
        if not numbers:
            return {}
        listed, ranges = values.tolist(), self._narrow_ranges()
        return {n: (known.get(n) or Fence.of(network, network.rows[n])).blamed(listed, *ranges) for n in numbers}
