"""When the work would be done, were the engines to run one errand after another from here. This is a rollout.

An errand brings all the wagons of one goal to it. The engine that can start soonest takes the errand that can start
soonest, so that racks are set early and other work fills the time that they take.
"""

from math import inf
from random import Random
from typing import Final

from yardwright.provisional.moves import State
from yardwright_plugins.estimates.closed_times import closed_times
from yardwright_plugins.estimates.goals import Goal, Goals
from yardwright_plugins.estimates.probes import Probes
from yardwright_plugins.estimates.profiles import Profile

LAST_RESORT: Final = 1000.0  # minutes by which an errand falls behind others while its tracks are all in use
DIGGING: Final = 0.8  # what a hook to get at wagons takes, as a share of an ordinary one


class Slot:
    """A track, an engine's string or a train outside. It is clear once `errands` is 0, from the minute `free`."""

    def __init__(self, track: int, place: int, pick: float, drop: float, room: int) -> None:
        self.track = track
        self.place = place
        self.pick = pick
        self.drop = drop
        self.room = room
        self.errands = 0
        self.wagons = 0
        self.ready = 0.0
        self.free = 0.0


class Errand:
    """`bias` is how many minutes it falls behind others that could start at the same time."""

    def __init__(self, goal: Goal, bias: float) -> None:
        self.goal = goal
        self.bias = bias
        self.then: Errand | None = None
        self.sources: list[Slot] = []
        self.wagons = 0
        self.earlier = 0  # errands that must be run first
        self.engine = -1  # the one that holds some of its wagons
        self.work = 0.0  # from its first pick to its last
        self.ready = 0.0


class Driver:
    def __init__(self) -> None:
        self.now = 0.0
        self.at = 0


