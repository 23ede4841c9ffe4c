"""Any evaluator, made to lean towards the list that the crews already have."""

from math import inf
from typing import Final

from yardwright.provisional.moves import Move, State
from yardwright.provisional.search import Evaluator, Node, Shortlist, adapted, end_of, named_move

AHEAD: Final = 8  # how many of an engine's old hooks may be struck out at once
OFFERED: Final = 3
NEXT_HOOK: Final = 1000.0


def is_same(one: Move, other: Move) -> bool:
    """Whether two hooks are the same to a crew. Their routes do not count."""
    if one.do != other.do or one.route[-1] != other.route[-1]:
        return False
    return sorted(one.wagons) == sorted(other.wagons) if one.do == "service" else one.wagons == other.wagons


class Place:
    """How far each engine has come in its old list, and how many hooks it has added since. `changes` is a guess."""

    def __init__(self, reached: list[int], added: list[int], changes: int, strayed: int) -> None:
        self.reached = reached
        self.added = added
        self.changes = changes
        self.strayed = strayed  # the engines that did not keep their next hook


class Leaning(Evaluator):
    """It offers each engine's old hooks beside the evaluator's own, and adds `price` to the rank for each change."""

    def __init__(self, inner: Evaluator, old: list[list[Move]], bound: list[bool], hooks: int, price: float) -> None:
        """`old` has each engine's hooks, to be made after the first `hooks`. A `bound` engine keeps its next one."""
        super().__init__()
        self.inner, self.old, self.bound, self.hooks, self.price = inner, old, bound, hooks, price
        self.tuning, self.thorough, self.work = inner.tuning, inner.thorough, inner.work
        self.filter_ratio = inner.filter_ratio + OFFERED
        self._places: dict[State, Place] = {}
        self._seen_from: dict[Node, Node] = {}

    def rank_greedily(self, degree: int) -> bool:
        return self.inner.rank_greedily(degree)

    def begin(self, start: State) -> State:
        return self.inner.begin(start)

    def settle(self, state: State) -> State:
        return self.inner.settle(state)

    def at_least(self, node: Node, spent: list[float]) -> list[float]:
        return self.inner.at_least(node, spent)

    def evaluate(self, state: State, before: Node | None) -> Node:
        node = self.inner.evaluate(state, None if before is None else self._seen_from.get(before, before))
        place = self._place(state)
        node.rank += self.price * place.changes + NEXT_HOOK * place.strayed
        self.work = self.inner.work
        return node

    def propose(self, node: Node, shortlist: Shortlist) -> None:
        place = self._place(node.state)
        for engine, hooks in enumerate(self.old):
            view, first, offered = node, place.reached[engine], 0
            if engine != node.state.engine and first < len(hooks):
                view = Node(node.state.for_engine(engine))
                self._seen_from[view] = node
            for move in hooks[first : first + AHEAD] if self.price or not first else hooks[:0]:
                for hook in adapted(view.state, move):
                    self._offer(view, hook, shortlist)
                    offered += 1
                if offered >= OFFERED:
                    break
        self.inner.propose(node, shortlist)
        self.work = self.inner.work

    def _offer(self, node: Node, hook: Move, shortlist: Shortlist) -> None:
        end, count = end_of(node.state, hook), hook.size if hook.do == "pick" else -hook.size
        if hook.do == "service":
            shortlist.offer_service(-inf, node, end, hook)
        else:
            shortlist.offer(-inf, node, end, count, count)

    def _place(self, state: State) -> Place:
        way: list[State] = []
        while state not in self._places and state.before is not None and state.hooks > self.hooks:
            way.append(state)
            state = state.before
        place = self._places.get(state) or Place([0] * len(self.old), [0] * len(self.old), 0, 0)
        for later in way[::-1]:
            place = self._places[later] = place if later.route is None else self._after(place, named_move(later))
        return place

    def _after(self, before: Place, hook: Move) -> Place:
        engine, first, added = hook.engine, before.reached[hook.engine], before.added[hook.engine]
        ahead = self.old[engine][first : first + AHEAD]
        place = Place(before.reached.copy(), before.added.copy(), before.changes, before.strayed)
        same = [n for n, move in enumerate(ahead) if is_same(hook, move)]
        like = same or [n for n, move in enumerate(ahead[:OFFERED]) if _is_like(hook, move)]
        if like:
            # A hook that is added and one that is struck out make one replacement.
            place.changes += max(like[0] - added, 0) + (0 if same else 1)
            place.reached[engine], place.added[engine] = first + like[0] + 1, 0
        else:
            place.changes += 1
            place.added[engine] += 1
        if self.bound[engine] and not first and not added and same[:1] != [0]:
            place.strayed += 1
        return place


def _is_like(one: Move, other: Move) -> bool:
    return one.do == other.do and not set(one.wagons).isdisjoint(other.wagons)
