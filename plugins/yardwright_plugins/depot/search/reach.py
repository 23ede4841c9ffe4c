"""Everywhere that one train can get to, and when, without disturbing the trains on the board.

It spreads one move at a time. A *stage* counts the works done so far, which are taken in a given order.
"""

from bisect import bisect_right
from math import ceil, floor

from yardwright_plugins.depot.search.board import Board
from yardwright_plugins.depot.search.grid import LEFT, RIGHT, Run, Shift, Train
from yardwright_plugins.depot.search.slots import first, span, starts, waited, without


class Spot:
    """The train in one lane of a track. It is free to act from any of the times `ready`, and can stand in `free`.

    It may wait `longest_wait` more slots, and must wait `owed` before it leaves by the end it `came` in by. A spot
    follows a move, or a `shift` of work at the spot `before`, or else is where the leg begins.
    """

    def __init__(self, track: int, lane: int, came: int, ready: int, free: int, longest_wait: int | None) -> None:
        self.track = track
        self.lane = lane
        self.came = came
        self.ready = ready
        self.free = free
        self.longest_wait = longest_wait
        self.owed = 0
        self.stage = 0
        self.moves = 0
        self.rank: float | None = None
        self.shift: Shift | None = None
        self.before: Spot | None = None
        self.exits = [0, 0]

    def least(self, end: int) -> int:
        return self.owed if end == self.came else 0

    def settled(self) -> int:
        """A leg that ends where it begins must still last a slot."""
        return int(self.moves == 0 and self.shift is None)

    def before_work(self) -> int | None:
        """How long it may wait for a work. The other half of `longest_wait` is kept for afterwards."""
        return None if self.longest_wait is None else self.longest_wait // 2


