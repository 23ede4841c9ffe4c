"""Which way each link runs on the page, so that the whole yard reads from left to right."""

from collections import Counter
from collections.abc import Iterator

import networkx as nx

from yardwright import Station

SIDES = ("left", "right")
Link = tuple[str, str]


def ends_of(station: Station) -> dict[str, tuple[str, str]]:
    """Each track end's place, with its track and its side."""
    return {f"{track.name}.{side}": (track.name, side) for track in station.tracks for side in SIDES}


def directed(station: Station) -> list[Link]:
    """Each link once, with its left-hand place first. With the tracks, they form no cycle."""
    side = {place: side for place, (_, side) in ends_of(station).items()}
    tracks = [(f"{track.name}.left", f"{track.name}.right") for track in station.tracks]
    graph: nx.DiGraph[str] = nx.DiGraph(tracks)
    links = list({frozenset((a, b)): (a, b) for a, b, _ in station.links if a != b}.values())
    graph.add_nodes_from(place for link in links for place in link)

    def lay(a: str, b: str) -> Link:
        link = (b, a) if nx.has_path(graph, b, a) else (a, b)
        graph.add_edge(*link)
        return link

    # A link leaves a right end and enters a left end. Between junctions, or two ends of one side, either will do.
    pull = {"left": 1, "right": -1, "": 0}
    lean = {(a, b): pull[side.get(b, "")] - pull[side.get(a, "")] for a, b in links}
    laid = {lay(a, b) if lean[a, b] > 0 else lay(b, a) for a, b in links if lean[a, b]}
    free = _outward([link for link in links if not lean[link]], nx.Graph([*tracks, *links]), station)
    while free:
        a, b = next(_needed(free, graph), free[0])
        free.remove((a, b) if (a, b) in free else (b, a))
        laid.add(lay(a, b))
    return [(a, b) if (a, b) in laid else (b, a) for a, b in links]


def _outward(links: list[Link], yard: "nx.Graph[str]", station: Station) -> list[Link]:
    """Links in the order in which the engine meets them, fanning out towards the tracks' heads."""
    yard.add_node(station.engine_at)
    hops = nx.single_source_shortest_path_length(yard, station.engine_at)
    near_first = [(a, b) if hops.get(a, 0) <= hops.get(b, 0) else (b, a) for a, b in links]
    near_first.sort(key=lambda link: hops.get(link[0], len(yard)))
    from_left = 2 * sum(track.head == "left" for track in station.tracks) >= len(station.tracks)
    return near_first if from_left else [(b, a) for a, b in near_first]


def _needed(free: list[Link], graph: "nx.DiGraph[str]") -> Iterator[Link]:
    """Links that are a place's last chance to have both a way in and a way out."""
    left = Counter(place for link in free for place in link)
    for link in free:
        for here, there in (link, link[::-1]):
            if left[here] == 1 and bool(graph.pred[here]) != bool(graph.succ[here]):
                yield (here, there) if graph.pred[here] else (there, here)
