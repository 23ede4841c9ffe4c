"""The order of the wagons in a train."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field

from yardwright import KnownColumn, Order, Rule, Wagon, Wagons, YardCase, answer, say, warn
from yardwright_plugins.patterns import Pattern, Patterns, orders_matching, wagons_matching
from yardwright_plugins.rules.columns import ranks


class TrainOrder(Rule):
    """Put certain wagons at the head of a train, and others at its tail.

    From the head come the wagons of each pattern in `first`, then those that match none, then those of each pattern in
    `last`. A wagon goes by the first pattern that it matches. Within each such group, `by` sorts the wagons on a
    column: as numbers if every cell is one, or else as text. With a blank cell, a wagon is free within its group.
    """

    name = "train-order"
    example = "{first: {tonnes: {above: 70}}, last: {loaded: false}}"
    since = 2

    first: Annotated[Patterns, Field(description="A pattern, or several, for the wagons at the head.")] = ()
    last: Annotated[Patterns, Field(description="A pattern, or several, for the wagons at the tail.")] = ()
    by: Annotated[KnownColumn | None, Field(description="A column whose values rise from the head.")] = None
    descending: Annotated[bool, Field(description="The values of `by` fall instead.")] = False
    orders: Annotated[Pattern, Field(description="A pattern for the orders that it binds.")] = {"leaves": "true"}

    def prepare(self, case: YardCase) -> None:
        if not (self.first or self.last or self.by):
            raise ValueError(say("it needs `first`, `last` or `by`"))
        self._orders = orders_matching(self.orders, case, "orders")
        self._group: dict[Wagon, int] = {}
        for option, patterns, start in (("first", self.first, -len(self.first)), ("last", self.last, 1)):
            for group, pattern in enumerate(patterns, start):
                self._group = dict.fromkeys(wagons_matching(pattern, case, option), group) | self._group
        self._rank = ranks(case, self.by) if self.by else {}
        if len(self._rank) > 1 and len(set(self._rank.values())) == 1:
            warn(say("every wagon has the same `{}`", self.by))

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        if order.name not in self._orders:
            return None
        group, rank = self._group.get, self._rank
        for ahead, behind in pairwise(wagons):
            if group(ahead, 0) > group(behind, 0):
                return say("{} must stand ahead of {}", behind.number, ahead.number)
        for ahead, behind in pairwise([wagon for wagon in wagons if wagon in rank]):
            rise = rank[behind] - rank[ahead]
            if (rise > 0 if self.descending else rise < 0) and group(ahead, 0) == group(behind, 0):
                return say("by `{}`, {} must stand ahead of {}", self.by, behind.number, ahead.number)
        return None
