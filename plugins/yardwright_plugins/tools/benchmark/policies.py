"""How long policies take on a large invented yard."""

import csv
import json
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import Any

import yardwright
from yardwright import Report

WAGONS, TRACKS, ORDERS = 1000, 300, 40
GOODS = [f"{word} {number}" for word in ("acid", "苯") for number in range(10)]
OWNERS = [f"firm-{number}" for number in range(30)]


def time_policies(count: int, seed: int = 0) -> Report:
    """The time to load the yard with this many policies, from its files to a case that is ready to plan."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        _write_yard(folder, Random(seed))
        policies = {f"policy-{number}": _policy(number) for number in range(count)}
        (folder / "policies.yaml").write_text(json.dumps({"policies": policies}, ensure_ascii=False), "utf-8")
        yardwright.load(folder)  # So that imports count in neither time.
        began = perf_counter()
        yardwright.load(folder)
        bare, began, cpu = perf_counter() - began, perf_counter(), process_time()
        case: Any = yardwright.load(folder, ruleset=folder / "policies.yaml")
        seconds, cpu = perf_counter() - began, process_time() - cpu
    facts = [
        ("Seconds to load", seconds),
        ("Of CPU", cpu),
        ("With no policies", bare),
        ("Tags given", sum(len(one.tags) for one in (*case.wagons, *case.station.tracks, *case.orders))),
        ("Policies that match nothing", sum("matches nothing" in warning for warning in case.warnings)),
        ("Rules made", len(case.ruleset.rules)),
    ]
    title = f"{count} policies over {WAGONS:,} wagons, {TRACKS} tracks and {ORDERS} orders (invented)"
    return Report(title, facts)


def _policy(number: int) -> dict[str, Any]:
    """Ten kinds in turn. Each set of ten builds on the tags of the set before it."""
    turn = number // 10
    goods, heavy, riverside, key, placed = (f"{tag}-{turn}" for tag in ("goods", "heavy", "riverside", "key", "placed"))
    earlier = {"tag": {"not": f"placed-{turn - 1}"}} if turn else {}
    when, then = [
        ({"wagon": {"commodity": GOODS[turn % 2 :: 2], "loaded": True} | earlier}, {"tag": goods}),
        ({"wagon": {"tag": goods, "load": {"above": 20.5 + turn % 20}}}, {"tag": heavy}),
        ({"track": {"riverside": True, "length_m": {"below": 280.5}}}, {"tag": riverside}),
        ({"wagon": {"tag": heavy, "track": {"same_as": "track.name"}}, "track": {"tag": riverside}}, {"tag": placed}),
        ({"order": {"owner": {"same_as": "wagon.owner"}}, "wagon": {"tag": placed}}, {"tag": key}),
        ({"order": {"tag": key, "price": {"above": 50000}}}, {"set": {"urgent": True}}),
        ({"wagon": {"tag": heavy}, "track": {"tag": riverside}}, {"forbid": "standing"}),
        ({"wagon": {"tag": goods, "owner": {"not": {"same_as": "track.owner"}}}, "track": {}}, {"forbid": "standing"}),
        ({"wagon": {"commodity": {"same_as": "order.commodity"}}, "order": {"urgent": True}}, {"forbid": "selection"}),
        ({"order": {"tag": key}, "track": {"owner": {"same_as": "order.owner"}}}, {"forbid": "target"}),
    ][number % 10]
    return {"when": when, "then": then}


def _write_yard(folder: Path, random: Random) -> None:
    names = [f"T{number}" for number in range(TRACKS)]
    tracks = [
        {"name": name, "function": "marshalling", "length_m": random.randint(200, 300)}
        | {"riverside": random.random() < 0.3, "owner": random.choice(OWNERS)}
        for name in names
    ]
    station = {"format": 1, "ruleset": "none", "engine": {"at": "lead"}, "junctions": ["lead"], "tracks": tracks}
    (folder / "station.yaml").write_text(json.dumps(station | {"links": [["lead", name, 1] for name in names]}))
    wagons = [[f"{n:07}", random.choice(names), random.randrange(650) / 10] for n in range(WAGONS)]
    orders = [[f"D{n}", "delivery", random.randrange(100_000)] for n in range(ORDERS)]
    for name, columns, rows in (("wagons", "number track load", wagons), ("orders", "order kind price", orders)):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerow([*columns.split(), "commodity", "owner"])
            csv.writer(file).writerows([*row, random.choice(GOODS), random.choice(OWNERS)] for row in rows)
