"""Which objects of a drawing are its walls, by the names of their layers or by what those hold."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import shapely

from compas_offcut.formats.cad import openings, wall_words
from compas_offcut.formats.cad.drawing import Drawing
from compas_offcut.formats.cad.items import DASHED, TEXT_KINDS, Item
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.plan.rooms import geometry

_NO_LINES = (*TEXT_KINDS, "dimension", "arrow", "point", "viewport", "image", "wipeout", "xline", "ray")
_THICKNESSES = (55.0, 520.0)  # mm between the two lines of a wall
_LONG, _VERY_LONG = 700.0, 2200.0  # mm of a line that may be the face of a wall, and of one that is no door
_FRAME = 6000.0  # mm of one line that count, so that the frames of a sheet do not outweigh its walls
_LEAST_WALL = 4000.0  # mm of such faces on a layer of walls
_MOSTLY, _PARTLY, _HARDLY = 0.7, 0.35, 0.15  # of a layer's long lines that are such faces
_RIVAL = 0.25  # of the double lines of the likeliest layer
_TOUCHING = 100.0  # mm
_PEN_IN_USE = 20  # objects
_BUSY = 20_000  # objects on one layer
SAMPLE = 3000  # objects of a layer by which it is judged


def lines_on(drawing: Drawing, layers: Collection[str], any_name: bool = False) -> list[Item]:
    """The objects on some layers that may be walls: all but text, dimensions, and what is named a door or a window."""
    if any_name:
        return [item for item in drawing.items(layers) if is_line(item)]
    return [item for item in drawing.items(layers) if may_be_wall(item)]


def is_line(item: Item) -> bool:
    return item.entity.kind not in _NO_LINES


def may_be_wall(item: Item) -> bool:
    is_glass = wall_words.part(item.layer) == "glazed"
    return is_line(item) and (is_glass or not openings.kind_of(item))


def named(drawing: Drawing, source: Sequence[str], parts: Collection[str]) -> list[Item]:
    """The objects on the layers whose names say that they hold one of these parts."""
    return lines_on(drawing, [layer for layer in source if wall_words.part(layer) in parts])


def by_content(drawing: Drawing, layers: Sequence[str], unit: str, any_name: bool = False) -> list[list[str]]:
    """Choices of layers that hold double lines, the likeliest first.

    The first is the layer with most, and those others that hold little else and mostly touch it. The second, if it
    differs, is all that hang together with that layer, as when each kind of wall has its own. Then
    come rivals that lie apart from those. With
    `any_name`, doors and windows count too, but only by lines that are too long for them.
    """
    groups = {layer: list(filter(drawing.shows, lines_on(drawing, [layer], any_name))) for layer in layers}
    return _choices(drawing, groups, unit, _VERY_LONG if any_name else _LONG)


def by_pen(drawing: Drawing, items: Sequence[Item], unit: str) -> list[list[Item]]:
    """Choices among objects that share a layer and differ in colour or weight."""
    groups = defaultdict(list)
    for item in (item for item in items if item.entity.pen != DASHED):
        groups[f"{item.layer} {item.entity.pen}"].append(item)
    used = Counter(own[0].layer for own in groups.values() if len(own) >= _PEN_IN_USE)
    if max(used.values(), default=0) < 2:
        return []
    return [[item for pen in choice for item in groups[pen]] for choice in _choices(drawing, groups, unit, _LONG)[:2]]


def _choices(drawing: Drawing, groups: Mapping[str, list[Item]], unit: str, shortest: float) -> list[list[str]]:
    """The choices of `by_content`, among layers or any other groups of objects."""
    found = {}
    for layer, own in groups.items():
        items = sorted(own, key=lambda item: len(item.instances))
        lines = long_lines(drawing.shapes(items[:SAMPLE], unit), shortest)
        faces = _faces(lines)
        length = np.minimum(geometry.lengths(lines[faces]), _FRAME).sum() * max(1, len(items) / SAMPLE)
        share = geometry.lengths(lines[faces]).sum() / geometry.lengths(lines).sum() if len(lines) else 0
        if length >= _LEAST_WALL and share >= _PARTLY:
            found[layer] = (length * share, share, shapely.linestrings(lines[faces]))
    # Tens of thousands of objects are exploded furniture and trees, unless they are all that there is.
    found = {layer: own for layer, own in found.items() if len(groups[layer]) <= _BUSY} or found
    if not found:
        return []
    main = max(found, key=lambda layer: found[layer][0])
    trees = {layer: shapely.STRtree(lines) for layer, (_, _, lines) in found.items()}

    def touching(layer: str, other: str) -> float:
        lines = found[layer][2]
        return len(set(trees[other].query(lines, "dwithin", _TOUCHING)[0].tolist())) / len(lines)

    few = [layer for layer in found if layer == main or (found[layer][1] >= _MOSTLY and touching(layer, main) >= 0.25)]
    many = list(few)
    for reached in many:  # which grows as it is gone through
        many += [
            layer for layer in found if layer not in many and found[layer][1] >= 0.5 and touching(layer, reached) > 0.05
        ]
    rivals = sorted((layer for layer in found if layer not in many), key=lambda layer: -found[layer][0])
    choices = [few, many] if len(many) > len(few) else [few]
    choices += [[main]] if len(few) > 1 else []
    return choices + [[layer] for layer in rivals[:2] if found[layer][0] >= _RIVAL * found[main][0]]


def are_single(shapes: Sequence[Shape]) -> bool:
    """Whether hardly any of the long lines of some shapes is the face of a wall with a thickness."""
    lines = long_lines(shapes, _LONG)
    is_area = any(shape.form in ("surface", "solid") or shape.item.entity.width for shape in shapes)
    return not is_area and geometry.lengths(lines[_faces(lines)]).sum() < _HARDLY * geometry.lengths(lines).sum()


def long_lines(shapes: Sequence[Shape], shortest: float) -> np.ndarray:
    rings = [[*ring, ring[0]] if shape.closed else ring for shape in shapes for ring in shape.rings]
    lines = np.array([side for ring in rings for side in zip(ring, ring[1:])]).reshape(-1, 2, 2)
    return lines[geometry.lengths(lines) >= shortest]


def _faces(lines: np.ndarray) -> np.ndarray:
    """Which lines have another beside them for half their length, as far off as a wall is thick."""
    pairs = geometry.beside(lines, lines, _THICKNESSES[1])
    pairs = pairs.where(np.abs(pairs.offset) >= _THICKNESSES[0])
    return np.bincount(pairs.first, pairs.length, len(lines)) >= geometry.lengths(lines) / 2
