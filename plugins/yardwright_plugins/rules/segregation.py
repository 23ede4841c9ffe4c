"""Commodities that must be kept apart."""

from typing import Annotated

from pydantic import Field

from yardwright import KnownCommodity, Order, Rule, Step, Wagons, Yard, YardCase, answer, say, warn


class Segregation(Rule):
    """Keep loaded wagons of clashing commodities apart.

    Two such wagons need `buffer` other wagons between them in a completed order, and wherever the engine's string is
    brought up against standing wagons, to pick or to drop. A wagon that is loaded needs the same from its neighbours.
    Wagons that are too close at the start may still be moved.
    """

    name = "segregation"
    example = "{apart: [[liquid oxygen, petrol], [nitric acid, toluene]], buffer: 2}"
    monotone = True

    apart: Annotated[
        tuple[tuple[KnownCommodity, KnownCommodity], ...], Field(description="The pairs of commodities that clash.")
    ] = ()
    buffer: Annotated[int, Field(description="The fewest wagons between two that clash.", ge=0)] = 1

    def prepare(self, case: YardCase) -> None:
        if not self.apart or not self.buffer:
            warn(say("it has no `{}`, so it does nothing", "buffer" if self.apart else "apart"))
        self._clashes: dict[str, set[str]] = {}
        for one, other in self.apart:
            self._clashes.setdefault(one, set()).add(other)
            self._clashes.setdefault(other, set()).add(one)

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        if step.service is not None:
            return self._clash_on_loading(step, yard) if step.service.effect == "load" else None
        if not step.is_hook or not (held := yard.held) or not (standing := yard.standing(step.track)):
            return None
        return self._clash_across(held, standing if step.end == step.track.head else standing[::-1])

    @answer
    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        for joint in range(1, len(wagons)):
            if reason := self._clash_across(wagons[joint - 1 : joint], wagons[joint:]):
                return reason
        return None

    def _clash_on_loading(self, step: Step, yard: Yard) -> str | None:
        loaded = dict(zip(step.wagons, step.served, strict=True))
        row = tuple(loaded.get(wagon, wagon) for wagon in (yard.held if step.is_hook else yard.standing(step.track)))
        for index, wagon in enumerate(row):
            if wagon in step.served:
                reason = self._clash_across(row[:index], (wagon,)) or self._clash_across((wagon,), row[index + 1 :])
                if reason:
                    return reason
        return None

    def _clash_across(self, before: Wagons, after: Wagons) -> str | None:
        """A clash over the joint between the last of `before` and the first of `after`."""
        for back in range(min(self.buffer, len(before))):
            one = before[-1 - back]
            if (clashing := self._clashes.get(one.commodity)) and one.loaded:
                for other in after[: self.buffer - back]:
                    if other.commodity in clashing and other.loaded:
                        pair = one.number, one.commodity, other.number, other.commodity
                        return say("{} ({}) and {} ({}) need a buffer of {} between them", *pair, self.buffer)
        return None
