"""Why a train cannot take a route, in words that name the place."""

from yardwright.base.language import say
from yardwright.files.words import counted
from yardwright.host.asking import Refusal
from yardwright.yard.blocks import EPSILON
from yardwright.yard.reserving import engine_in_the_way
from yardwright.yard.routes import Movement, Route
from yardwright.yard.state import State


def blocked(state: State, route: Route) -> Refusal:
    """For a route that needs a track which is not free."""
    sidings = state.layout.sidings
    name = next(sidings[track].name for track in route.tracks if sidings[track].bit & state.blocked)
    ends, full = {f"{name}.left", f"{name}.right"}, bool(state.standing(name))
    if at := next((reversal.at for reversal in route.reversals() if ends <= set(reversal.into)), None):
        if full:
            return Refusal("", say("to reverse at {} the train needs {}, which holds wagons", at, name))
        return Refusal("", say("to reverse at {} the train needs {}, which is closed", at, name))
    if full:
        return Refusal("", say("the route runs through {}, which holds wagons", name))
    return Refusal("", say("the route runs through {}, which is closed", name))


def unfit(state: State, route: Route) -> Refusal:
    """For a route of a surveyed station that the engine's string is too long for, or the wrong way round."""
    engine, length = float(state.layout.engines[state.engine].length_m), state.length()
    if route.holds(length):
        phrase = "the engine would reach {} on the wrong side of its wagons, so it must first run round them"
        return Refusal("", say(phrase, route.places[-1]))
    room, reversal = min(zip(route.rooms, route.reversals(), strict=True))
    if room + EPSILON < engine:
        return Refusal("", say("the headshunt beyond {} is too short for the engine", reversal.at))
    fit = sum(
        engine + state.layout.metres(state.string[:count]) <= room + EPSILON for count in range(1, len(state.string))
    )
    metres = say("{} m of room for {} m", _m(room), _m(length))
    if not fit:
        return Refusal("", say("the headshunt beyond {} holds only the engine: {}", reversal.at, metres))
    phrase = "the headshunt beyond {} holds the engine and {}, not {}: {}"
    return Refusal("", say(phrase, reversal.at, counted(fit, "wagon"), len(state.string), metres))


def _m(metres: float) -> str:
    return f"{round(metres, 1):g}"


def no_route(state: State, goal: int) -> Refusal:
    """For a place that the engine cannot reach as things stand. It is told what bars the route that comes nearest."""
    layout, routes = state.layout, state.layout.routes
    if routes.surveyed:
        has_wagons, engine = bool(state.string), float(layout.engines[state.engine].length_m)
        whole = Movement(state.length(), has_wagons, ())
        if route := routes.first(state.at, goal, state.blocked, whole):
            places = [routes.number[place] for place in route.places_used()]
            if refusal := engine_in_the_way(state, places, state.engine):
                return refusal
        # A track that could be cleared says more than a headshunt, and that more than a run round.
        for tracks in _fewer_blocked(state.blocked):
            if route := routes.first(state.at, goal, tracks, whole):
                return blocked(state, route)
        lengths = [engine + layout.metres(state.string[:count]) for count in reversed(range(len(state.string)))]
        for movement in [*(Movement(length, has_wagons, ()) for length in (*lengths, 0.0)), Movement(0.0, False, ())]:
            if route := routes.first(state.at, goal, 0, movement):
                return unfit(state, routes.along(route.places, 0, whole))
    return Refusal("", say("no open route leads to {}", routes.places[goal]))


def _fewer_blocked(tracks: int) -> list[int]:
    """With each one of these tracks free, and then with all."""
    return [tracks & ~(1 << track) for track in range(tracks.bit_length()) if tracks >> track & 1] + [0]
