"""The trade-off between change and waste."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from compas_offcut.errors import InputError
from compas_offcut.methods.job import Job
from compas_offcut.methods.walls import optimise_floors
from compas_offcut.methods.walls.outcome import is_time_warning
from compas_offcut.model import Alternative, Exploration, Floor, Result

_EVERY_COUNT_UP_TO = 12  # beyond this the count of walls grows by a third at a time
_HURRY = 0.2  # each plan under a limit on moves gets this share of the time limit


class _Option(NamedTuple):
    label: str
    result: Result

    @property
    def scores(self) -> tuple[float, float, float]:
        """Walls moved, the largest shift and the waste: less is better in each."""
        return len(self.result.moves), self.result.largest_shift, round(self.result.waste_after, 3)


def explore_floor(floor: Floor, jobs: Sequence[Job], limits: Sequence[float] | None) -> Exploration:
    """The alternatives for each job that nothing else beats, from the least change to the most."""
    if len({job.materials and job.materials.weigh_by for job in jobs}) > 1:
        raise InputError(
            "These alternatives measure waste in different units, so none can beat another. "
            "Compare modules with modules, or materials with materials that are weighed alike."
        )
    options = []
    for job, name in zip(jobs, _names(jobs)):
        options += [_Option(f"{name}{label}", result) for label, result in _plans(floor, job, limits)]
    warnings = [text for text in options[0].result.warnings if not is_time_warning(text)]
    kept = _unbeaten(options)
    cut_short = sum(option.result.timed_out for option in kept)
    if cut_short:
        warnings.append(f"The time limit ended the search for {cut_short} of these plans, so better ones may exist.")
    knee = _knee(kept)
    return Exploration([Alternative(*option, option is knee) for option in kept], warnings)


def _names(jobs: Sequence[Job]) -> list[str]:
    """What sets each job apart, as the start of a label."""
    if len(jobs) == 1:
        return [""]
    parts = [_fitted(job) for job in jobs]
    own = [[name for name in names if not all(name in others for others in parts)] for names in parts]
    return [f"{', '.join(names) or f'option {number}'}: " for number, names in enumerate(own, 1)]


def _fitted(job: Job) -> list[str]:
    return [f"{m.name} {m.size}" for m in job.materials.materials] if job.materials else [f"module {job.module:g}"]


def _plans(floor: Floor, job: Job, limits: Sequence[float] | None) -> Iterator[tuple[str, Result]]:
    def best(share: float = 1.0, **settings: float) -> Result:
        changed = job._replace(rules=job.rules.updated(**settings), time_limit=job.time_limit * share)
        return optimise_floors([floor], changed)[0]

    full, reach = best(), job.rules.max_shift
    yield f"shifts up to {reach:g}", full
    yield "as drawn", best(max_moves=0)
    count = 1
    while count < len(full.moves):
        yield f"at most {count} wall{'s' * (count > 1)}", best(_HURRY, max_moves=count)
        count += 1 if count < _EVERY_COUNT_UP_TO else count // 3
    for limit in sorted({round(reach * n / 4) for n in (1, 2, 3)} if limits is None else set(limits)):
        if limit != reach:
            yield f"shifts up to {limit:g}", best(max_shift=limit)


def _unbeaten(options: list[_Option]) -> list[_Option]:
    """In order of their scores, whatever beats an option comes before it."""
    kept: list[_Option] = []
    for option in sorted(options, key=lambda option: (option.scores, not option.label.endswith("as drawn"))):
        if not any(all(a <= b for a, b in zip(other.scores, option.scores)) for other in kept):
            kept.append(option)
    return kept


def _knee(options: list[_Option]) -> _Option:
    """The option furthest below the line from the least change to the least waste, with change counted in walls."""
    first, last = options[0], min(options, key=lambda option: option.scores[2])
    walls, saved = last.scores[0] - first.scores[0], first.scores[2] - last.scores[2]
    if walls <= 0 or saved <= 0:
        return last

    def lead(option: _Option) -> tuple[float, float]:
        gained = (first.scores[2] - option.scores[2]) / saved
        return round(gained - (option.scores[0] - first.scores[0]) / walls, 9), gained

    return max(options, key=lead)
