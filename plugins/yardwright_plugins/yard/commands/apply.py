"""`yardwright apply`."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from yardwright import Cell, Fault, Faults, InputError, Report, Table, say
from yardwright.provisional.commands import (
    Output,
    case_options,
    check_new,
    done_option,
    hooks_done,
    lang_option,
    minute_of,
    open_case,
    plan_named,
    warn,
    write_together,
)

if TYPE_CHECKING:
    from yardwright import YardCase

FILE = click.Path(path_type=Path, readable=False)
SUFFIXES = (".csv", ".xlsx")


class Target(NamedTuple):
    """Where a table goes. `sheet` is blank unless it was named, as in `day.xlsx#start`."""

    file: Path
    sheet: str

    @property
    def is_workbook(self) -> bool:
        return self.file.suffix.lower() == ".xlsx"


def table_outputs(command: Callable[..., Any]) -> Callable[..., Any]:
    """The options that say where the next shift's tables go, but for the wagons'."""
    options = [
        click.option("--orders-out", type=FILE, help="Write the orders that are still open to this file."),
        click.option("--arrivals-out", type=FILE, help="Write the trains that are still to come to this file."),
        click.option("--folder", type=FILE, metavar="FOLDER", help="Write the whole case into this new folder."),
        click.option("--force", is_flag=True, help="Let the tables replace files that are there."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command("apply", short_help="Write the yard after a plan, for the next shift.")
@case_options
@click.argument("plan", type=click.Path())
@done_option
@lang_option
@click.option("--start", metavar="TIME", help="When the next shift starts.  [default: as the last hook ends]")
@click.option("--out", type=FILE, help="Write the wagons to this .csv or .xlsx file, or FILE#SHEET.")
@table_outputs
def command(plan: str, done: Sequence[str], **options: Any) -> None:
    """Write the yard after PLAN, or after the hooks that are --done, as the next shift's wagons.csv.

    Every column is kept. Wagons that have left are gone, and times count from the next shift's start.
    """
    from yardwright import apply

    tables = NextTables(options["out"] or (None if options["folder"] else "-"), options)
    case = open_case(options)
    start = minute_of(case, "--start", options["start"])
    after = apply(case, plan_named(case, plan), **hooks_done(case, done), start=start)
    tables.prepare(after)
    tables.write()
    click.echo(_summary(after, tables.folder, options["orders_out"], tables.targets).text(), err=True, nl=False)


class NextTables:
    """The next shift's tables, on their way to the files that the options name. `-` is standard output."""

    def __init__(self, wagons: Path | str | None, options: Mapping[str, Any]) -> None:
        self.options, self.folder, self.faults = options, options["folder"], Faults()
        self.named = {"wagons": wagons, "orders": options["orders_out"], "arrivals": options["arrivals_out"]}
        files = {table: Path(file) for table, file in self.named.items() if file and str(file) != "-"}
        self.targets = {table: _target(file, options["force"]) for table, file in files.items()}
        if [str(file) for file in self.named.values()].count("-") > 1:
            raise click.UsageError(say("--out and --orders-out name the same file"))
        if self.folder:
            check_new(self.folder)

    def prepare(self, after: "YardCase", rules: str | None = None) -> None:
        """Work out every file, and write none. The station's is that of the option `case`, with `rules` if given."""
        from yardwright_plugins.yard.replan.next_files import arrival_list, order_list, wagon_list

        self.warnings, self.tables = after.warnings, {"wagons": wagon_list(after), "orders": order_list(after)}
        if "arrivals" in after.rows_read or after.arrivals or self.named["arrivals"]:
            self.tables["arrivals"] = arrival_list(after)
        self.targets = {table: _with_sheet(target, table, after) for table, target in self.targets.items()}
        self.files = _files(self.targets, self.tables, self.faults)
        _read_back(after, self.tables, self.options, self.faults, replacing=any(map(Path.exists, self.files)))
        if self.folder:
            self.files |= _case_files(self.options["case"], after, self.tables, self.folder, self.faults, rules)

    def write(self) -> None:
        write_together(self.files, self.folder)
        for table in (table for table, file in self.named.items() if str(file) == "-"):
            Output.chosen({"format": "csv"}).report(_sheet(self.tables[table]))
        for warning in (*self.warnings, *self.faults.warnings):
            warn(str(warning))


def _target(named: Path, force: bool) -> Target:
    name, mark, sheet = named.name.rpartition(".xlsx#")
    target = Target(named.with_name(f"{name}.xlsx"), sheet) if mark and not named.exists() else Target(named, "")
    if target.file.suffix.lower() not in SUFFIXES:
        raise InputError(Fault(str(named), "", say("name a .csv or .xlsx file; --folder writes a whole case")))
    if target.file.exists() and not force:
        raise InputError(Fault(str(named), "", say("it is already there; give another name, or --force to replace it")))
    return target._replace(file=Path(os.path.normpath(target.file)))


