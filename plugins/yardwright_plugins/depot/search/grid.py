"""A case in small integers: times in slots, lengths in steps, and the rules' answers as tables.

Every rounding errs on the safe side, so what fits the grid is legal. The PERT network then finds the exact times.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor, gcd, inf

from yardwright_plugins.depot.layout import Route, locks, routes
from yardwright_plugins.depot.model import ENDS, Crew, DepotCase, Unit, end_of, track_of
from yardwright_plugins.depot.rule import Rulebook
from yardwright_plugins.depot.search.slots import span

LEFT, RIGHT, NEITHER = 0, 1, 2
MOST_SLOTS = 12_000
Units = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Run:
    """A route on the grid. `origin` and `target` number a track's end: twice the track, plus 1 for the right."""

    route: Route
    origin: int
    target: int
    slots: int
    locks: tuple[int, ...]
    through: tuple[int, ...]
    path: int
    """Runs over the same places, in either direction, share this number."""


@dataclass(frozen=True, eq=False)
class Shift:
    """One way to do a work on all of a train's units: at a workplace, by `len(queues)` crews side by side.

    Each queue lists (unit, offset, slots). `crews` is `None` for a work that takes no crew.
    """

    work: str
    workplace: int
    crews: tuple[int, ...] | None
    queues: tuple[tuple[tuple[int, int, int], ...], ...]
    slots: int


@dataclass(frozen=True, eq=False)
class Train:
    """What some coupled units may do: their runs from each end, their limit on each track, their works by track."""

    units: Units
    length: int
    runs: list[list[Run]]
    longest_stand: list[int | None]
    works: dict[str, dict[int, list[Shift]]]


