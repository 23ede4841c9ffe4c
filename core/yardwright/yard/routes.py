"""The ways from place to place."""

from itertools import islice, pairwise
from math import inf
from typing import Any, Final

from yardwright.base.language import say
from yardwright.yard.detours import Links, detours, shortest_path, spread
from yardwright.yard.model import Station

# A layout with n independent loops has at most 2**n routes between two places. Up to here they are all listed.
MOST_LOOPS: Final = 9
# In a denser layout, this many of the shortest are tried when a rule objects to the first, and then the `detours`.
MOST_DETOURS: Final = 12


class Route:
    """`through` has a bit for each track that it runs through, which must be empty."""

    def __init__(self, places: tuple[str, ...], minutes: float, tracks: list[int], through: int) -> None:
        self.places = places
        self.minutes = minutes
        self.tracks = tracks
        self.through = through
        self.names: tuple[str, ...] | None = None  # of those tracks, once a rule has been shown them
        self.resources: list[int] | None = None  # its places and those tracks, once a hook has held them

    def on_to(self, place: str, minutes: float, track: int) -> "Route":
        """One link further. `track` is the one that the link runs through, or -1."""
        if track < 0:
            return Route((*self.places, place), self.minutes + minutes, self.tracks, self.through)
        return Route((*self.places, place), self.minutes + minutes, [*self.tracks, track], self.through | 1 << track)


class Leg:
    """What is known of the routes from one place to another."""

    def __init__(self, shortest: Route | None, listed: list[Route] | None) -> None:
        self.shortest = shortest
        self.listed = listed
        # A route is never the first choice if a shorter one needs no track empty that it does not.
        self.contenders: list[Route] = []
        for route in listed or []:
            if all(other.through & ~route.through for other in self.contenders):
                self.contenders.append(route)
        self.open: dict[int, list[Route]] = {}
        self.detours: dict[int, list[Route]] = {}
        self.first: dict[int, Route | None] = {}


