"""Changing which wagons a sketch gives each order.

Where any empty wagon can be washed and loaded for any order, most exchanges are plainly bad. So they are first judged
by a count of runs and of services, which takes a tenth of the time of a sketch.
"""

from math import log
from random import Random
from typing import Final

from yardwright_plugins.estimates.sketch_site import Car, Job, Site, Stage

A_COUNT: Final = 0.008  # the work of counting one wagon, in steps tried
MOST_DRAWS: Final = 12
TRIES: Final = 400  # for each wagon, before the first sketch
# In hooks: the first temperature, a run that must move, a service for a job, and the most for a service for one wagon.
HEAT: Final = 6.0
A_RUN: Final = 1.5
A_VISIT: Final = 3.0
A_CALL: Final = 3.0


class Exchanges:
    def __init__(self, site: Site, random: Random) -> None:
        self.site, self.random, layout = site, random, site.layout
        self.movable = [car for car in site.cars if any(choice is not None for choice in car.choices)]
        self.swaps: list[Car] = []  # the pairs of wagons that the last change exchanged
        self.work, self.slack = 0.0, layout.ordinary_hook
        self.each, self.late = A_CALL * random.random(), 0.06 * random.random()
        self.rows = [stack.at_first[::-1] for stack in [*site.used, *site.trains.values()] if stack.at_first]
        self.rows += [string[::-1] for string in site.strings if string]
        self.ready = [max(car.ready, site.start.now) for car in site.cars]
        # Each search weighs hooks against time in its own way, and has its own likes.
        self.a_hook = 1.3 * (0.5 + random.random()) * layout.ordinary_hook / len(site.engines) ** 0.7
        self.haste = 0.5 + random.random()
        self.likes = [[self.a_hook * random.random() for _ in self.rows] for _ in site.jobs]
        for car in site.cars:
            for job, stage in [(car.job, car.first), *zip(site.jobs, car.choices, strict=True)]:
                if job is not None and stage is not None:
                    stage.minutes = self._minutes(stage, len(job.cars))
        # An order that would be late by the end of the shift wants early wagons all the more.
        end = 1.3 * max([1.0, *[self.ready[car.number] + car.first.minutes for car in site.cars]])
        for job in site.jobs:
            job.haste = 1.0 if job.order < 0 else 1.0 + 4 * min(site.lateness(job, end) / end, 1.0)
        self.cost = self._before = self._count()

    def _minutes(self, stage: Stage, wagons: int) -> float:
        """About how long so many wagons take, from this stage to their end."""
        layout = self.site.layout
        if stage.then is None:
            return 3 * layout.ordinary_hook
        hooks = (1.5 if stage.coupled else 3.0) * layout.ordinary_hook
        return hooks + float(layout.services[stage.service].duration(wagons)) + self._minutes(stage.then, wagons)

    def _count(self) -> float:
        """In minutes: the hooks for the runs and the services, and when each job could be done at the earliest."""
        site, hooks, cost = self.site, 0.0, 0.0
        for job in site.jobs:
            job.finish, job.kinds = 0.0, 0
        for number, row in enumerate(self.rows):
            in_the_way, level = 0.0, -1
            previous: Job | None = None
            for index in range(len(row)):
                car = row[index]
                own, stage = car.job, car.first
                if own is None:
                    in_the_way += 1.0 if previous is not None or not index else 0.0
                else:
                    own.finish, own.kinds = (
                        max(own.finish, self.ready[car.number] + stage.minutes),
                        own.kinds | 1 << stage.level,
                    )
                    # Each wagon counts for itself too, or nothing would be gained until the last bad one had gone.
                    hooks += self.each * stage.level
                    cost += self.late * own.haste * (self.ready[car.number] + stage.minutes)
                    if own is not previous or stage.level != level:
                        hooks, in_the_way, cost = hooks + A_RUN + in_the_way, 0.0, cost + self.likes[own.number][number]
                previous, level = own, stage.level
        last = 0.0
        for job in site.jobs:
            hooks += A_VISIT * job.kinds.bit_length() + (1.0 if job.kinds & (job.kinds - 1) else 0.0)
            cost += self.haste * job.finish / len(site.jobs) + (
                site.lateness(job, job.finish + 4 * self.slack) if job.order >= 0 else 0.0
            )
            last = max(last, job.finish)
        self.work += A_COUNT * len(site.cars)
        return float(cost + self.a_hook * hooks + self.haste * last)

    def improve(self, most_work: float) -> None:
        """Anneal by the count alone."""
        tries = min(TRIES * len(self.movable), int(most_work / (A_COUNT * len(self.site.cars))))
        for attempt in range(tries):
            self._try(HEAT * self.a_hook * (1 - attempt / tries))

    def change(self) -> bool:
        """Make an exchange that the count finds not much worse."""
        for _ in range(MOST_DRAWS if self.movable else 0):  # noqa: SIM110 - a loop compiles to faster code
            if self._try(self.slack):
                return True
        return False

    def _try(self, heat: float) -> bool:
        self.swaps, self._before = [], self.cost
        self._take_stretch()
        if self.swaps:
            self.cost = self._count()
            if self.cost <= self._before - heat * log(1 - self.random.random()):
                return True
            self.undo()
        return False

    def undo(self) -> None:
        for index in range(len(self.swaps) - 2, -1, -2):
            _exchange(self.swaps[index], self.swaps[index + 1])
        self.swaps, self.cost = [], self._before

    def _take_stretch(self) -> None:
        """An order takes some wagons that stand together. Those that had them get its own in exchange."""
        cars, random = self.movable, self.random
        index, way = int(random.random() * len(cars)), 1 if random.random() < 0.5 else -1
        job = cars[int(random.random() * len(cars)) if random.random() < 0.5 else (index - way) % len(cars)].job
        if job is None or not job.may_exchange:
            return
        first, draw = int(random.random() * len(job.cars)), random.random()
        given = job.cars[first:] + job.cars[:first]
        if way < 0:
            given.reverse()
        for _ in range(len(given) if draw < 0.3 else 1 + int((draw - 0.3) ** 2 * 2 * len(given))):
            if not 0 <= index < len(cars) or cars[index].choices[job.number] is None:
                break
            car, index = cars[index], index + way
            other = car.job
            if other is not None and not other.may_exchange:
                break
            for place in range(len(given)):
                own = given[place]
                if own is car or (other is not job and (other is None or own.choices[other.number] is not None)):
                    given.pop(place)
                    if own is not car:
                        _exchange(own, car)
                        self.swaps += [own, car]
                    break

    def restore(self, jobs: list[Job | None]) -> None:
        for car in self.site.cars:
            if car.job is not jobs[car.number]:
                _give(car, jobs[car.number])
        self.cost = self._count()


def _exchange(one: Car, other: Car) -> None:
    job = one.job
    _give(one, other.job)
    _give(other, job)


def _give(car: Car, job: Job | None) -> None:
    if car.job is not None:
        car.job.cars.remove(car)
    car.job, car.first = job, car.spare if job is None else car.choices[job.number] or car.spare
    if job is not None:
        # Wagons stay in the case's order, so that a sketch does not depend on how it was reached.
        place = 0
        while place < len(job.cars) and job.cars[place].number < car.number:
            place += 1
        job.cars.insert(place, car)
