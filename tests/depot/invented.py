"""Invented depots, written as case folders. As a script, it times the search on full nights:

python tests/depot/invented.py UNITS NIGHTS
"""

import csv
import sys
import tempfile
import time
from pathlib import Path
from random import Random

import yaml

import yardwright

ARRIVALS = "train,time,track,end,unit,type,length,works"
DEPARTURES = "train,time,track,end,type,unit"


def write(folder, station, arrivals, departures, ruleset=None):
    """Rows are lists, or lines of text."""
    folder.mkdir(parents=True, exist_ok=True)
    head = {"format": 1, "kind": "depot", "name": "Invented", "start": "00:00"}
    if ruleset:
        head["ruleset"] = "ruleset.yaml"
        (folder / "ruleset.yaml").write_text(yaml.safe_dump({"format": 1, "extends": ["depot-standard"]} | ruleset))
    (folder / "station.yaml").write_text(yaml.safe_dump(head | station, sort_keys=False))
    for name, columns, rows in (("arrivals", ARRIVALS, arrivals), ("departures", DEPARTURES, departures)):
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(row.split(",") if isinstance(row, str) else row for row in [columns, *rows])
    return folder


def fan(gateway=200, **sidings):
    """Dead-end sidings, each two minutes from the gateway G. All of them offer cleaning."""
    return {
        "minutes": {"reverse": 2, "split": 2, "combine": 3},
        "junctions": ["J"],
        "tracks": [{"name": name, "length_m": length} for name, length in {"G": gateway, **sidings}.items()],
        "links": [["G.right", "J", 1], *(["J", f"{name}.left", 1] for name in sidings)],
        "workplaces": [{"name": "platform", "tracks": list(sidings), "works": ["clean"]}],
    }


def random_depot(folder, seed):
    """A little of everything, with no care for whether it can all be done."""
    dice = Random(seed)
    grain = dice.choice([1, 0.5, 0.5, 0.1, 0.07])

    def minutes(low, high):
        return round(round(dice.uniform(low, high) / grain) * grain, 2)

    middle = [f"T{n}" for n in range(dice.randint(3, 6))]
    tracks = [{"name": name, "length_m": dice.choice([230, 300])} for name in ("G", "H")]
    links = [["G.right", "A", minutes(0, 1)], ["A", "B", minutes(0, 1)], ["C", "D", minutes(0, 1)], ["D", "H.left", 1]]
    for name in middle:
        tracks.append({"name": name, "length_m": dice.choice([110, 160, 250, 400]), "reversing": dice.random() < 0.85})
        links.append([dice.choice("AB"), f"{name}.left", minutes(0, 2)])
        if dice.random() < 0.7:
            tracks[-1]["through_minutes"] = minutes(0, 1)
            links.append([f"{name}.right", dice.choice("CD"), minutes(0, 2)])
    if dice.random() < 0.15:
        links.append(["H.right", "A", minutes(1, 3)])
    station = {
        "minutes": {key: minutes(0, 4) for key in ("reverse", "split", "combine")},
        "junctions": list("ABCD"),
        "crossings": [["B", "C"]] * dice.randint(0, 1),
        "tracks": tracks,
        "links": links,
        "workplaces": [
            {"name": f"{work} {n}", "tracks": dice.sample(middle, 2), "works": [work], "capacity": dice.randint(1, 2)}
            for work in ("clean", "inspect")
            for n in range(dice.randint(1, 2))
        ],
        "crews": [
            {"name": f"crew {n}", "works": works, "from": minutes(0, 60), "until": minutes(100, 400)}
            for n in range(dice.randint(0, 3))
            for works in [dice.sample(["clean", "inspect"], dice.randint(1, 2))]
        ],
    }
    gates = [("G", "left")] * 4 + [("H", "right"), ("G", "right")]
    lengths, units, arrivals, departures = {"a": 52.5, "b": 75}, [], [], []
    roomy = [track["name"] for track in tracks[2:] if track["length_m"] > 225]
    for train in range(dice.randint(1, 5)):
        standing = roomy and dice.random() < 0.2
        head = [f"in{train}", *(("", roomy.pop(), "") if standing else (minutes(0, 90), *dice.choice(gates)))]
        for kind in dice.choices("ab", k=dice.choice([1, 1, 2, 3])):
            works = [f"{work}:{minutes(0, 25)}" for work in ("clean", "inspect") if dice.random() < 0.35]
            units.append((kind, f"u{len(units)}"))
            arrivals.append([*head, units[-1][1], kind, lengths[kind], "|".join(works)])
    dice.shuffle(units)
    while units and dice.random() < 0.9:
        head, size = [f"out{len(departures)}", minutes(60, 220), *dice.choice(gates)], dice.choice([1, 1, 2, 3])
        departures += [[*head, kind, unit if dice.random() < 0.3 else ""] for kind, unit in units[:size]]
        del units[:size]
    rules = {}
    if dice.random() < 0.4:
        rules["standing-limit"] = {"tracks": ["G", dice.choice(middle)], "minutes": dice.choice([5, 8])}
    if dice.random() < 0.3:
        rules["keep-off"] = {"types": ["a"], "tracks": [dice.choice(middle)]}
    return write(folder, station, arrivals, departures, {"rules": rules} if rules else None)


