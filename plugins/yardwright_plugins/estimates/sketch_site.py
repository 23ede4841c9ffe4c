"""The yard as a sketch sees it: every track is a stack that is worked from one side, and every wagon has a job."""

from __future__ import annotations

from math import inf
from typing import Final

from yardwright.provisional.moves import HORIZON, NO_ORDER, State
from yardwright_plugins.estimates._memo import per_search
from yardwright_plugins.estimates.closed_times import closed_times
from yardwright_plugins.estimates.goals import Goal, Goals
from yardwright_plugins.estimates.itineraries import Itinerary
from yardwright_plugins.estimates.probes import Probes, allowed
from yardwright_plugins.estimates.survey import Survey

BITS: Final = 60  # Places share this many bits, so that sets of them stay machine words.


class Leg:
    """The shortest route to a track. `places` has a bit for each that it passes."""

    def __init__(self, minutes: float, places: int) -> None:
        self.minutes = minutes
        self.places = places


class Stack:
    """A track, with its working end last in `cars`; a train outside; or the place where an engine starts."""

    def __init__(self, track: int, place: int) -> None:
        self.track = track
        self.place = place
        self.bit = 0
        self.is_head = True
        self.minutes = 0.0
        self.room = 0
        self.parking = 0  # 1 if wagons may be parked there while it is empty; 2 if at any time
        self.in_demand = 0.0  # the minutes that parking there is taken to cost, since it has other uses
        self.is_barred = False
        self.legs: list[Leg | None] = []
        self.at_first: list[Car] = []
        # What changes as a sketch is worked through.
        self.cars: list[Car] = []
        self.ready = 0.0  # from when its wagons may be touched, and it is open
        self.free = 0.0  # from when no hook holds it
        self.last_start = 0.0


class Stage:
    """A wagon in one form. It next goes to one of `stacks` for a `service`, or -1; `level` standing ones are left."""

    def __init__(self, form: int, service: int, stacks: list[Stack], then: Stage | None, coupled: bool) -> None:
        self.form = form
        self.service = service
        self.stacks = stacks
        self.then = then
        self.coupled = coupled
        self.level: int = 0 if then is None else then.level + (not coupled)
        self.tonnes = 0.0
        self.minutes = 0.0  # about how long it has to go


class Job:
    """An order, or wagons of their own with one goal. They end on one of `stacks`, if any are given."""

    def __init__(self, number: int, order: int, stacks: list[Stack], leaves: bool) -> None:
        self.number = number
        self.order = order
        self.stacks = stacks
        self.leaves = leaves
        self.parts = 1
        self.levels = 0
        self.cars: list[Car] = []
        self.lateness: list[float] = []  # for each minute, once it is known
        self.may_exchange = False
        self.is_done = False
        # By the rough count: when it could be done, and a bit for each level at which it has wagons.
        self.finish = 0.0
        self.kinds = 0
        self.haste = 1.0


class Car:
    def __init__(self, number: int, wagon: int, spare: Stage) -> None:
        self.number = number
        self.wagon = wagon
        self.job: Job | None = None
        self.ready = 0.0  # from when it can be fetched
        self.part = 0  # of its train, from the head
        self.first = spare
        self.spare = spare  # as it is with no job
        self.choices: list[Stage | None] = []  # for each job: its first stage there, if orders may exchange it
        # What changes as a sketch is worked through.
        self.stage = spare
        self.stack: Stack | None = None
        self.engine = -1
        self.mark = 0


