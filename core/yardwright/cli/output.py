"""Where a result goes: the terminal, a pipe or a file."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardwright.base.errors import Fault, InputError, suggest
from yardwright.base.language import current_language, language, say
from yardwright.cli.saving import check_writable, write_somewhere, write_whole
from yardwright.cli.speaking import is_chosen, locale_language

if TYPE_CHECKING:
    from yardwright.base.formats import Writer
    from yardwright.base.planner import Case, Plan
    from yardwright.base.report import Report, Table

__all__ = ["TABLES", "Output", "show", "write_whole"]

TABLES = ("wagons", "orders", "goal", "arrivals", "departures")


def show(report: Report) -> None:
    """Print a report: in colour and at the window's width on a terminal, plain and 80 wide elsewhere."""
    from rich.console import Console

    from yardwright.base.terminal import as_text, print_report

    if sys.stdout.isatty():
        print_report(report, Console())
    else:
        columns = os.environ.get("COLUMNS", "")
        width = max(int(columns), 20) if columns.isdecimal() else 80
        sys.stdout.write(as_text(report, width, sys.stdout.encoding or "utf-8"))


@dataclass(frozen=True)
class Output:
    """Choose it before a search, so that a mistake in the options does not cost the user the plan."""

    writer: Writer | None
    out: Path | None
    tables: Sequence[str]
    lang: str

    @classmethod
    def chosen(cls, options: Mapping[str, Any], case: Case | None = None, reads: Sequence[str | None] = ()) -> Output:
        """From the values of `output_options`. The case's ruleset may bring formats of its own.

        `reads` are further files that must not be overwritten.
        """
        format, out = options.get("format"), options.get("out")
        out = None if out is None or str(out) == "-" else Path(out)
        writer = _writer(format, out, case) if format or out else None
        if out:
            check_writable(out)
            _check_not_input(out, options)
            if any(name and os.path.realpath(name) == os.path.realpath(out) for name in reads):
                raise InputError(Fault(str(out), "", say("the command reads this file; give --out another name")))
        elif writer and writer.binary and sys.stdout.isatty():
            raise InputError(
                Fault("", "--format", say("{} cannot be shown in a terminal; give --out FILE", writer.name))
            )
        return cls(writer, out, options.get("table") or (), options.get("lang") or current_language())

    @classmethod
    def for_plan(cls, options: Mapping[str, Any], case: Case, reads: Sequence[str | None] = ()) -> Output:
        """As `chosen`, for a command that writes a plan, whose tables are known beforehand."""
        from yardwright.app.loading import planner_of

        output = cls.chosen(options, case, reads)
        if known := planner_of(case).tables:
            _check_tables([name.partition("/")[0] for name in output.tables], known)
        return output

    @property
    def result_lang(self) -> str:
        """The language of the result itself. What programs read must not change with the locale."""
        by_locale = self.lang == locale_language() and not is_chosen()
        return "en" if by_locale and self.writer and not self.writer.for_people else self.lang

    def reworded(self, replayed: Plan) -> Plan:
        """A plan that was replayed in the command's language, with its reasons in the result's."""
        from yardwright.app import api

        if self.result_lang == self.lang:
            return replayed
        with language(self.result_lang):
            return api.check(replayed.case, replayed)

    def plan(self, plan: Plan) -> None:
        from yardwright.app.loading import planner_of

        planner = planner_of(plan.case)
        if self.writer and not self.tables:
            with language(self.result_lang):
                content = self.writer.write(plan, planner, self.result_lang)
            self.send(content)
        else:
            with language(self.result_lang):
                report = planner.report(plan, self.result_lang)
            self.report(report)

    def report(self, report: Report) -> None:
        report = _only(report, self.tables) if self.tables else report
        if not self.writer:
            show(report)
        elif (content := self.writer.write_report(report, self.result_lang)) is not None:
            self.send(content)
        else:
            raise InputError(Fault("", "--format", say("{} holds only a whole plan, not its tables", self.writer.name)))

    def send(self, content: bytes) -> None:
        if self.out:
            write_somewhere(self.out, content)
        elif sys.stdout.isatty():
            sys.stdout.write(content.decode("utf-8-sig", errors="replace"))
        else:
            sys.stdout.flush()
            sys.stdout.buffer.write(content)


def _writer(format: str | None, out: Path | None, case: Case | None) -> Writer:
    from yardwright.host.registry import installed

    writers = (case.ruleset.registry if case else installed()).writers
    if not format:
        suffix = out.suffix.lower() if out else ""
        # Where two formats share an ending, the one that is named after it wins.
        fitting = sorted((name for name in writers if suffix in writers[name].suffixes), key=lambda n: n != suffix[1:])
        if suffix and not fitting:
            cause = say("no format ends in `{}`; give --format, one of {}", suffix, ", ".join(sorted(writers)))
            raise InputError(Fault(str(out), "", cause))
        format = fitting[0] if fitting else "text"
    if format not in writers:
        hint = suggest(format, writers) or say("; there are {}", ", ".join(sorted(writers)))
        raise InputError(Fault("", "--format", say("no format `{}`", format) + hint))
    return writers[format]


def _check_tables(names: Sequence[str], known: Collection[str]) -> None:
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            *(Fault("", "--table", say("no table `{}`; there are {}", n, ", ".join(known))) for n in unknown)
        )


def _only(report: Report, names: Sequence[str]) -> Report:
    """A name also stands for its parts: `hooks` for `hooks/north`. Those that are too long for a terminal stay so."""
    tables = {table.name: table for table in report.tables}
    _check_tables(names, tables)
    chosen: dict[str, Table] = {}
    for name in names:
        parts = {part: table for part, table in tables.items() if part.startswith(f"{name}/")}
        chosen |= {name: tables[name] if parts else replace(tables[name], detail=False)} | parts
    return replace(report, tables=list(chosen.values()), main=names[0] if len(set(names)) == 1 else "")


def _check_not_input(out: Path, options: Mapping[str, Any]) -> None:
    """`--table wagons --out wagons.csv` is easily typed in a case's own folder."""
    from yardwright.files.text import split_sheet

    given = [options[name] for name in ("case", "ruleset", *TABLES) if isinstance(options.get(name), str)]
    named = [split_sheet(Path(file))[0] for file in given]
    case = Path(options.get("case") or "")
    folder = case.parent if case.is_file() else case
    in_case = "case" in options and any(folder.glob("station.y*ml")) and out.absolute().parent.samefile(folder)
    is_table = out.stem.lower() in TABLES and out.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx")
    if (in_case and (is_table or out.suffix.lower() in (".yaml", ".yml"))) or (
        out.exists() and any(path.exists() and path.samefile(out) for path in named)
    ):
        raise InputError(Fault(str(out), "", say("the case is read from this file; give --out another name")))
