"""How likely a plan is to run late: its steps are worked many times, each with times of its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import exp, log, sqrt
from random import Random
from typing import Any, NamedTuple

from yardwright import Cell, Report, Table, YardCase, YardPlan, say
from yardwright.provisional.moves import EPSILON, Shunting, State, replay, run_along

KEYS = ("travel", "work", "service", "late_minutes")
WORST = 0.1
"""Of an order that is never late, this share of the runs is searched for what holds it up."""


class Timed(NamedTuple):
    """A step in one run. It held others up until one of `ends`, and waited for what ended at one of `waits`."""

    finish: float
    excess: float
    """By how much it took longer than planned, or its train came later."""
    waits: tuple[float, ...]
    ends: tuple[float, ...]
    rule: str
    closed: float
    """For how long that rule put it off."""


class Chance(NamedTuple):
    """`late` is the share of runs in which the order ends after its `due`; `blame` and `share` are among those."""

    order: str
    due: float | None
    planned: float
    p50: float
    p90: float
    late: float
    blame: str
    share: float


class Risk(NamedTuple):
    case: YardCase
    runs: int
    planned: float
    p50: float
    p90: float
    orders: list[Chance]

    def as_json(self) -> dict[str, Any]:
        keys = ("order", "p50", "p90", "late", "planned", "due", "blame", "share")
        orders = [{key: getattr(chance, key) for key in keys} for chance in self.orders]
        return {"runs": self.runs, "minutes": {"p50": self.p50, "p90": self.p90}, "orders": orders}

    def table(self) -> Table:
        clock = self.case.clock
        rows: list[list[Cell]] = [
            [
                *(one.order, None if one.due is None else clock(one.due), clock(one.planned), clock(one.p50)),
                *(clock(one.p90), None if one.due is None else round(100 * one.late)),
                f"{one.blame} ({round(100 * one.share)}%)" if one.blame else "",
            ]
            for one in self.orders
        ]
        columns = list(
            map(say, ["Order", "Due", "Planned", "Likely", "9 in 10 by", "Late, %", "Most often held up by"])
        )
        return Table("risk", say("Risk"), columns, rows, bars=columns[5:6])

    def report(self) -> Report:
        ends = say("{} as planned; likely {}; 9 in 10 by {}", *map(self.case.clock, (self.planned, self.p50, self.p90)))
        notes = [say("The station has no `spread`, so every run keeps the plan's own times.")]
        facts: list[tuple[str, Cell]] = [(say("Runs"), self.runs), (say("Ends at"), ends)]
        return Report(self.case.name, facts, [self.table()], [] if has_spread(self.case) else notes, main="risk")


def has_spread(case: YardCase) -> bool:
    return any(case.station.spread.values())


class Runs:
    """Times come from the moves themselves, whose minutes are changed before each step.

    So `shunting` must be the caller's own to spoil. `states` lead from the first yard to the last.
    """

    def __init__(self, shunting: Shunting, states: Sequence[State], seed: int) -> None:
        self.shunting, self.layout, self.states, self.random = shunting, shunting.layout, states, Random(seed)
        self.spread = dict.fromkeys(KEYS, 0.0) | dict(shunting.case.station.spread)
        self.steps = [shunting.step(state) for state in states[1:]]
        self.moves = [state.move() for state in states[1:]]
        self.routes = [
            state.route or (shunting.routes.along(move.route, given=move.reversals or None) if move.route else None)
            for state, move in zip(states[1:], self.moves, strict=True)
        ]
        self.station, self.arrivals = shunting.case.station, shunting.case.arrivals
        # A run is worked whatever the rules say of it, and what it costs does not matter.
        shunting.enforce, shunting.rules.on_cost = False, []

    def _factor(self, key: str) -> float:
        """Lognormal, with a mean of 1 and this coefficient of variation."""
        variance = log(1 + self.spread[key] ** 2)
        return exp(self.random.gauss(-variance / 2, sqrt(variance))) if variance else 1.0

    def run(self) -> list[Timed]:
        state, timed = self.states[0], []
        for index, planned in enumerate(self.steps):
            excess = self._vary(index)
            state = self._make(state, index)
            travel = route.minutes if (route := self.routes[index]) else 0.0
            start = state.delayed_since if state.delayed_by else state.start
            reopens = state.ledger.reopens[state.track] if planned.order else state.finish
            ends = state.finish, state.start, state.start + travel, reopens
            timed.append(
                Timed(state.finish, excess, (start, start + travel), ends, state.delayed_by, state.start - start)
            )
        return timed

    def _vary(self, index: int) -> float:
        """Give the next step its minutes, and return by how many they exceed the plan's."""
        layout, move, step, route = self.layout, self.moves[index], self.steps[index], self.routes[index]
        if move.do == "arrive":
            late = self.random.expovariate(1 / mean) if (mean := self.spread["late_minutes"]) else 0.0
            arrival = self.arrivals[move.train]
            # A train that is overdue has already used up some of its lateness, and an exponential time has no memory.
            layout.arrivals[move.train] = replace(arrival, time=max(arrival.time, self.shunting.case.now) + late)
            return late
        excess = 0.0
        if route:
            route.minutes = step.travel * self._factor("travel")
            excess += route.minutes - step.travel
        if step.is_hook:
            factor, minutes = self._factor("work"), self.station.minutes
            layout.couple, layout.uncouple = minutes.couple * factor, minutes.uncouple * factor
            layout.per_wagon, layout.sidings[move.track].minutes = (
                minutes.per_wagon * factor,
                step.track.minutes * factor,
            )
            excess += (factor - 1) * (step.track.minutes if step.service else step.work)
        if service := step.service:
            factor = self._factor("service")
            layout.services[move.service] = replace(
                service, minutes=service.minutes * factor, per_wagon=service.per_wagon * factor
            )
            excess += (factor - 1) * service.duration(len(step.wagons))
        return excess

    def _make(self, state: State, index: int) -> State:
        shunting, move, route = self.shunting, self.moves[index], self.routes[index]
        if route is None:
            after = shunting.make(state, move)
        elif move.do == "run":
            after = run_along(shunting, state.for_engine(move.engine), route)
        else:
            end, count = self.layout.ends[self.states[index + 1].at], self.states[index + 1].count
            after = shunting.hook_by(
                state.for_engine(move.engine), end, count, route, move if move.service >= 0 else None
            )
        assert isinstance(after, State), "only the times differ from a plan that has been replayed"
        return after

    def culprit(self, timed: Sequence[Timed], last: int) -> str:
        """The engine, rack, train or rule that lost the most time in the chain of steps that this one waited for."""
        lost = defaultdict[str, float](float)
        for index in self._chain(timed, last):
            lost[self._resource(index)] += timed[index].excess
            planned = self.states[index + 1]
            if rule := timed[index].rule:
                expected = planned.start - planned.delayed_since if planned.delayed_by else 0
                lost[say("the rule `{}`", rule)] += timed[index].closed - expected
        return max(lost, key=lost.__getitem__) if max(lost.values()) > EPSILON else ""

    def _chain(self, timed: Sequence[Timed], index: int) -> Iterator[int]:
        """Times are drawn from a continuum, so a step that starts just as another ends has waited for it."""
        waits = timed[index].waits
        yield index
        for earlier in range(index - 1, -1, -1):
            if any(abs(wait - end) < EPSILON for wait in waits for end in timed[earlier].ends):
                waits = timed[earlier].waits
                yield earlier

    def _resource(self, index: int) -> str:
        step = self.steps[index]
        if step.arrival:
            return say("train {}", step.arrival.train)
        if step.service and not step.is_hook:
            return say("{} on {}", step.service.name, step.track.name)
        return say("the hooks of {}", step.engine) if step.engine else say("the hooks")


