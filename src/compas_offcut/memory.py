"""Small memories of recent work, so that dragging a slider repeats only what the slider changed."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable, Iterable, Mapping
from threading import Lock
from typing import Any, Generic, TypeVar

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

_memories: list[Memory[Any]] = []


class Memory(Generic[T]):
    """The values last used, up to a number. Safe to share between threads."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, Lock()
        self._values: OrderedDict[Hashable, T] = OrderedDict()
        _memories.append(self)

    def widen(self, size: int) -> None:
        """Keep at least so many values from now on."""
        self._size = max(self._size, size)

    def get(self, key: Hashable) -> T | None:
        """The value for a key, if it is still known."""
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def put(self, key: Hashable, value: T) -> T:
        """Remember a value, and return it."""
        with self._lock:
            self._values[key] = value
            if len(self._values) > self._size:
                self._values.popitem(last=False)
        return value

    def get_all(self, keys: Iterable[K]) -> dict[K, T]:
        """Those of these keys that are still known, with their values."""
        with self._lock:
            known = {key: self._values[key] for key in keys if key in self._values}
            for key in known:
                self._values.move_to_end(key)
            return known

    def put_all(self, values: Mapping[K, T]) -> None:
        """Remember several values."""
        with self._lock:
            self._values.update(values.items())
            while len(self._values) > self._size:
                self._values.popitem(last=False)


def forget() -> None:
    """Empty every memory, so that a benchmark times the whole work."""
    for memory in _memories:
        with memory._lock:
            memory._values.clear()
