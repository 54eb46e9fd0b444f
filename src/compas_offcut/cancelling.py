"""Stop a call whose answer nobody wants any more, such as the solve for a slider's last value."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from compas_offcut.errors import OffcutError

_event: ContextVar[Event | None] = ContextVar("cancelled", default=None)


class Cancelled(OffcutError):
    """The caller gave up on the call."""


@contextmanager
def cancelled_when(event: Event) -> Iterator[None]:
    """Calls in this block, on this thread, raise `Cancelled` soon after the event is set."""
    token = _event.set(event)
    try:
        yield
    finally:
        _event.reset(token)


def event() -> Event | None:
    """The event that cancels this call, for code that must test it from another thread."""
    return _event.get()


def check() -> None:
    """Raise `Cancelled` if this call is."""
    event = _event.get()
    if event is not None and event.is_set():
        raise Cancelled("The call was cancelled.")
