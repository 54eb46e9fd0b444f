"""A mixed-integer linear model, and what a solver makes of it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np


@dataclass
class Milp:
    """Minimise ``offset + cost @ x`` within bounds on the columns and on the rows."""

    cost: list[float] = field(default_factory=list)
    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    row_low: list[float] = field(default_factory=list)
    row_high: list[float] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])  # the matrix, row by row
    columns: list[int] = field(default_factory=list)
    factors: list[float] = field(default_factory=list)
    offset: float = 0.0
    start: list[int] = field(default_factory=list)  # good values for the first columns, where some are known

    def column(self, low: float, high: float, cost: float = 0.0, whole: bool = False) -> int:
        """Add a variable and return its index."""
        self.cost.append(cost)
        self.low.append(low)
        self.high.append(high)
        self.whole.append(whole)
        return len(self.cost) - 1

    def row(self, entries: Iterable[tuple[int, float]], low: float = -math.inf, high: float = math.inf) -> None:
        """Add ``low <= sum(factor * x[column]) <= high`` from pairs of column and factor."""
        merged: dict[int, float] = {}
        for column, factor in entries:
            merged[column] = merged.get(column, 0.0) + factor
        self.columns += [column for column, factor in merged.items() if factor]
        self.factors += [factor for factor in merged.values() if factor]
        self.starts.append(len(self.columns))
        self.row_low.append(low)
        self.row_high.append(high)


class Outcome(NamedTuple):
    """The best values found, or None; their objective; and the proven bound, infinite where there is no solution."""

    x: np.ndarray | None
    objective: float
    bound: float
    timed_out: bool = False
