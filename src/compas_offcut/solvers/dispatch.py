"""Solve a problem piece by piece, with the chosen back end, within one time limit."""

from __future__ import annotations

import hashlib
import marshal
import math
from collections.abc import Hashable
from dataclasses import replace
from importlib import import_module
from time import perf_counter

from compas_offcut.memory import Memory
from compas_offcut.solvers.auto import Search, repaired
from compas_offcut.solvers.formulation import solve_as_milp
from compas_offcut.solvers.presolve import Piece, merged, split
from compas_offcut.solvers.problem import Problem, Solution, gap

_HIGHS_SHARE = 0.75  # after elimination; the rest is kept back, in case its answer calls for another row

_proven: Memory[Solution] = Memory(256)


def start(solver: str) -> None:
    """Load a general solver and check its licence, so that neither counts as solving."""
    if solver != "auto":
        import_module(f"compas_offcut.solvers.{solver}").start()


class Solver:
    """Solves a problem, and again as rows are added to it, within so many seconds of solving in all.

    A piece that was proven lately, in this search or another, is not solved again.
    """

    def __init__(self, name: str, seconds: float) -> None:
        self._name, self._left = name, seconds
        self._found: dict[bytes, Solution] = {}
        self._names: dict[bytes, Hashable] = {}
        self._searches: dict[bytes, Search] = {}
        self._last: list[int] = []

    def solve(self, problem: Problem, wide: bool = True) -> Solution:
        """The best values found. Without `wide` there is only a first elimination, and no general solver runs."""
        deadline = perf_counter() + self._left
        pieces, constant = split(problem)
        pieces.sort(key=lambda piece: len(piece.variables))
        if problem.max_moved is not None and pieces:
            # The pieces share the limit, so they are one problem after all.
            variables, whole = merged(pieces)
            pieces = [Piece(variables, replace(whole, max_moved=problem.max_moved))]

        keys = [self._begin(piece, deadline) for piece in pieces]
        if wide:
            for key in keys:
                if key in self._searches:
                    self._found[key] = self._searches.pop(key).persist(deadline)
            self._finish({key: piece.problem for key, piece in zip(keys, pieces) if not self._is_proven(key)}, deadline)

        x, objective, bound = [0] * len(problem.low), constant, constant
        for key, piece in zip(keys, pieces):
            found = _proven.put(self._names[key], self._found[key]) if self._is_proven(key) else self._found[key]
            objective, bound = objective + found.objective, bound + found.bound
            for variable, value in zip(piece.variables, found.x):
                x[variable] = value
        self._last, self._left = x, deadline - perf_counter()
        return Solution(x, objective, bound)

    def _is_proven(self, key: bytes) -> bool:
        return not gap(self._found[key].objective, self._found[key].bound)

    def _begin(self, piece: Piece, deadline: float) -> bytes:
        """Recall a piece, or eliminate it, or at least find values for a general solver to beat."""
        problem, key = piece.problem, _digest(piece.problem)
        if key not in self._found:
            x = [0] * len(piece.variables)
            if self._last:
                x = repaired(problem, [self._last[variable] for variable in piece.variables])
            # Among equal optima the start decides, so what is remembered depends on it too.
            self._names[key] = self._name, key, tuple(x)
            known = _proven.get(self._names[key])
            if known is None and self._name == "auto":
                search = Search(problem, x)
                known = search.begin(deadline)
                if gap(known.objective, known.bound):
                    self._searches[key] = search
            self._found[key] = known or Solution(x, problem.cost(x), -math.inf)
        return key

    def _finish(self, unproven: dict[bytes, Problem], deadline: float) -> None:
        """Smallest first, and each may take half of what is left, so that one hard piece cannot starve the others."""
        for left, (key, problem) in zip(range(len(unproven), 0, -1), unproven.items()):
            seconds = (deadline - perf_counter()) / min(left, 2) * (_HIGHS_SHARE if self._name == "auto" else 1)
            self._found[key] = solve_as_milp(problem, self._name, seconds, self._found[key])


def _digest(problem: Problem) -> bytes:
    plain = (problem.low, problem.high, problem.move_charge, problem.shift_charge, problem.slope, problem.counts)
    limits = (problem.max_moved, problem.least_move, sorted(problem.allowed.items()))
    text = marshal.dumps((plain, limits, list(map(tuple, problem.rows)), [t[:3] for t in problem.terms]), 2)
    return hashlib.blake2b(b"".join([text, *(term.costs.tobytes() for term in problem.terms)])).digest()
