"""A Robust-Rail scenario on its location, as the files of a case folder."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from pathlib import Path
from typing import Any

import yaml

from yardwright import Fault, Faults, Imported, InputError, read_json
from yardwright_plugins.depot.robust_rail.files import (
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


def convert(paths: Sequence[Path]) -> Imported | None:
    documents = {path: read_json(path) for path in paths if path.suffix.lower() == ".json" and path.is_file()}
    locations, scenarios = (
        [path for path, data in documents.items() if isinstance(data, dict) and key in data]
        for key in ("trackParts", "trainUnitTypes")
    )
    if not locations and not scenarios:
        return None
    if not (len(locations) == len(scenarios) == 1 and len(paths) == 2):
        raise InputError(Fault(", ".join(map(str, paths)), "", "give two Robust-Rail files: a location and a scenario"))
    layout = Layout(validated(Location, documents[locations[0]], locations[0]), str(locations[0]))
    return _Case(layout, validated(Scenario, documents[scenarios[0]], scenarios[0]), scenarios[0]).imported()


def _csv(columns: str, rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns.split(), *rows])
    return text.getvalue()


def _yaml(data: dict[str, Any]) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)


class _Case:
    def __init__(self, layout: Layout, scenario: Scenario, path: Path) -> None:
        self.layout, self.scenario, self.path = layout, scenario, path
        self.faults = Faults()
        self.left_out = list(layout.left_out())
        self.types = {kind.type: kind for kind in scenario.train_unit_types}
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
        self._unrepeated([train.display_name for train in scenario.out])
        self.faults.stop_if_any()
        hour, minute = divmod(int(scenario.start_time // 60) % 1440, 60)
        head = {"format": 1, "kind": "depot", "name": self.path.stem, "ruleset": "ruleset.yaml"}
        head |= {"start": f"{hour:02}:{minute:02}", "minutes": self.minutes}
        files = {
            "station.yaml": _yaml(head | self.layout.station() | {"workplaces": list(self._workplaces())}),
            "ruleset.yaml": _yaml({"format": 1, "extends": ["depot-standard"], "rules": dict(self._rules())}),
            "arrivals.csv": _csv("train time track end unit type length works", arrivals),
            "departures.csv": _csv("train time track end type unit", departures),
        }
        return Imported(files, [*self.left_out, *self._rest()])

    def _fault(self, train: str, cause: str) -> None:
        self.faults.add(Fault(str(self.path), f"train {train}", cause))

    def _unrepeated(self, names: list[str]) -> None:
        for name, count in Counter(names).items():
            if count > 1:
                self._fault(name, f"{count} trains have this name")

    def _time(self, seconds: float) -> float:
        return minutes(seconds - self.scenario.start_time // 60 * 60)

    def _slowest(self, action: str, seconds: list[float]) -> float:
        slowest = minutes(max(seconds, default=0))
        if len(set(seconds)) > 1:
            self.left_out.append(f"each type's own time to {action}: all take the longest, {slowest:.3g} minutes")
        return slowest

    def _track(self, train: str, part: str, units: Sequence[Typed], role: str) -> Part | None:
        """The train's track, if it can stand there."""
        track, unknown = self.layout.parts.get(part), [unit.type for unit in units if unit.type not in self.types]
        if unknown:
            self._fault(train, f"`trainUnitTypes` has no type {unknown[0]}")
        elif track is None or track.type != "RailRoad":
            self._fault(train, f"the location has no track with the id {part}")
        elif (length := sum(self.types[unit.type].length for unit in units)) > track.length + 1e-6:
            self._fault(
                train, f"it is {length:g} m long, longer than its {role} track {track.name} ({track.length:g} m)"
            )
        else:
            return track
        return None

    def _end(self, train: str, track: Part, gate: str) -> str | None:
        end = self.layout.end_facing(track, gate)
        if end is None:
            self._fault(train, f"the track part with the id {gate} is at neither end of its track {track.name}")
        return end

    def _arrival(self, train: Incoming, standing: bool) -> Iterator[list[Any]]:
        if track := self._track(train.id, train.first_parking_track_part, train.members, "arrival"):
            time = None if standing else self._time(train.arrival)
            end = None if standing else self._end(train.id, track, train.entry_track_part)
            if not standing and train.departure > train.arrival:
                self.left_out.append(f"the `departure` of arriving train {train.id}: it may move on at once")
            for unit in train.members:
                yield [
                    train.id,
                    time,
                    track.name,
                    end,
                    unit.id,
                    unit.type,
                    self.types[unit.type].length,
                    self._works(unit),
                ]

    def _works(self, unit: Member) -> str:
        seconds: dict[str, float] = {}
        for task in unit.tasks:
            if task.optional:
                self.left_out.append(f"the optional task {task.type.work} of unit {unit.id}")
            else:
                seconds[task.type.work] = seconds.get(task.type.work, 0) + task.duration
        return "|".join(f"{work}:{minutes(total)}" for work, total in seconds.items())

    def _departure(self, train: Outgoing) -> Iterator[list[Any]]:
        name = train.display_name
        if track := self._track(name, train.last_parking_track_part, train.train_units, "departure"):
            end = self._end(name, track, train.leave_track_part)
            if 0 < train.arrival < train.departure:
                self.left_out.append(f"the `arrival` of departing train {name}: it need not be on its track early")
            for unit in train.train_units:
                yield [name, self._time(train.departure or train.arrival), track.name, end, unit.type, unit.id]

    def _workplaces(self) -> Iterator[dict[str, Any]]:
        facilities, scenario = self.layout.location.facilities, self.scenario
        for facility in facilities:
            alike = sum(other.type == facility.type for other in facilities)
            name = facility.type if alike == 1 else f"{facility.type} {facility.id}"
            tracks = [track.name for track in self.layout.tracks if track.id in facility.related_track_parts]
            works, window = [task.work for task in facility.task_types], facility.time_window
            if not tracks or not works:
                self.left_out.append(f"the facility {name}, which has no {'task' if tracks else 'track with a length'}")
                continue
            if window:
                self.left_out.append(f"the hours of {name}, {window.start:g} s to {window.end:g} s: it is always open")
            yield {"name": name, "tracks": tracks, "works": works, "capacity": facility.simultaneous_usage_count}
        if scenario.end_time is not None:
            self.left_out.append(f"the end time, {scenario.end_time:g} s: a plan takes as long as it needs")

    def _rules(self) -> Iterator[tuple[str, dict[str, Any]]]:
        if tracks := [track.name for track in self.layout.tracks if not track.parking_allowed]:
            # A limit shorter than a reversal would shut every dead end, and Robust-Rail allows reversing there.
            limit = max(NO_PARKING_MINUTES, ceil(self.minutes["reverse"]) + 1)
            yield "no-parking", {"use": "standing-limit", "tracks": tracks, "minutes": limit}
        unwired = [track.name for track in self.layout.tracks if not track.is_electrified]
        if unwired and (types := [kind.type for kind in self.present if kind.needs_electricity]):
            yield "not-electrified", {"use": "keep-off", "types": types, "tracks": unwired}

    def _rest(self) -> Iterator[str]:
        for train in self.scenario.out_standing:
            track = self.layout.parts.get(train.last_parking_track_part)
            units, where = "+".join(unit.type for unit in train.train_units), track.name if track else "its track"
            yield f"`outStanding` train {train.display_name}, {units} on {where} at the end: units may stay anywhere"
        for file, entry in (("location", self.layout.location), ("scenario", self.scenario)):
            for key in dict.fromkeys(entry.unread()):
                yield f"the {file}'s `{key}`"
