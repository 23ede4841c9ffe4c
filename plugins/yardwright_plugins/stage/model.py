"""A stage: the trains that arrive and leave, and the wagons between them. Times are minutes from its start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from yardwright import Case

Work = Literal["break_up", "make_up"]


def tidy(minute: float) -> float:
    """A minute to the hundredth, so that sums of fractions compare equal. A whole one is an `int`."""
    minute = round(minute, 2)
    return int(minute) if minute == int(minute) else minute


@dataclass(frozen=True, kw_only=True, eq=False)
class Train:
    """`minutes` is how long it holds an engine. `extra` has its unknown columns, as text."""

    name: str
    time: float
    inspection: float
    minutes: float
    sequence: int | None = None
    extra: Mapping[str, str] = field(default_factory=dict)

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


@dataclass(frozen=True, kw_only=True, eq=False)
class Group:
    """One row of the arrivals: wagons of one block. With no `arrival`, they are already sorted."""

    arrival: Arrival | None
    block: str
    wagons: int
    empty: bool = False
    extra: Mapping[str, str] = field(default_factory=dict)

    @property
    def train(self) -> str:
        """The name of the train that brings them; blank if they are already sorted."""
        return self.arrival.name if self.arrival else ""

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

    def closed(self, work: Work) -> list[tuple[float, float]]:
        """The closures of this work, the earliest first."""
        return sorted((c.begin, c.end) for c in self.closures if c.work == work and c.begin < c.end)

    def groups_of(self, train: str, block: str) -> list[Group]:
        """One group as a rule, but a table may have several rows for a train's block."""
        return [group for group in self.groups if group.block == block and group.train == train]
