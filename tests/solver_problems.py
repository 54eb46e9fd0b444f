"""Seeded problems for the tests of the solvers."""

import random

import numpy as np

from compas_offcut.solvers.presolve import Piece, merged
from compas_offcut.solvers.problem import Problem, Row, Term


def random_problem(seed, count, reach, limited=False):
    """Staircases with notches over single variables, differences and broken sums, and a few rows."""
    rng = random.Random(seed)
    low, high = [-rng.randint(0, reach) for _ in range(count)], [rng.randint(1, reach) for _ in range(count)]
    slopes = [rng.choice([0.0, 0.0, -1.0, 2.0]) for _ in range(count)]
    counts = [rng.choice([1, 1, 2]) for _ in range(count)]
    problem = Problem(low, high, [3.0] * count, [0.05] * count, slopes, counts, constant=1000.0)
    for _ in range(2 * count):
        first = rng.randrange(count)
        near = sorted({min(first + rng.randrange(4), count - 1) for _ in range(rng.choice([1, 2, 2, 2, 3]))})
        whole = len(near) < 3 and rng.random() < 0.8
        factors = (1.0, -1.0)[: len(near)] if whole else [rng.choice([-1.4142, 0.02, 0.7071, 1.0]) for _ in near]
        t = np.arange(-5 * reach, 5 * reach + 1) + rng.randrange(3 * reach)
        costs = rng.choice([-1, 1]) * 40.0 * (t // (3 * reach)) - 15.0 * (t % (3 * reach) == 0)
        problem.terms.append(Term(tuple(near), tuple(factors), -5 * reach, costs))
    for _ in range(count // 2 + 1):
        first = rng.randrange(count)
        near = sorted({min(first + rng.randrange(5), count - 1) for _ in range(rng.choice([2, 4]))})
        factors = [rng.choice([-1.0, 1.0, -0.6, 0.99996]) for _ in near]
        problem.rows.append(Row(tuple(near), tuple(factors), -rng.uniform(0, reach) * (rng.random() < 0.8)))
    problem.max_moved = rng.randint(0, 3) if limited else None
    return problem


def with_hubs(problem, seed, hubs):
    """The problem with further variables, each of which takes half its value from many differences."""
    rng, count, reach = random.Random(seed), len(problem.low), max(*problem.high, -min(problem.low))
    for hub in range(count, count + hubs):
        problem.low.append(-reach)
        problem.high.append(reach)
        problem.move_charge.append(3.0)
        problem.shift_charge.append(0.05)
        problem.slope.append(0.0)
        problem.counts.append(1)
        for first in rng.sample(range(count - 1), count // 2):
            t = np.arange(-3 * reach, 3 * reach + 1) + rng.randrange(3 * reach)
            costs = rng.choice([-1, 1]) * 20.0 * (t // (3 * reach))
            problem.terms.append(Term((first, first + 1, hub), (1.0, -1.0, rng.choice([0.5, -0.5])), -3 * reach, costs))
    return problem


def side_by_side(*problems):
    """Several problems as the pieces of one."""
    return merged([Piece(list(range(len(each.low))), each) for each in problems]).problem


def _staircase(rng, variables, factors, reach):
    t = np.arange(-4 * reach, 4 * reach + 1) + rng.randrange(3 * reach)
    costs = rng.choice([-1, 1]) * 40.0 * (t // (3 * reach)) - 15.0 * (t % (3 * reach) == 0)
    return Term(variables, factors, -4 * reach, costs)


def tree_problem(seed, count, reach):
    """Each variable is joined to one before it: by a term, a row or both."""
    rng, problem = random.Random(seed), random_problem(seed, count, reach)
    problem.terms = [term for term in problem.terms if len(term.variables) == 1]
    problem.rows, problem.least_move = [], [rng.choice([0, 5]) for _ in range(count)]
    for variable in range(1, count):
        pair, kind = (rng.randrange(variable), variable), rng.choice(["term", "term", "row", "both"])
        kinds = [(1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (0.5, -0.5), (0.7071, -1.0)]
        if kind != "row":
            problem.terms.append(_staircase(rng, pair, rng.choice(kinds), reach))
        if kind != "term":
            problem.rows.append(Row(pair, rng.choice(kinds), -rng.uniform(0, reach / 3)))
    return problem


def row_of_rooms(seed, rooms, reach=30):
    """Rooms side by side, which all have the depth between variables 0 and 1, and may lose little area."""
    rng, count = random.Random(seed), rooms + 3
    problem = Problem([-reach] * count, [reach] * count, [3.0] * count, [0.05] * count, [0.0] * count, [1] * count)
    depth = _staircase(rng, (0, 1), (1.0, -1.0), reach)
    problem.terms.append(depth._replace(costs=depth.costs * rooms / 2))
    for left in range(2, count - 1):
        ratio = rng.uniform(0.5, 0.9)
        problem.terms.append(_staircase(rng, (left, left + 1), (1.0, -1.0), reach))
        problem.rows.append(Row((0, 1, left, left + 1), (ratio, -ratio, 1.0, -1.0), -rng.uniform(0.5, 1) * reach))
    return problem
