"""orders.csv: its columns, the names that they go by, and the checks across its rows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidationInfo

from yardwright import (
    Choices,
    Faults,
    Flag,
    Name,
    Number,
    Order,
    Row,
    Spellings,
    Station,
    Time,
    TrackNames,
    Wagon,
    Wagons,
    one_of,
    say,
)
from yardwright.provisional.files import as_text, choices, count, fold, quoted
from yardwright.provisional.moves import NEEDS_LOADED, SELECTORS
from yardwright_plugins.yard.reading.service_reading import SERVICES_HEADINGS, ServiceList, check_row_services
from yardwright_plugins.yard.reading.wagon_numbers import wagon_number
from yardwright_plugins.yard.reading.wagon_table import SHARED_HEADINGS

KINDS = {
    "delivery": ("发货", "发运"),
    "return": ("排空", "回空", "返空"),
    "load": ("装车",),
    "unload": ("卸车",),
    "train": ("列车",),
    "form": ("编组",),
    "urgent": ("紧急", "加急"),
}
WHOLE_ORDER = ("kind", "urgent", "track", "destination", "price", "due", "mixed")


def _how_many(value: Any, info: ValidationInfo) -> int | str:
    if fold(as_text(value)) in ("all", "全部"):
        return "all"
    if not any(character.isdigit() for character in as_text(value)):
        raise ValueError(say("expected a whole number or `all`, not {}", quoted(value)))
    return count(value, info)


class OrderRow(Row):
    headings = SHARED_HEADINGS | {
        "order": ("订单", "订单号", "计划号", "Order no", "Order number"),
        "kind": ("类型", "订单类型", "作业类型"),
        "urgent": ("紧急", "加急"),
        "destination": ("到站",),
        "price": ("价格", "金额"),
        "due": ("期限", "完成时间"),
        "mixed": ("混编",),
        "wagons": ("辆数", "车数", "Cars"),
        "tonnes": ("吨数", "重量"),
    }

    added_columns = ("mixed",)

    order: Name
    kind: Annotated[str, one_of(KINDS)] | None = None
    urgent: Flag | None = None
    track: TrackNames | None = None
    destination: str | None = None
    price: Number | None = None
    due: Time | None = None
    mixed: Flag | None = None
    commodity: Choices = ()
    type: Choices = ()
    owner: Choices = ()
    block: Choices = ()
    number: Annotated[tuple[str, ...], BeforeValidator(lambda value: tuple(map(wagon_number, choices(value))))] = ()
    wagons: Annotated[int | Literal["all"], BeforeValidator(_how_many)] | None = None
    tonnes: Number | None = None


class ServedOrderRow(OrderRow):
    """At a station with `services`. Elsewhere a column of that name is the site's own."""

    headings = {**OrderRow.headings, "services": SERVICES_HEADINGS}

    services: ServiceList = ()


def _by_order(rows: list[OrderRow]) -> list[list[OrderRow]]:
    orders: dict[str, list[OrderRow]] = {}
    for row in rows:
        orders.setdefault(row.order, []).append(row)
    return list(orders.values())


def check_orders(rows: list[OrderRow], faults: Faults, whole: bool) -> None:
    """Unless the table is `whole`, a row that seems to be its order's first may not be."""
    for first, *later in _by_order(rows):
        name = quoted(first.order)
        if whole and not first.kind:
            faults.add(first.fault("kind", say("order {} needs a `kind` in its first row", name)))
        if first.due is not None and first.due < 0:
            cause = say("order {} is due before the station's `start`; for the next day, write it as `14:00+1`", name)
            faults.warn(first.fault("due", cause))
        for row in later:
            for column in WHOLE_ORDER:
                given, held = getattr(row, column), getattr(first, column)
                if given is not None and given != held and (given or held):
                    cause = say("not read, as this row is a later block of order {} in row {}", name, first.row)
                    faults.warn(row.fault(column, say("{}; give another order its own name", cause)))
        for row in (first, *later):
            _check_amount(row, first.kind or "", faults)


def _check_amount(row: OrderRow, kind: str, faults: Faults) -> None:
    if row.wagons and row.tonnes:
        faults.add(
            row.fault(
                "", say("both `wagons` ({}) and `tonnes` ({}) are given; keep one", row.wagons, f"{row.tonnes:g}")
            )
        )
    elif not (row.wagons or row.tonnes) and 0 in (row.wagons, row.tonnes):
        faults.add(row.fault("wagons" if row.wagons == 0 else "tonnes", say("`0` orders nothing; remove the row")))
    elif row.tonnes and NEEDS_LOADED.get(kind) is False:
        faults.warn(
            row.fault("tonnes", say("a `{}` order takes empty wagons, which reach no weight; give `wagons`", kind))
        )


def orders_from(rows: list[OrderRow], wagons: Wagons, words: Spellings, faults: Faults) -> tuple[Order, ...]:
    present = {column: Spellings(getattr(wagon, column) for wagon in wagons) for column in SELECTORS}
    orders = []
    for blocks in _by_order(rows):
        head, *later = (_block(row, blocks[0], _selectors(row, present, words, faults)) for row in blocks)
        orders.append(replace(head, later=tuple(later)))
    return tuple(orders)


def check_served_orders(
    orders: Sequence[Order],
    rows: list[OrderRow],
    wagons: Sequence[tuple[Wagon, Row]],
    station: Station,
    picky: bool,
    faults: Faults,
) -> None:
    for order, listed in zip(orders, _by_order(rows), strict=True):
        for block, row in zip(order.blocks, listed, strict=True):
            if block.services:
                check_row_services(block, row, wagons, station, picky, faults)


def _selectors(row: OrderRow, present: dict[str, Spellings], words: Spellings, faults: Faults) -> dict[str, Any]:
    """What a row asks for, spelt as the wagons have it."""

    def spelt(column: str, value: str) -> str:
        if found := present[column].find(value):
            return found
        if column != "block" and (found := words.find(value)):
            return found
        if (hint := present[column].hint(value)) and not (
            column == "commodity" and isinstance(row, ServedOrderRow) and row.services
        ):
            faults.warn(row.fault(column, say("no wagon has the {} {}", say(column), quoted(value)) + hint))
        return value

    return {column: "|".join(spelt(column, value) for value in getattr(row, column)) for column in SELECTORS}


def _block(row: OrderRow, first: OrderRow, selectors: dict[str, Any]) -> Order:
    return Order(
        name=first.order,
        kind="delivery" if first.kind == "urgent" else first.kind or "",
        urgent=first.kind == "urgent" or bool(first.urgent),
        track=first.track or (),
        destination=first.destination or "",
        price=first.price or 0,
        due=first.due,
        mixed=bool(first.mixed),
        wagons=None if row.wagons == "all" or row.tonnes else row.wagons or 1,
        tonnes=row.tonnes or None,
        services=getattr(row, "services", ()),
        extra=row.extra,
        **selectors,
    )
