"""The sidings as a graph: stretches between junctions, the pieces that they form, and the ways through a junction."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

from yardwright_plugins.osm.extract import Extract, Way
from yardwright_plugins.osm.geometry import Point, bearing, bend, distance, length

STRAIGHT_DEGREES = 45
"""A train runs on between two legs that bend by no more than this."""
SHARP_DEGREES = 90
"""Two legs alone that bend by more than this are the legs of a switch whose toe is missing."""
SIGHT_M = 10
"""A leg's direction is taken over this distance, since nodes that lie close together are placed loosely."""


@dataclass(eq=False)
class Stretch:
    """The line between two junctions or dead ends. `ways` has the map's way for each step from node to node."""

    nodes: list[int]
    line: list[Point]
    ways: list[Way]

    @cached_property
    def metres(self) -> float:
        return length(self.line)

    @property
    def legs(self) -> tuple["Leg", "Leg"]:
        return Leg(self, 0), Leg(self, -1)

    def turn(self) -> None:
        for steps in (self.nodes, self.line, self.ways):
            steps.reverse()


class Leg(NamedTuple):
    """A stretch as seen from one of its ends: 0 for the first, -1 for the last."""

    stretch: Stretch
    end: int

    @property
    def node(self) -> int:
        return self.stretch.nodes[self.end]

    @property
    def line(self) -> list[Point]:
        return self.stretch.line[::-1] if self.end else self.stretch.line

    @property
    def bearing(self) -> float:
        start, *rest = self.line
        return bearing(start, next((point for point in rest if distance(start, point) >= SIGHT_M), rest[-1]))


@dataclass
class Piece:
    """Sidings that hang together."""

    stretches: list[Stretch]
    forks: set[int]
    """The nodes with three legs or more."""
    sharp: set[int]
    """The nodes at which two legs were parted because they meet sharply."""
    cut: dict[int, bool] = field(default_factory=dict)
    """The nodes from which a way runs on, unseen: true if its next node is missing, false if outside the box."""

    @cached_property
    def metres(self) -> float:
        return sum(stretch.metres for stretch in self.stretches)

    @property
    def size(self) -> int:
        """How many nodes it has."""
        return len(self.forks) + sum(node not in self.forks for stretch in self.stretches for node in stretch.nodes)

    def legs(self) -> dict[int, list[Leg]]:
        """Those of each fork."""
        legs = defaultdict(list)
        for leg in (leg for stretch in self.stretches for leg in stretch.legs if leg.node in self.forks):
            legs[leg.node].append(leg)
        return legs


def pieces(extract: Extract) -> Iterator[Piece]:
    for ways in extract.groups():
        yield from _Graph(extract, ways).pieces()


def ways_through(legs: list[Leg], tags: dict[str, str]) -> list[tuple[Leg, Leg]]:
    """The pairs of legs between which a train passes without stopping."""
    bends = {(a, b): bend(a.bearing, b.bearing) for a, b in combinations(legs, 2)}
    ways = [way for way in bends if bends[way] <= STRAIGHT_DEGREES]
    crossing = [two for two in combinations(ways, 2) if len({*two[0], *two[1]}) == 4]
    if crossing and tags.get("railway:switch") != "double_slip":
        return list(min(crossing, key=lambda two: bends[two[0]] + bends[two[1]]))
    if ways and not crossing and tags.get("railway") == "railway_crossing":
        return [min(ways, key=bends.__getitem__)]
    return ways


class _Graph:
    def __init__(self, extract: Extract, ways: list[Way]) -> None:
        self.points = {node: point for way in ways for node in way.nodes if (point := extract.point(node))}
        self.near: dict[int, dict[int, Way]] = defaultdict(dict)
        self.cut: dict[int, bool] = {}
        # Where ways overlap, the order of the file must not decide which one names the track.
        for way in sorted(ways, key=lambda way: (way.ref, way.kind, way.maxspeed)):
            for a, b in pairwise(way.nodes):
                for here, there in ((a, b), (b, a)):
                    if here in self.points and there not in self.points:
                        self.cut[here] = extract.is_missing(there)
                    elif here in self.points and here != there:
                        self.near[here][there] = way
        plain = {node for node, near in self.near.items() if len(near) == 2}
        self.sharp = set(filter(self._is_sharp, plain))
        stops = {node for node in plain if extract.tags.get(node, {}).get("railway") == "buffer_stop"}
        self.passed = plain - self.sharp - stops

    def _is_sharp(self, node: int) -> bool:
        here, (a, b) = self.points[node], (self.points[other] for other in self.near[node])
        return here not in (a, b) and bend(bearing(here, a), bearing(here, b)) > SHARP_DEGREES

    def _stretches(self) -> Iterator[Stretch]:
        walked: set[tuple[int, int]] = set()
        # The nodes that are passed come last, and start a stretch only on a ring that has no junction.
        for start in sorted(self.near, key=lambda node: (node in self.passed, node)):
            for second in sorted(self.near[start]):
                if (start, second) in walked:
                    continue
                nodes = [start, second]
                while nodes[-1] in self.passed and nodes[-1] != start:
                    nodes += self.near[nodes[-1]].keys() - {nodes[-2]}
                walked.update(pairwise(nodes), pairwise(reversed(nodes)))
                yield Stretch(nodes, [self.points[n] for n in nodes], [self.near[a][b] for a, b in pairwise(nodes)])

    def pieces(self) -> Iterator[Piece]:
        stretches = list(self._stretches())
        at = Piece(stretches, {node for node, near in self.near.items() if len(near) > 2}, set()).legs()
        seen: set[Stretch] = set()
        for first in stretches:
            if first in seen:
                continue
            seen.add(first)
            found, forks = [first], set()
            for stretch in found:
                for node in (leg.node for leg in stretch.legs if leg.node in at):
                    forks.add(node)
                    new = dict.fromkeys(leg.stretch for leg in at[node] if leg.stretch not in seen)
                    seen.update(new)
                    found += new
            nodes = {node for stretch in found for node in stretch.nodes}
            yield Piece(found, forks, nodes & self.sharp, {n: self.cut[n] for n in nodes if n in self.cut})
