"""The default search: CP-SAT on both orders and the allocation, tier by tier, from the greedy plan.

Solving the whole stage gives bounds and proofs, but on a busy stage it is slow to find better plans. Solving one
neighbourhood at a time finds them. Two lanes (lines of search, each in its own thread) do both, in rounds of counted
work, and compare plans only between rounds, so that neither the number of cores nor their load changes the result.
"""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from random import Random

from yardwright import Budget
from yardwright_plugins.stage.greedy import Adviser, planned, repaired
from yardwright_plugins.stage.lane import Lane
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.relaxation import directions, most_wagons
from yardwright_plugins.stage.strategy import Draft, StageStrategy
from yardwright_plugins.stage.timing import straightened

_USUAL_WORK = 0.85
"""For each lane, on a stage of up to `_USUAL_TRAINS`. A larger one gets more."""
_ONCE_PROVED = 0.7
"""The part of that work which is done if the first tier is proved: the later ones matter less."""
_USUAL_TRAINS = 48
_ROUND = 0.12
_ROUNDS_A_PROOF = 3
_FIRST_SHARE, _LATER_SHARE = 0.85, 0.5
_SHORT_TRAINS_SHARE, _FRUITLESS_ROUNDS = 0.7, 5


def joint(start: StagePlan, budget: Budget) -> StagePlan:
    """The best plan found from this one. Its `search` says what was proved."""
    book, tiers = start.book, start.book.tiers
    with ThreadPoolExecutor(2 if budget.cores > 1 else 1) as threads:
        search = _Search(start, budget, threads)
        search.run()
    # Among equal plans the solver's order is arbitrary, and a crew expects first come, first served.
    if not (book.case.is_large and budget.expired()):
        search.best = planned(book, straightened(book.case, search.best.schedule, search.best.takes))
    best = search.best
    proved = min(search.open_tiers(), default=len(tiers))
    most = search.most_wagons
    if () in search.bounds and tiers[0].names == ["wagons"]:
        most = min(most, round(-search.bounds[()] * tiers[0].unit))
    facts = {"proved": [name for tier in tiers[:proved] for name in tier.names], "wagons_bound": most}
    return replace(best, status="optimal" if proved == len(tiers) else "feasible", search=facts)


