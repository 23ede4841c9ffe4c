"""Plans in the form in which passes hand them on: a list of moves."""

from collections.abc import Callable

from yardwright.base.errors import PluginError
from yardwright.host.asking import TALLY, Refusal
from yardwright.search.evaluator import Solution, cut_at
from yardwright.yard.move import Move
from yardwright.yard.services import assigned_in, with_assigned
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import NO_ORDER, State


def solution_ending_at(shunting: Shunting, start: State, end: State) -> Solution:
    states = end.history()[len(start.history()) :]
    trains = {s.order: s.before.rakes[s.track] for s in states if s.order != NO_ORDER and s.before is not None}
    solution = Solution(shunting.costs(end), [state.move() for state in states], trains, shunting.unplaced(end))
    solution.assigned = assigned_in(end)
    solution.cuts = [(state.track, state.count > 0, cut_at(state)) for state in states if state.count]
    return solution


def start_of(solution: Solution, start: State) -> State:
    """The yard from which a plan's moves are made: wagons are assigned before the first of them."""
    return with_assigned(start, solution.assigned)


def follow(shunting: Shunting, state: State, moves: list[Move]) -> State:
    """The state that these moves lead to. The rules have allowed them before."""
    end = attempt(shunting, state, moves)
    if isinstance(end, Refusal):
        raise PluginError(f"rule `{end.rule}` refused a step that it had allowed: {end.reason}{TALLY}")
    return end


def simplified(shunting: Shunting, start: State, solution: Solution, stop: Callable[[], bool]) -> State:
    """The yard at the plan's end, after each change that makes it simpler and costs nothing, until told to `stop`."""
    moves = solution.moves
    states = follow(shunting, start_of(solution, start), moves).history()[-len(moves) - 1 :]
    index = 1
    while index < len(moves) and not stop():
        first, simpler = _simpler(moves, index)
        end = attempt(shunting, states[first], simpler[first:], rerouted) if first >= 0 else None
        if isinstance(end, State) and shunting.costs(end) <= shunting.costs(states[-1]):
            states = end.history()[-len(simpler) - 1 :]
            # With moves gone, those that were on either side of them may now be made as one.
            index = max(index - (len(moves) - len(simpler)), 1)
            moves = [state.move() for state in states[1:]]
        else:
            index += 1
    return states[-1]


def _simpler(moves: list[Move], index: int) -> tuple[int, list[Move]]:
    """The first move that differs, and the moves with this one made simpler. -1 if it cannot be."""
    move = moves[index]
    if move.do == "complete":
        # An order is completed as soon as it is formed.
        formed = max((i + 1 for i in range(index) if moves[i].track == move.track), default=0)
        if any(other.route and other.engine == move.engine for other in moves[formed:index]):
            return formed, [*moves[:formed], move, *moves[formed:index], *moves[index + 1 :]]
    elif move.size:
        # Two hooks in a row at one end are made as one, or not at all if the second undoes the first.
        last = max((i for i in range(index) if moves[i].route and moves[i].engine == move.engine), default=index)
        if last < index and moves[last].size and move.route == moves[last].route[-1:]:
            gained = sum(one.size if one.do == "pick" else -one.size for one in (moves[last], move))
            merged = [moves[last]._replace(do="pick" if gained > 0 else "drop", size=abs(gained))] if gained else []
            return last, [*moves[:last], *merged, *moves[last + 1 : index], *moves[index + 1 :]]
    return -1, []


def rerouted(shunting: Shunting, state: State, move: Move) -> State | Refusal:
    """Like `Shunting.make`, but a hook whose route no longer starts where its engine is gets a new one."""
    if not move.route or (engine := state.for_engine(move.engine)).place == move.route[0]:
        return shunting.make(state, move)
    end = shunting.layout.ends[shunting.routes.number[move.route[-1]]]
    count = move.size if move.do == "pick" else -move.size
    return shunting.hook(engine, end, count, move if move.do == "service" else None)


def attempt(
    shunting: Shunting,
    state: State,
    moves: list[Move],
    make: Callable[[Shunting, State, Move], State | Refusal] = Shunting.make,
) -> State | Refusal:
    """The state that these moves lead to, or the first refusal."""
    for move in moves:
        after = make(shunting, state, move)
        if isinstance(after, Refusal):
            return after
        state = after
    return state
