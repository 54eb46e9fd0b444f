"""What is built behind each part of each face: what the given walls say, and else what the rooms suggest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.model import Floor, Wall
from compas_offcut.model.uses import ENCLOSED, OUTDOORS, USES
from compas_offcut.model.walls import KINDS, ROLES, THINNEST_WALL
from compas_offcut.plan.behind import LINING, Spans, alongside, find_spans
from compas_offcut.plan.faces import EXACT, LEAST_OVERLAP, LONGEST_JUNCTION, NOISE, Faces, dot

SOLID, GLAZED, OPEN = map(KINDS.index, ("solid", "glazed", "open"))
OUTER, BEARING, PARTY, PARTITION = map(ROLES.index, ("outer", "load-bearing", "party", "partition"))

FEWEST_CENTRED = 5  # fewer rooms that touch one another may well be one open plan
CENTRED_SHARE = 2 / 3  # where more of the length between rooms has no gap, the rooms are drawn to wall centres
DRAWN_SHARE = 0.75  # a source that draws this much of its outer walls would have drawn the rest
LARGEST_COLUMN = 6000.0  # the way round a hole in a room; a larger one is a courtyard
_OPEN_PLAN = ("living", "kitchen")  # open to each other even where the rooms are drawn to wall centres
_OFTEN_OPEN = (*_OPEN_PLAN, "corridor", "stair")  # that two of these touch says nothing of how the floor is drawn


class Rooms(NamedTuple):
    """What is known of each room."""

    use: np.ndarray  # a place in `USES`
    height: np.ndarray
    sloped: np.ndarray
    dwelling: np.ndarray  # a number for each dwelling, or -1

    def used_as(self, uses: Sequence[str]) -> np.ndarray:
        """Which rooms have one of these uses."""
        return np.array([use in uses for use in USES])[self.use]


class Given(NamedTuple):
    """What the source or the user says of each of a floor's walls: NaN or -1 where nothing, and in the last row."""

    thickness: np.ndarray
    height: np.ndarray
    sloped: np.ndarray
    kind: np.ndarray
    role: np.ndarray
    load_bearing: np.ndarray


class Findings(NamedTuple):
    """What was decided for each span, and on what grounds."""

    spans: Spans
    host: np.ndarray  # the span whose wall this one belongs to: itself, unless it is a junction
    drawn: np.ndarray  # a place in the floor's walls, or -1
    stated: np.ndarray  # likewise, for a wall whose line was assumed but of which the user says something
    outside: np.ndarray
    junction: np.ndarray
    touching: np.ndarray  # between rooms that touch, where no wall is drawn
    missing: np.ndarray  # taken as open, because the source draws its walls and none here
    centred: bool
    kind: np.ndarray
    role: np.ndarray
    load_bearing: np.ndarray
    thickness: np.ndarray
    height: np.ndarray
    sloped: np.ndarray


def said_of(wall: Wall) -> tuple[float, float, bool, int, int, int]:
    """A row of `Given`."""
    known_height = "height" not in wall.assumed
    tops = [height for _, height in wall.top] or [wall.height or np.nan]
    return (
        np.nan if wall.thickness is None or "thickness" in wall.assumed else wall.thickness,
        max(tops) if known_height else np.nan,
        known_height and bool(wall.top),
        -1 if "kind" in wall.assumed else KINDS.index(wall.kind),
        -1 if wall.role is None or "role" in wall.assumed else ROLES.index(wall.role),
        -1 if wall.load_bearing is None else int(wall.load_bearing),
    )


_NOTHING_SAID = (np.nan, np.nan, False, -1, -1, -1)


def says_something(wall: Wall) -> bool:
    """Whether anything about a wall was given rather than worked out."""
    thickness, height, _, *choices = said_of(wall)
    return wall.drawn or is_labelled(wall) or max(choices) >= 0 or not (math.isnan(thickness) and math.isnan(height))


def is_labelled(wall: Wall) -> bool:
    """Whether a wall has a name, an id, a layer or attributes, which must not be lost."""
    return bool(wall._name or wall.ids or wall.layer or wall.attributes)


def given_walls(walls: Sequence[Wall]) -> Given:
    """The walls' own values as arrays."""
    return Given(*map(np.array, zip(*map(said_of, walls), _NOTHING_SAID)))


