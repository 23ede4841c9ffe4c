"""The ways from place to place."""

from itertools import pairwise
from math import inf
from typing import Final

from yardwright.base.language import say
from yardwright.yard.blocks import EPSILON
from yardwright.yard.detours import Detours, Links, network_of
from yardwright.yard.model import Station
from yardwright.yard.network import Clearance, Tree
from yardwright.yard.survey import Course, Reversal

# A layout with n independent loops has at most 2**n routes between two places. Up to here they are all listed.
MOST_LOOPS: Final = 9
# In a denser layout, this many of the shortest are tried when a rule objects to the first, and then the `further`.
MOST_DETOURS: Final = 12
# A route's reversals as a plan lists them. One whose `into` is `None` leaves that to be found.
Given = tuple[tuple[str, tuple[str, ...] | None], ...]


class Movement:
    """An engine and its string in a surveyed station, `length` metres in all. It may not use the places `avoided`."""

    def __init__(self, length: float, has_wagons: bool, avoided: tuple[int, ...]) -> None:
        self.length = length
        self.has_wagons = has_wagons
        self.avoided = avoided


class Route:
    """`through` has a bit for each track that it runs through or reverses in, which must be empty."""

    def __init__(self, places: tuple[str, ...], minutes: float, tracks: list[int], through: int) -> None:
        self.places = places
        self.minutes = minutes
        self.tracks = tracks
        self.through = through
        self.names: tuple[str, ...] | None = None  # of those tracks, once a rule has been shown them
        self.resources: list[int] | None = None  # its places and those tracks, once a hook has held them
        # Only in a surveyed station:
        self.course: Course | None = None
        self.rooms: list[float] = []  # the metres beyond each reversal
        self.engine_outermost = True  # it would arrive with its wagons on the track's side of it

    def enter(self, track: int) -> None:
        """Note the track that a link runs through, unless that is -1."""
        if track >= 0 and not self.through >> track & 1:
            self.tracks.append(track)
            self.through |= 1 << track

    def reversals(self) -> tuple[Reversal, ...]:
        return () if self.course is None else self.course.reversals

    def places_used(self) -> tuple[str, ...]:
        return self.places if self.course is None else self.course.places_used(self.places)

    def is_same(self, other: "Route") -> bool:
        return self.places == other.places and self.reversals() == other.reversals()

    def holds(self, length: float) -> bool:
        """Whether a train of this length has room for each reversal."""
        return not self.rooms or length <= min(self.rooms) + EPSILON

    def on_to(self, place: str, minutes: float, track: int) -> "Route":
        """One link further. `track` is the one that the link runs through, or -1."""
        if track < 0:
            return Route((*self.places, place), self.minutes + minutes, self.tracks, self.through)
        return Route((*self.places, place), self.minutes + minutes, [*self.tracks, track], self.through | 1 << track)


