"""Timing, ranking and reasons, on stages small enough to work out by hand."""

import subprocess
import sys

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, explain, loads, solve, stage, times


def reasons(plan):
    return {entry["train"]: entry["reason"] for entry in plan.as_json()["withdrawn"]}


def test_two_engines_work_side_by_side_and_round_a_closure(tmp_path):
    case = stage(
        tmp_path,
        [ARRIVALS, "a,07:30,X,5", "b,07:30,X,5", "c,07:30,X,5"],
        [DEPARTURES, "p,11:00,X,5,5", "q,11:01,X,5,5", "r,11:02,X,5,5"],
        engines="{break_up: 2, make_up: 2}",
        closures="[{work: break_up, from: '08:20', until: '08:40'}, {work: make_up, from: '10:10', until: '10:15'}]",
    )
    plan = solve(case)
    assert times(plan, "break_up") == {"a": ("08:00", 0), "b": ("08:00", 0), "c": ("08:40", 40)}
    assert times(plan, "make_up") == {"p": ("09:55", 20), "q": ("10:16", 0), "r": ("10:17", 0)}


def test_a_night_stage_and_its_closure_cross_midnight(tmp_path):
    closures = "[{work: break_up, from: '23:50', until: '00:10'}]"
    night = {"start": "22:00", "end": "02:00", "closures": closures}
    plan = solve(stage(tmp_path, [ARRIVALS, "a,23:10,X,5"], [DEPARTURES, "p,01:10,X,5,5"], **night))
    assert times(plan, "break_up") == {"a": ("00:10+1", 30)}
    assert (plan.case.end, plan.wagons, plan.mean_dwell_hours) == (240, 5, 2)


def test_fractions_of_a_minute_connect_exactly(tmp_path):
    minutes = "{arrival_inspection: 0.1, break_up: 0.2, make_up: 0.7, departure_inspection: 0.5}"
    departures = [DEPARTURES, "p,1.5,X,5,5", "q,1.49,Y,1,5"]
    plan = solve(stage(tmp_path, [ARRIVALS, "a,0,X,5", "a,0,Y,5"], departures, minutes=minutes))
    assert (loads(plan), plan.status) == ({"p": {("a", "X"): 5}}, "optimal")


def test_each_train_has_its_earliest_and_latest_times(tmp_path):
    document = solve(stage(tmp_path, [ARRIVALS, "a,08:00,X,5"], [DEPARTURES, "p,10:00,X,5,5"])).as_json()
    assert (document["break_up"][0]["finish"], document["break_up"][0]["latest_finish"]) == (45, 75)
    assert (document["make_up"][0]["earliest_start"], document["make_up"][0]["start"]) == (45, 75)


@pytest.mark.parametrize("search", ["joint", "first-come"])
def test_empties_go_first_and_then_the_nearest_block(tmp_path, search):
    arrivals = [f"{ARRIVALS},empty", ",,far,5,", ",,near,5,", ",,box,3,yes"]
    plan = solve(stage(tmp_path, arrivals, [DEPARTURES, "p,10:00,near|far|box,1,10"]), search)
    assert loads(plan) == {"p": {("", "near"): 5, ("", "far"): 2, ("", "box"): 3}}


def test_trains_keep_their_first_come_turns_where_nothing_is_gained(tmp_path):
    arrivals = [ARRIVALS, "a,07:00,X,5", "b,07:01,X,5", "c,07:02,X,5", "d,07:03,Y,5"]
    plan = solve(stage(tmp_path, arrivals, [DEPARTURES, "p,09:15,Y,5,5", "q,13:00,X,15,15"]))
    assert list(times(plan, "break_up")) == ["a", "d", "b", "c"]


@pytest.mark.parametrize(("arrivals", "departures"), [([], []), (["a,08:00,X,5"], []), ([], ["p,10:00,X,1,5"])])
def test_a_stage_with_nothing_to_send(tmp_path, arrivals, departures):
    plan = solve(stage(tmp_path, [ARRIVALS, *arrivals], [DEPARTURES, *departures]))
    assert (plan.wagons, plan.status, len(plan.withdrawn)) == (0, "optimal", len(departures))


