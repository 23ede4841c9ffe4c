"""Wagons that are never uncoupled from each other."""

from collections import Counter
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from yardwright import KnownColumn, Order, Rule, Step, Wagon, Wagons, Yard, YardCase, say, warn
from yardwright.provisional.files import some
from yardwright_plugins.policies.choosing import Pattern, wagons_matching
from yardwright_plugins.rules.columns import cells


class CoupledSets(Rule):
    """Never uncouple the wagons of a set from each other.

    A set is wagons that stand together at the start and have the same value in `column`. With no `column`, it is
    neighbours that all match `wagons`. A set is picked, dropped and used for an order only as a whole.
    """

    name = "coupled-sets"
    example = "{column: set}"
    since = 2
    monotone = True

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

    def check_step(self, step: Step, yard: Yard) -> str | None:
        if step.do == "pick":
            return self._parted(step.wagons[-1], step.wagons)
        return self._parted(step.wagons[0], step.wagons) if step.do == "drop" else None

    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        return next(filter(None, (self._parted(wagon, wagons) for wagon in wagons)), None)

    def _parted(self, wagon: Wagon, among: Wagons) -> str | None:
        for partner in self._joints.get(wagon.number, ()):
            if all(other.number != partner for other in among):
                return say("{} and {} stay coupled", wagon.number, partner)
        return None