class Reach:
    def __init__(self, board: Board, train: Train, works: list[str], deadline: int) -> None:
        self.board = board
        self.train = train
        self.works = [train.works[work] for work in works]
        self.within = span(0, deadline)
        self.runs = train.runs
        self.longest_wait = train.longest_stand
        self.least_moves = 0
        self.moves = 0
        self.spots: dict[tuple[int, int, int], list[Spot]] = {}
        """By moves, stage and track."""
        self.exits: dict[tuple[int, int], dict[int, int]] = {}
        """By moves and stage: when it can first set out from each end."""
        self.done: list[Spot] = []
        """The spots at which every work is done."""
        self._left: list[dict[int, int]] = [{} for _ in range(len(works) + 1)]
        self._entered: list[dict[int, int]] = [{} for _ in range(len(works) + 1)]
        self._rooms: dict[int, int] = {}
        self._paths: dict[int, int] = {}
        self._shifts: dict[Shift, int] = {}
        self._entries: dict[Run, int] = {}
        for line in board.lines:
            line.refresh()
        board.work += 20

    def arrive(self, gate: int, times: int) -> None:
        """Begin by coming in from outside."""
        track = gate // 2
        self._enter(gate, without(times, self.board.locked[gate]) & self.room(track), 0, 0)

    def stand(self, track: int, rank: float, came: int, times: int, stood: int = 0, busy: int = 0) -> None:
        """Begin on a track. The train has `stood` there for some slots, and is `busy` for some more."""
        lane = bisect_right(self.board.lines[track].ranks, rank)
        longest_wait = self.train.longest_stand[track]
        spot = self._spot(track, lane, came, 0, None if longest_wait is None else longest_wait - stood - busy)
        spot.rank, spot.owed = rank, max(0, spot.owed - stood - busy)
        spot.ready = (times & starts(spot.free, max(busy, 1))) << busy
        self._settle(spot)

    def spread(self, only: int | None = None) -> bool:
        """Make move number `moves`, to any track or `only` to one. Says whether anything new was reached."""
        found = False
        for stage, entered in enumerate(self._entered):
            stops: dict[int, int] = {}
            for origin, times in self.exits.get((self.moves - 1, stage), {}).items():
                self.board.work += len(self.runs[origin]) // (4 if only is None else 16)
                for run in self.runs[origin]:
                    if only is None or run.target >> 1 == only:
                        going = times & self.entries(run)
                        if going:
                            stops[run.target] = stops.get(run.target, 0) | going << (run.slots - 1)
            for target, times in stops.items():
                known = entered.get(target, 0)
                new = without(times, known)
                if new:
                    entered[target], found = known | new, True
                    self._enter(target, new, stage, 1)
        return found

    def room(self, track: int) -> int:
        room = self._rooms.get(track)
        if room is None:
            line = self.board.lines[track]
            room = self._rooms[track] = line.load.room(self.train.length, without(self.within, line.run_through))
        return room

    def entries(self, run: Run) -> int:
        """When the run is clear, and its target has room."""
        times = self._entries.get(run)
        if times is None:
            times = self._paths.get(run.path)
            if times is None:
                times = self._paths[run.path] = self.board.run_starts(run, self.within)
            if times:
                times &= starts(self.room(run.target >> 1), run.slots)
            self._entries[run] = times
            self.board.work += 1
        return times

    def shift_starts(self, spot: Spot, shift: Shift) -> int:
        """When the shift can start at this spot."""
        if shift not in self._shifts:
            self._shifts[shift] = self.board.shift_starts(shift, self.within)
        times = waited(spot.ready, spot.free, 0, spot.before_work()) & self._shifts[shift]
        return times and times & starts(spot.free, shift.slots)

    def may_leave(self, spot: Spot, end: int) -> bool:
        return end != spot.came or self.board.grid.tracks[spot.track].reversing

    def _enter(self, place: int, times: int, stage: int, lag: int) -> None:
        """Make a spot for each lane that the train would get, which depends on when it comes in.

        `times` are the last slots in which it would hold the end that it comes in by.
        """
        track, came = place >> 1, place & 1
        ranks = self.board.lines[track].ranks
        while times:
            lane = bisect_right(ranks, rank_of(first(times), came))
            part = times
            if came == RIGHT and lane < len(ranks):
                part &= (1 << (ceil(ranks[lane]) - 1)) - 1
            elif came == LEFT and lane > 0:
                part &= (1 << floor(-ranks[lane - 1])) - 1
            times ^= part
            spot = self._spot(track, lane, came, part << lag, self.longest_wait[track])
            spot.stage = stage
            self._settle(spot)

    def _spot(self, track: int, lane: int, came: int, ready: int, longest_wait: int | None) -> Spot:
        spot = Spot(
            track, lane, came, ready, without(self.room(track), self.board.lines[track].passed(lane)), longest_wait
        )
        spot.moves, spot.owed = self.moves, self.board.grid.reverse
        return spot

    def _settle(self, spot: Spot) -> None:
        """Note when the train can leave the spot, and do the next work there if it can."""
        self.board.work += 3
        self.spots.setdefault((spot.moves, spot.stage, spot.track), []).append(spot)
        left = self._left[spot.stage]
        for end in (LEFT, RIGHT):
            place = 2 * spot.track + end
            if self.runs[place] and self.may_leave(spot, end):
                clear = without(spot.free, self.board.lines[spot.track].beside[end][spot.lane])
                spot.exits[end] = clear and clear & waited(spot.ready, spot.free, spot.least(end), spot.longest_wait)
                new = without(spot.exits[end], left.get(place, 0))
                if new:
                    exits = self.exits.setdefault((spot.moves, spot.stage), {})
                    exits[place] = exits.get(place, 0) | new
                    left[place] = left.get(place, 0) | new
        if spot.stage == len(self.works):
            self.done.append(spot)
            return
        for shift in self.works[spot.stage].get(spot.track, ()):
            times = self.shift_starts(spot, shift)
            if times:
                longest_wait = None if spot.longest_wait is None else spot.longest_wait - spot.longest_wait // 2
                after = Spot(spot.track, spot.lane, spot.came, times << shift.slots, spot.free, longest_wait)
                after.owed, after.stage, after.moves = max(0, spot.owed - shift.slots), spot.stage + 1, spot.moves
                after.shift, after.before = shift, spot
                self._settle(after)


def rank_of(slot: int, end: int) -> float:
    """The rank of a train that last holds, in this slot, the end that it comes in by."""
    return slot + 1.0 if end == RIGHT else -slot - 1.0
