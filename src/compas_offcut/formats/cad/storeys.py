"""Which storey each shape of a drawing belongs to."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

import shapely

from compas_offcut.formats.cad.outlines import STOREY
from compas_offcut.formats.cad.shapes import LEVEL, Shape

BELOW = 500.0  # mm that a label, a door or a wall may start below its floor
FULL_HEIGHT = 1800.0  # mm; a lower solid is a lintel, a sill or a parapet


def by_storey(shapes: Sequence[Shape], levels: Sequence[float], span: bool = False) -> list[list[Shape]]:
    """Shapes by the storey that they stand on or, with `span`, by each that they reach into."""
    order = sorted(range(len(levels)), key=lambda place: levels[place])
    rising = [levels[place] for place in order]
    found: list[list[Shape]] = [[] for _ in levels]
    for shape in (shape for shape in shapes if shape.rings):
        low = rising[max(0, bisect_right(rising, shape.low + BELOW) - 1)]
        high = max(low, shape.high - STOREY) if span else low
        for place in order:
            if low <= levels[place] <= high:
                found[place].append(shape)
    return found


def wall_levels(walls: Sequence[Shape]) -> list[float]:
    """The levels on which walls stand, from the lowest up. In a model, only walls of full height count."""
    drawn = [shape for shape in walls if shape.rings and len(shape.points) > 1]
    tall = [shape for shape in drawn if shape.high - shape.low >= FULL_HEIGHT]
    length: Counter[float] = Counter()
    for shape in tall or [shape for shape in drawn if shape.high - shape.low <= LEVEL] or drawn:
        length[shape.low] += shapely.LineString(shape.path).length
    groups: list[Counter[float]] = []
    for low in sorted(length):
        if not groups or low - min(groups[-1]) > STOREY:
            groups.append(Counter())
        groups[-1][low] = length[low]
    most = max((sum(group.values()) for group in groups), default=0)
    return [group.most_common(1)[0][0] for group in groups if sum(group.values()) >= 0.02 * most]
