"""The parts of a plan that the solver is asked to redo, each as large as it can just solve."""

from collections.abc import Callable
from random import Random

from yardwright_plugins.stage.formulation import Scope
from yardwright_plugins.stage.model import Departure, Train
from yardwright_plugins.stage.plan import StagePlan

_FIRST_SIZE, _LEAST_SIZE, _GROWTH = 20, 6, 1.15


def _stretch(plan: StagePlan, random: Random, size: int) -> list[Train]:
    """Trains that are worked at about the same time."""
    times: dict[Train, float] = {train: train.due - train.minutes for train in plan.withdrawn}
    times |= {train: job.finish for train, job in plan.schedule.break_up.items()}
    times |= {train: job.start for train, job in plan.schedule.make_up.items()}
    trains = sorted(times, key=times.__getitem__)
    first = max(0, min(random.randrange(len(trains)) - size // 2, len(trains) - size))
    return trains[first : first + size]


def _retime_a_stretch(plan: StagePlan, random: Random, size: int) -> Scope:
    return Scope(set(_stretch(plan, random, size)), set(plan.case.departures))


def _retime_a_scatter(plan: StagePlan, random: Random, size: int) -> Scope:
    trains = _stretch(plan, random, 2 * size)
    return Scope(set(random.sample(trains, min(size, len(trains)))), set(plan.case.departures))


def _retime_break_ups(plan: StagePlan, random: Random, size: int) -> Scope:
    return Scope(set(_stretch(plan, random, 2 * size)) & set(plan.case.arrivals), set(plan.case.departures))


def _retime_make_ups(plan: StagePlan, random: Random, size: int) -> Scope:
    return Scope(set(_stretch(plan, random, 2 * size)) & set(plan.case.departures), set(plan.case.departures))


def _reload_a_stretch(plan: StagePlan, random: Random, size: int) -> Scope:
    trains = {train for train in _stretch(plan, random, size) if isinstance(train, Departure)}
    return Scope(Scope.whole(plan.case).moving, trains)


def _reload_rivals(plan: StagePlan, random: Random, size: int) -> Scope:
    """Trains that want the same wagons."""
    pools = plan.book.pools(0)
    trains = dict.fromkeys(train for pool in random.sample(pools, len(pools)) for train in pool.takers)
    return Scope(Scope.whole(plan.case).moving, set(list(trains)[: size // 2]))


def _a_stretch_alone(plan: StagePlan, random: Random, size: int) -> Scope:
    """For a stage that is too large to reload or retime as a whole."""
    trains = set(_stretch(plan, random, 2 * size))
    return Scope(trains, {train for train in trains if isinstance(train, Departure)})


_KINDS: tuple[Callable[[StagePlan, Random, int], Scope], ...] = (
    _retime_a_stretch,
    _reload_a_stretch,
    _retime_break_ups,
    _retime_a_scatter,
    _retime_make_ups,
    _reload_rivals,
)


class Neighbourhoods:
    """Takes the kinds in turn. A kind grows while the solver finishes it, and shrinks when it does not."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self._sizes = [float(_FIRST_SIZE)] * len(_KINDS)
        self._kind = random.randrange(len(_KINDS))
        self._trains = 0

    def next(self, plan: StagePlan) -> Scope:
        self._kind = (self._kind + 1) % len(_KINDS)
        self._trains = len(plan.case.arrivals) + len(plan.case.departures)
        size = round(self._sizes[self._kind])
        if plan.book.is_large:
            return _a_stretch_alone(plan, self._random, size)
        return _KINDS[self._kind](plan, self._random, size)

    def adapt(self, *, solved: bool) -> None:
        size = self._sizes[self._kind] * (_GROWTH if solved else 1 / _GROWTH)
        self._sizes[self._kind] = max(_LEAST_SIZE, min(size, self._trains))
