"""The shape of Robust-Rail's files. Times are in seconds, and lengths in metres."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, ValidationError, model_validator
from pydantic.alias_generators import to_camel

from yardwright import Fault, InputError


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
                    yield from (f"{field.alias}.{key}" for key in inner.unread())


class Part(Entry):
    id: str
    type: Literal["RailRoad", "Switch", "EnglishSwitch", "HalfEnglishSwitch", "Intersection", "Bumper"]
    name: str
    a_side: list[str] = []
    b_side: list[str] = []
    length: NonNegativeFloat = 0
    saw_movement_allowed: bool = False
    parking_allowed: bool = False
    is_electrified: bool = False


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
    id: str
    type: str
    related_track_parts: list[str] = []
    task_types: list[TaskType] = []
    simultaneous_usage_count: Annotated[int, Field(ge=0)] = 1
    time_window: Window | None = None


class Location(Entry):
    schema_version: Literal[1] = 1
    track_parts: list[Part]
    facilities: list[Facility] = []
    movement_track_coefficient: NonNegativeFloat = 0
    movement_switch_coefficient: NonNegativeFloat = 0


class Typed(Entry):
    type_prefix: str
    carriages: int

    @property
    def type(self) -> str:
        return f"{self.type_prefix}-{self.carriages}"


class UnitType(Typed):
    length: float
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


class Incoming(Entry):
    id: str
    entry_track_part: str = ""
    first_parking_track_part: str
    arrival: float = 0
    departure: float = 0
    members: Annotated[list[Member], Field(min_length=1)]
    standing_index: float = 0


class Outgoing(Entry):
    display_name: str
    leave_track_part: str = ""
    last_parking_track_part: str
    arrival: float = 0
    departure: float = 0
    train_units: Annotated[list[Wanted], Field(min_length=1)]


class Scenario(Entry):
    schema_version: Literal[1] = 1
    train_unit_types: list[UnitType]
    incoming: list[Incoming] = Field([], alias="in")
    in_standing: list[Incoming] = []
    out: list[Outgoing] = []
    out_standing: list[Outgoing] = []
    start_time: float = 0
    end_time: float | None = None


E = TypeVar("E", bound=Entry)


def validated(model: type[E], data: Any, path: Path) -> E:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        places = [
            (" ".join(str(p + 1) if isinstance(p, int) else p for p in e["loc"]), e["msg"]) for e in error.errors()
        ]
        raise InputError(*(Fault(str(path), place, cause) for place, cause in places[:50])) from None
