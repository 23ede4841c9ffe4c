"""A sheet's rows of data, without its titles, repeated headers, totals and blank slots."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from math import inf

from yardwright.base.errors import Faults
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.asides import is_comment, is_ditto, is_figure, is_note, total_in
from yardwright.files.header import Panel, Vocabulary
from yardwright.files.row import Origin
from yardwright.files.sheet import Sheet
from yardwright.files.words import Extra, plain_letters, quoted

Rows = dict[int, list[str]]
DASHES = ("-", "–", "—", "－", "/")


@dataclass(frozen=True)
class Record:
    """`cells` holds the known columns that are not blank."""

    origin: Origin
    cells: dict[str, str]
    extra: Extra
    factors: dict[str, float]


def header_row(sheet: Sheet, vocabulary: Vocabulary) -> int:
    """The first row that is a header or, failing that, the one most like it."""
    top = list(islice(sheet.rows.items(), limits.TITLE_ROWS))
    for i, (number, cells) in enumerate(top):
        if vocabulary.is_header(cells):
            # A title may name two columns among its other words. A fuller header then follows it closely.
            sparse = 3 * len(vocabulary.named(cells)) < len(set(filter(None, cells)))
            if not (sparse and any(vocabulary.fit(below) > vocabulary.fit(cells) for _, below in top[i + 1 : i + 3])):
                return number
    return max(top, key=lambda row: vocabulary.fit(row[1]))[0]


class Records:
    """Tables side by side are read one after the other, page by page."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, origin: Origin, faults: Faults) -> None:
        self.sheet, self.vocabulary, self.origin, self.faults = sheet, vocabulary, origin, faults
        self.first = header_row(sheet, vocabulary)
        self.titles = [cells for number, cells in sheet.rows.items() if number < self.first]
        self._layouts: dict[tuple[str, ...], list[Panel]] = {}
        self._above: set[str] = set()

    def __iter__(self) -> Iterator[Record]:
        self._check_titles()
        for top, rows in self._pages().items():
            header = self.sheet.rows[top]
            if panels := self._panels(top, header):
                aligned = self._aligned(header, rows)
                for panel, below in [*((panel, aligned) for panel in panels), *self._unheaded(header, aligned)]:
                    yield from self._records(panel, below)

    @property
    def panels(self) -> list[Panel]:
        """Those that have been met so far."""
        return [panel for panels in self._layouts.values() for panel in panels]

    def warn(self, number: int, cause: str) -> None:
        self.faults.warn(replace(self.origin, row=number).fault("", cause))

    def _panels(self, number: int, header: list[str]) -> list[Panel]:
        if tuple(header) not in self._layouts:
            self._layouts[tuple(header)] = self.vocabulary.panels(header, replace(self.origin, row=number), self.faults)
        return self._layouts[tuple(header)]

    def _is_header(self, cells: list[str]) -> bool:
        # No heading is a bare number, which spares most rows the dearer test.
        return not any(cell.isdigit() for cell in cells) and self.vocabulary.is_header(cells)

    def _check_titles(self) -> None:
        width = sum(map(bool, self.sheet.rows[self.first]))
        for number, cells in islice(self.sheet.rows.items(), len(self.titles)):
            if sum(map(bool, cells)) > max(width / 2, 1) and any(cell.isdigit() for cell in cells):
                self.warn(number, say("this row is above the header in row {}, so it is not read", self.first))

    def _pages(self) -> dict[int, Rows]:
        """The rows under each header."""
        top = self.first
        pages: dict[int, Rows] = {top: {}}
        for number, cells in islice(self.sheet.rows.items(), len(self.titles) + 1, None):
            if cells == self.sheet.rows[top] or (self._is_header(cells) and not self._heads_a_part(top, cells)):
                top, pages[number] = number, {}
            elif cells not in self.titles and not self._is_aside(number, cells, self.sheet.rows[top]):
                pages[top][number] = cells
                self._above.update(cells)
        return pages

    def _heads_a_part(self, top: int, cells: list[str]) -> bool:
        """Whether the headings in this row are those of one table, while another goes on beside it."""
        panels = self._panels(top, self.sheet.rows[top])
        others = [panel for panel in panels if not self._is_header(panel.own(cells))]
        if len(others) == len(panels):
            return any(panel.own(cells) and self._is_header(cells[panel.span.stop :]) for panel in panels[-1:])
        return bool(others) and any(set(panel.own(cells)) == {h for _, h in panel.in_order} for panel in panels)

    def _is_aside(self, number: int, cells: list[str], header: list[str]) -> bool:
        """Whether a row is a comment, a ruled line, a total or a note."""
        filled = [cell for cell in cells if cell]
        like_data = len(filled) > 1 and (len(cells) >= len(header) or 2 * len(filled) > len(header))
        if like_data and filled[0].startswith("#") and is_comment(filled):
            cause = say(
                "{} is taken as a comment, and its row is not read; if it is a name, drop the space", quoted(filled[0])
            )
            self.warn(number, cause)
        if is_comment(filled) or self._is_total(number, filled):
            return True
        if note := is_note(filled):
            self.warn(number, say("{} is taken as a note, and its row is not read", quoted(filled[0])))
        return note

    def _is_total(self, number: int, filled: list[str]) -> bool:
        if label := total_in(filled, self._above):
            self.warn(number, say("{} is taken as a total, and its row is not read", quoted(label)))
        return bool(label)

    def _aligned(self, header: list[str], rows: Rows) -> Rows:
        """The rows, as wide as the header. In a text file, a row of another width may have its cells shifted."""
        aligned, width, delimiter = {}, len(header), self.sheet.delimiter
        even = len({len(cells) for cells in rows.values()}) == 1
        # Short rows are the writer's habit, unless it pads others or only one is short.
        short = sum(len(cells) < width for cells in rows.values())
        padded = any(not cells[-1] for cells in rows.values()) or short == 1 < len(rows) - 1
        for number, cells in rows.items():
            count = say("{} cells under a header of {}", len(cells), width)
            if delimiter and len(cells) > width and (any(cells[width:]) or not even):
                cause = say(
                    "{}; put quotes round a value that holds {}, or remove the spare one", count, quoted(delimiter)
                )
                self.faults.add(replace(self.origin, row=number).fault("", cause))
                continue
            if delimiter and 1 < len(cells) < width and any(header[len(cells) :]) and padded:
                self.warn(number, say("only {}; the last are taken as blank, so check that none is left out", count))
            aligned[number] = cells + [""] * (width - len(cells))
        return aligned

    def _unheaded(self, header: list[str], rows: Rows) -> list[tuple[Panel, Rows]]:
        """The tables that begin lower down, beside those of this header. Other cells with no heading are not read."""
        headed = {i for i, heading in enumerate(header) if heading}
        tables, first = [], dict[int, int]()
        for number, cells in rows.items():
            loose = ["" if i in headed else cell for i, cell in enumerate(cells)]
            if not any(loose):
                continue
            if self._is_header(loose):
                headed |= {i for i, cell in enumerate(loose) if cell}
                below = {n: row + [""] * (len(loose) - len(row)) for n, row in rows.items() if n > number}
                tables += [(panel, below) for panel in self._panels(number, loose)]
            else:
                first = {i: number for i, cell in enumerate(loose) if cell} | first
        for i, number in first.items():
            self.warn(
                number, say("column {} has no heading, so {} and the rest are not read", i + 1, quoted(rows[number][i]))
            )
        return tables

    def _records(self, panel: Panel, rows: Rows) -> Iterator[Record]:
        """Those of one table, which may repeat its header while its neighbour does not."""
        span, above = panel.span, list[str]()
        last = max((number for number, cells in rows.items() if not self._is_stray(panel, cells)), default=inf)
        for number, cells in rows.items():
            if self._is_header(panel.own(cells)):
                header = [cell if i in span else "" for i, cell in enumerate(cells)]
                panel = next(iter(self._panels(number, header)), panel)
            elif record := self._record(panel, number, cells := self._without_dittos(panel, number, cells, above)):
                if number > last:
                    stray = quoted(panel.own(cells)[-1])
                    self.warn(number, say("{} stands alone below the table, and its row is not read", stray))
                else:
                    above = cells
                    yield record

    def _written(self, panel: Panel, row: list[str]) -> list[str]:
        """A row's cells, but for the blanks and those that a form has ready printed."""
        slots = {panel.columns.get(column) for column in self.vocabulary.model.slots}
        return [cell for i, _ in panel.in_order if i not in slots for cell in row[i : i + 1] if cell]

    def _is_stray(self, panel: Panel, row: list[str]) -> bool:
        """Whether a row has too little to be one of the table's: a cell or some figures, and not its first column."""
        first = [cell for column in self.vocabulary.required[:1] for cell in row[panel.columns[column] :][:1]]
        if first == ["0"]:
            return set(panel.own(row)) == {"0"}
        return first == [""] and (len(panel.own(row)) < 2 or all(map(is_figure, panel.own(row))))

    def _without_dittos(self, panel: Panel, number: int, row: list[str], above: list[str]) -> list[str]:
        row = list(row)
        for i, heading in panel.in_order:
            if is_ditto(row[i]):
                if not any(above[i : i + 1]):
                    cause = say("{} under {} has nothing above it, so it is a blank", quoted(row[i]), quoted(heading))
                    self.warn(number, cause)
                row[i] = "".join(above[i : i + 1])
        return row

    def _record(self, panel: Panel, number: int, row: list[str]) -> Record | None:
        model, merged = self.vocabulary.model, self.sheet.merged.get(number, ())
        if merged and all(i in merged for i, _ in panel.in_order if row[i]):
            return None  # It is the lower half of a row that is two lines high.
        filled = {c: row[i] for c, i in panel.columns.items() if row[i] and (c in model.signs or row[i] not in DASHES)}
        cells = {column: plain_letters(cell) for column, cell in filled.items()}
        cells |= {c: cells[c].zfill(digits) for c, digits in panel.digits.items() if cells.get(c, "").isdigit()}
        extra = Extra({heading: row[i] for heading, i in panel.extra.items()})
        if cells.keys() <= set(model.slots) and all(t.isdigit() or t in DASHES for t in extra.values() if t):
            return None
        written = self._written(panel, row)
        if written and (self._is_total(number, panel.own(row)) or self._is_slot_total(number, written, cells)):
            return None
        if model.slots and set(model.slots) <= cells.keys() <= {*model.slots, *model.leftover_columns}:
            values = quoted(written[0]), quoted(panel.headings[self._lacking(cells)])
            self.warn(number, say("{} stands in a numbered slot with no {}, which is taken as empty", *values))
            return None
        typed = {heading: row[i] for i, heading in panel.in_order}
        origin = replace(self.origin, row=number, headings=panel.headings, typed=typed, factors=panel.factors)
        for column in model.amount_columns if merged else ():
            if panel.columns.get(column) in merged and column in cells and cells[column][0].isdigit():
                cause = say(
                    "{} is merged down several rows, and counts in full for each; if it is their total, divide it",
                    quoted(cells[column]),
                )
                self.faults.warn(origin.fault(column, cause))
        return Record(origin, cells, extra, panel.factors)

    def _is_slot_total(self, number: int, written: list[str], cells: dict[str, str]) -> bool:
        """A total under a track's name, with its label where a wagon's number would be."""
        named = [cells[c] for c in self.vocabulary.required if c in cells and c not in self.vocabulary.model.slots]
        return bool(self.vocabulary.model.slots) and named in ([], written[:1]) and self._is_total(number, written)

    def _lacking(self, cells: dict[str, str]) -> str:
        return next((column for column in self.vocabulary.required if column not in cells), next(iter(cells)))
