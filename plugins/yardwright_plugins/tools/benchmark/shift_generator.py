"""Invented whole shifts at a chemical works, of any size. The same sizes and seed give the same files."""

from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, sqrt
from random import Random
from typing import Any

import yaml

from yardwright_plugins.tools.benchmark.generator import Row, as_csv

USUAL_WAGONS = 50
"""A shift of this size has three trains in and seven out. A larger one has more of everything, in proportion."""
START, DAY = 6 * 60, 24 * 60
RACK, SIDING = 6, 15
"""The wagons that a rack holds, and any other track."""
PRODUCTS = ("diesel", "petrol", "kerosene", "xylene")
FEEDS = ("crude oil", "ethanol")
FUNCTIONS = {"R": "reception", "M": "marshalling", "P": "parking", "W": "weighbridge", "C": "washing"}
FUNCTIONS |= {"L": "loading", "U": "unloading", "S": "workshop"}
# Each kind of track: the part of the works where it lies, how many a usual shift has, and how many each further one.
LAYOUT = {"R": ("gate", 2, 0.5), "M": ("gate", 3, 1), "P": ("sidings", 5, 3), "W": ("sidings", 1, 0.25)}
LAYOUT |= {"C": ("plant", 1, 0.5), "L": ("plant", 3, 1), "U": ("tanks", 2, 0.5), "S": ("tanks", 1, 0.25)}
PARTS = ("gate", "sidings", "plant", "tanks")


