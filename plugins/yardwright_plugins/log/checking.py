"""A fresh wagon list from the yard's own system, taken as a check of every track."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from yardwright import Cell, Table, Wagon, plain, say
from yardwright.provisional.files import fold, origin_of
from yardwright_plugins.log.log import Log
from yardwright_plugins.yard.reading.wagon_numbers import essence
from yardwright_plugins.yard.replan.situation import Situation, as_data

COMPARED = {
    "type": ("type",),
    "owner": ("owner",),
    "block": ("block",),
    "commodity": ("commodity",),
    "load": ("load", "loaded", "empty", "load_name"),
    "tare": ("tare",),
    "length": ("length",),
    "payload": ("payload",),
    "reserved": ("reserved",),
    "to": ("to",),
    "spot": ("spot",),
}
"""The fields that a list may correct, each with the columns that give it. Times and services are the log's to know."""


class Check(NamedTuple):
    """`reports` would bring the log in line with the list. `differences` has a wagon, the log's word and the list's."""

    reports: list[dict[str, Any]]
    differences: list[tuple[str, str, str]]
    warnings: tuple[str, ...]
    subject: str = "Number"

    def table(self) -> Table:
        rows: list[list[Cell]] = [list(difference) for difference in self.differences]
        return Table(
            "differences", say("Differences"), list(map(say, [self.subject, "In the log", "In the file"])), rows
        )


def check_of(log: Log, file: Path) -> Check:
    """`file` may name a sheet after a `#`. Nothing is recorded."""
    yard, site = log.outlook().yard, log.site()
    read = site.rows.wagon_list(yard, file)
    rows = {vars(row)["number"]: row for row in read.rows_read["wagons"]}
    known = {essence(number): number for number in yard.wagons}
    named = {
        w.number: w.number if w.number in yard.wagons else known.get(essence(w.number), w.number) for w in read.wagons
    }
    # A train that is complete may stand until its time, and be on the yard's list until then.
    waiting = {n for filled in yard.filled.values() if (filled.reopens or 0) > log.now() for n in filled.wagons}
    listed: dict[str, list[Wagon]] = {track: [] for track in yard.ground.heads}
    for wagon in read.wagons:
        if wagon.track in listed and named[wagon.number] not in waiting:
            listed[wagon.track].append(wagon)
    reports: list[dict[str, Any]] = []
    for track, wagons in listed.items():
        numbers = tuple(named[wagon.number] for wagon in wagons)
        if numbers != yard.rakes[track] or track in yard.doubtful:
            items = [n if n in yard.wagons else _cells(rows[w.number], w) for n, w in zip(numbers, wagons, strict=True)]
            reports.append({"type": "track", "track": track, "wagons": items})
    differences = list(_places(yard, {track: [named[w.number] for w in wagons] for track, wagons in listed.items()}))
    busy = {number for step in yard.running.values() for number in step["wagons"]}
    for wagon in (wagon for wagons in listed.values() for wagon in wagons):
        if (old := yard.wagons.get(named[wagon.number])) and old.number not in busy:
            changed = list(_columns(old, wagon, rows[wagon.number]))
            differences += [(old.number, was, now) for _, _, was, now in changed]
            cells = {heading: cell for heading, cell, _, _ in changed}
            reports += [{"type": "wagon", "number": old.number, "set": cells}] * bool(cells)
    return Check(_gaining_first(reports, yard), differences, read.warnings)


def orders_check_of(log: Log, file: Path) -> Check:
    """The same for a table of orders. One that it lacks stays open, since only `cancel` says that it is not wanted."""
    yard, rows = log.yard(), log.site().rows
    rows.flags, typed = [], rows.rows_by_order(yard, file)
    every = [row for own in typed.values() for row in own]
    orders = {order.name: order for order in (rows.orders(yard, every) if every else ())}
    warnings = tuple(say(str(phrase), *values) for phrase, *values in rows.flags)
    reports, differences = [], []
    for name, own in typed.items():
        old = yard.orders.get(name) or yard.cancelled.get(name)
        if old and as_data(old) == as_data(orders[name]) and name not in yard.cancelled:
            continue
        if name in yard.filled or name in yard.cancelled:
            differences.append((name, say("filled") if name in yard.filled else say("cancelled"), say("is not taken")))
            continue
        was, now = as_data(old) if old else {}, as_data(orders[name])
        changed = [column for column in was | now if was.get(column) != now.get(column)]
        differences.append((name, say("open") if old else say("not known"), _changes(changed) if old else say("new")))
        reports.append({"type": "order", "rows": own})
    differences += [
        (o.name, say("open"), say("missing, but stays open")) for o in yard.open_orders if o.name not in orders
    ]
    return Check(reports, differences, warnings, "Order")


