"""Runs the depot's search: rounds of annealing, the best-first search between them, and the best plan so far."""

from collections.abc import Sequence
from math import inf
from random import Random

from yardwright import Budget, Fault, IllegalPlan, NoPlan, say
from yardwright_plugins.depot.bounds import least_delay, least_moves
from yardwright_plugins.depot.model import Action, DepotCase
from yardwright_plugins.depot.overload import overload
from yardwright_plugins.depot.pert import Network
from yardwright_plugins.depot.plan import DepotPlan, plan_of
from yardwright_plugins.depot.reasons import Reasons
from yardwright_plugins.depot.repair import Repair
from yardwright_plugins.depot.replay import replay
from yardwright_plugins.depot.rule import Rulebook
from yardwright_plugins.depot.search.actions import actions
from yardwright_plugins.depot.search.anneal import BOTH, FEW_MINUTES, FEW_TRAINS, Annealer
from yardwright_plugins.depot.search.best_first import BestFirst, Node
from yardwright_plugins.depot.search.grid import Grid
from yardwright_plugins.depot.search.matching import Matcher
from yardwright_plugins.depot.search.schedule import Snapshot
from yardwright_plugins.depot.search.sequence import as_actions

# Work, as the board counts it, for each unit.
MOST_WORK = 200_000
ROUND = 25_000
POLISH = 40_000
"""For saving moves, once nothing else is left to gain. It ends sooner if a third of this passes in vain."""
MOST_UNITS = 36
"""Beyond this, the work grows no further."""
SMALL_DEPOT = 12
"""In units."""
MOST_POSITION_WORK = 8_000_000
"""The best-first search remembers every position, so its work is limited whatever the budget."""
HOT, COLD, POLISHING = 3.0, 0.2, 0.3
RUSH = 14
"""With so many late trains, a plan with none is far off."""
RUSH_HOT, RUSH_COLD = 0.4, 0.06
"""Temperatures in a rush, as shares of the mean delay of a late train."""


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
        self.annealer = Annealer(matcher, repairs, Random(budget.seed), budget)
        self.schedule = self.annealer.schedule
        self.best_first = BestFirst(matcher)
        self.nodes = self.best_first.nodes()
        self.least_shortfall: tuple[float, float] = (inf, inf)
        self.size = min(MOST_UNITS, max(4, len(case.units))) * budget.effort
        self.best: DepotPlan | None = None
        self.figures: dict[str, float] = {}
        self.late_trains = 0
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
            self._ease_the_rush(repairing)
            began, settled = self.work, self._settled()
            self.annealer.weigh(BOTH if settled or rounds % 2 == 1 else FEW_TRAINS)
            while (done := (self.work - began) / (ROUND * self.size)) < 1 and not self._finished(repairing):
                if self.annealer.step(POLISHING if settled else HOT * (COLD / HOT) ** done):
                    self._keep_if_better()
                self.budget.tell(self._done(), self.figures)
                if self._settled() != settled:
                    break
            rounds += 1
            self._next_round(rounds)

    def _ease_the_rush(self, repairing: bool) -> None:
        """While many trains are late, only their minutes count, and one cooling lasts for the whole budget."""
        self.annealer.weigh(FEW_MINUTES)
        while self._in_a_rush() and not self._finished(repairing):
            done = self.budget.elapsed / self.budget.seconds if self.budget.seconds else self._done()
            mean = self.figures["delay"] / self.late_trains
            if self.annealer.step(mean * RUSH_HOT * (RUSH_COLD / RUSH_HOT) ** done):
                self._keep_if_better()
            self.budget.tell(self._done(), self.figures)

    def _in_a_rush(self) -> bool:
        return self.late_trains >= RUSH and self.kept_figures[0] <= self._fewest_cancelled() and self._all_done()

    def _done(self) -> float:
        return self.work / (MOST_WORK * self.size)

    def result(self) -> DepotPlan:
        if self.best is None:
            stuck = dict.fromkeys(self.case.arrivals[self.grid.arrival_of[u]].train for u in self.schedule.missing())
            phrase = (
                "the search found no plan in which every train arrives: it had no place for {}. "
                "There may be one all the same; look at the room on the tracks and at the rules, or search for longer"
            )
            causes = [say(phrase, ", ".join(stuck)), *overload(self.case)]
            raise NoPlan(*(Fault(self.case.name, "", cause) for cause in causes))
        if self._proved():
            self.best.status = "optimal"
        bound = {"delay": self.least_delay or 0, "moves": self.least_moves}
        self.best.search = {"repairs": self.annealer.steps} | (
            {} if self.best.status == "partial" else {"bound": bound}
        )
        return self.best

    def _next_round(self, rounds: int) -> None:
        if self.budget.expired() or (self._in_a_rush() and self._finished(repairing=True)):
            return
        if self.best and self.best.delay and self.least_delay is None and self.best.status != "partial":
            self.least_delay = least_delay(self.case, self.best.delay, self._seconds(0.2))
        self._search_positions()
        if self.kept is None or (rounds % 2 == 0 and self.kept_figures[0] > self._fewest_cancelled()):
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
            annealer.begin_with_unplaced_first(self.matched if self.kept or annealer.dice.random() < 0.4 else {})
            self._keep_if_better()
            tries.append((annealer.energy, self.schedule.snapshot()))
            if self.kept_figures[0] <= self._fewest_cancelled():
                break
        self.schedule.restore(min(tries, key=lambda tried: tried[0])[1])
        annealer.measure()

    def _search_positions(self) -> None:
        """The best-first search gets a turn while something is left out or, in a small depot, a train is late."""
        search, small = self.best_first, len(self.case.units) <= SMALL_DEPOT
        until = min(search.work + 2 * ROUND * self.size, MOST_POSITION_WORK)
        wanted = not (self._settled() if small else self._all_done())
        while wanted and search.work < until and not self.budget.expired() and (node := next(self.nodes, None)):
            shortfall = search.shortfall(node.position)
            if shortfall and shortfall < self.least_shortfall and self._keep_if_legal(node):
                self.least_shortfall = shortfall
                if shortfall <= (self._fewest_cancelled(), len(self.reasons.impossible)):
                    self.nodes = iter(())

    def _keep_if_legal(self, node: Node) -> bool:
        """Positions know nothing of minutes, so a crew's hours or a standing limit may yet rule the plan out."""
        plan = self._timed(as_actions(self.grid, node.steps()))
        self.best_first.work += 100 * len(plan.actions)
        try:
            replay(self.case, plan.body())
        except IllegalPlan:
            return False
        self._keep(plan)
        return True

    def _fewest_cancelled(self) -> int:
        return len(self.case.departures) - len(self.matched)

    def _all_done(self) -> bool:
        """Whether the best plan has every departure and every work that may be possible."""
        best = self.best
        if best is None:
            return False
        return len(best.cancelled) <= self._fewest_cancelled() and len(best.undone) <= len(self.reasons.impossible)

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
        return self.best is not None and self.best.delay <= (self.least_delay or 0) and self._all_done()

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
        plan = self._timed(actions(schedule))
        schedule.board.work += 12 * len(plan.actions)
        if figures < self.kept_figures:
            self.kept, self.kept_figures = schedule.snapshot(), figures
        self._keep(plan)

    def _timed(self, in_order: Sequence[Action]) -> DepotPlan:
        timed = Network(self.case, in_order, self.grid.rules).timed()
        gone = {action.train for action in timed if action.do == "depart"}
        cancelled = {t.train: self.reasons.cancelled(t) for t in self.case.departures if t.train not in gone}
        return plan_of(self.case, timed, cancelled)

    def _keep(self, plan: DepotPlan) -> None:
        new, old = list(plan.figures().values()), list(self.figures.values()) or [inf]
        if new < old:
            if new[:3] < old[:3]:
                self.improved_much = self.work
            self.best, self.figures, self.improved = plan, plan.figures(), self.work
            self.late_trains = sum(plan.late(action) > 0 for action in plan.actions)

    def _seconds(self, share: float) -> float | None:
        return None if self.budget.seconds is None else share * (self.budget.seconds - self.budget.elapsed)
