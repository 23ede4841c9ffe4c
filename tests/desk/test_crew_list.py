"""What the crew's own sheet must tell, whatever else is printed with it."""

import html
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from desk.kit import BY_HAND, hooks, rows, write

WAGONS = """\
number,track,commodity,load,{},{}
01,P1,salt,50,no,
02,P1,salt,50,UN 1017,<b>left end door open
03,P1,,0,,
"""


def form(run, plan, suffix, lang="en", status=0):
    """The rows of the form, each as its cells."""
    run(f"check works '{plan}' --table hooks --lang {lang} --out list.{suffix}", status)
    if suffix == "xlsx":
        return [[str(cell or "") for cell in row] for row in load_workbook("list.xlsx").worksheets[0].values]
    page = Path("list.html").read_text("utf-8").partition('<section class="form"')[2].replace("<br>", "\n")
    lines = re.findall(r"<tr.*?</tr>|<p>.*?</p>", page, re.DOTALL)
    return [[html.unescape(c) for c in re.findall(r"<(?:td|th|p)\b[^>]*>([^<]*)", line)] for line in lines]


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
@pytest.mark.parametrize("headings", [("hazard", "remarks"), ("危险品编号", "记事"), ("UN No.", "Notes")])
def test_each_hook_tells_its_cut_cargo_hazard_and_remarks(run, suffix, headings):
    write("works/wagons.csv", WAGONS.format(*headings))
    lines = {line[0]: line for line in form(run, BY_HAND, suffix)}
    assert lines["Hook"][4:7] == ["Cut: engine side", "Cut: track side", "Wagons and cargo"]
    assert lines["1"][6].split("\n") == [
        "1 salt: 01",
        "▲ 1 salt, dangerous (UN 1017): 02",
        "1 empty: 03",
        "02: <b>left end door open",
    ]
    assert lines["2"][4:7] == ["02", "03", "03\n▲ the engine also holds 1 dangerous (UN 1017)"]


def test_the_table_of_wagons_has_hazards_and_remarks(run):
    write("works/wagons.csv", WAGONS.format("placard", "remarks").replace("UN 1017", "2.3"))
    run(f"check works '{BY_HAND}' --table wagons --out moves.csv")
    assert [(row["Hazard"], row["Remarks"][:7]) for row in rows("moves.csv")][:2] == [
        ("", ""),
        ("placard 2.3", "<b>left"),
    ]


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
@pytest.mark.parametrize(("lang", "word"), [("en", "PARTIAL PLAN"), ("zh", "计划不完整")])
def test_a_partial_plan_says_so_on_the_form(run, suffix, lang, word):
    partial = " ".join(line[0] for line in form(run, "P1+2 M1-2", suffix, lang, status=1))
    assert word in partial
    assert "B1" in partial
    assert word not in str(form(run, BY_HAND, suffix, lang))


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_partial_form_of_several_pages_is_read_back(run, lang):
    plan = "P1+1 P1-1 " * 20 + "P1+2 M1-2"
    write("works/wagons.csv", WAGONS.format("hazard", "remarks"))
    form(run, plan, "xlsx", lang, status=1)
    book = load_workbook("list.xlsx")
    book.remove(book.worksheets[1])
    book.save("list.xlsx")
    run("check works list.xlsx --out plan.json", status=1)
    assert hooks("plan.json") == plan


def test_a_case_with_no_work_says_so(run):
    Path("works/orders.csv").unlink()
    assert "nothing to do: there are no orders, and no wagon has a `to`" in run("plan works")
    write("works/wagons.csv", "number,track,to\n01,P1,P1\n")
    assert "every wagon with a `to` already stands there" in run("plan works")


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_the_form_has_the_date_and_the_limits_that_could_not_be_checked(run, suffix):
    station = Path("works/station.yaml").read_text("utf-8").replace("capacity: 4", "length_m: 40")
    write("works/station.yaml", station.replace('"08:00"', "2026-03-05 08:00"))
    lines = str(form(run, BY_HAND, suffix))
    assert "`length_m` could not be checked" in lines
    assert "2026-03-05" in (lines if suffix == "xlsx" else Path("list.html").read_text("utf-8"))
