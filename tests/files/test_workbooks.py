"""Invented workbooks as dispatchers keep them: sheets, goals, forms, and what a spreadsheet adds."""

import io
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from files.kit import STATION, cells, faults, read, save, warnings, workbook
from yardwright import InputError, check, load
from yardwright.app.loading import bundled_stations
from yardwright.cli.main import cli

HEAD = "股道,序号,车号,修程,工长,记事,台账,班组,签字,复核\n"
DAY = {
    "3.5-上-起": HEAD + "P2,1,7000001\nP2,2,7000002\nP2,3\n",
    "3.5-下-终": HEAD + "M1,1,7000002\nP2,1,7000001\n",
    "起终模板": HEAD + "P2,1\nP2,2\n",
}
SHEETS = "sheets: {wagons: 起, goal: 终}\n"


def book(sheets):
    made, out = openpyxl.Workbook(), io.BytesIO()
    made.remove(made.active)
    for name, text in sheets.items():
        sheet = made.create_sheet(name)
        for row in cells(text):
            sheet.append([cell or None for cell in row])
    made.save(out)
    return out.getvalue()


def bound(case):
    return {wagon.number: wagon.to for wagon in case.wagons}


def places(case):
    return {wagon.number: wagon.track for wagon in case.wagons}


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(save(tmp_path, wagons=None, orders=None))
    Path("day.xlsx").write_bytes(book(DAY))


@pytest.mark.parametrize(
    ("station", "tables"),
    [
        ("", {"wagons": "day.xlsx#起", "goal": "day.xlsx#终"}),
        ("", {"wagons": "day.xlsx#3.5-上-起", "goal": "day.xlsx#下"}),
        (SHEETS, {"wagons": "day.xlsx"}),
        (SHEETS, {"wagons": "day.xlsx#上", "goal": "day.xlsx"}),
    ],
)
def test_two_sheets_give_the_wagons_and_their_goal(day, station, tables):
    Path("station.yaml").write_text(STATION + station, encoding="utf-8")
    case = load(".", **tables)
    assert (bound(case), case.warnings) == ({"7000001": ("P2",), "7000002": ("M1",)}, ())


