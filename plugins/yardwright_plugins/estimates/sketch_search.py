"""Sketching a whole shift: simulated annealing over the list of errands and over each order's wagons.

The beam chooses hook by hook, and cannot see that the order of the first errands decides whether the last rack is set
before the meal break. A sketch is a whole plan, and tens of thousands can be compared in a second.
"""

from collections.abc import Callable
from math import inf, log
from random import Random
from typing import Final

from yardwright.provisional.moves import Move
from yardwright.provisional.search import Sketch
from yardwright_plugins.estimates.sketch_clock import Clock
from yardwright_plugins.estimates.sketch_errands import ADMIT, AHEAD, ANY, DELIVER, FETCH, PARK, TAKE, Errand, Shunter
from yardwright_plugins.estimates.sketch_site import Job, Site
from yardwright_plugins.estimates.sketch_wagons import Exchanges

A_HOOK: Final = 0.15  # the work of a sketched one, in steps tried
KEPT: Final = 4
EXCHANGES: Final = 0.25  # the share of the changes that are to an order's wagons
# The first and the last temperature, in ordinary hooks.
HOT: Final = 1.5
COLD: Final = 0.15
# Most changes leave the last finish as it is. So these shares count too: of an engine's time at work, and of the mean
# minute at which services and orders are done.
BUSY: Final = 0.6
SOONER: Final = 0.5