def _changes(columns: list[str]) -> str:
    return say("changed: {}", ", ".join(say("its further rows") if name == "later" else say(name) for name in columns))


def _gaining_first(reports: list[dict[str, Any]], yard: Situation) -> list[dict[str, Any]]:
    """So that few wagons count as lost between one track's report and the next."""

    def loses(report: dict[str, Any]) -> int:
        return (
            sum(n not in report["wagons"] for n in yard.rakes[report["track"]])
            if "track" in report
            else len(yard.wagons)
        )

    return sorted(reports, key=loses)


def _cells(row: Any, wagon: Wagon) -> dict[str, Any]:
    """A new wagon's row, under our headings and in our units."""
    cells = {field: _cell(getattr(wagon, field)) for field in (*COMPARED, "charge") if field not in wagon.guessed}
    cells["services"] = " > ".join(wagon.services)
    cells |= {"loaded": "yes"} if "load" in wagon.guessed else {}
    own = {heading: cell for heading, cell in wagon.extra.items() if heading not in origin_of(row).headings.values()}
    return own | {"number": wagon.number} | {field: cell for field, cell in cells.items() if cell}


def _cell(value: Any) -> Any:
    if isinstance(value, tuple):
        return "|".join(map(str, value))
    return value


def _places(yard: Situation, listed: dict[str, list[str]]) -> Iterator[tuple[str, str, str]]:
    phrases = {"track": "on {}", "train": "awaited with {}", "engine": "held by the engine {}"}
    phrases |= {"lost": "lost from {}", "left": "left with {}"}
    places, there = yard.whereabouts(), {number: track for track, numbers in listed.items() for number in numbers}
    for track, numbers in listed.items():
        for number in (number for number in numbers if places.get(number) != ("track", track)):
            how, name = places.get(number, ("", ""))
            yield number, say(phrases[how], name).strip() if how else say("not known"), say("on {}", track)
        yield from (
            (number, say("on {}", track), say("missing")) for number in yard.rakes[track] if number not in there
        )
        before, after = [n for n in yard.rakes[track] if n in numbers], [n for n in numbers if n in yard.rakes[track]]
        for place, number in enumerate(after):
            if before[place] != number:
                was, now = yard.rakes[track].index(number) + 1, numbers.index(number) + 1
                yield number, say("{}, number {}", track, was), say("{}, number {}", track, now)


def _columns(old: Wagon, new: Wagon, row: Any) -> Iterator[tuple[str, Any, str, str]]:
    """Each column that differs: its heading, its new cell, and the old and the new value in words."""
    for field, columns in COMPARED.items():
        was, now = getattr(old, field), getattr(new, field)
        if field == "load" and (field in new.guessed or not row.heading("load")):
            field, was, now = "loaded", old.loaded, new.loaded
        blank = field in new.guessed or (not now and field in ("tare", "length", "payload", "to", "spot"))
        if (
            any(map(row.heading, columns))
            and not blank
            and fold(str(_cell(was))) != fold(str(_cell(now)))
            and was != now
        ):
            yield field, _cell(now), f"{say(field)} {_said(was)}", f"{say(field)} {_said(now)}"
    for heading, cell in new.extra.items():
        if (
            cell != old.extra.get(heading, "")
            and heading in old.extra
            and heading not in origin_of(row).headings.values()
        ):
            yield heading, cell, f"{heading} {old.extra[heading]}", f"{heading} {cell}"


def _said(value: Any) -> str:
    return say("yes" if value else "no") if isinstance(value, bool) else plain(_cell(value) or say("none"))