class Grid:
    def __init__(self, case: DepotCase, rules: Rulebook) -> None:
        self.case = case
        self.rules = rules
        self.tracks = list(case.tracks.values())
        self.track_number = {name: number for number, name in enumerate(case.tracks)}
        self.units = list(case.units.values())
        self.unit_number = {name: number for number, name in enumerate(case.units)}
        self.arriving = [tuple(self.unit_number[unit.name] for unit in train.units) for train in case.arrivals]
        self.arrival_of = [number for number, units in enumerate(self.arriving) for _ in units]

        found = routes(case)
        minutes = _horizon(case, found)
        self.per_minute, self.exact = _resolution(case, found, minutes)
        self.horizon = self.slot(minutes) + 8 * len(self.units) + 8
        self.reverse = self.slot(case.reverse)
        self.split, self.combine = self.slots(case.split), self.slots(case.combine)
        self.hours = [self._hours(crew) for crew in case.crews]

        millimetres = [ceil(unit.length * 1000 - 1e-6) for unit in self.units]
        step = gcd(*millimetres) or 1
        self.lengths = [length // step for length in millimetres]
        self.capacities = [floor(track.length_m * 1000 + 1e-6) // step for track in self.tracks]

        self.lock_number = {f"{name}.{end}": self.end(name, end) for name in case.tracks for end in ENDS}
        self.runs = self._runs(found)
        self._trains: dict[Units, Train] = {}
        self._ways_round: dict[tuple[int, Units], list[Units]] = {}

    def slot(self, minute: float) -> int:
        return max(0, ceil(minute * self.per_minute - 1e-6))

    def slots(self, minutes: float) -> int:
        """Everything takes at least a slot, which keeps the order of actions plain."""
        return max(1, self.slot(minutes))

    def end(self, track: str, end: str) -> int:
        return 2 * self.track_number[track] + ENDS.index(end)

    def named(self, units: Units) -> tuple[Unit, ...]:
        return tuple(self.units[unit] for unit in units)

    def names(self, units: Units) -> tuple[str, ...]:
        return tuple(self.units[unit].name for unit in units)

    def train(self, units: Units) -> Train:
        if units not in self._trains:
            self._trains[units] = self._train(units)
        return self._trains[units]

    def ways_round(self, departure: int, units: Units) -> list[Units]:
        """Of these units and their reverse, the orders in which the departure may leave."""
        train = self.case.departures[departure]
        if (departure, units) not in self._ways_round:
            ways = (units, units[::-1]) if train.suits(self.named(units)) else ()
            allowed = [way for way in ways if not self.rules.refusal("check_formation", train, self.named(way))]
            self._ways_round[departure, units] = allowed
        return self._ways_round[departure, units]

    def _hours(self, crew: Crew) -> int:
        return span(self.slot(crew.since), floor(min(crew.until * self.per_minute + 1e-6, self.horizon)))

    def _runs(self, found: list[Route]) -> list[Run]:
        users: dict[str, set[int]] = {}
        for number, route in enumerate(found):
            for lock in locks(self.case, route.places):
                users.setdefault(lock, set()).add(number)
        # A lock says nothing new if all who take it take some other one too. Arrivals and departures take ends.
        gates = [f"{train.track}.{train.end}" for train in self.case.arrivals if train.end]
        gates += [f"{train.track}.{train.end}" for train in self.case.departures]
        needed = [lock for lock in dict.fromkeys(gates) if lock in users]
        for lock in sorted(users, key=lambda lock: -len(users[lock])):
            if not any(users[lock] <= users[other] for other in needed):
                needed.append(lock)
                self.lock_number.setdefault(lock, len(self.lock_number))
        paths: dict[frozenset[str], int] = {}
        return [
            Run(
                route,
                self.end(track_of(route.places[0]), end_of(route.places[0])),
                self.end(track_of(route.places[-1]), end_of(route.places[-1])),
                self.slots(route.minutes),
                tuple(self.lock_number[lock] for lock in needed if number in users[lock]),
                tuple(self.track_number[name] for name in route.through),
                paths.setdefault(frozenset(route.places), len(paths)),
            )
            for number, route in enumerate(found)
        ]

    def _train(self, units: Units) -> Train:
        named, length = self.named(units), sum(self.lengths[unit] for unit in units)
        welcome = [
            length <= capacity and not any(self.rules.refusal("check_standing", track, unit) for unit in named)
            for track, capacity in zip(self.tracks, self.capacities, strict=True)
        ]
        runs: list[list[Run]] = [[] for _ in range(2 * len(self.tracks))]
        for run in self.runs:
            if welcome[run.target // 2] and not self.rules.refusal("check_move", named, run.route.places):
                runs[run.origin].append(run)
        limits = [min(self.rules.longest_stand(track, unit)[0] for unit in named) for track in self.tracks]
        works: dict[str, dict[int, list[Shift]]] = {work: {} for unit in named for work in unit.works}
        for work, by_track in works.items():
            for shift in self._shifts(units, work):
                for name in self.case.workplaces[shift.workplace].tracks:
                    if length <= self.capacities[self.track_number[name]]:
                        by_track.setdefault(self.track_number[name], []).append(shift)
        return Train(units, length, runs, [self._stand_slots(limit) for limit in limits], works)

    def _stand_slots(self, minutes: float) -> int | None:
        if minutes * self.per_minute >= self.horizon:
            return None
        # Off the grid, a move or a work ends up to a slot sooner than it seems to.
        return max(0, floor(minutes * self.per_minute + 1e-6) - (0 if self.exact else 2))

    def _shifts(self, units: Units, work: str) -> Iterator[Shift]:
        jobs = [(self.slots(self.units[u].works[work]), u) for u in units if work in self.units[u].works]
        crews = [(number, crew) for number, crew in enumerate(self.case.crews) if work in crew.works]
        for number, place in enumerate(self.case.workplaces):

            def allowed(crew: Crew | None, place: object = place) -> bool:
                return not any(self.rules.refusal("check_work", self.units[u], work, place, crew) for _, u in jobs)

            if work not in place.works or not (crews or allowed(None)):
                continue
            able = tuple(index for index, crew in crews if allowed(crew)) if crews else None
            widest = min(len(jobs), len(jobs) if place.capacity is None else place.capacity)
            for width in range(widest if able is None else min(widest, len(able)), 0, -1):
                queues: list[list[tuple[int, int, int]]] = [[] for _ in range(width)]
                ends = [0] * width
                for slots, unit in sorted(jobs, reverse=True):
                    shortest = ends.index(min(ends))
                    queues[shortest].append((unit, ends[shortest], slots))
                    ends[shortest] += slots
                yield Shift(work, number, able, tuple(map(tuple, queues)), max(ends))


def _horizon(case: DepotCase, found: list[Route]) -> float:
    """Minutes enough to deal with every unit, one after another, once the timetable is over."""
    times = [train.time or 0 for train in case.arrivals] + [train.time for train in case.departures]
    move = max((route.minutes for route in found), default=0) + case.reverse
    each = (sum(u.works.values()) + (3 + len(u.works)) * move + case.split + case.combine for u in case.units.values())
    return max([0, *times, *(crew.since for crew in case.crews)]) + sum(each)


def _resolution(case: DepotCase, found: list[Route], horizon: float) -> tuple[float, bool]:
    """Slots to a minute: the fewest that make every time whole, if there are any, and whether there are."""
    lengths = [route.minutes for route in found] + [m for unit in case.units.values() for m in unit.works.values()]
    times = [case.reverse, case.split, case.combine, *lengths]
    times += [train.time or 0 for train in case.arrivals] + [train.time for train in case.departures]
    times += [time for crew in case.crews for time in (crew.since, crew.until) if time < inf]
    choices = [n for n in (2, 4, 6, 10, 12, 20, 30, 60) if n == 2 or n * horizon <= MOST_SLOTS]
    if 2 * horizon > 20 * MOST_SLOTS:
        return 20 * MOST_SLOTS / horizon, False
    for choice in choices:
        if all(abs(time * choice - round(time * choice)) < 1e-6 for time in times):
            return choice, all(lengths)
    return choices[-1], False