@dataclass
class ShiftGenerator:
    """Every order has wagons that no other needs, every train fits a reception track, and there is room to park."""

    wagons: int
    engines: int
    seed: int
    _random: Random = field(init=False)

    @property
    def scale(self) -> float:
        return self.wagons / USUAL_WAGONS

    @property
    def minutes(self) -> float:
        """About how long the work takes. Arrivals and due times are spread over it."""
        return 120 + 240 * self.scale / sqrt(self.engines)

    def files(self) -> dict[str, str]:
        """The case folder. Raises `ValueError` if it would be too small to have a train in and a train out."""
        if self.wagons < 10:
            raise ValueError("a shift needs at least 10 wagons")
        self._random = Random(self.seed)
        tracks = {letter: self._tracks(letter) for letter in LAYOUT}
        orders, waiting, feeds = self._orders(tracks["L"])
        arrivals, wagons = self._wagons(tracks, waiting, feeds)
        tables = {"wagons.csv": wagons, "orders.csv": orders, "arrivals.csv": arrivals}
        sizes = f"--shift --wagons {self.wagons} --engines {self.engines} --seed {self.seed}"
        return {name: as_csv(rows) for name, rows in tables.items()} | {
            "station.yaml": f"# Invented by: yardwright generate {sizes}\n{_yaml(self._station(tracks))}",
            "ruleset.yaml": _yaml(self._ruleset()),
        }

    def _tracks(self, letter: str) -> list[Row]:
        _, usual, further = LAYOUT[letter]
        tracks = []
        for number in range(usual + ceil(further * max(self.scale - 1, 0))):
            track: Row = {"name": f"{letter}{number + 1}", "function": FUNCTIONS[letter]}
            track["capacity"] = RACK if letter in "CLU" else 3 if letter == "S" else SIDING
            track["minutes"] = self._random.choice([0.5, 1, 1.5])
            if letter == "L":
                track["commodities"] = [PRODUCTS[number % 4], PRODUCTS[(number + 1) % 4]]
            elif letter == "U":
                track["commodities"] = list(FEEDS[: 2 - number % 2])
            tracks.append(track)
        return tracks

    def _orders(self, racks: list[Row]) -> tuple[list[Row], list[Row], list[list[Row]]]:
        """The orders, the wagons that are being loaded as the shift starts, and the cuts of feedstock to come."""
        orders: list[Row] = []
        waiting: list[Row] = []
        feeds: list[list[Row]] = []
        count, free = max(round(7 * self.scale), 2), racks[::2]
        for number in range(count):
            size = min(self._random.randint(4, RACK), self.wagons * 4 // 5 // count)
            order: Row = {"order": f"D{number + 1}", "kind": "delivery", "commodity": "", "wagons": size}
            if number % 7 == 2 and free:
                rack = free.pop(0)
                order |= {"commodity": rack["commodities"][0], "services": "weigh"}
                busy = {"track": rack["name"], "state": "handling", "ready": self._time(self._random.randint(15, 40))}
                waiting += [self._wagon(order["commodity"], True) | busy for _ in range(size)]
            elif number % 7 in (1, 5):
                order |= {"order": f"E{number + 1}", "kind": "return", "commodity": self._random.choice(FEEDS)}
                order["services"] = "weigh > unload"
                feeds.append([self._wagon(order["commodity"], True) for _ in range(size)])
            else:
                order |= {"commodity": self._random.choice(PRODUCTS), "services": "wash? > load > weigh"}
            orders.append(order | {"due": self._time(round((150 + self.minutes * (number + 1) / count) / 10) * 10)})
        return orders, waiting, feeds

    def _wagons(
        self, tracks: dict[str, list[Row]], waiting: list[Row], feeds: list[list[Row]]
    ) -> tuple[list[Row], list[Row]]:
        """The trains, and all the wagons. Feedstock comes by train, and so do some of the empties."""
        parking, receptions = [t["name"] for t in tracks["P"]], "|".join(t["name"] for t in tracks["R"])
        empties: list[Row] = []
        while (left := self.wagons - len(waiting) - sum(map(len, feeds)) - len(empties)) > 0:
            residue = self._random.choice([*PRODUCTS, ""])
            empties += [self._wagon(residue, False) for _ in range(min(self._random.randint(1, 4), left))]
        faulty = [empties.pop() for _ in range(self.wagons // 25)]
        arrivals, wagons, count = [], list(waiting), max(round(3 * self.scale), len(feeds))
        loaded = {number * count // len(feeds): cut for number, cut in enumerate(feeds)}
        for number in range(count):
            minute = 10 + round(0.6 * self.minutes * number / count) + self._random.randint(0, 15)
            arrivals.append({"train": f"T{number + 1}", "time": self._time(minute), "track": receptions})
            size = min(self._random.randint(2, 4) if number in loaded else self._random.randint(6, 8), len(empties))
            cuts = [loaded.get(number, []), [empties.pop() for _ in range(size)]]
            self._random.shuffle(cuts)
            wagons += [wagon | {"track": f"T{number + 1}"} for cut in cuts for wagon in cut]
        for wagon in faulty:
            wagon |= {"services": "repair", "to": parking[-1 - self._random.randrange(len(parking) // 3)]}
            empties.insert(self._random.randint(0, len(empties)), wagon)
        homes = parking[: ceil(len(empties) / 9)]
        wagons += [wagon | {"track": homes[i * len(homes) // len(empties)]} for i, wagon in enumerate(empties)]
        numbers = self._random.sample(range(10**6), len(wagons))
        return arrivals, [wagon | {"number": f"{number:07}"} for wagon, number in zip(wagons, numbers, strict=True)]

    def _wagon(self, cargo: str, loaded: bool) -> Row:
        wagon = {"number": "", "track": "", "commodity": cargo, "load": self._random.randint(52, 58) * loaded}
        return wagon | {"payload": 58, "tare": 22, "length": 12, "state": "", "ready": "", "services": "", "to": ""}

    def _time(self, minute: int) -> str:
        """Clock times, unless the work could run past midnight."""
        if START + self.minutes + 160 >= DAY:
            return str(minute)
        return "{:02}:{:02}".format(*divmod(START + minute, 60))

    def _station(self, tracks: dict[str, list[Row]]) -> Row:
        links: list[list[Any]] = [[*pair, self._random.choice([1.5, 2, 3])] for pair in pairwise(PARTS[:3])]
        links.append([PARTS[1], PARTS[3], self._random.choice([2, 3, 4])])
        for letter, alike in tracks.items():
            links += [[LAYOUT[letter][0], track["name"], self._random.choice([0.25, 0.5])] for track in alike]
        on = {letter: [track["name"] for track in alike] for letter, alike in tracks.items()}
        engines = [{"name": f"engine {n + 1}", "at": PARTS[(0, 2, 3, 1)[n % 4]]} for n in range(self.engines)]
        return {
            "format": 1,
            "kind": "yard",
            "name": f"Invented shift {self.seed}",
            "ruleset": "ruleset.yaml",
            "start": "{:02}:{:02}".format(*divmod(START, 60)),
            **({"engines": engines} if self.engines > 1 else {"engine": {"at": PARTS[0]}}),
            "minutes": {"couple": 3, "uncouple": 2, "per_wagon": 0.05, "departure": 8},
            "junctions": list(PARTS),
            "tracks": [track for alike in tracks.values() for track in alike],
            "links": links,
            "services": {
                "wash": {"tracks": on["C"], "minutes": 30, "effect": "clean"},
                "load": {"tracks": on["L"], "minutes": 15, "per_wagon": 8, "effect": "load", "crews": len(on["L"]) - 1},
                "unload": {"tracks": on["U"], "minutes": 20, "per_wagon": 6, "effect": "unload"},
                "weigh": {"tracks": on["W"], "per_wagon": 0.5, "coupled": True},
                "repair": {"tracks": on["S"], "minutes": 60},
            },
        }

    def _ruleset(self) -> Row:
        windows = [{"of": ["load"], "from": self._time(240), "to": self._time(270)}]
        windows.append({"of": [PARTS[1]], "from": self._time(180), "to": self._time(195)})
        rules = {
            "target-tracks": {},
            "temporary-parking": {"only_empty": False},
            "anti-pollution": {"may_follow": {"diesel": ["kerosene"]}},
            "load-limits": {"max_wagons": SIDING},
            "closures": {"windows": windows},
            "due-times": {},
            "train-waits": {},
        }
        return {"format": 1, "rules": rules}


def _yaml(data: Row) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, width=120)
