"""The rows in a report, read just as those of the station's own tables are."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

from yardwright import CaseFiles, Fault, Faults, InputError, Order, Spellings, Wagon, YardCase, alternatives, say
from yardwright.provisional.files import Document, any_case, fold, origin_of, read_document, split_sheet
from yardwright.provisional.host import planner_of
from yardwright_plugins.log.copies import Copy
from yardwright_plugins.log.reports import Malformed
from yardwright_plugins.yard.reading.order_table import orders_from
from yardwright_plugins.yard.replan.facts import Flag
from yardwright_plugins.yard.replan.situation import Situation, as_data
from yardwright_plugins.yard.replan.standing import order_at, starting_at

Cells = Mapping[str, Any]
BLANK = {"wagons": ["number", "track"], "orders": ["order", "kind"], "arrivals": ["train", "time", "track"]}
FIGURES = ("length", "tare", "load")
FIELDS_OF = {
    "loaded": ("load",),
    "empty": ("load",),
    "load_name": ("load", "commodity"),
    "bound_for": ("to", "block"),
    "state": ("state", "ready"),
    "reporting_mark": (),
}
"""The fields of a `Wagon` that a column fills, where that is not just the one of its own name."""


class Rows:
    """`flags` gathers the reader's warnings."""

    def __init__(self, copy: Copy, base: YardCase) -> None:
        self.copy, self.base = copy, base
        self.flags: list[Flag] = []
        self._changes: dict[object, tuple[dict[str, Any], list[Flag]]] = {}

    @cached_property
    def _document(self) -> Document:
        return read_document(self.copy.station)

    @cached_property
    def sheets(self) -> Mapping[str, Any]:
        """The sheet on which the station looks for each table of a workbook."""
        return any_case(any_case(self._document.data).get("sheets"))

    @contextmanager
    def _files(self, yard: Situation, tables: Mapping[str, Sequence[Cells] | Path]) -> Iterator[CaseFiles]:
        """The station with these tables, as of this shift. The others are blank."""
        case, document = starting_at(self.base, yard.zero), self._document
        data = {key: value for key, value in document.data.items() if fold(key) not in ("start", "end", "sheets")}
        data |= {} if case.start is None else {"start": case.dated_clock(0)}
        sheet = self.sheets.get("wagons")
        data |= {"sheets": {"wagons": sheet}} if sheet and isinstance(tables.get("wagons"), Path) else {}
        with TemporaryDirectory() as folder:
            paths = {}
            for name, headings in BLANK.items():
                table = tables.get(name, ())
                paths[name] = table if isinstance(table, Path) else _write(Path(folder, f"{name}.csv"), table, headings)
            yield CaseFiles(replace(document, data=data), self.base.ruleset, Faults(), paths)

    def _case(self, files: CaseFiles) -> YardCase:
        return cast(YardCase, planner_of(self.base).read(files))

    def _read(self, yard: Situation, field: str, **tables: Sequence[Cells]) -> YardCase:
        try:
            with self._files(yard, tables) as files:
                read = self._case(files)
        except InputError as error:
            raise Malformed(*(_fault(field, fault) for fault in error.faults)) from None
        # A warning that names no cell is about the table as a whole, and these few rows are not the yard's.
        warnings = [one for one in files.faults.warnings if Path(one.file).stem in tables and "column" in one.place]
        self.flags += [("{}", str(_fault(field, fault))) for fault in dict.fromkeys(warnings)]
        return read

    def wagon_list(self, yard: Situation, file: Path) -> YardCase:
        """A whole list, which may have the wagons of the trains that are awaited. Its faults name the file."""
        trains = [{"train": name, "time": 0, "track": "|".join(train.tracks)} for name, train in yard.trains.items()]
        with self._files(yard, {"wagons": file, "arrivals": trains}) as files:
            read = self._case(files)
        return replace(read, warnings=tuple(w for w in read.warnings if w.startswith(str(split_sheet(file)[0]))))

    def order_rows(self, yard: Situation, file: Path) -> list[dict[str, str]]:
        """The rows of a table of orders, as they were typed."""
        return [row for rows in self.rows_by_order(yard, file).values() for row in rows]

    def rows_by_order(self, yard: Situation, file: Path) -> dict[str, list[dict[str, str]]]:
        found: dict[str, list[dict[str, str]]] = {}
        with self._files(yard, {"orders": file}) as files:
            read = self._case(files)
        names = Spellings(order.name for order in read.orders)
        for row in read.rows_read["orders"]:
            found.setdefault(names.find(vars(row)["order"]) or "", []).append(dict(origin_of(row).typed))
        return found

    def wagons(self, yard: Situation, rows: Sequence[Cells], place: str, is_train: bool) -> list[Wagon]:
        """New wagons, in the order of their rows. `place` is their track or their train."""
        track = self.base.station.tracks[0].name if is_train else place
        listed = [
            {h: c for h, c in row.items() if fold(h) not in ("track", "position")} | {"track": track} for row in rows
        ]
        read = self._read(yard, "wagons", wagons=listed)
        numbers = [vars(row)["number"] for row in read.rows_read["wagons"]]
        if len(numbers) < len(rows):
            raise Malformed(Fault("", "wagons", say("each row needs a `number`")))
        known = {wagon.number: wagon for wagon in read.wagons}
        return [self._fitted(replace(known[number], track=place), yard) for number in numbers]

    def _fitted(self, wagon: Wagon, yard: Situation) -> Wagon:
        """Spelt as the yard's wagons are. A length or a tare that the others have never counts as 0."""
        others = [*yard.wagons.values(), *self.base.wagons]
        changes: dict[str, Any] = {"ready": wagon.ready + yard.zero if wagon.ready else 0}
        changes |= _respelt(as_data(wagon), others)
        for column in FIGURES:
            if column in wagon.guessed or not (getattr(wagon, column) or column == "load"):
                alike = [getattr(other, column) for other in others if other.type == changes.get("type", wagon.type)]
                if (most := max(alike, default=0) or max((getattr(w, column) for w in others), default=0)) > 0:
                    changes |= {column: max(most, getattr(wagon, column))}
                    changes["guessed"] = changes.get("guessed", wagon.guessed) | {column}
                    self.flags.append(("wagon {} has no `{}`, so {} is taken", wagon.number, column, changes[column]))
        return replace(wagon, **changes)

    def change(self, yard: Situation, wagon: Wagon, cells: Cells) -> dict[str, Any]:
        """The fields of a `Wagon` that these cells set."""
        key = yard.zero, wagon.type, wagon.payload, tuple(cells.items())
        if key not in self._changes:
            if len(self._changes) > 10_000:
                self._changes.clear()
            before, self.flags = self.flags, []
            self._changes[key] = self._fields(yard, wagon, cells), self.flags
            self.flags = before
        fields, flags = self._changes[key]
        self.flags += flags
        known = (
            {fold(heading) for other in (*yard.wagons.values(), *self.base.wagons) for heading in other.extra}
            if "extra" in fields
            else set()
        )
        self.flags += [
            ("no wagon had a column `{}`, so only rules will read it", h)
            for h in fields.get("extra", ())
            if fold(h) not in known
        ]
        guessed = (wagon.guessed - fields.keys()) | {*fields.get("guessed", ())}
        return fields | _respelt(fields, list(yard.wagons.values())) | {"guessed": sorted(guessed)}

    def _fields(self, yard: Situation, wagon: Wagon, cells: Cells) -> dict[str, Any]:
        if fixed := [heading for heading in cells if fold(heading) in ("number", "track", "position")]:
            raise Malformed(
                Fault("", "set", say("`{}` cannot be set; report the track that the wagon is on", fixed[0]))
            )
        track = self.base.station.tracks[0].name
        read = self._read(yard, "set", wagons=[{"number": "0", "track": track, **cells}])
        (new,), origin = read.wagons, origin_of(read.rows_read["wagons"][0])
        columns = origin.headings.keys() - {"number", "track"}
        fields = {field: getattr(new, field) for column in columns for field in FIELDS_OF.get(column, (column,))}
        if "load" in new.guessed and "load" in fields:
            heaviest = max((other.load for other in yard.wagons.values()), default=0)
            fields |= {"load": wagon.payload or heaviest or new.load, "guessed": ["load"] * (not wagon.payload)}
        fields |= {"ready": new.ready + yard.zero} if fields.get("ready") else {}
        own = {h: cell for h, cell in origin.typed.items() if h not in origin.headings.values()}
        return {name: list(v) if isinstance(v, tuple) else v for name, v in fields.items()} | (
            {"extra": own} if own else {}
        )

    def orders(self, yard: Situation, rows: Sequence[Cells]) -> tuple[Order, ...]:
        read = self._read(yard, "rows", orders=rows)
        if not read.orders:
            raise Malformed(Fault("", "rows", say("each row needs an `order`")))
        wagons, faults = tuple(yard.wagons.values()), Faults()
        # A cargo that is being loaded is on no wagon yet.
        words = Spellings()
        for order in (*yard.orders.values(), *yard.cancelled.values(), *read.orders):
            for cargo in (cargo for row in order.blocks for cargo in alternatives(row.commodity)):
                words.adopt(cargo)
        listed: list[Any] = list(read.rows_read["orders"])
        orders = orders_from(listed, wagons, words, faults)
        self.flags += [("{}", str(_fault("rows", fault))) for fault in faults.warnings]
        return tuple(order_at(order, -yard.zero) for order in orders)


def _respelt(fields: Mapping[str, Any], others: Sequence[Wagon]) -> dict[str, str]:
    columns = [column for column in ("commodity", "type", "owner") if fields.get(column)]
    return {c: Spellings({getattr(w, c): 0 for w in others}).find(fields[c]) or fields[c] for c in columns}


def _write(path: Path, rows: Sequence[Cells], blank: Sequence[str]) -> Path:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(
            file, list(dict.fromkeys(h for row in rows for h in row)) or blank, quoting=csv.QUOTE_ALL
        )
        writer.writeheader()
        writer.writerows(
            {h: {True: "yes", False: "no"}[c] if isinstance(c, bool) else c for h, c in row.items()} for row in rows
        )
    return path


def _fault(field: str, fault: Fault) -> Fault:
    """A table's row 2 is a report's first."""
    found = re.fullmatch(r"row (\d+)(?:, column (.*))?", fault.place)
    item = [f"item {int(found[1]) - 1}"] if found and field != "set" and int(found[1]) > 1 else []
    return Fault("", ", ".join([field, *item, *[found[2]] * bool(found[2])] if found else [field]), fault.cause)
