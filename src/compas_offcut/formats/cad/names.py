"""Names, types and heights of rooms, from their objects and from the text inside them."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad import titles, words
from compas_offcut.formats.cad.notes import listing
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.model.notes import Note
from compas_offcut.plan.rooms.drawn import place
from compas_offcut.plan.use_words import GROUNDS, SIDES
from compas_offcut.plan.uses import use_in

NO_ROOM = (None, "balcony", "void", "other")  # the uses of labels that need not lie in a room
CROWDED, LOST = "labels-in-one-room", "label-in-no-room"  # the codes of two warnings

_NAME_KEYS = ("name", "roomname", "raumname")
_TYPE_KEYS = ("type", "roomtype", "usage", "nutzung")
# Lines of a room's stamp that give its area, its height or its level.
_MEASURE = re.compile(
    r"(.{0,12}[:=])?[\s~±+-]*\d[\d\s.,']*(m\^?[23²³]?|qm|[cm]m|sq\.? ?(m|ft)\.?|sf|ft[2²]|%)"
    r"|.{0,12}[:=][\s\d.,±+-]*|[±+]\s*\d[\d.,]*|[\d.,'\" -]+[x×][\d.,'\" m-]+|\W*",  # noqa: RUF001
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{3}|^WC\b|([^\W\d_]\.){2}|[\u3040-\u9fff]", re.IGNORECASE)
_AREA = re.compile(r"(\d{1,4}(?:[.,]\d{1,2})?)\s*(?:(m\^?[2²]|qm|mq|sq\.? ?m)|sq\.? ?ft|sf\b|ft[2²])", re.IGNORECASE)
_UNIT_FIRST = re.compile(r"\bmq\.?[ =:]{0,3}(\d[\d.,]{0,8})", re.IGNORECASE)  # as Italians write it
_FEET = r"""(\d{1,3})\s?'[\s-]{0,3}(?:(\d{1,2}(?:\.\d+)?)\s?(?:"|'')?)?"""
_METRES = r"(\d{1,5}(?:[.,]\d{1,3})?)\s?(?:[cm]?m)?"
_SIZE = re.compile(rf"{_FEET}\s?[x×*]\s?{_FEET}|{_METRES}\s?[x×*]\s?{_METRES}", re.IGNORECASE)  # noqa: RUF001
_TAG = re.compile(r"(D|W|V|DW|WD|SD|P|J)[ -]?\d{1,2}[a-z]?", re.IGNORECASE)  # of a door or a window
_MARK = re.compile(r"[A-Z]['’]?|UP|DN", re.IGNORECASE)  # of a section, a grid line or a stair  # noqa: RUF001
_SQUARE_FOOT = 304.8**2
_SMALLEST_SIZED = 2.5e6  # mm2; a smaller thing with a size may be a door or a bed
_LONGEST_NAME = 4  # words; a longer text is a remark
_ON_EDGE = 1.0  # mm
_NEXT_LINE = 500.0  # mm between two texts that are lines of one label
_NEARBY = 5000.0  # mm from the rooms; a label further off belongs to a legend or to another drawing
_MOST_WARNINGS = 5
_MOST_LABELS = 200  # weighed in one room


def user_text(shape: Shape, keys: Sequence[str]) -> str | None:
    """The first value under one of the keys, however they are spelled, on an object, its twins or its instances."""
    entities = [one.item.entity for one in (shape, *shape.twins)] + list(reversed(shape.item.instances))
    for entity in entities:
        for key, value in entity.user_text.items():
            if "".join(words.words(key)) in keys and value.strip():
                return value.strip()
    return None


def own_name(shape: Shape) -> str | None:
    """The name of a room's object, or of another drawing of it."""
    for one in (shape, *shape.twins):
        entity = one.item.entity
        found = [entity.name, *(v for key, v in entity.user_text.items() if "".join(words.words(key)) in _NAME_KEYS)]
        if name := next(filter(None, map(str.strip, found)), None):
            return name
    return None


def wording(text: str) -> str:
    """A label on one line, less the lines that give measures.

    >>> wording("Living /\\nDining\\n24.5 m2"), wording("A = 12,5 m²")
    ('Living / Dining', '')
    """
    lines = (" ".join(line[:200].split()) for line in text.splitlines())
    return " ".join(line for line in lines if not _MEASURE.fullmatch(line))


def of_rooms(texts: Sequence[Shape]) -> list[Shape]:
    """The texts that name rooms: those on the layers where most, or the most, speak of a room's use."""
    short = [text for text in texts if 0 < len(wording(text.text).split()) <= _LONGEST_NAME]
    short = [text for text in short if not is_tag(text) and not titles.kind_of(text.text)]
    short = [text for text in short if not _MARK.fullmatch(text.text.strip())]
    every = Counter(text.item.layer for text in short)
    uses = Counter(text.item.layer for text in short if _is_use(text) or is_indoors(text))
    if not uses:  # they may be in another language
        named = [text for text in short if words.role(text.item.layer) in ("labels", "rooms")]
        different = Counter(
            layer for layer, _ in {(one.item.layer, one.text) for one in short if _WORD.search(one.text)}
        )
        most = max(3, *different.values(), 0)
        return named or [text for text in short if different[text.item.layer] == most and _WORD.search(text.text)]
    many = min(max(uses.values()), max(uses.values()) / 2 + 2)  # each storey may have a layer of its own
    layers = {layer for layer, number in uses.items() if number >= many or number > every[layer] / 2}
    return [text for text in short if text.item.layer in layers]


