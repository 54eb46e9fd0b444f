"""The limits on the shifts of a floor's walls, each with what it protects."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from compas_offcut.moves.forms import Forms, Key
from compas_offcut.moves.wall_lines import WallLines


class Why(NamedTuple):
    """What a limit protects: a cause from docs/method.md, and the room, opening or rule concerned."""

    cause: str
    subject: int | str = ""


class Limits:
    """A range of whole millimetres for each wall, and rows ``sum(factor * shift) >= least``. Staying keeps them all."""

    def __init__(self, walls: WallLines, max_shift: float) -> None:
        self.reach = int(max_shift + 1e-9)
        self.high: list[int] = (walls.free * self.reach).tolist()
        self.low = [-high for high in self.high]
        shift = Why("shift")
        self.high_why = [Why(cause) if cause else shift for cause in walls.cause]
        self.low_why = list(self.high_why)
        self.rows: dict[Key, tuple[float, Why]] = {}

    def bound(self, wall: int, low: float, high: float, why: Why) -> None:
        """Narrow the range of a wall."""
        if low > self.low[wall] + 1e-6:
            self.low[wall], self.low_why[wall] = math.ceil(low - 1e-6), why
        if high < self.high[wall] - 1e-6:
            self.high[wall], self.high_why[wall] = math.floor(high + 1e-6), why

    def pin(self, wall: int, why: Why) -> None:
        """Keep a wall where it is."""
        self.bound(wall, 0, 0, why)

    def add(self, key: Key, least: float, why: Why) -> None:
        """Add one row. Of rows with the same factors, the tightest stays."""
        walls, factors = key
        least = min(least, 0.0)
        if len(walls) == 1:
            edge = least / factors[0]
            self.bound(walls[0], *((edge, math.inf) if factors[0] > 0 else (-math.inf, edge)), why)
        elif walls and least > self.rows.get(key, (-math.inf,))[0]:
            self.rows[key] = (least, why)

    def add_all(self, forms: Forms, least: np.ndarray, causes: str | list[str], subjects: np.ndarray) -> None:
        """Add those of these rows over walls that the shifts can reach. `causes` is one, or one for each subject."""
        rows = (np.abs(forms.factors).sum(axis=1) * self.reach > -np.minimum(least, 0)).nonzero()[0]
        for key, edge, subject in zip(forms.rows(rows).keys(), least[rows].tolist(), subjects[rows].tolist()):
            self.add(key, edge, Why(causes if isinstance(causes, str) else causes[subject], subject))

    def leeway(self, shifts: list[int]) -> dict[int, tuple[list[float], list[Why]]]:
        """For the senses -1 and 1: how much further each wall could go alone from these shifts, and what stops it."""
        found = {
            -1: ([float(shift - low) for shift, low in zip(shifts, self.low)], list(self.low_why)),
            1: ([float(high - shift) for shift, high in zip(shifts, self.high)], list(self.high_why)),
        }
        for (walls, factors), (least, why) in self.rows.items():
            spare = max(sum([factor * shifts[wall] for wall, factor in zip(walls, factors)]) - least, 0.0)
            for wall, factor in zip(walls, factors):
                room, whys = found[-1 if factor > 0 else 1]
                if spare < room[wall] * abs(factor):
                    room[wall], whys[wall] = spare / abs(factor), why
        return found
