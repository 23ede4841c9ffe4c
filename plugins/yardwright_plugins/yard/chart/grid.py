"""A layered drawing of any graph without cycles, whose nodes may be many columns long.

Columns and lanes are found as in Gansner and others' `dot`, by network simplex. The order from top to bottom is
found by sifting: each bar in turn moves to where it causes the fewest crossings.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from math import inf
from random import Random

import networkx as nx

THROUGH_A_TRACK = 5
"""A line across a track's wagons is as bad as this many lines across each other."""
SIFTING_WORK, MOST_ATTEMPTS, ROUNDS = 3_000_000, 60, 5


@dataclass(eq=False)
class Bar:
    """A level stretch of line, `length` columns long: a track, a switch, or the middle of a long link."""

    length: int = 0
    solid: bool = False
    first: int = 0
    lane: int = 0
    before: list["Bar"] = field(default_factory=list, repr=False)
    after: list["Bar"] = field(default_factory=list, repr=False)

    @property
    def last(self) -> int:
        return self.first + self.length


Edge = tuple[Bar, Bar]


def set_columns(bars: Sequence[Bar], edges: Sequence[Edge]) -> None:
    """Put each bar to the right of those that lead to it, with the links as short as can be."""
    columns = _closest(bars, [(a, b, a.length + 1, 1) for a, b in edges])
    for bar in bars:
        bar.first = columns[bar]


def set_lanes(bars: Sequence[Bar], edges: Sequence[Edge]) -> dict[Edge, list[Bar]]:
    """Give each bar a lane. Returns the bars along each edge: a long one gets a bar of its own in the middle."""
    chains = {(a, b): [a, b] for a, b in edges}
    for (a, b), chain in chains.items():
        if b.first - a.last > 1:
            chain.insert(1, Bar(length=b.first - a.last - 2, first=a.last + 1))
        for left, right in pairwise(chain):
            left.after.append(right)
            right.before.append(left)
    _sort_branches(bars)
    order = _untangled(bars, len(edges))
    stacks = defaultdict(list)
    for bar in order:
        for column in range(bar.first, bar.last + 1):
            stacks[column].append(bar)
    apart = dict.fromkeys(pair for stack in stacks.values() for pair in pairwise(stack))
    bounds: list[Bound] = [(upper, lower, 1, 0) for upper, lower in apart]
    # A node that must lie above both ends of a join, and is drawn towards them, pulls the join level.
    bounds += [((a, b), end, 0, 1) for a in order for b in a.after for end in (a, b)]
    lanes = _closest(order, bounds)
    used = sorted({lanes[bar] for bar in order})
    for bar in order:
        bar.lane = used.index(lanes[bar])
    return chains


Bound = tuple[Hashable, Hashable, int, int]


def _closest(nodes: Iterable[Hashable], bounds: Sequence[Bound]) -> dict[Hashable, int]:
    """For bounds (a, b, gap, weight): numbers from 0 with b - a >= gap, and the least sum of weight * (b - a).

    That is the dual of a least-cost flow, and the numbers are distances in what the flow leaves.
    """
    index = {node: i for i, node in enumerate(dict.fromkeys([*nodes, *(n for bound in bounds for n in bound[:2])]))}
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(index.values(), demand=0)
    for a, b, gap, weight in bounds:
        graph.add_edge(index[a], index[b], weight=-gap)
        graph.nodes[index[a]]["demand"] -= weight
        graph.nodes[index[b]]["demand"] += weight
    _, flow = nx.network_simplex(graph) if bounds else (0, {})
    graph.add_weighted_edges_from([(j, i, -edge["weight"]) for i, j, edge in graph.edges(data=True) if flow[i][j]])
    graph.add_weighted_edges_from((-1, i, 0) for i in index.values())
    distance = nx.single_source_bellman_ford_path_length(graph, -1) if index else {}
    return {node: -int(distance[i]) for node, i in index.items()}


