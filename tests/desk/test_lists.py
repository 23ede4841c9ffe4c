from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from openpyxl import load_workbook

import yardwright
from desk.kit import BY_HAND, WORKS, hooks, saved, write
from yardwright import Faults, InputError, Station, Track
from yardwright_plugins.yard.lists.short import read_short

NAMES = ["P3", "M1", "1", "10", "110", "A", "A-1", "1-2", "存1线", "右1", "2#", "Old road", "R", "L1"]
STATION = Station(
    tracks=tuple(Track(name=name, function="parking", ends=("left", "right")) for name in NAMES),
    links=(),
    engine_at="P3.left",
    nicknames={"老线": "P3"},
)


def read(text):
    steps = read_short(text, STATION, "list.txt", Faults())["steps"]
    return [f"{s['track']}{'+' if s['do'] == 'pick' else '-'}{s['count']} {s['end']}".strip() for s in steps]


@pytest.mark.parametrize(
    "text",
    [
        "P3+5 M1-3",
        "p3 + 5, m1 − 3.",
        "Ｐ３＋５　Ｍ１－３",
        "P3+5M1-3",
        "老线挂5辆，M1摘3辆。",
        "P3 pick 5; M1 drop 3",
        "1. P3+5\n2) M1-3",
        "1 P3+5\n2 M1-3",
        "①P3+5②M1-3",
        "第1钩：P3+5、第2钩：M1甩3",
        "# Monday 3-5\nP3+5 (the tanks) -> M1-3 # 2 stay",
    ],
)
def test_the_ways_to_write_a_list(text):
    assert read(text) == ["P3+5", "M1-3"]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("10+15 1-2 110-3", ["10+15", "1-2", "110-3"]),
        ("1 10+5", ["10+5"]),
        ("①10+5 2.10道-5", ["10+5", "10-5"]),
        ("A-1-3 A-1 A-1+2 1-2-4", ["A-1-3", "A-1", "A-1+2", "1-2-4"]),
        ("存1线+3存1-2右1+1", ["存1线+3", "存1线-2", "右1+1"]),
        ("2#+5 old road-2", ["2#+5", "Old road-2"]),
        ("M1.right+3 M1+3(R) M1右端+3 M1+3 right M1-3左", ["M1+3 right"] * 4 + ["M1-3 left"]),
        ("M1+3 R-1 M1+1 R + 2 L1-1", ["M1+3", "R-1", "M1+1", "R+2", "L1-1"]),
    ],
)
def test_awkward_names_and_working_ends(text, meant):
    assert read(text) == meant


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("P3+5\nP33-3", "line 2: `P33-3`: no track `P33`; did you mean `P3`?"),
        ("P3 5", "`P3 5` is not a hook"),
        ("P3+5\nM1-", "`M1-` is not a hook"),
        ("P3+0", "moves no wagon"),
        ("P3+2.5", "is not a hook"),
        ("P3+5 3 M1-3", "is not a hook"),
        ("M1+3(北端)", "a left end and a right end"),
        ("", "no hook here"),
    ],
)
def test_what_cannot_be_read_is_named(text, cause):
    with pytest.raises(InputError) as error:
        read(text)
    assert cause in str(error.value)


def test_any_list_that_is_written_is_read_back():
    random = Random(1)
    for _ in range(300):
        meant = [f"{random.choice(NAMES)}{random.choice('+-')}{random.randint(1, 30)}" for _ in range(6)]
        assert read(random.choice([" ", ", ", "\n", "；"]).join(meant)) == meant


def test_any_bytes_give_a_plan_or_a_clear_error(run):
    case, random = yardwright.load("works"), Random(2)
    samples = [BY_HAND.encode(), "股道,作业方法,辆数\nP1,+,3\nL1,-,1\nM1,-,2\n".encode()]
    legal = 0
    for _ in range(300):
        data = bytearray(random.choice(samples))
        for _ in range(random.randrange(4)):
            at = random.randrange(len(data))
            data[at : at + random.randrange(3)] = random.choice(
                [random.randbytes(1), b"-", b"\n", b"(", b"9" * 30, b","]
            )
        (path := Path(random.choice(["list.txt", "list.csv", "list"]))).write_bytes(data)
        with suppress(InputError, yardwright.IllegalPlan):
            legal += yardwright.check(case, path).hooks == 3
    assert 50 < legal < 250


