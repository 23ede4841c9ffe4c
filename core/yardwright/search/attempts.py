"""Plans in the form in which passes hand them on."""

from yardwright.errors import PluginError
from yardwright.search.guide import Attempt, Move
from yardwright.yard.moves import Shunting
from yardwright.yard.questions import Refusal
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


def follow_promptly(shunting: Shunting, start: State, moves: list[Move]) -> State:
    """The same, with each order completed as soon as it is formed, where that costs nothing."""
    best = follow(shunting, start, moves)
    for move in [move for move in moves if move[1] != NO_ORDER]:
        index = moves.index(move)
        formed = max((i + 1 for i in range(index) if moves[i][0] == move[0]), default=0)
        if formed < index:
            sooner = [*moves[:formed], move, *moves[formed:index], *moves[index + 1 :]]
            end = _follow(shunting, start, sooner)
            if isinstance(end, State) and shunting.costs(end) <= shunting.costs(best):
                best, moves = end, sooner
    return best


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
