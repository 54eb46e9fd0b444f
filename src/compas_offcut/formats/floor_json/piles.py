"""Refuse rooms that were never placed, before anything compares each with every other."""

from __future__ import annotations

from collections import Counter

from compas_offcut.errors import InputError
from compas_offcut.model import Floor

MOST_AT_ONE_CORNER = 9
DEEPEST_PILE = 2.5  # the area of the rooms over that of the box round them
FEWEST_IN_PILE = 4


def refuse_piles(floor: Floor) -> None:
    """Refuse a floor whose rooms lie on top of one another, as in a list of sizes, or of unnamed storeys."""
    outlines = [tuple(zip(*room.polygon)) for room in floor.rooms]
    corners = [(min(xs), min(ys)) for xs, ys in outlines]
    [(corner, count)] = Counter(corners).most_common(1)
    width = max(max(xs) for xs, _ in outlines) - min(x for x, _ in corners)
    depth = max(max(ys) for _, ys in outlines) - min(y for _, y in corners)
    deep = len(corners) >= FEWEST_IN_PILE and sum(room.area for room in floor.rooms) > DEEPEST_PILE * width * depth > 0
    if count > MOST_AT_ONE_CORNER or deep:
        piled = [room for room, own in zip(floor.rooms, corners) if own == corner]
        place = "{} start at ({:.0f}, {:.0f}) mm".format(count, *corner) if count > 1 else "they overlap several deep"
        raise InputError(
            f"The rooms lie on top of one another: of {len(corners)}, {place}. "
            "Give each room its own position, and each storey its own floor.",
            [piled[0].polygon],
        )
