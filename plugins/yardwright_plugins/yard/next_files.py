"""The next shift's files, with the headings, the units and the unknown columns of this shift's."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from yardwright import Order, Row, Table, Wagon, YardCase, read_text
from yardwright.provisional.files import fold
from yardwright.provisional.moves import rows_of
from yardwright_plugins.yard.order_table import OrderRow
from yardwright_plugins.yard.wagon_table import WagonRow

Cells = dict[str, str]
HOURS_BACK = 6  # a clock time that is further back is read as tomorrow's


def wagon_list(case: YardCase) -> Table:
    rows = {row.number: row for row in case._rows.get("wagons", ()) if isinstance(row, WagonRow)}
    listed = [_wagon_cells(wagon, rows.get(wagon.number), case) for wagon in case.wagons]
    return _table("wagons", [*map(_as_typed, list(rows.values())[:1])] or [{"number": "", "track": ""}], listed)


def order_list(case: YardCase) -> Table:
    rows = [row for row in case._rows.get("orders", ()) if isinstance(row, OrderRow)]
    listed = [cells for order in case.orders for cells in _order_cells(order, rows, case)]
    return _table("orders", [*map(_as_typed, rows[:1])] or [{"order": "", "kind": ""}], listed)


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
    return dict(row._origin.typed) | _headed(numbers, row)


def _headed(values: Mapping[str, Any], like: Row | None) -> Cells:
    """Values under the headings and in the units of a row's table. A blank needs no column of its own."""
    cells = {}
    for column, value in values.items():
        heading = like.heading(column) if like else ""
        if isinstance(value, float):
            value = f"{round(value / (like._origin.factors.get(column, 1) if like else 1), 4):.12g}"
        if heading or value:
            cells[heading or column] = "yes" if value is True else str(value or "")
    return cells


def _wagon_cells(wagon: Wagon, row: WagonRow | None, case: YardCase) -> Cells:
    news: dict[str, Any] = {"track": wagon.track, "ready": _time(wagon.ready, case) if wagon.ready else ""}
    if row is None:  # The case came from no table.
        fields = {column: getattr(wagon, column, "") for column in WagonRow.model_fields}
        fields |= {"to": "|".join(wagon.to), "spot": "|".join(map(str, wagon.spot))}
        return _headed(fields | news, None) | dict(wagon.extra)
    if not row.reporting_mark:
        news["number"] = wagon.number
    if row.heading("position"):
        news["position"] = wagon.position
    if wagon.state != row.state:
        news["state"] = "" if wagon.state == "standing" else wagon.state  # A blank suits a table in any language.
    return _as_typed(row) | _headed(news, row)


def _order_cells(order: Order, rows: Sequence[OrderRow], case: YardCase) -> Iterator[Cells]:
    like = rows[0] if rows else None
    due = {"due": "" if order.due is None else _time(order.due, case)}
    own = [_as_typed(row) for row in rows if row.order == order.name and order.name not in case.changed]
    for cells in own or [row.pop("extra", {}) | _headed(row, like) for row in rows_of(order)]:
        yield cells | _headed(due, like)
        due = {"due": ""}


def _time(minute: float, case: YardCase) -> str:
    return f"{round(minute, 2):g}" if case.start is None or minute < -60 * HOURS_BACK else case.clock(minute)


def station_text(station: Path, case: YardCase, folder: Path) -> str:
    """The station's file for another folder, with its comments, the new `start` and the engine's new place.

    A ruleset file is not copied, so that there is still only one to keep up to date.
    """
    text = read_text(station)
    keys = _keys(yaml.compose(text, yaml.SafeLoader))
    edits = [(_keys(keys.get("engine")).get("at"), case.station.engine_at)]
    if case.start is not None:
        edits.append((keys.get("start"), case.clock(0)))
    if (ruleset := keys.get("ruleset")) and (file := station.parent / str(ruleset.value)).is_file():
        edits.append((ruleset, _way_to(file.resolve(), folder.resolve())))
    spans = [(node.start_mark.index, node.end_mark.index, value) for node, value in edits if node]
    for first, last, value in sorted(spans, reverse=True):
        text = text[:first] + json.dumps(value, ensure_ascii=False) + text[last:]
    return text


def _keys(node: Any) -> dict[str, Any]:
    return {str(key.value).lower(): value for key, value in node.value} if isinstance(node, yaml.MappingNode) else {}


def _way_to(file: Path, folder: Path) -> str:
    """Relative where the two lie close, and so are likely to be moved together."""
    near = file.is_relative_to(folder.parent)
    return Path(os.path.relpath(file, folder) if near else file).as_posix()
