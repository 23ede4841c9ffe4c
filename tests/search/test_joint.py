from dataclasses import replace
from itertools import count

import pytest

import yardwright
from yards import hooks, random_yard, rule, track, wagon, yard
from yardwright import Budget, Estimate, Order, PluginError, Rule, Timing
from yardwright.search.passes import Pass, Runner
from yardwright.search.solutions import simplified, solution_ending_at
from yardwright.yard.replay import replay
from yardwright.yard.shunting import Shunting

ABC = [track("A"), track("B"), track("C")]


def plan(case, effort=0.02, **more):
    return yardwright.plan(case, effort=effort, cores=1, **more)


def with_rules(case, *rules):
    return replace(case, ruleset=replace(case.ruleset, rules=rules))


def test_a_yard_with_nothing_to_do_has_an_empty_optimal_plan():
    found = plan(yard(ABC, [wagon("1", "A", to=("A",))]))
    assert (found.status, found.steps) == ("optimal", ())


def test_hooks_that_take_no_time_are_not_made_for_nothing():
    case = yard(ABC, [wagon("1", "A", to=("C",)), wagon("2", "B", to=("C",))], minutes=Timing())
    shunting = Shunting(case)
    start = shunting.outset()
    wasteful = replay(shunting, hooks("B+1 A-1 A+2 C-2"))
    assert simplified(shunting, start, solution_ending_at(shunting, start, wasteful), lambda: False).hooks == 3


def test_two_orders_share_one_trip():
    wagons = [wagon("1", "C", block="x"), wagon("2", "C", block="y")]
    orders = [Order(name=block, kind="form", block=block, track=(name,)) for block, name in (("x", "A"), ("y", "B"))]
    case = yard(ABC, wagons, orders)
    assert (plan(case).status, plan(case).hooks) == ("optimal", 3)
    assert plan(case, search="greedy").hooks == 4


def test_blocks_are_sorted_from_the_head():
    wagons = [wagon(f"{n}{block}", "A", block=block) for n, block in enumerate("cabcbaacbcabbcacabca")]
    rows = [Order(name="T", kind="form", block=block, wagons=None) for block in "abc"]
    found = plan(yard(ABC, wagons, [replace(rows[0], later=tuple(rows[1:]))]), 0.005)
    assert [w.block for w in found.steps[-1].wagons] == sorted(w.block for w in wagons)


def test_a_train_that_stays_is_completed_as_soon_as_it_is_formed():
    wagons = [wagon("1", "B", block="x"), *(wagon(f"p{n}", "C", to=("B",)) for n in range(17))]
    for seed in range(4):
        found = plan(yard(ABC, wagons, [Order(name="F", kind="form", block="x", track=("A",))]), 0.005, seed=seed)
        done = next(index for index, step in enumerate(found.steps) if step.order)
        assert found.steps[done - 1].track.name == "A"


def test_wagons_on_the_only_way_to_other_work_are_moved_and_put_back():
    tracks = [track("A"), track("G", through_minutes=1), track("S")]
    links = [("lead", "A.left", 1), ("lead", "G.left", 1), ("G.right", "S.left", 1)]
    wagons = [*(wagon(f"g{n}", "G", to=("G",)) for n in range(18)), wagon("1", "S", to=("A",))]
    found = plan(yard(tracks, wagons, links=links))
    assert [(step.do, step.track.name) for step in found.steps] == [
        ("pick", "G"),
        ("pick", "S"),
        ("drop", "A"),
        ("drop", "G"),
    ]


def test_a_rule_may_call_for_cuts_inside_a_run():
    class OneAtATime(Rule):
        name = "one-at-a-time"

        def check_step(self, step, yard):
            return "one only" if step.do == "drop" and step.track.name == "B" and len(step.wagons) > 1 else None

    found = plan(yard(ABC, [wagon(str(n), "A", to=("B",)) for n in range(18)], rules=[OneAtATime()]), 0.005)
    assert (found.status, found.hooks) == ("feasible", 19)


def test_a_wagon_is_dug_out_from_behind_many_trips_worth_of_others():
    wagons = [*(wagon(str(n), "A") for n in range(24)), wagon("deep", "A", to=("B",))]
    found = plan(yard(ABC, wagons, rules=[rule("load-limits", max_wagons=2)]), 0.002)
    assert (found.status, found.hooks) == ("feasible", 26)


def test_a_rule_may_want_a_trains_wagons_alike():
    class OneOwner(Rule):
        name = "one-owner"

        def check_train(self, order, wagons):
            return "mixed" if len({w.owner for w in wagons}) > 1 else None

    wagons = [wagon(str(n), "A", owner="xyz"[n % 3]) for n in range(18)]
    assert plan(yard(ABC, wagons, [Order(name="R", kind="return", wagons=6)], [OneOwner()]), 0.01).unfilled == {}


def test_a_mixed_train_is_sorted_so_that_clashing_cargoes_stay_apart():
    wagons = [wagon(str(n), "A", commodity=cargo, load=50) for n, cargo in enumerate("abbaabacbabbaababbab")]
    case = yard(ABC, wagons, [Order(name="D", kind="delivery", wagons=None)], [rule("segregation", apart=[["a", "b"]])])
    train = "".join(w.commodity for w in plan(case, 0.02).steps[-1].wagons)
    assert train in ("a" * 9 + "c" + "b" * 10, "b" * 10 + "c" + "a" * 9)


