"""What a whole shift adds to a yard's files: services, trains that arrive, and several engines."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from yardwright.yard.typed import Typed


@dataclass(frozen=True, kw_only=True, eq=False)
class Service(Typed):
    """Work on wagons, such as loading. It takes `minutes`, and `per_wagon` more for each wagon that is served."""

    name: str
    tracks: tuple[str, ...]
    minutes: float = 0
    per_wagon: float = 0
    at_once: int | None = None
    """The most wagons that one step serves."""
    crews: int | None = None
    """The most steps of it that run at one time."""
    coupled: bool = False
    """It is done to wagons that the engine holds, as on a weighbridge. Otherwise they stand on the track."""
    effect: str = ""
    """What it does to the cargo: "load", "unload", "clean" or nothing."""

    def duration(self, wagons: int) -> float:
        return self.minutes + self.per_wagon * wagons


@dataclass(frozen=True, kw_only=True, eq=False)
class Arrival(Typed):
    """A train that comes in at the minute `time`, on one of `tracks`. Its wagons have `train` as their `track`."""

    train: str
    time: float
    tracks: tuple[str, ...]
    extra: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Engine:
    """An engine, and the place `at` which it starts. The one engine of a station with `engine` has no name."""

    name: str
    at: str
    length_m: float = 0


@dataclass(frozen=True, kw_only=True, eq=False)
class Stop:
    """An engine stands `at` a place, without wagons, from the minute `begins` until `ends`.

    With no times, it ends the plan there. `why` is a word or two for the crew, such as "meal".
    """

    at: str
    begins: float = inf
    ends: float = inf
    why: str = ""


def next_services(services: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """The services that could come next, each with those that would then be left. A name with `?` may be skipped."""
    found: dict[str, tuple[str, ...]] = {}
    for index, service in enumerate(services):
        found.setdefault(service.removesuffix("?"), services[index + 1 :])
        if not service.endswith("?"):
            break
    return found


def required(services: tuple[str, ...]) -> list[str]:
    """Those that may not be skipped."""
    return [service for service in services if not service.endswith("?")]
