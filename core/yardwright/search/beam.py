"""One pass of a beam search over hooks."""

from collections.abc import Callable
from math import inf

from yardwright.host.asking import Refusal
from yardwright.search.evaluator import Candidate, Evaluator, Node, Shortlist
from yardwright.search.parameters import PARAMETERS
from yardwright.yard.shunting import Costs, Shunting, exact
from yardwright.yard.state import State


class Beam:
    """Keeps the `width` most promising states after each hook. Any state in which no engine holds wagons is a plan."""

    def __init__(self, shunting: Shunting, evaluator: Evaluator, width: int, stop: Callable[[float], bool]) -> None:
        self.shunting = shunting
        self.evaluator = evaluator
        self.width = width
        self.stop = stop
        self.best: State | None = None
        self.best_costs: Costs = ()
        self.finished = False
        self.to_beat: Costs = ()  # if given, a plan that costs more is of no use
        self.seen: dict[int, float] = {}
        self.memories: dict[tuple[int, tuple[object, ...]], int] = {}
        self.tried_before = shunting.tried

    @property
    def work(self) -> float:
        return self.shunting.tried - self.tried_before + self.evaluator.work

    def run(self, start: State) -> State | None:
        layer = [self._reach(self.evaluator.begin(start), None)]
        self.seen[layer[0].signature] = layer[0].rank
        full_patience: int = PARAMETERS.patience
        least, stalled, patience = inf, 0, full_patience
        last_progress, greed = layer, 0
        seen_since: list[int] = []
        while layer and not self.stop(self.work):
            remaining = min([node.remaining for node in layer])
            if self.finished:
                stalled = max(stalled + 1, full_patience - PARAMETERS.extra_depth)
                if stalled > full_patience:
                    break
            elif remaining < least - 1e-6:
                least, stalled, last_progress, seen_since = remaining, 0, layer, []
                greed = 0
                self.evaluator.rank_greedily(greed)
            elif (stalled := stalled + 1) >= (full_patience if greed else patience):
                # Where the next job is far off, idle hooks nearby keep looking cheaper. So go back to the last layer
                # that made progress, and rank more by the remaining work until there is more.
                if not self.evaluator.rank_greedily(greed := greed + 1):
                    break
                layer, stalled, patience = last_progress, 0, PARAMETERS.short_patience
                for signature in seen_since:
                    self.seen.pop(signature, None)
            layer = self._advance(layer)
            seen_since += [node.signature for node in layer]
        return self.best

    def _advance(self, layer: list[Node]) -> list[Node]:
        wanted = int(self.width * self.evaluator.filter_ratio) + int(PARAMETERS.more_evaluated)
        size = int(PARAMETERS.shortlist * wanted)
        while True:
            shortlist = Shortlist(size)
            for node in layer:
                self.evaluator.propose(node, shortlist)
            candidates = shortlist.best_first()
            found = self._try(candidates, wanted)
            # The rules may refuse most of what the evaluator likes best.
            if 2 * len(found) >= self.width or len(candidates) < size or self.stop(self.work):
                break
            size *= 4
        ranks = [node.rank for node in found]
        kept: list[Node] = []
        for index in sorted(range(len(found)), key=ranks.__getitem__):
            node = found[index]
            if not self._is_hopeless(node):
                self.seen[node.signature] = node.rank + node.discount
                kept.append(node)
                if len(kept) == self.width:
                    break
        return kept

    def _is_hopeless(self, node: Node) -> bool:
        if not self.to_beat and not self.finished:
            return False
        least = exact(self.evaluator.at_least(node, self.shunting.spent(node.state)))
        return (bool(self.to_beat) and least > self.to_beat) or (self.finished and least >= self.best_costs)

    def _try(self, candidates: list[Candidate], wanted: int) -> list[Node]:
        found: dict[int, Node] = {}
        barred: list[Candidate] = []
        for index, candidate in enumerate(candidates):
            if len(found) >= wanted or (index % 512 == 511 and self.stop(self.work)):
                break
            if barred and _goes_as_one_of(candidate, barred):
                continue
            state = self._make(candidate)
            if not isinstance(state, State):
                if state.of_route and not self.evaluator.thorough:
                    # A rule that bars every route to an end for one cut most likely does so for the others.
                    barred = [*barred[-15:], candidate]
                continue
            self._keep(self._reach(state, candidate.node), found)
            if state.route_remembered and state.route is not None:
                for other in self.shunting.other_memories(candidate.node.state, candidate.end, state):
                    self._keep(self._reach(other, candidate.node), found)
        return list(found.values())

    def _keep(self, node: Node, found: dict[int, Node]) -> None:
        if node.rank + node.discount >= self.seen.get(node.signature, inf) - 1e-9:
            return
        twin = found.get(node.signature)
        if twin is None or node.rank < twin.rank:
            found[node.signature] = node

    def _make(self, candidate: Candidate) -> State | Refusal:
        """The hook or, if it is refused, the largest smaller one that is not."""
        state, end, way = candidate.node.state, candidate.end, 1 if candidate.count > 0 else -1
        move = candidate.service
        if move is not None and (move.do != "service" or not state.layout.services[move.service].coupled):
            return self.shunting.make(state, move)
        after = self.shunting.hook(state, end, candidate.count, move)
        if isinstance(after, State):
            return after
        if after.rule:
            self.evaluator.refused(candidate, after)
        size, refused = abs(candidate.least), abs(candidate.count)
        best: State | Refusal = after
        allowed = size - 1
        while allowed < size < refused:
            after = self.shunting.hook(state, end, way * size)
            if isinstance(after, State):
                best, allowed = after, size
            else:
                refused = size
            size = (allowed + refused + 1) // 2
        return best

    def _reach(self, state: State, before: Node | None) -> Node:
        """Evaluate a state, after the steps that follow from it without a hook."""
        if state.resources is not None:
            state = self.evaluator.settle(state)
        node = self.evaluator.evaluate(state, before)
        if not state.rules.cache:
            self.evaluator.audit(node)
        for order, track in node.formed:
            after = self.shunting.complete(state, order, track)
            if isinstance(after, State):
                return self._reach(after, node)
        if state.memory:
            # Two yards are the same only if the rules remember the same.
            node.signature = self.memories.setdefault((node.signature, state.memory), -1 - len(self.memories))
        if state.is_light():
            costs = self.shunting.costs(state)
            if self.best is None or costs < self.best_costs:
                self.best, self.best_costs = state, costs
            self.finished |= node.remaining == 0
        return node


def _goes_as_one_of(candidate: Candidate, others: list[Candidate]) -> bool:
    for other in others:  # noqa: SIM110 - a loop compiles to faster code
        if other.node is candidate.node and other.end is candidate.end:
            return True
    return False
