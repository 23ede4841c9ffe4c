"""Cargoes that would foul each other, in a wagon or at a rack."""

from typing import Annotated

from pydantic import Field

from yardwright import KnownCommodity, Order, Rule, Step, Track, Wagon, Wagons, Yard, alternatives, answer, say
from yardwright_plugins.rules.common import either


class AntiPollution(Rule):
    """Keep cargoes from fouling each other, in wagons and at racks.

    A commodity is loaded only into a wagon that is clean, last carried the same, or whose last cargo it may follow.
    That holds for a `load` order, and for a service that loads.

    A track that lists `commodities` loads and unloads nothing else, even for an order that names the track. No wagon of
    another commodity is left there, except one that began there, or an empty one that could take one of the track's
    commodities next.
    """

    name = "anti-pollution"
    example = "{may_follow: {diesel: [petrol, kerosene]}}"
    monotone = True

    may_follow: Annotated[
        dict[KnownCommodity, tuple[KnownCommodity, ...]],
        Field(description="For each commodity, the earlier cargoes after which it may be loaded without cleaning."),
    ] = {}

    @answer
    def check_selection(self, order: Order, wagon: Wagon) -> str | None:
        if order.kind == "load":
            for commodity in alternatives(order.commodity):
                if not self._may_load(commodity, wagon):
                    return say("{} last carried {}, which {} may not follow", wagon.number, wagon.commodity, commodity)
        return None

    @answer
    def check_target(self, order: Order, track: Track) -> str | None:
        if track.commodities and order.kind in ("load", "unload"):
            for block in order.blocks:
                for commodity in alternatives(block.commodity):
                    if commodity not in track.commodities:
                        return say("{} handles only {}, not {}", track.name, either(track.commodities), commodity)
        return None

    @answer
    def check_standing(self, track: Track, wagons: Wagons) -> str | None:
        if track.commodities:
            for wagon in wagons:
                if not self._may_stand(wagon, track):
                    values = track.name, either(track.commodities), wagon.number, wagon.commodity
                    if wagon.loaded:
                        return say("{} handles only {}, and {} carries {}", *values)
                    return say("{} handles only {}, and {} last carried {}", *values)
        return None

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        if step.service is None:
            return None
        handled = step.track.commodities
        for wagon, served in zip(step.wagons, step.served, strict=True):
            if step.service.effect == "load" and not self._may_load(served.commodity, wagon):
                return say(
                    "{} last carried {}, which {} may not follow", wagon.number, wagon.commodity, served.commodity
                )
            if step.service.effect in ("load", "unload") and handled and served.commodity not in handled:
                return say("{} handles only {}, not {}", step.track.name, either(handled), served.commodity)
        return None

    def _may_load(self, commodity: str, wagon: Wagon) -> bool:
        return wagon.commodity in ("", commodity, *self.may_follow.get(commodity, ()))

    def _may_stand(self, wagon: Wagon, track: Track) -> bool:
        if not wagon.commodity or wagon.commodity in track.commodities or wagon.track == track.name:
            return True
        return not wagon.loaded and any(self._may_load(commodity, wagon) for commodity in track.commodities)
