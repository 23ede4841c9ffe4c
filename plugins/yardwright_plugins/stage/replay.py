"""Checks a plan's JSON against the case and its rules. It uses neither the timing, nor the flow, nor the solver."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, Generic

from pydantic import BaseModel, Field, FiniteFloat

from yardwright import IllegalPlan, plain, say, suggest
from yardwright_plugins.stage.model import Arrival, Departure, Group, StageCase, Train, Work, tidy
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.rulebook import Rulebook
from yardwright_plugins.stage.timing import Job, Schedule, T

_PLACES = {"break_up": "break-up of {}", "make_up": "make-up of {}"}


class _Entry(BaseModel, coerce_numbers_to_str=True, defer_build=True):
    day: str | None = None
    """Of the train that the entry names. It is needed only if that number comes back."""


class _Take(_Entry):
    source: str = Field("", alias="from")
    block: str
    wagons: int
    group: int | None = None


class _Withdrawal(_Entry):
    train: str


class _Job(_Entry):
    train: str
    engine: int = 1
    start: FiniteFloat
    finish: FiniteFloat | None = None
    wait: FiniteFloat | None = None


class _MakeUp(_Job):
    takes: list[_Take]


class _Document(BaseModel, defer_build=True):
    """What follows from the rest may be left out, but must be right if it is there."""

    break_up: list[_Job]
    make_up: list[_MakeUp]
    withdrawn: list[_Withdrawal] | None = None
    wagons: int | None = None
    trains: int | None = None
    mean_dwell_hours: FiniteFloat | None = None


def replay(case: StageCase, document: Mapping[str, Any]) -> StagePlan:
    given, book = _Document.model_validate(document), Rulebook(case)
    arrivals, departures = _Trains(case.arrivals), _Trains(case.departures)
    early = _jobs(case, "break_up", given.break_up, arrivals)
    if missing := [train for train in case.arrivals if train not in early]:
        raise _breach("break_up", missing[0].label, say("every arrival must be broken up, and this one is not"))
    schedule = Schedule(early, _jobs(case, "make_up", given.make_up, departures))
    loading = _Loading(book, schedule, arrivals)
    loads = {departures.find("make_up", entry.train, entry.day): entry.takes for entry in given.make_up}
    for train in schedule.make_up:
        loading.load(train, loads[train])
    plan = StagePlan(case=case, status="feasible", schedule=schedule, takes=dict(loading.takes), book=book)
    _check_summary(plan, given)
    return plan


def _breach(work: Work, train: str, reason: str, rule: str = "") -> IllegalPlan:
    return IllegalPlan(say(_PLACES[work], train), rule, plain(reason))


class _Trains(Generic[T]):
    """The arrivals or the departures, by their numbers."""

    def __init__(self, trains: Sequence[T]) -> None:
        self.named: dict[str, list[T]] = {}
        for train in trains:
            self.named.setdefault(train.name, []).append(train)

    def find(self, work: Work, name: str, day: str | None) -> T:
        if name not in self.named:
            raise _breach(work, name, say("there is no such train") + suggest(name, self.named))
        trains = [train for train in self.named[name] if day in (None, str(train.day)) or train.day is None]
        if len(trains) != 1:
            days = say(", ").join(str(train.day) for train in self.named[name])
            raise _breach(work, name, say("its `day` must be one of these: {}", days))
        return trains[0]


def _jobs(case: StageCase, work: Work, entries: Sequence[_Job], trains: _Trains[T]) -> dict[T, Job]:
    jobs: dict[T, Job] = {}
    for entry in sorted(entries, key=lambda entry: entry.start):
        train = trains.find(work, entry.train, entry.day)
        if train in jobs:
            raise _breach(work, train.label, say("it is in the plan twice"))
        start, finish = tidy(entry.start), tidy(entry.start + train.minutes)
        wait = train.time - train.inspection - finish if work == "make_up" else start - train.time - train.inspection
        jobs[train] = Job(entry.engine, start, finish, tidy(wait))
        if reason := _mistimed(case, work, train, jobs[train]) or _misstated(entry, jobs[train]):
            raise _breach(work, train.label, reason)
    for (first, one), (second, other) in combinations(jobs.items(), 2):
        if one.engine == other.engine and other.start < one.finish:
            reason = say("engine {} is busy with {} until {}", one.engine, first.label, case.when(one.finish))
            raise _breach(work, second.label, reason)
        if second.goes_before(first) and one.start < other.start:
            raise _breach(work, first.label, say("it starts before {}, whose `sequence` is earlier", second.label))
    # A make-up's turn goes by its finish, since that is what is booked first.
    return jobs if work == "break_up" else dict(sorted(jobs.items(), key=lambda item: item[1].finish))


def _mistimed(case: StageCase, work: Work, train: Train, job: Job) -> str | None:
    if not 1 <= job.engine <= case.engines[work]:
        return say("there is no engine {}; the station has {} for this work", job.engine, case.engines[work])
    if job.start < 0:
        return say("it starts at {}, before the stage does", case.when(job.start))
    if job.wait < 0 and work == "break_up":
        return say("it starts at {}, {} min before its inspection ends", case.when(job.start), -job.wait)
    if job.wait < 0:
        return say("it finishes at {}, {} min too late for its inspection", case.when(job.finish), -job.wait)
    for begin, end in case.closed(work):
        if job.start < end and begin < job.finish:
            return say("it overlaps the closure from {} until {}", case.when(begin), case.when(end))
    return None


def _misstated(entry: _Job, job: Job) -> str | None:
    for key, stated, real in (("finish", entry.finish, job.finish), ("wait", entry.wait, job.wait)):
        if stated is not None and tidy(stated) != real:
            return say("its `{}` is {}, not {}", key, real, stated)
    return None


class _Loading:
    """Hands the wagons out, train by train."""

    def __init__(self, book: Rulebook, schedule: Schedule, arrivals: _Trains[Arrival]) -> None:
        self._arrivals = arrivals
        self.takes: Counter[tuple[Departure, Group]] = Counter()
        self._book, self._case, self._schedule = book, book.case, schedule
        self._left = {group: group.wagons for group in book.case.groups}

    def load(self, train: Departure, takes: Sequence[_Take]) -> None:
        for take in takes:
            self._take(train, take, self._open_groups(train, take))
        size = sum(take.wagons for take in takes)
        if size < train.min_wagons:
            raise _breach("make_up", train.label, say("it has {} wagons, and needs {}", size, train.min_wagons))
        if size > train.max_wagons:
            raise _breach("make_up", train.label, say("it has {} wagons, and may have {}", size, train.max_wagons))

    def _open_groups(self, train: Departure, take: _Take) -> list[Group]:
        """The groups that the take may mean, if the train may have them."""
        known = take.source in self._arrivals.named
        source = self._arrivals.find("break_up", take.source, take.day) if known else None
        groups = self._case.groups_of(source, take.block) if known or not take.source else []
        groups = [group for number, group in enumerate(groups, 1) if take.group in (None, number)]
        if take.block not in train.blocks and not any(group.booked for group in groups) and train.blocks:
            reason = say("it may take block {}, not {}", say(" or ").join(train.blocks), take.block)
            raise _breach("make_up", train.label, reason)
        if not groups:
            raise _breach("make_up", train.label, say("there are no {}", _described(take)))
        booked, groups = groups[0].booked, [group for group in groups if train in self._case.takers(group)]
        if booked and not groups:
            raise _breach("make_up", train.label, say("the {} are booked on {}", _described(take), booked.label))
        if not groups:
            raise _breach("make_up", train.label, say("the {} are not booked on it", _described(take)))
        ready = self._schedule.sorted_at(groups[0])
        if ready > self._schedule.make_up[train].start:
            reason = say("it starts before the break-up of {} finishes, at {}", take.source, self._case.when(ready))
            raise _breach("make_up", train.label, reason)
        allowed = [group for group in groups if (train, group) in self._book.allowed]
        if not allowed:
            rule, reason = self._book.refusals[train, groups[0]]
            raise _breach("make_up", train.label, reason, rule)
        return allowed

    def _take(self, train: Departure, take: _Take, groups: Sequence[Group]) -> None:
        there, wanted = sum(self._left[group] for group in groups), take.wagons
        if not 0 < wanted <= there:
            reason = say("it takes {} {}, and {} are left for it", wanted, _described(take), there)
            raise _breach("make_up", train.label, reason)
        for group in groups:
            if wagons := min(wanted, self._left[group]):
                self.takes[train, group] += wagons
                self._left[group] -= wagons
                wanted -= wagons


def _described(take: _Take) -> str:
    if take.source:
        return say("wagons of block {} from {}", take.block, take.source)
    return say("wagons of block {} that are already sorted", take.block)


def _check_summary(plan: StagePlan, given: _Document) -> None:
    if given.withdrawn is not None:
        listed, real = sorted(entry.train for entry in given.withdrawn), sorted(t.name for t in plan.withdrawn)
        if listed != real:
            lists = (", ".join(names) or say("none") for names in (listed, real))
            raise IllegalPlan("withdrawn", "", say("it lists {}; the trains with no make-up are {}", *lists))
    for key, figure in plan.figures().items():
        stated = getattr(given, key)
        same = [figure, *[_dwell_with_latecomers(plan)] * (key == "mean_dwell_hours")]
        if stated is not None and all(abs(stated - one) > 0.0101 for one in same):
            raise IllegalPlan(key, "", say("the plan says {}, but it comes to {}", stated, figure))


def _dwell_with_latecomers(plan: StagePlan) -> float:
    """The mean that a stored plan may state, where wagons that come after the stage's end count below zero."""
    below = sum(wagons * min(plan.case.end - group.time, 0) for group, wagons in plan.left.items())
    return (plan.dwell + below) / 60 / max(1, sum(group.wagons for group in plan.case.groups))
