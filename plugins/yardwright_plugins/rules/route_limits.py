from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from yardwright import Rule, Station, Step, Yard, YardCase, suggest
from yardwright_plugins.rules.common import EPSILON

Route = tuple[str, ...]


class Limit(BaseModel):
    """The room on one stretch of line."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, frozen=True)

    via: Route = Field(description="Places that follow one another on a route, in either direction.", min_length=1)
    room_m: float = Field(description="The metres of engine and wagons that fit.", ge=0)
    while_occupied: str | None = Field(None, description="A track: the limit holds only while wagons stand on it.")
    less_standing: bool = Field(False, description="The wagons on that track take up part of the room.")

    @model_validator(mode="after")
    def _standing_needs_a_track(self) -> Self:
        if self.less_standing and self.while_occupied is None:
            raise ValueError("`less_standing` needs the track, as `while_occupied`")
        return self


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
        if faults := [fault for limit in self.limits for fault in _unknown_names(limit, station)]:
            raise ValueError("; ".join(dict.fromkeys(faults)))
        self._engine_m = {"": station.engine_length_m} | {engine.name: engine.length_m for engine in station.engines}
        self._stretches = [(tuple(map(station.place, limit.via)), limit) for limit in self.limits]
        self._binding: dict[Route, list[Limit]] = {}

    def also_holds(self, step: Step, yard: Yard) -> list[str]:
        """No other engine may change what stands on a track while a hook counts on the room there."""
        return [limit.while_occupied for limit in self._limits_on(step.route) if limit.while_occupied is not None]

    def _limits_on(self, route: Route) -> list[Limit]:
        limits = self._binding.get(route)
        if limits is None:
            limits = self._binding[route] = [limit for via, limit in self._stretches if _passes(route, via)]
        return limits

    def check_step(self, step: Step, yard: Yard) -> str | None:
        limits = self._limits_on(step.route)
        if not limits:
            return None
        length = self._engine_m[step.engine] + sum([wagon.length for wagon in yard.held])
        for limit in limits:
            room = limit.room_m
            if limit.while_occupied is not None:
                standing = yard.standing(limit.while_occupied)
                if not standing:
                    continue
                if limit.less_standing:
                    room -= sum([wagon.length for wagon in standing])
            if length > room + EPSILON:
                return (
                    f"engine and string are {length:g} m, and there is room for {room:g} m via {', '.join(limit.via)}"
                )
        return None


def _passes(route: Route, via: Route) -> bool:
    return any(route[start : start + len(via)] in (via, via[::-1]) for start in range(len(route)))


def _unknown_names(limit: Limit, station: Station) -> list[str]:
    tracks = station.track_named
    linked = (place for link in station.links for place in link[:2])
    ends = (f"{track.name}.{end}" for track in station.tracks for end in track.ends)
    places = dict.fromkeys([*station.junctions, *tracks, *ends, *linked])
    faults = [f"no place `{name}`{suggest(name, places)}" for name in limit.via if name not in places]
    if limit.while_occupied is not None and limit.while_occupied not in tracks:
        faults.append(f"no track `{limit.while_occupied}`{suggest(limit.while_occupied, tracks)}")
    return faults
