"""The tracks on which wagons may be set aside."""

from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Step, Track, Wagon, Wagons, Yard, YardCase, answer, say
from yardwright_plugins.rules.common import Function, doubt_functions


class TemporaryParking(Rule):
    """Set wagons aside only on tracks that are meant for it.

    Wagons may be parked on a track with one of the `functions`. Three kinds of drop are not parking, and may go
    anywhere: one that takes every wagon back to where it began or on to its `to`; one that takes every wagon to its
    next service; and one that builds an order, which means that all the wagons then on the track suit one open order
    that may be formed there.
    """

    name = "temporary-parking"
    example = "{functions: [parking], only_empty: false}"
    monotone = True

    functions: Annotated[tuple[Function, ...], Field(description="The functions of tracks to park on.")] = (
        "marshalling",
        "parking",
    )
    only_empty: Annotated[bool, Field(description="Park only on a track that holds no wagons.")] = True

    def prepare(self, case: YardCase) -> None:
        doubt_functions(self.functions, case)
        self._reasons = {track.name: self._reason(track) for track in case.station.tracks}
        self._orders = case.orders
        self._offered: dict[str, set[str]] = {}
        for service in case.station.services.values():
            for track in service.tracks:
                self._offered.setdefault(track, set()).add(service.name)
        self._forming: dict[Track, list[Order]] = {}
        self._begun: dict[tuple[Track, Wagon], list[Order]] = {}  # those of them that a wagon suits

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        if step.do != "drop":
            return None
        track = step.track
        listed = track.function in self.functions
        if listed and not (self.only_empty and yard.standing(track)):
            return None
        if _belong(step.wagons, track.name) or self._builds_an_order(step, yard):
            return None
        offered = self._offered.get(track.name)
        if offered and not any(offered.isdisjoint(wagon.next_services) for wagon in step.wagons):
            return None
        return self._reasons[track.name]

    def _reason(self, track: Track) -> str:
        """Worded beforehand, since no rule refuses more steps than this one."""
        if track.function in self.functions:
            return say("wagons are parked only on empty tracks, and {} is not empty", track.name)
        return say("{} is for {}, and wagons may not be parked there", track.name, say(track.function))

    def _builds_an_order(self, step: Step, yard: Yard) -> bool:
        track = step.track
        if track not in self._forming:
            self._forming[track] = [order for order in self._orders if yard.may_form(order, track)]
        first = step.wagons[0]
        if (track, first) not in self._begun:
            self._begun[track, first] = [order for order in self._forming[track] if yard.suits(order, first)]
        for order in self._begun[track, first]:
            if order in yard.open_orders and _all_suit(order, step.wagons + yard.standing(track), yard):
                return True
        return False


def _all_suit(order: Order, wagons: Wagons, yard: Yard) -> bool:
    for wagon in wagons:  # noqa: SIM110 (a generator takes twice as long, on the search's hottest path)
        if not yard.suits(order, wagon):
            return False
    return True


def _belong(wagons: Wagons, track: str) -> bool:
    for wagon in wagons:  # noqa: SIM110 (a generator takes twice as long, on the search's hottest path)
        if wagon.track != track and track not in wagon.to:
            return False
    return True
