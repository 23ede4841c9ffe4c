"""The order of the passes, and when the station's own search gets a turn."""

from collections import deque
from dataclasses import replace
from math import inf
from random import Random

from yardwright import Budget
from yardwright.provisional.moves import Shunting, State, assigned_in, begin, named_costs, step_json, with_assigned
from yardwright.provisional.search import Follower, Found, Workers, YardSearch, attempt, named_moves, usual_work
from yardwright_plugins.yard.replan.steady.old_list import Draft, Ranked
from yardwright_plugins.yard.replan.steady.passes import Job, Mender, Outcome

SHARE_OF_WORK = 0.25
"""Of what a first plan gets."""
SHARE_OF_TIME = 0.5
"""With `--seconds`: how long the passes have before the station's search may get its turn."""
AHEAD = 6
"""A pass is chosen this many turns before it counts, so that many can run at once with the same result."""
ELITE = 5
FEW_CHANGES = 8


def steady(shunting: Shunting, start: State, budget: Budget, searcher: YardSearch) -> Found:
    return Steady(shunting, start, budget, searcher).run()


class Steady:
    def __init__(self, shunting: Shunting, start: State, budget: Budget, searcher: YardSearch) -> None:
        self.shunting, self.start, self.budget, self.searcher = shunting, start, budget, searcher
        self.mender, self.random = Mender(shunting, start, budget), Random(budget.seed)
        self.old, self.elite = self.mender.old, list[Ranked]()
        whole = budget.effort * usual_work(len(shunting.case.wagons))
        self.most_work, self.work, self.passes = inf if budget.seconds is not None else SHARE_OF_WORK * whole, 0.0, 0

    def run(self) -> Found:
        self._admit(self.old.ranked(self.old.draft))
        if self.shunting.engines:
            self._count(self.mender.run(Job(0, self.old.draft, 2)))
            self._improve(SHARE_OF_TIME)
            if self._is_poor() and (self.elite[0].rank[0] or not self.budget.expired()):
                self._admit(self._afresh())
            self._improve(1)
        best = self.elite[0]
        end = attempt(self.shunting, with_assigned(self.start, best.made.assigned), best.made.moves)
        counts = {"schemes": 0, "states": round(self.work), "passes": self.passes, "changes": best.changes}
        return Found(end if isinstance(end, State) and end.is_light() else None, counts)

    def _improve(self, share: float) -> None:
        seconds = self.budget.seconds

        def is_over() -> bool:
            return self.budget.expired() or (seconds is not None and self.budget.elapsed > share * seconds)

        if is_over() or self.work >= self.most_work:
            return
        with Workers(self.mender.run, min(self.budget.cores, AHEAD), meanwhile=True) as workers:
            tickets = deque[int]()
            while self.work < self.most_work and not is_over():
                while len(tickets) < AHEAD:
                    tickets.append(workers.give(self._job(self.passes + len(tickets))))
                if outcome := workers.take(0.05, tickets[0]):
                    tickets.popleft()
                    self._count(outcome)
                costs = named_costs(self.shunting.rules, self.elite[0].rank[2:-2])
                self.budget.tell(self.work / self.most_work, costs)

    def _job(self, number: int) -> Job:
        chance = self.random.random
        parent = self.old.draft if chance() < 0.3 else self.elite[int(len(self.elite) * chance() ** 2)].draft
        return Job(number, parent, 1 + int(chance() ** 2 * min(3 + number / 15, 12)))

    def _count(self, outcome: Outcome) -> None:
        self.work, self.passes = self.work + outcome.work, self.passes + 1
        self._admit(outcome.ranked)

    def _admit(self, ranked: Ranked | None) -> None:
        """Of two plans that rank alike, the older stays: it may be the crews' own."""
        if ranked and all(ranked.rank != other.rank for other in self.elite):
            self.elite = sorted([*self.elite, ranked], key=lambda one: one.rank)[:ELITE]

    def _is_poor(self) -> bool:
        """Whether more is left undone than before, or so much is new that the old list is little guide."""
        best, given = self.elite[0], self.shunting.case.given or {}
        undone = self.shunting.costs(self.old.follow(best.made))[self.shunting.rules.undone_tier]
        more_undone = undone > 1e6 * (len(given.get("unfilled", ())) + len(given.get("unplaced", ())))
        return any(best.rank[:2]) or more_undone or best.changes > max(FEW_CHANGES, sum(map(len, self.old.hooks)) / 2)

    def _afresh(self) -> Ranked | None:
        """The station's search, from the yard after the crews' next hooks."""
        case, draft = self.shunting.case, self.old.draft
        follower, waiting = Follower(self.shunting, with_assigned(self.start, draft.assigned)), self.old.bound.copy()
        for move in draft.moves:
            if any(waiting) and (not move.route or waiting[move.engine]):
                follower.make(move)
                waiting[move.engine] = waiting[move.engine] and not move.route
        states = follower.state.history()[len(self.start.history()) :]
        steps = [self.shunting.step(state) for state in states]
        served = [wagon for step in steps if step.service or step.order for wagon in step.wagons]
        bound = {wagon.number: wagon.assigned_to for wagon in served if wagon.assigned_to}
        done = (*case.done, *(step_json(step) for step in steps))
        later = Shunting(replace(case, done=done, assigned={**case.assigned, **bound}, given=None, steady=False))
        start = begin(later)
        end = self.searcher.find(later, start, self.budget.part(1)).end
        if end is None:
            return None
        moves = [*named_moves(self.start, follower.state), *named_moves(start, end)]
        return self.old.ranked(Draft(moves, assigned_in(end)))
