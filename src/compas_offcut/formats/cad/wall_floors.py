"""Floors from what the walls of a drawing enclose."""

from __future__ import annotations

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from compas_offcut.formats.cad import names, openings, titles
from compas_offcut.formats.cad.items import Entity, Item
from compas_offcut.formats.cad.notes import Notes
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.formats.cad.walled import Storey
from compas_offcut.model import Floor, Opening, Room, Wall
from compas_offcut.model.notes import code_of
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import lines_of
from compas_offcut.plan.rooms.enclosing import IDLE_WALLS, OPEN_SIDE

_MOST_WORDS = 6
_IN_ONE_WALL = 350.0  # mm between two lines of the same opening


def floor_of(storey: Storey, name: str | None, unit: str, notes: Notes) -> Floor:
    """The rooms of a storey with their openings and walls. The rooms have no names yet."""
    found = storey.found
    drawn = openings.find(storey.symbols, shapes_of(found.rooms), storey.level, unit, notes)
    every = merged(_not_glass(drawn, found.walls), [*storey.voids, *found.openings])
    heights = [wall.height for wall in found.walls if wall.height]
    height = statistics.median_low(heights) if heights else None
    # Walls that enclose nothing and open sides are judged for each view, since a section has plenty of both.
    warnings = [warning for warning in found.warnings if code_of(warning) not in (IDLE_WALLS, OPEN_SIDE)]
    return Floor(
        found.rooms, every, name, height, storey.level, unit, warnings=warnings, walls=found.walls, notes=found.notes
    )


def shapes_of(rooms: Sequence[Room]) -> list[Shape]:
    """Some rooms, as if they had been drawn."""
    item = Item(0, Entity("room", "", ""), "", np.eye(4), ())
    return [Shape(item, "curve", room.rings, True) for room in rooms]


def name_rooms(rooms: Sequence[Room], texts: Sequence[Shape]) -> names.Labels:
    """Name rooms by the labels in them, and return those labels."""
    shapes = shapes_of(rooms)
    labels = names.Labels(_naming(texts, shapes))
    for room, (own_name, kind), together in zip(rooms, labels.name(shapes), labels.crowded(shapes)):
        room.type = kind
        if together or own_name:
            room.name = " / ".join(together) or own_name
    return labels


def _naming(texts: Sequence[Shape], rooms: Sequence[Shape]) -> list[Shape]:
    """The texts that may name rooms. A plan of walls is full of remarks and tags, which lie on layers of their own."""
    texts = [text for text in texts if not names.is_tag(text) and not titles.kind_of(text.text)]
    layers = {text.item.layer for text in names.of_rooms(texts)}
    labels = names.Labels(texts)
    reach = Counter(layer for room in rooms for layer in {text.item.layer for text in labels.inside(room)})
    layers |= {layer for layer, number in reach.items() if number >= 0.6 * len(rooms) or not layers}
    return [
        text for text in texts if text.item.layer in layers and len(names.wording(text.text).split()) <= _MOST_WORDS
    ]


def _not_glass(drawn: list[Opening], walls: Sequence[Wall]) -> list[Opening]:
    """The openings, less the windows that were read as glazed walls."""
    glass = shapely.multilinestrings(shapely.linestrings(lines_of([wall for wall in walls if wall.kind == "glazed"])))
    on_glass = geometry.holds(glass.buffer(100), lines_of(drawn).mean(axis=1))
    return [one for one, is_glass in zip(drawn, on_glass) if one.kind == "door" or not is_glass]


def merged(drawn: Sequence[Opening], gaps: Sequence[Opening]) -> list[Opening]:
    """Each opening once. A gap gives its jambs, and the symbol that fills it gives its kind, name and id."""
    pairs = geometry.beside(lines_of(gaps), lines_of(drawn), _IN_ONE_WALL)
    shorter = np.minimum(geometry.lengths(lines_of(gaps))[pairs.first], geometry.lengths(lines_of(drawn))[pairs.second])
    pairs = pairs.where(pairs.length >= shorter / 2)
    within = defaultdict(list)
    for gap, symbol in zip(pairs.first.tolist(), pairs.second.tolist()):
        within[gap].append(symbol)
    found, used = [], set()
    for number, gap in enumerate(gaps):
        own = [drawn[symbol] for symbol in within[number]]
        if len({one.kind for one in own}) > 1 and gap.height is None:
            continue  # a door beside a window: each keeps its own line
        used.update(within[number])
        found.append(_filled(gap, max(own, key=lambda one: math.dist(one.start, one.end))) if own else gap)
    doors = {gap.id: gap for gap in gaps if gap.id and gap.kind == "door"}
    rest = [one for number, one in enumerate(drawn) if number not in used]
    return found + [one for one in rest if one.id not in doors or not _is_its_leaf(one, doors[one.id])]


def _is_its_leaf(line: Opening, door: Opening) -> bool:
    """Whether a line from the same symbol as a door starts at one of its jambs."""
    return min(math.dist(a, b) for a in (line.start, line.end) for b in (door.start, door.end)) <= _IN_ONE_WALL


def _filled(gap: Opening, symbol: Opening) -> Opening:
    sill, height = (symbol.sill, symbol.height) if gap.height is None else (gap.sill, gap.height)
    kind = gap.kind if gap.id and symbol.sill is None else symbol.kind
    return Opening(gap.start, gap.end, kind, sill, height, symbol._name, symbol.id)
