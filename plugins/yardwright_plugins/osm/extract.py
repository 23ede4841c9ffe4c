"""What is kept of a map. A country has millions of nodes on sidings, so they are held in arrays."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from sys import intern

from yardwright_plugins.osm.geometry import Point

Box = tuple[float, float, float, float]
WAY_KEYS = ("railway", "usage", "service", "disused", "railway:track_ref", "maxspeed")
NODE_KEYS = ("railway", "railway:switch", "ref")
SCALE = 10_000_000
"""OpenStreetMap gives degrees to seven decimals."""
MISSING, OUTSIDE = 2_000_000_000, 2_000_000_001
"""In place of a longitude: the files lack the node, or it lies outside the box."""
MAIN_LINE = "main line"
_BESIDE_THE_RAILS = ("platform", "platform_edge", "station", "halt", "yard", "loading_ramp", "signal_box", "workshop")


@dataclass(frozen=True, slots=True)
class Way:
    """A way of the map. `kind` is `rail` or `narrow_gauge` for a siding, and otherwise says why it is left out."""

    nodes: "array[int]"
    kind: str
    ref: str
    maxspeed: str


class Extract:
    """Give it every way, call `index`, and then give it the nodes."""

    def __init__(self, box: Box | None) -> None:
        self.box = box
        self.sidings: list[Way] = []
        self.tags: dict[int, dict[str, str]] = {}
        self.meets: dict[int, str] = {}
        """For a siding's node that is also on a way that is left out: that way's kind."""
        self.ids = array("q")
        self._others: dict[str, array[int]] = defaultdict(lambda: array("q"))
        self._lons, self._lats = array("i"), array("i")
        self._given_ids, self._given_degrees = array("q"), array("d")

    def add_way(self, nodes: Iterable[int], tags: Mapping[str, str], points: Iterable[tuple[int, Point]]) -> None:
        """`points` are those of its nodes that the way itself places, as after Overpass's `out geom`."""
        kind = tags["railway"]
        if kind in _BESIDE_THE_RAILS:
            return
        if tags.get("disused") == "yes":
            kind = "disused"
        elif kind in ("rail", "narrow_gauge") and tags.get("usage") in ("main", "branch") and "service" not in tags:
            kind = MAIN_LINE
        if kind not in ("rail", "narrow_gauge"):
            self._others[kind].extend(nodes)
            return
        ref, maxspeed = tags.get("railway:track_ref", ""), tags.get("maxspeed", "")
        self.sidings.append(Way(array("q", nodes), intern(kind), intern(ref), intern(maxspeed)))
        for node, point in points:
            self._given_ids.append(node)
            self._given_degrees.extend(point)

    def index(self) -> None:
        self.ids = array("q", (node for node, _ in groupby(sorted(n for way in self.sidings for n in way.nodes))))
        self._lons, self._lats = array("i", [MISSING]) * len(self.ids), array("i", [0]) * len(self.ids)
        for kind in sorted(self._others, key=lambda kind: (kind == MAIN_LINE, kind)):
            self.meets |= {node: kind for node in self._others.pop(kind) if self._find(node) >= 0}
        for i, node in enumerate(self._given_ids):
            self.add_node(node, (self._given_degrees[2 * i], self._given_degrees[2 * i + 1]), {})
        del self._given_ids[:], self._given_degrees[:]

    def __contains__(self, node: int) -> bool:
        return self._find(node) >= 0

    def add_node(self, node: int, point: Point, tags: dict[str, str]) -> None:
        (lon, lat), i = point, self._find(node)
        west, south, east, north = self.box or (-180, -90, 180, 90)
        if i < 0 or not (abs(lon) <= 180 and abs(lat) <= 90):
            return
        if not (west <= lon <= east and south <= lat <= north):
            self._lons[i] = OUTSIDE
            return
        self._lons[i], self._lats[i] = round(lon * SCALE), round(lat * SCALE)
        if "railway" in tags:  # Overpass may give a node a second time, without its tags.
            self.tags[node] = {key: intern(value) for key, value in tags.items()}

    def point(self, node: int) -> Point | None:
        i = self._find(node)
        return None if self._lons[i] >= MISSING else (self._lons[i] / SCALE, self._lats[i] / SCALE)

    def is_missing(self, node: int) -> bool:
        return self._lons[self._find(node)] == MISSING

    def missing(self) -> int:
        return self._lons.count(MISSING)

    def groups(self) -> Iterator[list[Way]]:
        """The sidings in sets that share no node, so that only one set at a time need become a graph."""
        leaders, owners = list(range(len(self.sidings))), array("i", [-1]) * len(self.ids)

        def leader(way: int) -> int:
            while leaders[way] != way:
                leaders[way] = leaders[leaders[way]]
                way = leaders[way]
            return way

        placed = set()
        for number, way in enumerate(self.sidings):
            for i in map(self._find, way.nodes):
                if self._lons[i] < MISSING:
                    placed.add(number)
                    if owners[i] >= 0:
                        leaders[leader(owners[i])] = leader(number)
                    owners[i] = number
        for _, numbers in groupby(sorted(placed, key=leader), key=leader):
            yield [self.sidings[number] for number in numbers]

    def _find(self, node: int) -> int:
        i = bisect_left(self.ids, node)
        return i if i < len(self.ids) and self.ids[i] == node else -1
