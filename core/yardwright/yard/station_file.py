"""A yard's station.yaml: its shape, and the checks that need the whole of it."""

from collections import defaultdict
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

from yardwright.errors import suggest
from yardwright.files import CaseFiles, Choices, Count, Name, Number, Settings, StationHead, limits, one_of
from yardwright.files.fields import choices
from yardwright.files.words import Extra, Spellings, misspelling, quoted, tidy
from yardwright.files.yaml_tree import Loc
from yardwright.yard.model import Station, Timing, Track

FUNCTIONS = {
    "marshalling": ("1", "marshaling", "编组", "编组线"),
    "emergency": ("2", "应急", "应急线"),
    "parking": ("3", "存车", "存车线"),
    "loading": ("4", "装车", "装车线"),
    "unloading": ("5", "卸车", "卸车线"),
}
Side = Annotated[str, one_of({"left": ("左",), "right": ("右",)})]


def _link(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("a link is `[place, place, minutes]`, with a point in a number such as 1.5")
    return value


class TrackEntry(Settings):
    model_config = ConfigDict(extra="allow")

    name: Name
    function: Annotated[str, one_of(FUNCTIONS, others=True)]
    capacity: Count | None = None
    length_m: Number | None = None
    ends: Annotated[tuple[Side, ...], BeforeValidator(choices), Field(min_length=1)] = ("left",)
    through_minutes: Number | None = None
    minutes: Number = 0
    spots: Annotated[Count, Field(ge=1, le=limits.SPOTS)] | None = None
    commodities: Choices = ()


class Engine(Settings):
    at: Name
    length_m: Number = 0


class Minutes(Settings):
    couple: Number = 0
    uncouple: Number = 0
    per_wagon: Number = 0
    departure: Number = 0
    handling: Number = 0


class StationFile(StationHead):
    """A works yard."""

    engine: Engine
    minutes: Minutes = Field(default_factory=Minutes)
    junctions: tuple[Name, ...] = ()
    tracks: Annotated[list[TrackEntry], Field(min_length=1)]
    links: list[Annotated[tuple[Name, Name, Number], BeforeValidator(_link)]] = []


def read_station(files: CaseFiles) -> Station:
    """The station, with the faults of its layout added to `files.faults`."""
    return _Layout(files).station()


def _as_text(value: Any) -> str:
    """An unknown key's value for rules to read: a list becomes `a|b`."""
    if isinstance(value, dict):
        return "|".join(f"{key}:{_as_text(item)}" for key, item in value.items())
    return "|".join(map(_as_text, value)) if isinstance(value, list) else tidy(value or "")


class _Layout:
    def __init__(self, files: CaseFiles) -> None:
        self.files = files
        self.file = files.station(StationFile)
        self.tracks = tuple(self.track(i, entry) for i, entry in enumerate(self.file.tracks))
        self.places = Spellings()
        for i, track in enumerate(self.tracks):
            self.name_track(track.name, track, ("tracks", i, "name"))
        for i, junction in enumerate(self.file.junctions):
            self.name(junction, junction, ("junctions", i))
        known = Spellings(track.name for track in self.tracks)
        self.nicknames = {nick: known.find(name) or name for nick, name in self.file.nicknames.items()}
        for track in self.tracks:
            for nickname in (nick for nick, name in self.nicknames.items() if name == track.name):
                if not known.find(nickname):
                    self.name_track(nickname, track, ("nicknames", nickname))

    def fault(self, loc: Loc, cause: str) -> None:
        self.files.faults.add(self.files.document.fault(loc, cause))

    def warn(self, loc: Loc, cause: str) -> None:
        self.files.faults.warn(self.files.document.fault(loc, cause))

    def station(self) -> Station:
        before = len(self.files.faults.errors)
        station = Station(
            tracks=self.tracks,
            links=self.links(),
            junctions=self.file.junctions,
            engine_at=self.place(self.file.engine.at, ("engine", "at")),
            engine_length_m=self.file.engine.length_m,
            minutes=Timing(**dict(self.file.minutes)),
            nicknames=self.nicknames,
        )
        if len(self.files.faults.errors) == before:
            self.check_reach(station)
        return station

    def track(self, i: int, entry: TrackEntry) -> Track:
        extra = Extra({key: _as_text(value) for key, value in (entry.model_extra or {}).items()})
        absent = [key for key in TrackEntry.model_fields if key not in entry.model_fields_set]
        for key, text in extra.items():
            if not text and (key.isdigit() or ":" in key or "：" in key):
                hint = "write a decimal point, not a comma" if key.isdigit() else "write `key: value`, with a space"
                self.fault(("tracks", i, key), f"{quoted(key)} is a key with no value; {hint}")
            elif meant := misspelling(key, absent):
                self.warn(("tracks", i, key), f"{quoted(key)} is only kept for rules to read; did you mean `{meant}`?")
        if entry.function not in FUNCTIONS and (meant := misspelling(entry.function, FUNCTIONS)):
            cause = f"{quoted(entry.function)} is taken as the station's own word; did you mean `{meant}`?"
            self.warn(("tracks", i, "function"), cause)
        if entry.function.isdigit():
            self.fault(("tracks", i, "function"), f"no function {quoted(entry.function)}; the numbers are 1 to 5")
        if "|" in entry.name:
            self.fault(("tracks", i, "name"), f"{quoted(entry.name)} holds `|`, which separates alternatives")
        keys = {key: getattr(entry, key) for key in TrackEntry.model_fields}
        keys["ends"] = tuple(dict.fromkeys(entry.ends))
        return Track(**keys, extra=extra)

    def name(self, name: str, place: str, loc: Loc) -> bool:
        taken = name in self.places.meaning
        if taken:
            self.fault(loc, f"{quoted(name)} already names another track or place")
        self.places.add(name, place)
        return not taken

    def name_track(self, name: str, track: Track, loc: Loc) -> None:
        if self.name(name, f"{track.name}.{track.head}", loc):
            for side in ("left", "right"):
                self.name(f"{name}.{side}", f"{track.name}.{side}", loc)

    def place(self, name: str, loc: Loc) -> str:
        found = self.places.find(name)
        if not found:
            hint = suggest(name[:60], self.places.meaning) or "; list it under `tracks` or `junctions`"
            self.fault(loc, f"no track or junction {quoted(name)}{hint}")
        return found or name

    def links(self) -> tuple[tuple[str, str, float], ...]:
        links: dict[frozenset[str], tuple[str, str, float]] = {}
        through = {
            frozenset((f"{t.name}.left", f"{t.name}.right")) for t in self.tracks if t.through_minutes is not None
        }
        for i, (one, other, minutes) in enumerate(self.file.links):
            a, b = self.place(one, ("links", i, 0)), self.place(other, ("links", i, 1))
            pair = frozenset((a, b))
            if a == b:
                self.fault(("links", i), f"{quoted(a)} is linked to itself")
            elif pair in through:
                self.fault(("links", i), f"`through_minutes` already joins {quoted(a)} and {quoted(b)}")
            elif (first := links.setdefault(pair, (a, b, minutes))[2]) != minutes:
                self.fault(
                    ("links", i), f"{quoted(a)} and {quoted(b)} are linked twice, in {first:g} and {minutes:g} minutes"
                )
            if len(self.files.faults.errors) > 2 * limits.FAULTS:
                break
        return tuple(links.values())

    def check_reach(self, station: Station) -> None:
        """Warn of each track that the engine could not work even in an empty yard."""
        neighbours = defaultdict(set)
        through = [(f"{t.name}.left", f"{t.name}.right") for t in self.tracks if t.through_minutes is not None]
        for a, b in [link[:2] for link in station.links] + through:
            neighbours[a].add(b)
            neighbours[b].add(a)
        reached, edge = set(), {station.engine_at}
        while edge:
            reached |= edge
            edge = {place for near in edge for place in neighbours[near]} - reached
        for i, track in enumerate(self.tracks):
            if not any(f"{track.name}.{end}" in reached for end in track.ends):
                cause = f"no links lead from the engine to the {' or '.join(track.ends)} end of {quoted(track.name)}"
                self.warn(("tracks", i), f"{cause}, so it cannot be worked")
