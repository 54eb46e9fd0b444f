"""What materials cost the optimiser: a sawtooth for each length that ends in a cut. It lays no piece."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compas_offcut.methods.fit import Mix, Span
from compas_offcut.plan.faces import EXACT, IN_LINE, SHORTEST_COUNTED
from compas_offcut.takeoffs.patterns import THIN, Pattern
from compas_offcut.takeoffs.surfaces import SHARP, Covering, Field, Panel, Side, Surfaces

NEAR = 200.0  # usual moves change a length by no more than this
BARRIER = 20.0  # units in each row: more than fitting the faces nearby can save
_MARGIN = 0.01  # keeps clear of the edge of a tolerance, where rounding decides


@dataclass(frozen=True)
class Sawtooth:
    """The millimetres cut from the last step of a row, or with `cuts` whether there are any."""

    step: float
    joint: float
    slack: float  # how much too long a row may be before it takes another step
    cuts: bool
    play: float = 0.0  # masonry: what each joint between whole units can absorb
    parts: int = 1

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        reach = lengths + self.joint
        short = np.ceil((reach - self.slack + _MARGIN) / self.step) * self.step - reach
        # Within the slack the cost is the miss itself, so that a face lands on its size and not beside it.
        costs = (short > EXACT - _MARGIN) + np.abs(short) * 1e-3 * (short < EXACT) if self.cuts else np.abs(short)
        if self.play:
            steps = np.rint(reach / self.step)
            costs = costs * (np.abs(steps * self.step - reach) > (steps - 1) // self.parts * self.play - _MARGIN)
        return costs * (lengths > THIN) if self.parts > 1 else costs


@dataclass(frozen=True)
class Crossing:
    """Whether a length has passed a limit, from the side where it began."""

    limit: float
    under: bool

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        return ((lengths < self.limit) != self.under) * 1.0


def _linear(lengths: np.ndarray) -> np.ndarray:
    return lengths


def _price(spans: list[Span]) -> float:
    """What the cuts along some sides cost today."""
    teeth = [span for span in spans if span.cost is not _linear]
    costs = teeth[0].cost(np.array([span.length for span in teeth]))
    return round(float(costs @ [span.weight for span in teeth]), 6)


class MaterialCosts:
    """The spans of one material. `worth` is the cost of a square millimetre of offcut, or None to count cuts."""

    def __init__(self, surfaces: Surfaces, covering: Covering, worth: float | None) -> None:
        self.surfaces, self.covering, self.worth = surfaces, covering, worth
        faces = surfaces.faces
        self._before, self._after = faces.before.tolist(), faces.after.tolist()
        self._along, self._outward = faces.along.tolist(), faces.outward.tolist()

    def on_walls(self) -> list[Span]:
        """The spans of its panels."""
        return [span for panel in self.covering.panels for span in self._panel(panel)] + list(self._crossings())

    def on_fields(self) -> list[Span]:
        """The spans of its floors and ceilings."""
        return [span for field in self.covering.fields for span in self._field(field)]

    def _crossings(self) -> Iterator[Span]:
        """A jog costs a unit in each row when it grows to break its wall in two, and again when it grows into the
        count. Shrinking out of the count would fake a saving."""
        surfaces, (material, pattern, _, _) = self.surfaces, self.covering
        faces, shortest = surfaces.faces, surfaces.specification.shortest_face - EXACT / 2
        own = surfaces.applied[material.kind] == list(surfaces.specification.named).index(material.name)
        unit = 1.0 if self.worth is None else pattern.length / pattern.parts
        for face in (own & (faces.length < shortest + NEAR)).nonzero()[0].tolist():
            room, length, along = int(faces.room[face]), float(faces.length[face]), ((face, 1.0),)
            weight = unit * self._weight(math.ceil(surfaces.heights[room] / pattern.row_pitch), pattern.width)
            if length < shortest:
                yield Span(room, length, Crossing(shortest, True), along, (), weight)
            else:
                yield Span(room, length, Crossing(shortest, False), along, (), weight * BARRIER)
            if surfaces.ahead.get(self._before[face]) == self._after[face] and length < IN_LINE:
                # The new end of a course is cut by half a step on average.
                yield Span(room, length, Crossing(IN_LINE, True), along, (), weight / min(pattern.parts, 2))

    def _tooth(self, pitch: float, joint: float) -> Sawtooth:
        return Sawtooth(pitch, joint, joint + THIN, self.worth is None)

    def _weight(self, rows: float, width: float) -> float:
        return rows if self.worth is None else rows * width * self.worth

    def _panel(self, panel: Panel) -> Iterator[Span]:
        pattern = self.covering.pattern
        bed = pattern.row_joint if pattern.parts > 1 else 0.0
        rows = math.ceil((panel.height - bed - max(bed, THIN)) / pattern.row_pitch)
        spare = max(rows * pattern.row_pitch - (pattern.row_joint - bed) - panel.height, 0.0)  # cut from the top row
        if self.worth is None:
            rows, per_length = rows - (spare > EXACT), (spare > EXACT) / pattern.pitch
        else:
            cut_back = rows * pattern.width * (pattern.length + pattern.joint - pattern.pitch)
            per_length = self.worth * (spare * pattern.length + cut_back) / pattern.pitch
        whole = self._between(panel, True, True)
        if per_length:
            yield Span(panel.room, panel.length, _linear, *whole, per_length)
        if pattern.parts > 1:
            yield from self._courses(panel, pattern, rows)
            return
        tooth, odd = self._tooth(pattern.pitch, pattern.joint), rows // 2 if pattern.offset else 0
        for count, ahead in ((rows - odd, 0.0), (odd, pattern.offset)):
            if count:
                yield Span(panel.room, panel.length + ahead, tooth, *whole, self._weight(count, pattern.width))

    def _courses(self, panel: Panel, pattern: Pattern, courses: int) -> Iterator[Span]:
        """Courses run from corner to corner, or from each corner to the nearest opening that they meet."""
        step, cuts = pattern.pitch / pattern.parts, self.worth is None
        tooth = Sawtooth(step, pattern.joint, EXACT, cuts, pattern.tolerance, pattern.parts)
        lengths: Counter[tuple[float, bool, bool]] = Counter()
        pitch, bed = pattern.row_pitch, pattern.row_joint
        through = [
            (
                left,
                right,
                math.ceil((sill - 2 * bed) / pitch),
                courses if head >= panel.height else (head + bed) // pitch,
            )
            for left, right, sill, head in panel.openings
        ]
        levels = sorted({0, courses, *(min(max(int(n), 0), courses) for one in through for n in one[2:])})
        for low, high in zip(levels, levels[1:]):
            met = [one for one in through if one[2] <= low < one[3]]
            if met:
                lengths[min(one[0] for one in met), True, False] += high - low
                lengths[panel.length - max(one[1] for one in met), False, True] += high - low
            else:
                lengths[panel.length, True, True] += high - low
        for (length, *ends), count in lengths.items():
            # Of two courses that fit, one ends in a half anyway.
            weight = self._weight(count / 2 if cuts else count, pattern.width)
            yield Span(panel.room, length, tooth, *self._between(panel, *ends), weight)

    def _between(self, panel: Panel, start: bool, end: bool) -> tuple[Mix, Mix]:
        """How a length grows that reaches the panel's start, its end or both, as the `along` and `across` of a span."""
        if start and end and panel.corners == (panel.face, self._after[panel.face]):
            return ((panel.face, 1.0),), ()
        dx, dy = self._along[panel.face]
        across = []
        for corner, way in zip(panel.corners, (-1.0 * start, 1.0 * end)):
            (ax, ay), (bx, by) = self._outward[self._before[corner]], self._outward[corner]
            sine = ax * by - ay * bx
            if way and abs(sine) > SHARP:  # the corner is where the lines of its two faces cross
                across.append((self._before[corner], way * (by * dx - bx * dy) / sine))
                across.append((corner, way * (ax * dy - ay * dx) / sine))
        return (), across

    def _field(self, field: Field) -> Iterator[Span]:
        """Each side costs what is cut along it, measured from the pin or from the cheaper of the longest two.

        A short side seldom decides a unit, and each side makes the problem harder to solve.
        """
        sides = [side for side in self.surfaces.sides(field) if side.length >= SHORTEST_COUNTED]
        for axis in (0, 1):
            own = [side for side in sides if side.axis == axis]
            anchors: list[Side | None] = list({side.sign: side for side in reversed(own)}.values())
            if field.pinned:
                anchors = [None]
            elif len(own) == 2 or field.pattern.set_out == "corner":
                anchors = [side for side in anchors if side and side.sign < 0]
            elif field.pattern.set_out == "centred":  # the grid moves with both, so only their distance is simple
                own = [side for side in anchors if side]
            choices = [list(self._sides(field, own, anchor)) for anchor in anchors]
            if len(choices) > 1:
                choices.sort(key=_price)
            yield from choices[0] if choices else ()

    def _sides(self, field: Field, sides: list[Side], anchor: Side | None) -> Iterator[Span]:
        pattern = field.pattern
        steps = [(pattern.pitch, pattern.joint), (pattern.row_pitch, pattern.row_joint)]
        start, way = (anchor.at, -anchor.sign) if anchor else (0.0, 1)
        longest = next((side for side in sides if side.sign == way), None)
        for side in sides:
            if side is anchor:
                continue
            (pitch, joint), (row_pitch, row_joint) = steps[side.axis], steps[1 - side.axis]
            length = side.sign * (side.at - start) - (0.0 if side.sign == way else joint)
            across = [(side.face, 1.0), *([(anchor.face, side.sign * way * 1.0)] if anchor else [])]
            rows, width = side.length / row_pitch, row_pitch - row_joint
            if side is longest and anchor and self.worth is not None:
                # The last row along this side is cut too, and another unit brings more of that offcut.
                whole = math.ceil((side.length - 2 * pattern.gap - THIN) / row_pitch)
                yield Span(field.room, length, _linear, (), across, self._weight(whole - rows, width))
                rows = whole
            aheads = (0.0, side.sign * pattern.offset) if pattern.offset and side.axis == 0 else (0.0,)
            for ahead in aheads:
                weight = self._weight(rows / len(aheads), width)
                yield Span(field.room, length + ahead, self._tooth(pitch, joint), (), across, weight)
