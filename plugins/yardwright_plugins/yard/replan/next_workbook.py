"""The next shift's tables in a workbook that is already there, with its other sheets kept."""

import io
import re
import zipfile
from collections.abc import Mapping
from copy import copy
from pathlib import Path
from typing import Any

from openpyxl import Workbook, load_workbook

from yardwright import Fault, Faults, InputError, say
from yardwright.provisional.files import fold, listed, read_bytes

# The parts of a workbook that openpyxl drops or changes.
_FRAGILE = re.compile(
    r"xl/(drawings/drawing|media/|charts/|embeddings/|slicers/|threadedComments/|ctrlProps/|vbaProject)"
)


def with_sheets(path: Path, sheets: Mapping[str, bytes], faults: Faults) -> bytes:
    """The workbook at `path`, or a new one, with each named sheet replaced by the first of a workbook of ours."""
    book = _opened(path) if path.exists() else Workbook()
    if not path.exists():
        book.remove(book.worksheets[0])
    written = [_replace(book, name, load_workbook(io.BytesIO(new)).worksheets[0]) for name, new in sheets.items()]
    calculated = [s.title for s in book if s not in written and any(c.data_type == "f" for row in s.rows for c in row)]
    if calculated:
        cause = say(
            "the formulas on {} have no values until a spreadsheet opens and saves it", listed(calculated, "and")
        )
        faults.warn(Fault(str(path), "", cause))
    book.save(file := io.BytesIO())
    return file.getvalue()


def _opened(path: Path) -> Workbook:
    data = read_bytes(path)
    try:
        book = load_workbook(io.BytesIO(data), rich_text=True)
        parts = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # openpyxl and zipfile raise errors of every kind for a damaged file.
        cause = say("it cannot be read as a workbook, so its sheets cannot be kept; give another name")
        raise InputError(Fault(str(path), "", cause)) from None
    if any(map(_FRAGILE.match, parts)):
        phrase = "its sheets {} have pictures, charts or controls that would be lost; give another name"
        raise InputError(Fault(str(path), "", say(phrase, listed(book.sheetnames, "and"))))
    return book


def _replace(book: Workbook, name: str, new: Any) -> Any:
    """`name` may be a part of a sheet's name, as it may when the sheet is read."""
    found = [sheet for sheet in book if fold(sheet.title) == fold(name)]
    found = found or [sheet for sheet in book if fold(name) in fold(sheet.title) and name != new.title]
    if len(found) > 1:
        names = listed((sheet.title for sheet in found), "and")
        raise InputError(Fault("", "", say("{} could each be the sheet to replace; give its whole name", names)))
    title, index = (found[0].title, book.index(found[0])) if found else (name, None)
    if found:
        book.remove(found[0])
    try:
        sheet = book.create_sheet(title, index)
    except ValueError as error:
        raise InputError(Fault("", "", f"{listed([title])}: {error}")) from None
    for cell in (cell for row in new.rows for cell in row):
        kept = sheet.cell(cell.row, cell.column, cell.value)
        kept.data_type, kept.number_format, kept.font = cell.data_type, cell.number_format, copy(cell.font)
        kept.quotePrefix = cell.quotePrefix
    for letter, column in new.column_dimensions.items():
        sheet.column_dimensions[letter].width = column.width
    sheet.freeze_panes = new.freeze_panes
    return sheet
