"""The search under rules that it was not written for. All yards here are invented."""

import logging
from dataclasses import replace
from math import inf
from random import Random

import pytest

import yardwright
from yards import hooks, rule, track, wagon, yard
from yardwright import Estimate, IllegalPlan, Order, PluginError, Rule, Strategy
from yardwright.search import slow_rules


def plan(case, effort=0.002):
    return yardwright.plan(case, effort=effort, cores=1)


def made(name="site", **methods):
    return type("Site", (Rule,), {"name": name, **methods})()


def errand(*rules, **more):
    """One wagon to go from A to B: a pick that ends at minute 4, and a drop that ends at minute 7."""
    return yard([track("A"), track("B")], [wagon("1", "A", to=("B",))], rules=rules, **more)


def test_extra_minutes_of_all_rules_add_up():
    slower = made("slower", extra_minutes=lambda self, step, yard: (step.travel + step.work) / 2)
    brake_test = made("brake-test", extra_minutes=lambda self, step, yard: 10 * (step.do == "pick"))
    assert [step.finish for step in plan(errand(slower, brake_test)).steps] == [16, 20.5]


def test_the_engine_waits_and_every_rule_is_asked_again():
    first = made("first", earliest=lambda self, step, yard: 30 if 20 <= step.start < 30 else None)
    second = made("second", earliest=lambda self, step, yard: 20 if step.do == "drop" else None)
    found = plan(errand(first, second))
    drop = found.steps[1]
    assert (found.status, found.hooks, drop.start, drop.wait, drop.finish) == ("optimal", 2, 30, 26, 33)
    assert "first" in drop.why


def test_infinity_refuses_and_endless_postponing_is_an_error():
    with pytest.raises(IllegalPlan, match="site"):
        yardwright.check(errand(made(earliest=lambda self, step, yard: inf)), hooks("A+1 B-1"))
    with pytest.raises(PluginError, match="without end"):
        plan(errand(made(earliest=lambda self, step, yard: step.start + 1)))


def test_the_new_names_stay_a_rules_own_unless_they_take_a_step_and_a_yard():
    class Old(Rule):
        name = "old"
        earliest: float

        def remember(self, wagons):
            return len(wagons)

        def check_haul(self, wagons):
            return "too many" if self.remember(wagons) > self.earliest else None

    assert plan(errand(Old(earliest=5))).minutes == 7


def test_a_memory_must_be_hashable():
    with pytest.raises(PluginError, match="hashable"):
        plan(errand(made(remember=lambda self, step, yard: [])))


def test_a_tally_on_the_rule_itself_is_pointed_to_remember():
    class Tally(Rule):
        name = "tally"

        def prepare(self, case):
            self._asked = 0

        def check_step(self, step, yard):
            self._asked += step.do == "drop" and step.finish > 0
            return "enough" if self._asked > 3 else None

    with pytest.raises(PluginError, match="`remember`"):
        plan(errand(Tally()))


def test_a_slow_rule_is_named(monkeypatch, caplog):
    clock = [0.0]
    monkeypatch.setattr(slow_rules, "perf_counter", lambda: clock[0])
    slow = made("slow", check_step=lambda self, step, yard: clock.append(clock.pop() + 1))
    with caplog.at_level(logging.WARNING):
        plan(errand(slow, rule("temporary-parking")))
    assert [record.getMessage().split("`")[1] for record in caplog.records] == ["slow"]


def test_a_route_is_found_though_hundreds_are_shorter():
    rungs = [(f"{a}{n}", f"{b}{n + 1}", 0.1) for n in range(8) for a in "xy" for b in "xy"]
    links = [
        ("lead", "A.left", 1),
        ("lead", "x0", 1),
        ("x8", "B.left", 1),
        *rungs,
        ("y3", "scale", 9),
        ("scale", "x5", 9),
    ]
    weigh = made(check_step=lambda self, step, yard: "no" if step.do == "drop" and "scale" not in step.route else None)
    found = plan(errand(weigh, links=links))
    assert (found.hooks, found.unplaced) == (2, {})


def sorting_yard(seed, *rules):
    random = Random(seed)
    tracks = [track("M1"), track("M2"), *(track(f"P{n}", "parking") for n in range(4))]
    wagons = [
        wagon(
            str(n),
            f"P{n // 6}",
            commodity=random.choice(["oil", "oil", "grain"]),
            load=random.choice([40, 60]),
            owner="ab"[n % 5 == 0],
        )
        for n in range(18)
    ]
    wagons.append(wagon("spare", "P3"))
    orders = [
        Order(name="D1", kind="delivery", commodity="oil", wagons=5),
        Order(name="D2", kind="delivery", commodity="grain", wagons=2),
    ]
    return yard(tracks, wagons, orders, [rule("target-tracks"), *rules])


def after(step, yard):
    return yard.held + step.wagons if step.do == "pick" else yard.held[: -len(step.wagons)]


def heavy_first(wagons):
    return None if [w.load for w in wagons] == sorted((w.load for w in wagons), reverse=True) else "heavy first"


def barrier(wagons):
    return "a barrier" if wagons and wagons[0].commodity == "oil" else None


def three(wagons):
    return "too long" if len(wagons) > 3 else None


def owned(wagons):
    return "not theirs" if any(wagon.owner == "b" for wagon in wagons) else None


