"""Uploaded tables. They are saved under names of our own, so none can name a file on the server or bring code."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any, NamedTuple

import yardwright
from yardwright import Cell, Fault, InputError, Report, Table, plain, say
from yardwright.provisional.files import TableRead, current_language, gathering_tables, quoted
from yardwright.provisional.host import planner_of
from yardwright_plugins.desk.work.papers import File, as_json, file_of, writer_named
from yardwright_plugins.desk.work.searching import Watch
from yardwright_plugins.log.checking import check_of, orders_check_of
from yardwright_plugins.log.log import Log

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class Upload(NamedTuple):
    """`name` is the sender's, and is only ever shown."""

    name: str
    content: bytes
    sheet: str


class _Saved:
    def __init__(self, folder: Path, uploads: Mapping[str, Upload]) -> None:
        self.paths: dict[str, Path] = {}
        self._names: dict[str, str] = {}
        for table, (name, content, sheet) in uploads.items():
            suffix = next((one for one in SUFFIXES if name.lower().endswith(one)), "" if "." in name else ".csv")
            if not suffix:
                cause = say("only a table can be uploaded: {}", " ".join(SUFFIXES))
                raise InputError(Fault(plain(name[:200]), table, cause))
            if {"/", "\\"} & set(sheet) or not sheet.isprintable():
                raise InputError(Fault("", f"{table}_sheet", say("{} cannot be a sheet's name", quoted(sheet))))
            (file := folder / f"{table}{suffix}").write_bytes(content)
            self.paths[table], self._names[str(file)] = Path(f"{file}#{sheet}" if sheet else file), plain(name[:200])

    def shown(self, text: str) -> str:
        """With the sender's names for the files, and none of the server's paths."""
        for path, name in self._names.items():
            text = text.replace(path, name)
        return re.sub(re.escape(gettempdir()) + r"[\\/][\w-]+[\\/]?", "", text)


@contextmanager
def _saved(uploads: Mapping[str, Upload]) -> Iterator[_Saved]:
    with TemporaryDirectory() as folder:
        saved = _Saved(Path(folder), uploads)
        try:
            yield saved
        except InputError as error:
            faults = (replace(one, file=saved.shown(one.file), cause=saved.shown(one.cause)) for one in error.faults)
            raise InputError(*faults) from None


def plan(log: Log, uploads: Mapping[str, Upload], format: str, search: Mapping[str, Any], progress: Watch) -> File:
    writer, copy = writer_named(log, format), log.site().copy
    with _saved(uploads) as saved:
        tables = {name: copy.folder / path for name, path in copy.contents.tables.items()} | saved.paths
        case = yardwright.load(copy.station, ruleset=copy.ruleset, **tables)
        case = replace(case, name=copy.contents.name, warnings=tuple(map(saved.shown, case.warnings)))
        found = yardwright.plan(case, progress=progress, **search)
    return file_of("plan", writer, writer.write(found, planner_of(case), current_language()))


def check(log: Log, uploads: Mapping[str, Upload]) -> dict[str, Any]:
    """The reports are dated now, so that they overturn nothing that is reported while the dispatcher reads them."""
    at, sheet = round(log.now() - log.yard().zero, 2), log.site().rows.sheets.get("orders")
    if "orders" not in uploads and sheet and not uploads["wagons"].name.lower().endswith(SUFFIXES[:3]):
        uploads = {**uploads, "orders": uploads["wagons"]._replace(sheet=sheet)}
    checks, readings = [], []
    with _saved(uploads) as saved:
        for table, path in saved.paths.items():
            with gathering_tables() as read:
                checks.append(check_of(log, path) if table == "wagons" else orders_check_of(log, path))
            readings.append(_reading(read[table], uploads[table].name))
    reports = [report | {"at": at} for one in checks for report in one.reports]
    notes = [saved.shown(warning) for one in checks for warning in one.warnings]
    notes += [say("The log agrees with the file.")] * (not reports)
    title = plain(", ".join(dict.fromkeys(upload.name[:200] for upload in uploads.values())))
    return {
        "paper": as_json(Report(title, [], [*(one.table() for one in checks), *readings], notes)),
        "reports": reports,
    }


def _reading(read: TableRead, name: str) -> Table:
    uses = {"read": say("read"), "rules": say("read by the rules"), "own": say("kept"), "unread": say("not read")}
    rows: list[list[Cell]] = [
        [one.heading, say(one.column) + (f" × {one.factor:g}" if one.factor != 1 else ""), uses[one.use], one.example]
        for one in read.columns
    ]
    source = ", ".join(filter(None, [name[:200], read.sheet, read.encoding]))
    title = say("How it was read: {}; {} rows under row {}", source, read.rows, read.header_row)
    return Table(f"read/{read.name}", title, [say("Heading"), say("Taken for"), say("Use"), say("Example")], rows)
