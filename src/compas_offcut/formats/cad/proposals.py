"""The plausible readings of a drawing, the likeliest first. Names propose a reading, and evidence judges it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from shapely.errors import GEOSException

from compas_offcut.errors import InputError
from compas_offcut.formats import sense
from compas_offcut.formats.cad import (
    comparing,
    doors,
    layers,
    readings,
    room_floors,
    room_layers,
    units,
    wall_layers,
    wall_words,
    walled,
    words,
)
from compas_offcut.formats.cad.drawing import Drawing
from compas_offcut.formats.cad.items import TEXT_KINDS, Item
from compas_offcut.formats.cad.notes import Notes, listing
from compas_offcut.formats.cad.readings import Reading
from compas_offcut.formats.cad.room_floors import Outlined
from compas_offcut.formats.cad.sheet import Sheet
from compas_offcut.formats.cad.walled import Walled
from compas_offcut.model.notes import Note
from compas_offcut.plan.rooms import nothing_enclosed

_MOST_POINTS = 60_000  # that are tried as walls in all, after which no other reading is begun
_MOST_UNSORTED = 8000  # points on layers of unknown contents that are tried with their furniture left in


class Proposals:
    """Makes the readings of the `source` layers of a drawing, one at a time, since the first is often good enough.

    Attributes
    ----------
    refusal
        Why there is no reading, should none be plausible.
    """

    def __init__(
        self, drawing: Drawing, source: list[str], unit: str | None, wall_patterns: Sequence[str], notes: Notes
    ) -> None:
        self.drawing, self.source, self.notes = drawing, source, notes
        self.is_given, self.stated = unit is not None, unit or drawing.unit
        self.walls, self.walls_are_given = self._named_walls(wall_patterns), bool(wall_patterns)
        self.refusal: InputError | None = None
        self._sheets: dict[str, Sheet] = {}
        self._tried: set[tuple[str, bool, frozenset[int]]] = set()
        self._points, self._has_rooms = 0, False

    def every(self) -> Iterator[Reading]:
        """The readings of a drawing whose rooms the user has not named."""
        own: list[Item] = []
        try:
            unit, chosen = room_layers.choose(self.drawing, self.source, self.stated, self.is_given)
        except InputError as error:
            self.refusal = error
            named = [layer for layer in self.source if words.role(layer) == "rooms"]
            are_named = any(map(wall_layers.is_line, self.drawing.items(named)))
            if isinstance(error, room_layers.UnclearError) and are_named and not self.walls_are_given:
                return  # two options for one floor, of which the walls would pick one in silence
        else:
            outlines = self._outlines(self.drawing.items(chosen), unit)
            own = [item for item in outlines.parts.rooms if wall_layers.may_be_wall(item) and self.drawing.shows(item)]
            yield from self._of_outlines(outlines, all(words.role(layer) == "rooms" for layer in chosen))
        yield from self._by_walls(own)

    def asked_for(self, patterns: Sequence[str]) -> Iterator[Reading]:
        """The readings of the layers that the user names for the rooms, which may turn out to hold walls."""
        items = layers.matching(self.drawing, patterns, self.source)
        if not items:
            raise layers.no_such_layer("--layer", patterns, self.advice())
        for pattern in patterns:
            if not layers.matching(self.drawing, [pattern], self.source):
                self.notes.warn(
                    Note(f"Nothing is on a layer that fits --layer {pattern!r}. Check its spelling.", "option-unused")
                )
        lines = [item for item in items if wall_layers.may_be_wall(item)]
        own, named = {item.order for item in lines}, {item.order for item in self.walls}
        are_walls = lines and all(item.order in named or wall_words.part(item.layer) == "wall" for item in lines)
        if are_walls and (found := list(self._of_walls(self.walls if own <= named else lines, self._fit.unit, True))):
            yield from found
            return
        outlines = self._outlines(items, self.stated or room_layers.guess_unit(self.drawing, items) or "mm")
        by_name = all(words.role(item.layer) in ("rooms", "room type") for item in lines)
        yield from self._of_outlines(outlines, True, is_asked_for=True, may_be_walls=not by_name)
        for is_furnished in (False, True) if lines else ():
            yield from self._of_walls(lines, self._fit_of(lines).unit, True, is_furnished)

    def advice(self) -> str:
        return room_layers.advice(self.drawing, self.source, self.stated)

    @property
    def likeliest_unit(self) -> str:
        return self._fit.unit

    def _sheet(self, unit: str) -> Sheet:
        return self._sheets.setdefault(unit, Sheet(self.drawing, self.source, unit))

    def _outlines(self, items: Sequence[Item], unit: str) -> Outlined:
        """The outlines among some objects, in the unit that the areas in their labels bear out."""
        if any(words.role(item.layer) is None for item in items):  # a door's swing cuts nothing out of its room
            own = self.drawing.shapes([item for item in items if item.entity.kind not in TEXT_KINDS], unit)
            swung = {shape.item.order for door in doors.find(own) if door.has_leaf for shape in door.shapes}
            items = [item for item in items if item.order not in swung]
        outlines = room_floors.read(self.drawing, self.source, items, unit)
        pairs = zip(outlines.labels, outlines.shapes)
        better = sense.unit_by_areas([pair for labels, shapes in pairs for pair in labels.areas(shapes)], unit)
        if better == unit:
            return outlines
        if self.is_given:
            outlines.notes.warn(
                Note(f"The areas in the rooms' labels suit {better}, not {unit}. Check --units.", "unit-doubted")
            )
            return outlines
        outlines = room_floors.read(self.drawing, self.source, items, better)
        outlines.notes.warn(
            Note(
                f"The areas in the rooms' labels suit {better}, which was used, and not {unit}. "
                "Give --units if that is wrong.",
                "unit-changed",
            )
        )
        return outlines

    def _of_outlines(
        self, outlines: Outlined, is_named: bool, is_asked_for: bool = False, may_be_walls: bool = False
    ) -> Iterator[Reading]:
        if not outlines.floors:
            self.refusal = self._no_rooms(outlines)
            return
        beside = self._walls_beside(outlines)
        reading = readings.of_outlines(self._sheet(outlines.unit), outlines, beside, is_named, bool(self.walls))
        reading.may_be_walls = may_be_walls or not is_named
        if beside and beside.rooms and not reading.fault and not is_asked_for:
            reading.contradiction = comparing.contradiction(outlines, beside, is_named)
        if not is_named and outlines.unit not in (self._fit.unit, *self._fit.rivals):
            reading.contradiction = reading.contradiction or f"the drawing suits {self._fit.unit}"
        if not self.stated:
            reading.notes.warn(_guessed("rooms", outlines.unit))
        has_walls = any(level.floor.walls for level in reading.levels)
        if not is_asked_for:
            used = beside.layers if beside and has_walls else []
            left = room_floors.left_alone(self.drawing, self.source, outlines.parts, used)
            shapes = [shape for own in outlines.shapes for shape in own]
            reading.notes.say(
                Note(f"Read {layers.describe(shapes)}.{left} Give --layer to choose others.", "layers-read")
            )
        if self.walls_are_given and not has_walls:
            reading.notes.warn(
                Note(
                    "Nothing that --wall-layer picks is a wall beside a room, so it was not used. Check the pattern.",
                    "option-unused",
                )
            )
        yield reading

    def _no_rooms(self, outlines: Outlined) -> InputError:
        likely = None if self.is_given else room_layers.guess_unit(self.drawing, outlines.parts.rooms)
        if likely and likely != outlines.unit:
            return room_layers.wrong_units(outlines.unit, likely)
        where = listing(map(repr, dict.fromkeys(item.layer for item in outlines.parts.rooms)))
        return InputError(" ".join([f"There are no rooms on {where}.", *outlines.notes.lines(), self.advice()]))

    def _walls_beside(self, outlines: Outlined) -> Walled | None:
        """The walls of a drawing that has room outlines too. Trouble with them is no reason to refuse it."""
        if sense.has_wrong_size(outlines.floors):
            return None
        taken = {item.order for item in outlines.parts.rooms}
        try:
            walls = [item for item in self.walls if item.order not in taken]
            if not walls and not self.walls_are_given:
                own = {item.layer for item in outlines.parts.rooms}
                choices = self._by_content([layer for layer in self._unnamed if layer not in own], outlines.unit)
                walls = choices[0] if choices else []
            return walled.read(self._sheet(outlines.unit), walls, outlines.floors) if walls else None
        except GEOSException:
            self.notes.warn(Note("The drawn walls were not read, since their lines are too tangled.", "walls-unread"))
            return None
        except InputError as error:
            self.notes.warn(Note(f"The drawn walls were not read. {error}", "walls-unread"))
            return None

    def _named_walls(self, patterns: Sequence[str]) -> list[Item]:
        """The walls that show, on the layers that the user names or else on those whose names say walls."""
        if not patterns:
            return list(filter(self.drawing.shows, wall_layers.named(self.drawing, self.source, ["wall"])))
        found = {}
        for pattern in patterns:
            items = layers.matching(self.drawing, [pattern], self.source)
            if not items:
                known = f"Its layers: {listing(map(repr, self.source), 30)}."
                raise layers.no_such_layer("--wall-layer", [pattern], known)
            items = list(filter(wall_layers.may_be_wall, items)) or list(filter(wall_layers.is_line, items))
            found.update({item.order: item for item in list(filter(self.drawing.shows, items)) or items})
        return [found[order] for order in sorted(found)]

    @cached_property
    def _unnamed(self) -> list[str]:
        return [layer for layer in self.source if wall_words.part(layer) is None]

    def _lines_on(self, chosen: Sequence[str], any_name: bool = False) -> list[Item]:
        return list(filter(self.drawing.shows, wall_layers.lines_on(self.drawing, chosen, any_name)))

    def _by_content(self, among: Sequence[str], unit: str, any_name: bool = False) -> list[list[Item]]:
        """Choices of the objects that look like walls."""
        choices = wall_layers.by_content(self.drawing, among, unit, any_name)
        return [self._lines_on(choice, any_name) for choice in choices]

    @cached_property
    def _fit(self) -> units.Fit:
        return self._fit_of(self.walls if len(self.walls) > 3 else [*self.walls, *self._lines_on(self._unnamed)])

    def _fit_of(self, walls: Sequence[Item]) -> units.Fit:
        if self.is_given and self.stated:
            return units.Fit(self.stated, [])
        return units.fit(self._sheet(self.stated or "mm"), walls, bool(self.stated))

    def _by_walls(self, outlines: Sequence[Item]) -> Iterator[Reading]:
        """The named walls, then with more and more of the other layers. The lines of `outlines` may be walls too."""
        standing = [layer for layer in self.source if wall_words.may_stand(layer)]
        for unit in [self._fit.unit, *self._fit.rivals[:1]]:
            yield from self._of_walls(self.walls, unit, True)
            choices = [] if self.walls_are_given else self._by_content(self._unnamed, unit)
            for more in choices:
                yield from self._of_walls([*self.walls, *more], unit, False, is_furnished=True)
                yield from self._of_walls([*self.walls, *more], unit, False)
            yield from self._of_walls(self.walls, unit, True, is_furnished=True)
            likeliest = self.walls or (choices[0] if choices else self._lines_on(self._unnamed))
            for own in wall_layers.by_pen(self.drawing, likeliest, unit):
                yield from self._of_walls(own, unit, bool(self.walls), is_furnished=True)
            if self.walls_are_given:
                continue
            yield from self._of_walls([*self.walls, *self._lines_on(self._unnamed)], unit, False, is_furnished=True)
            # A name may be wrong: walls get drawn on whichever layer was current.
            for more in self._by_content(standing, unit, any_name=True):
                yield from self._of_walls([*self.walls, *more], unit, False, is_furnished=True)
            if not self.walls:
                yield from self._of_walls(outlines or self._lines_on(self._unnamed), unit, False)

        if not self._has_rooms and not self.walls_are_given:  # then the unit was judged by the wrong lines too
            unit = self._fit_of(self._lines_on(standing, any_name=True)).unit
            for more in self._by_content(standing, unit, any_name=True):
                yield from self._of_walls(more, unit, False, is_furnished=True)

    def _of_walls(
        self, items: Sequence[Item], unit: str, is_named: bool, is_furnished: bool = False
    ) -> Iterator[Reading]:
        """The reading by some walls, if it is new and they enclose anything."""
        walls = sorted({item.order: item for item in items}.values(), key=lambda item: item.order)
        key = (unit, is_furnished, frozenset(item.order for item in walls))
        if not walls or key in self._tried or self._points > _MOST_POINTS:
            return
        is_first = not self._tried
        self._tried.add(key)
        try:
            points = sum(shape.size for shape in self.drawing.shapes(walls, unit))
            if not (is_named or is_furnished or is_first) and points > _MOST_UNSORTED:
                return
            self._points += points
            found = walled.read(self._sheet(unit), walls, is_furnished=is_furnished)
        except InputError as error:
            if is_first and (is_named or self.refusal):
                raise error
            return
        except GEOSException:  # one tangle of lines need not spoil the other readings
            return
        if not self.stated:
            found.notes.warn(_guessed("walls", unit))
        elif unit != self.stated:
            found.notes.warn(
                Note(
                    f"The file says that it is in {self.stated}, but its walls and doors suit {unit}, which was used. "
                    "Give --units if that is wrong.",
                    "unit-changed",
                )
            )
        if found.rooms:
            self._has_rooms = True
            reading = readings.of_walls(self._sheet(unit), found, is_named, is_furnished)
            reading.is_unit_second = unit in self._fit.rivals
            if unit != self.stated:
                reading.is_unit_guessed = True
                reading.other_units = [other for other in (self._fit.unit, *self._fit.rivals) if other != unit]
            yield reading
        elif is_first and found.storeys and (self.walls_are_given or (is_named and found.is_double)):
            where = listing(map(repr, found.layers))
            remedy = f", or name other layers than {where} with --wall-layer, or that of the rooms with --layer"
            cause = nothing_enclosed(found.storeys[0].found, remedy)
            self.refusal = InputError(" ".join([str(cause), *found.notes.lines(warnings=True)]), cause.geometry)


def _guessed(things: str, unit: str) -> str:
    return Note(
        f"The file states no usable unit. Its {things} suit {unit}, which was used. Give --units if that is wrong.",
        "unit-guessed",
    )
