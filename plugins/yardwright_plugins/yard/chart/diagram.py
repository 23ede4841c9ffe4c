"""The track diagram in pixels, laid out from the links alone."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise, product
from math import ceil

import networkx as nx
from rich.cells import cell_len

from yardwright import Station, Track, plain
from yardwright_plugins.yard.chart.directions import SIDES, Link, directed, ends_of
from yardwright_plugins.yard.chart.grid import Bar, Edge, set_columns, set_lanes

COLUMN, MARGIN, LETTER, PADDING = 20, 24, 7.5, 10
WAGON_LENGTHS = (54, 34, 16)
"""Room for a wagon's number, for its last four digits, or for none. The longest that fits the page is used."""
PAGE_COLUMNS = 60

Point = tuple[int, int]


@dataclass(frozen=True)
class Road:
    """A track's line. Its name stands by the buffer stop, on the side `closed`, or else above the line."""

    left: int
    right: int
    y: int
    closed: str


@dataclass(frozen=True)
class Diagram:
    width: int
    height: int
    wagon: int
    roads: dict[str, Road]
    places: dict[str, Point]
    switches: list[str]
    """The places where lines meet away from a track."""
    lines: dict[Link, list[Point]]
    """Each link from left to right. A switch's lead to its own track is under (place, place)."""

    def along(self, route: Sequence[str]) -> list[Point]:
        """The points of a route, from the mouth of one track to the mouth of another."""
        points = self._lead(route[0])[::-1]
        for a, b in pairwise(route):
            link = self.lines.get((a, b)) or self.lines.get((b, a), [])[::-1]
            points += link or self._lead(a) + self._lead(b)[::-1]
        return points + self._lead(route[-1])

    def _lead(self, place: str) -> list[Point]:
        """From a place to the mouth of its track."""
        lead = self.lines.get((place, place), [self.places[place]])
        return lead[:] if lead[0] == self.places[place] else lead[::-1]


def draw(station: Station, most_wagons: Mapping[str, int], room: Mapping[str, float]) -> Diagram:
    """Each track is long enough for the most wagons that it has to show, and nearer its `room` if the page allows."""
    graph = _Graph(station)
    for wagon, spare in product(WAGON_LENGTHS, (1, 0.5, 0.25, 0)):
        for track in station.tracks:
            most = max(most_wagons[track.name], 2)
            pixels = (most + spare * max(0, room[track.name] - most)) * wagon + 2 * PADDING
            pixels = pixels + graph.label if graph.closed(track) else max(pixels, _label_width(track))
            graph.bodies[track.name].length = ceil(pixels / COLUMN)
        if graph.least_columns() <= PAGE_COLUMNS:
            break
    graph.set_columns()
    return graph.in_pixels(wagon)


def _label_width(track: Track) -> int:
    return round(cell_len(plain(track.name)) * LETTER) + PADDING


