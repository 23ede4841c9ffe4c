"""What the forms of workbook share: gathering a sheet's cells, and showing a number as its format does."""

import datetime
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.sheet import Sheet, grid
from yardwright.files.text import refusal

UNCALCULATED = "#FORMULA!"

# The built-in formats of ECMA-376, 18.8.30, with those of East Asia and Thailand.
_TIMES = {*range(18, 23), *range(32, 36), 45, 47, 55, 56, *range(75, 81)}
_DATES = {*range(14, 18), *range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75), 81}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]')
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class Cells:
    """One sheet as it is read. Rows count from 1, and columns from 0."""

    def __init__(self, name: str, form: str, path: Path) -> None:
        self.name, self.form, self.path = name, form, path
        self.hidden: set[int] = set()
        self.struck: set[int] = set()
        self.doubts: list[tuple[int, str]] = []
        self._rows: dict[int, dict[int, str]] = {}
        self._spans: list[tuple[int, int, int]] = []
        self._size = 0

    def put(self, row: int, column: int, text: str, struck: bool = False) -> None:
        if not text.strip():
            return
        if column >= limits.COLUMNS:
            raise refusal(self.path, say("more than the limit of {} columns", limits.COLUMNS), f"row {row}")
        self._rows.setdefault(row, {})[column] = text
        if len(self._rows) > limits.ROWS:
            raise refusal(self.path, say("more than the limit of {} rows", f"{limits.ROWS:,}"))
        self._count(1)
        if struck:
            self.struck.add(row)

    def merge(self, top: int, bottom: int, column: int) -> None:
        """A cell that is merged down several rows, such as a track's name, holds for each."""
        if bottom > top and column in self._rows.get(top, ()):
            self._count(bottom - top)
            self._spans.append((top, bottom, column))

    def sheet(self) -> Sheet:
        sheet = Sheet(grid(self._records(), self.path), name=self.name, form=self.form, doubts=self.doubts)
        for top, bottom, column in self._spans:
            value = "".join(sheet.rows.get(top, [])[column : column + 1])
            for number in range(top + 1, bottom + 1) if value else ():
                if cells := sheet.rows.get(number):
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = value
                    sheet.merged.setdefault(number, set()).add(column)
        if hidden := self.hidden & sheet.rows.keys():
            cause = say("hidden or filtered rows are read like the others; there are {}", len(hidden))
            sheet.doubts.append((min(hidden), cause))
        cause = say("struck-through text is read like any other; delete it if it no longer counts")
        sheet.doubts += [(number, cause) for number in sorted(self.struck)]
        return sheet

    def _count(self, cells: int) -> None:
        self._size += cells
        if self._size > limits.CELLS:
            raise refusal(self.path, say("more than the limit of {} cells, merged ones included", f"{limits.CELLS:,}"))

    def _records(self) -> Iterator[list[str]]:
        for number in range(1, max(self._rows, default=0) + 1):
            row = self._rows.get(number, {})
            yield [row.get(column, "") for column in range(max(row, default=-1) + 1)]


class Style(NamedTuple):
    """A cell's number format, as a spreadsheet writes it, and whether its font is struck through."""

    format: str = ""
    struck: bool = False


def built_in(number: int) -> str:
    """A format that shows as much as the built-in one of this number does."""
    return "[h]:mm" if number == 46 else "h:mm" if number in _TIMES else "y-m-d" if number in _DATES else ""


@lru_cache(maxsize=256)
def _codes(format: str) -> str:
    """The letters of a format that stand for the parts of a date or a time."""
    return "".join(re.findall(r"[\[dhmsy]", _LITERAL.sub("", format.lower()).split(";")[0]))


def shown(value: float, format: str = "", from_1904: bool = False) -> str:
    """A number, or the time or date that it stands for under this format."""
    if (codes := _codes(format)) and 0 <= value < 2_900_000:
        timed = "h" in codes or "s" in codes
        # A time past midnight, such as 26:00, is kept as a time on day 1 of the workbook's epoch.
        if "[" in codes or value < (60 if timed else 1):
            return clock(value * 86400)
        day_zero = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30 + (value < 60))
        moment = day_zero + datetime.timedelta(seconds=round(value * 86400))
        return str(moment if timed or value % 1 else moment.date())
    if value % 1 != 0:
        return f"{value:.15g}"
    if re.fullmatch(r'0+(\\:|":"|:)00', format):  # It lets people type 1030 for 10:30.
        return f"{int(value) // 100:02}:{int(value) % 100:02}"
    # The format `0000000` is how a spreadsheet keeps a number's leading zeros.
    return str(int(value)).zfill(len(format) if re.fullmatch("0+", format) else 0)


def from_iso(text: str, timed: bool = True) -> str:
    """A date, a time or a duration that is stored in the form of ISO 8601."""
    if found := _DURATION.fullmatch(text):
        return clock(
            sum(float(part or 0) * unit for part, unit in zip(found.groups(), (86400, 3600, 60, 1), strict=True))
        )
    day, _, time = text.removesuffix("Z").partition("T")
    return day if not timed and not time.strip("0:.") else f"{day} {time}".strip()


def clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    days, minutes = divmod(minutes, 1440) if minutes >= 2880 else (0, minutes)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "") + (f"+{days}" if days else "")


def local(name: str) -> str:
    """A tag or an attribute without its namespace, in which the dialects of one form differ."""
    return name.rpartition("}")[2]


def attributes(element: Element | None) -> dict[str, str]:
    return {} if element is None else {local(name): value for name, value in element.attrib.items()}
