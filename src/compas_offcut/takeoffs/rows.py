"""One course of masonry, or one row of boards or tiles, from end to end."""

from __future__ import annotations

import math

from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs.patterns import THIN, Pattern, setback

# Equal pieces in a row: where the first starts, their length, their number, their pitch, and the length of their blank.
Run = tuple[float, float, int, float, float]


def course(pattern: Pattern, start: float, extent: float, odd: bool) -> list[Run]:
    """Masonry that shows a unit's end at both ends of `extent` (Eq. 3-7 of the paper).

    It takes a whole number of steps. What they overshoot is cut from the last piece, unless the joints can absorb it.
    """
    joint, parts, unit = pattern.joint, pattern.parts, pattern.length
    step = pattern.pitch / parts
    steps = max(round((extent + joint) / step), 1)
    over = steps * step - joint - extent
    fits = abs(over) <= max(EXACT, pattern.tolerance * ((steps - 1) // parts))
    if not fits and over < 0:
        steps, over = steps + 1, over + step
    if steps <= parts:
        blank = steps * step - joint
        return [(start, blank if fits else extent, 1, 0.0, blank)]

    leading = 1 if odd and pattern.offset else 0
    wholes, rest = divmod(steps - leading - 1, parts)
    blank = (rest + 1) * step - joint
    last, back = blank, 0.0
    if fits:
        joint -= over / (leading + wholes)
    else:
        last -= over
        back = max(unit / 4 - last, 0.0) if wholes else 0.0  # a closer is a quarter of a unit at least
    runs = []
    x, part = start, step - pattern.joint
    if leading:
        runs.append((x, part, 1, 0.0, part))
        x += part + joint
    if wholes > bool(back):
        runs.append((x, unit, wholes - bool(back), unit + joint, unit))
    x += wholes * (unit + joint)
    if back:
        runs.append((x - unit - joint, unit - back, 1, 0.0, unit))
    runs.append((x - back, last + back, 1, 0.0, blank))
    return runs


def row(pattern: Pattern, origin: float, extent: float) -> list[Run]:
    """Boards or tiles from 0 to `extent`, on a grid that has a unit starting at `origin`."""
    pitch, unit = pattern.pitch, pattern.length
    size = pitch - pattern.joint
    first = math.floor((THIN - size - origin) / pitch) + 1
    count = math.ceil((extent - THIN - origin) / pitch) - first
    if count <= 0:
        return [(0.0, min(extent, size), 1, 0.0, unit)]
    x = origin + first * pitch
    low = x if x >= -EXACT else 0.0
    end = x + (count - 1) * pitch
    high = end + size if end + size <= extent + EXACT else extent
    if count == 1:
        return [(low, high - low, 1, 0.0, unit)]
    back = setback(high - end, size if count > 2 else x + size - low, pattern.short, pattern.support)
    runs = [(low, x + size - low - back * (count == 2), 1, 0.0, unit)]
    middle = count - 2 - bool(back)
    if middle > 0:
        runs.append((x + pitch, size, middle, pitch, unit))
    if back and count > 2:
        runs.append((end - pitch, size - back, 1, 0.0, unit))
    runs.append((end - back, high - end + back, 1, 0.0, unit))
    return runs
