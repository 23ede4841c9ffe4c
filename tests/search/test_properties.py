import json

import pytest

import yardwright
from yards import random_yard


def ranked(plan):
    return list(plan.costs.values())


@pytest.mark.parametrize("seed", range(25))
def test_every_plan_replays_and_keeps_its_wagons(seed):
    case = random_yard(seed, size=9, more_tracks=3)
    plans = {search: yardwright.plan(case, search=search, effort=0.005, cores=1) for search in ("joint", "greedy")}
    for plan in plans.values():
        replayed = yardwright.check(case, json.loads(json.dumps(plan.as_json())))
        assert replayed.costs == plan.costs
        gone = []
        for step, yard in zip(replayed.steps, replayed.yards[1:], strict=True):
            gone += step.wagons if step.order and step.order.leaves else ()
            standing = [wagon for track in case.station.tracks for wagon in yard.standing(track)]
            assert sorted(w.number for w in (*standing, *yard.held, *gone)) == sorted(w.number for w in case.wagons)
    assert ranked(plans["joint"]) <= ranked(plans["greedy"])


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_more_effort_never_gives_a_worse_plan(seed):
    case = random_yard(seed, size=20, more_tracks=5)
    costs = [ranked(yardwright.plan(case, effort=effort, cores=1)) for effort in (0.002, 0.01, 0.03)]
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("size", [6, 20])
def test_the_number_of_cores_does_not_change_the_plan(size):
    case = random_yard(11, size=size, more_tracks=4)
    one, *others = (yardwright.plan(case, effort=0.03, cores=cores) for cores in (1, 2, 5))
    for other in others:
        assert other.body() == one.body()
        assert other.search["states"] == one.search["states"]
