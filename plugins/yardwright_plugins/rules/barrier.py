"""Barrier wagons between the engine and a dangerous load."""

from typing import Annotated

from pydantic import Field

from yardwright import Rule, Wagons, YardCase, answer, say, warn
from yardwright_plugins.patterns import Pattern, wagons_matching


class Barrier(Rule):
    """Keep barrier wagons between the engine and certain wagons.

    The nearest of the `wagons` in the engine's string has at least `count` barriers ahead of it. The planner fetches
    them if need be. Any other wagon is a barrier, unless `barriers` says which are.
    """

    name = "barrier"
    example = "{wagons: {commodity: [petrol, methanol], loaded: true}, barriers: {loaded: false}}"
    since = 2

    wagons: Annotated[Pattern, Field(description="A pattern for the wagons that are kept from the engine.")]
    count: Annotated[int, Field(description="The fewest barriers.", ge=1)] = 1
    barriers: Annotated[Pattern, Field(description="A pattern for the wagons that may be barriers.")] = {}

    def prepare(self, case: YardCase) -> None:
        self._kept_back = wagons_matching(self.wagons, case, "wagons")
        self._barriers = wagons_matching(self.barriers, case, "barriers") - self._kept_back
        # A length or a weight that was guessed makes no wagon a barrier.
        asked = {*self.barriers, *(("tare", "load") if "tonnes" in self.barriers else ())}
        self._barriers = frozenset(wagon for wagon in self._barriers if not wagon.guessed & asked)
        found = len({wagon.number for wagon in self._barriers})
        if self._kept_back and found < self.count:
            warn(say("only {} wagons can be barriers, and {} are needed", found, self.count))

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        lacking = self.count
        for wagon in wagons:
            if wagon in self._kept_back:
                if self.count == 1:
                    return say("{} needs a barrier wagon between it and the engine", wagon.number)
                return say("{} needs {} barrier wagons between it and the engine", wagon.number, self.count)
            lacking -= wagon in self._barriers
            if not lacking:
                break
        return None