def is_tag(text: Shape) -> bool:
    """Whether a text is the mark of a door or a window, such as D2."""
    return bool(_TAG.fullmatch(text.text.strip()))


def is_door_tag(text: Shape) -> bool:
    return is_tag(text) and text.text.strip()[0] in "DPdp"


def stated_area(text: str) -> float | None:
    """The area that a label gives, in square millimetres.

    >>> stated_area("Hall\\n12,5 m²"), stated_area("Hall")
    (12500000.0, None)
    """
    found = _AREA.search(_UNIT_FIRST.sub(r"\1 m2", text[:500]))
    return float(found[1].replace(",", ".")) * (1e6 if found[2] else _SQUARE_FOOT) if found else None


def stated_size(text: str) -> float | None:
    """The area from the width and the depth that a label gives under its name, in square millimetres.

    >>> [stated_size(text) for text in ("Hall\\n3.0 x 4.5", "Hall\\n300x450", "Hall\\n10' x 5'-0", "600 x 600 tiles")]
    [13500000.0, 13500000.0, 4645152.0, None]
    """
    found = next(filter(None, (_SIZE.fullmatch(line.strip()) for line in text[:500].splitlines()[1:])), None)
    if not found:
        return None
    numbers = [float((part or "0").replace(",", ".")) for part in found.groups()]
    if found[1]:
        return round((numbers[0] + numbers[1] / 12) * (numbers[2] + numbers[3] / 12) * _SQUARE_FOOT, 0)
    longer = max(numbers)
    return numbers[4] * numbers[5] * (1000 if longer < 30 else 10 if longer < 1000 else 1) ** 2


def is_indoors(label: Shape) -> bool:
    """Whether a label surely names a room: by its use, or else by giving a room's size under a name."""
    use = use_in(wording(label.text))
    return use not in NO_ROOM or (use is None and (stated_size(label.text) or 0) >= _SMALLEST_SIZED)


def is_name(label: Shape) -> bool:
    """Whether a label is in words, and does not say that it lies out of doors."""
    name = wording(label.text)
    return bool(_WORD.search(name)) and use_in(name) not in ("balcony", "void")


def is_grounds(label: Shape) -> bool:
    """Whether a label names part of the grounds, such as a lawn or a drive."""
    own = [word for word in words.words(wording(label.text)) if word not in SIDES]
    return any(word in GROUNDS for word in own[-1:]) and not is_indoors(label)


def _is_use(text: Shape) -> bool:
    name = wording(text.text)
    return len(name.split()) <= _LONGEST_NAME and use_in(name) is not None


