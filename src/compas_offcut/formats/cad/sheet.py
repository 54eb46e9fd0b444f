"""What a drawing shows besides its walls and outlines, in one unit. Each reading of it is judged by these."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from compas_offcut.formats.cad import clutter, doors, names, openings, wall_words
from compas_offcut.formats.cad.doors import Door
from compas_offcut.formats.cad.drawing import Drawing
from compas_offcut.formats.cad.items import TEXT_KINDS, Item
from compas_offcut.formats.cad.layers import labels_on
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.formats.cad.wall_layers import long_lines
from compas_offcut.plan.rooms import geometry

MOST_CURVES = 40_000  # that are searched for doors; walls and doors come first, so it is furniture that is left out

_SHORTEST_LINE = 200.0  # mm, of those by which views are compared
_RAFTER = 1500.0  # mm
_PITCHES = (8.0, 55.0)  # degrees
_CURVE_KINDS = ("line", "arc", "polyline", "spline", "ellipse", "curve")


def curves_on(drawing: Drawing, source: Sequence[str]) -> list[Item]:
    """The lines and arcs that show, with those that are least likely to matter last."""
    found = [item for item in drawing.items(source) if item.entity.kind in _CURVE_KINDS and drawing.shows(item)]
    is_busy = {layer: len(drawing.layers[layer]) > MOST_CURVES / 4 for layer in source}
    found.sort(key=lambda item: (is_named_otherwise(item), is_busy[item.layer], len(item.instances)))
    return found[:MOST_CURVES]


def is_named_otherwise(item: Item) -> bool:
    """Whether the name of an object's layer says that it is neither a wall nor a door."""
    return wall_words.part(item.layer) == "none" and not openings.kind_of(item)


def places(texts: Sequence[Shape]) -> np.ndarray:
    """Where some texts stand."""
    return np.array([text.points[0] for text in texts]).reshape(-1, 2)


class Sheet:
    """The `source` layers of a drawing, read in a `unit`. Each part is worked out when it is first needed."""

    def __init__(self, drawing: Drawing, source: Sequence[str], unit: str) -> None:
        self.drawing, self.source, self.unit = drawing, source, unit

    @cached_property
    def texts(self) -> list[Shape]:
        """The texts that may be labels or titles."""
        return [text for text in self.drawing.shapes(labels_on(self.drawing, self.source), self.unit) if text.rings]

    @cached_property
    def labels(self) -> list[Shape]:
        """The texts that name rooms."""
        return names.of_rooms(self.texts)

    @cached_property
    def indoor_labels(self) -> list[Shape]:
        """The labels that surely name a room."""
        return list(filter(names.is_indoors, self.labels))

    @cached_property
    def curves(self) -> list[Shape]:
        return [shape for shape in self.drawing.shapes(curves_on(self.drawing, self.source), self.unit) if shape.rings]

    @cached_property
    def doors(self) -> list[Door]:
        """The swings on every layer."""
        return doors.find(self.curves)

    def contents(self, area: Any) -> Counter[int]:
        """How many curves of each length start in an area. It is the same for a true copy, however that is turned."""
        own = compress(self.curves, geometry.holds(area.buffer(5), places(self.curves)))
        return Counter(round(sum(map(math.dist, shape.path, shape.path[1:])) / 7) for shape in own)

    @cached_property
    def lines(self) -> np.ndarray:
        """The straight lines of every layer."""
        return long_lines(self.curves, _SHORTEST_LINE)

    @cached_property
    def treads(self) -> np.ndarray:
        """The middles of the treads of stairs, on every layer."""
        return np.array([np.mean(tread.points, axis=0) for tread in clutter.treads(self.curves)]).reshape(-1, 2)

    @cached_property
    def slopes(self) -> np.ndarray:
        """The long segments that rise on the sheet as roofs do, each from its lower end."""
        lines = long_lines([shape for shape in self.curves if len(shape.points) <= 20], _RAFTER)
        lines = np.where((lines[:, 0, 1] > lines[:, 1, 1])[:, None, None], lines[:, ::-1], lines)
        rise = np.degrees(np.arcsin(geometry.directions(lines)[:, 1].clip(0, 1)))
        return lines[(rise >= _PITCHES[0]) & (rise <= _PITCHES[1])]

    @cached_property
    def symbols(self) -> list[Shape]:
        """The objects that are named as doors and windows."""
        shown = filter(self.drawing.shows, self.drawing.items(self.source))
        named = [item for item in shown if item.entity.kind not in TEXT_KINDS and openings.kind_of(item)]
        return self.drawing.shapes(named, self.unit, rough=True)
