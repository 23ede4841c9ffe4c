"""What the trains of a schedule have booked: track room, places, workplaces and crews."""

from bisect import bisect_right
from itertools import accumulate
from operator import or_

from yardwright_plugins.depot.search.grid import LEFT, NEITHER, RIGHT, Grid, Run, Shift, Units
from yardwright_plugins.depot.search.slots import Load, span, starts, without


class Stay:
    """A train on a track, from slot `begin` up to `end`.

    Trains never pass, so `rank` orders them from left to right for good: the later a train comes in by the left, the
    lower its rank, and the later by the right, the higher. It leaves by the end `out`, or else is split, is
    combined into the stay whose rank is `joins`, or stays on.
    """

    def __init__(self, track: int, rank: float, begin: int, end: int, out: int) -> None:
        self.track = track
        self.rank = rank
        self.begin = begin
        self.end = end
        self.out = out
        self.joins: float | None = None
        self.slots = span(begin, end)
        self.leaves_left = 1 << (end - 1) if out == LEFT else 0
        self.leaves_right = 1 << (end - 1) if out == RIGHT else 0


class Job:
    def __init__(self, unit: int, shift: Shift, crew: int | None, start: int, slots: int) -> None:
        self.unit = unit
        self.shift = shift
        self.crew = crew
        self.start = start
        self.slots = span(start, start + slots)


class Leg:
    """All that some units do while they are one train. Its lists run in order of time."""

    def __init__(self, units: Units, length: int) -> None:
        self.units = units
        self.length = length
        self.stays: list[Stay] = []
        self.moves: list[tuple[Run, int]] = []
        self.jobs: list[Job] = []
        self.locks: list[tuple[int, int]] = []
        self.arrives: int | None = None
        self.departs: int | None = None
        self.finish = 0
        """When it leaves its last stay, or that stay ends."""
        self.entered = NEITHER
        """By which end it, or one of its parts, came to its first stay."""
        self.came = NEITHER
        self.rested = 0
        """By which end, and when, it came to its last stay."""
        self.late = 0
        self.undone = 0
        self.cost = 0.0


class Line:
    """One track's stays by rank. A new stay takes a *lane*: lane `i` has `i` of them on its left."""

    def __init__(self, capacity: int) -> None:
        self.stays: list[Stay] = []
        self.ranks: list[float] = []
        self.load = Load(capacity)
        self.run_through = 0
        self.taken = 0
        self.beside: tuple[list[int], list[int]] = ([0], [0])
        """For each end and lane, when a train stands in the way to that end."""
        self._passed: tuple[list[int], list[int]] = ([0], [0])
        self._joining: list[Stay] = []
        self._fresh = True

    def add(self, stay: Stay, length: int) -> None:
        index = bisect_right(self.ranks, stay.rank)
        self.stays.insert(index, stay)
        self.ranks.insert(index, stay.rank)
        self.load.add(stay.slots, length)
        self._fresh = False

    def remove(self, stay: Stay, length: int) -> None:
        index = self.stays.index(stay)
        del self.stays[index], self.ranks[index]
        self.load.add(stay.slots, -length)
        self._fresh = False

    def refresh(self) -> None:
        if self._fresh:
            return
        stays, backward = self.stays, self.stays[::-1]
        self.beside = _unions([s.slots for s in stays]), _unions([s.slots for s in backward])[::-1]
        self._passed = _unions([s.leaves_right for s in stays]), _unions([s.leaves_left for s in backward])[::-1]
        self._joining = [stay for stay in stays if stay.joins is not None]
        self.taken = self.beside[LEFT][-1]
        self._fresh = True

    def passed(self, lane: int) -> int:
        """The slots in which another train has to get past this lane."""
        slots = self._passed[LEFT][lane] | self._passed[RIGHT][lane]
        for stay in self._joining:
            assert stay.joins is not None
            if (self.stays.index(stay) < lane) != (bisect_right(self.ranks, stay.joins) <= lane):
                slots |= 1 << stay.end
        return slots


def _unions(sets: list[int]) -> list[int]:
    return list(accumulate(sets, or_, initial=0))


class Board:
    """The bookings of all legs. Any leg can be taken off, and what is left is still free of conflict."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.lines = [Line(capacity) for capacity in grid.capacities]
        self.locked = [0] * len(grid.lock_number)
        self.crews = list(grid.hours)
        """When each crew is free."""
        most = len(grid.units)
        self.workplaces = [Load(most if p.capacity is None else p.capacity) for p in grid.case.workplaces]
        self.work = 0
        """A count of the effort spent on this board, which is the same on every machine."""

    def add(self, leg: Leg) -> None:
        for stay in leg.stays:
            self.lines[stay.track].add(stay, leg.length)
        for lock, slots in leg.locks:
            self.locked[lock] |= slots
        self._toggle(leg, 1)

    def remove(self, leg: Leg) -> None:
        for stay in leg.stays:
            self.lines[stay.track].remove(stay, leg.length)
        for lock, slots in leg.locks:
            self.locked[lock] = without(self.locked[lock], slots)
        self._toggle(leg, -1)

    def _toggle(self, leg: Leg, sign: int) -> None:
        self.work += 4
        for run, start in leg.moves:
            for track in run.through:
                self.lines[track].run_through ^= span(start, start + run.slots)
        for job in leg.jobs:
            self.workplaces[job.shift.workplace].add(job.slots, sign)
            if job.crew is not None:
                self.crews[job.crew] ^= job.slots

    def run_starts(self, run: Run, within: int) -> int:
        """When a run can start."""
        busy = 0
        for lock in run.locks:
            busy |= self.locked[lock]
        for track in run.through:
            busy |= self.lines[track].taken
        return starts(without(within, busy), run.slots)

    def shift_starts(self, shift: Shift, within: int) -> int:
        """When a shift can start."""
        width = len(shift.queues)
        free = starts(self.workplaces[shift.workplace].room(width, within), shift.slots)
        if shift.crews is None:
            return free
        at_least = [free] + [0] * width
        for crew in shift.crews:
            able = starts(self.crews[crew] & within, shift.slots)
            for count in range(width, 0, -1):
                at_least[count] |= at_least[count - 1] & able
        return at_least[width]

    def jobs(self, shift: Shift, start: int) -> list[Job]:
        """The shift's works, given to the free crews that were last busy, which leaves the others' time whole."""
        slots, before = span(start, start + shift.slots), span(0, start)
        free = [crew for crew in shift.crews or () if self.crews[crew] & slots == slots]
        free.sort(key=lambda crew: -without(before, self.crews[crew]).bit_length())
        return [
            Job(unit, shift, free[index] if free else None, start + offset, length)
            for index, queue in enumerate(shift.queues)
            for unit, offset, length in queue
        ]
