"""A workbook: each form ready to print on A4, a sheet for each table, and the summary."""

import io
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet
from rich.cells import cell_len

from yardwright import Report, Table, plain, speaker
from yardwright_plugins.writers.pages import GUTTER_MM, Cells, Line, Sheets, paginate

font = partial(Font, name="Calibri", size=11)
BOLD, SMALL = font(bold=True), font(size=8)
THIN = Side(style="thin")
BOX = Border(THIN, THIN, THIN, THIN)
CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
LEFT = Alignment(horizontal="left", vertical="center", wrap_text=True)
SHADED = PatternFill("solid", fgColor="E6EAEF")
MM_PER_LETTER, SLOT_POINTS, WIDEST, LONGEST_CELL = 1.9, 21.5, 50, 32767


def workbook(report: Report, lang: str) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for table in sorted(report.tables, key=lambda table: table.name != report.main):
        if table.form:
            _form(_sheet(book, table.title), paginate(table, table.form))
        if table.rows or len(report.tables) == 1:
            _table(_sheet(book, speaker(lang)("{} (data)", table.title) if table.form else table.title), table)
    _summary(_sheet(book, speaker(lang)("Summary")), report)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _sheet(book: Workbook, title: str) -> Worksheet:
    # Excel refuses these signs in a sheet's name, and more than 31 letters. openpyxl numbers a name that repeats.
    sheet: Worksheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", plain(title))[:29].strip() or "Table")
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = 0.45
    margins.bottom, margins.footer = 0.6, 0.3
    sheet.oddFooter.center.text = "&A    &P / &N"  # type: ignore[union-attr]
    return sheet


def _put(sheet: Worksheet, row: int, column: int, value: str | float | None, **style: Any) -> None:
    """Text is stored as text, whatever it starts with, so it is never a formula and keeps its leading zeros."""
    cell: Any = sheet.cell(row, column)
    if isinstance(value, str):
        if value:
            cell.value, cell.data_type, cell.number_format = plain(value)[:LONGEST_CELL], "s", "@"
            cell.quotePrefix = value.lstrip().startswith(tuple("=+-@"))
    else:
        cell.value = round(value, 2) if isinstance(value, float) else value
    for name, setting in style.items():
        setattr(cell, name, setting)


def _table(sheet: Worksheet, table: Table) -> None:
    rows = [table.columns, *table.rows, *([table.total] if table.total else [])]
    widths = [min(WIDEST, 3 + max(cell_len(plain(cell)) for cell in column)) for column in zip(*rows, strict=True)]
    for i, width in enumerate(widths):
        sheet.column_dimensions[get_column_letter(i + 1)].width = width
        alignment = Alignment(
            horizontal="right" if table.numeric(i) else "left", vertical="top", wrap_text=True, indent=1
        )
        for r, row in enumerate(rows):
            edge = {"font": BOLD, "fill": SHADED} if r == 0 or r > len(table.rows) else {}
            _put(sheet, r + 1, i + 1, row[i], alignment=alignment, **edge)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation = "landscape" if sum(widths) > 110 else "portrait"


def _summary(sheet: Worksheet, report: Report) -> None:
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 20, 75
    _across(sheet, 1, 1, 2, report.title, font=font(bold=True, size=14))
    for row, (label, value) in enumerate(report.facts, 2):
        _put(sheet, row, 1, label, font=BOLD, alignment=LEFT)
        _put(sheet, row, 2, value, alignment=LEFT)
    for row, note in enumerate(report.notes, len(report.facts) + 3):
        _put(sheet, row, 2, note, alignment=LEFT)


def _across(sheet: Worksheet, row: int, first: int, last: int, text: str, **style: Any) -> None:
    _put(sheet, row, first, text, **style)
    sheet.merge_cells(start_row=row, end_row=row, start_column=first, end_column=last)


def _form(sheet: Worksheet, sheets: Sheets) -> None:
    form, stride = sheets.form, len(sheets.widths_mm) + 1
    widths = ([*sheets.widths_mm, GUTTER_MM] * form.blocks)[:-1]
    for i, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(i)].width = width / MM_PER_LETTER
    header = _fields(form.header)
    signatures = _fields([(label, None) for label in form.signatures], blank=18)
    for page, blocks in enumerate(sheets.pages):
        top = 1 + page * (form.rows + 4)
        bottom = top + form.rows + 3
        _across(sheet, top, 1, len(widths), sheets.table.title, font=font(bold=True, size=16), alignment=CENTRED)
        _across(sheet, top + 1, 1, len(widths), header, font=font(size=10), alignment=LEFT)
        for b, lines in enumerate(blocks):
            _block(sheet, top + 2, 1 + b * stride, sheets.table.columns, lines, sheets.remarks)
        _across(sheet, bottom, 1, len(widths), signatures, font=font(size=10), alignment=Alignment(vertical="bottom"))
        for row in range(top, bottom + 1):
            sheet.row_dimensions[row].height = SLOT_POINTS if top + 1 < row < bottom else 30
        if page + 1 < len(sheets.pages):
            sheet.row_breaks.append(Break(id=bottom))
    sheet.sheet_view.showGridLines = False


def _fields(fields: Sequence[tuple[str, str | float | None]], blank: int = 10) -> str:
    return "    ".join(f"{label}: {'_' * blank if value is None else plain(value)}" for label, value in fields)


def _block(sheet: Worksheet, row: int, left: int, columns: Cells, lines: list[Line], remarks: int) -> None:
    for i, title in enumerate(columns):
        _put(sheet, row, left + i, title, font=font(bold=True, size=7), alignment=CENTRED, border=BOX)
    for line in lines:
        for i, cell in enumerate(line.cells):
            face, alignment = (SMALL, LEFT) if i == remarks else (font(bold=True, size=9), CENTRED)
            _put(sheet, row + 1, left + i, cell, font=face, alignment=alignment, border=BOX)
            if line.slots > 1:
                sheet.merge_cells(
                    start_row=row + 1, end_row=row + line.slots, start_column=left + i, end_column=left + i
                )
        row += line.slots
