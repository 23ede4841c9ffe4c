"""A depot, its timetable, and the actions that a plan is made of. Times are minutes from the station's `start`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from yardwright import Case

ENDS = ("left", "right")


@dataclass(frozen=True, kw_only=True, eq=False)
class Track:
    """`through_minutes` is `None` if it cannot be run through. `extra` holds the station's own keys."""

    name: str
    length_m: float
    reversing: bool = True
    through_minutes: float | None = None
    extra: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Unit:
    """`works` gives the minutes of each work that it needs. `extra` holds the table's own columns."""

    name: str
    type: str
    length: float
    works: Mapping[str, float] = field(default_factory=dict)
    extra: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """Its units run from left to right. With no `time` and no `end`, it stands there from the start."""

    train: str
    time: float | None
    track: str
    end: str | None
    units: tuple[Unit, ...]


@dataclass(frozen=True)
class Need:
    """One place in a departing train: a type, and perhaps the very unit."""

    type: str
    unit: str | None = None

    def met_by(self, unit: Unit) -> bool:
        return unit.type == self.type and self.unit in (None, unit.name)


@dataclass(frozen=True, kw_only=True)
class Departure:
    """A train that is to leave by one `end` of its `track`. Its `needs` run from left to right."""

    train: str
    time: float
    track: str
    end: str
    needs: tuple[Need, ...]

    def suits(self, units: tuple[Unit, ...]) -> bool:
        """Whether these are the units that it asks for, either way round."""
        ways = (units, units[::-1])
        return len(units) == len(self.needs) and any(all(map(Need.met_by, self.needs, way)) for way in ways)


@dataclass(frozen=True, kw_only=True)
class Workplace:
    name: str
    tracks: tuple[str, ...]
    works: tuple[str, ...]
    capacity: int | None = None


@dataclass(frozen=True, kw_only=True)
class Crew:
    """`until` is infinite for a crew that never goes off duty."""

    name: str
    works: tuple[str, ...]
    since: float
    until: float


@dataclass(frozen=True, kw_only=True, eq=False)
class DepotCase(Case):
    """`links` gives the minutes between two places, of which the first lies to the left."""

    kind: ClassVar[str] = "depot"
    tracks: Mapping[str, Track]
    links: Mapping[tuple[str, str], float]
    crossings: tuple[tuple[str, ...], ...] = ()
    workplaces: tuple[Workplace, ...] = ()
    crews: tuple[Crew, ...] = ()
    arrivals: tuple[Arrival, ...] = ()
    departures: tuple[Departure, ...] = ()
    reverse: float = 0
    split: float = 0
    combine: float = 0

    @cached_property
    def units(self) -> Mapping[str, Unit]:
        return {unit.name: unit for arrival in self.arrivals for unit in arrival.units}

    def crews_for(self, work: str) -> list[Crew]:
        return [crew for crew in self.crews if work in crew.works]


@dataclass(frozen=True, kw_only=True, eq=False)
class Action:
    """One line of a plan. `track` is where it happens or, for a move, where it ends."""

    do: str
    units: tuple[str, ...]
    start: float
    finish: float
    track: str = ""
    train: str | None = None
    route: tuple[str, ...] = ()
    work: str | None = None
    workplace: str | None = None
    crew: str | None = None


@dataclass(frozen=True)
class Stand:
    """A train's time on one track, from the start of its way in to the start of its way out."""

    units: tuple[str, ...]
    track: str
    since: float
    until: float


@dataclass(frozen=True)
class Wait:
    """`action` cannot start before `until`, because of the action `after`, or else of a fixed time.

    `cause` is `unit`, `reverse`, `place`, `room`, `workplace`, `crew`, `limit`, `timetable`, `hours` or `start`, and
    `what` names the unit, track, place, workplace or crew.
    """

    action: Action
    after: Action | None
    until: float
    cause: str
    what: str


def track_of(place: str) -> str:
    return place.rpartition(".")[0]


def end_of(place: str) -> str:
    return place.rpartition(".")[2]


def metres(units: tuple[Unit, ...]) -> float:
    return sum(unit.length for unit in units)
