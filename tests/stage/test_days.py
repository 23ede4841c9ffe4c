"""Stages of a day or more: dates, numbers that come back, bookings and closures that repeat."""

import json
import re

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, explain, loads, solve, stage
from yardwright_plugins.stage.planner import StagePlanner

# 2 March 2026 is a Monday.
WEEK = {"start": "2026-03-02 06:00", "end": "2026-03-09 06:00"}
BOOKED = "train,time,for,for_day,wagons"
UNBLOCKED = "train,time,min_wagons,max_wagons"


@pytest.fixture
def week(tmp_path):
    arrivals = [BOOKED, "7,2026-03-02 09:00,40,2026-03-04,3", "7,,40,2026-03-03,2", "7,2026-03-03 09:00,40,,4"]
    departures = [UNBLOCKED, "40,2026-03-03 20:00,1,9", "40,2026-03-04 20:00,1,9"]
    return solve(stage(tmp_path, arrivals, departures, **WEEK))


def test_booked_wagons_wait_for_their_own_train(week):
    jobs = week.as_json()["make_up"]
    taken = {job["day"]: [(take["from"], take["day"], take["wagons"]) for take in job["takes"]] for job in jobs}
    assert taken == {
        "2026-03-03": [("7", "2026-03-02", 2), ("7", "2026-03-03", 4)],
        "2026-03-04": [("7", "2026-03-02", 3)],
    }
    assert (week.status, week.case.warnings) == ("optimal", ())


def test_check_needs_the_day_and_keeps_the_booking(week):
    document = json.loads(json.dumps(week.as_json()))
    first, second = document["make_up"]
    first["takes"] += second["takes"]
    with pytest.raises(yardwright.IllegalPlan, match=r"make-up of 40@03-03: .* booked on 40@03-04"):
        yardwright.check(week.case, document)
    del first["day"]
    with pytest.raises(yardwright.IllegalPlan, match="its `day` must be one of these: 2026-03-03, 2026-03-04"):
        yardwright.check(week.case, document)


def test_reports_and_explanations_give_the_dates(week):
    assert StagePlanner().report(week, "en").tables[0].rows[1][1:3] == ["7", "03-03 09:00"]
    assert [note[:30] for note in explain(week, "40@2026-03-04").notes[:1]] == ["40@03-04 leaves at 03-04 20:00"]
    assert sum("leaves at" in note for note in explain(week, "40").notes) == 2
    with pytest.raises(yardwright.InputError, match="name one of these: 40@03-03, 40@03-04"):
        explain(week, swap=("40", "40@03-04"))


def test_the_chart_has_a_page_for_each_busy_half_day(week):
    titles = re.findall("<h3>(.*?)</h3>", StagePlanner().chart(week, "en"))
    assert titles == [
        f"2026-03-0{day}:00–{end}:00" for day, end in (("2, 00", 12), ("3, 00", 12), ("3, 12", 24), ("4, 12", 24))
    ]


def test_a_number_comes_back_without_dates(tmp_path):
    arrivals, departures = [ARRIVALS, "a,09:00,X,5", "a,09:00+1,X,6"], [DEPARTURES, "p,23:00,X,1,9", "p,23:00+1,X,1,9"]
    plan = solve(stage(tmp_path, arrivals, departures, start="00:00", end="00:00+2"))
    assert [(job["day"], job["takes"][0]["wagons"]) for job in plan.as_json()["make_up"]] == [(0, 5), (1, 6)]


def test_evening_times_lie_inside_a_whole_day(tmp_path):
    departures = [DEPARTURES, "early,08:30,X,5,5", "late,23:00,X,5,5"]
    assert list(loads(solve(stage(tmp_path, [ARRIVALS, "a,19:30,X,5"], departures, start="00:00", end="23:59")))) == [
        "late"
    ]


@pytest.mark.parametrize(
    ("closure", "first"),
    [
        ("from: '05:00', until: '07:00', days: [mon, Thursday]", [(-60, 60), (4260, 4380)]),
        ("from: '22:00', until: '07:00', days: sun", [(-480, 60), (9600, 10140)]),
        ("from: '12:00', until: '12:30', days: all", [(360, 390), (1800, 1830)]),
    ],
)
def test_a_closure_comes_back_on_its_days(tmp_path, closure, first):
    case = stage(tmp_path, [ARRIVALS], [DEPARTURES], closures=f"[{{work: make_up, {closure}}}]", **WEEK)
    assert case.closed("make_up")[:2] == first


@pytest.mark.parametrize(
    ("station", "cause"),
    [
        ({"closures": "[{work: make_up, from: '09:00', until: '10:00', days: [mon]}]"}, "need a `start` with a date"),
        ({"closures": "[{work: make_up, from: '09:00', until: '10:00', days: [mno]}]"}, "not `mno`"),
        (WEEK | {"end": "2026-04-11 06:00"}, r"40 days from `start`, and the limit of a stage is a month \(31 days\)"),
    ],
)
def test_a_bad_station(tmp_path, station, cause):
    with pytest.raises(yardwright.InputError, match=cause):
        stage(tmp_path, [ARRIVALS], [DEPARTURES], **station)


def test_a_booking_on_no_train_of_the_stage_leaves_the_wagons(tmp_path):
    arrivals = [BOOKED, "7,2026-03-02 09:00,40,2026-03-20,3", "7,,41,,2"]
    case = stage(tmp_path, arrivals, [UNBLOCKED, "40,2026-03-03 20:00,1,9"], **WEEK)
    assert "row 2, column for_day: train `40` does not leave on 2026-03-20" in case.warnings[0]
    assert "row 3, column for: there is no departure `41`" in case.warnings[1]
    assert solve(case).wagons == 0


def test_a_station_keeps_its_own_column_called_for(tmp_path):
    case = stage(tmp_path, [f"{ARRIVALS},for,for_day", "a,08:00,X,5,the mill,soon"], [DEPARTURES, "p,11:00,X,1,9"])
    assert case.groups[0].extra == {"for": "the mill", "for_day": "soon"}
    assert solve(case).wagons == 5


def test_a_bad_booking_row_draws_no_fault_about_blocks(tmp_path):
    with pytest.raises(yardwright.InputError) as raised:
        stage(tmp_path, [BOOKED, "7,2026-03-02 09:00,40,,many"], [UNBLOCKED, "40,2026-03-03 20:00,1,9"], **WEEK)
    assert [fault.place for fault in raised.value.faults] == ["row 2, column wagons"]
