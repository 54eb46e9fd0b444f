"""Cut each face into spans, each with one room and one drawn wall behind it at most. Nothing is assumed here."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.model import Wall
from compas_offcut.model.walls import THICKEST_WALL, THINNEST_WALL
from compas_offcut.plan.faces import EXACT, LEAST_OVERLAP, NOISE, OPPOSITE, Faces, Pairs, dot

LINING = 100.0  # a room may be drawn this far inside the wall that bounds it


class Spans(NamedTuple):
    """Parts of faces, sorted by face and along it. Each face is wholly covered."""

    face: np.ndarray
    low: np.ndarray  # from the start of the face
    high: np.ndarray
    behind: np.ndarray  # the nearest face that looks back, or -1
    gap: np.ndarray  # to that face, or NaN
    drawn: np.ndarray  # the nearest of the given walls, or -1
    clearance: np.ndarray  # to the near side of that wall, or NaN


class Alongside(NamedTuple):
    """Walls that run along faces."""

    face: np.ndarray
    wall: np.ndarray
    low: np.ndarray  # from the start of the face
    high: np.ndarray
    near: np.ndarray  # from the face outwards to the wall's two sides
    far: np.ndarray


def wall_lines(walls: Sequence[Wall]) -> np.ndarray:
    """The two ends of each wall."""
    return np.array([(*wall.start, *wall.end) for wall in walls]).reshape(-1, 2, 2)


def alongside(faces: Faces, walls: Sequence[Wall]) -> Alongside:
    """Each wall that lies on a face, or behind it by no more than the thickest wall."""
    if not walls:
        return Alongside(*np.zeros((2, 0), int), *np.zeros((4, 0)))
    lines = wall_lines(walls)
    half = np.array([wall.thickness or 0.0 for wall in walls]) / 2
    wall, face = faces.near(lines[:, 0], lines[:, 1], THICKEST_WALL + half[:, None])
    ends = lines[wall] - faces.start[face, None]
    run, depth = dot(ends, faces.along[face, None]), dot(ends, faces.outward[face, None])
    low, high = run.min(axis=1).clip(0), np.minimum(run.max(axis=1), faces.length[face])
    reach, rise = run[:, 1] - run[:, 0], depth[:, 1] - depth[:, 0]
    parallel = np.abs(reach) > OPPOSITE * np.hypot(reach, rise)
    centre = depth[:, 0] + ((low + high) / 2 - run[:, 0]) * rise / np.where(parallel, reach, 1.0)
    play = np.where(half[wall] > 0, 0.0, LEAST_OVERLAP - THINNEST_WALL)  # a bare line may be sketched less exactly
    near, far = centre - half[wall] - play, centre + half[wall] + play
    keep = parallel & (high > low + NOISE) & (far >= -THINNEST_WALL) & (near <= THICKEST_WALL)
    return Alongside(*(column[keep] for column in (face, wall, low, high, near, far)))


def find_spans(faces: Faces, walls: Sequence[Wall]) -> Spans:
    """Cut the faces wherever what lies behind them changes."""
    beside = alongside(faces, walls)
    facing = _facing(faces, beside)
    ends = [(facing.a, facing.low), (facing.a, facing.high), (beside.face, beside.low), (beside.face, beside.high)]
    face, low, high = _cut(faces, *(np.concatenate(column) for column in zip(*ends)))
    middle = faces.offsets[face] + (low + high) / 2

    span, pair = _covered(middle, faces.offsets[facing.a], facing.low, facing.high)
    span, pair = _best(span, pair, facing.gap[pair])
    behind = np.full(len(face), -1)
    behind[span] = facing.b[pair]

    drawn, clearance = np.full(len(face), -1), np.full(len(face), np.nan)
    if walls:
        span, row = _covered(middle, faces.offsets[beside.face], beside.low, beside.high)
        gap = _gaps(faces, face, (low + high) / 2, behind)
        between = ~(beside.near[row] > gap[span] + THINNEST_WALL)  # not beyond the room behind
        span, row = span[between], row[between]
        # The nearest wall bounds the room. Of several in one place, the one listed last does.
        span, row = _best(span, row, beside.near[row].clip(0) // THINNEST_WALL * len(walls) - beside.wall[row])
        drawn[span], clearance[span] = beside.wall[row], beside.near[row]

    first = starts_of_runs(face, behind, drawn).nonzero()[0]
    last = np.append(first[1:], len(face)) - 1
    face, low, high, behind = face[first], low[first], high[last], behind[first]
    gap = _gaps(faces, face, (low + high) / 2, behind)
    return Spans(face, low, high, behind, gap, drawn[first], clearance[first])


def first_spans(faces: Faces, spans: Spans) -> np.ndarray:
    """Where each face's spans start, with one more entry for the end."""
    return spans.face.searchsorted(np.arange(len(faces) + 1))


