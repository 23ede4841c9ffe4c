"""From the lines of a list, with their short names and remarks, to the hooks that they mean."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from yardwright import Fault, Faults, Station, Track, Wagon, YardCase, say
from yardwright.provisional.files import listed, quoted, there_are
from yardwright_plugins.yard.hooks import has_stops, is_shift
from yardwright_plugins.yard.lists.names import Names
from yardwright_plugins.yard.lists.remarks import Remarks
from yardwright_plugins.yard.lists.sections import Sections
from yardwright_plugins.yard.lists.shift import WRITTEN, Entry
from yardwright_plugins.yard.lists.words import side_in, unread

_PUSH = re.compile(r"[顶推]\D{0,2}\d+|\b(?:push|propel|shove) \d+", re.IGNORECASE)


@dataclass(frozen=True)
class Written:
    """A line as the list has it. `place` is where it stands, as a fault with no cause.

    A `count` of `None` is all the wagons, and 0 is a line on which the engine only runs.
    """

    place: Fault
    name: str
    do: str
    count: int | None
    end: str = ""
    remark: str = ""
    completes: Sequence[str] = ()
    engine: str = ""
    service: str = ""
    train: str = ""
    wagons: str = ""
    """The numbers of those that are served."""

    def fault(self, cause: str) -> Fault:
        return replace(self.place, cause=cause)


def plan_of(lines: Sequence[Written], station: Station, case: YardCase | None, faults: Faults) -> dict[str, Any]:
    """The plan's JSON, with the place in the list of each hook under `lines`. Raises `InputError` with every fault.

    That of a whole shift has no steps yet: see shift.py.
    """
    read = _Reading(lines, station, case, {})
    if hunches := read.hunches():
        read = min(read, _Reading(lines, station, case, hunches), key=lambda tried: len(tried.overdrawn))
    faults.errors += read.faults.errors
    faults.warnings += read.faults.warnings
    faults.stop_if_any()
    whole = Fault(lines[0].place.file if lines else "", "", "")
    if read.guesses:
        cause = say("short names are read as {}; the station's `nicknames` can say otherwise", "; ".join(read.guesses))
        faults.warn(replace(whole, cause=cause))
    if read.unread:
        cause = say("these remarks are not read, and change no hook: {}", listed(list(read.unread)[:8], "and"))
        faults.warn(replace(whole, cause=cause))
    warnings = list(dict.fromkeys(map(str, faults.warnings)))
    if read.remarks:
        return {"steps": [], WRITTEN: read.entries, "infer_completes": True, "warnings": warnings}
    return {"steps": read.steps, "infer_completes": True, "warnings": warnings, "lines": read.places}


class _Reading:
    """What the lines are read as. `spurs` are further nicknames, as `_renamed` uses."""

    def __init__(
        self, lines: Sequence[Written], station: Station, case: YardCase | None, spurs: Mapping[str, str]
    ) -> None:
        self.names, self.tracks, self.faults = Names(station), station.track_named, Faults()
        for spur, track in spurs.items():
            self.names.spellings.add(spur, track)
        self.sections = Sections(station, case.wagons if case else ())
        self.remarks = Remarks(case) if case and is_shift(case) else None
        self.runs = bool(case and has_stops(case))
        self.entries: list[Entry] = []
        self.strings: dict[str, list[Wagon]] = {}
        self.unread: dict[str, None] = {}
        self.guesses = [f"{quoted(spur)} = {track}" for spur, track in spurs.items()]
        self.chains: dict[str, list[Track]] = {}
        self.overdrawn: list[Written] = []
        self.lines = lines
        self.steps: list[dict[str, Any]] = []
        self.places: list[str] = []
        for line in lines:
            if self.remarks:
                self._enter(line, self.remarks)
                continue
            hooks = self._work(line)
            self.steps += [*hooks, *({"do": "complete", "order": order} for order in line.completes)]
            self.places += [line.place.place] * sum(hook["do"] != "run" for hook in hooks)

    def hunches(self) -> dict[str, str]:
        """Where a line picks more wagons than there are, its remark may name the track beyond."""
        found = {}
        for line in self.overdrawn:
            words, beyond = unread(line.remark), self.names.beyond(self.chains[line.name][-1].name)
            if words and len(beyond) == 1 and (alike := [word for word in self.unread if words[0].startswith(word)]):
                found[line.name + min(alike, key=len)] = beyond[0]
        return found

    def _enter(self, line: Written, remarks: Remarks) -> None:
        """A line of a whole shift's list."""
        services, engines = self.names.station.services, [engine.name for engine in self.names.station.every_engine]
        is_hook = services[line.service].coupled if line.service else line.do != "arrive"
        engine = remarks.engines.find(line.engine) or ""
        try:
            said = remarks.read(line.remark)
            said.wagons, said.train = remarks.wagons_in(line.wagons) or said.wagons, line.train or said.train
            if len(engines) > 1 and not engine and (is_hook or line.engine):
                raise ValueError(say("say which engine makes the hook on {}: {}", quoted(line.name), listed(engines)))
            if line.do == "arrive" and not said.train:
                raise ValueError(say("say in the remarks which train arrives"))
        except ValueError as error:
            if not any(fault.cause == str(error) for fault in self.faults.errors):
                self.faults.add(line.fault(str(error)))
            return
        line, count = replace(line, remark=said.rest), line.count
        entry = Entry(place=line.place, do=line.do, track="", said=said, engine=engine, count=count, end=line.end)
        if line.do in ("service", "arrive") or (count is None and self.names.track(line.name)):
            entries = [replace(entry, track=track.name, service=line.service) for track in self._chain(line)[-1:]]
        else:
            self.sections.held = self.strings.get(engine, [])
            entries = [replace(entry, **hook) for hook in self._work(line)]
            self.strings[engine] = self.sections.held
        self.entries += [*entries[:-1], *(replace(last, completes=line.completes) for last in entries[-1:])]

    def _work(self, line: Written) -> list[dict[str, Any]]:
        line = self._renamed(line)
        if line.count == 0 and not (line.do and self._section(line, [])[1]):
            if self.runs and (place := self.names.place(line.name)):
                return [{"do": "run", "track": place}]
            cause = say("no wagon is picked or dropped on {}, so this run of the engine is left out", quoted(line.name))
            self.faults.warn(line.fault(cause))
            return []
        if not (chain := self._chain(line)):
            return []
        section, more, remark = self._section(line, [track.name for track in chain])
        if push := _PUSH.search(remark):
            cause = "{}: a hook cannot push standing wagons along, so they are taken to stay where they are"
            self.faults.warn(line.fault(say(cause, quoted(push[0]))))
        try:
            end = line.end or side_in(remark, section or chain[0])
        except ValueError as error:
            self.faults.add(line.fault(str(error)))
            return []
        if not line.end:
            self.unread |= dict.fromkeys(unread(_PUSH.sub(" ", remark)))
        parts = list(self.sections.work(line.do, line.count, chain, section, more, end))
        self.overdrawn += [line] * self.sections.overdrawn
        hooks = [{"do": line.do, "track": track.name, "count": count, "end": end} for track, count in parts]
        if len(parts) > 1:
            each = " ".join(f"{track.name}{'+' if line.do == 'pick' else '-'}{count}" for track, count in parts)
            self.faults.warn(line.fault(say("a hook works one section, so this line is read as {}", quoted(each))))
        return hooks

    def _renamed(self, line: Written) -> Written:
        """A name and a word of the remark may together be a nickname, such as `P3 spur`."""
        words = re.findall(r"[^\W\d]+", line.remark)
        starts = [word[:size] for word in words for size in range(min(len(word), 8), 0, -1) if not word.isascii()]
        for word in (*words, *starts):
            track = self.names.spellings.find(line.name + word)
            if track and track not in self.names.rests(line.name):  # Its own sections are told apart later.
                return replace(line, name=track, remark=line.remark.replace(word, " ", 1))
        return line

    def _chain(self, line: Written) -> list[Track]:
        """The sections that a line's name stands for. What there is to say of a name is said once."""
        if line.name not in self.chains:
            track = self.names.track(line.name)
            self.chains[line.name] = [self.tracks[track]] if track else self._guess(line)
        return self.chains[line.name]

    def _guess(self, line: Written) -> list[Track]:
        name, tracks = quoted(line.name), self.names.rests(line.name)
        chains = sorted(self.names.chains(tracks), key=len, reverse=True)
        if chains and (len(chains) == 1 or len(chains[0]) > len(chains[1])):
            self.guesses.append(f"{name} = {' + '.join(track.name for track in chains[0])}")
            return chains[0]
        if chains:
            example = f"nicknames: {{{line.name}: {chains[0][0].name}}}"
            cause = say("{} could be {}; say which in station.yaml, as in {}", name, listed(tracks), quoted(example))
        else:
            cause = say("no track {}", name) + (self.names.spellings.hint(line.name) or there_are(self.tracks))
        if (count := sum(other.name == line.name for other in self.lines)) > 1:
            cause = say("{} ({} lines)", cause, count)
        self.faults.add(line.fault(cause))
        return []

    def _section(self, line: Written, chain: list[str]) -> tuple[Track | None, int, str]:
        """The section that the remark names, any further wagons that it gives that section, and the remark's rest."""
        rests = self.names.rests(line.name) if line.remark else {}
        for track in sorted(rests, key=lambda track: track not in chain) if len(rests) > 1 else ():
            if not rests[track] or rests[track].isdigit():
                continue
            pattern = rf"(?<![a-z]){re.escape(rests[track])}(?![a-z])( end|[头端])?(?: ?(\d\d?)(?!\d))?"
            # `北头` is the north end. It is in the section `北` of this track, but it does not name another track.
            if (said := re.search(pattern, line.remark, re.IGNORECASE)) and (track in chain or not said[1]):
                return self.tracks[track], int(said[2] or 0), line.remark.replace(said[0], " ")
        return None, 0, line.remark