class _Search:
    def __init__(self, plan: StagePlan, budget: Budget, threads: ThreadPoolExecutor) -> None:
        self.best = plan
        self.bounds: dict[tuple[int, ...], int] = {}
        """For the costs of a plan's first tiers, the least that the next tier can cost."""
        self._budget, self._threads, self._random = budget, threads, Random(budget.seed)
        trains = len(plan.case.arrivals) + len(plan.case.departures)
        self._allowance = _USUAL_WORK * budget.effort * max(1, trains / _USUAL_TRAINS)
        self._work = 0.0
        self._rounds: Counter[tuple[int, ...]] = Counter()
        book = plan.book
        self.most_wagons = book.most_wagons()
        self._directions = directions(book, budget) if plan.wagons < self.most_wagons else []
        if book.tiers[0].names == ["wagons"]:
            if self._directions:
                self.most_wagons = most_wagons(book, self._directions, budget)
            self.bounds[()] = -self.most_wagons

    def open_tiers(self) -> list[int]:
        rank = self.best.rank
        return [tier for tier, cost in enumerate(rank) if self.bounds.get(rank[:tier], cost - 1) < cost]

    def run(self) -> None:
        """Give each unproved tier a share of the work that is left, and begin again with any that is not used."""
        if () in self.bounds and 0 in self.open_tiers() and not self.best.book.is_large:
            # One round proves an easy stage.
            self._work_on(0, share=0)
            if 0 in self.open_tiers() and self._directions:
                self._go_by_short_trains()
        while (tiers := self.open_tiers()) and self._going(1):
            self._work_on(tiers[0], _FIRST_SHARE)
            if tiers[0] in self.open_tiers():
                for tier in range(tiers[0] + 1, len(self.best.rank)):
                    self._work_on(tier, _LATER_SHARE)

    def _go_by_short_trains(self) -> None:
        """Search with short trains allowed, and then make the plan legal.

        To run one more train, dozens of wagons must be found for it at once, which no small change does. A short
        train can gather them a few at a time. A direction gets no more trains than its wagons need, so they end full.
        """
        book, running = self.best.book, self.best.schedule.make_up
        limits = [
            replace(each, most_trains=max(each.trains_needed, len(each.trains.intersection(running))))
            for each in self._directions
        ]
        best = planned(book.allowing_short_trains(), self.best.schedule)
        lanes = [Lane(best, 0, self.bounds[()], Random(self._random.random()), limits) for _ in range(2)]
        fruitless, usual = 0, self._allowance
        # This search has work of its own, so that the one which follows loses none.
        self._allowance, before = 2 * usual, self._work
        while best.rank[0] > self.bounds[()] and fruitless < _FRUITLESS_ROUNDS and self._going(_SHORT_TRAINS_SHARE):
            found = min((lane.best for lane in self._round(lanes, None)), key=lambda plan: plan.rank)
            fruitless = 0 if found.rank[0] < best.rank[0] else fruitless + 1
            best = min(best, found, key=lambda plan: plan.rank)
            for lane in lanes:
                if best.rank[0] < lane.plan.rank[0]:
                    lane.plan = lane.best = best
        self._allowance, self._work = usual, before
        strategies = [each for each in book.case.ruleset.strategies if isinstance(each, StageStrategy)]
        legal = repaired(Draft(book, best.schedule), Adviser(strategies, self._budget, book.case))
        self.best = min(self.best, planned(book, legal.schedule), key=lambda plan: plan.rank)

    def _done(self) -> float:
        seconds = self._budget.seconds
        allowance = self._allowance * (1 if 0 in self.open_tiers() else _ONCE_PROVED)
        spent, allowed = (self._work, allowance) if seconds is None else (self._budget.elapsed, seconds)
        return spent / allowed if allowed else 1

    def _going(self, until: float) -> bool:
        return not self._budget.expired() and self._done() < min(until, 1)

    def _work_on(self, tier: int, share: float) -> None:
        earlier = self.best.rank[:tier]
        until = 1 - (1 - self._done()) * (1 - share)
        lanes = [
            Lane(self.best, tier, self.bounds.get(earlier), Random(self._random.random()), self._directions)
            for _ in range(2)
        ]
        going = self._going(1)
        while going and tier in self.open_tiers() and self.best.rank[:tier] == earlier:
            counted = self._round(lanes, self._rounds[earlier])
            self._rounds[earlier] += 1
            self.best = min(self.best, *(lane.best for lane in counted), key=lambda plan: plan.rank)
            if lanes[0].bound is not None:
                self.bounds[earlier] = lanes[1].bound = lanes[0].bound
            for lane in lanes:
                if self.best.rank[: tier + 1] < lane.plan.rank[: tier + 1]:
                    lane.plan = lane.best = self.best
            self._budget.tell(self._done(), self.best.figures())
            going = self._going(until)

    def _round(self, lanes: Sequence[Lane], number: int | None) -> Sequence[Lane]:
        """Now and then the first lane tries the whole stage, each time for longer. Returns the lanes that count.

        A round with no `number` only tries neighbourhoods.
        """
        attempt, turn = (0, 1) if number is None or self.best.book.is_large else divmod(number, _ROUNDS_A_PROOF)
        work = _ROUND if turn else _ROUND * (1 + attempt / 2)
        first, second = lanes
        submit = self._threads.submit
        lead = submit(first.improve, work) if turn else submit(first.prove, work, attempt % 3 != 2)
        other = submit(second.improve, work)
        try:
            self._await(lead, lanes)
            if first.finished:
                # How far the second lane has come depends on the machine, so nothing of it is kept.
                self._work += lead.result()
                return [first]
            self._await(other, lanes)
            self._work += max(lead.result(), other.result())
            return lanes
        finally:
            for task, lane in ((other, second), (lead, first)):
                while not task.cancel() and not task.done():
                    lane.halt()
                    wait([task], timeout=0.005)

    def _await(self, task: Future[float], lanes: Sequence[Lane]) -> None:
        while wait([task], timeout=0.05).not_done:
            self._budget.tell(self._done(), self.best.figures())
            if self._budget.expired():
                for lane in lanes:
                    lane.halt()
