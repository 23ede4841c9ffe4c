"""From a case folder to a depot, with every fault named."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import TypeVar

from yardwright import CaseFiles, Spellings, say, suggest
from yardwright.provisional.files import Default, doubts_of_day, naming
from yardwright_plugins.depot.model import (
    ENDS,
    Arrival,
    Crew,
    Departure,
    DepotCase,
    Need,
    Track,
    Unit,
    Workplace,
    metres,
)
from yardwright_plugins.depot.station_file import (
    ArrivalRow,
    CrewEntry,
    DepartureRow,
    DepotFile,
    TrackEntry,
    TrainRow,
    WorkplaceEntry,
)

R = TypeVar("R", bound=TrainRow)
Loc = tuple[int | str, ...]
DAY = 1440
MOST_UNITS = 1000
MOST_MINUTES = 60 * DAY


def read_case(files: CaseFiles) -> DepotCase:
    arrivals, departures = files.table("arrivals", ArrivalRow), files.table("departures", DepartureRow, required=False)
    # A row that was refused is missing from its train, which would draw faults that are not the user's.
    rows_sound = not files.faults.errors
    file = files.station(DepotFile)
    _respell(files.spellings(), file, arrivals, departures)
    files.faults.warnings += [doubt for row in arrivals for doubt in doubts_of_day(row, "time")]
    units = Spellings(row.unit for row in arrivals)
    works = Spellings(work for place in file.workplaces for work in place.works)
    files.defaults.setdefault("departures", []).append(Default("unit", naming(units)))
    files.defaults.setdefault("arrivals", []).append(Default("works", naming(works)))
    station = _Station(files, file)
    timetable = _Timetable(files, station)
    arriving = tuple(timetable.arrivals(arrivals)) if rows_sound else ()
    leaving = tuple(timetable.departures(departures)) if rows_sound else ()
    return DepotCase(
        tracks=station.tracks,
        links=station.links,
        crossings=tuple(file.crossings),
        workplaces=station.workplaces,
        crews=tuple(map(_crew, file.crews)),
        arrivals=arriving,
        departures=leaving,
        **dict(file.minutes),
        **files.common(),
    )


def _respell(
    words: Spellings, file: DepotFile, arrivals: Sequence[ArrivalRow], departures: Sequence[DepartureRow]
) -> None:
    """Give each work, type, unit and train one spelling: the ruleset's, or the station's, or the tables' first."""
    units = Spellings(row.unit for row in arrivals)
    entries: list[WorkplaceEntry | CrewEntry] = [*file.workplaces, *file.crews]
    for entry in entries:
        entry.works = tuple(dict.fromkeys(map(words.adopt, entry.works)))
    for arrival in arrivals:
        arrival.works = {words.adopt(work): minutes for work, minutes in arrival.works.items()}
    for departure in departures:
        departure.unit = departure.unit and (units.find(departure.unit) or departure.unit)
    for rows in (arrivals, departures):
        trains = Spellings()
        for row in rows:
            row.train, row.type = trains.adopt(row.train), words.adopt(row.type)


def _crew(entry: CrewEntry) -> Crew:
    since, until = entry.since or 0, inf if entry.until is None else entry.until
    return Crew(name=entry.name, works=entry.works, since=since, until=until + DAY * (until < since))


