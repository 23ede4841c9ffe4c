"""A yard's `Station` from its file, with the checks that need the whole of it."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from yardwright import CaseFiles, Engine, Service, Spellings, Station, Timing, Track, say
from yardwright.provisional.files import (
    DAY,
    Extra,
    Loc,
    any_case,
    fold,
    limits,
    misspelling,
    narrow,
    quoted,
    sound_head,
    tidy,
)
from yardwright_plugins.yard.reading.station_file import (
    FUNCTIONS,
    EngineEntry,
    ServiceEntry,
    StationFile,
    SurveyedEngine,
    SurveyedFile,
    TrackEntry,
    WagonType,
)
from yardwright_plugins.yard.reading.station_survey import Surveyor, first_surveyed_key, is_surveyed
from yardwright_plugins.yard.reading.wagon_table import WagonRow


class _WithOneEngine(StationFile):
    engine: EngineEntry


class _SurveyedWithOneEngine(SurveyedFile):
    engine: SurveyedEngine


def _model(files: CaseFiles) -> type[StationFile]:
    data = any_case(files.document.data)
    if data.get("engine") and data.get("engines"):
        _fault(files, ("engines",), say("`engines` stands in place of `engine`; keep one of them"))
    if is_surveyed(data):
        return SurveyedFile if data.get("engines") else _SurveyedWithOneEngine
    if loc := first_surveyed_key(data):
        cause = "lengths of links, speeds and reversals are for a surveyed station; give each switch its `toe`"
        _fault(files, loc, say(cause))
    return StationFile if data.get("engines") else _WithOneEngine


def read_station(files: CaseFiles) -> tuple[Station, StationFile]:
    """The station, and its file as read. Faults in the file's shape raise `InputError`; others go to `files.faults`."""
    before = len(files.faults.errors)
    places = _Places(files)
    file = files.station(_model(files))
    tracks = tuple(_track(files, i, entry) for i, entry in enumerate(file.tracks))
    named = Station(tracks=tracks, links=(), engine_at="")
    engines = tuple(Engine(name=e.name, at=named.place(places[e.at]), length_m=e.length_m) for e in file.engines or ())
    first = file.engine or (file.engines or [])[0]
    station = Station(
        tracks=tracks,
        links=(),
        junctions=tuple(entry if isinstance(entry, str) else entry.name for entry in file.junctions),
        engine_at=named.place(places[first.at]),
        engine_length_m=first.length_m,
        minutes=Timing(**dict(file.minutes)),
        nicknames={nickname: places[name] for nickname, name in file.nicknames.items()},
        services={name: _service(name, entry) for name, entry in file.services.items()},
        engines=engines,
        shifts={name: round((file.start or 0) + minute) % DAY for name, minute in file.shifts.items()},
        spread={key: value for key, value in file.spread if value},
    )
    if isinstance(file, SurveyedFile):
        station = Surveyor(files, file, lambda typed: named.place(places[typed])).surveyed(station)
    else:
        links = [(named.place(places[a]), named.place(places[b]), minutes) for a, b, minutes in file.links]
        station = replace(station, links=_links(files, links, tracks))
    _check_names(files, station)
    if len(files.faults.errors) == before:
        _check_reach(files, station)
    _check_types(files, file.wagon_types)
    return station, file


def _service(name: str, entry: ServiceEntry) -> Service:
    keys: dict[str, Any] = dict(entry) | {"effect": entry.effect or ""}
    return Service(name=name, **keys)


def _check_names(files: CaseFiles, station: Station) -> None:
    """A closure or a crew's list gives an engine by its name alone, and a cell lists services with `>` and `?`."""
    taken = {fold(name) for name in (*station.track_named, *station.junctions)}
    for i, engine in enumerate(station.engines):
        if fold(engine.name) in map(fold, (other.name for other in station.engines[:i])):
            _fault(files, ("engines", i, "name"), say("{} already names another engine", quoted(engine.name)))
        elif fold(engine.name) in taken:
            cause = say("{} also names a track or place, which a closure of it would close too", quoted(engine.name))
            _warn(files, ("engines", i, "name"), cause)
    for name in station.services:
        if set(narrow(name)) & set(">?|→"):
            _fault(files, ("services", name), say("the name of a service cannot hold `>`, `?` or `|`"))


