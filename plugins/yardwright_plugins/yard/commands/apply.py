"""`yardwright apply`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright import Cell, Fault, InputError, Report, Table
from yardwright.provisional.commands import (
    Output,
    case_options,
    check_new,
    done_option,
    hooks_done,
    minute_of,
    open_case,
    plan_named,
    warn,
    write_folder,
)

if TYPE_CHECKING:
    from yardwright import YardCase

FILE = click.Path(path_type=Path, readable=False)
SUFFIXES = (".csv", ".xlsx")


@click.command("apply", short_help="Write the yard after a plan, for the next shift.")
@case_options
@click.argument("plan", type=click.Path())
@done_option
@click.option("--start", metavar="TIME", help="When the next shift starts.  [default: as the last hook ends]")
@click.option("--out", type=FILE, help="Write the wagons to this .csv or .xlsx file.")
@click.option("--orders-out", type=FILE, help="Write the orders that are still open to this file.")
@click.option("--folder", type=FILE, metavar="FOLDER", help="Write the whole case into this new folder.")
@click.option("--force", is_flag=True, help="Let --out and --orders-out replace files that are there.")
def command(plan: str, done: Sequence[str], folder: Path | None, force: bool, **options: Any) -> None:
    """Write the yard after PLAN, or after the hooks that are --done, as the next shift's wagons.csv.

    Every column is kept. Wagons that have left are gone, and times count from the next shift's start.
    """
    from yardwright import apply
    from yardwright_plugins.yard.next_files import order_list, wagon_list

    wagons = _output(options["out"], force) if options["out"] or not folder else None
    orders = _output(options["orders_out"], force) if options["orders_out"] else None
    if wagons and orders and (wagons.out and wagons.out.resolve()) == (orders.out and orders.out.resolve()):
        raise click.UsageError("--out and --orders-out name the same file")
    if folder:
        check_new(folder)
    case = open_case(options)
    start = minute_of(case, "--start", options["start"])
    after = apply(case, plan_named(case, plan), **hooks_done(case, done), start=start)
    tables = [wagon_list(after), order_list(after)]
    if folder:
        _write_case(options["case"], after, tables, folder)
    for output, table in zip((wagons, orders), tables, strict=True):
        if output:
            output.report(_sheet(table))
    for warning in after.warnings:
        warn(warning)
    click.echo(_summary(after, folder, options["orders_out"]).text(), err=True, nl=False)


def _output(file: Path | None, force: bool) -> Output:
    if file is None or str(file) == "-":
        return Output.chosen({"format": "csv"})
    if file.suffix.lower() not in SUFFIXES:
        raise InputError(Fault(str(file), "", "name a .csv or .xlsx file; --folder writes a whole case"))
    if file.exists() and not force:
        raise InputError(Fault(str(file), "", "it is already there; give another name, or --force to replace it"))
    return Output.chosen({"out": file})


def _sheet(table: Table) -> Report:
    return Report(table.title, tables=[table], main=table.name)


def _write_case(name: str, case: "YardCase", tables: Sequence[Table], folder: Path) -> None:
    from yardwright.provisional.host import installed, locate
    from yardwright_plugins.yard.next_files import station_text

    station = locate(name)
    if station.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(Fault(name, "", "this case has no station.yaml to copy; use --out"))
    sheets = {table.name: installed().writers["csv"].write_report(_sheet(table), "en") or b"" for table in tables}
    files = {f"{table}.csv": content.decode() for table, content in sheets.items()}
    write_folder({"station.yaml": station_text(station, case, folder), **files}, folder)


def _summary(case: "YardCase", folder: Path | None, orders_out: Path | None) -> Report:
    still_open = ", ".join(order.name for order in case.orders)
    facts: list[tuple[str, Cell]] = [("Wagons", len(case.wagons)), ("Open orders", still_open or "none")]
    facts += [("Engine at", case.station.engine_at)] + [("Starts at", case.clock(0))] * (case.start is not None)
    notes = []
    if not folder:
        keys = "`engine.at`" if case.start is None else "`start` and `engine.at`"
        notes.append(f"Set {keys} in station.yaml to match, or let --folder write the whole case.")
    if not folder and not orders_out and case._rows.get("orders"):
        notes.append("The orders are not written. Leave only the open ones in orders.csv, or use --orders-out.")
    return Report(f"The next shift is in {folder}" if folder else "The next shift", facts, notes=notes)
