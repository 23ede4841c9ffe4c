"""The default search: CP-SAT on both orders and the allocation, tier by tier, from the greedy plan.

Solving the whole stage gives bounds and proofs, but on a busy stage it is slow to find better plans. Solving one
neighbourhood at a time finds them. Two lanes do both, in rounds of counted work, and compare plans only between
rounds, so that neither the number of cores nor their load changes the result.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from math import ceil, inf
from random import Random

from ortools.sat.python import cp_model

from yardwright import Budget
from yardwright_plugins.stage.formulation import Formulation, Scope
from yardwright_plugins.stage.greedy import planned
from yardwright_plugins.stage.neighbourhoods import Neighbourhoods
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.timing import straightened

# Work is the solver's deterministic time, plus a charge for building each model.
_USUAL_WORK = 1.2
_ROUND = 0.1
_NEIGHBOURHOOD = 0.03
_PER_VARIABLE = 1e-5
_PER_MODEL = 1e-3

_LANES = 2
_FIRST_TIER_SHARE = 0.8

Bounds = dict[tuple[int, ...], float]
"""For the costs of a plan's first tiers, the least that the next tier can cost."""


class _Lane:
    """One line of search, with a plan and a random stream of its own."""

    def __init__(self, plan: StagePlan, bounds: Bounds, budget: Budget, number: int) -> None:
        self.plan = self.best = plan
        self.bounds = dict(bounds)
        self.models = 0
        self.solver = cp_model.CpSolver()
        self._budget = budget
        self._random = Random(budget.seed * _LANES + number)
        self._neighbourhoods = Neighbourhoods(self._random)

    def prove(self, tier: int, work: float, thorough: bool) -> float:
        """Solve the whole stage. Like `improve`, it returns the work done."""
        before = self.plan.rank[:tier]
        status, done = self._solve(Scope.whole(self.plan.case), tier, work, thorough)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            bound = ceil(self.solver.best_objective_bound - 1e-6)
            self.bounds[before] = max(bound, self.bounds.get(before, -inf))
        return done

    def improve(self, tier: int, work: float) -> float:
        done = 0.0
        while done < work and not self._budget.expired() and not _settled(self.plan, tier, self.bounds):
            scope = self._neighbourhoods.next(self.plan)
            status, spent = self._solve(scope, tier, _NEIGHBOURHOOD, thorough=self._random.random() < 0.5)
            self._neighbourhoods.adapt(solved=status == cp_model.OPTIMAL)
            done += spent
        return done

    def _solve(self, scope: Scope, tier: int, work: float, thorough: bool) -> tuple[cp_model.CpSolverStatus, float]:
        plan = self.plan
        problem = Formulation(plan, scope, tier + 1)
        *earlier, cost = map(problem.cost, plan.book.tiers[: tier + 1])
        for held, reached in zip(earlier, plan.rank, strict=False):
            problem.model.add(held <= reached)
        if plan.rank[:tier] in self.bounds:
            problem.model.add(cost >= int(self.bounds[plan.rank[:tier]]))
        problem.model.minimize(cost)
        self._configure(work, thorough)
        status = self.solver.solve(problem.model)
        self.models += 1
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.consider(planned(plan.book, problem.schedule(self.solver)), tier)
        building = _PER_MODEL + _PER_VARIABLE * len(problem.model.proto.variables)
        return status, self.solver.deterministic_time + building

    def consider(self, plan: StagePlan, tier: int) -> None:
        """Move to any plan that is as good in the tiers so far: a step sideways often opens a step up."""
        if plan.rank[: tier + 1] <= self.plan.rank[: tier + 1]:
            self.plan = plan
        if plan.rank < self.best.rank:
            self.best = plan

    def _configure(self, work: float, thorough: bool) -> None:
        parameters = self.solver.parameters
        parameters.num_workers = 1
        parameters.max_deterministic_time = work
        parameters.random_seed = self._random.randrange(2**31)
        parameters.catch_sigint_signal = False
        parameters.linearization_level = 2 if thorough else 1
        # The models are small and many: a long presolve would cost more than it saves.
        parameters.max_presolve_iterations = 1
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0


