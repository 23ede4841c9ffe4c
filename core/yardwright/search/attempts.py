"""Plans in the form in which passes hand them on."""

from yardwright.base.errors import PluginError
from yardwright.host.asking import Refusal
from yardwright.search.guide import Attempt, Move
from yardwright.yard.moves import Shunting
from yardwright.yard.state import NO_ORDER, State


def attempt_ending_at(shunting: Shunting, start: State, end: State) -> Attempt:
    states = end.history()[len(start.history()) :]
    moves = [(state.track, state.order, state.count, state.route.places if state.route else ()) for state in states]
    trains = {s.order: s.before.rakes[s.track] for s in states if s.order != NO_ORDER and s.before is not None}
    return Attempt(shunting.costs(end), moves, trains, shunting.unplaced(end))


def follow(shunting: Shunting, state: State, moves: list[Move]) -> State:
    """The state that these moves lead to."""
    end = _follow(shunting, state, moves)
    if isinstance(end, Refusal):
        raise PluginError(f"rule `{end.rule}` refused a step that it had allowed: {end.reason}")
    return end


def tidied(shunting: Shunting, start: State, moves: list[Move]) -> State:
    """The same, after each change that makes the plan plainer and costs nothing."""
    states = follow(shunting, start, moves).history()[-len(moves) - 1 :]
    index = 1
    while index < len(moves):
        first, plainer = _plainer(moves, index)
        end = _follow(shunting, states[first], plainer[first:]) if plainer else None
        if isinstance(end, State) and shunting.costs(end) <= shunting.costs(states[-1]):
            moves, states = plainer, end.history()[-len(plainer) - 1 :]
        else:
            index += 1
    return states[-1]


def _plainer(moves: list[Move], index: int) -> tuple[int, list[Move]]:
    """The moves with this one made plainer, if it can be, and the first that differs."""
    track, order, count, places = moves[index]
    if order != NO_ORDER:
        # An order is completed as soon as it is formed.
        formed = max((i + 1 for i in range(index) if moves[i][0] == track), default=0)
        if any(other == NO_ORDER for _, other, _, _ in moves[formed:index]):
            return formed, [*moves[:formed], moves[index], *moves[formed:index], *moves[index + 1 :]]
    else:
        # Two hooks in a row at one end are made as one.
        _, _, earlier, route = moves[index - 1]
        if places == route[-1:] and earlier + count:
            return index - 1, [*moves[: index - 1], (track, NO_ORDER, earlier + count, route), *moves[index + 1 :]]
    return 0, []


def _follow(shunting: Shunting, state: State, moves: list[Move]) -> State | Refusal:
    routes = shunting.routes
    for track, order, count, places in moves:
        if order == NO_ORDER:
            end = shunting.layout.ends[routes.number[places[-1]]]
            after = shunting.hook_by(state, end, count, routes.along(places))
        else:
            after = shunting.complete(state, order, track)
        if isinstance(after, Refusal):
            return after
        state = after
    return state
