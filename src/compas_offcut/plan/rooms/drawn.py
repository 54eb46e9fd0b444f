"""What rooms are found from: wall lines, footprints, symbols and labels, checked and brought near the origin."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from compas_offcut.errors import InputError
from compas_offcut.model import Opening, Wall, values
from compas_offcut.model.values import Point

TOLERANCE = 20.0  # mm; a smaller gap in a drawing is closed without a warning
NARROWEST_OPENING = 300.0  # mm; a smaller gap is a fault in the drawing
MOST_SEGMENTS = 200_000  # on one floor


class Drawn(NamedTuple):
    """A line or an area, with what its source knows of it. A closed line repeats its first point.

    `kind` is "solid" or "glazed" for a wall, and "door", "window", "opening", "swing", plain "lines" or a
    door's "tag" for a symbol. The points of a swing are one tip of its arc, its hinge and the other tip, with the shut
    position first if that is known.
    """

    points: Sequence[Sequence[float]]
    holes: Sequence[Sequence[Sequence[float]]] = ()
    id: str | None = None
    layer: str | None = None
    kind: str = "solid"
    height: float | None = None
    load_bearing: bool | None = None
    name: str | None = None


class Label(NamedTuple):
    """A text and where it stands."""

    text: str
    point: Point


class Segments(NamedTuple):
    """Straight pieces as an array of (n, 2, 2), and for each the place of its owner in a list."""

    ends: np.ndarray
    owner: np.ndarray


def checked(items: Iterable[Any], what: str) -> list[Drawn]:
    """Lists of points, mappings and `Drawn` objects, all as `Drawn` with plan points."""
    found = []
    for number, item in enumerate(items, 1):
        name = f"{what} {number}"
        if isinstance(item, Mapping):
            values.known_keys(item, Drawn._fields, name)
            fields: dict[str, Any] = {"points": None, **item}
            item = Drawn(**fields)
        elif not isinstance(item, Drawn):
            item = Drawn(item)
        holes = [values.points(hole, f"A hole in {name.lower()}") for hole in item.holes]
        found.append(item._replace(points=values.points(item.points, name), holes=holes))
    return found


def checked_labels(labels: Iterable[Any]) -> list[Label]:
    """Pairs of a text and a point."""
    found = []
    for number, label in enumerate(labels, 1):
        if not isinstance(label, (list, tuple)) or len(label) != 2:
            raise InputError(f"Label {number} is {label!r:.60}. Give a text and a point, such as ['Hall', [0, 0]].")
        found.append(Label(str(label[0]), values.points([label[1]], f"The place of label {number}")[0]))
    return found


def shifted(items: Sequence[Drawn], origin: np.ndarray) -> list[Drawn]:
    """The same things, measured from another origin."""
    x, y = origin.tolist()

    def moved(points: Sequence[Sequence[float]]) -> list[Point]:
        return [(point[0] - x, point[1] - y) for point in points]

    return [item._replace(points=moved(item.points), holes=[moved(hole) for hole in item.holes]) for item in items]


def as_lines(area: Drawn) -> list[Drawn]:
    """The outline and the holes of an area, as closed lines."""
    return [area._replace(points=[*ring, ring[0]], holes=()) for ring in (area.points, *area.holes) if len(ring)]


def lines_of(things: Iterable[Opening | Wall]) -> np.ndarray:
    """Some openings or walls as segments."""
    return np.array([(thing.start, thing.end) for thing in things]).reshape(-1, 2, 2)


def segments_of(lines: Sequence[Drawn]) -> Segments:
    """The straight pieces of some lines, less those with no length."""
    points = np.array([point for line in lines for point in line.points], float).reshape(-1, 2)
    owner = np.repeat(np.arange(len(lines)), [len(line.points) for line in lines])
    ends = np.stack([points[:-1], points[1:]], axis=1)
    real = (owner[:-1] == owner[1:]) & (np.hypot(*(ends[:, 1] - ends[:, 0]).T) > 0.01)
    return Segments(ends[real], owner[:-1][real])


def place(point: Sequence[float]) -> str:
    """A point for a message.

    >>> place((3510.2, -0.1))
    '(3510, 0)'
    """
    return f"({round(point[0])}, {round(point[1])})"
