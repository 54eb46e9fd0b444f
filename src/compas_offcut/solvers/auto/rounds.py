"""One round: solve the network with each variable's values lumped into cells, and see where that was too hopeful."""

from __future__ import annotations

import numpy as np

from compas_offcut.solvers.auto.counted import CountedElimination
from compas_offcut.solvers.auto.elimination import Elimination
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.scopes import WEAK, Fence, Scopes
from compas_offcut.solvers.auto.tables import Layout, Tables
from compas_offcut.solvers.clock import Clock
from compas_offcut.solvers.problem import FORBIDDEN


class Round:
    """A lower bound on the cost in some cells, and a try at reaching it.

    A `lean` round drops each table once it is used, so that it can be far larger. It has no regrets.

    Attributes
    ----------
    bound
        No values in these cells cost less.
    chosen, x
        The best cell of each variable and sum, and values from those cells. They may break rows.
    """

    def __init__(self, network: Network, layout: Layout, clock: Clock, lean: bool = False) -> None:
        self._network, self.layout, self._tables = network, layout, Tables(network, layout)
        cells, tables = layout.cells, self._tables
        self.bound = tables.settled
        self._solved: Elimination | CountedElimination
        if network.max_moved is None:
            self._solved = Elimination(layout.tree, layout.sizes, tables.in_order(), clock, lean)
        else:
            counts = np.concatenate([network.counts, np.zeros(len(network.sums), int)])
            uses = counts[cells.owner] * tables.ends.any(axis=0)
            left = network.max_moved - int(uses[cells.firsts[:-1]] @ (cells.sizes == 1))
            self.bound += FORBIDDEN * (left < 0)
            own = {variable: uses[tables.slices[variable]] for variable in layout.tree.order}
            self._solved = CountedElimination(layout.tree, layout.sizes, tables.in_order(), clock, own, max(left, 0))
        self.bound += self._solved.cost

        self.chosen = cells.firsts[:-1].copy()
        self.chosen[list(self._solved.choice)] += np.array(list(self._solved.choice.values()), np.intp)
        first, last = cells.start[self.chosen[: network.size]], cells.stop[self.chosen[: network.size]] - 1
        self.x = np.where(network.line[first] <= network.line[last], first, last) - network.zero[: network.size]

    def regrets(self) -> np.ndarray:
        """For each cell: how much higher the bound is with that cell."""
        cells, found = self.layout.cells, self._solved.regrets()
        regrets = np.zeros(len(cells.start))
        if found:
            regrets[cells.sizes[cells.owner] > 1] = np.concatenate([found[variable] for variable in sorted(found)])
        return regrets

    def errors(self) -> tuple[np.ndarray, Scopes]:
        """For each variable, how far the costs on it were underrated at `x`; and the scopes that would show more."""
        network, scopes, tables, size = self._network, self.layout.scopes, self._tables, self._network.size
        entries, places = network.in_sums, network.places(self.x)
        chosen = tables.ends[:, self.chosen]
        boxes = np.where(scopes.entries, chosen[:, entries.variables], tables.ranges[:, entries.variables])
        assumed = tables.least_costs(tables.extents(boxes), chosen[:, size:])
        actual = network.line[places] + FORBIDDEN * ((places < network.first) | (places >= network.stop))
        of_sums = actual[size:] - assumed
        of_sums[of_sums < 1e-8] = 0.0

        errors = np.zeros(len(places))
        errors[:size] = actual[:size] - tables.own[self.chosen[:size]]
        values = places - network.zero
        fences = self._blamed_fences(values)
        if fences:
            errors[[variable for fence in fences.values() for variable in fence.scope]] = FORBIDDEN
            # A sum's value need not lie in its chosen cell, until the cells of its variables are finer.
            astray = (values < chosen[0]) | (values > chosen[1])
            of_sums[astray[size:] & (errors[size:] > 0)] = FORBIDDEN

        in_scope = scopes.entries
        missing = ~in_scope & (of_sums[entries.sums] > 0)
        if missing.any():
            # A weak variable joins only if its cell would show the error, or if finer cells of the others cannot.
            shown = tables.least_costs(tables.extents(chosen[:, entries.variables]), chosen[:, size:]) > assumed
            coarse = np.bincount(entries.sums, in_scope & (boxes[0] < boxes[1]), entries.size)
            needed = (shown | (coarse == 0))[entries.sums] | (np.abs(entries.factors) > WEAK)
            in_scope = in_scope | (missing & needed)
        errors += np.bincount(entries.variables, of_sums[entries.sums] * in_scope, len(errors))
        errors[errors < 1e-8] = 0.0
        return errors, Scopes(in_scope, {**scopes.fences, **fences})

    def _blamed_fences(self, values: np.ndarray) -> dict[int, Fence]:
        """The fences that `x` breaks, with scopes that show it."""
        network, known = self._network, self.layout.scopes.fences
        broken, listed, fences = network.broken(self.x).tolist(), values.tolist(), {}
        for number in network.fences:
            if broken[number]:
                fence = known.get(number) or Fence.of(network.rows[number], network.differences)
                fences[number] = fence.blamed(listed, *self._tables.narrow_ranges)
        return fences
