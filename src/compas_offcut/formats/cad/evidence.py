"""How well the rooms of a reading agree with the rest of the drawing. The same facts give a score and the doubts."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import networkx as nx
import numpy as np
import shapely

from compas_offcut.formats import sense
from compas_offcut.formats.cad import names
from compas_offcut.formats.cad.readings import Level, Reading
from compas_offcut.formats.cad.shapes import Shape, areas_of
from compas_offcut.formats.cad.sheet import is_named_otherwise, places
from compas_offcut.plan.rooms import cells, geometry
from compas_offcut.plan.rooms.drawn import lines_of
from compas_offcut.plan.uses import use_in

NEAR = 400.0  # mm between a room and the middle of an opening that leads into it
SHAFT = 2.5e6  # mm2; a smaller space needs no door

_SINGLE_LINES, _JOINED_LINES = 0.6, 0.7  # how well a room is bounded by them, where a wall all round it is 1
_ORDINARY, _LARGE, _HUGE = 12e6, 60e6, 200e6  # mm2 of a room
_PLAIN = 14  # corners of a room; more may be those of furniture
_AGREE = (0.85, 1.15)  # a room's area over the one that its label states
_BEHIND_DOORS = {"bedroom", "bathroom"}  # uses that share a room with no other
_LIVED_IN, _COLD = {"living", "kitchen", "office"}, {"garage", "balcony"}
_IN_CORES = ("stair", "lift", "shaft")  # uses whose labels often lie on what is no room
_POINTING = re.compile(r"\b(entr(y|ance|ada|[eé]e)|eingang|ingresso)\b|=|\w{5}\.$", re.IGNORECASE)
_CODE = 4  # letters and digits
_LISTED = 1200.0  # mm between the lines of a list
_ONE_LABEL, _ONE_ROOM = 900.0, 2500.0  # mm between two lines of a label, and between a label and its double


class Evidence:
    """The facts about each room of a level, as arrays.

    Attributes
    ----------
    bounded
        How much of its outline is wall.
    labels, clashes
        The labels in it, and two of them that cannot name one room.
    ways_in, is_entered
        How many doors lead into it, and whether any does.
    is_named
        Whether it has a label in words that does not put it out of doors.
    may_be_outdoors
        Whether it was kept, but only just.
    is_pane, door_sides, pane_sides
        See `_doors_and_panes`.
    stated, sized
        The area that its label gives, and that of the width and depth which it gives, or 0.
    landed, is_swung_into
        How many door swings shut in its walls, each counted for one room, and whether any does.
    open_sides
        How many of its sides lie open to the outside.
    strays
        The swings that shut in no wall.
    lost
        The labels of rooms that lie in none.
    """

    def __init__(self, reading: Reading, level: Level) -> None:
        self.areas = areas = areas_of(level.floor.rooms)
        self.size = shapely.area(areas)
        self.bounded = _bounded(reading, level, areas)
        self.is_thin = geometry.narrower(areas, sense.NARROWEST)
        labels = names.of_rooms(level.texts)
        self.labels = _by_room(areas, labels)
        self.is_labelled = np.array([bool(own) for own in self.labels])
        self.is_indoors = np.array([any(map(names.is_indoors, own)) for own in self.labels])
        self.is_named = np.array([any(map(names.is_name, own)) for own in self.labels])
        self.may_be_outdoors = np.zeros(len(areas), bool)
        # Among the codes of a wiring plan, one or two will happen to be short for a room.
        has_names = any(len(names.wording(one.text)) > _CODE for one in filter(names.is_indoors, labels))
        self.clashes = [_clash(own) if has_names else None for own in self.labels]
        self.lost = _lost(list(filter(_needs_a_room, labels)), areas, self.is_labelled)
        self.stated = np.array([_stated(own) for own in _by_room(areas, level.texts)])
        self.sized = np.array([_sized(own) for own in self.labels])
        ways = lines_of(one for one in level.floor.openings if one.kind == "door")
        self.ways_in = np.bincount(geometry.near(areas, shapely.points(ways.mean(1)), NEAR)[0], minlength=len(areas))
        self.is_entered = self.ways_in > 0
        self.is_pane, self.door_sides, self.pane_sides = _doors_and_panes(level, areas)

        swings = [door for door in level.doors if not is_named_otherwise(door.shapes[0].item)]
        shut = [(number, (door.hinge + tip) / 2) for number, door in enumerate(swings) for tip in door.shut]
        middles = shapely.points(np.array([middle for _, middle in shut]).reshape(-1, 2))
        # A door with one room on both sides of it shows a wall that was missed.
        left, right = sides_of(ways, areas).T
        parting = ways[(left != right) | (left == cells.OUTSIDE)]
        in_ways = np.unique(geometry.near(middles, shapely.linestrings(parting), NEAR)[0])
        at, room = geometry.near(middles[in_ways], areas, NEAR)
        rooms_of_swings = {shut[in_ways[place]][0]: own for place, own in zip(at.tolist(), room.tolist())}
        # Where most doors have a leaf, a bare arc is as likely to be part of a tree in an elevation.
        leaved = [room for number, room in rooms_of_swings.items() if swings[number].has_leaf]
        landed = (
            leaved if 2 * len(leaved) >= len(rooms_of_swings) or len(rooms_of_swings) < 3 else rooms_of_swings.values()
        )
        self.landed = np.bincount(np.array(list(landed), int), minlength=len(areas))
        self.is_swung_into = np.isin(np.arange(len(areas)), room)
        self.open_sides = np.bincount(
            geometry.near(areas, shapely.linestrings(level.open_sides), NEAR)[0], minlength=len(areas)
        )
        self.strays = [door for number, door in enumerate(swings) if door.has_leaf and number not in rooms_of_swings]

    @property
    def misstated(self) -> np.ndarray:
        """Which rooms have another area than their labels give."""
        return (self.stated > 0) & ((self.size < _AGREE[0] * self.stated) | (self.size > _AGREE[1] * self.stated))

    def shut_in(self, rooms: Sequence[int]) -> list[int]:
        """Those of some rooms that have no way in and no label, where most have one or the other."""
        is_known = (self.is_entered | self.is_labelled)[rooms]
        are_most = max(is_known.mean(), np.average(is_known, weights=self.size[rooms] + 1)) >= 0.5
        return [room for room, known in zip(rooms, is_known) if not known] if are_most else []

    def score(self, rooms: Sequence[int]) -> float:
        """The evidence for some rooms. An ordinary one that is walled, labelled and has a door gives about 2.5."""
        size = self.size[rooms]
        clashes = np.array([self.clashes[room] is not None for room in rooms])
        extent = np.where(size > _HUGE, _ORDINARY, np.minimum(size, _LARGE)) / _ORDINARY
        for_shape = np.where(self.is_thin[rooms], -0.2, extent * (self.bounded[rooms] - 0.3))
        if self.landed[rooms].any():  # then a space with no door and no label is likely to be part of another view
            for_shape = np.where((self.is_entered | self.is_labelled)[rooms], for_shape, np.minimum(for_shape, 0.1))
        for_labels = np.where(self.is_indoors[rooms], 1.0, 0.5 * self.is_labelled[rooms])
        for_areas = 0.5 * (self.stated[rooms] > 0) - self.misstated[rooms]
        for_doors = 0.4 * self.is_entered[rooms] + 0.5 * self.landed[rooms]
        for_corners = -np.clip(0.02 * (shapely.get_num_coordinates(self.areas[rooms]) - _PLAIN), 0.0, 0.6)
        total = np.where(clashes, 0.2, 1.0) * (for_shape + for_labels) + for_areas + for_doors + for_corners
        return float(total.sum()) - 0.9 * len(self.shut_in(rooms)) - 0.8 * float((self.open_sides[rooms] > 0).sum())


def sides_of(openings: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The rooms to the left and the right of each opening."""
    aside = geometry.left_of(geometry.directions(openings)) * NEAR
    return np.stack([cells.places(areas, openings.mean(axis=1) + step) for step in (aside, -aside)], axis=1)


