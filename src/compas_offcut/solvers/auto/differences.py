"""Give the difference of two variables a variable of its own, where a term and a row both depend on it.

Over coarse cells, a term may assume that the difference is small while the row assumes that it is large. A shared
variable ends that at once. It makes every round dearer, so it is used only where plain refinement has stalled.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from itertools import product

import numpy as np

from compas_offcut.solvers.auto.factors import FORBIDDEN
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.problem import Problem, Row, Term

_Pair = tuple[int, int, float]  # stands for x[a] + sign * x[b]


def with_differences(problem: Problem, binding: Collection[tuple[int, ...]]) -> Network:
    """The problem's network, where the rows and terms over the variables in `binding` use differences."""
    differences = _Differences(problem, binding)
    terms = [Term(*differences.rewritten(term), term.first, term.costs) for term in problem.terms]
    edges = {differences.rewritten(row): row.least for row in problem.rows}
    low, high = list(problem.low), list(problem.high)
    for (a, b, sign), variable in differences.added.items():
        # The term becomes the new variable's own cost, its rows become its range, and a link keeps it equal.
        place = differences.pairs[a, b, sign]
        term, size = terms[place], len(terms[place].costs)
        terms[place] = term._replace(variables=(variable,), factors=(1.0,))
        least, most = term.absorb(edges)
        low.append(least)
        high.append(most)
        link = np.where(np.arange(1 - size, size) == 0, 0.0, FORBIDDEN)
        terms.append(Term((a, b, variable), (1.0, sign, -1.0), 1 - size, link))

    free = [0] * len(differences.added)
    network = Network.of(
        Problem(
            low,
            high,
            [*problem.move_charge, *free],
            [*problem.shift_charge, *free],
            [*problem.slope, *free],
            [*problem.counts, *free],
            terms,
            [Row(*key, least) for key, least in edges.items()],
            max_moved=problem.max_moved,
            least_move=problem.least_move,
            allowed=problem.allowed,
        )
    )
    network.jump[len(problem.low) :] = [min(problem.move_charge) / 2] * len(free)
    return network._replace(derived=tuple(differences.added))


class _Differences:
    """`pairs` are the differences that have a term, with its place; `added` are those in use, with their variable."""

    def __init__(self, problem: Problem, binding: Collection[tuple[int, ...]]) -> None:
        self._binding, self._first = binding, len(problem.low)
        self.added: dict[_Pair, int] = {}
        self.pairs = {
            (term.variables[0], term.variables[1], term.factors[1]): place
            for place, term in enumerate(problem.terms)
            if term.factors in ((1.0, 1.0), (1.0, -1.0))
        }

    def rewritten(self, item: Row | Term) -> tuple[tuple[int, ...], tuple[float, ...]]:
        """The same sum, with as much of it as possible in differences."""
        weights = dict(zip(item.variables, item.factors))
        while len(item.variables) > 2 and item.variables in self._binding:
            usable = [
                (abs(weights[a] - weights[b] * sign) < 1e-9, min(abs(weights[a]), abs(weights[b])), a, b, sign)
                for a, b, sign in product(item.variables, item.variables, (1.0, -1.0))
                if (a, b, sign) in self.pairs and weights[a] * weights[b] * sign > 0
            ]
            whole, size, a, b, sign = max(usable, default=(False, 0.0, 0, 0, 0.0))
            if not size or (isinstance(item, Term) and not whole):  # a term's table would not reach far enough
                break
            share = math.copysign(size, weights[a])
            weights[self.added.setdefault((a, b, sign), self._first + len(self.added))] = share
            weights[a], weights[b] = weights[a] - share, weights[b] - share * sign
        variables = tuple([variable for variable, weight in weights.items() if abs(weight) > 1e-9])
        return variables, tuple([weights[variable] for variable in variables])
