"""Spans: lengths that changes can alter, and what they cost."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compas_offcut.plan.faces import EXACT, Faces

Cost = Callable[[np.ndarray], np.ndarray]

_MARGIN = 0.01  # keeps clear of the edge of a tolerance, where rounding decides


class Ends(NamedTuple):
    """What fixes the two ends of each span: a corner, or the jamb of an opening, or neither."""

    corners: np.ndarray  # each as the face that starts there, or -1
    openings: np.ndarray  # or -1
    ways: np.ndarray  # for each end, the plan direction in which its movement makes the span longer

    @classmethod
    def along(cls, axis: np.ndarray, corners: np.ndarray, openings: np.ndarray | None = None) -> Ends:
        """The ends of spans that run along these directions."""
        openings = np.full_like(corners, -1) if openings is None else openings
        return cls(np.where(openings < 0, corners, -1), openings, np.stack([-axis, axis], axis=1))

    @classmethod
    def of_faces(cls, faces: Faces, chosen: np.ndarray) -> Ends:
        """The ends of whole faces."""
        return cls.along(faces.along[chosen], np.stack([chosen, faces.after[chosen]], axis=1))

    def rows(self, chosen: np.ndarray) -> Ends:
        """Those of some spans."""
        return Ends(self.corners[chosen], self.openings[chosen], self.ways[chosen])


class Spans(NamedTuple):
    """Spans that share one `cost`.

    It maps lengths to costs, element by element, on an array of any shape. It is sampled at every millimetre, and
    should be piecewise linear with few pieces.
    """

    cost: Cost
    room: np.ndarray
    length: np.ndarray
    weight: np.ndarray
    ends: Ends

    def rows(self, chosen: np.ndarray) -> Spans:
        """Some of them."""
        return Spans(self.cost, self.room[chosen], self.length[chosen], self.weight[chosen], self.ends.rows(chosen))


def linear(lengths: np.ndarray) -> np.ndarray:
    """A cost for each millimetre."""
    return lengths


@dataclass(frozen=True)
class Sawtooth:
    """The millimetres cut from the last step of a row, or with `cuts` whether there are any."""

    step: float
    joint: float
    slack: float  # how much too long a row may be before it takes another step
    cuts: bool
    play: float = 0.0  # masonry: what each joint between whole units can absorb
    parts: int = 1
    shortest: float = 0.0  # masonry: a shorter pier is packed, and takes no piece

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        reach = lengths + self.joint
        short = np.ceil((reach - self.slack + _MARGIN) / self.step) * self.step - reach
        # Within the slack the cost is the miss itself, so that a face lands on its size and not beside it.
        costs = (short > EXACT - _MARGIN) + np.abs(short) * 1e-3 * (short < EXACT) if self.cuts else np.abs(short)
        if self.play:
            steps = np.rint(reach / self.step)
            costs = costs * (np.abs(steps * self.step - reach) > (steps - 1) // self.parts * self.play - _MARGIN)
        return costs * (lengths > self.shortest) if self.shortest else costs


@dataclass(frozen=True)
class Crossing:
    """Whether a length has passed a limit, from the side where it began."""

    limit: float
    under: bool

    def __call__(self, lengths: np.ndarray) -> np.ndarray:
        return ((lengths < self.limit) != self.under) * 1.0
