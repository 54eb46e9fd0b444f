"""The problem that the wall method hands to a solver: one variable for each set of items that change together."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Wastes
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.moves.forms import Key
from compas_offcut.moves.limits import Why
from compas_offcut.moves.sets import tie_together
from compas_offcut.moves.stacking import Link
from compas_offcut.solvers.problem import Problem, Row, Term


class Member(NamedTuple):
    """An item on one of the floors."""

    floor: int
    item: int


class Trial(NamedTuple):
    """Values for the variables, and the accounts of which an estimate is wanted."""

    x: Sequence[int]
    accounts: list[int]


class StackedFloors:
    """Floors that share walls or sizes, or one floor alone.

    Attributes
    ----------
    variable, sign
        For each floor and item: its variable, and 1 or -1 as it changes with or against that.
    members
        For each variable: its items.
    first_account
        The accounts of all floors are numbered in a row. This is where each floor's start, and where the last end.
    """

    def __init__(self, floors: Sequence[FloorProblem], links: Sequence[Link] = ()) -> None:
        self.floors, self.job = floors, floors[0].job
        first = np.cumsum([0, *(floor.freedoms.count for floor in floors)]).tolist()
        ties = [(first[link.floor] + link.item, first[link.other_floor] + link.other, link.same) for link in links]
        for floor, start in zip(floors, first):
            ties += [(start + one, start + other, same) for one, other, same, _ in floor.ties]
        sets = tie_together(first[-1], ties)
        self._plain = not ties and len(floors) == 1
        self.variable: list[list[int]] = [sets.label[low:high].tolist() for low, high in zip(first, first[1:])]
        self.sign: list[list[int]] = [sets.sign[low:high].tolist() for low, high in zip(first, first[1:])]
        self.members: list[list[Member]] = [[] for _ in range(sets.size)]
        for place, variables in enumerate(self.variable):
            for item, variable in enumerate(variables):
                self.members[variable].append(Member(place, item))
        self.first_account = np.cumsum([0, *(len(floor.fit.account_rooms) for floor in floors)]).tolist()
        self._accounts: dict[int, list[int]] = {}
        for variable in sets.torn:
            self.pin(variable, Why("corner"))
        self.share_ranges()

    def kind(self, variable: int) -> str:
        """What a variable changes: a wall, a width and so on."""
        place, item = self.members[variable][0]
        return self.floors[place].freedoms.subject(item)[0]

    def range(self, variable: int) -> tuple[int, int]:
        """The least and the greatest value of a variable."""
        place, item = self.members[variable][0]
        return self.floors[place].limits.low[item], self.floors[place].limits.high[item]

    def pin(self, variable: int, why: Why) -> None:
        """Keep the items of a variable as they are."""
        for place, item in self.members[variable]:
            self.floors[place].limits.pin(item, why)

    def values(self, place: int, x: Sequence[int]) -> np.ndarray:
        """The change of each item of one floor."""
        return np.array(x, float)[self.variable[place]] * self.sign[place] + 0.0

    def variables(self, place: int, values: np.ndarray) -> list[int]:
        """The variables that give one floor these changes."""
        x = np.zeros(len(self.members), int)
        x[self.variable[place]] = values * self.sign[place]
        return x.tolist()

    def accounts(self, variable: int) -> list[int]:
        """The accounts whose count a variable can alter."""
        if variable not in self._accounts:
            self._accounts[variable] = sorted(
                {
                    self.first_account[place] + account
                    for place, item in self.members[variable]
                    for account in self.floors[place].accounts(item)
                }
            )
        return self._accounts[variable]

    def wastes(self, x: Sequence[int]) -> Wastes:
        """The count of all floors by account, with these values."""
        counts = [floor.wastes(self.values(place, x)) for place, floor in enumerate(self.floors)]
        return _in_a_row(counts)

    def can_estimate(self, variable: int) -> bool:
        """Whether `estimates` can tell what a variable does."""
        kind = self.kind(variable)
        return all(kind in self.floors[place].fit.estimated_kinds for place, _ in self.members[variable])

    def estimates(self, trials: Sequence[Trial]) -> list[Wastes]:
        """A quick count for each trial. They may differ only in variables that can be estimated."""
        found = []
        for place, floor in enumerate(self.floors):
            low, high = self.first_account[place : place + 2]
            accounts = [[account - low for account in trial.accounts if low <= account < high] for trial in trials]
            found.append(floor.estimates([self.values(place, trial.x) for trial in trials], accounts))
        return list(map(_in_a_row, zip(*found)))

    @cached_property
    def before(self) -> Wastes:
        """The count of the floors as they came."""
        return self.wastes([0] * len(self.members))

    @cached_property
    def seconds_to_count(self) -> float:
        """How long it takes to read and count the floors once, found by counting them as they came."""
        _ = self.before
        return sum(floor.seconds["walls"] + floor.seconds["count"] for floor in self.floors)

    def problem(self) -> Problem:
        """The problem under the limits as they now stand."""
        self.share_ranges()
        problem = Problem([], [], [], [], [], [], max_moved=self.job.rules.max_moves)
        least_move = math.ceil(self.job.rules.min_shift - 1e-9)
        slopes = [floor.costs.slopes for floor in self.floors]
        charges = [(floor.fit.move_charge, floor.fit.shift_charge) for floor in self.floors]
        for variable, members in enumerate(self.members):
            kind, (low, high) = self.kind(variable), self.range(variable)
            move_charge, shift_charge = charges[members[0].floor]
            walls_moved = max(Counter(place for place, _ in members).values()) if len(members) > 1 else 1
            problem.low.append(low)
            problem.high.append(high)
            problem.move_charge.append(move_charge * len(members))
            problem.shift_charge.append(shift_charge * len(members))
            problem.slope.append(sum([slopes[place][item] * self.sign[place][item] for place, item in members]))
            problem.counts.append(walls_moved if kind == "wall" else 1)
            problem.least_move.append(0 if kind == "stock" else least_move)
            if (choices := self.choices(variable)) is not None and low < high:
                problem.allowed[variable] = sorted(choices)
        for place, floor in enumerate(self.floors):
            problem.constant += floor.costs.constant
            problem.terms += [Term(*self.key(place, term[:2]), *term[2:]) for term in floor.costs.terms]
            problem.rows += [Row(*self.key(place, key), least) for key, (least, _) in floor.limits.rows.items()]
        return problem

    def choices(self, variable: int) -> set[int] | None:
        """The only values besides 0 that a variable may take, if it is held to a list."""
        each = (self.floors[place].limits.choices.get(item) for place, item in self.members[variable])
        lists = [choices for choices in each if choices is not None]
        low, high = self.range(variable)
        return {value for value in set.intersection(*lists) if value and low <= value <= high} if lists else None

    def share_ranges(self) -> None:
        """Give each item of a set the narrowest range among them, in the name of the item that has it."""
        for members in self.members:
            if len(members) > 1:
                self._share_range(members)

    def _share_range(self, members: list[Member]) -> None:
        ranges = []
        for place, item in members:
            limits, sign = self.floors[place].limits, self.sign[place][item]
            ranges.append(sorted((limits.low[item] * sign, limits.high[item] * sign)))
        for end, pick in ((0, max), (1, min)):
            edges = [each[end] for each in ranges]
            edge = pick(edges)
            source = members[edges.index(edge)]
            for member, own in zip(members, edges):
                if own != edge:
                    sign = self.sign[member.floor][member.item]
                    low, high = (edge * sign, np.inf) if (end == 0) == (sign > 0) else (-np.inf, edge * sign)
                    self.floors[member.floor].limits.bound(member.item, low, high, self._why_shared(member, source))

    def _why_shared(self, member: Member, source: Member) -> Why:
        floor = self.floors[member.floor]
        if member.item >= floor.walls.count:
            limits = self.floors[source.floor].limits
            return limits.high_why[source.item] if source.floor == member.floor else Why("alike")
        own = [why for *walls, _, why in floor.ties if member.item in walls]
        if source.floor == member.floor and own:
            return own[0]
        others = [place for place, _ in self.members[self.variable[member.floor][member.item]] if place != member.floor]
        return Why("stack", self.floors[others[0] if source.floor == member.floor else source.floor].floor.name)

    def key(self, place: int, key: Key) -> Key:
        """A sum over the items of one floor, as a sum over variables."""
        if self._plain:
            return key
        total: dict[int, float] = {}
        for item, factor in zip(*key):
            variable = self.variable[place][item]
            total[variable] = total.get(variable, 0.0) + factor * self.sign[place][item]
        variables = tuple(sorted(variable for variable, factor in total.items() if abs(factor) > 1e-6))
        return variables, tuple([total[variable] for variable in variables])


def _in_a_row(counts: Sequence[Wastes]) -> Wastes:
    return counts[0] if len(counts) == 1 else Wastes(*map(np.concatenate, zip(*counts)))
