"""A surveyed station's switches, lengths and coordinates, from its file."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

from pydantic import TypeAdapter, ValidationError

from yardwright import CaseFiles, Station, Track, say
from yardwright.provisional.files import Loc, any_case, listed, quoted
from yardwright.provisional.moves import Point, Survey
from yardwright_plugins.yard.reading.station_file import METRES, JunctionEntry, Line, SurveyedFile

Pair = tuple[str, str]
MINUTES_PER_METRE = 0.06  # at 1 km/h


def is_surveyed(data: dict[str, Any]) -> bool:
    """Whether some junction has `toe` or `ways`. `data` is the file as it was typed."""
    junctions = data.get("junctions")
    return isinstance(junctions, list) and any({"toe", "ways"} & any_case(entry).keys() for entry in junctions)


def first_surveyed_key(data: dict[str, Any]) -> Loc | None:
    """Where a file first uses what only a surveyed station has."""
    found: list[Loc] = [(key,) for key in ("kmh", "credit") if key in data]
    found += [("minutes", "reverse")] * ("reverse" in any_case(data.get("minutes")))
    for i, link in enumerate(data["links"] if isinstance(data.get("links"), list) else ()):
        in_metres = isinstance(link, list) and len(link) == 3 and METRES.fullmatch(str(link[2]))
        found += [("links", i)] * bool(in_metres or "length_m" in any_case(link))
    return found[0] if found else None


class Surveyor:
    """Gives a station its links and its `Survey`. `place` spells a typed name in full."""

    def __init__(self, files: CaseFiles, file: SurveyedFile, place: Callable[[str], str]) -> None:
        self.files, self.file, self.place = files, file, place
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        self.metres: dict[Pair, float] = {}
        self.lines: dict[Pair, tuple[Point, ...]] = {}

    def surveyed(self, station: Station) -> Station:
        links = self._links({f"{track.name}.{end}": track.name for track in station.tracks for end in _ENDS})
        ways = {entry.name: self._ways(i, entry) for i, entry in enumerate(self.file.junctions)}
        in_use = {*self.neighbours, *(engine.at for engine in station.every_engine)}
        tracks = tuple(self._track(i, track, in_use) for i, track in enumerate(station.tracks))
        survey = Survey(
            ways={name: found for name, found in ways.items() if found is not None},
            metres=self.metres,
            points={entry.name: entry.at for entry in self.file.junctions if entry.at},
            lines=self.lines,
            credit=self.file.credit,
        )
        return replace(station, tracks=tracks, links=links, survey=survey)

    def _fault(self, loc: Loc, cause: str) -> None:
        self.files.faults.add(self.files.document.fault(loc, cause))

    def _links(self, track_of: dict[str, str]) -> tuple[tuple[str, str, float], ...]:
        links = []
        for i, link in enumerate(self.file.links):
            a, b = self.place(link.start), self.place(link.to)
            both = say("{} and {}", quoted(a), quoted(b))
            taken = next((end for end in (a, b) if end in track_of and self.neighbours.get(end)), None)
            if a == b:
                self._fault(("links", i), say("{} is linked to itself", quoted(a)))
            elif b in self.neighbours.get(a, ()):
                self._fault(("links", i), say("{} are linked twice; put a junction on one of the two lines", both))
            elif a in track_of and track_of[a] == track_of.get(b):
                self._fault(("links", i), say("the track itself joins {}; put a junction on the loop", both))
            else:
                if taken:
                    cause = "{} already has a link, to {}; a track's end has only one, so put a switch before it"
                    self._fault(("links", i), say(cause, quoted(taken), quoted(self.neighbours[taken][0])))
                self.neighbours[a].append(b)
                self.neighbours[b].append(a)
                self.metres[a, b] = link.length_m
                self.lines |= {(a, b): link.line} if link.line else {}
                links.append((a, b, link.length_m * MINUTES_PER_METRE / (link.kmh or self.file.kmh)))
        return tuple(links)

    def _ways(self, i: int, entry: JunctionEntry) -> tuple[Pair, ...] | None:
        near, name, loc = self.neighbours.get(entry.name, []), quoted(entry.name), ("junctions", i)
        if entry.toe is not None and entry.ways is not None:
            self._fault(loc, say("{} has both `toe` and `ways`; keep one of them", name))
            return None
        toes = [self.place(toe) for toe in entry.toe or ()]
        ways = [(self.place(a), self.place(b)) for a, b in entry.ways or ()]
        named = dict.fromkeys([*toes, *(place for way in ways for place in way)])
        ways += product(toes, [leg for leg in near if leg not in toes])
        if strangers := [place for place in named if place not in near]:
            hint = say("; its neighbours are {}", listed(near, "and")) if near else say("; it has no links")
            self._fault(loc, say("{} is no neighbour of {}", quoted(strangers[0]), name) + hint)
        elif twice := [a for a, b in ways if a == b]:
            self._fault(loc, say("{} has a way from {} to itself", name, quoted(twice[0])))
        elif len(near) > 2 and not ways:
            cause = "{} has {} links, so it needs `toe` or `ways` to say how a train passes between {}"
            self._fault(loc, say(cause, name, len(near), listed(near, "and")))
        elif len(near) > 2 and (unused := [place for place in near if not any(place in way for way in ways)]):
            cause = say("{} has no way to {}, so no train passes there", name, quoted(unused[0]))
            self.files.faults.warn(self.files.document.fault(loc, cause))
        return None if entry.toe is None and entry.ways is None else tuple(ways)

    def _track(self, i: int, track: Track, in_use: set[str]) -> Track:
        entry, (left, right) = self.file.tracks[i], (f"{track.name}.{end}" for end in _ENDS)
        if entry.line is not None:
            try:
                self.lines[left, right] = _LINE.validate_python(entry.line)
            except ValidationError:
                cause = say("`line` is no list of points such as `[[6.98, 50.82], [6.99, 50.82]]`, so it is not drawn")
                self.files.faults.warn(self.files.document.fault(("tracks", i, "line"), cause))
        minutes = track.through_minutes
        if minutes is None and all(f"{track.name}.{end}" in in_use or end in track.ends for end in _ENDS):
            minutes = entry.length_m * MINUTES_PER_METRE / (entry.kmh or self.file.kmh)
        return replace(track, through_minutes=minutes)


_ENDS = ("left", "right")
_LINE: TypeAdapter[tuple[Point, ...]] = TypeAdapter(Line)
