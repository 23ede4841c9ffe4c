"""Checks a plan's JSON against the case and its rules. It uses neither the timing, nor the flow, nor the solver."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from pydantic import BaseModel, Field, FiniteFloat

from yardwright import IllegalPlan, plain, suggest
from yardwright_plugins.stage.model import Departure, Group, StageCase, Train, Work, tidy
from yardwright_plugins.stage.plan import StagePlan
from yardwright_plugins.stage.rulebook import Rulebook
from yardwright_plugins.stage.timing import Job, Schedule, T

_NAMES = {"break_up": "break-up", "make_up": "make-up"}


class _Entry(BaseModel, coerce_numbers_to_str=True, defer_build=True):
    pass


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


class _Document(_Entry):
    """What follows from the rest may be left out, but must be right if it is there."""

    break_up: list[_Job]
    make_up: list[_MakeUp]
    withdrawn: list[_Withdrawal] | None = None
    wagons: int | None = None
    trains: int | None = None
    mean_dwell_hours: FiniteFloat | None = None


def replay(case: StageCase, document: Mapping[str, Any]) -> StagePlan:
    given, book = _Document.model_validate(document), Rulebook(case)
    early = _jobs(case, "break_up", given.break_up, case.arrivals)
    if missing := [train for train in case.arrivals if train not in early]:
        raise _breach("break_up", missing[0].name, "every arrival must be broken up, and this one is not")
    schedule = Schedule(early, _jobs(case, "make_up", given.make_up, case.departures))
    loading = _Loading(book, schedule)
    loads = {entry.train: entry.takes for entry in given.make_up}
    for train in schedule.make_up:
        loading.load(train, loads[train.name])
    plan = StagePlan(case=case, status="feasible", schedule=schedule, takes=dict(loading.takes), book=book)
    _check_summary(plan, given)
    return plan


def _breach(work: Work, train: str, reason: str, rule: str = "") -> IllegalPlan:
    return IllegalPlan(f"{_NAMES[work]} of {plain(train)}", rule, plain(reason))


def _jobs(case: StageCase, work: Work, entries: Sequence[_Job], trains: Sequence[T]) -> dict[T, Job]:
    known = {train.name: train for train in trains}
    jobs: dict[T, Job] = {}
    for entry in sorted(entries, key=lambda entry: entry.start):
        if entry.train not in known:
            raise _breach(work, entry.train, f"there is no such train{suggest(entry.train, known)}")
        train = known[entry.train]
        if train in jobs:
            raise _breach(work, train.name, "it is in the plan twice")
        start, finish = tidy(entry.start), tidy(entry.start + train.minutes)
        wait = train.time - train.inspection - finish if work == "make_up" else start - train.time - train.inspection
        jobs[train] = Job(entry.engine, start, finish, tidy(wait))
        if reason := _mistimed(case, work, train, jobs[train]) or _misstated(entry, jobs[train]):
            raise _breach(work, train.name, reason)
    for (first, one), (second, other) in combinations(jobs.items(), 2):
        if one.engine == other.engine and other.start < one.finish:
            reason = f"engine {one.engine} is busy with {first.name} until {case.clock(one.finish)}"
            raise _breach(work, second.name, reason)
        if second.goes_before(first) and one.start < other.start:
            raise _breach(work, first.name, f"it starts before {second.name}, whose `sequence` is earlier")
    # A make-up's turn goes by its finish, since that is what is booked first.
    return jobs if work == "break_up" else dict(sorted(jobs.items(), key=lambda item: item[1].finish))


def _mistimed(case: StageCase, work: Work, train: Train, job: Job) -> str | None:
    if not 1 <= job.engine <= case.engines[work]:
        return f"there is no engine {job.engine}; the station has {case.engines[work]} for this work"
    if job.start < 0:
        return f"it starts at {case.clock(job.start)}, before the stage does"
    if job.wait < 0 and work == "break_up":
        return f"it starts at {case.clock(job.start)}, {plain(-job.wait)} min before its inspection ends"
    if job.wait < 0:
        return f"it finishes at {case.clock(job.finish)}, {plain(-job.wait)} min too late for its inspection"
    for begin, end in case.closed(work):
        if job.start < end and begin < job.finish:
            return f"it overlaps the closure from {case.clock(begin)} until {case.clock(end)}"
    return None


def _misstated(entry: _Job, job: Job) -> str | None:
    for key, stated, real in (("finish", entry.finish, job.finish), ("wait", entry.wait, job.wait)):
        if stated is not None and tidy(stated) != real:
            return f"its `{key}` is {plain(real)}, not {plain(stated)}"
    return None


class _Loading:
    """Hands the wagons out, train by train."""

    def __init__(self, book: Rulebook, schedule: Schedule) -> None:
        self.takes: Counter[tuple[Departure, Group]] = Counter()
        self._book, self._case, self._schedule = book, book.case, schedule
        self._left = {group: group.wagons for group in book.case.groups}

    def load(self, train: Departure, takes: Sequence[_Take]) -> None:
        for take in takes:
            self._take(train, take, self._open_groups(train, take))
        size = sum(take.wagons for take in takes)
        if size < train.min_wagons:
            raise _breach("make_up", train.name, f"it has {size} wagons, and needs {train.min_wagons}")
        if size > train.max_wagons:
            raise _breach("make_up", train.name, f"it has {size} wagons, and may have {train.max_wagons}")

    def _open_groups(self, train: Departure, take: _Take) -> list[Group]:
        """The groups that the take may mean, if the train may have them."""
        groups = self._case.groups_of(take.source, take.block)
        groups = [group for number, group in enumerate(groups, 1) if take.group in (None, number)]
        if take.block not in train.blocks:
            raise _breach("make_up", train.name, f"it may take block {' or '.join(train.blocks)}, not {take.block}")
        if not groups:
            raise _breach("make_up", train.name, f"there are no {_described(take)}")
        ready = self._schedule.sorted_at(groups[0])
        if ready > self._schedule.make_up[train].start:
            reason = f"it starts before the break-up of {take.source} finishes, at {self._case.clock(ready)}"
            raise _breach("make_up", train.name, reason)
        allowed = [group for group in groups if (train, group) in self._book.allowed]
        if not allowed:
            rule, reason = self._book.refusals[train, groups[0]]
            raise _breach("make_up", train.name, reason, rule)
        return allowed

    def _take(self, train: Departure, take: _Take, groups: Sequence[Group]) -> None:
        there, wanted = sum(self._left[group] for group in groups), take.wagons
        if not 0 < wanted <= there:
            raise _breach("make_up", train.name, f"it takes {wanted} {_described(take)}, and {there} are left for it")
        for group in groups:
            if wagons := min(wanted, self._left[group]):
                self.takes[train, group] += wagons
                self._left[group] -= wagons
                wanted -= wagons


def _described(take: _Take) -> str:
    return f"wagons of block {take.block} " + (f"from {take.source}" if take.source else "that are already sorted")


def _check_summary(plan: StagePlan, given: _Document) -> None:
    if given.withdrawn is not None:
        listed, real = sorted(entry.train for entry in given.withdrawn), sorted(t.name for t in plan.withdrawn)
        if listed != real:
            reason = (
                f"it lists {', '.join(listed) or 'none'}; the trains with no make-up are {', '.join(real) or 'none'}"
            )
            raise IllegalPlan("withdrawn", "", plain(reason))
    for key, figure in plan.figures().items():
        stated = getattr(given, key)
        if stated is not None and abs(stated - figure) > 0.0101:
            raise IllegalPlan(key, "", f"the plan says {plain(stated)}, but it comes to {plain(figure)}")
