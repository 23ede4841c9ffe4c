"""The papers' ways to fill a short train: make it up later, or break up its wagons' trains sooner."""

from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from yardwright import answer
from yardwright_plugins.stage.model import Arrival, Departure
from yardwright_plugins.stage.strategy import Draft, StageStrategy
from yardwright_plugins.stage.timing import moved


def _later(draft: Draft, train: Departure) -> Iterator[Draft]:
    """The train's make-up one turn later, then two, and so on for as long as that gains it time."""
    for place in range(draft.departures.index(train) + 1, len(draft.departures)):
        step = draft.reordered(departures=moved(draft.departures, train, place))
        yield step
        if step.schedule.make_up[train].wait == 0:
            return


def _sooner(draft: Draft, arrival: Arrival) -> Iterator[Draft]:
    """The arrival's break-up one turn sooner, then two, and so on for as long as that gains it time."""
    for place in reversed(range(draft.arrivals.index(arrival))):
        step = draft.reordered(arrivals=moved(draft.arrivals, arrival, place))
        yield step
        if step.schedule.break_up[arrival].start == max(arrival.ready, 0):
            return


def _walks(draft: Draft, train: Departure) -> Iterator[Iterator[Draft]]:
    yield _later(draft, train)
    for arrival in draft.related(train):
        yield _sooner(draft, arrival)


class LocalNeighbourhood(StageStrategy):
    """Move a short train's make-up back, or a related break-up forward, as far as every full train keeps its wagons.

    This is the greatest adjustment of Zhao et al. (2010), equations 7 and 8.
    """

    name = "local-neighbourhood"

    @answer
    def proposals(self, draft: Draft, train: Departure) -> Iterable[Draft]:
        kept = [(taker, group) for taker, group in draft.takes if taker not in draft.short]
        for walk in _walks(draft, train):
            yield from list(takewhile(lambda step: step.schedule.connects(kept), walk))[-1:]


class AdjacentSwaps(StageStrategy):
    """Exchange a short train's make-up with the next, or a related break-up with the one before (Chen et al. 2017)."""

    name = "adjacent-swaps"

    @answer
    def proposals(self, draft: Draft, train: Departure) -> Iterable[Draft]:
        for walk in _walks(draft, train):
            yield from islice(walk, 1)


class SteppingSwaps(StageStrategy):
    """Step a short train's make-up, or a related break-up, past several trains, one at a time (Chen et al. 2017).

    Other trains may be knocked on, and have their wagons allocated anew.
    """

    name = "stepping-swaps"

    @answer
    def proposals(self, draft: Draft, train: Departure) -> Iterable[Draft]:
        for walk in _walks(draft, train):
            yield from islice(walk, 1, None)
