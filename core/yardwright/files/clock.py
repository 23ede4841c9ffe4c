"""Clock times, as people and spreadsheets write them, and the minutes from a station's `start` that they mean."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from yardwright.base.language import say
from yardwright.files.dates import DATE, DateOrder, date_in
from yardwright.files.words import narrow, quoted

DAY = 1440
_EARLIEST = -360
_CLOCK = re.compile(
    rf"(?:(?P<date>{DATE})[ t,]*)?"
    r"(?P<before>上午|下午|凌晨|早上|晚上|am|pm)? ?"
    r"(?P<hour>\d{1,2})(?: ?[:h时点] ?(?P<minute>\d\d)分?(?::?(?P<second>(?<=[:分])\d\d(?:[.,]\d+)?)秒?)?)?"
    r" ?(?P<after>[ap]\.? ?m\.?|上午|下午)?"
    # With no date, `+10` counts days, and `08:00-09:00` is a span of time.
    r"(?: ?\+ ?(?P<days>(?(date)\d|(?:\d|[1-9]\d)))"
    r"| ?(?P<zone>z|(?:utc|gmt)(?:[+-]\d\d?(?::?[0-5]\d)?)?|(?(date)[+-]|\+)[01]\d(?::?[0-5]\d)?))?",
    re.ASCII,
)
# A spreadsheet shows a time that has no date as one on its own day zero, and 27:00 as one on the day after.
_NO_DATE = re.compile("1899|1900|1904")
_EPOCH_1904 = re.compile(r"1904\D0?1\D(\d\d?)日?")


class Clock(NamedTuple):
    """`minutes` count from midnight, and `zone` in minutes east of Greenwich. `date` is as it was written."""

    minutes: float
    day_given: bool
    date: str
    zone: int | None


def read_clock(text: str) -> Clock | None:
    """`None` if the text is no clock time."""
    found = _CLOCK.fullmatch(narrow(text).lower())
    half = found and (found["before"] or found["after"])
    if not found or not (found["minute"] or half):
        return None
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or hour > (12 if half else 47):
        raise ValueError(say("{} is not a time of day", quoted(text)))
    if half:
        afternoon = half[0] in "p下晚"
        hour = 0 if (half, hour) == ("晚上", 12) else hour % 12 + 12 * afternoon
    date, days = found["date"] or "", int(found["days"] or 0)
    if since_epoch := _EPOCH_1904.fullmatch(date):
        days += max(int(since_epoch[1]) - 1, 0)
    minutes = hour * 60 + minute + second / 60 + DAY * days
    day_given = bool(found["days"] or days) or hour > 23
    return Clock(minutes, day_given, "" if _NO_DATE.search(date) else date, _zone(found["zone"]))


def _zone(text: str | None) -> int | None:
    offset = re.search(r"([+-])(\d\d?)(?::?(\d\d))?$", text or "")
    if not offset:
        return 0 if text else None
    return int(offset[1] + "1") * (int(offset[2]) * 60 + int(offset[3] or 0))


class ColumnOfTimes(NamedTuple):
    """What the cells of one column show of how its writer gives times."""

    has_clocks: bool
    has_minutes: bool

    @staticmethod
    def shown_by(cells: Iterable[str]) -> "ColumnOfTimes":
        plain = set(map(narrow, set(cells)))
        numbers = [int(cell) for cell in plain if cell.isdecimal() and len(cell) < 9]
        return ColumnOfTimes(
            any(":" in cell for cell in plain),
            any(number % 100 > 59 or not 100 <= number <= 2400 for number in numbers if number),
        )


@dataclass(frozen=True)
class Period:
    """When a plan runs. `start` is in minutes after midnight, and `end` in minutes from `start`."""

    start: int | None = None
    date: datetime.date | None = None
    zone: int | None = None
    end: float | None = None

    def minutes(
        self, text: str, order: DateOrder, column: ColumnOfTimes | None = None
    ) -> tuple[float | None, list[str]]:
        """A clock time as minutes from `start`, and the doubts about it. `None` for what may be plain minutes."""
        clock = read_clock(text)
        if clock is None:
            return None, _doubts_as_minutes(text) + self._doubts_as_clock(narrow(text), column)
        minutes, doubts = clock.minutes - (self.start or 0), []
        if clock.zone is not None and self.zone is not None:
            minutes += self.zone - clock.zone
        elif clock.zone is not None:
            doubts.append(say("time zones are dropped, since the station's `start` has none"))
        if clock.date and self.date:
            day, doubt = order.read(clock.date, self.date)
            return minutes + DAY * (day - self.date).days, doubts + [doubt] * bool(doubt)
        if self.start is None:
            doubts.append(say("the station has no `start`, so clock times count from 00:00"))
        elif clock.date:
            doubts.append(say("dates are not read, only clock times, unless the station's `start` has a date too"))
        return minutes if clock.day_given else self._likeliest(minutes), doubts

    def _doubts_as_clock(self, text: str, column: ColumnOfTimes | None) -> list[str]:
        """Timetables write 22:15 as `2215` or `22.15`, and a spreadsheet keeps 10:30 as `0.4375`."""
        if self.start is None:
            return []
        if column and re.fullmatch(r"0[.,]\d{3,4}", text):
            return [say("{} is read as minutes; if it is a spreadsheet's time, format the cell as one", quoted(text))]
        doubtful = bool(re.fullmatch(r"([01]?\d|2[0-3])[.,][0-5]\d", text))
        if re.fullmatch(r"(1?\d|2[0-3])[0-5]\d", text):
            if column is None:  # A station's `end: 1440` is a round number of hours.
                doubtful = int(text) >= (1000 if int(text) % 60 else 1500)
            else:  # The smaller the number, the likelier it is to be minutes within a shift.
                doubtful = int(text) >= (1500 if column.has_minutes else 100 if column.has_clocks else 500)
        phrase = "a number such as `2215` or `22.15` is read as minutes from `start`; write a clock time as `22:15`"
        return [say(phrase)] * doubtful

    def _likeliest(self, minutes: float) -> float:
        """The day of a clock time that names none."""
        if self.end is not None and minutes % DAY <= self.end + 1e-6:
            return minutes % DAY
        return (minutes - _EARLIEST) % DAY + _EARLIEST


def _doubts_as_minutes(text: str) -> list[str]:
    """Raises `ValueError` for text that cannot safely be taken as a number of minutes."""
    plain = narrow(text)
    if re.fullmatch(r"0\d[0-5]\d", plain):
        raise ValueError(
            say(
                "{} may be minutes or a clock time; write `{}` or `{}:{}`",
                quoted(text),
                int(plain),
                plain[:2],
                plain[2:],
            )
        )
    if re.fullmatch(r"(0|4\d{4})[.,]\d{5,}", plain):
        hour, minute = divmod(round(float(plain.replace(",", ".")) % 1 * DAY), 60)
        raise ValueError(
            say(
                "{} looks like a spreadsheet's {}:{}; format the cell as a time",
                quoted(text),
                f"{hour:02}",
                f"{minute:02}",
            )
        )
    if date_in(plain) == plain.lower():
        raise ValueError(say("{} is a date alone; add a clock time such as `08:05`", quoted(text)))
    if not re.fullmatch(r"[+−-]?[\d., ]+", plain):
        raise ValueError(say("expected minutes or a clock time such as `08:05`, not {}", quoted(text)))
    if re.fullmatch(r"4\d{4}([.,]\d+)?", plain):
        return [say("{} is read as minutes; if it is a spreadsheet's date, format the cell as one", quoted(text))]
    return []
