"""A stage: the trains that arrive and leave, and the wagons between them. Times are minutes from its start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal

from yardwright import Case
from yardwright.provisional.files import DAY

Work = Literal["break_up", "make_up"]


def tidy(minute: float) -> float:
    """A minute to the hundredth, so that sums of fractions compare equal. A whole one is an `int`."""
    minute = round(minute, 2)
    return int(minute) if minute == int(minute) else minute


@dataclass(frozen=True, kw_only=True, eq=False)
class Train:
    """`minutes` is how long it holds an engine. `extra` has its unknown columns, as text.

    In a stage of several days, `day` is its date or, if `start` has none, the number of days after the first.
    """

    name: str
    day: str | int | None = None
    comes_back: bool = False
    """Its number is used on another day too."""
    time: float
    inspection: float
    minutes: float
    sequence: int | None = None
    extra: Mapping[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """Its name, with its day if the name alone would not say which train is meant: `4102@03-05`."""
        return f"{self.name}@{str(self.day)[-5:]}" if self.comes_back else self.name

    def is_called(self, name: str) -> bool:
        return name in (self.name, self.label) or (self.day is not None and name == f"{self.name}@{self.day}")

    def goes_before(self, other: "Train") -> bool:
        """Whether their fixed turns say so."""
        return self.sequence is not None and other.sequence is not None and self.sequence < other.sequence


@dataclass(frozen=True, kw_only=True, eq=False)
class Arrival(Train):
    """A train to break up."""

    @property
    def ready(self) -> float:
        """When its inspection ends."""
        return tidy(self.time + self.inspection)


@dataclass(frozen=True, kw_only=True, eq=False)
class Departure(Train):
    """A train to make up, from its `blocks`, the nearest first."""

    blocks: tuple[str, ...]
    min_wagons: int
    max_wagons: int

    @property
    def due(self) -> float:
        """When its inspection begins."""
        return tidy(self.time - self.inspection)

    def place_of(self, block: str) -> int:
        """How many of its blocks are nearer. Booked wagons may be of a block that it does not list: those are 0."""
        return self.blocks.index(block) if block in self.blocks else 0


@dataclass(frozen=True, kw_only=True, eq=False)
class Group:
    """One row of the arrivals: wagons of one block. With no `arrival`, they are already sorted.

    Wagons that are `booked` leave on that departure or not at all. If their row has no block, it is that train's name.
    """

    arrival: Arrival | None
    block: str
    wagons: int
    empty: bool = False
    booked: Departure | None = None
    extra: Mapping[str, str] = field(default_factory=dict)

    @property
    def train(self) -> str:
        """The name of the train that brings them; blank if they are already sorted."""
        return self.arrival.name if self.arrival else ""

    @property
    def source(self) -> str:
        """The label of that train."""
        return self.arrival.label if self.arrival else ""

    @property
    def time(self) -> float:
        """When they begin to dwell."""
        return self.arrival.time if self.arrival else 0


@dataclass(frozen=True)
class Closure:
    """A time in which no engine does this work."""

    work: Work
    begin: float
    end: float


@dataclass(frozen=True, kw_only=True, eq=False)
class StageCase(Case):
    """One stage of a marshalling station. Its trains are listed in the order of their times."""

    kind: ClassVar[str] = "stage"
    end: float
    engines: Mapping[Work, int]
    closures: tuple[Closure, ...] = ()
    arrivals: tuple[Arrival, ...]
    departures: tuple[Departure, ...]
    groups: tuple[Group, ...]

    @property
    def is_large(self) -> bool:
        """It has so many trains that working out a flow for each withdrawal takes seconds."""
        return len(self.arrivals) + len(self.departures) > 150

    def when(self, minute: float) -> str:
        """A clock time for a report. In a stage of several days it has its month and day, if `start` has a date."""
        date = self.date_at(minute) if self.end > DAY else None
        return f"{date:%m-%d} {self.clock(minute)[:5]}" if date else self.clock(minute)

    def takers(self, group: Group) -> list[Departure]:
        """The departures that may take the group, unless a rule forbids it."""
        return [group.booked] if group.booked else self._departures_by_block.get(group.block, [])

    def closed(self, work: Work) -> list[tuple[float, float]]:
        """The closures of this work, the earliest first."""
        return sorted((c.begin, c.end) for c in self.closures if c.work == work and c.begin < c.end)

    def groups_of(self, train: Arrival | None, block: str) -> list[Group]:
        """One group as a rule, but a table may have several rows for a train's block."""
        return [group for group in self.brought.get(train, ()) if group.block == block]

    @cached_property
    def brought(self) -> dict[Arrival | None, list[Group]]:
        """The groups of each arrival, and under `None` those that are already sorted."""
        groups: dict[Arrival | None, list[Group]] = {}
        for group in self.groups:
            groups.setdefault(group.arrival, []).append(group)
        return groups

    @cached_property
    def _departures_by_block(self) -> dict[str, list[Departure]]:
        trains: dict[str, list[Departure]] = {}
        for train in self.departures:
            for block in train.blocks:
                trains.setdefault(block, []).append(train)
        return trains
