"""Invented works yards of any size. The same sizes and seed give the same files."""

import csv
import io
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import cycle, islice, pairwise
from math import ceil
from random import Random
from typing import Any

import yaml

Row = dict[str, Any]

FUNCTIONS = {"M": "marshalling", "E": "emergency", "P": "parking", "L": "loading", "U": "unloading"}
MIX = "MLPUPMLPUEPLMPUPLMPULPMUP"
"""The functions of successive tracks. Any first three or more make a workable yard."""
LADDER = 8
"""Tracks on one ladder."""
LONGEST_ORDER = 8
FILL = 0.6
"""The share of their room that wagons take on the tracks where they begin."""


@dataclass
class Generator:
    """Orders and placements ask only for wagons that are there, never the same ones, and for tracks with room."""

    tracks: int
    wagons: int
    orders: int
    placements: int
    seed: int
    engines: int = 1
    _random: Random = field(init=False)

    def files(self) -> dict[str, str]:
        """The case folder. Raises `ValueError` if the sizes do not go together."""
        if self.orders + self.placements > self.wagons:
            raise ValueError(f"{self.orders} orders and {self.placements} placements need a wagon each")
        self._random = Random(self.seed)
        cargoes = [f"cargo {number}" for number in range(1, 4 + self.tracks // 6)]
        tracks = self._tracks(cargoes)
        wagons = self._wagons(tracks, cargoes)
        self._place(wagons, tracks)
        files = {
            "station.yaml": self._station(tracks),
            "wagons.csv": as_csv(wagons),
            "orders.csv": self._orders(wagons),
        }
        return {name: text for name, text in files.items() if text}

    def _tracks(self, cargoes: list[str]) -> list[Row]:
        letters = list(islice(cycle(MIX), self.tracks))
        racks = sum(letter in "LU" for letter in letters)
        least = max(LONGEST_ORDER, ceil(self.wagons / racks / FILL))
        counts: dict[str, int] = defaultdict(int)
        tracks = []
        for letter in letters:
            counts[letter] += 1
            track: Row = {"name": f"{letter}{counts[letter]}", "function": FUNCTIONS[letter]}
            track["capacity"] = least + self._random.randint(0, 4) + (8 if letter in "ME" else 0)
            track["minutes"] = self._random.choice([1, 1.5, 2, 3])
            if letter in "LU":
                track["commodities"] = self._random.sample(cargoes, 2)
            tracks.append(track)
        return tracks

    def _wagons(self, tracks: list[Row], cargoes: list[str]) -> list[Row]:
        """Short runs of like wagons, on the racks and on every fourth parking track."""
        parking = [track for track in tracks if track["function"] == "parking"]
        homes = [track for track in tracks if "commodities" in track] + parking[3::4]
        standing: dict[str, list[Row]] = {track["name"]: [] for track in homes}
        numbers = iter(self._random.sample(range(10**6), self.wagons))
        left = self.wagons
        while left:
            track = self._random.choice([t for t in homes if len(standing[t["name"]]) < t["capacity"]])
            there = standing[track["name"]]
            cargo, loaded = self._random.choice(track.get("commodities", cargoes)), self._random.random() < 0.7
            for _ in range(min(self._random.randint(1, 4), left, track["capacity"] - len(there))):
                there.append(self._wagon(next(numbers), track["name"], cargo, loaded))
                left -= 1
        for track in homes:
            if "commodities" in track and self._random.random() < 0.15:
                ready = self._random.choice([20, 30, 45])
                for wagon in standing[track["name"]]:
                    wagon |= {"state": "handling", "ready": ready}
        return [wagon for there in standing.values() for wagon in there]

    def _wagon(self, number: int, track: str, cargo: str, loaded: bool) -> Row:
        load = self._random.randint(50, 62) if loaded else 0
        reserved = "yes" if self._random.random() < 0.08 else ""
        wagon = {"number": f"{number:07}", "track": track, "commodity": cargo, "load": load, "tare": 20, "length": 12}
        return wagon | {"reserved": reserved, "state": "", "ready": "", "to": ""}

    def _place(self, wagons: list[Row], tracks: list[Row]) -> None:
        """Give `to` to runs of neighbours. Half of the parking tracks stay free, to shunt on."""
        parking = [track for track in tracks if track["function"] == "parking"]
        targets = [track for track in tracks if "commodities" in track] + parking[1::2]
        targets += [track for track in tracks if track["function"] == "marshalling"][1::2]
        room = {track["name"]: track["capacity"] for track in tracks}
        for wagon in wagons:
            room[wagon["track"]] -= 1
        runs = _runs(wagons)
        self._random.shuffle(runs)
        left = self.placements
        for run in runs:
            while run and left:
                cargo = run[0]["commodity"]
                fitting = [t["name"] for t in targets if cargo in t.get("commodities", [cargo])]
                if not (free := [name for name in fitting if room[name] and name != run[0]["track"]]):
                    break
                name = self._random.choice(free)
                for _ in range(min(len(run), room[name], left)):
                    run.pop()["to"] = name
                    room[name] -= 1
                    left -= 1
        if left:
            raise ValueError(f"{self.tracks} tracks have room for only {self.placements - left} placements")

    def _orders(self, wagons: list[Row]) -> str:
        stock: dict[tuple[str, str], int] = defaultdict(int)
        for wagon in wagons:
            if not wagon["to"]:
                stock["delivery" if wagon["load"] else "return", wagon["commodity"]] += 1
        rows = []
        for number in range(1, self.orders + 1):
            [(kind, cargo)] = self._random.choices(list(stock), list(stock.values()))
            spare = sum(stock.values()) - (self.orders - number)
            size = min(self._random.randint(3, LONGEST_ORDER), stock[kind, cargo], spare)
            stock[kind, cargo] -= size
            urgent = "yes" if number % 7 == 5 else ""
            rows.append({"order": f"D{number}", "kind": kind, "commodity": cargo, "wagons": size, "urgent": urgent})
        return as_csv(rows)

    def _station(self, tracks: list[Row]) -> str:
        names = [track["name"] for track in tracks]
        ladders = [names[start : start + LADDER] for start in range(0, len(names), LADDER)]
        junctions = [f"J{number}" for number in range(1, len(ladders) + 1)]
        # The ladders branch from each other as a tree, and some neighbours have a crossover too.
        joints = [(junctions[(at - 1) // 3], junctions[at]) for at in range(1, len(junctions))]
        links = [[*joint, self._random.choice([2, 3, 4])] for joint in joints]
        for junction, ladder in zip(junctions, ladders, strict=True):
            links += [[*pair, self._random.choice([0.5, 1, 1.5])] for pair in pairwise([junction, *ladder])]
        links += [[one[-1], other[-1], 3] for one, other in zip(ladders[::2], ladders[1::2], strict=False)]
        places = [junctions[n * len(junctions) // self.engines] for n in range(self.engines)]
        engines = [{"name": f"engine {n}", "at": place, "length_m": 15} for n, place in enumerate(places, 1)]
        station = {
            "format": 1,
            "kind": "yard",
            "name": f"Invented yard {self.seed}",
            "ruleset": "standard",
            **({"engines": engines} if self.engines > 1 else {"engine": {"at": junctions[0], "length_m": 15}}),
            "minutes": {"couple": 3, "uncouple": 2, "per_wagon": 0.05},
            "junctions": junctions,
            "tracks": tracks,
            "links": links,
        }
        sizes = " ".join(
            f"--{key} {getattr(self, key)}" for key in ("tracks", "wagons", "orders", "placements", "seed")
        )
        sizes += f" --engines {self.engines}" * (self.engines > 1)
        text = yaml.safe_dump(station, sort_keys=False, default_flow_style=None, width=120)
        return f"# Invented by: yardwright generate {sizes}\n{text}"


def _runs(wagons: list[Row]) -> list[list[Row]]:
    """Neighbours with the same cargo, four at most."""
    runs: list[list[Row]] = []
    for wagon in wagons:
        if runs and len(runs[-1]) < 4 and all(runs[-1][0][key] == wagon[key] for key in ("track", "commodity")):
            runs[-1].append(wagon)
        else:
            runs.append([wagon])
    return runs


def as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    if rows:
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return text.getvalue()
