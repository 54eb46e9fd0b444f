"""The Gurobi back end, with messages that say what is wrong with a licence."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from compas_offcut import cancelling
from compas_offcut.errors import SolverError
from compas_offcut.solvers.linear_model import Milp, Outcome
from compas_offcut.solvers.threads import most_threads

_NO_LICENCE, _TOO_LARGE = 10009, 10010  # Gurobi's error codes
_FREE = "or use the solver 'auto', which needs no licence"
_OPTIONS = {"OutputFlag": 0, "MIPGap": 0.0, "MIPGapAbs": 1e-6, "IntFeasTol": 1e-7, "FeasibilityTol": 1e-7}
_local = threading.local()  # an environment must not be shared between threads


def start() -> Any:
    """This thread's Gurobi environment. The first call checks the licence."""
    try:
        import gurobipy
    except ImportError:
        raise SolverError(f"Gurobi is not installed. Run 'pip install gurobipy', {_FREE}.") from None
    if not hasattr(_local, "environment"):
        try:
            _local.environment = gurobipy.Env(params=_OPTIONS)
        except gurobipy.GurobiError as error:
            raise explained(error.errno, str(error)) from None
    return _local.environment


def explained(code: int, message: str) -> SolverError:
    """One of Gurobi's errors, with its remedy."""
    if code == _TOO_LARGE:
        return SolverError(f"The Gurobi licence is too small for this floor. Get a full licence, {_FREE}.")
    if "expired" in message.lower():
        return SolverError(f"The Gurobi licence has expired ({message}). Renew it or upgrade gurobipy, {_FREE}.")
    if code == _NO_LICENCE:
        return SolverError(f"The Gurobi licence is missing or not valid ({message}). Set GRB_LICENSE_FILE, {_FREE}.")
    return SolverError(f"Gurobi failed ({message}). Try again, {_FREE}.")


def _stopper() -> Callable[[Any, int], None] | None:
    """A callback that ends the solve once the call is cancelled, or None where it cannot be."""
    cancelled = cancelling.event()
    if cancelled is None:
        return None
    return lambda solver, _: solver.terminate() if cancelled.is_set() else None


def run(model: Milp, seconds: float) -> Outcome:
    """Solve the model within the time."""
    environment = start()
    import gurobipy

    try:
        with gurobipy.Model(env=environment) as solver:
            kinds = ["I" if whole else "C" for whole in model.whole]
            x = list(
                solver.addVars(range(len(kinds)), lb=model.low, ub=model.high, obj=model.cost, vtype=kinds).values()
            )
            solver.ObjCon = model.offset
            for first, last, low, high in zip(model.starts, model.starts[1:], model.row_low, model.row_high):
                total = gurobipy.LinExpr(model.factors[first:last], [x[c] for c in model.columns[first:last]])
                for sense, side in [("=", low)] if low == high else [(">", low), ("<", high)]:
                    if math.isfinite(side):
                        solver.addLConstr(total, sense, side)
            solver.setAttr("Start", x[: len(model.start)], model.start)
            solver.Params.TimeLimit = max(seconds, 0.0)
            solver.Params.Threads = most_threads()
            solver.optimize(_stopper())
            cancelling.check()
            if solver.Status == gurobipy.GRB.INTERRUPTED:
                raise KeyboardInterrupt  # Gurobi catches Ctrl-C itself, and returns as if it had finished
            timed_out = solver.Status == gurobipy.GRB.TIME_LIMIT
            if solver.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD):
                return Outcome(None, math.inf, math.inf)
            if not solver.SolCount:
                return Outcome(None, math.inf, -math.inf, timed_out)
            bound = solver.ObjVal if solver.Status == gurobipy.GRB.OPTIMAL else solver.ObjBound
            return Outcome(np.array(solver.getAttr("X", x)), solver.ObjVal, bound, timed_out)
    except gurobipy.GurobiError as error:
        raise explained(error.errno, str(error)) from None
