"""A yard's case from its files, with a check for all that would mislead the planner."""

from dataclasses import replace

from yardwright.errors import Faults
from yardwright.files import CaseFiles
from yardwright.files.words import Extra, quoted
from yardwright.yard.model import SELECTORS, Order, Station, Wagon, Wagons, YardCase
from yardwright.yard.rows import OrderRow, WagonRow
from yardwright.yard.station_file import StationFile, read_station

__all__ = ["StationFile", "read_case"]


def read_case(files: CaseFiles) -> YardCase:
    wagon_rows = files.table("wagons", WagonRow)
    orders = _orders(files.table("orders", OrderRow, required=False), files.faults)
    station = read_station(files)
    wagons = _wagons(wagon_rows, station, files.faults)
    return YardCase(station=station, wagons=wagons, orders=orders, **files.common())


def _wagons(rows: list[WagonRow], station: Station, faults: Faults) -> Wagons:
    wagons = []
    for row in sorted(rows, key=lambda row: row.position or 0):
        ready = row.ready if row.ready is not None else station.minutes.handling * (row.state == "handling")
        columns = {key: value for key, value in row if key in Wagon.__dataclass_fields__}
        wagons.append(Wagon(**columns | {"ready": ready, "position": row.position or 0}, extra=Extra(row.extra)))
    return tuple(wagons)


def _orders(rows: list[OrderRow], faults: Faults) -> tuple[Order, ...]:
    grouped: dict[str, list[OrderRow]] = {}
    for row in rows:
        grouped.setdefault(row.order, []).append(row)
    return tuple(_order(blocks, faults) for blocks in grouped.values())


def _order(rows: list[OrderRow], faults: Faults) -> Order:
    first = rows[0]
    if not first.kind:
        faults.add(first.fault("kind", f"the first row of order {quoted(first.order)} needs a `kind`"))
    head, *later = (
        Order(
            name=first.order,
            kind="delivery" if first.kind == "urgent" else first.kind or "",
            urgent=first.kind == "urgent" or bool(first.urgent),
            track=first.track,
            destination=first.destination,
            price=first.price or 0,
            due=first.due,
            wagons=None if row.wagons == "all" or row.tonnes else row.wagons or 1,
            tonnes=row.tonnes or None,
            extra=row.extra,
            **{column: "|".join(getattr(row, column)) for column in SELECTORS},
        )
        for row in rows
    )
    return replace(head, later=tuple(later))
