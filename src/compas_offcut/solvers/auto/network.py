"""A problem as flat arrays, the form that the default solver works on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compas_offcut.solvers.problem import FORBIDDEN, HALF, SLACK, Problem, Row

_JUMP = 0.1  # of a usual step: a smaller change from one value to the next is a slope


class Sum(NamedTuple):
    """A cost over several variables: ``costs[floor(origin + sum(factor * x[variable]))]``."""

    variables: tuple[int, ...]
    factors: tuple[float, ...]
    origin: float
    costs: np.ndarray


class Entries(NamedTuple):
    """A sparse matrix of factors: for each entry, the sum that it belongs to, its variable and its factor."""

    sums: np.ndarray
    variables: np.ndarray
    factors: np.ndarray
    size: int

    @classmethod
    def of(cls, items: Sequence[Sum | Row]) -> Entries:
        """The entries of some sums or rows, in their order."""
        return cls(
            sums=np.array([index for index, item in enumerate(items) for _ in item.variables], np.intp),
            variables=np.array([variable for item in items for variable in item.variables], np.intp),
            factors=np.array([factor for item in items for factor in item.factors], float),
            size=len(items),
        )

    def totals(self, x: np.ndarray) -> np.ndarray:
        """The value of each sum."""
        return np.bincount(self.sums, self.factors * x[self.variables], self.size)


class Network:
    """Variables with a table of costs each, and the sums and rows that join them.

    The value of each sum counts as a further variable, numbered from `size` up. All tables lie end to end on one
    `line`. A row over the same variables as a sum only narrows that sum's range; the other rows are `fences`.

    Attributes
    ----------
    edges, zero
        For each variable and sum: where its table begins on the line, and where its value 0 lies.
    first, stop
        For each variable and sum: the slice of the line that it may take.
    step
        The size of a usual step in the costs, which sets the scale for "promising".
    """

    def __init__(
        self,
        low: list[int],
        own: list[np.ndarray],
        sums: list[Sum],
        rows: list[Row],
        counts: list[int],
        max_moved: int | None,
        step: float,
    ) -> None:
        self.size, self.own, self.rows, self.step = len(low), own, rows, step
        self.low, self.high = np.array(low), np.array([end + len(costs) - 1 for end, costs in zip(low, own)])
        self.counts = np.array(counts)
        self.max_moved = max_moved if max_moved is not None and max_moved < sum(counts) else None
        self.sums, self.priced = list(sums), len(sums)
        self.fences: list[int] = []
        ranges = self._absorb_rows()

        self.line = np.concatenate([*own, *(item.costs for item in self.sums)])
        self.edges = np.array([0, *map(len, own), *(len(item.costs) for item in self.sums)]).cumsum()
        self.origins = self.edges[self.size : -1] + np.array([item.origin for item in self.sums])
        self.zero = np.concatenate([self.edges[: self.size] - self.low, np.floor(self.origins).astype(np.intp)])
        self.first, self.stop = self.edges[:-1].copy(), self.edges[1:].copy()
        for index, (least, most) in ranges.items():
            variable = self.size + index
            self.first[variable] = max(self.first[variable], self.zero[variable] + least)
            self.stop[variable] = min(self.stop[variable], self.zero[variable] + most + 1)

        self.in_sums, self.in_rows = Entries.of(self.sums), Entries.of(rows)
        self.least = np.array([row.least - SLACK for row in rows])

    @classmethod
    def of(cls, problem: Problem) -> Network:
        """The network of a problem, less its constant."""
        joining = [term for term in problem.terms if len(term.variables) > 1]
        sums = [Sum(term.variables, term.factors, HALF - term.first, term.costs) for term in joining]
        sample = problem.terms[:: len(problem.terms) // 30 + 1]
        spreads = sorted(float(term.costs.max() - term.costs.min()) for term in sample)
        step = spreads[len(spreads) // 3] if spreads else 1.0
        return cls(problem.low, problem.own_costs(), sums, problem.rows, problem.counts, problem.max_moved, step)

    def _absorb_rows(self) -> dict[int, tuple[int, int]]:
        """The range that the rows leave to each sum. A row on two variables gets a sum at no cost if it has none."""
        known = {item[:2]: index for index, item in enumerate(self.sums)}
        ranges: dict[int, tuple[int, int]] = {}
        for number, (variables, factors, least) in enumerate(self.rows):
            rising = factors[0] > 0
            key = variables, factors if rising else tuple([-factor for factor in factors])
            if not all(map(float.is_integer, factors)) or (key not in known and len(variables) != 2):
                self.fences.append(number)
                continue
            if key not in known:
                reach = sum([int(abs(f)) * max(-int(self.low[v]), int(self.high[v])) for v, f in zip(*key)])
                known[key] = len(self.sums)
                self.sums.append(Sum(*key, reach + HALF, np.zeros(2 * reach + 1)))
            lowest, highest = ranges.get(known[key], (-(2**40), 2**40))
            edge = math.ceil(least - SLACK)
            ranges[known[key]] = (max(lowest, edge), highest) if rising else (lowest, min(highest, -edge))
        return ranges

    def places(self, x: np.ndarray) -> np.ndarray:
        """Where on the line each variable and each sum lies at `x`."""
        sums = (self.origins + self.in_sums.totals(x)).astype(np.intp)
        return np.concatenate([self.zero[: self.size] + x, sums])

    def broken(self, x: np.ndarray) -> np.ndarray:
        """Which rows `x` breaks."""
        return self.in_rows.totals(x) < self.least

    def moved(self, x: np.ndarray) -> int:
        """What `x` uses of `max_moved`."""
        return int(self.counts @ (x != 0))

    def cost(self, x: np.ndarray) -> float:
        """The cost at `x`, which is infinite if `x` breaks a limit."""
        cost = float(self.line[self.places(x)].sum())
        if cost > FORBIDDEN / 2 or self.broken(x).any():
            return math.inf
        return math.inf if self.max_moved is not None and self.moved(x) > self.max_moved else cost

    @cached_property
    def jumps(self) -> np.ndarray:
        """The places on the line whose cost is a step away from the one before. A steady slope has none."""
        rises = self.line[1:] - self.line[:-1]
        jumps = np.abs(rises) > _JUMP * self.step
        jumps[1:] &= np.abs(rises[1:] - rises[:-1]) > _JUMP * self.step
        return jumps.nonzero()[0] + 1

    def jumps_of(self, chosen: np.ndarray) -> np.ndarray:
        """The jumps in the tables of some variables and sums, which are given as a mask."""
        return self.jumps[chosen[self.edges.searchsorted(self.jumps, side="right") - 1]]

    @cached_property
    def minima(self) -> Minima:
        """The least cost over any stretch of one table."""
        return Minima(self.line, int(np.diff(self.edges).max()))

    @cached_property
    def differences(self) -> dict[tuple[int, int, float], int]:
        """The variable that stands for ``x[a] + sign * x[b]``, by `a`, `b` and `sign`, where there is such a sum."""
        return {
            (item.variables[0], item.variables[1], item.factors[1]): self.size + index
            for index, item in enumerate(self.sums)
            if item.factors in ((1.0, 1.0), (1.0, -1.0))
        }


class Minima:
    """Looks up the least value of many stretches of a line at once.

    Level runs are stored once. For each power of two, a table holds the least of that many runs from each run on.
    """

    def __init__(self, line: np.ndarray, longest: int) -> None:
        begins = np.concatenate([[True], np.abs(line[1:] - line[:-1]) > 1e-10])
        self._run = begins.cumsum() - 1
        levels = line[begins]
        longest = min(longest, len(levels))
        tables = [levels]
        for power in range(longest.bit_length() - 1):
            last, half = tables[-1], 1 << power
            tables.append(np.concatenate([np.minimum(last[:-half], last[half:]), last[-half:]]))
        self._tables = np.concatenate(tables)
        powers = np.log2(np.arange(1, longest + 1)).astype(np.intp)
        self._from_first = powers * len(levels)
        self._from_last = self._from_first - (1 << powers) + 1

    def between(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        """The least value from each first place to each last, or `FORBIDDEN` where there is no such place."""
        left, right = self._run.take(first, mode="clip"), self._run.take(last, mode="clip")
        length = right - left
        left += self._from_first.take(length, mode="clip")
        right += self._from_last.take(length, mode="clip")
        least = np.minimum(self._tables.take(left), self._tables.take(right))
        least[first > last] = FORBIDDEN
        return least