def whole_pairs(wagons):
    numbers = {wagon.number for wagon in wagons}
    return "a pair" if any((str(n) in numbers) != (str(n + 1) in numbers) for n in (0, 4, 8, 12)) else None


def on_hooks(check):
    return {"check_step": lambda self, step, yard: check(after(step, yard)) if step.is_hook else None}


def on_completes(check):
    return {"check_step": lambda self, step, yard: check(step.wagons) if step.order else None}


STATEMENTS = {
    "order": ({"check_train": lambda self, order, wagons: heavy_first(wagons)}, on_completes(heavy_first)),
    "barrier": ({"check_haul": lambda self, wagons: barrier(wagons)}, on_hooks(barrier)),
    "length": ({"check_haul": lambda self, wagons: three(wagons)}, on_hooks(three)),
    "pairs": ({"check_haul": lambda self, wagons: whole_pairs(wagons)}, on_hooks(whole_pairs)),
    "choice": ({"check_selection": lambda self, order, wagon: owned([wagon])}, on_completes(owned)),
    "track": (
        {"check_target": lambda self, order, track: "not here" if track.name == "M2" else None},
        {"check_step": lambda self, step, yard: "not here" if step.order and step.track.name == "M2" else None},
    ),
}


@pytest.mark.parametrize("about", STATEMENTS)
def test_a_rule_plans_about_as_well_whichever_question_states_it(about):
    plans = [[plan(sorting_yard(seed, made(**methods)), 0.005) for seed in (1, 2)] for methods in STATEMENTS[about]]
    assert [found.unfilled for some in plans for found in some] == [{}] * 4
    least, most = sorted(sum(found.minutes for found in some) for some in plans)
    assert most <= 1.15 * least


@pytest.mark.parametrize("where", ["scale", "P3.left"])
def test_wagons_get_the_history_that_a_rule_asks_for(where):
    def remember(self, step, yard):
        passed = yard.held if where in step.route else ()
        return (yard.recall(self) or frozenset()) | {wagon.number for wagon in passed}

    def check_step(self, step, yard):
        if step.order and not {wagon.number for wagon in step.wagons} <= (yard.recall(self) or set()):
            return "not weighed"
        return None

    case = sorting_yard(1, made(remember=remember, check_step=check_step))
    links = (*case.station.links, ("P0.left", "scale", 2), ("scale", "M2.left", 2))
    assert plan(replace(case, station=replace(case.station, links=links))).unfilled == {}


def test_wagons_with_no_order_are_moved_if_the_end_costs_less():
    clear = made(final_cost=lambda self, yard: 500 * bool(yard.standing("P1")))
    assert plan(sorting_yard(1, clear)).yards[-1].standing("P1") == ()


def test_in_a_shortage_the_order_due_first_is_served():
    orders = [
        Order(name=name, kind="delivery", wagons=9, due=due, track=(on,))
        for name, due, on in (("late", 400, "A"), ("soon", 30, "C"))
    ]
    case = yard(
        [track(name) for name in "ABC"], [wagon(str(n), "B", load=5) for n in range(17)], orders, [rule("due-times")]
    )
    assert list(plan(case).unfilled) == ["late"]


class Ours(Strategy):
    name = "ours"
    owner: str
    park_on: str

    def wagons(self, order, wagons, yard):
        return [wagon for wagon in wagons if wagon.owner == self.owner]

    def parking(self, tracks, minutes, yard):
        return [track for track in tracks if track.name == self.park_on] or tracks


@pytest.mark.parametrize(("owner", "park_on"), [("A", "X"), ("B", "Y"), ("A", "Y")])
def test_the_strategies_settle_ties(owner, park_on):
    tracks = [track("M"), *(track(name, "parking", capacity=2) for name in "ABXY")]
    wagons = [wagon(f"{name}{load}", name, owner=name, load=load) for name in "AB" for load in (0, 9)]
    rules = [
        rule("target-tracks"),
        made(check_standing=lambda self, track, wagons: "no" if track.name in "AB" else None),
    ]
    case = yard(
        tracks, wagons, [Order(name="D", kind="delivery")], rules, [("lead", f"{t.name}.left", 1) for t in tracks]
    )
    found = plan(replace(case, ruleset=replace(case.ruleset, strategies=(Ours(owner=owner, park_on=park_on),))))
    train = next(step for step in found.steps if step.order)
    assert train.wagons[0].owner == owner
    assert found.steps[-1].track.name in (park_on, "M")


@pytest.mark.parametrize("search", ["joint", "greedy"])
def test_a_mixed_train_takes_its_rows_in_any_order(search):
    wagons = [
        wagon(str(n), "A", commodity=cargo, load=40 * (cargo == "oil")) for n, cargo in enumerate(["oil", "", "oil"])
    ]
    head = {"name": "T", "kind": "train", "mixed": True, "track": ("B",)}
    order = Order(**head, number="1", later=(Order(**head, commodity="oil", wagons=None, tonnes=70),))
    found = yardwright.plan(yard([track("A"), track("B")], wagons, [order]), search=search, effort=0.01, cores=1)
    assert (found.hooks, found.unfilled) == (2, {})


def test_an_estimates_own_helper_named_evaluator_stays_its_own():
    class Old(Estimate):
        name = "old"

        def evaluator(self, yard):
            return len(yard.standing("A"))

        def hooks_left(self, yard):
            return self.evaluator(yard)

    case = errand()
    assert plan(replace(case, ruleset=replace(case.ruleset, estimates=(Old(),)))).hooks == 2