class Sketcher:
    def __init__(self, site: Site, waiting: list[float], random: Random) -> None:
        self.site, self.random, self.clock = site, random, Clock(site, waiting)
        self.shunter, self.fleet = Shunter(self.clock), len(site.engines)
        self.exchanges = Exchanges(site, random)
        self.kept: list[tuple[list[Errand], list[Job | None]]] = []  # the last few that were the best so far
        self.errands: list[Errand] = []

    def _first_list(self) -> list[Errand]:
        """Each job begins when its wagons are there, and those that are due first go first."""
        site, turns = self.site, list[tuple[float, int, Errand]]()
        is_free, goes_ahead = self.random.random() < 0.6, self.fleet > 1 and self.random.random() < 0.5
        for job in site.jobs:
            last = max([car.ready for car in job.cars])
            begins = last + 20 * site.layout.ordinary_hook * self.random.random()
            for level in range(job.levels, -1, -1):
                errand = Errand(DELIVER, job.number, level, ANY if is_free else self._below(self.fleet))
                turns.append((begins, len(turns), errand))
                early = [car.ready for car in job.cars if car.ready < last and car.first.level >= level > 0]
                if early and goes_ahead:
                    turn = max(early) + (begins - last)
                    turns.append((turn, len(turns), Errand(AHEAD, job.number, level, ANY)))
                begins += 12 * site.layout.ordinary_hook * any(car.first.level >= level for car in job.cars)
        for train in site.trains:
            turns.append(
                (
                    self.clock.times[train],
                    len(turns),
                    Errand(ADMIT, train, 0, ANY if is_free else self._below(self.fleet)),
                )
            )
        return [errand for _, _, errand in sorted(turns)]

    def run(self, work: float, keep_wagons: bool, stop: Callable[[], bool]) -> list[Sketch]:
        """The best sketches, the best first."""
        if not keep_wagons:
            self.exchanges.improve(work / 4)
        self.errands = self._first_list()
        self._anneal(work - self.exchanges.work, stop)
        return [self._sketch(errands, jobs) for errands, jobs in self.kept]

    def _anneal(self, work: float, stop: Callable[[], bool]) -> None:
        clock, random, exchanges = self.clock, self.random, self.exchanges
        hot, cooling = HOT * self.site.layout.ordinary_hook, COLD / HOT
        busy, sooner = BUSY / self.fleet, SOONER / sum([job.levels + 1 for job in self.site.jobs])
        energy, least, guide, rounds, done, counted = inf, inf, 0.0, 0, 0.0, exchanges.work
        while done < work and (rounds & 63 or not stop()):
            is_exchange = rounds > 0 and random.random() < EXCHANGES and exchanges.change()
            errands = self.errands if not rounds or (is_exchange and random.random() < 0.7) else self._list_changed()
            done, counted, rounds = done + A_HOOK + exchanges.work - counted, exchanges.work, rounds + 1
            if errands is not None:
                limit = energy - hot * cooling ** (done / work) * log(1 - random.random())
                is_done = self.shunter.work(errands, limit - 0.9 * guide)
                cost, others = clock.end + clock.extra, busy * clock.busy + sooner * clock.done
                done += A_HOOK * (clock.hooks + len(self.site.cars) / 10)
                if is_done and cost + others / 100 < least:
                    least = cost + others / 100
                    self.kept = [(errands, [car.job for car in self.site.cars]), *self.kept[: KEPT - 1]]
                if energy == inf or (is_done and cost + others <= limit):
                    self.errands, energy, guide = errands, cost + others if is_done else inf, others if is_done else 0.0
                    continue
            if is_exchange:
                exchanges.undo()

    def _sketch(self, errands: list[Errand], jobs: list[Job | None]) -> Sketch:
        site, clock = self.site, self.clock
        self.exchanges.restore(jobs)
        for crew in clock.crews:
            crew.last_move = -1
        clock.moves = moves = list[tuple[float, Move]]()
        self.shunter.work(errands, inf)
        rows = {car.wagon: site.rules.wagons[car.first.form].assigned_to for car in site.cars}
        turns = sorted([(turn, index) for index, (turn, _) in enumerate(moves)])
        return Sketch([moves[index][1] for _, index in turns], {wagon: row for wagon, row in rows.items() if row})

    def _below(self, count: int) -> int:
        return int(self.random.random() * count)

    def _list_changed(self) -> list[Errand] | None:
        errands, draw = self.errands.copy(), self._below(100)
        index = self._below(len(errands))
        errand = errands[index]
        if draw < 42:
            return self._shifted(errands, index, 1 if draw < 32 else 2 + self._below(3))
        if draw < 50:
            return self._jobs_exchanged(errands, errand, errands[self._below(len(errands))])
        if draw < 54 and errand.kind == DELIVER and errand.level:
            cars = self.site.jobs[errand.number].cars
            if any(car.ready != cars[0].ready for car in cars):
                errands.insert(self._below(index + 1), Errand(AHEAD, errand.number, errand.level, ANY))
                return errands
        if draw < 62:
            kind = FETCH if draw < 59 else TAKE if self.site.survey.lessons.barriers and draw < 61 else PARK
            if kind == FETCH and errand.kind != DELIVER:
                return None
            extra = Errand(kind, errand.number, errand.level, errand.engine)
            extra.track, extra.far_first = self._below(len(self.site.used)), self.random.random() < 0.3
            errands.insert(0 if kind == TAKE and draw == 59 else max(index - 1 - self._below(3), 0), extra)
            return errands
        if draw < 74:
            extras = [n for n, one in enumerate(errands) if one.kind != DELIVER and one.kind != ADMIT]
            if not extras:
                return None
            errands.pop(extras[self._below(len(extras))])
            return errands
        errands[index] = other = errand.copy()
        if draw < 88 and self.fleet > 1:
            other.engine = (other.engine + 2 + self._below(self.fleet)) % (self.fleet + 1) - 1  # another, or `ANY`
            return errands if draw < 83 else self._shifted(errands, index, 1)
        draw = self._below(12 if self.site.survey.lessons.on_trips else 7)
        if draw < 4:
            other.track = ANY if other.track != ANY and draw < 2 else self._below(60)
        elif draw < 6:
            other.parking = ANY if other.parking != ANY and draw < 5 else self._below(len(self.site.parking))
        elif draw < 7:
            other.far_first = not other.far_first
        else:
            other.trip = 1 + self._below(6) if draw < 11 else 1000
        return errands

    def _shifted(self, errands: list[Errand], index: int, count: int) -> list[Errand] | None:
        """So many errands go earlier or later. One alone does not pass another of its own job."""
        moved, rest = errands[index : index + count], errands[:index] + errands[index + count :]
        way, steps = (
            1 if self.random.random() < 0.5 else -1,
            1 + int(self.random.random() ** 2 * min(len(errands), 24) * 0.7),
        )
        place, errand = index, moved[0]
        while steps and 0 <= place + way <= len(rest):
            passed = rest[place if way > 0 else place - 1]
            if passed.kind == DELIVER and passed.number == errand.number and errand.kind == DELIVER:
                # It is pushed along.
                rest.pop(place if way > 0 else place - 1)
                moved, place = ([*moved, passed], place) if way > 0 else ([passed, *moved], place - 1)
            else:
                place, steps = place + way, steps - 1
        return None if place == index else rest[:place] + moved + rest[place:]

    def _jobs_exchanged(self, errands: list[Errand], one: Errand, other: Errand) -> list[Errand] | None:
        """Two jobs take each other's places in the list, level by level."""
        if one.kind != DELIVER or other.kind != DELIVER or one.number == other.number:
            return None
        levels = min(self.site.jobs[one.number].levels, self.site.jobs[other.number].levels)
        for index, errand in enumerate(errands):
            if errand.kind <= FETCH and errand.number in (one.number, other.number) and errand.level <= levels:
                errands[index] = errand.copy()
                errands[index].number, errands[index].track = one.number + other.number - errand.number, ANY
        return errands


def can_sketch(site: Site) -> bool:
    """Not if some wagon that has a job can be reached only from the other side."""
    return bool(site.jobs and site.engines) and all(car.job is None or car in site.reachable for car in site.cars)
