"""Whole shifts and several engines. The properties are checked from a plan's JSON, with no help from the moves."""

import json
import re
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise
from random import Random

import pytest

import yardwright
from shifts import SERVICES, random_shift, shift
from yards import random_yard, rule, wagon
from yardwright import Arrival, Engine, IllegalPlan, InputError, Order

SLACK = 0.011


def plan(case, **more):
    return yardwright.plan(case, effort=0.0005, cores=1, **more)


def loading(count=2, name="D"):
    return Order(name=name, kind="delivery", commodity="oil", wagons=count, services=("wash?", "load", "weigh"))


def empties(*cargoes, on="P1"):
    return [wagon(f"{on}{n}", on, commodity=cargo, payload=60) for n, cargo in enumerate(cargoes)]


def served(found):
    return [(step.service.name, len(step.wagons)) for step in found.steps if step.service]


def test_wagons_are_loaded_weighed_and_sent():
    found = plan(shift(empties("", "oil"), [loading()], rules=[rule("target-tracks")]))
    assert served(found) == [("load", 2), ("weigh", 2)]
    assert [(one.commodity, one.load) for one in found.steps[-1].wagons] == [("oil", 60)] * 2
    # The pick ends at 3.5, the drop at 8.5 and the loading at 28.5. Then come a pick, the weighing and a drop.
    assert found.minutes == 28.5 + 3 + 3 + 5


@pytest.mark.parametrize(("rules", "washed"), [([], []), (["anti-pollution"], [("wash", 1)])])
def test_a_wagon_is_washed_only_where_a_rule_needs_it(rules, washed):
    found = plan(shift(empties("oil", "tar"), [loading()], rules=map(rule, rules)))
    assert [call for call in served(found) if call[0] == "wash"] == washed
    assert not found.unfilled


def test_a_rack_serves_one_order_after_another():
    services = [replace(one, tracks=("L1",)) if one.name == "load" else one for one in SERVICES]
    found = plan(shift(empties(*[""] * 8), [loading(4), loading(4, "E")], services=services))
    assert (served(found).count(("load", 4)), found.unfilled) == (2, {})


def test_a_train_waits_until_the_engine_has_left_its_track():
    wagons = [wagon("1", "R", to=("P1",)), wagon("2", "T")]
    found = plan(shift(wagons, arrivals=[Arrival(train="T", time=1, tracks=("R",))], rules=[rule("train-waits")]))
    assert [(step.do, step.finish) for step in found.steps] == [("pick", 3.5), ("drop", 6.5), ("arrive", 4.5)]
    assert found.costs["minutes + train-waits"] == 6.5 + 3.5


@pytest.mark.parametrize("search", ["greedy", "exhaustive"])
def test_the_papers_searches_say_that_they_plan_no_services(search):
    with pytest.raises(InputError, match="does not plan arrivals or services"):
        plan(shift(empties(""), [loading(1)]), search=search)


def test_engines_hand_wagons_over_where_neither_may_do_it_all():
    limits = {"a": {"tracks": ["P1", "P2"]}, "b": {"tracks": ["P2", "U"]}}
    case = shift([wagon("1", "P1", to=("U",))], rules=[rule("engine-limits", engines=limits)], engines="ab")
    assert [step.engine for step in plan(case).steps] == ["a", "a", "b", "b"]


@cache
def planned(seed, engines):
    case = random_shift(seed, engines=engines)
    return case, json.loads(json.dumps(plan(case).as_json()))


@pytest.mark.parametrize("seed", range(8))
def test_no_wagon_is_lost_and_no_service_is_skipped(seed):
    case, found = planned(seed, 1)
    replayed = yardwright.check(case, found)
    assert replayed.status == "feasible"
    end = [one for place in case.station.tracks for one in replayed.yards[-1].standing(place)]
    gone = [number for step in found["steps"] if step["do"] == "complete" for number in step["wagons"]]
    assert sorted([*gone, *(one.number for one in end)]) == sorted(one.number for one in case.wagons)
    rows = {order.name: order.services for order in case.orders}
    assigned = {entry["wagon"]: rows[entry["order"]] for entry in found["assigned"]}
    assert sorted(assigned) == sorted(gone)
    for one in case.wagons:
        calls = [step for step in found["steps"] if step["do"] == "service" and one.number in step["wagons"]]
        needed = (*one.services, *assigned.get(one.number, ()))
        pattern = "".join(f"({name.rstrip('?')},){'?' * name.endswith('?')}" for name in needed)
        assert re.fullmatch(pattern, "".join(f"{step['service']}," for step in calls))
        assert all(first["finish"] <= then["finish"] for first, then in pairwise(calls))


