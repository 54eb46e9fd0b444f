"""Chosen moves into a result."""

from __future__ import annotations

from collections.abc import Sequence

from compas_offcut.methods.walls.move_list import list_moves
from compas_offcut.methods.walls.reasons import Reasons, held_sizes_note
from compas_offcut.methods.walls.search import ChosenMoves, Proof
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.model import Group, Move, Result


def make_result(
    stack: StackedFloors, place: int, chosen: ChosenMoves, group_numbers: Sequence[int], offset: int = 0
) -> Result:
    """Change one floor of a stack, count it and explain it."""
    problem, job, proof = stack.floors[place], stack.job, chosen.proof
    values = stack.values(place, chosen.x)
    with problem.timing("count"):
        changed, before = problem.changed(values), problem.before
        materials = problem.fit.materials(changed)
        after = problem.fit.count(changed.floor, materials) if values.any() else before

        groups: list[Group] = []
        moves: list[Move] = []
        for number, variables, saving in sorted(zip(group_numbers, chosen.groups, chosen.savings[place].tolist())):
            own = list_moves(stack, place, changed, {v: chosen.worths[v] for v in variables}, saving)
            if own:
                groups.append(Group(number, tuple(sorted(move.wall for move in own)), round(saving, 3) + 0.0))
                moves += [move._replace(group=number, offset=offset) for move in own]

        undone = {item: why for v, why in chosen.undone.items() for floor, item in stack.members[v] if floor == place}
        reasons = Reasons(problem, values, after.faces, undone, proof.timed_out)
        stays = reasons.stays()
    warnings = [*problem.warnings, *(text for floor, text in chosen.warnings if floor == place)]
    notes = [*problem.fit.notes(), *problem.notes, *reasons.notes(), *held_sizes_note(stack, place)]
    if any(move.kind == "height" for move in moves):
        notes.append("Clear heights change, and the levels of floors do not. The ceiling or the slab has to follow.")
    floor = changed.floor
    return Result(
        floor=floor.with_plan(floor.rooms, floor.openings),
        original=problem.floor,
        before=before.figures,
        after=after.figures,
        waste_before=before.waste,
        waste_after=after.waste,
        measure=before.measure,
        moves=moves,
        groups=groups,
        stays=stays,
        faces_before=before.faces,
        faces_after=reasons.faces,
        status="unchanged" if not moves else "feasible" if proof.gap or proof.timed_out or chosen.undone else "optimal",
        gap=proof.gap,
        objective=round(proof.objective, 6),
        seconds={**problem.seconds, "total": sum(problem.seconds.values())},
        warnings=dict.fromkeys([*warnings, *problem.fit.warnings(), *_time_warning(job.time_limit, proof)]),
        notes=dict.fromkeys(notes),
        timed_out=proof.timed_out,
        module=job.module,
        materials=job.materials,
        materials_after=materials,
        rules=job.rules,
        solver=job.solver,
        details={"offset": offset} if offset else {},
    )


def _time_warning(limit: float, proof: Proof) -> list[str]:
    if not proof.timed_out:
        return []
    within = f", and its cost is within {proof.gap:.1%} of the least possible" if proof.gap else ""
    return [
        f"The time limit of {limit:g} s ended the search. This is the best plan found{within}. "
        "Raise the time limit to search longer."
    ]


def is_time_warning(text: str) -> bool:
    """Whether a warning is the one that goes with `Result.timed_out`."""
    return text.startswith("The time limit of")
