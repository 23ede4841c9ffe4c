"""A stage plan: the schedule, the allocation, and the figures that follow from them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from yardwright import Plan
from yardwright_plugins.stage.model import Arrival, Departure, Group, StageCase, Train
from yardwright_plugins.stage.reasons import why_withdrawn
from yardwright_plugins.stage.rulebook import Rulebook, Takes, sizes
from yardwright_plugins.stage.timing import Job, Schedule, by_start


@dataclass(kw_only=True, eq=False)
class StagePlan(Plan):
    case: StageCase
    schedule: Schedule
    takes: Takes
    book: Rulebook

    @cached_property
    def rank(self) -> tuple[int, ...]:
        return self.book.rank(self.schedule.make_up, self.takes)

    @cached_property
    def sizes(self) -> Counter[Departure]:
        return sizes(self.takes)

    @cached_property
    def left(self) -> dict[Group, int]:
        """The wagons that stay to the end."""
        left = {group: group.wagons for group in self.case.groups}
        for (_, group), wagons in self.takes.items():
            left[group] -= wagons
        return {group: wagons for group, wagons in left.items() if wagons}

    @property
    def wagons(self) -> int:
        return self.sizes.total()

    @property
    def trains(self) -> int:
        return len(self.schedule.make_up)

    @property
    def withdrawn(self) -> list[Departure]:
        return [train for train in self.case.departures if train not in self.schedule.make_up]

    @property
    def dwell(self) -> float:
        """In wagon-minutes. Wagons that come after the stage's end, and are not sent, have none."""
        sent = sum(wagons * (train.time - group.time) for (train, group), wagons in self.takes.items())
        return sent + sum(wagons * max(self.case.end - group.time, 0) for group, wagons in self.left.items())

    @property
    def mean_dwell_hours(self) -> float:
        return round(self.dwell / 60 / max(1, sum(group.wagons for group in self.case.groups)), 2)

    def load(self, train: Departure) -> list[tuple[Group, int]]:
        """What the train takes, the nearest block first."""
        return sorted(self._loads[train], key=lambda t: (train.place_of(t[0].block), self.schedule.sorted_at(t[0])))

    def earliest_start(self, train: Departure) -> float:
        """When the last of its wagons is sorted."""
        return max((self.schedule.sorted_at(group) for group, _ in self._loads[train]), default=0)

    def latest_finish(self, train: Arrival) -> float:
        """When the first make-up that takes its wagons starts or, with none, its own finish."""
        starts = (self.schedule.make_up[taker].start for taker in self._takers[train])
        return min(starts, default=self.schedule.break_up[train].finish)

    @cached_property
    def _loads(self) -> dict[Departure, list[tuple[Group, int]]]:
        loads = defaultdict(list)
        for (train, group), wagons in self.takes.items():
            loads[train].append((group, wagons))
        return loads

    @cached_property
    def _takers(self) -> dict[Arrival | None, list[Departure]]:
        takers = defaultdict(list)
        for train, group in self.takes:
            takers[group.arrival].append(train)
        return takers

    def figures(self) -> dict[str, float]:
        return {"wagons": self.wagons, "trains": self.trains, "mean_dwell_hours": self.mean_dwell_hours}

    def body(self) -> dict[str, Any]:
        return self.figures() | {
            "break_up": [
                _job(train, job) | {"latest_finish": self.latest_finish(train)}
                for train, job in by_start(self.schedule.break_up)
            ],
            "make_up": [
                _job(train, job)
                | {"earliest_start": self.earliest_start(train), "takes": [self._wagons(*t) for t in self.load(train)]}
                for train, job in by_start(self.schedule.make_up)
            ],
            "withdrawn": [_named("train", train) | {"reason": why_withdrawn(self, train)} for train in self.withdrawn],
            "left": [self._wagons(group, wagons) for group, wagons in self.left.items()],
        }

    def _wagons(self, group: Group, wagons: int) -> dict[str, Any]:
        entry = _named("from", group.arrival) | {"block": group.block, "wagons": wagons}
        entry |= {"for": group.booked.name} if group.booked else {}
        namesakes = self.case.groups_of(group.arrival, group.block)
        return entry | {"group": namesakes.index(group) + 1} if len(namesakes) > 1 else entry


def _named(key: str, train: Train | None) -> dict[str, Any]:
    day = {} if train is None or train.day is None else {"day": train.day}
    return {key: train.name if train else "", **day}


def _job(train: Train, job: Job) -> dict[str, Any]:
    return _named("train", train) | {"engine": job.engine, "start": job.start, "finish": job.finish, "wait": job.wait}
