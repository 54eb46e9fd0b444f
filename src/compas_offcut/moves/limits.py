"""The limits on the changes of a floor, each with what it protects."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from compas_offcut.moves.forms import SNAP, Forms, Key
from compas_offcut.moves.freedoms import FREEDOM_OF, Freedoms
from compas_offcut.moves.wall_lines import WallLines


class Why(NamedTuple):
    """What a limit protects: a cause from docs/method.md, and the room, opening or rule concerned."""

    cause: str
    subject: int | str = ""


class Limits:
    """A range of whole numbers for each item, and rows ``sum(factor * change) >= least``. No change keeps them all.

    The items are those of `Freedoms`, or without it the walls alone.

    Attributes
    ----------
    reach
        The largest change, in millimetres.
    snap
        How far a factor may be rounded, so that the error stays under half a millimetre at that reach.
    choices
        For some items: the only changes that they may make.
    """

    def __init__(self, walls: WallLines, max_shift: float, freedoms: Freedoms | None = None) -> None:
        freedoms = freedoms or Freedoms(walls.count)
        self.reach = int(max_shift + 1e-9)
        self.snap = SNAP * min(1.0, 120 / max(self.reach, 1))
        free = np.zeros(freedoms.count, bool)
        for kind in filter(freedoms.allows, FREEDOM_OF):
            free[freedoms.items(kind)] = walls.free if kind == "wall" else True
        self.high: list[int] = (free * self.reach).tolist()
        self.low = [-high for high in self.high]
        shift, unasked = Why("shift"), Why("adjust")
        self.high_why = [shift if one else unasked for one in free.tolist()]
        for wall in (~walls.free).nonzero()[0].tolist():
            self.high_why[wall] = Why(walls.cause[wall])
        self.low_why = list(self.high_why)
        self.rows: dict[Key, tuple[float, Why]] = {}
        self.choices: dict[int, set[int]] = {}

    def is_pinned(self, item: int) -> bool:
        """Whether an item cannot change at all."""
        return self.low[item] == self.high[item]

    def bound(self, item: int, low: float, high: float, why: Why) -> None:
        """Narrow the range of an item."""
        if low > self.low[item] + 1e-6:
            self.low[item], self.low_why[item] = math.ceil(low - 1e-6), why
        if high < self.high[item] - 1e-6:
            self.high[item], self.high_why[item] = math.floor(high + 1e-6), why

    def pin(self, item: int, why: Why) -> None:
        """Keep an item as it is."""
        self.bound(item, 0, 0, why)

    def choose(self, item: int, changes: Iterable[int], why: Why) -> None:
        """Let an item make only these changes."""
        within = {change for change in changes if self.low[item] <= change <= self.high[item]}
        self.choices[item] = within & self.choices.get(item, within)
        self.bound(item, min(self.choices[item] | {0}), max(self.choices[item] | {0}), why)

    def add(self, key: Key, least: float, why: Why) -> None:
        """Add one row. Of rows with the same factors, the tightest stays."""
        items, factors = key
        least = min(least, 0.0)
        if len(items) == 1:
            edge = least / factors[0]
            self.bound(items[0], *((edge, math.inf) if factors[0] > 0 else (-math.inf, edge)), why)
        elif items and least > self.rows.get(key, (-math.inf,))[0]:
            self.rows[key] = (least, why)

    def add_all(self, forms: Forms, least: np.ndarray, causes: str | list[str], subjects: np.ndarray) -> None:
        """Add those of these rows that the changes can reach. `causes` is one, or one for each subject."""
        rows = (np.abs(forms.factors).sum(axis=1) * self.reach > -np.minimum(least, 0)).nonzero()[0]
        for key, edge, subject in zip(forms.rows(rows).keys(), least[rows].tolist(), subjects[rows].tolist()):
            self.add(key, edge, Why(causes if isinstance(causes, str) else causes[subject], subject))

    def leeway(self, values: list[int]) -> dict[int, tuple[list[float], list[Why]]]:
        """For the senses -1 and 1: how much further each item could go alone from these values, and what stops it."""
        found = {
            -1: ([float(value - low) for value, low in zip(values, self.low)], list(self.low_why)),
            1: ([float(high - value) for value, high in zip(values, self.high)], list(self.high_why)),
        }
        for (items, factors), (least, why) in self.rows.items():
            spare = max(sum([factor * values[item] for item, factor in zip(items, factors)]) - least, 0.0)
            for item, factor in zip(items, factors):
                room, whys = found[-1 if factor > 0 else 1]
                if spare < room[item] * abs(factor):
                    room[item], whys[item] = spare / abs(factor), why
        return found
