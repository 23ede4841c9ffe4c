"""A workbook: each form ready to print on A4, a sheet for each table, and the summary."""

import io
import re
from collections.abc import Sequence
from functools import partial
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet
from rich.cells import cell_len

from yardwright import Report, Table, plain, speaker
from yardwright_plugins.writers.bars import series_of
from yardwright_plugins.writers.pages import GUTTER_MM, NOTICE, Face, Line, Sheets, notices_mm, paginate, texts

font = partial(Font, name="Arial", size=10)
BOLD = font(bold=True)
THIN = Side(style="thin")
BOX = Border(THIN, THIN, THIN, THIN)
HEAVY = Side(style="medium")
CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
LEFT = Alignment(horizontal="left", vertical="center", wrap_text=True)
SHADED = PatternFill("solid", fgColor="E6EAEF")
MM_PER_LETTER, POINTS_PER_MM, WIDEST, LONGEST_CELL, TALLEST_ROW = 1.96, 72 / 25.4, 50, 32767, 409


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
    return _with_first_font(file)


def _with_first_font(saved: io.BytesIO) -> bytes:
    """Widths count in letters of the workbook's first font, so it must be one that has the same size on every system.

    openpyxl offers no way to choose that font, so it is changed in the saved file.
    """
    ours = f'<font><name val="{font().name}"/><sz val="{font().size:g}"/></font>'.encode()
    with ZipFile(saved) as old, ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED) as new:
        for part in old.infolist():
            content = old.read(part)
            if part.filename == "xl/styles.xml":
                content = re.sub(rb"<font>.*?</font>", ours, content, count=1, flags=re.DOTALL)
            new.writestr(part, content)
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


def _put(
    sheet: Worksheet, row: int, column: int, value: str | float | None, *, lines: bool = False, **style: Any
) -> None:
    """Text is stored as text, whatever it starts with, so it is never a formula and keeps its leading zeros."""
    cell: Any = sheet.cell(row, column)
    if isinstance(value, str):
        if value:
            text = "\n".join(texts(value)) if lines else plain(value)
            # Excel shows a long cell that is formatted as text as ####.
            cell.value, cell.data_type, cell.number_format = (
                text[:LONGEST_CELL],
                "s",
                "@" if len(text) < 256 else "General",
            )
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
            edge: dict[str, Any] = {"font": BOLD, "fill": SHADED} if r == 0 or r > len(table.rows) else {}
            _put(sheet, r + 1, i + 1, row[i], alignment=alignment, **edge)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation = "landscape" if sum(widths) > 110 else "portrait"
    if series := series_of(table):
        sheet.add_chart(_bars(sheet, table, series), f"A{len(rows) + 2}")


def _bars(sheet: Worksheet, table: Table, series: Sequence[int]) -> BarChart:
    chart, last = BarChart(barDir="bar"), len(table.rows) + 1
    for column in series:
        chart.add_data(Reference(sheet, min_col=column + 1, min_row=1, max_row=last), titles_from_data=True)
    chart.set_categories(Reference(sheet, min_col=1, min_row=2, max_row=last))
    # openpyxl hides both axes unless it is told, and Excel draws the first row at the bottom.
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.scaling.orientation = "maxMin"
    chart.height = 4 + 0.45 * len(table.rows) * len(series)
    return chart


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
    row = 0

    def band(text: str, height_mm: float, **style: Any) -> None:
        nonlocal row
        row += 1
        _across(sheet, row, 1, len(widths), text, **style)
        _set_height(sheet, row, height_mm)

    for page in sheets.pages:
        if row:
            sheet.row_breaks.append(Break(id=row))
        band(sheets.table.title, 10, font=font(bold=True, size=16), alignment=CENTRED)
        band(header, 11, font=font(size=9), alignment=LEFT)
        # The first notice has a row of its own, so that each page's title rows are among those of the first page.
        for notices, bold in ((page.notices[:1], True), (page.notices[1:], False)):
            if notices:
                style = {"font": _font(NOTICE, bold), "alignment": LEFT, "border": Border(HEAVY, HEAVY, HEAVY, HEAVY)}
                band("\n".join(map(plain, notices)), notices_mm(notices) - 3, lines=True, **style)
        row = max(_block(sheet, row + 1, 1 + b * stride, sheets, lines) for b, lines in enumerate(page.blocks))
        band(signatures, 11, font=font(size=10), alignment=Alignment(vertical="bottom"))
    sheet.sheet_view.showGridLines = False


def _fields(fields: Sequence[tuple[str, str | float | None]], blank: int = 10) -> str:
    filled = (f"{label}: {'_' * blank if value is None else plain(value)}" for label, value in fields)
    return "    ".join(field.replace(": ", ":\xa0", 1) for field in filled)  # A label stays with its value.


def _block(sheet: Worksheet, row: int, left: int, sheets: Sheets, lines: list[Line]) -> int:
    """Write one block from this row down, and give its last row."""
    faces = sheets.faces
    for i, title in enumerate(sheets.table.columns):
        _put(sheet, row, left + i, title, font=_font(faces.heading, True), alignment=CENTRED, border=BOX)
    _set_height(sheet, row, 11)
    for line in lines:
        # Blocks that stand side by side share the sheet's rows, so there a tall line takes several.
        span = 1 if sheets.form.blocks == 1 else round(line.height_mm / sheets.slot_mm)
        for i, cell in enumerate(line.cells):
            stressed = i in line.stressed
            face = _font(faces.prose, stressed) if i in sheets.prose else _font(faces.figures, True)
            style = {"alignment": LEFT if i in sheets.prose else CENTRED} | ({"fill": SHADED} if stressed else {})
            _put(sheet, row + 1, left + i, cell, lines=True, font=face, border=BOX, **style)
            if span > 1:
                sheet.merge_cells(start_row=row + 1, end_row=row + span, start_column=left + i, end_column=left + i)
        for _ in range(span):
            row += 1
            _set_height(sheet, row, line.height_mm / span)
    return row


def _font(face: Face, bold: bool) -> Font:
    return font(bold=bold, size=round(face.size_mm * POINTS_PER_MM))


def _set_height(sheet: Worksheet, row: int, mm: float) -> None:
    sheet.row_dimensions[row].height = min(round(mm * POINTS_PER_MM, 1), TALLEST_ROW)
