"""Trains that stand until they are due, engines' stops, and the reasons that the papers give. All is invented."""

import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import pytest

import yardwright
from desk.kit import BY_HAND, WORKS, saved, write
from shifts import random_shift, shift
from yards import rule, track, wagon, yard
from yardwright import Arrival, Order, Rule, Service, Stop, answer
from yardwright.app.loading import planner_of

QUICK = {"effort": 0.005, "cores": 1}
MEAL = '{at: lead, from: "08:10", to: "08:40", why: meal}'


def rules(text):
    write("works/rules.yaml", f"extends: [standard]\nrules: {{{text}}}")


def station(more):
    write("works/station.yaml", WORKS["station.yaml"] + more)


def film(page):
    return json.loads(re.search(r'id="film">(.*?)</script>', Path(page).read_text("utf-8"), re.DOTALL)[1])["frames"]


def remarks(plan, name):
    [table] = [table for table in planner_of(plan.case).report(plan, "en").tables if table.name == name]
    return " | ".join(row[table.columns.index("Remarks")] for row in table.rows)


def test_the_list_and_the_replay_show_a_train_standing(run):
    rules("timetable: {}")
    write("works/orders.csv", "order,kind,commodity,wagons,due,destination\nD1,delivery,salt,2,09:00,Port\n")
    run("plan works --out plan.json")
    assert saved("plan.json")["steps"][-1]["leaves"] == 60
    said = run("check works plan.json --table hooks")
    assert "D1 complete, bound for Port, due 09:00, 53 min to spare, stands until 09:00" in said
    run("check works plan.json --out plan.html")
    formed, gone = film("plan.html")[-2:]
    assert (formed["clock"], len(formed["standing"])) == ("08:07", 2)
    assert (gone["clock"], gone["standing"], gone["caption"]) == ("09:00", [], "D1 leaves M1")


def test_a_case_may_start_with_a_track_closed(run):
    station('closed_until: {M1: "08:30"}\n')
    said = run(f"check works '{BY_HAND}' --table hooks")
    assert "wait until 08:28: a train is leaving M1" in said
    station("closed_until: {M9: 30}\n")
    assert "`M9`" in run("plan works", status=2)


def test_the_form_has_its_date_and_shift(run):
    text = WORKS["station.yaml"].replace('"08:00"', '"2026-03-05 01:00"')
    write("works/station.yaml", text + 'shifts: {day: "06:00", night: "18:00"}\n')
    plan = yardwright.plan(yardwright.load("works"), **QUICK)
    [form] = [table.form for table in planner_of(plan.case).report(plan, "en").tables if table.form]
    assert form.header[1:3] == [("Date", "2026-03-05"), ("Shift", "night")]


@pytest.mark.parametrize("engines", ["engine: {at: lead}", "engines: [{name: a, at: lead}, {name: b, at: lead}]"])
@pytest.mark.parametrize("paper", ["plan.json", "list.csv", "list.xlsx", "list.csv --lang zh"])
def test_runs_are_printed_and_read_back(run, paper, engines):
    write("works/station.yaml", WORKS["station.yaml"].replace("engine: {at: lead}", engines))
    rules(f"engine-stops: {{stops: [{MEAL.replace('08:10', '08:09')}, {{at: E1}}]}}")
    run("plan works --out first.json")
    run(f"check works first.json --out {paper}")
    run(f"check works {paper.split()[0]} --out again.json")
    assert saved("again.json")["steps"] == saved("first.json")["steps"]
    assert [step["track"] for step in saved("first.json")["steps"] if step["do"] == "run"][-1] == "E1.left"


def test_a_hand_written_list_must_make_its_stops(run):
    rules(f"engine-stops: {{stops: [{MEAL}, {{at: lead}}]}}")
    assert "must stand light at lead from 08:10 to 08:40" in run(f"check works '{BY_HAND} lead light'", status=1)
    assert "must end the plan at lead" in run("check works 'P1+2 M1-2 lead light P1+1 L1-1'", status=1)
    assert "holds wagons cannot run light" in run("check works 'P1+2 lead light M1-2'", status=1)
    whole = "'P1+2 M1-2 lead light P1+1 L1-1 lead light'"
    said = run(f"check works {whole} --table hooks")
    assert "lead light 08:08 stay there until 08:40 (meal) 3 P1 + 1" in said
    assert "08:43 wait until 08:40: meal" in said
    run(f"check works {whole} --out plan.html")
    assert [frame["caption"] for frame in film("plan.html") if frame["do"] == "run"] == [
        "The engine runs light to lead"
    ] * 2