def decide(floor: Floor, faces: Faces, rooms: Rooms, given: Given) -> Findings:
    """Work out what stands behind every face."""
    places = [place for place, wall in enumerate(floor.walls) if wall.drawn]
    spans = find_spans(faces, [floor.walls[place] for place in places])
    spans = spans._replace(drawn=np.array([*places, -1])[spans.drawn])
    in_the_open = _in_the_open(faces, spans)
    host = _hosts(faces, spans, in_the_open)
    junction = host != np.arange(len(host))
    drawn = _drawn(faces, spans, host, junction)

    own = faces.room[spans.face[host]]
    bare, gap = spans.behind[host] < 0, spans.gap[host]
    other = np.where(bare, own, faces.room[spans.behind[host]])
    outdoors = rooms.used_as(OUTDOORS)
    pierced = _pierced(floor, faces, spans)[host]
    indoors = ~outdoors[own] & ~outdoors[other]
    touching = (gap < THINNEST_WALL) & (drawn < 0) & indoors
    often_open = rooms.used_as(_OFTEN_OPEN)
    telling = ~bare & indoors & ~junction & (own != other) & ~(often_open[own] & often_open[other])
    centred = _drawn_to_centres(faces, spans, telling, touching)
    missing = _missing(faces, spans, in_the_open & indoors, drawn)[host] & ~pierced & (drawn < 0)

    unwalled = touching & ~pierced & ~_walled(rooms, own, other, centred)
    is_open = unwalled | missing | (outdoors[own] & outdoors[other])
    # Beside an open boundary, a short stretch with no room behind it is the end of some other wall.
    wall_end = junction & (spans.behind < 0) & (spans.high - spans.low >= THINNEST_WALL) & indoors
    stated = _stated(floor, faces, spans)[host]
    said = Given(*(column[np.where(drawn >= 0, drawn, stated)] for column in given))
    kind = np.where(said.kind >= 0, said.kind, np.where(is_open & (drawn < 0), OPEN, SOLID))
    alone = wall_end & (kind == OPEN) & ~(spans.clearance <= THINNEST_WALL)
    kind[alone], drawn[alone] = SOLID, -1

    outer = in_the_open[host] | (outdoors[own] != outdoors[other])
    bearing = ((said.load_bearing == 1) | (said.role == BEARING)) & (kind != OPEN)
    role = np.select([outer, _party(rooms, own, other), bearing], [OUTER, PARTY, BEARING], PARTITION)
    role = np.where(said.role >= 0, said.role, role)

    thickness = np.where(said.thickness > 0, said.thickness, np.where(gap >= THINNEST_WALL, gap, np.nan))
    thickness[kind == OPEN] = 0.0
    # A wall is as high as the taller of its rooms. A balcony's height says nothing about the wall beside it.
    one = np.where(outdoors[own], other, own)
    another = np.where(outdoors[other], one, other)
    by_rooms = np.isnan(said.height)
    return Findings(
        spans=spans,
        host=np.where(alone, np.arange(len(host)), host),
        drawn=drawn,
        stated=np.where((drawn >= 0) | alone, -1, stated),
        outside=in_the_open[host] | (outdoors[other] & (~bare | outdoors[own])),
        junction=junction,
        touching=touching & ~alone,
        missing=missing & (kind == OPEN),
        centred=centred,
        kind=kind,
        role=role,
        load_bearing=bearing,
        thickness=thickness,
        height=np.where(by_rooms, np.maximum(rooms.height[one], rooms.height[another]), said.height),
        sloped=np.where(by_rooms, rooms.sloped[one] | rooms.sloped[another], said.sloped),
    )


def first_spans(faces: Faces, spans: Spans) -> np.ndarray:
    """Where each face's spans start, with one more entry for the end."""
    return spans.face.searchsorted(np.arange(len(faces) + 1))


