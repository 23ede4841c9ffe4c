"""The shapes of a stage's station.yaml, arrivals table and departures table."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, create_model

from yardwright import Choices, Count, Flag, Name, Number, Row, Settings, StationHead, Time, one_of, say
from yardwright.provisional.files import DAY, Day, choices, fold
from yardwright_plugins.stage.model import Work, tidy

MOST_DAYS = 31
WEEKDAYS = (
    ("mon", "monday", "周一", "星期一"),
    ("tue", "tuesday", "tues", "周二", "星期二"),
    ("wed", "wednesday", "周三", "星期三"),
    ("thu", "thursday", "thurs", "周四", "星期四"),
    ("fri", "friday", "周五", "星期五"),
    ("sat", "saturday", "周六", "星期六"),
    ("sun", "sunday", "周日", "星期日", "星期天"),
)


def _within_the_limit(minutes: float) -> float:
    if abs(minutes) > MOST_DAYS * DAY:
        phrase = "this is {} days from `start`, and the limit of a stage is a month ({} days)"
        raise ValueError(say(phrase, abs(minutes) / DAY, MOST_DAYS))
    return tidy(minutes)


def _weekdays(value: Any) -> frozenset[int]:
    """Monday is 0."""
    days: set[int] = set()
    for word in choices(value):
        if fold(word) in ("all", "每天"):
            return frozenset(range(7))
        named = [number for number, names in enumerate(WEEKDAYS) if fold(word) in names]
        if not named:
            raise ValueError(say("expected `all`, or days of the week such as `[mon, sat]`, not `{}`", word))
        days.update(named)
    if not days:
        raise ValueError(say("name at least one day, or leave `days` out"))
    return frozenset(days)


Moment = Annotated[Time, AfterValidator(_within_the_limit)]
Minutes = Annotated[Number, Field(le=MOST_DAYS * DAY), AfterValidator(tidy)]
EngineMinutes = Annotated[Number, Field(ge=0.01, le=MOST_DAYS * DAY), AfterValidator(tidy)]
Weekdays = Annotated[frozenset[int], BeforeValidator(_weekdays), WithJsonSchema({"type": ["string", "array"]})]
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
    """No work of this kind overlaps it. With `days`, it comes back on those days of each week."""

    work: Annotated[Work, one_of({"break_up": ("break-up", "解体"), "make_up": ("make-up", "编组")})]
    begin: Moment = Field(alias="from")
    until: Moment
    days: Weekdays | None = None


class StageFile(StationHead):
    """A marshalling station's stage."""

    end: Moment
    minutes: UsualMinutes
    engines: Engines = Field(default_factory=Engines)
    closures: list[ClosureEntry] = []
    blocks: Choices = ()
    """Every block that the station sorts. If given, any other is a fault."""


if TYPE_CHECKING:
    _RowWithFor = Row
else:  # `for` is a keyword, so a class statement cannot have it as a field.
    _RowWithFor = create_model("_RowWithFor", __base__=Row, **{"for": (Name, "")})


class ArrivalRow(_RowWithFor):
    headings = {
        "train": ("车次", "到达车次"),
        "time": ("arrives", "时刻", "到达时刻"),
        "block": ("去向", "编组去向", "组号"),
        "wagons": ("辆数", "车数"),
        "empty": ("空车",),
        "inspection": ("技检", "技检时间"),
        "break_up": ("解体时间",),
        "sequence": ("顺序", "解体顺序"),
        "for": ("接续车次",),
        "for_day": ("接续日期",),
    }
    added_columns: ClassVar[tuple[str, ...]] = ("for", "for_day")

    train: Name = ""
    time: Moment | None = None
    block: Name = ""
    for_day: Day | None = None
    wagons: Wagons
    empty: Flag = False
    inspection: Minutes | None = None
    break_up: EngineMinutes | None = None
    sequence: Count | None = None

    @property
    def booked_on(self) -> str:
        return str(getattr(self, "for"))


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
    blocks: Choices = ()
    min_wagons: Wagons
    max_wagons: Wagons
    inspection: Minutes | None = None
    make_up: EngineMinutes | None = None
    sequence: Count | None = None
