"""The unit that gives the walls, doors and rooms of a drawing their usual sizes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad import doors, names
from compas_offcut.formats.cad.items import Item
from compas_offcut.formats.cad.sheet import Sheet, places
from compas_offcut.formats.cad.wall_layers import SAMPLE, long_lines
from compas_offcut.model.values import MILLIMETRES
from compas_offcut.plan.rooms import geometry

# How seldom plans are drawn in each unit, on the scale of a misfit: with no sign of feet and inches, and with one.
_SELDOM = {"mm": (0, 4), "cm": (1, 6), "dm": (5, 8), "m": (0, 4), "in": (1.5, 0), "ft": (5, 2)}
_FEET_AND_INCHES = re.compile(r"\d ?'[ -]{0,3}(\d{1,2} ?\"|[xX] ?\d)")

# By which another unit must beat the one that a file states. Nearly half of public drawings state their template's.
_CLEARLY = 5.0
_NEARLY = 2.5


class Fit(NamedTuple):
    """The unit that suits a drawing best, and any others that suit it nearly as well."""

    unit: str
    rivals: list[str]


class _Measure(NamedTuple):
    """A size in the unit on trial, the size that is usual, and the spread of its logarithm."""

    size: float
    usual: float
    spread: float


def fit(sheet: Sheet, walls: Sequence[Item], is_stated: bool) -> Fit:
    """The best unit. That of the sheet, if the file states it, is kept unless another is clearly better."""
    trial = sheet.unit
    measures = list(_measures(sheet, walls))
    if not measures:
        return Fit(trial, [])
    is_imperial = (
        "in" in sheet.drawing.likely_units or sum(bool(_FEET_AND_INCHES.search(t.text)) for t in sheet.texts) > 1
    )
    misfit = {unit: _misfit(measures, MILLIMETRES[unit] / MILLIMETRES[trial]) for unit in (*_SELDOM, trial)}
    odds = {unit: misfit[unit] + seldom[is_imperial] for unit, seldom in _SELDOM.items()}
    odds["dm"] += 5 * (len(measures) < 3)  # which is only a plan drawn at some scale, unless doors or labels agree
    best, *others = sorted(odds, key=lambda unit: odds[unit])
    if is_stated and misfit[trial] <= odds[best] + _CLEARLY:
        return Fit(trial, [])
    return Fit(best, [unit for unit in others if odds[unit] <= odds[best] + _NEARLY])


def _misfit(measures: Sequence[_Measure], factor: float) -> float:
    """The sum of squared deviations. It grows slowly past three, since one measure may be of something else."""
    deviations = [abs(math.log(size * factor / usual)) / spread for size, usual, spread in measures]
    return sum(off**2 if off <= 3 else 9 + 6 * math.log(off - 2) for off in deviations)


def _measures(sheet: Sheet, walls: Sequence[Item]) -> Iterator[_Measure]:
    loosest = sorted(walls, key=lambda item: len(item.instances))[:SAMPLE]
    lines = long_lines(sheet.drawing.shapes(loosest, sheet.unit), 1e-4)
    if not len(lines):
        return
    length = geometry.median(geometry.lengths(lines), geometry.lengths(lines))
    yield _Measure(length, 3000.0, 0.75)
    if thickness := _thickness(lines[geometry.lengths(lines) >= length / 4], length):
        yield _Measure(thickness, 190.0, 0.5)
    # The swing of a door is never tiny beside the walls, as the rounded corner of a basin is.
    arcs = [arc for arc in doors.radii(sheet.curves) if length / 40 <= arc[0] <= 2 * length]
    leaved = [radius for radius, has_leaf in arcs if has_leaf]
    bare = [radius for radius, has_leaf in arcs if not has_leaf and radius >= length / 8]
    if len(leaved) < 3 <= len(bare):
        yield _Measure(_usual(leaved + bare), 830.0, 0.4)
    elif leaved:
        yield _Measure(_usual(leaved), 830.0, 0.22 if len(leaved) > 1 else 0.3)
    spots = shapely.points(np.unique(places(sheet.indoor_labels), axis=0))
    if len(spots) >= 4:
        apart = shapely.STRtree(spots).query_nearest(spots, exclusive=True, return_distance=True)[1]
        sizes = [size for label in sheet.indoor_labels if (size := names.stated_size(label.text))]
        usual, spread = (0.9 * math.sqrt(np.median(sizes)), 0.3) if len(sizes) >= 4 else (2600.0, 0.5)
        yield _Measure(float(np.median(apart)), usual, spread)


def _usual(radii: Sequence[float]) -> float:
    """The median by length, in which one gate counts for no more than two doors."""
    return geometry.median(np.array(radii), np.minimum(radii, 2 * np.percentile(radii, 75, method="lower")))


def _thickness(lines: np.ndarray, length: float) -> float | None:
    """The usual distance across double lines, if most of some lines are double."""
    lines = (lines - lines[0, 0]) * (4000 / length)  # a size at which the tolerances of `beside` make sense
    pairs = geometry.beside(lines, lines, 600.0)
    pairs = pairs.where((np.abs(pairs.offset) > 1) & (pairs.length >= geometry.lengths(lines)[pairs.first] / 4))
    widest = -geometry.least(len(lines), pairs.first, -np.abs(pairs.offset))
    double = np.isfinite(widest)
    if geometry.lengths(lines)[double].sum() < geometry.lengths(lines).sum() / 2:
        return None
    return geometry.median(widest[double], geometry.lengths(lines)[double]) * length / 4000
