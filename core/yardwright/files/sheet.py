"""A grid of text, and the grids that a CSV or TSV file may be."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.text import refusal
from yardwright.files.words import tidy

DELIMITERS = ",;\t|，；"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
# The two ways to make a spreadsheet keep text: `="0612"` and `'0612`.
_KEPT = re.compile(r'="(.*)"|\'([\d=+@-].*)')


@dataclass
class Sheet:
    """The rows that are not blank, by the number that a spreadsheet shows. A workbook's has no `delimiter`."""

    rows: dict[int, list[str]]
    delimiter: str = ""
    name: str = ""
    doubts: list[tuple[int, str]] = field(default_factory=list)
    """Warnings, each with its row."""
    merged: dict[int, set[int]] = field(default_factory=dict)
    """For each row, the indexes of the cells that belong to a merged cell above."""
    form: str = "text"
    encoding: str = ""


def grid(records: Iterable[list[str]], path: Path) -> dict[int, list[str]]:
    """Tidy rows, within the limits."""
    rows, size = {}, 0
    for number, record in enumerate(records, 1):
        size += len(record) or 1
        if size > limits.CELLS:
            raise refusal(path, say("more than the limit of {} cells, blank ones included", f"{limits.CELLS:,}"))
        cells = [_cell(text) if text else "" for text in record]
        if any(cells[limits.COLUMNS :]):
            raise refusal(path, say("more than the limit of {} columns", limits.COLUMNS), f"row {number}")
        if any(cells):
            rows[number] = cells
        if len(rows) > limits.ROWS:
            raise refusal(path, say("more than the limit of {} rows", f"{limits.ROWS:,}"))
    return rows


def _cell(text: str) -> str:
    text = tidy(text)
    kept = _KEPT.fullmatch(text)
    return (kept[1] or kept[2] or "") if kept else text


def first_rows(text: str, delimiter: str) -> list[list[str]]:
    """Enough of the file to tell whether this delimiter gives it a header."""
    filled = (record for record in _records(text[:100_000], delimiter) if any(record))
    return [record[: limits.COLUMNS] for record in islice(filled, limits.TITLE_ROWS)]


def delimiters_of(text: str) -> str:
    """Those that the file may have: one, if it says so in Excel's way."""
    declared = _DECLARED.match(text)
    return declared[1] if declared and declared[1] in DELIMITERS else DELIMITERS


def read_delimited(text: str, delimiter: str, path: Path) -> Sheet:
    return Sheet(grid(_whole_records(text, delimiter, path), path), delimiter)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _whole_records(text: str, delimiter: str, path: Path) -> Iterator[list[str]]:
    """A stray quote makes one cell of the rows after it, and those wagons would vanish."""
    number = width = 0
    try:
        # No text holds this control character, so it is a row of its own unless a quote is left open.
        for number, record in enumerate(_records(text + "\n\x01", delimiter), 1):
            width = max(width, len(record))
            if record == ["\x01"]:
                return
            if any("\n" in cell and ("\x01" in cell or cell.count(delimiter) >= max(width - 1, 2)) for cell in record):
                raise refusal(path, say('a quote (") opens here and is not closed in this row'), f"row {number}")
            yield record
    except csv.Error:
        raise refusal(path, say('a cell is far too long; is a quote (") left open?'), f"row {number + 1}") from None