def full_night(folder, seed, units):
    """A ladder of sidings with not a place to spare, and a timetable made round a plan that has no delay."""
    dice = Random(seed)
    places = []
    while sum(places) < units:
        places.append(min(dice.randint(2, 4), units - sum(places)))
    sidings = range(len(places))
    station = {
        "minutes": {"reverse": 3, "split": 2, "combine": 3},
        "junctions": [f"J{n}" for n in sidings],
        "tracks": [{"name": "G", "length_m": 100}, *({"name": f"S{n}", "length_m": 100 * places[n]} for n in sidings)],
        "links": [[f"J{n - 1}" if n else "G.right", f"J{n}", 0.5] for n in sidings]
        + [[f"J{n}", f"S{n}.left", 0.5] for n in sidings],
        "workplaces": [{"name": "paths", "tracks": [f"S{n}" for n in sidings], "works": ["inspect"]}],
        "crews": [{"name": f"fitter {n}", "works": ["inspect"]} for n in (1, 2)],
    }
    stacks, fitters, now, arrivals, departures = [[] for _ in sidings], [0, 0], 0, [], []
    for unit in range(units):
        siding, kind = dice.choice([n for n in sidings if len(stacks[n]) < places[n]]), dice.choice("ABCDEF")
        parked, work = now + 1 + siding / 2, dice.choice([0, 0, 0, 11, 23, 27])
        ready = parked + 3
        if work:
            fitters = sorted([max(fitters[0], parked) + work, fitters[1]])
            ready = fitters[1]
        arrivals.append([2000 + unit, now, "G", "left", f"U{unit}", kind, 100, f"inspect:{work}" if work else ""])
        stacks[siding].append((kind, ready))
        now = parked + dice.randint(0, 4)
    for unit in range(units):
        siding = dice.choice([n for n in sidings if stacks[n]])
        kind, ready = stacks[siding].pop()
        now = max(now, ready) + 1 + siding / 2 + dice.randint(0, 4)
        departures.append([5000 + unit, now, "G", "left", kind, ""])
    return write(folder, station, arrivals, departures)


def benchmark(units, nights):
    for seed in range(nights):
        with tempfile.TemporaryDirectory() as folder:
            case, began, on_time = yardwright.load(full_night(Path(folder), seed, units)), time.process_time(), []

        def watch(progress, on_time=on_time, began=began):
            if progress.figures and not (on_time or progress.figures["delay"] or progress.figures["cancelled"]):
                on_time.append(f"no delay after {time.process_time() - began:.1f} s, ")

        figures = yardwright.plan(case, progress=watch).figures()
        print(f"night {seed}: {figures}; {''.join(on_time)}done after {time.process_time() - began:.1f} s of CPU")


if __name__ == "__main__":
    benchmark(*map(int, sys.argv[1:]))
