"""The tops of walls as profiles: pairs of a distance and the height there, in rising order of distance."""

from __future__ import annotations

from collections.abc import Sequence

from compas_offcut.model.ceilings import simplified
from compas_offcut.model.values import Point

Profile = list[Point]

_SAME = 0.01  # mm


def _over(profile: Sequence[Point], low: float, high: float) -> tuple[float, float]:
    """The heights at the two ends of a range within which the profile is straight. Its end pieces run on."""
    middle = (low + high) / 2
    pieces = [(a, b) for a, b in zip(profile, profile[1:]) if b[0] - a[0] > _SAME]
    if not pieces:
        return profile[0][1], profile[0][1]
    (start, first), (end, last) = next((piece for piece in pieces if middle <= piece[1][0]), pieces[-1])
    rise = (last - first) / (end - start)
    return max(first + rise * (low - start), 0.0), max(first + rise * (high - start), 0.0)


def highest(profiles: Sequence[Sequence[Point]], low: float, high: float) -> Profile:
    """The higher of one or two profiles at each place from `low` to `high`."""
    inner = {distance for profile in profiles for distance, _ in profile if low + _SAME < distance < high - _SAME}
    stops = [low, *sorted(inner), high]
    found = []
    for start, end in zip(stops, stops[1:]):
        (a, b), (c, d) = _over(profiles[0], start, end), _over(profiles[-1], start, end)
        found.append((start, max(a, c)))
        if (a - c) * (b - d) < 0:
            share = (a - c) / (a - c - b + d)
            found.append((start + share * (end - start), a + share * (b - a)))
        found.append((end, max(b, d)))
    return simplified(found)


def measured_from(profile: Sequence[Point], start: float, way: float) -> Profile:
    """A profile along another line, on which its own distances begin at `start` and grow by `way` for each unit."""
    moved = [(start + way * distance, height) for distance, height in profile]
    return moved if way > 0 else moved[::-1]


def in_a_row(parts: Sequence[Profile], length: float) -> Profile:
    """One profile from 0 to `length`, from parts that may overlap. Over a gap, the higher of its two sides runs on."""
    found: Profile = []
    for part in sorted(parts):
        reached = found[-1][0] if found else 0.0
        low, high = max(part[0][0], reached), min(part[-1][0], length)
        if high > low + _SAME:
            piece = highest([part], low, high)
            over_gap = max(piece[0][1], found[-1][1] if found else 0.0)
            found += [(reached, over_gap), (low, over_gap), *piece] if low > reached + _SAME else piece
    found = found or [(0.0, parts[0][0][1])]
    return simplified([*found, (length, found[-1][1])])
