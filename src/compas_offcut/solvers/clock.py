"""The moment at which a search must stop."""

from __future__ import annotations

import math
from time import perf_counter

from compas_offcut import cancelling


class TimeIsUp(Exception):
    """Ends a search in the middle of a step. What it had found before that step stands."""


class Clock:
    """A deadline on the clock of `time.perf_counter`."""

    def __init__(self, deadline: float = math.inf) -> None:
        self.deadline = deadline

    def left(self) -> float:
        """The seconds until the deadline."""
        return self.deadline - perf_counter()

    def check(self) -> None:
        """Raise `TimeIsUp` after the deadline, or `Cancelled` if the caller has given up."""
        cancelling.check()
        if perf_counter() > self.deadline:
            raise TimeIsUp
