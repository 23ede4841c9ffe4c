"""The shape of Robust-Rail's files. Times are in seconds, and lengths in metres.

One set of models reads schema versions 1 to 3 and the form from before `schemaVersion`. Where a key has been renamed,
the field lists its names, the newest first.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AliasChoices, BaseModel, ConfigDict, Field, NonNegativeFloat, ValidationError, model_validator
from pydantic.alias_generators import to_camel

from yardwright import Fault, InputError, say
from yardwright.provisional.files import cause_of

VERSIONS = (1, 2, 3)
HEAD_FIRST = 3
"""From this version, arriving and departing trains list their units from the head, and not from side A."""


class Entry(BaseModel):
    """Keys that are not fields are kept, so that they can be named as left out."""

    model_config = ConfigDict(alias_generator=to_camel, extra="allow", coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        return {key: value for key, value in data.items() if value is not None} if isinstance(data, dict) else data

    def unread(self) -> Iterator[str]:
        """The keys, here and within, that say something and have no field."""
        yield from (key for key, value in (self.model_extra or {}).items() if value)
        for name, field in type(self).model_fields.items():
            value = getattr(self, name)
            for inner in value if isinstance(value, list) else [value]:
                if isinstance(inner, Entry):
                    yield from (f"{field.alias or name}.{key}" for key in inner.unread())


class Part(Entry):
    id: str
    type: Literal["RailRoad", "Switch", "EnglishSwitch", "HalfEnglishSwitch", "Intersection", "Bumper", "Building"]
    name: str = ""
    a_side: list[str] = []
    b_side: list[str] = []
    length: NonNegativeFloat = 0
    saw_movement_allowed: bool = False
    parking_allowed: bool = False
    is_electrified: bool = False

    def model_post_init(self, context: Any) -> None:
        self.name = self.name or self.id


class TaskType(Entry):
    predefined: str = ""
    other: str = ""

    @property
    def work(self) -> str:
        return (self.other or self.predefined).replace("|", "/")


class Window(Entry):
    start: float = 0
    end: float


class Facility(Entry):
    id: str = ""
    type: str = "facility"
    related_track_parts: list[str] = Field(
        [], validation_alias=AliasChoices("relatedTrackPartIDs", "relatedTrackParts")
    )
    task_types: list[TaskType] = []
    simultaneous_usage_count: Annotated[int, Field(ge=0)] = 1
    time_window: Window | None = None


class Location(Entry):
    schema_version: int = 0
    track_parts: list[Part]
    facilities: list[Facility] = []
    movement_track_coefficient: NonNegativeFloat = 0
    movement_switch_coefficient: NonNegativeFloat = 0


class Typed(Entry):
    """A type is known by its prefix and carriages or, in the oldest form, by its display name."""

    type_prefix: str = ""
    carriages: int = 0
    display_name: str = Field("", validation_alias=AliasChoices("typeDisplayName", "displayName"))

    @model_validator(mode="after")
    def _named(self) -> Self:
        if not self.display_name and not {"type_prefix", "carriages"} <= self.model_fields_set:
            raise ValueError(say("it needs a `typePrefix` and `carriages`"))
        return self

    @property
    def type(self) -> str:
        return self.display_name or f"{self.type_prefix}-{self.carriages}"


class UnitType(Typed):
    length: NonNegativeFloat = 0
    reversal_duration: NonNegativeFloat = 0
    back_norm_time: NonNegativeFloat = 0
    back_addition_time: NonNegativeFloat = 0
    split_duration: NonNegativeFloat = 0
    combine_duration: NonNegativeFloat = 0
    needs_electricity: bool = False


class Task(Entry):
    type: TaskType
    duration: NonNegativeFloat
    optional: bool = False


class Member(Typed):
    id: str
    tasks: list[Task] = []


class Wanted(Typed):
    id: str = ""

    @property
    def unit(self) -> str:
        """Blank if any unit of the type will do, which the oldest form writes as `****`."""
        return self.id.strip("*") and self.id


class Incoming(Entry):
    id: str = ""
    entry_track_part: str = Field("", validation_alias=AliasChoices("entryTrackPart", "sideTrackPart"))
    first_parking_track_part: str = Field(validation_alias=AliasChoices("firstParkingTrackPart", "parkingTrackPart"))
    arrival: float = Field(0, validation_alias=AliasChoices("arrival", "time"))
    departure: float = 0
    members: Annotated[list[Member], Field(min_length=1)]
    standing_index: float = 0


class Outgoing(Entry):
    id: str = Field("", validation_alias=AliasChoices("id", "displayName"))
    leave_track_part: str = Field("", validation_alias=AliasChoices("leaveTrackPart", "sideTrackPart"))
    last_parking_track_part: str = Field(validation_alias=AliasChoices("lastParkingTrackPart", "parkingTrackPart"))
    arrival: float = 0
    departure: float = Field(0, validation_alias=AliasChoices("departure", "time"))
    train_units: list[Wanted] = Field(min_length=1, validation_alias=AliasChoices("trainUnits", "members"))


class Scenario(Entry):
    schema_version: int = 0
    train_unit_types: list[UnitType]
    incoming: list[Incoming] = Field([], alias="in")
    in_standing: list[Incoming] = []
    out: list[Outgoing] = []
    out_standing: list[Outgoing] = []
    start_time: float = 0
    end_time: float | None = None

    def model_post_init(self, context: Any) -> None:
        """A train need not have an id. It is then named by its list and its place there."""
        lists: dict[str, Sequence[Incoming | Outgoing]] = {"in": self.incoming, "inStanding": self.in_standing}
        for key, trains in (lists | {"out": self.out, "outStanding": self.out_standing}).items():
            for number, train in enumerate(trains, 1):
                train.id = train.id or f"{key}-{number}"


E = TypeVar("E", bound=Entry)


def validated(model: type[E], data: dict[str, Any], path: Path) -> E:
    """Raises `InputError`: with one line for a form that is not read, or else one for each kind of fault."""
    if cause := _other_form(data):
        raise InputError(Fault(str(path), "", cause))
    try:
        return model.model_validate(data)
    except ValidationError as error:
        kinds: dict[tuple[Any, ...], Fault] = {}
        for entry in error.errors():
            place = " ".join(str(p + 1) if isinstance(p, int) else p for p in entry["loc"])
            cause = say("this key is missing") if entry["type"] == "missing" else cause_of(entry, model)
            kind = (entry["msg"], *(p for p in entry["loc"] if isinstance(p, str)))
            kinds.setdefault(kind, Fault(str(path), place, cause))
        faults = list(kinds.values())
    if len(faults) > 1 and data.get("schemaVersion") is None:
        phrase = "it has no `schemaVersion`, and is not in the form from before that key either; for one, {}: {}"
        faults = [Fault(str(path), "", say(phrase, faults[0].place, faults[0].cause))]
    raise InputError(*faults)


def _other_form(data: dict[str, Any]) -> str:
    version = data.get("schemaVersion")
    if version is not None and str(version) not in map(str, VERSIONS):
        phrase = "its `schemaVersion` is {}; versions {} to {} are read, and the form that has none"
        return say(phrase, str(version), VERSIONS[0], VERSIONS[-1])
    if isinstance(data.get("in"), dict) or isinstance(data.get("out"), dict):
        return say("this scenario is in the solver's own form, which is not read; give the generator's scenario")
    if "actions" in data or "plan" in data:
        return say("this is a Robust-Rail plan, which is not read; give its scenario")
    return ""
