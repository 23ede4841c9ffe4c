"""Getting engines to their stops.

A search only keeps an engine from working during a stop. The runs are put in afterwards: each as late as the engine
is without wagons and can still get there in time.
"""

from collections.abc import Iterator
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


def _with_runs(shunting: Shunting, first: int, end: State) -> State | Call:
    """The plan's end, or the call that cannot be made. A run delays other work, which may then miss its own stop."""
    calls, tried = _calls(shunting), list[Call]()
    while call := next((one for one in calls if one not in tried and _is_missed(one, first, end)), None):
        tried.append(call)
        late = _is_too_late(call, first, end)
        made = next(_ways(shunting, call, first, end, late), None)
        if made is None and not late:
            return call
        end = made or end
    missed = _first_missed(calls, first, end)
    if missed or len(shunting.engines) == 1:
        return missed or end
    # No step starts before the one before it in the list, so an engine at its stop would hold up the others.
    states = end.history()[first:]
    shorter = compacted(shunting, states[0], [state.move() for state in states[1:]])
    better = shorter and not _first_missed(calls, first, shorter) and shunting.costs(shorter) < shunting.costs(end)
    return shorter if shorter and better else end


def _first_missed(calls: list[Call], first: int, end: State) -> Call | None:
    return next((call for call in calls if _is_missed(call, first, end) and not _is_too_late(call, first, end)), None)


def _ways(shunting: Shunting, call: Call, first: int, end: State, late: bool) -> Iterator[State]:
    """The plan with the run at each point where it can be made, the best first."""
    states, stop = end.history()[first:], call.stop
    moves, points, made = [state.move() for state in states[1:]], [], 0
    for index, state in enumerate(states):
        made += index > 0 and _moves_engine(state, call.engine)
        if not state.for_engine(call.engine).string:
            points.append((made if late else -made, index))
    for hooks, index in sorted(points):
        if stop.begins == inf and -hooks < made:
            return
        after = run_to(shunting, states[index].for_engine(call.engine), stop.at)
        if isinstance(after, State) and after.finish <= (stop.ends if late else stop.begins) + EPSILON:
            after = _carry_on(shunting, after, moves[index:])
            if isinstance(after, State):
                yield after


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
