"""Give back to the system the memory that a large solve has freed.

Python frees a cycle of references by the count of new objects, however large the arrays in it. And glibc keeps what is
freed, for each thread apart, so a service would stay at the sum of its threads' peaks.
"""

from __future__ import annotations

import ctypes
import gc
import platform

import psutil

SLACK = 1.02  # growth that is let pass, so that small calls pay nothing for this

_M_ARENA_MAX = -8  # from malloc.h


class Heap:
    """The memory of this process. Make it before any thread starts."""

    def __init__(self) -> None:
        self._process, self._settled = psutil.Process(), 0
        self._libc = ctypes.CDLL(None) if psutil.LINUX and platform.libc_ver()[0] == "glibc" else None
        if self._libc:
            self._libc.mallopt(_M_ARENA_MAX, 1)  # only the first arena can be trimmed to its end

    def trim(self) -> None:
        """Release the free memory, if the process has grown since the last time."""
        if self._process.memory_info().rss > self._settled * SLACK:
            gc.collect()
            if self._libc:
                self._libc.malloc_trim(0)
            self._settled = self._process.memory_info().rss