def span_at(faces: Faces, spans: Spans, face: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """The spans at these distances along these faces."""
    place = faces.offsets[face] + distance.clip(0, faces.length[face])
    return (faces.offsets[spans.face] + spans.low).searchsorted(place, side="right") - 1


def opposite(faces: Faces, spans: Spans, rows: np.ndarray) -> np.ndarray:
    """The spans across the wall from these, each of which must have a face behind it."""
    middle = faces.at(spans.face[rows], (spans.low[rows] + spans.high[rows]) / 2)
    behind = spans.behind[rows]
    return span_at(faces, spans, behind, dot(middle - faces.start[behind], faces.along[behind]))


def _facing(faces: Faces, beside: Alongside) -> Pairs:
    """The faces that look at each other, with those on the two sides of a drawn wall of any thickness."""
    thick = ((beside.far + LINING > THICKEST_WALL) & (beside.near <= LINING)).nonzero()[0]
    if not len(thick):
        return faces.facing
    reach = np.zeros(len(faces))
    np.maximum.at(reach, beside.face[thick], beside.far[thick] + LINING)
    chosen = reach.nonzero()[0]
    row, other = faces.near(faces.start[chosen], faces.end[chosen], reach[chosen, None])
    far = faces.pairs(chosen[row], other)
    across = (far.cosine < 0) & (far.gap > THICKEST_WALL + NOISE) & (far.gap <= reach[far.a])
    far = far.where(across & (far.high > far.low + NOISE))
    return Pairs(*(np.concatenate(columns) for columns in zip(faces.facing, far)))


def _cut(faces: Faces, face: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The faces cut at these places, leaving out cuts that would make a sliver."""
    inner = (at > EXACT) & (at < faces.length[face] - EXACT)
    face = np.concatenate([np.arange(len(faces)), face[inner]])
    low = np.concatenate([np.zeros(len(faces)), at[inner]])
    place = faces.offsets[face] + low
    order = place.argsort(kind="stable")
    order = order[np.diff(place[order], prepend=-np.inf) > EXACT]
    face, low = face[order], low[order]
    high = faces.length[face]
    high[:-1] = np.where(face[1:] == face[:-1], low[1:], high[:-1])
    return face, low, high


def _covered(
    middle: np.ndarray, offset: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a span and a cover that holds its middle."""
    first, last = middle.searchsorted(offset + low), middle.searchsorted(offset + high)
    counts = last - first
    cover = np.arange(len(counts)).repeat(counts)
    return np.arange(len(cover)) + (first - counts.cumsum() + counts)[cover], cover


def _best(span: np.ndarray, cover: np.ndarray, rank: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of some pairs of a span and a cover, the one with the lowest rank for each span."""
    order = np.lexsort((rank, span))
    best = order[starts_of_runs(span[order])]
    return span[best], cover[best]


def starts_of_runs(*columns: np.ndarray) -> np.ndarray:
    """Which rows differ from the one before in any of the columns. The first does."""
    starts = np.zeros(len(columns[0]), bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def _gaps(faces: Faces, face: np.ndarray, at: np.ndarray, behind: np.ndarray) -> np.ndarray:
    """How far it is from places on faces to the faces behind them."""
    gap = np.full(len(face), np.nan)
    rows = (behind >= 0).nonzero()[0]
    face, other = face[rows], behind[rows]
    reach = dot(faces.start[other] - faces.at(face, at[rows]), faces.outward[other])
    gap[rows] = (reach / dot(faces.outward[face], faces.outward[other])).clip(0).round(3)
    return gap
