"""Rules that choose the tracks on which orders are formed."""

from typing import Annotated

from pydantic import Field

from yardwright import Order, Rule, Track, YardCase, answer, say
from yardwright_plugins.rules.common import Function, doubt_functions, either

Functions = tuple[Function, ...]


class TargetTracks(Rule):
    """Form each kind of order on tracks that are meant for it.

    Each option lists the track functions open to one kind of order. An order that names its own `track` is exempt.
    """

    name = "target-tracks"
    example = "{form: [marshalling], return: [marshalling, parking]}"

    delivery: Annotated[Functions, Field(description="For loaded trains that leave, and for the kind `train`.")] = (
        "marshalling",
        "emergency",
    )
    load: Annotated[Functions, Field(description="For wagons set for loading.")] = ("loading",)
    unload: Annotated[Functions, Field(description="For wagons set for unloading.")] = ("unloading",)
    form: Annotated[Functions, Field(description="For groups that stay in the yard.")] = ("marshalling", "parking")

    def prepare(self, case: YardCase) -> None:
        doubt_functions([*self.delivery, *getattr(self, "return"), *self.load, *self.unload, *self.form], case)
        self._words = {track.function: say(track.function) for track in case.station.tracks}
        self._kinds = {kind: self._for_kind(kind) for kind in {order.kind for order in case.orders}}

    def _for_kind(self, kind: str) -> tuple[Functions, str, str]:
        """A large yard asks about every order and track, so the words of a refusal are found only once."""
        functions: Functions = getattr(self, "delivery" if kind == "train" else kind)
        return functions, say(kind), either([say(function) for function in functions])

    @answer
    def check_target(self, order: Order, track: Track) -> str | None:
        functions, kind, allowed = self._kinds.get(order.kind) or self._for_kind(order.kind)
        if order.track or track.function in functions:
            return None
        used = self._words.get(track.function) or say(track.function)
        return say("{} orders form on {} tracks, and {} is for {}", kind, allowed, track.name, used)


# `return` is a keyword, so this option cannot be written in the class.
TargetTracks.__annotations__["return"] = Annotated[Functions, Field(description="For empty trains that leave.")]
setattr(TargetTracks, "return", TargetTracks.delivery)


class EmergencyPriority(Rule):
    """Do urgent orders first, and keep the emergency tracks for them.

    Where the station has emergency tracks, urgent trains that leave are formed there and nothing else is. An order that
    names its own `track` is exempt. The plan finishes its last urgent order as early as it can, even if the whole job
    then takes longer.
    """

    name = "emergency-priority"
    example = "{}"
    tier = 50
    last_only = True

    def prepare(self, case: YardCase) -> None:
        self._has_emergency_track = any(track.function == "emergency" for track in case.station.tracks)

    @answer
    def check_target(self, order: Order, track: Track) -> str | None:
        emergency = track.function == "emergency"
        if order.track or not self._has_emergency_track or emergency == (order.urgent and order.leaves):
            return None
        if emergency:
            return say("{} is kept for urgent orders that leave", track.name)
        return say("{} is urgent, and {} is not an emergency track", order.name, track.name)

    @answer
    def finish_cost(self, order: Order, minute: float) -> float:
        return minute if order.urgent else 0
