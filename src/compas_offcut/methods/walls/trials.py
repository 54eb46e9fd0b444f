"""Try other values by counting. Variables that share no account are tried in one count."""

from __future__ import annotations

from collections.abc import Iterable

from compas_offcut.methods.walls.stacked_floors import StackedFloors


def pays(saved: float, extra: float, charge: float = 0.0) -> bool:
    """Whether a move is worth making, when it saves so much waste and adds an `extra` mass to what is bought."""
    return saved >= charge and extra <= saved + 1e-6


def one_turn(stack: StackedFloors, waiting: Iterable[int]) -> list[int]:
    """The first of these variables, and each later one that shares no account with those before it."""
    turn: list[int] = []
    busy: set[int] = set()
    for variable in waiting:
        if busy.isdisjoint(stack.accounts(variable)):
            turn.append(variable)
            busy.update(stack.accounts(variable))
    return turn
