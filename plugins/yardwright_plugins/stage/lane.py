"""One line of search on one tier: it solves CP-SAT models, each for a counted amount of work."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from random import Random

from ortools.sat.python import cp_model

from yardwright import PluginError, say
from yardwright_plugins.stage.formulation import Formulation, Scope
from yardwright_plugins.stage.greedy import planned
from yardwright_plugins.stage.neighbourhoods import Neighbourhoods
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.relaxation import Direction

# Work is the solver's deterministic time, plus a charge for building each model.
_NEIGHBOURHOOD = 0.02
_PATIENCE = 40
"""After this many neighbourhoods with no gain, each gets twice the work, and so grows; then thrice, and so on."""
_PER_MODEL = 1e-3
_PER_VARIABLE = 1e-5
_PER_TAKE = 1e-6
"""On a large stage, allocating the wagons of a new plan is most of the work."""


class Lane:
    """`bound` is the least that the tier can cost, among plans that are as good as `plan` in the earlier tiers."""

    def __init__(
        self, plan: StagePlan, tier: int, bound: int | None, random: Random, directions: Sequence[Direction]
    ) -> None:
        self._directions = directions
        self.plan = self.best = plan
        self.bound = bound
        self._tier, self._earlier, self._random = tier, plan.rank[:tier], random
        self._neighbourhoods = Neighbourhoods(random)
        self._solver = cp_model.CpSolver()
        self._halted = False
        self._fruitless = 0

    @property
    def finished(self) -> bool:
        """The tier is at its bound, or an earlier tier has improved, so that this bound no longer applies."""
        rank = self.best.rank
        return rank[: self._tier] != self._earlier or (self.bound is not None and rank[self._tier] <= self.bound)

    def halt(self) -> None:
        """Called from another thread, again and again until the lane returns."""
        self._halted = True
        self._solver.stop_search()

    def prove(self, work: float, thorough: bool) -> float:
        """Solve the whole stage. Like `improve`, it returns the work done."""
        status, done = self._solve(Scope.whole(self.plan.case), work, thorough, hinted=True)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            bound = ceil(self._solver.best_objective_bound - 1e-6)
            self.bound = bound if self.bound is None else max(bound, self.bound)
        return done

    def improve(self, work: float) -> float:
        done = 0.0
        while done < work and not self._halted and not self.finished:
            scope = self._neighbourhoods.next(self.plan)
            # With a hint the solver hands the same plan back unless it finds a better. Without, an equal one will do.
            thorough, hinted = self._tier > 0 or self._random.random() < 0.2, self._random.random() < 0.6
            before = self.best.rank[self._tier]
            status, spent = self._solve(scope, _NEIGHBOURHOOD * (1 + self._fruitless / _PATIENCE), thorough, hinted)
            self._fruitless = 0 if self.best.rank[self._tier] < before else self._fruitless + 1
            self._neighbourhoods.adapt(solved=status == cp_model.OPTIMAL)
            done += spent
        return done

    def _solve(self, scope: Scope, work: float, thorough: bool, hinted: bool) -> tuple[cp_model.CpSolverStatus, float]:
        plan = self.plan
        problem = Formulation(plan, scope, self._tier + 1)
        for direction in self._directions:
            problem.limit(direction.trains, direction.most_wagons, direction.most_trains)
        costs = [problem.cost(tier) for tier in plan.book.tiers[: self._tier + 1]]
        for cost, reached in zip(costs, plan.rank, strict=False):
            problem.model.add(cost <= reached)
        if self.bound is not None:
            problem.model.add(costs[-1] >= self.bound)
        problem.model.minimize(costs[-1])
        if not hinted:
            problem.model.clear_hints()  # type: ignore[no-untyped-call]
        self._configure(work, thorough)
        status = self._solver.solve(problem.model)
        if status == cp_model.MODEL_INVALID:
            raise PluginError(say("CP-SAT refused the planner's model as invalid: {}", problem.model.validate()))
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        late = self._halted and plan.book.is_large
        if found and not late and (not hinted or self._solver.value(costs[-1]) < plan.rank[self._tier]):
            self.plan = planned(plan.book, problem.schedule(self._solver))
            self.best = min(self.best, self.plan, key=lambda plan: plan.rank)
        building = _PER_MODEL + _PER_VARIABLE * len(problem.model.proto.variables)
        building += _PER_TAKE * len(plan.book.allowed) * plan.book.is_large
        return status, self._solver.response_proto.deterministic_time + building

    def _configure(self, work: float, thorough: bool) -> None:
        parameters = self._solver.parameters
        parameters.num_workers = 1
        parameters.max_deterministic_time = work
        parameters.random_seed = self._random.randrange(2**31)
        parameters.catch_sigint_signal = False
        # Cuts on the engines' time settle most proofs at once, but slow the hunt for plans.
        parameters.linearization_level = 2 if thorough else 1
        # The models are small and many: a long presolve would cost more than it saves.
        parameters.max_presolve_iterations = 1
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
