"""Shifts into a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Count
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.methods.walls.reasons import Reasons
from compas_offcut.model import Group, Move, Result
from compas_offcut.moves.forms import length_change


class Proof(NamedTuple):
    """What the solver reached, and how far the plan may be from the best."""

    objective: float
    gap: float
    timed_out: bool = False


def make_result(
    storey: FloorProblem, shifts: np.ndarray, groups: Sequence[Group], undone: Mapping[int, str], proof: Proof
) -> Result:
    """Move the floor, count it and explain it. `undone` has the walls whose moves were taken back, with the cause."""
    job = storey.job
    with storey.timing("count"):
        floor, before = storey.moved(shifts), storey.before
        after = storey.fit.count(floor) if groups else before
        reasons = Reasons(storey, shifts, after.faces, undone, proof.timed_out)
        credit = _credit(storey, shifts, after) if groups else []
        moves = [move for group in groups for move in _moves(storey, shifts, group, credit)]
        stays = reasons.stays()
    return Result(
        floor=floor,
        original=storey.floor,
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
        status="unchanged" if not moves else "feasible" if proof.gap else "optimal",
        gap=proof.gap,
        objective=round(proof.objective, 6),
        seconds={**storey.seconds, "total": sum(storey.seconds.values())},
        warnings=dict.fromkeys([*storey.warnings, *reasons.warnings(), *_time_warning(job.time_limit, proof)]),
        module=job.module,
        materials=job.materials,
        rules=job.rules,
        solver=job.solver,
    )


def _credit(storey: FloorProblem, shifts: np.ndarray, after: Count) -> list[float]:
    """For each wall, the offcut saved on the faces that it resized. Two walls share a face by how far each moved it."""
    walls, change = storey.walls, length_change(storey.walls, storey.fit.counted())
    gains = np.array([was.offcut - now.offcut for was, now in zip(storey.before.faces, after.faces)])
    effect = np.abs(change.factors * walls.face_shifts(shifts)[change.items])
    shares = effect * (gains / np.maximum(effect.sum(axis=1), 1e-9))[:, None]
    return np.bincount(walls.wall[change.items].ravel(), shares.ravel(), walls.count).clip(0).tolist()


def _moves(storey: FloorProblem, shifts: np.ndarray, group: Group, credit: list[float]) -> list[Move]:
    """A group's moves, best first. They save only together, and share that saving by their credit."""
    walls, moves = storey.walls, []
    total = sum([credit[number - 1] for number in group.walls])
    for number in group.walls:
        wall = number - 1
        start, end, (x, y) = walls.sketches[wall]
        shift = float(shifts[wall])
        share = credit[wall] / total if total > 1e-6 else 1 / len(group.walls)
        vector = (round(x * shift, 6) + 0.0, round(y * shift, 6) + 0.0)
        faces = tuple([walls.faces.addresses[face] for face in walls.members[wall]])
        saving = round(group.saving * share, 3)
        moves.append(Move(number, group.number, walls.rooms[wall], start, end, vector, abs(shift), saving, faces))
    return sorted(moves, key=lambda move: -move.saving)


def _time_warning(limit: float, proof: Proof) -> list[str]:
    if not proof.timed_out:
        return []
    return [
        f"The time limit of {limit:g} s ended the search. This is the best plan found, and its cost is within "
        f"{proof.gap:.1%} of the least possible. Raise the time limit to search longer."
    ]


def is_time_warning(text: str) -> bool:
    """Whether a warning says that the time limit ended a search."""
    return text.startswith("The time limit of")
