"""The types of cells and YAML values. Each reads the text that was typed, and says what is wrong with it."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from yardwright.base.errors import suggest
from yardwright.base.language import say
from yardwright.files.clock import ColumnOfTimes, Period, read_clock
from yardwright.files.dates import DateOrder, date_in
from yardwright.files.numbers import Marks, read_number
from yardwright.files.words import Spellings, fold, has_control, listed, quoted, there_are, tidy

_YES = {"yes", "y", "true", "t", "1", "1.0", "on", "x", "√", "✓", "✔", "是", "有", "真", "ja", "wahr", "oui", "vrai"}
_NO = {"no", "n", "false", "f", "0", "0.0", "off", "-", "否", "无", "假", "nein", "falsch", "non", "faux"}


@dataclass
class Context:
    """What a value's meaning depends on. Readers leave their doubts in `doubts`, which become warnings."""

    start: int | None = None
    tracks: Spellings | None = None
    marks: Marks = field(default_factory=Marks)
    doubts: list[tuple[str, str]] = field(default_factory=list)
    start_date: datetime.date | None = None
    start_zone: int | None = None
    end: float | None = None
    dates: DateOrder | None = None
    """`None` for a value that is read by itself, with no other dates to go by."""
    strangers: dict[str, None] = field(default_factory=dict)
    """The names that were given for tracks, and that the station does not have."""
    elsewhere: Spellings = field(default_factory=Spellings)
    """What else a `Whereabouts` may name, such as the trains that are still to come."""
    times: Mapping[str, ColumnOfTimes] = field(default_factory=dict)
    """For each field of a table's rows, how that column gives times."""
    read_minutes: bool = False
    """A time was given in minutes from `start`, and not by the clock."""

    @property
    def period(self) -> Period:
        return Period(self.start, self.start_date, self.start_zone, self.end)

    @staticmethod
    def of(info: ValidationInfo) -> "Context":
        """A plugin that reads a value by itself gives the case as the context."""
        given = info.context
        if isinstance(given, Context):
            return given
        start, date, zone, end = (getattr(given, name, None) for name in ("start", "start_date", "start_zone", "end"))
        end = end if isinstance(end, int | float) else None
        return Context(start, start_date=date, start_zone=zone, end=end)


def as_text(value: Any, expected: str = "text") -> str:
    text = tidy(str(value)) if isinstance(value, str | int | float) else ""
    if not text:
        raise ValueError(say("expected {}, not {}", say(expected), quoted(value)))
    if has_control(text):
        raise ValueError(say("{} holds a control character", quoted(text)))
    return text


def _name(value: Any) -> str:
    return as_text(value, "a name")


def _signed(value: Any, info: ValidationInfo) -> float:
    context = Context.of(info)
    number, doubt = read_number(as_text(value, "a number"), context.marks)
    if doubt:
        context.doubts.append((info.field_name or "", doubt))
    return number


def _number(value: Any, info: ValidationInfo) -> float:
    number = _signed(value, info)
    if number < 0:
        raise ValueError(say("{} is negative", quoted(value)))
    return number


def count(value: Any, info: ValidationInfo) -> int:
    number = _number(value, info)
    if not number.is_integer():
        raise ValueError(say("expected a whole number, not {}", quoted(value)))
    return int(number)


def _flag(value: Any) -> bool:
    word = fold(as_text(value, "`yes` or `no`"))
    if word not in _YES | _NO:
        raise ValueError(say("expected `yes` or `no`, not {}", quoted(value)))
    return word in _YES


def _time(value: Any, info: ValidationInfo) -> float:
    context = Context.of(info)
    text = as_text(value, "a time")
    order = context.dates or DateOrder().shown_by([text], context.start_date)
    minutes, doubts = context.period.minutes(text, order, context.times.get(info.field_name or ""))
    context.doubts += [(info.field_name or "", doubt) for doubt in doubts]
    context.read_minutes |= minutes is None
    return _signed(value, info) if minutes is None else minutes


