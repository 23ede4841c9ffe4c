"""The evaluator of an estimate that only counts hooks: it tries every hook, and weighs them all."""

from collections.abc import Callable

from yardwright.search.evaluator import Evaluator, Node, Shortlist, Subproblem
from yardwright.yard.state import State
from yardwright.yard.view import Yard


class HookCount(Evaluator):
    def __init__(self, problem: Subproblem, hooks_left: Callable[[Yard], float]) -> None:
        super().__init__()
        self.shunting = problem.shunting
        self.orders, self.place = problem.orders, problem.place
        self.hooks_left = hooks_left
        self.signatures: dict[tuple[object, ...], int] = {}
        self.filter_ratio = 1000.0
        self.random = problem.random

    def evaluate(self, state: State, before: Node | None) -> Node:
        node, rules = Node(state), self.shunting.rules
        orders = [order for order in state.ledger.open if order in self.orders]
        undone = len(orders) + self.place * len(self.shunting.unplaced(state)) + len(state.string) / 100
        node.remaining = self.hooks_left(state) + undone / 2 if undone else 0.0
        node.rank = state.hooks + node.remaining + (state.now + self.random.random()) / 1000
        node.signature = self.signatures.setdefault(
            (*state.rakes, state.string, state.side, *orders), len(self.signatures)
        )
        node.formed = [(o, track) for o in orders for track, rake in enumerate(state.rakes) if rules.fills(o, rake)]
        self.work += 2 + len(orders) * len(state.rakes) / 10
        return node

    def propose(self, node: Node, shortlist: Shortlist) -> None:
        state = node.state
        for end in self.shunting.layout.ends:
            for count in range(-len(state.string), len(state.rakes[end.track]) + 1):
                if count:
                    shortlist.offer(node.rank, node, end, count, count)
