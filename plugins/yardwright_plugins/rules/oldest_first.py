"""Using first the wagons that have been longest on hand."""

from datetime import date
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from yardwright import KnownColumn, Order, Rule, Wagon, YardCase, answer, say, warn
from yardwright.provisional.files import Day, some
from yardwright_plugins.patterns import Pattern, orders_matching, wagons_matching
from yardwright_plugins.rules.columns import cells, number_in

BEFORE_MINUTES = 45
"""After sparing reserved wagons, and before the time of urgent orders, the hooks and the minutes."""


class OldestFirst(Rule):
    """Fill orders with the wagons that have been longest on hand, to save demurrage.

    The `column` holds a wagon's days on hand, or the date on which it came. Dates are counted up to that of the
    station's `start`, or else to the latest in the column. A blank cell is 0 days. The days beyond `free_days` are
    what a wagon owes, and using it costs the days by which it owes less than the oldest wagon that suits the order.

    With `minutes_per_day`, that is traded against shunting time. Without it, the oldest wagons are taken however
    deep they stand: the cost then counts in tier 45, in place of its usual tier.
    """

    name = "oldest-first"
    example = "{column: days, free_days: 2, minutes_per_day: 15}"
    since = 2

    column: Annotated[KnownColumn, Field(description="The column with the days on hand, or the date.")] = "days"
    free_days: Annotated[float, Field(description="The days for which no demurrage is due.", ge=0)] = 0
    minutes_per_day: Annotated[
        float | None, Field(description="The minutes of shunting that a wagon's day of demurrage is worth.", gt=0)
    ] = None
    wagons: Annotated[Pattern, Field(description="A pattern for the wagons that can owe demurrage.")] = {}
    orders: Annotated[Pattern, Field(description="A pattern for the orders that it steers.")] = {}

    def prepare(self, case: YardCase) -> None:
        if self.minutes_per_day is None:
            vars(self)["tier"] = BEFORE_MINUTES
        charged, steered = wagons_matching(self.wagons, case, "wagons"), orders_matching(self.orders, case, "orders")
        days = _days(case, self.column)
        self._owed = {wagon: max(days[wagon] - self.free_days, 0) for wagon in days if wagon in charged}
        oldest_first = sorted(self._owed, key=lambda wagon: -self._owed[wagon])
        self._most = {
            order.name: next((self._owed[w] for w in oldest_first if _suits(order, w)), 0)
            for order in case.orders
            if order.name in steered
        }

    @answer
    def wagon_cost(self, order: Order, wagon: Wagon) -> float:
        return max(self._most.get(order.name, 0) - self._owed.get(wagon, 0), 0) * (self.minutes_per_day or 1)


def _suits(order: Order, wagon: Wagon) -> bool:
    return any(row.mismatch(wagon) is None for row in order.blocks)


def _days(case: YardCase, column: str) -> dict[Wagon, float]:
    found, reader = cells(case, column), TypeAdapter[date](Day)
    days: dict[str, float] = {}
    dates: dict[str, date] = {}
    for cell in set(found.values()):
        try:
            dates[cell] = reader.validate_python(cell, context=case)
        except ValidationError:
            if (number := number_in(cell)) is not None:
                days[cell] = number
    if unread := {f"{wagon.number} (`{cell}`)": None for wagon, cell in found.items() if cell not in days | dates}:
        raise ValueError(say("`{}` is neither a number of days nor a date for {}", column, some(unread)))
    if dates:
        today = case.start_date or max(dates.values())
        days |= {cell: (today - day).days for cell, day in dates.items()}
    if not found and any(column in wagon.extra for wagon in case.wagons):
        warn(say("the column `{}` is blank", column))
    return {wagon: days[cell] for wagon, cell in found.items()}
