"""The shape of a depot's station.yaml and tables."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, TypeAdapter, ValidationError

from yardwright import (
    Choices,
    Count,
    Flag,
    Name,
    Number,
    Row,
    Settings,
    Spellings,
    StationHead,
    Time,
    TrackName,
    TrackNames,
    one_of,
    say,
)

End = Annotated[str, one_of({"left": ("左",), "right": ("右",)})]
Positive = Annotated[Number, Field(gt=0)]


def _link(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError(say("a link is `[left place, right place, minutes]`, with a point in a number such as 1.5"))
    return value


def _works(cell: Any) -> dict[str, float]:
    works: dict[str, float] = {}
    for part in filter(str.strip, str(cell).replace("：", ":").replace("｜", "|").split("|")):
        work, _, minutes = (word.strip() for word in part.rpartition(":"))
        if Spellings(works).find(work):
            raise ValueError(say("`{}` is given twice", work))
        try:
            works[TypeAdapter(Name).validate_python(work)] = TypeAdapter(Number).validate_python(minutes)
        except ValidationError:
            raise ValueError(
                say("expected works with their minutes, such as `clean:15|inspect:23`, not {}", repr(part))
            ) from None
    return works


class TrackEntry(Settings):
    model_config = ConfigDict(extra="allow")

    name: Name
    length_m: Positive
    reversing: Flag = True
    through_minutes: Number | None = None


class Minutes(Settings):
    reverse: Number = 0
    split: Number = 0
    combine: Number = 0


class WorkplaceEntry(Settings):
    name: Name
    tracks: Annotated[TrackNames, Field(min_length=1)]
    works: Annotated[Choices, Field(min_length=1)]
    capacity: Count | None = None


class CrewEntry(Settings):
    name: Name
    works: Annotated[Choices, Field(min_length=1)]
    since: Time | None = Field(None, alias="from")
    until: Time | None = None


class DepotFile(StationHead):
    """A car depot."""

    minutes: Minutes = Field(default_factory=Minutes)
    junctions: tuple[Name, ...] = ()
    crossings: list[Annotated[tuple[Name, ...], Field(min_length=2)]] = []
    tracks: Annotated[list[TrackEntry], Field(min_length=1)]
    links: list[Annotated[tuple[Name, Name, Number], BeforeValidator(_link)]] = []
    workplaces: list[WorkplaceEntry] = []
    crews: list[CrewEntry] = []


class TrainRow(Row):
    """A train's later rows may leave its `time`, `track` and `end` blank."""

    headings = {
        "train": ("车次",),
        "time": ("时间", "时刻"),
        "track": ("股道",),
        "end": ("端", "端别"),
        "unit": ("车组", "车组号", "车号"),
        "type": ("车型",),
    }

    train: Name
    time: Time | None = None
    track: TrackName | None = None
    end: End | None = None
    type: Name


class ArrivalRow(TrainRow):
    headings = {**TrainRow.headings, "length": ("车长", "长度", "length_m"), "works": ("作业",)}

    unit: Name
    length: Positive
    works: Annotated[dict[str, float], BeforeValidator(_works)] = {}


class DepartureRow(TrainRow):
    unit: Name | None = None
