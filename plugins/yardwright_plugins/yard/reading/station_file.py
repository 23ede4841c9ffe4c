"""The shape of a yard's station.yaml."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, RootModel

from yardwright import (
    Choices,
    Count,
    Flag,
    Name,
    Number,
    Settings,
    StationHead,
    Time,
    TrackName,
    TrackNames,
    one_of,
    say,
)
from yardwright.provisional.files import choices, limits

FUNCTIONS = {
    "marshalling": ("1", "marshaling", "编组", "编组线"),
    "emergency": ("2", "应急", "应急线"),
    "parking": ("3", "存车", "存车线"),
    "loading": ("4", "装车", "装车线"),
    "unloading": ("5", "卸车", "卸车线"),
}
EFFECTS = {"load": ("装车",), "unload": ("卸车",), "clean": ("清洗", "洗罐")}
MOST_ENGINES, MOST_CREWS = 20, 1000
Side = Annotated[str, one_of({"left": ("左",), "right": ("右",)})]
METRES = re.compile(r"(.*\d)\s*(m|米)")
Variation = Annotated[Number, Field(le=3)]
Speed = Annotated[Number, Field(gt=0)]
Point = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]
Line = Annotated[tuple[Point, ...], Field(min_length=2)]


def _link(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError(say("a link is `[place, place, minutes]`, with a point in a number such as 1.5"))
    return value


class TrackEntry(Settings):
    model_config = ConfigDict(extra="allow")

    name: Name
    function: Annotated[str, one_of(FUNCTIONS, others=True)]
    capacity: Count | None = None
    length_m: Number | None = None
    ends: Annotated[tuple[Side, ...], BeforeValidator(choices), Field(min_length=1)] = ("left",)
    through_minutes: Number | None = None
    minutes: Number = 0
    spots: Annotated[Count, Field(ge=1, le=limits.SPOTS)] | None = None
    commodities: Choices = ()


class EngineEntry(Settings):
    at: Name
    length_m: Number = 0


class NamedEngine(EngineEntry):
    name: Name


class ServiceEntry(Settings):
    """Work on wagons. It takes `minutes`, and `per_wagon` more for each wagon."""

    tracks: Annotated[TrackNames, Field(min_length=1)]
    minutes: Number = 0
    per_wagon: Number = 0
    at_once: Annotated[Count, Field(ge=1)] | None = None
    crews: Annotated[Count, Field(ge=1, le=MOST_CREWS)] | None = None
    coupled: Flag = False
    effect: Annotated[str, one_of(EFFECTS)] | None = None


class Minutes(Settings):
    couple: Number = 0
    uncouple: Number = 0
    per_wagon: Number = 0
    departure: Number = 0
    handling: Number = 0


class Spread(Settings):
    """How much times vary, each as a share of its mean, and by how many minutes a train is late on average."""

    travel: Variation = 0
    work: Variation = 0
    service: Variation = 0
    late_minutes: Number = 0


class WagonType(Settings):
    """What a wagon of this type has where its own cell is blank. Any other key is kept for rules to read."""

    model_config = ConfigDict(extra="allow")

    length: Number = 0
    tare: Number = 0
    payload: Number = 0
    charge: Number = 0
    owner: Name = ""


class StationFile(StationHead):
    """A works yard."""

    model_config = ConfigDict(json_schema_extra={"oneOf": [{"required": ["engine"]}, {"required": ["engines"]}]})

    engine: EngineEntry | None = None
    engines: Annotated[list[NamedEngine], Field(min_length=1, max_length=MOST_ENGINES)] | None = None
    services: dict[Name, ServiceEntry] = {}
    minutes: Minutes = Field(default_factory=Minutes)
    spread: Spread = Field(default_factory=Spread)
    junctions: tuple[Name, ...] = ()
    tracks: Annotated[list[TrackEntry], Field(min_length=1)]
    links: list[Annotated[tuple[Name, Name, Number], BeforeValidator(_link)]] = []
    wagon_types: dict[str, WagonType] = {}
    shifts: dict[Name, Time] = {}
    """The clock time at which each shift begins, by the name that the printed lists give it."""
    closed_until: dict[TrackName, Time] = {}
    """For each track on which an earlier shift's train still stands: when it reopens."""


def _named(value: Any) -> Any:
    return value if isinstance(value, dict) else {"name": value}


def _several(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _way(value: Any) -> Any:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(say("`ways` lists pairs of neighbours, such as `[[a, c], [b, d]]`"))
    return value


def _measured_link(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    length = METRES.fullmatch(str(value[2])) if isinstance(value, list) and len(value) == 3 else None
    if not length:
        raise ValueError(say("in a surveyed station a link has its length: `[place, place, 90 m]`"))
    return {"from": value[0], "to": value[1], "length_m": length[1]}


class JunctionEntry(Settings):
    """A switch has a `toe`, and its other links are its legs. A diamond or a single slip lists its `ways`."""

    name: Name
    toe: Annotated[tuple[Name, ...], BeforeValidator(_several), Field(min_length=1)] | None = None
    ways: tuple[Annotated[tuple[Name, Name], BeforeValidator(_way)], ...] | None = None
    osm: int | None = None
    """The id of its node in OpenStreetMap. One that was drawn in an editor and not uploaded is below 0."""
    at: Point | None = None
    """Its longitude and latitude."""


class LinkEntry(Settings):
    start: Name = Field(alias="from")
    to: Name
    length_m: Number
    kmh: Speed | None = None
    line: Line | None = None
    """Its course on a map, from `from` to `to`."""


class SurveyedTrack(TrackEntry):
    length_m: Number
    kmh: Speed | None = None
    line: Any = None
    """Its course on a map, from its left end to its right: `[[longitude, latitude], ...]`."""


class SurveyedEngine(EngineEntry):
    length_m: Number


class SurveyedNamedEngine(NamedEngine):
    length_m: Number


class SurveyedMinutes(Minutes):
    reverse: Number = 0


_ShortLink = tuple[Name, Name, Annotated[str, Field(pattern=r"\d\s*(m|米)$")]]
_Link = Annotated[LinkEntry, BeforeValidator(_measured_link, json_schema_input_type=LinkEntry | _ShortLink)]


class SurveyedFile(StationFile):
    """A works yard that says how its switches lie."""

    kmh: Speed = 10
    """The speed on each link and track that has none of its own."""
    credit: Name = ""
    """What must be shown under any map."""
    engine: SurveyedEngine | None = None
    engines: Annotated[list[SurveyedNamedEngine], Field(min_length=1, max_length=MOST_ENGINES)] | None = None  # type: ignore[assignment]
    minutes: SurveyedMinutes = Field(default_factory=SurveyedMinutes)
    junctions: tuple[  # type: ignore[assignment]
        Annotated[JunctionEntry, BeforeValidator(_named, json_schema_input_type=JunctionEntry | Name)], ...
    ]
    tracks: Annotated[list[SurveyedTrack], Field(min_length=1)]  # type: ignore[assignment]
    links: list[_Link] = []  # type: ignore[assignment]


class AnyStationFile(RootModel[StationFile | SurveyedFile]):
    """A works yard."""

    model_config = ConfigDict(defer_build=True)
