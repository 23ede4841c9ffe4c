"""Turning a list of errands into hooks, as a shunter would. Any list gives a sketch, so a search can shuffle it freely.

Wagons that are picked because they are in the way stay on the engine until they are in the way again. So one errand
often does a part of the next.
"""

from math import inf
from typing import Final

from yardwright.provisional.moves import NO_ORDER
from yardwright_plugins.estimates.sketch_clock import A_BREACH, Clock, Crew
from yardwright_plugins.estimates.sketch_site import Car, Job, Stack

# The kinds of errand.
DELIVER: Final = 0  # take a job's wagons to their standing service of this `level` or, at level 0, to their end
AHEAD: Final = 1  # the same, but without the wagons that come last, so that fewer are left to be served with those
FETCH: Final = 2  # only pick some of them
ADMIT: Final = 3  # clear a track for the train of this number
PARK: Final = 4  # set down the wagons at the far end of the string
TAKE: Final = 5  # pick one wagon, as a barrier

ANY: Final = -1
MOST_HOOKS: Final = 40  # An errand that takes more goes round in circles.


class Errand:
    """`number` is its job's or its train's. `track` and `parking` count among the tracks that it could choose."""

    def __init__(self, kind: int, number: int, level: int, engine: int) -> None:
        self.kind = kind
        self.number = number
        self.level = level
        self.engine = engine
        self.track = ANY
        self.parking = ANY
        self.trip = 1000  # the most wagons that it brings at a time
        self.far_first = False

    def copy(self) -> "Errand":
        other = Errand(self.kind, self.number, self.level, self.engine)
        other.track, other.parking, other.trip, other.far_first = self.track, self.parking, self.trip, self.far_first
        return other