def _check_types(files: CaseFiles, types: dict[str, WagonType]) -> None:
    for name, entry in types.items():
        for key, value in (entry.model_extra or {}).items():
            loc = ("wagon_types", name, key)
            if value is None:
                _fault(files, loc, say("{} has no value; write `key: value`, with a point in a number", quoted(key)))
            elif meant := misspelling(key, WagonType.model_fields):
                _warn(files, loc, say("{} is only kept for rules to read; did you mean `{}`?", quoted(key), meant))
            elif key.lower() in WagonRow.model_fields:
                _fault(files, loc, say("{} differs from wagon to wagon, so a type cannot give it", quoted(key)))
            setattr(entry, key, _as_text(value))


def _fault(files: CaseFiles, loc: Loc, cause: str) -> None:
    files.faults.add(files.document.fault(loc, cause))


def _warn(files: CaseFiles, loc: Loc, cause: str) -> None:
    files.faults.warn(files.document.fault(loc, cause))


def _items(value: Any) -> list[tuple[int, Any]]:
    return list(enumerate(value)) if isinstance(value, list) else []


class _Places:
    """The names of places, checked as they were typed, so that a fault elsewhere in the file does not hide theirs."""

    def __init__(self, files: CaseFiles) -> None:
        self.files, self.known, self.unknown = files, Spellings(), 0
        data = any_case(files.document.data)
        for i, track in _items(data.get("tracks")):
            if isinstance(name := any_case(track).get("name"), str):
                self._define_track(tidy(name), tidy(name), ("tracks", i, "name"))
        tracks = set(self.known.meaning)
        for i, junction in _items(data.get("junctions")):
            if isinstance(name := any_case(junction).get("name", junction), str):
                self._define(tidy(name), tidy(name), ("junctions", i))
        for nickname, name in sound_head(files.document).nicknames.items():
            if nickname not in tracks and self[name] in tracks:
                self._define_track(nickname, self[name], ("nicknames", nickname))
        if tracks:
            self._check(any_case(data.get("engine")).get("at"), ("engine", "at"))
            for i, engine in _items(data.get("engines")):
                self._check(any_case(engine).get("at"), ("engines", i, "at"))
            for i, link in _items(data.get("links")):
                for side, place in _items(link)[:2]:
                    self._check(place, ("links", i, side))
                for key in ("from", "to"):
                    self._check(any_case(link).get(key), ("links", i, key))

    def __getitem__(self, typed: str) -> str:
        return self.known.find(typed) or typed

    def _define(self, name: str, place: str, loc: Loc) -> bool:
        taken = name in self.known.meaning
        if taken:
            _fault(self.files, loc, say("{} already names another track or place", quoted(name)))
        self.known.add(name, place)
        return not taken

    def _define_track(self, name: str, track: str, loc: Loc) -> None:
        if self._define(name, track, loc):
            for side in ("left", "right"):
                self._define(f"{name}.{side}", f"{track}.{side}", loc)

    def _check(self, typed: Any, loc: Loc) -> None:
        if isinstance(typed, str) and not self.known.find(typed) and self.unknown < limits.FAULTS:
            self.unknown += 1
            hint = self.known.hint(typed) or say("; list it under `tracks` or `junctions`")
            _fault(self.files, loc, say("no track or junction {}", quoted(typed)) + hint)


