"""One run of simulated annealing: a first schedule by rule, then repair after repair."""

from collections import Counter
from collections.abc import Sequence
from math import inf, log, sqrt
from random import Random
from typing import NamedTuple

from yardwright import Budget
from yardwright_plugins.depot.repair import Repair
from yardwright_plugins.depot.search.changes import Changer
from yardwright_plugins.depot.search.first import first_schedule
from yardwright_plugins.depot.search.fit import Fitter
from yardwright_plugins.depot.search.grid import Grid, Units
from yardwright_plugins.depot.search.matching import Matcher
from yardwright_plugins.depot.search.schedule import Schedule

# Energy is counted in moves.
MISSING, CANCELLED, UNDONE = 1e9, 1e6, 1e3


class Lateness(NamedTuple):
    """The energy of a late train: so much for being late at all, for the root of its minutes, and for each minute."""

    train: float
    root: float
    minute: float


FEW_TRAINS = Lateness(6, 0.7, 0)
"""Plans rank by minutes late, but counting the late trains leads sooner to a plan with none."""
BOTH = Lateness(6, 0.7, 0.5)
FEW_MINUTES = Lateness(0, 0, 1)


class Annealer:
    def __init__(self, matcher: Matcher, repairs: Sequence[Repair], dice: Random, budget: Budget) -> None:
        self.budget = budget
        self.grid: Grid = matcher.grid
        self.dice = dice
        self.schedule = Schedule(self.grid)
        self.fitter = Fitter(self.schedule, dice)
        self.changer = Changer(self.fitter, matcher, repairs)
        self.energy = 0.0
        self.lateness = FEW_TRAINS
        self.steps = 0
        self.urgency: Counter[int] = Counter()

    def begin(self, formed: dict[int, Units]) -> None:
        first_schedule(self.fitter, formed, Counter(), self._behind)
        self.measure()

    def begin_with_unplaced_first(self, formed: dict[int, Units]) -> None:
        """Begin again, with the trains that have most often found no place, or lost their departure, ahead of the rest.

        In a tight depot an early train takes the only room that would do for a later one.
        """
        schedule = self.schedule
        lost = [unit for number, units in formed.items() if number not in schedule.formed for unit in units]
        for unit in schedule.missing() or lost:
            self.urgency[self.grid.arrival_of[unit]] += self.dice.randint(0, 2)
        first_schedule(self.fitter, formed, self.urgency, self._behind)
        self.measure()

    def _behind(self, done: float) -> bool:
        """Whether a first schedule that has come so far would, at this pace, use up the time."""
        seconds = self.budget.seconds
        return self.budget.stopped or (seconds is not None and self.budget.elapsed > seconds * (0.3 + 0.5 * done))

    def weigh(self, lateness: Lateness) -> None:
        self.lateness = lateness
        self.measure()

    def measure(self) -> None:
        self.energy = self._energy() + MISSING * len(self.schedule.missing())
        self.changer.draft.refresh()

    def step(self, temperature: float) -> bool:
        """Try one change, and say whether it was kept."""
        schedule, dice = self.schedule, self.dice
        self.steps += 1
        schedule.board.work += 20 + len(schedule.legs)
        before, absent = schedule.snapshot(), schedule.missing()
        limit = self.energy - temperature * log(1 - dice.random())
        order = self.changer.change(absent)
        if order and self._refit(order, absent, limit):
            self.measure()
            return True
        schedule.restore(before)
        return False

    def _refit(self, order: list[int], absent: list[int], limit: float) -> bool:
        """Fit trains back in, giving up as soon as the energy must pass the limit."""
        schedule = self.schedule
        lost = set(absent) - {*order, *self.dice.sample(absent, min(len(absent), 6))}
        rest = [unit for unit in schedule.missing() if unit not in order and unit not in lost]
        self.dice.shuffle(rest)
        for unit in order + rest:
            spare = limit - self._energy() - MISSING * len(lost)
            if spare < 0:
                return False
            self.fitter.slack = self._slack(spare - len(set(schedule.missing()) - lost))
            if not self.fitter.fit(unit):
                lost.add(unit)
        return self._energy() + MISSING * len(schedule.missing()) <= limit

    def _slack(self, spare: float) -> int:
        """The most slots that a leg could be late for this much energy."""
        train, root, minute = self.lateness
        minutes = min((max(0, spare - train) / root) ** 2 if root else inf, max(0, spare) / minute if minute else inf)
        return min(self.grid.horizon, int(minutes * self.grid.per_minute))

    def _energy(self) -> float:
        """The energy of the legs and the cancellations. The caller adds that of missing units."""
        schedule = self.schedule
        energy = CANCELLED * (len(self.grid.case.departures) - len(schedule.formed))
        for leg in schedule.legs.values():
            if not leg.cost:
                leg.cost = self.fitter.cost(leg)
            energy += leg.cost + UNDONE * leg.undone
            if leg.late:
                minutes = leg.late / self.grid.per_minute
                energy += self.lateness.train + self.lateness.root * sqrt(minutes) + self.lateness.minute * minutes
        return energy
