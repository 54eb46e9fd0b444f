"""One way to read a drawing: by some outlines, or by what some objects enclose as walls."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from compas_offcut.formats import scale, sense
from compas_offcut.formats.cad import comparing, openings, wall_floors, windows
from compas_offcut.formats.cad.doors import Door
from compas_offcut.formats.cad.notes import Notes, count, listing
from compas_offcut.formats.cad.room_floors import Outlined
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.formats.cad.sheet import Sheet, is_named_otherwise
from compas_offcut.formats.cad.storeys import by_storey
from compas_offcut.formats.cad.walled import Walled
from compas_offcut.model import Floor, Opening
from compas_offcut.model.notes import Note
from compas_offcut.plan.rooms import geometry


class Level(NamedTuple):
    """One storey of a reading, with all its views.

    Attributes
    ----------
    solid
        The walls in plan, where the rooms were found between double lines.
    open_sides
        Lines where rooms lie open to the outside, and were closed.
    panes
        The openings that hold only straight lines, as windows and sliding doors do.
    windows
        What is drawn like a window in an unbroken wall. It is one only if it looks out of the building.
    """

    floor: Floor
    texts: list[Shape]
    doors: list[Door]
    solid: Any = None
    open_sides: np.ndarray = geometry.NONE
    panes: np.ndarray = geometry.NONE
    windows: Sequence[Opening] = ()


@dataclass(eq=False)
class Reading:
    """The rooms that one choice of objects gives.

    Attributes
    ----------
    outlines
        Where the rooms are drawn as such.
    is_named
        Whether the user or the names of the layers say that these are the rooms, or the walls.
    is_furnished
        Whether the walls were picked out from among furniture.
    fault
        Why these cannot be the rooms, if so.
    contradiction
        How the drawn walls speak against outlines, if they do.
    may_be_walls
        Whether the lines of outlines are worth trying as walls.
    is_unit_guessed, other_units, is_unit_second
        Whether the unit is not the one that was stated, those that suit the walls about as well, and whether one of
        those suits them better.
    """

    sheet: Sheet
    layers: list[str]
    levels: list[Level]
    is_named: bool
    outlines: Outlined | None = None
    is_furnished: bool = False
    fault: sense.Fault | None = None
    contradiction: str | None = None
    may_be_walls: bool = False
    is_unit_guessed: bool = False
    other_units: Sequence[str] = ()
    is_unit_second: bool = False
    notes: Notes = field(default_factory=Notes)

    @property
    def where(self) -> str:
        return listing(map(repr, self.layers))

    @property
    def flags(self) -> str:
        """The flags that ask for this reading."""
        return " ".join(f"{'--layer' if self.outlines else '--wall-layer'} {layer!r}" for layer in self.layers[:6])


def of_walls(sheet: Sheet, walled: Walled, is_named: bool, is_furnished: bool) -> Reading:
    """The reading by some walls, which has a level for each storey where they enclose a room."""
    reading = Reading(sheet, walled.layers, [], is_named, is_furnished=is_furnished)
    reading.notes.add(walled.notes)
    for storey in walled.storeys:
        name, found = f"Level {scale.from_millimetres(storey.level, sheet.unit):+g} {sheet.unit}", storey.found
        if found.rooms:
            floor = wall_floors.floor_of(storey, name if len(walled.storeys) > 1 else None, sheet.unit, reading.notes)
            solid = found.solid if found.is_double else None
            unbroken = windows.in_walls(floor, storey.curves) if found.is_double else []
            level = Level(floor, storey.texts, storey.doors, solid, found.open_sides, found.panes, unbroken)
            reading.levels.append(level)
        else:
            reading.notes.warn(
                Note(
                    f"The walls at {name.lower()} enclose no room, so that level was left out. Close them.",
                    "level-left-out",
                )
            )
    floors = [level.floor for level in reading.levels]
    reading.fault = None if walled.is_double else sense.fault(floors) or sense.grid(floors)
    return reading


def of_outlines(sheet: Sheet, outlines: Outlined, beside: Walled | None, is_named: bool, are_walls: bool) -> Reading:
    """The reading by some outlines, with the walls `beside` them. `are_walls` says that those are named as such."""
    layers = list(dict.fromkeys(item.layer for item in outlines.parts.rooms))
    reading = Reading(sheet, layers, [], is_named, outlines)
    notes, floors = reading.notes, outlines.floors
    notes.add(outlines.notes)
    shapes = [shape for own in outlines.shapes for shape in own]
    if hidden := dict.fromkeys(shape.item.layer for shape in shapes if not sheet.drawing.shows(shape.item)):
        notes.say(
            Note(
                f"The rooms on {listing(map(repr, hidden))} are hidden in the file, and were read all the same.",
                "hidden-read",
            )
        )
    is_loose = not is_named and all(shape.is_joined for shape in shapes)
    reading.fault = sense.fault(floors) or (sense.grid(floors) if is_loose else None)
    if beside:
        floors = [comparing.with_walls(*pair, beside.layers, are_walls, notes) for pair in zip(floors, beside.storeys)]
        if walls := sum(len(floor.walls) for floor in floors):
            notes.add(beside.notes)
            where = listing(map(repr, beside.layers))
            notes.say(
                Note(f"Read {count(walls, 'wall')} from {where}. Give --wall-layer to choose others.", "layers-read")
            )
    heights = [floor.elevation or 0.0 for floor in floors]
    # The search for doors reads every layer, which named outlines can do without if their doors are known.
    has_doors = any(one.kind == "door" for floor in floors for one in floor.openings)
    swung = {door.shapes[0]: door for door in ([] if is_named and has_doors else sheet.doors)}
    for floor, own, texts, arcs in zip(
        floors, outlines.shapes, by_storey(sheet.texts, heights), by_storey(list(swung), heights)
    ):
        doors = [swung[arc] for arc in arcs]
        floor.openings += [] if has_doors else _doors_by_shape(doors, own, floor)
        reading.levels.append(Level(floor, texts, doors))
    return reading


def _doors_by_shape(doors: Sequence[Door], rooms: Sequence[Shape], floor: Floor) -> list[Any]:
    sure = [door for door in doors if door.has_leaf and not is_named_otherwise(door.shapes[0].item)]
    shapes = dict.fromkeys(shape for door in sure for shape in door.shapes if not openings.kind_of(shape.item))
    return openings.find(list(shapes), rooms, floor.elevation or 0.0, floor.units, Notes())
