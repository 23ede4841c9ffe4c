"""What `greedy` asks its strategies, and the draft that it shows them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from yardwright import BaseStrategy
from yardwright_plugins.stage.model import Arrival, Departure
from yardwright_plugins.stage.rulebook import Rulebook, Takes, sizes
from yardwright_plugins.stage.timing import Schedule, break_ups, make_ups


class Draft:
    """A break-up order and a make-up order, timed. Wagons go to the earliest trains first, up to their minimum."""

    def __init__(self, book: Rulebook, schedule: Schedule) -> None:
        self._book = book
        self.case = book.case
        self.schedule = schedule
        self.arrivals = tuple(schedule.break_up)
        self.departures = tuple(schedule.make_up)

    def reordered(
        self, *, arrivals: Sequence[Arrival] | None = None, departures: Sequence[Departure] | None = None
    ) -> Draft:
        """The draft with another break-up order, make-up order, or both."""
        early = self.schedule.break_up if arrivals is None else break_ups(self.case, arrivals)
        late = self.schedule.make_up if departures is None else make_ups(self.case, departures)
        return Draft(self._book, Schedule(early, late))

    def swept(self) -> Draft:
        """The draft with every train withdrawn that `sweep` cannot fill."""
        from yardwright_plugins.stage.allocation import sweep

        running = sweep(self._book, self.schedule)
        return Draft(self._book, Schedule(self.schedule.break_up, {t: self.schedule.make_up[t] for t in running}))

    @cached_property
    def takes(self) -> Takes:
        from yardwright_plugins.stage.allocation import fill  # networkx is slow to import

        return fill(self._book, self.schedule)

    @cached_property
    def short(self) -> dict[Departure, int]:
        """The trains that cannot run, in turn, and the wagons that each lacks."""
        wagons = sizes(self.takes)
        return {
            train: train.min_wagons - wagons[train]
            for train, job in self.schedule.make_up.items()
            if wagons[train] < train.min_wagons or job.start < 0
        }

    def related(self, train: Departure) -> list[Arrival]:
        """The arrivals whose wagons the train may take and misses, but could have if they were broken up at once."""
        start = self.schedule.make_up[train].start
        missed = {group.arrival for group in self._book.within_reach(train) if self.schedule.sorted_at(group) > start}
        return [arrival for arrival in self.case.arrivals if arrival in missed]

    def in_time_for(self, train: Departure) -> int:
        """How many wagons that the train may take are sorted when its make-up starts, whoever takes them."""
        start = self.schedule.make_up[train].start
        pools = (pool for pool in self._book.pools(0) if train in pool.takers)
        return sum(g.wagons for pool in pools for g in pool.groups if self.schedule.sorted_at(g) <= start)


class StageStrategy(BaseStrategy):
    """A way to change the orders so that a short train fills."""

    kind: ClassVar[str] = "stage"

    def proposals(self, draft: Draft, train: Departure) -> Iterable[Draft]:
        """Drafts made with `draft.reordered`, the most promising first.

        The search takes the first that brings the train more wagons, keeps every `sequence`, and makes no other
        train short. It then asks again.
        """
        return ()
