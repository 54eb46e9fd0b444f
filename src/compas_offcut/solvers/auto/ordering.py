"""The order in which variables are eliminated, and the tree of tables that follows from it."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Sequence

_CROWDED = 10  # neighbours; counting the strangers among more is not worth the time


class Tree:
    """One table for each variable with several cells, over it and the neighbours that it still has in its turn.

    Attributes
    ----------
    order, rank
        The variables in turn, and each variable's place in that.
    axes
        For each variable: the variables of its table, in their order. It comes first and its parent second.
    entries, total
        For each variable: the size of its table; and the sum of these.
    """

    def __init__(self, axes: dict[int, list[int]], sizes: Sequence[int]) -> None:
        self.axes, self.order = axes, list(axes)
        self.rank = {variable: place for place, variable in enumerate(axes)}
        self.entries = {variable: math.prod([sizes[v] for v in own]) for variable, own in axes.items()}
        self.total = sum(self.entries.values())

    @classmethod
    def of(cls, scopes: Iterable[Sequence[int]], sizes: Sequence[int], careful: bool) -> Tree:
        """A tree in which each scope lies within one table. A `careful` one takes longer, and is often smaller."""
        near: dict[int, set[int]] = {variable: set() for variable, size in enumerate(sizes) if size > 1}
        for scope in scopes:
            if len(scope) > 1:
                for variable in scope:
                    near[variable].update(scope)
        for variable, others in near.items():
            others.discard(variable)
        rank = {variable: place for place, variable in enumerate(_greedy_order(near, sizes, careful))}
        return cls({variable: [variable, *sorted(near[variable], key=rank.__getitem__)] for variable in rank}, sizes)

    def resized(self, sizes: Sequence[int]) -> Tree:
        """The same tables with other numbers of cells. The same variables must have several."""
        return Tree(self.axes, sizes)

    def total_with(self, sizes: Sequence[int]) -> int:
        """The entries that the same tables would have with other numbers of cells."""
        return sum([math.prod([sizes[variable] for variable in axes]) for axes in self.axes.values()])

    def loads(self) -> dict[int, int]:
        """For each variable, the entries of all the tables that it is in."""
        loads = dict.fromkeys(self.order, 0)
        for variable, axes in self.axes.items():
            for other in axes:
                loads[other] += self.entries[variable]
        return loads


def _greedy_order(near: dict[int, set[int]], sizes: Sequence[int], careful: bool) -> list[int]:
    """Always take the variable that passes on the smallest table or, with care, that joins the fewest strangers.

    `near` is left with each variable's last neighbours.
    """

    def score(variable: int) -> tuple[int, int, int]:
        others, strangers = near[variable], 0
        if len(others) > _CROWDED:
            return 1 << 60, len(others), variable
        if careful and len(others) > 1:
            strangers = sum([sizes[a] * sizes[b] for a in others for b in others - near[a] if a < b])
        return strangers, math.prod([sizes[other] for other in others]), variable

    scores = {variable: score(variable) for variable in near}
    waiting, order = sorted(scores.values()), []
    while scores:
        best = heapq.heappop(waiting)
        variable = best[2]
        if scores.get(variable) != best:
            continue
        del scores[variable]
        order.append(variable)
        others = near[variable]
        for other in others:
            joined = near[other]
            joined |= others
            joined.discard(variable)
            joined.discard(other)
        for other in others:
            scores[other] = new = score(other)
            heapq.heappush(waiting, new)
    return order
