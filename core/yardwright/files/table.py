"""From a text file or a workbook to checked rows."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import TypeAdapter, ValidationError

from yardwright.base.errors import Fault, Faults
from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.causes import cause_of, details_of
from yardwright.files.clock import DAY, ColumnOfTimes, read_clock
from yardwright.files.dates import DATE, DateOrder, date_in
from yardwright.files.fields import Context
from yardwright.files.header import EXTRA, Meanings, Vocabulary, columns_of
from yardwright.files.numbers import Marks
from yardwright.files.records import Record, Records
from yardwright.files.repeats import gathered
from yardwright.files.row import Origin, Row
from yardwright.files.source import open_sheet
from yardwright.files.understood import ColumnRead, TableRead, Use
from yardwright.files.words import has_control, quoted, rows_named, station_line

R = TypeVar("R", bound=Row)
Sift = Callable[[list[Record], Faults], list[Record]]
"""Leaves out the records that are not meant for this station, before their cells are checked."""

_ERROR = re.compile(r"#(N/A|NV|NAME\?|[A-Z/0]+!|##+)")
_WHOLE = re.compile(r"\d+(\.0)?")
_FORMATTED = re.compile(r"[1-9]\d{0,2}([,. ]\d{3})+|\d(\.\d+)?[eE][+-]?\d\d")
_UNKNOWN = ("n/a", "null", "nan", "none", "\\n", "<na>")


def read_table(
    path: Path,
    model: type[R],
    faults: Faults,
    context: Context | None = None,
    *,
    name: str = "",
    own: Meanings | None = None,
    sheet: str = "",
    mapped_as: str = "",
    sift: Sift | None = None,
    encoding: str = "",
    tell: Callable[[TableRead], None] | None = None,
) -> list[R]:
    """The rows that have no fault; the faults of the others are added. Raises `InputError` for a file with no table.

    A workbook's sheet is the one that `path` names after a `#`, or else `sheet`, or else the one called `name`.
    `own` gives the station's own headings, which station.yaml lists under the table `mapped_as`.
    `tell` is told how the table was understood.
    """
    vocabulary = Vocabulary(model, own or {}, mapped_as)
    grid, origin = open_sheet(path, name, sheet, vocabulary, faults, encoding)
    found = Faults()
    listing = Records(grid, vocabulary, origin, found)
    records = sift(list(listing), found) if sift else list(listing)
    if tell:
        tell(_understood(name, listing, records))
    numeric = [column for column, name in columns_of(model).items() if _numeric(model.model_fields[name].annotation)]
    marks = Marks.shown_by((record.cells.get(column, "") for record in records for column in numeric), grid.delimiter)
    for column in (column for column in columns_of(model) if column not in (*numeric, *model.list_columns)):
        _mend_names(records, column, found)
    context = context or Context()
    cells = (cell for record in records for cell in record.origin.typed.values() if len(cell) > 5)
    dates = (context.dates or DateOrder()).shown_by(cells, context.start_date, (context.end or 0) / DAY)
    times = {columns_of(model)[c]: ColumnOfTimes.shown_by(r.cells.get(c, "") for r in records) for c in numeric}
    context = replace(context, marks=marks, dates=dates, times=times, doubts=[])
    if context.start_date:
        _check_age([grid.name, *chain(*listing.titles)], context.start_date, dates, origin, found)
    else:
        _check_one_date(records, numeric, found)
    rows, said = [], set[str]()
    for record in records:
        if (row := _row(record, model, context, found)) is not None:
            rows.append(row)
        for column, doubt in context.doubts:
            if doubt not in said:
                said.add(doubt)
                found.warn(record.origin.fault(column, doubt))
        context.doubts.clear()
    if mapped_as and (program := vocabulary.near_dialect(grid.rows[listing.first])):
        line = station_line("dialects", {mapped_as: program})
        cause = say(
            "this looks like an export of {}, but is not read as one; if it is, add to station.yaml: {}", program, line
        )
        (found.add if found.errors else found.warn)(replace(origin, row=listing.first).fault("", cause))
    faults.errors += _capped(gathered(found.errors), path)
    marked = [replace(origin, row=number).fault("", doubt) for number, doubt in grid.doubts]
    faults.warnings += _capped(gathered(marked + found.warnings), path)
    return rows


def _understood(name: str, listing: Records, records: list[Record]) -> TableRead:
    sheet, vocabulary = listing.sheet, listing.vocabulary
    model, header = vocabulary.model, [cell for cell in sheet.rows[listing.first] if cell]
    meanings = dict(zip(header, vocabulary.meanings(header), strict=True))
    # A header that has a fault gives no panel.
    taken = {h: (m.column, m.factor) if m and m.column != EXTRA else ("", 1.0) for h, m in meanings.items()}
    taken = {} if listing.panels else taken
    for panel in listing.panels:
        ours = {heading: (column, panel.factors.get(column, 1)) for column, heading in panel.headings.items()}
        taken |= {heading: ours.get(heading, ("", 1)) for _, heading in panel.in_order}
    columns = []
    for heading, (column, factor) in taken.items():
        own = (meaning := meanings.get(heading)) and meaning.column == EXTRA
        use: Use = "read" if column or model.reads_extra(heading, taken) else "own" if own else "unread"
        example = next(filter(None, (record.origin.typed.get(heading) for record in records)), "")
        columns.append(ColumnRead(heading, column, use, factor, example))
    return TableRead(
        name=name,
        file=listing.origin.file,
        form=sheet.form,
        sheet=sheet.name,
        encoding=sheet.encoding,
        delimiter=sheet.delimiter,
        header_row=listing.first,
        rows=len(records),
        columns=tuple(columns),
        absent=tuple(column for column in columns_of(model) if all(one.column != column for one in columns)),
    )


def _capped(faults: list[Fault], path: Path) -> list[Fault]:
    more = (
        [Fault(str(path), "", say("only the first {} are shown", limits.FAULTS))] if len(faults) > limits.FAULTS else []
    )
    return faults[: limits.FAULTS] + more


def _mend_names(records: list[Record], column: str, faults: Faults) -> None:
    """A program that takes a column of names for numbers writes `22302.0` or `22,302`."""
    filled = [record for record in records if column in record.cells]
    if all(_WHOLE.fullmatch(record.cells[column]) for record in filled):
        for record in filled:
            record.cells[column] = record.cells[column].partition(".")[0]
    elif odd := next((record for record in filled if _FORMATTED.fullmatch(record.cells[column])), None):
        cause = say(
            "{} is read as a name, just as it is; if that is wrong, format the column as text",
            quoted(odd.cells[column]),
        )
        faults.warn(odd.origin.fault(column, cause))


def _check_age(titles: list[str], start: datetime.date, order: DateOrder, origin: Origin, faults: Faults) -> None:
    """Warn of a sheet whose name or title has only dates before the start, as yesterday's has."""
    days = []
    for written in re.findall(rf"(?<![\d.])(?:{DATE})(?!\d)", " | ".join(titles).lower()):
        with suppress(ValueError):
            days.append(order.shown_by([written], start).read(written, start)[0])
    if days and max(days) < start:
        cause = say("this sheet is dated {}, before the station's `start` on {}", str(max(days)), str(start))
        faults.warn(origin.fault("", cause))


