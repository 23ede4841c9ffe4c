"""Clock times, as people and spreadsheets write them."""

import re

from yardwright.files.words import narrow, quoted

DAY = 1440
_EARLIEST = -360
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}日?)[ t,]*)?"
    r"(?P<before>上午|下午|凌晨|早上|晚上|am|pm)? ?"
    r"(?P<hour>\d{1,2})(?: ?[:h时点] ?(?P<minute>\d\d)分?(?::?(?P<second>(?<=[:分])\d\d(?:[.,]\d+)?)秒?)?)?"
    r" ?(?P<after>[ap]\.? ?m\.?|上午|下午)?"
    r"(?: ?\+ ?(?P<days>\d))?",
    re.ASCII,
)
# A spreadsheet shows a time that has no date as one on its own day zero.
_NO_DATE = re.compile("1899|1900|1904")


def read_clock(text: str) -> tuple[float, bool, str] | None:
    """Minutes after midnight, whether the text says which day, and any date in it. `None` if it is no clock time."""
    found = _CLOCK.fullmatch(narrow(text).lower())
    half = found and (found["before"] or found["after"])
    if not found or not (found["minute"] or half):
        return None
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 60 or hour > (12 if half else 47):
        raise ValueError(f"{quoted(text)} is not a time of day")
    if half:
        afternoon = half[0] in "p下晚"
        hour = 0 if (half, hour) == ("晚上", 12) else hour % 12 + 12 * afternoon
    minutes = hour * 60 + minute + second / 60 + DAY * int(found["days"] or 0)
    date = found["date"] or ""
    return minutes, bool(found["days"]) or hour > 23, "" if _NO_DATE.search(date) else date


def minutes_from(text: str, start: int | None) -> tuple[float | None, str]:
    """A clock time as minutes from `start`, and a doubt about it or "". `None` for what may be plain minutes."""
    clock = read_clock(text)
    if clock is None:
        _must_be_minutes(text)
        return None, ""
    minutes, day_given, date = clock
    minutes -= start or 0
    if not day_given:
        minutes = (minutes - _EARLIEST) % DAY + _EARLIEST
    if start is None:
        return minutes, "the station has no `start`, so clock times count from 00:00"
    return minutes, "dates are not read, only clock times; write `14:00+1` for the next day" if date else ""


def _must_be_minutes(text: str) -> None:
    plain = narrow(text)
    if re.fullmatch(r"0\d[0-5]\d", plain):
        raise ValueError(
            f"{quoted(text)} may be minutes or a clock time; write `{int(plain)}` or `{plain[:2]}:{plain[2:]}`"
        )
    if re.fullmatch(r"(0|4\d{4})[.,]\d{5,}", plain):
        hour, minute = divmod(round(float(plain.replace(",", ".")) % 1 * DAY), 60)
        raise ValueError(f"{quoted(text)} looks like a spreadsheet's {hour:02}:{minute:02}; format the cell as a time")
    if not re.fullmatch(r"[+−-]?[\d., ]+", plain):
        raise ValueError(f"expected minutes or a clock time such as `08:05`, not {quoted(text)}")
