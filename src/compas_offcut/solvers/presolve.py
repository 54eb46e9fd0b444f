"""Tighten a problem and split it into independent pieces. Every back end gets the same pieces."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compas_offcut.solvers.problem import HALF, SLACK, Problem, Row, Term

_Key = tuple[tuple[int, ...], tuple[float, ...]]


class Piece(NamedTuple):
    """A problem of its own, and the variables of the whole that its variables stand for."""

    variables: list[int]
    problem: Problem


def split(problem: Problem) -> tuple[list[Piece], float]:
    """The pieces, and the cost that no variable affects. `max_moved` is left to the caller."""
    low, high = list(problem.low), list(problem.high)
    for variable in range(len(low)) if problem.least_move else problem.allowed:
        _snap(problem, variable, low, high)
    rows = _tightened(problem, low, high)
    terms, constant = _summed(problem.terms, low, high)

    joined = [term.variables for term in terms] + [row.variables for row in rows]
    find = leaders(len(low), ((variable, each[0]) for each in joined for variable in each[1:])).__getitem__

    # Where neither a term nor a slope bears on a piece, staying is best.
    members: dict[int, list[int]] = {find(term.variables[0]): [] for term in terms}
    members.update((find(v), []) for v, slope in enumerate(problem.slope) if slope and low[v] < high[v])
    place = [0] * len(low)
    for variable in range(len(low)):
        if low[variable] < high[variable] and (group := members.get(find(variable))) is not None:
            place[variable] = len(group)
            group.append(variable)
    narrowed = replace(problem, low=low, high=high)
    pieces = {root: Piece(own, narrowed.part(own)) for root, own in members.items()}
    for variables, factors, first, costs in terms:
        pieces[find(variables[0])].problem.terms.append(
            Term(tuple([place[v] for v in variables]), factors, first, costs)
        )
    for variables, factors, least in rows:
        if piece := pieces.get(find(variables[0])):
            piece.problem.rows.append(Row(tuple([place[v] for v in variables]), factors, least))
    return list(pieces.values()), problem.constant + constant


def leaders(count: int, pairs: Iterable[tuple[int, int]]) -> list[int]:
    """For each of so many items, one that stands for all those that the pairs join it to."""
    leader = list(range(count))

    def find(item: int) -> int:
        while leader[item] != item:
            leader[item] = item = leader[leader[item]]
        return item

    for one, other in pairs:
        leader[find(one)] = find(other)
    return [find(item) for item in range(count)]


def extent(
    variables: tuple[int, ...], factors: tuple[float, ...], low: list[int], high: list[int]
) -> tuple[float, float]:
    """The least and the most that a sum can be."""
    least = most = 0.0
    for variable, factor in zip(variables, factors):
        if factor > 0:
            least, most = least + factor * low[variable], most + factor * high[variable]
        else:
            least, most = least + factor * high[variable], most + factor * low[variable]
    return least, most


def _live(variables: tuple[int, ...], factors: tuple[float, ...], low: list[int], high: list[int]) -> _Key:
    for variable in variables:
        if low[variable] == high[variable]:
            kept = [(v, f) for v, f in zip(variables, factors) if low[v] < high[v]]
            return tuple([v for v, _ in kept]), tuple([f for _, f in kept])
    return variables, factors


def _snap(problem: Problem, variable: int, low: list[int], high: list[int]) -> None:
    """Narrow a variable's range in place, so that it ends on values that the variable may take."""
    least = problem.least_move[variable] if problem.least_move else 0
    ends = problem.allowed.get(variable, (low[variable], high[variable]))
    values = [0, *(value for value in ends if low[variable] <= value <= high[variable] and abs(value) >= least)]
    low[variable], high[variable] = min(values), max(values)


def _tightened(problem: Problem, low: list[int], high: list[int]) -> list[Row]:
    """Narrow the ranges in place by what the rows imply, and return the rows that still matter."""
    rows, changed = problem.rows, True
    while changed:
        changed, binding = False, []
        for row in rows:
            least, most = extent(row.variables, row.factors, low, high)
            if least >= row.least - SLACK:
                continue
            binding.append(row)
            spare = most - row.least + SLACK
            for variable, factor in zip(row.variables, row.factors):
                if abs(factor) * (high[variable] - low[variable]) > spare:
                    changed = True
                    if factor > 0:
                        low[variable] = high[variable] - math.floor(spare / factor)
                    else:
                        high[variable] = low[variable] + math.floor(spare / -factor)
                    _snap(problem, variable, low, high)
        rows = binding

    tightest: dict[_Key, float] = {}
    for row in rows:
        variables, factors = _live(row.variables, row.factors, low, high)
        scale = max(map(abs, factors))
        factors, least = tuple([round(factor / scale, 9) for factor in factors]), row.least / scale
        # Whole numbers often cannot tell a row from the one with its factors rounded, which is easier to solve.
        whole = tuple([float(round(factor)) for factor in factors])
        less, more = extent(variables, tuple([a - b for a, b in zip(factors, whole)]), low, high)
        if all(whole) and math.ceil(least - more - SLACK) == math.ceil(least - less - SLACK):
            factors, least = whole, math.ceil(least - more - SLACK)
        tightest[variables, factors] = max(least, tightest.get((variables, factors), least))
    return [Row(*key, least) for key, least in tightest.items()]


def _summed(terms: list[Term], low: list[int], high: list[int]) -> tuple[list[Term], float]:
    """One term for each sum, cut to the values that it can take."""
    sums: dict[_Key, tuple[int, np.ndarray]] = {}
    constant = 0.0
    for variables, factors, first, costs in terms:
        variables, factors = _live(variables, factors, low, high)
        if not variables:
            constant += float(costs[-first])
            continue
        least, most = extent(variables, factors, low, high)
        least, most = math.floor(least + HALF), math.floor(most + HALF)
        costs = costs[least - first : most - first + 1]
        if factors[0] < 0 and all(factor.is_integer() for factor in factors):
            factors, least, costs = tuple([-factor for factor in factors]), -most, costs[::-1]
        known = sums.get((variables, factors))
        sums[variables, factors] = (least, costs if known is None else costs + known[1])
    terms = []
    for key, (first, costs) in sums.items():
        if costs.max() - costs.min() > 1e-7:
            terms.append(Term(*key, first, costs))
        else:
            constant += float(costs[0])
    return terms, constant


def merged(pieces: list[Piece]) -> Piece:
    """Several pieces as one."""
    variables: list[int] = []
    whole = Problem([], [], [], [], [], [])
    for own, part in pieces:
        first = len(variables)
        variables += own
        for name in ("low", "high", "move_charge", "shift_charge", "slope", "counts", "least_move"):
            getattr(whole, name).extend(getattr(part, name))
        whole.allowed.update({first + v: values for v, values in part.allowed.items()})
        whole.terms += [term._replace(variables=tuple([first + v for v in term.variables])) for term in part.terms]
        whole.rows += [row._replace(variables=tuple([first + v for v in row.variables])) for row in part.rows]
    return Piece(variables, whole)
