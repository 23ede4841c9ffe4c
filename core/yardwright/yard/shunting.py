"""What a step does. The searches, the replay and every picture go through here."""

from math import inf

from yardwright.base.language import say
from yardwright.host.asking import Refusal
from yardwright.yard.blocks import EPSILON, Rake
from yardwright.yard.costing import SCALE, Costs, charge_for_order, exact, final_costs, spent, unplaced
from yardwright.yard.judging import judge, record
from yardwright.yard.layout import End, Layout
from yardwright.yard.light import run_along
from yardwright.yard.misfits import misfit, overfull
from yardwright.yard.model import YardCase
from yardwright.yard.move import Move
from yardwright.yard.obstacles import blocked, unfit
from yardwright.yard.outset import EngineAt, Outset
from yardwright.yard.read_back import step_to
from yardwright.yard.reserving import engine_in_the_way, reservation_for, reserve
from yardwright.yard.resources import EngineState, Reservation, Resources
from yardwright.yard.routes import MOST_DETOURS, Route, by_minutes
from yardwright.yard.rulebook import Rulebook
from yardwright.yard.services import arrive, serve_coupled, serve_standing
from yardwright.yard.state import NO_TRACK, Ledger, State
from yardwright.yard.step import Step
from yardwright.yard.timing import NO_DELAY

__all__ = ["SCALE", "Costs", "Shunting", "exact"]


