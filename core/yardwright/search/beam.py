"""One pass of a beam search over hooks."""

from collections.abc import Callable
from math import inf
from typing import Final

from yardwright.search.guide import Candidate, Guide, Node, Shortlist
from yardwright.yard.moves import Costs, Shunting
from yardwright.yard.state import State

PATIENCE: Final = 14  # hooks without progress before a pass gives up
SHORT_PATIENCE: Final = 3  # before it presses on, once it has had to
AFTERTHOUGHT: Final = 2  # hooks that it goes on after the first complete plan, for a longer one may be quicker


class Beam:
    """Keeps the `width` most promising states after each hook. Any state with a light engine is a plan."""

    def __init__(self, shunting: Shunting, guide: Guide, width: int, stop: Callable[[float], bool]) -> None:
        self.shunting = shunting
        self.guide = guide
        self.width = width
        self.stop = stop
        self.best: State | None = None
        self.best_costs: Costs = ()
        self.finished = False
        self.seen: dict[int, float] = {}
        self.tried_before = shunting.tried

    @property
    def work(self) -> float:
        return self.shunting.tried - self.tried_before + self.guide.work

    def run(self, start: State) -> State | None:
        layer = [self._arrive(start, None)]
        self.seen[layer[0].shape] = layer[0].rank
        least_left, stalled, patience = inf, 0, PATIENCE
        last_progress, pressing = layer, False
        seen_since: list[int] = []
        while layer and not self.stop(self.work):
            left = min([node.left for node in layer])
            if self.finished:
                stalled = max(stalled + 1, PATIENCE - AFTERTHOUGHT)
                if stalled > PATIENCE:
                    break
            elif left < least_left - 1e-6:
                least_left, stalled, last_progress, seen_since = left, 0, layer, []
                pressing = self.guide.press(False)
            elif (stalled := stalled + 1) >= (PATIENCE if pressing else patience):
                # Where the next job is far off, idle hooks nearby keep looking cheaper. Go back, and press on.
                if pressing or not (pressing := self.guide.press(True)):
                    break
                layer, stalled, patience = last_progress, 0, SHORT_PATIENCE
                for shape in seen_since:
                    self.seen.pop(shape, None)
            layer = self._advance(layer)
            seen_since += [node.shape for node in layer]
        return self.best

    def _advance(self, layer: list[Node]) -> list[Node]:
        wanted = int(self.width * self.guide.trust) + 6
        size = 3 * wanted + 20
        while True:
            shortlist = Shortlist(size)
            for node in layer:
                self.guide.offer(node, shortlist)
            candidates = shortlist.trim()
            found = self._try(candidates, wanted)
            # The rules may refuse most of what the guide likes best.
            if 2 * len(found) >= self.width or len(candidates) < size or self.stop(self.work):
                break
            size *= 4
        ranks = [node.rank for node in found]
        kept = [found[index] for index in sorted(range(len(found)), key=ranks.__getitem__)[: self.width]]
        for node in kept:
            self.seen[node.shape] = node.rank + node.waived
        return kept

    def _try(self, candidates: list[Candidate], wanted: int) -> list[Node]:
        found: dict[int, Node] = {}
        for index, candidate in enumerate(candidates):
            if len(found) >= wanted or (index % 512 == 511 and self.stop(self.work)):
                break
            state = self._make(candidate)
            if state is None:
                continue
            node = self._arrive(state, candidate.node)
            if node.rank + node.waived >= self.seen.get(node.shape, inf) - 1e-9:
                continue
            if self.finished and self.shunting.so_far(node.state) >= self.best_costs:
                continue
            twin = found.get(node.shape)
            if twin is None or node.rank < twin.rank:
                found[node.shape] = node
        return list(found.values())

    def _make(self, candidate: Candidate) -> State | None:
        """The hook or, if it is refused, the largest smaller one that is not."""
        state, end, way = candidate.node.state, candidate.end, 1 if candidate.count > 0 else -1
        after = self.shunting.hook(state, end, candidate.count)
        if isinstance(after, State):
            return after
        size, refused = abs(candidate.least), abs(candidate.count)
        best, allowed = None, size - 1
        while allowed < size < refused:
            after = self.shunting.hook(state, end, way * size)
            if isinstance(after, State):
                best, allowed = after, size
            else:
                refused = size
            size = (allowed + refused + 1) // 2
        return best

    def _arrive(self, state: State, before: Node | None) -> Node:
        """Weigh a state, after completing the orders that are formed in it."""
        node = self.guide.weigh(state, before)
        for order, track in node.formed:
            after = self.shunting.complete(state, order, track)
            if isinstance(after, State):
                return self._arrive(after, node)
        if not state.string:
            costs = self.shunting.costs(state)
            if self.best is None or costs < self.best_costs:
                self.best, self.best_costs = state, costs
            self.finished |= node.left == 0
        return node
