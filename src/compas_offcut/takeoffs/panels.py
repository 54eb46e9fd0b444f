"""Set out a wall row by row, round its openings. Rows that are alike are laid once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from compas_offcut.memory import Memory
from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.patterns import THIN, Layout, Pattern, centred_start
from compas_offcut.takeoffs.rows import Run, course, row
from compas_offcut.takeoffs.surfaces import Panel, Rectangle

NEAR_JAMB = 50.0  # a joint between boards this near to the side of an opening is apt to crack

Lot = tuple[float, ...]
Strip = tuple[float, float, float, float, float]  # left, right; bottom and top within its row; the solid height

_layouts: Memory[Layout] = Memory(4000)


class Band(NamedTuple):
    """Rows that are alike, but for the offset of every other one."""

    y: float
    height: float  # of each
    first: int
    rows: int
    strips: list[Strip] | None  # where openings meet them


class Attempt(NamedTuple):
    """One set-out of a wall."""

    lots: list[Lot]
    set_out: str
    mirrored: bool
    openings: tuple[Rectangle, ...]  # as seen from where it starts


def lay_panel(pattern: Pattern, panel: Panel, backwards: bool) -> Layout:
    """The pieces of a panel. Its first corner is at its far end if `backwards`."""
    key = (pattern, panel.length, panel.height, panel.openings, backwards)
    return _layouts.get(key) or _layouts.put(key, _best(*key))


def _best(pattern: Pattern, length: float, height: float, openings: tuple[Rectangle, ...], backwards: bool) -> Layout:
    def attempt(set_out: str, mirrored: bool) -> Attempt:
        seen = tuple([(length - b, length - a, low, high) for a, b, low, high in openings]) if mirrored else openings
        origin = centred_start(length, pattern.pitch, pattern.joint) if set_out == "centred" else 0.0
        bands = _bands(pattern, length, height, seen)
        lots = _courses(pattern, length, bands) if pattern.parts > 1 else _rows(pattern, length, bands, origin)
        return Attempt(lots, set_out, mirrored, seen)

    chosen = attempt("centred" if pattern.set_out == "centred" else "corner", backwards)
    if pattern.set_out == "best" and _may_improve(pattern, length, height, chosen):
        others = [attempt("corner", not backwards)] if openings else []
        chosen = min(chosen, *others, attempt("centred", backwards), key=lambda one: _faults(pattern, one))
    lots = chosen.lots
    if chosen.mirrored:
        lots = [(length - one[lot.X] - _reach(one), *one[1:]) for one in lots]
    return Layout(np.array(lots, float).reshape(-1, lot.COLUMNS), chosen.set_out)


def _reach(one: Lot) -> float:
    return (one[lot.ALONG] - 1) * one[lot.PITCH] + one[lot.LENGTH]


def _may_improve(pattern: Pattern, length: float, height: float, attempt: Attempt) -> bool:
    """Whether another set-out could save a unit or avoid a flaw. An opening saves one only where it fills a row."""
    pitch = pattern.row_pitch
    for _, _, sill, head in attempt.openings:
        if min(math.ceil((sill - THIN) / pitch) * pitch + pattern.width, height) <= head + THIN:
            return True
    narrow = length > pattern.short and any(one[lot.LENGTH] < pattern.short for one in attempt.lots)
    return narrow or bool(pattern.offset) or _at_jambs(pattern, attempt) > 0


def _faults(pattern: Pattern, attempt: Attempt) -> tuple[float, ...]:
    """What ranks set-outs: the units, then slivers and joints at jambs, then cuts."""
    units = flaws = cuts = 0.0
    for one in attempt.lots:
        count = one[lot.ALONG] * one[lot.ROWS]
        units, flaws, cuts = units + count, flaws + count * one[lot.SLIVER], cuts + count * one[lot.CUT]
    return units, flaws + _at_jambs(pattern, attempt), cuts


def _at_jambs(pattern: Pattern, attempt: Attempt) -> int:
    """How many joints between boards rise from the corner of an opening."""
    found = 0
    for left, right, _, head in attempt.openings if pattern.support else ():
        for x, y, _, width, *_ in attempt.lots:
            found += x > EXACT and y - EXACT <= head < y + width and min(abs(x - left), abs(x - right)) < NEAR_JAMB
    return found


def _bands(pattern: Pattern, length: float, height: float, openings: tuple[Rectangle, ...]) -> Iterator[Band]:
    """The rows between the sills, the heads and the top row. A course of masonry lies on its bed joint."""
    pitch, base = pattern.row_pitch, pattern.row_joint if pattern.parts > 1 else 0.0
    thin = max(THIN, base)  # a gap no higher than this is filled
    count = math.ceil((height - base - thin) / pitch)
    breaks = {0, count - 1, count}
    for opening in openings:
        for level in opening[2:]:
            if 0 < level < height:
                breaks.update((n := int((level - base) // pitch), n + 1))
    listed = sorted(n for n in breaks if 0 <= n <= count)
    for first, last in zip(listed, listed[1:]):
        y = base + first * pitch
        top = y + pattern.width if y + pattern.width <= height + EXACT else height
        crossing = [one for one in openings if one[2] < top - EXACT and one[3] > y + EXACT]
        yield Band(y, top - y, first, last - first, _strips(length, y, top, thin, crossing) if crossing else None)


def _strips(length: float, bottom: float, top: float, thin: float, openings: list[Rectangle]) -> list[Strip]:
    """The solid parts of a row, split at each jamb. Openings may overlap."""
    edges = sorted({0.0, length, *[x for opening in openings for x in opening[:2]]})
    strips = []
    for left, right in zip(edges, edges[1:]):
        holes = [one[2:] for one in openings if one[0] <= left and one[1] >= right]
        if not holes:
            strips.append((left, right, 0.0, top - bottom, top - bottom))
            continue
        solid, reached = [], bottom
        for low, high in (*sorted(holes), (top, top)):
            if low - reached > thin:
                solid.append((reached - bottom, low - bottom))
            reached = max(reached, high)
        if solid:
            strips.append((left, right, solid[0][0], solid[-1][1], sum([high - low for low, high in solid])))
    return strips


def _alternate(pattern: Pattern, band: Band) -> list[tuple[bool, Band]]:
    """The even rows of a band and its odd ones, where those differ."""
    y, height, first, rows, strips = band
    if rows == 1 or not pattern.offset:
        return [(bool(pattern.offset and first % 2), band)]
    return [
        (first % 2 == 1, Band(y, height, first, (rows + 1) // 2, strips)),
        (first % 2 == 0, Band(y + pattern.row_pitch, height, first + 1, rows // 2, strips)),
    ]


def _rows(pattern: Pattern, length: float, bands: Iterator[Band], origin: float) -> list[Lot]:
    """Boards and tiles keep to one grid, and are cut round the openings."""
    plain = [row(pattern, origin - ahead, length) for ahead in dict.fromkeys((0.0, pattern.offset))]
    lots: list[Lot] = []
    for band in bands:
        for odd, rows in _alternate(pattern, band):
            lots += (_lots if band.strips is None else _clipped)(pattern, plain[odd], rows, 1.0)
    return lots


def _courses(pattern: Pattern, length: float, bands: Iterator[Band]) -> list[Lot]:
    """Each pier and return is set out from its own jamb. Openings answer for what that adds to the offcut."""
    plain = [course(pattern, 0.0, length, odd) for odd in (False, True)]
    lots: list[Lot] = []
    for band in bands:
        piers = [] if band.strips is None else _piers(band.strips)
        notched = band.strips and any(strip[4] < band.height - EXACT for strip in band.strips)
        for odd, rows in _alternate(pattern, band):
            runs, share = plain[odd], 1.0
            if band.strips is not None and piers != [[0.0, length]]:
                runs = [run for left, right in piers for run in course(pattern, left, right - left, odd)]
                share = min(_offcut(plain[odd]) / (_offcut(runs) or 1.0), 1.0)
            lots += (_clipped if notched else _lots)(pattern, runs, rows, share)
    return lots


def _offcut(runs: list[Run]) -> float:
    return sum([(blank - length) * count for _, length, count, _, blank in runs])


def _piers(strips: list[Strip]) -> list[list[float]]:
    piers: list[list[float]] = []
    for strip in strips:
        if piers and piers[-1][1] == strip[0]:
            piers[-1][1] = strip[1]
        else:
            piers.append([strip[0], strip[1]])
    return [pier for pier in piers if pier[1] - pier[0] > THIN]


def _lots(pattern: Pattern, runs: list[Run], band: Band, share: float) -> list[Lot]:
    """Pieces that no opening touches. `share` of what is cut from their length counts as the end of the row."""
    y, height, _, rows, _ = band
    unit, width, short = pattern.length, pattern.width, pattern.short
    apart = pattern.row_pitch * (2 if pattern.offset else 1)
    ripped, low = height < width - EXACT, height < pattern.low
    lots: list[Lot] = []
    for x, length, count, pitch, blank in runs:
        if ripped or length < unit - EXACT:
            end, top = (blank - length) * height * share, blank * (width - height)
            sliver = low or length < short
            lots.append((x, y, length, height, length * height, count, pitch, rows, apart, blank, end, top, 1, sliver))
        else:
            lots.append((x, y, unit, width, unit * width, count, pitch, rows, apart, unit, 0.0, 0.0, 0, 0))
    return lots


def _clipped(pattern: Pattern, runs: list[Run], band: Band, share: float) -> list[Lot]:
    """The same pieces, less what the openings take."""
    strips, full = band.strips or [], band.height - EXACT
    clear: list[Run] = []
    touched: list[Run] = []
    shapes: list[Lot] = []
    for start, length, count, pitch, blank in runs:
        place = 0
        while place < count:
            x = start + place * pitch
            inner, outer = x + EXACT, x + length - EXACT
            under = [strip for strip in strips if strip[0] < outer and strip[1] > inner]
            alike = 1
            if len(under) == 1 and under[0][0] <= inner and under[0][1] >= outer:
                _, right, bottom, top, solid = under[0]
                alike = min(count - place, int((right - outer) // pitch) + 1) if pitch else 1
                (clear if solid >= full else touched).append((x, length, alike, pitch, blank))
                if solid < full:
                    shapes.append((x, bottom, length, top - bottom, length * solid))
            elif under and (shape := _notched(x, x + length, under)):
                touched.append((x, length, 1, 0.0, blank))
                shapes.append(shape)
            place += alike
    lots = _lots(pattern, clear, band, share)
    for (left, bottom, along, across, area), uncut in zip(shapes, _lots(pattern, touched, band, share)):
        sliver = along < pattern.short or across < pattern.low
        lots.append((left, band.y + bottom, along, across, area, *uncut[lot.ALONG : lot.CUT], 1, sliver))
    return lots


def _notched(left: float, right: float, strips: list[Strip]) -> Lot:
    """The corner, the size and the area of what is solid between two joints; nothing if that is too thin to cut."""
    covered = area = 0.0
    bottom, top = math.inf, -math.inf
    for low, high, sole, crown, solid in strips:
        width = (high if high < right else right) - (low if low > left else left)
        covered, area = covered + width, area + width * solid
        bottom, top = sole if sole < bottom else bottom, crown if crown > top else top
    left, right = max(strips[0][0], left), min(strips[-1][1], right)
    return (left, bottom, right - left, top - bottom, area) if covered > THIN else ()
