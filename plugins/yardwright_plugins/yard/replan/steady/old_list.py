"""The list that the crews have, and what it costs to depart from it."""

from collections.abc import Hashable
from typing import NamedTuple

from yardwright.provisional.moves import SCALE, Costs, Move, Shunting, State, assigned_in, with_assigned
from yardwright.provisional.search import Assigned, Follower, assigned_by, moves_in, named_moves
from yardwright_plugins.yard.replan.differences import distance
from yardwright_plugins.yard.replan.prices import prices_of


class Draft(NamedTuple):
    """A list as it is meant. Following it may pass over some of its moves, or make them otherwise."""

    moves: list[Move]
    assigned: Assigned


class Ranked(NamedTuple):
    """`rank` counts the engines that are left with wagons, then the next hooks that are not kept, then the costs."""

    rank: Costs
    changes: int
    draft: Draft
    made: Draft


class OldList:
    def __init__(self, shunting: Shunting, start: State) -> None:
        self.shunting, self.start = shunting, start
        given = shunting.case.given or {}
        # Runs are put in once the search has ended.
        moves = [move for move in moves_in(shunting, given.get("steps", ())) if move.do != "run"]
        self.draft = Draft(moves, assigned_by(shunting, given.get("assigned", ())))
        self.hooks = self._by_engine(moves)
        self._keys = [list(map(_key, hooks)) for hooks in self.hooks]
        self._turns = [move.engine for move in moves if move.route]
        possible = self._by_engine(named_moves(start, self.follow(self.draft)))
        self.bound = [
            bool(old) and old[:1] == list(map(_key, new[:1])) for old, new in zip(self._keys, possible, strict=True)
        ]
        """Whether each engine's next hook can still be made, and so must stay."""
        self.price = self._price()

    def _by_engine(self, moves: list[Move]) -> list[list[Move]]:
        return [[m for m in moves if m.route and m.engine == engine] for engine in range(self.shunting.fleet)]

    def _price(self) -> list[int]:
        """Of one change, in each tier. One that only times orders counts minutes only while such an order is open."""
        rules, prices = self.shunting.rules, prices_of(self.shunting.case)
        price = [prices.change_hooks * cost for cost in rules.hook_costs]
        for order in self.start.ledger.open:
            for answerer, cost in zip(rules.on_finish_cost, rules.late_costs(order), strict=True):
                price[answerer.tier] = prices.change_minutes if cost else price[answerer.tier]
        price[rules.minutes_tier] = prices.change_minutes
        return [round(cost * SCALE) for cost in price]

    def follow(self, draft: Draft) -> State:
        return Follower(self.shunting, with_assigned(self.start, draft.assigned)).follow(draft.moves)

    def ranked(self, draft: Draft) -> Ranked:
        return self.ranked_at(self.follow(draft), draft)

    def ranked_at(self, end: State, draft: Draft | None = None) -> Ranked:
        made = Draft(named_moves(self.start, end), assigned_in(end))
        keys = [list(map(_key, hooks)) for hooks in self._by_engine(made.moves)]
        changes = sum(map(distance, self._keys, keys))
        strayed = sum(
            bound and old[:1] != new[:1] for bound, old, new in zip(self.bound, self._keys, keys, strict=True)
        )
        # Engines that take their turns otherwise must be told so, though no hook has changed.
        priced = changes or [move.engine for move in made.moves if move.route] != self._turns
        costs = [cost + priced * price for cost, price in zip(self.shunting.costs(end), self.price, strict=True)]
        rank = (sum(map(bool, end.strings())), strayed, *costs, changes, end.hooks)
        return Ranked(rank, changes, draft or made, made)


def _key(hook: Move) -> Hashable:
    return hook.do, hook.route[-1], frozenset(hook.wagons) if hook.do == "service" else hook.wagons
