"""Small steps on arrays that stand for lists of lists."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

T = TypeVar("T", bound=tuple)


def ranks(counts: np.ndarray) -> np.ndarray:
    """0 to n - 1 for each count n, one after another."""
    return np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)


def matching(wanted: np.ndarray, keys: np.ndarray, reach: float = 0) -> tuple[np.ndarray, np.ndarray]:
    """Every pair of a place in `wanted` and a place in the sorted `keys` whose numbers are within reach.

    >>> matching(np.array([7, 5]), np.array([5, 7, 7]))
    (array([0, 0, 1]), array([1, 2, 0]))
    """
    first = keys.searchsorted(wanted - reach)
    counts = keys.searchsorted(wanted + reach, side="right") - first
    owner = np.arange(len(wanted)).repeat(counts)
    return owner, np.arange(len(owner)) + (first + counts - counts.cumsum())[owner]


def firsts(keys: np.ndarray) -> np.ndarray:
    """The place at which each run of equal keys begins."""
    begins = np.empty(len(keys), bool)
    begins[:1], begins[1:] = True, keys[1:] != keys[:-1]
    return begins.nonzero()[0]


def between_breaks(owner: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The intervals between the whole numbers at which each owner is broken: their owner, start and size."""
    span = at.max(initial=0) + 1
    owner, at = np.divmod(np.sort(owner * span + at), span)
    size = at[1:] - at[:-1]
    kept = ((owner[1:] == owner[:-1]) & (size > 0)).nonzero()[0]
    return owner[kept], at[kept], size[kept]


def rows_of(table: T, rows: np.ndarray) -> T:
    """Some rows of a named tuple of arrays, by a mask or by their places."""
    places = rows.nonzero()[0] if rows.dtype == bool else rows
    return tuple.__new__(type(table), [column.take(places, axis=0) for column in table])


def stacked(tables: list[T]) -> T:
    """Named tuples of arrays, one under another."""
    return tables[0] if len(tables) == 1 else type(tables[0])(*map(np.concatenate, zip(*tables)))
