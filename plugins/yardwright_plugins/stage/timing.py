"""When the engines work, for a given order: break-ups as early as can be, make-ups as late.

With one engine and no closure, these are equations 1 to 4 of Zhao et al. (2010).
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from yardwright_plugins.stage.model import Arrival, Departure, Group, StageCase, Train, tidy

T = TypeVar("T", bound=Train)


@dataclass(frozen=True)
class Job:
    """One train's break-up or make-up. Engines are numbered from 1."""

    engine: int
    start: float
    finish: float
    wait: float


@dataclass(frozen=True)
class Schedule:
    """Each train's job, in the order of their turns. A departure that has none is withdrawn."""

    break_up: Mapping[Arrival, Job]
    make_up: Mapping[Departure, Job]

    def sorted_at(self, group: Group) -> float:
        return self.break_up[group.arrival].finish if group.arrival else 0

    def connects(self, takes: Iterable[tuple[Departure, Group]]) -> bool:
        """Whether each of these groups is sorted by the time its train is made up."""
        return all(self.sorted_at(group) <= self.make_up[train].start for train, group in takes)

    def fits(self) -> bool:
        """Whether every make-up lies within the stage."""
        return all(job.start >= 0 for job in self.make_up.values())


class _Engines:
    """Books each job as early as an engine is free and no closure is in its way."""

    def __init__(self, count: int, closed: Sequence[tuple[float, float]]) -> None:
        self._free = [-float("inf")] * count
        self._closed = closed

    def book(self, earliest: float, minutes: float) -> tuple[int, float]:
        start = max(earliest, min(self._free))
        for begin, end in self._closed:
            if start < end and begin < tidy(start + minutes):
                start = end
        # The engine that has been idle the shortest, so that the others stay free for longer.
        engine = self._free.index(max(free for free in self._free if free <= start))
        self._free[engine] = tidy(start + minutes)
        return engine + 1, tidy(start)


def break_ups(case: StageCase, order: Sequence[Arrival]) -> dict[Arrival, Job]:
    engines = _Engines(min(case.engines["break_up"], len(order)), case.closed("break_up"))
    jobs: dict[Arrival, Job] = {}
    for train in order:
        earliest = max(train.ready, 0)
        if train.sequence is not None:
            earliest = max([earliest, *(job.start for other, job in jobs.items() if other.goes_before(train))])
        engine, start = engines.book(earliest, train.minutes)
        jobs[train] = Job(engine, start, tidy(start + train.minutes), tidy(start - train.ready))
    return jobs


def make_ups(
    case: StageCase, order: Sequence[Departure], before: Mapping[Departure, Job] | None = None
) -> dict[Departure, Job]:
    """The same booking with time run backwards. A start below 0 means that the order does not fit the stage.

    `before` is the schedule that is being tightened: it stands in for the trains that are not booked yet.
    """
    closed = sorted((-end, -begin) for begin, end in case.closed("make_up"))
    engines = _Engines(min(case.engines["make_up"], len(order)), closed)
    jobs = dict(before or {})
    for train in reversed(order):
        latest = train.due
        if train.sequence is not None:
            latest = min([latest, *(job.start + train.minutes for t, job in jobs.items() if train.goes_before(t))])
        engine, back = engines.book(-tidy(latest), train.minutes)
        jobs[train] = Job(engine, tidy(-back - train.minutes), -back, tidy(train.due + back))
    return {train: jobs[train] for train in order}


def timed(case: StageCase, arrivals: Sequence[Arrival], departures: Sequence[Departure]) -> Schedule:
    return Schedule(break_ups(case, arrivals), make_ups(case, departures))


def tightened(case: StageCase, schedule: Schedule) -> Schedule:
    """A legal schedule with all its slack taken out. No break-up gets later, and no make-up earlier."""
    while True:
        early, late = schedule.break_up, schedule.make_up
        arrivals = sorted(early, key=lambda train: (early[train].start, train.sequence or 0))
        departures = sorted(late, key=lambda train: (late[train].finish, train.sequence or 0))
        tighter = Schedule(break_ups(case, arrivals), make_ups(case, departures, late))
        if tighter == schedule:
            return tighter
        schedule = tighter


def straightened(case: StageCase, schedule: Schedule, takes: Collection[tuple[Departure, Group]]) -> Schedule:
    """The schedule with trains put back in the order of the timetable, wherever these takes still connect."""
    before = None
    while before is not schedule:
        before = schedule
        for pair in pairwise(before.break_up):
            if order := _set_right(schedule.break_up, *pair):
                trial = Schedule(break_ups(case, order), schedule.make_up)
                schedule = trial if trial.connects(takes) else schedule
        for one, other in pairwise(before.make_up):
            if turns := _set_right(schedule.make_up, one, other):
                trial = Schedule(schedule.break_up, make_ups(case, turns))
                schedule = trial if trial.fits() and trial.connects(takes) else schedule
    return schedule


def _set_right(order: Iterable[T], first: T, second: T) -> list[T] | None:
    """The order with these two exchanged, if their times are the wrong way round and no `sequence` forbids it."""
    exchanged = swapped(order, first, second) if first.time > second.time else None
    return exchanged if exchanged and in_sequence(exchanged) else None


def first_sorted(case: StageCase, group: Group) -> float:
    """When the group would be sorted if its train had an engine to itself."""
    return break_ups(case, [group.arrival])[group.arrival].finish if group.arrival else 0


def last_start(case: StageCase, train: Departure) -> float:
    """When the train's make-up would start if it had an engine to itself."""
    return make_ups(case, [train])[train].start


def first_come(trains: Sequence[T]) -> list[T]:
    """Trains in the order given, except that those with a `sequence` share their places out by it."""
    fixed = iter(sorted((train for train in trains if train.sequence is not None), key=lambda t: t.sequence or 0))
    return [train if train.sequence is None else next(fixed) for train in trains]


def in_sequence(order: Iterable[Train]) -> bool:
    fixed = [train for train in order if train.sequence is not None]
    return not any(second.goes_before(first) for first, second in pairwise(fixed))


def moved(order: Sequence[T], train: T, place: int) -> list[T]:
    """The order with the train at this place."""
    others = [other for other in order if other is not train]
    return [*others[:place], train, *others[place:]]


def swapped(order: Iterable[T], one: Train, other: Train) -> list[T]:
    """The order with two trains' turns exchanged."""
    trains = list(order)
    i, j = (next(k for k, train in enumerate(trains) if train is wanted) for wanted in (one, other))
    trains[i], trains[j] = trains[j], trains[i]
    return trains


def by_start(jobs: Mapping[T, Job]) -> list[tuple[T, Job]]:
    return sorted(jobs.items(), key=lambda item: item[1].start)
