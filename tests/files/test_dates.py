"""Dates, time zones and a station's `end`, on invented files."""

import datetime

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from files.kit import STATION, faults, read, warnings, workbook
from yardwright import load


def files(start, *times):
    wagons = "number,track,ready\n" + "".join(f'{n},P2,"{time}"\n' for n, time in enumerate(times, 1))
    return {"station": STATION.replace("start: 18:00", f"start: {start}"), "wagons": wagons, "orders": None}


@pytest.mark.parametrize(
    ("start", "times", "minutes"),
    [
        ("2026-03-05 08:00", ["2026-03-06 07:00", "2026/3/4 9:00", "09:00", "09:00+10"], [1380, -1380, 60, 14460]),
        ("2026-03-05 08:00", ["06/03/2026 08:00"], [1440]),
        ("2026-03-05 08:00", ["3/6/2026 8:00 AM", "3/5/26 9:00"], [1440, 60]),
        ("2026-03-05 08:00", ["04/05/2026 08:00", "04/13/2026 08:00"], [31 * 1440, 39 * 1440]),
        ("2026-03-05 08:00", ["6 Mar 2026 08:00", "March 6, 2026 08:00", "2026年3月6日 8点00分"], [1440] * 3),
        ("13/03/2026 08:00", ["01/05/2026 08:00"], [49 * 1440]),
        ("05.03.2026 08:00", ["06.03.2026 08:00"], [1440]),
        ("2026-12-31 20:00", ["1月1日 02:00"], [360]),
        ("2026-03-05T08:00+08:00", ["2026-03-05T00:30:00Z", "2026-03-04T20:00:00-05:00", "08:10"], [30, 60, 10]),
        ("08:00 UTC+1", ["08:00Z"], [60]),
        ("08:00", ["1904-01-02 09:00", "1899-12-30 09:00"], [1500, 60]),
    ],
)
def test_a_time_is_read_without_doubt(tmp_path, start, times, minutes):
    case = read(tmp_path, **files(start, *times))
    assert ([wagon.ready for wagon in case.wagons], case.warnings) == (minutes, ())


@pytest.mark.parametrize(
    ("start", "times", "message"),
    [
        ("08:00", ["2026-03-05 09:00", "2026-03-06 02:30"], "2026-03-05 (row 2); 2026-03-06 (row 3)"),
        ("08:00", ["2026-03-05T08:30:00+08:00"], "time zones are dropped"),
        ("2026-01-20 08:00", ["05/03/2026 08:00"], "`05/03/2026` is read as 2026-03-05, not 2026-05-03"),
        ("05/03/2026 08:00", ["09:00"], "start: `05/03/2026` is read as 2026-03-05, not 2026-05-03"),
        ("08:00", ["46086.5"], "if it is a spreadsheet's date"),
    ],
)
def test_a_doubt_about_a_time(tmp_path, start, times, message):
    assert message in warnings(tmp_path, **files(start, *times))


@pytest.mark.parametrize(
    ("start", "time", "message"),
    [
        ("2026-03-05 08:00", "2026-02-30 08:00", "`2026-02-30` is not a date"),
        ("2026-13-05 08:00", "09:00", "`2026-13-05` is not a date"),
        ("2026-03-05 08:00", "2026-03-06", "is a date alone"),
        ("08:00", "08:00-09:00", "expected minutes or a clock time"),
    ],
)
def test_a_time_that_is_none(tmp_path, start, time, message):
    assert message in faults(tmp_path, **files(start, time))


def test_the_case_knows_its_date(tmp_path):
    case = read(tmp_path, **files("2026-03-05T20:00-05:00", "0"))
    assert (case.date_at(300), case.dated_clock(300)) == (datetime.date(2026, 3, 6), "2026-03-06 01:00-05:00")


def test_an_order_that_is_due_before_the_start(tmp_path):
    assert "order `F` is due before" in warnings(tmp_path, orders="order,kind,due\nF,form,15:10\n")


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_both_epochs(tmp_path, epoch):
    def adjust(sheet):
        sheet.parent.epoch = epoch
        sheet["C2"].number_format = sheet["C3"].number_format = "h:mm"

    rows = [["number", "track", "ready"], [1, "P2", 1.125], [2, "P2", 2.5], [3, "P2", datetime.datetime(2026, 3, 6, 9)]]
    case = read(tmp_path, **files("2026-03-05 08:00") | {"wagons": workbook(rows, adjust)})
    assert [wagon.ready for wagon in case.wagons] == [1140, 3120, 1500]


def test_a_clock_time_lies_before_the_end_if_it_can(tmp_path):
    minutes = "{arrival_inspection: 30, break_up: 15, make_up: 15, departure_inspection: 30}"
    (tmp_path / "station.yaml").write_text(f"kind: stage\nstart: 00:00\nend: 22:00\nminutes: {minutes}\n")
    (tmp_path / "arrivals.csv").write_text("train,time,block,wagons\nA,20:45,a,5\nB,23:30,a,5\n")
    (tmp_path / "departures.csv").write_text("train,time,blocks,min_wagons,max_wagons\nD,21:00,a,1,9\n")
    case = load(tmp_path)
    assert [train.time for train in (*case.arrivals, *case.departures)] == [-30, 1245, 1260]


@pytest.mark.parametrize(("time", "doubted"), [("2215", True), ("8.30", True), ("90", False), ("12.5", False)])
def test_minutes_that_look_like_a_timetables_time_draw_a_warning(tmp_path, time, doubted):
    case = read(tmp_path, **files("08:00", time))
    assert case.wagons[0].ready == float(time)
    assert ["write a clock time as `22:15`" in warning for warning in case.warnings] == [True] * doubted
