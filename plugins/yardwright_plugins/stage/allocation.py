"""Which wagons go on which train, for a given schedule: a flow of least cost.

Each pool of wagons flows along the make-ups that may take it, in the order of their starts. Wagons join when they are
sorted, and leave on a train or stay to the end.
"""

from collections import deque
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
    network = _Network(schedule, book.pools(len(book.tiers)), _weigher(book))
    for train in schedule.make_up:
        network.graph.add_edge(train, _END, capacity=train.max_wagons - book.least[train])
        network.graph.nodes[train]["demand"] = book.least[train]
        network.graph.nodes[_END]["demand"] -= book.least[train]
    return network.takes()


def _weigher(book: Rulebook) -> Callable[[Departure, Group], int]:
    """All tiers as one integer, in which a unit of each outweighs all the later ones. Python's integers hold it."""
    wagons = sum(group.wagons for group in book.case.groups)
    spans = [2 * wagons * tier.greatest + 1 for tier in book.tiers]

    def weight(train: Departure, group: Group) -> int:
        total = 0
        for tier, span in zip(book.tiers, spans, strict=True):
            total = total * span + tier.take[train, group]
        return total

    return weight


def sweep(book: Rulebook, schedule: Schedule) -> list[Departure]:
    """The trains that reach their minimum if each in turn takes the wagons that were sorted first.

    This needs no flow, so it is quick at any size, but it may withdraw a train that another allocation would fill.
    """
    left, running = {group: group.wagons for group in book.case.groups}, []
    sorted_at = {group: schedule.sorted_at(group) for group in left}
    for train, job in schedule.make_up.items():
        groups = [group for group in book.groups_for[train] if left[group] and sorted_at[group] <= job.start]
        wanted = train.min_wagons
        if job.start >= 0 and sum(left[group] for group in groups) >= wanted:
            running.append(train)
            for group in sorted(groups, key=sorted_at.__getitem__):
                taken = min(wanted, left[group])
                left[group], wanted = left[group] - taken, wanted - taken
    return running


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
