"""The walls of a drawing, storey by storey, and what they enclose."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad import clutter, doors, names, storeys, symbols, voids, wall_layers, wall_words
from compas_offcut.formats.cad.doors import Door
from compas_offcut.formats.cad.drawing import Drawing
from compas_offcut.formats.cad.items import Item
from compas_offcut.formats.cad.notes import Notes, count, listing
from compas_offcut.formats.cad.shapes import LEVEL, Shape
from compas_offcut.formats.cad.sheet import Sheet
from compas_offcut.model import Floor, Opening
from compas_offcut.model.notes import Note
from compas_offcut.model.values import MILLIMETRES
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.bodies import THICKEST_DRAWN, shape_of
from compas_offcut.plan.rooms.drawn import Drawn, Label
from compas_offcut.plan.rooms.enclosing import Enclosure, Sources, check_size, enclose
from compas_offcut.plan.uses import use_in

_THINNEST_BAND = 50.0  # mm; a narrower polyline is only drawn with a thick pen
_KERB = 300.0  # mm above the floor that a solid must reach to be a wall


class Storey(NamedTuple):
    """One storey of walls, with the `voids` in its solids, and the doors, windows, swings, text and curves on it."""

    level: float
    found: Enclosure
    voids: list[Opening]
    symbols: list[Shape]
    doors: list[Door]
    texts: list[Shape]
    curves: list[Shape]


class Walled(NamedTuple):
    """A drawing read by its walls."""

    unit: str
    layers: list[str]
    storeys: list[Storey]
    notes: Notes

    @property
    def rooms(self) -> int:
        return sum(len(storey.found.rooms) for storey in self.storeys)

    @property
    def is_double(self) -> bool:
        """Whether the walls are drawn with their thickness."""
        return any(storey.found.is_double and storey.found.walls for storey in self.storeys)


def read(sheet: Sheet, walls: Sequence[Item], floors: Sequence[Floor] = (), is_furnished: bool = False) -> Walled:
    """What some objects enclose as walls, with the drawing's columns, glass, doors and windows.

    Where `floors` have been read from outlines, there is a storey for each. Objects that may draw furniture as well
    are read as `is_furnished`.
    """
    notes, drawing, unit = Notes(), sheet.drawing, sheet.unit
    chosen = {item.order for item in walls}

    def shapes(*parts: str) -> list[Shape]:
        items = [item for item in wall_layers.named(drawing, sheet.source, parts) if item.order not in chosen]
        return drawing.shapes(filter(drawing.shows, items), unit)

    built = [*drawing.shapes(walls, unit), *shapes("glazed", "column")]
    built = [part for shape in built for part in _readable(drawing, shape, unit)]
    notes.skip(
        [shape for shape in built if shape.form == "unread"],
        "among the walls with no outline that can be read",
        "If they are walls, explode them or draw them as lines.",
    )
    levels = [floor.elevation or 0.0 for floor in floors]
    levels = levels or storeys.wall_levels([shape for shape in built if shape.item.order in chosen])
    layers = list(dict.fromkeys(item.layer for item in walls))
    if not levels:
        return Walled(unit, layers, [], notes)
    bearing = _load_bearing(layers, notes)
    found: list[Storey] = []
    for level, own, named, others, texts, railings, dividers in zip(
        levels,
        storeys.by_storey(built, levels, span=True),
        storeys.by_storey([shape for shape in sheet.symbols if shape.item.order not in chosen], levels),
        storeys.by_storey([] if floors else sheet.curves, levels),
        storeys.by_storey(sheet.texts, levels),
        storeys.by_storey(shapes("railing"), levels),
        storeys.by_storey(shapes("divider"), levels),
    ):
        ceiling = min((other for other in levels if other > level), default=math.inf)
        own = [shape for shape in own if shape.high - shape.low <= LEVEL or shape.high >= level + _KERB]
        check_size(sum(shape.size - (not shape.closed) for shape in own))
        solids = dict.fromkeys(shape.item.order for shape in own if shape.form == "solid")
        items = {shape.item.order: shape.item for shape in own}
        holes = voids.find([drawing.faces(items[order], unit) for order in solids], level, ceiling)
        here = set(others)
        swung = doors.find(own) if floors else [door for door in sheet.doors if door.shapes[0] in here]
        marks = symbols.sort(named, swung, own, others)
        labels = [Label(names.wording(text.text), text.points[0]) for text in names.of_rooms(texts)]
        own = _without_clutter([shape for shape in own if shape not in marks.taken], labels, swung, is_furnished, notes)
        sources = _sources(own, chosen, bearing, unit, level, ceiling)._replace(
            openings=holes,
            shafts=_narrow_rooms(floors[len(found)]) if floors else (),
            labels=labels,
            dividers=[Drawn(shape.path) for shape in dividers],
            symbols=marks.symbols,
            hints=[*marks.hints, *(Drawn(text.points, kind="tag") for text in texts if names.is_door_tag(text))],
            is_furnished=is_furnished and not wall_layers.are_single(own),
        )
        found.append(Storey(level, _with_balconies(sources, railings), holes, marks.shapes, swung, texts, others))
    return Walled(unit, layers, found, notes)


def _without_clutter(
    shapes: list[Shape], labels: Sequence[Label], swung: Sequence[Door], is_furnished: bool, notes: Notes
) -> list[Shape]:
    spots = np.array([label.point for label in labels if use_in(label.text) not in names.NO_ROOM]).reshape(-1, 2)
    gone = clutter.treads(shapes)
    if gone:
        notes.say(
            Note("Rows of lines a step apart among the walls were taken for stairs, and left out.", "stairs-left-out")
        )
    if is_furnished and (things := clutter.furniture([shape for shape in shapes if shape not in gone], spots)):
        notes.say(
            Note(
                f"Took {count(len(things), 'object')} among the walls for furniture, and left them out.",
                "furniture-left-out",
            )
        )
        gone |= things
    signs = np.array([*spots, *(door.hinge for door in swung if door.has_leaf)]).reshape(-1, 2)
    if frames := clutter.frames([shape for shape in shapes if shape not in gone], signs):
        notes.skip([shape for shape in shapes if shape in frames], "drawn round the plan, as a frame or a plot is")
    return [shape for shape in shapes if shape not in gone and shape not in frames]


def _narrow_rooms(floor: Floor) -> list[Drawn]:
    rooms = [Drawn(room.polygon, room.holes) for room in floor.rooms]
    is_narrow = geometry.narrower(np.array([shape_of(room) for room in rooms], object), THICKEST_DRAWN)
    return [room for room, narrow in zip(rooms, is_narrow) if narrow]


def _readable(drawing: Drawing, shape: Shape, unit: str) -> Iterator[Shape]:
    """A shape as it is or, for a folded surface that covers nothing, the line that each upright face stands on."""
    faces = drawing.faces(shape.item, unit) if shape.form == "unread" else []
    for face in faces:
        points = [(x, y) for x, y in face[:, :2].tolist()]
        yield Shape(shape.item, "upright", [points], False, float(face[:, 2].min()), float(face[:, 2].max()))
    if not faces:
        yield shape


def _load_bearing(layers: Sequence[str], notes: Notes) -> dict[str, bool | None]:
    """What the name of each layer says of its walls. If all are said to bear load, the names tell nothing apart."""
    said = {layer: wall_words.is_load_bearing(layer) for layer in layers}
    if not all(said.values()):
        return said
    notes.warn(
        Note(
            f"All walls are on {count(len(layers), 'layer')} named as load-bearing, {listing(map(repr, layers))}, so "
            "the names were not relied on. Give --lock-layer to hold the walls of a layer.",
            "load-unknown",
        )
    )
    return {}


def _sources(
    shapes: Sequence[Shape],
    chosen: set[int],
    bearing: dict[str, bool | None],
    unit: str,
    level: float,
    ceiling: float,
) -> Sources:
    lines: list[Drawn] = []
    footprints: list[Drawn] = []
    columns: list[Drawn] = []
    for shape in shapes:
        item, part = shape.item, wall_words.part(shape.item.layer)
        # The pieces above and below an opening are part of a wall of full height.
        is_whole = shape.high - shape.low >= storeys.FULL_HEIGHT
        height = round(min(shape.high, ceiling) - level, 3) if is_whole else None
        kind = "glazed" if part == "glazed" else "solid"
        drawn = Drawn(
            shape.path, (), item.id, item.layer, kind, height, bearing.get(item.layer), item.entity.name or None
        )
        width = item.entity.width * item.scale * MILLIMETRES[unit]
        is_column = part == "column" and item.order not in chosen
        if shape.form == "curve" and width >= _THINNEST_BAND and len(shape.points) > 1:
            footprints += _bands(drawn, shape.closed, width)
        elif shape.form in ("solid", "surface") or (is_column and shape.closed):
            (columns if is_column else footprints).append(drawn._replace(points=shape.points, holes=shape.rings[1:]))
        else:
            lines.append(drawn._replace(kind="column") if is_column else drawn)
    return Sources(lines, footprints, columns)


def _bands(line: Drawn, closed: bool, width: float) -> list[Drawn]:
    """The footprint of a polyline that has a width."""
    path = shapely.LinearRing(line.points) if closed else shapely.LineString(line.points)
    return [
        line._replace(points=list(area.exterior.coords), holes=[list(hole.coords) for hole in area.interiors])
        for area in geometry.polygons(path.buffer(width / 2, cap_style="flat", join_style="mitre"))
    ]


def _with_balconies(sources: Sources, railings: Sequence[Shape]) -> Enclosure:
    """What the walls enclose, and what railings enclose beside them. A railing within a room parts nothing."""
    indoors = enclose(sources)
    if not railings or not indoors.rooms:
        return indoors
    inside = shapely.union_all([shapely.Polygon(room.polygon).buffer(1) for room in indoors.rooms])
    outdoors = [
        Drawn(shape.path, id=shape.item.id, layer=shape.item.layer, kind="open")
        for shape in railings
        if len(shape.points) > 1 and geometry.holds(inside, np.array(shape.points)).mean() < 0.5
    ]
    if not outdoors:
        return indoors
    found = enclose(sources._replace(lines=[*sources.lines, *outdoors]))
    for room in found.rooms:
        if not inside.intersects(shapely.Polygon(room.polygon).buffer(0).point_on_surface()):
            room.use = "balcony"
    return found
