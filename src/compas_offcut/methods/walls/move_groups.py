"""Split the moves into groups that can be made in any combination, and count what each saves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from compas_offcut.methods.fit import Change
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.model import Floor
from compas_offcut.moves.forms import Key, length_change
from compas_offcut.solvers.problem import SLACK, Problem


def independent_groups(statement: StackedFloors, problem: Problem, x: list[int]) -> list[list[int]]:
    """The variables that moved, joined where they share a cost or where only together they keep a limit."""
    group = {variable: [variable] for variable, value in enumerate(x) if value}

    def join(variables: Iterable[int]) -> None:
        parts = sorted({group[v][0]: group[v] for v in variables if v in group}.values(), key=len)
        for part in parts[:-1]:
            parts[-1] += part
            group.update(dict.fromkeys(part, parts[-1]))

    for term in problem.terms:
        if len(term.variables) > 1:
            join(term.variables)
    # Joining groups only lessens the risk to other limits, so one pass is enough.
    for (variables, factors), least, involved in _limits(statement, problem, x):
        effects: dict[int, float] = {}
        for variable, factor in zip(variables, factors):
            if x[variable]:
                effects[group[variable][0]] = effects.get(group[variable][0], 0.0) + factor * x[variable]
        if sum([effect for effect in effects.values() if effect < 0]) < least - SLACK:
            join(involved)
    return sorted(sorted(members) for variable, members in group.items() if members[0] == variable)


def _limits(statement: StackedFloors, problem: Problem, x: list[int]) -> Iterator[tuple[Key, float, Sequence[int]]]:
    yield from (((variables, factors), least, variables) for variables, factors, least in problem.rows)
    for place, storey in enumerate(statement.storeys):
        for key, least, walls in storey.areas.at_risk(statement.shifts(place, x)):
            yield statement.key(place, key), least, [statement.variable[place][wall] for wall in walls]


def group_savings(storey: FloorProblem, shifts: np.ndarray, group_of: np.ndarray, count: int) -> np.ndarray:
    """What each of `count` groups saves on one floor, by the count. `group_of` is by wall, and -1 where it stays."""
    walls, savings = storey.walls, np.zeros(count)
    present = np.unique(group_of[group_of >= 0])
    if not len(present):
        return savings
    # A corner slightly out of square lets a second group change a face by a hair. The face goes to the main one.
    change = length_change(walls, np.arange(len(walls.faces)))
    effect = np.abs(change.factors * walls.face_shifts(shifts)[change.items])
    main = change.items[np.arange(len(effect)), effect.argmax(axis=1)]
    resizer = np.where(effect.max(axis=1) > 1e-9, group_of[walls.wall[main]], -1)
    changes = list(map(Change, _by_group(group_of[walls.wall], present), _by_group(resizer, present)))

    def moved(chosen: Sequence[int]) -> Floor:
        return storey.moved(shifts * np.isin(group_of, present[list(chosen)]))

    savings[present] = storey.fit.savings(changes, moved)
    return savings


def _by_group(labels: np.ndarray, groups: np.ndarray) -> list[np.ndarray]:
    order = labels.argsort(kind="stable")
    edges = labels[order].searchsorted([groups, groups + 1]).T.tolist()
    return [order[low:high] for low, high in edges]
