"""The sheets of an xls file, the form of Excel up to 2003."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd

from yardwright.base.language import say
from yardwright.files.sheet import Sheet
from yardwright.files.text import refusal
from yardwright.files.workbooks.cells import Cells, Style, built_in, shown


def xls_sheets(data: bytes, path: Path, also: str) -> Iterator[Sheet]:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception:  # xlrd raises errors of every kind. An xlsx file with a password also begins as xls does.
        cause = say("a workbook that has a password or is damaged; save it as xlsx or CSV with no password")
        raise refusal(path, cause) from None
    styles = [
        Style(
            built_in(style.format_key) or getattr(book.format_map.get(style.format_key), "format_str", "") or "",
            bool(book.font_list[style.font_index].struck_out),
        )
        for style in book.xf_list
    ]
    for sheet in book.sheets():
        if not sheet.visibility or sheet.name == also:
            cells = Cells(sheet.name, "xls", path)
            for row in range(sheet.nrows):
                for column, cell in enumerate(sheet.row(row)):
                    style = styles[cell.xf_index]
                    runs = sheet.rich_text_runlist_map.get((row, column), ())
                    struck = style.struck or any(book.font_list[font].struck_out for _, font in runs)
                    cells.put(row + 1, column, _text(cell, style, bool(book.datemode)), struck)
            for top, below, column, _ in sheet.merged_cells:
                cells.merge(top + 1, below, column)
            cells.hidden = {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
            yield cells.sheet()


def _text(cell: Any, style: Style, from_1904: bool) -> str:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return shown(cell.value, style.format, from_1904)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if cell.value else "false"
    return str(xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value)
