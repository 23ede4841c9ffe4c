"""Invented surveyed stations, and a slow reading of their moves that shares no code with the route search."""

from functools import cache
from heapq import heappop, heappush
from itertools import count, product
from math import inf
from random import Random

import yaml

import yardwright

# The ports of each kind of junction that have a way between them.
KINDS = {
    "switch": [(0, 1), (0, 2)],
    "diamond": [(0, 2), (1, 3)],
    "single slip": [(0, 2), (1, 3), (0, 3)],
    "double slip": [(0, 2), (1, 3), (0, 3), (1, 2)],
}
ENGINE, WAGON = 15, 15


def write(folder, station, wagons="number,track,length\n", rules=None, **tables):
    """A case from a station's YAML or its data, under these rules alone."""
    station = yaml.safe_load(station) if isinstance(station, str) else station
    (folder / "station.yaml").write_text(yaml.safe_dump({"ruleset": "ruleset.yaml", **station}, sort_keys=False))
    (folder / "ruleset.yaml").write_text(yaml.safe_dump({"format": 1, "rules": rules or {}}))
    for name, text in {"wagons": wagons, **tables}.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def load(folder, *parts, **named):
    return yardwright.load(write(folder, *parts, **named))


def random_station(seed, junctions=4, tracks=4, loops=2):
    """Junctions and tracks joined at random, so that there are run-rounds, triangles and balloon loops."""
    random, kinds = Random(seed), ["switch"] * 6 + list(KINDS)
    ways = {f"S{n}": KINDS[random.choice(kinds) if n else "switch"] for n in range(junctions)}
    parts = [[(name, port) for port in range(1 + max(map(max, own)))] for name, own in ways.items()]
    parts += [[(f"T{n}.left", 0), (f"T{n}.right", 0)] for n in range(tracks)]
    free, joined, links = parts.pop(0), {}, []

    def join(one, other):
        joined.update({one: other[0], other: one[0]})
        links.append([one[0], other[0], f"{random.choice([5, 10, 20, 40, 60])} m"])

    for ports in random.sample(parts, len(parts)):
        random.shuffle(ports)
        join(free.pop(random.randrange(len(free))), ports.pop())
        free += ports
    for _ in range(loops):
        one, other = random.sample(free, 2) if len(free) > 1 else free * 2
        places = {one[0], other[0]}
        if one[0][:2] != other[0][:2] and not any(places == set(link[:2]) for link in links):
            join(one, other)
            free = [port for port in free if port not in joined]
        if not free:
            break
    stops = [(f"E{n}", 0) for n, port in enumerate(free) if port[0] in ways]
    for stop, port in zip(stops, [port for port in free if port[0] in ways], strict=True):
        join(port, stop)
    return {
        "kind": "yard",
        "kmh": 6,
        "engine": {"at": "S0", "length_m": ENGINE},
        "minutes": {"couple": 3, "uncouple": 2, "reverse": random.choice([0.5, 1, 3])},
        "junctions": [stop for stop, _ in stops]
        + [{"name": name, "ways": [[joined[name, a], joined[name, b]] for a, b in own]} for name, own in ways.items()],
        "tracks": [
            {
                "name": f"T{n}",
                "function": "parking",
                "length_m": random.choice([30, 45, 60]),
                "ends": [end for end in ("left", "right") if (f"T{n}.{end}", 0) in joined],
            }
            for n in range(tracks)
        ],
        "links": links,
    }


class BruteForce:
    """Tries every walk, and every way to draw clear."""

    def __init__(self, station):
        self.reverse, self.tracks = station["minutes"]["reverse"], {t["name"]: t for t in station["tracks"]}
        self.near, self.track_of = {}, {}
        for a, b, metres in station["links"]:
            self.near.setdefault(a, {})[b] = self.near.setdefault(b, {})[a] = float(metres[:-1])
        for name, track in self.tracks.items():
            a, b = f"{name}.left", f"{name}.right"
            self.near.setdefault(a, {})[b] = self.near.setdefault(b, {})[a] = track["length_m"]
            self.track_of[a, b] = self.track_of[b, a] = name
        self.ways = {j["name"]: j["ways"] for j in station["junctions"] if isinstance(j, dict)}
        self.minutes = cache(self._minutes)

    def straight(self, a, here, b):
        return a != b and (here not in self.ways or [a, b] in self.ways[here] or [b, a] in self.ways[here])

    def fits(self, path, metres, full):
        if len(set(path)) < len(path) or self.track_of.get(path[-2:]) in full:
            return False
        metres -= self.near[path[-2]][path[-1]]
        onward = [place for place in self.near[path[-1]] if self.straight(*path[-2:], place)]
        return metres <= 0 or any(self.fits((*path, place), metres, full) for place in onward)

    def may_reverse(self, a, here, b, metres, full):
        thirds = [c for c in self.near[here] if self.straight(a, here, c) and self.straight(b, here, c)]
        return a != b and any(self.fits((here, c), metres, full) for c in thirds)

    def _minutes(self, start, wagons, full):
        """To each place. No quickest walk runs along a link twice in one direction with the engine at the same end."""
        best = {start: 0}

        def walk(a, here, pushes, minutes, seen):
            track = self.track_of.get((a, here))
            if track in full or (track and len(self.tracks[track]["ends"]) < 2) or (a, here, pushes) in seen:
                return
            minutes += self.near[a][here] / 100
            if not wagons or pushes != bool(track):
                best[here] = min(best.get(here, inf), minutes)
            for b in self.near[here]:
                if self.straight(a, here, b):
                    walk(here, b, pushes, minutes, seen | {(a, here, pushes)})
                elif self.may_reverse(a, here, b, ENGINE + wagons * WAGON, full):
                    walk(here, b, bool(wagons) and not pushes, minutes + self.reverse, seen | {(a, here, pushes)})

        for place in self.near[start]:
            walk(start, place, bool(wagons) and (start, place) in self.track_of, 0, frozenset())
        return best

    def optimum(self, wagons):
        """The fewest wagons out of place, and then the least minutes. Each wagon is its track and its `to`."""
        names, turn = list(self.tracks), count()
        rakes = tuple(tuple(to for track, to in wagons if track == name) for name in names)
        heap, seen, best = [(0, 0, "S0", (), rakes)], set(), (inf, inf)
        while heap and best[0]:
            now, _, at, held, rakes = heappop(heap)
            if (at, held, rakes) in seen:
                continue
            seen.add((at, held, rakes))
            if not held:
                best = min(best, (sum(to != name for name, rake in zip(names, rakes, strict=True) for to in rake), now))
            away = self.minutes(at, len(held), frozenset(n for n, rake in zip(names, rakes, strict=True) if rake))
            for (index, name), end in product(enumerate(names), ("left", "right")):
                ends, place = self.tracks[name]["ends"], f"{name}.{end}"
                way = 1 if end == ends[0] else -1
                row = held + rakes[index][::way]
                for cut in range(len(row) + 1) if end in ends and place in away else ():
                    if cut != len(held) and WAGON * (len(row) - cut) <= self.tracks[name]["length_m"]:
                        after = (*rakes[:index], row[cut:][::way], *rakes[index + 1 :])
                        later = now + away[place] + (3 if cut > len(held) else 2)
                        heappush(heap, (later, next(turn), place, row[:cut], after))
        return best
