"""One floor, made ready for the wall method: what may change on it, within which limits, and at what cost."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from time import perf_counter

import numpy as np

from compas_offcut import cancelling
from compas_offcut.methods.counting import make_fit
from compas_offcut.methods.fit import Count, Wastes
from compas_offcut.methods.job import Job
from compas_offcut.methods.walls.costs import Costs, item_costs
from compas_offcut.model import Floor
from compas_offcut.moves import holding
from compas_offcut.moves.areas import Areas
from compas_offcut.moves.freedoms import Freedoms
from compas_offcut.moves.limits import Limits, Why
from compas_offcut.moves.locks import Locks
from compas_offcut.moves.moving import Changed
from compas_offcut.moves.promises import keep_rooms
from compas_offcut.moves.proportions import keep_proportions
from compas_offcut.moves.sizes import Sizes, keep_openings_clear, keep_sizes
from compas_offcut.moves.straight import keep_jogs, walls_in_line
from compas_offcut.moves.survey import survey
from compas_offcut.plan.completing import notes_of

STAGES = ("walls", "costs", "solve", "verify", "count")
_KEPT_VERSIONS = 4


class FloorProblem:
    """A floor under a job.

    Attributes
    ----------
    freedoms, limits, play
        Its items, the limits on them, and the room that its openings have. Solving narrows the limits.
    ties
        Pairs of its walls that move together, whether in the same sense, and why.
    warnings, notes
        What is known before solving.
    unmatched
        A warning for each rule that matches nothing here. It may yet match on another floor.
    seconds
        The time spent on it, by stage.
    """

    def __init__(self, floor: Floor, job: Job) -> None:
        self.floor, self.job = floor, job
        self.seconds = dict.fromkeys(STAGES, 0.0)
        self._versions: dict[bytes, Changed] = {}
        with self.timing("walls"):
            self.survey = survey(floor, job.rules.outer == "move")
            self.walls = self.survey.walls
            self.freedoms = self._freedoms()
            self.sizes = Sizes.of(floor, self.walls.built.heights)
            self._limit()
        with self.timing("count"):
            self.fit = make_fit(floor, self.survey.faces, job)

    def _freedoms(self) -> Freedoms:
        floor, job = self.floor, self.job
        # A module counts only the lengths of faces, so nothing else can gain from a change.
        adjust = job.rules.adjust if job.materials else [word for word in job.rules.adjust if word == "walls"]
        materials = len(job.materials.materials) if job.materials else 0
        return Freedoms(self.walls.count, len(floor.openings), len(floor.rooms), materials, adjust)

    def _limit(self) -> None:
        floor, walls, freedoms, rules = self.floor, self.walls, self.freedoms, self.job.rules
        self.limits = limits = Limits(walls, rules.max_shift, freedoms)
        holding.hold_boundaries(limits, walls)
        locks = Locks(floor, walls, rules, limits)
        self.ties = [(one, other, same, Why("tie", name)) for one, other, same, name in locks.ties]
        self.ties += holding.hold_walls(limits, floor, walls)
        held = holding.held_sizes(floor, walls, freedoms, rules)
        for item, why in held.items():
            if item < freedoms.count:
                limits.pin(item, why)

        still = np.isin(freedoms.items("position"), list(held)) | freedoms.allows("position")
        adjusted = freedoms.allows("position") or freedoms.allows("width")
        self.play = self.survey.jambs.play(still, adjusted, limits.reach * freedoms.allows("width"))
        keep_openings_clear(limits, self.survey, freedoms, self.play, self.sizes.is_door)
        keep_sizes(limits, floor, self.survey, freedoms, self.sizes, rules)
        keep_rooms(limits, walls, rules.min_clear_width)
        if rules.min_shift:
            keep_jogs(limits, walls)
            self.ties += [(one, other, same, Why("straight")) for one, other, same in walls_in_line(walls)]
        self.areas = Areas(floor, walls, rules)
        self.areas.limit(limits)
        past_limits = keep_proportions(limits, floor, walls, rules.rooms)

        self.unmatched = [*locks.unmatched, *holding.unmatched_sizes(floor, rules)]
        self.notes = [*locks.notes, *notes_of(floor)]
        self.warnings = [*floor.warnings, *walls.defects.warnings(floor), *locks.warnings, *self.areas.warnings]
        self.warnings += past_limits
        if 0 < rules.max_shift < rules.min_shift:
            self.warnings.append(
                f"max_shift {rules.max_shift:g} is under min_shift {rules.min_shift:g}, so nothing can move. "
                "Lower min_shift."
            )
        if freedoms.adjust != rules.adjust:
            self.warnings.append(
                "A module counts only the lengths of walls, so openings, heights and stock stay as they are. "
                "Name materials to adjust them."
            )

    @cached_property
    def costs(self) -> Costs:
        """The costs of the changes."""
        weights = [1.0] * len(self.floor.rooms)
        for rule in self.job.rules.rooms:
            if rule.weight is not None:
                weights = [rule.weight if r.matches(rule.match) else w for r, w in zip(self.floor.rooms, weights)]
        with self.timing("costs"):
            return item_costs(self.survey, self.freedoms, self.limits, self.fit, weights)

    def accounts(self, item: int) -> set[int]:
        """The accounts whose count a change of this item can alter."""
        kind, subject = self.freedoms.subject(item)
        subjects = self.walls.members[subject] if kind == "wall" else [subject]
        return self.costs.accounts[item] | self.fit.accounts(kind, subjects)

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        """Add the time of a block to a stage."""
        cancelling.check()
        started = perf_counter()
        yield
        self.seconds[stage] += perf_counter() - started

    def changed(self, values: np.ndarray) -> Changed:
        """The floor with these changes. The last few versions are kept, so that none is built twice."""
        key = values.tobytes()
        changed = self._versions.pop(key, None) or Changed(self.floor, self.survey, self.freedoms, self.play, values)
        self._versions[key] = changed
        if len(self._versions) > _KEPT_VERSIONS:
            del self._versions[next(iter(self._versions))]
        return changed

    def wastes(self, values: np.ndarray) -> Wastes:
        """The count by account, with these changes."""
        with self.timing("count"):
            return self.fit.wastes(self.changed(values))

    def estimates(self, versions: Sequence[np.ndarray], accounts: Sequence[list[int]]) -> list[Wastes]:
        """A quick count of some accounts for each set of changes. Where the fit has no estimates, the full count."""
        if not self.fit.estimated_kinds:
            return [self.wastes(values) for values in versions]
        with self.timing("count"):
            rest = versions[0].copy()
            for items in map(self.freedoms.items, self.fit.estimated_kinds):
                rest[items[items < len(rest)]] = 0.0
            changed = [Changed(self.floor, self.survey, self.freedoms, self.play, values) for values in versions]
            return self.fit.estimates(self.changed(rest), changed, accounts)

    @cached_property
    def before(self) -> Count:
        """The floor as it came."""
        return self.fit.count(self.floor)
