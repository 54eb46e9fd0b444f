"""Try other values by counting. Variables that share no account are tried in one count."""

from __future__ import annotations

from collections.abc import Iterable

from compas_offcut.methods.walls.stacked_floors import StackedFloors

_FOR_A_SIZE = 0.25


def buys_too_much(kind: str, saved: float, extra: float) -> bool:
    """Whether a move that saves so much offcut adds too much `extra` mass to what is bought.

    A wall gives one room what it takes from another, so it may add what it saves. A change of size may add only a
    little: whole courses of blocks are worth one more board, but a higher room is no saving in itself.
    """
    return extra > max(saved, 0.0) * (1.0 if kind in ("wall", "position") else _FOR_A_SIZE) + 1e-6


def one_turn(stack: StackedFloors, waiting: Iterable[int]) -> list[int]:
    """The first of these variables, and each later one that shares no account with those before it."""
    turn: list[int] = []
    busy: set[int] = set()
    for variable in waiting:
        if busy.isdisjoint(stack.accounts(variable)):
            turn.append(variable)
            busy.update(stack.accounts(variable))
    return turn