class Shunting:
    """The moves of one case. `tried` counts the steps that were asked for.

    With `one_engine`, the others stay idle. Any plan of that kind is then a plan for the whole case.
    """

    def __init__(self, case: YardCase, audit: bool = False, cache: bool = True, one_engine: bool = False) -> None:
        self.case = case
        self.layout = Layout(case)
        self.routes = self.layout.routes
        self.rules = Rulebook(case, audit, cache)
        rules = self.rules
        # Building a `Step` takes time, so a hook gets one only if a rule would look at it, or there are `Resources`.
        self.watched = bool(rules.on_step or rules.on_cost or rules.on_remember or rules.retimes)
        self.has_services = bool(self.layout.arrivals) or len(rules.wagons) > len(case.wagons)
        fleet = self.layout.engines[:1] if one_engine else self.layout.engines
        self.engines = [number for number, engine in enumerate(fleet) if engine.name not in case.failed]
        self.fleet = len(fleet)
        # With services, arrivals, stops or several engines, each state keeps `Resources`: when all is next free.
        self.has_resources = self.has_services or len(fleet) > 1 or bool(rules.stops)
        self.enforce = True  # off while the steps that the crew has already made are worked through
        self.pinned: Rake = ""  # the wagons that may not move
        self.tried = 0
        self.missed_routes = False  # some hook may have had more routes than were listed
        self.refusals: dict[str, int] = {}  # how many steps each rule has refused
        self.last_reason: dict[str, str] = {}

    def outset(self, outset: Outset | None = None) -> State:
        """The yard before any step: as the case describes it, or with the same wagons standing otherwise."""
        case, layout = self.case, self.layout
        outset = outset or case.outset or _as_listed(case)
        forms: dict[str, str] = {}
        for number, wagon in enumerate(case.wagons):
            row = case.assigned.get(wagon.number)
            forms[wagon.number] = chr(layout.forms.assigned.get((number, row), number) if row else number)
        rakes = [_rake(forms, outset.rakes.get(siding.name, ())) for siding in layout.sidings]
        reopens = [float(case.closed_until.get(siding.name, 0)) for siding in layout.sidings]
        ledger = Ledger(
            [n for n, order in enumerate(case.orders) if order.name not in outset.filled], reopens, self.rules
        )
        engines = []
        for engine in layout.engines[: self.fleet]:
            at = outset.engines.get(engine.name) or EngineAt(engine.at)
            place, track = self.routes.number[at.place], layout.track_number.get(at.track, NO_TRACK)
            side = layout.ends[place].side if at.held else ""
            engines.append(EngineState(place, 0.0, _rake(forms, at.held), side, track))
        state = State(layout, self.rules, rakes, engines[0].at, ledger)
        state.string, state.side, state.hooks = engines[0].string, engines[0].side, outset.hooks
        state.blocked = sum(siding.bit for n, siding in enumerate(layout.sidings) if rakes[n] or reopens[n] == inf)
        if outset.memory:
            state.memory = tuple([outset.memory.get(answerer.label) for answerer in self.rules.on_remember])
        if self.has_resources:
            free, unworked = [0.0] * (layout.first_engine + len(layout.engines)), [0.0] * len(rakes)
            worked = [float(outset.worked.get(siding.name, 0)) for siding in layout.sidings]
            crews = [_latest(outset.crews.get(service.name, ()), service.crews or 0) for service in layout.services]
            trains = [_rake(forms, outset.rakes.get(arrival.train, ())) for arrival in layout.arrivals]
            state.resources = Resources(engines, free, worked, unworked, crews, dict(enumerate(trains)))
        return state

    def make(self, state: State, move: Move) -> State | Refusal:
        """Make any kind of step. A hook goes by the move's own route."""
        if move.do == "arrive":
            return arrive(self, state, move.train, move.track)
        if move.do == "service" and not move.route:
            return serve_standing(self, state, move.service, move.track, move.wagons)
        state = state.for_engine(move.engine)
        if move.do == "complete":
            return self.complete(state, move.order, move.track)
        route = self._route_of(state, move)
        if move.do == "run":
            return run_along(self, state, route)
        end = self.layout.ends[self.routes.number[move.route[-1]]]
        count = move.size if move.do == "pick" else -move.size
        return self.hook_by(state, end, count, route, move if move.do == "service" else None)

    def _route_of(self, state: State, move: Move) -> Route:
        """A move that is made in another yard than it was first may have to draw clear elsewhere."""
        movement = state.movement()
        route = self.routes.along(move.route, state.blocked, movement, move.reversals or None)
        if movement is not None and (route.through & state.blocked or not route.holds(movement.length)):
            return self.routes.along(move.route, state.blocked, movement)
        return route

    def hook(self, state: State, end: End, count: int, service: Move | None = None) -> State | Refusal:
        """Change the engine's string by `count` wagons, or make a coupled `service`, by the best route allowed."""
        route = self.routes.first(state.at, end.place, state.blocked, state.movement())
        if route is None:
            return Refusal("", say("no open route leads to {}", self.routes.places[end.place]))
        best = self.hook_by(state, end, count, route, service)
        if isinstance(best, Refusal) and best.of_time and not best.of_route and not self.routes.surveyed:
            # A longer route would help only by taking longer. If the longest does not, no other is likely to.
            longest = self.open_routes(state, end)[-1]
            if longest is not route and isinstance(self.hook_by(state, end, count, longest, service), State):
                best.of_route = True
        if best.detour_may_help if isinstance(best, State) else best.of_route:
            others = [other for other in self.open_routes(state, end) if not other.is_same(route)]
            best = self._best_route(state, end, count, service, best, others)
            if isinstance(best, Refusal) and best.rule:
                others = self.routes.further(state.at, end.place, state.blocked, state.movement())
                best = self._best_route(state, end, count, service, best, others)
        if isinstance(best, Refusal):
            self.note(best)
        return best

    def _best_route(
        self, state: State, end: End, count: int, service: Move | None, best: State | Refusal, routes: list[Route]
    ) -> State | Refusal:
        for route in routes:
            other = self.hook_by(state, end, count, route, service)
            if isinstance(other, State):
                if not isinstance(best, State) or (self.so_far(other), other.now) < (self.so_far(best), best.now):
                    best = other
                if not other.detour_may_help:
                    break
        return best

    def other_memories(self, state: State, end: End, after: State) -> list[State]:
        """The same hook by the shortest route to each other memory that a rule could be left with."""
        found = {after.memory: after}
        further = self.routes.further(state.at, end.place, state.blocked, state.movement())
        for route in self.open_routes(state, end) + further:
            other = self.hook_by(state, end, after.count, route, after.made)
            if isinstance(other, State):
                found.setdefault(other.memory, other)
        return list(found.values())[1:]

    def note(self, refusal: Refusal) -> Refusal:
        """Count a refusal against its rule."""
        if refusal.rule:
            self.refusals[refusal.rule] = self.refusals.get(refusal.rule, 0) + 1
            self.last_reason[refusal.rule] = refusal.reason
        return refusal

    def open_routes(self, state: State, end: End) -> list[Route]:
        movement = state.movement()
        routes = self.routes.open(state.at, end.place, state.blocked, movement)
        if movement is None:
            self.missed_routes |= not self.routes.all_listed and len(routes) == MOST_DETOURS
            return routes
        # A train can shuttle for as long as it likes, and a rule that is not monotone might reward that. With
        # several engines, any other route might leave just the right places free.
        self.missed_routes |= not self.rules.monotone or len(self.engines) > 1
        routes, closed = routes.copy(), state.blocked
        leaving = [(minute, track) for track, minute in enumerate(state.ledger.reopens) if state.now < minute < inf]
        for _, track in sorted(leaving, reverse=True):
            closed |= self.layout.sidings[track].bit
            route = self.routes.first(state.at, end.place, closed, movement)
            if route is not None and not any(route.is_same(other) for other in routes):
                routes.append(route)
        return sorted(routes, key=by_minutes) if leaving else routes

    def hook_by(self, state: State, end: End, count: int, route: Route, service: Move | None = None) -> State | Refusal:
        """As `hook`, but by a given route, which must lead from the engine to the end."""
        self.tried += 1
        layout, track = self.layout, end.track
        if state.string and end.side != state.side and route.course is None:
            return Refusal(
                "",
                say(
                    "the engine holds wagons from the {}, so it cannot work from the {}", say(state.side), say(end.side)
                ),
            )
        if state.ledger.reopens[track] == inf:
            return Refusal("", say("{} is closed", layout.sidings[track].name))
        if service is not None:
            return serve_coupled(self, state, end, route, service)
        there = state.rakes[track] if end.is_head else state.rakes[track][::-1]
        if not 0 < abs(count) <= (len(there) if count > 0 else len(state.string)):
            name = layout.sidings[track].name
            holder = (
                say("{} holds {}", name, len(there)) if count > 0 else say("the engine holds {}", len(state.string))
            )
            return Refusal(
                "", say("it cannot pick {}: {}" if count > 0 else "it cannot drop {}: {}", abs(count), holder)
            )
        if count > 0:
            moved = there[:count]
            string, left = state.string + moved, there[count:]
        else:
            moved = state.string[count:]
            string, left = state.string[:count], moved + there
        rake = left if end.is_head else left[::-1]
        refusal = self.obstacle(state, track, count, moved, rake, route)
        if refusal is None and self.enforce:
            refusal = self.rules.haul(string)
            if refusal is None and count < 0:
                refusal = self.rules.standing(track, rake)
        if refusal is not None:
            return refusal
        step: Step | None = None
        if self.watched or state.resources is not None:
            step = self.hook_step("pick" if count > 0 else "drop", state, end, route, moved)
        after = self.go(state, end, route, layout.work(track, len(state.string), len(string)), step, string, rake)
        if isinstance(after, State):
            after.count = count
        return after

    def hook_step(self, do: str, state: State, end: End, route: Route, wagons: Rake) -> Step:
        """A hook as the rules will see it, but for its times."""
        layout = self.layout
        step = Step(do, layout.sidings[end.track].track, self.rules.wagons_in(wagons), 0.0, end.name, route.places)
        if route.names is None:
            route.names = tuple([layout.sidings[track].name for track in route.tracks])
        step.engine, step._through = layout.engines[state.engine].name, route.names
        step._course, step._has_wagons = route.course, bool(state.string)
        return step

    def go(
        self, state: State, end: End, route: Route, work: float, step: Step | None, string: Rake, rake: Rake
    ) -> State | Refusal:
        """Time a hook, and put it to the rules. It leaves the engine with `string`, and the track with `rake`.

        This is the one place that says when a hook starts and finishes. `step.start` may hold a first limit.
        """
        track, reopens, resources = end.track, state.ledger.reopens, state.resources
        arrival = max(state.now + route.minutes, reopens[track])
        if arrival < self.layout.all_ready or resources is not None:
            arrival = max(arrival, state.ready_at(track))
        by_any_route = arrival
        for through in route.tracks:
            arrival = max(arrival, reopens[through])
        reservation: Reservation | None = None
        delay = NO_DELAY
        if step is not None:
            arrival = max(arrival, step.start + route.minutes)
            step.start, step.finish = max(state.now, arrival - route.minutes), arrival + work
            step.travel, step.work = route.minutes, work
            if resources is not None:
                reservation = reservation_for(step, state, route, [end.place, self.layout.of_track(end.track)])
                refusal = self._may_not_go(state, resources, reservation.needs, end)
                if refusal is not None:
                    return refusal
                arrival = max(arrival, resources.free_at(reservation.needs, state.engine) + route.minutes)
                step.start, step.finish = max(state.now, arrival - route.minutes), arrival + work
            step.wait = step.start - state.now
            verdict = judge(step, state, self.enforce)
            if isinstance(verdict, Refusal):
                self.missed_routes |= verdict.of_route and route.course is not None
                verdict.of_route |= arrival > by_any_route
                return verdict
            delay = verdict
        after = state.after(track, rake)
        after.string, after.side, after.at, after.hooks = string, end.side, end.place, state.hooks + 1
        after.route, after.detour_may_help = route, arrival > by_any_route + EPSILON
        after.start, after.finish = max(state.now, arrival - route.minutes), arrival + work
        if step is not None:
            record(step, delay, state, after)
            if route.course is not None and step._looks_at_route:
                self.missed_routes |= after.detour_may_help or after.route_remembered
        after.now = after.finish
        if reservation is not None:
            reserve(state, after, reservation, after.finish - work)
        return after

    def _may_not_go(self, state: State, resources: Resources, needs: list[int], end: End) -> Refusal | None:
        if self.enforce and state.engine not in self.engines:
            return Refusal("", say("the engine {} is out of use", self.layout.engines[state.engine].name))
        refusal = engine_in_the_way(state, needs, state.engine)
        if refusal is not None:
            ends = [state.at, end.place, self.layout.of_track(end.track)]
            refusal.of_route = resources.keeper(self.layout, ends, state.engine) < 0
        return refusal

    def obstacle(self, state: State, track: int, count: int, moved: Rake, rake: Rake, route: Route) -> Refusal | None:
        """What stops a hook whatever the rules say: a route that it cannot take, a full track or a pinned wagon."""
        if route.through & state.blocked:
            return blocked(state, route)
        if route.course is not None and not (
            route.holds(state.length()) and (route.engine_outermost or not state.string)
        ):
            return unfit(state, route)
        if count < 0 and not self.layout.fits(track, rake):
            return overfull(self.layout, track, rake)
        return self._pinned_among(moved) if self.pinned and count > 0 else None

    def _pinned_among(self, rake: Rake) -> Refusal | None:
        for wagon in rake:
            if wagon in self.pinned:
                return Refusal("", say("wagon {} may not move", self.rules.wagons[ord(wagon)].number))
        return None

    def complete(self, state: State, order: int, track: int) -> State | Refusal:
        """Fill an order with the wagons on a track."""
        self.tried += 1
        rules, rake, siding, ledger = self.rules, state.rakes[track], self.layout.sidings[track], state.ledger
        asked = rules.orders[order]
        if order not in ledger.open:
            return Refusal("", say("{} is already filled", asked.name))
        if ledger.reopens[track] == inf:
            return Refusal("", say("{} is closed", siding.name))
        finish = max(state.now, state.ready_at(track))
        if state.resources is not None:
            finish = max(finish, state.resources.free_from[self.layout.of_track(track)])
            if (keeping := engine_in_the_way(state, [self.layout.of_track(track)], state.engine)) is not None:
                return keeping
        step = Step("complete", siding.track, rules.wagons_in(rake), finish, "", (), asked)
        step.engine = self.layout.engines[state.engine].name
        step.leaves = max(finish, rules.departures[order]) if asked.leaves else None
        if self.enforce:
            if not rules.fills(order, rake):
                return misfit(rules, order, siding.name, rake)
            refusal = rules.target(asked, siding.track) or rules.train(order, rake)
            refusal = refusal or (self._pinned_among(rake) if asked.leaves else None)
            if refusal is None and isinstance(verdict := judge(step, state, True), Refusal):
                refusal = verdict
            if refusal is not None:
                return self.note(refusal)
        after = state.after(track, "" if asked.leaves else rake)
        after.order = order
        record(step, NO_DELAY, state, after)
        after.now = finish
        if state.resources is not None:
            engine, after.resources = state.resources.engines[state.engine], state.resources.copy()
            after.resources.set_engine(
                state.engine, EngineState(engine.at, finish, engine.string, engine.side, engine.track)
            )
        after.ledger = Ledger([other for other in ledger.open if other != order], ledger.reopens.copy(), rules)
        after.ledger.reopens[track] = (
            max(finish, rules.departures[order]) + self.layout.departure if asked.leaves else inf
        )
        if not asked.leaves:
            after.blocked |= siding.bit
        charge_for_order(after.ledger, state, order, rake, finish)
        return after

    def step(self, state: State) -> Step:
        """The step that led to this state."""
        return step_to(state)

    def unplaced(self, state: State) -> Rake:
        return unplaced(state)

    def spent(self, state: State) -> list[float]:
        return spent(state)

    def so_far(self, state: State) -> Costs:
        return exact(spent(state))

    def costs(self, state: State) -> Costs:
        return final_costs(state)

    def rank(self, state: State) -> tuple[Costs, int]:
        """Of two plans that cost the same, the one with fewer hooks is the better."""
        return final_costs(state), state.hooks


def _as_listed(case: YardCase) -> Outset:
    rakes: dict[str, tuple[str, ...]] = {}
    for wagon in case.wagons:
        rakes[wagon.track] = (*rakes.get(wagon.track, ()), wagon.number)
    return Outset(rakes=rakes)


def _rake(forms: dict[str, str], numbers: tuple[str, ...]) -> Rake:
    return "".join([forms[number] for number in numbers])


def _latest(times: tuple[float, ...], count: int) -> list[float]:
    return sorted([0.0] * count + [max(float(time), 0.0) for time in times])[len(times) :]
