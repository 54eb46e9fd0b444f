"""Tell the outside from the places where walls meet or end, though neither has a room behind it."""

from __future__ import annotations

import numpy as np

from compas_offcut.model.walls import THINNEST_WALL
from compas_offcut.plan.behind import LINING, Spans, first_spans, starts_of_runs
from compas_offcut.plan.faces import EXACT, LEAST_OVERLAP, LONGEST_JUNCTION, NOISE, Faces
from compas_offcut.plan.links import connected

LARGEST_COLUMN = 6000.0  # the way round a hole in a room; a larger one is a courtyard


def find_the_open(faces: Faces, spans: Spans) -> np.ndarray:
    """Which spans have the outside behind them: no room, for longer than a junction."""
    bare, length = spans.behind < 0, spans.high - spans.low
    run = starts_of_runs(spans.face, bare).cumsum() - 1
    long = bare & (np.bincount(run, length)[run] > LONGEST_JUNCTION + NOISE / 100)
    # A face with no room behind any of it is measured on round its corners and past partitions.
    whole = np.bincount(spans.face, ~bare, len(faces)) == 0
    first = first_spans(faces, spans)
    one, other = np.concatenate([[np.arange(len(faces)), faces.after], faces.in_line], axis=1)
    chain = connected(len(faces), one[whole[one] & whole[other]], other[whole[one] & whole[other]])
    beside = long[first[faces.after]] | long[first[faces.before + 1] - 1]
    reach = np.bincount(chain, faces.length + LONGEST_JUNCTION * beside)[chain]
    column = faces.hole & (np.bincount(faces.ring, faces.length)[faces.ring] <= LARGEST_COLUMN)
    return (long | (whole & (reach > LONGEST_JUNCTION + NOISE))[spans.face]) & ~column[spans.face]


def _nearest(faces: Faces, spans: Spans, chosen: np.ndarray) -> np.ndarray:
    """For each span, the nearest chosen one on its face, or -1.

    Of two as near it is the one with the thicker wall, which no move changes, and else the first anticlockwise.
    """
    rows = np.arange(len(chosen))
    before = np.maximum.accumulate(np.where(chosen, rows, 0))
    after = np.minimum.accumulate(np.where(chosen, rows, rows[-1])[::-1])[::-1]
    thinness = 1 / (2 + np.fmax(spans.gap, 0.0).round())

    def cost(other: np.ndarray) -> np.ndarray:
        distance = np.maximum(spans.low - spans.high[other], spans.low[other] - spans.high).round()
        return np.where(chosen[other] & (spans.face[other] == spans.face), distance + thinness[other], np.inf)

    back, ahead = cost(before), cost(after)
    backwards = np.where(back == ahead, faces.anticlockwise[spans.face], back < ahead)
    return np.where(np.isinf(np.minimum(back, ahead)), -1, np.where(backwards, before, after))


def find_hosts(faces: Faces, spans: Spans, in_the_open: np.ndarray) -> np.ndarray:
    """For each span that is no wall of its own, the span of the wall that runs through it. The rest host themselves."""
    rows, length, first = np.arange(len(spans.face)), spans.high - spans.low, first_spans(faces, spans)
    # A room seen over less than its distance is seen through the length of a cross wall.
    firm = in_the_open | (length >= np.maximum(spans.gap, LEAST_OVERLAP) - EXACT / 2)
    longest = np.lexsort((length.round(2), spans.behind >= 0, spans.face))[first[1:] - 1]
    firm[longest[np.bincount(spans.face, firm, len(faces)) == 0]] = True
    host = np.where(firm, rows, _nearest(faces, spans, firm))

    ends = _wall_ends(faces, spans)
    lengths = np.where(ends, 0.0, faces.length.round(2))
    back, ahead = lengths[faces.before], lengths[faces.after]
    backwards = np.where(back == ahead, faces.anticlockwise, back > ahead)
    beside = host[np.where(backwards, first[faces.before + 1] - 1, first[faces.after])]
    at_end = (ends & (np.maximum(back, ahead) > 0))[spans.face]
    return np.where(at_end, beside[spans.face], host)


def _wall_ends(faces: Faces, spans: Spans) -> np.ndarray:
    """Which faces are only the free end of a wall, or a step too small for one."""
    facing, end = faces.facing, np.zeros(len(faces), bool)
    end[faces.after[facing.a[faces.after[faces.after[facing.a]] == facing.b]]] = True
    end &= ~faces.convex & ~faces.convex[faces.after]
    # Every side of a column is the end of the two beside it. The longer pair stands for it.
    rank = faces.length.round() + (np.abs(faces.along[:, 0]) > np.abs(faces.along[:, 1]) + NOISE) / 2
    end &= rank < np.minimum(*(np.where(end[other], rank[other], np.inf) for other in (faces.before, faces.after)))
    parts_rooms = (spans.behind >= 0) & (faces.room[spans.behind] != faces.room[spans.face])
    return (end | (faces.length < THINNEST_WALL)) & (np.bincount(spans.face, parts_rooms, len(faces)) == 0)


def drawn_walls(faces: Faces, spans: Spans, host: np.ndarray) -> np.ndarray:
    """The drawn wall of each span. One that stops a little short of a corner or a junction is taken to reach it."""
    if spans.drawn.max() < 0:
        return spans.drawn.copy()
    junction = host != np.arange(len(host))
    nearest = _nearest(faces, spans, (spans.drawn >= 0) & ~junction)
    distance = np.maximum(spans.high - spans.high[nearest], spans.low[nearest] - spans.low)
    reach = np.where(spans.gap < THINNEST_WALL, 2 * LINING, LONGEST_JUNCTION)
    same = (nearest >= 0) & (spans.behind[nearest] == spans.behind) & (distance <= reach)
    drawn = np.where((spans.drawn < 0) & same, spans.drawn[nearest], spans.drawn)
    return np.where(junction & ~(spans.clearance <= LINING), drawn[host], drawn)
