"""However a table is saved, it gives the clean file's case."""

import codecs
import csv
import datetime

import pytest

from files.kit import ORDERS, STATION, WAGONS, cells, contents, faults, joined, read, save, warnings, workbook
from yardwright import load


def wide(text):
    return "".join(chr(ord(c) + 0xFEE0) if c.isalnum() or c in ".:|" else c for c in text)


def side_by_side(text, gap):
    header, *rows = cells(text)
    half = len(rows) // 2
    return joined([header + gap + header] + [a + gap + b for a, b in zip(rows[:half], rows[half:], strict=True)])


def paged(text):
    header, first, *rest = cells(text)
    return joined([["Night shift"], header, first, [], ["Night shift"], header[::-1], *(row[::-1] for row in rest)])


def headed(change):
    return lambda text: joined([map(change, cells(text)[0]), *cells(text)[1:]])


WAYS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "gb18030 with a title": lambda text: ("现在车一览表\n" + text).encode("gb18030"),
    "windows-1252 with a title": lambda text: ("Wagenübersicht Köln\n" + text).encode("cp1252"),
    "windows line ends": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "tabs": lambda text: joined(cells(text), "\t"),
    "semicolons": lambda text: joined(cells(text), ";"),
    "semicolons and decimal commas": lambda text: joined(cells(text), ";").replace(".", ","),
    "quoted decimal commas": lambda text: joined([c.replace(".", ",") for c in row] for row in cells(text)),
    "a declared delimiter": lambda text: "sep=;\n" + joined(cells(text), ";"),
    "all quoted": lambda text: joined(cells(text), quoting=csv.QUOTE_ALL),
    "titles with commas": lambda text: "Test works, night shift, list 3\n\n" + joined(cells(text), ";"),
    "blank rows and comments": lambda text: text.replace("\n", "\n\n,,,\n# checked\n"),
    "a blank first column": lambda text: joined(["", *row] for row in cells(text)),
    "a delimiter after each row": lambda text: text.replace("\n", ",\n"),
    "no trailing delimiters": lambda text: "\n".join(line.rstrip(",") for line in text.split("\n")),
    "stray spaces": lambda text: joined([f" {c}\u3000\xa0\u200b" for c in row] for row in cells(text)),
    "full-width letters": wide,
    "capital headings": headed(str.upper),
    "side by side": lambda text: side_by_side(text, []),
    "side by side with a gap": lambda text: side_by_side(text, [""]),
    "pages with their own headers": paged,
    "other words for yes": lambda text: text.replace("yes", "是").replace(",no,", ",FALSE,"),
    "short words for yes": lambda text: text.replace("yes", "Y").replace(",no,", ",0,"),
    "seconds": lambda text: text.replace("20:05", "20:05:00").replace("01:30", "1:30:00"),
    "twelve-hour clock": lambda text: text.replace("20:05", "8:05\u202fPM").replace("01:30", "1:30 a.m."),
    "chinese clock": lambda text: text.replace("20:05", "下午8:05").replace("01:30", "凌晨1点30分"),
    "a spreadsheet's day zero": lambda text: text.replace("20:05", "1899-12-30 20:05:00"),
    "a day given": lambda text: text.replace("01:30", "01:30+1"),
    "minutes": lambda text: text.replace("20:05", "125").replace("01:30", "450"),
    "thousands": lambda text: text.replace("96000", '"96,000"').replace("1180.5", '"$1,180.50"'),
    "zeros kept by a formula": lambda text: text.replace("0911001", '="0911001"').replace("0911002", "'0911002"),
    "a track that lost its zero": lambda text: text.replace(",010,", ",10,"),
    "dashes for blanks": lambda text: text.replace(",,", ",-,"),
    "units in headings": headed(lambda h: {"load": "Load (t)", "length": "Length [m]"}.get(h, h)),
    "xlsx of text": lambda text: workbook([["Title"], [], *cells(text)]),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return contents(read(tmp_path_factory.mktemp("clean")))


