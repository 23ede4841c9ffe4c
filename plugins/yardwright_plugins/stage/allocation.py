"""Which wagons go on which train, for a given schedule: a flow of least cost.

Each pool of wagons flows along the make-ups that may take it, in the order of their starts. Wagons join when they are
sorted, and leave on a train or stay to the end.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import networkx as nx

from yardwright_plugins.stage.model import Departure, Group
from yardwright_plugins.stage.rulebook import Pool, Rulebook, Takes
from yardwright_plugins.stage.timing import Schedule

_END = "end"


def fill(book: Rulebook, schedule: Schedule, priority: Sequence[Departure] = ()) -> Takes:
    """Bring each train as near to its minimum as can be, in the order of `priority`, or else of their turns."""
    trains = list(priority or schedule.make_up)
    network = _Network(schedule, book.pools(0), lambda train, group: 0)
    for place, train in enumerate(trains):
        network.graph.add_edge(train, _END, capacity=train.min_wagons, weight=place - len(trains))
    return network.takes()


def allocate(book: Rulebook, schedule: Schedule) -> Takes:
    """The best allocation, tier by tier, for a schedule in which every train can reach its minimum."""
    weights = _weights(book)
    network = _Network(schedule, book.pools(len(book.tiers)), lambda train, group: weights[train, group])
    for train in schedule.make_up:
        network.graph.add_edge(train, _END, capacity=train.max_wagons - train.min_wagons)
        network.graph.nodes[train]["demand"] = train.min_wagons
        network.graph.nodes[_END]["demand"] -= train.min_wagons
    return network.takes()


def _weights(book: Rulebook) -> Counter[tuple[Departure, Group]]:
    """All tiers as one number, in which a unit of each outweighs all the later ones. Python's integers hold it."""
    wagons = sum(group.wagons for group in book.case.groups)
    weights: Counter[tuple[Departure, Group]] = Counter()
    for tier in book.tiers:
        span = 2 * wagons * max(map(abs, tier.take.values()), default=0) + 1
        for pair in book.allowed:
            weights[pair] = weights[pair] * span + tier.take[pair]
    return weights


class _Network:
    """The pools' chains and their edges into the trains. The caller joins the trains to the end."""

    def __init__(self, schedule: Schedule, pools: Sequence[Pool], weight: Callable[[Departure, Group], int]) -> None:
        self.graph: nx.DiGraph[Any] = nx.DiGraph()
        self.graph.add_node(_END, demand=0)
        self._schedule = schedule
        self._chains = {pool: self._chain(pool, weight) for pool in pools}

    def _chain(self, pool: Pool, weight: Callable[[Departure, Group], int]) -> list[Departure]:
        jobs = self._schedule.make_up
        trains = sorted((train for train in pool.takers if train in jobs), key=lambda train: jobs[train].start)
        waiting = deque(self._by_time(pool))
        for place, train in enumerate(trains, 1):
            joining = 0
            while waiting and self._schedule.sorted_at(waiting[0]) <= jobs[train].start:
                joining += waiting.popleft().wagons
            self.graph.add_node((pool, train), demand=-joining)
            self.graph.nodes[_END]["demand"] += joining
            self.graph.add_edge((pool, train), train, weight=weight(train, pool.groups[0]))
            self.graph.add_edge((pool, train), (pool, trains[place]) if place < len(trains) else _END)
        return trains

    def _by_time(self, pool: Pool) -> list[Group]:
        return sorted(pool.groups, key=self._schedule.sorted_at)

    def takes(self) -> Takes:
        flow = nx.network_simplex(self.graph)[1] if self.graph.number_of_edges() else {}
        takes: dict[tuple[Departure, Group], int] = {}
        for pool, trains in self._chains.items():
            takes.update(first_in_first_out(self._by_time(pool), [(t, flow[pool, t][t]) for t in trains]))
        return takes


def first_in_first_out(
    groups: Sequence[Group], wanted: Sequence[tuple[Departure, int]]
) -> Iterator[tuple[tuple[Departure, Group], int]]:
    """Share the groups out in the order given."""
    queue, used = deque(groups), 0
    for train, wagons in wanted:
        while wagons:
            taken = min(wagons, queue[0].wagons - used)
            yield (train, queue[0]), taken
            wagons, used = wagons - taken, used + taken
            if used == queue[0].wagons:
                queue.popleft()
                used = 0
