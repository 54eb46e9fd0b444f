"""A problem as a mixed-integer linear model, for HiGHS and Gurobi."""

from __future__ import annotations

import math

import numpy as np

from compas_offcut.solvers.milp import Milp, solve_milp
from compas_offcut.solvers.problem import FORBIDDEN, HALF, SLACK, Problem, Solution


def solve_as_milp(problem: Problem, solver: str, seconds: float, known: Solution) -> Solution:
    """Improve on a known solution and its bound with a general solver."""
    x, objective, bound = known[:3]
    timed_out = True
    if seconds > 0:
        model = formulate(problem)
        model.start = x if any(x) else []
        outcome = solve_milp(model, solver, seconds)
        if outcome.x is not None:
            found = outcome.x[: len(x)].round().astype(int).tolist()
            if problem.allows(found) and problem.cost(found) < objective - 1e-6:
                x, objective = found, problem.cost(found)
        bound = max(bound, outcome.bound) if math.isfinite(outcome.bound) else bound
        timed_out = outcome.timed_out
    return Solution(x, objective, min(max(bound, problem.least_cost()), objective), timed_out)


def formulate(problem: Problem) -> Milp:
    """The model, whose first columns are the problem's variables.

    Each cost table becomes its straight runs, with one binary to choose each. A variable's own terms and charges
    share one table, and a row over the same sum as a term cuts that term's table short.
    """
    model = Milp(offset=problem.constant)
    for low, high in zip(problem.low, problem.high):
        model.column(low, high, whole=True)
    edges = {(row.variables, row.factors): row.least for row in problem.rows}
    for term in problem.terms:
        variables, factors, first, costs = term
        if len(variables) == 1:
            continue
        whole = all(factor.is_integer() for factor in factors)
        if whole:
            least, most = term.absorb(edges)
            first, costs = least, costs[least - first : most - first + 1]
        _choose(model, list(zip(variables, factors)), first, costs, _runs(costs), whole)

    moved = []
    for variable, (low, costs) in enumerate(zip(problem.low, problem.own_costs())):
        runs = _permitted_runs(costs, alone=None if problem.max_moved is None else -low)
        picks = _choose(model, [(variable, 1.0)], low, costs, runs, True)
        moved += [(pick, problem.counts[variable]) for pick, run in zip(picks, runs) if run != (-low, -low)]
    if problem.max_moved is not None:
        model.row(moved, high=problem.max_moved)
    for (variables, factors), edge in edges.items():
        model.row(zip(variables, factors), low=edge - SLACK / 2)
    return model


def _runs(costs: np.ndarray) -> list[tuple[int, int]]:
    """The first and last index of each straight run of a table."""
    bends = (np.abs(np.diff(costs, 2)) > 1e-7).nonzero()[0] + 1
    runs, start = [], 0
    for bend in bends.tolist():
        if bend > start:
            # Two points are always straight, but across a jump they would make a run as steep as the jump.
            runs.append((start, bend if bend > start + 1 else start))
            start = runs[-1][1] + 1
    return [*runs, (start, len(costs) - 1)] if start < len(costs) else runs


def _permitted_runs(costs: np.ndarray, alone: int | None) -> list[tuple[int, int]]:
    """The straight runs that are not forbidden. The index `alone` is a run of its own."""
    permitted = costs < FORBIDDEN / 2
    cuts = {0, len(costs), *(np.diff(permitted).nonzero()[0] + 1).tolist()}
    edges = sorted(cuts if alone is None else cuts | {alone, alone + 1})
    stretches = [(start, stop) for start, stop in zip(edges, edges[1:]) if permitted[start]]
    return [(start + low, start + high) for start, stop in stretches for low, high in _runs(costs[start:stop])]


def _choose(
    model: Milp, total: list[tuple[int, float]], first: int, costs: np.ndarray, runs: list[tuple[int, int]], whole: bool
) -> list[int]:
    """Add the choice of one run, which the sum `total` must then lie in, and return its binaries.

    Runs that are level need nothing more. Those with one slope share a column for the place in the run.
    """
    picks = [model.column(0, 1, float(costs[low]), whole=True) for low, _ in runs]
    model.row(((pick, 1) for pick in picks), 1, 1)
    by_slope: dict[float, list[tuple[int, float]]] = {}
    for pick, (low, high) in zip(picks, runs):
        if high > low:
            by_slope.setdefault(round(float(costs[high] - costs[low]) / (high - low), 9), []).append((pick, low - high))
    level = by_slope.pop(0.0, [])
    beyond = [*total, *((pick, -float(first + low)) for pick, (low, _) in zip(picks, runs))]
    for slope, lengths in by_slope.items():
        step = model.column(0, max(-length for _, length in lengths), slope, not whole)
        model.row([(step, 1), *lengths], high=0)
        beyond.append((step, -1))
    # A sum with broken factors rounds, so it may lie half a unit outside.
    least, most = (0.0, 0.0) if whole else (-HALF, 1 - HALF)
    model.row(beyond, least, math.inf if level else most)
    if level:
        model.row([*beyond, *level], high=most)
    return picks
