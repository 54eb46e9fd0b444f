"""Solve beside the canvas: a thread asks the service, and then has Grasshopper run the component again.

A component gives nothing until it has the answer to the very question that its inputs put now. The thread only reads
the state of the component and schedules a solution. It touches no geometry and no Rhino document.
"""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar, cast

import Rhino
from Grasshopper import Kernel

from compas_offcut.errors import ServiceError
from compas_offcut.rpc import Client, shared_client

T = TypeVar("T")

PATIENCE = 0.05  # seconds that the canvas waits, so that a quick answer comes with no flicker
UNCLAIMED = 0.5  # seconds into a new solution after which a solve that it has not asked for is dropped

_works: dict[tuple[int, str], Work] = {}


class Working(Exception):
    """The answer is not there yet. The component will run again when it is."""


class Solve:
    """One question, and in time its answer or its error."""

    def __init__(self, question: Any, task: Callable[[Client], Any], timeout: float) -> None:
        self.question, self._task, self._timeout = question, task, timeout
        self.answer: Any = None
        self.error: Exception | None = None
        self.done = threading.Event()
        self.dropped = False
        self.solution = 0  # the last one that asked for it

    def run(self, wanted: Callable[[], bool] | None = None) -> None:
        """Ask the service."""
        try:
            with shared_client().within(self._timeout, wanted) as client:
                self.answer = self._task(client)
        except Exception as error:
            self.error = error
        self.done.set()


class Work:
    """The solves of one component: one for each of its runs, taken in turn by one thread.

    Attributes
    ----------
    awaited
        Whether the component's last solution lacked an answer.
    """

    def __init__(self, component: Kernel.GH_Component) -> None:
        self.component, self.awaited = component, False
        self._solves: dict[int, Solve] = {}
        self._queue: deque[Solve] = deque()
        self._lock = threading.Lock()
        self._solution, self._began = 0, 0.0
        self._has_thread = self._refreshed = False

    @property
    def alive(self) -> bool:
        """Whether the component is enabled, on a canvas that is open."""
        document = self.component.OnPingDocument()
        return (
            document is not None and document.Context != Kernel.GH_DocumentContext.Close and not self.component.Locked
        )

    def begin(self) -> None:
        """Start a solution. Unless it comes to show an answer, it tries again where the service failed."""
        with self._lock:
            for run, solve in list(self._solves.items()):
                if solve.solution != self._solution or (isinstance(solve.error, ServiceError) and not self._refreshed):
                    solve.dropped = True
                    del self._solves[run]
            self._solution, self._began = self._solution + 1, time.monotonic()
            self.awaited = self._refreshed = False

    def answer(self, question: Any, task: Callable[[Client], T], timeout: float, wait: bool) -> T:
        """What `task` gives, run again only for another `question`. Unless told to `wait`, it may raise `Working`."""
        run = self.component.RunCount
        blocking = wait or not self.can_refresh
        with self._lock:
            solve = self._solves.get(run)
            stale = solve is None or solve.dropped or solve.question != question
            fresh = stale or (blocking and solve is not None and not solve.done.is_set())
            if solve is None or fresh:
                if solve is not None:
                    solve.dropped = True
                solve = self._solves[run] = Solve(question, task, timeout)
            solve.solution = self._solution
            if fresh and not blocking:
                self._enqueue(solve)
        if fresh and blocking:
            solve.run()
        elif fresh and not self.awaited:
            solve.done.wait(PATIENCE)
        with self._lock:
            if not solve.done.is_set():
                self.awaited = True
                raise Working
        if solve.error is not None:
            raise solve.error
        return solve.answer

    @property
    def can_refresh(self) -> bool:
        """False where nobody would see a later solution: with no window, or inside a cluster."""
        document = self.component.OnPingDocument()
        return document is not None and document.Owner is None and not Rhino.RhinoApp.IsRunningHeadless

    def refresh(self) -> None:
        """Have Grasshopper run the component again. Any thread may call this."""

        def expire() -> None:
            if self.alive:
                self._refreshed = True
                self.component.ExpireSolution(False)

        between_solutions(self.component, expire)

    def _enqueue(self, solve: Solve) -> None:
        self._queue.append(solve)
        if not self._has_thread:
            self._has_thread = True
            threading.Thread(target=self._work, name="offcut solve", daemon=True).start()

    def _work(self) -> None:
        while solve := self._next():
            if self._is_wanted(solve):
                solve.run(lambda: self._is_wanted(solve))
        if self.awaited and not self._has_thread and self.alive:
            self.refresh()

    def _next(self) -> Solve | None:
        with self._lock:
            self._has_thread = bool(self._queue)
            return self._queue.popleft() if self._queue else None

    def _is_wanted(self, solve: Solve) -> bool:
        alive = self.alive
        with self._lock:
            unclaimed = solve.solution != self._solution and time.monotonic() - self._began > UNCLAIMED
            solve.dropped = solve.dropped or unclaimed or not alive
            return not solve.dropped


def work_of(component: Kernel.GH_Component) -> Work:
    """The work of a component. That of components which have gone is forgotten."""
    document = component.OnPingDocument()
    key = 0 if document is None else document.RuntimeID, str(component.InstanceGuid)
    if key not in _works:
        for gone in [other for other, work in _works.items() if not work.alive]:
            del _works[gone]
        _works[key] = Work(component)
    _works[key].component = component  # an undo puts another object in its place
    return _works[key]


def is_kept_waiting(component: Kernel.GH_Component) -> bool:
    """Whether a component upstream is still working."""
    return any(
        work.awaited
        and work.component is not component
        and work.alive
        and component.DependsOn(cast("Kernel.IGH_ActiveObject", work.component))
        for work in list(_works.values())
    )


def between_solutions(component: Kernel.GH_Component, step: Callable[[], None]) -> None:
    """Schedule a solution, and take a step on Rhino's own thread just before it. Only then may the canvas change."""
    document = component.OnPingDocument()
    if document is not None:
        document.ScheduleSolution(5, cast(Any, lambda _: step()))  # Python.NET makes the delegate
