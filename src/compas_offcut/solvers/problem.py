"""The one problem description that every back end takes. It knows nothing of buildings."""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

SLACK = 1e-6  # a row holds within this
FORBIDDEN = 1e9  # the cost of breaking a limit: finite, so that it can be subtracted again
HALF = 0.50005  # factors have four decimals, so no sum is in doubt about which way it rounds


class Term(NamedTuple):
    """A cost that depends on ``t = sum(factor * x[variable])``, rounded half up: ``costs[t - first]``."""

    variables: tuple[int, ...]
    factors: tuple[float, ...]
    first: int
    costs: np.ndarray

    def at(self, x: list[int]) -> float:
        """The cost at `x`."""
        total = sum([factor * x[variable] for variable, factor in zip(self.variables, self.factors)])
        return float(self.costs[math.floor(total + HALF) - self.first])

    def of(self, totals: np.ndarray) -> np.ndarray:
        """The costs at these values of the sum."""
        return self.costs.take((totals + (HALF - self.first)).astype(np.intp), mode="clip")

    def absorb(self, edges: dict[tuple[tuple[int, ...], tuple[float, ...]], float]) -> tuple[int, int]:
        """Take the rows over this term's own sum out of `edges`, and return the range that they leave the sum.

        `edges` has each row's `least` by its variables and factors. The factors must be whole.
        """
        last = self.first + len(self.costs) - 1
        least = edges.pop((self.variables, self.factors), self.first)
        most = -edges.pop((self.variables, tuple([-factor for factor in self.factors])), -last)
        return max(math.ceil(least - SLACK), self.first), min(math.floor(most + SLACK), last)


class Row(NamedTuple):
    """The limit ``sum(factor * x[variable]) >= least``."""

    variables: tuple[int, ...]
    factors: tuple[float, ...]
    least: float

    def spare(self, x: list[int]) -> float:
        """How far `x` is inside the limit."""
        return sum([factor * x[variable] for variable, factor in zip(self.variables, self.factors)]) - self.least


@dataclass
class Problem:
    """Choose whole numbers ``low <= x <= high`` that keep the rows and minimise the cost. Zero is always allowed.

    The cost is `constant`, the terms, and ``move_charge + shift_charge * abs(x) + slope * x`` for each variable that
    is not zero.
    With `max_moved`, the `counts` of the variables that are not zero add up to no more than that.
    A variable that is not zero is at least its `least_move` from zero, and one of its `allowed` values if it has any.
    """

    low: list[int]
    high: list[int]
    move_charge: list[float]
    shift_charge: list[float]
    slope: list[float]
    counts: list[int]
    terms: list[Term] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constant: float = 0.0
    max_moved: int | None = None
    least_move: list[int] = field(default_factory=list)  # one for each variable, or empty for no such limit
    allowed: dict[int, list[int]] = field(default_factory=dict)

    def permits(self, variable: int, value: int) -> bool:
        """Whether one variable may take a value."""
        if not value:
            return True
        return (
            self.low[variable] <= value <= self.high[variable]
            and (not self.least_move or abs(value) >= self.least_move[variable])
            and (variable not in self.allowed or value in self.allowed[variable])
        )

    def part(self, variables: list[int]) -> Problem:
        """Some of the variables, numbered afresh, with no terms and no rows."""
        return Problem(
            low=[self.low[v] for v in variables],
            high=[self.high[v] for v in variables],
            move_charge=[self.move_charge[v] for v in variables],
            shift_charge=[self.shift_charge[v] for v in variables],
            slope=[self.slope[v] for v in variables],
            counts=[self.counts[v] for v in variables],
            least_move=[self.least_move[v] if self.least_move else 0 for v in variables],
            allowed={place: self.allowed[v] for place, v in enumerate(variables) if v in self.allowed},
        )

    def cost(self, x: list[int]) -> float:
        """The objective at `x`."""
        each = zip(x, self.move_charge, self.shift_charge, self.slope)
        charges = sum([move + shift * abs(value) + slope * value for value, move, shift, slope in each if value])
        return self.constant + charges + sum([term.at(x) for term in self.terms])

    def own_costs(self) -> list[np.ndarray]:
        """For each variable, from `low` to `high`: its charges, and the terms that depend on it alone.

        A value that the variable may not take costs `FORBIDDEN`.
        """
        values = [np.arange(low, high + 1) for low, high in zip(self.low, self.high)]
        each = zip(values, self.move_charge, self.shift_charge, self.slope)
        own = [float(move) * (x != 0) + shift * np.abs(x) + slope * x for x, move, shift, slope in each]
        for term in self.terms:
            if len(term.variables) == 1:
                own[term.variables[0]] += term.of(term.factors[0] * values[term.variables[0]])
        for costs, x, least in zip(own, values, self.least_move):
            costs[(x != 0) & (np.abs(x) < least)] = FORBIDDEN
        for variable, allowed in self.allowed.items():
            own[variable][~np.isin(values[variable], [0, *allowed])] = FORBIDDEN
        return own

    def least_cost(self) -> float:
        """A weak lower bound: each cost at its own least."""
        tables = [*self.own_costs(), *(term.costs for term in self.terms if len(term.variables) > 1)]
        return self.constant + sum(float(costs.min()) for costs in tables)

    def tightens(self, other: Problem) -> bool:
        """Whether this is the other problem with no change but further limits, so that its bound holds here too."""

        def plain(problem: Problem) -> tuple[object, ...]:
            charges = problem.move_charge, problem.shift_charge, problem.slope, problem.constant
            limits = problem.counts, problem.max_moved, problem.least_move, problem.allowed
            return charges, limits, [term[:3] for term in problem.terms]

        least = {row[:2]: row.least for row in self.rows}
        return (
            plain(self) == plain(other)
            and all(a.costs is b.costs or np.array_equal(a.costs, b.costs) for a, b in zip(self.terms, other.terms))
            and all(own >= earlier for own, earlier in zip(self.low, other.low))
            and all(own <= earlier for own, earlier in zip(self.high, other.high))
            and all(least.get(row[:2], -math.inf) >= row.least for row in other.rows)
        )

    def copy(self) -> Problem:
        """A problem with lists of its own. The tables of costs are shared."""
        return Problem(**{name: copy.copy(value) for name, value in vars(self).items()})

    def moved(self, x: list[int]) -> int:
        """What `x` uses of `max_moved`."""
        return sum([count for count, value in zip(self.counts, x) if value])

    def allows(self, x: list[int]) -> bool:
        """Whether `x` keeps every limit."""
        return (
            all(self.permits(variable, value) for variable, value in enumerate(x))
            and all(row.spare(x) >= -SLACK for row in self.rows)
            and (self.max_moved is None or self.moved(x) <= self.max_moved)
        )


class Solution(NamedTuple):
    """The best values found, their cost, and a proven lower bound on any cost."""

    x: list[int]
    objective: float
    bound: float
    timed_out: bool = False  # a gap without this is the end of the solver's effort, and the same on every machine


def gap(objective: float, bound: float) -> float:
    """How far an objective may be above the optimum, as a share of it. Zero means proven."""
    excess = objective - bound
    return 0.0 if excess <= 1e-6 * max(abs(objective), 100.0) else min(excess / max(abs(objective), 1e-9), 1.0)
