"""The paper's model as one exact mixed-integer linear program, and its solution aim by aim.

Each size is a whole number of units (Eq. 18) plus trailing space. Each aim is minimised in turn, and then held:

1. trailing space away from one side of the plan, which is none where the paper's own constraints can be met;
2. Eq. 8, the area that the rooms lose when they are cut back to whole units;
3. the number of rooms that take trailing space, and then of sizes;
4. the shifts.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import networkx as nx
import numpy as np

from compas_offcut.methods.paper.extraction import NOISE
from compas_offcut.methods.paper.limits import Entries, Size
from compas_offcut.methods.paper.statement import FAR, NEAR, Statement
from compas_offcut.solvers.milp import Milp, solve_milp

_AREA = 1e4  # mm2 in the program's unit of area, which keeps its factors near 1
_SLACK = 1e-6
_HELD = 1e-3  # how closely an aim is held at its best; of Eq. 8, that is 10 mm2
_SHARES = (0.4, 0.6, 0.6, 0.8)  # of the time left, for each aim


class Answer(NamedTuple):
    """The shift of each face, or None where none was found; with `proven`, where there is none."""

    shifts: np.ndarray | None
    proven: bool
    gap: float = 0.0
    sides: tuple[int, int] = (FAR, FAR)


class Program:
    """The `Milp` of a statement. Faces that must shift alike share a column, and rows that cannot bind are left out."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self.model, self.possible = statement, Milp(), True
        self.stranded: dict[int, float] = {}
        self.lost_area: dict[int, float] = {}
        self.trailing: dict[int, float] = {}
        self.shifted: dict[int, float] = {}
        self.area = 0.0  # the constant part of Eq. 8
        self.column = self._limits()
        self.near = [self.model.column(0, 1, whole=True) for _ in "xy"]  # whether the near side is chosen
        if self.possible:
            for width, height in zip(statement.sizes[::2], statement.sizes[1::2]):
                self._room(width, height)
            self._shifts()

    def _limits(self) -> list[int]:
        model, count = self.model, 2 * len(self.statement.sizes)
        rows = [row for limit in self.statement.limits for row in limit.rows]
        alike = nx.empty_graph(count + 1)  # the last node stands for a shift of zero
        for entries, low, high in rows:
            if low == high == 0:
                alike.add_edge(entries[0][0], entries[1][0] if len(entries) > 1 else count)
        column = [0] * (count + 1)
        for faces in sorted(map(sorted, nx.connected_components(alike))):
            index = model.column(0.0, 0.0) if count in faces else model.column(-math.inf, math.inf)
            for face in faces:
                column[face] = index
        self.column = column[:count]
        for entries, low, high in rows:
            if len(entries) == 1:
                index, ends = column[entries[0][0]], sorted((low / entries[0][1], high / entries[0][1]))
                model.low[index], model.high[index] = max(model.low[index], ends[0]), min(model.high[index], ends[1])
        self.possible = all(low <= high + _SLACK for low, high in zip(model.low, model.high))
        for entries, low, high in rows:
            if len(entries) > 1:
                self._row(self._columns(entries), low, high)
        return self.column

    def _columns(self, entries: Entries) -> list[tuple[int, float]]:
        merged: dict[int, float] = {}
        for face, factor in entries:
            merged[self.column[face]] = merged.get(self.column[face], 0.0) + factor
        return list(merged.items())

    def _range(self, entries: Entries) -> tuple[float, float]:
        ends = [sorted((f * self.model.low[c], f * self.model.high[c])) for c, f in entries]
        return sum(low for low, _ in ends), sum(high for _, high in ends)

    def _row(self, entries: Entries, low: float = -math.inf, high: float = math.inf) -> None:
        least, most = self._range(entries)
        low, high = -math.inf if least >= low - _SLACK else low, math.inf if most <= high + _SLACK else high
        if low > -math.inf or high < math.inf:
            self.model.row(entries, low, high)

    def _room(self, width: Size, height: Size) -> None:
        (base_w, more_w, trails_w), (base_h, more_h, trails_h) = self._size(width), self._size(height)
        step_w, step_h = (size.unit.step if size.unit else 0.0 for size in (width, height))
        self.area += width.drawn * height.drawn - base_w * base_h
        if more_w is not None:
            self.lost_area[more_w] = -step_w * base_h / _AREA
        if more_h is not None:
            self.lost_area[more_h] = -step_h * base_w / _AREA
        if more_w is not None and more_h is not None:
            for column, factor in self._product(more_w, more_h):
                self.lost_area[column] = -factor * step_w * step_h / _AREA
        flags = [flag for flag in (trails_w, trails_h) if flag is not None]
        if flags:
            room = self.model.column(0, 1, whole=True)
            self.trailing.update({room: len(self.statement.sizes) + 1, **dict.fromkeys(flags, 1)})
            for flag in flags:
                self._row([(room, 1.0), (flag, -1.0)], 0.0)

    def _size(self, size: Size) -> tuple[float, int | None, int | None]:
        """Eq. 18. Gives the least whole size, and the columns for the units beyond it and for "has trailing space"."""
        if size.unit is None:
            return size.drawn, None, None
        unit, model, growth = size.unit, self.model, self._columns(size.change())
        least, most = (size.drawn + end for end in self._range(growth))
        fewest, spare = unit.count(max(least, 0.0)), unit.count(most + NOISE) - unit.count(max(least, 0.0))
        base = unit.size(fewest)
        if most - least < _SLACK and least - base < _SLACK:
            return base, None, None
        trails = model.column(1 if most - least < _SLACK else 0, 1, whole=True)
        more = model.column(0, spare, whole=True) if spare else None
        space = [*growth, *([] if more is None else [(more, -unit.step)])]  # the trailing space, less drawn - base
        self._row([*space, (trails, -min(unit.step, most - base))], high=base - size.drawn)
        self._row([*space, (trails, NOISE)], low=base - size.drawn)  # a run that is short by a hair keeps its units

        near, far = (self.statement.ends_run(size, side) for side in (NEAR, FAR))
        if not (near or far):
            self.stranded[trails] = 1.0
        elif near != far:
            stranded, side = model.column(0, 1, whole=True), self.near[size.axis]
            self.stranded[stranded] = 1.0
            self._row([(stranded, 1.0), (trails, -1.0), (side, -1.0 if far else 1.0)], -1.0 if far else 0.0)
        return base, more, trails

    def _product(self, one: int, other: int) -> Iterable[tuple[int, float]]:
        """Columns that add up to ``one * other`` at the optimum: `other` times each binary digit of `one`."""
        model = self.model
        one, other = sorted((one, other), key=model.high.__getitem__)
        most, digits = model.high[other], [one]
        if model.high[one] > 1:
            digits = [model.column(0, 1, whole=True) for _ in range(int(model.high[one]).bit_length())]
            model.row([(one, -1.0), *((digit, 2.0**power) for power, digit in enumerate(digits))], 0.0, 0.0)
        for power, digit in enumerate(digits):
            part = model.column(0, most)
            model.row([(part, 1.0), (digit, -most)], high=0.0)
            model.row([(part, 1.0), (other, -1.0)], high=0.0)
            yield part, 2.0**power

    def _shifts(self) -> None:
        model, free = self.model, [c for c in sorted(set(self.column)) if self.model.low[c] < self.model.high[c]]
        for rank, column in enumerate(free):
            distance = model.column(0, math.inf)
            model.row([(distance, 1.0), (column, -1.0)], 0.0)
            model.row([(distance, 1.0), (column, 1.0)], 0.0)
            self._least_shift(column)
            self.shifted[distance] = 1 + 1e-2 * math.sqrt((rank + 1) / len(free))  # so that solvers break ties alike
        # The far side wins unless the near side is better by an earlier aim.
        for rank, side in enumerate(self.near):
            self.shifted[side] = (2 - rank) * (1 + sum(2 * max(model.high[c], -model.low[c]) for c in free))

    def _least_shift(self, column: int) -> None:
        """A shift is none, or at least `min_shift` one way or the other."""
        model, least = self.model, self.statement.least_shift
        if least:
            low, high = model.low[column], model.high[column]
            back, forth = (model.column(0, float(reach >= least), whole=True) for reach in (-low, high))
            model.row([(back, 1.0), (forth, 1.0)], high=1.0)
            model.row([(column, 1.0), (forth, -least), (back, -low)], low=0.0)
            model.row([(column, 1.0), (forth, -high), (back, least)], high=0.0)


