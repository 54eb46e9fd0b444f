"""Solve, verify and count until the moves keep every promise and each group of them gains."""

from __future__ import annotations

from time import perf_counter
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.walls.move_groups import group_savings, independent_groups
from compas_offcut.methods.walls.outcome import Proof
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.moves.limits import Why
from compas_offcut.moves.moving import moved_points
from compas_offcut.moves.names import wall_name
from compas_offcut.moves.verify import faults
from compas_offcut.solvers.dispatch import Solver
from compas_offcut.solvers.problem import Problem, gap

_LEVEL = 1e-3  # savings this small are none
_MOST_ROUNDS = 12  # of tightening areas; then the walls at fault stay


class Found(NamedTuple):
    """The values to use; their groups, with a saving for each floor and group; and the variables taken back."""

    x: list[int]
    groups: list[list[int]]
    savings: np.ndarray
    undone: list[int]
    proof: Proof


def find_moves(statement: StackedFloors) -> Found:
    """The best moves for the floors of a statement."""
    storeys, job = statement.storeys, statement.storeys[0].job
    solver = Solver(job.solver, job.time_limit * len(storeys))
    rounds, bound, pinned, wide = 0, -np.inf, False, job.solver != "auto"
    while True:
        started, rounds = perf_counter(), rounds + 1
        problem = statement.problem()
        solving = perf_counter()
        solution = solver.solve(problem, wide)
        for storey in storeys:
            storey.seconds["costs"] += (solving - started) / len(storeys)
            storey.seconds["solve"] += (perf_counter() - solving) / len(storeys)
        bound = bound if pinned else solution.bound

        if rounds < _MOST_ROUNDS and _tighten(statement, solution.x):
            continue
        if not wide and gap(solution.objective, solution.bound):
            wide = True  # this may take all the time that is left, so it comes once the rows are settled
            continue
        if not _pin_faults(statement, solution.x):
            x, groups, savings = _gaining(statement, problem, solution.x)
            if x is not None:
                undone = [variable for variable, (was, now) in enumerate(zip(solution.x, x)) if was != now]
                cost = problem.cost(x) if undone else solution.objective
                timed_out = bool(gap(solution.objective, solution.bound))
                return Found(x, groups, savings, undone, Proof(solution.objective, gap(cost, bound), timed_out))
        pinned = True


def _tighten(statement: StackedFloors, x: list[int]) -> bool:
    tightened = False
    for place, storey in enumerate(statement.storeys):
        with storey.timing("verify"):
            shifts = statement.shifts(place, x)
            tightened |= storey.areas.tighten(storey.limits, shifts, moved_points(storey.survey, shifts))
    return tightened


def _pin_faults(statement: StackedFloors, x: list[int]) -> bool:
    """Keep the walls that break a promise where they are, and say whether there were any."""
    pinned = False
    for place, storey in enumerate(statement.storeys):
        shifts = statement.shifts(place, x)
        if not shifts.any():
            continue
        with storey.timing("verify"):
            found = faults(storey.survey, storey.moved(shifts), storey.job.rules)
            broken = [(name, storey.walls.wall[faces].tolist()) for name, faces in found]
            missed = storey.areas.missed(moved_points(storey.survey, shifts))
            broken += [("an area would pass its limit", storey.areas.walls_of(budget)) for budget, _ in missed]
        for name, suspects in broken:
            walls = sorted({wall for wall in suspects if shifts[wall]}) or shifts.nonzero()[0].tolist()
            for wall in walls:
                statement.pin(statement.variable[place][wall], Why("verify", name))
            listed = ", ".join(wall_name(storey.floor, storey.walls, wall) for wall in walls[:3])
            storey.warnings.append(f"Left in place because {name}: {listed}{' and others' if walls[3:] else ''}.")
            pinned = True
    return pinned


def _gaining(
    statement: StackedFloors, problem: Problem, x: list[int]
) -> tuple[list[int] | None, list[list[int]], np.ndarray]:
    """Take back the groups that gain nothing. Where one floor would pay for another, pin the shared walls instead."""
    storeys, x = statement.storeys, list(x)
    with storeys[0].timing("count"):
        groups = independent_groups(statement, problem, x)
    least = -_LEVEL if storeys[0].fit.keeps_level else _LEVEL
    while True:
        group_of = np.full(len(x), -1)
        for index, group in enumerate(groups):
            group_of[group] = index
        savings = np.zeros((len(storeys), len(groups)))
        for place, storey in enumerate(storeys):
            with storey.timing("count"):
                walls = group_of[statement.variable[place]]
                savings[place] = group_savings(storey, statement.shifts(place, x), walls, len(groups))
        keep = savings.sum(axis=0) >= least
        unfair = np.argwhere((savings < -_LEVEL) & keep).tolist()
        for place, index in unfair:
            for variable in groups[index]:
                floors = {other for other, _ in statement.members[variable]}
                if place in floors and len(floors) > 1:
                    statement.pin(variable, Why("stack", storeys[place].floor.name))
        if unfair or keep.all():
            return None if unfair else x, groups, savings
        for variable in (variable for group, kept in zip(groups, keep) if not kept for variable in group):
            x[variable] = 0
        groups = [group for group, kept in zip(groups, keep) if kept]
