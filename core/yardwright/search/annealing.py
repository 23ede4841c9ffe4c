"""Improving a finished plan by simulated annealing over its `edits`, and taking out the hooks that it does not need."""

from collections.abc import Callable
from math import inf, log
from random import Random
from typing import Final

from yardwright.search.edits import Editor
from yardwright.search.evaluator import Solution
from yardwright.search.following import Assigned, Follower, end_of, named_move
from yardwright.search.parameters import PARAMETERS
from yardwright.search.solutions import follow
from yardwright.yard.move import Move
from yardwright.yard.services import with_assigned
from yardwright.yard.shunting import SCALE, Costs, Shunting
from yardwright.yard.state import State

AN_EDIT: Final = 3.0  # the work of making one, in steps tried
MOST_WAITING: Final = 2  # an edit is given up once more steps than this have lost their wagons
LOOK_AHEAD: Final = 4  # how many moves, for each engine, may go ahead of one that has to wait
# How many minutes sooner another engine's hook must be able to start, for it to go first.
HEAD_STARTS: Final = [0.0, 1.0, 3.0, 8.0, inf]


class Walk:
    """A plan with its moves named. `states` has the yard before each, and then that at the end."""

    def __init__(self, shunting: Shunting, states: list[State], moves: list[Move], assigned: Assigned) -> None:
        self.states, self.moves, self.assigned = states, moves, assigned
        self.costs: Costs = shunting.costs(states[-1])
        # For each state and engine: the minutes for which it has still to work.
        self.ahead = [[0.0] * shunting.fleet]
        finishes = 0.0
        for index in range(len(moves), 0, -1):
            state, ahead = states[index], self.ahead[-1]
            if state.route is not None:
                ahead = ahead.copy()
                ahead[state.engine] += state.finish - state.start
            finishes += state.finish
            self.ahead.append(ahead)
        self.ahead.reverse()
        # Most edits leave the last finish as it is. Less work, done sooner, makes room for those that do not.
        busy, sooner = sum(self.ahead[0]) / shunting.fleet, finishes / max(len(moves), 1)
        self.energy = self.costs[shunting.rules.minutes_tier] / SCALE
        self.energy += PARAMETERS.busy_share * busy + PARAMETERS.sooner_share * sooner


