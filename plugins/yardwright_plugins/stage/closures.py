"""A station's closures as spans of minutes. One that repeats gives a span for each of its days."""

from collections.abc import Iterator

from yardwright import CaseFiles, say
from yardwright.provisional.files import DAY
from yardwright_plugins.stage.files import ClosureEntry, StageFile
from yardwright_plugins.stage.model import Closure, tidy


def not_before(end: float, begin: float) -> float:
    """An end that would come before its beginning is on the next day."""
    return tidy(end + DAY) if end < begin else end


def read_closures(files: CaseFiles, station: StageFile, last: float) -> Iterator[Closure]:
    """`last` is the minute by which all work is surely over."""
    for index, entry in enumerate(station.closures):
        end = not_before(entry.until, entry.begin)
        if entry.days is None:
            if end < entry.begin:
                cause = say("`until` is more than a day before `from`")
                files.faults.add(files.document.fault(("closures", index, "until"), cause))
            yield Closure(entry.work, entry.begin, end)
        elif files.start_date is None and len(entry.days) < 7:
            cause = say("days of the week need a `start` with a date, such as `2026-03-05 08:00`")
            files.faults.add(files.document.fault(("closures", index, "days"), cause))
        else:
            weekday = files.start_date.weekday() if files.start_date else 0
            yield from _repeated(entry, station.start or 0, weekday, last)


def _repeated(entry: ClosureEntry, start: int, weekday: int, last: float) -> Iterator[Closure]:
    """A closure belongs to the day on which it begins. One that began before the stage may reach into it."""
    after_midnight = (start + entry.begin) % DAY
    length = entry.until - entry.begin
    # The same clock time twice, as from 00:00 until 00:00, is the whole day.
    length = length if length > DAY else length % DAY or DAY
    for day in range(-7, int((start + last) // DAY) + 1):
        begin = day * DAY + after_midnight - start
        if (weekday + day) % 7 in (entry.days or ()) and begin + length > 0:
            yield Closure(entry.work, tidy(begin), tidy(begin + length))
