"""What holds the faces of the rectangles: locks, ranges, ties and protection. The wall method picks the walls."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.paper.extraction import DIRECTIONS, Layout
from compas_offcut.methods.paper.limits import Limit, Row
from compas_offcut.methods.paper.shared_walls import SharedWalls
from compas_offcut.model import Rules
from compas_offcut.model.uses import PROTECTED
from compas_offcut.moves.areas import Areas
from compas_offcut.moves.holding import hold_boundaries, hold_walls
from compas_offcut.moves.limits import Limits, Why
from compas_offcut.moves.locks import Locks
from compas_offcut.moves.names import limit_name
from compas_offcut.moves.proportions import keep_proportions

_CAUSES = ("lock", "range", "protected", "load-bearing", "open", "glazed", "source")


class Locking(NamedTuple):
    """The limits, what is amiss with the rules on this floor, the rules that match nothing, and what is protected."""

    limits: list[Limit]
    warnings: list[str]
    unmatched: list[str]
    notes: list[str]


def lock(layout: Layout, around: SharedWalls, rules: Rules, refused: Sequence[int]) -> Locking:
    """Turn the rules that pick walls into limits. `refused` are the numbers of this floor's walls that must stay."""
    # Some walls that the wall method fixes can move here, so every wall has to be tried against the rules.
    floor, walls = layout.floor, copy(around.outline)
    walls.free = np.ones(walls.count, bool)
    ranges = Limits(walls, rules.max_shift + 1)
    if rules.spacing is None:  # a spacing puts a wall on every boundary
        hold_boundaries(ranges, walls)
    locks = Locks(floor, walls, rules, ranges)
    ties = [(one, other, name) for one, other, _, name in locks.ties]
    ties += [(one, other, str(why.subject)) for one, other, _, why in hold_walls(ranges, floor, walls)]
    faces = [sorted(set(around.along[members].tolist()) - {-1}) for members in walls.members]
    limits = [
        *_ranges(layout, around, ranges, faces, rules),
        *_ties(layout, around, ties, faces),
        *_refusals(layout, around, refused),
    ]
    already_past = [
        *keep_proportions(Limits(around.outline, rules.max_shift), floor, around.outline, rules.rooms),
        *Areas(floor, around.outline, Rules(rooms=rules.rooms)).warnings,
    ]
    return Locking(limits, [*locks.warnings, *already_past], locks.unmatched, locks.notes)


def _held(layout: Layout, around: SharedWalls, face: int, why: Why, row: Row) -> Limit:
    name = f"the {DIRECTIONS[face % 4]} face of {layout.room(face // 4).name}"
    text = f"{name} is held by {limit_name(layout.floor, around.outline, why)}"
    return Limit(text, (layout.nodes[face // 4],), [row], why.cause if row.low == row.high else "")


def _ranges(
    layout: Layout, around: SharedWalls, ranges: Limits, faces: list[list[int]], rules: Rules
) -> Iterator[Limit]:
    uses, spaced = around.outline.built.uses, rules.spacing is not None
    for wall, (low, high) in enumerate(zip(ranges.low, ranges.high)):
        why = ranges.low_why[wall] if ranges.low_why[wall].cause in _CAUSES else ranges.high_why[wall]
        for face in faces[wall] if why.cause in _CAUSES else ():
            # A spacing thickens the wall of a protected room on its other side.
            if why.cause == "protected" and spaced and uses[layout.nodes[face // 4]] not in PROTECTED:
                continue
            sense = 1.0 if around.outline.normal[wall] @ layout.frame.axes[face % 2] > 0 else -1.0
            yield _held(layout, around, face, why, Row([(face, sense)], low, high))


def _refusals(layout: Layout, around: SharedWalls, refused: Sequence[int]) -> Iterator[Limit]:
    for number in refused:
        for face in around.walls[number - 1] if 0 < number <= len(around.walls) else ():
            yield _held(layout, around, face, Why("refused", str(number)), Row([(face, 1.0)], 0.0, 0.0))


def _ties(
    layout: Layout, around: SharedWalls, ties: list[tuple[int, int, str]], faces: list[list[int]]
) -> Iterator[Limit]:
    leading = {face: wall[0] for wall in around.walls for face in wall}
    for one, other, name in ties:
        tied = sorted({leading[face] for face in (*faces[one], *faces[other])})
        rooms = tuple(layout.nodes[face // 4] for face in tied)
        if faces[one] and faces[other]:
            rows = [Row([(tied[0], -1.0), (face, 1.0)], 0.0, 0.0) for face in tied[1:]]
            yield Limit(f"the walls of {name} move together", rooms, rows)
        elif tied:
            rows = [Row([(face, 1.0)], 0.0, 0.0) for face in tied]
            yield Limit(f"the wall is joined by {name} to one of a fixed room", rooms, rows, "tie")
