"""The work on one file: read it, run the command on its floors, and write the output."""

from __future__ import annotations

import os
import threading
import traceback
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from compas_offcut import api
from compas_offcut.errors import InputError, OffcutError
from compas_offcut.formats.files import protect, watching_links
from compas_offcut.model import Exploration, Floor, Result, values

COMMANDS = ("optimise", "check", "takeoff", "explore", "convert")

_EXPLORED_ALONE = (
    "Each floor was explored alone, so walls that stand on one another may have parted. "
    "`offcut optimise --max-moves N` keeps them together."
)

WRITING = threading.Lock()  # held while an output is written, so that a worker told to stop leaves no half of one


class Task(NamedTuple):
    """Everything that decides the outcome for one file, but for the contents of files."""

    command: str
    file: str
    output: str | None
    layer: list[str]
    units: str | None
    lock_layers: list[str]
    floors: list[str]
    options: dict[str, Any]  # of the call in `api`, with presets and files already loaded
    accept: list[int] | None
    discard: list[int]
    choose: int | None
    findings: bool = False
    wall_layers: Sequence[str] = ()
    apply: bool = False
    shortlist: bool = False
    prospects: bool = False

    @property
    def edits(self) -> bool:
        """Whether the drawn walls of the source are to follow the moves."""
        to_ifc = (self.output or "").lower().endswith((".ifc", ".ifczip"))
        return self.command in ("optimise", "explore") and (self.apply or to_ifc)


class Outcome(NamedTuple):
    """What became of one input.

    Attributes
    ----------
    file, output
        The input, and the file written for it.
    floors
        Each floor's entry in the output of ``--json``.
    error
        Why the file failed, or None.
    findings
        With ``findings=True``, each floor's `Result`, `Check`, `Takeoff` or `Exploration`, ready for `report`.
    reused
        Whether an earlier run had already done this file.
    links
        Other files that the input refers to.
    """

    file: str
    output: str | None = None
    floors: Sequence[dict[str, Any]] = ()
    error: str | None = None
    findings: Sequence[Any] = ()
    reused: bool = False
    links: Sequence[str] = ()


def explain(error: BaseException) -> str:
    """One message for any error. With OFFCUT_DEBUG set, an unexpected one keeps its traceback."""
    if isinstance(error, OffcutError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other programs, lower --jobs or split the file."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if os.environ.get("OFFCUT_DEBUG"):
        return "".join(traceback.format_exception(type(error), error, error.__traceback__))
    return (
        f"compas_offcut met a fault of its own ({type(error).__name__}: {error!s:.300}). "
        "Please report it. Set OFFCUT_DEBUG=1 to see where it arose."
    )


def failure(file: str, message: str) -> Outcome:
    """The outcome of a file that failed. The message names the file."""
    return Outcome(file, error=message if os.path.basename(file) in message else f"{file}: {message}")


def perform(task: Task) -> Outcome:
    """Do a task in this process. A failure is an outcome, not an exception."""
    with watching_links() as links:
        try:
            outcome = _perform(task, links)
        except Exception as error:
            outcome = failure(task.file, explain(error))
    return outcome._replace(links=sorted({os.path.abspath(link) for link in links}))


def _perform(task: Task, links: Sequence[os.PathLike[str]]) -> Outcome:
    walls = {"wall_layers": task.wall_layers} if task.wall_layers else {}
    floors = _picked(api.read(task.file, task.layer, task.units, task.lock_layers, **walls), task.floors)
    if task.edits:
        floors = [api.editable(floor) for floor in floors]
    found: list[Any] = []
    plans: Sequence[Floor | Result] = floors
    if task.command == "optimise":
        results = api.optimise_building(floors, **task.options)
        if task.shortlist:
            results = [api.shortlist(result) for result in results]
        found = plans = _accepted(results, task.accept, task.discard)
    elif task.command == "explore":
        found = [api.explore(floor, **task.options) for floor in floors]
    elif task.command == "check":
        found = [api.check(floor, **task.options) for floor in floors]
    elif task.command == "takeoff":
        found = [api.takeoff(floor, pieces=False, **task.options) for floor in floors]
    elif task.options:
        plans = [api.complete(floor, **task.options) for floor in floors]

    entries = [finding.summary() for finding in found] or [_entry(floor) for floor in floors]
    if task.command == "explore":
        plans = [_chosen(exploration, entry, task.choose) for exploration, entry in zip(found, entries)]
        if task.output and len(floors) > 1:
            entries[0]["warnings"] = [*entries[0]["warnings"], _EXPLORED_ALONE]
    if task.output:
        protect(task.output, links)  # a linked model is an input too
        with WRITING:
            api.write(task.output, plans, **{"apply": True} if task.apply else {})
    return Outcome(task.file, task.output, entries, findings=found if task.findings else ())


def _entry(floor: Floor) -> dict[str, Any]:
    return {"name": floor.name, "rooms": len(floor.rooms), "openings": len(floor.openings), "warnings": floor.warnings}


def _picked(floors: list[Floor], patterns: list[str]) -> list[Floor]:
    for pattern in patterns:
        if not any(values.matches(floor.name, [pattern]) for floor in floors):
            raise InputError(f"No floor is called {pattern!r}. Choose from: {', '.join(f.name for f in floors)}.")
    return [floor for floor in floors if not patterns or values.matches(floor.name, patterns)]


def _accepted(results: list[Result], accept: list[int] | None, discard: list[int]) -> list[Result]:
    if accept is None and not discard:
        return results
    known = {group.number for result in results for group in result.groups}
    for number in sorted({*(accept or ()), *discard} - known):
        remedy = f"The groups are numbered 1 to {max(known)}." if known else "No wall moves."
        raise InputError(f"There is no group {number} to accept or discard. {remedy}")
    kept = set(known if accept is None else accept).difference(discard)
    return [api.accept(result, [g.number for g in result.groups if g.number in kept]) for result in results]


def _chosen(exploration: Exploration, entry: dict[str, Any], number: int | None) -> Result:
    alternatives = exploration.alternatives
    if number is None:
        number = next(place for place, alternative in enumerate(alternatives, 1) if alternative.knee)
    elif number > len(alternatives):
        raise InputError(f"{exploration.name} has no alternative {number}. Choose from 1 to {len(alternatives)}.")
    entry["chosen"] = number
    return alternatives[number - 1].result


def trace_to_input(outcome: Outcome) -> Outcome:
    """Point the findings at their input again, after a cluster or a record. Reports tell buildings apart by it."""
    for finding in outcome.findings:
        parts = [other.result for other in finding.alternatives] if isinstance(finding, Exploration) else [finding]
        for part in parts:
            for floor in (part.floor, part.original) if isinstance(part, Result) else (part.floor,):
                floor.path = os.path.abspath(outcome.file)
    return outcome


def add_up(figures: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """The sum of the figures of several floors. What is not a number on each of them is left out.

    >>> add_up([{"faces": 4, "offcut": 10.0}, {"faces": 8, "offcut": 5.0}])
    {'faces': 12, 'offcut': 15.0}
    """
    columns: dict[str, list[Any]] = {}
    for entry in figures:
        for key, value in entry.items():
            columns.setdefault(key, []).append(value)
    total: dict[str, Any] = {}
    for key, column in columns.items():
        if all(isinstance(value, dict) for value in column):
            total[key] = add_up(column)
        elif all(isinstance(value, (int, float)) for value in column):
            total[key] = round(sum(column), 6)
    return total
