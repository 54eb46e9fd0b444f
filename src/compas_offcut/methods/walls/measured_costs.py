"""Costs that are counted and not foretold: those of sills, heads, heights and stock lengths.

Each of these is shared by many rooms and has only a few sensible values, the sizes at which a material fits. What
such a value saves depends on how the offcuts are reused, so the take-off is asked.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import repeat
from time import perf_counter
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Wastes
from compas_offcut.methods.walls.stacked_floors import StackedFloors, Trial
from compas_offcut.methods.walls.trials import accounts_of, at_once, buys_too_much, one_turn
from compas_offcut.moves.limits import Why
from compas_offcut.solvers.problem import Term

_MEASURED = ("stock", "height", "head", "sill")
_MOST_VALUES = 5  # of one variable: the smallest changes are tried
_STILL_CUT = 0.8  # of its saving counts for a split course, so that whole courses come first

Turn = dict[int, int]  # a value for each of its variables
Gains = dict[int, dict[int, float]]  # by variable and value: the change in waste


class Measured(NamedTuple):
    """The terms, and whether there was time to count every value."""

    terms: list[Term]
    complete: bool = True


def measure_costs(stack: StackedFloors, deadline: float) -> Measured:
    """Hold each size to the values that fit a material, and count what each of those would save."""
    if stack.floors[0].freedoms.only_walls:
        return Measured([])
    values = _fitting_values(stack)
    wanted = {v: values[v] for kind in _MEASURED for v in values if stack.kind(v) == kind}
    nothing = [0] * len(stack.members)
    gains = _count(stack, nothing, wanted, deadline)
    for variable in values:
        for place, item in stack.members[variable]:
            stack.floors[place].limits.choose(item, gains.get(variable, values[variable]), Why("fitting"))
    terms = [_term(stack, variable, gains[variable]) for variable in gains]

    # The length of a board and the height of a room decide together what is cut.
    heights = {variable: list(gains[variable]) for variable in gains if stack.kind(variable) == "height"}
    for stock in [variable for variable in gains if stack.kind(variable) == "stock" and any(heights.values())]:
        with_stock = {step: _count(stack, _with(nothing, {stock: step}), heights, deadline) for step in gains[stock]}
        terms += [_joint_term(stack, height, stock, gains[height], with_stock) for height in heights]
    return Measured(terms, complete=perf_counter() < deadline)


def _fitting_values(stack: StackedFloors) -> dict[int, list[int]]:
    """For each free size, its smallest changes that fit a material somewhere."""
    least = math.ceil(stack.job.rules.min_shift)
    fitting = [floor.fit.fitting_changes() for floor in stack.floors]
    values = {}
    for variable, members in enumerate(stack.members):
        kind, (low, high) = stack.kind(variable), stack.range(variable)
        if low == high or kind in ("wall", "position"):
            continue
        changes = stack.choices(variable)
        if changes is None:
            subjects = [(place, stack.floors[place].freedoms.subject(item)) for place, item in members]
            changes = {change for place, subject in subjects for change in fitting[place].get(subject, ())}
            if kind in ("sill", "head", "height"):  # a level that is nearly right goes a little past its mark
                changes = {int(math.copysign(max(abs(change), least), change)) for change in changes if abs(change) > 1}
        changes = {change for change in changes if change and low <= change <= high}
        changes = {change for change in changes if kind == "stock" or abs(change) >= least}
        values[variable] = sorted(changes, key=lambda change: (abs(change), change))[:_MOST_VALUES]
    return values


def _count(stack: StackedFloors, x: list[int], wanted: dict[int, list[int]], deadline: float) -> Gains:
    gains: Gains = {variable: {} for variable in wanted}
    for turn, base, counted in _counted_turns(stack, x, wanted, deadline):
        for variable, value in turn.items():
            accounts = stack.accounts(variable)
            saved = float((base.waste - counted.waste)[accounts].sum())
            extra = float((counted.bought - base.bought)[accounts].sum())
            # A value that does not pay by itself may still be needed by another, so it stays on the list.
            if buys_too_much(stack.kind(variable), saved, extra):
                saved = min(saved, 0.0)
            gains[variable][value] = round(-saved, 6)
    return gains


def _counted_turns(
    stack: StackedFloors, x: list[int], wanted: dict[int, list[int]], deadline: float
) -> Iterator[tuple[Turn, Wastes, Wastes]]:
    """Each turn that there is time for, with the counts without it and with it.

    A sill or a head changes no wall, so its estimate is its count, and many are made at once.
    """
    base = stack.wastes(x)
    for turn in _turns(stack, {v: values for v, values in wanted.items() if not stack.can_estimate(v)}):
        if perf_counter() >= deadline:
            return
        yield turn, base, stack.wastes(_with(x, turn))
    turns = _turns(stack, {v: values for v, values in wanted.items() if stack.can_estimate(v)})
    while turns and perf_counter() < deadline:
        some = at_once(stack, turns, lambda turn: accounts_of(stack, turn))
        trials = [Trial(_with(x, turn), accounts_of(stack, turn)) for turn in some]
        yield from zip(some, repeat(base), stack.estimates(trials))
        turns = turns[len(some) :]


def _turns(stack: StackedFloors, wanted: dict[int, list[int]]) -> list[Turn]:
    """Turns that try each of these values once."""
    turns, left = [], {variable: list(values) for variable, values in wanted.items()}
    while left := {variable: values for variable, values in left.items() if values}:
        turns.append({variable: left[variable].pop(0) for variable in one_turn(stack, left)})
    return turns


def _with(x: list[int], turn: Turn) -> list[int]:
    return [turn.get(variable, old) for variable, old in enumerate(x)]


def _term(stack: StackedFloors, variable: int, gains: dict[int, float]) -> Term:
    low, high = stack.range(variable)
    costs = np.zeros(high - low + 1)
    for value, gain in gains.items():
        costs[value - low] = gain * (_STILL_CUT if gain < 0 and _is_still_cut(stack, variable, value) else 1.0)
    return Term((variable,), (1.0,), low, costs)


def _is_still_cut(stack: StackedFloors, variable: int, value: int) -> bool:
    floors = [(stack.floors[place], item) for place, item in stack.members[variable]]
    found = [floor.fit.fitting_changes().get(floor.freedoms.subject(item), {}).get(value) for floor, item in floors]
    return any(found) and all(fitting.still_cut for fitting in found if fitting)


def _joint_term(
    stack: StackedFloors, height: int, stock: int, alone: dict[int, float], with_stock: dict[int, Gains]
) -> Term:
    """What a height and a stock length cost together, beyond what each costs alone.

    A term depends on one sum. Here the stock counts for more than the whole range of the height, so that each pair of
    values has a sum of its own.
    """
    (low, high), (fewest, most) = stack.range(height), stack.range(stock)
    stride = high - low + 1
    costs = np.zeros((most - fewest + 1, stride))
    for step, gains in with_stock.items():
        for value, gain in gains[height].items():
            costs[step - fewest, value - low] = gain - alone[value]
    return Term((height, stock), (1.0, float(stride)), low + fewest * stride, costs.ravel())
