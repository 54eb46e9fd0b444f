"""Keep Python's garbage collector from walking the whole heap again and again during a call.

A call makes thousands of points and few cycles. At the usual threshold, a floor of a thousand rooms spends a fifth of
its time in collections that free nothing. The collector still runs, and the caller's setting is put back.
"""

from __future__ import annotations

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

NEW_OBJECTS = 20000  # between collections

_lock = threading.Lock()
_calls = 0  # that are running, on any thread
_usual = 0


@contextmanager
def rare_collections() -> Iterator[None]:
    """Raise the collector's threshold until the last running call has ended."""
    global _calls, _usual
    with _lock:
        if _calls == 0:
            _usual = gc.get_threshold()[0]
            if 0 < _usual < NEW_OBJECTS:  # 0 means that collection is off
                gc.set_threshold(NEW_OBJECTS)
        _calls += 1
    try:
        yield
    finally:
        with _lock:
            _calls -= 1
            if _calls == 0 and gc.get_threshold()[0] == NEW_OBJECTS:
                gc.set_threshold(_usual)
