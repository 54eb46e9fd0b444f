"""Exact minimisation over the cells of all variables, by eliminating one variable at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from operator import attrgetter

import numpy as np

from compas_offcut.solvers.auto.ordering import Tree
from compas_offcut.solvers.clock import Clock

_least = np.minimum.reduce
_LARGE = 2000  # entries; from here on, the layout of a table matters more than the number of calls


class Elimination:
    """The best choice of one cell for each variable. `parts` gives, for each in turn, the costs that it takes in.

    Attributes
    ----------
    cost, choice
        The least total, and for each variable the cell that gives it.
    """

    def __init__(
        self, tree: Tree, sizes: Sequence[int], parts: Iterable[list[np.ndarray]], clock: Clock, lean: bool
    ) -> None:
        self._tree, self._clock, self.cost = tree, clock, 0.0
        self._tables: dict[int, np.ndarray] = {}
        self._passed: dict[int, np.ndarray] = {}
        best_cells: dict[int, np.ndarray] = {}
        inbox: dict[int, list[np.ndarray]] = {variable: [] for variable in tree.order}
        for (variable, axes), own in zip(tree.axes.items(), parts):
            clock.check()
            table = added(own + inbox.pop(variable))
            passed = _least(table)
            if lean:
                best_cells[variable] = (table == passed).argmax(axis=0).astype(np.int32)
            else:
                self._tables[variable], self._passed[variable] = table, passed
            if len(axes) == 1:
                self.cost += float(passed)
            else:
                inbox[axes[1]].append(passed.reshape([sizes[v] if v in axes else 1 for v in tree.axes[axes[1]]]))

        self.choice: dict[int, int] = {}
        for variable in reversed(tree.order):
            above = [self.choice[other] for other in tree.axes[variable][1:]]
            cell = best_cells[variable][tuple(above)] if lean else first_axis(self._tables[variable], above).argmin()
            self.choice[variable] = int(cell)

    def regrets(self) -> dict[int, np.ndarray]:
        """For each cell of each variable: how much dearer the best choice with that cell is. Call it once."""
        found = {}
        for variable in reversed(self._tree.order):
            self._clock.check()
            table, axes = self._tables[variable], self._tree.axes[variable]
            if len(axes) == 1:
                table -= self._passed[variable]
                found[variable] = table
                continue
            kept = [other in axes for other in self._tree.axes[axes[1]]]
            table += least_onto(self._tables[axes[1]], kept) - self._passed[variable]
            found[variable] = _least(table.reshape(len(table), -1), 1)
        return found


def first_axis(table: np.ndarray, index: list[int]) -> np.ndarray:
    """The entries along a table's first axis, at this index into the others."""
    return table.T[tuple(index[::-1])]


def least_onto(table: np.ndarray, kept: list[bool]) -> np.ndarray:
    """The least of a table over the axes that are not kept."""
    dropped = [axis for axis, keep in enumerate(kept) if not keep]
    if not dropped:
        return table
    if table.size < _LARGE:
        return _least(table, tuple(dropped))
    # NumPy is slow over short inner axes, so the longer side goes last.
    others = [axis for axis, keep in enumerate(kept) if keep]
    shape = [table.shape[axis] for axis in others]
    size = math.prod(shape)
    if size * size > table.size:
        return _least(table.transpose(dropped + others).reshape(-1, size)).reshape(shape)
    return _least(table.transpose(others + dropped).reshape(size, -1), 1).reshape(shape)


def added(parts: list[np.ndarray]) -> np.ndarray:
    """The sum of some tables, as a new one: the small ones first, and in place once it is large."""
    if len(parts) > 2:
        parts.sort(key=attrgetter("size"))
    total = parts[0] + parts[1] if len(parts) > 1 else parts[0].copy()
    for part in parts[2:]:
        if total.size > _LARGE and all(size in (1, full) for size, full in zip(part.shape, total.shape)):
            total += part
        else:
            total = total + part
    return total