def test_no_engine_runs_light_unless_a_rule_asks(run):
    write("plan.json", json.dumps({"steps": [{"do": "run", "track": "lead"}]}))
    assert "only where a rule gives it a stop" in run("check works plan.json", status=1)


@pytest.mark.parametrize("seed", range(6))
def test_every_engine_makes_its_stops_in_a_whole_shift(seed):
    case = random_shift(seed, engines=1 + seed % 2)
    stops = rule("engine-stops", stops=[{"at": "round", "from": 40, "to": 55}, {"at": "lead"}])
    case = replace(case, ruleset=replace(case.ruleset, rules=(*case.ruleset.rules, stops, rule("timetable"))))
    plan = pickle.loads(pickle.dumps(yardwright.plan(case, **QUICK)))
    assert plan.status == "feasible"
    for engine in case.station.every_engine:
        moves = [step for step in plan.steps if step.route and step.engine == engine.name]
        assert moves[-1].route[-1] == "lead"
        last = [step for step in moves if step.start < 55][-1]
        assert (last.do, last.track.name) == ("run", "round")
        assert last.finish <= 40
    assert "Bottleneck" in dict(planner_of(case).explain(plan, [], None, yardwright.Budget(**QUICK)).facts)


class Changeover(Rule):
    name = "changeover"

    @answer
    def earliest(self, step, yard):
        return 50 if step.service else None

    @answer
    def reason_to_wait(self, step, yard):
        return f"the hoses are changed after minute {step.start:g}"

    @answer
    def extra_service_minutes(self, step, yard):
        return 7


def test_a_rule_words_a_wait_and_lengthens_a_service():
    plan = yardwright.plan(shift([wagon("1", "C", commodity="tar", services=("wash",))], rules=[Changeover()]), **QUICK)
    assert [(step.start, step.finish) for step in plan.steps] == [(50, 72)]
    for table in ("hooks", "services/C"):
        assert "wait until 00:50: the hoses are changed after minute 0" in remarks(plan, table)


def test_a_racks_sheet_gives_every_wait():
    wagons = [wagon("1", "C", commodity="tar", services=("wash",), ready=20)]
    assert "wait until 00:20: the wagons on C are not ready" in remarks(
        yardwright.plan(shift(wagons), **QUICK), "services/C"
    )
    closed = rule("closures", windows=[{"of": ["wash"], "from": 0, "to": 45, "why": "no water"}])
    plan = yardwright.plan(shift(wagons, rules=[closed]), **QUICK)
    assert "wait until 00:45: wash is closed (no water)" in remarks(plan, "services/C")


def test_a_stop_must_be_somewhere():
    class Lost(Rule):
        name = "lost"

        @answer
        def engine_stops(self, engine):
            return [Stop(at="nowhere")]

    with pytest.raises(yardwright.PluginError, match="`nowhere`, which is no place"):
        yardwright.plan(yard([track("A")], [], rules=[Lost()]), **QUICK)


def test_a_late_train_is_the_bottleneck_and_not_the_engine():
    case = shift([wagon("1", "T", to=("P1",))], arrivals=[Arrival(train="T", time=200, tracks=("R",))])
    report = planner_of(case).explain(yardwright.plan(case, **QUICK), [], None, yardwright.Budget(**QUICK))
    assert dict(report.facts)["Bottleneck"].startswith("the wait for train T, with 199.5 of")


def test_explain_names_the_rule_that_keeps_a_wagon_from_its_service():
    wagons = [wagon("1", "P1", commodity="tar", payload=50), wagon("2", "P2", payload=50)]
    order = Order(name="D", kind="delivery", commodity="oil", services=("load",))
    plan = yardwright.plan(shift(wagons, [order], rules=[rule("anti-pollution")]), **QUICK)
    [row] = planner_of(plan.case).explain(plan, ["1"], None, yardwright.Budget(**QUICK)).tables[0].rows
    assert row[1] == "refused"
    assert row[2].startswith("anti-pollution")