class Site:
    def __init__(self, survey: Survey, goals: Goals, ways: list[Itinerary], start: State, engines: list[int]) -> None:
        self.survey, self.layout, self.rules, self.weights = survey, survey.layout, survey.rules, goals.weights
        self.start, self.engines, self.closed = start, engines, closed_times(survey.probes)
        layout, resources = self.layout, start.resources
        assert resources is not None
        self._bits: dict[int, int] = {}
        sides = [end.side for end in layout.ends]
        self.side = max(sorted(set(sides)), key=sides.count)
        self.stacks = [self._stack(track) for track in range(len(layout.sidings))]
        self.trains = {train: Stack(-1, train) for train in sorted(resources.outside, key=self._due)}
        self.origins = [
            self.stacks[engine.track] if engine.string else Stack(-1, engine.at) for engine in resources.engines
        ]
        self.cars: list[Car] = []
        for stack, rake in zip(self.stacks, start.rakes, strict=True):
            stack.at_first = [self._car(ord(wagon)) for wagon in (rake if stack.is_head else rake[::-1])][::-1]
        for train, stack in self.trains.items():
            stack.at_first = [self._car(ord(wagon)) for wagon in resources.outside[train]][::-1]
        self.strings = [[self._car(ord(wagon)) for wagon in engine.string] for engine in resources.engines]
        for stack in [*self.stacks, *self.trains.values()]:
            for car in stack.at_first:
                car.ready = self._due(stack.place) if stack.track < 0 else start.ready_at(stack.track)
        self.used = [stack for stack in self.stacks if stack.room]
        self.reachable = {car for stack in [*self.used, *self.trains.values()] for car in stack.at_first}
        self.reachable.update([car for number in engines for car in self.strings[number]])
        self.parking = [stack for stack in self.used if stack.parking]
        self.jobs: list[Job] = []
        self._give_jobs(goals, {layout.base[way.first]: way for way in ways})
        for job in self.jobs:
            self._offer(job)
            for stack in job.stacks if job.order != NO_ORDER else []:
                stack.in_demand = max(stack.in_demand, layout.ordinary_hook / len(job.stacks))
        self.receptions = [self._usable(tracks) for tracks in layout.receptions]
        for name in [name for service in layout.services for name in service.tracks]:
            self.stacks[layout.track_number[name]].in_demand = 3 * layout.ordinary_hook
        for train in self.trains:
            for stack in self.receptions[train]:
                stack.in_demand = 3 * layout.ordinary_hook

    def _due(self, train: int) -> float:
        return float(self.layout.arrivals[train].time)

    def _stack(self, track: int) -> Stack:
        siding = self.layout.sidings[track]
        end = next((end for end in siding.ends if end.side == self.side), siding.ends[0])
        stack = Stack(track, end.place)
        stack.is_head, stack.minutes = end.is_head, siding.minutes
        if self.survey.usable[track] and end.side == self.side:
            stack.room, stack.parking = (
                min(self.layout.room(track), siding.spots or 1000),
                _parking(self.survey.probes, track),
            )
            stack.bit, stack.is_barred = self._bit(end.place), track in self.survey.lessons.barred
        return stack

    def _bit(self, place: int) -> int:
        return 1 << self._bits.setdefault(place, len(self._bits) % BITS)

    def _usable(self, tracks: list[int]) -> list[Stack]:
        return [self.stacks[track] for track in tracks if self.stacks[track].room]

    def _car(self, form: int) -> Car:
        spare = self.layout.forms.unassigned.get(form, form)
        self.cars.append(Car(len(self.cars), self.layout.base[form], self._stages(Itinerary(spare, [], spare))))
        self.cars[-1].first = self._stages(Itinerary(form, [], form))
        return self.cars[-1]

    def _stages(self, way: Itinerary) -> Stage:
        stage = Stage(way.last, -1, [], None, False)
        stage.tonnes = float(self.rules.wagons[way.last].tonnes)
        for call in way.calls[::-1]:
            coupled = bool(self.layout.services[call.service].coupled)
            stage = Stage(call.form, call.service, self._usable(call.tracks), stage, coupled)
            stage.tonnes = float(self.rules.wagons[call.form].tonnes)
        return stage

    def _give_jobs(self, goals: Goals, ways: dict[int, Itinerary]) -> None:
        jobs: dict[tuple[Goal | None, tuple[int, ...]], Job] = {}
        for car in self.cars:
            way = ways.get(car.wagon)
            car.first = car.first if way is None else self._stages(way)
            label = goals.of[car.first.form if way is None else way.last]
            goal, calls = label.goal, tuple([call.service for call in way.calls]) if way is not None else ()
            order = NO_ORDER if goal is None else goal.order
            if goal is not None or calls:
                key = (goal, calls if order == NO_ORDER else ())
                if key not in jobs:
                    stacks = [] if goal is None else self._usable(goal.tracks)
                    jobs[key] = Job(len(jobs), order, stacks, goal is not None and goal.leaves)
                job = car.job = jobs[key]
                car.part, job.parts, job.levels = (
                    label.block,
                    max(job.parts, label.block + 1),
                    max(job.levels, car.first.level),
                )
                job.cars.append(car)
        self.jobs = list(jobs.values())

    def _offer(self, job: Job) -> None:
        """Note the wagons that an order could have in place of its own, at no cost before the minutes."""
        survey, tier = self.survey, self.rules.minutes_tier
        block = survey.blocks(job.order)[0] if job.order != NO_ORDER else None
        is_fixed = block is None or block.count < 0 or job.parts > 1 or len(survey.blocks(job.order)) > 1
        for car in self.cars:
            car.choices.append(None)
        if block is None or is_fixed:
            return
        job.may_exchange = True
        grade = min([self.rules.wagon_cost(job.order, car.spare.form)[: tier + 1] for car in job.cars])
        for car in self.cars:
            form = car.spare.form
            is_fair = self.rules.wagon_cost(job.order, form)[: tier + 1] <= grade and not survey.has_own_work(form)
            if car.job is job:
                car.choices[job.number] = car.first
            elif block.suited[form] and is_fair and not survey.stuck[form] and car in self.reachable:
                ways = survey.itineraries
                stage = self._stages(Itinerary(form, [], form) if ways is None else ways.to_fill(block, form))
                car.choices[job.number] = stage
                job.levels = max(job.levels, stage.level)

    def leg(self, origin: Stack, goal: Stack) -> Leg:
        if not origin.legs:
            origin.legs = [None] * len(self.stacks)
        leg = origin.legs[goal.track]
        if leg is None:
            route, places = self.layout.routes.first(origin.place, goal.place, 0), 0
            for name in route.places if route is not None else ():
                places |= self._bit(self.layout.routes.number[name])
            leg = origin.legs[goal.track] = Leg(HORIZON if route is None else route.minutes, places)
        return leg

    def lateness(self, job: Job, minute: float) -> float:
        """What the rules charge for completing an order then, in minutes."""
        if not self.survey.timed[job.order]:
            return 0.0
        index = int(min(max(minute, 0.0), HORIZON - 1))
        if len(job.lateness) < index + 2:
            job.lateness += [inf] * (index + 2 - len(job.lateness))
        for whole in range(index, index + 2):
            if job.lateness[whole] == inf:
                rules, tiers = self.rules.on_finish_cost, self.weights.finish_tiers
                costs = self.rules.after_finish([0.0] * len(rules), job.order, whole)
                job.lateness[whole] = (
                    sum([costs[n] * tiers[rule.tier] for n, rule in enumerate(rules)]) / self.weights.minute
                )
        return job.lateness[index] + (minute - index) * (job.lateness[index + 1] - job.lateness[index])


@per_search(4096)
def _parking(probes: Probes, track: int) -> int:
    """Whether most wagons from elsewhere may be left on a track: 0 if not, 1 while it is empty, and 2 at any time."""
    rules, name = probes.rules, probes.layout.sidings[track].name
    strangers = [wagon for wagon in probes.some if rules.wagons[ord(wagon)].track != name][:8]
    alone = on_others = 0
    for index, wagon in enumerate(strangers):
        other, step = strangers[index - 1], probes.step("drop", track, wagon)
        if not rules.standing(track, wagon) and allowed(rules.on_step, (step, probes.yard(track, "", wagon))):
            alone += 1
            on_others += allowed(rules.on_step, (step, probes.yard(track, other, wagon)))
    return sum([count >= 0.8 * len(strangers) for count in (alone, on_others)])
