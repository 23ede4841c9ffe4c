"""What each report does to the yard and the list, and how the planner gets out of what it leaves."""

from datetime import datetime, timedelta

import pytest

from log.kit import WORKS, facts_of, first, hooks, replan, work
from yardwright_plugins.log import CannotBeTrue, Malformed


def loading(step):
    return step.get("running")


def tracks(log):
    return {name: " ".join(wagons) for name, wagons in log.shift()["yard"]["tracks"].items() if wagons}


def test_a_list_that_is_worked_as_given_never_goes_stale(log):
    assert (log.shift()["revision"], log.shift()["stale"], log.shift()["unfilled"]) == (1, None, [])
    work(log, until=lambda _: log.shift()["stale"])
    assert (log.shift()["steps"], log.shift()["stale"], log.yard().open_orders) == ([], None, [])


def test_a_hook_that_is_done_takes_the_arrival_and_the_service_that_it_needed(log):
    work(log, until=loading)
    service = first(log, do="service")
    assert service["running"] and service["after"] == []
    pick = first(log, do="pick", track="L1")
    assert service["id"] in pick["after"]
    for step in [s for s in log.shift()["steps"] if s.get("engine") == pick["engine"]]:
        log.report({"type": "done", "step": step["id"], "at": step["finish"]})
        if step == pick or step["id"] == pick["id"]:
            break
    assert service["id"] in log.yard().done
    assert [(log.yard().wagons[n].commodity, log.yard().wagons[n].load) for n in pick["wagons"]] == [("diesel", 60)] * 2


def test_a_running_service_stays_through_any_replan_and_never_ends_before_now(log):
    work(log, until=loading)
    service = first(log, do="service")
    shift = replan(log, afresh=True)
    assert shift["steps"][0] == service
    assert {entry["wagon"] for entry in shift["assigned"]} == set(service["wagons"])
    log.report({"type": "overrun", "step": service["id"], "until": "09:30"})
    assert first(log, do="service")["finish"] == 90
    assert first(log, do="pick", track="L1")["finish"] >= 92
    log.report({"type": "acknowledge", "at": "11:00"})
    assert min(step["finish"] for step in log.shift()["steps"]) >= 180


def test_a_hook_that_overruns_holds_up_what_follows(log):
    hook = first(log, do="pick")
    log.report({"type": "overrun", "step": hook["id"], "until": 25})
    assert first(log, id=hook["id"])["finish"] == 25


def test_a_service_for_only_some_wagons_leaves_the_others_as_they_were(log):
    work(log, until=loading)
    service = first(log, do="service")
    served, other = service["wagons"]
    log.report({"type": "done", "step": service["id"], "wagons": [served], "at": service["finish"]})
    assert (log.yard().wagons[served].load, log.yard().wagons[other].load) == (60, 0)
    assert log.shift()["stale"]
    assert replan(log)["unfilled"] == []


def test_an_order_cancelled_while_loading_leaves_the_cargo_free_for_another(log):
    work(log, until=loading)
    wagons = first(log, do="service")["wagons"]
    assert "had been served for D1" in log.report({"type": "cancel", "order": "D1"}).entry.said()[0]
    assert "D1 is cancelled" in log.shift()["stale"]
    log.report({"type": "order", "rows": [{"order": "X", "kind": "delivery", "commodity": "Diesel", "wagons": 2}]})
    shift = replan(log)
    assert (shift["stale"], shift["unfilled"], shift["assigned"]) == (None, [], [])
    assert sorted(first(log, order="X")["wagons"]) == sorted(wagons)
    work(log)


def test_a_track_report_moves_loses_and_finds_wagons(log):
    said = log.report({"type": "track", "track": "p1", "wagons": ["3", "06", {"number": "99", "load": 9}]}).entry.said()
    assert tracks(log) == {"P1": "03 06 99", "P2": "04 05"}
    assert log.shift()["yard"]["lost"] == ["01", "02"]
    assert "01 02 should be on P1, and is lost until it is reported again" in said
    assert (log.yard().wagons["06"].track, log.yard().wagons["03"].track) == ("P1", "P1")
    assert [entry["order"] for entry in replan(log)["unfilled"]] == ["D1"]
    log.report({"type": "track", "track": "P3", "wagons": ["01", "02"]})
    assert (log.shift()["yard"]["lost"], replan(log)["unfilled"]) == ([], [])


def test_a_new_wagon_never_counts_as_having_no_length(log):
    said = log.report({"type": "track", "track": "P3", "wagons": [{"number": "99", "type": "g70"}]}).entry.said()
    wagon = log.yard().wagons["99"]
    assert (wagon.type, wagon.length, wagon.tare, wagon.guessed) == ("G70", 12, 20, {"length", "tare"})
    assert "wagon 99 has no `length`, so 12 is taken" in said


