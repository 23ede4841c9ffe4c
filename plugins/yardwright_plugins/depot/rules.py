"""The built-in rules of a depot. They use the same interface as a depot's own."""

from collections.abc import Collection, Iterable
from typing import Annotated, ClassVar

from pydantic import Field, NonNegativeFloat

from yardwright import Spellings, answer, say, suggest, warn
from yardwright_plugins.depot.model import Departure, DepotCase, Need, Track, Unit
from yardwright_plugins.depot.rule import DepotRule


class KeepOff(DepotRule):
    """Keep units of some types off some tracks.

    They neither stop on these tracks nor, unless `may_pass`, run through them. A unit that stands on one at the start
    may stay there, or leave.
    """

    name = "keep-off"
    example = "{types: [EMU-4], tracks: [S1]}"
    types: Annotated[list[str], Field(description="The types of unit.")]
    tracks: Annotated[list[str], Field(description="The tracks that they keep off.")]
    may_pass: Annotated[bool, Field(description="They may run through without stopping.")] = False

    def prepare(self, case: DepotCase) -> None:
        _must_exist(self.tracks, case.tracks)
        # A type may well be absent today, so an unknown one is only a warning.
        arriving = Spellings(unit.type for unit in case.units.values())
        self._types = {arriving.find(name) for name in self.types}
        known = {unit.type for unit in case.units.values()}
        for name in self.types:
            if arriving.find(name) is None:
                warn(say("no unit has the type `{}`", name) + suggest(name, known))

    @answer
    def check_standing(self, track: Track, unit: Unit) -> str | None:
        if unit.type in self._types and track.name in self.tracks:
            return say("unit {} is of type {}, which stays off {}", unit.name, unit.type, track.name)
        return None

    @answer
    def check_move(self, units: tuple[Unit, ...], route: tuple[str, ...]) -> str | None:
        for unit in units if not self.may_pass else ():
            for track in self.tracks if unit.type in self._types else ():
                if f"{track}.left" in route and f"{track}.right" in route:
                    return say("unit {} is of type {}, which does not run through {}", unit.name, unit.type, track)
        return None


class StandingLimit(DepotRule):
    """Let no train stand on some tracks, such as a gateway, for more than a few minutes.

    The time runs from coming to rest until setting off, and takes in reversing, splitting and combining. The minutes
    of works done on the train there do not count. No unit may be left on these tracks.
    """

    name = "standing-limit"
    example = "{tracks: [G], minutes: 5}"
    tracks: Annotated[list[str], Field(description="The tracks to keep clear.")]
    minutes: Annotated[NonNegativeFloat, Field(description="The longest stand.")] = 5

    def prepare(self, case: DepotCase) -> None:
        _must_exist(self.tracks, case.tracks)

    @answer
    def longest_stand(self, track: Track, unit: Unit) -> float | None:
        return self.minutes if track.name in self.tracks else None


class FormedAsListed(DepotRule):
    """Let no train leave formed the other way round.

    Its units must stand in the order of its rows in the departures table, from left to right. Without this rule a
    train that is listed as EMU-3, EMU-5 may also leave as EMU-5, EMU-3.
    """

    name = "formed-as-listed"
    since: ClassVar[int] = 2

    @answer
    def check_formation(self, departure: Departure, units: tuple[Unit, ...]) -> str | None:
        if all(map(Need.met_by, departure.needs, units)):
            return None
        wanted = "+".join(need.unit or need.type for need in departure.needs)
        return say("train {} must be formed as {}, from left to right", departure.train, wanted)


def _must_exist(names: Iterable[str], tracks: Collection[str]) -> None:
    for name in names:
        if name not in tracks:
            raise ValueError(say("no track `{}`", name) + suggest(name, tracks))
