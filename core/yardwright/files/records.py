"""A sheet's rows of data, without its titles, repeated headers, totals and blank slots."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from yardwright.base.errors import Faults
from yardwright.files import limits
from yardwright.files.header import Panel, Vocabulary
from yardwright.files.row import Origin
from yardwright.files.sheet import Sheet
from yardwright.files.words import Extra, plain_letters, quoted

_TOTAL = re.compile(r"((sub|grand)[ -]?)?totals?\b.{0,12}|sum|summe|gesamt|[合总小共] ?计.{0,8}", re.IGNORECASE)
_FIGURE = re.compile(r"[\d.,' ]+[辆车吨tm]?|#FORMULA!")
_RULER = re.compile(r"[-=_+:| ]+")
_NOTE = re.compile(
    r"[^\W\d].*[:：]|[^\W\d]{2,} [^\W\d]{2,}|\(?\d+ (rows|records|wagons)|page \d|[第共] ?\d", re.IGNORECASE
)
_DASHES = ("-", "–", "—", "－", "/")


@dataclass(frozen=True)
class Record:
    """`cells` holds the known columns that are not blank."""

    origin: Origin
    cells: dict[str, str]
    extra: Extra
    factors: dict[str, float]


def header_row(sheet: Sheet, vocabulary: Vocabulary) -> int:
    """The first row that is a header or, failing that, the one most like it."""
    top = dict(islice(sheet.rows.items(), limits.TITLE_ROWS))
    whole = (number for number, cells in top.items() if vocabulary.is_header(cells))
    return next(whole, None) or max(top, key=lambda number: vocabulary.fit(top[number]))


class Records:
    """Tables side by side are read one after the other, page by page."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, file: str, faults: Faults) -> None:
        self.sheet, self.vocabulary, self.file, self.faults = sheet, vocabulary, file, faults
        self.first = header_row(sheet, vocabulary)
        self.titles = [cells for number, cells in sheet.rows.items() if number < self.first]

    def __iter__(self) -> Iterator[Record]:
        self._check_titles()
        layouts: dict[tuple[str, ...], list[Panel]] = {}
        for top, rows in self._pages().items():
            header = self.sheet.rows[top]
            if tuple(header) not in layouts:
                layouts[tuple(header)] = self.vocabulary.panels(header, Origin(self.file, top), self.faults)
            panels = layouts[tuple(header)]
            aligned = self._aligned(header, rows) if panels else {}
            for panel in panels:
                yield from filter(None, (self._record(panel, number, cells) for number, cells in aligned.items()))

    def warn(self, number: int, cause: str) -> None:
        self.faults.warn(Origin(self.file, number).fault("", cause))

    def _check_titles(self) -> None:
        width = sum(map(bool, self.sheet.rows[self.first]))
        for number, cells in islice(self.sheet.rows.items(), len(self.titles)):
            if sum(map(bool, cells)) > max(width / 2, 1) and any(cell.isdigit() for cell in cells):
                self.warn(number, f"this row is above the header in row {self.first}, so it is not read")

    def _pages(self) -> dict[int, dict[int, list[str]]]:
        """The rows under each header."""
        page: dict[int, list[str]] = {}
        pages = {self.first: page}
        for number, cells in islice(self.sheet.rows.items(), len(self.titles) + 1, None):
            # No heading is a bare number, which spares most rows the dearer test.
            if not any(cell.isdigit() for cell in cells) and self.vocabulary.is_header(cells):
                page = pages[number] = {}
            elif cells not in self.titles and not self._is_aside(number, [cell for cell in cells if cell]):
                page[number] = cells
        return pages

    def _is_aside(self, number: int, filled: list[str]) -> bool:
        """Whether a row is a comment, a ruled line, a total or a note."""
        if re.match("#+ .", filled[0]) or filled == ["#"] or all(map(_RULER.fullmatch, filled)):
            return True
        labels = [cell for cell in filled if not _FIGURE.fullmatch(cell)]
        total = bool(labels) and all(map(_TOTAL.fullmatch, labels)) and labels[0] == filled[0]
        if total or all(_NOTE.match(cell) or re.match("#[^\\d]", cell) for cell in filled):
            if len(filled) > 1 and not total and not all(":" in cell or "：" in cell for cell in filled):
                return False
            self.warn(
                number, f"{quoted(filled[0])} is taken as a {'total' if total else 'note'}, and its row is not read"
            )
            return True
        return False

    def _aligned(self, header: list[str], rows: dict[int, list[str]]) -> dict[int, list[str]]:
        """The rows, as wide as the header. In a text file, a row of another width may have its cells shifted."""
        aligned, width, delimiter = {}, len(header), self.sheet.delimiter
        even = len({len(cells) for cells in rows.values()}) == 1
        # Short rows are the writer's habit, unless it pads others or only one is short.
        short = sum(len(cells) < width for cells in rows.values())
        padded = any(not cells[-1] for cells in rows.values()) or short == 1 < len(rows) - 1
        unheaded: dict[int, int] = {}
        for number, cells in rows.items():
            count = f"{len(cells)} cells under a header of {width}"
            if delimiter and len(cells) > width and (any(cells[width:]) or not even):
                cause = f"{count}; put quotes round a value that holds {quoted(delimiter)}, or remove the spare one"
                self.faults.add(Origin(self.file, number).fault("", cause))
                continue
            if delimiter and 1 < len(cells) < width and any(header[len(cells) :]) and padded:
                self.warn(number, f"only {count}; the last are taken as blank, so check that none is left out")
            for i, cell in enumerate(cells):
                if cell and not any(header[i : i + 1]):
                    unheaded.setdefault(i, number)
            aligned[number] = cells + [""] * (width - len(cells))
        for i, number in unheaded.items():
            self.warn(number, f"column {i + 1} has no heading, so {quoted(rows[number][i])} and the rest are not read")
        return aligned

    def _record(self, panel: Panel, number: int, row: list[str]) -> Record | None:
        signs = self.vocabulary.model.signs
        filled = {c: row[i] for c, i in panel.columns.items() if row[i] and (c in signs or row[i] not in _DASHES)}
        cells = {column: plain_letters(cell) for column, cell in filled.items()}
        cells |= {c: cells[c].zfill(digits) for c, digits in panel.digits.items() if cells.get(c, "").isdigit()}
        extra = Extra({heading: row[i] for heading, i in panel.extra.items()})
        if cells.keys() <= set(self.vocabulary.model.slots) and all(t.isdigit() for t in extra.values() if t):
            return None
        typed = {heading: row[i] for i, heading in panel.in_order}
        return Record(Origin(self.file, number, panel.headings, typed, panel.factors), cells, extra, panel.factors)
