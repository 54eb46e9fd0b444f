"""What is doubtful about the reading that won, each with its place and its remedy."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import shapely

from compas_offcut.formats.cad import names, openings, unit_doubts
from compas_offcut.formats.cad.doors import Door
from compas_offcut.formats.cad.evidence import SHAFT
from compas_offcut.formats.cad.sheet import places
from compas_offcut.formats.cad.views import View, is_like_section
from compas_offcut.model import Doubt
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import lines_of, place
from compas_offcut.plan.rooms.enclosing import IDLE_WALLS, OPEN_SIDE, idle_lengths
from compas_offcut.plan.uses import use_in

_MOST_OF_A_KIND = 12  # on one plan
_AROUND = 4000.0  # mm from a plan, within which a label or a door is its own
_MOST_IDLE = 0.1  # of the walls' length
_OTHER_SIZE = 2.0  # times the width by the depth in a label, which leave out recesses
_CUPBOARD, _NARROW_DOOR = 640.0, 580.0  # mm; a narrower leaf need not stand in a wall, unless it is named a door
_LIGHT_WELL = 6e6  # mm2
_FILLED = 1300.0  # mm; no wall is this thick
_MOST_NOTCHES = 12  # short sides of one room

_ADD = 'add the room with the correction "add"'


def of(view: View, others: Sequence[View]) -> list[Doubt]:
    """The doubts about one plan. `others` are all the views that are shown with it."""
    kinds = [_clashes(view), _lost_labels(view, others), _misstated(view)]
    if not (view.reading.outlines and view.reading.is_named):
        kinds += [_stray_doors(view, others), unit_doubts.of(view), _unconfirmed(view), _shut_in(view)]
    if not view.reading.outlines:
        kinds += [_idle_walls(view, others), _open_sides(view), _notched(view), _filled(view), _yards(view)]
        kinds += [_unread(view, others)]
    return [doubt for kind in kinds for doubt in islice(kind, _MOST_OF_A_KIND)]


def _own(view: View, others: Sequence[View], points: np.ndarray, reach: float) -> np.ndarray:
    """Which points lie within reach of a view, and nearer to it than to another."""
    spots = shapely.points(points.reshape(-1, 2))
    distance = shapely.distance(view.hull, spots)
    is_own = distance <= reach
    rivals = [other.hull for other in others if other is not view and not other.hull.intersects(view.hull)]
    if rivals and is_own.any():
        is_own[is_own] = distance[is_own] <= shapely.distance(shapely.geometrycollections(rivals), spots[is_own])
    return is_own


def _drop(at: Sequence[float]) -> str:
    return f'{{ action = "drop", points = [{at[0]:.0f}, {at[1]:.0f}] }}'


def _clashes(view: View) -> Iterator[Doubt]:
    for one, other in filter(None, (view.evidence.clashes[room] for room in view.rooms)):
        at, both = one.points[0], " and ".join(repr(names.wording(label.text)) for label in (one, other))
        text = f'{both} were read as one room, at {place(at)}. If they are two, give the correction "part".'
        yield Doubt(text, at, names.CROWDED)


def _lost_labels(view: View, others: Sequence[View]) -> Iterator[Doubt]:
    lost = view.evidence.lost
    for label in (label for label, is_own in zip(lost, _own(view, others, places(lost), _AROUND)) if is_own):
        at = label.points[0]
        text = f"No room was found for the label {names.wording(label.text)!r} at {place(at)}. If it is one, {_ADD}."
        yield Doubt(text, at, names.LOST)


def _misstated(view: View) -> Iterator[Doubt]:
    evidence = view.evidence
    for room in (room for room in view.rooms if evidence.misstated[room]):
        if abs(evidence.size[room] - evidence.stated[room]) > SHAFT:
            at = geometry.inner_point(evidence.areas[room])
            text = (
                f"The room at {place(at)} has {evidence.size[room] / 1e6:.1f} m2, and its label says "
                f'{evidence.stated[room] / 1e6:.1f}. If that is right, give the correction "part", "join" or "add".'
            )
            yield Doubt(text, at, "area-differs")
    sized = [room for room in view.rooms if evidence.sized[room]]
    ratios = evidence.size[sized] / evidence.sized[sized]
    for room, ratio in zip(sized, ratios / np.median(ratios) if len(sized) > 2 else ()):
        is_open_plan = use_in(names.wording(evidence.labels[room][0].text)) in ("living", "corridor", None)
        if (
            not is_open_plan
            and not 1 / _OTHER_SIZE <= ratio <= _OTHER_SIZE
            and abs(evidence.size[room] - evidence.sized[room]) > SHAFT
        ):
            at = geometry.inner_point(evidence.areas[room])
            text = (
                f"The room at {place(at)} has {evidence.size[room] / 1e6:.1f} m2, and the size in its label makes "
                f'{evidence.sized[room] / 1e6:.1f}. If that is right, give the correction "part", "join" or "add".'
            )
            yield Doubt(text, at, "area-differs")


def _stray_doors(view: View, others: Sequence[View]) -> Iterator[Doubt]:
    strays = [door for door in view.evidence.strays if door.width >= _CUPBOARD or _is_named_door(door)]
    hinges = np.array([door.hinge for door in strays]).reshape(-1, 2)
    for x, y in hinges[_own(view, others, hinges, _AROUND / 2)].tolist():
        text = (
            f"The door at {place((x, y))} stands in no wall between two spaces, so a wall or a room may be missing. "
            'If so, give the correction "part" or "add".'
        )
        yield Doubt(text, (x, y), "door-in-no-wall")


def _is_named_door(door: Door) -> bool:
    return door.width >= _NARROW_DOOR and openings.kind_of(door.shapes[0].item) == "door"


def _unconfirmed(view: View) -> Iterator[Doubt]:
    """Lines on a layer whose name says nothing may draw anything, unless doors or labels show that it is a plan."""
    evidence, reading = view.evidence, view.reading
    is_known = (evidence.is_entered | evidence.is_labelled)[view.rooms]
    is_sound = view.is_walled and (reading.is_named or (len(view.rooms) > 3 and not is_like_section(view)))
    # A gap or two between lines that may draw furniture are no sign of a plan.
    is_bare = (
        reading.is_furnished and len(view.rooms) <= 3 and not view.swings and not evidence.is_labelled[view.rooms].any()
    )
    if (is_bare or (is_known.mean() < 0.5 and not is_sound)) and not view.level.floor.height:
        at = geometry.inner_point(view.hull)
        text = (
            f"Few of the spaces round {place(at)} have a door or a label, so they may not be rooms. If they are, "
            f"give {reading.flags}."
        )
        if not reading.is_named:
            yield Doubt(text, at, "no-evidence")
        else:
            yield Doubt(text.replace(f"give {reading.flags}", 'give the correction "confirm"'), at, "no-evidence")


def _shut_in(view: View) -> Iterator[Doubt]:
    """Spaces with no way in are doubtful unless they are stairs, or a few lifts, shafts or light wells."""
    evidence = view.evidence
    shut = evidence.shut_in(view.rooms)
    shut = [room for room in shut if geometry.holds(evidence.areas[room], view.reading.sheet.treads).sum() < 4]
    # Among furniture, any of them may be a bath or a wardrobe.
    are_many = len(shut) > (len(view.rooms) / 10 if view.reading.is_furnished else max(1, len(view.rooms) / 5))
    for room in shut if are_many or not view.reading.outlines else ():
        if are_many or evidence.size[room] > _LIGHT_WELL or evidence.bounded[room] < 0.95:
            at = geometry.inner_point(evidence.areas[room])
            text = f"The space at {place(at)} has no way in and no label. If it is no room, give {_drop(at)}."
            yield Doubt(text, at, "no-way-in")


def _yards(view: View) -> Iterator[Doubt]:
    for room in (room for room in view.rooms if view.evidence.may_be_outdoors[room]):
        at = geometry.inner_point(view.evidence.areas[room])
        yield Doubt(
            f"The space at {place(at)} may be a yard or a roof. If it is no room, give {_drop(at)}.", at, "outdoors"
        )


def _unread(view: View, others: Sequence[View]) -> Iterator[Doubt]:
    """Space of a room's size that rooms and walls lie all round, and that is neither."""
    if view.level.solid is None:
        return
    known = (
        shapely.union_all([*view.solids, *view.areas]).simplify(10.0).intersection(view.hull.envelope.buffer(_AROUND))
    )
    closed = shapely.buffer(shapely.buffer(known, _FILLED / 2, quad_segs=1), -_FILLED / 2, quad_segs=1)
    holes = [shapely.Polygon(ring) for part in geometry.polygons(closed) for ring in part.interiors]
    read = [area for other in others for area in other.areas]
    for hole in holes:
        at = geometry.inner_point(hole)
        is_inside = view.hull.buffer(_FILLED).contains(hole.centroid) and hole.area > SHAFT
        if is_inside and not shapely.intersects_xy(read, *at).any():
            text = f"No room was found in the space at {place(at)}, which has walls round it. If it is one, {_ADD}."
            yield Doubt(text, at, "space-unread")


