"""The sheets of an xlsx file, as the text that a spreadsheet shows."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.xml.functions import fromstring

from yardwright.base.errors import InputError
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.sheet import Sheet, grid
from yardwright.files.text import refusal

UNCALCULATED = "#FORMULA!"

# openpyxl's streaming reader, the only one that can be stopped at a limit, tells none of these.
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
_HIDDEN = re.compile(rb"<(?:\w+:)?row r=[\"'](\d{1,7})[^<>]{0,300} hidden=[\"'](?:1|true)")
_ROW_END = re.compile(rb"</v></c></row>|</is></c></row>")
_STRIKE = re.compile(rb"<(?:\w+:)?strike[ />]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def read_workbook(data: bytes, path: Path, also: str = "") -> list[Sheet]:
    """Its visible sheets, and a hidden one if `also` is its whole name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _vet(archive, path)
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            visible: list[Any] = [s for s in book.worksheets if s.sheet_state == "visible" or s.title == also]
            shared = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("sharedStrings.xml"))
            struck = _partly_struck(shared)
            return [_sheet(sheet, archive.read(sheet._worksheet_path), struck, data, path) for sheet in visible]
    except InputError:
        raise
    except Exception as error:  # openpyxl and zipfile raise errors of every kind for a damaged file.
        raise refusal(path, say("a damaged workbook ({}); open it and save it again", type(error).__name__)) from None


def _vet(archive: zipfile.ZipFile, path: Path) -> None:
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise refusal(path, say("unpacks to more than the limit of {} MB", limits.UNPACKED_BYTES // 1000000))
    if "content.xml" in archive.namelist():
        raise refusal(path, say("an OpenDocument file (.ods), which is not read; use Save As to make it xlsx or CSV"))
    if not any(name.endswith("workbook.xml") for name in archive.namelist()):
        raise refusal(path, say("a zip file, but not an xlsx workbook; save the table as xlsx or CSV"))


def _sheet(source: Any, xml: bytes, struck: set[str], data: bytes, path: Path) -> Sheet:
    if len(_ROW_END.findall(xml)) > limits.ROWS:
        raise refusal(path, say("more than the limit of {} rows", f"{limits.ROWS:,}"))
    formulas = None
    if _FORMULA.search(xml):
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[source.title]
    sheet = Sheet(grid(_records(source, formulas), path), name=source.title)
    _fill_merged(sheet, xml, path)
    if hidden := [number for number in map(int, _HIDDEN.findall(xml)) if number in sheet.rows]:
        cause = say("hidden or filtered rows are read like the others; there are {}", len(hidden))
        sheet.doubts.append((hidden[0], cause))
    for number in _struck_rows(source, struck | _partly_struck(xml)):
        sheet.doubts.append(
            (number, say("struck-through text is read like any other; delete it if it no longer counts"))
        )
    return sheet


def _partly_struck(xml: bytes) -> set[str]:
    """The texts of which some letters are struck through."""
    if not _STRIKE.search(xml):
        return set()
    items = (item for item in fromstring(xml).iter() if item.tag.endswith(("}si", "}is")))
    return {
        "".join(text.text or "" for text in item.iterfind("{*}r/{*}t"))
        for item in items
        if any(mark.get("val") not in ("0", "false") for mark in item.iterfind(".//{*}strike"))
    }


def _struck_rows(source: Any, partly: set[str]) -> Iterator[int]:
    if partly or any(font.strike for font in source.parent._fonts):
        for number, row in enumerate(source.iter_rows(), 1):
            if any(cell.value is not None and (cell.font.strike or cell.value in partly) for cell in row):
                yield number


def _records(values: Any, formulas: Any) -> Iterator[list[str]]:
    values.reset_dimensions()  # Some programs state a size that leaves rows out.
    if formulas is None:
        yield from ([_text(cell) for cell in row] for row in values.iter_rows())
        return
    formulas.reset_dimensions()
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            UNCALCULATED if (formula.data_type, cell.data_type, cell.value) == ("f", "n", None) else _text(cell)
            for cell, formula in zip(row, written, strict=True)
        ]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        if value % 1 != 0:
            return f"{value:.15g}"
        # The format `0000000` is how a spreadsheet keeps a number's leading zeros.
        return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    if isinstance(value, datetime.timedelta):
        return _clock(value.total_seconds())
    if isinstance(value, datetime.time):
        return _clock(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    if not isinstance(value, datetime.datetime):
        return str(value)
    # A time past midnight, such as 26:00, is kept as a time on day 1 of the workbook's epoch.
    day_zero = (
        datetime.datetime(1904, 1, 1) if cell.parent.parent.epoch.year == 1904 else datetime.datetime(1899, 12, 31)
    )
    timed = "h" in cell.number_format.lower()
    if timed and (value - day_zero).days < 60:
        return _clock((value - day_zero).total_seconds())
    if not timed and value.time() == datetime.time():
        return str(value.date())
    return f"{value + datetime.timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    days, minutes = divmod(minutes, 1440) if minutes >= 2880 else (0, minutes)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "") + (f"+{days}" if days else "")


def _fill_merged(sheet: Sheet, xml: bytes, path: Path) -> None:
    """A cell that is merged down several rows, such as a track's name, holds for each."""
    size = 0
    for span in _MERGED.findall(xml):
        left, top, _, bottom = (int(bound or 1) for bound in range_boundaries(span.decode()))
        value = "".join(sheet.rows.get(top, [])[left - 1 : left])
        size += max(bottom - top, 0) if value else 0
        if size > limits.CELLS:
            raise refusal(path, say("more than the limit of {} cells, merged ones included", f"{limits.CELLS:,}"))
        for number in range(top + 1, bottom + 1) if value else ():
            if cells := sheet.rows.get(number):
                cells += [""] * (left - len(cells))
                cells[left - 1] = value
                sheet.merged.setdefault(number, set()).add(left - 1)
