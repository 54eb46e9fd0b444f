"""One floor, made ready for the wall method: its walls, their limits and their costs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from time import perf_counter

import numpy as np

from compas_offcut.methods.counting import make_fit
from compas_offcut.methods.fit import Count
from compas_offcut.methods.job import Job
from compas_offcut.methods.walls.costs import wall_costs
from compas_offcut.model import Floor
from compas_offcut.moves.areas import Areas
from compas_offcut.moves.locks import Locks
from compas_offcut.moves.moving import moved_floor
from compas_offcut.moves.promises import promised_limits
from compas_offcut.moves.proportions import keep_proportions
from compas_offcut.moves.survey import survey

STAGES = ("walls", "costs", "solve", "verify", "count")


class FloorProblem:
    """A floor under a job. Solving adds to its `limits`, `warnings` and `seconds`."""

    def __init__(self, floor: Floor, job: Job) -> None:
        self.floor, self.job, rules = floor, job, job.rules
        self.seconds = dict.fromkeys(STAGES, 0.0)
        with self.timing("walls"):
            self.survey = survey(floor, rules.outer == "move")
            self.walls = self.survey.walls
            self.limits = promised_limits(floor, self.survey, rules)
            self.locks = Locks(floor, self.walls, rules, self.limits)
            self.areas = Areas(floor, self.walls, rules)
            self.areas.limit(self.limits)
            self.warnings = [
                *floor.warnings,
                *self.walls.defects.warnings(floor),
                *self.locks.warnings,
                *self.areas.warnings,
                *keep_proportions(self.limits, floor, self.walls, rules.rooms),
            ]
        with self.timing("costs"):
            self.fit = make_fit(floor, self.survey.faces, job)
            self.costs = wall_costs(self.walls, self.fit.spans(), self._weights(), self.limits.reach)

    def _weights(self) -> list[float]:
        weights = [1.0] * len(self.floor.rooms)
        for rule in self.job.rules.rooms:
            if rule.weight is not None:
                weights = [rule.weight if r.matches(rule.match) else w for r, w in zip(self.floor.rooms, weights)]
        return weights

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        """Add the time of a block to a stage."""
        started = perf_counter()
        yield
        self.seconds[stage] += perf_counter() - started

    @cached_property
    def before(self) -> Count:
        """The floor as it came."""
        return self.fit.count(self.floor)

    def moved(self, shifts: np.ndarray) -> Floor:
        """The floor with its walls shifted."""
        return moved_floor(self.floor, self.survey, shifts)