def _track(files: CaseFiles, i: int, entry: TrackEntry) -> Track:
    extra = Extra({key: _as_text(value) for key, value in (entry.model_extra or {}).items()})
    absent = [key for key in type(entry).model_fields if key not in entry.model_fields_set]
    for key, text in extra.items():
        if not text and (key.isdigit() or ":" in key or "：" in key):
            hint = (
                say("write a decimal point, not a comma") if key.isdigit() else say("write `key: value`, with a space")
            )
            _fault(files, ("tracks", i, key), say("{} is a key with no value; ", quoted(key)) + hint)
        elif entry.model_extra and entry.model_extra[key] is None and len(entry.commodities) == 1:
            _warn(files, ("tracks", i, key), say("{} is a key with no value; a list needs `[` and `]`", quoted(key)))
        elif meant := misspelling(key, absent):
            _warn(
                files,
                ("tracks", i, key),
                say("{} is only kept for rules to read; did you mean `{}`?", quoted(key), meant),
            )
    if entry.function.isdigit():
        _fault(files, ("tracks", i, "function"), say("no function {}; the numbers are 1 to 5", quoted(entry.function)))
    elif entry.function not in FUNCTIONS and (meant := misspelling(entry.function, FUNCTIONS)):
        cause = say("{} is taken as the station's own word; did you mean `{}`?", quoted(entry.function), meant)
        _warn(files, ("tracks", i, "function"), cause)
    if "|" in entry.name:
        _fault(files, ("tracks", i, "name"), say("{} holds `|`, which separates alternatives", quoted(entry.name)))
    keys = {key: getattr(entry, key) for key in TrackEntry.model_fields}
    keys["ends"] = tuple(dict.fromkeys(entry.ends))
    # A site's rules may have read these keys before its station was surveyed.
    typed = any_case(any_case(files.document.data)["tracks"][i])
    newer = {key: typed.get(key) for key in type(entry).model_fields if key not in TrackEntry.model_fields}
    kept = {key: _as_text(value) for key, value in newer.items() if isinstance(value, str)}
    return Track(**keys, extra=Extra({**extra, **kept}))


def _as_text(value: Any) -> str:
    """An unknown key's value for rules to read: a list becomes `a|b`."""
    if isinstance(value, dict):
        return "|".join(f"{key}:{_as_text(item)}" for key, item in value.items())
    return "|".join(map(_as_text, value)) if isinstance(value, list) else tidy(value or "")


def _through(tracks: tuple[Track, ...]) -> list[tuple[str, str]]:
    return [(f"{track.name}.left", f"{track.name}.right") for track in tracks if track.through_minutes is not None]


def _links(
    files: CaseFiles, listed: list[tuple[str, str, float]], tracks: tuple[Track, ...]
) -> tuple[tuple[str, str, float], ...]:
    """Each link once."""
    links: dict[frozenset[str], tuple[str, str, float]] = {}
    through = set(map(frozenset, _through(tracks)))
    for i, (a, b, minutes) in enumerate(listed):
        pair, both = frozenset((a, b)), say("{} and {}", quoted(a), quoted(b))
        if a == b:
            _fault(files, ("links", i), say("{} is linked to itself", quoted(a)))
        elif pair in through:
            _fault(files, ("links", i), say("`through_minutes` already joins {}", both))
        elif (first := links.setdefault(pair, (a, b, minutes))[2]) != minutes:
            _fault(
                files,
                ("links", i),
                say("{} are linked twice, in {} and {} minutes", both, f"{first:g}", f"{minutes:g}"),
            )
    return tuple(links.values())


def _check_reach(files: CaseFiles, station: Station) -> None:
    """Warn of each track that the engine could not work even in an empty yard."""
    neighbours = defaultdict(set)
    for a, b in [link[:2] for link in station.links] + _through(station.tracks):
        neighbours[a].add(b)
        neighbours[b].add(a)
    reached, edge = set(), {engine.at for engine in station.every_engine}
    while edge:
        reached |= edge
        edge = {place for near in edge for place in neighbours[near]} - reached
    for i, track in enumerate(station.tracks):
        if not any(f"{track.name}.{end}" in reached for end in track.ends):
            cause = say(
                "no links lead from the engine to the {} end of {}",
                say(" or ").join(map(say, track.ends)),
                quoted(track.name),
            )
            _warn(files, ("tracks", i), say("{}, so it cannot be worked", cause))
