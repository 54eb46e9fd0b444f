"""The few .NET types that the Rhino side meets."""

from dataclasses import dataclass
from types import SimpleNamespace
from uuid import UUID, uuid4

Object = object


@dataclass(frozen=True)
class Guid:
    _value: int

    @staticmethod
    def NewGuid():
        return Guid(uuid4().int)

    @staticmethod
    def TryParse(text):
        try:
            return True, Guid(UUID(text).int)
        except ValueError:
            return False, Guid.Empty

    def __str__(self):
        return str(UUID(int=self._value))


Guid.Empty = Guid(0)


class _List:
    """List<T> can be iterated, but is no Python list."""

    def __class_getitem__(cls, _):
        return cls

    def __init__(self, items):
        self._items = list(items)

    def __iter__(self):
        return iter(self._items)

    def Add(self, item):
        self._items.append(item)

    def Clear(self):
        self._items.clear()


Collections = SimpleNamespace(Generic=SimpleNamespace(List=_List))
