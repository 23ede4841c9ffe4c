"""The runs that a train can make in one move."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from weakref import WeakKeyDictionary

import networkx as nx

from yardwright_plugins.depot.model import ENDS, DepotCase, end_of, track_of

# Ladders of switches multiply the ways between two tracks, and the slowest are of no use.
WAYS_TO_A_PLACE = 24
WAYS_THROUGH_THE_SAME_TRACKS = 2


@dataclass(frozen=True)
class Route:
    """`through` names the tracks that must be empty."""

    places: tuple[str, ...]
    minutes: float
    through: tuple[str, ...]


Steps = dict[str, list[tuple[str, float, tuple[str, ...]]]]


def steps(case: DepotCase, heading: str) -> Steps:
    """From each place, one step towards `heading`: the next place, its minutes, and the track run through, if any."""
    rightward: list[tuple[str, str, float, tuple[str, ...]]] = [(*pair, m, ()) for pair, m in case.links.items()]
    for name, track in case.tracks.items():
        if track.through_minutes is not None:
            rightward.append((f"{name}.left", f"{name}.right", track.through_minutes, (name,)))
    found: Steps = defaultdict(list)
    for left, right, minutes, through in rightward:
        here, there = (left, right) if heading == "right" else (right, left)
        found[here].append((there, minutes, through))
    return found


_routes: WeakKeyDictionary[DepotCase, list[Route]] = WeakKeyDictionary()


def routes(case: DepotCase) -> list[Route]:
    """The quicker routes from each end of each track."""
    if case not in _routes:
        onward = {end: steps(case, end) for end in ENDS}
        origins = ((f"{name}.{end}", onward[end]) for name in case.tracks for end in ENDS)
        _routes[case] = [route for origin, ways in origins for route in _from(case, origin, ways)]
    return _routes[case]


def _from(case: DepotCase, origin: str, onward: Steps) -> Iterator[Route]:
    facing = "left" if end_of(origin) == "right" else "right"
    goals = {f"{name}.{facing}" for name in case.tracks if name != track_of(origin)}
    visits: Counter[str] = Counter()
    alike: Counter[tuple[str, tuple[str, ...]]] = Counter()
    queue: list[tuple[float, tuple[str, ...], tuple[str, ...]]] = [(0, (origin,), ())]
    while queue:
        minutes, places, through = heappop(queue)
        here = places[-1]
        if visits[here] == WAYS_TO_A_PLACE or alike[here, through] == WAYS_THROUGH_THE_SAME_TRACKS:
            continue
        visits[here] += 1
        alike[here, through] += 1
        if here in goals:
            yield Route(places, minutes, through)
        for there, more, tracks in onward[here]:
            if there not in places:
                heappush(queue, (minutes + more, (*places, there), through + tracks))


def track_graph(case: DepotCase) -> "nx.DiGraph[str]":
    """The tracks, with the `minutes` of the quickest move from each to each."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(case.tracks)
    for route in sorted(routes(case), key=lambda route: -route.minutes):
        graph.add_edge(track_of(route.places[0]), track_of(route.places[-1]), minutes=route.minutes)
    return graph


def locks(case: DepotCase, places: Sequence[str]) -> list[str]:
    """What a run over these places keeps for itself: the places, and each crossing that it touches."""
    return [*places, *(" × ".join(pair) for pair in case.crossings if any(place in places for place in pair))]