def _with_sheet(target: Target, table: str, case: "YardCase") -> Target:
    """A table goes back to the sheet that it came from, or else to one of its own name."""
    if target.sheet or not target.is_workbook:
        return target
    from yardwright.provisional.files import origin_of

    origins = [origin_of(row) for row in case.rows_read.get(table, ())[:1]]
    sheets = [origin.sheet for origin in origins if Path(origin.file).resolve() == target.file.resolve()]
    return target._replace(sheet=next(filter(None, sheets), table))


def _files(targets: Mapping[str, Target], tables: Mapping[str, Table], faults: Faults) -> dict[Path, bytes]:
    from yardwright_plugins.yard.replan.next_workbook import with_sheets

    if len({(target.file.resolve(), target.sheet) for target in targets.values()}) < len(targets):
        raise click.UsageError(say("--out and --orders-out name the same file"))
    files: dict[Path, bytes] = {}
    for table, target in targets.items():
        if not target.is_workbook:
            files[target.file] = _written(tables[table], "csv")
        elif not any(file.resolve() == target.file.resolve() for file in files):
            here = {name: t.sheet for name, t in targets.items() if t.file.resolve() == target.file.resolve()}
            sheets = {sheet: _written(tables[name], "xlsx") for name, sheet in here.items()}
            files[target.file] = with_sheets(target.file, sheets, faults)
    return files


def _sheet(table: Table) -> Report:
    return Report(table.title, tables=[table], main=table.name)


def _written(table: Table, format: str) -> bytes:
    from yardwright.provisional.host import installed

    return installed().writers[format].write_report(_sheet(table), "en") or b""


def _station(name: str) -> Path | None:
    from yardwright.provisional.host import locate

    return station if (station := locate(name)).suffix.lower() in (".yaml", ".yml") else None


def _case_files(
    name: str, case: "YardCase", tables: Mapping[str, Table], folder: Path, faults: Faults, rules: str | None = None
) -> dict[Path, bytes]:
    from yardwright_plugins.yard.replan.station_text import station_text

    if not (station := _station(name)):
        raise InputError(Fault(name, "", say("this case has no station.yaml to copy; use --out")))
    files = {folder / f"{name}.csv": _written(table, "csv") for name, table in tables.items()}
    return files | {folder / "station.yaml": station_text(station, case, folder, faults, rules).encode()}


def _read_back(
    case: "YardCase", tables: Mapping[str, Table], options: Mapping[str, Any], faults: Faults, *, replacing: bool
) -> None:
    """Load the next shift from a trial copy. One that does not load as it should may not take the place of a file."""
    from tempfile import TemporaryDirectory

    from yardwright import load

    if not _station(options["case"]):
        return
    with TemporaryDirectory() as trial, redirect_stdout(sys.stderr):
        for file, content in _case_files(options["case"], case, tables, Path(trial), Faults()).items():
            file.write_bytes(content)
        try:
            same = _outline(load(trial, ruleset=options["ruleset"])) == _outline(case)
            cause = "" if same else say("the wagons, the orders or the engine would be read differently")
        except InputError as error:
            cause = str(error).replace(trial + os.sep, "")
    if cause and replacing:
        raise InputError(Fault("", "", say("nothing is replaced, since the next shift would not load: {}", cause)))
    if cause:
        faults.warn(Fault("", "", say("mend the next shift's files before you plan it: {}", cause)))


def _outline(case: Any) -> object:
    wagons = [(wagon.number, wagon.track, wagon.loaded, wagon.to, wagon.spot, wagon.services) for wagon in case.wagons]
    engines = [engine.at for engine in case.station.every_engine]
    return wagons, sorted(order.name for order in case.orders), engines, case.dated_clock(0)


def _summary(case: "YardCase", folder: Path | None, orders_out: Path | None, targets: Mapping[str, Target]) -> Report:
    still_open = ", ".join(order.name for order in case.orders)
    facts: list[tuple[str, Cell]] = [(say("Wagons"), len(case.wagons)), (say("Open orders"), still_open or say("none"))]
    facts += [(say("Engine {} at", e.name) if e.name else say("Engine at"), e.at) for e in case.station.every_engine]
    facts += [(say("Trains to come"), ", ".join(arrival.train for arrival in case.arrivals))] * bool(case.arrivals)
    facts += [(say("Starts at"), case.dated_clock(0))] * (case.start is not None)
    facts += [(say("{} in", say(table.capitalize())), f"{t.file}#{t.sheet}") for table, t in targets.items() if t.sheet]
    notes = []
    if not folder:
        place = say("each engine's `at`") if case.station.engines else "`engine.at`"
        keys = place if case.start is None else say("`start` and {}", place)
        notes.append(say("Set {} in station.yaml to match, or let --folder write the whole case.", keys))
    if not folder and not orders_out and case.rows_read.get("orders"):
        notes.append(say("The orders are not written. Leave only the open ones in orders.csv, or use --orders-out."))
    if not folder and "arrivals" not in targets and case.rows_read.get("arrivals"):
        notes.append(say("Leave only the trains to come in arrivals.csv, or use --arrivals-out."))
    return Report(say("The next shift is in {}", str(folder)) if folder else say("The next shift"), facts, notes=notes)
