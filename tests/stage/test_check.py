"""`check` finds each way in which a stage plan can be wrong."""

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, solve, stage


@pytest.fixture
def case(tmp_path):
    arrivals = [f"{ARRIVALS},sequence", "a,07:40,X,10,1", "b,07:40,Y,10,2", ",,X,2,"]
    closures = "[{work: make_up, from: 100, until: 110}]"
    return stage(tmp_path, arrivals, [DEPARTURES, "p,11:00,X,8,11", "q,11:00,X|Y,1,20"], closures=closures)


@pytest.fixture
def plan():
    """As it might be written by hand, with nothing that can be worked out."""
    return {
        "break_up": [{"train": "a", "start": 10}, {"train": "b", "start": 40}],
        "make_up": [
            {"train": "p", "start": 30, "takes": [{"from": "a", "block": "X", "wagons": 10}]},
            {"train": "q", "start": 60, "takes": [{"from": "b", "block": "Y", "wagons": 10}]},
        ],
    }


def test_a_hand_written_plan_is_worked_out(case, plan):
    checked = yardwright.check(case, plan)
    assert (checked.wagons, checked.trains, checked.dwell, checked.status) == (20, 2, 20 * 200 + 2 * 360, "feasible")


def test_a_train_left_out_for_no_reason_is_said_to_be(case, plan):
    del plan["make_up"][1]
    [withdrawn] = yardwright.check(case, plan).as_json()["withdrawn"]
    assert withdrawn["reason"] == "the plan leaves it out, though wagons and an engine are free at 08:00"


def take(source, block, wagons):
    return {"from": source, "block": block, "wagons": wagons}


@pytest.mark.parametrize(
    ("work", "index", "change", "breach"),
    [
        ("break_up", 0, {"start": 9}, "break-up of a: it starts at 08:09, 1 min before its inspection ends"),
        ("break_up", 0, {"start": 55}, "break-up of b: it starts before a, whose `sequence` is earlier"),
        ("break_up", 1, {"start": 24}, "break-up of b: engine 1 is busy with a until 08:25"),
        ("break_up", 1, {"engine": 2}, "break-up of b: there is no engine 2"),
        ("break_up", 1, {"train": "a"}, "break-up of a: it is in the plan twice"),
        ("break_up", 1, {"train": "bb"}, "there is no such train; did you mean `b`"),
        ("break_up", 1, {"finish": 50}, "its `finish` is 55, not 50"),
        ("break_up", 1, {"wait": 0}, "its `wait` is 30, not 0"),
        ("make_up", 0, {"start": -1}, "before the stage does"),
        ("make_up", 0, {"start": 24}, "make-up of p: it starts before the break-up of a finishes, at 08:25"),
        ("make_up", 1, {"start": 86}, "it overlaps the closure from 09:40 until 09:50"),
        ("make_up", 1, {"start": 136}, "1 min too late for its inspection"),
        ("make_up", 0, {"takes": [take("b", "Y", 10)]}, "it may take block X, not Y"),
        ("make_up", 0, {"takes": [take("b", "X", 10)]}, "there are no wagons of block X from b"),
        ("make_up", 0, {"takes": [take("a", "X", 7)]}, "it has 7 wagons, and needs 8"),
        ("make_up", 0, {"takes": [take("a", "X", 10), take("", "X", 2)]}, "it has 12 wagons, and may have 11"),
        ("make_up", 0, {"takes": [take("a", "X", 10), take("", "X", -1)]}, "it takes -1 wagons"),
        ("make_up", 1, {"takes": [take("a", "X", 1)]}, "make-up of q: it takes 1 wagons of block X from a, and 0 are"),
    ],
)
def test_a_wrong_job(case, plan, work, index, change, breach):
    plan[work][index] |= change
    with pytest.raises(yardwright.IllegalPlan, match=breach):
        yardwright.check(case, plan)


@pytest.mark.parametrize(
    ("change", "breach"),
    [
        ({"break_up": []}, "break-up of a: every arrival must be broken up"),
        ({"withdrawn": [{"train": "p"}]}, "withdrawn: it lists p"),
        ({"wagons": 21}, "wagons: the plan says 21, but it comes to 20"),
        ({"mean_dwell_hours": 1}, "mean_dwell_hours"),
    ],
)
def test_a_wrong_whole(case, plan, change, breach):
    with pytest.raises(yardwright.IllegalPlan, match=breach):
        yardwright.check(case, plan | change)


def test_json_of_the_wrong_shape_is_bad_input(case, plan):
    plan["make_up"][1]["start"] = "soon"
    with pytest.raises(yardwright.InputError, match="make_up 2 start"):
        yardwright.check(case, plan)


def test_wagons_that_come_after_the_end_have_no_dwell(tmp_path):
    case = stage(tmp_path, [ARRIVALS, "A1,16:00,North,10"], [DEPARTURES, "D1,12:00,North,10,10"])
    plan = solve(case, "greedy")
    assert plan.mean_dwell_hours == 0
    assert yardwright.check(case, plan.as_json() | {"mean_dwell_hours": -2}).mean_dwell_hours == 0