def test_check_shows_what_the_planner_would_save(run):
    said = run("check works 'P1+2 M2-2 P1+1 rack-1'")
    assert "The plan is legal." in said
    assert "minutes 19 11 8 hooks 4 3 1 The planner's hooks: P1+3 L1-1 M1-2" in said
    assert "The planner found nothing better." in run(f"check works '{BY_HAND}'")
    assert "planner" not in run(f"check works '{BY_HAND}' --no-compare")
    assert "节省" in run("check works 'P1+2 M2-2 P1+1 L1-1' --lang zh")


def test_check_names_every_hook_that_breaks_a_rule(run):
    said = run("check works 'P1+3 E1-1 P2-2'", status=1)
    assert "Step step 2 (hook 2, drop on E1) Rule temporary-parking" in said
    assert "step 3 (hook 3, drop on P2) temporary-parking" in said
    assert "the engine still holds 01" in run("check works 'P1+2 M1-1'", status=1)


def test_a_train_does_not_leave_if_the_list_comes_back_for_it(run):
    run("check works 'P1+2 M1-2 P1+1 L1-1 M1+2 M2-2' --out plan.json")
    assert [(s["order"], s["track"]) for s in saved("plan.json")["steps"] if "order" in s] == [
        ("D1", "M2"),
        ("B1", "L1"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_list_in_a_file(run, encoding):
    Path("list.txt").write_bytes("调车作业通知单\r\nＰ１挂３\r\nL1摘1\r\nM1摘2\r\n".encode(encoding))
    assert "line 1: `调车作业通知单` is taken as a note" in run("check works list.txt --out plan.json")
    assert hooks("plan.json") == BY_HAND


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_our_own_switch_lists_are_read_back(run, lang, suffix):
    station = WORKS["station.yaml"].replace("P1, function", "P1, ends: [left, right], function")
    write("works/station.yaml", station.replace("links: [", "links: [[lead, P1.right, 1], "))
    run("check works 'P1.right+1 P1-1 P1+3 L1-1 M1-2' --out plan.json")
    run(f"check works plan.json --lang {lang} --out list.{suffix}")
    assert run(f"check works list.{suffix} --out again.json") == ""
    assert saved("again.json") == saved("plan.json")


def test_a_workbook_whose_two_sheets_disagree_is_refused(run):
    run(f"check works '{BY_HAND}' --out list.xlsx")
    book = load_workbook("list.xlsx")
    next(cell for row in book["Switch list"].rows for cell in row if cell.value == "M1").value = "M2"
    book.save("list.xlsx")
    assert "list different hooks" in run("check works list.xlsx", status=2)
    del book["Switch list (data)"]
    book.save("list.xlsx")
    run("check works list.xlsx --out plan.json")
    assert hooks("plan.json") == "P1+3 L1-1 M2-2"


def test_a_table_with_a_blank_sign_or_a_missing_hook_is_not_read_in_silence(run):
    write("list.csv", "顺序;股道;摘挂;辆数\n1;P1;+;3\n2;L1;;1\n3;M9;-;2\n")
    said = run("check works list.csv", status=2)
    assert "row 3, column 摘挂: blank" in said
    assert "row 4, line 3 of the list: no track `M9`" in said
    write("list.csv", "hook,track,move,count\n1,P1,+,3\n3,L1,-,1\n4,M1,-,2\n5,,,\n")
    assert "hook 3 follows hook 1" in run("check works list.csv --no-compare")


def test_a_missing_file_is_not_taken_for_a_list(run):
    assert "no such file" in run("check works plan+1.json", status=2)
