from math import inf
from random import Random

import pytest

import yardwright
from yard.surveyed import ENGINE, WAGON, BruteForce, load, random_station
from yardwright.yard.layout import Layout
from yardwright.yard.routes import Movement


@pytest.mark.parametrize("seed", range(60))
def test_the_route_search_agrees_with_brute_force(tmp_path, seed):
    station, random = random_station(seed), Random(seed)
    layout, brute = Layout(case := load(tmp_path, station)), BruteForce(station)
    routes = layout.routes
    for start in layout.ends:
        wagons, full = random.choice([0, 1, 2, 5]), random.sample(range(4), random.choice([0, 1, 2]))
        movement, blocked = Movement(float(ENGINE + WAGON * wagons), bool(wagons), ()), sum(1 << n for n in full)
        expected = brute.minutes(routes.places[start.place], wagons, frozenset(f"T{n}" for n in full))
        for goal in layout.ends:
            ends, minutes = (start.place, goal.place, blocked, movement), expected.get(routes.places[goal.place], inf)
            fresh = Layout(case).routes.first(*ends)
            assert routes.minutes(*ends) == pytest.approx(minutes)
            assert routes.distances(start.place)[goal.place] <= minutes + 1e-9
            assert not wagons or minutes == inf or start.side == goal.side
            assert fresh.is_same(routes.first(*ends)) if fresh else minutes == inf
            every = routes.open(*ends) + routes.further(*ends)
            assert min((route.minutes for route in every), default=inf) == pytest.approx(minutes)
            for route in every:
                assert (route.places[0], route.places[-1]) == (routes.places[start.place], routes.places[goal.place])
                assert route.holds(movement.length) and not route.through & blocked
                assert route.engine_outermost or not wagons


@pytest.mark.parametrize("seed", range(30))
def test_an_optimal_plan_is_as_good_as_brute_force(tmp_path, seed):
    station, random = random_station(seed, junctions=3, tracks=3), Random(seed)
    wagons = [(track, f"T{random.randrange(3)}") for track in random.sample(["T0", "T1", "T2"] * 2, 3)]
    rows = "".join(f"{n},{track},{WAGON},{to}\n" for n, (track, to) in enumerate(wagons))
    plan = yardwright.plan(load(tmp_path, station, "number,track,length,to\n" + rows), effort=0.01, cores=1)
    unplaced, minutes = BruteForce(station).optimum(wagons)
    assert (len(plan.unplaced), plan.status) == (unplaced, "partial" if unplaced else "optimal")
    assert plan.minutes == pytest.approx(minutes, abs=0.01)
