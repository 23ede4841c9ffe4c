"""Columns that nobody reads, where a default stands in for one that the table lacks."""

import datetime
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardwright.base.errors import Fault
from yardwright.base.language import say
from yardwright.files.clock import DAY, read_clock
from yardwright.files.dates import DateOrder, date_in
from yardwright.files.fields import Context
from yardwright.files.head import words_in
from yardwright.files.header import columns_of
from yardwright.files.records import DASHES
from yardwright.files.row import Row, origin_of
from yardwright.files.table import reader_of, spoilt_by
from yardwright.files.words import Spellings, fold, listed, quoted, station_line

if TYPE_CHECKING:
    from yardwright.ruleset import Ruleset

Filled = Sequence[tuple[Any, str]]
"""The cells of one column that are not blank, each after its row."""
_NEAR_DAYS = 31


@dataclass(frozen=True)
class Default:
    """What stands in for a column, which matters to the plan, if no row has it."""

    column: str
    could_be: Callable[[Filled], bool]
    """Whether a column that nobody reads could be this one under another heading."""
    effect: str = ""
    """What the default means, such as "each row asks for one wagon"."""
    instead: tuple[str, ...] = ()
    """Columns that say the same in another way."""


def usual_defaults(model: type[Row], context: Context) -> list[Default]:
    """One for each column that may be left out, and that not just any text fits."""

    def fitting(column: str) -> Callable[[Filled], bool]:
        return lambda filled: all(_fits(model, column, cell, context) for cell in {cell for _, cell in filled})

    optional = [column for column, name in columns_of(model).items() if not model.model_fields[name].is_required()]
    return [Default(column, fitting(column)) for column in optional if not _fits(model, column, "any text", context)]


def naming(names: Spellings) -> Callable[[Filled], bool]:
    """For a column of text, which shows what it is by holding one of these names."""
    return lambda filled: any(names.find(part.strip()) for _, cell in filled for part in re.split("[|｜>]", cell))


def _fits(model: type[Row], column: str, cell: str, context: Context) -> bool:
    with suppress(ValueError):
        reader_of(model, column).validate_python(cell, context=replace(context, doubts=[], strangers={}))
        return True
    return False


def _filled(rows: Sequence[Row], heading: str) -> Filled:
    return [(row, cell) for row in rows if (cell := origin_of(row).typed.get(heading)) and cell not in DASHES]


def doubts_of_defaults(
    table: str, rows: Sequence[Row], unread: Sequence[str], defaults: Sequence[Default]
) -> Iterator[Fault]:
    """A warning for the unread columns that could be what a default stands in for."""
    cells = {heading: filled for heading in unread if (filled := _filled(rows, heading))}
    doubted: dict[tuple[str, ...], list[Default]] = {}
    for default in defaults if cells else ():
        given = {row.heading(column) for row in rows for column in (default.column, *default.instead)} - {""}
        if not any(_filled(rows, heading) for heading in given):
            doubted.setdefault(tuple(h for h, filled in cells.items() if default.could_be(filled)), []).append(default)
    for headings, alike in doubted.items():
        if headings:
            effects = say(", and ").join(dict.fromkeys(filter(None, (one.effect for one in alike))))
            yield Fault(
                rows[0].fault("", "").file,
                "",
                say(
                    "no row has {}, so {}, and nothing reads {}. If that is the column, add a line like this to "
                    "station.yaml: {}. If it is your own, map it to `extra` there",
                    listed(one.column for one in alike),
                    effects or say("the default is taken"),
                    listed(headings),
                    station_line("columns", {table: {headings[0]: alike[0].column}}),
                ),
            )


def doubts_of_dates(rows: Sequence[Row], unread: Sequence[str], context: Context) -> Iterator[Fault]:
    """A warning for a column of dates beside one of clock times, unless the times were put on those days anyway."""
    for heading in unread:
        filled = _filled(rows, heading)
        if not all(date_in(cell) and not re.search("[1-9]", cell[len(date_in(cell)) :]) for _, cell in filled):
            continue
        order = (context.dates or DateOrder()).shown_by((cell for _, cell in filled), context.start_date)
        for row, cell in filled:
            with suppress(ValueError):
                if column := _on_another_day(row, order.read(date_in(cell), context.start_date)[0], context):
                    cause = say(
                        "the dates under {} are not read, so this time may be put on the wrong day. Write both in one "
                        "cell, as {}, and give the station's `start` a date",
                        quoted(heading),
                        quoted(f"{date_in(cell)} {origin_of(row).typed[row.heading(column)]}"),
                    )
                    yield row.fault(column, cause)
                    break


def doubts_of_errors(rows: Sequence[Row], headings: Sequence[str]) -> Iterator[Fault]:
    """A rule would take a spreadsheet's error in one of the site's own columns for a word."""
    for heading in headings:
        yield from (row.fault(heading, cause) for row, cell in _filled(rows, heading) if (cause := spoilt_by(cell)))


def _on_another_day(row: Row, date: datetime.date, context: Context) -> str:
    """The column of a clock time that may not have been put on this date. A date far off is about something else."""
    for column, name in columns_of(type(row)).items():
        if isinstance(minutes := getattr(row, name), int | float) and _is_bare_clock(row, column):
            if context.start_date is None:
                return column
            if 0 < abs((date - context.start_date).days - ((context.start or 0) + minutes) // DAY) <= _NEAR_DAYS:
                return column
    return ""


def _is_bare_clock(row: Row, column: str) -> bool:
    clock = read_clock(origin_of(row).typed.get(row.heading(column), ""))
    return bool(clock and not clock.date and not clock.day_given)


def doubts_of_day(row: Row, column: str) -> list[Fault]:
    """A warning if a clock time that names no day has been put before `start`, though it may be the next day's."""
    if (getattr(row, column) or 0) >= 0 or not _is_bare_clock(row, column):
        return []
    typed = origin_of(row).typed[row.heading(column)]
    cause = say(
        "{} is taken to be before the station's `start`; write {} if it is, or {} for the next day",
        quoted(typed),
        quoted(f"{typed}+0"),
        quoted(f"{typed}+1"),
    )
    return [row.fault(column, cause)]


def names_in(ruleset: "Ruleset") -> set[str]:
    """The folded words by which a ruleset may mean a column: those of its options, and those that its plugins quote."""
    record = ruleset.record()
    values = [value for options in record["rules"].values() for key, value in options.items() if key != "use"]
    values += [options for key in ("strategies", "estimates") for one in record[key] for options in one.values()]
    values += [list(record[section.name].values()) for section in ruleset.sections]
    words = [part for word in words_in(values) for part in (word, word.partition(".")[2])]
    # A rule in Python may read any column, and nothing but its text tells which.
    used = {type(one) for one in (*ruleset.rules, *ruleset.strategies, *ruleset.estimates)}
    for plugin in (plugin for plugin in ruleset.plugins if plugin.pack != "yardwright"):
        for kind in (kind for offered in plugin.offers.values() for kind in offered if kind in used):
            with suppress(OSError, UnicodeError):
                source = Path(getattr(sys.modules.get(kind.__module__), "__file__", "") or "").read_text("utf-8")
                words += re.findall(r"(?=[\"'`]([^\"'`\n]{1,40})[\"'`])", source)
    return set(map(fold, words)) - {""}
