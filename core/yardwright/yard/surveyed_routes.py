"""The routes of a surveyed station, which depend on the length of the train and on where its engine is."""

from itertools import pairwise
from math import inf
from typing import Final

from yardwright.base.language import say
from yardwright.yard.ground import Ground, Link, Room
from yardwright.yard.model import Station
from yardwright.yard.network import Tree
from yardwright.yard.routes import MOST_DETOURS, Given, Movement, Route, Routes, by_minutes
from yardwright.yard.survey import Course, Reversal, Survey

MOST_NODES: Final = 3_000_000  # in all the searches that many yards share
MOST_RECENT: Final = 200  # searches for one yard alone
MOST_FURTHER: Final = 60
Key = tuple[int, int, float, bool, tuple[int, ...]]


def routes_of(station: Station) -> Routes:
    return Routes(station) if station.survey is None else SurveyedRoutes(station, station.survey)


class Reach:
    """Where one movement can go from one place, and the routes that have been asked for, by their goals."""

    def __init__(self, tree: Tree, arrivals: list[list[int]]) -> None:
        self.tree = tree
        self.arrivals = arrivals
        self.first: dict[int, Route] = {}
        self.open: dict[int, list[Route]] = {}
        self.further: dict[int, list[Route]] = {}

    def arrival(self, goal: int) -> int:
        """The node at which the quickest route ends."""
        minutes, best = self.tree.minutes, self.arrivals[goal][0]
        for node in self.arrivals[goal]:
            if minutes[node] < minutes[best]:
                best = node
        return best


