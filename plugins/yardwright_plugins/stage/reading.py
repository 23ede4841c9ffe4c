"""From a stage's files to its case, with every fault that lies between rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any, TypeVar

from yardwright import CaseFiles, Fault, InputError, Spellings, say
from yardwright.provisional.files import DAY, Default, doubts_of_day, naming
from yardwright_plugins.stage.blocks import settle_blocks
from yardwright_plugins.stage.bookings import Bookings
from yardwright_plugins.stage.closures import not_before, read_closures
from yardwright_plugins.stage.files import ArrivalRow, DepartureRow, StageFile
from yardwright_plugins.stage.model import Arrival, Departure, Group, StageCase

R = TypeVar("R", ArrivalRow, DepartureRow)
Key = tuple[str, int]
"""A train's number, and its day counted from 0."""

_WAITING = 180
"""The most minutes that a train is believed to have stood unsorted at `start`, if its time names no day."""
_OF_THE_TRAIN = {
    "time": "train `{}` has two times: row {} gives another",
    "inspection": "train `{}` has two inspections: row {} gives another",
    "break_up": "train `{}` has two break-up times: row {} gives another",
    "sequence": "train `{}` has two turns: row {} gives another",
}


def read_case(files: CaseFiles) -> StageCase:
    inbound, outbound = files.table("arrivals", ArrivalRow), files.table("departures", DepartureRow)
    faults = files.faults
    try:
        station = files.station(StageFile)
    except InputError:
        # Ask again once the rows are compared, so that the user sees all the faults at once.
        _read_rows(inbound, outbound, _Calendar(files, 0, 0), files)
        station = files.station(StageFile)
    end = not_before(station.end, 0)
    if end < 0:
        faults.add(files.document.fault(("end",), say("`end` is more than a day before `start`")))
    calendar = _Calendar(files, station.start or 0, end)
    coming, leaving = _read_rows(inbound, outbound, calendar, files)
    settle_blocks(files, inbound, outbound, station.blocks)
    faults.warnings += _mistimed_trains([*map(_timed_row, coming.values()), *leaving.values()], calendar)
    faults.warnings += _late_in_the_list([*map(_timed_row, coming.values())])
    booked = any(row.booked_on for row in inbound)
    files.defaults["arrivals"] = [
        one for one in files.defaults.get("arrivals", ()) if booked or one.column != "for_day"
    ]
    files.defaults["arrivals"].append(Default("for", naming(Spellings(row.train for row in outbound))))

    names_in, names_out = calendar.names(list(coming)), calendar.names(list(leaving))
    arrivals = {key: _arrival(rows, station, names_in[key]) for key, rows in coming.items()}
    departures = sorted((_departure(r, station, names_out[k]) for k, r in leaving.items()), key=lambda t: t.time)
    bookings = Bookings(files, [(train, calendar.date_at(train.time)) for train in departures])
    arrival_of = {id(row): arrivals[key] for key, rows in coming.items() for row in rows}
    groups = tuple(_group(row, arrival_of.get(id(row)), bookings) for row in inbound)
    # Every arrival is broken up, however late, so closures that repeat must go on for a good while after the last.
    last = max([end, *(train.time + train.inspection for train in (*arrivals.values(), *departures))])
    closures = tuple(read_closures(files, station, last + 7 * DAY + sum(t.minutes for t in arrivals.values())))
    return StageCase(
        **files.common(),
        end=end,
        engines={"break_up": station.engines.break_up, "make_up": station.engines.make_up},
        closures=closures,
        arrivals=tuple(sorted(arrivals.values(), key=lambda train: train.time)),
        departures=tuple(departures),
        groups=groups,
    )