def span_at(faces: Faces, spans: Spans, face: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """The spans at these distances along these faces."""
    place = faces.offsets[face] + distance.clip(0, faces.length[face])
    return (faces.offsets[spans.face] + spans.low).searchsorted(place, side="right") - 1


def _in_the_open(faces: Faces, spans: Spans) -> np.ndarray:
    """Which spans have the outside behind them: no room, for longer than a junction."""
    bare, length = spans.behind < 0, spans.high - spans.low
    starts = np.concatenate([[True], (np.diff(spans.face) != 0) | (bare[1:] != bare[:-1])])
    run = starts.cumsum() - 1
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


def connected(count: int, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """For each of some items, the lowest of those that the links from `a` to `b` join it to."""
    label = np.arange(count)
    while (apart := label[a] != label[b]).any():
        a, b = a[apart], b[apart]
        np.minimum.at(label, np.maximum(label[a], label[b]), np.minimum(label[a], label[b]))
        while (label != (nearer := label[label])).any():
            label = nearer
    return label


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


def _hosts(faces: Faces, spans: Spans, in_the_open: np.ndarray) -> np.ndarray:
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


def _drawn(faces: Faces, spans: Spans, host: np.ndarray, junction: np.ndarray) -> np.ndarray:
    """The drawn wall of each span. One that stops a little short of a corner or a junction is taken to reach it."""
    if spans.drawn.max() < 0:
        return spans.drawn.copy()
    nearest = _nearest(faces, spans, (spans.drawn >= 0) & ~junction)
    distance = np.maximum(spans.high - spans.high[nearest], spans.low[nearest] - spans.low)
    reach = np.where(spans.gap < THINNEST_WALL, 2 * LINING, LONGEST_JUNCTION)
    same = (nearest >= 0) & (spans.behind[nearest] == spans.behind) & (distance <= reach)
    drawn = np.where((spans.drawn < 0) & same, spans.drawn[nearest], spans.drawn)
    return np.where(junction & ~(spans.clearance <= LINING), drawn[host], drawn)


def _pierced(floor: Floor, faces: Faces, spans: Spans) -> np.ndarray:
    """Which spans hold a door or a window, and so must be a wall."""
    hosts = faces.hosts
    filled = np.array([opening.is_door or "window" in opening.kind.lower() for opening in floor.openings], bool)
    ends = faces.openings[hosts.opening].mean(axis=1) - faces.start[hosts.face]
    span = span_at(faces, spans, hosts.face, (hosts.low + hosts.high) / 2)
    within = ~(dot(ends, faces.outward[hosts.face]) > spans.gap[span] + 2 * LINING)
    pierced = np.zeros(len(spans.face), bool)
    pierced[span[filled[hosts.opening] & within]] = True
    # The face behind is the same wall, though the door may be drawn too far into its room to count as its own.
    rows = (pierced & (spans.behind >= 0)).nonzero()[0]
    pierced[opposite(faces, spans, rows)] = True
    return pierced


def opposite(faces: Faces, spans: Spans, rows: np.ndarray) -> np.ndarray:
    """The spans across the wall from these, each of which must have a face behind it."""
    middle = faces.at(spans.face[rows], (spans.low[rows] + spans.high[rows]) / 2)
    behind = spans.behind[rows]
    return span_at(faces, spans, behind, dot(middle - faces.start[behind], faces.along[behind]))


def _drawn_to_centres(faces: Faces, spans: Spans, between: np.ndarray, touching: np.ndarray) -> bool:
    length, touching = spans.high - spans.low, touching & between
    enough = len(set(faces.room[spans.face[touching]].tolist())) >= FEWEST_CENTRED
    return bool(enough and length[touching].sum() > CENTRED_SHARE * length[between].sum())


def _walled(rooms: Rooms, own: np.ndarray, other: np.ndarray, centred: bool) -> np.ndarray:
    """Whether rooms that touch have a wall between them all the same."""
    enclosed, homely, corridor = map(rooms.used_as, (ENCLOSED, _OPEN_PLAN, ("corridor",)))
    private = ((enclosed[own] | enclosed[other]) & (rooms.use[own] != rooms.use[other])) | _party(rooms, own, other)
    flowing = (homely[own] & homely[other]) | (corridor[own] & corridor[other]) | (own == other)
    return private | (centred & ~flowing)


def _party(rooms: Rooms, own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether a wall parts a dwelling from another, or from the common rooms."""
    nobodys = rooms.used_as(("shaft", "void", *OUTDOORS)) & (rooms.dwelling < 0)
    return (rooms.dwelling[own] != rooms.dwelling[other]) & ~nobodys[own] & ~nobodys[other]


def _missing(faces: Faces, spans: Spans, envelope: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    """The long outer sides of rooms at which a source that draws its outer walls has none."""
    length = spans.high - spans.low
    if length[envelope & (drawn >= 0)].sum() < DRAWN_SHARE * length[envelope].sum():
        return np.zeros(len(length), bool)
    return envelope & (drawn < 0) & (length > LONGEST_JUNCTION) & ~faces.hole[spans.face]


def _stated(floor: Floor, faces: Faces, spans: Spans) -> np.ndarray:
    """For each span, the last wall along most of it whose line was assumed but of which the user says something."""
    stated = np.full(len(spans.face), -1)
    places = [place for place, wall in enumerate(floor.walls) if not wall.drawn and says_something(wall)]
    if places:
        beside = alongside(faces, [floor.walls[place] for place in places])
        first = first_spans(faces, spans)
        for row in beside.wall.argsort(kind="stable").tolist():
            rows = np.arange(first[beside.face[row]], first[beside.face[row] + 1])
            middle = (spans.low[rows] + spans.high[rows]) / 2
            between = ~(beside.near[row] > spans.gap[rows] + THINNEST_WALL)
            stated[rows[between & (middle >= beside.low[row]) & (middle <= beside.high[row])]] = places[
                beside.wall[row]
            ]
    return stated
