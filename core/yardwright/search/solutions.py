"""Plans in the form in which passes hand them on: a list of moves."""

from yardwright.base.errors import PluginError
from yardwright.host.asking import TALLY, Refusal
from yardwright.search.evaluator import Solution
from yardwright.yard.move import Move
from yardwright.yard.moves import Shunting
from yardwright.yard.services import assigned_in, with_assigned
from yardwright.yard.state import NO_ORDER, State


def solution_ending_at(shunting: Shunting, start: State, end: State) -> Solution:
    states = end.history()[len(start.history()) :]
    trains = {s.order: s.before.rakes[s.track] for s in states if s.order != NO_ORDER and s.before is not None}
    solution = Solution(shunting.costs(end), [state.move() for state in states], trains, shunting.unplaced(end))
    solution.assigned = assigned_in(end)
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


def simplified(shunting: Shunting, start: State, solution: Solution) -> State:
    """The yard at the plan's end, after each change that makes the plan simpler to read and costs nothing."""
    moves = solution.moves
    states = follow(shunting, start_of(solution, start), moves).history()[-len(moves) - 1 :]
    index = 1
    while index < len(moves):
        first, simpler = _simpler(moves, index)
        end = attempt(shunting, states[first], simpler[first:]) if simpler else None
        if isinstance(end, State) and shunting.costs(end) <= shunting.costs(states[-1]):
            moves, states = simpler, end.history()[-len(simpler) - 1 :]
        else:
            index += 1
    return states[-1]


def _simpler(moves: list[Move], index: int) -> tuple[int, list[Move]]:
    """The first move that differs, and the moves with this one made simpler. No moves if it cannot be."""
    move, earlier = moves[index], moves[index - 1]
    if move.do == "complete":
        # An order is completed as soon as it is formed.
        formed = max((i + 1 for i in range(index) if moves[i].track == move.track), default=0)
        if any(other.route for other in moves[formed:index]):
            return formed, [*moves[:formed], move, *moves[formed:index], *moves[index + 1 :]]
    elif move.size and earlier.size and move.engine == earlier.engine and move.route == earlier.route[-1:]:
        # Two hooks in a row at one end are made as one.
        gained = sum(one.size if one.do == "pick" else -one.size for one in (earlier, move))
        if gained:
            merged = earlier._replace(do="pick" if gained > 0 else "drop", size=abs(gained))
            return index - 1, [*moves[: index - 1], merged, *moves[index + 1 :]]
    return 0, []


def attempt(shunting: Shunting, state: State, moves: list[Move]) -> State | Refusal:
    """The state that these moves lead to, or the first refusal."""
    for move in moves:
        after = shunting.make(state, move)
        if isinstance(after, Refusal):
            return after
        state = after
    return state