def test_an_overfull_track_is_flagged_and_then_cleared(log):
    spare = [{"number": str(number), "length": 12, "tare": 20} for number in range(11, 18)]
    said = log.report({"type": "track", "track": "P3", "wagons": spare}).entry.said()
    assert said == ["P3 holds 7 wagons, and has room for 6"] == [log.shift()["stale"]]
    assert replan(log)["stale"] is None
    assert replan(log)["changes"] == 0
    work(log)
    assert len(log.shift()["yard"]["tracks"]["P3"]) <= 6


def test_a_wagon_where_it_may_not_stand_is_taken_away(log_of):
    rule = """\
from yardwright import Rule, hookimpl
class NoCoal(Rule):
    name = "no-coal"
    def check_standing(self, track, wagons):
        return "no coal here" if track.name == "P3" and any(w.commodity == "coal" for w in wagons) else None
@hookimpl
def rules():
    return [NoCoal]
"""
    log = log_of(rules_yaml="plugins: [site.py]\nrules: {no-coal: {}, target-tracks: {}}\n", site_py=rule)
    said = log.report({"type": "track", "track": "P3", "wagons": ["03", "06"]}).entry.said()
    assert said == ["P3 is in breach of no-coal: no coal here"]
    replan(log)
    work(log)
    assert "06" not in log.shift()["yard"]["tracks"]["P3"]


def test_what_a_rule_remembers_outlasts_a_replan_and_the_process(log_of):
    rule = """\
from yardwright import Rule, answer, hookimpl
INTERFACE = 3
class Once(Rule):
    name = "once"
    @answer
    def remember(self, step, yard):
        return bool(yard.recall(self) or (step.is_hook and step.track.name == "P2"))
    @answer
    def check_step(self, step, yard):
        return "P2 is worked once" if step.is_hook and step.track.name == "P2" and yard.recall(self) else None
@hookimpl
def rules():
    return [Once]
"""
    log = log_of(rules_yaml="plugins: [site.py]\nrules: {once: {}, target-tracks: {}}\n", site_py=rule)
    log.report({"type": "hook", "engine": "south", "do": "pick", "track": "P2", "count": 2})
    log.report({"type": "order", "rows": [{"order": "X", "kind": "delivery", "commodity": "coal"}]})
    with type(log)(log.store.path) as again:
        assert [entry["order"] for entry in replan(again, afresh=True)["unfilled"]] == ["X"]
    said = log.report({"type": "hook", "engine": "south", "do": "pick", "track": "P2", "count": 1}).entry.said()
    assert said == ["it is in breach: once: P2 is worked once"]


def test_a_hook_off_the_list_is_flagged_if_it_breaks_a_rule(log):
    log.report({"type": "hook", "engine": "north", "do": "pick", "track": "P2", "count": 3})
    entry = log.report({"type": "hook", "engine": "north", "do": "drop", "track": "S1", "count": 1}).entry
    assert "temporary-parking" in entry.said()[0]
    assert log.shift()["yard"]["engines"]["north"] == {"at": "S1.left", "held": ["04", "05"]}
    assert log.shift()["stale"] and replan(log)["stale"] is None
    work(log)


def test_a_defective_wagon_is_loaded_for_no_order_and_goes_to_repair(log):
    wagon = first(log, do="service")["wagons"][0]
    log.report({"type": "wagon", "number": wagon, "set": {"to": "S1", "services": "repair"}})
    assert "defective" in log.shift()["stale"]
    assert replan(log, effort=0.02)["unfilled"] == []
    assert wagon not in first(log, service="load")["wagons"]
    work(log)
    assert (tracks(log)["S1"], log.yard().wagons[wagon].load, log.yard().defects) == (wagon, 0, {})


def test_a_weighed_load_changes_only_that(log):
    log.report({"type": "wagon", "number": "04", "set": {"载重": "52.5", "note": "weighed"}})
    wagon = log.yard().wagons["04"]
    assert (wagon.load, wagon.commodity, wagon.length, wagon.extra["Note"]) == (52.5, "salt", 14, "weighed")
    assert log.shift()["stale"] is None


def test_a_dead_engine_keeps_its_place_and_its_wagons(log):
    log.report({"type": "hook", "engine": "south", "do": "pick", "track": "P2", "count": 1})
    log.report({"type": "out-of-use", "of": "south", "place": "far"})
    shift = replan(log, effort=0.02)
    assert {engine for engine, *_ in hooks(shift)} == {"north"}
    assert not any("far" in step.get("route", ()) for step in shift["steps"])
    assert shift["yard"]["engines"]["south"] == {"at": "far", "held": ["04"]}
    assert [entry["order"] for entry in shift["unfilled"]] == ["D2"]
    log.report({"type": "in-use", "of": "south", "place": "M2"})
    assert replan(log, effort=0.02)["unfilled"] == []


