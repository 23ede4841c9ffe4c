"""What a step does. The searches, the replay and every picture go through here."""

from math import inf
from typing import Final

from yardwright.base.language import say
from yardwright.host.asking import Refusal, add_costs, first_refusal
from yardwright.yard.blocks import EPSILON, Rake
from yardwright.yard.layout import End, Layout
from yardwright.yard.model import YardCase
from yardwright.yard.move import Move
from yardwright.yard.routes import MOST_DETOURS, Route
from yardwright.yard.rulebook import Rulebook
from yardwright.yard.state import NO_ORDER, Ledger, State
from yardwright.yard.step import Step
from yardwright.yard.timing import retime

# A plan's costs, tier by tier, in millionths, so that they compare exactly.
Costs = tuple[int, ...]
SCALE: Final = 1_000_000


class Shunting:
    """The moves of one case. `tried` counts the steps that were asked for."""

    def __init__(self, case: YardCase, audit: bool = False, cache: bool = True) -> None:
        self.case = case
        self.layout = Layout(case)
        self.routes = self.layout.routes
        self.rules = Rulebook(case, audit, cache)
        rules = self.rules
        self.retimed = bool(rules.on_extra or rules.on_earliest)
        self.watched = bool(rules.on_step or rules.on_cost or rules.on_remember or self.retimed)
        self.enforce = True
        self.pinned: Rake = ""
        self.tried = 0
        self.missed_routes = False
        self.refusals: dict[str, int] = {}  # how many steps each rule has refused
        self.last_reason: dict[str, str] = {}

    def outset(self) -> State:
        """The yard as its files describe it."""
        layout = self.layout
        rakes = [""] * len(layout.sidings)
        for number, wagon in enumerate(self.case.wagons):
            rakes[layout.track_number[wagon.track]] += chr(number)
        ledger = Ledger(list(range(len(self.case.orders))), [0.0] * len(rakes), self.rules)
        state = State(layout, self.rules, rakes, self.routes.number[self.case.station.engine_at], ledger)
        state.blocked = sum(siding.bit for track, siding in enumerate(layout.sidings) if rakes[track])
        return state

    def make(self, state: State, move: Move) -> State | Refusal:
        if move.do == "complete":
            return self.complete(state, move.order, move.track)
        end = self.layout.ends[self.routes.number[move.route[-1]]]
        return self.hook_by(state, end, move.size if move.do == "pick" else -move.size, self.routes.along(move.route))

    def hook(self, state: State, end: End, count: int) -> State | Refusal:
        """Pick (+) or drop (-) this many wagons, by the best route that the rules allow."""
        route = self.routes.first(state.at, end.place, state.blocked)
        if route is None:
            return Refusal("", f"no open route leads to {self.routes.places[end.place]}")
        best = self.hook_by(state, end, count, route)
        if isinstance(best, Refusal) and best.of_time and not best.of_route:
            # A longer route would help only by taking longer. If the longest does not, no other is likely to.
            longest = self.open_routes(state, end)[-1]
            if longest is not route and isinstance(self.hook_by(state, end, count, longest), State):
                best.of_route = True
        if best.detour_may_help if isinstance(best, State) else best.of_route:
            best = self._best_route(state, end, count, best, self.open_routes(state, end), route)
            if isinstance(best, Refusal):
                further = self.routes.further(state.at, end.place, state.blocked)
                best = self._best_route(state, end, count, best, further, route)
        if isinstance(best, Refusal):
            self._note(best)
        return best

    def _best_route(
        self, state: State, end: End, count: int, best: State | Refusal, routes: list[Route], tried: Route
    ) -> State | Refusal:
        for route in routes:
            if route.places != tried.places:
                other = self.hook_by(state, end, count, route)
                if isinstance(other, State):
                    if not isinstance(best, State) or self.so_far(other) < self.so_far(best):
                        best = other
                    if not other.detour_may_help:
                        break
        return best

    def other_memories(self, state: State, end: End, after: State) -> list[State]:
        """The same hook by the shortest route to each other memory that a rule could be left with."""
        found = {after.memory: after}
        for route in self.open_routes(state, end) + self.routes.further(state.at, end.place, state.blocked):
            other = self.hook_by(state, end, after.count, route)
            if isinstance(other, State):
                found.setdefault(other.memory, other)
        return list(found.values())[1:]

    def _note(self, refusal: Refusal) -> Refusal:
        if refusal.rule:
            self.refusals[refusal.rule] = self.refusals.get(refusal.rule, 0) + 1
            self.last_reason[refusal.rule] = refusal.reason
        return refusal

    def open_routes(self, state: State, end: End) -> list[Route]:
        routes = self.routes.open(state.at, end.place, state.blocked)
        self.missed_routes |= not self.routes.all_listed and len(routes) == MOST_DETOURS
        return routes

    def hook_by(self, state: State, end: End, count: int, route: Route) -> State | Refusal:
        """The same by a given route, which must lead from the engine to the end."""
        self.tried += 1
        layout, track = self.layout, end.track
        siding, reopens = layout.sidings[track], state.ledger.reopens
        if state.string and end.side != state.side:
            return Refusal("", f"the engine holds wagons from the {state.side}, so it cannot work from the {end.side}")
        if reopens[track] == inf:
            return Refusal("", f"{siding.name} is closed")
        there = state.rakes[track] if end.is_head else state.rakes[track][::-1]
        if not 0 < abs(count) <= (len(there) if count > 0 else len(state.string)):
            holder = f"{siding.name} holds {len(there)}" if count > 0 else f"the engine holds {len(state.string)}"
            return Refusal("", f"it cannot {'pick' if count > 0 else 'drop'} {abs(count)}: {holder}")
        if count > 0:
            moved = there[:count]
            string, left = state.string + moved, there[count:]
        else:
            moved = state.string[count:]
            string, left = state.string[:count], moved + there
        rake = left if end.is_head else left[::-1]
        refusal = self._obstacle(state, track, count, moved, rake, route)
        if refusal is None and self.enforce:
            refusal = self.rules.haul(string)
            if refusal is None and count < 0:
                refusal = self.rules.standing(track, rake)
        if refusal is not None:
            return refusal

        arrival = max(state.now + route.minutes, reopens[track])
        if arrival < layout.all_ready:
            arrival = max(arrival, layout.ready_at(there))
        start = arrival
        for through in route.tracks:
            start = max(start, reopens[through])
        work = layout.work(track, len(state.string), len(string))
        finish = start + work
        set_off = max(state.now, start - route.minutes)

        step: Step | None = None
        if self.watched:
            step = Step(
                "pick" if count > 0 else "drop",
                siding.track,
                self.rules.wagons_in(moved),
                finish,
                end.side,
                route.places,
            )
            step.start, step.travel, step.work = set_off, route.minutes, work
            step.wait = set_off - state.now
            refusal = self._judge(step, state)
            if refusal is not None:
                refusal.of_route = step._route_read or start > arrival
                return refusal
        after = state.after(track, rake)
        after.string, after.side, after.at, after.hooks = string, end.side, end.place, state.hooks + 1
        after.count, after.route, after.start, after.now = count, route, set_off, finish
        after.detour_may_help = start > arrival
        if step is not None:
            self._record(step, state, after)
        return after

    def _judge(self, step: Step, state: State) -> Refusal | None:
        """Have the rules time the step, and then check it."""
        refusal = None
        if self.retimed and step.do != "complete":
            refusal = retime(step, state, self.rules.on_extra, self.enforce)
            step._slowed_by_route = step._route_read and step.finish > step.start + step.travel + step.work + EPSILON
            step._slowed_by_route |= step._route_read and bool(step._delayed_by)
        if refusal is None and self.enforce:
            refusal = first_refusal(self.rules.on_step, (step, state))
        if refusal is not None:
            refusal.of_time = not self._monotone(refusal.rule)
        return refusal

    def _record(self, step: Step, state: State, after: State) -> None:
        """Give the state after an allowed step its times, its costs and the rules' memories."""
        rules = self.rules
        after.start, after.now, after.delayed_by = step.start, step.finish, step._delayed_by
        after.detour_may_help |= step._slowed_by_route
        if rules.on_cost:
            step._route_read = False
            after.step_costs = add_costs(state.step_costs, rules.on_cost, (step, state))
            after.detour_may_help |= step._route_read and after.step_costs != state.step_costs
        if rules.on_remember:
            step._route_read = False
            after.memory = rules.remembered((step, state))
            after.route_remembered = step._route_read

    def _monotone(self, label: str) -> bool:
        return any(answerer.label == label and answerer.monotone for answerer in self.rules.watchers)

    def _obstacle(self, state: State, track: int, count: int, moved: Rake, rake: Rake, route: Route) -> Refusal | None:
        sidings = self.layout.sidings
        if route.through & state.blocked:
            name = next(sidings[t].name for t in route.tracks if sidings[t].bit & state.blocked)
            return Refusal(
                "", f"the route runs through {name}, which {'holds wagons' if state.standing(name) else 'is closed'}"
            )
        if count < 0 and not self.layout.fits(track, rake):
            siding = sidings[track]
            if len(rake) > siding.capacity:
                return Refusal("", f"{siding.name} would hold {len(rake)} wagons, and has room for {siding.capacity}")
            metres = self.layout.metres(rake)
            return Refusal("", f"{siding.name} would hold {metres:.1f} m of wagons, and is {siding.length:.1f} m long")
        return self._pinned_among(moved) if self.pinned and count > 0 else None

    def _pinned_among(self, rake: Rake) -> Refusal | None:
        for wagon in rake:
            if wagon in self.pinned:
                return Refusal("", f"wagon {self.rules.wagons[ord(wagon)].number} may not move")
        return None

    def complete(self, state: State, order: int, track: int) -> State | Refusal:
        """Fill an order with the wagons on a track."""
        self.tried += 1
        rules, rake, siding, ledger = self.rules, state.rakes[track], self.layout.sidings[track], state.ledger
        asked = rules.orders[order]
        if order not in ledger.open:
            return Refusal("", f"{asked.name} is already filled")
        if ledger.reopens[track] == inf:
            return Refusal("", f"{siding.name} is closed")
        finish = max(state.now, self.layout.ready_at(rake))
        step = Step("complete", siding.track, rules.wagons_in(rake), finish, "", (), asked)
        if self.enforce:
            if not rules.fills(order, rake):
                return self._misfit(order, track, rake)
            refusal = rules.target(asked, siding.track) or rules.train(order, rake)
            refusal = refusal or (self._pinned_among(rake) if asked.leaves else None)
            refusal = refusal or self._judge(step, state)
            if refusal is not None:
                return self._note(refusal)
        after = state.after(track, "" if asked.leaves else rake)
        after.order = order
        self._record(step, state, after)
        after.ledger = Ledger([other for other in ledger.open if other != order], ledger.reopens.copy(), rules)
        after.ledger.reopens[track] = finish + self.layout.departure if asked.leaves else inf
        if not asked.leaves:
            after.blocked |= siding.bit
        after.ledger.finish_costs = rules.after_finish(ledger.finish_costs, order, finish)
        after.ledger.wagon_costs = ledger.wagon_costs.copy()
        for wagon in rake:
            for tier, cost in enumerate(rules.wagon_cost(order, ord(wagon))):
                after.ledger.wagon_costs[tier] += cost
        return after

    def _misfit(self, order: int, track: int, rake: Rake) -> Refusal:
        asked = self.rules.orders[order]
        for wagon in self.rules.wagons_in(rake):
            if not self.rules.suits(asked, wagon):
                refusals = [self.rules.selection(row, wagon) for row in asked.blocks]
                why = max((refusal for refusal in refusals if refusal), key=lambda refusal: bool(refusal.rule))
                return Refusal(why.rule, f"wagon {wagon.number} does not suit {asked.name}: {why.reason}")
        sizes = [f"{b.tonnes:g} t, none to spare" if b.count < 0 else str(b.count) for b in self.rules.blocks(order)]
        holds = f"{self.layout.sidings[track].name} holds {len(rake)} wagons"
        return Refusal("", f"{holds}, which are not what {asked.name} asks for from the head: {', then '.join(sizes)}")

    def step(self, state: State) -> Step:
        """The step that led to this state."""
        before, track = state.before, self.layout.sidings[state.track].track
        assert before is not None
        if state.order != NO_ORDER:
            train = self.rules.wagons_in(before.rakes[state.track])
            return Step("complete", track, train, state.now, "", (), self.rules.orders[state.order])
        assert state.route is not None
        do, moved = (
            ("pick", state.string[-state.count :]) if state.count > 0 else ("drop", before.string[state.count :])
        )
        step = Step(do, track, self.rules.wagons_in(moved), state.now, state.side, state.route.places)
        step.start, step.travel = state.start, state.route.minutes
        step.work = self.layout.work(state.track, len(before.string), len(state.string))
        if state.start > before.now + EPSILON:
            step.wait, step.why = state.start - before.now, self._why_it_waits(before, state)
        return step

    def _why_it_waits(self, before: State, state: State) -> str:
        assert state.route is not None
        if state.delayed_by:
            return say("the rule `{}` allows no earlier start", state.delayed_by)
        reopens, sidings = before.ledger.reopens, self.layout.sidings
        last = max([state.track, *state.route.tracks], key=reopens.__getitem__)
        if reopens[last] > self.layout.ready_at(before.rakes[state.track]):
            return say("a train is leaving {}", sidings[last].name)
        return say("the wagons on {} are not ready", sidings[state.track].name)

    def unplaced(self, state: State) -> Rake:
        if not self.layout.has_placements:
            return ""
        return "".join([self.layout.unplaced(track, rake) for track, rake in enumerate(state.rakes) if rake])

    def spent(self, state: State) -> list[float]:
        """What the steps so far have cost, which no later step takes back."""
        rules, ledger = self.rules, state.ledger
        costs = state.step_costs.copy()
        for tier in range(len(costs)):
            costs[tier] += ledger.wagon_costs[tier] + rules.hook_costs[tier] * state.hooks
        for index, answerer in enumerate(rules.on_finish_cost):
            costs[answerer.tier] += ledger.finish_costs[index]
        costs[rules.minutes_tier] += state.now
        return costs

    def so_far(self, state: State) -> Costs:
        return exact(self.spent(state))

    def costs(self, state: State) -> Costs:
        """What the plan would cost if it ended here. The engine must hold nothing."""
        rules = self.rules
        costs = add_costs(self.spent(state), rules.on_final_cost, (state,))
        costs[rules.undone_tier] += len(state.ledger.open) + len(self.unplaced(state))
        for order in state.ledger.open:
            if rules.leading[order]:
                costs[rules.leading_tier] += 1
        return exact(costs)


def exact(costs: list[float]) -> Costs:
    return tuple([int(cost * SCALE + 0.5) for cost in costs])
