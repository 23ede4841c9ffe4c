from dataclasses import replace

import pytest

import yardwright
from yards import rule, track, wagon, yard
from yardwright import Order, PluginError, Strategy
from yardwright_plugins.searches import papers

TRACKS = [track("M"), track("P1", "parking"), track("P2", "parking"), track("L1", "loading"), track("L2", "loading")]
RULES = [rule("target-tracks"), rule("temporary-parking")]


def oil(number, track, **more):
    return wagon(number, track, commodity="oil", load=50, **more)


def delivery(name="D", wagons=2, **more):
    return Order(name=name, kind="delivery", commodity="oil", wagons=wagons, **more)


def used(plan):
    return [[w.number for w in step.wagons] for step in plan.steps if step.order]


def test_exhaustive_times_every_group_and_parking_track_and_greedy_one():
    wagons = [wagon("x", "L1"), oil("1", "L1"), oil("2", "L1"), oil("3", "L2"), oil("4", "L2")]
    case = yard(TRACKS, wagons, [delivery()], RULES)
    exhaustive, greedy = (yardwright.plan(case, search=search) for search in ("exhaustive", "greedy"))
    # The group on L2; and that on L1, with x parked on P1, on P2 or back on L1.
    assert exhaustive.search["schemes"] == 4
    assert greedy.search["schemes"] == 1
    assert used(greedy) == used(exhaustive) == [["3", "4"]]
    assert [(row["order"], row["minutes"], row["cut_short"]) for row in greedy.search["orders"]] == [("D", 14, False)]


def test_best_carriages_takes_standing_wagons_even_if_they_are_farther():
    wagons = [oil("1", "L1", state="handling", ready=1), oil("2", "L2")]
    case = yard(TRACKS, wagons, [delivery(wagons=1)], RULES)
    assert used(yardwright.plan(case, search="greedy")) == [["2"]]
    assert used(yardwright.plan(case, search="exhaustive")) == [["1"]]


def test_scattered_wagons_are_chosen_freely():
    wagons = [oil("1", "P1", state="handling", ready=1), oil("2", "P2"), oil("3", "L2")]
    plan = yardwright.plan(yard(TRACKS, wagons, [delivery()], RULES), search="greedy")
    assert sorted(used(plan)[0]) == ["1", "2"]
    assert plan.search["schemes"] == 3


def test_nearest_track_parks_by_the_shortest_route():
    case = yard(TRACKS, [wagon("x", "L1"), oil("1", "L1")], [delivery(wagons=1)], RULES)
    plan = yardwright.plan(case, search="greedy")
    assert [step.track.name for step in plan.steps] == ["L1", "M", "P1", "M"]


def test_urgent_orders_go_first_and_placements_last():
    wagons = [oil("1", "L1"), oil("2", "L1"), wagon("3", "L2", to=("P2",))]
    case = yard(TRACKS, wagons, [delivery("A", 1), delivery("B", 1, urgent=True)], RULES)
    plan = yardwright.plan(case, search="greedy")
    assert [row["order"] for row in plan.search["orders"]] == ["B", "A"]
    assert (plan.status, plan.steps[-1].track.name) == ("feasible", "P2")


def test_it_says_where_the_budget_cut_it_short(monkeypatch):
    monkeypatch.setattr(papers, "STEPS_AN_ORDER", 12)
    wagons = [oil(str(number), name) for number, name in enumerate(["P1", "P2", "L1", "L2"])]
    plan = yardwright.plan(yard(TRACKS, wagons, [delivery()], RULES), search="exhaustive")
    assert plan.status == "feasible"
    assert plan.search["orders"][0]["cut_short"]


def test_a_strategy_that_fails_is_named():
    class Broken(Strategy):
        name = "broken"

        def groups(self, order, groups, yard):
            return groups[9:][0]

    case = yard(TRACKS, [oil("1", "L1")], [delivery(wagons=1)])
    case = replace(case, ruleset=replace(case.ruleset, strategies=(Broken(),)))
    with pytest.raises(PluginError, match="strategy `broken` failed in groups: IndexError"):
        yardwright.plan(case, search="greedy")
