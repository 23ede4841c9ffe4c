import json
import os
import subprocess
import sys

import pytest

import yardwright
from depot.invented import fan, full_night, random_depot
from depot.planted import planted
from yardwright import InputError, NoPlan


def plan(case, effort=0.1, **options):
    return yardwright.plan(case, effort=effort, cores=1, **options)


def done(found, do):
    return [action for action in found.actions if action.do == do]


@pytest.mark.parametrize("seed", range(30))
def test_on_random_depots_every_plan_replays(tmp_path, seed):
    case = yardwright.load(random_depot(tmp_path, seed + 40))
    found = plan(case, effort=0.01, seed=seed)
    assert yardwright.check(case, json.loads(json.dumps(found.as_json()))).figures() == found.figures()


@pytest.mark.parametrize("seed", range(3))
def test_a_night_that_fills_every_place_has_no_delay(tmp_path, seed):
    case = yardwright.load(full_night(tmp_path, seed, 20))
    found = plan(case, effort=1, progress=lambda progress: progress.figures["delay"] == 0)
    assert (found.status, found.delay) in (("feasible", 0), ("optimal", 0))


def test_the_bundled_depot_runs_on_time():
    found = plan(yardwright.load("depot"), effort=1, progress=lambda progress: progress.figures["delay"] == 0)
    assert (found.status, found.delay) == ("feasible", 0)
    assert done(found, "split") and done(found, "combine")


def test_delay_that_one_crew_forces_is_proved(depot):
    # The second unit is cleaned from minute 22 to 42, and is at the gate at 44.
    station = fan(100, S1=100, S2=100) | {"crews": [{"name": "cleaner", "works": ["clean"]}]}
    arrivals = ["1,0,G,left,a,X,100,clean:20", "2,5,G,left,b,X,100,clean:20"]
    found = plan(depot(station, arrivals, ["3,30,G,left,X,", "4,35,G,left,X,"]))
    assert (found.status, found.delay, found.moves) == ("optimal", 9, 4)


def test_a_plan_is_not_called_optimal_without_proof(depot):
    # They block each other, which the bounds do not see.
    arrivals = ["1,0,G,left,a,X,100,clean:5", "2,5,G,left,b,Y,100,clean:5"]
    found = plan(depot(fan(100, S=200), arrivals, ["3,20,G,left,X,", "4,40,G,left,Y,"]))
    assert found.status == "feasible" and found.delay > 0


def test_a_move_clears_the_way(depot):
    standing = ["p,,S1,,front,X,100,", "q,,S1,,behind,Y,100,"]
    found = plan(depot(fan(100, S1=200, S2=100), standing, ["1,30,G,left,Y,"]))
    assert found.delay == 0
    assert [(move.units, move.track) for move in done(found, "move")] == [
        (("front",), "G"),
        (("front",), "S2"),
        (("behind",), "G"),
    ]


def test_units_are_split_and_combined_in_the_order_asked(depot):
    arrivals = ["1,0,G,left,a,X,60,", "1,,,,b,Y,60,", "2,10,G,left,c,Z,60,"]
    departures = ["3,90,G,left,X,", "3,,,,Z,", "3,,,,Y,"]
    found = plan(depot(fan(S1=200, S2=200), arrivals, departures), effort=0.3)
    assert found.delay == 0 and done(found, "depart")[0].units[1] == "c"


@pytest.mark.parametrize("seed", range(6))
def test_two_trains_combined_on_one_track_keep_their_parts_apart(depot, seed):
    # Named units that alternate: each train's parts have one of the other's between them.
    standing = [f"{unit},,S,,{unit},X,50," for unit in "abcd"]
    departures = [f"{train},60,G,left,X,{unit}" for train, unit in zip("1122", "acbd", strict=True)]
    case = depot(fan(S=200, T=200), standing, departures)
    assert yardwright.check(case, plan(case, effort=0.02, seed=seed)).status in ("feasible", "partial")


def test_a_train_too_long_for_any_siding_is_parked_in_parts(depot):
    arrivals = ["1,0,G,left,a,X,100,", "1,0,G,left,b,X,100,"]
    rules = {"standing-limit": {"tracks": ["G"], "minutes": 10}}
    found = plan(depot(fan(S1=100, S2=100), arrivals, ["2,90,G,left,X,", "2,90,G,left,X,"], rules=rules))
    assert (found.status, found.delay, found.moves) == ("feasible", 0, 4)


