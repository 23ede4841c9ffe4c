"""Limits on what stands in a group of tracks."""

from math import inf
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from yardwright import Rule, Step, Track, Wagon, Wagons, Yard, YardCase, answer, say, warn
from yardwright_plugins.patterns import Pattern, TrackPattern, tracks_matching, wagons_matching
from yardwright_plugins.rules.common import EPSILON


class Zone(BaseModel):
    """Some tracks, and the most that may stand on them together."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    tracks: TrackPattern | None = Field(None, description="Their names, or a pattern.")
    wagons: Pattern = Field({}, description="A pattern for the wagons that count.")
    max_wagons: int | None = Field(None, description="The most such wagons.", ge=0)
    max_load_tonnes: float | None = Field(None, description="The most that their cargo weighs.", ge=0)

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.max_wagons is None and self.max_load_tonnes is None:
            raise ValueError(say("a zone needs `max_wagons` or `max_load_tonnes`"))
        return self


class ZoneLimits(Rule):
    """Limit the wagons, or the tonnes of cargo, that stand in each zone.

    A zone's `tracks` are a list of names or a pattern. By default they are the tracks whose key `zone` is the zone's
    name. No drop, service or arrival may add to a zone and leave it over its limit. Wagons that the engine holds are
    in no zone.
    """

    name = "zone-limits"
    example = "{zones: {east: {tracks: [P1, P2], wagons: {loaded: true}, max_wagons: 8}}}"
    since = 2
    monotone = True

    zones: Annotated[
        dict[str, Zone],
        Field(description="For each, any of `tracks`, `wagons`, `max_wagons` and `max_load_tonnes`.", min_length=1),
    ]

    def prepare(self, case: YardCase) -> None:
        self._zones: dict[str, list[_Count]] = {}
        for name, zone in self.zones.items():
            tracks = tracks_matching({"zone": name} if zone.tracks is None else zone.tracks, case, f"{name}: tracks")
            counted = wagons_matching(zone.wagons, case, f"{name}: wagons")
            count = _Count(name, zone, [track for track in case.station.tracks if track in tracks], counted)
            for track in count.tracks:
                self._zones.setdefault(track.name, []).append(count)
            room = sum([inf if track.capacity is None else track.capacity for track in tracks])
            if tracks and zone.max_wagons is not None and room <= zone.max_wagons:
                warn(say("the limit in the zone {} can never apply: its tracks hold only {} wagons", name, room))
            if reason := count.excess([w for w in case.wagons if w in counted and w.track in count.names]):
                warn(say("it is in breach at the start: {}", reason))

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        for count in self._zones.get(step.track.name, ()):
            if added := count.added(step):
                there = [wagon for track in count.tracks for wagon in yard.standing(track) if wagon in count.counted]
                if step.served:
                    there = [wagon for wagon in there if wagon not in step.wagons]
                if reason := count.excess(there + added):
                    return reason
        return None

    @answer
    def also_holds(self, step: Step, yard: Yard) -> list[str]:
        """A drop may count on room that another engine makes, so it waits until that engine is clear of the zone."""
        return [name for count in self._zones.get(step.track.name, ()) if count.added(step) for name in count.names]


class _Count:
    def __init__(self, name: str, zone: Zone, tracks: list[Track], counted: frozenset[Wagon]) -> None:
        self.name, self.tracks, self.counted = name, tracks, counted
        self.names = [track.name for track in tracks]
        self.max_wagons, self.max_load = zone.max_wagons, zone.max_load_tonnes

    def added(self, step: Step) -> list[Wagon]:
        """The wagons of the step that count once it is done, if it adds to the zone."""
        if step.do in ("drop", "arrive"):
            return self._among(step.wagons)
        if step.do != "service" or step.is_hook:
            return []
        before, after = self._among(step.wagons), self._among(step.served)
        heavier = self.max_load is not None and _load(after) > _load(before)
        return after if heavier or len(after) > len(before) else []

    def excess(self, wagons: list[Wagon]) -> str | None:
        if self.max_wagons is not None and len(wagons) > self.max_wagons:
            return say("{} such wagons in the zone {} are more than {}", len(wagons), self.name, self.max_wagons)
        if self.max_load is not None and _load(wagons) > self.max_load + EPSILON:
            return say("{} t of cargo in the zone {} is more than {} t", _load(wagons), self.name, self.max_load)
        return None

    def _among(self, wagons: Wagons) -> list[Wagon]:
        return [wagon for wagon in wagons if wagon in self.counted]


def _load(wagons: list[Wagon]) -> float:
    return sum([wagon.load for wagon in wagons])
