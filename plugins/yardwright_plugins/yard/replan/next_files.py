"""The next shift's files, with the headings, the units and the unknown columns of this shift's."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from yardwright import Order, Row, Table, Wagon, YardCase
from yardwright.provisional.files import choices, fold, origin_of
from yardwright.provisional.moves import rows_of
from yardwright_plugins.yard.reading.arrival_table import ArrivalRow
from yardwright_plugins.yard.reading.order_table import OrderRow
from yardwright_plugins.yard.reading.spellings import track_names
from yardwright_plugins.yard.reading.wagon_table import ServedWagonRow, WagonRow

Cells = dict[str, str]
HOURS_BACK = 6  # a clock time that is further back is read as tomorrow's


def wagon_list(case: YardCase) -> Table:
    rows = {row.number: row for row in case.rows_read.get("wagons", ()) if isinstance(row, WagonRow)}
    like = next(iter(rows.values()), None)
    listed = [
        _wagon_cells(w, rows[w.number], case) if w.number in rows else _new_cells(w, like, case) for w in case.wagons
    ]
    if not all(_tells_its_goal(row, case) for row in rows.values()):
        listed = [cells | _goal_cells(rows.get(w.number)) for w, cells in zip(case.wagons, listed, strict=True)]
    return _table("wagons", [*map(_as_typed, list(rows.values())[:1])] or [{"number": "", "track": ""}], listed)


def order_list(case: YardCase) -> Table:
    rows = [row for row in case.rows_read.get("orders", ()) if isinstance(row, OrderRow)]
    listed = [cells for order in case.orders for cells in _order_cells(order, rows, case)]
    return _table("orders", [*map(_as_typed, rows[:1])] or [{"order": "", "kind": ""}], listed)


def arrival_list(case: YardCase) -> Table:
    rows = {row.train: row for row in case.rows_read.get("arrivals", ()) if isinstance(row, ArrivalRow)}
    listed = []
    for arrival in case.arrivals:
        row = rows.get(arrival.train)
        known = _as_typed(row) if row else {"train": arrival.train, "track": "|".join(arrival.tracks)}
        listed.append(known | _headed({"time": _time(arrival.time, case)}, row))
    return _table(
        "arrivals", [*map(_as_typed, list(rows.values())[:1])] or [dict.fromkeys(ArrivalRow.model_fields, "")], listed
    )


def _table(name: str, blank: Sequence[Cells], rows: Sequence[Cells]) -> Table:
    """`blank` gives the headings, even where no row is left."""
    headings: dict[str, str] = {}
    for cells in (*blank, *rows):
        for heading in cells:
            headings.setdefault(fold(heading), heading)
    folded = [{fold(heading): cell for heading, cell in cells.items()} for cells in rows]
    return Table(name, name, list(headings.values()), [[cells.get(key, "") for key in headings] for cells in folded])


def _as_typed(row: Row) -> Cells:
    """Numbers alone are written afresh, since a decimal comma means something else in another file."""
    numbers = {column: value for column, value in vars(row).items() if isinstance(value, float)}
    # A figure that the reader filled in, from the wagon's type or by a guess, is not passed on as known.
    numbers = {column: value for column, value in numbers.items() if origin_of(row).typed.get(row.heading(column))}
    return dict(origin_of(row).typed) | _headed(numbers, row)


def _headed(values: Mapping[str, Any], like: Row | None) -> Cells:
    """Values under the headings and in the units of a row's table. A blank needs no column of its own."""
    cells = {}
    for column, value in values.items():
        heading = like.heading(column) if like else ""
        if isinstance(value, float):
            value = f"{round(value / (origin_of(like).factors.get(column, 1) if like else 1), 4):.12g}"
        if heading or value:
            cells[heading or column] = "yes" if value is True else str(value or "")
    return cells


def _whereabouts(wagon: Wagon, case: YardCase) -> dict[str, Any]:
    return {"track": wagon.track, "ready": _time(wagon.ready, case) if wagon.ready else ""}


def _new_cells(wagon: Wagon, like: WagonRow | None, case: YardCase) -> Cells:
    """For a wagon that has no row. It gets the headings of another wagon's, if there is one."""
    columns = [column for column in WagonRow.model_fields if column not in (*wagon.guessed, "loaded", "position")]
    fields = {column: getattr(wagon, column, "") for column in columns} | _whereabouts(wagon, case)
    fields |= {"to": "|".join(wagon.to), "spot": "|".join(map(str, wagon.spot)), "services": " > ".join(wagon.services)}
    fields |= {"position": wagon.position} if like is None or like.heading("position") else {}
    fields |= {"state": ""} if wagon.state == "standing" else {}
    words = [column for column in ("loaded", "empty", "load_name") if like and like.heading(column)]
    fields |= dict.fromkeys(words or ["loaded"] * ("load" in wagon.guessed), "L" if wagon.loaded else "E")
    return dict(wagon.extra) | _headed(fields, like)


def _wagon_cells(wagon: Wagon, row: WagonRow, case: YardCase) -> Cells:
    news = _whereabouts(wagon, case)
    if not row.reporting_mark:
        news["number"] = wagon.number
    if row.heading("position"):
        news["position"] = wagon.position
    if wagon.state != row.state:
        news["state"] = "" if wagon.state == "standing" else wagon.state  # A blank suits a table in any language.
    return _as_typed(row) | _headed(news | _after_services(wagon, row), row)


def _after_services(wagon: Wagon, row: WagonRow) -> dict[str, Any]:
    """The columns that services have changed. A list may say in several ways that a wagon is loaded."""
    if not isinstance(row, ServedWagonRow):
        return {}
    news: dict[str, Any] = {"services": " > ".join(wagon.services)} if wagon.services != row.services else {}
    if fold(wagon.commodity) != fold(row.commodity):
        news["commodity"] = wagon.commodity
    if wagon.loaded != bool(row.load or row.said_loaded) or row.load not in (0, wagon.load):
        news["load"] = float(wagon.load)
        words = dict.fromkeys(("loaded", "empty", "load_name"), "L" if wagon.loaded else "E")
        news |= {column: word for column, word in words.items() if row.heading(column)}
    return news


def _tells_its_goal(row: WagonRow, case: YardCase) -> bool:
    """False if the row's `to` or `spot` may have come from a goal, which the next shift will not have."""
    typed, tracks = origin_of(row).typed, track_names(case.station)
    cell = typed.get(row.heading("to") or row.heading("bound_for"))
    named = [tracks.find(name) for name in choices(cell)] if cell and row.to else []
    return not row.to or (tuple(named) == row.to and not row.spot and not typed.get(row.heading("spot")))


def _goal_cells(row: WagonRow | None) -> Cells:
    return _headed({"to": "|".join(row.to), "spot": "|".join(map(str, row.spot))}, row) if row else {}


def _order_cells(order: Order, rows: Sequence[OrderRow], case: YardCase) -> Iterator[Cells]:
    like = rows[0] if rows else None
    due = {"due": "" if order.due is None else _time(order.due, case)}
    own = [_as_typed(row) for row in rows if row.order == order.name and order.name not in case.changed]
    for cells in own or [row.pop("extra", {}) | _headed(row, like) for row in rows_of(order)]:
        yield cells | _headed(due, like)
        due = {"due": ""}


def _time(minute: float, case: YardCase) -> str:
    if case.start_date:
        return case.dated_clock(minute)
    if case.start is None or minute < -60 * HOURS_BACK:
        return f"{round(minute, 2):g}"
    clock = case.clock(minute)
    return f"{clock}+0" if minute >= 60 * (24 - HOURS_BACK) and "+" not in clock else clock