def test_units_of_one_train_are_worked_on_side_by_side(depot):
    arrivals = ["1,0,G,left,a,X,100,clean:30", "1,0,G,left,b,X,100,clean:30"]
    found = plan(depot(fan(S=200), arrivals, ["2,34,G,left,X,", "2,34,G,left,X,"]))
    assert (found.status, found.delay) == ("optimal", 0)


def test_an_arrival_is_held_outside_until_there_is_room(depot):
    arrivals = ["1,0,G,left,a,X,100,", "2,5,G,left,b,X,100,"]
    found = plan(depot(fan(100, S=50), arrivals, ["3,12,G,left,X,"]))
    assert [arrival.start for arrival in done(found, "arrive")] == [0, 12]


def test_times_off_the_grid_come_out_exact(depot):
    found = plan(depot(fan(S=200), ["1,0.37,G,left,a,X,100,clean:10.11"], ["2,14.48,G,left,X,"]))
    assert found.delay == 0 and [action.start for action in found.actions] == [0.37, 0.37, 2.37, 12.48, 14.48]


@pytest.mark.parametrize(
    ("arrival", "departures", "reason"),
    [
        ("a,X,100,", ["2,50,G,left,Y,"], "no unit of type Y is in the depot or arrives"),
        ("a,X,100,paint:5", ["2,50,G,left,X,"], "unit a needs paint, and no workplace offers paint"),
        ("a,X,150,clean:5", ["2,50,G,left,X,"], "unit a needs clean, and it is longer than every track for clean"),
        ("a,X,150,", ["2,50,S,left,X,"], "it is at least 150 m long, and track S holds 100 m"),
        ("a,X,100,", ["2,50,G,left,X,", "3,60,G,left,X,"], "departures ask for 2 of type X, and only 1 can leave"),
    ],
)
def test_a_cancelled_train_has_its_reason(depot, arrival, departures, reason):
    found = plan(depot(fan(S=100), [f"1,0,G,left,{arrival}"], departures))
    assert found.status == "partial" and list(found.cancelled.values()) == [reason]


def test_what_is_only_not_found_is_not_called_impossible(depot):
    station = fan(S=100) | {"crews": [{"name": "cleaner", "works": ["clean"], "from": 0, "until": 30}]}
    arrivals = ["1,0,G,left,a,X,50,clean:20", "2,0,G,left,b,X,50,clean:20"]
    found = plan(depot(station, arrivals, ["3,50,G,left,X,", "4,60,G,left,X,"]), effort=0.02)
    assert len(found.cancelled) == len(found.undone) == 1
    assert "one may exist" in next(iter(found.cancelled.values()))


def test_more_units_than_the_depot_holds_are_refused(depot):
    arrivals = [f"{n},{n},G,left,u{n},X,100," for n in range(3)]
    with pytest.raises(InputError, match="at least 300 m of units must stay, and all the tracks together hold 200 m"):
        plan(depot(fan(100, S=100), arrivals, []))


@pytest.mark.parametrize("seed", [34, 210])
def test_a_tight_depot_gets_a_plan(tmp_path, seed):
    case = yardwright.load(random_depot(tmp_path, seed))
    assert len(done(plan(case, search="greedy"), "arrive")) == sum(train.time is not None for train in case.arrivals)


def test_a_unit_that_the_rules_cut_off_from_its_gate_is_named(depot):
    station = fan(S=100, H=100)
    station["tracks"][1]["through_minutes"] = 1
    station["links"][-1] = ["S.right", "H.left", 1]
    rules = {"keep-off": {"types": ["X"], "tracks": ["S"]}}
    found = plan(depot(station, ["1,0,G,left,a,X,50,"], ["2,50,H,right,X,"], rules=rules), effort=0.01)
    assert found.cancelled == {"2": "no way that unit a may take leads to track H"}


