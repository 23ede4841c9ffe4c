"""The shape of a yard's station.yaml."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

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
    junctions: tuple[Name, ...] = ()
    tracks: Annotated[list[TrackEntry], Field(min_length=1)]
    links: list[Annotated[tuple[Name, Name, Number], BeforeValidator(_link)]] = []
    wagon_types: dict[str, WagonType] = {}
    shifts: dict[Name, Time] = {}
    """The clock time at which each shift begins, by the name that the printed lists give it."""
    closed_until: dict[TrackName, Time] = {}
    """For each track on which an earlier shift's train still stands: when it reopens."""
