"""The wall method: each wall is one variable, its shift along its normal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from compas_offcut.methods.job import Job
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.methods.walls.outcome import make_result
from compas_offcut.methods.walls.search import Found, find_moves
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.model import Floor, Group, Result
from compas_offcut.moves.sets import tie_together
from compas_offcut.moves.stacking import stacked
from compas_offcut.solvers.dispatch import start


def optimise_floors(floors: Sequence[Floor], job: Job) -> list[Result]:
    """Optimise the floors of one building. Groups are numbered across it, and one may span several floors."""
    start(job.solver)
    storeys = [FloorProblem(floor, job) for floor in floors]
    everywhere = [text for text in storeys[0].locks.unmatched if all(text in s.locks.unmatched for s in storeys)]
    storeys[0].warnings += everywhere

    searches = [(statement, find_moves(statement)) for statement in _statements(storeys)]
    savings = [saving for _, found in searches for saving in found.savings.sum(axis=0).round(3).tolist()]
    rank = {index: number for number, index in enumerate(sorted(range(len(savings)), key=lambda i: -savings[i]), 1)}
    numbers = (rank[index] for index in range(len(savings)))
    results: dict[FloorProblem, Result] = {}
    for statement, found in searches:
        own = [next(numbers) for _ in found.groups]
        for place, storey in enumerate(statement.storeys):
            results[storey] = _result(statement, place, found, own)
    return [results[storey] for storey in storeys]


def _statements(storeys: list[FloorProblem]) -> Iterator[StackedFloors]:
    """Floors are solved one at a time, except for those that share a wall which can move."""
    stack = storeys[0].job.rules.stack
    links = stacked([storey.floor for storey in storeys], [storey.walls for storey in storeys]) if stack else []
    links = [(a, u, b, v, same) for a, u, b, v, same in links if storeys[a].walls.free[u] or storeys[b].walls.free[v]]
    label = tie_together(len(storeys), [(a, b, True) for a, _, b, _, _ in links]).label.tolist()
    for cluster in range(max(label) + 1):
        place = {floor: n for n, floor in enumerate(f for f, own in enumerate(label) if own == cluster)}
        own = [(place[a], u, place[b], v, same) for a, u, b, v, same in links if a in place]
        yield StackedFloors([storeys[floor] for floor in place], own)


def _result(statement: StackedFloors, place: int, found: Found, numbers: list[int]) -> Result:
    def walls_of(variables: list[int]) -> list[int]:
        return [wall for variable in variables for floor, wall in statement.members[variable] if floor == place]

    groups = [
        Group(number, tuple([wall + 1 for wall in walls]), round(saving, 3) + 0.0)
        for number, variables, saving in zip(numbers, found.groups, found.savings[place].tolist())
        if (walls := walls_of(variables))
    ]
    undone = dict.fromkeys(walls_of(found.undone), "count")
    return make_result(statement.storeys[place], statement.shifts(place, found.x), sorted(groups), undone, found.proof)
