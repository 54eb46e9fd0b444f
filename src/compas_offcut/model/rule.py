"""The base of rules and materials."""

from __future__ import annotations

import inspect
from typing import Any, TypeVar

from compas.data import Data

from compas_offcut.errors import InputError
from compas_offcut.model import values

R = TypeVar("R", bound="Rule")


class Rule(Data):
    """A value whose data are the arguments of its constructor."""

    @classmethod
    def fields(cls) -> list[str]:
        """The names of the settings."""
        code = inspect.unwrap(cls.__init__).__code__
        return list(code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount])

    @property
    def __data__(self) -> dict[str, Any]:
        return {name: _plain(getattr(self, name)) for name in self.fields()}

    @classmethod
    def __from_data__(cls: type[R], data: dict[str, Any]) -> R:
        if not isinstance(data, dict):
            raise InputError(f"{cls.__name__} is {data!r:.60}. Give a table of settings: {', '.join(cls.fields())}.")
        values.check_version(data, cls.__name__)
        settings = {key: value for key, value in data.items() if key != "version"}
        values.known_keys(settings, cls.fields(), cls.__name__)
        return cls(**settings)

    @classmethod
    def many(cls: type[R], given: Any) -> list[R]:
        """A list of rules from one rule or several, each an object or a dict."""
        items = given if isinstance(given, (list, tuple)) else [] if given is None else [given]
        return [item if isinstance(item, cls) else cls.__from_data__(item) for item in items]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.__data__ == other.__data__

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.fields())
        return f"{type(self).__name__}({settings})"


def _plain(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    return value.__data__ if isinstance(value, Rule) else value
