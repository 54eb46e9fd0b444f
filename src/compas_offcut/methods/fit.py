"""What a floor is fitted to, as the methods see it: costs to minimise, and a count that has the last word."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from compas_offcut.methods.spans import Spans
from compas_offcut.model import FaceFit, Figures, Floor, Specification
from compas_offcut.moves.moving import Changed


class Wastes(NamedTuple):
    """A count by account: the smallest parts of a floor that can be counted apart, such as faces or rooms."""

    waste: np.ndarray
    bought: np.ndarray  # the mass of the units, where the waste is a mass too; else 0
    cuts: np.ndarray  # the pieces that are cut: one row for each account, and one column for each of `Fit.nouns`


class Fitting(NamedTuple):
    """How a change of size makes a material fit."""

    how: str
    still_cut: bool = False  # the pieces share their units, but must be cut all the same


class Count(NamedTuple):
    """A floor, counted."""

    figures: Figures
    waste: float
    measure: str
    faces: list[FaceFit]


class Fit(Protocol):
    """A module or some materials, on one floor. Made from the floor, its `Faces` and the module or specification."""

    nouns: list[str]  # what is cut, such as "cut block"
    account_rooms: np.ndarray  # the room of each account

    @property
    def estimated_kinds(self) -> tuple[str, ...]:
        """The kinds of change for which `estimates` is quicker than `wastes`."""

    @property
    def move_charge(self) -> float:
        """For making a move at all, in the unit of the costs. A move that saves less is not made."""

    @property
    def shift_charge(self) -> float:
        """For each millimetre of it."""

    def spans(self) -> list[Spans]:
        """The costs for the optimiser."""

    def span_accounts(self) -> np.ndarray:
        """The account of each span."""

    def accounts(self, kind: str, subjects: Sequence[int]) -> set[int]:
        """The accounts that a change touches besides those of its spans: by its faces, or its opening or room."""

    def fitting_changes(self) -> dict[tuple[str, int], dict[int, Fitting]]:
        """By kind and subject: the changes of a width, level, height or stock that make a material fit, and how."""

    def materials(self, changed: Changed) -> Specification | None:
        """The materials after a change."""

    def wastes(self, changed: Changed) -> Wastes:
        """Count a changed version of the floor, by account."""

    def estimates(self, base: Changed, versions: Sequence[Changed], accounts: Sequence[list[int]]) -> list[Wastes]:
        """Count some accounts of each version. They differ from `base` only by changes of the `estimated_kinds`."""

    def count(self, floor: Floor, materials: Specification | None = None) -> Count:
        """Count the floor, or a changed version of it with the same points. The same faces are listed for each."""

    def notes(self) -> list[str]:
        """What the count assumes."""

    def warnings(self) -> list[str]:
        """What may be wrong with the count."""

    def counted(self) -> np.ndarray:
        """Which faces `count` lists, as indices."""
