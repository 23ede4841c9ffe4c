"""When each engine, place, track and crew is next free. A yard with one engine and no services needs none of this."""

from __future__ import annotations

from typing import Final

from yardwright.yard.blocks import Rake
from yardwright.yard.layout import Layout

NO_STAYS: Final[dict[int, float]] = {}


class EngineState:
    """An engine between two hooks. With wagons, it keeps its place and its `track`."""

    def __init__(self, at: int, free: float, string: Rake = "", side: str = "", track: int = -1) -> None:
        self.at = at
        self.free = free
        self.string = string
        self.side = side
        self.track = track


class Resources:
    """States share it, and share its lists, so a step changes only a copy. See `Layout.resource` for the numbers."""

    def __init__(
        self,
        engines: list[EngineState],
        free_from: list[float],
        worked: list[float],
        ready: list[float],
        crews: list[list[float]],
        outside: dict[int, Rake],
    ) -> None:
        self.engines = engines
        self.free_from = free_from  # for each place, track and engine: when its last reservation ends
        self.worked = worked  # for each track: when its last hook finished
        self.ready = ready  # for each track: when its last service or arrival finished
        self.crews = crews  # for each service: when each crew is free; none if there is no limit
        self.outside = outside  # the wagons of each train that has not arrived
        self.set_off = 0.0  # the start of the last hook: none starts before the one before it in the list
        self.latest = 0.0  # the latest finish of any step
        self.now = 0.0  # no step starts before this
        self.stays: dict[int, float] = NO_STAYS  # for each engine that has run to a stop: when that ends

    def copy(self) -> Resources:
        other = Resources(self.engines, self.free_from, self.worked, self.ready, self.crews, self.outside)
        other.set_off, other.latest, other.now = self.set_off, self.latest, self.now
        other.stays = self.stays
        return other

    def keeper(self, layout: Layout, needs: list[int], but: int) -> int:
        """An engine other than this one that keeps one of these places or tracks, or -1."""
        for number, engine in enumerate(self.engines):
            if number != but and engine.string and (engine.at in needs or layout.of_track(engine.track) in needs):
                return number
        return -1

    def free_at(self, needs: list[int], engine: int) -> float:
        """When an engine may set off for a step that needs these."""
        latest = max(self.set_off, self.stays.get(engine, 0.0)) if self.stays else self.set_off
        for resource in needs:
            latest = max(latest, self.free_from[resource])
        return latest

    def crew_free(self, service: int) -> float:
        return min(self.crews[service], default=0.0)

    def set_engine(self, number: int, engine: EngineState) -> None:
        self.engines = self.engines.copy()
        self.engines[number] = engine
        self.latest = max(self.latest, engine.free)

    def set_ready(self, track: int, minute: float) -> None:
        self.ready = self.ready.copy()
        self.ready[track] = minute
        self.latest = max(self.latest, minute)

    def employ(self, service: int, until: float) -> None:
        """The crew that is free first does the service."""
        if self.crews[service]:
            self.crews = self.crews.copy()
            self.crews[service] = sorted([*self.crews[service][1:], until])


class Reservation:
    """What a hook keeps from other engines: `needs` until its engine arrives, and `to_the_finish` until it ends."""

    def __init__(self, needs: list[int], to_the_finish: list[int]) -> None:
        self.needs = needs
        self.to_the_finish = to_the_finish
