"""The sheets of an OpenDocument spreadsheet."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.sheet import Sheet
from yardwright.files.text import refusal
from yardwright.files.workbooks.cells import UNCALCULATED, Cells, attributes, from_iso, local, shown


def ods_sheets(content: bytes, path: Path, also: str) -> Iterator[Sheet]:
    document = fromstring(content)
    struck, hidden = set(), set()
    for style in document.iterfind("{*}automatic-styles/{*}style"):
        name, properties = (
            attributes(style).get("name", ""),
            {k: v for one in style for k, v in attributes(one).items()},
        )
        if properties.get("text-line-through-style", "none") != "none":
            struck.add(name)
        if properties.get("display") == "false":
            hidden.add(name)
    for table in document.iterfind("{*}body/{*}spreadsheet/{*}table"):
        about = attributes(table)
        if about.get("style-name") not in hidden or about.get("name") == also:
            yield _sheet(table, Cells(about.get("name", ""), "ods", path), struck)


def _sheet(table: Element, cells: Cells, struck: set[str]) -> Sheet:
    number = 1
    for row in table.iterfind(".//{*}table-row"):
        about, filled = attributes(row), list(_filled(row, struck))
        repeats = int(about.get("number-rows-repeated", 1))
        if filled and repeats > limits.ROWS:
            raise refusal(cells.path, say("more than the limit of {} rows", f"{limits.ROWS:,}"))
        for top in range(number, number + repeats) if filled else ():
            for column, text, is_struck, height in filled:
                cells.put(top, column, text, is_struck)
                cells.merge(top, top + height - 1, column)
            if about.get("visibility", "visible") != "visible":
                cells.hidden.add(top)
        number += repeats
    return cells.sheet()


def _filled(row: Element, struck: set[str]) -> Iterator[tuple[int, str, bool, int]]:
    """Each cell that is not blank: its column, its text, whether it is struck through, and the rows that it spans."""
    column = 0
    for cell in row:
        about = attributes(cell)
        repeats = int(about.get("number-columns-repeated", 1))
        if local(cell.tag) == "table-cell" and (text := _text(cell, about)).strip():
            is_struck = any(attributes(part).get("style-name") in struck for part in cell.iter())
            for at in range(column, min(column + repeats, max(column, limits.COLUMNS) + 1)):
                yield at, text, is_struck, int(about.get("number-rows-spanned", 1))
        column += repeats


def _text(cell: Element, about: dict[str, str]) -> str:
    seen = " ".join(map(_words, cell.iterfind("{*}p")))
    if about.get("value-type") == "error":
        return seen if seen.startswith("#") else "#VALUE!"
    if "time-value" in about or "date-value" in about:
        return from_iso(about.get("time-value") or about["date-value"], timed=":" in seen)
    if "boolean-value" in about:
        return about["boolean-value"]
    if "value" in about:
        # What is shown may be rounded, but it alone has the leading zeros.
        value = float(about["value"])
        return seen if re.fullmatch(r"0\d+", seen) and int(seen) == value else shown(value)
    if "formula" in about and "value-type" not in about and cell.find("{*}p") is None:
        return UNCALCULATED
    return about.get("string-value") or seen


def _words(element: Element) -> str:
    if local(element.tag) in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_words(part) + (part.tail or "") for part in element)
