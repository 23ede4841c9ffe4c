"""Rules that refuse nothing, and only change how plans rank."""

from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagon, Yard, answer

WEEK = 7 * 24 * 60


class CarriageSelection(Rule):
    """Spare the wagons that have a follow-up plan.

    Each `reserved` wagon that goes into an order counts against the plan. One is used if the order cannot be filled
    otherwise, but never to save hooks or minutes.
    """

    name = "carriage-selection"
    example = "{}"
    tier = 40

    @answer
    def wagon_cost(self, order: Order, wagon: Wagon) -> float:
        return 1 if wagon.reserved else 0


class FewestHooks(Rule):
    """Prefer fewer hooks to fewer minutes.

    Minutes then decide only between plans with the same number of hooks. It outranks due times too: for a
    trade between them, see `hook-price`.
    """

    name = "fewest-hooks"
    example = "{}"
    tier = 60

    @answer
    def hook_cost(self) -> float:
        return 1


class HookPrice(Rule):
    """Trade shunting time against hooks.

    Each hook costs so many minutes on top of those that it takes. Unlike `fewest-hooks`, it leaves room for a further
    hook that gets a train away on time.
    """

    name = "hook-price"
    example = "{minutes: 3}"
    since = 3

    minutes: Annotated[float, Field(description="The minutes that one hook is worth.", ge=0)] = 1

    @answer
    def hook_cost(self) -> float:
        return self.minutes


class OrderValue(Rule):
    """When some orders must go unfilled, lose the least money.

    The plan still fills as many orders as it can, urgent ones first. Among such plans it takes the one whose unfilled
    orders have the lowest total `price`.
    """

    name = "order-value"
    example = "{}"
    tier = 30
    monotone = True

    @answer
    def final_cost(self, yard: Yard) -> float:
        return sum(order.price for order in yard.open_orders)


class WagonCharges(Rule):
    """Trade shunting time against what wagons cost to use.

    Each wagon that goes into an order costs its `charge`, turned into minutes. Moving a wagon aside is free.
    """

    name = "wagon-charges"
    example = "{minutes_per_unit: 0.5}"

    minutes_per_unit: Annotated[float, Field(description="The minutes that one unit of charge is worth.", ge=0)] = 1

    @answer
    def wagon_cost(self, order: Order, wagon: Wagon) -> float:
        return wagon.charge * self.minutes_per_unit


class DueTimes(Rule):
    """Trade shunting time against lateness.

    An order that is completed after its `due` time costs its minutes of delay. A late order is still filled.
    An unfilled one counts as completed a week after the start, so in a shortage the order due first is served.
    """

    name = "due-times"
    example = "{weight: 3}"
    monotone = True

    weight: Annotated[float, Field(description="The minutes of shunting that one minute late is worth.", ge=0)] = 1

    @answer
    def finish_cost(self, order: Order, minute: float) -> float:
        return 0 if order.due is None else max(0, minute - order.due) * self.weight

    @answer
    def final_cost(self, yard: Yard) -> float:
        return sum(self.finish_cost(order, WEEK) for order in yard.open_orders)