class Shunter:
    def __init__(self, clock: Clock) -> None:
        self.clock, self.site = clock, clock.site
        self.mark = 0  # on the wagons that are now wanted
        self.last_hook = 0
        self.trip = 0  # the most wagons that go at a time in this errand

    def work(self, errands: list[Errand], most: float) -> bool:
        """Run the errands, and then whatever is left. False if that fails, or costs more than `most` minutes."""
        clock, site = self.clock, self.site
        clock.reset()
        for errand in errands:
            if not self._run(errand) or clock.end + clock.extra > most:
                return False
        for errand in errands:
            if (
                errand.kind == DELIVER
                and not errand.level
                and not site.jobs[errand.number].is_done
                and not self._run(errand)
            ):
                return False
        for crew in clock.working:
            if crew.cars and not self._park(crew, len(crew.cars), None, ANY):
                return False
        clock.extra += A_BREACH * len(clock.outside)
        return True

    def _run(self, errand: Errand) -> bool:
        clock = self.clock
        crew, self.last_hook = self._crew_for(errand), clock.hooks + MOST_HOOKS
        if errand.kind <= AHEAD:
            job = self.site.jobs[errand.number]
            before = max([car.ready for car in job.cars]) if errand.kind == AHEAD else inf
            while not job.is_done and (level := self._want(job, errand.level, before)) >= 0:
                if clock.hooks > self.last_hook or not self._deliver(crew, errand, job, level):
                    return False
        elif errand.kind == FETCH:
            job = self.site.jobs[errand.number]
            if not job.is_done and self._want(job, 0, inf) >= 0:
                source = self._source(crew, job, None, errand.far_first)
                if source is not None:
                    clock.pick(crew, source, self._depth(source))
        elif errand.kind == ADMIT:
            return errand.number not in clock.outside or self._make_way(crew, errand.number, errand, False)
        elif errand.kind == PARK and crew.cars:
            count = 1
            while count < len(crew.cars) and crew.cars[-1 - count].job is crew.cars[-1].job:
                count += 1
            return self._park(crew, count, None, errand.parking)
        elif errand.kind == TAKE:
            stack = self.site.used[errand.track % len(self.site.used)]
            if stack.cars:
                clock.pick(crew, stack, 1)
        return True

    def _crew_for(self, errand: Errand) -> Crew:
        """The engine that the errand names, or else the one that could be at its first wagon soonest."""
        working = self.clock.working
        if errand.engine != ANY or len(working) == 1:
            return working[errand.engine]
        stack = self.site.jobs[errand.number].cars[0].stack if errand.kind <= FETCH else None
        best, least = working[0], inf
        for crew in working:
            way = self.site.leg(crew.at, stack).minutes if stack is not None and stack.track >= 0 else 0.0
            minute = max(crew.now + way, stack.ready if stack is not None else 0.0) + way
            if minute < least:
                best, least = crew, minute
        return best

    def _want(self, job: Job, lowest: int, before: float) -> int:
        """Mark the job's wagons with most to do, of those ready `before`. Their level, or -1 if below `lowest`."""
        level, service = -1, -1
        for car in job.cars:
            if car.stage.level > level and car.ready < before and not _has_arrived(car, job):
                level, service = car.stage.level, _next_standing(car)
        if level < lowest:
            return -1
        self.mark += 1
        for car in job.cars:
            if car.stage.level == level and _next_standing(car) == service and not _has_arrived(car, job):
                car.mark = self.mark if car.ready < before else 0
        return level

    def _deliver(self, crew: Crew, errand: Errand, job: Job, level: int) -> bool:
        clock, cars = self.clock, [car for car in job.cars if car.mark == self.mark]
        stage = cars[0].stage
        for car in cars:
            crew = clock.crews[car.engine] if car.engine >= 0 else crew
        for car in cars:
            if (
                car.stack is not None
                and car.stack.track < 0
                and not self._make_way(crew, car.stack.place, errand, True)
            ):
                return False
        while stage.coupled and stage.then is not None:
            stage = stage.then
        stacks, is_train = stage.stacks if level else job.stacks, not level and job.order != NO_ORDER
        self.trip = errand.trip
        if not stacks:
            return not level and not is_train and self._bring(crew, job, None, len(cars), errand)
        target = (
            self._target(crew, cars, stacks, is_train) if errand.track == ANY else stacks[errand.track % len(stacks)]
        )
        if target.ready == inf:
            return False
        if self.site.survey.lessons.on_trips:
            self._shorten_trip(cars, cars[-1].stack or crew.at, target)
        staying = 0  # wanted wagons at the far end of the target
        while job.parts == 1 and staying < len(target.cars) and self._may_stay(target.cars[staying]):
            staying += 1
        count = min(len(cars), target.room)
        in_the_way = len(target.cars) - staying
        if in_the_way and (
            is_train or in_the_way + count > target.room or self._depth(target) not in (0, len(target.cars))
        ):
            clock.pick(crew, target, in_the_way)
        if is_train and job.parts > 1:
            for part in range(job.parts - 1, -1, -1) if target.is_head else range(job.parts):
                self.mark, count = self.mark + 1, 0
                for car in cars:
                    if car.part == part:
                        car.mark, count = self.mark, count + 1
                if not self._bring(crew, job, target, count, errand):
                    return False
        elif not self._bring(crew, job, target, count - staying, errand):
            return False
        if level:
            clock.serve(target, stage.service)
            return any(car.stage.level < level for car in cars)
        if is_train:
            if len(target.cars) != len(cars) or any(car.job is not job for car in target.cars):
                return False
            clock.complete(crew, job, target)
        return True

    def _shorten_trip(self, cars: list[Car], origin: Stack, target: Stack) -> None:
        """To as many wagons as the lessons let go to their next stop."""
        stage, lessons = cars[-1].stage, self.site.survey.lessons
        stop = stage.stacks[0] if stage.coupled and stage.stacks else target
        rake = "".join([chr(car.stage.form) for car in cars[: self.trip]])
        self.trip = len(rake)
        while self.trip > 1 and not lessons.carries(origin.place, stop.track, rake[: self.trip]):
            self.trip -= 1

    def _may_stay(self, car: Car) -> bool:
        return car.mark == self.mark and not car.stage.coupled

    def _target(self, crew: Crew, cars: list[Car], stacks: list[Stack], is_train: bool) -> Stack:
        """The track that is nearest and free soonest, and best of all one that holds the wagons already."""
        site, best, least = self.site, stacks[0], inf
        origin = cars[0].stack or crew.at
        for stack in stacks:
            minutes = max(crew.now + site.leg(origin, stack).minutes + 2 * site.layout.ordinary_hook, stack.ready)
            minutes += stack.minutes
            if stack.cars and self._may_stay(stack.cars[0]):
                minutes -= 2 * site.layout.ordinary_hook
            elif stack.cars:
                fits = not is_train and len(stack.cars) + len(cars) <= stack.room
                minutes += site.layout.ordinary_hook * (2 if not fits else 1 if stack.cars[-1].job else 0)
            if minutes < least:
                best, least = stack, minutes
        return best

    def _bring(self, crew: Crew, job: Job, target: Stack | None, count: int, errand: Errand) -> bool:
        """Gather so many wanted wagons at the string's far end, trip by trip, and take them to the target."""
        clock = self.clock
        while count > 0:
            cars, trip, run = crew.cars, min(count, self.trip), 0
            while run < len(cars) and cars[-1 - run].mark == self.mark:
                run += 1
            others = 0  # the wagons between that run and the next wanted one
            while run + others < len(cars) and cars[-1 - run - others].mark != self.mark:
                others += 1
            if clock.hooks > self.last_hook:
                return False
            if run >= trip:
                trip = self._served_on_the_way(crew, trip)
                if not trip:
                    return False
                if target is None:
                    return True
                clock.drop(crew, target, self._with_others(crew, trip, target) if trip == count else trip)
                count -= trip
            elif run + others < len(cars):
                if not self._park(crew, run or others, target, errand.parking):
                    return False
            else:
                source = self._source(crew, job, target, errand.far_first)
                if source is None:
                    return False
                ahead = wanted = 0
                while source.cars[-1 - ahead].mark != self.mark:
                    ahead += 1
                while ahead + wanted < len(source.cars) and source.cars[-1 - ahead - wanted].mark == self.mark:
                    wanted += 1
                clock.pick(crew, source, ahead if ahead and run else ahead + min(wanted, trip - run))
        return True

    def _served_on_the_way(self, crew: Crew, count: int) -> int:
        """Give so many wagons at the far end their coupled services, and say how many had them."""
        index = 0
        while index < count:
            stage = crew.cars[-1 - index].stage
            if not stage.coupled:
                index += 1
            elif index >= self.clock.at_once[stage.service]:
                return index
            elif not stage.stacks:
                return 0
            else:
                best = stage.stacks[0]
                for stack in stage.stacks:
                    best = (
                        stack if self.site.leg(crew.at, stack).minutes < self.site.leg(crew.at, best).minutes else best
                    )
                self.clock.serve_coupled(crew, best, stage.service)
        return count

    def _with_others(self, crew: Crew, count: int, target: Stack) -> int:
        """Other jobs' wagons are dropped too if they come next, and are due for the same service there."""
        service = crew.cars[-1].stage.service
        while service >= 0 and count < len(crew.cars) and len(target.cars) + count < target.room:
            stage = crew.cars[-1 - count].stage
            if stage.service != service or target not in stage.stacks:
                break
            count += 1
        return count

    def _depth(self, stack: Stack) -> int:
        """How many wagons must be picked to get the last wanted one."""
        for index in range(len(stack.cars)):
            if stack.cars[index].mark == self.mark:
                return len(stack.cars) - index
        return 0

    def _source(self, crew: Crew, job: Job, but: Stack | None, far_first: bool) -> Stack | None:
        """The next track to pick from. Buried wagons come first, so that those in their way end next to the engine."""
        best, least, last = None, inf, but
        for car in job.cars:
            stack = car.stack
            if (
                car.mark == self.mark
                and stack is not None
                and stack is not but
                and stack is not last
                and stack.track >= 0
            ):
                minutes, last = max(crew.now + self.site.leg(crew.at, stack).minutes, stack.ready), stack
                is_buried = stack.cars[-1].mark != self.mark
                is_joining = bool(crew.cars) and crew.cars[-1].mark == self.mark
                minutes = -minutes if far_first else minutes
                minutes += 2 * self.site.layout.ordinary_hook if is_buried == is_joining else 0.0
                if minutes < least:
                    best, least = stack, minutes
        return best

    def _park(self, crew: Crew, count: int, bound_for: Stack | None, choice: int) -> bool:
        site, best, least = self.site, None, inf
        for index, stack in enumerate(site.parking):
            if stack is bound_for or len(stack.cars) + count > stack.room or (stack.cars and stack.parking < 2):
                continue
            minutes = max(site.leg(crew.at, stack).minutes, stack.ready - crew.now) + stack.minutes + stack.in_demand
            minutes += 0.0 if bound_for is None else site.leg(stack, bound_for).minutes
            if stack.cars and stack.cars[-1].job is not None:
                minutes += site.layout.ordinary_hook * (4 if stack.cars[-1].mark == self.mark else 1)
            minutes -= A_BREACH if index == choice else 0.0
            if minutes < least:
                best, least = stack, minutes
        if best is not None:
            self.clock.drop(crew, best, count)
        return best is not None

    def _make_way(self, crew: Crew, train: int, errand: Errand, at_once: bool) -> bool:
        """Clear a track for a train. It comes in when the engine has left, which it does `at_once` if need be."""
        clock, stacks = self.clock, self.site.receptions[train]
        for _ in range(2 * len(self.site.trains) if at_once else 1):
            if train not in clock.outside or not stacks:
                break
            best = stacks[0]
            for stack in stacks:
                best = stack if (stack.ready, len(stack.cars)) < (best.ready, len(best.cars)) else best
            best = stacks[errand.track % len(stacks)] if errand.track != ANY and not at_once else best
            keeper = clock.keeper(best)
            if best.cars:
                clock.pick(crew, best, len(best.cars))
            elif at_once and (keeper is None or not self._park(keeper, len(keeper.cars), best, errand.parking)):
                return False
        return not at_once or train not in clock.outside


def _next_standing(car: Car) -> int:
    stage = car.stage
    while stage.coupled and stage.then is not None:
        stage = stage.then
    return stage.service


def _has_arrived(car: Car, job: Job) -> bool:
    """Whether a wagon of no order needs nothing more."""
    if job.order != NO_ORDER or car.stage.then is not None:
        return False
    return not job.stacks or (car.stack is not None and car.stack in job.stacks)
