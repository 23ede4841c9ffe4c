"""The check of a plan, action by action. It shares nothing with the search but the case and the rules."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from yardwright import IllegalPlan, plain, suggest
from yardwright_plugins.depot.layout import locks
from yardwright_plugins.depot.model import ENDS, Action, Arrival, Departure, DepotCase, Unit, end_of, metres, track_of
from yardwright_plugins.depot.plan import DepotPlan, plan_of
from yardwright_plugins.depot.rule import Rulebook

TOLERANCE = 0.011
"""Minutes in a plan may be rounded to two decimals."""
T = TypeVar("T", Arrival, Departure)
Train = tuple[str, ...]


class _Entry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)


class _ActionEntry(_Entry):
    do: Literal["arrive", "move", "split", "combine", "work", "depart"]
    units: Annotated[tuple[str, ...], Field(min_length=1)]
    start: float
    finish: float
    train: str | None = None
    route: tuple[str, ...] = ()
    work: str | None = None
    workplace: str | None = None
    crew: str | None = None


class _Cancelled(_Entry):
    train: str
    reason: str = ""


class _PlanFile(_Entry):
    actions: list[_ActionEntry]
    cancelled: list[_Cancelled] = []
    status: Literal["optimal", "feasible", "partial"] | None = None
    delay: float | None = None
    moves: int | None = None


class _Breach(Exception):
    def __init__(self, reason: str, rule: str = "") -> None:
        self.reason, self.rule = reason, rule


def _require(holds: object, reason: str) -> None:
    if not holds:
        raise _Breach(reason)


def replay(case: DepotCase, document: Mapping[str, Any]) -> DepotPlan:
    file, depot = _PlanFile.model_validate(document), _Depot(case)
    actions, place = [], ""
    try:
        for number, entry in enumerate(file.actions, 1):
            place = f"action {number} ({entry.do} {'+'.join(entry.units)})"
            actions.append(depot.do(Action(**dict(entry))))
        place = "the plan's end"
        plan = plan_of(case, actions, {entry.train: entry.reason for entry in file.cancelled})
        depot.close(plan)
        _check_totals(file, plan)
    except _Breach as breach:
        raise IllegalPlan(place, breach.rule, breach.reason) from None
    return plan


def _check_totals(file: _PlanFile, plan: DepotPlan) -> None:
    if file.status:
        _require((file.status == "partial") == (plan.status == "partial"), f"it is {plan.status}, not {file.status}")
    if file.delay is not None:
        _require(abs(file.delay - plan.delay) < 0.1, f"its delay is {plan.delay:g} minutes, not {file.delay:g}")
    _require(file.moves in (None, plan.moves), f"it has {plan.moves} moves, not {file.moves}")


class _Depot:
    """Each track holds trains from left to right. Each method named for an action returns the track that it is on."""

    def __init__(self, case: DepotCase) -> None:
        self.case, self.rules, self.now = case, Rulebook(case), 0.0
        self.arrivals = {train.train: train for train in case.arrivals if train.time is not None}
        self.departures = {train.train: train for train in case.departures}
        self.trains: dict[str, list[Train]] = {name: [] for name in case.tracks}
        for train in case.arrivals:
            if train.time is None:
                self.trains[train.track].append(tuple(unit.name for unit in train.units))
        self.owed = {name: dict(unit.works) for name, unit in case.units.items()}
        self.came: dict[str, tuple[str, float]] = defaultdict(lambda: ("", 0))
        self.worked: dict[str, float] = defaultdict(float)
        self.busy: dict[str, float] = defaultdict(float)
        self.locked: dict[str, float] = defaultdict(float)
        self.booked: dict[str, list[float]] = defaultdict(list)

    def do(self, action: Action) -> Action:
        _require(
            action.start >= self.now, f"it starts at minute {plain(action.start)}, before minute {plain(self.now)}"
        )
        self.now = action.start
        for unit in action.units:
            _require(unit in self.case.units, f"no unit `{unit}`{suggest(unit, self.case.units)}")
        blanks: dict[str, Any] = {} if action.do == "work" else {"work": None, "workplace": None, "crew": None}
        blanks |= {} if action.do == "move" else {"route": ()}
        blanks |= {} if action.do in ("arrive", "depart") else {"train": None}
        return replace(action, track=getattr(self, action.do)(action), **blanks)

    def close(self, plan: DepotPlan) -> None:
        _require(not self.arrivals, f"every train must arrive, and these do not: {', '.join(self.arrivals)}")
        for train in self.departures:
            _require(train in plan.cancelled, f"train {train} neither departs nor is cancelled")
        for train in plan.cancelled:
            _require(train in self.departures, f"train {train} is cancelled, but it departs or is not in the timetable")
        self.now = inf
        for track, trains in self.trains.items():
            for units in trains:
                self._check_stand(track, units)

    def arrive(self, action: Action) -> str:
        train = self._on_time(self.arrivals, action)
        names = tuple(unit.name for unit in train.units)
        _require(action.units == names, f"train {train.train} is {'+'.join(names)}")
        self._enter(f"{train.track}.{train.end}", action)
        return train.track

    def depart(self, action: Action) -> str:
        train = self._on_time(self.departures, action)
        wanted = "+".join(need.unit or need.type for need in train.needs)
        _require(train.suits(self._units(action.units)), f"train {train.train} asks for {wanted}")
        self._ask("check_formation", train, self._units(action.units))
        for unit in action.units:
            _require(not self.owed[unit], f"unit {unit} still needs {', '.join(self.owed[unit])}")
        self._leave(f"{train.track}.{train.end}", action)
        return train.track

    def move(self, action: Action) -> str:
        route = action.route
        ends = [end_of(place) for place in (*route[:1], *route[-1:]) if track_of(place) in self.case.tracks]
        _require(sorted(ends) == list(ENDS), "a route leads from one track's end to the facing end of another")
        self._leave(route[0], action)
        minutes = sum(self._step(*pair) for pair in pairwise(route if ends[0] == "right" else route[::-1]))
        self._occupy(action, action.units, minutes)
        self._lock(route, action)
        self._ask("check_move", self._units(action.units), route)
        self._enter(route[-1], action)
        return track_of(route[-1])

    def split(self, action: Action) -> str:
        track, index = self._find(action.units[0])
        whole, size = self.trains[track][index], len(action.units)
        _require(whole[:size] == action.units != whole, f"this is not a left part of {'+'.join(whole)}")
        self._occupy(action, whole, self.case.split)
        self.trains[track][index : index + 1] = [whole[:size], whole[size:]]
        return track

    def combine(self, action: Action) -> str:
        track, index = self._find(action.units[0])
        pair = self.trains[track][index : index + 2]
        _require(len(pair) == 2 and pair[0] + pair[1] == action.units, "these are not two neighbours, left to right")
        self._occupy(action, action.units, self.case.combine)
        self.trains[track][index : index + 2] = [action.units]
        return track

    def work(self, action: Action) -> str:
        _require(len(action.units) == 1, "a work is on one unit")
        unit, work = action.units[0], action.work or ""
        _require(work in self.owed[unit], f"unit {unit} does not need `{work}`, or has had it")
        track, index = self._find(unit)
        minutes = self.owed[unit].pop(work)
        self._occupy(action, action.units, minutes)
        place = next((place for place in self.case.workplaces if place.name == action.workplace), None)
        if place is None or work not in place.works or track not in place.tracks:
            raise _Breach(f"no workplace `{action.workplace or ''}` offers {work} on track {track}")
        self._book(f"workplace {place.name}", inf if place.capacity is None else place.capacity, action)
        crews = self.case.crews_for(work)
        crew = next((crew for crew in crews if crew.name == action.crew), None)
        _require(crew or not crews, f"{work} takes one of these crews: {', '.join(crew.name for crew in crews)}")
        if crew:
            on_duty = crew.since - 1e-6 <= action.start and action.finish <= crew.until + 1e-6
            _require(on_duty, f"crew {crew.name} is off duty")
            self._book(f"crew {crew.name}", 1, action)
        self._ask("check_work", self.case.units[unit], work, place, crew)
        for other in self.trains[track][index]:
            self.worked[other] += minutes
        return track

    def _on_time(self, expected: dict[str, T], action: Action) -> T:
        _require(action.train in expected, f"train `{action.train or ''}` is not due to {action.do}, or has done so")
        train = expected.pop(action.train or "")
        _require(action.start > (train.time or 0) - TOLERANCE, f"it is early: its time is minute {plain(train.time)}")
        self._occupy(action, action.units, 0)
        self._lock((f"{train.track}.{train.end}",), action)
        return train

    def _step(self, left: str, right: str) -> float:
        track = self.case.tracks.get(track_of(left))
        if track and track.through_minutes is not None and (left, right) == tuple(f"{track.name}.{e}" for e in ENDS):
            _require(not self.trains[track.name], f"it runs through {track.name}, which is not empty")
            return track.through_minutes
        _require((left, right) in self.case.links, f"no link has {left} on its left and {right} on its right")
        return self.case.links[left, right]

    def _enter(self, place: str, action: Action) -> None:
        track, end = self.case.tracks[track_of(place)], end_of(place)
        trains = self.trains[track.name]
        trains.insert(0 if end == "left" else len(trains), action.units)
        held = sum(metres(self._units(train)) for train in trains)
        _require(held <= track.length_m + 1e-6, f"{track.name} would hold {held:g} m, and has {track.length_m:g} m")
        for unit in self._units(action.units):
            self._ask("check_standing", track, unit)
            self.came[unit.name], self.worked[unit.name] = (end, action.finish), 0

    def _leave(self, place: str, action: Action) -> None:
        track, end = self.case.tracks[track_of(place)], end_of(place)
        trains = self.trains[track.name]
        _require(trains, f"{track.name} is empty")
        outermost = trains.pop(0 if end == "left" else -1)
        _require(outermost == action.units, f"the outermost train at {place} is {'+'.join(outermost)}")
        for came, since in (self.came[unit] for unit in action.units):
            if came == end:
                _require(track.reversing, f"it reverses on {track.name}, where that is not allowed")
                soonest = since + self.case.reverse
                _require(self.now > soonest - TOLERANCE, f"it cannot have reversed before minute {plain(soonest)}")
        self._check_stand(track.name, action.units)

    def _check_stand(self, track: str, train: Train) -> None:
        for unit in self._units(train):
            limit, rule = self.rules.longest_stand(self.case.tracks[track], unit)
            stood = self.now - self.came[unit.name][1] - self.worked[unit.name]
            if stood > limit + TOLERANCE:
                how_long = "for good" if stood == inf else f"for {plain(stood)} minutes"
                raise _Breach(f"unit {unit.name} stands on {track} {how_long}, and may for {limit:g}", rule)

    def _occupy(self, action: Action, units: Train, minutes: float) -> None:
        _require(abs(action.finish - action.start - minutes) < TOLERANCE, f"it takes {plain(minutes)} minutes")
        for unit in units:
            _require(self._over(self.busy[unit]), f"unit {unit} is busy until minute {plain(self.busy[unit])}")
            self.busy[unit] = action.finish

    def _lock(self, places: Train, action: Action) -> None:
        needed = locks(self.case, places)
        for lock in needed:
            _require(self._over(self.locked[lock]), f"a move holds {lock} until minute {plain(self.locked[lock])}")
        self.locked |= dict.fromkeys(needed, action.finish)

    def _book(self, what: str, capacity: float, action: Action) -> None:
        running = [finish for finish in self.booked[what] if not self._over(finish)]
        _require(len(running) < capacity, f"{what} has no room for another work")
        self.booked[what] = [*running, action.finish]

    def _over(self, finish: float) -> bool:
        return finish <= self.now + TOLERANCE

    def _ask(self, question: str, *about: object) -> None:
        if refusal := self.rules.refusal(question, *about):
            raise _Breach(refusal[1], refusal[0])

    def _find(self, unit: str) -> tuple[str, int]:
        for track, trains in self.trains.items():
            for index, train in enumerate(trains):
                if unit in train:
                    return track, index
        raise _Breach(f"unit {unit} is not in the depot")

    def _units(self, train: Train) -> tuple[Unit, ...]:
        return tuple(self.case.units[name] for name in train)
