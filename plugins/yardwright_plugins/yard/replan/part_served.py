"""Wagons that have had some of an order's services when the shift ends.

No table says which order a wagon is assigned to. So the order gets a row that names them, with the services left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from yardwright import Order, Wagon, YardCase
from yardwright.provisional.moves import SELECTORS
from yardwright_plugins.yard.replan.situation import Situation


def with_rows_for(order: Order, wagons: Sequence[Wagon], case: YardCase, yard: Situation) -> Order:
    """The order itself if no wagon is partly served for it."""
    rows = [part for n, row in enumerate(order.blocks, 1) for part in _parts(row, (order.name, n), wagons, case, yard)]
    if rows == list(order.blocks):
        return order
    first, *later = (replace(row, later=()) for row in rows)
    # The wagons of one row could stand in any order, and so they still may.
    mixed = order.mixed or (not order.later and bool(later))
    return replace(first, mixed=mixed, later=tuple(replace(row, mixed=mixed) for row in later))


def _parts(
    row: Order, key: tuple[str, int], wagons: Sequence[Wagon], case: YardCase, yard: Situation
) -> Iterator[Order]:
    loads = case.forms.loads(row)
    wanted = row.tonnes or row.wagons or sum(case.forms.may_assign(wagon, row) for wagon in case.wagons)
    # More may have been served than the row asks for, as when one could not move. The customer still gets no more.
    served, begun = list[Wagon](), [wagon for wagon in wagons if wagon.assigned_to == key]
    for wagon in sorted(begun, key=lambda one: (bool(yard.restriction("wagon", one.number)), len(one.services))):
        if wanted > 0:
            served.append(wagon)
            wanted -= 1 if not row.tonnes else wagon.payload if loads else wagon.load
    if not served:
        yield row
        return
    served.sort(key=begun.index)
    for left in dict.fromkeys(wagon.services for wagon in served):
        alike = [wagon.number for wagon in served if wagon.services == left]
        part = replace(row, services=left, wagons=len(alike), tonnes=None)
        selectors = dict.fromkeys(SELECTORS, "") | {"number": "|".join(alike), "commodity": row.commodity * loads}
        yield replace(part, **selectors)  # type: ignore[arg-type]
    if wanted > 0:
        yield replace(row, tonnes=wanted) if row.tonnes else replace(row, wagons=int(wanted))