class _Calendar:
    """Tells trains of one number apart by their days, which only a stage of a day or more may do."""

    def __init__(self, files: CaseFiles, start: int, end: float) -> None:
        self.first, self.start, self.end = files.start_date, start, end

    def day(self, minute: float) -> int:
        return int((self.start + minute) // DAY)

    def date_at(self, minute: float) -> date | None:
        return self.first + timedelta(self.day(minute)) if self.first else None

    def trains(self, rows: Sequence[R]) -> dict[Key, list[R]]:
        """Each train's rows. A row with no time belongs to the train of its number above it, or else the first."""
        spellings, named = Spellings(), [row for row in rows if row.train]
        for row in named:
            row.train = spellings.adopt(row.train)
        days = {row.train: self.day(row.time) for row in reversed(named) if row.time is not None}
        trains: dict[Key, list[R]] = {}
        for row in named:
            if row.time is not None and self.end >= DAY - 1:
                days[row.train] = self.day(row.time)
            trains.setdefault((row.train, days.get(row.train, 0)), []).append(row)
        return trains

    def names(self, keys: Sequence[Key]) -> dict[Key, dict[str, Any]]:
        """For each train, the fields that say which it is."""
        uses = Counter(name for name, _ in keys)
        with_days = len(uses) < len(keys) or self.end > DAY
        days = {day: str(self.first + timedelta(day)) if self.first else day for _, day in keys}
        return {
            (name, day): {"name": name, "day": days[day] if with_days else None, "comes_back": uses[name] > 1}
            for name, day in keys
        }


def _read_rows(
    inbound: Sequence[ArrivalRow], outbound: Sequence[DepartureRow], calendar: _Calendar, files: CaseFiles
) -> tuple[dict[Key, list[ArrivalRow]], dict[Key, DepartureRow]]:
    coming, leaving = calendar.trains(inbound), calendar.trains(outbound)
    faults = files.faults
    faults.warnings += _unnamed_rows(inbound)
    faults.errors += _blockless_groups(inbound)
    # The rows that were refused may have held the bookings.
    if "arrivals" not in files.incomplete and not any(row.booked_on for row in inbound):
        faults.errors += _blockless_departures(outbound)
    for rows in coming.values():
        faults.errors += _arrival_faults(rows)
    for own in leaving.values():
        faults.errors += _departure_faults(own)
    return coming, {key: own[0] for key, own in leaving.items()}


def _first_given(rows: Sequence[ArrivalRow], column: str, usual: Any = None) -> Any:
    """One of a train's rows is enough to say what belongs to the train."""
    return next((getattr(row, column) for row in rows if getattr(row, column) is not None), usual)


def _timed_row(rows: Sequence[ArrivalRow]) -> ArrivalRow:
    return next((row for row in rows if row.time is not None), rows[0])


def _arrival(rows: Sequence[ArrivalRow], station: StageFile, names: dict[str, Any]) -> Arrival:
    return Arrival(
        **names,
        time=_first_given(rows, "time", 0),
        inspection=_first_given(rows, "inspection", station.minutes.arrival_inspection),
        minutes=_first_given(rows, "break_up", station.minutes.break_up),
        sequence=_first_given(rows, "sequence"),
        extra=rows[0].extra,
    )


def _departure(row: DepartureRow, station: StageFile, names: dict[str, Any]) -> Departure:
    return Departure(
        **names,
        time=row.time,
        inspection=station.minutes.departure_inspection if row.inspection is None else row.inspection,
        minutes=row.make_up or station.minutes.make_up,
        sequence=row.sequence,
        blocks=row.blocks,
        min_wagons=row.min_wagons,
        max_wagons=row.max_wagons,
        extra=row.extra,
    )


def _group(row: ArrivalRow, arrival: Arrival | None, bookings: Bookings) -> Group:
    booked = bookings.departure(row, arrival.time if arrival else 0)
    # Wagons that are booked on a train outside the stage get a block that no departure takes.
    block = row.block or (booked.name if booked else f"→{row.booked_on}")
    return Group(arrival=arrival, block=block, wagons=row.wagons, empty=row.empty, booked=booked, extra=row.extra)


def _unnamed_rows(rows: Sequence[ArrivalRow]) -> Iterator[Fault]:
    named = [row.row for row in rows if row.train]
    for row in (row for row in rows if not row.train):
        if row.time is not None:
            yield row.fault("train", say("no train is named, so these wagons count as sorted and `time` is unused"))
        elif named and named[0] < row.row < named[-1]:  # So a merged cell looks once it is saved as CSV.
            yield row.fault("train", say("blank means already sorted, not the train above; name it in every row"))


def _blockless_groups(inbound: Sequence[ArrivalRow]) -> Iterator[Fault]:
    lost = [row for row in inbound if not row.block and not row.booked_on]
    if lost and not lost[0].heading("block") and not lost[0].heading("for"):
        yield lost[0].fault("", say("no column `block` or `for`; add one, or map yours under the station's `columns`"))
    else:
        yield from (row.fault("block", say("blank, but every row needs a `block` or a `for`")) for row in lost)


def _blockless_departures(outbound: Sequence[DepartureRow]) -> Iterator[Fault]:
    bare = [row for row in outbound if not row.blocks]
    if bare and not bare[0].heading("blocks"):
        yield bare[0].fault("", say("no column `blocks`; add it, or map yours under the station's `columns`"))
    else:
        yield from (row.fault("blocks", say("blank, but every row needs one unless wagons are booked")) for row in bare)


def _arrival_faults(rows: Sequence[ArrivalRow]) -> Iterator[Fault]:
    for column, phrase in _OF_THE_TRAIN.items():
        given = [row for row in rows if getattr(row, column) is not None]
        for row in given:
            if getattr(row, column) != getattr(given[0], column):
                yield row.fault(column, say(phrase, row.train, given[0].row))
    if _first_given(rows, "time") is None:
        yield rows[0].fault("time", say("train `{}` needs a time", rows[0].train))


def _departure_faults(rows: Sequence[DepartureRow]) -> Iterator[Fault]:
    first = rows[0]
    for row in rows:
        if row.time != first.time:
            yield row.fault("time", say(_OF_THE_TRAIN["time"], row.train, first.row))
        elif row is not first:
            phrase = "train `{}` is already in row {}; write its blocks in one cell, as `a|b`"
            yield row.fault("train", say(phrase, row.train, first.row))
        if row.min_wagons > row.max_wagons:
            phrase = "the minimum of train `{}`, {}, is above its maximum, {}"
            yield row.fault("min_wagons", say(phrase, row.train, row.min_wagons, row.max_wagons))


def _mistimed_trains(rows: Sequence[ArrivalRow | DepartureRow], calendar: _Calendar) -> Iterator[Fault]:
    for row in rows:
        if row.time is not None and row.time > calendar.end:
            phrase = "train `{}` is timed after the stage's `end`; it is planned all the same"
            yield row.fault("time", say(phrase, row.train))
        elif isinstance(row, DepartureRow) and row.time < 0:
            phrase = "train `{}` is due to leave before the station's `start`; for the next day, write it as `{}+1`"
            hour, minute = divmod(round(calendar.start + row.time) % DAY, 60)
            yield row.fault("time", say(phrase, row.train, f"{hour:02}:{minute:02}"))


def _late_in_the_list(rows: Sequence[ArrivalRow]) -> Iterator[Fault]:
    """A train may have come before `start`. One that is listed after a train of the stage may be the next day's."""
    begun = False
    for row in rows:
        yield from doubts_of_day(row, "time") if begun or (row.time or 0) < -_WAITING else ()
        begun = begun or (row.time or 0) >= 0
