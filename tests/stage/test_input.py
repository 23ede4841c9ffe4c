"""Bad input is named, with its row."""

import pytest

import yardwright
from stage.kit import ARRIVALS, DEPARTURES, loads, solve, stage

IN = [ARRIVALS, "a,08:00,North,20", "a,08:00,South,10"]
OUT = [DEPARTURES, "p,10:00,North|South,20,30"]


def faults(folder, arrivals=IN, departures=OUT, **station):
    with pytest.raises(yardwright.InputError) as raised:
        stage(folder, arrivals, departures, **station)
    return [str(fault).removeprefix(str(folder))[1:] for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("q,11:00,Nroth,1,30", "row 3, column blocks: no wagon is of block `Nroth`; did you mean `North`?"),
        ("q,11:00,North,31,30", "row 3, column min_wagons: the minimum of train `q`, 31, is above its maximum, 30"),
        ("p,11:00,North,1,30", "row 3, column time: train `p` has two times: row 2 gives another"),
        ("p,10:00,North,1,30", "row 3, column train: train `p` is already in row 2"),
        ("q,11:00,|,1,30", "row 3, column blocks"),
        ("q,99999999,North,1,30", "row 3, column time"),
    ],
)
def test_a_bad_departure(tmp_path, row, fault):
    [found] = faults(tmp_path, departures=[*OUT, row])
    assert found.startswith(f"departures.csv: {fault}")


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("b,09:00,Nroth,5,,", "row 3, column block: no departure takes block `Nroth`; did you mean `North`?"),
        ("a,08:10,North,5,,", "row 3, column time: train `a` has two times: row 2 gives another"),
        ("a,08:00,North,5,,12", "row 3, column break_up: train `a` has two break-up times"),
        ("b,,North,5,,", "row 3, column time: train `b` needs a time"),
        ("b,09:00,North,5,yes,", "row 3, column empty: block `North` is empty here and loaded in row 2"),
        ("b,09:00,North,-5,,", "row 3, column wagons"),
        ("b,09:00,North,5,,0", "row 3, column break_up"),
    ],
)
def test_a_bad_arrival(tmp_path, row, fault):
    [found] = faults(tmp_path, [f"{ARRIVALS},empty,break_up", "a,08:00,North,20,,15", row, ",,South,1,,"])
    assert found.startswith(f"arrivals.csv: {fault}")


def test_all_faults_come_at_once(tmp_path):
    found = faults(tmp_path, [*IN, "a,08:30,North,1"], [*OUT, "q,11:00,North,9,8"], engines="{make_up: 0}")
    assert [fault.split(":")[0] for fault in found] == ["station.yaml", "arrivals.csv", "departures.csv"]


def test_a_block_with_no_traffic_is_only_a_warning(tmp_path):
    case = stage(tmp_path, [ARRIVALS, ",,1,5", ",,12,5"], [DEPARTURES, "p,10:00,1|7,1,9"])
    assert "row 2, column blocks: no wagon is of block `7`" in case.warnings[0]
    assert "row 3, column block: no departure takes block `12`" in case.warnings[1]


def test_the_stations_list_of_blocks_settles_which_are_real(tmp_path):
    departures = [DEPARTURES, "p,10:00,North|North2,1,30"]
    assert stage(tmp_path, IN, departures, blocks="[North, North2, South]").warnings == ()
    assert faults(tmp_path, IN, departures, blocks="[North, North2]")[0].startswith("arrivals.csv: row 3, column block")


@pytest.mark.parametrize("station", [{}, {"blocks": "[North, South]"}])
def test_blocks_and_trains_match_in_any_letter_case(tmp_path, station):
    arrivals = [ARRIVALS, "a,08:00,North,20", "A,,South,10", ",,NORTH,1"]
    case = stage(tmp_path, arrivals, [DEPARTURES, "p,10:00,north|SOUTH,31,31"], **station)
    assert loads(solve(case, "greedy")) == {"p": {("a", "North"): 20, ("a", "South"): 10, ("", "North"): 1}}
    assert case.warnings == ()


@pytest.mark.parametrize(("station", "warnings"), [({}, 1), ({"blocks": "[n, N]"}, 0)])
def test_blocks_that_both_tables_tell_apart_stay_apart(tmp_path, station, warnings):
    departures = [DEPARTURES, "p,10:00,n,1,9", "q,11:00,N,1,9"]
    case = stage(tmp_path, [ARRIVALS, "a,08:00,n,2", "a,08:00,N,3"], departures, **station)
    assert loads(solve(case, "greedy")) == {"p": {("a", "n"): 2}, "q": {("a", "N"): 3}}
    assert len(case.warnings) == warnings


def test_doubtful_times_draw_warnings(tmp_path):
    case = stage(tmp_path, [*IN, ",09:00,North,1"], [*OUT, "q,15:00,North,1,30"])
    assert "row 4, column train: no train is named" in case.warnings[0]
    assert "row 3, column time: train `q` is timed after the stage's `end`" in case.warnings[1]


def test_chinese_headings_and_a_time_given_once_for_a_train(tmp_path):
    arrivals = ["车次,到达时刻,去向,辆数", "a,08:00,北,20", "a,,南,10"]
    case = stage(tmp_path, arrivals, ["车次,出发时刻,去向,最少辆数,最多辆数", "p,10:00,北|南,30,30"])
    assert loads(solve(case, "greedy")) == {"p": {("a", "北"): 20, ("a", "南"): 10}}
