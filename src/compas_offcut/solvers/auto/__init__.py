"""The default solver: exact elimination over cells of values, refined where they matter. See docs/solvers.md."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_offcut.solvers.auto.descent import Descent
from compas_offcut.solvers.auto.forest import forest_optimum
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.search import Search
from compas_offcut.solvers.clock import Clock
from compas_offcut.solvers.problem import Problem, Solution

_DONE = object()


class Attempt:
    """One problem on its way through the search, from a `start` that keeps its limits.

    Attributes
    ----------
    stage
        1 after the first effort, 2 after the whole.
    """

    def __init__(self, problem: Problem, start: list[int], clock: Clock) -> None:
        self._problem, self._start, self._clock = problem, start, clock
        self._search: Search | None = None
        self._steps: Iterator[None] = iter(())
        self.stage, self._proven = 0, False

    @property
    def work(self) -> float:
        """The effort so far, for each variable."""
        return self._search.work / len(self._start) if self._search else 0.0

    def step(self) -> None:
        """Do a few milliseconds of work. After `TimeIsUp` there is no further step."""
        self._clock.check()
        if self._search is None:
            self._set_up()
        if self._search is not None and next(self._steps, _DONE) is _DONE:
            self.stage += 1
            self._steps = self._search.persist()

    def _set_up(self) -> None:
        x = forest_optimum(self._problem)
        if x is not None and self._problem.allows(x):
            self._start, self._proven, self.stage = x, True, 2
        else:
            self._search = Search(Network.of(self._problem), np.array(self._start), self._clock)
            self._steps = self._search.begin()

    def solution(self) -> Solution:
        """The best values so far, and a lower bound."""
        problem, search = self._problem, self._search
        if search is None:
            cost = problem.cost(self._start)
            return Solution(self._start, cost, cost if self._proven else problem.least_cost())
        bound = search.bound + problem.constant if search.bound > -math.inf else problem.least_cost()
        return Solution(search.best.x.tolist(), search.best.cost + problem.constant, bound)


def repaired(problem: Problem, x: list[int]) -> list[int]:
    """Values near `x` that keep all the limits."""
    x = [min(max(value, low), high) for low, value, high in zip(problem.low, x, problem.high)]
    x = [value if problem.permits(variable, value) else 0 for variable, value in enumerate(x)]
    if problem.allows(x):
        return x
    return Descent(Network.of(problem), Clock()).repaired(np.array(x), np.zeros(len(x), int)).tolist()
