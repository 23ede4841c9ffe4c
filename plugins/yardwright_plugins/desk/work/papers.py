"""The papers that the desk shows and saves. A new one needs only a function that gives a `Report`, and a line here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from yardwright import Fault, InputError, Report, Writer, YardCase, plain, say
from yardwright.provisional.files import current_language, quoted
from yardwright_plugins.desk.work.searching import Watch
from yardwright_plugins.log.closing import sheet
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.papers.glance import glance
from yardwright_plugins.log.papers.history import report_table, time_on_site, whereabouts
from yardwright_plugins.log.papers.printed import printed
from yardwright_plugins.log.papers.why import why
from yardwright_plugins.studies.review import Review
from yardwright_plugins.writers.bars import series_of
from yardwright_plugins.yard.risk import has_spread

WEEK = 7


class Asked(NamedTuple):
    """`about` names a wagon, an order, a shift, or days as `FIRST..LAST`. A job gives `progress` to its search."""

    log: Log
    about: str
    progress: Watch | None


class Paper(NamedTuple):
    make: Callable[[Asked], Report]
    tab: str = ""
    """The English title of its tab on the desk, if it has one."""
    is_job: bool = False
    """It takes long. So it runs as a search does, and the desk makes it only when asked."""
    takes_days: bool = False
    applies: Callable[[YardCase], bool] = lambda case: True
    """Whether this station has the tab."""


class File(NamedTuple):
    name: str
    content: bytes


def _shift_named(asked: Asked, usual: int) -> int:
    if asked.about and not (asked.about.isdecimal() and len(asked.about) < 9):
        raise InputError(Fault("", "about", say("expected a shift's number, not {}", quoted(asked.about))))
    return int(asked.about or usual)


def _history(asked: Asked) -> Report:
    log, number = asked.log, _shift_named(asked, asked.log.yard().shift)
    first, end = log.journal.first_of_shift(number), log.journal.first_of_shift(number + 1)
    return report_table(log, log.entries(first, max(end - first, 0)))


def _risk(asked: Asked) -> Report:
    risk = asked.log.outlook().risk
    none = say("Risk is worked out for a list that holds and has open steps, where the station has a `spread`.")
    return risk.report() if risk else Report(say("Risk"), notes=[none])


def _review(asked: Asked) -> Report:
    first, dots, last = (part.strip() for part in asked.about.partition(".."))
    return Review(asked.log, first, last if dots else first, None if first else WEEK).report()


PAPERS = {
    "glance": Paper(lambda asked: glance(asked.log.outlook())),
    "list": Paper(lambda asked: printed(asked.log.outlook())),
    "why": Paper(lambda asked: why(asked.log.outlook(), asked.about)),
    "wagon": Paper(lambda asked: whereabouts(asked.log, asked.about)),
    "history": Paper(_history),
    "stays": Paper(lambda asked: time_on_site(asked.log, False), tab="Time on site"),
    "risk": Paper(_risk, tab="Risk", applies=has_spread),
    "review": Paper(_review, tab="Review", takes_days=True),
    "hand-over": Paper(lambda asked: sheet(asked.log, _shift_named(asked, asked.log.yard().shift - 1))),
}


def paper(log: Log, name: str, about: str, format: str, progress: Watch | None = None) -> File | dict[str, Any]:
    writer = writer_named(log, format) if format else None
    report = PAPERS[name].make(Asked(log, about, progress))
    if writer is None:
        return as_json(report)
    if (content := writer.write_report(report, current_language())) is None:
        raise InputError(Fault("", "format", say("{} holds only a whole plan, not its tables", writer.name)))
    return file_of(name, writer, content)


def writer_named(log: Log, format: str) -> Writer:
    writers = log.site().base.ruleset.registry.writers
    if format not in writers:
        cause = say("no format `{}`", format) + say("; there are {}", ", ".join(sorted(writers)))
        raise InputError(Fault("", "format", cause))
    return writers[format]


def file_of(stem: str, writer: Writer, content: bytes) -> File:
    return File(stem + next(iter(writer.suffixes), ""), content)


def as_json(report: Report) -> dict[str, Any]:
    """Every cell as the text that a page shows. Tables with no rows are left out."""
    tables = [
        {
            "name": table.name,
            "title": table.title,
            "columns": list(table.columns),
            "rows": [list(map(plain, row)) for row in (*table.rows, *[table.total] * bool(table.total))],
            "numeric": [table.numeric(column) for column in range(len(table.columns))],
            "bars": series_of(table),
        }
        for table in (table.brief() for table in report.tables if table.rows)
    ]
    facts = [[label, plain(value)] for label, value in report.facts]
    return {"title": report.title, "facts": facts, "tables": tables, "notes": list(report.notes)}