class Routes:
    """Places are numbered. `blocked` has a bit for each track that cannot be run through."""

    def __init__(self, station: Station) -> None:
        ends = [f"{track.name}.{end}" for track in station.tracks for end in track.ends]
        named = [*ends, *station.junctions, *[engine.at for engine in station.every_engine]]
        links = [(a, b, float(minutes), -1) for a, b, minutes in station.links]
        for index, track in enumerate(station.tracks):
            if track.through_minutes is not None:
                links.append((f"{track.name}.left", f"{track.name}.right", float(track.through_minutes), index))
        # For each place and neighbour: the minutes, and the track that the link runs through or -1.
        self._links: dict[str, dict[str, tuple[float, int]]] = {place: {} for place in named}
        for a, b, minutes, through in links:
            known = self._links.setdefault(a, {}).get(b)
            # Of two ways between the same places, the quicker is taken, unless it runs through a track that may fill.
            if known is None or (through < 0 and minutes < known[0]):
                self._links[a][b] = self._links.setdefault(b, {})[a] = (minutes, through)
        self.places: list[str] = list(self._links)
        self.number = {place: number for number, place in enumerate(self.places)}
        self._neighbours = [
            [(self.number[there], link[0]) for there, link in self._links[here].items()] for here in self.places
        ]
        self._distances: list[list[float] | None] = [None] * len(self.places)
        self._previous: list[list[int]] = [[] for _ in self.places]
        self._legs: list[list[Leg | None]] = [[] for _ in self.places]
        self._open: tuple[int, Links] = (-1, {})  # for the last `blocked` that was asked about
        self.all_listed = self._loops() <= MOST_LOOPS

    def _loops(self) -> int:
        """The links that a spanning forest leaves over."""
        reached, parts = [False] * len(self.places), 0
        for start in range(len(reached)):
            unvisited = [] if reached[start] else [start]
            parts += len(unvisited)
            while unvisited:
                here = unvisited.pop()
                reached[here] = True
                unvisited += [there for there, _ in self._neighbours[here] if not reached[there]]
        return sum([len(neighbours) for neighbours in self._neighbours]) // 2 - len(self.places) + parts

    def distances(self, start: int) -> list[float]:
        """The minutes to each place, were every track empty."""
        known = self._distances[start]
        if known is None:
            known, self._previous[start] = spread(self._neighbours, [start])
            self._distances[start] = known
        return known

    def distances_from_any(self, starts: list[int]) -> list[float]:
        return spread(self._neighbours, starts)[0]

    def first(self, start: int, goal: int, blocked: int) -> Route | None:
        """The shortest open route."""
        leg = self._leg(start, goal)
        shortest = leg.shortest
        if shortest is None or not shortest.through & blocked:
            return shortest
        if leg.listed is not None:
            for route in leg.contenders:
                if not route.through & blocked:
                    return route
            return None
        if blocked not in leg.first:
            path = shortest_path(self._open_links(blocked), self.places[start], self.places[goal], set())
            leg.first[blocked] = self.along(path) if path else None
        return leg.first[blocked]

    def minutes(self, start: int, goal: int, blocked: int) -> float:
        """Those of `first`, or infinity. Where nothing is in the way, no route need be built."""
        if not blocked:
            return self.distances(start)[goal]
        route = self.first(start, goal, blocked)
        return inf if route is None else route.minutes

    def open(self, start: int, goal: int, blocked: int) -> list[Route]:
        """The open routes, shortest first: all of them, or in a dense layout up to `MOST_DETOURS`."""
        leg = self._leg(start, goal)
        if leg.listed is not None:
            return [route for route in leg.listed if not route.through & blocked]
        if blocked not in leg.open:
            leg.open[blocked] = self._shortest(start, goal, blocked)
        return leg.open[blocked]

    def further(self, start: int, goal: int, blocked: int) -> list[Route]:
        """Open routes that `open` has left out, shortest first."""
        known = self.open(start, goal, blocked)
        if self.all_listed or len(known) < MOST_DETOURS:
            return []
        leg = self._leg(start, goal)
        if blocked not in leg.detours:
            links = self._open_links(blocked)
            tried = {route.places for route in known}
            paths = [path for path in detours(links, self.places[start], self.places[goal]) if path not in tried]
            leg.detours[blocked] = sorted([self.along(path) for path in paths], key=_length)
        return leg.detours[blocked]

    def along(self, places: tuple[str, ...]) -> Route:
        """The route that passes these places. Raises `ValueError` if there is none."""
        if len(set(places)) < len(places):
            raise ValueError(say("the route passes a place twice"))
        route = Route(places, 0.0, [], 0)
        for here, place in pairwise(places):
            if place not in self._links.get(here, {}):
                raise ValueError(say("no link joins {} and {}", here, place))
            minutes, track = self._links[here][place]
            route.minutes += minutes
            if track >= 0:
                route.tracks.append(track)
                route.through |= 1 << track
        return route

    def _leg(self, start: int, goal: int) -> Leg:
        legs = self._legs[start]
        if not legs:
            legs = self._legs[start] = self._list_all(start) if self.all_listed else [None] * len(self.places)
        leg = legs[goal]
        if leg is None:
            path = [goal] if self.distances(start)[goal] < inf else []
            while path and path[-1] != start:
                path.append(self._previous[start][path[-1]])
            leg = legs[goal] = Leg(self.along(tuple([self.places[n] for n in path[::-1]])) if path else None, None)
        return leg

    def _list_all(self, start: int) -> list[Leg | None]:
        """Every route from a place. networkx's `all_simple_paths` is too slow for a first plan within a second."""
        found: dict[str, list[Route]] = {place: [] for place in self.places}
        unfinished = [Route((self.places[start],), 0.0, [], 0)]
        while unfinished:
            route = unfinished.pop()
            here = route.places[-1]
            found[here].append(route)
            for place, (minutes, track) in self._links[here].items():
                if place not in route.places:
                    unfinished.append(route.on_to(place, minutes, track))
        listed = [sorted(routes, key=_length) for routes in found.values()]
        return [Leg(routes[0] if routes else None, routes) for routes in listed]

    def _shortest(self, start: int, goal: int, blocked: int) -> list[Route]:

        import networkx as nx  # It is slow to import, and only a dense layout comes here.

        graph: Any = nx.Graph()
        graph.add_nodes_from(self.places)
        for here, links in self._open_links(blocked).items():
            graph.add_weighted_edges_from([(here, there, minutes) for there, minutes in links.items()])
        paths = nx.shortest_simple_paths(graph, self.places[start], self.places[goal], weight="weight")
        try:
            return [self.along(tuple(path)) for path in islice(paths, MOST_DETOURS)]
        except nx.NetworkXNoPath:
            return []

    def _open_links(self, blocked: int) -> Links:
        if blocked != self._open[0]:
            links = {
                here: {there: link[0] for there, link in links.items() if link[1] < 0 or not blocked >> link[1] & 1}
                for here, links in self._links.items()
            }
            self._open = (blocked, links)
        return self._open[1]


def _length(route: Route) -> tuple[float, int]:
    return round(route.minutes, 6), len(route.places)