class Labels:
    """The text and dots of one storey."""

    def __init__(self, texts: Sequence[Shape]) -> None:
        self._areas = [(text, area) for text in texts if (area := stated_area(text.text))]
        self._texts = [text for text in texts if wording(text.text)]
        self._uses = {text for text in of_rooms(self._texts) if _is_use(text)}
        self._tree = shapely.STRtree([shapely.Point(text.points[0]) for text in self._texts])

    def inside(self, shape: Shape, but: Sequence[Shape] = ()) -> list[Shape]:
        """The labels in an outline, less those in its holes and in some other outlines."""
        found = sorted(self._tree.query(shape.shell, "contains")) or sorted(
            self._tree.query(shape.shell, "dwithin", _ON_EDGE)
        )
        taken = [shapely.Polygon(hole) for hole in shape.rings[1:]] + [other.shell for other in but]
        gone = set(self._tree.query(taken, "intersects")[1].tolist()) if taken and found else ()
        return [self._texts[n] for n in found if n not in gone][:_MOST_LABELS]

    def is_named(self, shape: Shape, inner: list[Shape]) -> bool:
        """Whether an outline has a name, or a label that belongs to none of the outlines within it."""
        return bool(own_name(shape) or self.inside(shape, [other for other in inner if other.is_room_sized]))

    def name(self, rooms: Sequence[Shape]) -> list[tuple[str | None, str | None]]:
        """The name and the type of each room.

        Of several labels, that sort wins which labels the most rooms, so that "Fridge" does not name a kitchen.
        Where the name is a number, a label in words gives the type, and failing that the room's layer may.
        """
        labels = [self._by_sort(room) for room in rooms]
        reach = Counter(sort for found in labels for sort in found)
        layered = len({room.item.layer for room in rooms}) > 1
        places: Counter[str] = Counter()
        named = []
        for room, found in zip(rooms, labels):
            sorts = sorted(found, key=lambda sort: (-reach[sort], sort))
            best = reach[sorts[0]] if sorts else 0
            in_words = [sort for sort in sorts if sort.in_words]
            usual = [sort for sort in sorts if reach[sort] >= 0.8 * best]
            usual.sort(key=lambda sort: (not sort.in_words, sort.is_attribute))
            name = own_name(room) or (found[usual[0]] if usual else None)
            kind = user_text(room, _TYPE_KEYS)
            if not kind and name and not _WORD.search(name) and in_words and reach[in_words[0]] > best / 3:
                kind = found[in_words[0]]
            layer = words.levels(room.item.layer)[-1]
            if layered and not name:
                places[layer] += 1
                name = f"{layer} {places[layer]}"
            named.append((name, kind or (layer if layered and words.role(layer) == "room type" else None)))
        return named

    def crowded(self, rooms: Sequence[Shape]) -> list[list[str]]:
        """For each room that holds the labels of several rooms, their names. For the others, none."""
        found = []
        within = [self.inside(room) for room in rooms]
        numbers = _room_numbers(within)
        for inside in within:
            names, taken = [], set()
            for label in [one for one in inside if one in self._uses] or [one for one in inside if one in numbers]:
                if label not in taken:
                    lines = _lines_near(label, [one for one in inside if one.item.layer == label.item.layer])
                    taken.update(lines)
                    names.append(_joined(lines))
            names = list(dict.fromkeys(names))
            found.append(names if len(names) > 1 else [])
        return found

    def misfits(self, rooms: Sequence[Shape], from_walls: bool = False) -> list[str]:
        """Warnings of rooms with the labels of several, and of labels that lie among the rooms but in none."""
        remedy = (
            "Draw a line between them on a layer named 'Room separation'" if from_walls else "Draw an outline for each"
        )
        warnings = [
            f"The labels {listing(map(repr, names))} lie in one room, at "
            f"{place(room.shell.point_on_surface().coords[0])}. {remedy}, if they are not one."
            for room, names in zip(rooms, self.crowded(rooms))
            if names
        ]
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [
                f"So do the labels of {len(warnings) - _MOST_WARNINGS} more rooms. Check those too."
            ]
        warnings = [Note(warning, CROWDED) for warning in warnings]
        shells = shapely.STRtree([room.shell for room in rooms])
        uses = sorted(self._uses, key=lambda text: text.item.order)
        spots = shapely.points(np.array([text.points[0] for text in uses]).reshape(-1, 2))
        placed = set(shells.query(spots, "dwithin", _ON_EDGE)[0].tolist())
        near = set(shells.query(spots, "dwithin", _NEARBY)[0].tolist())
        if lost := [f"{wording(uses[n].text)!r} at {place(uses[n].points[0])}" for n in sorted(near - placed)]:
            remedy = (
                "Close the walls there, or name more layers with --wall-layer"
                if from_walls
                else "Draw their outlines, or name more layers with --layer"
            )
            warnings.append(Note(f"Some labels lie in no room: {listing(lost)}. {remedy}, if those are rooms.", LOST))
        return warnings

    def areas(self, rooms: Sequence[Shape]) -> list[tuple[float, float]]:
        """For each room with one label that gives an area, that area and its own, in square millimetres."""
        tree = shapely.STRtree([shapely.Point(text.points[0]) for text, _ in self._areas])
        found = []
        for room in rooms:
            stated = {self._areas[n][1] for n in tree.query(room.shell, "contains")}
            found += [(area, room.area) for area in stated if len(stated) == 1]
        return found

    def _by_sort(self, room: Shape) -> dict[_Sort, str]:
        """For each sort of label in a room, the one nearest to its middle, with the lines just above and below it."""
        groups = defaultdict(list)
        for label in self.inside(room):
            entity = label.item.entity
            tag = entity.name if entity.kind == "attribute" else ""
            in_words = bool(_WORD.search(wording(label.text)))
            groups[_Sort(label.item.layer, in_words, entity.kind == "attribute", tag)].append(label)
        centre, found = room.shell.centroid.coords[0], {}
        for sort, group in groups.items():
            first = min(group, key=lambda label: (label not in self._uses, math.dist(label.points[0], centre)))
            found[sort] = _joined(_lines_near(first, group) if sort.in_words else [first])
        return found


def _room_numbers(within: Sequence[Sequence[Shape]]) -> set[Shape]:
    """The labels of a layer that gives nearly every room just one, each different."""
    by_layer = defaultdict(list)
    for room, labels in enumerate(within):
        for label in labels:
            by_layer[label.item.layer].append((room, label))
    for own in by_layer.values():
        once = sum(number == 1 for number in Counter(room for room, _ in own).values())
        if once >= max(3, 0.7 * len(within)) and len({label.text for _, label in own}) == len(own):
            return {label for _, label in own}
    return set()


def _lines_near(first: Shape, labels: Sequence[Shape]) -> list[Shape]:
    """The texts that are lines of one label, from the top down."""
    near = [label for label in labels if math.dist(label.points[0], first.points[0]) <= _NEXT_LINE]
    return sorted(near, key=lambda label: -label.points[0][1])


def _joined(lines: Sequence[Shape]) -> str:
    return " ".join(dict.fromkeys(wording(label.text) for label in lines))


class _Sort(NamedTuple):
    """What the labels of one sort have in common."""

    layer: str
    in_words: bool
    is_attribute: bool
    tag: str