def _day(value: Any, info: ValidationInfo) -> datetime.date:
    context, text = Context.of(info), as_text(str(value) if isinstance(value, datetime.date) else value, "a date")
    written = date_in(text)
    if not written or not (len(written) == len(text) or read_clock(text)):
        raise ValueError(say("expected a date such as `2026-03-05`, not {}", quoted(value)))
    day, doubt = (context.dates or DateOrder().shown_by([text], context.start_date)).read(written, context.start_date)
    if doubt:
        context.doubts.append((info.field_name or "", doubt))
    return day


def choices(value: Any) -> tuple[str, ...]:
    parts = value if isinstance(value, list | tuple) else re.split("[|｜]", as_text(value))
    return tuple(dict.fromkeys(as_text(part) for part in parts if not isinstance(part, str) or part.strip()))


def _track(value: Any, info: ValidationInfo) -> str:
    name, tracks = as_text(value, "a track's name"), Context.of(info).tracks
    if tracks is None:
        return name
    if found := tracks.find(name):
        return found
    several = all(tracks.find(part) for part in re.split("[,;/，；、 ]+", name))
    if not several:
        Context.of(info).strangers.setdefault(name)
    hint = say("; where several may be given, write `|` between them") if several else tracks.hint(name)
    raise ValueError(say("no track {}", quoted(name)) + (hint or there_are(tracks.meaning)))


def _whereabouts(value: Any, info: ValidationInfo) -> str:
    name, context = as_text(value, "a track's name"), Context.of(info)
    if context.tracks and context.tracks.find(name):
        return _track(value, info)
    if found := context.elsewhere.find(name):
        return found
    if context.elsewhere.meaning and context.tracks:
        context.strangers.setdefault(name)
        hint = context.elsewhere.hint(name) or context.tracks.hint(name) or there_are(context.elsewhere.meaning)
        raise ValueError(say("no track or train {}", quoted(name)) + hint)
    return _track(value, info)


def _tracks(value: Any, info: ValidationInfo) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_track(name, info) for name in choices(value)))


def one_of(words: Mapping[str, tuple[str, ...]], *, others: bool = False) -> BeforeValidator:
    """A check for a word from a list, in any case and by any of its other names: `one_of({"left": ("左",)})`."""
    meaning = {fold(spelling): word for word, spellings in words.items() for spelling in (word, *spellings)}

    def read(value: Any) -> str:
        text = as_text(value, listed(words))
        if not others and fold(text) not in meaning:
            raise ValueError(say("expected {}, not {}", listed(words), quoted(text)) + suggest(text[:60], words))
        return meaning.get(fold(text), text)

    return BeforeValidator(read)


Name = Annotated[str, BeforeValidator(_name)]
"""Text that is not blank."""
Number = Annotated[float, BeforeValidator(_number)]
"""A number that is finite and not negative."""
Count = Annotated[int, BeforeValidator(count)]
"""A whole number that is not negative."""
Flag = Annotated[bool, BeforeValidator(_flag)]
"""Yes or no, however it is written: `Y`, `true`, `1`, `是`."""
Time = Annotated[float, BeforeValidator(_time)]
"""Minutes from the station's `start`, written as minutes or as a clock time. It may be negative."""
Day = Annotated[datetime.date, BeforeValidator(_day)]
"""A date, with its day and month in the order that the file's other dates or the station's `start` show."""
Choices = Annotated[tuple[str, ...], BeforeValidator(choices)]
"""Several words, as a tuple: `a|b`, or a YAML list."""
TrackName = Annotated[str, BeforeValidator(_track)]
"""One of the station's `tracks`, by its name or a nickname."""
TrackNames = Annotated[tuple[str, ...], BeforeValidator(_tracks)]
"""Several of the station's tracks: `P1|P2`, or a YAML list."""
Whereabouts = Annotated[str, BeforeValidator(_whereabouts)]
"""A track or, failing that, one of the names that `CaseFiles.table` was given as `elsewhere`."""