def test_the_clean_case_is_as_typed(tmp_path):
    case = read(tmp_path)
    assert [track.name for track in case.station.tracks] == ["M1", "P2", "010", "NO"]
    assert [(w.number, w.load, w.reserved, w.ready) for w in case.wagons] == [
        ("0911001", 0, False, 0),
        ("0911002", 57.5, True, 0),
        ("0911003", 58, False, 125),
        ("6211004", 59.25, False, 45),
    ]
    assert (case.wagons[0].to, case.wagons[0].spot) == (("NO",), (1, 2))
    assert [(o.urgent, o.wagons, o.tonnes, o.due) for o in case.orders] == [
        (True, 2, None, 450),
        (False, None, 55.5, None),
    ]
    assert (case.start, case.warnings) == (1080, ())


@pytest.mark.parametrize("way", WAYS)
def test_a_table_saved_another_way(tmp_path, clean, way):
    case = read(tmp_path, wagons=WAYS[way](WAGONS), orders=WAYS[way](ORDERS))
    assert (contents(case), case.warnings) == (clean, ())


def test_rows_in_any_order(tmp_path, clean):
    header, *rows = cells(WAGONS)
    assert contents(read(tmp_path, wagons=joined([header, *rows[::-1]]))) == clean


def test_values_in_any_case_take_the_rulesets_spelling(tmp_path):
    ruleset = "rules:\n  segregation: {apart: [[toluene, nitric acid]]}\n"
    case = read(tmp_path, station=STATION.replace("none", "ruleset.yaml"), ruleset=ruleset, wagons=WAGONS.upper())
    assert [wagon.commodity for wagon in case.wagons] == ["benzene", "toluene", "toluene", "benzene"]
    assert case.wagons[2].state == "arriving"


def test_an_order_finds_its_wagons_in_any_case(tmp_path):
    order = read(tmp_path, orders="order,kind,type,number\nD1,DELIVERY,g70,911002 | 0911003\n").orders[0]
    assert (order.kind, order.type, order.number) == ("delivery", "G70", "0911002|0911003")


def test_names_that_a_program_wrote_as_decimals(tmp_path):
    case = read(tmp_path, wagons="number,track,block,type\n7.0,P2,3.0,1.0\n8.0,P2,,1.5\n", orders=None)
    assert [(w.number, w.block, w.type) for w in case.wagons] == [("7", "3", "1.0"), ("8", "", "1.5")]


def test_a_workbook_with_its_own_numbers_and_times(tmp_path, clean):
    rows = [
        cells(WAGONS)[0],
        [911001, "P2", 1, "G70", "benzene", 0, 12.1, False, 1, "", "NO", "1|2"],
        [911002, "", 2, "G70", "toluene", 57.5, 12.1, True, 1],
        [911003, 10, 1, "G70", "toluene", 58.0, 1.2 * 11, False, 3, datetime.time(20, 5)],
        [6211004, "NO", 1, "G70", "benzene", 59.25, 11, False, 2],
    ]

    def adjust(sheet):
        sheet.merge_cells("B2:B3")
        for cell in sheet["A"][1:]:
            cell.number_format = "0000000"
        sheet.parent.create_sheet("Notes", 0).append(["Ring the gate first"])

    (save(tmp_path, wagons=None) / "Wagons.XLSX").write_bytes(workbook(rows, adjust))
    assert contents(load(tmp_path)) == clean


def test_a_workbook_with_both_tables(tmp_path, clean):
    def adjust(sheet):
        orders = sheet.parent.create_sheet()
        for row in cells(ORDERS):
            orders.append(row)

    both = workbook(cells(WAGONS), adjust)
    assert contents(read(tmp_path, wagons=both, orders=both)) == clean


def test_two_sheets_that_could_be_the_table(tmp_path):
    twice = workbook(cells(WAGONS), lambda sheet: sheet.parent.copy_worksheet(sheet))
    assert "`Sheet` and `Sheet Copy` could each be the table; name one `wagons`" in faults(tmp_path, wagons=twice)


def test_a_time_past_midnight_in_a_workbook(tmp_path):
    rows = [["order", "kind", "due"], ["F", "form", datetime.timedelta(hours=38)]]
    assert read(tmp_path, orders=workbook(rows)).orders[0].due == 20 * 60