class _Search:
    def __init__(self, plan: StagePlan, budget: Budget, threads: ThreadPoolExecutor) -> None:
        self.best = plan
        self.bounds: Bounds = {}
        self.lanes = [_Lane(plan, self.bounds, budget, number) for number in range(_LANES)]
        self._budget, self._threads = budget, threads
        trains = len(plan.case.arrivals) + len(plan.case.departures)
        self._allowance = _USUAL_WORK * budget.effort * max(1, trains / 48)
        self._work = 0.0
        self._rounds = [0] * len(plan.rank)

    def run(self) -> None:
        """Each open tier gets a share of what is left, and what the later ones do not need goes round again."""
        while self._open() and not self._over(1):
            first = self._open()[0]
            for tier in range(first, len(self.best.rank)):
                share = _FIRST_TIER_SHARE if tier == first else 0.5
                until = 1 - (1 - self._done()) * (1 - share)
                for lane in self.lanes:
                    lane.plan = self.best
                while tier in self._open() and not self._over(until):
                    self._round(tier)

    def _open(self) -> list[int]:
        return [tier for tier in range(len(self.best.rank)) if not _settled(self.best, tier, self.bounds)]

    def _done(self) -> float:
        if self._budget.seconds is not None:
            return self._budget.elapsed / self._budget.seconds if self._budget.seconds else 1
        return self._work / self._allowance if self._allowance else 1

    def _over(self, until: float) -> bool:
        return self._budget.expired() or self._done() > until or self._done() >= 1

    def _round(self, tier: int) -> None:
        """Every other round, one lane tries the whole stage, each time for longer."""
        attempt, resting = divmod(self._rounds[tier], 2)
        self._rounds[tier] += 1
        work = _ROUND if resting else _ROUND * (1 + attempt / 2)
        first, *others = self.lanes
        submit = self._threads.submit
        tasks = [submit(first.improve, tier, work) if resting else submit(first.prove, tier, work, attempt % 2 == 1)]
        tasks += [submit(lane.improve, tier, work) for lane in others]
        while wait(tasks, timeout=0.05).not_done:
            self._budget.tell(self._done(), self.best.figures())
            if self._budget.expired():
                for lane in self.lanes:
                    lane.solver.stop_search()
        self._work += max(task.result() for task in tasks)
        self._share(tier)
        self._budget.tell(self._done(), self.best.figures())

    def _share(self, tier: int) -> None:
        self.best = min((lane.best for lane in self.lanes), key=lambda plan: plan.rank)
        self.bounds = self.lanes[0].bounds
        for lane in self.lanes:
            lane.bounds = dict(self.bounds)
            if self.best.rank[: tier + 1] < lane.plan.rank[: tier + 1]:
                lane.plan = self.best


def _settled(plan: StagePlan, tier: int, bounds: Bounds) -> bool:
    return bounds.get(plan.rank[:tier], -inf) >= plan.rank[tier]


def joint(start: StagePlan, budget: Budget) -> StagePlan:
    """The best plan found from this one. Its `search` says what was proved."""
    with ThreadPoolExecutor(max(1, min(_LANES, budget.cores))) as threads:
        search = _Search(start, budget, threads)
        search.run()
    book, tiers = start.book, start.book.tiers
    # Among equal plans the solver's order is arbitrary, and a crew expects first come, first served.
    best = planned(book, straightened(book.case, search.best.schedule, search.best.takes))
    proved = next((tier for tier in range(len(tiers)) if not _settled(best, tier, search.bounds)), len(tiers))
    facts = start.search | {
        "proved": [name for tier in tiers[:proved] for name in tier.names],
        "models": sum(lane.models for lane in search.lanes),
    }
    if tiers and tiers[0].names == ["wagons"] and () in search.bounds:
        facts["wagons_bound"] = min(book.most_wagons(), round(-search.bounds[()] * tiers[0].unit))
    return replace(best, status="optimal" if proved == len(tiers) else "feasible", search=facts)
