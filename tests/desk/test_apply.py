from pathlib import Path
from zipfile import ZipFile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table

import yardwright
from desk.kit import BY_HAND, WORKS, rows, write

PLAN = f"works '{BY_HAND}'"


def test_the_next_shifts_wagons(run):
    said = run(f"apply {PLAN} --out next.csv")
    assert Path("next.csv").read_text().splitlines() == [
        "number,track,commodity,load,reserved,state,ready,Note",
        "04,P2,coal,40,,,,",
        "05,P2,salt,50,yes,,,",
        "06,P2,oil,30,,,,",
        "03,L1,,0,,handling,08:37,clean",
    ]
    assert "Open orders none Engine at M1.left Starts at 08:11" in said
    assert "the wagons set on L1 keep their old load" in said


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_part_of_a_plan_leaves_orders_open_and_text_stays_text(run, suffix):
    run(f"apply {PLAN} --done 1 --done P1-3 --out next.{suffix} --orders-out open.{suffix}")
    case = yardwright.load("works", wagons=f"next.{suffix}", orders=f"open.{suffix}")
    assert [(w.number, w.extra["Note"]) for w in case.wagons[:3]] == [("01", "=1+1"), ("02", ""), ("03", "clean")]
    assert [(order.name, order.due) for order in case.orders] == [("D1", 240), ("B1", 300)]
    assert suffix == "xlsx" or rows("next.csv")[0]["Note"] == "'=1+1"


def test_wagons_that_the_engine_holds_are_never_lost(run):
    assert "the engine still holds 01 02" in run(f"apply {PLAN} --done 2 --out next.csv", status=2)
    assert not Path("next.csv").exists()


def test_nothing_is_overwritten_unasked(run):
    assert "--force" in run(f"apply {PLAN} --out works/wagons.csv", status=2)
    assert "already there" in run(f"apply {PLAN} --folder works --force", status=2)
    assert "same file" in run(f"apply {PLAN} --out a.csv --orders-out ./a.csv", status=2)
    assert Path("works/wagons.csv").read_text() == WORKS["wagons.csv"]
    run(f"apply {PLAN} --out works/wagons.csv --force")
    assert len(rows("works/wagons.csv")) == 4


def test_the_stations_own_headings_and_units_are_kept(run):
    write("works/station.yaml", WORKS["station.yaml"] + "columns: {wagons: {load: {column: load, times: 0.001}}}\n")
    write(
        "works/wagons.csv",
        "现车表\n顺;车号;股道;换长;load;到站;记事\n2;0712345;p1;1,1;1.250,5;北京;甲\n5;0712346;p1;1,3;0;;\n",
    )
    run("apply works 'P1+1 rack-1' --folder next")
    assert Path("next/wagons.csv").read_text("utf-8-sig").splitlines() == [
        "顺,车号,股道,换长,load,到站,记事",
        "1,0712346,P1,1.3,0,,",
        "1,0712345,L1,1.1,1250.5,北京,甲",
    ]
    moved = yardwright.load("next").wagons[1]
    assert (moved.length, moved.load, moved.block) == (12.1, 1.2505, "北京")


def test_a_whole_case_across_midnight(run):
    more = "07,M2,lime,9,,arriving,01:30,\n08,M2,lime,9,,arriving,10:00,\n"
    write("works/wagons.csv", WORKS["wagons.csv"] + more)
    run("apply works 'P1+2 M1-2' --start 22:00 --folder night")
    night = yardwright.load("night")
    assert (night.start, night.station.engine_at, night.ruleset.name) == (22 * 60, "M1.left", "rules.yaml")
    assert [(w.state, w.ready) for w in night.wagons[:2]] == [("arriving", 210), ("standing", 0)]
    assert [(order.name, order.due) for order in night.orders] == [("B1", -540)]
    assert 'start: "22:00"  # the day shift' in Path("night/station.yaml").read_text()


def test_with_no_clock_times_are_minutes_from_the_new_start(run):
    write("works/station.yaml", WORKS["station.yaml"].replace('start: "08:00"', ""))
    write("works/orders.csv", "order,kind,commodity,due\nB1,load,salt,\nD2,delivery,coal,100\n")
    run("apply works 'P1+3 L1-1 P1-2' --folder next")
    assert (rows("next/wagons.csv")[-1]["ready"], rows("next/orders.csv")[0]["due"]) == ("26", "89")


def test_new_orders_that_stay_open_are_handed_over(run):
    write("new.csv", "order,kind,commodity,tonnes,Customer\nX,urgent,gold,12.5,Acme\n")
    run("replan works --done 0 --new-orders new.csv --out plan.json", status=1)
    run("apply works plan.json --folder next")
    [order] = yardwright.load("next").orders
    assert (order.name, order.urgent, order.tonnes, order.extra["Customer"]) == ("X", True, 12.5, "Acme")


def test_the_next_shift_cannot_start_before_the_hooks_end(run):
    assert "the hooks end at 08:11" in run(f"apply {PLAN} --start 08:05", status=2)


def test_an_empty_yard_keeps_its_header(run):
    write("works/wagons.csv", "number,track,commodity,load,Note\n01,P1,salt,5,\n02,P1,salt,5,\n")
    run("apply works 'P1+2 M1-2' --out next.csv")
    assert Path("next.csv").read_text().strip() == "number,track,commodity,load,Note"


