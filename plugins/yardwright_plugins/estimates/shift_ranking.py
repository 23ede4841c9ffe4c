"""Ranking a state of a whole shift, which has services, arrivals or several engines."""

from math import inf
from typing import Final

from yardwright import PluginError
from yardwright.provisional.moves import HORIZON, State
from yardwright.provisional.search import Subproblem
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.forecast import Forecast
from yardwright_plugins.estimates.goals import Goals
from yardwright_plugins.estimates.probes import Probes
from yardwright_plugins.estimates.profiles import ENGINE, Profile
from yardwright_plugins.estimates.ranking import Ranked, Ranking, settled
from yardwright_plugins.estimates.survey import Survey
from yardwright_plugins.estimates.visits import Visits

A_TRAIN_OUTSIDE: Final = 0.3
AN_HOUR: Final = 60.0


class ShiftRanking(Ranking):
    """The unit is still an ordinary hook of one engine. A minute of the plan thus costs one for each engine."""

    def __init__(self, problem: Subproblem, survey: Survey, goals: Goals) -> None:
        super().__init__(problem, survey, goals)
        random = None if problem.first else problem.random
        self.engines = problem.shunting.engines
        self.fleet = max(len(self.engines), 1)
        self.visits = Visits(problem.shunting, self.profiles, random, survey.is_short)
        self.waiting = [
            sum([cost * self.weights.step_tiers[tier] for tier, cost in enumerate(costs)])
            for costs in _costs_of_waiting(self.probes)
        ]
        self.awaited = self._awaited(problem)
        self.forecast: Forecast | None = None
        takes_time = self.fleet > 1 or self.layout.arrivals or any(not goal.coupled for goal in goals.visits)
        if self.timed or (takes_time and not self.weights.hooks_first):
            self.forecast = Forecast(self.probes, goals, self.engines, self._urgency(), random)

    def _awaited(self, problem: Subproblem) -> list[bool]:
        """The trains that this pass must let in: all, or those up to the last that brings it wagons."""
        outside, arrivals = problem.start.outside(), self.layout.arrivals
        wanted = [t for t, rake in outside.items() if problem.place or any(self._has_goal(wagon) for wagon in rake)]
        last = max([float(arrivals[train].time) for train in wanted], default=-HORIZON)
        return [train in outside and arrivals[train].time <= last for train in range(len(arrivals))]

    def _has_goal(self, wagon: str) -> bool:
        return self.goals.of[ord(wagon)].goal is not None

    def _urgency(self) -> dict[int, float]:
        """How many minutes each order's errands go ahead of others: more, the sooner its time begins to cost."""
        urgency: dict[int, float] = {}
        for turn, goal in enumerate(self.timed):
            late = self.rules.late_costs(goal.order)
            outranks = any(
                late[i] and rule.tier < self.rules.minutes_tier for i, rule in enumerate(self.rules.on_finish_cost)
            )
            urgency[goal.order] = 5 * AN_HOUR if outranks else self.weights.due_first * (len(self.timed) - turn)
        return urgency

    def evaluate(self, state: State, before: Ranked | None) -> Ranked:
        weights, known, resources = self.weights, self.profiles, state.resources
        assert resources is not None
        if before is None:
            profiles = [known.of(track, rake) for track, rake in enumerate(state.rakes)]
        else:
            profiles, earlier = before.profiles.copy(), before.state.rakes
            for track, rake in enumerate(state.rakes):
                if rake is not earlier[track]:
                    profiles[track] = known.of(track, rake)
        strings = [known.of(ENGINE, engine.string) for engine in resources.engines]
        outside = [known.of(self.layout.receptions[train][0], rake) for train, rake in resources.outside.items()]
        node = Ranked(state, profiles, strings[state.engine])
        node.dissent, node.strings = before.dissent if before is not None else 0.0, strings
        left, signature, spent = 0.0, len(state.ledger.open) + 64 * len(outside), 0.0
        for number, engine in enumerate(resources.engines):
            left += self.held_value(strings[number], engine.at, engine.side)
            code = strings[number].signature + (self.place_codes[engine.at] if weights.travels else 0)
            signature += code ^ (code >> (number + 1))
            spent += max(engine.free, resources.set_off) if number in self.engines else 0.0
        for index, train in enumerate(resources.outside):
            left += outside[index].value + outside[index].carry + A_TRAIN_OUTSIDE if self.awaited[train] else 0.0
        for profile in profiles:
            signature += profile.signature
        left += self._visits(node, profiles + strings + outside) + self._receptions(node)
        left += self.standing_value(node)
        # Completing an order keeps the engine until its wagons are ready.
        if left and node.formed:
            node.formed = [
                (o, t) for o, t in node.formed if state.ready_at(t) <= state.now and self._may_close(node, o, t)
            ]
        node.remaining, node.signature = left, signature
        if (
            before is not None
            and state.hooks > before.state.hooks
            and left >= before.remaining
            and not weights.hooks_first
        ):
            node.dissent += weights.idle_hook
        time = weights.minute * spent + (self.travel(node) if weights.travels and left else 0.0)
        work, lateness = left, 0.0
        if self.forecast is not None:
            self.forecast.run(state, profiles, strings, outside)
            node.first_stops = self.forecast.first_stops
            node.next_start = self.forecast.next_start if self.forecast.next_start < inf else 0.0
            # Waits that cannot be avoided count already. Else idle hooks that only put them off would look better.
            time += weights.minute * self.forecast.idle
            time += weights.forecast * (weights.minute * self.fleet * self.forecast.end - time)
            work *= 1 - weights.forecast + weights.progress * self.fleet
            lateness = self._lateness(state, self.forecast)
        elif self.rules.on_finish_cost:
            lateness = self.price(state.ledger.finish_costs)
        time += self.fleet * lateness
        node.discount = weights.discount * time
        rank = weights.hook * state.hooks + time - node.discount + work
        rank += weights.jitter * (signature & 1023) / 1024 if left else 0.0
        if state.string:
            rank -= self.next_join(node)
        node.rank = rank + self.fleet * self.rules_costs(state) + node.dissent + self.shut(node, before)
        return node

    def _may_close(self, node: Ranked, order: int, track: int) -> bool:
        """A train that stays closes its track for good, so it waits while a service or an arrival may need it."""
        if self.rules.orders[order].leaves:
            return True
        needed = any(count and self.goals.visits[n].allows[track] for n, count in enumerate(node.pending))
        return not needed and not any(track in self.layout.receptions[train] for train in node.state.outside())

    def _visits(self, node: Ranked, profiles: list[Profile]) -> float:
        node.pending, value = self.visits.pending(profiles), 0.0
        for number, count in enumerate(node.pending):
            if count:
                goal = self.goals.visits[number]
                # Serving some of a visit's wagons is progress too.
                by_wagon = 1.0 if self.profiles.trips.matter else 0.2
                value += self.visits.value[number] * (1 - by_wagon + by_wagon * count / goal.size)
                value += self._make_room(node, goal.tracks, 0 if goal.coupled else count)
        return value

    def _receptions(self, node: Ranked) -> float:
        value = 0.0
        for train in node.state.outside():
            if self.awaited[train]:
                value += self._make_room(node, self.layout.receptions[train], 0)
        return value

    def _make_room(self, node: Ranked, tracks: list[int], wagons: int) -> float:
        """What it costs that settled wagons leave none of these tracks room for so many. 0 asks for an empty track."""
        easiest = tracks[0]
        for track in tracks:
            staying = settled(node.profiles[track])
            train = node.profiles[track].train
            if not staying or (train is not None and train.leaves) or 0 < wagons <= self.layout.room(track) - staying:
                node.to_reach.append(track)
                return 0.0
            if staying < settled(node.profiles[easiest]):
                easiest = track
        return 0.0 if easiest in node.digging else self.dig(node, easiest, self.weights.blocking)

    def _lateness(self, state: State, forecast: Forecast) -> float:
        costs = state.ledger.finish_costs
        for order, minute in forecast.finishes:
            if self.rules.timed(order):
                costs = self.rules.after_finish(costs, order, min(minute, HORIZON))
        total = self.price(costs) if self.rules.on_finish_cost else 0.0
        total += (self.weights.foresight - 1) * (total - self.price(state.ledger.finish_costs))
        for train, minute in forecast.arrivals:
            total += self.waiting[train] * (minute - forecast.times[train])
        return total


@per_search()
def _costs_of_waiting(probes: Probes) -> list[list[float]]:
    """What the rules charge, tier by tier, for each minute that each train waits outside."""
    found = []
    for train, arrival in enumerate(probes.layout.arrivals):
        track, costs = probes.layout.receptions[train][0], probes.rules.nothing.copy()
        step = probes.step("arrive", track, probes.outset.outside()[train], is_hook=False)
        try:
            for late in (0.0, AN_HOUR):
                step.arrival, step.start, step.finish = arrival, arrival.time + late, arrival.time + late
                for rule in probes.rules.on_cost:
                    costs[rule.tier] += rule.cost((step, probes.yard(track, ""))) * (1 if late else -1) / AN_HOUR
        except PluginError:
            costs = probes.rules.nothing
        found.append([max(cost, 0.0) for cost in costs])
    return found
