"""A part of the search, and the ways to make it finer or smaller."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from compas_offcut.solvers.auto.best import Best
from compas_offcut.solvers.auto.cells import Cells
from compas_offcut.solvers.auto.network import Network
from compas_offcut.solvers.auto.rounds import Round
from compas_offcut.solvers.auto.scopes import Scopes
from compas_offcut.solvers.auto.tables import Layout

_CHEAP = 3000  # entries: a variable whose tables hold fewer is cut more freely
_CHEAP_PARTS, _DEAR_PARTS = 6, 3  # that the best cell of a variable with an error is cut into
_CHEAP_REACH, _DEAR_REACH = 1.0, 0.05  # cells are halved if their regret is within this share of the error
_PATIENCE = 1.5  # the reach grows by this each time that a variable's error comes back


class Node(NamedTuple):
    """The cells to solve next, their scopes, and for each variable how often it has had an error."""

    cells: Cells
    scopes: Scopes
    faults: np.ndarray


def refined(network: Network, node: Node, solved: Round, best: Best) -> Node | None:
    """Drop the cells that cannot beat the best values, and cut the promising ones of variables with an error."""
    cells, regrets = solved.layout.cells, solved.regrets()
    errors, scopes = solved.errors()
    errors = np.minimum(errors, min(best.cost - solved.bound, network.step))
    wrong, owner = errors > 0, cells.owner
    loads = solved.layout.tree.loads()
    cheap = np.ones(len(errors), bool)
    cheap[[variable for variable, load in loads.items() if load >= _CHEAP]] = False

    reach = errors * _PATIENCE ** np.minimum(node.faults, 50) * np.where(cheap, _CHEAP_REACH, _DEAR_REACH)
    parts = np.where(regrets < 1e-6, np.where(cheap, _CHEAP_PARTS, _DEAR_PARTS)[owner], 1 + (regrets <= reach[owner]))
    # A sum is first cut where its cost jumps.
    uncut = wrong & (node.faults == 0)
    uncut[: network.size] = False
    parts[(uncut | ~wrong)[owner]] = 1
    cells = cells.with_bounds(solved.bound + regrets)
    parts[cells.bounds >= best.cutoff] = 0
    cells = cells.split(parts)
    if not cells.sizes.all():
        return None

    # Good values lie at steps in the costs, so a cut beside them often parts one step from the next.
    places = network.places(best.x)[wrong]
    cuts = [places, places + 1]
    if uncut.any():
        cuts.append(network.jumps_of(uncut))
    return Node(cells.cut(np.concatenate(cuts)), scopes, node.faults + wrong)


def halves(layout: Layout) -> list[Cells]:
    """The cells, parted by the value of a variable that is in the largest tables."""
    cells, loads = layout.cells, layout.tree.loads()
    heavy = 0.8 * max(loads.values())
    variable = max((v for v, load in loads.items() if load >= heavy), key=layout.sizes.__getitem__)
    lower = np.arange(len(cells.start)) < cells.firsts[variable] + cells.sizes[variable] // 2
    return [cells.only((cells.owner != variable) | side) for side in (lower, ~lower)]


def trimmed(network: Network, layout: Layout, best: Best, most: float) -> Cells:
    """In the large tables, only the most promising cells and those of the best values, up to so many entries."""
    cells, tree = layout.cells, layout.tree
    large = [axes for variable, axes in tree.axes.items() if tree.entries[variable] > most / len(tree.order)]
    crowded = np.zeros(len(cells.sizes), bool)
    crowded[[variable for axes in large for variable in axes]] = True
    regrets = cells.bounds - np.minimum.reduceat(cells.bounds, cells.firsts[:-1])[cells.owner]
    regrets[cells.holding(network.places(best.x)) | ~crowded[cells.owner]] = 0.0

    levels = np.sort(regrets) + 1e-6
    low, high = 0, len(levels) - 1
    while low < high:
        middle = (low + high + 1) // 2
        sizes = np.bincount(cells.owner, regrets <= levels[middle]).tolist()
        if sum([math.prod([sizes[variable] for variable in axes]) for axes in large]) * layout.depth <= most:
            low = middle
        else:
            high = middle - 1
    return cells.only(regrets <= levels[low])
