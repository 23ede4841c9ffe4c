"""The default search: all orders and placements together, better and better until the budget ends."""

import logging
from dataclasses import replace
from functools import cached_property
from heapq import heappop, heappush
from math import inf, sqrt
from random import Random
from typing import Any

from yardwright.base.budget import Budget
from yardwright.search.annealing import Annealing
from yardwright.search.evaluator import Solution
from yardwright.search.following import followed
from yardwright.search.interface import Found
from yardwright.search.parameters import PARAMETERS
from yardwright.search.passes import Outcome, Pass, Runner
from yardwright.search.proof import Proof
from yardwright.search.schedule import Schedule
from yardwright.search.slow_rules import naming_slow_rules
from yardwright.search.solutions import simplified, solution_ending_at
from yardwright.search.steering import parked_as_preferred
from yardwright.search.workers import Workers
from yardwright.yard.blocks import EPSILON
from yardwright.yard.plan import named_costs
from yardwright.yard.replay import begin
from yardwright.yard.shunting import SCALE, Costs, Shunting
from yardwright.yard.state import State

log = logging.getLogger(__name__)


def joint(shunting: Shunting, start: State, budget: Budget, draft: State | None = None) -> Found:
    """`draft` is the end of a good plan from other searches. If it leaves nothing undone, it is only edited."""
    return Joint(shunting, start, budget).run(draft)


