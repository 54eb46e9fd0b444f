"""A short cut for the many pieces whose terms form no loop: there every pair of values can simply be tried."""

from __future__ import annotations

import numpy as np

from compas_offcut.solvers.presolve import leaders
from compas_offcut.solvers.problem import FORBIDDEN, SLACK, Problem, Row, Term

_MOST_VARIABLES, _MOST_VALUES = 60, 401  # so that it takes a few milliseconds at most

_Pairs = dict[tuple[int, ...], list["Term | Row"]]


def forest_optimum(problem: Problem) -> list[int] | None:
    """The best values without the rows that would close a loop, or None if the terms close one themselves."""
    count = len(problem.low)
    if count > _MOST_VARIABLES or any(high - low >= _MOST_VALUES for low, high in zip(problem.low, problem.high)):
        return None
    pairs = _pairs(problem) if problem.max_moved is None else None
    if pairs is None:
        return None
    near: list[set[int]] = [set() for _ in range(count)]
    for one, other in pairs:
        near[one].add(other)
        near[other].add(one)

    # Each leaf passes to its neighbour the least that it and all behind it cost, for each value of the neighbour.
    costs, leaves = problem.own_costs(), [variable for variable in range(count) if len(near[variable]) == 1]
    passed: list[tuple[int, int, np.ndarray]] = []
    for leaf in leaves:
        if near[leaf]:
            parent = near[leaf].pop()
            near[parent].remove(leaf)
            table = costs[leaf]
            for item in pairs[min(leaf, parent), max(leaf, parent)]:
                table = table + _table(problem, item, parent, leaf)
            best = table.argmin(axis=1)
            costs[parent] += table[np.arange(len(best)), best]
            passed.append((leaf, parent, best))
            leaves += [parent] if len(near[parent]) == 1 else []

    places = [int(own.argmin()) for own in costs]
    for leaf, parent, best in reversed(passed):
        places[leaf] = int(best[places[parent]])
    return [low + place for low, place in zip(problem.low, places)]


def _pairs(problem: Problem) -> _Pairs | None:
    """The terms by their two variables, with as many of the rows as close no loop. None if the terms close one."""
    pairs: _Pairs = {}
    for term in problem.terms:
        if len(term.variables) > 2:
            return None
        if len(term.variables) == 2:
            pairs.setdefault(tuple(sorted(term.variables)), []).append(term)
    tree = leaders(len(problem.low), [(one, other) for one, other in pairs])
    if len(pairs) > len(tree) - len(set(tree)):
        return None
    for row in problem.rows:
        pair = tuple(sorted(row.variables))
        if len(pair) == 2 and (pair in pairs or tree[pair[0]] != tree[pair[1]]):
            pairs.setdefault(pair, []).append(row)
            joined = tree[pair[0]], tree[pair[1]]
            tree = [joined[0] if own in joined else own for own in tree]
    return pairs


def _table(problem: Problem, item: Term | Row, down: int, across: int) -> np.ndarray:
    """What a term or a row costs for each pair of values, with one variable down the table and the other across."""
    factors = dict(zip(item.variables, item.factors))
    first, second = (factors[v] * np.arange(problem.low[v], problem.high[v] + 1) for v in (down, across))
    if factors[down] != -factors[across]:
        return _costs(item, first[:, None] + second)
    # For a difference each row of the table is the one above, moved on by one place.
    line = _costs(item, np.concatenate([first[:0:-1] + second[0], first[0] + second]))
    size = line.itemsize
    return np.ndarray((len(first), len(second)), line.dtype, line, (len(first) - 1) * size, (-size, size))


def _costs(item: Term | Row, totals: np.ndarray) -> np.ndarray:
    return item.of(totals) if isinstance(item, Term) else (totals < item.least - SLACK) * FORBIDDEN
