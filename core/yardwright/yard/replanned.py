"""What a plan's JSON says of its case: the limits left unchecked, and the changes that a replay of it needs."""

from typing import Any

from yardwright.yard.model import SELECTORS, Order, YardCase

REPLANNED = "replanned"
Cells = dict[str, Any]


def rows_of(order: Order) -> list[Cells]:
    """An order as the cells of orders.csv that are not blank. Unknown columns are under `extra`."""
    whole: Cells = {"kind": order.kind, "urgent": order.urgent, "track": "|".join(order.track)}
    whole |= {"destination": order.destination, "price": order.price, "mixed": order.mixed}
    rows = []
    for block in order.blocks:
        cells = {"order": order.name} | whole | {column: getattr(block, column) for column in SELECTORS}
        cells |= {"tonnes": block.tonnes} if block.tonnes else {"wagons": block.wagons or "all"}
        cells["services"] = " > ".join(block.services)
        cells["extra"] = {heading: cell for heading, cell in block.extra.items() if cell}
        rows.append({column: cell for column, cell in cells.items() if cell})
        whole = {}
    if order.due is not None:
        rows[0]["due"] = round(order.due, 2)
    return rows


def carried(case: YardCase) -> dict[str, Any]:
    """The keys of a plan's JSON. There are none if the case is as its files have it, and they lack nothing."""
    changes = {
        "done": len(case.done),
        "now": case.now,
        "out_of_use": sorted(case.out_of_use),
        "pinned": sorted(case.pinned),
        "orders": [row for order in case.orders if order.name in case.changed for row in rows_of(order)],
        "cancelled": list(case.cancelled),
        "late": {arrival.train: arrival.time for arrival in case.arrivals if arrival.train in case.late},
        "failed": sorted(case.failed),
        "assigned": {wagon: list(row) for wagon, row in case.assigned.items()},
    }
    keys = {"unchecked": list(case.unchecked), REPLANNED: {key: value for key, value in changes.items() if value}}
    return {key: value for key, value in keys.items() if value}