def _idle_walls(view: View, others: Sequence[View]) -> Iterator[Doubt]:
    """Few of the walls of a plan bound no room. Among furniture, only those that are joined to it are its own."""
    walls = view.level.floor.walls
    lines = lines_of(walls)
    if view.level.solid is None or not walls:
        return
    body = shapely.multipolygons(view.solids)
    is_own = geometry.holds(body, lines.mean(axis=1))
    if not view.reading.is_furnished:
        is_own |= _own(view, others, lines.mean(axis=1), _AROUND)
    idle = idle_lengths(walls, view.evidence.areas) * is_own
    share = idle.sum() / max(geometry.lengths(lines)[is_own].sum(), 1.0)
    if share > _MOST_IDLE:
        at = tuple(lines[idle.argmax()].mean(axis=0).tolist())
        text = (
            f"{share:.0%} of the walls enclose nothing, as at {place(at)}, so rooms may be missing. Name the layers "
            f"that close them with --wall-layer, or {_ADD}."
        )
        yield Doubt(text, at, IDLE_WALLS)


def _open_sides(view: View) -> Iterator[Doubt]:
    sides = view.level.open_sides
    for side in sides[np.unique(geometry.near(shapely.linestrings(sides), view.areas, 600.0)[0])]:
        at = tuple(side.mean(axis=0).tolist())
        room = view.areas[shapely.distance(view.areas, shapely.Point(at)).argmin()]
        text = (
            f"A room lies open to the outside for {math.dist(*side):,.0f} mm at {place(at)}, and was closed in line "
            f"with its walls. If it is no room, give {_drop(geometry.inner_point(room))}."
        )
        yield Doubt(text, at, OPEN_SIDE)


