"""Give a mixed-integer linear model to HiGHS or Gurobi."""

from __future__ import annotations

from compas_offcut.solvers.linear_model import Milp, Outcome

__all__ = ["Milp", "Outcome", "solve_milp"]


def solve_milp(model: Milp, solver: str, seconds: float) -> Outcome:
    """Solve with "gurobi", or else with HiGHS, to a proven optimum or until the time is up."""
    if solver == "gurobi":
        from compas_offcut.solvers import gurobi

        return gurobi.run(model, seconds)
    from compas_offcut.solvers import highs

    return highs.run(model, seconds)
