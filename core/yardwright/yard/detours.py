"""Shortest paths, and the detours that a rule may ask for in a layout with too many routes to list."""

from heapq import heappop, heappush
from itertools import pairwise
from math import inf

# For each place, the minutes to each of its neighbours.
Links = dict[str, dict[str, float]]
Path = tuple[str, ...]


def detours(links: Links, start: str, goal: str) -> list[Path]:
    """The shortest path through each link, as near as can be found quickly, and the shortest round each place."""
    direct = shortest_path(links, start, goal, set())
    if len(direct) < 2:
        return []
    links = _without_dead_ends(links, start, goal)
    found = dict.fromkeys([shortest_path(links, start, goal, {place}) for place in direct[1:-1]])
    passed = set(pairwise(direct))
    for here in links:
        for there in links[here]:
            if (here, there) not in passed and here != goal and there != start:
                path = _through(links, start, here, there, goal)
                found[path] = None
    return [path for path in found if path]


def _through(links: Links, start: str, here: str, there: str, goal: str) -> Path:
    """A route passes no place twice, so one half must avoid the other. Either half may need the first choice."""
    first = shortest_path(links, start, here, {there, goal})
    second = shortest_path(links, there, goal, set(first)) if first else ()
    if not second:
        second = shortest_path(links, there, goal, {here, start})
        first = shortest_path(links, start, here, set(second)) if second else ()
    return first + second if first and second else ()


def _without_dead_ends(links: Links, start: str, goal: str) -> Links:
    kept = {place: neighbours.copy() for place, neighbours in links.items()}
    ends = [place for place in kept if len(kept[place]) == 1]
    while ends:
        place = ends.pop()
        if place not in (start, goal) and place in kept:
            for neighbour in kept.pop(place):
                del kept[neighbour][place]
                if len(kept[neighbour]) == 1:
                    ends.append(neighbour)
    return kept


def shortest_path(links: Links, start: str, goal: str, avoided: set[str]) -> Path:
    """Dijkstra's search; no places if there is no path. networkx takes ten times as long, and this is run often."""
    before: dict[str, str] = {}
    heap = [(0.0, start, start)]
    while heap:
        minutes, place, previous = heappop(heap)
        if place in before or place in avoided:
            continue
        before[place] = previous
        if place == goal:
            path = [goal]
            while path[-1] != start:
                path.append(before[path[-1]])
            return tuple(path[::-1])
        for neighbour, more in links[place].items():
            if neighbour not in before:
                heappush(heap, (minutes + more, neighbour, place))
    return ()


def spread(neighbours: list[list[tuple[int, float]]], starts: list[int]) -> tuple[list[float], list[int]]:
    """The same search to every place, by number: the minutes from the nearest start, and the place before it."""
    minutes, before = [inf] * len(neighbours), [-1] * len(neighbours)
    heap = sorted([(0.0, start) for start in starts])
    for start in starts:
        minutes[start] = 0.0
    while heap:
        reached, here = heappop(heap)
        if reached <= minutes[here]:
            for there, more in neighbours[here]:
                if reached + more < minutes[there]:
                    minutes[there], before[there] = reached + more, here
                    if len(neighbours[there]) > 1:
                        heappush(heap, (reached + more, there))
    return minutes, before
