"""Keep some groups of a result's moves and discard the rest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from compas_offcut.errors import InputError
from compas_offcut.methods.job import Job
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.methods.walls.move_groups import group_savings
from compas_offcut.methods.walls.outcome import Proof, make_result
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.model import Group, Result, values
from compas_offcut.moves.verify import faults
from compas_offcut.solvers.problem import gap


def accept_groups(result: Result, groups: Sequence[int]) -> Result:
    """The result with only these groups, verified and counted again."""
    wanted = _numbers(result, groups)
    if all(group.number in wanted for group in result.groups):
        return Result.__from_data__(result.__data__)
    if result.method != "walls":
        return _original(result)

    storey = FloorProblem(result.original, Job(result.module, result.materials, result.rules, result.solver))
    storey.warnings += [text for text in result.warnings if text in storey.locks.unmatched]
    statement = StackedFloors([storey])
    walls = storey.walls
    face_at = {address: face for face, address in enumerate(walls.faces.addresses)}
    shifts, numbers = np.zeros(walls.count), np.full(walls.count, -1)
    for move in result.moves:
        # Walls are found by their faces, so that a saved result does not depend on how they are numbered.
        for wall in {walls.wall[face_at[room, ring, point]] for room, ring, point in move.faces}:
            shifts[wall], numbers[wall] = round(float(walls.normal[wall] @ move.vector)), move.group
    kept = np.isin(numbers, list(wanted))
    undone = dict.fromkeys((~kept & (numbers >= 0)).nonzero()[0].tolist(), "discarded")

    problem = statement.problem()
    full, cost = (problem.cost(statement.values(0, each)) for each in (shifts, shifts * kept))
    shifts, numbers = shifts * kept, np.where(kept, numbers, -1)
    broken = faults(storey.survey, storey.moved(shifts), result.rules)
    if broken:
        raise InputError(
            f"On floor {result.name!r}, {broken[0][0]} with only the groups {sorted(wanted)}. "
            "Accept more groups, or lock the walls that should stay and optimise again."
        )
    savings = group_savings(storey, shifts, numbers, max(wanted, default=0) + 1)
    made = [
        Group(number, tuple(((numbers == number).nonzero()[0] + 1).tolist()), round(float(savings[number]), 3))
        for number in np.unique(numbers[kept]).tolist()
    ]
    proof = Proof(cost, max(gap(cost, full * (1 - result.gap)), 1e-9))
    return make_result(storey, shifts, made, undone, proof)


def _numbers(result: Result, groups: Sequence[int]) -> set[int]:
    given = groups if isinstance(groups, Iterable) and not isinstance(groups, str) else [groups]
    numbers = {int(values.number(number, "A group's number", 1)) for number in given}
    known = [group.number for group in result.groups]
    if numbers - set(known):
        have = f"Choose from: {', '.join(map(str, known))}." if known else "Nothing moved on it."
        raise InputError(f"Floor {result.name!r} has no group {min(numbers - set(known))}. {have}")
    return numbers


def _original(result: Result) -> Result:
    """The paper's method moves the plan as a whole, so discarding its one group leaves the original."""
    data = result.__data__
    data.update(floor=data["original"], after=data["before"], faces_after=data["faces_before"], details={})
    plain = Result.__from_data__(data)
    plain.waste_after, plain.status, plain.moves, plain.groups = plain.waste_before, "unchanged", [], []
    return plain
