"""Limits on what an engine hauls, and on the trains that leave."""

from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Wagon, Wagons, YardCase, answer, say, warn
from yardwright_plugins.rules.common import EPSILON


class LoadLimits(Rule):
    """Limit what the engine hauls, and the size of trains that leave.

    A wagon weighs its `tare` plus its `load`. The engine's string and every departing train stay within the maxima.
    A departing train also reaches the minima, unless it is urgent; a weight that was guessed does not count towards
    them. An option that is left out sets no limit.
    """

    name = "load-limits"
    example = "{max_wagons: 30, max_tonnes: 2400, min_wagons: 3}"

    max_wagons: Annotated[int | None, Field(description="The most wagons in a string or a train.", ge=0)] = None
    max_tonnes: Annotated[float | None, Field(description="The most that a string or a train weighs.", ge=0)] = None
    min_wagons: Annotated[int, Field(description="The fewest wagons in a train that leaves.", ge=0)] = 0
    min_tonnes: Annotated[float, Field(description="The least that a train that leaves weighs.", ge=0)] = 0

    def prepare(self, case: YardCase) -> None:
        for unit in ("wagons", "tonnes"):
            least, most = getattr(self, f"min_{unit}"), getattr(self, f"max_{unit}")
            if most is not None and least > most:
                warn(say("`{}` is above `{}`, so only an urgent train can leave", f"min_{unit}", f"max_{unit}"))

    @answer
    def check_haul(self, wagons: Wagons) -> str | None:
        if self.max_wagons is not None and len(wagons) > self.max_wagons:
            return say("{} wagons are more than the limit of {}", len(wagons), self.max_wagons)
        if self.max_tonnes is not None and (tonnes := _tonnes(wagons)) > self.max_tonnes + EPSILON:
            return say("{} t is more than the limit of {} t", tonnes, self.max_tonnes)
        return None

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        if not order.leaves:
            return None
        return self.check_haul(wagons) or (None if order.urgent else self._too_small(wagons))

    def _too_small(self, wagons: Wagons) -> str | None:
        if len(wagons) < self.min_wagons:
            return say("a train needs at least {} wagons, and this has {}", self.min_wagons, len(wagons))
        if self.min_tonnes and (tonnes := sum(map(_known_tonnes, wagons))) < self.min_tonnes - EPSILON:
            return say("a train needs at least {} t, and this has {} t", self.min_tonnes, tonnes)
        return None


def _known_tonnes(wagon: Wagon) -> float:
    return (0 if "tare" in wagon.guessed else wagon.tare) + (0 if "load" in wagon.guessed else wagon.load)


def _tonnes(wagons: Wagons) -> float:
    total = 0.0
    for wagon in wagons:  # This is twice as quick as `sum`, and the search asks about every string.
        total += wagon.tare + wagon.load
    return total