class Joint:
    """The passes and their order do not depend on the budget, which only says how many count."""

    def __init__(self, shunting: Shunting, start: State, budget: Budget) -> None:
        self.shunting, self.start, self.budget = shunting, start, budget
        self.runner = Runner(shunting, start, budget)
        self.schedule = Schedule(budget.seed, shunting)
        self.whole_work = inf if budget.seconds is not None else budget.effort * usual_work(len(shunting.case.wagons))
        if shunting.has_services and shunting.engines[1:]:
            self.whole_work *= PARAMETERS.several_engines
        if shunting.routes.surveyed and len(shunting.case.wagons) > PARAMETERS.few_wagons:
            self.whole_work *= PARAMETERS.surveyed_share
        self.most_work = self.whole_work
        self.counts: dict[str, Any] = {"schemes": 0, "states": 0, "passes": 0}
        self.work = 0.0
        self.best: State | None = None
        self.kept: tuple[Costs, int] | None = None  # the costs and the length of the last plan that was simplified

    @cached_property
    def proof(self) -> Proof:
        """It asks about every order and track, which takes seconds in the largest yards."""
        return Proof(self.shunting, self.start)

    def _begin(self) -> None:
        with naming_slow_rules(self.shunting.rules):
            self._count(self.runner.run(Pass(0, 1, restart=True, steered=True)))
        if self.schedule.lessons and not self.budget.expired():
            # What the first pass has learnt may make all the difference.
            self._count(self.runner.run(self._steered(1, restart=True)))
        self.counts["first_plan_seconds"] = round(self.budget.elapsed, 3)
        self._tell()

    def run(self, draft: State | None = None) -> Found:
        if draft is not None:
            self._admit(solution_ending_at(self.shunting, self.start, draft))
            self.schedule.only_edits = not self.shunting.costs(draft)[self.shunting.rules.undone_tier]
        if draft is None or not (self.schedule.only_edits or self.budget.expired()):
            self._begin()
        case, engines = self.shunting.case, self.shunting.engines
        if case.given and (given := followed(self.shunting, self.start, case.given)):
            self._admit(solution_ending_at(self.shunting, self.start, given))
        if engines[1:] and engines[0] == 0 and not case.done and self.start.is_light():  # noqa: SIM102
            if not self.shunting.has_services and not self.budget.expired():
                self._plan_with_one_engine()
        if not self.budget.expired() and not self._finished():
            with Workers(self.runner.run, min(self.budget.cores, PARAMETERS.ahead), meanwhile=True) as workers:
                self._improve(workers)
        if self.best is None:
            return Found(None, self.counts)
        if not self.budget.expired():
            self._settle_ties(self.best)
        elif not self.budget.stopped:
            self.best = self._pruned(self.best)
        costs = self.shunting.costs(self.best)
        bound = (0,) * len(costs)
        if not self.budget.expired() or len(self.start.ledger.open) * len(self.start.rakes) <= PARAMETERS.quick_bound:
            bound = min(self.proof.bound(), costs)
            self.counts["states"] += self.proof.tried
        named, (gap, tier) = self._named(bound), _gap(costs, bound)
        self.counts |= {"bound": named, "gap": round(gap, 4)} | ({"gap_in": list(named)[tier]} if gap else {})
        log.info("stopped after %d passes, with the lower bound at %s", self.counts["passes"], named)
        return Found(self.best, self.counts, bound == costs)

    def _steered(self, width: int, restart: bool = False) -> Pass:
        return Pass(0, width, restart=restart, steered=True, lessons=tuple(self.schedule.lessons))

    def _plan_with_one_engine(self) -> None:
        """The plan that the first engine would get alone. More engines must never give a worse one."""
        alone = Shunting(self.shunting.case, audit=self.budget.audit, one_engine=True)
        start = begin(alone)
        found = Joint(alone, start, self.budget.part(PARAMETERS.one_engine_share)).run()
        if found.end is not None:
            self._admit(solution_ending_at(alone, start, found.end))

    def _admit(self, solution: Solution) -> None:
        self.schedule.admit(solution)
        self._keep(solution)

    def _improve(self, workers: Workers[Pass, Outcome]) -> None:
        # Outcomes count in the order of their turns. A long pass has a late one, so that no core waits for it.
        incumbents = (PARAMETERS.incumbent_delay, workers.give(Pass(1, 0)))
        turns, number = [incumbents], 2
        self.schedule.least_undone = self.proof.bound()[self.shunting.rules.undone_tier]
        while not self._finished():
            while not turns or number < turns[0][0] + PARAMETERS.ahead:
                late = 0 if number % PARAMETERS.cycle else PARAMETERS.wide_delay
                heappush(turns, (number + late, workers.give(self._pass(number))))
                number += 1
            outcome = self._wait(workers, turns[0][1])
            if outcome is None or (outcome.asked.width and self.work + outcome.work > self.most_work):
                break
            heappop(turns)
            self._count(outcome)
            if not self._prove(outcome.work * self._proof_share(), workers):
                break
        # The incumbent searches count whatever the budget, since `joint` promises to be no worse.
        if incumbents in turns and not self._proved():
            self._count(self._wait(workers, incumbents[1]))
        if self.budget.expired():
            workers.collect(0.1)
            for outcome in workers.early():
                self._count(outcome)

    def _settle_ties(self, best: State) -> None:
        """Of plans that cost the same, take one with the fewest hooks, and that follows the station's strategies."""
        if self.schedule.small and self.counts["passes"] > 1 and not self.shunting.has_resources:
            steered = self.runner.run(self._steered(PARAMETERS.steered_width)).solution
            end = simplified(self.shunting, self.start, steered, self._long_over) if steered else best
            if self.shunting.rank(end) <= self.shunting.rank(best):
                best = end
        if not self.shunting.has_resources and _waits(best, len(self.start.history())):
            best = self._with_fewer_hooks(best)
        self.best = parked_as_preferred(self.shunting, self.start, self._pruned(best))

    def _pruned(self, best: State) -> State:
        """The last pass: it takes out every hook that can go at no cost."""
        annealing = Annealing(self.shunting, self.start, solution_ending_at(self.shunting, self.start, best), Random(0))
        most = usual_work(len(self.shunting.case.wagons)) * PARAMETERS.pruning_share
        return annealing.pruned(lambda work: work > most or self._long_over())

    def _with_fewer_hooks(self, best: State) -> State:
        """While the engine has time to spare, a hook costs nothing. So a few passes are made as if it did."""
        shunting, frugal = self.shunting, Shunting(self.shunting.case, one_engine=self.shunting.fleet == 1)
        frugal.rules.hook_costs[frugal.rules.minutes_tier] += frugal.layout.ordinary_hook
        runner, parent = Runner(frugal, begin(frugal), self.budget), solution_ending_at(shunting, self.start, best)
        width, most = PARAMETERS.steered_width, self.whole_work / 50
        for asked in (Pass(2, width, steered=True), Pass(3, width, parent, intensify=True), Pass(4, width, parent)):
            if found := runner.run(replace(asked, most_work=most, lessons=tuple(self.schedule.lessons))).solution:
                end = simplified(shunting, self.start, found, self._long_over)
                best = end if shunting.costs(end) == parent.costs and end.hooks < best.hooks else best
        return best

    def _wait(self, workers: Workers[Pass, Outcome], ticket: int) -> Outcome | None:
        """A pass's outcome, or `None` if the search must stop first."""
        while not self.budget.expired():
            outcome = workers.take(0.05, ticket)
            self._tell()
            if outcome:
                return outcome
        return None

    def _pass(self, number: int) -> Pass:
        return replace(self.schedule.next(number), most_work=self.most_work - self.work)

    def _count(self, outcome: Outcome | None) -> None:
        if outcome is None:
            return
        asked, costs = outcome.asked, outcome.solution and self._named(outcome.solution.costs)
        log.debug("pass %d, width %d, after %d moves: %s", asked.number, asked.width, asked.keep, costs or "no plan")
        self.schedule.learn(outcome)
        self._keep(outcome.solution)
        self.work += outcome.work if outcome.asked.width else 0
        self.counts["passes"] += 1
        for rule, (count, reason) in outcome.refusals.items():
            self.shunting.refusals[rule] = self.shunting.refusals.get(rule, 0) + count
            self.shunting.last_reason[rule] = reason
        self.counts["states"] += outcome.states
        self.counts["schemes"] += outcome.schemes

    def _keep(self, solution: Solution | None) -> None:
        """Each new best plan is simplified in its turn. That can save a little, and more budget must not end worse."""
        if solution and solution is self.schedule.elite[0] and (solution.costs, len(solution.moves)) != self.kept:
            self.kept = (solution.costs, len(solution.moves))
            end = simplified(self.shunting, self.start, solution, self._long_over)
            if self.best is None or self.shunting.rank(end) <= self.shunting.rank(self.best):
                if self.best is None or self.shunting.costs(end) < self.shunting.costs(self.best):
                    log.info("best plan after %d passes: %s", self.counts["passes"], self._named(solution.costs))
                self.best = end
            self._shorten(solution.costs)

    def _shorten(self, costs: Costs) -> None:
        """Where hooks rank before minutes, a plan that is within a few hooks of the bound needs little more work."""
        rules, given = self.shunting.rules, PARAMETERS
        tier = next((tier for tier in range(rules.minutes_tier) if rules.hook_costs[tier]), None)
        if tier is None or self.budget.seconds is not None or self.schedule.small or self.shunting.has_resources:
            return
        bound = self.proof.bound()
        above = (costs[tier] - bound[tier]) / (SCALE * rules.hook_costs[tier]) if costs[:tier] == bound[:tier] else inf
        share = given.share_at_bound + given.share_for_each_hook * min(above, given.far_from_bound)
        self.most_work = min(self.most_work, share * self.whole_work)

    def _long_over(self) -> bool:
        """Simplifying takes a moment, except in a plan of a thousand hooks."""
        return self.budget.seconds is not None and self.budget.elapsed > self.budget.seconds + PARAMETERS.grace / 4

    def _proof_share(self) -> float:
        """The proof's work for each unit of the passes'. It has a chance only in a small yard or a short plan."""
        elite, small = self.schedule.elite, self.schedule.small
        if not self.proof.is_open():
            return 0
        if small and (not elite or self.proof.work < PARAMETERS.usual_work / 10):
            return PARAMETERS.proof_in_small_yard
        if elite and (small or len(elite[0].moves) <= PARAMETERS.few_steps):
            close = _gap(elite[0].costs, self.proof.bound())[0] < PARAMETERS.close_gap
            return PARAMETERS.proof_when_close if close else PARAMETERS.proof_otherwise
        return 0

    def _prove(self, work: float, workers: Workers[Pass, Outcome]) -> bool:
        """Carry the proof on by this much work. False if the budget ended first."""
        proof, elite = self.proof, self.schedule.elite
        proof.beat(elite[0].costs if elite else None)
        goal, rounds = proof.work + work, 0
        while proof.work < goal and proof.is_open():
            if self.work >= self.most_work or self.budget.expired():
                return False
            before = proof.work
            if better := proof.expand():
                self._admit(solution_ending_at(self.shunting, self.start, better))
            self.work += proof.work - before
            if (rounds := rounds + 1) % 64 == 0:
                workers.collect(0)
                self._tell()
        return True

    def _proved(self) -> bool:
        return bool(self.schedule.elite) and self.proof.bound() >= self.schedule.elite[0].costs

    def _finished(self) -> bool:
        """Where a hook may take no time, plans tie, and it is worth a moment to look for one with fewer hooks."""
        may_tie = not (self.proof.least.quickest_pick and self.proof.least.quickest_drop)
        return self._proved() and (not may_tie or self.counts["passes"] > PARAMETERS.cycle)

    def _named(self, costs: Costs) -> dict[str, float]:
        return named_costs(self.shunting.rules, costs)

    def _tell(self) -> None:
        elite = self.schedule.elite
        self.budget.tell(self.work / self.most_work, self._named(elite[0].costs) if elite else {})


def _waits(end: State, done: int) -> bool:
    return any(state.before and state.start > state.before.now + EPSILON for state in end.history()[done:])


def _gap(costs: Costs, bound: Costs) -> tuple[float, int]:
    """The share of a plan's cost that is above the bound, in the first tier where they differ; and that tier."""
    for tier, (cost, least) in enumerate(zip(costs, bound, strict=True)):
        if cost != least:
            return (max(cost - least, 0) / max(cost, 1), tier)
    return 0, 0


def usual_work(wagons: int) -> float:
    """The work of effort 1. It grows with a large yard; in a small one, twice as much takes no longer."""
    given = PARAMETERS
    return given.usual_work * (2 if wagons <= given.few_wagons else sqrt(max(wagons / given.usual_wagons, 1)))
