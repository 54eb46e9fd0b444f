"""Where a network is too wide to solve whole: choose variables to set aside, so that the rest is narrow."""

from __future__ import annotations

import heapq
from collections.abc import Sequence

import numpy as np

from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.scopes import Scopes


def busiest(network: Network) -> np.ndarray:
    """Which variables are in far more rows than most are, such as the wall along a corridor."""
    rows = np.bincount(network.in_rows.variables, minlength=network.size)
    return rows > 5 * max(np.median(rows), 2)


def set_aside(network: Network, width: int, reluctance: Sequence[float]) -> np.ndarray:
    """Which variables must go, so that no table joins more than `width` others to its own.

    Those with many neighbours go first. Each variable's neighbours are divided by its `reluctance`.
    """
    near: dict[int, set[int]] = {variable: set() for variable in range(network.size)}
    several = np.arange(len(network.zero)) < network.size
    for scope in Scopes.first(network).open(network, 1 + several)[0].values():
        for variable in scope:
            near[variable].update(scope)
    for variable, others in near.items():
        others.discard(variable)

    aside = np.zeros(network.size, bool)
    narrow = [variable for variable, others in near.items() if len(others) <= width]
    crowded = sorted((-len(others) / reluctance[variable], variable) for variable, others in near.items())
    while near:
        if narrow:
            variable = narrow.pop()
            if variable not in near or len(near[variable]) > width:
                continue
        else:
            score, variable = heapq.heappop(crowded)
            if variable not in near:
                continue
            if score < (now := -len(near[variable]) / reluctance[variable]):
                heapq.heappush(crowded, (now, variable))
                continue
            aside[variable] = True
        others = near.pop(variable)
        for other in others:
            near[other].discard(variable)
            if not aside[variable]:
                near[other] |= others - {other}
            if len(near[other]) <= width:
                narrow.append(other)
    return aside
