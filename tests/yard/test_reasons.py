import pytest

import yardwright
from yards import rule, track, wagon, yard
from yardwright import Order, Rule
from yardwright.base.language import language

AB = [track("A"), track("B")]


def plan(*arguments, **more):
    return yardwright.plan(yard(*arguments, **more), effort=0.003, cores=1)


def oil(count):
    return [wagon(str(n), "A", commodity="oil", load=50) for n in range(count)]


def delivery(name="D", **more):
    return Order(name=name, kind="delivery", commodity="oil", **more)


def test_a_shortage_is_counted_and_the_rest_is_planned():
    found = plan(AB, oil(4), [delivery(wagons=6), delivery("E", wagons=2), delivery("T", wagons=None, tonnes=300)])
    assert found.status == "partial"
    assert found.unfilled == {
        "D": "needs 6 loaded wagons of oil; the yard has 4",
        "T": "needs 300 t in loaded wagons of oil; the yard has 200 t",
    }


def test_the_order_that_took_the_wagons_is_named():
    found = plan(AB, oil(4), [delivery(wagons=3), delivery("U", wagons=3, urgent=True)])
    assert found.unfilled == {"D": "needs 3 loaded wagons of oil; 3 went to U, which leaves 1"}


def test_the_rule_that_refuses_wagons_is_named():
    found = plan(
        AB,
        [wagon("1", "A", commodity="tar")],
        [Order(name="L", kind="load", commodity="oil")],
        [rule("anti-pollution")],
    )
    assert found.unfilled == {
        "L": "needs 1 empty wagon for oil; the yard has none, apart from 1 that anti-pollution refuses"
    }


def test_the_tracks_that_cannot_take_a_train_are_named():
    tracks = [track("A", "parking"), track("B", capacity=1)]
    assert plan(tracks, oil(2), [delivery(wagons=2)], [rule("target-tracks")]).unfilled == {
        "D": "no track can take it: B (room for 1) is too short for 2 wagons; A is refused by target-tracks"
    }


@pytest.mark.parametrize("size", [{"wagons": 3}, {"wagons": None, "tonnes": 120}])
def test_a_train_that_is_too_long_is_measured_by_its_shortest_wagons(size):
    wagons = [wagon(str(n), "A", commodity="oil", load=50, length=m) for n, m in enumerate([17, 12, 12.5, 12])]
    found = plan([track("A"), track("B", length_m=30.5)], wagons, [delivery(track=("B",), **size)])
    assert found.unfilled == {"D": "no track can take it: B (30.5 m) is too short for a train of at least 36.5 m"}


def test_wagons_that_nearly_suit_are_counted():
    wagons = [*oil(1), wagon("b", "A", commodity="oil", load=50, to=("A",)), wagon("e", "A", commodity="oil")]
    case = yard(AB, [*wagons, wagon("t", "A", commodity="tar")], [delivery(wagons=2)])
    assert yardwright.plan(case, effort=0.003, cores=1).unfilled == {
        "D": "needs 2 loaded wagons of oil; the yard has 1, apart from 1 bound for A and 1 standing empty"
    }
    with language("zh"):
        reason = yardwright.check(case, {"steps": []}).unfilled["D"]
    assert reason == "需要 2 辆重车（oil）；站内可用：1，另有 1 辆已指定去 A、1 辆是空车"


def test_rows_that_want_the_same_wagons():
    found = plan(AB, oil(3), [delivery(wagons=2, later=(delivery(wagons=2),))])
    assert found.unfilled == {"D": "2 of its rows need 4 wagons between them, and only 3 suit those rows"}


def test_wagons_on_a_track_that_is_out_of_use():
    assert plan(AB, oil(2), [delivery(wagons=2)], out_of_use=frozenset("A")).unfilled == {
        "D": "needs 2 loaded wagons of oil; 2 on A cannot be fetched, as it is out of use, which leaves none"
    }


def test_a_train_that_a_rule_refuses():
    reason = plan(AB, oil(2), [delivery(wagons=2)], [rule("load-limits", min_wagons=3)]).unfilled["D"]
    assert "make a train that is refused (load-limits: " in reason


def test_what_was_only_not_found_is_not_called_impossible():
    case = yard(AB, oil(20), [delivery(wagons=2)], [rule("stage-cycle", minutes=5)])
    reason = yardwright.plan(case, search="greedy").unfilled["D"]
    assert reason.startswith(
        "the search found no way to do it; after this plan, the direct way is barred (stage-cycle: "
    )


def test_too_many_wagons_for_a_track_or_for_a_spot():
    wagons = [wagon(str(n), "A", to=("B",)) for n in range(3)]
    assert list(plan([track("A"), track("B", spots=2)], wagons).unplaced.values()) == [
        "B has 2 spots, and 3 wagons are bound for it"
    ]
    wagons = [wagon(str(n), "A", to=("B",), spot=(4,)) for n in range(2)]
    assert list(plan([track("A"), track("B", spots=4)], wagons).unplaced.values()) == [
        "2 wagons need the same spot on B"
    ]


def test_a_pinned_wagon_and_a_track_out_of_use():
    wagons = [wagon("1", "A", to=("B",))]
    assert plan(AB, wagons, pinned=frozenset("1")).unplaced == {"1": "it may not move"}
    assert plan(AB, wagons, out_of_use=frozenset("B")).unplaced == {"1": "B is out of use"}


def test_a_spot_that_the_track_does_not_have():
    found = plan([track("A"), track("B", spots=1)], [wagon("1", "A", to=("B",), spot=(9,))])
    assert found.unplaced == {"1": "B has no such spot"}


class OneWagon(Rule):
    name = "one-wagon"

    def check_standing(self, track, wagons):
        return "B takes one wagon" if track.name == "B" and len(wagons) > 1 else None


def test_a_train_that_may_not_stand_on_its_track():
    reason = plan(AB, oil(2), [delivery(wagons=2, track=("B",))], [OneWagon()]).unfilled["D"]
    assert reason.endswith("make a train that is refused (one-wagon: B takes one wagon)")


def test_the_rule_that_refused_most_is_named_though_the_direct_way_is_open():
    class NoTrains(Rule):
        name = "no-trains"

        def check_step(self, step, yard):
            return "no train leaves today" if step.order else None

    reason = plan(AB, oil(2), [delivery(wagons=2, track=("B",))], [NoTrains()]).unfilled["D"]
    assert reason.endswith("; the rule that refused most steps is no-trains (no train leaves today)")
