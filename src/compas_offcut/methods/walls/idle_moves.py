"""Take back each move that saves nothing. The count decides, not the costs that led to the move.

Each move is tried by leaving it out. Estimates come first, because they try all moves at once. Where they disagree
with the count, the floor is counted afresh for each turn of moves, and one that was taken back may return.
"""

from __future__ import annotations

from collections.abc import Iterable
from time import perf_counter
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Wastes
from compas_offcut.methods.walls.stacked_floors import StackedFloors, Trial
from compas_offcut.methods.walls.trials import accounts_of, all_turns, at_once, buys_too_much, one_turn
from compas_offcut.methods.walls.variable_uses import Uses
from compas_offcut.solvers.problem import Problem

_SAME = 1e-3  # an estimate this near to the count agrees with it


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
    """Try the plan without each move, least promising first, and leave out those that are not missed."""
    sieve = _Sieve(stack, problem, x, deadline)
    estimated = [variable for variable in sieve.moves() if stack.can_estimate(variable)]
    counted = [variable for variable in sieve.moves() if not stack.can_estimate(variable)]
    complete = sieve.by_estimates(estimated) and (not estimated or sieve.has_time())
    if complete and estimated and (doubtful := sieve.disagreements()):
        in_doubt = [variable for variable in estimated if not doubtful.isdisjoint(stack.accounts(variable))]
        counted += sorted(in_doubt, key=lambda variable: abs(sieve.promise(variable)))
    complete = complete and sieve.by_counts(counted)
    return Sifted(sieve.x, {variable: sieve.worths[variable] for variable in sieve.moves()}, complete)