class _Station:
    def __init__(self, files: CaseFiles, file: DepotFile) -> None:
        self.files, self.file = files, file
        self.tracks = {entry.name: self._track(index, entry) for index, entry in enumerate(file.tracks)}
        self.places = [f"{name}.{end}" for name in self.tracks for end in ENDS]
        self.workplaces = tuple(Workplace(**dict(entry)) for entry in file.workplaces)
        self.works = [work for place in self.workplaces for work in place.works]
        for key in ("tracks", "workplaces", "crews"):
            self._unrepeated(key, [entry.name for entry in getattr(file, key)])
        self._unrepeated("junctions", file.junctions, taken=self.places)
        self.places += file.junctions
        self.links = self._links()
        self._check_crossings()
        self._check_crews()

    def fault(self, loc: Loc, cause: str) -> None:
        self.files.faults.add(self.files.document.fault(loc, cause))

    def warn(self, loc: Loc, cause: str) -> None:
        self.files.faults.warn(self.files.document.fault(loc, cause))

    def _track(self, index: int, entry: TrackEntry) -> Track:
        extra = entry.model_extra or {}
        for key in extra:
            if hint := suggest(key, TrackEntry.model_fields.keys() - entry.model_fields_set):
                self.warn(("tracks", index, key), say("`{}` is only kept for rules to read", key) + hint)
        return Track(**{key: getattr(entry, key) for key in TrackEntry.model_fields}, extra=extra)

    def _unrepeated(self, key: str, names: Iterable[str], taken: Iterable[str] = ()) -> None:
        seen = set(taken)
        for index, name in enumerate(names):
            if name in seen:
                self.fault((key, index), say("the name `{}` is used twice", name))
            seen.add(name)

    def _links(self) -> dict[tuple[str, str], float]:
        links: dict[tuple[str, str], float] = {}
        known = set(self.places)
        through = {(f"{t.name}.left", f"{t.name}.right") for t in self.tracks.values() if t.through_minutes is not None}
        for index, (left, right, minutes) in enumerate(self.file.links):
            loc = ("links", index)
            for place, inward in ((left, "left"), (right, "right")):
                if place in self.tracks and place not in known:
                    self.fault(loc, say("say which end of `{}`: `{}.left` or `{}.right`", place, place, place))
                elif place not in known:
                    self.fault(loc, say("no junction or track's end `{}`", place) + suggest(place, self.places))
                elif place.endswith(f".{inward}") and place not in self.file.junctions:
                    self.warn(
                        loc, say("this link leads from `{}` back along its track; the first place is the left", place)
                    )
            if left == right:
                self.fault(loc, say("`{}` is linked to itself", left))
            elif (left, right) in through:
                self.fault(loc, say("`through_minutes` already joins `{}` and `{}`", left, right))
            elif links.setdefault((left, right), minutes) != minutes:
                self.fault(loc, say("`{}` and `{}` are linked twice, with different minutes", left, right))
        linked = {place for pair in links for place in pair}
        for index, entry in enumerate(self.file.tracks):
            if len(self.tracks) > 1 and not any(f"{entry.name}.{end}" in linked for end in ENDS):
                self.warn(("tracks", index), say("no link leads to `{}`", entry.name))
        return links

    def _check_crossings(self) -> None:
        for index, crossing in enumerate(self.file.crossings):
            for name in crossing:
                if name not in self.file.junctions:
                    self.fault(("crossings", index), say("no junction `{}`", name) + suggest(name, self.file.junctions))

    def _check_crews(self) -> None:
        for index, crew in enumerate(self.file.crews):
            for work in crew.works:
                if work not in self.works:
                    self.warn(
                        ("crews", index, "works"), say("no workplace offers `{}`", work) + suggest(work, self.works)
                    )


