"""Reports, as they are sent."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictFloat, StrictInt, TypeAdapter, ValidationError

from yardwright import Fault, InputError, say, suggest
from yardwright.provisional.files import cause_of, quoted
from yardwright_plugins.yard.replan.situation import Kind

MOST_WAGONS = 2000
Text = Annotated[str, Field(max_length=200)]
When = Annotated[
    StrictInt | StrictFloat | Text,
    Field(description="Minutes from the shift's start, or a clock time such as `14:05`."),
]
Row = Annotated[
    dict[Text, StrictBool | StrictInt | StrictFloat | Annotated[str, Field(max_length=2000)] | None],
    Field(max_length=200, description="The cells of a table's row, under their headings."),
]
Wagons = Annotated[
    list[Text | Row],
    Field(max_length=MOST_WAGONS, description="From the head: numbers, or rows for wagons that are new."),
]


class Malformed(InputError):
    """A report does not have the shape of its type, or names something that the station lacks."""


class CannotBeTrue(InputError):
    """A report, or a proposal that is to be issued, does not fit the yard as it stands."""


class BaseReport(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True
    )

    id: Annotated[Text, Field(min_length=1)] | None = Field(None, description="The sender's own. It counts only once.")
    at: When | None = Field(None, description="When it happened. By default, now.")
    by: Text | None = Field(None, description="Who reports it.")
    note: Annotated[str, Field(max_length=2000)] | None = None


class DoneReport(BaseReport):
    """A step of the list has ended, and so have the arrivals and services that it needed."""

    type: Literal["done"]
    step: Text
    wagons: list[Text] | None = Field(None, description="For a service: only these were served.")


class HookReport(BaseReport):
    """A hook that was not on the list."""

    type: Literal["hook"]
    engine: Text | None = None
    do: Literal["pick", "drop"]
    track: Text
    end: Literal["left", "right"] | None = None
    count: Annotated[StrictInt, Field(ge=1, le=MOST_WAGONS)]


class TrackReport(BaseReport):
    """These wagons stand on the track. Any that were elsewhere have moved, and any that are missing are lost."""

    type: Literal["track"]
    track: Text
    wagons: Wagons


class WagonReport(BaseReport):
    """A wagon's columns change. Giving it both `to` and `services` marks it as defective."""

    type: Literal["wagon"]
    number: Text
    set: Row = {}
    defect: Text | None = Field(None, description="What is wrong with it. Blank if it is sound again.")


class TrainReport(BaseReport):
    """A new train, or one that comes at another time, on other tracks or with other wagons. With none, it is off."""

    type: Literal["train"]
    train: Text
    time: When | None = None
    track: Text | list[Text] | None = None
    wagons: Wagons | None = None


class OrderReport(BaseReport):
    """A new order, or one that replaces its namesake."""

    type: Literal["order"]
    rows: Annotated[list[Row], Field(min_length=1, max_length=1000)]


class CancelReport(BaseReport):
    """An order is not wanted. Wagons that were served for it keep their cargo."""

    type: Literal["cancel"]
    order: Text


class UseReport(BaseReport):
    """A track, a junction, an engine or a wagon may not be used, or may again."""

    type: Literal["out-of-use", "in-use"]
    of: Text
    kind: Kind | None = Field(None, description="Which of them `of` is, where two have one name.")
    until: When | None = Field(None, description="A forecast to plan by. Only `in-use` lets a crew go there.")
    place: Text | None = Field(None, description="Where the engine stands, if not where its last hook left it.")
    clear: StrictBool = Field(False, description="The dead engine stands in nobody's way.")


class OverrunReport(BaseReport):
    """A service or a hook will end later."""

    type: Literal["overrun"]
    step: Text
    until: When


class UndoReport(BaseReport):
    """A report was a mistake."""

    type: Literal["undo"]
    report: Text = Field(description="Its `id`, or `#` and its `seq`.")


class AcknowledgeReport(BaseReport):
    """A crew has the new list, so that what its old one gave it may go to others."""

    type: Literal["acknowledge"]
    engine: Text | None = Field(None, description="By default, every crew.")
    revision: Annotated[StrictInt, Field(ge=1, le=10**9)] | None = Field(None, description="By default, the newest.")


class HandOverReport(BaseReport):
    """The shift is closed, and the next one starts. Times in minutes count from then."""

    type: Literal["hand-over"]


Report = Annotated[
    DoneReport
    | HookReport
    | TrackReport
    | WagonReport
    | TrainReport
    | OrderReport
    | CancelReport
    | UseReport
    | OverrunReport
    | UndoReport
    | AcknowledgeReport
    | HandOverReport,
    Field(discriminator="type"),
]
MODELS: dict[str, type[BaseReport]] = {
    name: model for model in BaseReport.__subclasses__() for name in model.__annotations__["type"].__args__
}


def parsed(sent: Any) -> BaseReport:
    """Raises `Malformed`, with each field that is wrong as a fault's place."""
    if not isinstance(sent, Mapping):
        raise Malformed(Fault("", "", say("a report is a JSON object, not {}", quoted(sent))))
    if not isinstance(name := sent.get("type"), str) or name not in MODELS:
        hint = suggest(str(name), MODELS) or say("; there are {}", ", ".join(MODELS))
        raise Malformed(Fault("", "type", (say("no type {}", quoted(name)) if name else say("it is missing")) + hint))
    try:
        return _reader(name).validate_python(sent)
    except ValidationError as error:
        # A field that takes several types has a complaint for each, and the first says enough.
        causes = {str(detail["loc"][0]): cause_of(detail, MODELS[name]) for detail in error.errors()[::-1]}
        raise Malformed(*(Fault("", field, cause) for field, cause in causes.items())) from None


@cache
def _reader(name: str) -> TypeAdapter[BaseReport]:
    return TypeAdapter(MODELS[name])
