"""Take back each move that saves nothing. The count decides, not the costs that led to the move."""

from __future__ import annotations

from collections import defaultdict
from time import perf_counter
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Wastes
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.methods.walls.trials import buys_too_much, one_turn
from compas_offcut.solvers.problem import SLACK, Problem, Row, Term


class Worth(NamedTuple):
    """What would be lost if one move alone were taken back."""

    waste: float
    cuts: tuple[int, ...] = ()  # for each of `Fit.nouns`; none where the move was not counted
    needed: bool = False  # another move would break a limit without it


class Sifted(NamedTuple):
    """The values that are left, the worth of each, and whether there was time to count them all."""

    x: list[int]
    worths: dict[int, Worth]
    complete: bool


def without_idle_moves(stack: StackedFloors, problem: Problem, x: list[int], deadline: float) -> Sifted:
    """Count the plan without each move in turn, least promising first, and leave out those that are not missed."""
    x, uses = list(x), _Uses(problem)
    worths = {variable: Worth(uses.foretold(x, variable)) for variable, value in enumerate(x) if value}
    waiting = dict.fromkeys(sorted(worths, key=lambda variable: worths[variable].waste))
    now: Wastes | None = None
    while True:
        for variable in [variable for variable in waiting if uses.is_needed(x, variable)]:
            worths[variable] = Worth(uses.foretold(x, variable), needed=True)
            del waiting[variable]
        if not waiting or perf_counter() >= deadline:
            return Sifted(x, worths, complete=not waiting)

        now = now or stack.wastes(x)
        turn = one_turn(stack, waiting)
        without = stack.wastes(_without(x, turn))
        lost, extra, cuts = without.waste - now.waste, now.bought - without.bought, without.cuts - now.cuts
        idle = []
        for variable in turn:
            del waiting[variable]
            accounts = stack.accounts(variable)
            saved = float(lost[accounts].sum())
            worths[variable] = Worth(saved, tuple(cuts[accounts].sum(axis=0).tolist()))
            too_dear = buys_too_much(stack.kind(variable), saved, float(extra[accounts].sum()))
            if saved < problem.move_charge[variable] or too_dear:
                idle.append(variable)

        areas_are_safe = _keeps_areas(stack, x, idle)
        for variable in idle:
            if uses.is_needed(x, variable) or not (areas_are_safe or _keeps_areas(stack, x, [variable])):
                worths[variable] = worths[variable]._replace(needed=True)
            else:
                x[variable] = 0
                del worths[variable]
        idle = [variable for variable in idle if not x[variable]]
        if idle:
            freed = {account for variable in idle for account in stack.accounts(variable)}
            now = _mixed(now, without, freed, {account for variable in turn for account in stack.accounts(variable)})
            again = [v for v, worth in worths.items() if worth.needed or not freed.isdisjoint(stack.accounts(v))]
            waiting.update(dict.fromkeys(again))


def _mixed(now: Wastes, without: Wastes, freed: set[int], tried: set[int]) -> Wastes | None:
    """The count with only some of a turn's moves taken back. None if the turn reached further than was foreseen."""
    if not tried.issuperset(np.flatnonzero(np.abs(without.waste - now.waste) > 1e-6).tolist()):
        return None
    chosen = np.isin(np.arange(len(now.waste)), list(freed))
    return Wastes(*(np.where(chosen, new.T, old.T).T for new, old in zip(without, now)))


def _without(x: list[int], variables: list[int]) -> list[int]:
    trial = list(x)
    for variable in variables:
        trial[variable] = 0
    return trial


def _keeps_areas(stack: StackedFloors, x: list[int], variables: list[int]) -> bool:
    """Whether these moves can be taken back. The rows hold only tangents of the areas, so those are measured."""
    walls = [variable for variable in variables if stack.kind(variable) == "wall"]
    floors = {place: stack.floors[place] for variable in walls for place, _ in stack.members[variable]}
    trial = _without(x, walls)
    return not any(floor.areas.misses(floor.survey, stack.values(place, trial)) for place, floor in floors.items())


class _Uses:
    """The terms and rows of a problem, by variable."""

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

    def is_needed(self, x: list[int], variable: int) -> bool:
        """Whether a row would fail without a move."""
        value, x[variable] = x[variable], 0
        needed = any(row.spare(x) < -SLACK for row in self._rows[variable])
        x[variable] = value
        return needed