def test_what_a_workbook_hides_or_spoils(tmp_path):
    header = ["number", "track", "load", "to", "spot"]
    assert "column load: a formula that was never" in faults(tmp_path, wagons=workbook([header, ["1", "P2", "=50+8"]]))
    dated = workbook([header, ["1", "P2", 0, "NO", datetime.date(2026, 1, 2)]])
    assert "a spreadsheet has made a date of it" in faults(tmp_path, wagons=dated)
    hidden = workbook(cells(WAGONS), lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    assert "row 3: hidden or filtered rows are read" in warnings(tmp_path, wagons=hidden)


def test_a_chinese_form(tmp_path):
    form = """\
现在车登记表,,,,,,,,,,,,
股道,顺,车号,车种,品名,换长,,股道,顺,车号,车种,品名,换长
存二,1,911001,G70,苯,1.1,,ｍ１,1,6211004,G70,甲苯,1.2
存二,2,,,,,,M1,2,,,,
制表人：值班员
"""
    station = STATION + "nicknames: {存二: P2}\n"
    case = read(tmp_path, station=station, wagons=form.encode("gb18030"), orders=None)
    assert [(w.track, w.number, w.commodity, w.length) for w in case.wagons] == [
        ("M1", "6211004", "甲苯", 13.2),
        ("P2", "0911001", "苯", 12.1),
    ]
    zeros, note = case.warnings
    assert "`911001` is read as `0911001`" in zeros
    assert "taken as a note" in note


def test_a_destination_is_a_track_or_else_a_block(tmp_path):
    case = read(tmp_path, wagons="Car,Track,Destination\nB&O 12,P2,no\n21 81 2471 217-3,P2,Harbour\n")
    assert [(w.number, w.to, w.block, w.extra["destination"]) for w in case.wagons] == [
        ("B&O 12", ("NO",), "", "no"),
        ("21 81 2471 217-3", (), "Harbour", "Harbour"),
    ]
    assert "no track `Harbour`" in case.warnings[0]


@pytest.mark.parametrize(
    ("declared", "more", "blanks"), [("", ",Weight,Color,Location", ",,,"), ("dialects: {wagons: jmri}", "", "")]
)
def test_a_jmri_export(tmp_path, declared, more, blanks):
    export = f"Number,Road,Type,Length,Track,Load{more}\n12,B&O,Box,50,P2,E{blanks}\n12,UP,Tank,40,P2,Oil{blanks}\n"
    case = read(tmp_path, station=STATION + declared, wagons=export, orders=None)
    assert [(w.number, w.length, w.loaded, w.commodity) for w in case.wagons] == [
        ("B&O 12", 16.4592, False, ""),
        ("UP 12", 13.4112, True, "Oil"),
    ]
    assert "each load counts as 1 tonne" in "".join(case.warnings)


def test_a_stations_own_columns(tmp_path):
    own = "columns:\n  wagons: {Fleet: number, Road: track, Net kg: {column: load, times: 0.001}, Type: extra}\n"
    case = read(
        tmp_path, station=STATION + own, wagons="FLEET,Road,Net kg,Type,Hazard\n07,P2,57500,old,\n", orders=None
    )
    [wagon] = case.wagons
    assert (wagon.number, wagon.track, wagon.load, wagon.type) == ("07", "P2", 57.5, "")
    assert (wagon.extra, wagon.extra["type"], wagon.extra.get("hazard")) == ({"Type": "old", "Hazard": ""}, "old", "")
    assert case.warnings == ()


def test_a_table_of_another_kind_alongside_is_not_mixed_in(tmp_path):
    case = read(tmp_path, wagons="number,track,commodity,,order,commodity\n1,P2,benzene,,D1,toluene\n", orders=None)
    assert case.wagons[0].commodity == "benzene"
    assert "the table that begins with `order` is another kind" in case.warnings[0]


@pytest.mark.parametrize(("text", "encoding"), [("Süd Öl", "cp1252"), ("Größe", "cp1252"), ("甲苯", "gb18030")])
def test_code_pages_are_told_apart(tmp_path, text, encoding):
    case = read(tmp_path, wagons=f"number,track,owner\n1,P2,{text}\n".encode(encoding), orders=None)
    assert (case.wagons[0].owner, case.warnings) == (text, ())


@pytest.mark.parametrize(("text", "encoding"), [("Топливо", "cp1251"), ("화물 열차", "cp949"), ("Białystok", "cp1250")])
def test_other_code_pages_are_not_misread_in_silence(tmp_path, text, encoding):
    wagons = f"number,track,owner\n1,P2,{text}\n".encode(encoding)
    said = faults if encoding == "cp1251" else warnings
    assert "save the file as UTF-8" in said(tmp_path, wagons=wagons, orders=None)
