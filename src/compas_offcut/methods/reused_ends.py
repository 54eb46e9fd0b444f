"""What the end of a row loses where offcuts are used again: not all that is cut off, but what no other piece takes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from compas_offcut.methods.spans import Sawtooth
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.bands import Grids, lay_grids
from compas_offcut.takeoffs.cutting import Stock, cut_units
from compas_offcut.takeoffs.panels import Holes
from compas_offcut.takeoffs.patterns import Pattern

_COURSES = 24  # of the sample wall: those of two walls of a storey, which one room cuts alike
_STEPS = 12  # its length
_DOUBT = 0.06  # of a step: sharing depends on the other pieces of the room, so a size that needs no cut comes first


@dataclass(frozen=True)
class SharedUnits:
    """Boards or tiles: the last pieces of several rows come from one unit, if they are small enough."""

    tooth: Sawtooth
    kerf: float
    narrowest: float  # a narrower last piece is avoided by cutting both ends, and those pieces share nothing

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        cut_off, unit = self.tooth(lengths), self.tooth.step - self.tooth.joint
        piece = np.maximum(unit - cut_off, 1.0)
        sharing = np.where(piece < self.narrowest, 1, np.minimum((unit + self.kerf) // (piece + self.kerf), 4))
        return np.where(sharing > 1, unit / sharing - piece, cut_off)


@dataclass(frozen=True)
class SharedBlocks:
    """Masonry: the pieces at the ends of even and odd courses come from the same units, where they fit."""

    tooth: Sawtooth
    spared: tuple[float, ...]  # for each whole millimetre that is cut off

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        cut_off = self.tooth(lengths)
        return cut_off - np.take(self.spared, (cut_off + 1e-6).astype(int), mode="clip")


@lru_cache(maxsize=64)
def spared_by_reuse(pattern: Pattern, stock: Stock) -> tuple[float, ...]:
    """The millimetres of each course that reuse spares, found by cutting the pieces of a sample wall of each length."""
    step = pattern.pitch / pattern.parts
    cut_off = np.arange(int(step) + 1.0)
    count, nothing = len(cut_off), np.zeros(0)
    reach = np.zeros((count, 2, 2))
    heights, bases = np.full(count, _COURSES * pattern.row_pitch), np.full(count, pattern.row_joint)
    grids = Grids(_STEPS * step - pattern.joint - cut_off, heights, np.zeros(count), bases, reach)
    no_holes = Holes(nothing.astype(int), nothing, nothing, nothing, nothing, nothing.astype(int))
    lots, wall = lay_grids(pattern._replace(tolerance=0.0), grids, no_holes)

    pieces = (lots[:, lot.ALONG] * lots[:, lot.ROWS]).astype(int)
    cut = np.arange(len(lots)).repeat(pieces * (lots[:, lot.CUT] > 0))
    sizes = lots[cut, lot.LENGTH], lots[cut, lot.WIDTH], lots[cut, lot.BLANK]
    cutting = cut_units(stock, "room", wall[cut], *sizes)
    bought = np.bincount(wall[cut], cutting.opens, count) * stock.length
    lost = (bought - np.bincount(wall[cut], sizes[0] + cutting.kerf / stock.width, count)) / _COURSES
    spared = cut_off - (lost - lost[0])
    # Kerfs and rounding would add small teeth, and each tooth makes the problem harder.
    spared = (spared / (step / 8)).round() * (step / 8)
    return tuple(np.where(spared > 0, spared - _DOUBT * step, 0.0))
