"""The search for the quickest route, in any station."""

from heapq import heappop, heappush
from math import inf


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

    def has_room(self, link: int) -> bool:
        return True


class Tree:
    """For each node: the minutes from the nearest start, and the node before it on the way."""

    def __init__(self, size: int) -> None:
        self.minutes = [inf] * size
        self.before = [-1] * size

    def path(self, node: int) -> list[int]:
        """The nodes from a start to this one, or none if it was not reached."""
        path = [node] if self.minutes[node] < inf else []
        while path and self.before[path[-1]] >= 0:
            path.append(self.before[path[-1]])
        path.reverse()
        return path


class Network:
    """Nodes, and the arcs from each. `leads_on` is false for a node past which no search need look.

    Of two ways to a node that take the same time, the one that was found first is kept or, with `lowest_first`, the
    one from the node of the lower number.
    """

    def __init__(self, arcs: list[list[Arc]], leads_on: list[bool], lowest_first: bool = False) -> None:
        self.arcs = arcs
        self.leads_on = leads_on
        self.lowest_first = lowest_first

    def search(self, starts: list[int], clearance: Clearance, goal: int = -1) -> Tree:
        """Dijkstra's search, which may stop at a `goal`. networkx takes ten times as long, and this is run often."""
        tree, done = Tree(len(self.arcs)), [False] * len(self.arcs)
        minutes, before = tree.minutes, tree.before
        blocked, avoided, avoids = clearance.blocked, clearance.avoided, bool(clearance.avoided)
        heap = sorted([(0.0, start) for start in starts])
        for start in starts:
            minutes[start] = 0.0
        while heap:
            reached, here = heappop(heap)
            if here == goal:
                break
            if done[here]:
                continue
            done[here] = True
            for arc in self.arcs[here]:
                there, later = arc.to, reached + arc.minutes
                if later >= minutes[there]:
                    ties = self.lowest_first and later == minutes[there] and here < before[there] and not done[there]
                    if not ties:
                        continue
                if (arc.bit and arc.bit & blocked) or (avoids and arc.place in avoided):
                    continue
                if arc.draws < 0 or clearance.has_room(arc.draws):
                    minutes[there], before[there] = later, here
                    if self.leads_on[there] or there == goal:
                        heappush(heap, (later, there))
        return tree
