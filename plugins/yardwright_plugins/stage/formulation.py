"""Both orders and the allocation as one CP-SAT model: of the whole stage, or of a part with the rest held still."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from math import gcd
from typing import Any

from ortools.sat.python import cp_model

from yardwright_plugins.stage.model import Arrival, Departure, Group, StageCase, Train, Work, tidy
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.rulebook import Tier
from yardwright_plugins.stage.timing import Job, Schedule, last_start


@dataclass(frozen=True)
class Scope:
    """What may change: the times of the `moving` trains, and whether the `loading` ones run, and with what."""

    moving: Collection[Train]
    loading: Collection[Departure]

    @staticmethod
    def whole(case: StageCase) -> "Scope":
        return Scope({*case.arrivals, *case.departures}, set(case.departures))


class Formulation:
    """The plans within a scope of `plan`, which is the solver's hint. It can count the first `depth` tiers."""

    def __init__(self, plan: StagePlan, scope: Scope, depth: int) -> None:
        self.model = cp_model.CpModel()
        self.runs: dict[Departure, cp_model.IntVar] = {}
        self._plan, self._case, self._scope = plan, plan.case, scope
        self._ticks = _ticks_per_minute(plan.case)
        self._starts: dict[Train, cp_model.IntVar] = {}
        self._windows: dict[Train, tuple[int, int]] = {}
        self._hints: dict[Train, int] = {}
        self._links: dict[tuple[Arrival, Departure], cp_model.IntVar] = {}
        self._takes: dict[tuple[Departure, Group], cp_model.IntVar] = {}
        self._kept = {pair: wagons for pair, wagons in plan.takes.items() if pair[0] not in scope.loading}
        self._add_break_ups()
        self._add_make_ups()
        self._add_wagons(depth)

    def cost(self, tier: Tier) -> cp_model.LinearExpr:
        weights = [*(tier.take[pair] for pair in self._takes), *(tier.run[train] for train in self.runs)]
        free = cp_model.LinearExpr.weighted_sum([*self._takes.values(), *self.runs.values()], weights)
        return free + tier.cost((), self._kept)

    def limit(self, trains: Collection[Departure], wagons: int, running: int | None = None) -> None:
        """These trains may take at most so many wagons between them, and at most so many of them may run."""
        if running is not None and (own := [runs for train, runs in self.runs.items() if train in trains]):
            self.model.add(cp_model.LinearExpr.sum(own) <= running)
        kept = sum(count for (train, _), count in self._kept.items() if train in trains)
        if takes := [take for (train, _), take in self._takes.items() if train in trains]:
            self.model.add(cp_model.LinearExpr.sum(takes) <= wagons - kept)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """The solution's times. Engines and waits are left for `tightened` to fill in."""

        def job(train: Train) -> Job:
            start = tidy(solver.value(self._starts[train]) / self._ticks)
            return Job(0, start, tidy(start + train.minutes), 0)

        running = [train for train, runs in self.runs.items() if solver.value(runs)]
        return Schedule({train: job(train) for train in self._case.arrivals}, {train: job(train) for train in running})

    def _tick(self, minute: float) -> int:
        return round(minute * self._ticks)

    def _add_break_ups(self) -> None:
        trains = self._case.arrivals
        calm = max([0, *(train.ready for train in trains), *(end for _, end in self._case.closed("break_up"))])
        horizon = calm + sum(train.minutes for train in trains)
        for train in trains:
            now = self._plan.schedule.break_up[train].start
            self._add_start("break_up", train, now, (max(train.ready, 0), horizon))
        self._add_engines("break_up", dict.fromkeys(trains, True))

    def _add_make_ups(self) -> None:
        jobs = self._plan.schedule.make_up
        for train in self._case.departures:
            free = train in self._scope.loading
            if train in jobs or (free and train in self._scope.moving and self._plan.book.can_run(train)):
                last = last_start(self._case, train)
                self._add_start("make_up", train, jobs[train].start if train in jobs else last, (0, last))
                self.runs[train] = self.model.new_bool_var("")
                self.model.add_hint(self.runs[train], train in jobs)
                if not free:
                    self.model.add(self.runs[train] == 1)
        self._add_engines("make_up", self.runs)

    def _add_start(self, work: Work, train: Train, now: float, window: tuple[float, float]) -> None:
        first, last = map(self._tick, window if train in self._scope.moving else (now, now))
        domain = cp_model.Domain(first, last)
        for begin, end in self._case.closed(work):
            clash = cp_model.Domain(self._tick(begin - train.minutes) + 1, self._tick(end) - 1)
            domain = domain.intersection_with(clash.complement())
        self._starts[train] = self.model.new_int_var_from_domain(domain, "")
        self._windows[train], self._hints[train] = (domain.min(), domain.max()), self._tick(now)
        self.model.add_hint(self._starts[train], self._hints[train])

    def _add_engines(self, work: Work, present: Mapping[Any, cp_model.LiteralT]) -> None:
        jobs = [
            self.model.new_optional_fixed_size_interval_var(self._starts[train], self._tick(train.minutes), runs, "")
            for train, runs in present.items()
        ]
        if self._case.engines[work] == 1:
            self.model.add_no_overlap(jobs)
        else:
            self.model.add_cumulative(jobs, [1] * len(jobs), min(self._case.engines[work], len(jobs)))
        for one, other in permutations([train for train in present if train.sequence is not None], 2):
            if one.goes_before(other):
                self.model.add(self._starts[one] <= self._starts[other]).only_enforce_if(present[one], present[other])

    def _add_wagons(self, depth: int) -> None:
        kept: Counter[Group] = Counter()
        for (train, group), wagons in self._kept.items():
            kept[group] += wagons
            if group.arrival:
                self.model.add(self._finish(group.arrival) <= self._starts[train])
        for pool in self._plan.book.pools(depth):
            takers = [train for train in pool.takers if train in self.runs and train in self._scope.loading]
            if not takers:
                continue
            lots: dict[Arrival | None, list[Group]] = defaultdict(list)
            for group in pool.groups:
                lots[group.arrival].append(group)
            for lot in lots.values():
                if wagons := sum(group.wagons - kept[group] for group in lot):
                    self._add_lot(lot, wagons, takers)
        loads: dict[Departure, list[cp_model.IntVar]] = defaultdict(list)
        for (train, _), take in self._takes.items():
            loads[train].append(take)
        for train, runs in self.runs.items():
            if train in self._scope.loading:
                size = cp_model.LinearExpr.sum(loads[train])
                self.model.add(size >= self._plan.book.least[train] * runs)
                self.model.add(size <= train.max_wagons * runs)

    def _add_lot(self, lot: Sequence[Group], wagons: int, takers: Sequence[Departure]) -> None:
        """A lot is one arrival's groups of one pool. Its first group stands for them all."""
        takes = []
        for train in takers:
            linked = self._link(lot[0].arrival, train)
            if linked is False:
                continue
            most = min(wagons, train.max_wagons)
            take = self._takes[train, lot[0]] = self.model.new_int_var(0, most, "")
            self.model.add_hint(take, sum(self._plan.takes.get((train, group), 0) for group in lot))
            if linked is not True:
                self.model.add(take <= most * linked)
            takes.append(take)
        if takes:
            self.model.add(cp_model.LinearExpr.sum(takes) <= wagons)

    def _link(self, arrival: Arrival | None, train: Departure) -> cp_model.IntVar | bool:
        """Whether the break-up is over when the make-up starts."""
        if arrival is None:
            return True
        soonest, latest = (start + self._tick(arrival.minutes) for start in self._windows[arrival])
        first, last = self._windows[train]
        if latest <= first or soonest > last:
            return latest <= first
        if (arrival, train) not in self._links:
            link = self._links[arrival, train] = self.model.new_bool_var("")
            self.model.add(self._finish(arrival) <= self._starts[train]).only_enforce_if(link)
            self.model.add(self._finish(arrival) > self._starts[train]).only_enforce_if(~link)
            self.model.add_hint(link, self._hints[arrival] + self._tick(arrival.minutes) <= self._hints[train])
        return self._links[arrival, train]

    def _finish(self, train: Arrival) -> cp_model.LinearExpr:
        return self._starts[train] + self._tick(train.minutes)


def _ticks_per_minute(case: StageCase) -> int:
    """The coarsest clock on which every time is whole."""
    minutes = [m for t in (*case.arrivals, *case.departures) for m in (t.time, t.inspection, t.minutes)]
    minutes += [m for closure in case.closures for m in (closure.begin, closure.end)]
    return 100 // gcd(100, *(round(minute * 100) for minute in minutes))
