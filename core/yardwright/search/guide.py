"""What the beam asks of an estimate during one pass."""

from math import inf
from random import Random

from yardwright.yard.layout import End
from yardwright.yard.moves import Costs, Shunting
from yardwright.yard.rulebook import Rake
from yardwright.yard.state import State

# A step in a form that can go between processes: track, order (or -1), count, and the route's places.
Move = tuple[int, int, int, tuple[str, ...]]


class Attempt:
    """What one pass found. `tuning` is its guide's own record, from which later guides may learn."""

    def __init__(self, costs: Costs, moves: list[Move], trains: dict[int, Rake], unplaced: Rake) -> None:
        self.costs = costs
        self.moves = moves
        self.trains = trains
        self.unplaced = unplaced
        self.tuning: dict[str, float] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Attempt, (self.costs, self.moves, self.trains, self.unplaced), {"tuning": self.tuning}


class Brief:
    """A pass goes on from `start`. It should vary `parent`, if there is one; the first pass is `plain`."""

    def __init__(self, shunting: Shunting, start: State, random: Random) -> None:
        self.shunting = shunting
        self.start = start
        self.random = random
        self.parent: Attempt | None = None
        self.plain = True
        self.faithful = False  # keep to the parent's choices
        self.orders = start.ledger.open  # those to fill
        self.place = True  # the wagons with a `to`


class Node:
    """A state as a guide sees it.

    The lowest `rank` is the most promising. `left` is the work still to do, 0 when the guide wants nothing more. States
    of one `shape` are taken for the same. `formed` lists the (order, track) pairs to complete now.
    """

    def __init__(self, state: State) -> None:
        self.state = state
        self.rank = 0.0
        self.waived = 0.0  # what the rank leaves out while the guide is pressing on
        self.left = 0.0
        self.shape = 0
        self.formed: list[tuple[int, int]] = []


class Candidate:
    """A hook worth trying. If `count` is refused, fewer wagons will do, down to `least`."""

    def __init__(self, rank: float, node: Node, end: End, count: int, least: int) -> None:
        self.rank = rank
        self.node = node
        self.end = end
        self.count = count
        self.least = least


class Shortlist:
    """Keeps the `size` candidates of lowest rank. One at or above `cutoff` need not be offered."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.cutoff = inf
        self.candidates: list[Candidate] = []

    def offer(self, rank: float, node: Node, end: End, count: int, least: int) -> None:
        if rank < self.cutoff:
            self.candidates.append(Candidate(rank, node, end, count, least))
            if len(self.candidates) >= 2 * self.size:
                self.trim()

    def trim(self) -> list[Candidate]:
        ranks = [candidate.rank for candidate in self.candidates]
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        self.candidates = [self.candidates[index] for index in order[: self.size]]
        if len(self.candidates) == self.size:
            self.cutoff = self.candidates[-1].rank
        return self.candidates


class Guide:
    """Ranks states in two stages: every hook roughly, before it is made, and then the best of those in full."""

    def __init__(self) -> None:
        self.tuning: dict[str, float] = {}
        self.trust = 3.0  # how many states to weigh for each one that is kept
        self.work = 0.0  # in steps tried, or their equal

    def press(self, on: bool) -> bool:
        """Rank by progress more than by time, or stop doing so. Says whether it now does."""
        return False

    def weigh(self, state: State, before: Node | None) -> Node:
        """`before` is the node of the state one step earlier, if there is one."""
        raise NotImplementedError

    def offer(self, node: Node, shortlist: Shortlist) -> None:
        raise NotImplementedError