@pytest.mark.parametrize(
    ("wagons", "message"),
    [
        ("day.xlsx", "`sheets: {wagons: 起, goal: 终}`"),
        ("day.xlsx#3.5", "is a part of the names of `3.5-上-起` and `3.5-下-终`"),
        ("day.xlsx#晚", "no sheet has `晚` in its name; the workbook has `3.5-上-起`"),
        ("station.yaml#起", "this file is no xlsx workbook"),
    ],
)
def test_a_sheet_that_is_not_settled(day, wagons, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(".", wagons=wagons)


def test_a_file_with_a_hash_in_its_name(day):
    Path("day.xlsx#起").write_text("number,track\n9,M1\n")
    shutil.copy("day.xlsx", "no#2.xlsx")
    assert places(load(".", wagons="day.xlsx#起")) == {"9": "M1"}
    assert len(load(".", wagons="no#2.xlsx#起").wagons) == 2


def test_a_switch_list_on_one_of_two_sheets(day):
    hooks = "track,move,count\nP2,+,{0}\nM1,-,{0}\n"
    Path("lists.xlsx").write_bytes(book({"early": hooks.format(1), "late": hooks.format(2)}))
    plan = check(load(".", wagons="day.xlsx#起"), "lists.xlsx#late")
    assert plan.as_json()["steps"][0]["wagons"] == ["7000001", "7000002"]


def test_the_workbook_is_not_overwritten(day):
    result = CliRunner().invoke(cli, ["plan", ".", "--wagons", "day.xlsx#起", "--out", "day.xlsx"])
    assert (result.exit_code, "the case is read from this file" in result.output) == (2, True)


def test_a_goal_that_differs_from_the_list(tmp_path):
    save(tmp_path, wagons="number,track,to,spot\n01,P2,NO,2\n02,P2,NO,3\n03,P2,NO,4\n04,P2,M1,\n", orders=None)
    (tmp_path / "goal.csv").write_text("number,track,load\n01,NO,heavy\n2,M1,\n09,M1,\n04,P2,\n")
    assert "`goal.csv` is read only if it is named with --goal" in load(tmp_path).warnings[0]
    case = load(tmp_path, goal=tmp_path / "goal.csv")
    assert [(*wagon.to, *wagon.spot) for wagon in case.wagons] == [("NO", 2), ("M1",), ("NO", 4), ("P2",)]
    for message in ("`2` is taken as wagon `02`", "left out (1 in all): `09`", "anywhere (1 in all): `03`"):
        assert message in "".join(case.warnings)


def test_one_line_for_all_the_tracks_that_a_station_lacks(tmp_path):
    rows = "number,track\n" + "".join(f"{n},{'Coal road' if n else 'No. 4: dock'}\n" for n in range(300))
    lines = faults(tmp_path, station=STATION + SHEETS, wagons=book({"起": rows, "终": rows})).splitlines()
    assert len(lines) == 3
    assert "no track `Coal road`" in lines[1]
    assert "(299 rows: 3, 4," in lines[1]
    advice = lines[2].split("`")[-2].replace("TRACK", "P2")
    assert len(read(tmp_path, station=STATION + advice, wagons=rows, orders=None).wagons) == 300


def test_one_cause_with_many_values_is_one_fault(tmp_path):
    wagons = "number,track,load\n" + "".join(f"{n},P2,{n} sacks\n" for n in range(9))
    assert faults(tmp_path, wagons=wagons).endswith("not `0 sacks` (9 rows: 2, 3, 4, 5, 6, 7, 8, 9, …)")


@pytest.mark.parametrize(
    "wagons",
    [
        "track,number,,track,number\nP2,A,,M1,C\nP2,B,,track,number\n,,,NO,D\n",
        "track,number,,track,number\nP2,A,,M1,C\ntrack,number,,NO,D\nP2,B,,,\n",
        "track,number,,track,number\nP2,A,,M1,C\nP2,B,,number,track\n,,,D,NO\n",
        "track,number,,,\nP2,A,,track,number\nP2,B,,M1,C\n,,,NO,D\n",
        "track,number,track,number,,track,number,track,number\nP2,A,M1,C,,P2,,M1,\nP2,B,NO,D,,,,,\n",
        "track,number,a,b,c,d,e\nP2,A,,,,,\nP2,B,,,,,\ntrack,number,a,b,c,d,e\nM1,C,,,,,\nNO,D,,,,,\n",
        "track,number,load\nP2,A,1\nP2,B,1\nP2 Total,,2\nM1,C,1\nM1 计数,1,\nNO,D,1\nNO,小计,1\nGrand Total,,4\n",
        "track,number,note,track,number,note,note\nP2,A,,M1,C,,\nP2,B,,NO,D,,\n",
        "track,number,track,number\nP2,A,M1,C\nP2,B,合计,1\n,,NO,D\n",
    ],
)
def test_blocks_headers_and_totals(tmp_path, wagons):
    assert places(read(tmp_path, wagons=wagons, orders=None)) == {"A": "P2", "B": "P2", "C": "M1", "D": "NO"}


def test_a_slot_that_was_not_fully_cleared(tmp_path):
    wagons = "track,position,type,number\nP2,1,C70,\nP2,2,C70,A\n"
    assert "row 2: `C70` stands in a numbered slot with no `number`" in warnings(tmp_path, wagons=wagons, orders=None)


def test_a_merged_count_and_struck_text(tmp_path):
    def adjust(sheet):
        sheet.merge_cells("D2:D3")
        sheet["A4"].font = Font(strike=True)
        sheet["A5"] = CellRichText(TextBlock(InlineFont(strike=True), "G"), "H")

    text = "order,kind,commodity,wagons\nD,form,toluene,2\nD,,benzene,\nF,form,,1\nG,form,,1\n"
    said = warnings(tmp_path, orders=workbook(cells(text), adjust))
    assert "row 3, column wagons: `2` is merged down several rows" in said
    assert re.search(r"row 4: struck-through .* \(2 rows: 4, 5\)", said)


def test_a_row_two_lines_high_is_one_wagon(tmp_path):
    def adjust(sheet):
        for span in ("A2:A3", "B2:B3"):
            sheet.merge_cells(span)

    rows = cells("track,number,track,number\nP2,A,M1,B\n,,M1,C\n")
    assert len(read(tmp_path, wagons=workbook(rows, adjust), orders=None).wagons) == 3


def test_yesterdays_sheet(tmp_path):
    station = STATION.replace("18:00", "2026-03-05 18:00")
    for title, said in (("Stock 2026.3.4 evening", True), ("Stock 2026.3.5", False)):
        found = warnings(tmp_path, station=station, wagons=f"{title}\nnumber,track\n1,P2\n", orders=None)
        assert ("this sheet is dated 2026-03-04" in found) == said


def test_the_manuals_walk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = bundled_stations()["wagon-works"]
    shutil.copy(folder / "wagons.xlsx", "day.xlsx")
    page = (Path(__file__).parents[2] / "docs/workbook.md").read_text(encoding="utf-8")
    assert re.search("```yaml\n(.*?)```", page, re.DOTALL)[1] in (folder / "station.yaml").read_text(encoding="utf-8")
    for line in re.findall("^yardwright (.*)", page, re.MULTILINE):
        quick = ["--effort", "0.005", "--cores", "1"] if line.startswith("plan") else []
        result = CliRunner().invoke(cli, [*line.split(), *quick])
        assert (result.exit_code, "warning" in result.output) == (0, False), result.output
    assert "4806078" in Path("list.html").read_text(encoding="utf-8")
