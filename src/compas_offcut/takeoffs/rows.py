"""Courses of masonry, and rows of boards or tiles, from end to end. Each function lays many at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_offcut.plan.faces import EXACT, NOISE
from compas_offcut.takeoffs.patterns import THIN, Pattern, setback


class Runs(NamedTuple):
    """Equal pieces that follow one another in a row."""

    row: np.ndarray
    x: np.ndarray  # where the first starts
    length: np.ndarray
    number: np.ndarray
    pitch: np.ndarray
    blank: np.ndarray  # the length of the unit, or of the part unit, that each is cut from
    closer: np.ndarray  # whether the bond of a corner asks for the piece


def corner_steps(pattern: Pattern, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What a course gains at a corner, as whole steps and the rest. A closer and its joint fill that rest."""
    step = pattern.pitch / pattern.parts
    steps = np.floor((reach + NOISE) / step)
    rest = reach - steps * step
    too_thin = (rest > EXACT) & (rest - pattern.joint < max(pattern.thinnest, THIN))
    return steps - too_thin, np.where(rest > EXACT, rest + step * too_thin, 0.0)


def courses(
    pattern: Pattern, start: np.ndarray, extent: np.ndarray, leading: np.ndarray, closers: np.ndarray, into: np.ndarray
) -> Runs:
    """Masonry that shows a unit's end at both ends of `extent` (Eq. 3-7 of the paper).

    It takes a whole number of steps. What they overshoot is cut from the last piece, unless the joints can absorb it.
    A course opens with `leading` steps of a unit. `closers` has the room that a closer takes beside each end, and
    `into` is how far it runs into the corner at its end.
    """
    parts, unit, step = pattern.parts, pattern.length, pattern.pitch / pattern.parts
    closers = closers * (extent - closers.sum(axis=1) > unit + step)[:, None]
    bonded = extent - closers.sum(axis=1)
    steps = np.maximum(np.rint((bonded + pattern.joint) / step), 1)
    over = steps * step - pattern.joint - bonded
    fits = np.abs(over) <= np.maximum(EXACT, pattern.tolerance * ((steps - 1) // parts))
    more = ~fits & (over < 0)
    steps, over = steps + more, over + step * more

    leading = np.where(steps > parts, leading, 0)
    wholes, rest = np.divmod(steps - leading - 1, parts)
    blank = (rest + 1) * step - pattern.joint
    last = blank - over * ~fits
    joints = (leading > 0) + wholes + (closers > 0).sum(axis=1)
    joint = pattern.joint - fits * over / np.maximum(joints, 1)
    quoin = (leading == 0) & (wholes > 0) & (closers[:, 0] > 0)  # a whole unit at the corner, before its closer
    first = np.where(leading > 0, leading * step - pattern.joint, unit)
    # The last piece is a quarter of a unit at least. The piece before it is cut to make way.
    wanted = np.maximum(unit / 4 - last, 0.0) * ~fits
    back = wanted * (wholes > quoin)
    from_first = wanted * ((wholes == quoin) & (first - wanted >= unit / 4) & (quoin | (leading > 0)))

    # A short piece cannot bond a corner, so it changes places with the unit before it.
    swapped = ~fits & (into > 0) & (last < into + unit / 4) & (wholes > quoin)
    before = (back > 0) | swapped

    whole, one = np.full(len(start), unit), np.ones(len(start))
    near, far = (closers - pattern.joint).T
    near_blank, far_blank = _closer_blanks(pattern, closers).T
    lengths = np.stack([first - from_first, near, whole, whole - back, far, last + back + from_first], axis=1)
    numbers = np.stack([quoin | (leading > 0), near > 0, wholes - quoin - before, before, far > 0, one], axis=1)
    blanks = np.stack([first, near_blank, whole, whole, far_blank, blank], axis=1)
    for column in (lengths, blanks):
        column[swapped, 3], column[swapped, 5] = column[swapped, 5], column[swapped, 3]
    pitches = lengths + joint[:, None]
    taken = numbers * pitches
    x = start[:, None] + taken.cumsum(axis=1) - taken
    row, slot = used = numbers.nonzero()
    return Runs(row, x[used], lengths[used], numbers[used], pitches[used], blanks[used], (slot == 1) | (slot == 4))


def _closer_blanks(pattern: Pattern, closers: np.ndarray) -> np.ndarray:
    """A unit is split into as many closers as it holds. As with halves, the splitting may take about a joint."""
    share = pattern.pitch / ((pattern.pitch + NOISE) // closers.clip(EXACT, pattern.pitch))
    return np.where(share - closers <= pattern.joint / 2, closers, share) - pattern.joint


def rows(pattern: Pattern, start: np.ndarray, end: np.ndarray, origin: np.ndarray) -> Runs:
    """Boards or tiles from `start` to `end`, on a grid that has a unit starting at `origin`."""
    pitch, size = pattern.pitch, pattern.pitch - pattern.joint
    place = np.floor((start + pattern.filled - size - origin) / pitch) + 1
    count = np.ceil((end - pattern.filled - origin) / pitch) - place
    first = np.where(count > 0, origin + place * pitch, start)  # a stretch that lies within a joint takes one piece
    count = np.maximum(count, 1)
    last = first + (count - 1) * pitch
    low = np.where(first >= start - EXACT, first, start)
    high = np.where(last + size <= end + EXACT, last + size, end)
    opening = np.where(count > 1, first + size, high) - low
    previous = np.where(count > 2, size, opening)
    back = setback(high - last, previous, pattern.short, pattern.setback_step, pattern.filled) * (count > 1)

    cut_back = (back > 0) & (count > 2)
    whole = np.full(len(start), size)
    x = np.stack([low, first + pitch, last - pitch, last - back], axis=1)
    lengths = np.stack([opening - back * (count == 2), whole, whole - back, high - last + back], axis=1)
    numbers = np.stack([count > 0, np.maximum(count - 2 - cut_back, 0), cut_back, count > 1], axis=1)
    row, _ = used = numbers.nonzero()
    same = np.ones(len(row))
    return Runs(row, x[used], lengths[used], numbers[used], same * pitch, same * pattern.length, same < 0)
