"""Invented whole shifts, with arrivals, services and several engines."""

from dataclasses import replace
from random import Random

from yards import rule, track, wagon, yard
from yardwright import Arrival, Engine, Order, Service, Timing

SERVICES = (
    Service(name="wash", tracks=("C",), minutes=15, effect="clean"),
    Service(name="load", tracks=("L1", "L2"), minutes=10, per_wagon=5, effect="load", crews=1),
    Service(name="unload", tracks=("U",), minutes=20, effect="unload", at_once=2),
    Service(name="weigh", tracks=("W",), per_wagon=1, coupled=True),
)


def shift(wagons, orders=(), arrivals=(), rules=(), engines=(), services=SERVICES):
    """Two groups of tracks, joined by a throat and by a longer way round."""
    west = [track("R", "reception"), track("M1"), track("M2"), track("P1", "parking"), track("P2", "parking")]
    east = [track(name, "works", capacity=4) for name in ("L1", "L2", "U", "C", "W")]
    links = [("lead", f"{one.name}.left", 0.5) for one in west] + [("east", f"{one.name}.left", 0.5) for one in east]
    links += [("lead", "throat", 1), ("throat", "east", 1), ("lead", "round", 3), ("round", "east", 3)]
    minutes = Timing(couple=3, uncouple=2, departure=5)
    case = yard(
        west + east,
        wagons,
        orders,
        rules,
        links,
        minutes,
        ("lead", "east", "throat", "round"),
        arrivals=tuple(arrivals),
    )
    fleet = tuple(Engine(name=name, at=at) for name, at in zip(engines, ("lead", "east", "lead"), strict=False))
    return replace(case, station=replace(case.station, services={one.name: one for one in services}, engines=fleet))


def random_shift(seed, orders=2, engines=1):
    random = Random(seed)
    wagons, asked = [], []
    for number in range(orders):
        size, loads, due = random.randint(1, 3), random.random() < 0.6, random.choice([None, 60, 120])
        for _ in range(size):
            cargo = (
                {"commodity": random.choice(["", "oil", "tar"])} if loads else {"commodity": f"ore{number}", "load": 50}
            )
            wagons.append(wagon(str(len(wagons)), random.choice(["P1", "P2", "T1", "T2"]), payload=60, **cargo))
        row = {"kind": "delivery", "commodity": "oil", "services": ("wash?", "load", "weigh")}
        if not loads:
            row = {"kind": "return", "commodity": f"ore{number}", "services": ("weigh", "unload")}
        asked.append(Order(name=f"D{number}", wagons=size, due=due, **row))
    wagons.append(wagon("own", "P1", commodity="sand", load=9, services=("weigh",), to=("P2",)))
    trains = sorted({one.track for one in wagons} & {"T1", "T2"})
    arrivals = [Arrival(train=name, time=random.choice([0, 10, 40]), tracks=("R",)) for name in trains]
    windows = [{"of": [random.choice(["throat", "load", "L1", "R"])], "from": 20, "to": 35}]
    rules = [rule(name) for name in ("target-tracks", "anti-pollution", "due-times", "train-waits")]
    rules += [rule("temporary-parking", only_empty=False), rule("closures", windows=windows)]
    if engines > 1 and random.random() < 0.2:
        rules.append(rule("one-engine-at-a-time"))
    wagons.sort(key=lambda one: one.track)
    return shift(wagons, asked, arrivals, rules, ("a", "b", "c")[:engines] if engines > 1 else ())