def _notched(view: View) -> Iterator[Doubt]:
    """Furniture that is read as wall leaves notches in its room."""
    if view.reading.is_named and not view.reading.is_furnished:
        return
    for number in view.rooms:
        rings = [np.array([*ring, ring[0]]) for ring in view.level.floor.rooms[number].rings]
        lengths = np.concatenate([np.hypot(*np.diff(ring, axis=0).T) for ring in rings])
        area = view.evidence.areas[number]
        is_ragged = ((lengths > 60) & (lengths < 700)).sum() > max(_MOST_NOTCHES, lengths.sum() / 2000)
        if is_ragged and geometry.grown(geometry.grown(area, 500), -500).area > 1.08 * area.area:
            at = geometry.inner_point(area)
            text = (
                f"The room at {place(at)} has many notches, so furniture may have been read as wall. If so, give its "
                'outline with the correction "add".'
            )
            yield Doubt(text, at, "notched")


def _filled(view: View) -> Iterator[Doubt]:
    """Floor boards, mats and treads that are read as wall fill whole rooms."""
    if view.level.solid is None or (view.reading.is_named and not view.reading.is_furnished):
        return
    cores = geometry.polygons(shapely.buffer(view.solids, -_FILLED / 2))
    blocks = geometry.grown(cores, _FILLED / 2)
    if shapely.area(blocks).sum() > _MOST_IDLE * shapely.area(view.areas).sum():
        at = geometry.inner_point(blocks[shapely.area(blocks).argmax()])
        yield Doubt(
            f"The lines round {place(at)} lie so close that they were read as wall. If it is a room, {_ADD}.",
            at,
            "notched",
        )
