"""Terms and rows, bounded from below over boxes of values."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence

import numpy as np

from compas_offcut.solvers.problem import FORBIDDEN, HALF, SLACK, Problem, Row, Term

_WEAK = 0.15  # a variable with a smaller factor seldom decides a term

Boxes = Sequence[Sequence[float]]  # for each variable, a lowest and a highest value


class Factor:
    """A cost that depends on one sum of variables.

    Only the variables in `scope` are told apart. Each of the others is assumed to do its best anywhere in its range,
    which gives a lower bound and keeps the tables narrow. The scope widens when that proves too hopeful.
    """

    def __init__(self, variables: tuple[int, ...], factors: tuple[float, ...]) -> None:
        self.variables = variables
        self.scope: list[int] = []
        self._weights, self._offset = dict(zip(variables, factors)), 0.0

    def within(self, places: Mapping[int, int], x: Sequence[int]) -> Factor:
        """The same cost over the variables in `places`, renumbered, with the others fixed at `x`."""
        part = copy.copy(self)
        part._offset += sum([weight * x[v] for v, weight in self._weights.items() if v not in places])
        part._weights = {places[v]: weight for v, weight in self._weights.items() if v in places}
        part.variables, part.scope = tuple(part._weights), [places[v] for v in self.scope if v in places]
        return part

    def reset(self) -> None:
        """Go back to the scope that such a factor starts with."""
        self.scope = []

    def at(self, x: Sequence[int]) -> float:
        """The cost at `x`."""
        total = self._offset
        for variable, weight in self._weights.items():
            total += weight * x[variable]
        return self.between(total, total)

    def between(self, least: float, most: float) -> float:
        """The least cost for a sum in this range."""
        raise NotImplementedError

    def bound(self, ends: Sequence[np.ndarray], ranges: Boxes) -> np.ndarray:
        """The least cost for each choice of cells in the scope. Cells have their two ends along the last axis."""
        raise NotImplementedError

    def _rest(self, ranges: Boxes) -> tuple[float, float]:
        """The least and the most that the variables outside the scope add."""
        least = most = self._offset
        for variable, weight in self._weights.items():
            if variable not in self.scope:
                least += weight * ranges[variable][weight < 0]
                most += weight * ranges[variable][weight > 0]
        return least, most

    def assumed(self, chosen: Boxes, ranges: Boxes) -> float:
        """What `bound` gives for the chosen cells."""
        least = most = self._offset
        for variable, weight in self._weights.items():
            box = chosen[variable] if variable in self.scope else ranges[variable]
            least += weight * box[weight < 0]
            most += weight * box[weight > 0]
        return self.between(least, most)

    def widen(self, chosen: Boxes, ranges: Boxes) -> bool:
        """Take in the fewest variables that show the chosen cells to be dearer than assumed, if any do."""
        if len(self.scope) == len(self.variables):
            return False
        narrow, assumed = self.scope, self.assumed(chosen, ranges)
        self.scope = list(self.variables)
        if self.assumed(chosen, ranges) <= assumed:
            self.scope = narrow
            return False
        for variable in sorted(self.variables, key=lambda v: abs(self._weights[v]) * (ranges[v][1] - ranges[v][0])):
            if variable not in narrow:
                self.scope.remove(variable)
                if self.assumed(chosen, ranges) <= assumed:
                    self.scope.append(variable)
        return True


class Steps(Factor):
    """A term over several variables."""

    def __init__(self, term: Term) -> None:
        variables, factors, first, costs = term
        super().__init__(variables, factors)
        self.reset()
        rises = np.abs(costs[1:] - costs[:-1]) > 1e-9
        step = np.concatenate([[0], rises]).cumsum()
        self._levels = np.concatenate([costs[:1], costs[1:][rises], [0.0]])
        self._listed: list[float] = self._levels.tolist()
        # One look-up turns the two ends of a range of sums into the start and the stop of a slice of levels.
        self._slices = np.concatenate([step, step + 1])
        self._first, self._second = HALF - first, HALF - first + len(costs)
        self._origin = np.array([self._first, self._second])

    def reset(self) -> None:
        self.scope = [variable for variable, weight in self._weights.items() if abs(weight) > _WEAK]

    def between(self, least: float, most: float) -> float:
        return min(
            self._listed[self._slices.item(int(least + self._first)) : self._slices.item(int(most + self._second))]
        )

    def bound(self, ends: Sequence[np.ndarray], ranges: Boxes) -> np.ndarray:
        total = self._origin
        if self._offset or len(self.scope) < len(self.variables):
            total = total + self._rest(ranges)
        for variable in self.scope:
            cells, weight = ends[variable], self._weights[variable]
            if weight > 0:
                total = total + (cells if weight == 1 else cells * weight)
            else:
                total = total - (cells if weight == -1 else cells * -weight)[..., ::-1]
        slices = self._slices.take(total.astype(np.intp).ravel())
        return np.minimum.reduceat(self._levels, slices)[::2].reshape(total.shape[:-1])


class Fence(Factor):
    """A row, as a cost. Most rows never bind, so each starts with no scope."""

    def __init__(self, row: Row) -> None:
        super().__init__(row.variables, row.factors)
        self._least = row.least - SLACK

    def between(self, least: float, most: float) -> float:
        return 0.0 if most >= self._least else FORBIDDEN

    def bound(self, ends: Sequence[np.ndarray], ranges: Boxes) -> np.ndarray:
        total = np.array(self._rest(ranges)[1])
        for variable in self.scope:
            weight = self._weights[variable]
            total = total + ends[variable][..., int(weight > 0)] * weight
        return (total < self._least) * FORBIDDEN


def make_factors(problem: Problem) -> list[Factor]:
    """The terms that join variables, and the rows. A row over the same sum as a term becomes part of that term."""
    edges = {(row.variables, row.factors): row.least for row in problem.rows}
    found: list[Factor] = []
    for term in problem.terms:
        variables, factors, first, costs = term
        if len(variables) == 1:
            continue
        if all(factor.is_integer() for factor in factors):
            least, most = term.absorb(edges)
            if most - least + 1 < len(costs):
                costs = costs.copy()
                costs[: least - first] = costs[most - first + 1 :] = FORBIDDEN
        found.append(Steps(term._replace(costs=costs)))
    joined = {frozenset(factor.scope) for factor in found}
    for key, edge in edges.items():
        found.append(fence := Fence(Row(*key, edge)))
        if frozenset(fence.variables) in joined:
            fence.scope = list(fence.variables)
    return found
