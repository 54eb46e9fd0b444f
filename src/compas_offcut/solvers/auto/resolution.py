"""For a large piece: one round with cells as fine as a budget allows.

Refining does little there. The gap is the sum of many small ones, so no cell is ever dear enough to drop.
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from compas_offcut.solvers.auto.cells import Cells
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.ordering import Tree
from compas_offcut.solvers.auto.rounds import Round
from compas_offcut.solvers.auto.scopes import Fence, Scopes
from compas_offcut.solvers.auto.tables import Layout
from compas_offcut.solvers.clock import Clock
from compas_offcut.solvers.problem import FORBIDDEN

_SHARED = 4  # fences: a difference that so many have in common, such as the depth of a row of rooms, is told apart
_LONGEST_FENCE = 3  # variables
_NEAR = 3  # millimetres
_LARGEST_TABLE = 2_000_000


def short_fences(network: Network, held: np.ndarray) -> dict[int, Fence]:
    """The fences that join few variables besides the held ones, with all those in scope."""
    rows = {number: network.rows[number] for number in network.fences if len(network.rows[number].variables) < 10}
    uses = Counter(variable for row in rows.values() for variable in Fence.of(row, network.differences).factors)
    shared = {
        pair: variable
        for pair, variable in network.differences.items()
        if uses[variable] >= _SHARED and not (held[pair[0]] or held[pair[1]])
    }
    fences = {}
    for number, row in rows.items():
        fence = Fence.of(row, shared)
        scope = [v for v, factor in fence.factors.items() if abs(factor) > 0.01 and (v >= len(held) or not held[v])]
        if len(scope) <= _LONGEST_FENCE:
            fences[number] = fence._replace(scope=tuple(scope))
    return fences


def finest_layout(network: Network, cells: Cells, scopes: Scopes, budget: float, clock: Clock) -> Layout | None:
    """The cells cut as finely as so many entries allow, or None if even these need more."""
    in_fences = np.zeros(len(network.zero), bool)
    in_fences[[variable for fence in scopes.fences.values() for variable in fence.scope]] = True
    cells = cells.cut(network.jumps_of(in_fences))
    layout = Layout(network, cells.within(12), scopes, careful=True)
    rates, finest, least = _loss_rates(network), None, np.inf
    for _ in range(2):  # the best order depends on the cells, and they on the order
        clock.check()
        widths = _widths(cells, layout.tree, rates, budget / layout.depth)
        if widths is None:
            break
        finer = cells.within(widths)
        if widths @ rates < least:
            same = np.array_equal(finer.sizes > 1, layout.cells.sizes > 1)
            finest, least = Layout(network, finer, scopes, True, layout.tree if same else None), widths @ rates
        if widths.max() == 1:
            break
        layout = Layout(network, finer, scopes, careful=True)
    return finest


def near_choice(network: Network, cells: Cells, solved: Round, busy: np.ndarray) -> Cells:
    """The cells, with each busy variable near the cell that a round chose for it, and each sum within its own."""
    before, size = solved.layout.cells, network.size
    first, stop = before.start[solved.chosen], before.stop[solved.chosen]
    first[:size] = np.where(busy, first[:size] - _NEAR, network.first[:size])
    stop[:size] = np.where(busy, stop[:size] + _NEAR, network.stop[:size])
    cells = cells.cut(np.concatenate([first, stop]))
    return cells.only((first[cells.owner] <= cells.start) & (cells.stop <= stop[cells.owner]))


def _loss_rates(network: Network) -> np.ndarray:
    """For each variable: about how much each further millimetre of its cells lowers the bound."""
    changes = np.abs(np.diff(network.line, append=0.0))
    changes[network.edges[1:] - 1] = 0.0
    changes[changes > FORBIDDEN / 2] = 0.0
    rates, entries = np.add.reduceat(changes, network.edges[:-1]) / np.diff(network.edges), network.in_sums
    through_sums = rates[network.size + entries.sums] * np.abs(entries.factors)
    return rates[: network.size] + np.bincount(entries.variables, through_sums, network.size) + 1e-9


def _widths(cells: Cells, tree: Tree, rates: np.ndarray, budget: float) -> np.ndarray | None:
    """A width for each variable's cells. From 1 up, those widen that save the most entries for the least loss."""
    count = len(rates)
    tables = np.array([place for place, axes in enumerate(tree.axes.values()) for _ in axes], np.intp)
    variables = np.array([variable for axes in tree.axes.values() for variable in axes], np.intp)
    widths = np.ones(count, np.intp)
    while True:
        sizes = cells.sizes_within(widths)
        entries = np.exp(np.bincount(tables, np.log(sizes[variables])))
        if entries.max(initial=0) > _LARGEST_TABLE:
            entries[entries <= _LARGEST_TABLE] = 0.0
        elif entries.sum() <= budget:
            return widths
        loads = np.bincount(variables, entries[tables], len(sizes))
        merits = (loads * (sizes > cells.sizes))[:count] / (rates * widths)
        if not merits.any():
            return None
        widen = merits >= 0.7 * merits.max()
        widths[widen] += (widths[widen] + 1) // 2
