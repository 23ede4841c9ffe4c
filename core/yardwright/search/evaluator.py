"""What a pass of the beam search is given, and what it asks of an estimate.

This is a filtered beam search: an evaluator ranks every hook roughly before it is made, and only the best of those are
made and evaluated in full.
"""

from collections.abc import Callable, Hashable
from math import inf
from random import Random

from yardwright.host.asking import Refusal
from yardwright.yard.blocks import Rake
from yardwright.yard.layout import End
from yardwright.yard.move import Move
from yardwright.yard.shunting import Costs, Shunting
from yardwright.yard.state import State


class Solution:
    """The plan that one pass found. `trains` has the wagons of each order that it fills.

    `tuning` is the evaluator's record of the weights that it used, which the passes that vary this plan inherit.
    """

    def __init__(self, costs: Costs, moves: list[Move], trains: dict[int, Rake], unplaced: Rake) -> None:
        self.costs = costs
        self.moves = moves
        self.trains = trains
        self.unplaced = unplaced
        self.assigned: dict[int, tuple[str, int]] = {}
        self.tuning: dict[str, float] = {}
        self.cuts: list[tuple[int, bool, int]] = []  # for each pick (True) and drop: its track, and `cut_at`

    def __reduce__(self) -> tuple[object, ...]:
        return (
            Solution,
            (self.costs, self.moves, self.trains, self.unplaced),
            {"tuning": self.tuning, "assigned": self.assigned, "cuts": self.cuts},
        )


class Sketch:
    """A whole plan as an estimate imagines it. Its moves name their wagons, and no rule has judged them yet."""

    def __init__(self, moves: list[Move], assigned: dict[int, tuple[str, int]]) -> None:
        self.moves = moves
        self.assigned = assigned


def cut_at(state: State) -> int:
    """The wagon at which the hook that led here uncoupled: the last one picked, or the first one dropped."""
    assert state.before is not None
    return ord(state.string[-1] if state.count > 0 else state.before.for_engine(state.engine).string[state.count])


class Subproblem:
    """What one pass is to plan: these `orders`, from the yard at `start`, varying the plan `parent` if there is one."""

    def __init__(self, shunting: Shunting, start: State, random: Random) -> None:
        self.shunting = shunting
        self.start = start
        self.random = random
        self.parent: Solution | None = None
        self.first = True  # make the usual choices, with no randomness
        self.intensify = False  # keep to the parent's choices, and only search more widely
        self.orders = start.ledger.open
        self.place = True  # also place the wagons that have a `to`
        self.lessons: tuple[Hashable, ...] | None = None  # those of earlier passes, if the caller hands them on


class Node:
    """A state as an evaluator sees it.

    The lowest `rank` is the most promising. `remaining` is the work still to do, 0 when the evaluator wants nothing
    more. States of one `signature` are taken for the same. `formed` lists the (order, track) pairs to complete now.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self.rank = 0.0
        self.discount = 0.0  # what the rank leaves out while the evaluator ranks greedily
        self.remaining = 0.0
        self.signature = 0
        self.formed: list[tuple[int, int]] = []


class Candidate:
    """A hook worth trying, which changes the engine's string by `count` wagons. If refused, down to `least` will do."""

    def __init__(self, rank: float, node: Node, end: End, count: int, least: int) -> None:
        self.rank = rank
        self.node = node
        self.end = end
        self.count = count
        self.least = least
        self.service: Move | None = None  # in place of a pick or a drop: a coupled service, or a step with no hook
        self.turn = 0

    def is_behind(self, other: "Candidate") -> bool:
        return self.rank > other.rank or (self.rank == other.rank and self.turn > other.turn)


class Shortlist:
    """Keeps the `size` candidates of lowest rank. One at or above `cutoff` need not be offered."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.cutoff = inf
        self._heap: list[Candidate] = []  # with the worst on top
        self._offered = 0

    def offer(self, rank: float, node: Node, end: End, count: int, least: int) -> None:
        if rank < self.cutoff:
            self._admit(Candidate(rank, node, end, count, least))

    def offer_service(self, rank: float, node: Node, end: End, service: Move) -> None:
        if rank < self.cutoff:
            candidate = Candidate(rank, node, end, 0, 0)
            candidate.service = service
            self._admit(candidate)

    def best_first(self) -> list[Candidate]:
        """Empties the list."""
        heap, worst_first = self._heap, list[Candidate]()
        while heap:
            worst_first.append(heap[0])
            last = heap.pop()
            if heap:
                self._sift_down(last)
        return worst_first[::-1]

    # `heapq` would compare boxed tuples, and this is the search's innermost loop.

    def _admit(self, candidate: Candidate) -> None:
        heap = self._heap
        candidate.turn = self._offered = self._offered + 1
        if len(heap) == self.size:
            self._sift_down(candidate)
        else:
            index = len(heap)
            heap.append(candidate)
            while index and candidate.is_behind(parent := heap[(index - 1) >> 1]):
                heap[index], index = parent, (index - 1) >> 1
            heap[index] = candidate
        if len(heap) == self.size:
            self.cutoff = heap[0].rank

    def _sift_down(self, candidate: Candidate) -> None:
        """Put a candidate in the place of the worst."""
        heap, index = self._heap, 0
        while (child := 2 * index + 1) < len(heap):
            if child + 1 < len(heap) and heap[child + 1].is_behind(heap[child]):
                child += 1
            if not heap[child].is_behind(candidate):
                break
            heap[index], index = heap[child], child
        heap[index] = candidate


class Evaluator:
    """An estimate at work on one subproblem."""

    def __init__(self) -> None:
        self.tuning: dict[str, float] = {}
        self.filter_ratio = 3.0  # how many states to evaluate for each one that is kept
        self.thorough = True  # try even the hooks that only an unusual rule would allow, or call for
        self.work = 0.0  # in steps tried, or their equal
        self.learnt: list[Hashable] = []  # plain values, which later passes get as `lessons`

    def sketches(self, start: State, work: float, stop: Callable[[], bool]) -> list[Sketch]:
        """The best whole plans that it can sketch with this much work, if it has a way to."""
        return []

    def refused(self, candidate: Candidate, refusal: Refusal) -> None:
        """A rule has refused a hook that was proposed. There may be something to learn from that."""

    def rank_greedily(self, degree: int) -> bool:
        """Rank by progress more than by time: the higher the degree, the more so. False if it can go no further."""
        return False

    def begin(self, start: State) -> State:
        """The yard from which to search: `start`, with wagons assigned to the orders that have services."""
        return start

    def settle(self, state: State) -> State:
        """The yard after the arrivals and standing services that should follow this step. They need no engine."""
        return state

    def evaluate(self, state: State, before: Node | None) -> Node:
        """`before` is the node of the state one step earlier, if there is one."""
        raise NotImplementedError

    def audit(self, node: Node) -> None:
        """In an audit: compare what was worked out from the node before with the same worked out afresh."""

    def at_least(self, node: Node, spent: list[float]) -> list[float]:
        """What a plan through this node is sure to cost, given what it has `spent`. A hopeless node is dropped."""
        return spent

    def propose(self, node: Node, shortlist: Shortlist) -> None:
        """Offer the hooks that are worth trying from this node, each with a rough rank."""
        raise NotImplementedError