class Forecast:
    """After `run`: `end`, each order's finish, each waiting train's arrival, and each engine's first errand."""

    def __init__(
        self, probes: Probes, goals: Goals, engines: list[int], urgency: dict[int, float], random: Random | None
    ) -> None:
        self.closed, self.layout, self.engines = closed_times(probes), goals.layout, engines
        layout, self.departures = goals.layout, probes.rules.departures
        self.congestion = goals.weights.congestion * (len(engines) - 1)  # engines wait for each other's routes
        self.aside = DIGGING * layout.ordinary_hook
        self.tracks = [
            Slot(
                track,
                siding.ends[0].place,
                siding.minutes + layout.couple,
                siding.minutes + layout.uncouple,
                layout.room(track),
            )
            for track, siding in enumerate(layout.sidings)
        ]
        self.trains = [Slot(t[0], self.tracks[t[0]].place, self.tracks[t[0]].pick, 0.0, 0) for t in layout.receptions]
        self.times = [float(arrival.time) for arrival in layout.arrivals]
        self.drivers = [Driver() for _ in layout.engines]
        self.durations = [(float(one.minutes), float(one.per_wagon), int(one.at_once or 0)) for one in layout.services]
        self.errands: list[Errand] = []
        for goal in [*goals.trains, *goals.places, *goals.visits]:
            goal.job = len(self.errands)
            errand = Errand(goal, -urgency.get(goal.order, 0.0))
            if goal.then is not None:
                if goal.then.goal is not None:
                    errand.then = self.errands[goal.then.goal.job]
                    errand.bias = errand.then.bias
                errand.bias -= goals.weights.early_service * self._minutes(goal, goal.size)
            errand.bias += goals.weights.disorder * (random.random() - 0.5) if random else 0.0
            self.errands.append(errand)
        self.end = 0.0
        self.idle = 0.0  # the minutes until `end` in which engines have nothing to do, added up
        self.finishes: list[tuple[int, float]] = []
        self.arrivals: list[tuple[int, float]] = []
        self.first_stops: list[int] = []
        self.next_start = 0.0  # before this no engine can set off for any errand

    def _minutes(self, goal: Goal, wagons: int) -> float:
        """How long a visit's service takes for so many wagons."""
        fixed, per_wagon, at_once = self.durations[goal.service]
        return (-(-wagons // at_once) if at_once else 1) * fixed + wagons * per_wagon

    def run(self, state: State, profiles: list[Profile], held: list[Profile], outside: list[Profile]) -> None:
        resources = state.resources
        assert resources is not None
        self.end, self.idle, self.finishes, self.first_stops = resources.latest, 0.0, [], [-1] * len(self.drivers)
        self.next_start = inf
        for errand in self.errands:
            errand.wagons, errand.earlier, errand.engine, errand.work, errand.ready = 0, 0, -1, 0.0, 0.0
            if errand.sources:
                errand.sources = []
        for track, profile in enumerate(profiles):
            self._note(self.tracks[track], profile, max(profile.ready, resources.ready[track]))
            self.tracks[track].free = state.ledger.reopens[track]
        for index, train in enumerate(resources.outside):
            self._note(self.trains[train], outside[index], self.times[train])
        for number, engine in enumerate(resources.engines):
            self.drivers[number].now, self.drivers[number].at = max(engine.free, resources.set_off), engine.at
            for share in held[number].shares:
                errand = self.errands[share.goal.job]
                errand.wagons, errand.engine = errand.wagons + share.count, number
                errand.work += self.aside * (
                    share.runs - 1 + (0.0 if share.goal.coupled else 0.5 * (share.depth < held[number].movers))
                )
        crews = [crew.copy() for crew in resources.crews]
        waiting = self._to_run()
        while waiting:
            self._run_next(waiting, crews)
        for number in self.engines:
            self.idle += max(self.end - self.drivers[number].now, 0.0)
        self._admit(state)

    def _note(self, slot: Slot, profile: Profile, ready: float) -> None:
        slot.errands, slot.wagons, slot.ready, slot.free = len(profile.shares), len(profile.rake), ready, 0.0
        for share in profile.shares:
            errand = self.errands[share.goal.job]
            errand.wagons += share.count
            errand.work += self.aside * (2 * (share.runs - 1) + (share.first > 0)) + share.more_minutes
            self._add_source(errand, slot, ready)
        if profile.visit is not None:
            self.errands[profile.visit.job].wagons += len(profile.rake) - profile.movers

    def _add_source(self, errand: Errand, slot: Slot, ready: float) -> None:
        if errand.sources:
            errand.work += self.layout.routes.distances(errand.sources[-1].place)[slot.place]
        errand.sources.append(slot)
        errand.work, errand.ready = errand.work + slot.pick, max(errand.ready, ready)

    def _to_run(self) -> list[Errand]:
        waiting: list[Errand] = []
        for index in range(len(self.errands) - 1, -1, -1):
            errand = self.errands[index]
            if errand.wagons:
                if not errand.earlier:
                    waiting.append(errand)
                if errand.then is not None:
                    errand.then.wagons, errand.then.earlier = (
                        errand.then.wagons + errand.wagons,
                        errand.then.earlier + 1,
                    )
        return waiting

    def _run_next(self, waiting: list[Errand], crews: list[list[float]]) -> None:
        chosen, engine, start, least = 0, 0, 0.0, inf
        for index, errand in enumerate(waiting):
            bias = errand.bias + (LAST_RESORT if errand.goal.service >= 0 and self._is_blocked(errand) else 0.0)
            if errand.engine >= 0:
                bias -= 4 * self.aside
            if errand.ready + bias >= least:
                continue
            for number in self.engines:
                if errand.engine < 0 or errand.engine == number:
                    driver = self.drivers[number]
                    way = self.layout.routes.distances(driver.at)[errand.sources[0].place] if errand.sources else 0.0
                    soonest = max(driver.now + way, errand.ready)
                    if soonest + bias < least:
                        soonest = self.closed.hook_start(number, driver.at, driver.at, soonest)
                    if soonest + bias < least:
                        chosen, engine, start, least = index, number, soonest, soonest + bias
        errand = waiting.pop(chosen)
        if least < inf:
            self._run(errand, engine, start, crews)
        then = errand.then
        if then is not None:
            then.earlier -= 1
            if not then.earlier:
                waiting.append(then)

    def _is_blocked(self, errand: Errand) -> bool:
        for track in errand.goal.tracks:  # noqa: SIM110 - a loop compiles to faster code
            if self._takes(self.tracks[track], errand):
                return False
        return True

    def _takes(self, slot: Slot, errand: Errand) -> bool:
        if not slot.errands or (slot.errands == 1 and slot in errand.sources):
            return True
        return errand.goal.service >= 0 and not errand.goal.coupled and slot.wagons + errand.wagons <= slot.room

    def _run(self, errand: Errand, engine: int, start: float, crews: list[list[float]]) -> None:
        layout, goal, driver = self.layout, errand.goal, self.drivers[engine]
        way = layout.routes.distances(driver.at)[errand.sources[0].place] if errand.sources else 0.0
        self.idle += start - driver.now - way
        self.next_start = min(self.next_start, start - way)
        now = start + self.congestion * way + errand.work + 2 * layout.per_wagon * errand.wagons
        for slot in errand.sources:
            slot.errands, slot.free = slot.errands - 1, max(slot.free, now) if slot.free < inf else inf
            slot.wagons = slot.wagons if slot.errands else 0
        distances = layout.routes.distances(errand.sources[-1].place if errand.sources else driver.at)
        target, reached = self.tracks[goal.tracks[0]], inf
        for track in goal.tracks:
            slot = self.tracks[track]
            minute = max(now + (1 + self.congestion) * distances[slot.place], max(slot.free, slot.ready)) + slot.drop
            if not self._takes(slot, errand):
                minute += 2 * self.aside
            if minute < reached:
                target, reached = slot, minute
        source = errand.sources[-1].place if errand.sources else driver.at
        reached += self.closed.hook_start(engine, source, target.place, now) - now
        reached = reached if reached < inf else now + LAST_RESORT
        if self.first_stops[engine] < 0:
            self.first_stops[engine] = errand.sources[0].place if errand.sources else target.place
        driver.now, driver.at, finish = reached, target.place, reached
        if goal.service >= 0:
            finish = self._serve(errand, target, engine, crews[goal.service])
        elif goal.order >= 0:
            self.finishes.append((goal.order, reached))
            target.free = max(reached, self.departures[goal.order]) + layout.departure
        self.end = max(self.end, finish)

    def _serve(self, errand: Errand, target: Slot, engine: int, crew: list[float]) -> float:
        driver, then, minutes = self.drivers[engine], errand.then, self._minutes(errand.goal, errand.wagons)
        if then is not None:
            then.work += errand.goal.more_minutes
        if errand.goal.coupled:
            driver.now += minutes - self.layout.uncouple
            if then is not None:
                then.engine, then.ready = engine, max(then.ready, driver.now)
            return driver.now
        first = 0
        for number in range(1, len(crew)):
            first = number if crew[number] < crew[first] else first
        start = max(driver.now, crew[first]) if crew else driver.now
        finish = self.closed.service_start(errand.goal.service, target.track, start, minutes)
        finish += minutes
        if crew:
            crew[first] = finish
        target.ready, target.wagons = finish, target.wagons + errand.wagons
        if then is not None:
            target.errands += 1
            self._add_source(then, target, finish)
        return finish

    def _admit(self, state: State) -> None:
        """Each train outside takes the track that is cleared first, and has it until its own wagons are gone."""
        self.arrivals = []
        for train in state.outside():
            best = self.tracks[self.layout.receptions[train][0]]
            for track in self.layout.receptions[train]:
                if self.tracks[track].free < best.free:
                    best = self.tracks[track]
            minute = max(self.times[train], min(best.free, self.end))
            self.arrivals.append((train, minute))
            best.free = max(minute, self.trains[train].free)
