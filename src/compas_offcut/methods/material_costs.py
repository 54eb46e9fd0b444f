"""What materials cost the optimiser: a sawtooth for each length that ends in a cut. It lays no piece."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.reused_ends import SharedBlocks, SharedUnits, spared_by_reuse
from compas_offcut.methods.spans import Cost, Crossing, Ends, Sawtooth, Spans, linear
from compas_offcut.plan.faces import EXACT, IN_LINE, SHORTEST_COUNTED, cross, dot
from compas_offcut.takeoffs.arrays import between_breaks, matching, rows_of
from compas_offcut.takeoffs.fields import SQUARE, Field
from compas_offcut.takeoffs.gauge import cut_from_top, laid_head, laid_top, nearest_levels
from compas_offcut.takeoffs.laying import stock_of
from compas_offcut.takeoffs.panels import Panels
from compas_offcut.takeoffs.patterns import THIN, Pattern
from compas_offcut.takeoffs.surfaces import Covering, Surfaces

NEAR = 200.0  # usual moves change a length by no more than this
BARRIER = 20.0  # units in each row: more than fitting the faces nearby can save
# With reuse, the other pieces of a room take about half of what a wall alone would lose, and most of a short pier's.
# Both shares are slopes of the counted offcut against the foretold, over random moves.
NOT_SHARED, SHORT_PIER = 0.5, 0.15


class _Sides(NamedTuple):
    """The faces that run along or across the rows of fields, longest first within each field and axis."""

    face: np.ndarray
    field: np.ndarray
    axis: np.ndarray  # of its normal: 0 along the rows, 1 across them
    sign: np.ndarray  # 1 where the room ends towards the high end of that axis, else -1
    at: np.ndarray  # its outermost coordinate, inside the edge gap
    length: np.ndarray


class MaterialCosts:
    """The spans of one material. `worth` is the cost of a square millimetre of offcut, or None to count cuts.

    `lost` is the share of what is cut off that reuse does not save today.
    """

    def __init__(self, surfaces: Surfaces, covering: Covering, worth: float | None, lost: float) -> None:
        self.surfaces, self.covering, self.worth, self.lost = surfaces, covering, worth, lost
        self._reused = worth is not None and surfaces.specification.reuse != "none"
        self._stock = stock_of(covering, surfaces.specification)

    @cached_property
    def step_cost(self) -> float:
        """What it would cost if each row and course lost a whole step."""
        total = 0.0
        for spans in self.spans:
            tooth = getattr(spans.cost, "tooth", spans.cost)
            if isinstance(tooth, Sawtooth):
                total += float(spans.weight.sum()) * (
                    1.0 if tooth.cuts else tooth.step * (NOT_SHARED if self._reused else 1.0)
                )
        return total

    @cached_property
    def spans(self) -> list[Spans]:
        """Those of its walls, floors and ceilings."""
        panels, found = self.covering.panels, list(self._crossings())
        for lying, pattern in enumerate(panels.patterns):
            chosen = panels.table.lying == lying
            if chosen.any() and pattern.shape == "rows":
                found += self._walls(panels.only(chosen), pattern)
        by_pattern: dict[Pattern, list[Field]] = {}
        for field in self.covering.fields:
            if not field.facet and field.pattern.shape != "herringbone":
                by_pattern.setdefault(field.pattern, []).append(field)
        for pattern, fields in by_pattern.items():
            found += self._fields(fields, pattern)
        return [spans for spans in found if len(spans.room)]

    def _weight(self, rows: np.ndarray, width: float) -> np.ndarray:
        return rows * (1.0 if self.worth is None else width * self.worth)

    def _row_weight(self, pattern: Pattern, rows: np.ndarray, width: float) -> np.ndarray:
        return self._weight(rows, width) * (NOT_SHARED if self._reused and pattern.support else 1.0)

    def _tooth(self, pattern: Pattern, pitch: float, joint: float) -> Cost:
        """The cost of the end of a row of boards or tiles."""
        tooth = Sawtooth(pitch, joint, joint + pattern.filled, self.worth is None)
        if not self._reused:
            return tooth
        if pattern.support:  # an offcut is of use if it reaches from stud to stud
            return replace(tooth, step=pitch / max(round(pitch / pattern.support), 1))
        centres = pattern.set_out != "corner"
        return SharedUnits(tooth, self._stock.kerf, pattern.short * centres)

    def _crossings(self) -> Iterator[Spans]:
        """A jog costs a unit in each row when it grows to break its wall in two, and again when it grows into the
        count. Shrinking out of the count would fake a saving."""
        surfaces, (material, pattern, _, _) = self.surfaces, self.covering
        faces, shortest = surfaces.faces, surfaces.specification.shortest_face - EXACT / 2
        own = surfaces.applied[material.kind] == list(surfaces.specification.named).index(material.name)
        short = (own & (faces.length < shortest + NEAR)).nonzero()[0]
        if not len(short):
            return
        room, length = faces.room[short], faces.length[short]
        unit = 1.0 if self.worth is None else self.lost * pattern.length / pattern.parts
        weight = unit * self._weight(np.ceil(surfaces.built.heights[room] / pattern.row_pitch), pattern.width)
        spans = Spans(linear, room, length, weight, Ends.of_faces(faces, short))
        yield spans._replace(cost=Crossing(shortest, True)).rows(length < shortest)
        yield spans._replace(cost=Crossing(shortest, False), weight=weight * BARRIER).rows(length >= shortest)
        runs_on = [surfaces.ahead.get(one) == other for one, other in zip(faces.before[short], faces.after[short])]
        # The new end of a course is cut by half a step on average.
        broken = spans._replace(cost=Crossing(IN_LINE, True), weight=weight / min(pattern.parts, 2))
        yield broken.rows(np.array(runs_on) & (length < IN_LINE))

    def _walls(self, panels: Panels, pattern: Pattern) -> Iterator[Spans]:
        table = panels.table
        level = table.height + pattern.gap + (0.0 if pattern.parts > 1 else pattern.bottom)
        rows, spare = _rows_under(pattern, level), cut_from_top(pattern, level)
        if self.worth is None:
            rows, per_length = rows - (spare > EXACT), (spare > EXACT) / pattern.pitch
        else:
            cut_back = rows * pattern.width * (pattern.length + pattern.joint - pattern.pitch)
            per_length = self.worth * self.lost * (spare * pattern.length + cut_back) / pattern.pitch
        ends = Ends.along(self.surfaces.walk.axis[table.face], table.corners)
        yield Spans(linear, table.room, table.length, per_length, ends).rows(per_length > 0)
        if pattern.parts > 1:
            yield self._piers(panels, pattern, rows.astype(int))
            return
        cycle = pattern.cycle if pattern.offset else 1
        for turn in range(cycle):
            weight = self._row_weight(pattern, np.ceil((rows - turn) / cycle).clip(0), pattern.width)
            staggered = (table.length > pattern.pitch) | (not pattern.support)  # one board may span a wall
            length = table.length + turn * pattern.offset * staggered
            yield Spans(self._tooth(pattern, pattern.pitch, pattern.joint), table.room, length, weight, ends).rows(
                weight > 0
            )

    def _piers(self, panels: Panels, pattern: Pattern, courses: np.ndarray) -> Spans:
        """Courses run from corner to corner, or between the corners and the jambs that they meet."""
        table, holes, every = panels.table, panels.holes, np.arange(len(panels))
        most = courses[holes.panel]
        first = np.minimum(_rows_under(pattern, holes.bottom), most).astype(int)
        whole_courses = nearest_levels(pattern, laid_head(pattern, holes.top))[0] / pattern.row_pitch
        last = np.where(holes.top >= table.height[holes.panel], most, np.rint(whole_courses).clip(first, most))
        last = last.astype(int)
        owners = np.concatenate([every, every, holes.panel, holes.panel])
        panel, lowest, count = between_breaks(owners, np.concatenate([0 * courses, courses, first, last]))

        # In each band of courses, a pier ends at each opening that the band meets, and one at the far corner.
        band, hole = matching(panel, holes.panel)
        met = (first[hole] <= lowest[band]) & (lowest[band] < last[hole])
        band = np.concatenate([band[met], np.arange(len(panel))])
        order = band.argsort(kind="stable")
        band, hole = band[order], np.concatenate([hole[met], np.full(len(panel), -1)])[order]
        behind = np.roll(hole, 1)
        start = np.append(holes.right, 0.0)[behind]
        end = np.where(hole < 0, table.length[panel[band]], np.append(holes.left, 0.0)[hole])
        openings = np.append(holes.opening, -1)[np.stack([behind, hole], axis=1)]

        cuts, panel = self.worth is None, panel[band]
        step, packed = pattern.pitch / pattern.parts, max(pattern.thinnest, THIN)
        tooth = Sawtooth(step, pattern.joint, EXACT, cuts, pattern.tolerance, pattern.parts, packed)
        # Of two courses that fit, one ends in a half anyway.
        weight = self._weight(count[band] / (2 if cuts else 1), pattern.width)
        if self._reused:
            weight *= np.where(end - start < pattern.pitch, SHORT_PIER, NOT_SHARED)
        ends = Ends.along(self.surfaces.walk.axis[table.face[panel]], table.corners[panel], openings)
        cost = SharedBlocks(tooth, spared_by_reuse(pattern, self._stock)) if self._reused else tooth
        return Spans(cost, table.room[panel], end - start, weight, ends).rows(end - start > -EXACT)

    def _fields(self, fields: list[Field], pattern: Pattern) -> Iterator[Spans]:
        """Each side costs what is cut along it, measured from the pin or from the cheaper of the longest two."""
        sides = self._sides(fields, pattern.gap)
        rooms, pinned = np.array([field.room for field in fields]), np.array([field.pinned for field in fields])
        for axis in (0, 1):
            own = rows_of(sides, sides.axis == axis)
            # The longest side of each field towards the low end and towards the high end, as places in `own`.
            longest = np.full((2, len(fields)), -1)
            longest[(own.sign[::-1] > 0) * 1, own.field[::-1]] = np.arange(len(own.face))[::-1]
            count = np.bincount(own.field, minlength=len(fields))
            wanted = np.ones(len(own.face), bool)
            if pattern.set_out == "centred":  # the grid moves with both, so only their distance is simple
                wanted = np.isin(np.arange(len(own.face)), longest) | pinned[own.field]
            from_low, from_high = (
                self._from_anchor(own, pattern, axis, rooms, np.where(pinned, -1, anchors), opposite)
                for anchors, opposite in (longest, longest[::-1])
            )
            may_turn = ~pinned & (count != 2) & (pattern.set_out != "corner") & (longest[1] >= 0)
            cheaper = _prices(from_high, own.field, len(fields)) < _prices(from_low, own.field, len(fields))
            high = may_turn & (cheaper | (longest[0] < 0))
            for choice, chosen in ((from_low, ~high & (pinned | (longest[0] >= 0))), (from_high, high)):
                yield from (spans.rows(wanted & chosen[own.field] & (spans.weight != 0)) for spans in choice)

    def _sides(self, fields: list[Field], gap: float) -> _Sides:
        """Short sides are left out: they seldom decide a unit, and each side makes the problem harder to solve."""
        faces, field_of = self.surfaces.faces, np.full(len(self.surfaces.heights), -1)
        for place, field in enumerate(fields):
            field_of[[field.room, *field.rooms]] = place
        face = ((field_of[faces.room] >= 0) & (faces.length >= SHORTEST_COUNTED)).nonzero()[0]
        field = field_of[faces.room[face]]
        origin, xaxis = (np.array([getattr(one, name) for one in fields])[field] for name in ("origin", "xaxis"))
        along, across = dot(faces.outward[face], xaxis), cross(xaxis, faces.outward[face])
        axis = (np.abs(along) <= SQUARE) * 1
        facing = np.where(axis, across, along)
        sign = np.sign(facing).astype(int)
        direction = np.where(axis[:, None], xaxis[:, ::-1] * (-1.0, 1.0), xaxis) * sign[:, None]
        reach = np.maximum(dot(faces.start[face] - origin, direction), dot(faces.end[face] - origin, direction))
        sides = _Sides(face, field, axis, sign, ((reach - gap) * sign).round(4), faces.length[face].round(2))
        sides = rows_of(sides, np.abs(facing) > SQUARE)
        return rows_of(sides, np.lexsort((-sides.length, sides.field)))

    def _from_anchor(
        self, sides: _Sides, pattern: Pattern, axis: int, rooms: np.ndarray, anchors: np.ndarray, opposite: np.ndarray
    ) -> list[Spans]:
        """Spans with a row for each side, when each field is set out from its anchor, or with -1 from its origin."""
        steps = [(pattern.pitch, pattern.joint), (pattern.row_pitch, pattern.row_joint)]
        (pitch, joint), (row_pitch, row_joint) = steps[axis], steps[1 - axis]
        anchor, place, outward = anchors[sides.field], np.arange(len(sides.face)), self.surfaces.faces.outward
        anchored = anchor >= 0
        start, way = sides.at[anchor] * anchored, np.where(anchored, -sides.sign[anchor], 1)
        length = sides.sign * (sides.at - start) - joint * (sides.sign != way)
        corners = np.stack([np.where(anchored, sides.face[anchor], -1), sides.face], axis=1)
        ways = np.stack([outward[sides.face[anchor]] * (sides.sign * way)[:, None], outward[sides.face]], axis=1)
        ends, room = Ends(corners, np.full_like(corners, -1), ways), rooms[sides.field]

        rows, width = sides.length / row_pitch * (place != anchor), row_pitch - row_joint
        found = []
        if self.worth is not None:
            # The last row along the far side is cut too, and another unit brings more of that offcut.
            far = anchored & (place == opposite[sides.field])
            whole = np.where(far, np.ceil((sides.length - 2 * pattern.gap - THIN) / row_pitch), rows)
            found.append(Spans(linear, room, length, self._weight(whole - rows, width) * self.lost, ends))
            rows = whole
        cycle = pattern.cycle if pattern.offset and axis == 0 else 1
        for turn in range(cycle):
            ahead = sides.sign * pattern.offset * turn
            found.append(
                Spans(
                    self._tooth(pattern, pitch, joint),
                    room,
                    length + ahead,
                    self._row_weight(pattern, rows / cycle, width),
                    ends,
                )
            )
        return found


def _rows_under(pattern: Pattern, level: np.ndarray) -> np.ndarray:
    """How many rows, whole or cut, lie under a top or a sill."""
    top = nearest_levels(pattern, laid_top(pattern, level))[1]
    return np.rint((top - pattern.bottom - pattern.gap + pattern.row_joint) / pattern.row_pitch).clip(0)


def _prices(choice: list[Spans], field: np.ndarray, count: int) -> np.ndarray:
    """What the cuts along the sides of each field cost today."""
    costs = sum(spans.cost(spans.length) * spans.weight for spans in choice if spans.cost is not linear)
    return np.bincount(field, costs, count).round(6)
