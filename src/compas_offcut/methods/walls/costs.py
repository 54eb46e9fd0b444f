"""The spans of a fit, as cost tables over the changes of items."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from compas_offcut.methods.fit import Fit, Mix, Span
from compas_offcut.moves.forms import Forms, Key, length_change, on_walls, snapped, with_items
from compas_offcut.moves.freedoms import Freedoms
from compas_offcut.moves.limits import Limits
from compas_offcut.moves.survey import Survey
from compas_offcut.plan.faces import EXACT, dot
from compas_offcut.solvers.problem import Term

_USUAL_SHIFT = 100.0


class Costs(NamedTuple):
    """The terms, a slope for each item, the cost of the spans that nothing can change, and each item's accounts.

    An offcut is what is bought less what is placed. What is placed is linear in the changes and goes to the slopes,
    which leaves each term a staircase.
    """

    terms: list[Term]
    slopes: list[float]
    constant: float
    accounts: list[set[int]]


def item_costs(found: Survey, freedoms: Freedoms, limits: Limits, fit: Fit, weights: Sequence[float]) -> Costs:
    """The costs of a floor. `weights` are by room."""
    slopes, reach, spans = [0.0] * freedoms.count, limits.reach, fit.spans()
    accounts: list[set[int]] = [set() for _ in slopes]
    if not spans:
        return Costs([], slopes, 0.0, accounts)
    exact = _span_forms(found, freedoms, spans)
    pinned = np.array(limits.low) == np.array(limits.high)
    exact = Forms(exact.items, np.where(pinned[exact.items], 0.0, exact.factors))
    forms = snapped(exact, limits.snap)
    keys = forms.keys()
    for (items, _), account in zip(keys, fit.span_accounts()):
        for item in items:
            accounts[item].add(account)
    widths = np.ceil(np.abs(forms.factors).sum(axis=1) * reach).astype(int).tolist()

    # Spans with one cost and one range are sampled together, and equal spans only once.
    batches: dict[tuple[Callable[[np.ndarray], np.ndarray], int], dict[tuple[Key, float, float], float]] = {}
    for span, key, width, doubt in zip(spans, keys, widths, _doubts(exact).tolist()):
        batch = batches.setdefault((span.cost, width), {})
        same = (key, round(span.length, 4), doubt)
        batch[same] = batch.get(same, 0.0) + span.weight * weights[span.room]

    tables: dict[Key, np.ndarray] = {}
    constant = []
    for (cost, width), batch in batches.items():
        lengths, doubts, factors = np.array([(length, doubt, w) for (_, length, doubt), w in batch.items()]).T
        sampled = _sampled(cost, lengths, doubts, width) * factors[:, None]
        if not width:
            constant += sampled[:, 0].tolist()
            continue
        usual = np.partition(np.diff(sampled), width, axis=1)[:, width].round(9)
        sampled -= usual[:, None] * np.arange(-width, width + 1)
        for (key, _, _), costs, slope in zip(batch, sampled, usual.tolist()):
            tables[key] = tables[key] + costs if key in tables else costs
            for wall, factor in zip(*key):
                slopes[wall] += slope * factor
    terms = [Term(*key, -(len(costs) // 2), costs) for key, costs in tables.items()]
    return Costs(terms, [round(slope, 8) for slope in slopes], math.fsum(constant), accounts)


def _span_forms(found: Survey, freedoms: Freedoms, spans: list[Span]) -> Forms:
    """How much longer each span gets, as a sum over items."""
    walls = found.walls
    along, forms = _padded([span.along for span in spans]), _padded([span.across for span in spans])
    for faces, factors in zip(along.items.T, along.factors.T):
        change = length_change(walls, faces)
        forms = forms.plus(Forms(change.items, change.factors * factors[:, None]))
    forms = on_walls(walls, forms, 0.0)
    if not (freedoms.allows("position") or freedoms.allows("width")) or not found.jambs.count:
        return forms
    for end in range(max(len(span.jambs) for span in spans)):
        jambs = np.array([span.jambs[end] if end < len(span.jambs) else (0, 0, 0.0) for span in spans], float)
        opening, face, way = jambs[:, 0].astype(int), jambs[:, 1].astype(int), jambs[:, 2]
        slide = way * dot(found.jambs.direction[opening], walls.faces.along[face]).round()
        forms = with_items(forms, freedoms.items("position")[opening], slide)
        forms = with_items(forms, freedoms.items("width")[opening], -np.abs(way) / 2)
    return forms


def _doubts(exact: Forms) -> np.ndarray:
    """How far each real length may lie from the one in its table, where corners are out of square."""
    broken = np.abs(exact.factors - (2 * exact.factors).round() / 2).sum(axis=1)
    return np.minimum(broken * _USUAL_SHIFT, EXACT / 2).round(2)


def _sampled(
    cost: Callable[[np.ndarray], np.ndarray], lengths: np.ndarray, doubts: np.ndarray, width: int
) -> np.ndarray:
    """The cost at each millimetre. A length in doubt takes the dearer end of its range, so that a fit is a fit."""
    grid = lengths[:, None] + np.arange(-width, width + 1)
    if not width or not doubts.any():
        return cost(grid)
    costs = np.maximum(cost(grid - doubts[:, None]), cost(grid + doubts[:, None]))
    # A length that does not change is not in doubt. Only a jump is undone, which keeps the table straight.
    jumps = costs[:, width] - cost(lengths) > np.abs(np.diff(costs[:, width - 1 : width + 2])).min(axis=1) + 1e-9
    costs[jumps, width] = cost(lengths)[jumps]
    return costs


def _padded(mixes: list[Mix]) -> Forms:
    columns = np.array(list(zip_longest(*mixes, fillvalue=(0, 0.0))), float).reshape(-1, len(mixes), 2)
    return Forms(columns[:, :, 0].T.astype(int), columns[:, :, 1].T)
