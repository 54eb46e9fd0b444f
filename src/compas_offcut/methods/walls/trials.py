"""Try other values by counting. Variables that share no account are tried in one count."""

from __future__ import annotations

from collections.abc import Iterable

from compas_offcut.methods.walls.stacked_floors import StackedFloors


def one_turn(stack: StackedFloors, waiting: Iterable[int]) -> list[int]:
    """The first of these variables, and each later one that shares no account with those before it."""
    turn: list[int] = []
    busy: set[int] = set()
    for variable in waiting:
        if busy.isdisjoint(stack.accounts(variable)):
            turn.append(variable)
            busy.update(stack.accounts(variable))
    return turn
