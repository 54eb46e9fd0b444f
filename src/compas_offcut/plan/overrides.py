"""Put the user's own uses and wall roles on a floor, so that every later step needs only the floor."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from compas_offcut.model import Floor, RoleRule, Rules, Wall, values
from compas_offcut.model.values import Point
from compas_offcut.model.walls import ASSUMABLE, KINDS
from compas_offcut.plan.behind import alongside
from compas_offcut.plan.built import OPEN, Built, built
from compas_offcut.plan.faces import EXACT, LONGEST_JUNCTION, dot

FURTHEST_PICK = 600.0  # a point further than this from every face picks nothing
OUTSIDE = "outside"  # in `between`, where there is no room
TOUCHING = "touching"  # in `match`, the boundaries of rooms that touch


def with_overrides(floor: Floor, rules: Rules) -> Floor:
    """The floor with the `uses` and the `roles` of the rules. A later entry wins."""
    if rules.uses:
        rooms = list(floor.rooms)
        for pattern, use in rules.uses.items():
            rooms = [room.with_use(use) if room.matches([pattern]) else room for room in rooms]
        floor = floor.with_plan(rooms, floor.openings)
    for rule in rules.roles:
        floor = _with_role(floor, rule)
    return floor


def unmatched_overrides(floors: Sequence[Floor], rules: Rules) -> list[str]:
    """A warning for each of the `uses` and `roles` that matches nothing on any of the floors."""
    rooms = [room for floor in floors for room in floor.rooms]
    patterns = [pattern for pattern in rules.uses if not any(room.matches([pattern]) for room in rooms)]
    roles = [rule for rule in rules.roles if not any(_picked(floor, built(floor), rule).any() for floor in floors)]
    return [
        *(f"The use for {pattern!r} matches no room. Check the name; * stands for any text." for pattern in patterns),
        *(f"The role for {rule} matches no wall. Check the names or the place." for rule in roles),
    ]


def _with_role(floor: Floor, rule: RoleRule) -> Floor:
    found = built(floor)
    picked = _picked(floor, found, rule)
    replaced: dict[int, list[Wall]] = {}
    added = []
    for wall in np.unique(found.stretches.wall[picked]).tolist():
        rows = np.array([row for row in found.of_wall(wall) if not found.stretches.junction[row]], int)
        drawn = found.walls.drawn[wall]
        if drawn >= 0:
            replaced[drawn] = _split(floor.walls[drawn], found, rows, picked[rows], rule.role)
        else:
            stamps = (_stamp(floor, found, row, rule.role) for row in rows[picked[rows]].tolist())
            added += [stamp for stamp in stamps if stamp is not None]
    # A drawn wall that bounds no room has no stretches, but a rule may still name it.
    if rule.match and not (rule.points or rule.between):
        for place, one in enumerate(floor.walls):
            if one.drawn and _is_named(one, rule.match):
                replaced[place] = [_as(one, rule.role)]
    kept = [piece for place, one in enumerate(floor.walls) for piece in replaced.get(place, [one])]
    return floor.with_plan(floor.rooms, floor.openings, [*kept, *added])


def _as(wall: Wall, role: str, is_open: bool = False) -> Wall:
    """A wall with a role or a kind. Giving a role to an open boundary says that a wall stands there."""
    changes: dict[str, Any] = {"kind": role} if role in KINDS else {"role": role}
    if role not in KINDS and (is_open or wall.kind == "open"):
        changes["kind"] = "solid"
    if role == "partition" and wall.load_bearing:
        changes["load_bearing"] = False
    return wall.changed(**changes, assumed=[word for word in wall.assumed if word not in changes])


def _stamp(floor: Floor, found: Built, row: int, role: str) -> Wall | None:
    """A wall along one stretch that says only what the user does, with what was said of that stretch before."""
    faces, stretches = found.faces, found.stretches
    if stretches.high[row] - stretches.low[row] < EXACT:
        return None
    face = stretches.face[[row, row]]
    middle = faces.outward[face] * np.nan_to_num(stretches.gap[row]) / 2
    start, end = (faces.at(face, np.array([stretches.low[row], stretches.high[row]])) + middle).round(3).tolist()
    stated = found.findings.stated[row]
    wall = floor.walls[stated].moved(start, end) if stated >= 0 else Wall(start, end, assumed=ASSUMABLE)
    return _as(wall, role, stretches.kind[row] == OPEN)


def _split(wall: Wall, found: Built, rows: np.ndarray, picked: np.ndarray, role: str) -> list[Wall]:
    """A drawn wall with a role, in pieces where only a part of it was picked."""
    if picked.all():
        return [_as(wall, role)]
    faces, stretches, rows = found.faces, found.stretches, rows[picked]
    start, along = np.array(wall.start), np.subtract(wall.end, wall.start) / wall.length
    ends = [dot(faces.at(stretches.face[rows], at[rows]) - start, along) for at in (stretches.low, stretches.high)]
    cuts = [0.0]  # the pieces between them keep their role and take the new one by turns
    for low, high in sorted(np.sort(ends, axis=0).T.clip(0, wall.length).tolist()):
        if len(cuts) > 1 and low <= cuts[-1] + EXACT:
            cuts[-1] = max(cuts[-1], high)
        else:
            cuts += [low, high]
    stops = [*cuts, wall.length]
    pieces = []
    for number, (low, high) in enumerate(zip(stops, stops[1:])):
        if high - low >= EXACT:
            piece = wall.moved(*(tuple((start + along * at).round(3).tolist()) for at in (low, high)))
            pieces.append(_as(piece, role) if number % 2 else piece)
    return pieces or [wall]


def _picked(floor: Floor, found: Built, rule: RoleRule) -> np.ndarray:
    """The stretches that meet all that a rule asks."""
    picked = ~found.stretches.junction
    if len(set(rule.points)) == 1:
        picked &= _at(found, rule.points[0])
    elif rule.points:
        picked &= _along(found, rule.points)
    if rule.between:
        picked &= _between(floor, found, *rule.between)
    if rule.match:
        named = np.array([*(_is_named(wall, rule.match) for wall in floor.walls), False])
        by_name = named[found.findings.drawn] | named[found.findings.stated]
        picked &= by_name | (found.findings.touching & (TOUCHING in map(str.lower, rule.match)))
    return picked


def _is_named(wall: Wall, patterns: Iterable[str]) -> bool:
    return any(values.matches(label, patterns) for label in (wall._name, wall.layer, *wall.ids))


def _between(floor: Floor, found: Built, first: str, second: str) -> np.ndarray:
    stretches = found.stretches
    own = found.faces.room[stretches.face]

    def sides(pattern: str) -> tuple[np.ndarray, np.ndarray]:
        """Which stretches belong to a room that fits, and which have one behind them."""
        fits = np.array([*(room.matches([pattern]) for room in floor.rooms), pattern.strip().lower() == OUTSIDE])
        return fits[own], fits[stretches.room_behind]

    (in_first, before_first), (in_second, before_second) = sides(first), sides(second)
    return (in_first & before_second) | (in_second & before_first)


def _at(found: Built, point: Point) -> np.ndarray:
    """The stretches of the wall nearest to a point. At a corner the longer stretch wins."""
    faces, stretches = found.faces, found.stretches
    offset = np.array(point) - faces.start[stretches.face]
    run, depth = dot(offset, faces.along[stretches.face]), dot(offset, faces.outward[stretches.face])
    within = depth.clip(0, np.nan_to_num(stretches.thickness))
    distance = np.hypot(depth - within, run - run.clip(stretches.low, stretches.high))
    nearest = np.lexsort((stretches.low - stretches.high, distance.round(3)))[0]
    return (stretches.wall == stretches.wall[nearest]) & (distance[nearest] <= FURTHEST_PICK)


def _along(found: Built, points: Sequence[Point]) -> np.ndarray:
    """The stretches that a polyline follows for half their length, or for longer than a junction."""
    stretches = found.stretches
    beside = alongside(found.faces, [Wall(start, end) for start, end in zip(points, points[1:]) if start != end])
    shared = np.zeros(len(stretches.face))
    for face, low, high, near in zip(beside.face, beside.low, beside.high, beside.near):
        rows = np.array(found.of_face(face))
        common = np.minimum(stretches.high[rows], high) - np.maximum(stretches.low[rows], low)
        shared[rows] += np.where(near > stretches.gap[rows] + EXACT, 0.0, common.clip(0))
    return shared > np.minimum((stretches.high - stretches.low) / 2, LONGEST_JUNCTION)