class _Sieve:
    """The solver's values, less those that have been taken back so far."""

    def __init__(self, stack: StackedFloors, problem: Problem, x: list[int], deadline: float) -> None:
        self._stack, self._charges, self._uses = stack, problem.move_charge, Uses(problem)
        self._solved, self.x, self._deadline = x, list(x), deadline
        self.worths = {variable: Worth(self._uses.foretold(self.x, variable)) for variable, on in enumerate(x) if on}

    def moves(self) -> list[int]:
        """The variables that still change, least promising first."""
        return sorted((v for v in self.worths if self.x[v]), key=self.promise)

    def promise(self, variable: int) -> float:
        """What a move saves, as far as is known."""
        return self.worths[variable].waste

    def has_time(self) -> bool:
        """Whether another step may begin."""
        return perf_counter() < self._deadline

    def by_estimates(self, variables: list[int]) -> bool:
        """Sift these moves, and again those beside one that is taken back. Says whether there was time."""
        stack, waiting = self._stack, dict.fromkeys(variables)
        while self._keep_free(waiting) and self.has_time():
            turns = all_turns(stack, at_once(stack, sorted(waiting, key=self.promise), stack.accounts))
            trials = [Trial(self._switched(turn), accounts_of(stack, turn)) for turn in turns]
            now, *others = stack.estimates([Trial(self.x, accounts_of(stack, *turns)), *trials])
            idle = []
            for turn, other in zip(turns, others):
                idle += self._judge(turn, now, other, waiting)
            switched = self._switch(sorted(idle, key=self.promise))
            waiting.update(dict.fromkeys(v for v in self._beside(switched) if stack.can_estimate(v)))
        return not waiting

    def disagreements(self) -> set[int]:
        """The accounts in which an estimate differs from the count, for the solver's values or for those left."""
        stack, accounts = self._stack, list(range(self._stack.first_account[-1]))
        plans = [self.x] if self.x == self._solved else [self._solved, self.x]
        found: set[int] = set()
        for x, estimate in zip(plans, stack.estimates([Trial(x, accounts) for x in plans])):
            count = stack.wastes(x)
            differs = (np.abs(estimate.waste - count.waste) > _SAME) | (estimate.cuts != count.cuts).any(axis=1)
            found.update(differs.nonzero()[0].tolist())
        return found

    def by_counts(self, variables: list[int]) -> bool:
        """The same by counting. Any of these variables that was taken back before gets one chance to return."""
        stack, waiting = self._stack, dict.fromkeys(variables)
        now: Wastes | None = None
        while self._keep_free(waiting) and self.has_time():
            now = now or stack.wastes(self.x)
            turn = one_turn(stack, waiting)
            other = stack.wastes(self._switched(turn))
            switched = self._switch(self._judge(turn, now, other, waiting))
            if switched:
                now = _mixed(now, other, accounts_of(stack, switched), accounts_of(stack, turn))
                waiting.update(dict.fromkeys(self._beside(switched)))
        return not waiting

    def _keep_free(self, waiting: dict[int, None]) -> bool:
        """Strike off the variables that the rows hold as they are. Says whether any is left."""
        for variable in [v for v in waiting if not self._uses.allows(self.x, v, self._other_value(v))]:
            self.worths[variable] = Worth(self._uses.foretold(self.x, variable), needed=True)
            del waiting[variable]
        return bool(waiting)

    def _judge(self, turn: list[int], now: Wastes, other: Wastes, waiting: dict[int, None]) -> list[int]:
        """Note the worth of each move of a turn, and strike it off. Returns those that are better switched."""
        lost, extra, cuts = other.waste - now.waste, now.bought - other.bought, other.cuts - now.cuts
        better = []
        for variable in turn:
            del waiting[variable]
            accounts, sign = self._stack.accounts(variable), 1 if self.x[variable] else -1
            saved = sign * float(lost[accounts].sum())
            self.worths[variable] = Worth(saved, tuple((sign * cuts[accounts].sum(axis=0)).tolist()))
            too_dear = buys_too_much(self._stack.kind(variable), saved, sign * float(extra[accounts].sum()))
            pays = saved >= self._charges[variable] and not too_dear
            if pays != bool(self.x[variable]):
                better.append(variable)
        return better

    def _switch(self, variables: list[int]) -> list[int]:
        """Switch each variable that the limits let go, unless one before it has altered its accounts."""
        switched = []
        altered: set[int] = set()
        for variable in variables:
            value, accounts = self._other_value(variable), self._stack.accounts(variable)
            if not altered.isdisjoint(accounts):
                continue
            if self._uses.allows(self.x, variable, value) and self._keeps_areas(variable):
                self.x[variable] = value
                switched.append(variable)
                altered.update(accounts)
            else:
                self.worths[variable] = self.worths[variable]._replace(needed=True)
        return switched

    def _beside(self, switched: list[int]) -> list[int]:
        """The moves whose worth may have changed with these switches, or that a limit may now let go."""
        if not switched:
            return []
        altered, done = set(accounts_of(self._stack, switched)), set(switched)
        moves = (variable for variable in self.worths if self.x[variable] and variable not in done)
        return [v for v in moves if self.worths[v].needed or not altered.isdisjoint(self._stack.accounts(v))]

    def _other_value(self, variable: int) -> int:
        return 0 if self.x[variable] else self._solved[variable]

    def _switched(self, variables: Iterable[int]) -> list[int]:
        trial = list(self.x)
        for variable in variables:
            trial[variable] = self._other_value(variable)
        return trial

    def _keeps_areas(self, variable: int) -> bool:
        """Whether a move can be switched. The rows hold only tangents of the areas, so those are measured."""
        stack = self._stack
        if stack.kind(variable) != "wall":
            return True
        trial, floors = self._switched([variable]), {place: stack.floors[place] for place, _ in stack.members[variable]}
        return not any(floor.areas.misses(floor.survey, stack.values(place, trial)) for place, floor in floors.items())


def _mixed(now: Wastes, other: Wastes, switched: list[int], tried: list[int]) -> Wastes | None:
    """The count with only some accounts of a turn switched. None if the turn reached further than was foreseen."""
    if not set(tried).issuperset(np.flatnonzero(np.abs(other.waste - now.waste) > 1e-6).tolist()):
        return None
    chosen = np.isin(np.arange(len(now.waste)), switched)
    return Wastes(*(np.where(chosen, new.T, old.T).T for new, old in zip(other, now)))
