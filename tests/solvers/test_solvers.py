import math
import random
from itertools import product

import numpy as np
import pytest
from plans import placed, plan

from compas_offcut import optimise
from compas_offcut.memory import forget
from compas_offcut.solvers import auto, dispatch
from compas_offcut.solvers.auto import refinement
from compas_offcut.solvers.auto.differences import with_differences
from compas_offcut.solvers.auto.refinement import Refinement
from compas_offcut.solvers.auto.sparse import SparseElimination
from compas_offcut.solvers.auto.windows import Shape
from compas_offcut.solvers.dispatch import Solver
from compas_offcut.solvers.problem import Problem, Row, Term, gap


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


def solve(problem, name):
    forget()
    if name == "gurobi":
        pytest.importorskip("gurobipy")
    found = Solver(name, 120).solve(problem)
    assert problem.allows(found.x)
    assert problem.cost(found.x) == pytest.approx(found.objective)
    assert gap(found.objective, found.bound) == 0
    return found


@pytest.fixture
def no_highs(monkeypatch):
    monkeypatch.setattr(dispatch, "solve_as_milp", lambda *_: pytest.fail("elimination found no proof"))


@pytest.mark.parametrize("name", ["auto", "highs", "gurobi"])
@pytest.mark.parametrize("seed", range(20))
def test_small_problems_match_brute_force(seed, name):
    problem = random_problem(seed, 4, 5, limited=seed % 2)
    every = map(list, product(*(range(low, high + 1) for low, high in zip(problem.low, problem.high))))
    assert solve(problem, name).objective == pytest.approx(min(problem.cost(x) for x in every if problem.allows(x)))


@pytest.mark.parametrize("name", ["auto", "highs", "gurobi"])
@pytest.mark.parametrize("seed", range(20))
def test_least_moves_and_allowed_values_match_brute_force(seed, name):
    problem, rng = random_problem(seed, 4, 8, limited=seed % 3 == 0), random.Random(seed)
    problem.least_move = [rng.randrange(5) for _ in range(4)] if seed % 4 else []
    problem.allowed = {rng.randrange(4): rng.sample(range(-9, 10), rng.randrange(7))} if seed % 2 == 0 else {}
    choices = [range(low, high + 1) for low, high in zip(problem.low, problem.high)]
    for variable, least in enumerate(problem.least_move):
        choices[variable] = [value for value in choices[variable] if value == 0 or abs(value) >= least]
    for variable, allowed in problem.allowed.items():
        choices[variable] = [value for value in choices[variable] if value == 0 or value in allowed]
    found = solve(problem, name)
    assert tuple(found.x) in product(*choices)
    assert found.objective == pytest.approx(min(problem.cost(x) for x in product(*choices) if problem.allows(x)))


@pytest.mark.parametrize("seed", range(20))
def test_elimination_alone_matches_highs(seed, request):
    problem = random_problem(seed, 9, 60, limited=seed % 3 == 0)
    expected = solve(problem, "highs").objective
    request.getfixturevalue("no_highs")
    assert solve(problem, "auto").objective == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_sparse_rounds_dives_and_differences_reach_the_same_optimum(seed, monkeypatch):
    problem = random_problem(seed, 10, 60)
    expected = solve(problem, "auto").objective
    sparse = []
    regrets = SparseElimination.regrets
    monkeypatch.setattr(SparseElimination, "regrets", lambda self: sparse.append(1) or regrets(self))
    monkeypatch.setattr(refinement, "_SPARSE_ABOVE", -math.inf)
    monkeypatch.setattr(refinement, "_DIVE_ABOVE", 50)
    monkeypatch.setattr(refinement, "_DIVE_WITHIN", 20)
    pieces, constant = dispatch.split(problem)
    for _, piece in pieces:
        network = with_differences(piece, {item.variables for item in (*piece.rows, *piece.terms)})
        search = Refinement(network, [0] * len(network.low), math.inf).run(1e8)
        assert search.proven
        constant += piece.cost(search.x[: len(piece.low)])
    assert constant == pytest.approx(expected)
    assert sparse or seed == 8  # that one is proven in its first round


def test_a_piece_that_is_too_wide_has_no_proof_until_highs_gives_one(monkeypatch):
    problem = random_problem(1, 12, 60)
    expected = solve(problem, "auto").objective
    forget()
    monkeypatch.setattr(auto, "_FIRST_TRY", 100)
    monkeypatch.setattr(auto, "_SECOND_TRY", (100, [Shape(6, 2e5)]))
    monkeypatch.setattr(auto, "_LAST_TRY", (100, [Shape(8, 2e5, along_terms=True)]))
    monkeypatch.setattr(auto, "_SMALL", 0)
    solver = Solver("auto", 120)
    early = solver.solve(problem, wide=False)
    assert problem.allows(early.x)
    assert early.bound < expected - 1 < early.objective < problem.cost([0] * 12)
    late = solver.solve(problem)
    assert (late.objective, late.bound) == pytest.approx((expected, expected))


@pytest.mark.parametrize("peer", ["highs", "gurobi"])
@pytest.mark.parametrize("seed", range(10))
def test_auto_agrees_with_its_peers_on_generated_plans(seed, peer):
    if peer == "gurobi":
        pytest.importorskip("gurobipy")
    floor = placed(plan(seed, 4 + seed % 5), 7 * seed)
    job = {"masonry": "uk-block", "board": "1200x2400", "tile": "300x300+3", "max_shift": 50} if seed % 3 == 0 else {}
    own, other = (optimise(floor, solver=solver, time_limit=120, **job) for solver in ("auto", peer))
    assert own.objective == pytest.approx(other.objective, rel=1e-6)


def test_a_slider_solves_only_the_pieces_that_it_changed(monkeypatch):
    one, other = plan(1, 6), placed(plan(2, 6), offset=(50000, 0))
    floor = one.with_plan([*one.rooms, *other.rooms], [*one.openings, *other.openings])
    solved = []
    monkeypatch.setattr(dispatch, "Search", lambda *given: solved.append(1) or auto.Search(*given))
    forget()
    optimise(one)
    alone = len(solved)
    forget()
    optimise(floor)
    both = len(solved) - alone
    optimise(floor)
    optimise(one)
    assert 0 < alone < both == len(solved) - alone