def _check_one_date(records: list[Record], columns: list[str], faults: Faults) -> None:
    """Where dates do not count, times on different days would be taken for times of one shift."""
    dated: dict[object, list[tuple[Record, str]]] = {}
    for record in records:
        for column in columns:
            with suppress(ValueError):  # The cell gets its fault when its row is read.
                if len(cell := record.cells.get(column, "")) > 8 and (clock := read_clock(cell)) and clock.date:
                    dated.setdefault(DateOrder().read(clock.date)[0], []).append((record, column))
    if len(dated) > 1:
        days = [
            f"{date_in(cells[0][0].cells[cells[0][1]])} ({rows_named(record.origin.row for record, _ in cells)})"
            for cells in islice(dated.values(), 6)
        ]
        record, column = list(dated.values())[1][0]
        cause = say("the dates differ, but count only if the station's `start` has one: {}", "; ".join(days))
        faults.warn(record.origin.fault(column, cause))


def _numeric(annotation: Any) -> bool:
    return annotation in (int, float) or any(map(_numeric, get_args(annotation)))


def _row(record: Record, model: type[R], context: Context, faults: Faults) -> R | None:
    origin = record.origin
    for column in [column for column in model.added_columns if column in record.cells]:
        try:
            reader_of(model, column).validate_python(record.cells[column], context=context)
        except ValidationError as error:
            misfit = cause_of(error.errors()[0], model)
            faults.warn(origin.fault(column, say("{}; the cell is only kept for rules to read", misfit)))
            del record.cells[column]
    spoilt = {column: cause for column, cell in record.cells.items() if (cause := spoilt_by(cell))}
    faults.errors += [origin.fault(column, cause) for column, cause in spoilt.items()]
    try:
        row = model.model_validate(record.cells, context=context)
    except ValidationError as error:
        for detail in details_of(error):
            column = str(detail["loc"][0]) if detail["loc"] else ""
            blank = detail["type"] == "missing"
            if column not in spoilt:
                faults.add(
                    origin.fault(column, say("blank, but every row needs one") if blank else cause_of(detail, model))
                )
        return None
    for column, cell in record.cells.items():
        if cell.lower() in _UNKNOWN:
            context.doubts.append(
                (column, say("{} is read as a name; leave the cell blank if there is none", quoted(cell)))
            )
    for column, factor in record.factors.items():
        name = columns_of(model)[column]
        if column in record.cells and isinstance(value := getattr(row, name), float):
            setattr(row, name, round(value * factor, 6))
    row._origin, row._extra = origin, record.extra
    return None if spoilt else row


@cache
def reader_of(model: type[Row], column: str) -> TypeAdapter[Any]:
    """What checks one cell of a column."""
    return TypeAdapter(model.model_fields[columns_of(model)[column]].rebuild_annotation())


def spoilt_by(cell: str) -> str | None:
    """Why a cell has no value at all, if that is so."""
    if cell == "#FORMULA!":
        return say("a formula that was never calculated; open the workbook in a spreadsheet and save it")
    if _ERROR.fullmatch(cell):
        return say("{} is a spreadsheet's error, not a value", quoted(cell))
    return say("{} holds a control character", quoted(cell)) if has_control(cell) else None
