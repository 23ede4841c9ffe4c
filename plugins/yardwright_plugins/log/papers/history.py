"""What a log remembers: its reports, where a wagon has been, and how long each has been on site."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from yardwright import Cell, Fault, InputError, Report, Table, say
from yardwright.provisional.files import quoted, some
from yardwright_plugins.log.journal import Entry
from yardwright_plugins.log.log import Log
from yardwright_plugins.log.wording import told
from yardwright_plugins.yard.replan.facts import Steps, TrackCheck, TrainChange, WagonChange

PLACES = {
    "track": "on {}",
    "train": "awaited with {}",
    "engine": "held by the engine {}",
    "lost": "lost from {}",
    "left": "left with {}",
    "service": "got `{}`",
    "defect": "found defective: {}",
}


class Movement(NamedTuple):
    """`how` is a key of `PLACES`."""

    wagon: str
    seq: int
    at: float
    how: str
    name: str

    def said(self) -> str:
        return say(PLACES[self.how], self.name).strip()


class Stay(NamedTuple):
    """A wagon's time on site. It `left` at that minute, or is still here."""

    wagon: str
    came: float
    left: float | None
    last: Movement


def movements(log: Log, wagon: str | None = None) -> list[Movement]:
    """Of one wagon, or of all by their numbers, without those that were undone."""
    query = f"SELECT * FROM movements {'' if wagon is None else 'WHERE wagon = ?'} ORDER BY wagon, seq, rowid"
    with log.store.reading():
        rows, undone = log.store.rows(query, *[wagon] * (wagon is not None)), log.journal.undone()
    return [Movement(*row) for row in rows if row[1] not in undone]


def wagons_like(log: Log, part: str) -> list[str]:
    """The wagons, past and present, that have this in their number. One that is just that stands alone."""
    if log.store.value("SELECT 1 FROM movements WHERE wagon = ? LIMIT 1", part):
        return [part]
    numbers = (number for (number,) in log.store.rows("SELECT DISTINCT wagon FROM movements"))
    return [number for number in numbers if _bare(part) in _bare(number)]


def _bare(number: str) -> str:
    return "".join(filter(str.isalnum, number)).casefold()


def stays(found: Iterable[Movement]) -> Iterator[Stay]:
    for wagon, own in groupby(found, lambda one: one.wagon):
        came, last = None, None
        for last in (one for one in own if one.how not in ("service", "defect")):
            if last.how == "left" and came is not None:
                yield Stay(wagon, came, last.at, last)
            came = None if last.how in ("left", "train") else last.at if came is None else came
        if came is not None and last:
            yield Stay(wagon, came, None, last)


def _hours(stay: Stay, now: float) -> float:
    return round(((now if stay.left is None else stay.left) - stay.came) / 60, 1)


def whereabouts(log: Log, part: str) -> Report:
    numbers, now = wagons_like(log, part), log.now()
    if len(numbers) != 1:
        cause = say("several wagons have {} in their number: {}", quoted(part), some(numbers))
        raise InputError(Fault("", "", cause if numbers else say("the log knows no wagon {}", quoted(part))))
    found, yard, when = movements(log, numbers[0]), log.yard(), log.when
    how, name = yard.whereabouts().get(numbers[0], ("", ""))
    place = say(PLACES[how], name).strip() if how else found[-1].said() if found else say("none")
    if how == "track":
        place += say(", number {} of {} from the head", yard.rakes[name].index(numbers[0]) + 1, len(yard.rakes[name]))
    facts: list[tuple[str, Cell]] = [(say("Now"), place)]
    if wagon := yard.wagons.get(numbers[0]):
        facts.append(
            (say("Cargo"), wagon.commodity if wagon.loaded else say("empty ({})", wagon.commodity or say("clean")))
        )
    facts += [(say("Hours on site"), _hours(stay, now)) for stay in list(stays(found))[-1:]]
    rows: list[list[Cell]] = [[when(one.at), one.said(), f"#{one.seq}" if one.seq else ""] for one in found]
    table = Table("movements", say("Where it has been"), list(map(say, ["Time", "What", "Report"])), rows)
    return Report(say("Wagon {}", numbers[0]), facts, [table], main="movements")


def time_on_site(log: Log, left_too: bool) -> Report:
    now, when = log.now(), log.when
    found = sorted(
        (stay for stay in stays(movements(log)) if left_too or stay.left is None), key=lambda s: -_hours(s, now)
    )
    rows: list[list[Cell]] = [[s.wagon, when(s.came), _hours(s, now), s.last.said()] for s in found]
    table = Table("stays", say("Time on site"), list(map(say, ["Number", "Since", "Hours", "Now"])), rows)
    notes = [say("A wagon that was here when the log was opened counts from then, {}.", when(0))]
    return Report(log.site().base.name, [(say("Wagons"), len(rows))], [table], notes, main="stays")


def report_table(log: Log, entries: Iterable[Entry]) -> Report:
    with log.store.reading():
        undone, rows = log.journal.undone(), list[list[Cell]]()
    for entry in entries:
        flags = [*[say("undone")] * (entry.seq in undone), *entry.said(), *filter(None, [entry.sent.get("note")])]
        fact, step = entry.fact, entry.fact.steps[-1] if isinstance(entry.fact, Steps) else {}
        wagons = fact.wagons if isinstance(fact, TrackCheck | TrainChange) else step.get("wagons")
        wagons = [fact.number] if isinstance(fact, WagonChange) else wagons or []
        row: list[Cell] = [f"#{entry.seq}", log.when(entry.at), told(entry, log.when), say("; ").join(flags)]
        row += [entry.sent.get("by"), entry.id, entry.shift, entry.sent["type"], step.get("id"), step.get("engine")]
        rows.append([*row, getattr(fact, "track", step.get("track")), " ".join(wagons), entry.at])
    detail = list(map(say, ["By", "Id", "Shift", "Kind", "Step", "Engine", "Track", "Wagons", "Minute of the log"]))
    columns = [*map(say, ["Report", "Time", "What", "Remarks"]), *detail]
    table = Table("reports", say("Reports"), columns, rows, detail_columns=detail)
    return Report(log.site().base.name, tables=[table], main="reports")