def test_a_work_on_a_track_with_no_way_back_is_named(depot):
    station = fan(S=100)
    station["tracks"][1]["reversing"] = False
    found = plan(depot(station, ["1,0,G,left,a,X,50,clean:5"], ["2,50,G,left,X,"]), effort=0.01)
    assert found.cancelled == {"2": "no way that unit a may take leads to track G from a track for clean"}
    arrivals = ["1,0,G,left,a,X,50,clean:5", "2,9,G,left,b,X,50,"]
    found = plan(depot(station, arrivals, ["3,50,G,left,X,", "3,50,G,left,X,"]), effort=0.01)
    assert found.cancelled == {"3": "departures ask for 2 of type X, and only 1 can leave"}


def test_finding_no_plan_is_not_called_bad_input(depot):
    with pytest.raises(NoPlan, match="no plan in which every train arrives"):
        plan(depot(fan(100, S=50), ["1,0,G,left,a,X,75,", "2,5,G,left,b,X,75,"], []), seconds=0.01)


def test_an_empty_timetable_needs_nothing(depot):
    found = plan(depot(fan(S=100), [], []))
    assert (found.status, found.actions) == ("optimal", ())


def test_the_first_schedule_comes_back_when_there_is_no_time(tmp_path):
    case = yardwright.load(full_night(tmp_path, 0, 12))
    for options in ({"search": "greedy"}, {"seconds": 1e-6}):
        found = plan(case, **options)
        assert found.search["repairs"] == 0 and len(done(found, "arrive")) == 12


def test_the_plan_depends_on_neither_hashing_nor_cores(tmp_path):
    def actions(number):
        script = (
            "import sys, yardwright as y;"
            f"print(y.plan(y.load(sys.argv[1]), effort=0.02, cores={number}).as_json()['actions'])"
        )
        command = [sys.executable, "-c", script, full_night(tmp_path, 1, 10)]
        return subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": str(number)})

    assert actions(1) == actions(2)


def test_an_overload_is_told_with_its_figures(depot):
    arrivals = [f"{n},{10 * n},G,left,u{n},X,100," for n in range(3)]
    departures = [f"out{n},{60 + 10 * n},G,left,X," for n in range(3)]
    rules = {"standing-limit": {"tracks": ["G"]}}
    [warning] = depot(fan(S=250), arrivals, departures, rules=rules).warnings
    assert "300 m of units in it at 00:20, on 250 m of track" in warning
    assert depot(fan(S=300), arrivals, departures, rules=rules).warnings == ()


def test_a_departure_before_the_start_draws_a_warning(depot):
    [warning] = depot(fan(S=100) | {"start": "20:00"}, ["1,0,G,left,a,X,100,"], ["2,16:20,G,left,X,"]).warnings
    assert "departures.csv" in warning and "`16:20+1`" in warning


@pytest.mark.parametrize("seed", range(20))
def test_where_a_legal_plan_is_planted_no_train_is_cancelled(tmp_path, seed):
    folder, known = planted(tmp_path, seed)
    case = yardwright.load(folder)
    assert yardwright.check(case, known).status == "feasible"
    found = plan(case, effort=0.1, progress=lambda progress: progress.figures.get("cancelled") == 0)
    assert not found.cancelled


def test_a_train_is_split_to_pass_a_short_headshunt(depot):
    station = fan(160, H=80)
    station["tracks"].append({"name": "W", "length_m": 160})
    station["links"].append(["W.right", "J", 1])
    station["workplaces"][0]["tracks"] = ["W"]
    arrivals = ["1,0,G,left,a,X,75,clean:10", "1,,,,b,X,75,clean:10"]
    found = plan(depot(station, arrivals, ["2,200,G,left,X,", "2,,,,X,"]))
    assert (found.status, found.delay, found.moves) == ("feasible", 0, 8)


def test_a_large_depot_with_no_time_still_serves_every_train(tmp_path):
    found = plan(yardwright.load(full_night(tmp_path, 1, 60)), seconds=1e-6)
    assert len(done(found, "depart")) == 60


def test_a_dated_start_gives_dates_their_days(depot):
    station = fan(S=100) | {"start": "2026-03-02 20:00"}
    found = plan(depot(station, ["1,2026-03-02 21:00,G,left,a,X,100,"], ["2,2026-03-04 15:00,G,left,X,"]))
    assert [action.start for action in found.actions] == [60, 43 * 60]
