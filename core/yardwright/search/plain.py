"""The guide of an estimate that only counts hooks: it tries every hook, and weighs them all."""

from collections.abc import Callable

from yardwright.search.guide import Brief, Guide, Node, Shortlist
from yardwright.yard.state import State
from yardwright.yard.view import Yard


class PlainGuide(Guide):
    def __init__(self, brief: Brief, hooks_left: Callable[[Yard], float]) -> None:
        super().__init__()
        self.shunting = brief.shunting
        self.orders, self.place = brief.orders, brief.place
        self.hooks_left = hooks_left
        self.shapes: dict[tuple[object, ...], int] = {}
        self.trust = 1000.0
        self.random = brief.random

    def weigh(self, state: State, before: Node | None) -> Node:
        node, rules = Node(state), self.shunting.rules
        orders = [order for order in state.ledger.open if order in self.orders]
        undone = len(orders) + self.place * len(self.shunting.unplaced(state)) + len(state.string) / 100
        node.left = self.hooks_left(state) + undone / 2 if undone else 0.0
        node.rank = state.hooks + node.left + (state.now + self.random.random()) / 1000
        node.shape = self.shapes.setdefault((*state.rakes, state.string, state.side, *orders), len(self.shapes))
        node.formed = [(o, track) for o in orders for track, rake in enumerate(state.rakes) if rules.fills(o, rake)]
        self.work += 2 + len(orders) * len(state.rakes) / 10
        return node

    def offer(self, node: Node, shortlist: Shortlist) -> None:
        state = node.state
        for end in self.shunting.layout.ends:
            for count in range(-len(state.string), len(state.rakes[end.track]) + 1):
                if count:
                    shortlist.offer(node.rank, node, end, count, count)
