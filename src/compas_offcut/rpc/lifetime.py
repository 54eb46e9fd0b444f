"""When the service stops: idle, orphaned, or told to."""

from __future__ import annotations

import os
import select
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from compas_offcut.errors import InputError


class Lifetime:
    """Watches the callers and the parent process. See `serve` for the arguments."""

    def __init__(self, idle: float, parent: int | None) -> None:
        if not idle >= 0:
            raise InputError(f"The idle time is {idle:g}. Give seconds, or 0 to stay however long it is quiet.")
        try:
            self._parent = _starter() if parent is None else psutil.Process(parent) if parent else None
        except (psutil.Error, ValueError, OverflowError):
            raise InputError(f"The parent process {parent} is not running. Give another id, or 0 for none.") from None
        self._idle, self._last_call = idle, time.monotonic()
        self._callers: dict[socket.socket, threading.Event] = {}
        self._cause: str | None = None

    @contextmanager
    def serving(self, caller: socket.socket) -> Iterator[threading.Event]:
        """The span of one call. The event is set if its caller hangs up."""
        self.notice_hang_ups()  # a new call often takes the place of one that was given up
        hung_up = self._callers[caller] = threading.Event()
        self._last_call = time.monotonic()
        try:
            yield hung_up
        finally:
            self._last_call = time.monotonic()
            del self._callers[caller]

    def notice_hang_ups(self) -> None:
        """Set the event of each call whose caller has gone."""
        for caller, hung_up in self._callers.copy().items():
            if not _waiting(caller):
                hung_up.set()

    def end(self, cause: str) -> None:
        """Ask for the service to stop."""
        self._cause = cause

    def over(self) -> str | None:
        """Why the service should stop now, if it should. A solve whose caller has gone does not keep it alive."""
        if self._parent and not _running(self._parent):
            return f"process {self._parent.pid} has ended"
        if 0 < self._idle < time.monotonic() - self._last_call and not any(map(_waiting, self._callers.copy())):
            return f"no call for {self._idle:g} s"
        return self._cause


def _starter() -> psutil.Process | None:
    parent = psutil.Process().parent()
    # On Windows, offcut.exe and a virtual environment's python.exe are launchers that wait for the real interpreter.
    while sys.platform == "win32" and parent and _launches_this(parent):
        parent = parent.parent()
    return parent


def _launches_this(process: psutil.Process) -> bool:
    try:
        program = os.path.normcase(process.exe())
    except psutil.Error:
        return False
    return program == os.path.normcase(sys.executable) or os.path.basename(program) == "offcut.exe"


def _running(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE  # `is_running` sees a reused id
    except psutil.Error as error:
        return isinstance(error, psutil.AccessDenied)


def _waiting(caller: socket.socket) -> bool:
    # A caller sends nothing while it waits, so a readable socket is a closed one.
    try:
        return not select.select([caller], [], [], 0)[0]
    except (OSError, ValueError):
        return False
