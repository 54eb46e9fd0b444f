"""Take back each move that saves nothing. The count decides, not the costs that led to the move.

Each move is tried by leaving it out. Estimates come first, because they try all moves at once. Where they disagree
with the count, the floor is counted afresh for each turn of moves, and one that was taken back may return.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from time import perf_counter
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Wastes
from compas_offcut.methods.walls.stacked_floors import StackedFloors, Trial
from compas_offcut.methods.walls.trials import accounts_of, all_turns, at_once, buys_too_much, one_turn
from compas_offcut.methods.walls.variable_uses import Uses
from compas_offcut.solvers.problem import Problem

_SAME = 1e-3  # an estimate this near to the count agrees with it
# Against the time of a first count: that of estimating as many accounts, and that of counting a version again.
_ESTIMATING, _RECOUNTING = 0.5, 0.4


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
    sieve.by_estimates(estimated)
    doubtful = sieve.disagreements() if estimated else set()
    in_doubt = [variable for variable in estimated if not doubtful.isdisjoint(stack.accounts(variable))]
    sieve.by_counts(counted + sorted(in_doubt, key=lambda variable: abs(sieve.promise(variable))))
    return Sifted(sieve.x, {variable: sieve.worths[variable] for variable in sieve.moves()}, sieve.complete)


class _Sieve:
    """The solver's values, less those that have been taken back so far.

    Attributes
    ----------
    complete
        Whether every step so far was made whole, as with no deadline.
    """

    def __init__(self, stack: StackedFloors, problem: Problem, x: list[int], deadline: float) -> None:
        self._stack, self._charges, self._uses = stack, problem.move_charge, Uses(problem)
        self._solved, self.x, self._deadline, self.complete = x, list(x), deadline, True
        self.worths = {variable: Worth(self._uses.foretold(self.x, variable)) for variable, on in enumerate(x) if on}

    def moves(self) -> list[int]:
        """The variables that still change, least promising first."""
        return sorted((v for v in self.worths if self.x[v]), key=self.promise)

    def promise(self, variable: int) -> float:
        """What a move saves, as far as is known."""
        return self.worths[variable].waste

    def by_estimates(self, variables: list[int]) -> None:
        """Sift these moves, and again those beside one that is taken back."""
        stack, waiting = self._stack, dict.fromkeys(variables)
        seen: set[int] = set()  # accounts that are known with all their moves made
        while self._keep_free(waiting):
            some = at_once(stack, sorted(waiting, key=self.promise), stack.accounts)
            work = sum([len(stack.accounts(variable)) for variable in some]) + len(set(accounts_of(stack, some)) - seen)
            some = some[: int(len(some) * self._share_in_time(_ESTIMATING * work / stack.first_account[-1]))]
            if not some:
                return
            seen.update(accounts_of(stack, some))
            turns = all_turns(stack, some)
            trials = [Trial(self._switched(turn), accounts_of(stack, turn)) for turn in turns]
            now, *others = stack.estimates([Trial(self.x, accounts_of(stack, *turns)), *trials])
            idle = []
            for turn, other in zip(turns, others):
                idle += self._judge(turn, now, other, waiting)
            worst = one_turn(stack, sorted(idle, key=self.promise))  # the others may pay once these are gone
            again = [*(variable for variable in idle if variable not in worst), *self._beside(self._switch(worst))]
            waiting.update(dict.fromkeys(filter(stack.can_estimate, again)))

    def disagreements(self) -> set[int]:
        """The accounts in which an estimate differs from the count, for the solver's values or for those left."""
        if self._share_in_time(_RECOUNTING) < 1:
            return set()
        stack, accounts = self._stack, list(range(self._stack.first_account[-1]))
        plans = [self.x] if self.x == self._solved else [self._solved, self.x]
        found: set[int] = set()
        for x, estimate in zip(plans, stack.estimates([Trial(x, accounts) for x in plans])):
            count = stack.wastes(x)
            differs = (np.abs(estimate.waste - count.waste) > _SAME) | (estimate.cuts != count.cuts).any(axis=1)
            found.update(differs.nonzero()[0].tolist())
        return found

    def by_counts(self, variables: list[int]) -> None:
        """The same by counting. Each of these moves may return once, if it pays after all."""
        stack, waiting = self._stack, dict.fromkeys(variables)
        may_return = set(variables)
        now: Wastes | None = None
        while self._keep_free(waiting) and self._share_in_time(_RECOUNTING) == 1:
            now = now or stack.wastes(self.x)
            turn = one_turn(stack, waiting)
            other = stack.wastes(self._switched(turn))
            switched = self._switch(self._judge(turn, now, other, waiting))
            if switched:
                now = _mixed(now, other, accounts_of(stack, switched), accounts_of(stack, turn))
                may_return.difference_update(variable for variable in switched if self.x[variable])
                waiting.update(dict.fromkeys(self._beside(switched, may_return)))

    def _share_in_time(self, counts: float) -> float:
        """How much can be done by the deadline of a step that takes as long as so many first counts."""
        left, needed = self._deadline - perf_counter(), counts * self._stack.seconds_to_count
        self.complete = self.complete and left >= needed
        return 1.0 if left >= needed else max(left, 0.0) / needed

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

    def _switch(self, turn: list[int]) -> list[int]:
        """Take back or return each of these moves that the limits let go. Says which those were."""
        switched, areas_are_safe = [], self._keeps_areas(turn)
        for variable in turn:
            value = self._other_value(variable)
            if self._uses.allows(self.x, variable, value) and (areas_are_safe or self._keeps_areas([variable])):
                self.x[variable] = value
                switched.append(variable)
            else:
                self.worths[variable] = self.worths[variable]._replace(needed=True)
        return switched

    def _beside(self, switched: list[int], may_return: Container[int] = ()) -> list[int]:
        """The moves whose worth may have changed with these switches, or that a limit may now let go."""
        if not switched:
            return []
        altered, done = set(accounts_of(self._stack, switched)), set(switched)
        moves = (v for v in self.worths if (self.x[v] or v in may_return) and v not in done)
        return [v for v in moves if self.worths[v].needed or not altered.isdisjoint(self._stack.accounts(v))]

    def _other_value(self, variable: int) -> int:
        return 0 if self.x[variable] else self._solved[variable]

    def _switched(self, variables: Iterable[int]) -> list[int]:
        trial = list(self.x)
        for variable in variables:
            trial[variable] = self._other_value(variable)
        return trial

    def _keeps_areas(self, variables: list[int]) -> bool:
        """Whether these moves can be switched. The rows hold only tangents of the areas, so those are measured."""
        stack = self._stack
        walls = [variable for variable in variables if stack.kind(variable) == "wall"]
        floors = {place: stack.floors[place] for variable in walls for place, _ in stack.members[variable]}
        trial = self._switched(walls)
        return not any(floor.areas.misses(floor.survey, stack.values(place, trial)) for place, floor in floors.items())


def _mixed(now: Wastes, other: Wastes, switched: list[int], tried: list[int]) -> Wastes | None:
    """The count with only some accounts of a turn switched. None if the turn reached further than was foreseen."""
    if not set(tried).issuperset(np.flatnonzero(np.abs(other.waste - now.waste) > 1e-6).tolist()):
        return None
    chosen = np.isin(np.arange(len(now.waste)), switched)
    return Wastes(*(np.where(chosen, new.T, old.T).T for new, old in zip(other, now)))