@pytest.mark.parametrize("engines", [1, 2])
def test_a_plan_with_any_one_step_spoilt_fails(engines):
    case, found = planned(1, engines)
    for index, step in enumerate(found["steps"]):
        spoilt = [
            {"finish": step["finish"] + 1},
            {"start": step["start"] + 1},
            {"track": "M2" if step["track"] != "M2" else "M1"},
        ]
        for steps in ([], *([step | change] for change in spoilt)):
            with pytest.raises(IllegalPlan):
                yardwright.check(
                    case, found | {"steps": [*found["steps"][:index], *steps, *found["steps"][index + 1 :]]}
                )


def uses(case, steps):
    """For each hook: (engine, place or track, from, until), for all that it holds and then keeps."""
    minutes = {frozenset(link[:2]): link[2] for link in case.station.links}
    minutes |= {frozenset((f"{t.name}.left", f"{t.name}.right")): t.through_minutes for t in case.station.tracks}
    kept, holding = {}, dict.fromkeys((engine.name for engine in case.station.engines), 0)
    for step in steps:
        engine, route = step["engine"], step["route"]
        step["arrives"] = step["start"] + sum(minutes[frozenset(pair)] for pair in pairwise(route))
        through = [a.split(".")[0] for a, b in pairwise(route) if a.split(".")[0] == b.split(".")[0]]
        yield from ((engine, name, step["start"], step["arrives"]) for name in (*route, *through))
        yield from ((engine, name, step["start"], step["finish"]) for name in (route[-1], step["track"]))
        if holding[engine]:
            last = kept[engine]
            yield from ((engine, name, last["finish"], step["arrives"]) for name in (last["route"][-1], last["track"]))
        holding[engine] += {"pick": 1, "drop": -1, "service": 0}[step["do"]] * len(step["wagons"])
        kept[engine] = step


def conflicts(case, steps):
    pairs = combinations(list(uses(case, steps)), 2)
    return [(a, b) for a, b in pairs if a[0] != b[0] and a[1] == b[1] and min(a[3], b[3]) - max(a[2], b[2]) > SLACK]


def as_worked(steps, random):
    """The hooks as crews would make them who heed only their own lists' waits, and take their time."""
    lists = {}
    for step in steps:
        own = lists.setdefault(step["engine"], [])
        awaited = [
            lists[w["engine"]][w["hook"] - 1]["finish" if w["finished"] else "arrives"] for w in step.get("after", ())
        ]
        start = max([own[-1]["finish"] if own else 0, *awaited]) + random.choice([0, 0, 15 * random.random()])
        late = {key: step[key] - step["start"] + start for key in ("start", "arrives", "finish")}
        own.append(step | late | {"finish": late["finish"] + random.choice([0, 9 * random.random()])})
        yield own[-1]


def sorting(seed, engines):
    case = random_yard(seed, size=12, more_tracks=4)
    fleet = tuple(
        Engine(name=name, at=at) for name, at in zip("abc"[:engines], ("lead", "T3.left", "C.left"), strict=False)
    )
    return case, replace(case, station=replace(case.station, engines=fleet))


@pytest.mark.parametrize("engines", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_engines_never_meet_even_if_the_clock_slips(seed, engines):
    if seed % 2:
        case, found = planned(seed, engines)
    else:
        alone, case = sorting(seed, engines)
        found = plan(case).as_json()
        assert list(found["costs"].values()) <= list(plan(alone).costs.values())
    steps = [dict(step) for step in found["steps"] if "route" in step]
    assert conflicts(case, steps) == []
    for trial in range(20):
        assert conflicts(case, list(as_worked(steps, Random(trial)))) == []


def test_a_second_engine_is_used_where_it_pays():
    wagons = [wagon("1", "P1", to=("M1",)), wagon("2", "L1", to=("U",))]
    found = plan(shift(wagons, engines="ab"))
    assert (found.minutes, {step.engine for step in found.steps}) == (6.5, {"a", "b"})
    assert plan(shift(wagons, engines="ab", rules=[rule("one-engine-at-a-time")])).minutes == 13
