"""A* over every step, with wagons told apart by number: when nothing is left that could beat a plan, it is optimal."""

from heapq import heappop, heappush
from itertools import product
from math import prod
from typing import Final

from yardwright.search.bound import Bound
from yardwright.search.parameters import PARAMETERS
from yardwright.search.shift_bound import ShiftBound
from yardwright.search.steps import coupled_services, without_hooks
from yardwright.yard.layout import End
from yardwright.yard.move import Move
from yardwright.yard.resources import Resources
from yardwright.yard.services import in_the_case, with_forms
from yardwright.yard.shunting import Costs, Shunting, exact
from yardwright.yard.state import State

MOST_STATES: Final = 600_000  # about half a gigabyte
MOST_ASSIGNMENTS: Final = 300
EVERY_SUBSET: Final = 1 << 30
TINY: Final = 1e-9


class Label:
    """A state, and whether another has since reached the same yard at no more cost."""

    def __init__(self, state: State, costs: Costs) -> None:
        self.state = state
        self.costs = costs
        self.beaten = False


class Proof:
    """It is carried on a state at a time, and can be told of plans found by other means."""

    def __init__(self, shunting: Shunting, start: State) -> None:
        self.shunting = shunting
        self.least: Bound | ShiftBound = ShiftBound(shunting) if shunting.has_resources else Bound(shunting)
        self.tried = 0
        self.to_beat: Costs | None = None
        self._start: State | None = start
        self._floor: Costs = ()
        self._given_up = False
        self._heap: list[tuple[Costs, int, Label]] = []
        self._labels: dict[tuple[object, ...], list[Label]] = {}
        self._stored = 0

    @property
    def work(self) -> float:
        return 2 * self.tried + self.least.work

    def beat(self, costs: Costs | None) -> None:
        if costs is not None and (self.to_beat is None or costs < self.to_beat):
            self.to_beat = costs

    def bound(self) -> Costs:
        """No plan costs less than this, or than the plan to beat."""
        self._begin()
        if self._given_up:
            return self._floor
        if self._heap:
            return (
                max(self._floor, self._heap[0][0])
                if self.to_beat is None
                else min(self.to_beat, max(self._floor, self._heap[0][0]))
            )
        return self._floor if self.to_beat is None else self.to_beat

    def is_open(self) -> bool:
        self._begin()
        return bool(self._heap) and (self.to_beat is None or self._heap[0][0] < self.to_beat)

    def _begin(self) -> None:
        if self._start is not None:
            start, self._start = self._start, None
            self._floor = self.least(start)
            starts = self._assignments(start) if self.shunting.has_resources else [start]
            self._given_up = not starts
            for state in starts:
                self._store(state)

    def _assignments(self, start: State) -> list[State]:
        """The start, with wagons assigned in every way, since rules see that from the first step on.

        None if a proof is out of reach. It knows no runs to stops.
        """
        wagons, forms = in_the_case(start), start.layout.forms
        if len(wagons) > PARAMETERS.tiny_shift or start.rules.stops:
            return []
        rows = [[forms.assigned[ord(w), row] for row in forms.rows if (ord(w), row) in forms.assigned] for w in wagons]
        choices = [[ord(wagon), *rows[index]] for index, wagon in enumerate(wagons)]
        if prod([len(some) for some in choices]) > MOST_ASSIGNMENTS:
            return []
        return [with_forms(start, dict(zip(map(ord, wagons), way, strict=True))) for way in product(*choices)]

    def expand(self) -> State | None:
        """Look past the most promising state. Returns it if it ends a better plan than any known."""
        least, _, label = heappop(self._heap)
        self._floor = max(self._floor, least)
        if label.beaten:
            return None
        state, shunting = label.state, self.shunting
        better = None
        if state.is_light() and (self.to_beat is None or shunting.costs(state) < self.to_beat):
            better, self.to_beat = state, shunting.costs(state)
        tried_before, shunting.missed_routes = shunting.tried, False
        for engine in shunting.engines if shunting.has_resources else [state.engine]:
            view = state.for_engine(engine)
            for end in shunting.layout.ends:
                if not view.string or end.side == view.side:
                    for count in range(-len(view.string), len(view.rakes[end.track]) + 1):
                        if count:
                            self._hook(view, end, count)
                    for move in coupled_services(view, end.track, EVERY_SUBSET):
                        self._hook(view, end, 0, move)
        for move in without_hooks(shunting, state, EVERY_SUBSET):
            after = shunting.make(state, move)
            if isinstance(after, State):
                self._store(after)
        self.tried += shunting.tried - tried_before
        if self._stored > MOST_STATES or shunting.missed_routes:
            self._given_up, self._heap, self._labels = True, [], {}
        return better

    def _hook(self, state: State, end: End, count: int, service: Move | None = None) -> None:
        shunting = self.shunting
        shortest = shunting.routes.first(state.at, end.place, state.blocked, state.movement())
        if shortest is None:
            return
        after = shunting.hook_by(state, end, count, shortest, service)
        if isinstance(after, State):
            self._store(after)
        # Unless every rule is monotone, a detour may be worth making just to pass the time.
        if isinstance(after, State):
            others = after.detour_may_help or after.route_remembered or not shunting.rules.monotone
        else:
            others = after.of_route or after.of_time
        # Another route also leaves other places free for the other engines.
        if others or len(shunting.engines) > 1:
            for route in shunting.open_routes(state, end):
                if route.is_same(shortest):
                    continue
                after = shunting.hook_by(state, end, count, route, service)
                if isinstance(after, State):
                    self._store(after)

    def _store(self, state: State) -> None:
        rules, ledger = self.shunting.rules, state.ledger
        costs = [
            cost + ledger.wagon_costs[tier] + rules.hook_costs[tier] * state.hooks
            for tier, cost in enumerate(state.step_costs)
        ]
        label = Label(state, exact(costs))
        key: tuple[object, ...] = (state.at, state.string, state.memory, *state.rakes, *ledger.open)
        if state.resources is not None:
            engines = [(engine.at, engine.string) for engine in state.resources.engines]
            key = (*key, state.engine, *engines, *state.resources.outside.values())
        rivals = self._labels.get(key)
        if rivals is not None:
            for rival in rivals:
                if self._as_good(rival, label):
                    return
        least = self.least(state)
        if self.to_beat is not None and least >= self.to_beat:
            return
        kept = [label]
        for rival in rivals or []:
            rival.beaten = self._as_good(label, rival)
            if not rival.beaten:
                kept.append(rival)
        self._labels[key] = kept
        self._stored += 1
        heappush(self._heap, (least, -self._stored, label))

    def _as_good(self, one: Label, other: Label) -> bool:
        """Whether whatever can follow `other` can follow `one`, in the same yard, at no more cost."""
        a, b, rules = one.state, other.state, self.shunting.rules
        if a.now > b.now + TINY or one.costs > other.costs or (rules.watchers and a.hooks > b.hooks):
            return False
        if not rules.monotone and (a.now < b.now - TINY or a.hooks < b.hooks):
            return False
        if a.resources is not None and b.resources is not None:
            ours_free, theirs_free = (
                _times(a.resources, a.layout.first_track),
                _times(b.resources, a.layout.first_track),
            )
            for index, minute in enumerate(ours_free):
                if minute > theirs_free[index] + TINY or (not rules.monotone and minute < theirs_free[index] - TINY):
                    return False
        if a.ledger is b.ledger:
            return True
        for index, cost in enumerate(a.ledger.finish_costs):
            if cost > b.ledger.finish_costs[index] + TINY:
                return False
        now = b.now if b.resources is None else 0.0  # A step with no engine may start before the engine's `now`.
        for track, reopens in enumerate(a.ledger.reopens):
            ours, theirs = max(reopens, now), max(b.ledger.reopens[track], now)
            if ours > theirs + TINY or (not rules.monotone and ours < theirs - TINY):
                return False
        return True


def _times(resources: Resources, places: int) -> list[float]:
    """When everything is next free. Only hooks wait for a place, and none starts before the last one set off."""
    times = [max(minute, resources.set_off) for minute in resources.free_from[:places]] + resources.free_from[places:]
    times += [engine.free for engine in resources.engines] + [minute for crew in resources.crews for minute in crew]
    return [*times, *resources.worked, *resources.ready, resources.set_off, resources.latest]
