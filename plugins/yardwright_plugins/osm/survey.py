"""A piece of the map as a station's junctions, tracks and links."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any

import networkx as nx

from yardwright_plugins.osm.clearance import USUAL_M, Clearance
from yardwright_plugins.osm.extract import MAIN_LINE, Extract
from yardwright_plugins.osm.geometry import Point, along, between, distance, offset, simplified
from yardwright_plugins.osm.graph import Leg, Piece, Stretch, ways_through
from yardwright_plugins.osm.naming import Names, usable

Entry = dict[str, Any]
KMH = 10
SHORTEST_M = 20
"""Less than this holds no long wagon, and stays a link."""
DRAWN_M = 0.3
"""How closely a `line` follows the map."""
TABLES = ("turntable", "traverser")


@dataclass
class Known:
    """The names that an earlier import gave out, as the user has them now."""

    junctions: dict[int, list[str]] = field(default_factory=dict)
    """By node. Dead ends may share one."""
    tracks: dict[tuple[int, int], str] = field(default_factory=dict)
    """By two nodes that follow each other on the track, from left to right."""
    taken: set[str] = field(default_factory=set)


class Survey:
    """`junctions`, `tracks` and `links` are the entries of station.yaml. The rest is for the notes."""

    def __init__(self, piece: Piece, extract: Extract, known: Known) -> None:
        self.piece, self.extract, self._names = piece, extract, Names(known.taken)
        self._marks = self._orient(known)
        self.legs = piece.legs()
        self.ways = {node: ways_through(legs, self.tags(node)) for node, legs in self.legs.items()}
        self.unclear: set[Stretch] = set()
        """The stretches whose fouling point was guessed."""
        self.clear = dict(self._clear_parts())
        """For each stretch that holds a track: the metres from its start at which that begins and ends."""
        self.track = self._name_tracks(known)
        self.junctions: list[Entry] = []
        self.junction = self._name_junctions(known)
        """The junction at each leg. A track that runs to its buffer stop has none there."""
        self.links: list[Entry] = []
        self._next: dict[Leg, str] = {}
        self._joined: set[frozenset[str]] = set()
        for stretch in sorted(piece.stretches, key=lambda stretch: stretch.metres):
            self._link(stretch)
        for entry in self.junctions:
            if self.ways.get(entry.get("osm", 0)):
                entry |= self._ways(entry["osm"])
        running = self._running()
        self.tracks = [self._track(stretch, name in running) for stretch, name in self.track.items()]

    def tags(self, node: int) -> dict[str, str]:
        return self.extract.tags.get(node, {})

    def beyond(self, leg: Leg) -> str:
        """What a dead end meets: a kind of way that is left out, `box` or `missing`, or else nothing."""
        if leg.node in self.piece.forks or self.tags(leg.node).get("railway") == "buffer_stop":
            return ""
        if leg.node in self.piece.cut:
            return "missing" if self.piece.cut[leg.node] else "box"
        own = self.tags(leg.node).get("railway", "")
        return own if own in TABLES else self.extract.meets.get(leg.node, "")

    def is_boundary(self, leg: Leg) -> bool:
        return self.beyond(leg) not in ("", *TABLES)

    def outlets(self) -> list[str]:
        """The boundaries by which trains may come and go, the main line's first."""
        kinds = (MAIN_LINE, "box", "missing")
        return [name for kind in kinds for leg, name in self.junction.items() if self.beyond(leg) == kind]

    def _orient(self, known: Known) -> dict[Stretch, tuple[int, int]]:
        """Turn each stretch to run from left to right, and find the known tracks again by their nodes."""
        stretches = self.piece.stretches
        spans = [offset(stretch.line[0], stretch.line[-1]) for stretch in stretches]
        # Doubled angles add up whichever way a stretch was drawn, and half of their sum's is the yard's axis.
        axis = sum(complex(*span) ** 2 for span in spans) ** 0.5 or 1

        def position(point: Point) -> complex:
            return complex(*offset(origin, point)) / axis

        origin = stretches[0].line[0]
        for stretch in stretches:
            if position(stretch.line[0]).real > position(stretch.line[-1]).real:
                stretch.turn()
        stretches.sort(key=lambda stretch: position(along(stretch.line, stretch.metres / 2)).real)
        steps = {frozenset(step): stretch for stretch in stretches for step in pairwise(stretch.nodes)}
        inner = {node: stretch for stretch in stretches for node in stretch.nodes[1:-1]}
        ends = {frozenset(leg.node for leg in stretch.legs): stretch for stretch in stretches}
        marks: dict[Stretch, tuple[int, int]] = {}
        for a, b in known.tracks:
            step = frozenset((a, b))
            found = steps.get(step) or inner.get(a) or inner.get(b) or ends.get(step)
            if found and found not in marks:
                marks[found] = a, b
                if [node for node in found.nodes if node in step] == [b, a]:
                    found.turn()
        return marks

    def _clear_parts(self) -> Iterator[tuple[Stretch, tuple[float, float]]]:
        clearance = Clearance(self.piece)

        def margin(leg: Leg) -> float:
            if leg.node in self.piece.forks:
                if (metres := clearance.of(leg)) is None:
                    self.unclear.add(leg.stretch)
                return metres or USUAL_M
            if self.beyond(leg) == MAIN_LINE:
                return USUAL_M
            # The engine needs a place to start from, even where there is no switch.
            return 2 if self.is_boundary(leg) or not (self.piece.forks or leg.end) else 0

        for stretch in self.piece.stretches:
            if stretch.metres >= SHORTEST_M:
                start, back = map(margin, stretch.legs)
                if stretch.metres - back - start >= SHORTEST_M:
                    yield stretch, (start, stretch.metres - back)

    def _name_tracks(self, known: Known) -> dict[Stretch, str]:
        names = {stretch: known.tracks[mark] for stretch, mark in self._marks.items()}
        for stretch in sorted(self.clear, key=lambda stretch: -stretch.metres):
            if stretch not in names and (ref := track_ref(stretch)):
                names[stretch] = self._names.like(ref)
        return {stretch: names.get(stretch) or self._names.numbered("T") for stretch in self.clear}

    def _name_junctions(self, known: Known) -> dict[Leg, str]:
        places: list[list[Leg]] = []
        for leg in (leg for stretch in self.piece.stretches for leg in stretch.legs):
            if self.ways.get(leg.node):
                places += [self.legs[leg.node]] if leg == self.legs[leg.node][0] else []
            elif leg.stretch not in self.clear or self.clear[leg.stretch][leg.end] not in (0, leg.stretch.metres):
                places.append([leg])
        earlier = {node: iter(names) for node, names in known.junctions.items()}
        names = [next(earlier.get(leg.node, iter(())), "") for leg, *_ in places]
        for i, (leg, *others) in enumerate(places):
            if not names[i] and others and (ref := usable(self.tags(leg.node).get("ref", ""))):
                names[i] = self._names.like(f"S{ref}" if ref[0].isdigit() else ref)
        for i, (leg, *others) in enumerate(places):
            names[i] = names[i] or self._names.numbered("J" if others else "B" if self.is_boundary(leg) else "E")
            self.junctions.append({"name": names[i], "osm": leg.node, "at": _rounded(leg.line[0])})
        return {leg: name for name, legs in zip(names, places, strict=True) for leg in legs}

    def _link(self, stretch: Stretch) -> None:
        left, right = stretch.legs
        if stretch not in self.clear:
            places = self._chain(stretch, self.junction[left], self.junction[right], 0, stretch.metres)
            self._next[left], self._next[right] = places[1], places[-2]
            return
        name, (start, stop) = self.track[stretch], self.clear[stretch]
        if left in self.junction:
            self._next[left] = self._chain(stretch, self.junction[left], f"{name}.left", 0, start)[1]
        if right in self.junction:
            self._next[right] = self._chain(stretch, f"{name}.right", self.junction[right], stop, stretch.metres)[-2]

    def _chain(self, stretch: Stretch, a: str, b: str, start: float, stop: float) -> list[str]:
        """Link two places, and return them with any points that had to be put between.

        Two links may not join the same places. And a station with no switch needs a point with a way to be surveyed.
        """
        lone = not self.links and not any(self.ways.values())
        points = 2 if a == b else int(lone or frozenset((a, b)) in self._joined)
        self._joined.add(frozenset((a, b)))
        places = [a, *(self._names.like(usable(f"{a}-{b}")) for _ in range(points)), b]
        marks = [start + (stop - start) * i / (points + 1) for i in range(points + 2)]
        for i in range(1, points + 1):
            way = {"ways": [[places[i - 1], places[i + 1]]]}
            self.junctions.append({"name": places[i], **way, "at": _rounded(along(stretch.line, marks[i]))})
        for (here, there), (first, last) in zip(pairwise(places), pairwise(marks), strict=True):
            link = {"from": here, "to": there, "length_m": max(round(last - first, 1), 0.1), **_speed(stretch)}
            line = _drawn(stretch, first, last)
            self.links.append(link | ({"line": line} if len(line) > 2 else {}))
        return places

    def _ways(self, node: int) -> Entry:
        """As `toe` where that says it all."""
        legs, ways = self.legs[node], self.ways[node]
        for leg in legs:
            toes = [other for way in ways if leg in way for other in way if other != leg]
            rest = [other for other in legs if other not in toes]
            if len(toes) <= len(rest) and set(map(frozenset, product(toes, rest))) == set(map(frozenset, ways)):
                return {"toe": self._next[toes[0]] if len(toes) == 1 else [self._next[toe] for toe in toes]}
        return {"ways": [[self._next[a], self._next[b]] for a, b in ways]}

    def _running(self) -> set[str]:
        """The tracks that are the only way to others, or to the world outside."""
        tracks = set(self.track.values())
        graph: nx.Graph[str] = nx.Graph()
        for stretch in self.piece.stretches:
            ends = [self.junction.get(leg) for leg in stretch.legs]
            nx.add_path(graph, list(filter(None, (ends[0], self.track.get(stretch), ends[1]))))
        wanted = tracks | set(self.outlets())
        while spare := [place for place in graph if len(graph[place]) < 2 and place not in wanted]:
            graph.remove_nodes_from(spare)
        running = tracks & set(nx.articulation_points(graph))
        for node, ways in self.ways.items():
            # A dead end at a switch's toe is a headshunt: the only way from one of the legs to the other.
            for toe in (leg for leg in self.legs[node] if len(ways) > 1 and all(leg in way for way in ways)):
                name, switch = self.track.get(toe.stretch), self.junction[toe]
                if name and len(graph[name]) == 1 and len(graph[switch]) > 2:
                    running.add(name)
        return running if running != tracks else set()

    def _track(self, stretch: Stretch, running: bool) -> Entry:
        start, stop = self.clear[stretch]
        middle = (len(stretch.nodes) - 1) // 2
        return {
            "name": self.track[stretch],
            "function": "running" if running else "parking",
            "length_m": round(stop - start, 1),
            "ends": [side for side, leg in zip(("left", "right"), stretch.legs, strict=True) if leg in self.junction],
            **_speed(stretch),
            "osm": "{} {}".format(*stretch.nodes[middle : middle + 2]),
            "line": _drawn(stretch, start, stop),
        }


def track_ref(stretch: Stretch) -> str:
    """The number that most of its metres have."""
    metres: Counter[str] = Counter()
    for way, step in zip(stretch.ways, pairwise(stretch.line), strict=True):
        metres[usable(way.ref)] += round(distance(*step))
    return max(sorted(filter(None, metres)), key=metres.__getitem__, default="")


def _speed(stretch: Stretch) -> Entry:
    """A limit counts only if it is below shunting speed."""
    limits = (re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) *(mph|km/h)?", way.maxspeed) for way in stretch.ways)
    speeds = [round(float(limit[1]) * (1.609 if limit[2] == "mph" else 1), 1) for limit in limits if limit]
    slowest = min(filter(None, speeds), default=KMH)
    return {"kmh": slowest} if slowest < KMH else {}


def _drawn(stretch: Stretch, start: float, stop: float) -> list[list[float]]:
    return [_rounded(point) for point in simplified(between(stretch.line, start, stop), DRAWN_M)]


def _rounded(point: Point) -> list[float]:
    return [round(degrees, 6) for degrees in point]