@pytest.mark.parametrize(
    ("arrivals", "departures", "reason"),
    [
        ([",,X,9"], ["p,08:30,X,5,5"], "its make-up would have to start at 07:45, before the stage does"),
        (
            [",,X,3", "a,08:40,X,9"],
            ["p,10:00,X,5,5"],
            "at most 3 of 5 wagons can reach it; "
            "the next are on a, which cannot be sorted until 09:25, 10 min too late",
        ),
        ([",,X,7"], ["q,09:00,X,6,6", "p,10:00,X,5,5"], "1 of the 5 wagons that it needs are left; the others go on q"),
        ([",,X,7"], ["p,09:00,X,5,5", "q,10:00,X,6,6"], "1 of the 5 wagons that it needs are left; the others go on q"),
        (
            ["a,07:30,X,5", "b,07:30,Y,9"],
            ["p,09:00,X,5,5", "q,09:14,Y,9,9"],
            "only 0 of the 5 wagons that it needs are sorted and free by 08:15; the break-up of a comes too late",
        ),
        (
            [",,X,5", ",,Y,9"],
            ["p,08:50,X,5,5", "q,08:50,Y,9,9"],
            "it has no turn on a make-up engine between 08:00, when its wagons are sorted, and 08:20",
        ),
    ],
)
def test_why_a_train_is_withdrawn(tmp_path, arrivals, departures, reason):
    assert reasons(solve(stage(tmp_path, [ARRIVALS, *arrivals], [DEPARTURES, *departures]))) == {"p": reason}


@pytest.fixture
def race(tmp_path):
    """Train p runs only if b is broken up first, and then q runs too."""
    arrivals = [ARRIVALS, "a,07:25,X,8", "b,07:30,Y,5", ",,Z,4"]
    return stage(tmp_path, arrivals, [DEPARTURES, "p,09:00,Y,5,5", "q,10:00,X,8,10", "r,11:00,Z,5,5"])


def test_explain_says_what_running_a_withdrawn_train_would_take(race):
    notes = explain(solve(race, "first-come")).notes
    assert notes[1].startswith("p can run. The best such plan found has 13 wagons on 2 trains")
    assert notes[2:] == ["r is withdrawn: at most 4 of 5 wagons can reach it.", "No order of work lets r run."]


def test_explain_names_the_train_that_would_give_way(tmp_path):
    plan = solve(stage(tmp_path, [ARRIVALS, ",,X,7"], [DEPARTURES, "p,09:00,X,5,5", "q,10:00,X,6,6"]))
    assert explain(plan, "p").notes[1].startswith("p can run if q is withdrawn. The best such plan found has 5 wagons")


def test_explain_tells_of_running_trains_arrivals_and_blocks(race):
    notes = explain(solve(race), "Q", "a", "z").notes
    assert "q has room for 2 more: 8 wagons that it may take are sorted when its make-up starts." in notes
    assert "a waits 20 min after its inspection: the stage starts at 08:00; that time goes to b." in notes
    assert "Block Z has 4 wagons: 0 are sent, and 4 stay to the end." in notes


def test_a_swap_names_the_train_that_it_leaves_short(race):
    answer = explain(solve(race), swap=("A", "b"))
    assert (dict(answer.facts)["Left short"], dict(answer.facts)["Wagons sent"]) == ("p", "8, against 13 now")
    assert answer.notes == ["p would be short, and so withdrawn: it would have 0 of 5 wagons at 08:15."]


def test_a_swap_names_the_train_that_it_lets_run(race):
    assert explain(solve(race, "first-come"), swap=("a", "b")).notes == ["p could then run."]


def test_a_withdrawn_train_may_be_swapped(race):
    answer = explain(solve(race), swap=("q", "r"))
    assert (dict(answer.facts)["Left short"], dict(answer.facts)["Trains run"]) == ("r", "2, against 2 now")


@pytest.mark.parametrize(
    ("about", "swap", "message"),
    [(["qq"], None, "did you mean `q`"), ([], ("a", "zz"), "no train `zz`"), ([], ("a", "p"), "two different arr")],
)
def test_explain_refuses_names_that_make_no_sense(race, about, swap, message):
    with pytest.raises(yardwright.InputError, match=message):
        explain(solve(race, "greedy"), *about, swap=swap)


def test_the_solver_is_imported_only_when_it_is_needed():
    script = (
        "import sys, yardwright as y; case = y.load('junction'); y.check(case, y.plan(case, search='greedy'));"
        "sys.exit('ortools' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
