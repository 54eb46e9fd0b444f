"""Eq. 9 to 14 and 17 of the paper and the designer's rules, as named inequalities.

The variables are the shifts of the faces along +x or +y. With west and east for two of them, the paper's
``xs`` is ``x + west`` and its ``ws`` is ``w + east - west``, so a plan that is left alone is all zeros.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.paper.extraction import BAND, DIRECTIONS, NOISE, Layout
from compas_offcut.methods.paper.shared_walls import SharedWalls
from compas_offcut.methods.paper.units import Unit
from compas_offcut.model import Rules, Topology

Entries = Sequence[tuple[int, float]]
SIZES = ("width", "height")


class Row(NamedTuple):
    """``low <= sum(factor * shift[face]) <= high``."""

    entries: Entries
    low: float = -math.inf
    high: float = math.inf


class Limit(NamedTuple):
    """Rows that a user knows as one bound. A limit with a `cause` holds its faces where they are."""

    text: str
    rooms: tuple[int, ...]  # places in `floor.rooms`
    rows: list[Row]
    cause: str = ""


class Size(NamedTuple):
    """The width (axis 0) or the height (axis 1) of a node."""

    node: int
    axis: int
    drawn: float  # a size within tolerance of whole units counts as exactly that
    unit: Unit | None

    @property
    def faces(self) -> tuple[int, int]:
        return 4 * self.node + self.axis, 4 * self.node + self.axis + 2

    def change(self, factor: float = 1.0) -> list[tuple[int, float]]:
        """The entries that add up to its growth."""
        return [(self.faces[0], -factor), (self.faces[1], factor)]

    def after(self, shifts: np.ndarray) -> float:
        return self.drawn + float(shifts[self.faces[1]] - shifts[self.faces[0]])

    def whole(self, shifts: np.ndarray) -> float:
        """The size in Eq. 8: that after these shifts, less its trailing space. With no unit, as drawn."""
        return self.unit.size(self.unit.count(self.after(shifts) + NOISE + 1e-4)) if self.unit else self.drawn


def bounding_box(layout: Layout, topology: Topology) -> Iterator[Limit]:
    """Eq. 9 and 14: the box holds the first and the last nodes of each graph."""
    for axis, graph in enumerate("HV"):
        first, last = topology.ends(graph)
        behind, ahead = layout.boxes[:, axis].clip(0), (layout.extent[axis] - layout.boxes[:, axis + 2]).clip(0)
        rows = [(node, Row([(4 * node + axis, 1.0)], low=-behind[node])) for node in first]
        rows += [(node, Row([(4 * node + axis + 2, 1.0)], high=ahead[node])) for node in last]
        for node, row in rows:
            yield Limit(f"{layout.room(node).name} stays inside the bounding box", (layout.nodes[node],), [row])


def order(layout: Layout, topology: Topology, around: SharedWalls, spacing: float | None) -> Iterator[Limit]:
    """Eq. 13 with rho on each edge of H and V. No wall thickens past rho, so trailing space has to join a room."""
    edges = {(axis, i, j) for axis, graph in enumerate("HV") for i, j in topology.edges(graph)}
    shared = set(around.shared)
    for axis, i, j in sorted(edges | shared):
        gap, names = around.gaps[axis, i, j], (layout.room(i).name, layout.room(j).name)
        entries = [(4 * i + axis + 2, -1.0), (4 * j + axis, 1.0)]
        if (axis, i, j) in shared:
            (text, low), high = _wall(names, gap, spacing), _thickening(around, 4 * j + axis, spacing)
        else:
            near = spacing is not None and around.gaps[1 - axis, i, j] < spacing - NOISE
            usual = around.usual_thickness if spacing is None else spacing
            low, high = _growth(gap, usual if near else min(gap, usual)), math.inf
            text = f"{names[0]} stays {max(gap + low, 0):.0f} or more {('left of', 'below')[axis]} {names[1]}"
        yield Limit(text, (layout.nodes[i], layout.nodes[j]), [Row(entries, low, high)])


def _wall(names: tuple[str, str], thickness: float, spacing: float | None) -> tuple[str, float]:
    """A wall's limit in words, and how much it must thicken at least."""
    wall = f"the wall between {names[0]} and {names[1]}"
    if spacing is None:
        return f"{wall} stays {max(thickness, 0):.0f} thick", 0.0
    return f"{wall}, drawn {max(thickness, 0):.0f} thick, has the spacing {spacing:g}", _growth(thickness, spacing)


def _thickening(around: SharedWalls, face: int, spacing: float | None) -> float:
    """How much the wall of a face may thicken: what its thinnest stretch needs, and no more."""
    return 0.0 if spacing is None else max(_growth(around.thinnest[face], spacing), 0.0)


def _growth(gap: float, rho: float) -> float:
    return 0.0 if abs(rho - gap) <= NOISE else float(rho - gap)


