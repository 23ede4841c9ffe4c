"""The commands that close a shift, look back, and look after the log."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright import say
from yardwright.provisional.commands import case_options, lang_option, open_case, output_options, tables_of
from yardwright_plugins.log.commands.common import confirm, output_for, put_out, shift, signed, with_log
from yardwright_plugins.yard.commands.apply import FILE, NextTables, table_outputs

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log

RECENT = 30


@shift.command(short_help="Close the shift: a sheet for the next dispatcher, and the tables.")
@with_log
@click.option("--at", metavar="TIME", help="When the next shift starts.  [default: now]")
@click.option("--by", metavar="NAME", help="Who hands over.")
@click.option("--note", metavar="TEXT", help="Anything else that the next dispatcher should know.")
@click.option("--wagons-out", type=FILE, help="Write the wagons to this .csv or .xlsx file, or FILE#SHEET.")
@table_outputs
@output_options
def close(log: "Log", wagons_out: Path | None, **options: Any) -> None:
    """Close the shift, and show the hand-over sheet. The log and its list run on into the next shift."""
    from yardwright_plugins.log.closing import next_case, rules_for, sheet

    output, copy = output_for(log, options), log.site().copy
    tables = NextTables(wagons_out, {**options, "case": str(copy.station), "ruleset": copy.ruleset})
    report = signed({"type": "hand-over"}, options)
    if any(tables.named.values()) or tables.folder:
        # The shift is closed only once it is certain that its tables can be made.
        ruleset, files = rules_for(copy, tables.folder) if tables.folder else (None, {})
        tables.prepare(next_case(log, log.report_all([report], [""], keep=False)[0].entry.at), ruleset)
        tables.files |= files
        tables.write()
    entry = log.report(report).entry
    put_out(output, lambda: sheet(log, entry.shift))


@shift.command("sheet", short_help="The hand-over sheet of a shift that is closed.")
@with_log
@click.option("--shift", "number", type=click.IntRange(1), help="Which one.  [default: the last]")
@output_options
def hand_over_sheet(log: "Log", number: int | None, **options: Any) -> None:
    """Show a hand-over sheet again."""
    from yardwright_plugins.log.closing import sheet

    put_out(output_for(log, options), lambda: sheet(log, number or log.yard().shift - 1))


@shift.command(short_help="Where a wagon is, and where it has been.")
@with_log
@click.argument("wagon")
@output_options
def where(log: "Log", wagon: str, **options: Any) -> None:
    """Find WAGON by any part of its number, also if it has left."""
    from yardwright_plugins.log.papers.history import whereabouts

    put_out(output_for(log, options), lambda: whereabouts(log, wagon))


@shift.command(short_help="How long each wagon has been on site.")
@with_log
@click.option("--all", "left_too", is_flag=True, help="Also the wagons that have left.")
@output_options
def stays(log: "Log", left_too: bool, **options: Any) -> None:
    """List the wagons on site, the longest first."""
    from yardwright_plugins.log.papers.history import time_on_site

    put_out(output_for(log, options), lambda: time_on_site(log, left_too))


@shift.command(short_help="List the reports, or export them as csv or xlsx.")
@with_log
@click.option(
    "--last", type=click.IntRange(1), metavar="N", help=f"Only so many.  [default: {RECENT}, or all in a file]"
)
@click.option("--shift", "number", type=click.IntRange(1), help="Only those of this shift.")
@output_options
def history(log: "Log", last: int | None, number: int | None, **options: Any) -> None:
    """List the reports, with what each said and what was flagged."""
    from yardwright_plugins.log.papers.history import report_table

    output, journal = output_for(log, options), log.journal
    first, end = (journal.first_of_shift(number), journal.first_of_shift(number + 1)) if number else (0, journal.last())
    most = last or (None if output.writer or number else RECENT)
    first = max(first, end - most) if most else first
    put_out(output, lambda: report_table(log, log.entries(first, max(end - first, 0))))


@shift.command(short_help="Put a changed station or ruleset in force.")
@with_log
@case_options
@click.option("--by", metavar="NAME", help="Who changes it.")
@lang_option
def station(log: "Log", by: str | None, **options: Any) -> None:
    """Take the station and the ruleset of CASE into the log. Its tables must load, but the log keeps its own yard."""
    from yardwright_plugins.log.log import Receipt

    open_case(options)
    entry = log.take_station(options["case"], ruleset=options["ruleset"], tables=tables_of(options), by=by)
    confirm(log, [Receipt(entry, True)])


@shift.command(short_help="Copy a log safely, even while it is in use.")
@with_log
@click.argument("copy", type=click.Path())
@lang_option
def backup(log: "Log", copy: str, **_: Any) -> None:
    """Write a sound copy of LOG to the new file COPY. Copying the file by hand may lose the newest reports."""
    log.back_up(copy)
    click.echo(say("{} is a copy of {}", copy, str(log.store.path)))
