"""The check of a plan, action by action. It shares nothing with the search but the case and the rules."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from yardwright import IllegalPlan, say, suggest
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
            place = say("action {} ({} {})", number, entry.do, "+".join(entry.units))
            actions.append(depot.do(Action(**dict(entry))))
        place = say("the plan's end")
        plan = plan_of(case, actions, {entry.train: entry.reason for entry in file.cancelled})
        depot.close(plan)
        _check_totals(file, plan)
    except _Breach as breach:
        raise IllegalPlan(place, breach.rule, breach.reason) from None
    return plan


def _check_totals(file: _PlanFile, plan: DepotPlan) -> None:
    if file.status:
        _require(
            (file.status == "partial") == (plan.status == "partial"), say("it is {}, not {}", plan.status, file.status)
        )
    if file.delay is not None:
        _require(abs(file.delay - plan.delay) < 0.1, say("its delay is {} minutes, not {}", plan.delay, file.delay))
    _require(file.moves in (None, plan.moves), say("it has {} moves, not {}", plan.moves, file.moves))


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
        _require(action.start >= self.now, say("it starts at minute {}, before minute {}", action.start, self.now))
        self.now = action.start
        for unit in action.units:
            if unit not in self.case.units:
                raise _Breach(say("no unit `{}`", unit) + suggest(unit, self.case.units))
        blanks: dict[str, Any] = {} if action.do == "work" else {"work": None, "workplace": None, "crew": None}
        blanks |= {} if action.do == "move" else {"route": ()}
        blanks |= {} if action.do in ("arrive", "depart") else {"train": None}
        return replace(action, track=getattr(self, action.do)(action), **blanks)

    def close(self, plan: DepotPlan) -> None:
        _require(not self.arrivals, say("every train must arrive, and these do not: {}", ", ".join(self.arrivals)))
        for train in self.departures:
            _require(train in plan.cancelled, say("train {} neither departs nor is cancelled", train))
        for train in plan.cancelled:
            _require(
                train in self.departures, say("train {} is cancelled, but it departs or is not in the timetable", train)
            )
        self.now = inf
        for track, trains in self.trains.items():
            for units in trains:
                self._check_stand(track, units)

    def arrive(self, action: Action) -> str:
        train = self._on_time(self.arrivals, action)
        names = tuple(unit.name for unit in train.units)
        _require(action.units == names, say("train {} is {}", train.train, "+".join(names)))
        self._enter(f"{train.track}.{train.end}", action)
        return train.track

    def depart(self, action: Action) -> str:
        train = self._on_time(self.departures, action)
        wanted = "+".join(need.unit or need.type for need in train.needs)
        _require(train.suits(self._units(action.units)), say("train {} asks for {}", train.train, wanted))
        self._ask("check_formation", train, self._units(action.units))
        for unit in action.units:
            _require(not self.owed[unit], say("unit {} still needs {}", unit, ", ".join(self.owed[unit])))
        self._leave(f"{train.track}.{train.end}", action)
        return train.track

    def move(self, action: Action) -> str:
        route = action.route
        ends = [end_of(place) for place in (*route[:1], *route[-1:]) if track_of(place) in self.case.tracks]
        _require(sorted(ends) == list(ENDS), say("a route leads from one track's end to the facing end of another"))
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
        _require(whole[:size] == action.units != whole, say("this is not a left part of {}", "+".join(whole)))
        self._occupy(action, whole, self.case.split)
        self.trains[track][index : index + 1] = [whole[:size], whole[size:]]
        return track

    def combine(self, action: Action) -> str:
        track, index = self._find(action.units[0])
        pair = self.trains[track][index : index + 2]
        _require(
            len(pair) == 2 and pair[0] + pair[1] == action.units, say("these are not two neighbours, left to right")
        )
        self._occupy(action, action.units, self.case.combine)
        self.trains[track][index : index + 2] = [action.units]
        return track

    def work(self, action: Action) -> str:
        _require(len(action.units) == 1, say("a work is on one unit"))
        unit, work = action.units[0], action.work or ""
        _require(work in self.owed[unit], say("unit {} does not need `{}`, or has had it", unit, work))
        track, index = self._find(unit)
        minutes = self.owed[unit].pop(work)
        self._occupy(action, action.units, minutes)
        place = next((place for place in self.case.workplaces if place.name == action.workplace), None)
        if place is None or work not in place.works or track not in place.tracks:
            raise _Breach(say("no workplace `{}` offers {} on track {}", action.workplace or "", work, track))
        self._book(say("workplace {}", place.name), inf if place.capacity is None else place.capacity, action)
        crews = self.case.crews_for(work)
        crew = next((crew for crew in crews if crew.name == action.crew), None)
        _require(
            crew or not crews, say("{} takes one of these crews: {}", work, ", ".join(crew.name for crew in crews))
        )
        if crew:
            on_duty = crew.since - 1e-6 <= action.start and action.finish <= crew.until + 1e-6
            _require(on_duty, say("crew {} is off duty", crew.name))
            self._book(say("crew {}", crew.name), 1, action)
        self._ask("check_work", self.case.units[unit], work, place, crew)
        for other in self.trains[track][index]:
            self.worked[other] += minutes
        return track

    def _on_time(self, expected: dict[str, T], action: Action) -> T:
        _require(
            action.train in expected, say("train `{}` is not due to {}, or has done so", action.train or "", action.do)
        )
        train = expected.pop(action.train or "")
        _require(action.start > (train.time or 0) - TOLERANCE, say("it is early: its time is minute {}", train.time))
        self._occupy(action, action.units, 0)
        self._lock((f"{train.track}.{train.end}",), action)
        return train

    def _step(self, left: str, right: str) -> float:
        track = self.case.tracks.get(track_of(left))
        if track and track.through_minutes is not None and (left, right) == tuple(f"{track.name}.{e}" for e in ENDS):
            _require(not self.trains[track.name], say("it runs through {}, which is not empty", track.name))
            return track.through_minutes
        _require((left, right) in self.case.links, say("no link has {} on its left and {} on its right", left, right))
        return self.case.links[left, right]

    def _enter(self, place: str, action: Action) -> None:
        track, end = self.case.tracks[track_of(place)], end_of(place)
        trains = self.trains[track.name]
        trains.insert(0 if end == "left" else len(trains), action.units)
        held = sum(metres(self._units(train)) for train in trains)
        _require(
            held <= track.length_m + 1e-6, say("{} would hold {} m, and has {} m", track.name, held, track.length_m)
        )
        for unit in self._units(action.units):
            self._ask("check_standing", track, unit)
            self.came[unit.name], self.worked[unit.name] = (end, action.finish), 0

    def _leave(self, place: str, action: Action) -> None:
        track, end = self.case.tracks[track_of(place)], end_of(place)
        trains = self.trains[track.name]
        _require(trains, say("{} is empty", track.name))
        outermost = trains.pop(0 if end == "left" else -1)
        _require(outermost == action.units, say("the outermost train at {} is {}", place, "+".join(outermost)))
        for came, since in (self.came[unit] for unit in action.units):
            if came == end:
                _require(track.reversing, say("it reverses on {}, where that is not allowed", track.name))
                soonest = since + self.case.reverse
                _require(self.now > soonest - TOLERANCE, say("it cannot have reversed before minute {}", soonest))
        self._check_stand(track.name, action.units)

    def _check_stand(self, track: str, train: Train) -> None:
        for unit in self._units(train):
            limit, rule = self.rules.longest_stand(self.case.tracks[track], unit)
            stood = self.now - self.came[unit.name][1] - self.worked[unit.name]
            if stood > limit + TOLERANCE:
                if stood == inf:
                    raise _Breach(say("unit {} stands on {} for good, and may for {}", unit.name, track, limit), rule)
                raise _Breach(
                    say("unit {} stands on {} for {} minutes, and may for {}", unit.name, track, stood, limit), rule
                )

    def _occupy(self, action: Action, units: Train, minutes: float) -> None:
        _require(abs(action.finish - action.start - minutes) < TOLERANCE, say("it takes {} minutes", minutes))
        for unit in units:
            _require(self._over(self.busy[unit]), say("unit {} is busy until minute {}", unit, self.busy[unit]))
            self.busy[unit] = action.finish

    def _lock(self, places: Train, action: Action) -> None:
        needed = locks(self.case, places)
        for lock in needed:
            _require(self._over(self.locked[lock]), say("a move holds {} until minute {}", lock, self.locked[lock]))
        self.locked |= dict.fromkeys(needed, action.finish)

    def _book(self, what: str, capacity: float, action: Action) -> None:
        running = [finish for finish in self.booked[what] if not self._over(finish)]
        _require(len(running) < capacity, say("{} has no room for another work", what))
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
        raise _Breach(say("unit {} is not in the depot", unit))

    def _units(self, train: Train) -> tuple[Unit, ...]:
        return tuple(self.case.units[name] for name in train)