class Journey:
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
    """Places are numbered. `blocked` has a bit for each track that cannot be run through.

    Here an engine turns from any link to any other, so a `Movement` makes no difference. See `SurveyedRoutes`.
    """

    def __init__(self, station: Station) -> None:
        ends = [f"{track.name}.{end}" for track in station.tracks for end in track.ends]
        named = [*ends, *station.junctions, *[engine.at for engine in station.every_engine]]
        if station.survey is not None:
            named += [f"{track.name}.{end}" for track in station.tracks for end in ("left", "right")]
        links = [(a, b, float(minutes), -1) for a, b, minutes in station.links]
        for index, track in enumerate(station.tracks):
            if track.through_minutes is not None:
                links.append((f"{track.name}.left", f"{track.name}.right", float(track.through_minutes), index))
        self._links: Links = {place: {} for place in named}
        for a, b, minutes, through in links:
            known = self._links.setdefault(a, {}).get(b)
            # Of two ways between the same places, the quicker is taken, unless it runs through a track that may fill.
            if known is None or (through < 0 and minutes < known[0]):
                self._links[a][b] = self._links.setdefault(b, {})[a] = (minutes, through)
        self.places: list[str] = list(self._links)
        self.number = {place: number for number, place in enumerate(self.places)}
        self.surveyed = False
        self.sides: dict[int, str] = {}  # for each end whose side may be other than its name
        self._network = network_of(self._links, self.places)
        self._distances: list[list[float] | None] = [None] * len(self.places)
        self._trees: dict[int, Tree] = {}
        self._journeys: list[list[Journey | None]] = [[] for _ in self.places]
        self._detours: Detours | None = None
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
                unvisited += [arc.to for arc in self._network.arcs[here] if not reached[arc.to]]
        return sum([len(arcs) for arcs in self._network.arcs]) // 2 - len(self.places) + parts

    def distances(self, start: int) -> list[float]:
        """The least minutes to each place, were every track empty."""
        known = self._distances[start]
        if known is None:
            tree = self._trees[start] = self._network.search([start], Clearance(0, set()))
            known = self._distances[start] = tree.minutes
        return known

    def distances_from_any(self, starts: list[int], movement: Movement | None = None, blocked: int = 0) -> list[float]:
        return self._network.search(starts, Clearance(blocked, set())).minutes

    def first(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> Route | None:
        """The shortest open route."""
        journey = self._journey(start, goal)
        shortest = journey.shortest
        if shortest is None or not shortest.through & blocked:
            return shortest
        if journey.listed is not None:
            for route in journey.contenders:
                if not route.through & blocked:
                    return route
            return None
        if blocked not in journey.first:
            path = self._dense().quickest(self.places[start], self.places[goal], blocked, set())
            journey.first[blocked] = self.along(path) if path else None
        return journey.first[blocked]

    def minutes(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> float:
        """Those of `first`, or infinity. Where nothing is in the way, no route need be built."""
        if not blocked:
            return self.distances(start)[goal]
        route = self.first(start, goal, blocked)
        return inf if route is None else route.minutes

    def open(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> list[Route]:
        """The open routes, shortest first: all of them, or in a dense layout up to `MOST_DETOURS`."""
        journey = self._journey(start, goal)
        if journey.listed is not None:
            return [route for route in journey.listed if not route.through & blocked]
        if blocked not in journey.open:
            paths = self._dense().next_quickest(self.places[start], self.places[goal], blocked, MOST_DETOURS)
            journey.open[blocked] = [self.along(path) for path in paths]
        return journey.open[blocked]

    def further(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> list[Route]:
        """Open routes that `open` has left out, shortest first."""
        known = self.open(start, goal, blocked)
        if self.all_listed or len(known) < MOST_DETOURS:
            return []
        journey = self._journey(start, goal)
        if blocked not in journey.detours:
            tried = {route.places for route in known}
            paths = self._dense().further(self.places[start], self.places[goal], blocked)
            journey.detours[blocked] = sorted([self.along(path) for path in paths if path not in tried], key=by_minutes)
        return journey.detours[blocked]

    def drawn_elsewhere(self, route: Route, blocked: int, movement: Movement | None = None) -> list[Route]:
        """The same route, with other places in which to draw clear for its reversals."""
        return []

    def along(
        self, places: tuple[str, ...], blocked: int = 0, movement: Movement | None = None, given: Given | None = None
    ) -> Route:
        """The route that passes these places. Raises `ValueError` if there is none."""
        if len(set(places)) < len(places):
            raise ValueError(say("the route passes a place twice"))
        route = Route(places, 0.0, [], 0)
        for here, place in pairwise(places):
            if place not in self._links.get(here, {}):
                raise ValueError(say("no link joins {} and {}", here, place))
            minutes, track = self._links[here][place]
            route.minutes += minutes
            route.enter(track)
        return route

    def _dense(self) -> Detours:
        if self._detours is None:
            self._detours = Detours(self._links)
        return self._detours

    def _journey(self, start: int, goal: int) -> Journey:
        journeys = self._journeys[start]
        if not journeys:
            journeys = self._journeys[start] = self._list_all(start) if self.all_listed else [None] * len(self.places)
        journey = journeys[goal]
        if journey is None:
            path = self._trees[start].path(goal) if self.distances(start)[goal] < inf else []
            journey = journeys[goal] = Journey(
                self.along(tuple([self.places[n] for n in path])) if path else None, None
            )
        return journey

    def _list_all(self, start: int) -> list[Journey | None]:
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
        listed = [sorted(routes, key=by_minutes) for routes in found.values()]
        return [Journey(routes[0] if routes else None, routes) for routes in listed]


def by_minutes(route: Route) -> tuple[float, int]:
    return round(route.minutes, 6), len(route.places)
