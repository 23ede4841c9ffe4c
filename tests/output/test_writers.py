import csv
import json
import random
from dataclasses import replace

import openpyxl
import pytest
from rich.cells import cell_len

import yardwright
from output.sample import run, steps, write_case, written
from yardwright import Form, Report, Table, plain
from yardwright_plugins.writers.formats import CsvWriter, HtmlWriter, JsonWriter, TextWriter, XlsxWriter
from yardwright_plugins.writers.pages import BODY_MM, notices_mm, paginate
from yardwright_plugins.yard.papers.report import report


def rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_csv_has_one_row_for_each_hook(tmp_path):
    assert [",".join(row) for row in rows(written(tmp_path, "csv"))] == [
        "Hook,Track,Move,Count,At the cut,Held,Time,Remarks,End,Wagons,String,Route,Completes",
        "1,P1,+,3,0613 / 0614,3,08:04,,left,0611 0612 0613,0611 0612 0613,lead > P1.left,",
        "2,M1,-,2,0611 / 0612,1,08:08,D1 complete,left,0612 0613,0611,P1.left > lead > M1.left,D1",
        "3,L1,-,1,engine / 0611,0,08:12,spot 3,left,0611,,M1.left > lead > L1.left,",
    ]


def test_csv_has_one_row_for_each_wagon_on_request(tmp_path):
    assert [",".join(row) for row in rows(written(tmp_path, "csv", "--table", "wagons"))] == [
        "Number,Type,L/E,Contents,From track,To track,Spot,Order,By hooks,Tonnes,Metres",
        "0611,,E,benzene,P1,L1,3,,1 3,20,12",
        "0612,,L,toluene,P1,M1,,D1,1 2,78,12",
        "0613,,L,toluene,P1,M1,,D1,1 2,77.5,12",
    ]


def test_chinese_csv_has_the_notices_columns_and_a_mark_for_excel(tmp_path):
    out = written(tmp_path, "csv", "--lang", "zh")
    assert out.read_bytes().startswith("顺序,股道,作业方法,辆数".encode("utf-8-sig"))


