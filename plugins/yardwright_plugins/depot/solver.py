"""CP-SAT on one core with counted work, so that the load on the machine does not change its answer."""

from typing import TYPE_CHECKING

from yardwright import PluginError, say

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver


def solve(model: "CpModel", work: float, seconds: float | None) -> "CpSolver | None":
    """The solver, if it found a solution within so much `work`, which CP-SAT counts in rough seconds."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = work
    solver.parameters.catch_sigint_signal = False
    if seconds is not None:
        solver.parameters.max_time_in_seconds = max(seconds, 0.01)
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise PluginError(say("CP-SAT refused the planner's model as invalid: {}", model.validate()))
    return solver if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
