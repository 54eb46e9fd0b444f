"""Join the stretches of faces into straight walls."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_offcut.model import Floor
from compas_offcut.plan.behind import first_spans, opposite, wall_lines
from compas_offcut.plan.faces import IN_LINE, PARALLEL, Faces, dot
from compas_offcut.plan.given import Given
from compas_offcut.plan.links import connected
from compas_offcut.plan.stretches import BEARING, OPEN, PARTITION, SOLID, Findings


class Walls(NamedTuple):
    """The walls of a floor: those that were given, in their order, and then those that were worked out."""

    start: np.ndarray  # the centre line; on the faces where the thickness is not known
    end: np.ndarray
    thickness: np.ndarray  # NaN where it is not known
    height: np.ndarray  # the greatest
    kind: np.ndarray  # a place in `KINDS`
    role: np.ndarray  # a place in `ROLES`
    load_bearing: np.ndarray
    drawn: np.ndarray  # a place in the floor's walls, or -1


def join(floor: Floor, faces: Faces, found: Findings) -> np.ndarray:
    """The wall of each stretch. Both sides of a wall share it, and it runs on through the junctions along a face."""
    spans, rows = found.spans, np.arange(len(found.host))
    own = (found.host == rows) & (found.drawn < 0)
    paired = (own & (spans.behind >= 0)).nonzero()[0]
    across = opposite(faces, spans, paired)
    mutual = own[across] & (spans.behind[across] == spans.face[paired]) & (found.kind[across] == found.kind[paired])

    # The two sides of a curved or tapered wall are not parallel. Running on along both would join the whole curve.
    face, behind = spans.face, spans.behind
    parallel = dot(faces.outward[face], faces.outward[behind]) <= -PARALLEL
    longer = (faces.length[face] - faces.length[behind]).round(2)
    leads = (behind < 0) | parallel | np.where(longer == 0, face < behind, longer > 0)
    firm = (found.host == rows).nonzero()[0]
    one, ahead = firm[:-1], firm[1:]
    runs_on = (face[one] == face[ahead]) & leads[one] & leads[ahead]
    one, ahead = np.concatenate([[one[runs_on], ahead[runs_on]], _in_line(faces, found)], axis=1)
    alike = own[one] & own[ahead] & _alike(found, one, ahead)

    label = connected(
        len(rows), np.concatenate([paired[mutual], one[alike]]), np.concatenate([across[mutual], ahead[alike]])
    )
    numbers = np.cumsum(own & (label == rows)) - 1
    is_drawn = np.array([wall.drawn for wall in floor.walls] + [False])
    drawn_numbers = is_drawn.cumsum() - 1
    return np.where(found.drawn >= 0, drawn_numbers[found.drawn], is_drawn.sum() + numbers[label[found.host]])


def _alike(found: Findings, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    thickness = np.nan_to_num(found.thickness, nan=-10 * IN_LINE)
    same = np.abs(thickness[one] - thickness[other]) <= IN_LINE
    for column in (found.kind, found.role, found.load_bearing, found.stated, found.spans.behind < 0):
        same &= column[one] == column[other]
    return same


def _in_line(faces: Faces, found: Findings) -> np.ndarray:
    """Pairs of stretches where an outer wall runs on past the end of a partition, as two rows."""
    one, another = faces.in_line
    first = first_spans(faces, found.spans)

    def nearer_end(face: np.ndarray, other: np.ndarray) -> np.ndarray:
        ahead = dot(faces.start[other] + faces.end[other] - 2 * faces.start[face], faces.along[face])
        return np.where(ahead > faces.length[face], first[face + 1] - 1, first[face])

    pairs = np.stack([nearer_end(one, another), nearer_end(another, one)])
    outer = found.outside & (found.spans.behind < 0)
    return pairs[:, outer[pairs].all(axis=0)]


def measure(floor: Floor, faces: Faces, found: Findings, given: Given, wall: np.ndarray, height: float) -> Walls:
    """Each wall's line and sizes. A drawn wall that bounds no room is `height` high, unless it says otherwise."""
    spans = found.spans
    places = np.array([place for place, one in enumerate(floor.walls) if one.drawn], int)
    count = max(len(places), wall.max() + 1)
    # A wall takes its direction and its properties from its longest stretch.
    order = np.lexsort(((spans.high - spans.low).round(3), ~found.junction, wall))
    order = order[np.diff(wall[order], append=count) != 0]
    lead, bounded = np.zeros(count, int), np.zeros(count, bool)
    lead[wall[order]], bounded[wall[order]] = order, True

    face = spans.face[lead]
    depth = np.nan_to_num(np.where(found.kind == OPEN, spans.gap, np.fmin(spans.gap, found.thickness)))
    depth = np.where(spans.behind < 0, np.nan_to_num(found.thickness), depth)
    origin = faces.start[face] + faces.outward[face] * depth[lead, None] / 2
    along = faces.along[face]
    low, high, tallest = np.full(count, np.inf), np.full(count, -np.inf), np.zeros(count)
    for distance in (spans.low, spans.high):
        run = dot(faces.at(spans.face, distance) - origin[wall], along[wall])
        np.minimum.at(low, wall, run)
        np.maximum.at(high, wall, run)
    np.maximum.at(tallest, wall, found.height)
    lines = (
        origin[:, None] + along[:, None] * np.nan_to_num(np.stack([low, high], axis=1), posinf=0, neginf=0)[..., None]
    )
    lines[: len(places)] = wall_lines([floor.walls[place] for place in places])

    drawn = np.concatenate([places, np.full(count - len(places), -1)])
    said = Given(*(column[drawn] for column in given))
    bearing = said.load_bearing | (said.role == BEARING)
    lone_role = np.where(said.role >= 0, said.role, np.where(bearing, BEARING, PARTITION))
    return Walls(
        start=lines[:, 0],
        end=lines[:, 1],
        thickness=np.where(bounded, found.thickness[lead], said.thickness),
        height=np.where(bounded, tallest, np.nan_to_num(said.height, nan=height)),
        kind=np.where(bounded, found.kind[lead], np.maximum(said.kind, SOLID)),
        role=np.where(bounded, found.role[lead], lone_role),
        load_bearing=np.where(bounded, found.load_bearing[lead], bearing),
        drawn=drawn,
    )
