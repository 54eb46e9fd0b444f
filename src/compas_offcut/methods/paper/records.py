"""A solution of the paper's model, as the records that every result has."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from compas_offcut.methods.paper.extraction import DIRECTIONS, Layout
from compas_offcut.methods.paper.limits import SIZES
from compas_offcut.methods.paper.shared_walls import SharedWalls
from compas_offcut.methods.paper.statement import Statement
from compas_offcut.model import FaceFit, Move, Stay
from compas_offcut.model.values import Point


def walls(statement: Statement, shifts: np.ndarray, group: int, saving: float) -> tuple[list[Move], list[Stay]]:
    """The walls that moved and those that stayed. A wall that a spacing thickens is listed once for each shift.

    Eq. 8 gives no wall a saving of its own, so the moves share it equally.
    """
    layout, moves, stays = statement.layout, [], []
    firsts, others = [], []  # the first part of each wall takes its number, so that no result changes the numbers
    for wall in statement.around.walls:
        first, *rest = (
            (shift, [face for face in wall if shifts[face] == shift]) for shift in sorted(set(shifts[wall].tolist()))
        )
        firsts.append(first)
        others += rest
    parts = firsts + others
    sides, moving = _outline_faces(statement.around), sum(shift != 0 for shift, _ in parts)
    for number, (shift, faces) in enumerate(parts, 1):
        rooms, (start, end) = tuple(sorted({layout.nodes[face // 4] for face in faces})), _line(layout, faces)
        if shift:
            dx, dy = ((layout.frame.axes[faces[0] % 2] * shift).round(6) + 0.0).tolist()
            own = tuple(side for face in faces for side in sides[face])
            share = round(saving / moving, 3)
            moves.append(
                Move(
                    wall=number,
                    group=group,
                    rooms=rooms,
                    start=start,
                    end=end,
                    vector=(dx, dy),
                    distance=abs(shift),
                    saving=share,
                    faces=own,
                    offset=statement.offset,
                )
            )
        elif held := statement.held.get(faces[0]):
            stays.append(Stay(number, rooms, start, end, held.cause, _sentence(held.text)))
        else:
            reason = "No shift within the limits makes more sizes whole units, or loses less area."
            stays.append(Stay(number, rooms, start, end, "no gain", reason))
    return moves, stays


def _sentence(text: str) -> str:
    return f"The{text[3:]}." if text.startswith("the ") else f"{text}."


def _line(layout: Layout, faces: list[int]) -> list[Point]:
    """The centre line of some faces of one wall."""
    axis, boxes, across = faces[0] % 2, layout.boxes[[face // 4 for face in faces]], layout.boxes.ravel()[faces]
    ends = np.empty((2, 2))
    ends[:, axis] = (across.min() + across.max()) / 2
    ends[:, 1 - axis] = boxes[:, 1 - axis].min(), boxes[:, 3 - axis].max()
    return layout.frame.to_world(ends)


def _outline_faces(around: SharedWalls) -> dict[int, list[tuple[int, int, int]]]:
    """For each face of a rectangle, the faces of the room's outline that lie along it, as `Move` lists them."""
    found = defaultdict(list)
    for along, address in zip(around.along.tolist(), around.outline.faces.addresses):
        found[along].append(address)
    return found


def explained(faces: list[FaceFit], statement: Statement, shifts: np.ndarray) -> list[FaceFit]:
    """The counted faces, with the reason for each that does not fit."""
    layout = statement.layout
    trailing = {(layout.nodes[size.node], size.axis) for size in statement.trailing(shifts)}

    def obstacle(face: FaceFit) -> str:
        if face.room in layout.obstacles:
            return "The room stays as a fixed obstacle."
        axis = int(np.abs(layout.frame.axes @ np.subtract(face.end, face.start)).argmax())
        if (face.room, axis) in trailing:
            return f"The room's {SIZES[axis]} took trailing space."
        return "The room is out of square, or is sized for another material."

    return [face if face.fits else face._replace(obstacle=obstacle(face)) for face in faces]


def details(statement: Statement, shifts: np.ndarray, sides: tuple[int, int]) -> dict[str, Any]:
    """What only this method has to say: see docs/paper.md."""
    layout, topology, trailing = statement.layout, statement.topology, statement.trailing(shifts)
    rooms = layout.floor.rooms
    return {
        "trailing_rooms": [layout.room(node).name for node in sorted({size.node for size in trailing})],
        "trailing": [
            {
                "room": layout.nodes[size.node],
                "name": layout.room(size.node).name,
                "size": SIZES[size.axis],
                "space": round(size.after(shifts) - size.whole(shifts), 2),
                "at_side": statement.ends_run(size, sides[size.axis]),
            }
            for size in trailing
        ],
        "sides": [DIRECTIONS[axis + 2 * side] for axis, side in enumerate(sides)],
        "fixed_rooms": [rooms[place].name for place in layout.obstacles],
        "replaced_rooms": [rooms[place].name for place in layout.replaced],
        "inequalities": {
            "before": topology.inequalities_before,
            "after": topology.inequalities_after,
            "saved": topology.inequalities_saved,
        },
    }
