"""From all that a train can reach, one leg: traced back from its goal, a move or a work at a time."""

from random import Random

from yardwright_plugins.depot.search.board import Leg, Stay
from yardwright_plugins.depot.search.goals import Depart, Goal, Join, way_out
from yardwright_plugins.depot.search.grid import Run
from yardwright_plugins.depot.search.reach import Reach, Spot, rank_of
from yardwright_plugins.depot.search.slots import first, last, span, waited_from

Choices = list[tuple[Spot, int]]
"""Spots on one track, each with the ready times that fit what follows."""


class Origin:
    """How a leg begins: by an arrival at `gate`, `due` at some slot, or else `busy` for a while on a track."""

    def __init__(self, gate: int | None, due: int, busy: int = 0, rested: int = 0) -> None:
        self.gate = gate
        self.due = due
        self.busy = busy
        self.rested = rested


class Tracer:
    """Trains go in as early as they can and come out as late as they can, by quick routes, with some random noise."""

    def __init__(self, reach: Reach, origin: Origin, goal: Goal, dice: Random, noise: float) -> None:
        self.reach = reach
        self.origin = origin
        self.goal = goal
        self.dice = dice
        self.noise = noise
        self.leg = Leg(reach.train.units, reach.train.length)

    def trace(self, choices: Choices, time: int) -> Leg:
        leg, goal = self.leg, self.goal
        end, out = goal.close(leg, time), way_out(goal)
        lazy = isinstance(goal, Depart) or (isinstance(goal, Join) and self.dice.random() < 0.3)
        while True:
            spot, ready, lazy = self._undo_works(choices, lazy)
            if spot.moves == 0:
                self._begin(spot, ready, end, out)
                break
            run, start = self._run_to(spot, ready, lazy)
            self._stay(spot, rank_of(start + run.slots - 1, spot.came), start, start + run.slots, end, out)
            leg.moves.append((run, start))
            leg.locks += [(lock, span(start, start + run.slots)) for lock in run.locks]
            end, out = start + 1, run.origin & 1
            choices = self._before(spot, run, start)
            lazy = self.origin.busy > 0 or (spot.moves > 2 and self.dice.random() < 0.2)
        if isinstance(goal, Join):
            leg.stays[0].joins = goal.stay.rank
        leg.stays.reverse()
        leg.moves.reverse()
        leg.jobs.reverse()
        self.reach.board.work += 6 * len(leg.stays)
        return leg

    def _undo_works(self, choices: Choices, lazy: bool) -> tuple[Spot, int, bool]:
        """Choose a spot, and go back over the works done there to when the train came to rest."""
        if lazy:
            spot, ready = max(choices, key=lambda choice: last(choice[1]))
        else:
            spot, ready = min(choices, key=lambda choice: first(choice[1]) + self.noise * self.dice.random())
        while spot.shift is not None and spot.before is not None:
            start = first(ready) - spot.shift.slots
            self.leg.jobs += self.reach.board.jobs(spot.shift, start)
            spot, lazy = spot.before, False
            ready = spot.ready & waited_from(start, spot.free, 0, spot.before_work())
        return spot, ready, lazy

    def _run_to(self, spot: Spot, ready: int, lazy: bool) -> tuple[Run, int]:
        reach, target = self.reach, 2 * spot.track + spot.came
        best: tuple[Run, int] | None = None
        lowest = 0.0
        for origin, times in reach.exits[spot.moves - 1, spot.stage].items():
            luck = self.noise * self.dice.random()
            for run in reach.runs[origin]:
                going = times & (ready >> run.slots) if run.target == target else 0
                going = going and going & reach.entries(run)
                if going:
                    start = last(going) if lazy else first(going)
                    score = (-start if lazy else start + run.slots) + run.slots + luck + self.dice.random()
                    if best is None or score < lowest:
                        best, lowest = (run, start), score
        assert best is not None
        return best

    def _before(self, spot: Spot, run: Run, start: int) -> Choices:
        end = run.origin & 1
        return [
            (other, other.ready & waited_from(start, other.free, other.least(end), other.longest_wait))
            for other in self.reach.spots[spot.moves - 1, spot.stage, run.origin >> 1]
            if other.exits[end] >> start & 1
        ]

    def _begin(self, spot: Spot, ready: int, end: int, out: int) -> None:
        origin, leg = self.origin, self.leg
        leg.entered = spot.came
        if origin.gate is None:
            assert spot.rank is not None
            self._stay(spot, spot.rank, last(ready) - origin.busy, origin.rested, end, out)
            return
        leg.arrives = time = first(ready)
        leg.late += time - origin.due
        leg.locks.append((origin.gate, 1 << time))
        self._stay(spot, rank_of(time, spot.came), time, time, end, out)

    def _stay(self, spot: Spot, rank: float, begin: int, rested: int, end: int, out: int) -> None:
        if not self.leg.stays:
            self.leg.came, self.leg.rested = spot.came, rested
        self.leg.stays.append(Stay(spot.track, rank, begin, end, out))
