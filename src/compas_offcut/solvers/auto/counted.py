"""Elimination under a limit on how many variables are not zero. Each table gains a first axis for that count."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from compas_offcut.solvers.auto.elimination import added, first_axis, least_onto
from compas_offcut.solvers.auto.ordering import Tree
from compas_offcut.solvers.clock import Clock
from compas_offcut.solvers.problem import FORBIDDEN

_TOP = -1  # stands above the roots, so that they share the limit


class CountedElimination:
    """Like `Elimination`. `uses` holds the count of each cell of each variable, and together they may use `most`."""

    def __init__(
        self,
        tree: Tree,
        sizes: Sequence[int],
        parts: Iterable[list[np.ndarray]],
        clock: Clock,
        uses: Mapping[int, np.ndarray],
        most: int,
    ) -> None:
        self._tree, self._clock, self._most = tree, clock, most
        self._axes = {**tree.axes, _TOP: []}
        self._children: dict[int, list[int]] = {variable: [] for variable in self._axes}
        self._chains: dict[int, list[np.ndarray]] = {}  # a variable's table, as each child is taken in
        self._passed: dict[int, np.ndarray] = {}
        for (variable, axes), own in zip(tree.axes.items(), parts):
            counts = np.arange(min(int(uses[variable].max()), most) + 1)[:, None]
            wrong = ((counts != uses[variable]) * FORBIDDEN).reshape(len(counts), -1, *[1] * (len(axes) - 1))
            self._take_in(variable, wrong + added(own))
            parent = axes[1] if len(axes) > 1 else _TOP
            shape = [sizes[other] if other in axes else 1 for other in self._axes[parent]]
            self._passed[variable] = self._chains[variable][-1].min(axis=1).reshape(-1, *shape)
            self._children[parent].append(variable)
        self._take_in(_TOP, np.zeros(1))
        totals = self._chains[_TOP][-1]
        self.cost = float(totals.min())

        self.choice: dict[int, int] = {}
        share = self._share_out(_TOP, int(totals.argmin()))
        for variable in reversed(tree.order):
            above = [self.choice[other] for other in tree.axes[variable][1:]]
            self.choice[variable] = int(first_axis(self._chains[variable][-1][share[variable]], above).argmin())
            share.update(self._share_out(variable, share[variable]))

    def _take_in(self, variable: int, table: np.ndarray) -> None:
        chain = self._chains[variable] = [table]
        for child in self._children[variable]:
            self._clock.check()
            short, long = sorted((chain[-1], self._passed[child]), key=len)
            length = min(len(short) + len(long) - 1, self._most + 1)
            total = np.full((length, *map(max, short.shape[1:], long.shape[1:])), FORBIDDEN)
            for count, costs in enumerate(short):
                part = total[count : count + len(long)]
                np.minimum(part, long[: len(part)] + costs, out=part)
            chain.append(total)

    def _share_out(self, variable: int, count: int) -> dict[int, int]:
        """How much of a variable's count each of its children uses, with the cells as chosen."""
        if not count:
            return dict.fromkeys(self._children[variable], 0)
        index = [self.choice[other] for other in self._axes[variable]]

        def column(table: np.ndarray) -> list[float]:
            return first_axis(table, [at if size > 1 else 0 for at, size in zip(index, table.shape[1:])]).tolist()

        share = {}
        for child, before in reversed(list(zip(self._children[variable], self._chains[variable]))):
            own, rest = column(self._passed[child]), column(before)
            options = range(max(count - len(rest) + 1, 0), min(count + 1, len(own)))
            share[child] = min((own[used] + rest[count - used], used) for used in options)[1]
            count -= share[child]
        return share

    def regrets(self) -> dict[int, np.ndarray]:
        """For each cell of each variable: how much dearer the best choice with that cell is."""
        found, outside = {}, {_TOP: np.zeros_like(self._chains[_TOP][-1])}
        for variable in (_TOP, *reversed(self._tree.order)):
            rest, chain = outside.pop(variable), self._chains[variable]
            for child, before in reversed(list(zip(self._children[variable], chain))):
                self._clock.check()
                passed, axes = self._passed[child], self._axes[child]
                kept = [True, *(other in axes for other in self._axes[variable])]
                outside[child] = least_onto(_left_for(len(passed), rest, before), kept)[:, None]
                rest = _left_for(len(before), rest, passed)
            if variable != _TOP:
                total = (rest + chain[0]).min(axis=0)
                found[variable] = total.reshape(len(total), -1).min(axis=1) - self.cost
        return found


def _left_for(length: int, outside: np.ndarray, sibling: np.ndarray) -> np.ndarray:
    """The least cost of all else, by the count of one part. `outside` is by the count of it and its sibling."""
    left = np.full((length, *map(max, outside.shape[1:], sibling.shape[1:])), FORBIDDEN)
    if length < len(sibling):
        for count in range(length):
            part = outside[count : count + len(sibling)]
            left[count] = (part + sibling[: len(part)]).min(axis=0)
    else:
        for count, costs in enumerate(sibling):
            part = outside[count : count + length]
            np.minimum(left[: len(part)], part + costs, out=left[: len(part)])
    return left
