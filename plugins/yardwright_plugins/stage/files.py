"""The shapes of a stage's station.yaml, arrivals table and departures table."""

from typing import Annotated

from pydantic import AfterValidator, Field

from yardwright import Choices, Count, Flag, Name, Number, Row, Settings, StationHead, Time, one_of
from yardwright_plugins.stage.model import Work, tidy

_WEEK = 7 * 1440

Moment = Annotated[Time, Field(ge=-_WEEK, le=_WEEK), AfterValidator(tidy)]
Minutes = Annotated[Number, Field(le=_WEEK), AfterValidator(tidy)]
EngineMinutes = Annotated[Number, Field(ge=0.01, le=_WEEK), AfterValidator(tidy)]
Wagons = Annotated[Count, Field(le=10_000)]


class UsualMinutes(Settings):
    """For each train that gives none of its own."""

    arrival_inspection: Minutes
    break_up: EngineMinutes
    make_up: EngineMinutes
    departure_inspection: Minutes


class Engines(Settings):
    break_up: Annotated[Count, Field(ge=1)] = 1
    make_up: Annotated[Count, Field(ge=1)] = 1


class ClosureEntry(Settings):
    """No work of this kind overlaps it."""

    work: Annotated[Work, one_of({"break_up": ("break-up", "解体"), "make_up": ("make-up", "编组")})]
    begin: Moment = Field(alias="from")
    until: Moment


class StageFile(StationHead):
    """A marshalling station's stage."""

    end: Moment
    minutes: UsualMinutes
    engines: Engines = Field(default_factory=Engines)
    closures: list[ClosureEntry] = []
    blocks: Choices = ()
    """Every block that the station sorts. If given, any other is a fault."""


class ArrivalRow(Row):
    headings = {
        "train": ("车次", "到达车次"),
        "time": ("arrives", "时刻", "到达时刻"),
        "block": ("去向", "编组去向", "组号"),
        "wagons": ("辆数", "车数"),
        "empty": ("空车",),
        "inspection": ("技检", "技检时间"),
        "break_up": ("解体时间",),
        "sequence": ("顺序", "解体顺序"),
    }

    train: Name = ""
    time: Moment | None = None
    block: Name
    wagons: Wagons
    empty: Flag = False
    inspection: Minutes | None = None
    break_up: EngineMinutes | None = None
    sequence: Count | None = None


class DepartureRow(Row):
    headings = {
        "train": ("车次", "出发车次"),
        "time": ("departs", "时刻", "出发时刻"),
        "blocks": ("去向", "编组去向", "组号"),
        "min_wagons": ("最少辆数",),
        "max_wagons": ("最多辆数",),
        "inspection": ("技检", "技检时间"),
        "make_up": ("编组时间",),
        "sequence": ("顺序", "编组顺序"),
    }

    train: Name
    time: Moment
    blocks: Annotated[Choices, Field(min_length=1)]
    min_wagons: Wagons
    max_wagons: Wagons
    inspection: Minutes | None = None
    make_up: EngineMinutes | None = None
    sequence: Count | None = None