class _Graph:
    """A station as bars and the edges between them."""

    def __init__(self, station: Station) -> None:
        self.station, self.ends, self.links = station, ends_of(station), directed(station)
        self.bodies = {track.name: Bar(solid=True) for track in station.tracks}
        self.label = max(map(_label_width, station.tracks), default=0)
        self.linked = {place for link in self.links for place in link}
        # An end that trains pass, without entering its track, is drawn as a switch that leads to the track.
        passed = [a for a, _ in self.links if a.endswith(".left")] + [b for _, b in self.links if b.endswith(".right")]
        if 4 * len(set(passed)) > len(station.tracks):  # In such a tangle, one lead to each track is clearer too.
            passed += [place for place, links in Counter(chain(*self.links)).items() if links > 1]
        self.switches = {place: Bar() for place in (*station.junctions, *passed)}
        self.bars = [*self.switches.values(), *self.bodies.values()]
        self.leads = [place for place in self.switches if place in self.ends]
        self.edges: dict[Link, Edge] = {(a, b): (self._bar(a), self._bar(b)) for a, b in self.links}
        for place in self.leads:
            name, side = self.ends[place]
            switch, body = self.switches[place], self.bodies[name]
            self.edges[place, place] = (switch, body) if side == "left" else (body, switch)

    def _bar(self, place: str) -> Bar:
        return self.switches.get(place) or self.bodies[self.ends[place][0]]

    def closed(self, track: Track) -> str:
        """The side on which the track has a buffer stop, if it has one."""
        far = "right" if track.head == "left" else "left"
        return "" if far in track.ends or f"{track.name}.{far}" in self.linked else far

    def _lined_up(self) -> Iterator[tuple[str, list[Bar]]]:
        """Where trains pass the heads of stub tracks, the stubs move out of the tangle, and line up beside it."""
        for side in SIDES:
            stubs = [track for track in self.station.tracks if self.closed(track) == side]
            if 4 * sum(f"{track.name}.{track.head}" in self.leads for track in stubs) > max(len(stubs), 4):
                yield side, [self.bodies[track.name] for track in stubs]

    def least_columns(self) -> int:
        graph: nx.DiGraph[Bar] = nx.DiGraph(list(self.edges.values()))
        graph.add_nodes_from(self.bars)
        lengths = {bar: max(b.length for b in bodies) for _, bodies in self._lined_up() for bar in bodies}
        reach: dict[Bar, int] = {}
        for bar in nx.topological_sort(graph):
            reach[bar] = max((reach[b] + 1 for b in graph.pred[bar]), default=0) + lengths.get(bar, bar.length)
        return max(reach.values(), default=0)

    def set_columns(self) -> None:
        set_columns(self.bars, list(self.edges.values()))
        for side, bodies in self._lined_up():
            tangle = [bar.first for bar in self.switches.values()]
            first = max(max(tangle) + 1, *(body.first for body in bodies))
            last = min(min(tangle) - 1, *(body.last for body in bodies))
            length = max(body.length for body in bodies)
            for body in bodies:
                body.length, body.first = length, first if side == "right" else last - length
        shift = min((bar.first for bar in self.bars), default=0)
        for bar in self.bars:
            bar.first -= shift

    def in_pixels(self, wagon: int) -> Diagram:
        chains = set_lanes(self.bars, list(self.edges.values()))
        joins = [join for bars in chains.values() for join in pairwise(bars)]
        # A column widens where lines cross many lanes in it.
        widths = [COLUMN] * max((bar.last for bar in self.bars), default=0)
        for a, b in joins:
            widths[a.last] = max(widths[a.last], min(COLUMN + 5 * abs(a.lane - b.lane), 3 * COLUMN))
        xs = list(accumulate(widths, initial=MARGIN))
        # So does a lane where a name stands above a track.
        named = {self.bodies[track.name].lane for track in self.station.tracks if not self.closed(track)}
        solid = {body.lane for body in self.bodies.values()}
        lanes = range(1 + max((bar.lane for bar in (*self.bars, *(b for _, b in joins))), default=0))
        heights = [38 if n in named else 21 if {n, n - 1} & solid else 10 for n in lanes]
        ys = list(accumulate(heights))

        def start(bar: Bar) -> Point:
            return xs[bar.first], ys[bar.lane]

        def end(bar: Bar) -> Point:
            return xs[bar.last], ys[bar.lane]

        lines = {}
        for link, edge in self.edges.items():
            first, *middle, last = chains[edge]
            lines[link] = [end(first), *(point for bar in middle for point in (start(bar), end(bar))), start(last)]
        roads, places = {}, {}
        for track in self.station.tracks:
            body, closed, label = self.bodies[track.name], self.closed(track), self.label
            places[f"{track.name}.left"], places[f"{track.name}.right"] = (left, y), (right, _) = start(body), end(body)
            roads[track.name] = Road(left + label * (closed == "left"), right - label * (closed == "right"), y, closed)
        places |= {place: start(bar) for place, bar in self.switches.items()}
        return Diagram(xs[-1] + MARGIN, ys[-1] + MARGIN, wagon, roads, places, list(self.switches), lines)
