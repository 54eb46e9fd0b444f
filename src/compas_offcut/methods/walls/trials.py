"""Try other values. Variables that share no account make one turn, and are tried in one version of the floors."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from compas_offcut.methods.walls.stacked_floors import StackedFloors

T = TypeVar("T")

_FOR_A_SIZE = 0.25
_FEWEST_AT_ONCE = 60  # accounts in one estimate: with fewer, most of its time would not depend on their number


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


def at_once(stack: StackedFloors, waiting: Iterable[T], accounts: Callable[[T], list[int]]) -> list[T]:
    """The first of these that one estimate takes: about the work of a count, so that the clock is looked at often."""
    chosen, room = [], max(_FEWEST_AT_ONCE, stack.first_account[-1])
    for one in waiting:
        chosen.append(one)
        room -= len(accounts(one))
        if room <= 0:
            break
    return chosen


def all_turns(stack: StackedFloors, left: list[int]) -> list[list[int]]:
    """Turns that try each of these variables once."""
    turns: list[list[int]] = []
    while left:
        turns.append(one_turn(stack, left))
        taken = set(turns[-1])
        left = [variable for variable in left if variable not in taken]
    return turns


def accounts_of(stack: StackedFloors, *turns: Iterable[int]) -> list[int]:
    """The accounts that the variables of some turns can alter, in order."""
    return sorted({account for turn in turns for variable in turn for account in stack.accounts(variable)})