class SurveyedRoutes(Routes):
    """A route may pass a place twice, so there is no end to them. With no `Movement`, it is a light engine's."""

    def __init__(self, station: Station, survey: Survey) -> None:
        super().__init__(station)
        self.surveyed, self.all_listed = True, False
        self.ground = ground = Ground(station, survey, self.number)
        self.sides = ground.sides()
        self.light = Movement(min([float(engine.length_m) for engine in station.every_engine]), False, ())
        self._networks = [ground.network(False, set()), ground.network(True, set())]
        self._arrivals = [ground.arrivals(False), ground.arrivals(True)]
        # An engine that has worked a track sets off again with no reversal, and `distances` must never be too great.
        worked = {self.number[f"{track.name}.{end}"] for track in station.tracks for end in track.ends}
        self._by_any_hooks = ground.network(False, worked)
        self._shared: dict[Key, Reach] = {}
        self._recent: dict[Key, Reach] = {}
        self._last_asked: Movement | None = None
        self._last_start, self._last_blocked = -1, 0
        self._last_reach = Reach(Tree(0), [])

    def distances(self, start: int) -> list[float]:
        known = self._distances[start]
        if known is None:
            known = self._distances[start] = self.distances_from_any([start])
        return known

    def distances_from_any(self, starts: list[int], movement: Movement | None = None, blocked: int = 0) -> list[float]:
        kind = int(movement is not None and movement.has_wagons)
        network = self._by_any_hooks if movement is None else self._networks[kind]
        origins = [self.ground.first_origin + start for start in starts]
        reach = Reach(network.search(origins, self._room(blocked, movement or self.light)), self._arrivals[kind])
        return [reach.tree.minutes[reach.arrival(place)] for place in range(len(self.places))]

    def minutes(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> float:
        reach = self._reach(start, blocked, movement or self.light)
        return reach.tree.minutes[reach.arrival(goal)]

    def first(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> Route | None:
        """Most tracks make no difference to a route. So, unless this very search has been made, tracks count as
        blocked only once a route has needed them: those searches are far more often known, and give the same route.
        """
        movement = movement or self.light
        known = self._recent.get(_key(start, blocked, movement))
        heeded = 0 if known is None else blocked
        while True:
            reach = known or self._in(self._shared, MOST_NODES // self.ground.first_origin, start, heeded, movement)
            route = reach.first.get(goal)
            if route is None and (path := reach.tree.path(reach.arrival(goal))):
                route = reach.first[goal] = self._by_nodes(path, heeded, movement)
            if route is None or not route.through & blocked:
                return route
            heeded |= route.through & blocked

    def open(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> list[Route]:
        """The quickest route, with each other way to draw clear, and the next quickest routes."""
        movement = movement or self.light
        first = self.first(start, goal, blocked, movement)
        if first is None:
            return []
        reach = self._reach(start, blocked, movement)
        if goal not in reach.open:
            others = self._by_way_of_each_link(start, goal, blocked, movement, 0, MOST_DETOURS)
            others = [route for route in others if route.places != first.places]
            reach.open[goal] = [first, *self.drawn_elsewhere(first, blocked, movement), *others]
        return reach.open[goal]

    def further(self, start: int, goal: int, blocked: int, movement: Movement | None = None) -> list[Route]:
        movement = movement or self.light
        reach = self._reach(start, blocked, movement)
        if goal not in reach.further:
            reach.further[goal] = self._by_way_of_each_link(start, goal, blocked, movement, MOST_DETOURS, MOST_FURTHER)
        return reach.further[goal]

    def drawn_elsewhere(self, route: Route, blocked: int, movement: Movement | None = None) -> list[Route]:
        movement, links = movement or self.light, self._links_along(route.places)
        found = {route.reversals(): route}
        for place in dict.fromkeys([place for reversal in route.reversals() for place in reversal.into]):
            avoiding = Movement(movement.length, movement.has_wagons, (*movement.avoided, self.number[place]))
            other = self._route(route.places, links, blocked, avoiding, None)
            if other.holds(movement.length):
                found.setdefault(other.reversals(), other)
        return list(found.values())[1:]

    def along(
        self, places: tuple[str, ...], blocked: int = 0, movement: Movement | None = None, given: Given | None = None
    ) -> Route:
        return self._route(places, self._links_along(places), blocked, movement or self.light, given)

    def _room(self, blocked: int, movement: Movement) -> Room:
        return Room(self.ground, movement.length, blocked, set(movement.avoided))

    def _reach(self, start: int, blocked: int, movement: Movement) -> Reach:
        # An estimate asks about every goal in turn.
        if movement is self._last_asked and start == self._last_start and blocked == self._last_blocked:
            return self._last_reach
        self._last_reach = self._in(self._recent, MOST_RECENT, start, blocked, movement)
        self._last_asked, self._last_start, self._last_blocked = movement, start, blocked
        return self._last_reach

    def _in(self, known: dict[Key, Reach], most: int, start: int, blocked: int, movement: Movement) -> Reach:
        key = _key(start, blocked, movement)
        reach = known.get(key)
        if reach is None:
            if len(known) >= most:
                for old in list(known)[: most // 4 + 1]:
                    del known[old]
            kind = int(movement.has_wagons)
            tree = self._networks[kind].search([self.ground.first_origin + start], self._room(blocked, movement))
            reach = known[key] = Reach(tree, self._arrivals[kind])
        return reach

    def _by_way_of_each_link(
        self, start: int, goal: int, blocked: int, movement: Movement, skip: int, count: int
    ) -> list[Route]:
        """Some of the quickest routes by way of each link, in each direction, pushing and pulling.

        Any route can be run backwards, so a search from the goal gives the second half of each.
        """
        there, back = self._reach(start, blocked, movement).tree, self._reach(goal, blocked, movement).tree
        ground, opposite = self.ground, 3 if movement.has_wagons else 2
        vias: list[tuple[float, int]] = []
        for node in range(ground.first_origin):
            minutes, before = there.minutes[node] + back.minutes[node ^ opposite], there.before[node]
            # The route by way of the node before may be the same one.
            if minutes < inf and (before >= ground.first_origin or back.before[before ^ opposite] != node ^ opposite):
                vias.append((round(minutes - ground.links[node >> 1].minutes, 6), node))
        found: list[Route] = []
        for _, node in sorted(vias)[skip : skip + count]:
            path = there.path(node) + [later ^ opposite for later in back.path(node ^ opposite)[-2:0:-1]]
            if len(set(path)) == len(path):
                found.append(self._by_nodes(path, blocked, movement))
        return sorted(found, key=by_minutes)

    def _by_nodes(self, path: list[int], blocked: int, movement: Movement) -> Route:
        places = tuple([self.places[self.ground.place_of(node)] for node in path])
        return self._route(places, [self.ground.links[node >> 1] for node in path[1:]], blocked, movement, None)

    def _links_along(self, places: tuple[str, ...]) -> list[Link]:
        links = []
        for here, there in pairwise(places):
            link = self.ground.leaving[self.number[here]].get(self.number.get(there, -1))
            if link is None:
                raise ValueError(say("no link joins {} and {}", here, there))
            links.append(link)
        return links

    def _route(
        self, places: tuple[str, ...], links: list[Link], blocked: int, movement: Movement, given: Given | None
    ) -> Route:
        """If there is too little room, it has the most that there is, so that a refusal can say how much."""
        route = Route(places, 0.0, [], 0)
        turns = [n for n in range(1, len(links)) if links[n] not in links[n - 1].onward]
        for n in turns:
            if not self.ground.draws(links[n - 1], links[n]):
                raise ValueError(say("no train can turn from {} to {} at {}", places[n - 1], places[n + 1], places[n]))
        if given is not None and [at for at, _ in given] != [places[n] for n in turns]:
            raise ValueError(_other_reversals([places[n] for n in turns], [at for at, _ in given]))
        reversals: list[Reversal] = []
        metres = [0.0]
        for n, link in enumerate(links):
            if link.minutes == inf:
                raise ValueError(say("no route leads through the dead end from {} to {}", places[n], places[n + 1]))
            if n in turns:
                draws, named = self.ground.draws(links[n - 1], link), given[len(reversals)][1] if given else None
                into = self._into(draws, blocked, movement) if named is None else self._named(draws, places[n], named)
                reversals.append(Reversal(places[n], tuple([self.places[one.to] for one in into])))
                route.rooms.append(sum([one.metres for one in into]))
                route.minutes += self.ground.reverse
                metres.append(0.0)
                for one in into:
                    route.enter(one.track)
            route.minutes += link.minutes
            metres[-1] += link.metres
            route.enter(link.track)
        pushes = bool(links) and links[0].track >= 0
        route.engine_outermost = not links or (pushes != (len(turns) % 2 == 1)) == (links[-1].track < 0)
        route.course = Course(tuple(turns), tuple(reversals), tuple(metres), pushes)
        return route

    def _into(self, draws: list[Link], blocked: int, movement: Movement) -> list[Link]:
        room = self._room(blocked, movement)
        into = room.into(draws)
        if not into and movement.avoided:
            return self._into(draws, blocked, Movement(movement.length, movement.has_wagons, ()))
        return into or room.longest

    def _named(self, draws: list[Link], at: str, into: tuple[str, ...]) -> list[Link]:
        links, onward = self._links_along((at, *into)), draws
        if not into:
            raise ValueError(say("the reversal at {} must say where the train draws clear", at))
        if len({at, *into}) <= len(into):
            raise ValueError(say("to reverse at {}, the train would pass a place twice", at))
        for link in links:
            if link not in onward:
                here, there = self.places[link.start], self.places[link.to]
                raise ValueError(say("to reverse at {}, the train cannot run on from {} to {}", at, here, there))
            onward = link.onward
        return links


def _key(start: int, blocked: int, movement: Movement) -> Key:
    return start, blocked, movement.length, movement.has_wagons, movement.avoided


def _other_reversals(made: list[str], listed: list[str]) -> str:
    return say(
        "the route reverses at {}, and the plan says {}",
        ", ".join(made) or say("no junction"),
        ", ".join(listed) or say("no junction"),
    )