class Annealing:
    def __init__(self, shunting: Shunting, start: State, plan: Solution, random: Random) -> None:
        self.shunting, self.start, self.random = shunting, start, random
        self.tier = shunting.rules.minutes_tier
        self._tried_before, self._edits = shunting.tried, 0
        end = follow(shunting, with_assigned(start, plan.assigned), plan.moves)
        states = end.history()[-len(plan.moves) - 1 :]
        self.walk = self.best = Walk(shunting, states, [named_move(state) for state in states[1:]], plan.assigned)

    @property
    def work(self) -> float:
        return self.shunting.tried - self._tried_before + AN_EDIT * self._edits

    def run(self, work: float, heat: float, stop: Callable[[], bool]) -> State:
        """The best plan's end. At first, an edit that loses `heat` minutes is taken about one time in three."""
        editor, tier = self._editor(), self.tier
        while self.work < work and not (self._edits % 16 == 0 and stop()):
            walk = self.walk
            moves = editor.edited(walk.assigned)
            allowance = -heat * (1 - self.work / work) * log(1 - self.random.random())
            head_start = HEAD_STARTS[int(self.random.random() * len(HEAD_STARTS))]
            other = self._followed(moves, editor.assigned, allowance, head_start)
            if other is None or other.costs[:tier] > walk.costs[:tier]:
                continue
            if other.costs[:tier] < walk.costs[:tier] or other.energy < walk.energy + allowance:
                self.walk, self._edits = other, self._edits + 2
                editor = self._editor()
                if (other.costs, other.energy) < (self.best.costs, self.best.energy):
                    self.best = other
        return self.best.states[-1]

    def pruned(self, stop: Callable[[float], bool]) -> State:
        """The plan's end, once no hook can go without a rise in its costs."""
        editor, number, in_vain = self._editor(), 0, 0
        while in_vain < len(editor.hooks) and not stop(self.work):
            walk, number, in_vain = self.walk, number % len(editor.hooks), in_vain + 1
            for moves in editor.without(editor.hooks[number]):
                other = self._followed(moves, None, 0.0, inf, may_be_empty=True)
                if other is not None and other.costs <= walk.costs and other.states[-1].hooks < walk.states[-1].hooks:
                    self.walk, in_vain = other, 0
                    editor = self._editor()
                    break
            number += in_vain > 0
        return self.walk.states[-1]

    def _audit(self) -> None:
        """An edit is followed only from its first change on. The whole plan, made afresh, must cost the same."""
        walk, tried = self.walk, self.shunting.tried
        end = follow(self.shunting, with_assigned(self.start, walk.assigned), [one.move() for one in walk.states[1:]])
        self.shunting.tried = tried
        if self.shunting.costs(end) != walk.costs:
            raise AssertionError(f"an edited plan costs {walk.costs}, and {self.shunting.costs(end)} afresh")

    def _editor(self) -> Editor:
        if not self.shunting.rules.cache:
            self._audit()
        return Editor(self.shunting, self.walk.moves, self.walk.states, self.random)

    def _followed(
        self,
        moves: list[Move],
        assigned: Assigned | None,
        allowance: float,
        head_start: float,
        may_be_empty: bool = False,
    ) -> Walk | None:
        """The plan that an edited list leads to. `None` if it fails, or is plainly dearer by more than `allowance`."""
        walk, shunting = self.walk, self.shunting
        self._edits += 1
        if not moves and not may_be_empty:
            return None
        first = last = 0
        most = min(len(moves), len(walk.moves))
        while first < most and moves[first] is walk.moves[first]:
            first += 1
        while first + last < most and moves[-1 - last] is walk.moves[-1 - last]:
            last += 1
        origin = walk.states[first]
        if assigned is not None and assigned != walk.assigned:
            first, origin = 0, with_assigned(self.start, assigned)
        elif first == len(moves) == len(walk.moves):
            return None
        follower, left = Follower(shunting, origin), moves[first:][::-1]
        while left:
            follower.make(left.pop(self._next(follower.state, left, head_start)))
            if follower.refused or len(follower.waiting) > MOST_WAITING:
                return None
            if len(left) < last and len(left) % 4 == 0 and self._is_too_dear(follower.state, len(left), allowance):
                return None
        if not follower.state.is_light():
            return None
        later, state = list[State](), follower.state
        while state is not origin and state.before is not None:
            later.append(state)
            state = state.before
        later.reverse()
        most_costs = (*walk.costs[: self.tier], walk.costs[self.tier] + int(SCALE * (allowance + PARAMETERS.hope)))
        if shunting.costs(follower.state)[: self.tier + 1] > most_costs:
            return None
        named = walk.moves[:first] + [named_move(state) for state in later]
        return Walk(shunting, [*walk.states[:first], origin, *later], named, assigned or walk.assigned)

    def _is_too_dear(self, state: State, left: int, allowance: float) -> bool:
        """A guess, from the work that the unchanged rest of the list took before."""
        walk, tier = self.walk, self.tier
        if any(walk.costs[:tier]) and state.hooks < walk.states[-1 - left].hooks:
            return False
        then, ahead = walk.states[-1 - left], walk.ahead[-1 - left]
        ours, theirs = self.shunting.spent(state), self.shunting.spent(then)
        if ours[:tier] != theirs[:tier]:
            return False
        end = state.now + ahead[0]
        if state.resources is not None:
            end = 0.0
            for number, engine in enumerate(state.resources.engines):
                end = max(end, engine.free + ahead[number])
        rise = ours[tier] - state.minutes() - (theirs[tier] - then.minutes()) + end - walk.states[-1].minutes()
        return rise > allowance + PARAMETERS.hope

    def _next(self, state: State, left: list[Move], head_start: float) -> int:
        """Which of the moves that are left, the last first, to make now.

        No hook starts before the one before it in the list, so one that must wait would hold up the other engines.
        """
        best, engines = len(left) - 1, len(self.shunting.engines)
        if engines < 2 or head_start == inf or not left[best].route:
            return best
        soonest = _start_of(state, left[best]) - head_start
        busy, tracks = 1 << left[best].engine, [left[best].track]
        for index in range(best - 1, max(best - 1 - LOOK_AHEAD * engines, -1), -1):
            move = left[index]
            if move.route:
                if not busy >> move.engine & 1 and move.track not in tracks:
                    start = _start_of(state, move)
                    if start < soonest:
                        best, soonest = index, start
                busy |= 1 << move.engine
                if busy.bit_count() == engines:
                    break
            tracks.append(move.track)
        return best


def _start_of(state: State, hook: Move) -> float:
    """About when a hook could start; never, if another engine with wagons stands in its way."""
    resources, layout = state.resources, state.layout
    assert resources is not None
    for number, other in enumerate(resources.engines):
        if number != hook.engine and other.string and other.track == hook.track:
            return inf
    engine, place = resources.engines[hook.engine], end_of(state, hook).place
    ready = (
        max(state.ready_at(hook.track), state.ledger.reopens[hook.track]) - layout.routes.distances(engine.at)[place]
    )
    start = max(max(engine.free, ready), max(resources.set_off, resources.free_from[layout.of_track(hook.track)]))
    route = layout.routes.first(engine.at, place, state.blocked)
    return (
        start
        if route is None or route.resources is None
        else max(start, resources.free_at(route.resources, hook.engine))
    )
