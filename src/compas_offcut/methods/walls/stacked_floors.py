"""The problem that the wall method hands to a solver: one variable for each set of walls that move together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.moves.forms import Key
from compas_offcut.moves.limits import Why
from compas_offcut.moves.sets import tie_together
from compas_offcut.moves.stacking import Link
from compas_offcut.solvers.problem import Problem, Row, Term


class StackedFloors:
    """Floors that share walls, or one floor alone.

    Attributes
    ----------
    variable, sign
        For each floor and wall: its variable, and 1 or -1 as it moves with or against that.
    members
        For each variable: its walls, each as its floor and its wall.
    """

    def __init__(self, storeys: Sequence[FloorProblem], links: Sequence[Link] = ()) -> None:
        self.storeys = storeys
        first = np.cumsum([0, *(storey.walls.count for storey in storeys)]).tolist()
        ties = [(first[a] + one, first[b] + other, same) for a, one, b, other, same in links]
        for storey, start in zip(storeys, first):
            ties += [(start + one, start + other, same) for one, other, same, _ in storey.locks.ties]
        sets = tie_together(first[-1], ties)
        self._plain = not ties and len(storeys) == 1
        self.variable: list[list[int]] = [sets.label[low:high].tolist() for low, high in zip(first, first[1:])]
        self.sign: list[list[int]] = [sets.sign[low:high].tolist() for low, high in zip(first, first[1:])]
        self.members: list[list[tuple[int, int]]] = [[] for _ in range(sets.size)]
        for place, variables in enumerate(self.variable):
            for wall, variable in enumerate(variables):
                self.members[variable].append((place, wall))
        for variable in sets.torn:
            self.pin(variable, Why("corner"))

    def pin(self, variable: int, why: Why) -> None:
        """Keep the walls of a variable where they are."""
        for place, wall in self.members[variable]:
            self.storeys[place].limits.pin(wall, why)

    def shifts(self, place: int, x: Sequence[int]) -> np.ndarray:
        """The shift of each wall of one floor."""
        return np.array(x, float)[self.variable[place]] * self.sign[place] + 0.0

    def values(self, place: int, shifts: np.ndarray) -> list[int]:
        """The variables that give one floor these shifts."""
        x = np.zeros(len(self.members), int)
        x[self.variable[place]] = shifts * self.sign[place]
        return x.tolist()

    def problem(self) -> Problem:
        """The problem under the limits as they now stand."""
        problem = Problem([], [], [], [], [], [], max_moved=self.storeys[0].job.rules.max_moves)
        for members in self.members:
            if len(members) > 1:
                self._share_range(members)
            place, wall = members[0]
            limits, fit = self.storeys[place].limits, self.storeys[place].fit
            problem.low.append(limits.low[wall])
            problem.high.append(limits.high[wall])
            problem.move_charge.append(fit.move_charge * len(members))
            problem.shift_charge.append(fit.shift_charge * len(members))
            problem.slope.append(sum([self.storeys[p].costs.slopes[w] * self.sign[p][w] for p, w in members]))
            problem.counts.append(max(Counter(p for p, _ in members).values()) if len(members) > 1 else 1)
        for place, storey in enumerate(self.storeys):
            problem.constant += storey.costs.constant
            problem.terms += [Term(*self.key(place, term[:2]), *term[2:]) for term in storey.costs.terms]
            problem.rows += [Row(*self.key(place, key), least) for key, (least, _) in storey.limits.rows.items()]
        return problem

    def _share_range(self, members: list[tuple[int, int]]) -> None:
        """Give each wall of a set the narrowest range among them, in the name of the wall that has it."""
        ranges = []
        for place, wall in members:
            limits, sign = self.storeys[place].limits, self.sign[place][wall]
            ranges.append(sorted((limits.low[wall] * sign, limits.high[wall] * sign)))
        for end, pick in ((0, max), (1, min)):
            edge = pick(each[end] for each in ranges)
            source = members[[each[end] for each in ranges].index(edge)][0]
            for place, wall in members:
                sign = self.sign[place][wall]
                low, high = (edge * sign, np.inf) if (end == 0) == (sign > 0) else (-np.inf, edge * sign)
                self.storeys[place].limits.bound(wall, low, high, self._why_shared(place, wall, source))

    def _why_shared(self, place: int, wall: int, source: int) -> Why:
        names = [name for *walls, _, name in self.storeys[place].locks.ties if wall in walls]
        if source == place and names:
            return Why("tie", names[0])
        others = [other for other, _ in self.members[self.variable[place][wall]] if other != place]
        return Why("stack", self.storeys[others[0] if source == place else source].floor.name)

    def key(self, place: int, key: Key) -> Key:
        """A sum over the walls of one floor, as a sum over variables."""
        if self._plain:
            return key
        total: dict[int, float] = {}
        for wall, factor in zip(*key):
            variable = self.variable[place][wall]
            total[variable] = total.get(variable, 0.0) + factor * self.sign[place][wall]
        variables = tuple(sorted(variable for variable, factor in total.items() if abs(factor) > 1e-6))
        return variables, tuple([total[variable] for variable in variables])
