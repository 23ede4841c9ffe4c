"""Wagons that are never uncoupled from each other."""

from collections import Counter
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from yardwright import KnownColumn, Order, Rule, Wagons, YardCase, answer, say, warn
from yardwright.provisional.files import some
from yardwright_plugins.patterns import Pattern, wagons_matching
from yardwright_plugins.rules.columns import cells


class CoupledSets(Rule):
    """Never uncouple the wagons of a set from each other.

    A set is wagons that stand together at the start and have the same value in `column`. With no `column`, it is
    neighbours that all match `wagons`. A set is picked, dropped and used for an order only as a whole.
    """

    name = "coupled-sets"
    example = "{column: set}"
    since = 2

    column: Annotated[KnownColumn | None, Field(description="The column that names each wagon's set.")] = None
    wagons: Annotated[Pattern, Field(description="A pattern for the wagons that can be in a set.")] = {}

    def prepare(self, case: YardCase) -> None:
        if not (self.column or self.wagons):
            raise ValueError(say("it needs `column` or `wagons`"))
        chosen = wagons_matching(self.wagons, case, "wagons")
        named = cells(case, self.column) if self.column else dict.fromkeys(chosen, "")
        names = {wagon: named[wagon] for wagon in case.wagons if wagon in chosen and wagon in named}
        self._joints: dict[str, list[str]] = {}
        parts = Counter(names.values())
        for one, other in pairwise(sorted(case.wagons, key=lambda wagon: wagon.track)):
            if one.track == other.track and one in names and names[one] == names.get(other):
                self._joints.setdefault(one.number, []).append(other.number)
                self._joints.setdefault(other.number, []).append(one.number)
                parts[names[one]] -= 1
        if apart := [f"`{name}`" for name, count in parts.items() if name and count > 1]:
            warn(say("the wagons of {} do not all stand together, so only those that do stay coupled", some(apart)))
        elif not self._joints and case.wagons:
            warn(say("no two wagons stand together as a set"))

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        """A hook that parts a set leaves some of it in the string."""
        numbers = {wagon.number for wagon in wagons}
        for wagon in wagons:
            for partner in self._joints.get(wagon.number, ()):
                if partner not in numbers:
                    return say("{} and {} stay coupled", wagon.number, partner)
        return None

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        return self.check_haul(wagons)
