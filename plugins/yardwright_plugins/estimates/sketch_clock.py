"""The steps of a sketch, and their times. It is `Shunting` made rough, and so about ten times as quick.

It asks no rule about a step. It knows closed times, the longest string and the lessons, and puts a price on going
against them. Its steps only ever become a plan by being made again, under the rules.
"""

from math import inf
from typing import Final

from yardwright.provisional.moves import Move
from yardwright_plugins.estimates.sketch_site import Car, Job, Site, Stack

A_BREACH: Final = 60.0  # minutes, for a step that would most likely be refused


class Hold:
    """A hook holds its route's `places` from `start` until `reached`, and the last of them until `finish`."""

    def __init__(self) -> None:
        self.start = self.reached = self.finish = 0.0
        self.places = self.last = 0


class Crew:
    """An engine. `cars` is its string, from the engine outward."""

    def __init__(self, number: int, at: Stack) -> None:
        self.number = number
        self.at = at
        self.now = 0.0
        self.cars: list[Car] = []
        self.tonnes = 0.0
        self.picked = False  # its last hook was a pick, which can still be made longer
        self.last_move = 0
        self.holds: list[Hold] = []
        self.hooks = 0  # how many of `holds` are in use


class Clock:
    def __init__(self, site: Site, waiting: list[float]) -> None:
        """`waiting` has what each minute costs that a train waits outside."""
        self.site, self.layout, self.waiting, self.lessons = site, site.layout, waiting, site.survey.lessons
        self.crews = [Crew(number, origin) for number, origin in enumerate(site.origins)]
        self.working = [self.crews[number] for number in site.engines]
        services = self.layout.services
        self.fixed, self.each = [float(one.minutes) for one in services], [float(one.per_wagon) for one in services]
        self.at_once = [int(one.at_once or 1000) for one in services]
        self.times = [float(arrival.time) for arrival in self.layout.arrivals]
        start, rules = site.start, site.rules
        self.ready = [max(start.ready_at(stack.track), start.ledger.reopens[stack.track]) for stack in site.stacks]
        tiers = enumerate(rules.hook_costs)
        self.a_hook = sum([cost * (1 if tier == rules.minutes_tier else A_BREACH) for tier, cost in tiers])
        self.safe_wagons, self.safe_tonnes = 0, 0.0  # a string with no more of either has been allowed
        self.moves: list[tuple[float, Move]] | None = None  # if given, it gets each step and its place in the list
        self.staff: list[list[float]] = []
        self.outside: list[int] = []
        self.end = self.extra = self.busy = self.done = 0.0
        self.hooks = 0

    def reset(self) -> None:
        site, resources = self.site, self.site.start.resources
        assert resources is not None
        self.end, self.extra, self.busy, self.done, self.hooks = resources.latest, 0.0, 0.0, 0.0, 0
        self.staff, self.outside = [times.copy() for times in resources.crews], list(site.trains)
        for stack in site.used:
            stack.ready, stack.free, stack.last_start = self.ready[stack.track], resources.worked[stack.track], -1.0
            self._fill(stack)
        for stack in site.trains.values():
            self._fill(stack)
        for crew in self.crews:
            crew.at, crew.now = site.origins[crew.number], resources.engines[crew.number].free
            crew.cars, crew.picked, crew.hooks, crew.tonnes = site.strings[crew.number].copy(), False, 0, 0.0
            for car in crew.cars:
                car.stage, car.stack, car.engine, crew.tonnes = (
                    car.first,
                    None,
                    crew.number,
                    crew.tonnes + car.first.tonnes,
                )
        for job in site.jobs:
            job.is_done = False
        self.admit(-1.0)

    def _fill(self, stack: Stack) -> None:
        stack.cars = stack.at_first.copy()
        for car in stack.cars:
            car.stage, car.stack, car.engine = car.first, stack, -1

    def keeper(self, stack: Stack) -> Crew | None:
        for crew in self.crews:
            if crew.at is stack and crew.cars:
                return crew
        return None

    def admit(self, turn: float) -> None:
        """Let in the trains that have a track, in their order."""
        index = 0
        while index < len(self.outside):
            train, best = self.outside[index], None
            cars = self.site.trains[train].cars
            for stack in self.site.receptions[train]:
                if not stack.cars and stack.room >= len(cars) and stack.ready < inf and self.keeper(stack) is None:
                    best = stack if best is None or stack.free < best.free else best
            if best is None:
                index += 1
                continue
            self.outside.pop(index)
            best.cars = cars if best.is_head else cars[::-1]
            best.ready = max(self.times[train], max(best.free, best.ready))
            for car in cars:
                car.stack = best
            self.end, self.extra = (
                max(self.end, best.ready),
                self.extra + self.waiting[train] * (best.ready - self.times[train]),
            )
            if self.moves is not None:
                self.moves.append((max(turn, best.last_start), Move("arrive", best.track, train=train)))

    def _go(self, crew: Crew, stack: Stack, work: float) -> None:
        """Time a hook: in the first gap that the closed times and the other engines' hooks leave."""
        site, origin = self.site, crew.at
        leg = site.leg(origin, stack)
        travel, longer = leg.minutes, work - self.layout.ordinary_hook
        start, tried = max(crew.now, max(stack.ready - travel, stack.free)), -inf
        while tried < start < inf:
            tried = start
            if site.closed.any:
                start = site.closed.hook_start(crew.number, origin.place, stack.place, start)
                later = (
                    site.closed.hook_start(crew.number, origin.place, stack.place, start + longer)
                    if longer > 1
                    else 0.0
                )
                start = later if later > start + longer and longer > 1 else start
            if len(self.working) == 1:
                break
            for other in self.working:
                if other is not crew:
                    start = _clear_of(other, start, travel, work, leg.places, stack.bit)
        if len(self.working) > 1:
            keeper = self.keeper(stack)
            self.extra += A_BREACH if keeper is not None and keeper is not crew else 0.0
            if crew.hooks == len(crew.holds):
                crew.holds.append(Hold())
            hold, crew.hooks = crew.holds[crew.hooks], crew.hooks + 1
            hold.start, hold.reached, hold.finish = start, start + travel, start + travel + work
            hold.places, hold.last = leg.places, stack.bit
        if (
            self.lessons.on_trips
            and len(crew.cars) > 1
            and not self.lessons.carries(origin.place, stack.track, _rake(crew))
        ):
            self.extra += A_BREACH / 4 * len(crew.cars)
        crew.at, crew.now, crew.picked = stack, start + travel + work, False
        if crew.cars and origin is not stack:
            origin.free, origin.last_start = start + travel, start
            if self.outside and not origin.cars:
                self._note(crew, start)
                self.admit(start)
        self._note(crew, start)
        stack.free, stack.last_start = crew.now, start
        self.end, self.busy, self.hooks = max(self.end, crew.now), self.busy + travel + work, self.hooks + 1
        self.extra += self.a_hook

    def _note(self, crew: Crew, start: float) -> None:
        """Keep the hook's place in the list, ahead of any train that it lets in."""
        moves = self.moves
        if moves is not None and not (0 <= crew.last_move < len(moves) and moves[crew.last_move][1].do == ""):
            crew.last_move = len(moves)
            moves.append((start, Move("", -1, engine=crew.number)))

    def _name(self, crew: Crew, do: str, cars: list[Car], service: int = -1) -> None:
        if self.moves is not None:
            start, move = self.moves[crew.last_move]
            route, wagons = (
                (self.layout.routes.places[crew.at.place],),
                move.wagons + tuple([car.wagon for car in cars]),
            )
            self.moves[crew.last_move] = (start, Move(do, crew.at.track, 0, route, -1, crew.number, service, wagons))

    def pick(self, crew: Crew, stack: Stack, count: int) -> None:
        layout, held = self.layout, len(crew.cars)
        if crew.picked and crew.at is stack:
            crew.now += layout.per_wagon * count
        else:
            self._go(crew, stack, stack.minutes + layout.couple + layout.per_wagon * (2 * held + count))
            self._check_barrier(crew, stack)
        for _ in range(count):
            car = stack.cars.pop()
            car.stack, car.engine, crew.tonnes = None, crew.number, crew.tonnes + car.stage.tonnes
            crew.cars.append(car)
        crew.picked = True
        if held + count > self.safe_wagons or crew.tonnes > self.safe_tonnes:
            self._check_haul(crew)
        for index in range(held, min(held + count, self.lessons.barriers)):
            self.extra += A_BREACH if self.lessons.needs_barrier[crew.cars[index].stage.form] else 0.0
        if self.moves is not None:
            self._name(crew, "pick", crew.cars[held:])

    def _check_haul(self, crew: Crew) -> None:
        if len(crew.cars) > self.site.weights.most_hauled or self.site.rules.haul(_rake(crew)) is not None:
            self.extra += A_BREACH
        elif len(crew.cars) >= self.safe_wagons or crew.tonnes >= self.safe_tonnes:
            self.safe_wagons, self.safe_tonnes = (
                max(self.safe_wagons, len(crew.cars)),
                max(self.safe_tonnes, crew.tonnes),
            )

    def _check_barrier(self, crew: Crew, stack: Stack) -> None:
        if stack.is_barred and (
            len(crew.cars) < self.lessons.barriers or not self.lessons.shields[crew.cars[0].stage.form]
        ):
            self.extra += A_BREACH

    def drop(self, crew: Crew, stack: Stack, count: int) -> None:
        layout, held = self.layout, len(crew.cars)
        self._go(crew, stack, stack.minutes + layout.uncouple + layout.per_wagon * (2 * held - count))
        if self.moves is not None:
            self._name(crew, "drop", crew.cars[held - count :])
        for _ in range(count):
            car = crew.cars.pop()
            car.stack, car.engine, crew.tonnes = stack, -1, crew.tonnes - car.stage.tonnes
            stack.cars.append(car)
        self._check_barrier(crew, stack)
        self.extra += A_BREACH if len(stack.cars) > stack.room else 0.0

    def serve_coupled(self, crew: Crew, stack: Stack, service: int) -> None:
        """Every wagon in the string that is due for it, and in reach."""
        cars = [car for car in crew.cars[-self.at_once[service] :] if car.stage.service == service]
        self._go(crew, stack, stack.minutes + self.fixed[service] + self.each[service] * len(cars))
        self._name(crew, "service", cars, service)
        self.extra += A_BREACH if stack.cars else 0.0
        for car in cars:
            car.stage = car.stage.then or car.stage

    def serve(self, stack: Stack, service: int) -> None:
        """Every wagon on the track that is due for it."""
        cars = [car for car in stack.cars if car.stage.service == service and stack in car.stage.stacks]
        staff = self.staff[service]
        for first in range(0, len(cars), self.at_once[service]):
            count = min(len(cars) - first, self.at_once[service])
            minutes, start, soonest = self.fixed[service] + self.each[service] * count, max(stack.free, stack.ready), 0
            for number in range(1, len(staff)):
                soonest = number if staff[number] < staff[soonest] else soonest
            start = max(start, staff[soonest]) if staff else start
            stack.ready = self.site.closed.service_start(service, stack.track, start, minutes) + minutes
            if staff:
                staff[soonest] = stack.ready
            if self.moves is not None:
                wagons = tuple([car.wagon for car in cars[first : first + count][::-1]])
                self.moves.append((stack.last_start, Move("service", stack.track, service=service, wagons=wagons)))
        for car in cars:
            car.stage = car.stage.then or car.stage
        self.end, self.done = max(self.end, stack.ready), self.done + stack.ready

    def complete(self, crew: Crew, job: Job, stack: Stack) -> None:
        crew.now, crew.picked = max(crew.now, max(stack.free, stack.ready)), False
        self.end, self.done, job.is_done = max(self.end, crew.now), self.done + crew.now, True
        self.extra += self.site.lateness(job, crew.now)
        if self.moves is not None:
            wagons = tuple([car.wagon for car in stack.cars])
            turn = max(stack.last_start, self.moves[crew.last_move][0] if crew.last_move >= 0 else -1.0)
            self.moves.append((turn, Move("complete", stack.track, order=job.order, engine=crew.number, wagons=wagons)))
        stack.ready = (
            max(crew.now, self.site.rules.departures[job.order]) + self.layout.departure if job.leaves else inf
        )
        stack.cars = []
        self.admit(stack.last_start)


def _clear_of(other: Crew, start: float, travel: float, work: float, places: int, last: int) -> float:
    """The first start from this one on at which a hook meets none of another engine's."""
    first = other.hooks
    while first and other.holds[first - 1].finish > start:
        first -= 1
    for index in range(first, other.hooks):
        hold = other.holds[index]
        if hold.start >= start + travel + work:
            break
        is_ahead = hold.start < start + travel
        if hold.last & places and hold.finish > start and (is_ahead or hold.last == last):
            start = hold.finish
        elif hold.places & (places if is_ahead else last) and hold.reached > start:
            start = hold.reached
    return start


def _rake(crew: Crew) -> str:
    return "".join([chr(car.stage.form) for car in crew.cars])
