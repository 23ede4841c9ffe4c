"""The search from first to last: when to heat, cool and stop, and which plan to keep."""

from math import inf
from random import Random

from yardwright import Budget, Fault, NoPlan
from yardwright_plugins.depot.bounds import least_delay, least_moves
from yardwright_plugins.depot.model import DepotCase
from yardwright_plugins.depot.pert import Network
from yardwright_plugins.depot.plan import DepotPlan, plan_of
from yardwright_plugins.depot.reasons import Reasons
from yardwright_plugins.depot.repair import Repair
from yardwright_plugins.depot.rule import Rulebook
from yardwright_plugins.depot.search.actions import actions
from yardwright_plugins.depot.search.anneal import Annealer
from yardwright_plugins.depot.search.grid import Grid
from yardwright_plugins.depot.search.matching import Matcher
from yardwright_plugins.depot.search.schedule import Snapshot

# Work, as the board counts it, for each unit.
MOST_WORK = 200_000
ROUND = 25_000
POLISH = 40_000
"""For saving moves, once nothing else is left to gain. It ends sooner if a third of this passes in vain."""
MOST_UNITS = 36
"""Beyond this, the work grows no further."""
HOT, COLD, POLISHING = 3.0, 0.2, 0.3


def find_plan(case: DepotCase, budget: Budget, repairing: bool) -> DepotPlan:
    search = _Search(case, budget)
    search.run(repairing)
    return search.result()