def test_csv_of_a_report_with_no_main_table_holds_them_all():
    tables = [Table("a", "First", ["x"], [[1]]), Table("b", "Second", ["y"], [[-2.5]])]
    lines = CsvWriter().write_report(Report("R", tables=tables), "en").decode().splitlines()
    assert lines == ["First", "x", "1", "", "Second", "y", "-2.5"]


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1", "＝1+1"])
def test_csv_holds_no_formula(text):
    content = CsvWriter().write_report(Report("R", tables=[Table("t", "T", [text], [[text]])]), "en")
    assert content.decode("utf-8-sig").splitlines() == [f"'{plain(text)}"] * 2


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    book = openpyxl.load_workbook(written(tmp_path, "xlsx", name="=1+1", cargo="=2+2", order="@D1"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "=2+2", "@D1", "0612", 77.5} <= {cell.value for cell in cells}
    assert [cell.value for cell in book["Wagon by wagon"][5]][3:] == ["2 loaded, 1 empty", *[None] * 5, 175.5, 36]


def test_xlsx_starts_with_the_notice_on_a4_and_repeats_its_head_on_each_page(tmp_path):
    sheet = openpyxl.load_workbook(written(tmp_path, "xlsx", "--lang", "zh", idle=30)).worksheets[0]
    assert (sheet.title, sheet.page_setup.paperSize) == ("调车作业通知单", 9)
    first = [cell.value for cell in sheet["A"]]
    assert [number for number in first if isinstance(number, int)] == list(range(1, 64))
    assert first.count("顺序") == len(sheet.row_breaks.brk) + 1 == 3
    assert all("调车长" in first[page.id - 1] for page in sheet.row_breaks.brk)


def test_the_terminal_gets_no_markup_and_no_control_characters():
    odd = "[bold]x[/nothing] :smile: \x1b[2J\x9b\u202e"
    text = Report(odd, [(odd, odd)], [Table("t", odd, [odd], [[odd]])], [odd]).text(200)
    assert text.count(r"[bold]x[/nothing] :smile: \x1b[2J\x9b\u202e") == 7


@pytest.mark.parametrize("writer", [TextWriter, JsonWriter, CsvWriter, XlsxWriter, HtmlWriter])
def test_every_writer_takes_odd_text_and_empty_tables(writer):
    odd = "a\x00\x1b\ud800/[*]"
    tables = [Table("t", odd, [odd, "n"], [[odd, None]], form=Form([(odd, odd)], [odd]))]
    tables += [Table("e", odd, ["x"], [], form=Form())]
    content = writer().write_report(Report(odd, [(odd, odd)], tables, [odd]), "en")
    assert content.startswith(b"PK") if writer.binary else b"\x1b" not in content


def test_json_is_the_plans_own(tmp_path):
    document = json.loads(written(tmp_path, "json", track="存1线").read_text(encoding="utf-8"))
    assert (document["hooks"], document["minutes"], document["steps"][0]["track"]) == (3, 12, "存1线")


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_text_fits_80_columns_with_long_chinese_names(tmp_path, lang):
    names = {"track": "第一存车线北段", "cargo": "工业级高纯度甲苯" * 6, "number": "218124712173"}
    text = written(tmp_path, "txt", "--lang", lang, **names).read_text(encoding="utf-8")
    assert max(map(cell_len, text.splitlines())) <= 80
    assert "218124712173" in text
    assert "…" not in text


def test_hooks_that_are_done_are_marked_and_the_engines_string_is_shown(tmp_path):
    case = yardwright.load(write_case(tmp_path / "case"))
    begun = replace(case, done=tuple(steps(case)[:1]))
    shown = report(yardwright.check(begun, {"steps": steps(case)}), "en")
    hooks = next(table for table in shown.tables if table.name == "hooks")
    assert [row[hooks.columns.index("Remarks")] for row in hooks.rows] == ["done", "D1 complete", "spot 3"]
    assert dict(shown.facts)["Engine"] == "at P1.left, holding 0611 0612 0613"


def test_the_cut_is_read_from_the_end_that_is_worked(tmp_path):
    (tmp_path / "station.yaml").write_text(
        "format: 1\nkind: yard\nname: Loop\nruleset: none\nengine: {at: A}\ntracks:\n"
        "- {name: A, function: parking, through_minutes: 1}\n- {name: B, function: parking, ends: [left, right]}\n"
        "links: [[A.right, B.right, 1], [A, B.right, 50]]\n"
    )
    (tmp_path / "wagons.csv").write_text("number,track,ready\n1,B,\n2,B,\n3,B,9\n")
    hooks = [{"do": do, "track": "B", "end": "right", "count": 1} for do in ("pick", "drop")]
    (tmp_path / "plan.json").write_text(json.dumps({"steps": hooks}))
    first = next(csv.DictReader(run("check", tmp_path, tmp_path / "plan.json", "--format", "csv").stdout.splitlines()))
    assert (first["At the cut"], first["Remarks"]) == (
        "3 / 2",
        "right end; through A; wait until 00:07: the wagons on B are not ready",
    )


@pytest.mark.parametrize("across", [1, 2])
@pytest.mark.parametrize("seed", range(6))
def test_a_form_keeps_every_row_in_order_and_fills_each_block(seed, across):
    chance = random.Random(seed)
    listed = [[i, "word " * chance.choice([1, 1, 5, 40])] for i in range(chance.randrange(150))]
    sheets = paginate(Table("t", "T", ["n", "text"], listed), Form(blocks=across, notices=["first", "second"]))
    assert [line.cells for page in sheets.pages for block in page.blocks for line in block if line.cells[1]] == listed
    assert [len(page.notices) for page in sheets.pages] == [2] + [1] * (len(sheets.pages) - 1)
    for page in sheets.pages:
        heights = [notices_mm(page.notices) + sum(line.height_mm for line in block) for block in page.blocks]
        assert len(heights) == across
        assert all(BODY_MM - 2 * sheets.slot_mm < height < BODY_MM + 0.1 for height in heights)
