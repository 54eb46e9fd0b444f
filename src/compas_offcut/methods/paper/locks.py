"""The designer's locks, ranges and ties, on the faces of the rectangles. They pick walls as in the wall method."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from compas_offcut.methods.paper.extraction import DIRECTIONS, Layout
from compas_offcut.methods.paper.limits import Limit, Row
from compas_offcut.methods.paper.surroundings import Surroundings
from compas_offcut.model import Rules
from compas_offcut.moves.areas import Areas
from compas_offcut.moves.limits import Limits
from compas_offcut.moves.locks import Locks
from compas_offcut.moves.proportions import keep_proportions

_RULES = {"lock": "the lock on", "range": "the range for"}


class Locking(NamedTuple):
    """The limits, what is amiss with the rules on this floor, and the rules that match nothing on it."""

    limits: list[Limit]
    warnings: list[str]
    unmatched: list[str]


def lock(layout: Layout, around: Surroundings, rules: Rules) -> Locking:
    """Turn the rules that pick walls into limits."""
    floor, walls = layout.floor, around.outline
    ranges, far = Limits(walls, rules.max_shift), int(rules.max_shift) + 1
    ranges.low, ranges.high = [-far] * walls.count, [far] * walls.count  # some that the wall method fixes can move here
    locks = Locks(floor, walls, rules, ranges)
    faces = [sorted(set(around.along[members].tolist()) - {-1}) for members in walls.members]
    limits = [*_ranges(layout, around, ranges, faces), *_ties(layout, around, locks, faces)]
    already_past = [
        *keep_proportions(Limits(walls, rules.max_shift), floor, walls, rules.rooms),
        *Areas(floor, walls, Rules(rooms=rules.rooms)).warnings,
    ]
    return Locking(limits, [*locks.warnings, *already_past], locks.unmatched)


def _ranges(layout: Layout, around: Surroundings, ranges: Limits, faces: list[list[int]]) -> Iterator[Limit]:
    for wall, (low, high) in enumerate(zip(ranges.low, ranges.high)):
        why = ranges.low_why[wall] if ranges.low_why[wall].cause in _RULES else ranges.high_why[wall]
        for face in faces[wall] if why.cause in _RULES else ():
            sense = 1.0 if around.outline.normal[wall] @ layout.frame.axes[face % 2] > 0 else -1.0
            name = f"the {DIRECTIONS[face % 4]} face of {layout.room(face // 4).name}"
            text = f"{name} is held by {_RULES[why.cause]} {why.subject}"
            cause = why.cause if low == high else ""
            yield Limit(text, (layout.nodes[face // 4],), [Row([(face, sense)], low, high)], cause)


def _ties(layout: Layout, around: Surroundings, locks: Locks, faces: list[list[int]]) -> Iterator[Limit]:
    leading = {face: wall[0] for wall in around.walls for face in wall}
    for one, other, _, name in locks.ties:
        tied = sorted({leading[face] for face in (*faces[one], *faces[other])})
        rooms = tuple(layout.nodes[face // 4] for face in tied)
        if faces[one] and faces[other]:
            rows = [Row([(tied[0], -1.0), (face, 1.0)], 0.0, 0.0) for face in tied[1:]]
            yield Limit(f"the walls of {name} move together", rooms, rows)
        elif tied:
            rows = [Row([(face, 1.0)], 0.0, 0.0) for face in tied]
            yield Limit(f"the wall is joined by {name} to one of a fixed room", rooms, rows, "tie")
