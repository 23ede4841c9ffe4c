"""How a leg can end."""

from bisect import bisect_right

from yardwright_plugins.depot.search.board import Board, Leg, Stay
from yardwright_plugins.depot.search.grid import NEITHER
from yardwright_plugins.depot.search.reach import Reach, Spot
from yardwright_plugins.depot.search.slots import first, span, starts, waited, waited_from, without


class Goal:
    """It lies on one `track`, or on any. To end after `due` is to be late, and after `deadline` is of no use."""

    def __init__(self, track: int | None, due: int, deadline: int) -> None:
        self.track = track
        self.due = due
        self.deadline = deadline

    def wait(self, spot: Spot) -> tuple[int, int | None]:
        """The least and the most that the train may wait at a spot before it ends there."""
        return spot.settled(), spot.longest_wait

    def times(self, reach: Reach, spot: Spot) -> int:
        """When the leg could end at this spot, were the train ready."""
        raise NotImplementedError

    def close(self, leg: Leg, time: int) -> int:
        """Note how the leg ends, and return the slot at which its last stay is over."""
        leg.finish = time
        return time

    def earliest(self, reach: Reach, spot: Spot) -> int | None:
        if self.track is not None and spot.track != self.track:
            return None
        least, most = self.wait(spot)
        times = waited(spot.ready, spot.free, least, most)
        times = times and times & self.times(reach, spot)
        return first(times) if times else None

    def ready_for(self, spot: Spot, time: int) -> int:
        least, most = self.wait(spot)
        return spot.ready & waited_from(time, spot.free, least, most)


class Depart(Goal):
    """A departure goes before all else at its instant, so it counts as leaving in the slot before."""

    def __init__(self, gate: int, due: int, deadline: int) -> None:
        super().__init__(gate // 2, due, deadline)
        self.gate = gate

    def wait(self, spot: Spot) -> tuple[int, int | None]:
        return max(spot.settled(), spot.least(self.gate & 1)), spot.longest_wait

    def times(self, reach: Reach, spot: Spot) -> int:
        board, end = reach.board, self.gate & 1
        if not reach.may_leave(spot, end):
            return 0
        blocked = board.lines[spot.track].beside[end][spot.lane] | board.locked[self.gate]
        return without(span(self.due, self.deadline + 1), blocked << 1)

    def close(self, leg: Leg, time: int) -> int:
        leg.departs = leg.finish = time
        leg.late += time - self.due
        leg.locks.append((self.gate, 1 << (time - 1)))
        return time


class Remain(Goal):
    def __init__(self, horizon: int) -> None:
        super().__init__(None, horizon, horizon)

    def times(self, reach: Reach, spot: Spot) -> int:
        return 1 << self.due if spot.longest_wait is None else 0


class Split(Goal):
    """Splitting takes `slots`, on no `avoided` track, and the parts should be able to stay for `extra_slots`."""

    def __init__(self, slots: int, extra_slots: int, deadline: int, avoided: set[int]) -> None:
        super().__init__(None, deadline, deadline)
        self.slots = slots
        self.extra_slots = extra_slots
        self.avoided = avoided

    def wait(self, spot: Spot) -> tuple[int, int | None]:
        return 0, None if spot.longest_wait is None else spot.longest_wait - self.slots

    def times(self, reach: Reach, spot: Spot) -> int:
        return 0 if spot.track in self.avoided else starts(spot.free, self.slots + self.extra_slots)

    def close(self, leg: Leg, time: int) -> int:
        leg.finish = time
        return time + self.slots


class Join(Goal):
    """To stand ready when the `whole` train begins, between the stays of the parts that belong on either side."""

    def __init__(self, board: Board, whole: Leg, on_left: list[Stay], on_right: list[Stay]) -> None:
        self.stay = stay = whole.stays[0]
        super().__init__(stay.track, stay.begin, stay.begin)
        stays = board.lines[stay.track].stays
        self.lowest = max([stays.index(other) + 1 for other in on_left], default=0)
        self.highest = min([stays.index(other) for other in on_right], default=len(stays))
        self.together = (whole.moves[0][1] if whole.moves else whole.finish) - stay.begin

    def wait(self, spot: Spot) -> tuple[int, int | None]:
        least = max(spot.settled(), spot.least(self.stay.out) - self.together)
        return least, None if spot.longest_wait is None else spot.longest_wait - self.together

    def times(self, reach: Reach, spot: Spot) -> int:
        if not (self.lowest <= spot.lane <= self.highest and reach.may_leave(spot, self.stay.out)):
            return 0
        line = reach.board.lines[spot.track]
        lane = bisect_right(line.ranks, self.stay.rank)
        for other in line.stays[min(lane, spot.lane) : max(lane, spot.lane)]:
            if other is not self.stay and other.begin <= self.due < other.end:
                return 0
        return 1 << self.due


def way_out(goal: Goal) -> int:
    return goal.gate & 1 if isinstance(goal, Depart) else NEITHER
