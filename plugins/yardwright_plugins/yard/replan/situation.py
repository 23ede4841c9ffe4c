"""The yard as it stands: plain data, which facts change and from which a case is made."""

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, replace
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator

from yardwright import Arrival, Order, Station, Wagon, YardCase
from yardwright.provisional.files import Extra

T = TypeVar("T", Wagon, Order, Arrival)
StepJSON = dict[str, Any]
"""A step as a plan's JSON has it, with the keys that a list adds, such as `id`."""


def as_data(thing: Wagon | Order | Arrival) -> dict[str, Any]:
    """The fields that do not have their default, as JSON."""
    data: dict[str, Any] = {}
    for field in fields(thing):
        value = getattr(thing, field.name)
        if value != (field.default if field.default_factory is MISSING else field.default_factory()):
            data[field.name] = [as_data(row) for row in value] if field.name == "later" else _plain(value)
    return data


def _plain(value: Any) -> Any:
    if isinstance(value, frozenset | tuple):
        return sorted(value) if isinstance(value, frozenset) else list(value)
    return dict(value) if isinstance(value, Mapping) else value


def from_data(kind: type[T], data: T | Mapping[str, Any]) -> T:
    if not isinstance(data, Mapping):
        return data
    given = {**data, "extra": Extra(data.get("extra", {}))}
    if "later" in data:
        given["later"] = tuple(from_data(Order, row) for row in data["later"])
    if data.get("assigned_to"):
        given["assigned_to"] = tuple(data["assigned_to"])
    return kind(**given)


_WRITTEN = PlainSerializer(as_data, return_type=Any)
StoredWagon = Annotated[Wagon, PlainValidator(lambda data: from_data(Wagon, data)), _WRITTEN]
StoredOrder = Annotated[Order, PlainValidator(lambda data: from_data(Order, data)), _WRITTEN]
StoredArrival = Annotated[Arrival, PlainValidator(lambda data: from_data(Arrival, data)), _WRITTEN]
Kind = Literal["track", "junction", "engine", "wagon"]


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class EngineNow(Value):
    at: str
    held: tuple[str, ...] = ()
    track: str = ""
    """The track of its last hook."""


class Restriction(Value):
    """Something that is out of use."""

    kind: Kind
    name: str
    until: float | None = None
    in_the_clear: bool = False
    """A dead engine that stands in nobody's way."""


class Filled(Value):
    track: str
    wagons: tuple[str, ...]
    at: float
    set_at: float
    """When the last of its wagons was set there."""
    reopens: float | None
    """When its track is free again. `None` for an order whose wagons stay."""


class Ground(Value):
    """The little that facts need to know of the station, so that working them through runs none of a site's code."""

    heads: dict[str, str]
    effects: dict[str, str]
    departure: float
    handling: float

    @classmethod
    def of(cls, station: Station) -> Self:
        return cls(
            heads={track.name: track.head for track in station.tracks},
            effects={name: service.effect for name, service in station.services.items()},
            departure=station.minutes.departure,
            handling=station.minutes.handling,
        )


