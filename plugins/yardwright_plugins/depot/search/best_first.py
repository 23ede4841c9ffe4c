"""A best-first search over positions, for a departure or a work that annealing has found no way to.

Annealing fits one train at a time past the others, and splits and combines each train only once. In a cramped depot
the only plan may need trains to make way for each other step by step. This search tries every step, so given time it
finds any such plan. It keeps to the order of the timetable where it can, but does not count minutes.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from yardwright_plugins.depot.search.grid import LEFT, NEITHER, RIGHT
from yardwright_plugins.depot.search.matching import Matcher
from yardwright_plugins.depot.search.positions import Event, Position, Positions, Step, barred_end

# Costs and estimates are counted in moves.
GREED = 3
"""The weight of the estimate against the cost so far."""
OUT_OF_TURN = 40
"""For each earlier train of the timetable that an arrival or a departure goes ahead of."""
NO_WAY = 30
"""For a unit that can no longer get where it is needed."""


class Node(NamedTuple):
    position: Position
    cost: float
    step: Step | None
    parent: "Node | None"

    def steps(self) -> list[Step]:
        steps, node = [], self
        while node.step and node.parent:
            steps.append(node.step)
            node = node.parent
        return steps[::-1]


class BestFirst:
    def __init__(self, matcher: Matcher) -> None:
        self.grid, self.able = matcher.grid, matcher.able
        self.positions = Positions(self.grid)
        self.work = 0
        """Effort spent, in the units that the board counts."""
        self._limited = [
            {track for track, limit in enumerate(self.grid.train((unit,)).longest_stand) if limit is not None}
            for unit in range(len(self.grid.units))
        ]
        self._distances: dict[tuple[int, int, int, frozenset[str]], dict[int | None, int]] = {}

    def nodes(self) -> Iterator[Node]:
        """Every position that can be reached, once, the most promising first."""
        first, order = self.positions.first(), count()
        queue, seen = [(0.0, next(order), Node(first, 0, None, None))], {first}
        while queue:
            node = heappop(queue)[2]
            yield node
            for step, position in self.positions.steps(node.position):
                self.work += 2
                if position not in seen:
                    seen.add(position)
                    self.work += 4 + 2 * len(self.grid.units)
                    cost = node.cost + self._cost(node.position, step)
                    promise = cost + GREED * self._estimate(position)
                    heappush(queue, (promise, next(order), Node(position, cost, step, node)))

    def shortfall(self, at: Position) -> tuple[int, int] | None:
        """The departures cancelled and the works undone if the plan ends here, or `None` if it cannot."""
        if any(event.arrives for event in at.events) or self._on_limited_tracks(at):
            return None
        return len(at.events), len(at.owed)

    def _on_limited_tracks(self, at: Position) -> list[int]:
        """The units that stand on a track with a standing limit."""
        return [unit for track, row in enumerate(at.rows) for unit in row if track in self._limited[unit]]

    def _cost(self, at: Position, step: Step) -> float:
        kept_waiting = sum(unit not in step.units for unit in self._on_limited_tracks(at))
        skipped = at.events.index(step.what) if isinstance(step.what, Event) else 0
        return 1 + kept_waiting + OUT_OF_TURN * skipped

    def _estimate(self, at: Position) -> float:
        """Roughly the steps still to make. Each departure in turn is given the units that are nearest to it."""
        grid = self.grid
        places = {unit: (track, barred_end(at, unit)) for track, row in enumerate(at.rows) for unit in row}
        for event in at.events:
            for unit in grid.arriving[event.number] if event.arrives else ():
                track, end = divmod(event.gate, 2)
                places[unit] = track, NEITHER if grid.tracks[track].reversing else end
        free = {
            unit: self._moves(unit, *place, frozenset(work for other, work in at.owed if other == unit))
            for unit, place in places.items()
        }
        total = 0.0
        for turn, event in enumerate(at.events):
            total += 2
            if event.arrives:
                total += len(at.rows[event.gate // 2]) / 2 * (turn == 0)
                continue
            for able in self.able[event.number]:
                moves, unit = min(
                    ((free[u].get(event.gate, NO_WAY), u) for u in able if u in free), default=(NO_WAY, -1)
                )
                free.pop(unit, None)
                total += moves + 2
            total += self._disorder(at, event) if turn == 0 else 0
        return total + sum(moves.get(None, NO_WAY) for moves in free.values())

    def _disorder(self, at: Position, event: Event) -> float:
        """How far the units on a departure's track are from being its train, read from the end that it leaves by."""
        row, able = at.rows[event.gate // 2], self.able[event.number]
        if event.gate & 1 == RIGHT:
            row, able = row[::-1], able[::-1]
        owing = {unit for unit, _ in at.owed}
        right = 0
        for way in (able, able[::-1]):
            fits = [unit in units and unit not in owing for unit, units in zip(row, way, strict=False)]
            right = max(right, [*fits, False].index(False))
        return 0 if right == len(able) else min(2, (len(able) - right) / 2 + len(row) - right)

    def _moves(self, unit: int, track: int, barred: int, owed: frozenset[str]) -> dict[int | None, int]:
        """In an empty depot, the fewest moves to have a unit's works done and be ready to leave by each end.

        The key `None` stands for any track on which it may stay.
        """
        if (unit, track, barred, owed) not in self._distances:
            found = self._distances[unit, track, barred, owed] = {}
            runs, offered = self.grid.train((unit,)).runs, self.positions.offered
            moves = {(track, barred, owed): 0}
            queue = list(moves)
            for here in queue:
                track, barred, works = here
                works = frozenset(work for work in works if offered[unit, work] and track not in offered[unit, work])
                if not works and track not in self._limited[unit]:
                    found.setdefault(None, moves[here])
                for place in (2 * track + end for end in (LEFT, RIGHT) if end != barred):
                    if not works:
                        found.setdefault(place, moves[here])
                    for run in runs[place]:
                        target, came = divmod(run.target, 2)
                        there = target, NEITHER if self.grid.tracks[target].reversing else came, works
                        if there not in moves:
                            moves[there] = moves[here] + 1
                            queue.append(there)
            return found
        return self._distances[unit, track, barred, owed]