class _Search:
    def __init__(self, case: DepotCase, budget: Budget) -> None:
        self.case, self.budget = case, budget
        self.grid = Grid(case, Rulebook(case, budget.audit))
        self.reasons = Reasons(case, self.grid.rules)
        self.reasons.refuse_the_impossible()
        matcher = Matcher(self.grid, self.reasons)
        self.matched = matcher.match(self._seconds(0.3))
        repairs = [strategy for strategy in case.ruleset.strategies if isinstance(strategy, Repair)]
        self.annealer = Annealer(matcher, repairs, Random(budget.seed))
        self.schedule = self.annealer.schedule
        self.size = min(MOST_UNITS, max(4, len(case.units))) * budget.effort
        self.best: DepotPlan | None = None
        self.kept: Snapshot | None = None
        self.kept_figures: tuple[float, ...] = (inf,)
        self.improved = self.improved_much = 0
        self.least_moves = least_moves(case)
        self.least_delay: float | None = None

    @property
    def work(self) -> int:
        return self.schedule.board.work

    def run(self, repairing: bool) -> None:
        """Rounds that cool from hot. They take turns to aim at fewer late trains, and at fewer minutes."""
        self.annealer.begin(self.matched)
        self._keep_if_better()
        repairing = repairing and bool(self.annealer.changer.repairs)
        rounds = 0
        while not self._finished(repairing):
            began, settled = self.work, self._settled()
            self.annealer.weigh_minutes(settled or rounds % 2 == 1)
            while (done := (self.work - began) / (ROUND * self.size)) < 1 and not self._finished(repairing):
                if self.annealer.step(POLISHING if settled else HOT * (COLD / HOT) ** done):
                    self._keep_if_better()
                self.budget.tell(self.work / (MOST_WORK * self.size), self.best.figures() if self.best else {})
                if self._settled() != settled:
                    break
            rounds += 1
            self._next_round(rounds)

    def result(self) -> DepotPlan:
        if self.best is None:
            stuck = dict.fromkeys(self.case.arrivals[self.grid.arrival_of[u]].train for u in self.schedule.missing())
            cause = (
                f"the search found no plan in which every train arrives: it had no place for {', '.join(stuck)}. "
                "There may be one all the same; look at the room on the tracks and at the rules, or search for longer"
            )
            raise NoPlan(Fault(self.case.name, "", cause))
        if self._proved():
            self.best.status = "optimal"
        bound = {"delay": self.least_delay or 0, "moves": self.least_moves}
        self.best.search = {"repairs": self.annealer.steps} | (
            {} if self.best.status == "partial" else {"bound": bound}
        )
        return self.best

    def _next_round(self, rounds: int) -> None:
        if self.budget.expired():
            return
        if self.best and self.best.delay and self.least_delay is None and self.best.status != "partial":
            self.least_delay = least_delay(self.case, self.best.delay, self._seconds(0.2))
        if self.best is None or (rounds % 2 == 0 and not self._all_served(self.best)):
            self._begin_again()
        elif self.kept and (self._settled() or rounds % 2 == 1):
            self.schedule.restore(self.kept)
            self.annealer.measure()
        elif self.schedule.missing() or rounds % 4 == 0:
            self.annealer.begin(self.matched)
            self._keep_if_better()

    def _begin_again(self) -> None:
        """Spend a round on fresh starts, and go on from the best. Until there is a plan, many have no departures."""
        annealer, until = self.annealer, self.work + ROUND * self.size
        tries: list[tuple[float, Snapshot]] = []
        while not tries or not (self.work >= until or self.budget.expired()):
            annealer.begin_with_the_stuck(self.matched if self.best or annealer.dice.random() < 0.4 else {})
            self._keep_if_better()
            tries.append((annealer.energy, self.schedule.snapshot()))
            if self.best and self._all_served(self.best):
                break
        self.schedule.restore(min(tries, key=lambda tried: tried[0])[1])
        annealer.measure()

    def _all_served(self, plan: DepotPlan) -> bool:
        return len(self.case.departures) - len(plan.cancelled) >= len(self.matched)

    def _finished(self, repairing: bool) -> bool:
        budget = self.budget
        if self.best is None:
            # Too little time or effort must not be what leaves the user with no plan at all.
            spent = self.work >= MOST_WORK * self.size if budget.seconds is None else budget.expired()
            return budget.stopped or (spent and self.work >= MOST_WORK * (4 if budget.seconds is None else 1))
        if budget.expired() or self._proved() or not repairing:
            return True
        if budget.seconds is not None:
            return False
        polished = max(self.work - self.improved_much, 3 * (self.work - self.improved)) > POLISH * self.size
        return self.work >= MOST_WORK * self.size or (polished and self._settled())

    def _settled(self) -> bool:
        """Whether only moves are left to save."""
        best = self.best
        if best is None or best.delay > (self.least_delay or 0):
            return False
        return self._all_served(best) and len(best.undone) <= len(self.reasons.hopeless)

    def _proved(self) -> bool:
        best = self.best
        return best is not None and best.status != "partial" and self._settled() and best.moves <= self.least_moves

    def _keep_if_better(self) -> None:
        """A schedule that beats the best on the grid is timed by the PERT network, which may take out more delay."""
        schedule, departures = self.schedule, self.case.departures
        legs = schedule.legs.values()
        late, moves = sum(leg.late for leg in legs), sum(len(leg.moves) for leg in legs)
        figures = (len(departures) - len(schedule.formed), sum(leg.undone for leg in legs), late, moves)
        promising = self.best is not None and figures[:2] == self.kept_figures[:2] and 0 < late <= self.grid.per_minute
        if (figures >= self.kept_figures and not (promising and self.best and self.best.delay)) or schedule.missing():
            return
        timed = Network(self.case, actions(schedule), self.grid.rules).timed()
        schedule.board.work += 12 * len(timed)
        gone = [train for number, train in enumerate(departures) if number not in schedule.formed]
        plan = plan_of(self.case, timed, {train.train: self.reasons.cancelled(train) for train in gone})
        if figures < self.kept_figures:
            self.kept, self.kept_figures = schedule.snapshot(), figures
        if self.best is None or list(plan.figures().values()) < list(self.best.figures().values()):
            if self.best is None or list(plan.figures().values())[:3] < list(self.best.figures().values())[:3]:
                self.improved_much = self.work
            self.best, self.improved = plan, self.work

    def _seconds(self, share: float) -> float | None:
        return None if self.budget.seconds is None else share * (self.budget.seconds - self.budget.elapsed)
