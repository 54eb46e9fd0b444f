"""What is built behind each part of each face: what the given walls say, and else what the rooms suggest."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.model import Floor
from compas_offcut.model.uses import ENCLOSED, OUTDOORS, USES
from compas_offcut.model.walls import KINDS, ROLES, THINNEST_WALL
from compas_offcut.plan.behind import LINING, Spans, alongside, find_spans, first_spans, opposite, span_at
from compas_offcut.plan.faces import Faces, dot
from compas_offcut.plan.given import Given, says_something
from compas_offcut.plan.junctions import drawn_walls, find_hosts, find_the_open

SOLID, GLAZED, OPEN = map(KINDS.index, ("solid", "glazed", "open"))
OUTER, BEARING, PARTY, PARTITION = map(ROLES.index, ("outer", "load-bearing", "party", "partition"))

FEWEST_CENTRED = 5  # fewer rooms that touch one another may well be one open plan
CENTRED_SHARE = 2 / 3  # where more of the length between rooms has no gap, the rooms are drawn to wall centres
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


class Findings(NamedTuple):
    """What was decided for each span, and on what grounds."""

    spans: Spans
    host: np.ndarray  # the span whose wall this one belongs to: itself, unless it is a junction
    drawn: np.ndarray  # a place in the floor's walls, or -1
    stated: np.ndarray  # likewise, for a wall whose line was assumed but of which the user says something
    outside: np.ndarray
    junction: np.ndarray
    touching: np.ndarray  # between rooms that touch, where no wall is drawn
    centred: bool
    kind: np.ndarray
    role: np.ndarray
    load_bearing: np.ndarray
    thickness: np.ndarray
    height: np.ndarray
    sloped: np.ndarray


class _Sides(NamedTuple):
    """The two sides of the wall that each span belongs to."""

    own: np.ndarray  # rooms; with none behind, `other` is `own`
    other: np.ndarray
    gap: np.ndarray
    own_outdoors: np.ndarray
    other_outdoors: np.ndarray

    @property
    def indoors(self) -> np.ndarray:
        return ~self.own_outdoors & ~self.other_outdoors


def decide(floor: Floor, faces: Faces, rooms: Rooms, given: Given) -> Findings:
    """Work out what stands behind every face."""
    places = [place for place, wall in enumerate(floor.walls) if wall.drawn]
    spans = find_spans(faces, [floor.walls[place] for place in places])
    spans = spans._replace(drawn=np.array([*places, -1])[spans.drawn])
    rows = np.arange(len(spans.face))
    in_the_open = find_the_open(faces, spans)
    host = find_hosts(faces, spans, in_the_open)
    junction = host != rows
    sides = _sides(faces, spans, host, rooms)

    drawn = drawn_walls(faces, spans, host)
    stated = np.where(drawn >= 0, -1, _stated(floor, faces, spans)[host])
    said = Given(*(column[np.maximum(drawn, stated)] for column in given))
    touching = (sides.gap < THINNEST_WALL) & (drawn < 0) & sides.indoors
    centred = _drawn_to_centres(rooms, sides, np.where(junction, 0.0, spans.high - spans.low), touching)
    unbuilt = (touching & ~_walled(rooms, sides, centred)) | (sides.own_outdoors & sides.other_outdoors)
    is_open = unbuilt & (drawn < 0)
    if floor.openings and is_open.any():
        is_open &= ~_pierced(floor, faces, spans)[host]
    kind = np.where(said.kind >= 0, said.kind, np.where(is_open, OPEN, SOLID))

    # Beside an open boundary, a short stretch with no room behind it is the end of some other wall.
    wall_end = junction & (spans.behind < 0) & (spans.high - spans.low >= THINNEST_WALL) & sides.indoors
    alone = wall_end & (kind == OPEN) & ~(spans.clearance <= THINNEST_WALL)
    kind[alone], drawn[alone], stated[alone] = SOLID, -1, -1

    outer = in_the_open[host] | (sides.own_outdoors != sides.other_outdoors)
    bearing = (said.load_bearing | (said.role == BEARING)) & (kind != OPEN)
    role = np.select([outer, _party(rooms, sides), bearing], [OUTER, PARTY, BEARING], PARTITION)
    measured = np.where(sides.gap >= THINNEST_WALL, sides.gap, np.nan)
    height, sloped = _heights(rooms, sides, said)
    return Findings(
        spans=spans,
        host=np.where(alone, rows, host),
        drawn=drawn,
        stated=stated,
        outside=in_the_open[host] | sides.other_outdoors,
        junction=junction,
        touching=touching & ~alone,
        centred=centred,
        kind=kind,
        role=np.where(said.role >= 0, said.role, role),
        load_bearing=bearing,
        thickness=np.where(kind == OPEN, 0.0, np.where(said.thickness > 0, said.thickness, measured)),
        height=height,
        sloped=sloped,
    )


def _sides(faces: Faces, spans: Spans, host: np.ndarray, rooms: Rooms) -> _Sides:
    own, bare = faces.room[spans.face[host]], spans.behind[host] < 0
    other = np.where(bare, own, faces.room[spans.behind[host]])
    outdoors = rooms.used_as(OUTDOORS)
    return _Sides(own=own, other=other, gap=spans.gap[host], own_outdoors=outdoors[own], other_outdoors=outdoors[other])


def _heights(rooms: Rooms, sides: _Sides, said: Given) -> tuple[np.ndarray, np.ndarray]:
    """How high each wall is, and whether its top slopes: as given, else as the taller of its indoor rooms."""
    one = np.where(sides.own_outdoors, sides.other, sides.own)
    another = np.where(sides.other_outdoors, one, sides.other)
    by_rooms = np.isnan(said.height)
    height = np.where(by_rooms, np.maximum(rooms.height[one], rooms.height[another]), said.height)
    return height, np.where(by_rooms, rooms.sloped[one] | rooms.sloped[another], said.sloped)


def _pierced(floor: Floor, faces: Faces, spans: Spans) -> np.ndarray:
    """Which spans hold a door or a window, and so must be a wall."""
    hosts = faces.hosts
    filled = np.array([opening.is_door or "window" in opening.kind.lower() for opening in floor.openings], bool)
    ends = faces.openings[hosts.opening].mean(axis=1) - faces.start[hosts.face]
    span = span_at(faces, spans, hosts.face, (hosts.low + hosts.high) / 2)
    within = ~(dot(ends, faces.outward[hosts.face]) > spans.gap[span] + 2 * LINING)
    # With no room seen behind, a door that another face holds too is in that face's wall, which is very thick.
    within &= (spans.behind[span] >= 0) | (np.bincount(hosts.opening)[hosts.opening] == 1)
    pierced = np.zeros(len(spans.face), bool)
    pierced[span[filled[hosts.opening] & within]] = True
    # The face behind is the same wall, though the door may be drawn too far into its room to count as its own.
    rows = (pierced & (spans.behind >= 0)).nonzero()[0]
    pierced[opposite(faces, spans, rows)] = True
    return pierced


def _drawn_to_centres(rooms: Rooms, sides: _Sides, length: np.ndarray, touching: np.ndarray) -> bool:
    """Whether so many rooms touch that the floor cannot be an open plan."""
    often_open = rooms.used_as(_OFTEN_OPEN)
    telling = (sides.own != sides.other) & sides.indoors & ~(often_open[sides.own] & often_open[sides.other])
    enough = len(set(sides.own[touching & telling].tolist())) >= FEWEST_CENTRED
    return bool(enough and length[touching & telling].sum() > CENTRED_SHARE * length[telling].sum())


def _walled(rooms: Rooms, sides: _Sides, centred: bool) -> np.ndarray:
    """Whether rooms that touch have a wall between them all the same."""
    own, other = sides.own, sides.other
    enclosed, homely, corridor = map(rooms.used_as, (ENCLOSED, _OPEN_PLAN, ("corridor",)))
    private = (enclosed[own] | enclosed[other]) & (rooms.use[own] != rooms.use[other])
    flowing = (homely[own] & homely[other]) | (corridor[own] & corridor[other]) | (own == other)
    return private | _party(rooms, sides) | (centred & ~flowing)


def _party(rooms: Rooms, sides: _Sides) -> np.ndarray:
    """Whether a wall parts a dwelling from another, or from the common rooms."""
    nobodys = rooms.used_as(("shaft", "void", *OUTDOORS)) & (rooms.dwelling < 0)
    return (rooms.dwelling[sides.own] != rooms.dwelling[sides.other]) & ~nobodys[sides.own] & ~nobodys[sides.other]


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
