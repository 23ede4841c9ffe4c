"""The track diagram in pixels, laid out from the links alone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import ceil

from rich.cells import cell_len

from yardwright.report import plain
from yardwright.yard.chart.directions import Link, directed, ends_of
from yardwright.yard.chart.grid import Bar, Edge, set_columns, set_lanes
from yardwright.yard.model import Station, Track

COLUMN, MARGIN, LETTER, PADDING = 20, 24, 7.5, 12
NUMBERED_WAGON, PLAIN_WAGON = 38, 16
PAGE_COLUMNS = 56
"""Wagons are drawn long enough to bear their numbers, if the yard then still fits in this many columns."""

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


def draw(station: Station, most_wagons: Mapping[str, int]) -> Diagram:
    """`most_wagons` is the most that each track has to show."""
    graph = _Graph(station)
    for wagon in (NUMBERED_WAGON, PLAIN_WAGON):
        for track in station.tracks:
            pixels = max(most_wagons[track.name], 2) * wagon + PADDING
            pixels = pixels + graph.label if graph.closed(track) else max(pixels, _label_width(track))
            graph.bodies[track.name].length = ceil(pixels / COLUMN)
        graph.set_columns()
        if max((bar.last for bar in graph.bars), default=0) <= PAGE_COLUMNS:
            break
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

    def set_columns(self) -> None:
        set_columns(self.bars, list(self.edges.values()))
        # Where trains pass the heads of stub tracks, the stubs move out of the tangle and line up beside it.
        tangle = [bar.first for bar in self.switches.values()]
        stubs = defaultdict(list)
        for track in self.station.tracks:
            stubs[self.closed(track)].append(track)
        for side in ("left", "right"):
            if sum(f"{track.name}.{track.head}" in self.leads for track in stubs[side]) > 1:
                bodies = [self.bodies[track.name] for track in stubs[side]]
                first, last = max(max(tangle) + 1, *(b.first for b in bodies)), min(tangle) - 1
                last, length = min(last, *(b.last for b in bodies)), max(b.length for b in bodies)
                for body in bodies:
                    body.length, body.first = length, first if side == "right" else last - length
        shift = min((bar.first for bar in self.bars), default=0)
        for bar in self.bars:
            bar.first -= shift

    def in_pixels(self, wagon: int) -> Diagram:
        chains = set_lanes(self.bars, list(self.edges.values()))
        joins = [join for chain in chains.values() for join in pairwise(chain)]
        # A column widens where lines cross many lanes in it.
        widths = [COLUMN] * max((bar.last for bar in self.bars), default=0)
        for a, b in joins:
            widths[a.last] = max(widths[a.last], min(COLUMN + 5 * abs(a.lane - b.lane), 3 * COLUMN))
        xs = list(accumulate(widths, initial=MARGIN))
        # So does a lane where a name stands above a track.
        named = {self.bodies[track.name].lane for track in self.station.tracks if not self.closed(track)}
        solid = {body.lane for body in self.bodies.values()}
        lanes = range(1 + max((bar.lane for bar in (*self.bars, *(b for _, b in joins))), default=0))
        heights = [40 if n in named else 21 if {n, n - 1} & solid else 10 for n in lanes]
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
