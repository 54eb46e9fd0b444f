"""Doors and windows. Every length is in millimetres, whatever unit the source had."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from compas.data import Data

from compas_offcut.model import values
from compas_offcut.model.fields import given, optional_text, twin_of


class UsualSize(NamedTuple):
    """What is assumed of an opening that states no sill or height."""

    sill: float
    height: float


USUAL_DOOR = UsualSize(sill=0.0, height=2100.0)
USUAL_WINDOW = UsualSize(sill=900.0, height=1200.0)  # and of any other opening that is no door


class Opening(Data):
    """A door or a window: a line in the wall from jamb to jamb, with its sill and height where known."""

    def __init__(
        self,
        start: Sequence[float],
        end: Sequence[float],
        kind: str = "door",
        sill: float | None = None,
        height: float | None = None,
        name: str | None = None,
        id: str | None = None,
        attributes: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(name=optional_text(name))
        self.kind = str(kind)
        what = f"{self.kind} {name!r}" if name else f"a {self.kind}"
        self.start, self.end = values.points([start, end], f"The line of {what}")
        self.sill = None if sill is None else values.length(sill, f"The sill of {what}", -1e6)
        self.height = None if height is None else values.length(height, f"The height of {what}")
        self.id = optional_text(id)
        self.attributes = dict(attributes or {})

    @property
    def __data__(self) -> dict[str, Any]:
        return given(
            kind=self.kind,
            start=self.start,
            end=self.end,
            sill=self.sill,
            height=self.height,
            name=self._name,
            id=self.id,
            attributes=self.attributes,
        )

    @property
    def is_door(self) -> bool:
        """Whether its kind names a door."""
        return "door" in self.kind.lower()

    @property
    def width(self) -> float:
        """From jamb to jamb."""
        return math.dist(self.start, self.end)

    @property
    def levels(self) -> tuple[float, float]:
        """The sill and the head above the floor, with the usual sizes where the opening states none.

        Examples
        --------
        >>> Opening((0, 0), (900, 0), "door").levels, Opening((0, 0), (900, 0), "window", sill=600).levels
        ((0.0, 2100.0), (600.0, 1800.0))
        """
        usual = USUAL_DOOR if self.is_door else USUAL_WINDOW
        sill = usual.sill if self.sill is None else self.sill
        return sill, sill + (usual.height if self.height is None else self.height)

    def moved(self, dx: float, dy: float) -> Opening:
        """The same opening in another place."""
        opening = twin_of(self)
        opening.start, opening.end = ((x + dx, y + dy) for x, y in (self.start, self.end))
        return opening

    def changed(
        self,
        start: Sequence[float] | None = None,
        end: Sequence[float] | None = None,
        sill: float | None = None,
        height: float | None = None,
    ) -> Opening:
        """The same opening with another line, sill or height. None changes nothing."""
        changes = {"start": start, "end": end, "sill": sill, "height": height}
        return Opening(**{**self.__data__, **{key: value for key, value in changes.items() if value is not None}})

    def __repr__(self) -> str:
        return f"<Opening {self.kind} from {self.start} to {self.end}>"
