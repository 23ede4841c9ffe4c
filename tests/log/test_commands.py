"""What a dispatcher types and reads."""

import csv
import json
import re
from pathlib import Path

import openpyxl

import yardwright
from log.kit import WORKS, first, work, write_case


def test_reports_come_one_to_a_line_and_a_bad_line_records_none(shift, log):
    good = '{"id": "a", "type": "cancel", "order": "D2"}\n\n'
    assert "standard input: line 3 (b): order: no order `D9`" in shift(
        "report -", 2, good + '{"id": "b", "type": "cancel", "order": "D9"}'
    )
    assert "standard input: line 3: each line holds one whole report" in shift("report -", 2, good + "{")
    assert log.version()[0] == 0
    assert "#1 08:00 D2 is cancelled warning: the list is stale" in shift("report -", text=good)
    assert "(already recorded)" in shift("report -", text=good)
    assert json.loads(shift("show --format json"))["stale"].endswith("D2 is cancelled")


def test_hooks_are_ticked_off_with_the_orders_that_they_complete(shift, log):
    engine = first(log, do="pick", track="P2")["engine"]
    assert "say whose hook it is: north, south" in shift("done", 2)
    assert f"done: {engine} hook 1 (pick" in shift(f"done {engine}")
    assert "report #1 was a mistake" in shift("undo")
    assert "the list has" in shift(f"done {engine} 99", 2)
    assert "T1 arrives on R1" in shift("done t1 --at 08:41")
    assert "08:41" in shift("show")
    assert "D2 complete" in shift(f"done {engine} {first(log, do='drop', wagons=['04', '05'])['hook']}")


def test_mishaps_in_plain_words(shift, log):
    assert "T1 is expected at 09:10" in shift("train T1 +30")
    assert "off the list: south pick 3 from P2" in shift("hook south P2+3 p3-1")
    assert "expected hooks such as" in shift("hook south P2", 2)
    assert "P1 holds 02 01 09" in shift("track P1 2 1 09:type=G70,payload=60")
    assert "defective (hot box), to S1, services repair" in shift("defect 01 hot box")
    assert "wagon 04: load 51" in shift("wagon 04 load=51")
    assert "new or changed: X" in shift("order X kind=urgent commodity=coal due=09:00")
    Path("more.csv").write_text("订单;类型;辆数\nY;排空;1\n", "utf-8")
    assert "new or changed: Y" in shift("order more.csv")
    assert "Y is cancelled" in shift("cancel y")
    assert "M2 is out of use, until about 09:00" in shift("out-of-use M2 --until 09:00")
    shown = shift("show")
    for words in (
        "STALE",
        "Lost from P1, and may stand on any track: 03",
        "Wagon 01 is defective: hot box",
        "UNFILLED",
    ):
        assert words in shown
    assert "stale, so it is not printed" in shift("print", 2)
    assert "Nothing has changed yet" in shift("replan")
    assert "List 2 is issued" in shift("issue")
    assert "has already been issued" in shift("issue", 2)
    assert "List 2 holds" in shift("show")
    shift("print --out list.html")
    page = Path("list.html").read_text("utf-8")
    assert "CHANGED" in page and "Lost from P1" in page and re.search(r"List no\.\W*(<[^>]*>\W*)*2", page)


def test_the_commands_have_chinese_names_and_answers(shift):
    said = (
        shift("晚点 T1 09:00 --lang zh")
        + shift("停用 M1 --lang zh")
        + shift("查看 --lang zh")
        + shift("记录 --lang zh")
    )
    assert "T1 预计 09:00 到达" in said and "已失效" in said
    assert set(re.findall("[a-z]{2,}", said)) <= {"north", "south", "orks", "load", "lead"}


def test_a_fresh_wagon_list_is_shown_before_it_is_taken(shift, log):
    rows = "车号,股道,载重\n02,P1,\n01,P1,\n04,P2,55\n05,P2,50\n06,P3,40\n08,P3,\n07,T1,60\n"
    Path("today.csv").write_text(rows, "utf-8")
    shown = shift("check today.csv")
    for words in (
        "03 on P1 missing",
        "02 P1, number 2 P1, number 1",
        "06 on P2 on P3",
        "08 not known on P3",
        "04 load 50 load 55",
    ):
        assert words in shown
    assert log.version()[0] == 0
    shift("check today.csv --take")
    assert (log.shift()["yard"]["lost"], log.yard().wagons["04"].load) == (["03"], 55)
    assert "The log agrees with the file." in shift("check today.csv")


def test_closing_gives_a_sheet_and_tables_and_the_log_runs_on(shift, log):
    work(log, until=lambda _: log.outlook().yard.running and not any(e.held for e in log.yard().engines.values()))
    shift("out-of-use P3")
    shift("wagon 06 load=41")
    sheet = shift("close --at 08:20 --by Ann --note 'Mind P3' --folder next")
    for words in ("Hand-over: Works, shift 1", "Handed over by Ann", "Mind P3", "P3 is out of use", "running"):
        assert words in sheet
    assert "Mind P3" in shift("sheet")
    case = yardwright.load("next")
    wagons = {wagon.number: wagon for wagon in case.wagons}
    assert (case.clock(0), wagons["06"].load, wagons["01"].extra["Note"], wagons["01"].state) == (
        "08:20",
        41,
        "=1+1",
        "handling",
    )
    assert yardwright.plan(case, effort=0.004, cores=1).unfilled == {}
    after = log.shift()
    assert (after["shift"], after["now"], after["stale"], first(log, do="arrive")["finish"]) == (2, 0, None, 20)
    work(log)


def test_tables_that_cannot_be_made_leave_the_shift_open(shift, log):
    shift("hook north P1+1")
    assert "still holds 01" in shift("close --folder next", 2)
    assert log.yard().shift == 1 and not Path("next").exists()


def test_history(shift, log):
    work(log)
    shift("wagon 03 Note==cmd")
    assert re.search(r"Now left with D1 .* on P1 .* held by the engine .* on L1 .* got `load`", shift("where 1"))
    assert "several wagons have" in shift("where 0", 2)
    assert "04" not in shift("stays").split() and "left with D2" in shift("stays --all")
    shift("history --out facts.csv")
    shift("history --out facts.xlsx")
    rows = list(csv.reader(Path("facts.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == log.version()[0] + 1 == openpyxl.load_workbook("facts.xlsx")["Reports"].max_row


def test_a_changed_ruleset_comes_into_force(shift):
    write_case("new", rules_yaml=WORKS["rules.yaml"].replace("due-times: {}", "load-limits: {max_wagons: 1}"))
    assert "the list is stale" in shift("station new")
    assert "a changed station or ruleset is in force" in shift("history")
