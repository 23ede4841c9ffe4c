"""Limits on the length that may take a route."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from yardwright import KnownTrack, Rule, Station, Step, Wagons, Yard, YardCase, answer, say, warn
from yardwright.provisional.moves import PlaceAsWritten
from yardwright_plugins.rules.common import EPSILON

Route = tuple[str, ...]


class Limit(BaseModel):
    """The room on one stretch of line."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, frozen=True)

    via: tuple[PlaceAsWritten, ...] = Field(
        description="Places that follow one another on a route, in either direction.", min_length=1
    )
    room_m: float = Field(description="The metres of engine and wagons that fit.", ge=0)
    while_occupied: KnownTrack | None = Field(
        None, description="A track: the limit holds only while wagons stand on it."
    )
    less_standing: bool = Field(False, description="The wagons on that track take up part of the room.")

    @model_validator(mode="after")
    def _standing_needs_a_track(self) -> Self:
        if self.less_standing and self.while_occupied is None:
            raise ValueError(say("`less_standing` needs the track, as `while_occupied`"))
        return self


class _Room(NamedTuple):
    """A limit in the form that is quickest to read, since the search asks about every hook."""

    metres: float
    while_occupied: str | None
    less_standing: bool
    via: str

    @classmethod
    def of(cls, limit: Limit) -> Self:
        via = ", ".join(limit.via)
        return cls(limit.room_m, limit.while_occupied, limit.less_standing, via)


class RouteLimits(Rule):
    """Limit the length that may take a route, as at a short headshunt.

    Each limit binds the routes that pass its places `via` one after another, in either direction. The engine and its
    string must then fit into `room_m`. A limit with `while_occupied` holds only while wagons stand on that track, and
    with `less_standing` those wagons use up part of the room.
    """

    name = "route-limits"
    example = "{limits: [{via: [M1, lead, M2], room_m: 190}]}"
    monotone = True

    limits: Annotated[
        tuple[Limit, ...],
        Field(description="Each has `via` and `room_m`, and may have `while_occupied` and `less_standing`."),
    ] = ()

    def prepare(self, case: YardCase) -> None:
        station = case.station
        if not self.limits:
            warn(say("it has no `{}`, so it does nothing", "limits"))
        for limit in self.limits:
            if cause := next(_never_passed(limit, station), None):
                warn(say("the limit via {} can never apply: {}", ", ".join(limit.via), cause))
        self._engine_m = {"": station.engine_length_m} | {engine.name: engine.length_m for engine in station.engines}
        self._stretches = [(tuple(map(station.place, limit.via)), _Room.of(limit)) for limit in self.limits]
        self._binding: dict[Route, list[_Room]] = {}

    @answer
    def also_holds(self, step: Step, yard: Yard) -> list[str]:
        """No other engine may change what stands on a track while a hook counts on the room there."""
        return [room.while_occupied for room in self._rooms_on(step.route) if room.while_occupied is not None]

    def _rooms_on(self, route: Route) -> list[_Room]:
        if route not in self._binding:
            self._binding[route] = [room for via, room in self._stretches if _passes(route, via)]
        return self._binding[route]

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        rooms = self._binding.get(step.route)
        length = None
        for metres, while_occupied, less_standing, via in self._rooms_on(step.route) if rooms is None else rooms:
            if while_occupied is not None:
                standing = yard.standing(while_occupied)
                if not standing:
                    continue
                if less_standing:
                    metres -= _metres(standing)
            if length is None:
                length = self._engine_m[step.engine] + _metres(yard.held)
            if length > metres + EPSILON:
                return say("engine and string are {} m, and there is room for {} m via {}", length, metres, via)
        return None


def _metres(wagons: Wagons) -> float:
    total = 0.0
    for wagon in wagons:
        total += wagon.length
    return total


def _passes(route: Route, via: Route) -> bool:
    return via[0] in route and any(route[n : n + len(via)] in (via, via[::-1]) for n in range(len(route)))


def _never_passed(limit: Limit, station: Station) -> Iterator[str]:
    """Why no route can pass the limit's places one after another while it holds."""
    links = {frozenset(link[:2]) for link in station.links}
    through = {
        frozenset((f"{track.name}.left", f"{track.name}.right")): track.name
        for track in station.tracks
        if track.through_minutes is not None
    }
    via = [station.place(name) for name in limit.via]
    if len(set(via)) < len(via) and not station.survey:
        yield say("no route passes a place twice")
    for pair, names in zip(map(frozenset, pairwise(via)), pairwise(limit.via), strict=True):
        if pair not in links and pair not in through:
            yield say("no link joins {} and {}; list the places between them too", *names)
        elif pair not in links and through[pair] == limit.while_occupied:
            yield say("no route runs through {} while wagons stand on it", through[pair])