def _doors_and_panes(level: Level, areas: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which openings are windows or plain lines, and the rooms on the two sides of each door and each drawn pane."""
    openings = level.floor.openings
    lines = lines_of(openings)
    is_drawn = np.array([one.id is not None for one in openings], bool)
    is_pane = np.array([one.kind == "window" for one in openings], bool)
    is_pane[geometry.near(shapely.points(lines.mean(1)), shapely.points(level.panes.mean(1)), 50.0)[0]] = True
    # Where doors swing, what is drawn with no swing is as likely a window, whatever its layer is called.
    hinges = shapely.points(np.array([door.hinge for door in level.doors]).reshape(-1, 2))
    has_swing = np.isin(np.arange(len(lines)), geometry.near(shapely.linestrings(lines), hinges, NEAR)[0])
    is_glass = is_pane | (is_drawn & ~has_swing & (has_swing.sum() > 2))
    unbroken = lines_of(level.windows)
    panes = np.concatenate([lines[is_glass & is_drawn], unbroken])
    return is_pane, sides_of(lines[~is_glass], areas), sides_of(panes, areas)


def _bounded(reading: Reading, level: Level, areas: np.ndarray) -> np.ndarray:
    if reading.outlines:
        is_loose = any(shape.is_joined or not shape.closed for own in reading.outlines.shapes for shape in own)
        return np.full(len(areas), _JOINED_LINES if is_loose else 1.0)
    if level.solid is None:
        return np.full(len(areas), _SINGLE_LINES)
    return cells.wall_shares(shapely.polygons([shapely.linearrings(r.polygon) for r in level.floor.rooms]), level.solid)


def _by_room(areas: np.ndarray, texts: Sequence[Shape]) -> list[list[Shape]]:
    found = defaultdict(list)
    for text, room in zip(texts, cells.places(areas, places(texts)).tolist()):
        found[room].append(text)
    return [found[room] for room in range(len(areas))]


def _use(label: Shape) -> str | None:
    return use_in(names.wording(label.text))


def _needs_a_room(label: Shape) -> bool:
    """Whether a label is surely in a room. A remark, a line of a key and the word at an entrance are not."""
    name = names.wording(label.text)
    return names.is_indoors(label) and _use(label) not in _IN_CORES and not _POINTING.search(name)


def _stated(texts: Sequence[Shape]) -> float:
    areas = {area for text in texts if (area := names.stated_area(text.text))}
    return areas.pop() if len(areas) == 1 else 0.0


def _sized(labels: Sequence[Shape]) -> float:
    return (names.stated_size(labels[0].text) or 0.0) if len(labels) == 1 else 0.0


def _clash(labels: Sequence[Shape]) -> tuple[Shape, Shape] | None:
    """Two labels that no open plan would have, such as a kitchen and a bath, or two bedrooms."""
    telling = [label for label in labels if _use(label) not in (None, "other", "store", "void", "shaft")]
    for one, other in combinations(telling[:30], 2):
        uses = {_use(one), _use(other)}
        is_pair = uses & _BEHIND_DOORS or (uses & _LIVED_IN and uses & _COLD)
        apart = _ONE_ROOM if len(uses) == 1 else _ONE_LABEL
        if is_pair and math.dist(one.points[0], other.points[0]) > apart:
            return one, other
    return None


def _lost(labels: Sequence[Shape], areas: np.ndarray, is_labelled: np.ndarray) -> list[Shape]:
    """The labels in no room, less the lists in legends and schedules.

    One that is too long for a small room starts in the wall, and is not lost.
    """
    spots = shapely.points(places(labels))
    placed = set(geometry.near(spots, areas, 1.0)[0].tolist())
    placed.update(geometry.near(spots, areas[~is_labelled], NEAR)[0].tolist())
    lost = np.setdiff1d(np.arange(len(labels)), list(placed))
    close = nx.Graph(zip(*(lost[side].tolist() for side in geometry.near(spots[lost], spots[lost], _LISTED))))
    return [labels[at] for at in sorted(at for own in nx.connected_components(close) if len(own) < 4 for at in own)]
