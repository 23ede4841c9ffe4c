"""The routes that a rule may ask for in a station that is not surveyed, and has too many routes to list."""

from itertools import islice, pairwise
from typing import Any

from yardwright.yard.network import Arc, Clearance, Network

# For each place and neighbour: the minutes, and the track that the link runs through or -1.
Links = dict[str, dict[str, tuple[float, int]]]
Path = tuple[str, ...]


def network_of(links: Links, places: list[str], lowest_first: bool = False) -> Network:
    """It has a node for each place, since an engine may turn from any link to any other."""
    number = {place: n for n, place in enumerate(places)}
    arcs = [
        [Arc(number[to], number[to], link[0], 0 if link[1] < 0 else 1 << link[1]) for to, link in links[place].items()]
        for place in places
    ]
    return Network(arcs, [len(onward) > 1 for onward in arcs], lowest_first)


class Detours:
    """Where routes take the same time, the places' names decide. `blocked` has a bit for each track in the way."""

    def __init__(self, links: Links) -> None:
        self.links = links
        self.places = sorted(links)
        self.number = {place: n for n, place in enumerate(self.places)}
        self.network = network_of(links, self.places, lowest_first=True)

    def quickest(self, start: str, goal: str, blocked: int, avoided: set[str]) -> Path:
        """No places, if there is no route."""
        if start in avoided:
            return ()
        clearance = Clearance(blocked, {self.number[place] for place in avoided})
        tree = self.network.search([self.number[start]], clearance, self.number[goal])
        return tuple([self.places[node] for node in tree.path(self.number[goal])])

    def next_quickest(self, start: str, goal: str, blocked: int, count: int) -> list[Path]:
        import networkx as nx  # It is slow to import, and only a dense layout comes here.

        graph: Any = nx.Graph()
        graph.add_nodes_from(self.links)
        for here, links in self._open(blocked).items():
            graph.add_weighted_edges_from([(here, there, minutes) for there, minutes in links.items()])
        try:
            return [
                tuple(path) for path in islice(nx.shortest_simple_paths(graph, start, goal, weight="weight"), count)
            ]
        except nx.NetworkXNoPath:
            return []

    def further(self, start: str, goal: str, blocked: int) -> list[Path]:
        """The quickest route through each link, as near as can be found quickly, and the quickest round each place."""
        direct = self.quickest(start, goal, blocked, set())
        if len(direct) < 2:
            return []
        links = _without_dead_ends(self._open(blocked), start, goal)
        found = dict.fromkeys([self.quickest(start, goal, blocked, {place}) for place in direct[1:-1]])
        passed = set(pairwise(direct))
        for here in links:
            for there in links[here]:
                if (here, there) not in passed and here != goal and there != start:
                    found[self._through(start, here, there, goal, blocked)] = None
        return [path for path in found if path]

    def _through(self, start: str, here: str, there: str, goal: str, blocked: int) -> Path:
        """A route passes no place twice, so one half must avoid the other. Either half may need the first choice."""
        first = self.quickest(start, here, blocked, {there, goal})
        second = self.quickest(there, goal, blocked, set(first)) if first else ()
        if not second:
            second = self.quickest(there, goal, blocked, {here, start})
            first = self.quickest(start, here, blocked, set(second)) if second else ()
        return first + second if first and second else ()

    def _open(self, blocked: int) -> dict[str, dict[str, float]]:
        return {
            here: {there: link[0] for there, link in links.items() if link[1] < 0 or not blocked >> link[1] & 1}
            for here, links in self.links.items()
        }


def _without_dead_ends(links: dict[str, dict[str, float]], start: str, goal: str) -> dict[str, dict[str, float]]:
    ends = [place for place in links if len(links[place]) == 1]
    while ends:
        place = ends.pop()
        if place not in (start, goal) and place in links:
            for neighbour in links.pop(place):
                del links[neighbour][place]
                if len(links[neighbour]) == 1:
                    ends.append(neighbour)
    return links
