"""Getting engines to their stops.

A search only keeps an engine from working during a stop. The runs are put in afterwards: each as late as the engine
is without wagons and can still get there in time.
"""

from math import inf
from typing import NamedTuple

from yardwright import Fault, IllegalPlan, InputError, say
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import EPSILON, Booked, Move, Shunting, State, run_to
from yardwright.provisional.search import compacted


class Call(NamedTuple):
    """One engine's stop."""

    engine: int
    stop: Booked


def with_runs(shunting: Shunting, start: State, end: State) -> State:
    """The same plan with a run to every stop. If a rule forbids that, it ends early enough to allow them."""
    if not shunting.rules.stops:
        return end
    first, refused = len(start.history()) - 1, None
    for last in (state for state in end.history()[first:][::-1] if state.is_light()):
        made = _with_runs(shunting, first, last)
        if isinstance(made, State):
            return made
        refused = made
    assert refused is not None
    raise InputError(Fault("", refused.stop.rule, _missed(shunting, refused)))


def check_stops(shunting: Shunting, end: State) -> list[str]:
    """Raises `IllegalPlan` for a stop that is missed, and returns a warning for each that it was too late to make."""
    first, warnings = len(shunting.case.done), []
    for call in _calls(shunting):
        if _is_missed(call, first, end):
            if not _is_too_late(call, first, end):
                raise IllegalPlan("", call.stop.rule, _missed(shunting, call))
            warnings.append(say("{}; it could not get there in time", _missed(shunting, call)))
    return warnings


def _calls(shunting: Shunting) -> list[Call]:
    stops, engines = shunting.rules.stops, shunting.layout.engines
    calls = [Call(engine, stop) for engine in shunting.engines for stop in stops.get(engines[engine].name, [])]
    return sorted(calls, key=lambda call: call.stop.begins)


def _missed(shunting: Shunting, call: Call) -> str:
    case, stop = shunting.case, call.stop
    who = say("the engine {}", shunting.layout.engines[call.engine].name).strip()
    if stop.begins == inf:
        return say("{} must end the plan at {}", who, stop.at)
    return say("{} must stand light at {} from {} to {}", who, stop.at, case.clock(stop.begins), case.clock(stop.ends))


def _moves_engine(state: State, engine: int) -> bool:
    return state.before is not None and state.engine == engine and bool(state.move().route)


def _is_missed(call: Call, first: int, end: State) -> bool:
    """A stop that begins when the work is over binds nobody, nor does one that ended before the plan began."""
    stop, states = call.stop, end.history()[first:]
    if stop.begins < inf:
        over = max((state.finish for state in states[1:] if state.move().do != "run"), default=0.0)
        if over <= stop.begins + EPSILON or stop.ends <= states[0].for_engine(call.engine).now:
            return False
    moved = [state for state in states[1:] if _moves_engine(state, call.engine)]
    then = [states[0].for_engine(call.engine), *(s for s in moved if s.finish <= stop.begins + EPSILON)][-1]
    return bool(then.string) or then.place != stop.at


def _is_too_late(call: Call, first: int, end: State) -> bool:
    """Whether the engine would be late even if it went as soon as it had no wagons."""
    views = (state.for_engine(call.engine) for state in end.history()[first:])
    light, routes = next(view for view in views if not view.string), end.layout.routes
    return light.now + routes.distances(light.at)[routes.number[call.stop.at]] > call.stop.begins + EPSILON


def _with_runs(shunting: Shunting, first: int, bare: State) -> State | Call:
    """The plan's end, or the call that cannot be made.

    A run delays other work, so an engine may miss a stop that it had made. Its run then moves to an earlier point.
    """
    states, end = bare.history()[first:], bare
    points = {call: iter(_points(call, states)) for call in _calls(shunting)}
    chosen: dict[Call, int] = {}
    while call := next((one for one in points if _is_missed(one, first, end)), None):
        late = _is_too_late(call, first, bare)
        for point in points[call]:
            made = _with_runs_at(shunting, states, chosen | {call: point})
            if isinstance(made, State) and (late or not _is_missed(call, first, made)):
                chosen[call], end = point, made
                break
        else:
            if not late:
                return call
        if late:
            del points[call]
    if len(shunting.engines) == 1:
        return end
    # No step starts before the one before it in the list, so an engine at its stop would hold up the others.
    shorter = compacted(shunting, states[0], [state.move() for state in end.history()[first + 1 :]])
    if shorter is None or any(_is_missed(call, first, shorter) for call in points):
        return end
    return min(end, shorter, key=shunting.costs)


def _points(call: Call, states: list[State]) -> list[int]:
    """After how many steps the engine could leave for the stop, the best first. If it is late anyway, at once."""
    stop, routes = call.stop, states[0].layout.routes
    light, in_time, made = [], [], 0
    for index, state in enumerate(states):
        made += index > 0 and _moves_engine(state, call.engine)
        if not (view := state.for_engine(call.engine)).string:
            there = view.now + routes.distances(view.at)[routes.number[stop.at]]
            light += [index] * (there < stop.ends)
            in_time += [(-made, index)] * (there <= stop.begins + EPSILON)
    return [index for hooks, index in sorted(in_time) if stop.begins < inf or -hooks == made] or light[:1]


def _with_runs_at(shunting: Shunting, states: list[State], points: dict[Call, int]) -> State | Refusal:
    moves = [state.move() for state in states[1:]]
    for call in sorted(points, key=lambda call: (points[call], call.stop.begins), reverse=True):
        # The route is found when the run is made.
        moves.insert(points[call], Move("run", -1, route=("", call.stop.at), engine=call.engine))
    return _carry_on(shunting, states[0], moves)


def _carry_on(shunting: Shunting, state: State, moves: list[Move]) -> State | Refusal:
    """An engine that now sets off from another place takes a new route."""
    for move in moves:
        view = state.for_engine(move.engine)
        if not move.route or view.place == move.route[0]:
            after = shunting.make(state, move)
        elif move.do == "run":
            after = run_to(shunting, view, move.route[-1])
        else:
            end = shunting.layout.ends[shunting.routes.number[move.route[-1]]]
            count = move.size if move.do == "pick" else -move.size
            after = shunting.hook(view, end, count, move if move.do == "service" else None)
        if isinstance(after, Refusal):
            return after
        state = after
    return state


def without_runs(shunting: Shunting, start: State, end: State) -> State:
    """The plan as a search would have found it, so that it can be compared with others that searches find."""
    states = end.history()[len(start.history()) - 1 :]
    moves = [move for state in states[1:] if (move := state.move()).do != "run"]
    bare = _carry_on(shunting, states[0], moves) if len(moves) < len(states) - 1 else end
    return bare if isinstance(bare, State) else end
