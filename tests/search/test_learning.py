"""The search under rules that no probe foresees, and its choices in a shift. All yards here are invented."""

from dataclasses import replace
from random import Random

import pytest

import yardwright
from shifts import SERVICES, random_shift, shift
from yards import rule, track, wagon, yard
from yardwright import Arrival, Budget, Estimate, Order, Rule, Service
from yardwright.search.annealing import Annealing
from yardwright.search.evaluator import Subproblem
from yardwright.search.following import Follower, followed
from yardwright.search.passes import Pass, Runner
from yardwright.search.solutions import solution_ending_at
from yardwright.yard.replay import begin
from yardwright.yard.services import with_assigned
from yardwright.yard.shunting import SCALE, Shunting
from yardwright_plugins.estimates import Runs
from yardwright_plugins.estimates.lessons import BARRIER, FIRST_GO, TRIPS


def plan(case, effort=0.003, **more):
    return yardwright.plan(case, effort=effort, cores=1, **more)


def made(**methods):
    return type("Site", (Rule,), {"name": "site", **methods})()


def to_load(*rules, count=4):
    wagons = [wagon(str(n), "P1", payload=60, tare=20) for n in range(count)]
    wagons += [wagon("spare", "P2", type="flat")] + [wagon(f"x{n}", "P2", type="flat", load=9) for n in range(12)]
    order = Order(name="D", kind="delivery", commodity="oil", wagons=count, services=("load", "weigh"), type="")
    return shift(wagons, [order], rules=[rule("target-tracks"), *rules])


def incline(self, step, yard):
    is_uphill = step.is_hook and "east" in step.route and step.route[-1][0] in "MPR"
    return "too heavy" if is_uphill and sum(one.tonnes for one in yard.held) > 170 else None


def reach(self, step, yard):
    kept = len(yard.held) - len(step.wagons) * (step.do == "drop")
    return "out of reach" if step.is_hook and step.track.name[0] == "L" and not kept else None


def lessons(case):
    shunting = Shunting(case)
    return [one.remedy for one in Runner(shunting, begin(shunting), Budget()).run(Pass(0, 2, steered=True)).learnt]


@pytest.mark.parametrize(("check", "remedy", "hooks"), [(incline, TRIPS, 9), (reach, BARRIER, 8)])
def test_a_refusal_teaches_the_remedy(check, remedy, hooks):
    case = to_load(made(check_step=check))
    assert lessons(case) == [remedy]
    found = plan(case, 0.01)
    assert (found.unfilled, found.hooks <= hooks) == ({}, True)


def test_a_rule_that_remembers_is_learnt_from():
    def remember(self, step, yard):
        return (*(yard.recall(self) or ()), step.track.name)

    def check_step(self, step, yard):
        return "worked before" if step.track.name == "B" and "B" in (yard.recall(self) or ()) else None

    wagons = [wagon(str(n), "A", to=("BC"[n % 2],)) for n in range(4)]
    case = yard([track(name) for name in "ABCD"], wagons, rules=[made(remember=remember, check_step=check_step)])
    assert lessons(case) == [FIRST_GO]
    assert plan(case).unplaced == {}


def test_an_estimate_that_knows_nothing_still_gets_the_shift_done():
    case = shift(
        [wagon("1", "P1", payload=60)], [Order(name="D", kind="delivery", commodity="oil", services=("load",))]
    )
    assert plan(replace(case, ruleset=replace(case.ruleset, estimates=(Estimate(),)))).unfilled == {}


def test_an_early_train_is_held_outside_for_a_later_one():
    wagons = [wagon("1", "T1"), wagon("2", "T2", load=9)]
    arrivals = [Arrival(train="T1", time=0, tracks=("R",)), Arrival(train="T2", time=5, tracks=("R",))]
    no_hooks = made(check_step=lambda self, step, yard: "no crew" if step.is_hook else None)
    found = plan(shift(wagons, [Order(name="D", kind="delivery", track=("R",))], arrivals, [no_hooks]))
    assert [(step.do, step.finish) for step in found.steps] == [("arrive", 5), ("complete", 5), ("arrive", 10)]


def test_a_service_is_put_off_until_another_wagon_has_been_fetched():
    services = [*SERVICES, Service(name="repair", tracks=("C",), minutes=100)]
    wagons = [wagon("1", "C", to=("U",)), wagon("2", "C", services=("repair",))]
    found = plan(shift(wagons, services=services))
    assert (found.steps[0].do, found.minutes) == ("pick", found.steps[0].finish + 100)


def test_an_order_is_not_formed_where_it_would_shut_a_wagon_out():
    wagons = [wagon("1", "M1", load=9), wagon("2", "P1", to=("M1",), services=("weigh",))]
    found = plan(shift(wagons, [Order(name="F", kind="form", number="1", track=("M1", "M2"))]))
    assert (found.unfilled, found.unplaced) == ({}, {})


def test_hooks_that_only_pass_the_time_are_taken_out():
    wagons = [wagon("1", "P1", to=("M1",)), wagon("2", "T")]
    shunting = Shunting(shift(wagons, arrivals=[Arrival(train="T", time=99, tracks=("R",))], engines="ab"))
    start = begin(shunting)
    hooks = [("pick", "P1", "a"), ("drop", "P2", "a"), ("pick", "P2", "b"), ("drop", "M1", "b")]
    steps = [{"do": do, "track": at, "engine": by, "route": [at], "wagons": ["1"]} for do, at, by in hooks]
    end = followed(shunting, start, {"steps": [*steps, {"do": "arrive", "train": "T", "track": "R", "wagons": ["2"]}]})
    pruned = Annealing(shunting, start, solution_ending_at(shunting, start, end), Random(0)).pruned(lambda work: False)
    assert (end.hooks, pruned.hooks, shunting.costs(pruned)) == (4, 2, shunting.costs(end))


def test_annealing_hands_an_errand_to_an_idle_engine():
    shunting = Shunting(shift([wagon("1", "P1", to=("M1",)), wagon("2", "L1", to=("U",))], engines="ab"))
    start, hooks = begin(shunting), [("pick", "P1", "1"), ("drop", "M1", "1"), ("pick", "L1", "2"), ("drop", "U", "2")]
    steps = [{"do": do, "track": at, "engine": "a", "route": [at], "wagons": [one]} for do, at, one in hooks]
    alone = solution_ending_at(shunting, start, followed(shunting, start, {"steps": steps}))
    assert Annealing(shunting, start, alone, Random(0)).run(1500, 1, lambda: False).minutes() == 6.5


@pytest.mark.parametrize("engines", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_a_sketch_can_be_followed_to_its_end(seed, engines):
    shunting = Shunting(random_shift(seed, orders=3, engines=engines))
    start = begin(shunting)
    best = Runs().evaluator(Subproblem(shunting, start, Random(0))).sketches(start, 1500, lambda: False)[0]
    end = Follower(shunting, with_assigned(start, best.assigned)).follow(best.moves)
    assert (end.is_light(), shunting.costs(end)[1] // SCALE) == (True, 0)


@pytest.mark.parametrize("engines", [1, 2])
def test_an_audit_checks_each_figure_afresh_and_changes_no_plan(engines):
    case = random_shift(2, orders=4, engines=engines)
    assert plan(case, 0.004, audit=True).costs == plan(case, 0.004).costs


def test_more_effort_never_gives_a_worse_shift():
    costs = [list(plan(random_shift(5, orders=5, engines=2), effort).costs.values()) for effort in (0.001, 0.004, 0.01)]
    assert costs == sorted(costs, reverse=True)