@pytest.mark.parametrize(
    "engine",
    [
        "engine: {at: *home}",
        "engine: {at:\u3000lead}",
        "engine:\t# ours\n  AT: lead\t# as a rule",
        "engine: {at: &post lead}\ndialects: {}\nsheets: {wagons: *post}",
        "engine: {<<: {at: lead}}",
    ],
)
def test_the_station_is_read_as_plan_reads_it_and_says_what_was_printed(run, engine):
    station = WORKS["station.yaml"].replace("engine: {at: lead}\n", "").replace("ns: [lead]", "ns: [&home lead]")
    write("works/station.yaml", f"{station}{engine}\n")
    said = run(f"apply {PLAN} --folder next")
    assert "Engine at M1.left" in said
    station = yardwright.load("next").station
    assert (station.engine_at, station.junctions) == ("M1.left", ("lead",))
    assert ("# the day shift" in Path("next/station.yaml").read_text("utf-8")) != ("no comments" in said)
    assert "no comments" not in said or "<<" in engine


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.replace("=1+1", "").split(","))
    book.save("day.xlsx")
    return book


def test_a_workbook_keeps_its_other_sheets(run):
    workbook(notes="keep me", Monday=WORKS["wagons.csv"], work=WORKS["orders.csv"])
    both = "--wagons day.xlsx#Mon --orders day.xlsx#work"
    said = run(f"apply works 'P1+2 M1-2' {both} --out day.xlsx --orders-out day.xlsx --force")
    assert "Wagons in day.xlsx#Monday Orders in day.xlsx#work" in said
    book = load_workbook("day.xlsx")
    assert (book.sheetnames, book["notes"]["A1"].value) == (["notes", "Monday", "work"], "keep me")
    case = yardwright.load("works", wagons="day.xlsx#Mon", orders="day.xlsx#work")
    assert ([w.number for w in case.wagons], [o.name for o in case.orders]) == (["03", "04", "05", "06"], ["B1"])
    run(f"apply works 'P1+1 L1-1' {both} --out day.xlsx#Tuesday --force")
    assert load_workbook("day.xlsx").sheetnames == ["notes", "Monday", "work", "Tuesday"]


def test_a_workbook_keeps_its_charts_lists_titles_and_formulas(run):
    book = workbook(wagons="Stock\n" + "\n".join(f",{line}" for line in WORKS["wagons.csv"].splitlines()), log="1")
    sheet = book["wagons"]
    sheet.add_chart(BarChart())
    sheet.add_data_validation(DataValidation("list", '"P1,P2"', sqref="C3:C99"))
    sheet.add_table(Table(displayName="Stock", ref="B2:D8"))
    book["log"]["B1"] = "=COUNTA(wagons!B:B)"
    book.save("day.xlsx")
    drawing = ZipFile("day.xlsx").read("xl/drawings/drawing1.xml")
    said = run(f"apply {PLAN} --wagons day.xlsx --out day.xlsx --orders-out day.xlsx --force")
    assert "the formulas on `log` have no values" in said
    assert ZipFile("day.xlsx").read("xl/drawings/drawing1.xml") == drawing
    book = load_workbook("day.xlsx")
    sheet = book["wagons"]
    assert [sheet[cell].value for cell in ("A1", "C2", "B3", "B7")] == ["Stock", "track", "04", None]
    assert (sheet.data_validations.dataValidation[0].sqref, sheet.tables["Stock"].ref) == ("C3:C99", "B2:D6")
    assert (book.sheetnames, book["log"]["B1"].value) == (["wagons", "log", "orders"], "=COUNTA(wagons!B:B)")


def test_a_goal_becomes_the_column_to_and_guessed_figures_are_not_written(run):
    station = WORKS["station.yaml"] + "sheets: {wagons: start, goal: end}\nwagon_types: {C: {length: 14}}\n"
    write("works/station.yaml", station)
    Path("works/orders.csv").unlink()
    workbook(start="number,track,type,loaded\n01,P1,C,L\n02,P1,C,E", end="number,track\n01,M1\n02,rack")
    assert "mend" not in run("apply works 'P1+1 M1-1' --wagons day.xlsx --folder next")
    assert Path("next/wagons.csv").read_text().split() == [
        "number,track,type,loaded,to",
        "01,M1,C,L,M1",
        "02,P1,C,E,L1",
    ]
    assert [(w.loaded, w.length, w.to) for w in yardwright.load("next").wagons] == [
        (True, 14, ("M1",)),
        (False, 14, ("L1",)),
    ]


def test_a_dated_start_moves_on_with_its_times(run):
    write("works/station.yaml", WORKS["station.yaml"].replace('"08:00"', "2026-03-31 08:00"))
    write("works/orders.csv", "order,kind,commodity,due\nD2,delivery,coal,2026-04-03 12:00\n")
    assert "Starts at 2026-04-01 01:00" in run("apply works 'P1+1 P1-1' --start 01:00 --folder next")
    after = yardwright.load("next")
    assert (after.dated_clock(0), after.dated_clock(after.orders[0].due)) == ("2026-04-01 01:00", "2026-04-03 12:00")


def test_a_time_late_on_the_same_day_is_not_read_as_yesterdays(run):
    write("works/orders.csv", "order,kind,commodity,due\nD2,delivery,coal,23:00+1\n")
    run("apply works 'P1+1 P1-1' --start 01:00 --folder next")
    assert yardwright.load("next").orders[0].due == 22 * 60