class Situation(BaseModel):
    """Times are minutes from the start of the first shift. This shift began at `zero`.

    A wagon's `track` is where it began, as the rules see it; `rakes` and `engines` say where it is. Wagons that have
    left, and orders that are filled, stay until the hand-over, since rules may still speak of them.
    """

    model_config = ConfigDict(extra="forbid", defer_build=True)

    ground: Ground
    station: int = 1
    """Which of a log's copies of the station is in force."""
    shift: int = 1
    zero: float = 0
    now: float = 0
    hooks: int = 0
    wagons: dict[str, StoredWagon]
    rakes: dict[str, tuple[str, ...]]
    """The wagons on each track, and of each train that is still to come, from the head."""
    engines: dict[str, EngineNow]
    orders: dict[str, StoredOrder]
    trains: dict[str, StoredArrival]
    filled: dict[str, Filled] = {}
    cancelled: dict[str, StoredOrder] = {}
    closed: dict[str, float] = {}
    """When each track reopens on which a train stood as the first shift began."""
    lost: dict[str, str] = {}
    """Each wagon that is missing, with the track where it should have been."""
    defects: dict[str, str] = {}
    out_of_use: dict[str, Restriction] = {}
    running: dict[str, StepJSON] = {}
    """The standing services that have begun, by their ids."""
    overruns: dict[str, StepJSON] = {}
    """The hooks that will end late, each with that time as its `finish`."""
    done: dict[str, float] = {}
    """When each step was done, by its id."""
    served: dict[str, float] = {}
    """When each wagon last had a service in this shift."""
    since: dict[str, float] = {}
    """When each wagon came on site."""
    worked: dict[str, float] = {}
    """When each track last changed."""
    crews: dict[str, tuple[float, ...]] = {}
    """When the last few steps of each service ended."""
    reported: dict[str, float] = {}
    """The time of the newest fact about each thing, by `key`."""
    disturbed: dict[str, float] = {}
    """The tracks that have changed other than by the list, and so may break a rule."""
    doubtful: dict[str, float] = {}
    """The tracks about which reports disagree, until they are checked."""
    acknowledged: dict[str, int] = {}
    """The newest revision of the list that each crew is known to have."""

    @classmethod
    def of(cls, case: YardCase) -> Self:
        """The yard as a case's tables describe it."""
        station = case.station
        rakes: dict[str, list[str]] = {name: [] for name in (*station.track_named, *(a.train for a in case.arrivals))}
        for wagon in case.wagons:
            rakes[wagon.track].append(wagon.number)
        return cls(
            ground=Ground.of(station),
            wagons={wagon.number: wagon for wagon in case.wagons},
            rakes={name: tuple(rake) for name, rake in rakes.items()},
            engines={engine.name: EngineNow(at=engine.at) for engine in station.every_engine},
            orders={order.name: order for order in case.orders},
            trains={arrival.train: arrival for arrival in case.arrivals},
            closed=dict(case.closed_until),
            since={wagon.number: 0 for wagon in case.wagons if wagon.track in station.track_named},
        )

    def fork(self) -> Self:
        """A copy that facts may change. They never change a value inside one of its tables."""
        return self.model_copy(update={name: dict(v) for name, v in vars(self).items() if isinstance(v, dict)})

    @property
    def open_orders(self) -> list[Order]:
        return [order for name, order in self.orders.items() if name not in self.filled]

    def restriction(self, kind: Kind, name: str) -> Restriction | None:
        return self.out_of_use.get(key(kind, name))

    def restricted(self, kind: Kind) -> Iterator[Restriction]:
        return (one for one in self.out_of_use.values() if one.kind == kind)

    def whereabouts(self) -> dict[str, tuple[str, str]]:
        """For each wagon: "track", "train", "engine", "lost" or "left", and the name that goes with that."""
        found = {number: ("left", name) for name, order in self.filled.items() for number in order.wagons}
        found |= {number: ("lost", track) for number, track in self.lost.items()}
        for name, rake in self.rakes.items():
            found |= dict.fromkeys(rake, ("train" if name in self.trains else "track", name))
        for name, engine in self.engines.items():
            found |= dict.fromkeys(engine.held, ("engine", name))
        return found

    def row_of(self, wagon: Wagon) -> Order | None:
        """The order's row that the wagon is assigned to."""
        return self.orders[wagon.assigned_to[0]].blocks[wagon.assigned_to[1] - 1] if wagon.assigned_to else None

    def left_of_row(self, wagon: Wagon) -> tuple[str, ...]:
        """The services that the wagon has still to get for its order."""
        return wagon.services[-len(row.services) :] if (row := self.row_of(wagon)) else ()

    def unassigned(self, wagon: Wagon) -> Wagon:
        """The wagon with only its own services. It keeps its cargo."""
        own = len(wagon.services) - len(self.left_of_row(wagon))
        return replace(wagon, assigned_to=None, services=wagon.services[:own]) if wagon.assigned_to else wagon


def key(kind: str, name: str) -> str:
    return f"{kind} {name}"