def test_a_train_is_put_in_an_order_in_which_it_may_stand():
    class BrakeAtHead(Rule):
        name = "brake-at-head"

        def check_standing(self, track, wagons):
            return "no brake" if track.name == "B" and wagons[0].type != "brake" else None

    wagons = [wagon(str(n), "A", type="brake" if n == 9 else "open") for n in range(18)]
    found = plan(yard(ABC, wagons, [Order(name="F", kind="form", wagons=None, track=("B",))], [BrakeAtHead()]))
    assert found.steps[-1].wagons[0].type == "brake"


def test_a_rule_is_not_asked_about_absurd_times():
    class Interest(Rule):
        name = "interest"

        def finish_cost(self, order, minute):
            return 1.01**minute

    assert plan(yard(ABC, [wagon("1", "A")], [Order(name="F", kind="form", track=("B",))], [Interest()])).hooks == 2


def test_a_long_order_book_is_filled_on_few_tracks():
    blocks = [f"b{n}" for n in range(16)]
    wagons = [
        wagon(f"{name}{block}", name, block=block) for name in "AB" for block in blocks[:: 1 if name == "A" else -1]
    ]
    orders = [Order(name=block, kind="return", block=block, wagons=2, track=("C",)) for block in blocks]
    shunting = Shunting(yard([*ABC, track("D")], wagons, orders))
    first = Runner(shunting, shunting.outset(), Budget()).run(Pass(0, 1, steered=True))
    assert len(first.solution.trains) == 16


def test_a_pass_does_not_dither_when_the_work_is_far_off():
    tracks = [track(name) for name in "ABCDEF"]
    links = [("lead", "A.left", 1), *(("A.left", f"{n}.left", 1) for n in "BCDE"), ("A.left", "F.left", 500)]
    wagons = [*(wagon(str(n), "ABC"[n // 4]) for n in range(12)), wagon("far", "F", to=("E",))]
    links += [("lead", f"J{n}", 0) for n in range(200)]
    shunting = Shunting(yard(tracks, wagons, links=links))
    assert Runner(shunting, shunting.outset(), Budget()).run(Pass(0, 1, steered=True)).solution.unplaced == ""


def test_the_fewest_wagons_are_left_when_a_track_is_too_short():
    tracks = [track("A"), track("B", length_m=40)]
    wagons = [wagon(str(n), "A", to=("B",), length=length) for n, length in enumerate([25, 13, 13, 13])]
    assert plan(yard(tracks, wagons)).unplaced == {"0": "B has room for 40.0 m, and 64.0 m of wagons are bound for it"}


def test_the_callback_sees_progress_and_can_stop_the_search():
    seen = []
    found = plan(random_yard(4, size=20, more_tracks=5), 1000, progress=lambda now: seen.append(now) or len(seen) > 3)
    assert 4 <= len(seen) <= 5
    assert found.search["passes"] < 10
    assert list(found.costs.values()) <= list(seen[0].figures.values())


def test_an_estimate_of_ones_own_guides_the_search():
    class Strays(Estimate):
        name = "strays"

        def hooks_left(self, yard):
            asked.append(yard)
            return len(yard.standing("A"))

    asked = []
    case = yard(ABC, [wagon(str(n), "A", to=("BC"[n // 9],)) for n in range(18)])
    found = plan(replace(case, ruleset=replace(case.ruleset, estimates=(Strays(),))), 0.005)
    assert asked
    assert (found.unplaced, found.hooks) == ({}, 3)


class Fickle(Rule):
    name = "fickle"

    def prepare(self, case):
        self.calls = count()

    def check_haul(self, wagons):
        return "no" if next(self.calls) % 7 == 5 else None


def test_an_audit_names_a_rule_whose_answers_change():
    case = yard(ABC, [wagon(str(n), "A", to=("BC"[n % 2],)) for n in range(4)], rules=[Fickle()])
    with pytest.raises(PluginError, match="rule `fickle`: check_haul does not depend on its arguments alone"):
        plan(case, audit=True)
    honest = with_rules(case, rule("load-limits", max_wagons=2))
    assert plan(honest, audit=True).body() == plan(honest).body()


@pytest.mark.parametrize("cores", [1, 2])
@pytest.mark.parametrize(
    ("method", "answer", "message"),
    [
        ("check_haul", lambda *_: 1 / 0, "rule `faulty` failed in check_haul: ZeroDivisionError"),
        ("check_standing", lambda *_: False, "rule `faulty`: check_standing must return None or a reason, not False"),
        ("cost", lambda *_: -1, "rule `faulty`: cost must return a number from 0 up, not -1"),
        ("final_cost", lambda *_: float("nan"), "rule `faulty`: final_cost must return a number from 0 up, not nan"),
    ],
)
def test_a_rule_that_misbehaves_stops_the_run_and_is_named(method, answer, message, cores):
    faulty = type("Faulty", (Rule,), {"name": "faulty", method: answer})
    with pytest.raises(PluginError, match=message):
        yardwright.plan(yard(ABC, [wagon("1", "A", to=("B",))], rules=[faulty()]), cores=cores)
