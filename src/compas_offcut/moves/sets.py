"""Things that move together."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Sets(NamedTuple):
    """Each item's set, numbered in order of first item; its sense within the set; and the sets that contradict."""

    label: np.ndarray
    sign: np.ndarray
    size: int
    torn: set[int]


def tie_together(count: int, ties: Iterable[tuple[int, int, bool]]) -> Sets:
    """Join items into sets. Each tie gives two items, and whether they move in the same sense."""
    links: list[list[tuple[int, bool]]] = [[] for _ in range(count)]
    for a, b, same in ties:
        links[a].append((b, same))
        links[b].append((a, same))
    label, sign, size, torn = [-1] * count, [1] * count, 0, set()
    for seed in range(count):
        if label[seed] >= 0:
            continue
        label[seed], waiting = size, [seed]
        for item in waiting:
            for other, same in links[item]:
                sense = sign[item] if same else -sign[item]
                if label[other] < 0:
                    label[other], sign[other] = size, sense
                    waiting.append(other)
                elif sign[other] != sense:
                    torn.add(size)
        size += 1
    return Sets(np.array(label, int), np.array(sign, int), size, torn)