class _Timetable:
    def __init__(self, files: CaseFiles, station: _Station) -> None:
        self.faults, self.station = files.faults, station
        self.units: dict[str, Unit] = {}
        self.standing = dict.fromkeys(station.tracks, 0.0)

    def arrivals(self, rows: list[ArrivalRow]) -> Iterator[Arrival]:
        if len(rows) > MOST_UNITS:
            self.faults.add(rows[MOST_UNITS].fault("", say("more than the limit of {} units", f"{MOST_UNITS:,}")))
            return
        for group in self._trains(rows):
            head, units = group[0], tuple(map(self._unit, group))
            if self._complete(head, ("track",) if head.time is None else ("track", "end")) and head.track:
                self._check_room(head, self.station.tracks[head.track], metres(units))
                end = None if head.time is None else head.end
                yield Arrival(train=head.train, time=head.time, track=head.track, end=end, units=units)

    def departures(self, rows: list[DepartureRow]) -> Iterator[Departure]:
        asked: dict[str, int] = {}
        for row in rows:
            self._check_need(row, asked)
        for group in self._trains(rows):
            head, needs = group[0], tuple(Need(row.type, row.unit) for row in group)
            if head.time is not None and head.time < 0:
                phrase = "train `{}` is due to leave before the station's `start`; for the next day, write it as `{}+1`"
                hour, minute = divmod(round((self.station.file.start or 0) + head.time) % DAY, 60)
                self.faults.warn(head.fault("time", say(phrase, head.train, f"{hour:02}:{minute:02}")))
            if self._complete(head, ("time", "track", "end")) and head.time is not None and head.track and head.end:
                yield Departure(train=head.train, time=head.time, track=head.track, end=head.end, needs=needs)

    def _trains(self, rows: Sequence[R]) -> Iterable[list[R]]:
        trains: dict[str, list[R]] = {}
        for row in rows:
            head = trains.setdefault(row.train, [])[:1] or [row]
            trains[row.train].append(row)
            for column in ("time", "track", "end"):
                if getattr(row, column) not in (None, getattr(head[0], column)):
                    cause = say("differs from row {}, the first of train `{}`", head[0].row, row.train)
                    self.faults.add(row.fault(column, cause))
            if abs(row.time or 0) > MOST_MINUTES:
                self.faults.add(row.fault("time", say("more than {} days from the start", MOST_MINUTES // DAY)))
        return trains.values()

    def _complete(self, row: TrainRow, columns: tuple[str, ...]) -> bool:
        blank = [column for column in columns if getattr(row, column) is None]
        for column in blank:
            self.faults.add(row.fault(column, say("train `{}` needs its `{}`", row.train, column)))
        return not blank

    def _unit(self, row: ArrivalRow) -> Unit:
        if row.unit in self.units:
            self.faults.add(
                row.fault("unit", say("unit `{}` is listed twice; a unit arrives once in a case", row.unit))
            )
        for work, minutes in row.works.items():
            if minutes > MOST_MINUTES:
                self.faults.add(row.fault("works", say("`{}` takes more than {} days", work, MOST_MINUTES // DAY)))
            elif work not in self.station.works:
                self.faults.warn(
                    row.fault("works", say("no workplace offers `{}`", work) + suggest(work, self.station.works))
                )
        self.units[row.unit] = Unit(name=row.unit, type=row.type, length=row.length, works=row.works, extra=row.extra)
        return self.units[row.unit]

    def _check_room(self, row: ArrivalRow, track: Track, length: float) -> None:
        if length > track.length_m + 1e-6:
            phrase = "train `{}` is {} m long, and its arrival track `{}` holds {} m"
            self.faults.add(row.fault("track", say(phrase, row.train, length, track.name, track.length_m)))
        elif row.time is None:
            self.standing[track.name] += length
            if (total := self.standing[track.name]) > track.length_m + 1e-6:
                phrase = "{} m of trains stand there at the start, and track `{}` holds {} m"
                self.faults.add(row.fault("track", say(phrase, total, track.name, track.length_m)))

    def _check_need(self, row: DepartureRow, asked: dict[str, int]) -> None:
        types = {unit.type for unit in self.units.values()}
        if row.unit is None:
            if row.type not in types:
                self.faults.warn(
                    row.fault("type", say("no unit of type `{}` arrives", row.type) + suggest(row.type, types))
                )
        elif row.unit not in self.units:
            self.faults.warn(
                row.fault("unit", say("unit `{}` never arrives", row.unit) + suggest(row.unit, self.units))
            )
        elif (actual := self.units[row.unit].type) != row.type:
            self.faults.add(
                row.fault("type", say("unit `{}` arrives as type `{}`, not `{}`", row.unit, actual, row.type))
            )
        elif asked.setdefault(row.unit, row.row) != row.row:
            self.faults.warn(row.fault("unit", say("row {} asks for unit `{}` too", asked[row.unit], row.unit)))
