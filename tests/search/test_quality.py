"""Plans must not get worse. The yards are invented, and a fixed budget of work gives the same plans everywhere.

Each limit is 2% above what the search reached when it was set, since any change to the search moves single plans by
luck. Lower a limit when the search improves. Never raise one without knowing what was gained for it.
"""

from random import Random

import pytest

import yardwright
from shifts import random_shift
from yards import rule, track, wagon, yard
from yardwright import Order, Timing


def trains(seed):
    random = Random(seed)
    tracks = [track("M1"), track("M2"), *(track(f"P{n}", "parking", capacity=10) for n in range(7))]
    cargoes = [random.choice("abcd") for _ in range(16)]
    wagons = [wagon(str(n), f"P{n // 8}", commodity=cargoes[n // 2], load=50) for n in range(32)]
    sizes = {cargo: min(2 * cargoes.count(cargo), 5) for cargo in sorted(set(cargoes))}
    orders = [Order(name=cargo, kind="delivery", commodity=cargo, wagons=size) for cargo, size in sizes.items()]
    rules = [rule("target-tracks"), rule("temporary-parking"), rule("load-limits", max_wagons=8)]
    return yard(tracks, wagons, orders, rules, minutes=Timing(couple=3, uncouple=2, per_wagon=0.1))


def placements(seed):
    random = Random(seed)
    tracks = [track(f"T{n}", capacity=9) for n in range(7)]
    wagons = [wagon(str(n), f"T{n // 5}", to=(f"T{(n * 3 + random.randrange(3)) % 7}",)) for n in range(25)]
    return yard(tracks, wagons, rules=[rule("load-limits", max_wagons=7)])


LIMITS = {
    "trains": (trains, 253),
    "placements": (placements, 512),
    "shifts": (lambda seed: random_shift(seed, orders=4), 568),
    "two engines": (lambda seed: random_shift(seed, orders=4, engines=2), 554),
}


@pytest.mark.parametrize("kind", LIMITS)
def test_the_total_cost_does_not_rise(kind):
    make, limit = LIMITS[kind]
    plans = [yardwright.plan(make(seed), effort=0.004, cores=1) for seed in range(4)]
    assert [plan.status for plan in plans if plan.status == "partial"] == []
    assert sum(list(plan.costs.values())[-1] for plan in plans) <= limit
