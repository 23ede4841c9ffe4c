"""A Robust-Rail scenario on its location, as the files of a case folder."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from pathlib import Path
from typing import Any, TypeVar

import yaml

from yardwright import Fault, Faults, Imported, InputError, read_json, say
from yardwright_plugins.depot.overload import peak, too_many
from yardwright_plugins.depot.robust_rail.files import (
    HEAD_FIRST,
    Incoming,
    Location,
    Member,
    Outgoing,
    Part,
    Scenario,
    Typed,
    validated,
)
from yardwright_plugins.depot.robust_rail.location import Layout, minutes

NO_PARKING_MINUTES = 5
T = TypeVar("T")


def convert(paths: Sequence[Path]) -> Imported | None:
    documents = {path: read_json(path) for path in paths if path.suffix.lower() == ".json" and path.is_file()}
    mappings = {path: data for path, data in documents.items() if isinstance(data, dict)}
    locations = [path for path, data in mappings.items() if "trackParts" in data]
    scenarios = [path for path, data in mappings.items() if "trainUnitTypes" in data or {"in", "out"} <= data.keys()]
    if not locations and not scenarios:
        return None
    others = [path for path in mappings if path not in locations]
    if not (len(locations) == len(others) == 1 and len(paths) == 2):
        cause = say("give two Robust-Rail files: a location and a scenario")
        raise InputError(Fault(", ".join(map(str, paths)), "", cause))
    layout = Layout(validated(Location, documents[locations[0]], locations[0]), str(locations[0]))
    return _Case(layout, validated(Scenario, documents[others[0]], others[0]), others[0]).imported()


def _csv(columns: str, rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns.split(), *rows])
    return text.getvalue()


def _clock(seconds: float) -> str:
    hour, minute = divmod(int(seconds // 60) % 1440, 60)
    return f"{hour:02}:{minute:02}"


def _yaml(data: dict[str, Any]) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)


class _Case:
    def __init__(self, layout: Layout, scenario: Scenario, path: Path) -> None:
        self.layout, self.scenario, self.path = layout, scenario, path
        self.faults = Faults()
        self.too_long: list[tuple[float, str, str, Part]] = []
        self.left_out = list(layout.left_out())
        self.types = {f"{kind.type_prefix}-{kind.carriages}": kind for kind in scenario.train_unit_types}
        self.types |= {kind.type: kind for kind in scenario.train_unit_types}
        present = {member.type for train in (*scenario.incoming, *scenario.in_standing) for member in train.members}
        self.present = [kind for name, kind in self.types.items() if name in present]
        self.minutes = {
            "reverse": self._slowest(
                "reverse",
                [k.reversal_duration or k.back_norm_time + k.back_addition_time * k.carriages for k in self.present],
            ),
            "split": self._slowest("split", [kind.split_duration for kind in self.present]),
            "combine": self._slowest("combine", [kind.combine_duration for kind in self.present]),
        }

    def imported(self) -> Imported:
        scenario = self.scenario
        standing = sorted(scenario.in_standing, key=lambda train: train.standing_index)
        arrivals = [row for train in standing for row in self._arrival(train, standing=True)]
        arrivals += [row for train in scenario.incoming for row in self._arrival(train, standing=False)]
        departures = [row for train in scenario.out for row in self._departure(train)]
        self._unrepeated([train.id for train in (*standing, *scenario.incoming)])
        self._unrepeated([train.id for train in scenario.out])
        self._refuse_long_trains()
        self.faults.stop_if_any()
        head = {"format": 1, "kind": "depot", "name": self.path.stem, "ruleset": "ruleset.yaml"}
        head |= {"start": _clock(scenario.start_time), "minutes": self.minutes}
        files = {
            "station.yaml": _yaml(head | self.layout.station() | {"workplaces": list(self._workplaces())}),
            "ruleset.yaml": _yaml({"format": 1, "extends": ["depot-standard"], "rules": dict(self._rules())}),
            "arrivals.csv": _csv("train time track end unit type length works", arrivals),
            "departures.csv": _csv("train time track end type unit", departures),
        }
        return Imported(files, [*self.left_out, *self._rest()])

    def _fault(self, train: str, cause: str) -> None:
        self.faults.add(Fault(str(self.path), say("train {}", train), cause))

    def _refuse_long_trains(self) -> None:
        """One line for them all. It also tells of an overload, which longer gateways would not mend."""
        if not self.too_long:
            return
        length, train, phrase, track = max(self.too_long, key=lambda entry: entry[0])
        causes = [say(phrase, length, track.name, track.length)]
        if others := [name for _, name, _, _ in self.too_long if name != train]:
            causes.append(say("these trains are too long as well: {}", ", ".join(others)))
        self._fault(train, "; ".join([*causes, *self._overload()]))

    def _overload(self) -> Iterator[str]:
        scenario = self.scenario
        changes = [(scenario.start_time, self._length(train.members)) for train in scenario.in_standing]
        changes += [(train.arrival, self._length(train.members)) for train in scenario.incoming]
        changes += [(train.departure or train.arrival, -self._length(train.train_units)) for train in scenario.out]
        length, second = peak(changes)
        room = sum(track.length for track in self.layout.tracks if track.parking_allowed)
        if length > room + 1e-6:
            yield too_many(length, _clock(second), room)

    def _length(self, units: Sequence[Typed]) -> float:
        return sum(self.types[unit.type].length for unit in units if unit.type in self.types)

    def _left_to_right(self, units: list[T], head_at: str | None) -> list[T]:
        return units[::-1] if self.scenario.schema_version >= HEAD_FIRST and head_at == "right" else units

    def _unrepeated(self, names: list[str]) -> None:
        for name, count in Counter(names).items():
            if count > 1:
                self._fault(name, say("{} trains have this name", count))

    def _time(self, seconds: float) -> float:
        return minutes(seconds - self.scenario.start_time // 60 * 60)

    def _slowest(self, action: str, seconds: list[float]) -> float:
        slowest = minutes(max(seconds, default=0))
        if len(set(seconds)) > 1:
            self.left_out.append(say("each type's own time to {}: all take the longest, {} minutes", action, slowest))
        return slowest

    def _track(self, train: str, part: str, units: Sequence[Typed], too_long: str) -> Part | None:
        """The train's track, if it can stand there. `too_long` is the phrase for a train that does not fit."""
        track, unknown = self.layout.parts.get(part), [unit.type for unit in units if unit.type not in self.types]
        if unknown:
            self._fault(train, say("`trainUnitTypes` has no type {}", unknown[0]))
        elif lacking := [unit.type for unit in units if not self.types[unit.type].length]:
            self._fault(train, say("`trainUnitTypes` gives no length for type {}", lacking[0]))
        elif track is None or track.type != "RailRoad":
            self._fault(train, say("the location has no track with the id {}", part))
        elif (length := self._length(units)) > track.length + 1e-6:
            self.too_long.append((length, train, too_long, track))
        else:
            return track
        return None

    def _end(self, train: str, track: Part, gate: str) -> str | None:
        end = self.layout.end_facing(track, gate)
        if end is None:
            self._fault(train, say("the track part with the id {} is at neither end of its track {}", gate, track.name))
        return end

    def _arrival(self, train: Incoming, standing: bool) -> Iterator[list[Any]]:
        phrase = "it is {} m long, longer than its arrival track {} ({} m)"
        if track := self._track(train.id, train.first_parking_track_part, train.members, phrase):
            time = None if standing else self._time(train.arrival)
            end = None if standing else self._end(train.id, track, train.entry_track_part)
            if not standing and train.departure > train.arrival:
                self.left_out.append(say("the `departure` of arriving train {}: it may move on at once", train.id))
            # A train that comes in by the left end has its head on the right.
            for unit in self._left_to_right(train.members, "right" if end == "left" else None):
                yield [
                    train.id,
                    time,
                    track.name,
                    end,
                    unit.id,
                    self.types[unit.type].type,
                    self.types[unit.type].length,
                    self._works(unit),
                ]

    def _works(self, unit: Member) -> str:
        seconds: dict[str, float] = {}
        for task in unit.tasks:
            if task.optional:
                self.left_out.append(say("the optional task {} of unit {}", task.type.work, unit.id))
            else:
                seconds[task.type.work] = seconds.get(task.type.work, 0) + task.duration
        return "|".join(f"{work}:{minutes(total)}" for work, total in seconds.items())

    def _departure(self, train: Outgoing) -> Iterator[list[Any]]:
        name, phrase = train.id, "it is {} m long, longer than its departure track {} ({} m)"
        if track := self._track(name, train.last_parking_track_part, train.train_units, phrase):
            end = self._end(name, track, train.leave_track_part)
            if 0 < train.arrival < train.departure:
                self.left_out.append(
                    say("the `arrival` of departing train {}: it need not be on its track early", name)
                )
            time = self._time(train.departure or train.arrival)
            for unit in self._left_to_right(train.train_units, end):
                yield [name, time, track.name, end, self.types[unit.type].type, unit.unit]

    def _workplaces(self) -> Iterator[dict[str, Any]]:
        facilities, scenario = self.layout.location.facilities, self.scenario
        for number, facility in enumerate(facilities, 1):
            alike = sum(other.type == facility.type for other in facilities)
            name = facility.type if alike == 1 else f"{facility.type} {facility.id or number}"
            tracks = [track.name for track in self.layout.tracks if track.id in facility.related_track_parts]
            works, window = [task.work for task in facility.task_types], facility.time_window
            if not tracks or not works:
                self.left_out.append(say("the facility {}, which has no task or no track with a length", name))
                continue
            if window:
                self.left_out.append(
                    say("the hours of {}, {} s to {} s: it is always open", name, window.start, window.end)
                )
            yield {"name": name, "tracks": tracks, "works": works, "capacity": facility.simultaneous_usage_count}
        if scenario.end_time is not None:
            self.left_out.append(say("the end time, {} s: a plan takes as long as it needs", scenario.end_time))

    def _rules(self) -> Iterator[tuple[str, dict[str, Any]]]:
        yield "formed-as-listed", {}
        if tracks := [track.name for track in self.layout.tracks if not track.parking_allowed]:
            # A limit shorter than a reversal would shut every dead end, and Robust-Rail allows reversing there.
            limit = max(NO_PARKING_MINUTES, ceil(self.minutes["reverse"]) + 1)
            yield "no-parking", {"use": "standing-limit", "tracks": tracks, "minutes": limit}
        unwired = [track.name for track in self.layout.tracks if not track.is_electrified]
        if unwired and (types := list(dict.fromkeys(kind.type for kind in self.present if kind.needs_electricity))):
            yield "not-electrified", {"use": "keep-off", "types": types, "tracks": unwired}

    def _rest(self) -> Iterator[str]:
        for train in self.scenario.out_standing:
            track = self.layout.parts.get(train.last_parking_track_part)
            units = "+".join(unit.type for unit in train.train_units)
            phrase = "`outStanding` train {}, {} on {} at the end: units may stay anywhere"
            yield say(phrase, train.id, units, track.name if track else train.last_parking_track_part)
        yield from (say("the location's `{}`", key) for key in dict.fromkeys(self.layout.location.unread()))
        yield from (say("the scenario's `{}`", key) for key in dict.fromkeys(self.scenario.unread()))
