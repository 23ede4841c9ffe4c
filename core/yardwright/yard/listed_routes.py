"""The route of a listed step, which may give all of it, a part, or nothing."""

from collections.abc import Callable

from yardwright.base.language import say
from yardwright.host.asking import Refusal
from yardwright.yard.layout import End
from yardwright.yard.listed import ListedStep
from yardwright.yard.move import Move
from yardwright.yard.obstacles import no_route
from yardwright.yard.routes import Given, Route
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State

TOLERANCE = 0.011  # plans give their minutes to two decimals


def usual_end(state: State, track: int) -> End:
    """The end that a step works if it names none: the head or, with wagons, the one that the engine can reach."""
    ends, routes = state.layout.sidings[track].ends, state.layout.routes
    if not state.string:
        return ends[0]
    movement = state.movement()
    away = [routes.minutes(state.at, end.place, state.blocked, movement) if movement else 0.0 for end in ends]
    return min(ends, key=lambda end: (end.side != state.side, away[ends.index(end)]))


def hook_or_why(shunting: Shunting, state: State, end: End, count: int, service: Move | None = None) -> State | Refusal:
    """As `Shunting.hook`, but if there is no route, it takes the time to find out what is in the way."""
    if shunting.routes.first(state.at, end.place, state.blocked, state.movement()) is None:
        return no_route(state, end.place)
    return shunting.hook(state, end, count, service)


def says_where(state: State, step: ListedStep) -> bool:
    """Whether the step leaves less than the whole route to be found."""
    return step.route is not None or (state.layout.routes.surveyed and bool(step.reversals))


def as_listed(
    shunting: Shunting, state: State, step: ListedStep, goal: str, make: Callable[[Route], State | Refusal]
) -> State | Refusal:
    """Make a step by the route that it gives. Of those that agree with it, the one that finishes first is taken."""
    try:
        tries = [make(route) for route in _routes(shunting, state, step, goal)]
    except _NoSuchRoute as error:
        return Refusal("", str(error))
    made = [after for after in tries if isinstance(after, State)]
    in_time = [after for after in made if step.finish is not None and abs(after.finish - step.finish) <= TOLERANCE]
    return min(in_time or made, key=lambda after: after.finish, default=tries[0])


class _NoSuchRoute(Exception):
    pass


def _routes(shunting: Shunting, state: State, step: ListedStep, goal: str) -> list[Route]:
    routes, movement, place = shunting.routes, state.movement(), shunting.case.station.place
    given: Given | None = None
    if step.reversals is not None:
        given = tuple((one.at, None if one.into is None else tuple(map(place, one.into))) for one in step.reversals)
    if step.route is None:
        ends, at = (state.at, routes.number[goal], state.blocked, movement), [junction for junction, _ in given or ()]
        known = routes.open(*ends) + routes.further(*ends)
        paths = [route.places for route in known if [reversal.at for reversal in route.reversals()] == at]
        if not paths:
            raise _NoSuchRoute(say("no open route to {} reverses at {}", goal, ", ".join(at)))
    else:
        paths = [tuple(map(place, step.route))]
        if paths[0][:1] != (state.place,) or paths[0][-1] != goal:
            raise _NoSuchRoute(say("the route must lead from {} to {}", state.place, goal))
    try:
        found = [routes.along(path, state.blocked, movement, given) for path in dict.fromkeys(paths)]
    except ValueError as error:
        raise _NoSuchRoute(str(error)) from None
    if not any(into for _, into in given or ()):
        found += routes.drawn_elsewhere(found[0], state.blocked, movement)
    return found