def test_with_no_engine_left_only_the_train_comes_in(log):
    log.report_all([{"type": "out-of-use", "of": name} for name in ("north", "south")])
    shift = replan(log)
    assert ([step["do"] for step in shift["steps"]], len(shift["unfilled"]), shift["stale"]) == (["arrive"], 3, None)


def test_until_is_planned_by_but_only_in_use_lets_a_crew_go_there(log):
    log.report({"type": "out-of-use", "of": "rack", "until": "08:30"})
    drop = first(log, do="drop", track="L1")
    assert (log.shift()["stale"], drop["needs_in_use"], drop["finish"] > 30) == (None, ["L1"], True)
    log.report({"type": "acknowledge", "at": "09:00"})
    assert first(log, do="drop", track="L1")["needs_in_use"] == ["L1"]
    log.report({"type": "in-use", "of": "L1"})
    assert "needs_in_use" not in first(log, do="drop", track="L1")


@pytest.mark.parametrize("thing", ["M1", "far", "04"])
def test_what_is_out_of_use_is_not_used(log, thing):
    log.report({"type": "out-of-use", "of": thing})
    shift = replan(log)
    assert shift["stale"] is None
    assert not any(thing in (step["track"], *step.get("route", ()), *step["wagons"]) for step in shift["steps"])


def test_a_train_may_be_late_new_or_off(log):
    log.report({"type": "train", "train": "t1", "time": "09:10"})
    assert (first(log, do="arrive")["finish"], log.shift()["stale"]) == (70, None)
    new = {"number": "08", "commodity": "ORE", "load": 50, "tare": 22, "length": 14}
    log.report({"type": "train", "train": "T2", "time": 20, "track": "R1", "wagons": [new]})
    assert log.shift()["stale"] == "the list does not take T2 in"
    log.report({"type": "train", "train": "T1", "wagons": []})
    replan(log)
    assert (first(log, order="D3")["wagons"], "07" in log.yard().wagons) == (["08"], False)


def test_a_late_report_that_a_newer_one_contradicts_is_kept_but_not_applied(log):
    pick = first(log, do="pick", track="P1")
    log.report({"type": "track", "track": "P1", "wagons": ["01", "02", "03"], "at": 20})
    entry = log.report({"type": "done", "step": pick["id"], "at": 5}).entry
    assert not entry.applied and "have P1 checked" in entry.said()
    assert (tracks(log)["P1"], log.shift()["yard"]["to_check"]) == ("01 02 03", ["P1"])
    assert log.report({"type": "track", "track": "P2", "wagons": ["05", "04", "06"], "at": 5}).entry.applied
    log.report({"type": "track", "track": "P1", "wagons": ["01", "02", "03"]})
    assert log.shift()["yard"]["to_check"] == []


def test_a_step_from_a_withdrawn_list_is_recorded_and_flagged(log):
    pick = first(log, do="pick", track="P1")
    log.report({"type": "out-of-use", "of": "P1"})
    replan(log)
    said = log.report({"type": "done", "step": pick["id"]}).entry.said()
    assert {"this step is from a list that has been withdrawn", "P1 is out of use"} <= set(said)
    assert log.shift()["yard"]["engines"][pick["engine"]]["held"] == pick["wagons"]


def test_an_undo_that_would_make_a_later_report_untrue_names_it(log):
    log.report({"id": "a", "type": "hook", "engine": "south", "do": "pick", "track": "P2", "count": 3})
    log.report({"id": "b", "type": "hook", "engine": "south", "do": "drop", "track": "P3", "count": 3})
    with pytest.raises(CannotBeTrue, match="the report b could then not be true"):
        log.report({"type": "undo", "report": "a"})
    log.report({"id": "c", "type": "undo", "report": "b"})
    log.report({"type": "undo", "report": "c"})
    assert tracks(log)["P3"] == "04 05 06"


