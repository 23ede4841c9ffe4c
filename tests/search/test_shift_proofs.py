"""The bound and the proof for shifts and several engines, against brute force on tiny invented yards."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

import yardwright
from shifts import random_shift
from yards import rule, track, wagon, yard
from yardwright import Arrival, Engine, Order, Service
from yardwright.search.shift_bound import ShiftBound
from yardwright.yard.move import Move
from yardwright.yard.plan import named_costs
from yardwright.yard.services import with_assigned
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import State

DEPTH = 4  # hooks


def tiny_shift(seed):
    random = Random(seed)
    coupled, engines = random.random() < 0.4, 1 + (seed % 3 == 0)
    service = Service(name="s", tracks=("B",), minutes=random.choice([2, 15]), per_wagon=2, coupled=coupled, crews=1)
    wagons = [wagon("1", "A", load=9), wagon("2", random.choice("AT"), to=(random.choice("AC"),) * (engines == 1))]
    arrivals = [Arrival(train="T", time=random.choice([0, 9]), tracks=("A", "C"))] * (wagons[1].track == "T")
    order = Order(
        name="D", kind="delivery", services=("s",), due=random.choice([None, 12]), track=("B", "C")[seed % 2 :]
    )
    windows = [{"of": [random.choice(["lead", "s", "C"])], "from": 3, "to": 11}]
    rules = [rule("due-times"), rule("train-waits"), rule("closures", windows=windows)]
    case = yard([track(name) for name in "ABC"], wagons, [order], rules, arrivals=tuple(arrivals))
    fleet = (Engine(name="a", at="lead"), Engine(name="b", at="C.left")) if engines > 1 else ()
    return replace(case, station=replace(case.station, services={"s": service}, engines=fleet))


def successors(shunting, state):
    tracks, some = range(len(state.rakes)), [one for size in (1, 2) for one in combinations((0, 1), size)]
    moves = [Move("arrive", on, train=0) for on in tracks if state.outside()]
    moves += [Move("service", 1, service=0, wagons=wagons) for wagons in some]
    moves += [Move("complete", on, order=0, engine=engine) for on in tracks for engine in shunting.engines]
    steps = [shunting.make(state, move) for move in moves]
    for engine, end in product(shunting.engines, shunting.layout.ends) if state.hooks < DEPTH else ():
        view = state.for_engine(engine)
        steps += [shunting.hook(view, end, count) for count in (-2, -1, 1, 2)]
        steps += [shunting.hook(view, end, 0, Move("service", 1, service=0, wagons=wagons)) for wagons in some]
    return [step for step in steps if isinstance(step, State)]


def brute_force(shunting, state, bound):
    ends = [brute_force(shunting, after, bound) for after in successors(shunting, state)]
    best = min(filter(None, [*ends, state.is_light() and shunting.costs(state)]), default=None)
    assert best is None or bound(state) <= best
    return best


@pytest.mark.parametrize("seed", range(9))
def test_a_tiny_shift_is_proved_and_brute_force_agrees(seed):
    case = tiny_shift(seed)
    shunting = Shunting(case)
    starts = [with_assigned(shunting.outset(), assigned) for assigned in ({}, {0: ("D", 1)})]
    best = named_costs(shunting.rules, min(brute_force(shunting, start, ShiftBound(shunting)) for start in starts))
    plan = yardwright.plan(case, effort=0.2, cores=1)
    assert (plan.status, plan.search["gap"]) == ("optimal", 0)
    assert plan.costs == best if plan.hooks <= DEPTH else list(plan.costs.values()) <= list(best.values())


@pytest.mark.parametrize("seed", range(4))
def test_no_state_of_a_plan_has_a_bound_above_its_cost(seed):
    case = random_shift(seed, orders=4, engines=1 + seed % 2)
    plan, shunting = yardwright.plan(case, effort=0.002, cores=1), Shunting(case)
    bounds = [list(named_costs(shunting.rules, ShiftBound(shunting)(state)).values()) for state in plan.yards]
    assert list(plan.search["bound"].values())[-1] > 0
    assert max(bounds) == list(plan.costs.values())
