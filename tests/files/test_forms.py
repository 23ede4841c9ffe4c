"""One invented list in each form of workbook, and what only some programs write into xlsx."""

import io
import quopri
import re
import zipfile
from pathlib import Path

import pytest

from files.kit import STATION, faults, read, save, warnings, workbook
from yardwright import InputError, load

HEAD = ["number", "track", "commodity", "load", "state", "ready"]
XLS = Path(__file__).parent / "saved" / "invented.xls"


def packed(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def changed(data, *changes):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(re.search(old, text) for text in members.values()), old
        members = {name: re.sub(old, new, text) for name, text in members.items()}
    return packed(members)


def ods(load='<table-cell value-type="float" value="57.5"><p>58</p></table-cell>'):
    head = "".join(f"<table-cell><p>{heading}</p></table-cell>" for heading in HEAD)
    content = f"""<document-content xmlns="urn:invented"><automatic-styles>
    <style name="gone"><text-properties text-line-through-style="solid"/></style></automatic-styles>
    <body><spreadsheet><table name="wagons"><table-row>{head}</table-row>
    <table-row><table-cell value="611"><p>0611</p></table-cell>
      <table-cell number-rows-spanned="2"><p>P2</p></table-cell>
      <table-cell number-rows-spanned="2"><annotation><p>ask</p></annotation><p>Säure</p></table-cell>{load}
      <table-cell number-columns-repeated="16000"/></table-row>
    <table-row><table-cell style-name="gone"><p>B</p></table-cell><covered-table-cell number-columns-repeated="2"/>
      <table-cell/><table-cell><p>arriving</p></table-cell><table-cell time-value="PT20H05M00S"/></table-row>
    <table-row number-rows-repeated="1000000"><table-cell/></table-row></table>
    </spreadsheet></body></document-content>"""
    return packed({"content.xml": content})


PAGE = f"""<html><head><meta charset="cp850"><style>td {{}}</style></head><table><tr><th>{"<th>".join(HEAD)}
<tr><td>0611<td rowspan=2>P2<td rowspan="2">Säure<td>57.5<td colspan=2>&nbsp;
<tr><td><s>B</s><td><td>arriving<td>20:05</table>"""
XML = f"""<?xml version="1.0" encoding="windows-1252"?><Workbook xmlns="urn:invented" xmlns:ss="urn:invented">
<Styles><Style ss:ID="gone"><Font ss:StrikeThrough="1"/></Style></Styles><Worksheet ss:Name="wagons"><Table>
<Row>{"".join(f"<Cell><Data>{heading}</Data></Cell>" for heading in HEAD)}</Row>
<Row><Cell><Data>0611</Data></Cell><Cell ss:MergeDown="1"><Data>P2</Data></Cell>
<Cell ss:MergeDown="1"><Data>Säure</Data></Cell><Cell><Data ss:Type="Number">57.5</Data></Cell></Row>
<Row><Cell ss:StyleID="gone"><Data>B</Data></Cell><Cell ss:Index="5"><Data>arriving</Data></Cell>
<Cell><Data ss:Type="DateTime">1899-12-31T20:05:00.000</Data></Cell></Row></Table></Worksheet></Workbook>"""
ARCHIVE = b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
FORMS = {
    "ods": ods(),
    "xls": XLS.read_bytes(),
    "web page": PAGE.encode("cp850"),
    "web archive": ARCHIVE + quopri.encodestring(PAGE.encode()),
    "XML": XML.encode("cp1252"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_wagons(tmp_path, form):
    (save(tmp_path, wagons=None, orders=None) / "wagons.xls").write_bytes(FORMS[form])
    case = load(tmp_path)
    assert [(w.number, w.track, w.commodity, w.load, w.ready) for w in case.wagons] == [
        ("0611", "P2", "Säure", 57.5, 0),
        ("B", "P2", "Säure", 0, 125),
    ]
    assert ["row 3: struck-through" in warning for warning in case.warnings] == [True]


def test_an_error_is_no_blank(tmp_path):
    assert "`#N/A` is a spreadsheet's error" in faults(
        tmp_path, wagons=ods('<table-cell value-type="error"><p>#N/A</p></table-cell>')
    )
    assert "never calculated" in faults(tmp_path, wagons=ods('<table-cell formula="=1+1"/>'))
    with pytest.raises(InputError, match="`#N/A` is a spreadsheet's error"):
        load(tmp_path, wagons=f"{XLS}#broken")


def test_an_old_workbook_beside_its_conversion_is_left_alone(tmp_path):
    (tmp_path / "wagons.xls").write_bytes(FORMS["xls"])
    assert len(read(tmp_path).wagons) == 4


def test_a_page_with_no_table(tmp_path):
    assert "a web page or XML with no table" in faults(tmp_path, wagons="<html><p>Please sign in</p></html>")


ROWS = [HEAD, ["A", "P2", "toluene", 50, "arriving", 0.875]]


def timed(sheet):
    sheet["F2"].number_format = "h:mm"


@pytest.mark.parametrize(
    "changes",
    [
        *([('numFmtId="20"', f'numFmtId="{number}"')] for number in (32, 33, 35, 55, 56)),
        [("toluene", "tol_x0075_ene_x000D_")],
        [("<fill>.*?</fill>", "<fill/>"), ('<color theme="1" ?/>', '<color rgb="#000000"/>')],
        [
            ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            ("schemas.openxmlformats.org/officeDocument/2006/rel", "purl.oclc.org/ooxml/officeDocument/rel"),
            ('t="n"><v>0.875', 't="d"><v>21:00:00'),
        ],
        [(' r="[A-Z]?\\d"', "")],
    ],
)
def test_xlsx_as_other_programs_write_it(tmp_path, changes):
    case = read(tmp_path, wagons=changed(workbook(ROWS, timed), *changes), orders=None)
    assert ([(w.commodity, w.load, w.ready) for w in case.wagons], case.warnings) == ([("toluene", 50, 180)], ())


def test_a_formula_that_is_stored_as_zero(tmp_path):
    data = workbook([HEAD[:4], ["A", "P2", "", "=70-20"], ["B", "P2", "", "=20-20"]])
    zeros = changed(data, ("</f><v ?/>|</f><v></v>", "</f><v>0</v>"))
    assert "row 2, column load: a formula that was never calculated" in faults(tmp_path, wagons=zeros)
    half = changed(zeros, ("70-20</f><v>0", "70-20</f><v>50"))
    assert "row 3: a formula gives 0" in warnings(tmp_path, wagons=half, orders=None)
    assert not warnings(tmp_path, wagons=changed(half, (' fullCalcOnLoad="1"', "")), orders=None)


@pytest.mark.parametrize(
    ("words", "page"),
    [("Heizöl Säure", "cp850"), ("Grüße", "cp850"), ("śruta słód", "cp1250"), ("hnědé uhlí", "cp852")],
)
def test_a_code_page_is_found_and_can_be_declared(tmp_path, words, page):
    wagons = f"number,track,commodity\n1,P2,{words}\n".encode(page)
    case = read(tmp_path, wagons=wagons, orders=None)
    assert (case.wagons[0].commodity, "the encoding is not marked" in case.warnings[0]) == (words, True)
    case = read(tmp_path, station=f"{STATION}encodings: {{wagons: {page}}}\n", wagons=wagons, orders=None)
    assert (case.wagons[0].commodity, case.warnings) == (words, ())


def test_code_pages_that_cannot_be_told_apart(tmp_path):
    wagons = "number,track,commodity\n1,P2,{}\n"
    assert "not marked" in warnings(tmp_path, wagons=wagons.format("řepka").encode("cp1250"), orders=None)
    assert not warnings(tmp_path, wagons=wagons.format("Müller’s Heizöl").encode("cp1252"), orders=None)
    assert "expected a code page" in faults(tmp_path, station=STATION + "encodings: {wagons: hex}\n")
