"""The search for the quickest route, in any station."""

from math import inf
from typing import Final

FAR: Final[float] = inf  # Compiled code would look `inf` up each time.
OUTSIDE: Final = -1
DONE: Final = -2


class Arc:
    """A step to the node `to`, which lies at `place`.

    `bit` is that of the track that it runs through, or 0. If it begins with a reversal, `draws` is the link along which
    the train first draws clear; otherwise it is -1.
    """

    def __init__(self, to: int, place: int, minutes: float, bit: int, draws: int = -1) -> None:
        self.to = to
        self.place = place
        self.minutes = minutes
        self.bit = bit
        self.draws = draws


class Clearance:
    """What a train may use. `blocked` has a bit for each track that it may not enter; `avoided` are places."""

    def __init__(self, blocked: int, avoided: set[int]) -> None:
        self.blocked = blocked
        self.avoided = avoided
        self.avoids = bool(avoided)

    def has_room(self, link: int) -> bool:
        return True


class Tree:
    """For each node: the minutes from the nearest start, and the node before it on the way."""

    def __init__(self, size: int) -> None:
        self.minutes = [FAR] * size
        self.before = [-1] * size

    def path(self, node: int) -> list[int]:
        """The nodes from a start to this one, or none if it was not reached."""
        path = [node] if self.minutes[node] < FAR else []
        while path and self.before[path[-1]] >= 0:
            path.append(self.before[path[-1]])
        path.reverse()
        return path


class Node:
    """Its `minutes`, the node `before` it and its `slot` in the heap are those of the search that is under way."""

    def __init__(self, number: int, arcs: list[Arc], leads_on: bool) -> None:
        self.number = number
        self.arcs = arcs
        self.leads_on = leads_on
        self.minutes = FAR
        self.before = -1
        self.slot = OUTSIDE

    def precedes(self, other: "Node") -> bool:
        return self.minutes < other.minutes or (self.minutes == other.minutes and self.number < other.number)


class Network:
    """Nodes, and the arcs from each. `leads_on` is false for a node past which no search need look.

    Of two ways to a node that take the same time, the one that was found first is kept or, with `lowest_first`, the
    one from the node of the lower number.
    """

    def __init__(self, arcs: list[list[Arc]], leads_on: list[bool], lowest_first: bool = False) -> None:
        self.arcs = arcs
        self.lowest_first = lowest_first
        self._nodes = [Node(number, onward, leads_on[number]) for number, onward in enumerate(arcs)]
        self._reached: list[Node] = []

    def search(self, starts: list[int], clearance: Clearance, goal: int = -1) -> Tree:
        """Dijkstra's search, which may stop at a `goal`. networkx takes ten times as long, and this is run often."""
        for node in self._reached:
            node.minutes, node.before, node.slot = FAR, -1, OUTSIDE
        nodes, blocked, heap = self._nodes, clearance.blocked, list[Node]()
        reached = self._reached = [nodes[start] for start in starts]
        for node in reached:
            node.minutes = 0.0
            _rise(heap, node)
        while heap:
            here = _pop(heap)
            if here.number == goal:
                break
            for arc in here.arcs:
                there, later = nodes[arc.to], here.minutes + arc.minutes
                if later > there.minutes or there.slot == DONE:
                    continue
                if later == there.minutes and not (self.lowest_first and here.number < there.before):
                    continue
                if (arc.bit and arc.bit & blocked) or (clearance.avoids and arc.place in clearance.avoided):
                    continue
                if arc.draws < 0 or clearance.has_room(arc.draws):
                    if there.before < 0:
                        reached.append(there)
                    there.minutes, there.before = later, here.number
                    if there.leads_on or there.number == goal:
                        _rise(heap, there)
        tree = Tree(len(nodes))
        for node in reached:
            tree.minutes[node.number], tree.before[node.number] = node.minutes, node.before
        return tree


# `heapq` would compare boxed tuples, and a surveyed station needs a search for most states.


def _rise(heap: list[Node], node: Node) -> None:
    """Add a node to the heap, or move it up."""
    slot = node.slot
    if slot == OUTSIDE:
        slot = len(heap)
        heap.append(node)
    while slot and node.precedes(parent := heap[(slot - 1) >> 1]):
        heap[slot], parent.slot = parent, slot
        slot = (slot - 1) >> 1
    heap[slot], node.slot = node, slot


def _pop(heap: list[Node]) -> Node:
    first, last, slot = heap[0], heap.pop(), 0
    if heap:
        while (child := 2 * slot + 1) < len(heap):
            if child + 1 < len(heap) and heap[child + 1].precedes(heap[child]):
                child += 1
            node = heap[child]
            if not node.precedes(last):
                break
            heap[slot], node.slot = node, slot
            slot = child
        heap[slot], last.slot = last, slot
    first.slot = DONE
    return first