def risk_of_plan(plan: YardPlan, runs: int = 1000, seed: int = 0) -> Risk:
    shunting = Shunting(plan.case)
    end = replay(shunting, plan.as_json())
    return risk_of(shunting, end.history()[len(plan.case.done) :], runs, seed)


def risk_of(shunting: Shunting, states: Sequence[State], runs: int = 1000, seed: int = 0) -> Risk:
    """`shunting` is of no further use afterwards."""
    worker, case = Runs(shunting, states, seed), shunting.case
    all_runs = [worker.run() for _ in range(runs if has_spread(case) else 1)]
    ends = sorted(max([states[0].minutes(), *(one.finish for one in run)]) for run in all_runs)
    chances = []
    for index, step in enumerate(worker.steps):
        if order := step.order:
            ranked = sorted(all_runs, key=lambda run: run[index].finish)
            finishes = [run[index].finish for run in ranked]
            late = 0 if order.due is None else sum(finish > order.due + EPSILON for finish in finishes)
            worst = ranked[-(late or max(round(WORST * len(ranked)), 1)) :]
            culprits = Counter(worker.culprit(run, index) for run in worst[:: max(len(worst) // 100, 1)])
            blame, count = culprits.most_common(1)[0]
            is_planned = order.due is not None and step.finish > order.due + EPSILON
            blame, count = (say("the plan itself"), culprits.total()) if is_planned else (blame, count)
            times = round(step.finish, 2), _quantile(finishes, 0.5), _quantile(finishes, 0.9)
            shares = round(late / len(ranked), 3), round(count / culprits.total(), 2) if blame else 0
            chances.append(Chance(order.name, order.due, *times, shares[0], blame, shares[1]))
    return Risk(case, runs, round(states[-1].minutes(), 2), _quantile(ends, 0.5), _quantile(ends, 0.9), chances)


def _quantile(rising: Sequence[float], share: float) -> float:
    place = share * (len(rising) - 1)
    low, high = rising[int(place)], rising[min(int(place) + 1, len(rising) - 1)]
    return round(low + (high - low) * (place % 1), 2)