def obstacles(layout: Layout, around: SharedWalls, spacing: float | None) -> Iterator[Limit]:
    """Faces keep their distance from the rooms that are not nodes."""
    walled = set(around.walled)
    for found in (*around.walled, *around.near):
        name, fixed = layout.room(found.face // 4).name, layout.floor.rooms[found.room].name
        away = [(found.face, -1.0 if found.face % 4 >= 2 else 1.0)]
        shares_wall = found in walled
        if shares_wall:
            (text, low), high = _wall((name, fixed), found.gap, spacing), _thickening(around, found.face, spacing)
        else:
            least = min(found.gap, around.usual_thickness if spacing is None else spacing)
            text, low, high = f"{name} keeps clear of {fixed}", _growth(found.gap, least), math.inf
        rooms, cause = (layout.nodes[found.face // 4], found.room), "obstacle" if shares_wall else ""
        yield Limit(f"{text} ({fixed} is fixed)", rooms, [Row(away, low, high)], cause)


def outer_faces(layout: Layout, around: SharedWalls, rules: Rules) -> Iterator[Limit]:
    """Outer faces stay: those on the bounding box always, the others unless `outer` moves."""
    for face in sorted(around.outer if rules.outer == "keep" else around.on_box):
        text = f"the {DIRECTIONS[face % 4]} face of {layout.room(face // 4).name} is on an outer wall"
        yield Limit(text, (layout.nodes[face // 4],), [Row([(face, 1.0)], 0.0, 0.0)], "outer")


def room_bounds(layout: Layout, width: Size, height: Size, rules: Rules) -> Iterator[Limit]:
    """How much one room may change: its shifts, its area, its widths and its aspect ratio (Eq. 17)."""
    room, place, shift = layout.room(width.node), (layout.nodes[width.node],), rules.max_shift
    shifts = [Row([(face, 1.0)], -shift, shift) for face in (*width.faces, *height.faces)]
    yield Limit(f"the faces of {room.name} shift by max_shift {shift:g} at most", place, shifts)

    def least_width(text: str, least: float) -> Limit:
        return Limit(text, place, [Row(size.change(), min(least - size.drawn, 0.0)) for size in (width, height)])

    def least_area(text: str, loss: float) -> Limit:
        return Limit(text, place, _area_rows(width, height, width.drawn * height.drawn - max(loss, 0.0), 2 * shift))

    clear = rules.min_clear_width
    yield least_width(f"{room.name} keeps min_clear_width {clear:g}", max(clear, 5 * BAND))
    loss = rules.max_area_loss
    yield least_area(f"{room.name} loses max_area_loss {loss:g}% at most", room.area * loss / 100)

    short, long = sorted((width, height), key=lambda size: size.drawn)
    aspect = long.drawn / short.drawn
    for rule in rules.rooms:
        if not room.matches(rule.match):
            continue
        if rule.min_width:
            yield least_width(f"{room.name} keeps min_width {rule.min_width:g}", min(rule.min_width, short.drawn))
        if rule.min_area:
            yield least_area(f"{room.name} keeps min_area {rule.min_area:g} m2", room.area - rule.min_area * 1e6)
        if rule.max_aspect:
            most = max(rule.max_aspect, aspect)
            rows = [_ratio(short, long, 1 / most), _ratio(long, short, 1 / most)]
            yield Limit(f"{room.name} keeps max_aspect {rule.max_aspect:g}", place, rows)
        if rule.min_aspect and (least := min(rule.min_aspect, aspect)) > 1:
            yield Limit(f"{room.name} keeps min_aspect {rule.min_aspect:g}", place, [_ratio(long, short, least)])


def _ratio(one: Size, other: Size, least: float) -> Row:
    """``one / other >= least``, multiplied out."""
    return Row([*one.change(), *other.change(-least)], min(least * other.drawn - one.drawn, 0.0))


def _area_rows(width: Size, height: Size, least: float, reach: float) -> list[Row]:
    """``width * height >= least`` as chords of that hyperbola, which lie on its safe side.

    The chords meet where either size is whole units or as drawn, so they are exact unless both sizes change and both
    take trailing space.
    """
    if least <= 0 or not reach:
        return []
    narrowest = max(width.drawn - reach, least / (height.drawn + reach))
    widest = min(width.drawn + reach, least / max(height.drawn - reach, 1.0))
    inner = [*_exact_sizes(width, reach), *(least / size for size in _exact_sizes(height, reach))]
    knots = sorted({narrowest, widest, *(knot for knot in inner if narrowest < knot < widest)})
    rows = []
    for a, b in zip(knots, knots[1:]) if narrowest < widest else ():
        slope = least / (a * b)
        rows.append(Row([*height.change(), *width.change(slope)], least / a - height.drawn + slope * (a - width.drawn)))
    return rows


def _exact_sizes(size: Size, reach: float) -> list[float]:
    unit, drawn = size.unit, size.drawn
    whole = [unit.size(n) for n in range(unit.count(drawn - reach), unit.count(drawn + reach) + 1)] if unit else []
    return [drawn, *(length for length in whole if length > 0)]
