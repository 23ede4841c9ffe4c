"""The tables that programs export as a web page or as XML, often under a name that ends in .xls."""

import email
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from yardwright.base.errors import Faults
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.sheet import Sheet
from yardwright.files.text import decoded, refusal
from yardwright.files.workbooks import refusing_damage
from yardwright.files.workbooks.cells import UNCALCULATED, Cells, attributes, from_iso, local, shown
from yardwright.files.workbooks.ods import ods_sheets

_STRUCK = ("s", "strike", "del")


def markup_sheets(text: str, path: Path, also: str, faults: Faults) -> list[Sheet]:
    with refusing_damage(path):
        bare = re.sub(r"^\s*<\?xml.*?\?>", "", text)  # The encoding that it declares has been dealt with.
        if re.search(r"<(\w+:)?Workbook\s", text[:3000]):
            sheets = list(_xml_sheets(fromstring(bare), path, also))
        elif "<office:document" in text[:3000]:
            sheets = list(ods_sheets(bare.encode(), path, also))
        else:
            page = _Page(path)
            page.feed(_pages_in(text, path, faults) if text.lstrip().lower().startswith("mime") else text)
            sheets = page.sheets()
    if not any(sheet.rows for sheet in sheets):
        raise refusal(path, say("a web page or XML with no table in it; open it in a spreadsheet, save it as xlsx"))
    return sheets


def _pages_in(archive: str, path: Path, faults: Faults) -> str:
    """The pages of a web archive, which wraps them as an email does."""
    parts = (part for part in email.message_from_bytes(archive.lstrip().encode()).walk())
    pages = (part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html")
    return "".join(decoded(page, path, faults).text for page in pages if isinstance(page, bytes))


class _Table:
    """A table of a page, as far as it has been read."""

    def __init__(self, first_row: int) -> None:
        self.row, self.column = first_row - 1, 0
        self.taken: dict[int, int] = {}
        """For each column, the last row that a cell above reaches down to."""
        self.words: list[str] | None = None
        self.width = self.height = 1
        self.struck = False
        self.value = ""


class _Page(HTMLParser):
    """A page is one sheet with its tables one under another, as a spreadsheet opens it."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._cells, self._open = Cells("", "HTML", path), list[_Table]()
        self._last_row, self._in_code, self._row_struck = 0, False, False

    def sheets(self) -> list[Sheet]:
        self.close()
        while self._open:
            self.handle_endtag("table")
        return [self._cells.sheet()]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {name: value or "" for name, value in attrs}
        style = about.get("style", "").replace(" ", "").lower()
        self._in_code = tag in ("script", "style")
        if tag == "table":
            self._end_cell()
            self._open.append(_Table(self._last_row + 1))
        if not self._open:
            return
        table = self._open[-1]
        if tag == "tr":
            self._end_cell()
            self._last_row += 1
            table.row, table.column, self._row_struck = self._last_row, 0, "line-through" in style
            if "display:none" in style or "hidden" in about:
                self._cells.hidden.add(table.row)
        elif tag in ("td", "th"):
            self._end_cell()
            if table.row < self._last_row or not table.row:  # A table inside the row has ended it.
                self.handle_starttag("tr", [])
            while table.taken.get(table.column, 0) >= table.row:
                table.column += 1
            table.width, table.height = (_span(about.get(key, "")) for key in ("colspan", "rowspan"))
            table.words, table.struck, table.value = [], self._row_struck, about.get("x:num", "")
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        table.struck = table.struck or tag in _STRUCK or "line-through" in style

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and (words := self._open[-1].words) is not None and not self._in_code:
            words.append(data)

    def _end_cell(self) -> None:
        if not self._open or (table := self._open[-1]).words is None:
            return
        text = "".join(table.words)
        # Excel shows ### in a column that is too narrow, and keeps the number beside it.
        self._cells.put(table.row, table.column, table.value if "##" in text and table.value else text, table.struck)
        self._cells.merge(table.row, table.row + table.height - 1, table.column)
        end = min(table.column + table.width, limits.COLUMNS + 1)
        table.taken |= dict.fromkeys(range(table.column, end), table.row + table.height - 1)
        table.column, table.words = table.column + table.width, None


def _span(text: str) -> int:
    return max(int(text), 1) if text.strip().isdecimal() else 1


def _xml_sheets(book: Element, path: Path, also: str) -> Iterator[Sheet]:
    """The form that Excel calls XML Spreadsheet 2003."""
    styles = {
        attributes(style).get("ID"): {key: value for part in style for key, value in attributes(part).items()}
        for style in book.iterfind("{*}Styles/{*}Style")
    }
    for sheet in book.iterfind("{*}Worksheet"):
        cells, number = Cells(attributes(sheet).get("Name", ""), "XML", path), 0
        if "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "") and cells.name != also:
            continue
        for row in sheet.iterfind("{*}Table/{*}Row"):
            number, column = int(attributes(row).get("Index", number + 1)), 0
            if attributes(row).get("Hidden") == "1":
                cells.hidden.add(number)
            for cell in row.iterfind("{*}Cell"):
                about = attributes(cell)
                column, style = int(about.get("Index", column + 1)), styles.get(about.get("StyleID"), {})
                struck = style.get("StrikeThrough") == "1" or any(local(part.tag) == "S" for part in cell.iter())
                cells.put(number, column - 1, _xml_text(cell, style.get("Format", "")), struck)
                cells.merge(number, number + int(about.get("MergeDown", 0)), column - 1)
                column += int(about.get("MergeAcross", 0))
            number += int(attributes(row).get("Span", 0))
        yield cells.sheet()


def _xml_text(cell: Element, format: str) -> str:
    data = cell.find("{*}Data")
    if data is None:
        return UNCALCULATED if "Formula" in attributes(cell) else ""
    kind, text = attributes(data).get("Type"), "".join(data.itertext())
    if kind == "DateTime":
        return from_iso(text.replace("1899-12-31T", ""), timed=bool(re.search("h:|Time", format)))
    return shown(float(text), format if re.fullmatch("0+", format) else "") if kind == "Number" and text else text
