"""The sheets of an xlsx file, in its usual form or its strict one."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse

from yardwright.base.language import say
from yardwright.files.sheet import Sheet
from yardwright.files.workbooks.cells import UNCALCULATED, Cells, Style, attributes, built_in, from_iso, local, shown
from yardwright.files.workbooks.package import Package, SheetPart

_TRUE = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})")


def xlsx_sheets(package: Package, path: Path, also: str) -> Iterator[Sheet]:
    book = Book(package, path)
    return (book.sheet(sheet) for sheet in package.sheets if sheet.visible or sheet.name == also)


def position(address: str) -> tuple[int, int]:
    """`B3` is row 3 and column 1."""
    found = _ADDRESS.fullmatch(address.upper())
    if not found:
        raise ValueError(address)
    return int(found[2]), sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(found[1]))) - 1


class Book:
    def __init__(self, package: Package, path: Path) -> None:
        self._package, self._path = package, path
        strings, styles = (package.linked(package.main, kind) for kind in ("sharedStrings", "styles"))
        self._strings = [_text(item) for item in package.tree(strings).iterfind("{*}si")] if strings else []
        self.styles = _styles(package.tree(styles)) if styles else []
        self._from_1904 = attributes(package.workbook.find("{*}workbookPr")).get("date1904") in _TRUE
        self._to_calculate = attributes(package.workbook.find("{*}calcPr")).get("fullCalcOnLoad") in _TRUE

    def sheet(self, sheet: SheetPart) -> Sheet:
        cells, number = Cells(sheet.name, "xlsx", self._path), 0
        results: dict[tuple[int, int], str] = {}
        with self._package.archive.open(sheet.part) as file:
            for _, element in iterparse(file):
                if (tag := local(element.tag)) == "row":
                    number = int(float(element.get("r") or number + 1))
                    self._read_row(element, number, cells, results)
                    element.clear()
                elif tag == "mergeCell":
                    first, _, last = element.get("ref", "").partition(":")
                    top, column = position(first)
                    cells.merge(top, position(last or first)[0], column)
        # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to calculate on opening.
        zeros = [place for place, result in results.items() if result == "0"] if self._to_calculate else []
        for row, column in zeros:
            if len(zeros) == len(results):
                cells.put(row, column, UNCALCULATED)
            else:
                cause = say("a formula gives 0, but may never have been calculated; open the workbook and save it")
                cells.doubts.append((row, cause))
        return cells.sheet()

    def _read_row(self, row: Element, number: int, cells: Cells, results: dict[tuple[int, int], str]) -> None:
        """`results` gets what is stored for each formula."""
        if row.get("hidden") in _TRUE:
            cells.hidden.add(number)
        column = -1
        for cell in row:
            column = position(address)[1] if (address := cell.get("r")) else column + 1
            if parts := {local(part.tag): part for part in cell}:
                index = int(cell.get("s") or 0)
                style = self.styles[index] if index < len(self.styles) else Style()
                text, struck = self._value(cell.get("t", "n"), parts, style.format)
                cells.put(number, column, text, struck or style.struck)
                if "f" in parts and "v" in parts and text != UNCALCULATED:
                    results[number, column] = parts["v"].text or ""

    def _value(self, kind: str, parts: dict[str, Element], format: str) -> tuple[str, bool]:
        if "is" in parts:
            return _text(parts["is"])
        stored = parts["v"].text if "v" in parts else None
        if not stored:
            return UNCALCULATED if "f" in parts and not (kind == "str" and "v" in parts) else "", False
        match kind:
            case "s":
                return self._strings[int(stored)]
            case "n":
                return stored if stored.isdigit() and not format else shown(
                    float(stored), format, self._from_1904
                ), False
            case "b":
                return "true" if stored in _TRUE else "false", False
            case "d":
                return from_iso(stored, "h" in format.lower()), False
        return _unescaped(stored), False


def _text(item: Element) -> tuple[str, bool]:
    """A text without its phonetic guide, and whether some of its letters are struck through."""
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return _unescaped("".join(run.text or "" for run in runs)), _is_struck(item)


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    # Two escapes may be the halves of one character.
    halves = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _is_struck(element: Element) -> bool:
    return any(mark.get("val", "1") in _TRUE for mark in element.iterfind(".//{*}strike"))


def _styles(sheet: Element) -> list[Style]:
    """Only the number formats and the fonts are looked at, so an odd fill or colour stops nothing."""
    formats = {one.get("numFmtId"): one.get("formatCode", "") for one in sheet.iterfind("{*}numFmts/{*}numFmt")}
    struck = {str(i) for i, font in enumerate(sheet.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    return [
        Style(formats.get(number := one.get("numFmtId") or "0") or built_in(int(number)), one.get("fontId") in struck)
        for one in sheet.iterfind("{*}cellXfs/{*}xf")
    ]
