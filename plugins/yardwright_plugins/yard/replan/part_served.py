"""Wagons that have had some of an order's services when the shift ends.

No table says which order a wagon is assigned to. So the order gets a row that names them, with the services left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from yardwright import Order, Wagon, YardCase
from yardwright.provisional.moves import SELECTORS


def _left_of_row(wagon: Wagon, case: YardCase) -> tuple[str, ...]:
    return wagon.services[-len(case.forms.rows[wagon.assigned_to].services) :] if wagon.assigned_to else ()


def unassigned(wagon: Wagon, case: YardCase) -> Wagon:
    """The wagon with only its own services."""
    own = len(wagon.services) - len(_left_of_row(wagon, case))
    return replace(wagon, assigned_to=None, services=wagon.services[:own])


def with_rows_for(order: Order, wagons: Sequence[Wagon], case: YardCase) -> Order:
    """The order itself if no wagon is partly served for it."""
    rows = [part for n, row in enumerate(order.blocks, 1) for part in _parts(row, (order.name, n), wagons, case)]
    if rows == list(order.blocks):
        return order
    first, *later = (replace(row, later=()) for row in rows)
    # The wagons of one row could stand in any order, and so they still may.
    mixed = order.mixed or (not order.later and bool(later))
    return replace(first, mixed=mixed, later=tuple(replace(row, mixed=mixed) for row in later))


def _parts(row: Order, key: tuple[str, int], wagons: Sequence[Wagon], case: YardCase) -> Iterator[Order]:
    served = [w for w in wagons if w.assigned_to == key and _left_of_row(w, case) != row.services]
    if not served:
        yield row
        return
    for left in dict.fromkeys(wagon.services for wagon in served):
        alike = [wagon.number for wagon in served if wagon.services == left]
        part = replace(row, services=left, wagons=len(alike), tonnes=None)
        selectors = dict.fromkeys(SELECTORS, "") | {"number": "|".join(alike)}
        selectors["commodity"] = row.commodity if case.forms.loads(row) else ""
        yield replace(part, **selectors)  # type: ignore[arg-type]
    if row.tonnes:
        tonnes = row.tonnes - sum(wagon.payload if case.forms.loads(row) else wagon.load for wagon in served)
        yield from [replace(row, tonnes=tonnes)] * (tonnes > 0)
    else:
        count = (row.wagons or sum(case.forms.may_assign(wagon, row) for wagon in case.wagons)) - len(served)
        yield from [replace(row, wagons=count)] * (count > 0)