def solve(statement: Statement, solver: str, seconds: float) -> Answer:
    """The best plan that the time allows."""
    if not statement.sizes:
        return Answer(np.zeros(0), True)
    deadline = time.perf_counter() + seconds
    program = Program(statement)
    if not program.possible:
        return Answer(None, True)
    model, best, gaps = program.model, None, []
    aims = (program.stranded, program.lost_area, program.trailing, program.shifted)
    for aim, share in zip(aims, _SHARES):
        if not aim and best is not None:
            continue
        model.cost = [aim.get(column, 0.0) for column in range(len(model.cost))]
        model.offset = program.area / _AREA if aim is program.lost_area else 0.0
        left = deadline - time.perf_counter()
        outcome = solve_milp(model, solver, left * share)
        if outcome.x is None and best is None and outcome.bound < math.inf:
            outcome = solve_milp(model, solver, deadline - time.perf_counter())
        x, bound = outcome.x, outcome.bound
        found = [plan for plan in (x, best) if plan is not None]
        if not found:
            return Answer(None, bound == math.inf)
        best = min((np.where(model.whole, plan.round(), plan) for plan in found), key=lambda plan: plan @ model.cost)
        # A loss below zero is no better than none, or a plan that already fits would move to win area from its walls.
        value = max(float(best @ model.cost) + model.offset, 0.0)
        excess = value - (max(bound, 0.0) if bound < math.inf else 0.0)
        gaps.append(excess / value if excess > _HELD else 0.0)
        if aim is not program.shifted:
            model.row(aim.items(), high=value - model.offset + _HELD)
    assert best is not None
    best = _settled(model, best, solver)
    across, up = (NEAR if best[column] > 0.5 else FAR for column in program.near)
    return Answer(best[program.column].round(6) + 0.0, not any(gaps), max(gaps), (across, up))


def _settled(model: Milp, x: np.ndarray, solver: str) -> np.ndarray:
    """The least shifts for the whole numbers of `x`, free of the solver's tolerance on them. A linear program."""
    low, high = (np.where(model.whole, x, ends).tolist() for ends in (model.low, model.high))
    exact = solve_milp(replace(model, low=low, high=high, whole=[False] * len(low)), solver, 1.0).x
    return x if exact is None else exact
