"""Which unit each cut piece comes from: its own, a half or third of one, or what other pieces left over."""

from __future__ import annotations

import heapq
from bisect import bisect_left, insort
from typing import NamedTuple

import numpy as np

from compas_offcut.memory import Memory
from compas_offcut.takeoffs.arrays import firsts, ranks

SLACK = 1e-6

Sizes = tuple[tuple[float, float, int], ...]  # width, length and number, widest first and then longest

_packings: Memory[np.ndarray] = Memory(2000)


class Stock(NamedTuple):
    """A unit as the saw sees it."""

    length: float
    width: float
    kerf: float
    smallest: float  # a narrower offcut is thrown away
    parts: int  # masonry splits into so many part units, a joint apart
    joint: float
    turns: bool  # whether a piece may be cut either way round


class Cutting(NamedTuple):
    """For each cut piece: its unit, its corner on that unit, and what the saw took to free it."""

    unit: np.ndarray  # equal numbers are one unit; they need not be consecutive
    x: np.ndarray
    y: np.ndarray
    kerf: np.ndarray  # mm2
    reused: np.ndarray
    turned: np.ndarray

    @property
    def opens(self) -> np.ndarray:
        """Which pieces are the first from their unit."""
        return (self.x == 0) & (self.y == 0)


def cut_units(
    stock: Stock, reuse: str, room: np.ndarray, length: np.ndarray, width: np.ndarray, blank: np.ndarray
) -> Cutting:
    """Share out the pieces. Each rule keeps the cutting of the rule below it unless its own buys less."""
    cutting = _unshared(stock, room, blank)
    if reuse == "none" or not len(room):
        return cutting
    packed = _packed(stock, room, length, width)
    better = (np.bincount(room, packed.opens) < np.bincount(room, cutting.opens))[room]
    packed = packed._replace(unit=packed.unit + cutting.unit.max() + 1)
    cutting = Cutting(*(np.where(better, new, old) for new, old in zip(packed, cutting)))
    if reuse == "floor":
        packed = _packed(stock, np.zeros_like(room), length, width)
        if packed.opens.sum() < cutting.opens.sum():
            return packed
    return cutting


def _unshared(stock: Stock, room: np.ndarray, blank: np.ndarray) -> Cutting:
    """A unit for each piece, but the parts and closers that a bond needs are split from whole ones, room by room."""
    unit, slot, no = np.arange(len(room)), np.zeros(len(room)), np.zeros(len(room), bool)
    between = np.zeros(len(room))
    if stock.parts > 1 and len(room):
        share = (stock.length + stock.joint) / (blank + stock.joint)
        splits = np.floor(share + 0.01).astype(int)  # so many come from one unit
        between = (stock.length - splits * blank) / np.maximum(splits - 1, 1)
        parts = (splits > 1).nonzero()[0]
        sizes, size = np.unique(blank[parts].round(2), return_inverse=True)
        group = room[parts] * len(sizes) + size
        order = group.argsort(kind="stable")
        parts, rank = parts[order], ranks(np.diff(firsts(group[order]), append=len(order)))
        if stock.parts == 3:  # a third goes with a piece of two thirds while there are any
            doubles = (np.abs(share - 1.5) < 0.01).nonzero()[0]
            doubles, spare = (
                doubles[room[doubles].argsort(kind="stable")],
                np.bincount(room[doubles], minlength=room.max() + 1),
            )
            rank = rank - spare[room[parts]] * (np.abs(share[parts] - 3) < 0.001)
            paired = rank < 0
            unit[parts[paired]], slot[parts[paired]] = doubles[(spare.cumsum()[room[parts]] + rank)[paired]], 2
            parts, rank = parts[~paired], rank[~paired]
        slot[parts] = rank % splits[parts]
        unit[parts] = parts[np.arange(len(parts)) - rank % splits[parts]]
    kerf = (slot > 0) * between * stock.width
    return Cutting(unit, slot * (blank + between), np.zeros(len(room)), kerf, no, no)


def _packed(stock: Stock, pool: np.ndarray, length: np.ndarray, width: np.ndarray) -> Cutting:
    turned = (length > width) & stock.turns
    length, width = np.where(turned, width, length), np.where(turned, length, width)
    # Marked out to the next millimetre, many pieces are equal and are placed in one go.
    long, wide = np.ceil(length - 1e-3).clip(None, stock.length), np.ceil(width - 1e-3).clip(None, stock.width)
    order = np.lexsort((-long, -wide, pool))
    keys = np.stack([pool, wide, long])[:, order]
    first = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0)).nonzero()[0]
    sizes = list(zip(*keys[1:, first].tolist(), np.diff(first, append=len(order)).tolist()))
    pools = np.diff(keys[0, first], prepend=-1, append=-1).nonzero()[0].tolist()
    packings = [_remembered(stock, tuple(sizes[low:high])) for low, high in zip(pools, pools[1:])]

    start, count, x, y = np.concatenate(packings).T
    start = start + first[pools[:-1]].repeat([len(packing) for packing in packings])
    count, back = count.astype(int), order.argsort()
    unit = (start.astype(int).repeat(count) + ranks(count))[back]
    x, y = x.repeat(count)[back], y.repeat(count)[back]
    return Cutting(unit, x, y, stock.kerf * ((x > 0) * width + (y > 0) * length), (x > 0) | (y > 0), turned)


def _remembered(stock: Stock, sizes: Sizes) -> np.ndarray:
    packing = _packings.get((stock, sizes))
    return _packings.put((stock, sizes), np.array(_pack(stock, sizes))) if packing is None else packing


def _pack(stock: Stock, sizes: Sizes) -> list[tuple[int, int, float, float]]:
    """Best fit with straight cuts from edge to edge. Each entry puts one piece at x, y on so many units from a first.

    Pieces come widest first, so an offcut that is wide enough for one is wide enough for all that follow.
    """
    kerf, smallest = stock.kerf, max(stock.smallest, SLACK)
    usable: list[tuple[float, float, int, int, float, float]] = []  # length, width, first unit, units, x, y
    narrow: list[tuple[float, float, int, int, float, float]] = []  # a heap, by minus the width and then the length
    placed, units = [], 0
    for width, length, left in sizes:
        while left:
            while narrow and -narrow[0][0] >= width - SLACK:
                wide, long, first, count, x, y = heapq.heappop(narrow)
                insort(usable, (long, -wide, first, count, x, y))
            at = bisect_left(usable, (length - SLACK,))
            fresh = at == len(usable)
            long, wide, first, count, x, y = (stock.length, stock.width, units, left, 0, 0) if fresh else usable.pop(at)
            holds = (long + kerf + 2 * SLACK) // (length + kerf) * ((wide + kerf + 2 * SLACK) // (width + kerf))
            taken = min(count, max(int(left // holds), 1))
            if fresh:
                units += taken
            elif taken < count:
                usable.insert(at, (long, wide, first + taken, count - taken, x, y))
            placed.append((first, taken, x, y))
            left -= taken
            beside, above = long - length - kerf, wide - width - kerf
            upright = beside * wide >= above * long  # the first cut is the one that leaves the larger offcut
            if beside >= smallest and (wide if upright else width) >= min(smallest, stock.width):
                insort(usable, (beside, wide if upright else width, first, taken, x + length + kerf, y))
            if above >= smallest and (length if upright else long) >= min(smallest, stock.length):
                heapq.heappush(narrow, (-above, length if upright else long, first, taken, x, y + width + kerf))
    return placed