@pytest.mark.parametrize(
    ("report", "error", "words"),
    [
        ([], Malformed, "a report is a JSON object"),
        ({"type": "don"}, Malformed, "type: no type `don`; did you mean `done`?"),
        ({"type": "done"}, Malformed, "step: "),
        ({"type": "done", "step": "s1", "stpe": 1}, Malformed, "stpe: unknown key"),
        ({"type": "done", "step": "s999"}, CannotBeTrue, "step: no list that was issued has a step `s999`"),
        ({"type": "cancel", "order": "D1", "at": "noon"}, Malformed, "at: expected minutes or a clock time"),
        ({"type": "cancel", "order": "D1", "at": 1e300}, Malformed, "at: "),
        ({"type": "cancel", "order": "D9"}, CannotBeTrue, "order: no order `D9`"),
        ({"type": "hook", "do": "pick", "track": "P1", "count": 1}, Malformed, "engine: it must name"),
        (
            {"type": "hook", "engine": "north", "do": "drop", "track": "P1", "count": 6},
            CannotBeTrue,
            "count: it cannot",
        ),
        ({"type": "track", "track": "P9", "wagons": []}, Malformed, "track: no track `P9`"),
        ({"type": "track", "track": "P1", "wagons": ["01", "1"]}, Malformed, "wagons: wagon 01 is listed twice"),
        ({"type": "track", "track": "P1", "wagons": ["77"]}, CannotBeTrue, "give a row for one that is new"),
        ({"type": "track", "track": "P1", "wagons": [{"number": "9", "load": "x"}]}, Malformed, "wagons, item 1, load"),
        ({"type": "wagon", "number": "01", "set": {"to": "P9"}}, Malformed, "set, to: no track `P9`"),
        ({"type": "wagon", "number": "01", "set": {"track": "P2"}}, Malformed, "`track` cannot be set"),
        ({"type": "train", "train": "T9", "time": 5}, CannotBeTrue, "a new one needs its"),
        ({"type": "train", "train": "T1", "wagons": ["01"]}, CannotBeTrue, "wagon 01 is in the yard"),
        ({"type": "order", "rows": [{"order": "X"}]}, Malformed, "needs a `kind`"),
        ({"type": "out-of-use", "of": "nowhere"}, Malformed, "of: no track, junction, engine or wagon"),
        ({"type": "out-of-use", "of": "P1", "place": "lead"}, Malformed, "place: only an engine"),
        ({"type": "undo", "report": "nothing"}, CannotBeTrue, "report: the log has no report"),
    ],
)
def test_a_refusal_names_the_report_the_field_and_the_cause_and_changes_nothing(log, report, error, words):
    before = facts_of(log)
    with pytest.raises(error) as refusal:
        log.report_all([{"type": "cancel", "order": "D2"}, report])
    assert str(refusal.value).startswith("report 2: ") and words in str(refusal.value)
    assert (facts_of(log), log.version()[0]) == (before, 0)


def test_by_the_wall_clock_now_is_the_time_of_day_and_a_clock_time_is_of_the_nearest_day(log_of):
    now = [datetime(2031, 5, 4, 8, 10)]
    log = log_of(clock="wall", today=lambda: now[0])
    assert (log.shift()["now"], log.shift()["start"], log.shift()["steps"][0]["start"] >= 10) == (
        10,
        "2031-05-04 08:00",
        True,
    )
    with pytest.raises(CannotBeTrue, match="50 minutes from now"):
        log.report({"type": "cancel", "order": "D1", "at": "09:00"})
    now[0] += timedelta(days=2)
    log.report({"type": "train", "train": "T1", "time": "09:00", "at": "08:05"})
    log.report({"type": "order", "rows": [{"order": "X", "kind": "delivery", "due": "07:00"}]})
    assert (log.yard().trains["T1"].time, log.yard().orders["X"].due) == (2 * 1440 + 60, 2 * 1440 - 60)


def test_all_does_not_grow_as_services_make_more_wagons_match(log_of):
    orders = "order,kind,commodity,wagons,services\nD1,delivery,salt,2,load\nD2,delivery,salt,all,\n"
    log = log_of(orders_csv=orders)
    work(log, until=lambda _: log.shift()["stale"])
    assert (log.shift()["stale"], sorted(log.yard().filled["D2"].wagons)) == (None, ["04", "05"])


def test_a_timetabled_train_keeps_its_track_through_a_hand_over(log_of):
    log = log_of(rules_yaml=WORKS["rules.yaml"].replace("due-times", "timetable"))
    work(log, until=lambda _: "D2" in log.yard().filled)
    train = log.yard().filled["D2"]
    log.report({"type": "track", "track": train.track, "wagons": list(train.wagons)})
    log.report({"type": "hand-over", "at": "08:30"})
    assert (log.shift()["yard"]["tracks"][train.track], log.outlook().case.closed_until[train.track]) == ([], 30)


def test_a_wagon_that_is_sent_elsewhere_is_no_longer_loaded_for_its_order(log):
    number = first(log, do="service")["wagons"][0]
    log.report({"type": "wagon", "number": number, "set": {"to": "P3"}})
    shift = replan(log)
    assert number not in [entry["wagon"] for entry in shift["assigned"]]
    assert number not in first(log, do="service")["wagons"] and shift["unfilled"] == []
