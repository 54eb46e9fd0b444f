"""Which variables each sum and each row tells apart.

A variable outside a scope is assumed to do its best anywhere in its range. That gives a lower bound and keeps the
tables narrow. A scope widens when that proves too hopeful.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.problem import SLACK, Row

WEAK = 0.15  # a variable with a smaller factor seldom decides a sum


class Fence(NamedTuple):
    """A row that has been broken, and so joins the tables with the variables of its `scope`."""

    factors: dict[int, float]
    least: float
    scope: tuple[int, ...] = ()

    @classmethod
    def of(cls, row: Row, differences: Mapping[tuple[int, int, float], int]) -> Fence:
        """The row with no scope yet, and with as much of it as possible in these `differences`.

        Over coarse cells, a cost may assume that a room is narrow while the row assumes that it is wide. A variable
        that they share ends that.
        """
        factors = dict(zip(row.variables, row.factors))
        pairs = [(a, b, math.copysign(1.0, factors[a] * factors[b])) for a, b in combinations(row.variables, 2)]
        pairs = [pair for pair in pairs if pair in differences and len(factors) > 2]

        def merit(pair: tuple[int, int, float]) -> tuple[bool, float]:
            one, other = abs(factors[pair[0]]), abs(factors[pair[1]])
            return abs(one - other) < 0.01 * one, min(one, other)

        while pairs := [pair for pair in pairs if merit(pair)[1] > 0.01]:
            a, b, sign = pair = max(pairs, key=merit)
            share = factors[differences[pair]] = math.copysign(merit(pair)[1], factors[a])
            factors[a] -= share
            factors[b] -= share * sign
        return cls({v: factor for v, factor in factors.items() if abs(factor) > 1e-12}, row.least - SLACK)

    def blamed(self, values: list[int], low: list[int], high: list[int]) -> Fence:
        """The fence with enough variables in its scope to show that these values break it."""
        best = {v: factor * (high[v] if factor > 0 else low[v]) for v, factor in self.factors.items()}
        losses = {v: best[v] - factor * values[v] for v, factor in self.factors.items()}
        scope = list(self.scope)
        spare = sum(best.values()) - self.least - sum([losses[v] for v in scope])
        for variable in sorted(losses, key=losses.__getitem__, reverse=True):
            if spare >= 0 and variable not in scope:
                scope.append(variable)
                spare -= losses[variable]
        return self._replace(scope=tuple(scope))


class Scopes(NamedTuple):
    """For each entry of the network's sums, whether it is in scope; and the fences, by the number of their row."""

    entries: np.ndarray
    fences: dict[int, Fence]

    @classmethod
    def first(cls, network: Network) -> Scopes:
        """Most rows never bind, so at first only the sums with a cost have a scope."""
        entries = network.in_sums
        return cls((np.abs(entries.factors) > WEAK) & (entries.sums < network.priced), {})

    def open(self, network: Network, sizes: np.ndarray) -> tuple[dict[int, list[int]], list[list[int]]]:
        """The variables in scope that have several cells: by sum, for the sums that have any; and for each fence."""
        entries = network.in_sums
        live = self.entries & (sizes[entries.variables] > 1)
        of_sums: dict[int, list[int]] = {}
        for index, variable in zip(entries.sums[live].tolist(), entries.variables[live].tolist()):
            of_sums.setdefault(index, []).append(variable)
        for index in (sizes[network.size :] > 1).nonzero()[0].tolist():
            of_sums.setdefault(index, []).append(network.size + index)
        return of_sums, [[v for v in fence.scope if sizes[v] > 1] for fence in self.fences.values()]
