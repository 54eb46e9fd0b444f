"""The HiGHS back end."""

from __future__ import annotations

import math

import highspy
import numpy as np

from compas_offcut import cancelling
from compas_offcut.solvers.linear_model import Milp, Outcome
from compas_offcut.solvers.threads import most_threads

_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 1e-6, "mip_feasibility_tolerance": 1e-7}


def start() -> None:
    """Start HiGHS once."""
    highspy.Highs()


def run(model: Milp, seconds: float) -> Outcome:
    """Solve the model within the time."""
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_, lp.offset_ = len(model.cost), len(model.row_low), model.offset
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = np.array(model.cost), np.array(model.low), np.array(model.high)
    lp.row_lower_, lp.row_upper_ = np.array(model.row_low), np.array(model.row_high)
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = model.starts, model.columns, model.factors
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in model.whole]

    highs = highspy.Highs()
    for name, value in {**_OPTIONS, "time_limit": max(seconds, 0.0), "threads": most_threads()}.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    if model.start:
        highs.setSolution(len(model.start), np.arange(len(model.start), dtype=np.int32), np.array(model.start, float))
    if cancelled := cancelling.event():
        highs.cbMipInterrupt += lambda event: event.interrupt(cancelled.is_set())
    if most_threads():
        highspy.Highs.resetGlobalScheduler(True)  # it refuses to run with another number of threads than before
    highs.run()
    cancelling.check()

    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return Outcome(None, math.inf, math.inf)
    # After any other status, such as a numerical failure, its values may be of use but its bound is not.
    objective, timed_out = info.objective_function_value, status == statuses.kTimeLimit
    bound = -math.inf
    if status == statuses.kOptimal:
        bound = objective
    elif timed_out and any(model.whole):
        bound = info.mip_dual_bound
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Outcome(None, math.inf, min(bound, np.finfo(float).max), timed_out)
    return Outcome(np.array(highs.getSolution().col_value), objective, bound, timed_out)
