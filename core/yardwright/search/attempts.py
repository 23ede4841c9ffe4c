"""Plans in the form in which passes hand them on."""

from collections.abc import Iterator
from itertools import chain, pairwise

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


def tidied(shunting: Shunting, start: State, moves: list[Move]) -> State:
    """The same, after each change that makes the plan plainer and costs nothing."""
    best = follow(shunting, start, moves)
    for plainer in chain(_merged(moves), _sooner(moves)):
        end = _follow(shunting, start, plainer)
        if isinstance(end, State) and shunting.costs(end) <= shunting.costs(best):
            return tidied(shunting, start, plainer)
    return best


def _merged(moves: list[Move]) -> Iterator[list[Move]]:
    """Two hooks in a row at one end, as one."""
    for index, ((track, _, count, places), (_, _, more, onward)) in enumerate(pairwise(moves)):
        if places and onward == places[-1:] and count + more:
            yield [*moves[:index], (track, NO_ORDER, count + more, places), *moves[index + 2 :]]


def _sooner(moves: list[Move]) -> Iterator[list[Move]]:
    """An order completed as soon as it is formed."""
    for index, move in enumerate(moves):
        formed = max((i + 1 for i in range(index) if moves[i][0] == move[0]), default=0)
        if move[1] != NO_ORDER and any(order == NO_ORDER for _, order, _, _ in moves[formed:index]):
            yield [*moves[:formed], move, *moves[formed:index], *moves[index + 1 :]]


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
