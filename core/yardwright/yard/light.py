"""A run: an engine without wagons goes to a place, and works no track."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from yardwright.base.language import say
from yardwright.host.asking import Refusal
from yardwright.yard.blocks import EPSILON
from yardwright.yard.judging import judge, record
from yardwright.yard.model import Track
from yardwright.yard.move import Move
from yardwright.yard.obstacles import no_route
from yardwright.yard.reserving import engine_in_the_way, reservation_for, reserve
from yardwright.yard.routes import Route
from yardwright.yard.state import NO_TRACK, State
from yardwright.yard.step import Step
from yardwright.yard.stops import Booked

if TYPE_CHECKING:
    from yardwright.yard.shunting import Shunting


def run_to(shunting: Shunting, state: State, place: str) -> State | Refusal:
    """By the route that is allowed and gets there first."""
    routes = shunting.routes
    if place not in routes.number:
        return Refusal("", say("no place `{}`", place))
    open_routes = routes.open(state.at, routes.number[place], state.blocked, state.movement())
    tries = [run_along(shunting, state, route) for route in open_routes]
    refusal = tries[0] if tries else no_route(state, routes.number[place])
    return min((one for one in tries if isinstance(one, State)), key=lambda one: one.finish, default=refusal)


def run_along(shunting: Shunting, state: State, route: Route) -> State | Refusal:
    """An engine that comes to the place of a stop stays there until that ends."""
    resources, place = state.resources, shunting.routes.number[route.places[-1]]
    if resources is None or not state.rules.stops:
        return Refusal("", say("an engine runs light only where a rule gives it a stop"))
    if state.string:
        return Refusal("", say("an engine that holds wagons cannot run light"))
    if shunting.enforce and state.engine not in shunting.engines:
        return Refusal("", say("the engine {} is out of use", state.layout.engines[state.engine].name))
    step = run_step(state, route)
    reservation = reservation_for(step, state, route, [place])
    refusal = shunting.obstacle(state, NO_TRACK, 0, "", "", route)
    if refusal := refusal or engine_in_the_way(state, reservation.needs, state.engine):
        return refusal
    reopened = [state.ledger.reopens[track] - route.minutes for track in route.tracks]
    step.start = max(state.now, resources.free_at(reservation.needs, state.engine), *reopened)
    step.finish, step.wait = step.start + route.minutes, step.start - state.now
    verdict = judge(step, state, shunting.enforce)
    if isinstance(verdict, Refusal):
        return verdict
    after = state.after(0, state.rakes[0])
    after.track, after.blocked, after.at, after.now = NO_TRACK, state.blocked, place, step.finish
    after.made = Move(do="run", track=NO_TRACK, route=route.places, engine=state.engine, reversals=route.reversals())
    record(step, verdict, state, after)
    reserve(state, after, reservation, after.finish)
    if after.resources is not None and (stop := stop_reached(after)) and stop.ends < inf:
        after.resources.stays = resources.stays | {state.engine: stop.ends}
    return after


def stop_reached(after: State) -> Booked | None:
    """The stop for which the run that led here was made."""
    stops = after.rules.stops.get(after.layout.engines[after.engine].name, [])
    return next((stop for stop in stops if stop.at == after.place and stop.ends > after.finish + EPSILON), None)


def run_step(state: State, route: Route) -> Step:
    """A run as the rules will see it, but for its times."""
    step = Step("run", Track(name=route.places[-1], function=""), (), 0.0, "", route.places)
    step.engine, step.travel = state.layout.engines[state.engine].name, route.minutes
    step._through = tuple(state.layout.sidings[track].name for track in route.tracks)
    step._course = route.course
    return step
