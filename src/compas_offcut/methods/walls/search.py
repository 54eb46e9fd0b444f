"""Solve, verify and count until the moves keep every promise and each of them gains."""

from __future__ import annotations

from collections.abc import Hashable
from time import perf_counter
from typing import NamedTuple

import numpy as np

from compas_offcut.memory import Memory
from compas_offcut.methods.walls.idle_moves import Worth, without_idle_moves
from compas_offcut.methods.walls.measured_costs import measure_costs
from compas_offcut.methods.walls.move_groups import group_savings, independent_groups
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.moves.limits import Why
from compas_offcut.moves.names import wall_name
from compas_offcut.moves.verify import faults
from compas_offcut.solvers.dispatch import Solver
from compas_offcut.solvers.problem import Problem, Solution, Term, gap

LEVEL = 1e-3  # savings this small are none
_MOST_ROUNDS = 12  # of tightening areas; then the walls at fault stay
# Shares of the time that is left. The rest is for the steps that follow.
_MEASURING_SHARE, _SOLVING_SHARE = 0.5, 0.7
# A slider's limit is too short for a large floor, and a plan that is cut off early is far worse than one that is a
# little late. So two steps may run over, by these shares of the limit, or of `_SLIDER` seconds where it is longer.
_SLIDER, _LEAST_SOLVING, _LATE_SIFTING = 0.1, 0.35, 0.85
_FIRST_ANSWER = 0.015  # seconds that the solver gets however short the limit is

_last_values: Memory[list[int]] = Memory(8)  # to fall back on, where the time runs out before the solver beats them


class Proof(NamedTuple):
    """What the solver reached, and how far that may be from the best."""

    objective: float
    gap: float
    timed_out: bool = False


class ChosenMoves(NamedTuple):
    """The outcome of a search."""

    x: list[int]
    groups: list[list[int]]  # of variables
    savings: np.ndarray  # for each floor and group
    worths: dict[int, Worth]  # by variable
    undone: dict[int, str]  # the variables that were taken back, each with the cause
    proof: Proof
    warnings: list[tuple[int, str]]  # each with its floor


def find_moves(stack: StackedFloors, deadline: float) -> ChosenMoves:
    """The best moves for some floors, in time to have them verified and counted by the deadline."""
    deadline -= stack.seconds_to_count
    late = _LATE_SIFTING * min(stack.job.time_limit, _SLIDER)
    measured = measure_costs(stack, _share_of(deadline, _MEASURING_SHARE))
    solver = Solver(stack.job.solver, stack.job.time_limit * len(stack.floors))
    warnings: list[tuple[int, str]] = []
    bound = None
    while True:
        problem, solution = _solve(stack, solver, measured.terms, _share_of(deadline, _SOLVING_SHARE))
        bound = solution.bound if bound is None else bound  # walls that are pinned later do not raise it
        sifted = without_idle_moves(stack, problem, solution.x, deadline + late)
        x, groups, savings = _gaining_groups(stack, problem, sifted.x)
        broken = _pin_faults(stack, x)
        warnings += broken
        if not broken and not _pin_unfair(stack, groups, savings):
            break
    undone = {variable: "count" for variable, value in enumerate(solution.x) if value != x[variable]}
    timed_out = solution.timed_out or not sifted.complete or not measured.complete
    proof = Proof(solution.objective, gap(solution.objective, bound), timed_out)
    return ChosenMoves(x, groups, savings, sifted.worths, undone, proof, warnings)


def _share_of(deadline: float, share: float) -> float:
    now = perf_counter()
    return now + (deadline - now) * share


def _solve(stack: StackedFloors, solver: Solver, measured: list[Term], deadline: float) -> tuple[Problem, Solution]:
    """Solve, and again with another tangent wherever an area misses its limit."""
    rounds, wide, hint = 0, stack.job.solver != "auto", _last_values.get(_identity(stack))
    least = max(_LEAST_SOLVING * min(stack.job.time_limit, _SLIDER), _FIRST_ANSWER)
    # With openings free, the longer search doubles the time and gains less than the costs can foretell.
    worth_persisting = stack.floors[0].freedoms.only_walls
    while True:
        rounds += 1
        problem = stack.problem()
        problem.terms += measured
        started = perf_counter()
        if rounds == 1:
            deadline = max(deadline, started + least)
        solution = solver.solve(problem, wide, deadline, hint)
        for floor in stack.floors:
            floor.seconds["solve"] += (perf_counter() - started) / len(stack.floors)
        if rounds < _MOST_ROUNDS and _tighten(stack, solution.x):
            continue
        proven = not gap(solution.objective, solution.bound)
        if wide or proven or not worth_persisting or perf_counter() >= deadline:
            _last_values.put(_identity(stack), solution.x)
            return problem, solution
        wide = True  # this may take all the time that is left, so it comes once the rows are settled


def _identity(stack: StackedFloors) -> Hashable:
    """What stays the same about some floors while a wall or a slider is dragged."""
    return len(stack.members), *((one.floor.name, len(one.floor.rooms)) for one in stack.floors)


def _tighten(stack: StackedFloors, x: list[int]) -> bool:
    tightened = False
    for place, floor in enumerate(stack.floors):
        with floor.timing("verify"):
            values = stack.values(place, x)
            tightened |= floor.areas.tighten(floor.limits, values, floor.changed(values).points)
    return tightened


def _pin_faults(stack: StackedFloors, x: list[int]) -> list[tuple[int, str]]:
    """Keep whatever breaks a promise as it is. Returns a warning for each fault, with its floor."""
    warnings = []
    for place, floor in enumerate(stack.floors):
        values = stack.values(place, x)
        if not values.any():
            continue
        with floor.timing("verify"):
            changed = floor.changed(values)
            broken = faults(floor.survey, changed, stack.job.rules)
            missed = floor.areas.missed(changed.points)
            broken += [("an area would pass its limit", floor.areas.walls_of(budget)) for budget, _ in missed]
        for name, suspects in broken:
            items = sorted({item for item in suspects if values[item]}) or values.nonzero()[0].tolist()
            for item in items:
                stack.pin(stack.variable[place][item], Why("verify", name))
            names = [
                wall_name(floor.floor, floor.walls, item) if item < floor.walls.count else f"move {item + 1}"
                for item in items[:3]
            ]
            more = " and others" if items[3:] else ""
            warnings.append((place, f"Left in place because {name}: {', '.join(names)}{more}."))
    return warnings


def _gaining_groups(
    stack: StackedFloors, problem: Problem, x: list[int]
) -> tuple[list[int], list[list[int]], np.ndarray]:
    """Take back the groups that gain nothing. Returns the values, the groups that are left, and their savings."""
    groups = independent_groups(stack, problem, x)
    while True:
        savings = group_savings(stack, x, groups)
        gaining = [saving >= LEVEL * len(group) * 2 for saving, group in zip(savings.sum(axis=0), groups)]
        if all(gaining):
            return x, groups, savings
        groups = [group for group, gains in zip(groups, gaining) if gains]
        kept = {variable for group in groups for variable in group}
        x = [value if variable in kept else 0 for variable, value in enumerate(x)]


def _pin_unfair(stack: StackedFloors, groups: list[list[int]], savings: np.ndarray) -> bool:
    """Where one floor would pay for another, keep what they share as it is. Says whether there was such a floor."""
    unfair = False
    for place, index in np.argwhere(savings < -LEVEL).tolist():
        for variable in groups[index]:
            floors = {member.floor for member in stack.members[variable]}
            if place in floors and len(floors) > 1:
                stack.pin(variable, Why("stack", stack.floors[place].floor.name))
                unfair = True
    return unfair