def _sort_branches(bars: Sequence[Bar]) -> None:
    """Where it costs no crossing, tracks run down the page in the order in which they are listed."""
    listed = {bar: i for i, bar in enumerate(bars) if bar.solid}
    everything = {*bars, *(middle for bar in bars for middle in bar.after)}
    for bar in sorted(everything, key=lambda bar: -bar.first):
        bar.after.sort(key=listed.__getitem__)
        listed.setdefault(bar, listed[bar.after[0]] if bar.after else len(bars))


def _untangled(bars: Sequence[Bar], edges: int) -> list[Bar]:
    """The best of several sifted orders. The work is bounded, so a very large yard keeps more of its crossings."""
    rounds = max(1, SIFTING_WORK // ((len(bars) + edges) ** 2 + 1))
    chance = Random(0)
    best, fewest = list(bars), inf
    for attempt in range(min(MOST_ATTEMPTS, 1 + rounds // ROUNDS)):
        order = _depth_first(bars, chance if attempt else None)
        crossings = _sift(order, min(rounds, ROUNDS))
        if crossings < fewest:
            best, fewest = order, crossings
        if not fewest:
            break
    return best


def _sift(order: list[Bar], rounds: int) -> int:
    """Reorder the bars until that stops paying. Returns the crossings that are left."""
    crossings, earlier = _crossings(order), inf
    while rounds and 0 < crossings < earlier:
        for bar in list(order):
            order.remove(bar)
            order.insert(_best_place(bar, order), bar)
        rounds, earlier, crossings = rounds - 1, crossings, _crossings(order)
    return crossings


def _depth_first(bars: Sequence[Bar], chance: Random | None) -> list[Bar]:
    """An order in which a tree has no crossing. With no chance in it, branches keep their order."""
    order: dict[Bar, None] = {}
    stack = sorted(bars, key=lambda bar: bar.first)[::-1]
    while stack:
        if (bar := stack.pop()) not in order:
            order[bar] = None
            stack += chance.sample(bar.after, len(bar.after)) if chance else reversed(bar.after)
    return list(order)


def _crossings(order: list[Bar]) -> int:
    """Between each column and the next, the pairs of lines that change places."""
    rank = {bar: i for i, bar in enumerate(order)}
    joins: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for bar in order:
        joins[bar.last] += [(rank[bar], rank[other]) for other in bar.after]
    count = 0
    for column, lines in joins.items():
        count += sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(lines, 2))
        for bar, i in rank.items():
            if bar.first <= column < bar.last:
                count += sum((a - i) * (b - i) < 0 for a, b in lines) * (THROUGH_A_TRACK if bar.solid else 1)
    return count


def _best_place(bar: Bar, others: list[Bar]) -> int:
    """Move the bar down from the top, past one other at a time, counting the crossings that each swap makes."""
    rank = {other: i for i, other in enumerate(others)}
    costs = [0]
    for other in others:
        overlap = bar.first <= other.last and other.first <= bar.last
        costs.append(costs[-1] + (_swap_cost(bar, other, rank) if overlap else 0))
    # Among equal places, the nearest to its neighbours keeps the lines level.
    near = [rank[neighbour] + 0.5 for neighbour in bar.before + bar.after]
    least = min(costs)
    return min((i for i, cost in enumerate(costs) if cost == least), key=lambda i: sum(abs(i - n) for n in near))


def _swap_cost(bar: Bar, other: Bar, rank: dict[Bar, int]) -> int:
    """How many more crossings there are with `bar` just under `other` than just over it."""
    cost = 0
    for mine, theirs, reach in (
        (bar.before, other.before, other.first - bar.first),
        (bar.after, other.after, bar.last - other.last),
    ):
        if reach == 0:
            cost += sum(_sign(rank[b] - rank[a]) for a in mine for b in theirs)
        elif reach < 0:  # The other bar runs on, past this one's joins.
            cost += sum(_sign(rank[other] - rank[a]) for a in mine) * (THROUGH_A_TRACK if other.solid else 1)
        else:
            cost += sum(_sign(rank[b] - rank[other]) for b in theirs) * (THROUGH_A_TRACK if bar.solid else 1)
    return cost


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)
