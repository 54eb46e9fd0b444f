"""The terms and rows of a problem, by variable."""

from __future__ import annotations

from collections import defaultdict

from compas_offcut.solvers.problem import SLACK, Problem, Row, Term


class Uses:
    """Says what the problem makes of a change to one variable."""

    def __init__(self, problem: Problem) -> None:
        self._slope = problem.slope
        self._terms: dict[int, list[Term]] = defaultdict(list)
        self._rows: dict[int, list[Row]] = defaultdict(list)
        for term in problem.terms:
            for variable in term.variables:
                self._terms[variable].append(term)
        for row in problem.rows:
            for variable in row.variables:
                self._rows[variable].append(row)

    def foretold(self, x: list[int], variable: int) -> float:
        """What the costs expect to lose without a move."""
        value, terms = x[variable], self._terms[variable]
        with_it = sum([term.at(x) for term in terms]) + self._slope[variable] * value
        x[variable] = 0
        without = sum([term.at(x) for term in terms])
        x[variable] = value
        return without - with_it

    def allows(self, x: list[int], variable: int, value: int) -> bool:
        """Whether the rows would hold with another value for one variable."""
        old, x[variable] = x[variable], value
        holds = all(row.spare(x) >= -SLACK for row in self._rows[variable])
        x[variable] = old
        return holds