@pytest.mark.parametrize(
    ("second", "order", "reason"),
    [
        (wagon("2", "A"), {"number": "2"}, "1 on A cannot be reached behind the pinned wagon 1"),
        (wagon("2", "B"), {"number": "2", "track": ("A",)}, "A (1) is taken by a wagon that may not move"),
        (wagon("2", "A", to=("B",)), None, "it is behind wagon 1, which may not move"),
    ],
)
def test_a_pinned_wagon_is_named_for_what_it_blocks(second, order, reason):
    orders = [Order(name="R", kind="return", **order)] if order else []
    case = yard([track("A"), track("B")], [wagon("1", "A"), second], orders, pinned=frozenset("1"))
    plan = yardwright.plan(case, **QUICK)
    assert reason in " ".join([*plan.unfilled.values(), *plan.unplaced.values()])


@pytest.mark.parametrize(("limit", "warned"), [({}, True), ({"at_once": 2}, False)])
def test_spots_are_not_taken_for_a_limit_in_silence(limit, warned):
    case = yard([track("A", spots=2)], [wagon(number, "A") for number in "123"])
    services = {"wash": Service(name="wash", tracks=("A",), **limit)}
    case = replace(case, station=replace(case.station, services=services))
    assert any("`capacity: 2`" in warning for warning in planner_of(case).warnings(case)) == warned


def test_compare_gives_each_figure_its_own_unit(run):
    rules("due-times: {weight: 2}, hook-price: {minutes: 5}")
    write("works/orders.csv", WORKS["orders.csv"].replace("12:00", "08:05"))
    write("a.txt", "P1+2 M1-2 P1+1 L1-1")
    write("b.txt", BY_HAND)
    said = run("compare works --plan a.txt --plan b.txt")
    assert "minutes 15 11 hooks 4 3 orders late 1 1 minutes late 2 6" in said
    assert "cost under hook-price 20 15 cost under due-times 4 12" in said
    assert " + " not in said


def test_time_to_spare_is_not_spent_on_hooks():
    """The plan ends at the same minute with or without a further hook, since wagon 9 is not ready before then."""
    wagons = [wagon("1", "A", to=("B",)), wagon("2", "A", to=("C",)), wagon("9", "D", to=("A",), ready=70)]
    plan = yardwright.plan(yard([track(name) for name in "ABCD"], wagons), **QUICK)
    assert (plan.minutes, plan.hooks) == (78, 5)


def test_one_engine_forms_trains_in_the_order_in_which_they_leave():
    dues = {"a": 150, "b": 30, "c": 110, "d": 70}
    wagons = [wagon(name, f"P{name}", commodity=name, load=9) for name in dues]
    orders = [Order(name=name, kind="delivery", commodity=name, due=due, track=("M",)) for name, due in dues.items()]
    tracks = [track("M"), *(track(f"P{name}", "parking") for name in dues)]
    plan = yardwright.plan(yard(tracks, wagons, orders, [rule("timetable"), rule("due-times")]), **QUICK)
    assert [(step.order.name, step.leaves) for step in plan.steps if step.order] == sorted(
        dues.items(), key=lambda d: d[1]
    )


def test_a_hand_over_keeps_a_train_on_its_track_until_it_leaves(run):
    rules("timetable: {}")
    run("check works 'P1+2 M1-2 P1+1 L1-1' --out plan.json")
    assert "a train keeps M1 closed until 12:00" in run("apply works plan.json --start 09:00 --folder second")
    assert yardwright.load("second").closed_until == {"M1": 180}
    for start, folder, closed in [("10:00", "third", {"M1": 120}), ("12:30", "fourth", {})]:
        run("plan second --out idle.json")
        run(f"apply second idle.json --start {start} --folder {folder}")
        assert yardwright.load(folder).closed_until == closed
        assert "# the day shift" in Path(folder, "station.yaml").read_text("utf-8")
    write("third/orders.csv", "order,kind,commodity,track\nD2,delivery,coal,M1\n")
    assert "Ends at 12:02" in run("plan third")


@pytest.mark.parametrize("engines", ["engine: {at: lead}", "engines: [{name: a, at: lead}]"])
@pytest.mark.parametrize("done", range(5))
def test_a_replan_keeps_the_runs_that_are_made_and_plans_the_rest(run, done, engines):
    write("works/station.yaml", WORKS["station.yaml"].replace("engine: {at: lead}", engines))
    rules(f"engine-stops: {{stops: [{MEAL}, {{at: lead}}]}}")
    run("check works 'P1+2 M1-2 lead light P1+1 L1-1 lead light' --out plan.json")
    run(f"replan works plan.json --done {done} --out new.json")
    assert [step["do"] for step in saved("new.json")["steps"]].count("run") == 2
    assert "legal" in run("check works new.json")
