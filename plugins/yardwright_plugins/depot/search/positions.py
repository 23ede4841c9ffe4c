"""The depot with time left out: which units stand where, and every step that leads on from there.

Units can be split and combined on any track, so a step simply takes the outermost units of a track, coupled or not.
A work is done as soon as its unit stands where it can be.
"""

from collections.abc import Iterator
from typing import NamedTuple

from yardwright_plugins.depot.model import ENDS
from yardwright_plugins.depot.search.grid import LEFT, NEITHER, RIGHT, Grid, Run, Units


class Event(NamedTuple):
    """An arrival or a departure of the timetable, with its number there and the track's end that it uses."""

    time: float
    arrives: bool
    number: int
    gate: int


class Position(NamedTuple):
    rows: tuple[Units, ...]
    """The units on each track, from left to right."""
    barred: frozenset[tuple[int, int]]
    """Each unit on a track without reversing, and the end by which it may not leave."""
    owed: frozenset[tuple[int, str]]
    events: tuple[Event, ...]
    """Those still to come, the earliest first."""


class Step(NamedTuple):
    units: Units
    what: Run | Event


class Positions:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.offered = {
            (unit, work): set(tracks)
            for unit in range(len(grid.units))
            for work, tracks in grid.train((unit,)).works.items()
        }
        """The tracks on which each unit can have each of its works."""

    def first(self) -> Position:
        grid = self.grid
        rows: list[Units] = [() for _ in grid.tracks]
        events = [Event(t.time, False, n, grid.end(t.track, t.end)) for n, t in enumerate(grid.case.departures)]
        for number, train in enumerate(grid.case.arrivals):
            if train.time is None:
                rows[grid.track_number[train.track]] += grid.arriving[number]
            else:
                events.append(Event(train.time, True, number, grid.end(train.track, train.end or ENDS[LEFT])))
        owed = frozenset(key for key, tracks in self.offered.items() if not any(key[0] in rows[t] for t in tracks))
        return Position(tuple(rows), frozenset(), owed, tuple(sorted(events)))

    def steps(self, at: Position) -> Iterator[tuple[Step, Position]]:
        yield from self._events(at)
        for track, row in enumerate(at.rows):
            for end in (LEFT, RIGHT):
                for size in range(1, len(row) + 1):
                    if units := _outermost(at, 2 * track + end, size):
                        yield from self._moves(at, units, 2 * track + end)

    def _events(self, at: Position) -> Iterator[tuple[Step, Position]]:
        grid = self.grid
        for event in at.events:
            later = at._replace(events=tuple(other for other in at.events if other != event))
            if event.arrives:
                units = grid.arriving[event.number]
                if self._has_room(at, units, event.gate // 2):
                    yield Step(units, event), self._entered(later, units, event.gate)
                continue
            units = _outermost(at, event.gate, len(grid.case.departures[event.number].needs))
            if units in grid.ways_round(event.number, units) and not any(unit in units for unit, _ in at.owed):
                yield Step(units, event), _left(later, units, event.gate // 2)

    def _moves(self, at: Position, units: Units, origin: int) -> Iterator[tuple[Step, Position]]:
        rest, reached = _left(at, units, origin // 2), set()
        # The quickest run to each end comes first.
        for run in self.grid.train(units).runs[origin]:
            clear = run.target not in reached and not any(rest.rows[track] for track in run.through)
            if clear and self._has_room(rest, units, run.target // 2):
                reached.add(run.target)
                yield Step(units, run), self._entered(rest, units, run.target)

    def _has_room(self, at: Position, units: Units, track: int) -> bool:
        return sum(self.grid.lengths[unit] for unit in at.rows[track] + units) <= self.grid.capacities[track]

    def _entered(self, at: Position, units: Units, place: int) -> Position:
        track, end = divmod(place, 2)
        row = units + at.rows[track] if end == LEFT else at.rows[track] + units
        barred = at.barred if self.grid.tracks[track].reversing else at.barred | {(unit, end) for unit in units}
        done = [key for key in at.owed if key[0] in units and track in self.offered[key]]
        owed = at.owed.difference(done) if done else at.owed
        return Position((*at.rows[:track], row, *at.rows[track + 1 :]), barred, owed, at.events)


def barred_end(at: Position, unit: int) -> int:
    return next((end for other, end in at.barred if other == unit), NEITHER)


def _outermost(at: Position, place: int, size: int) -> Units:
    """So many units that can leave by this end of a track, or none."""
    row, end = at.rows[place // 2], place & 1
    units = row[:size] if end == LEFT else row[-size:]
    return units if len(units) == size and not any((unit, end) in at.barred for unit in units) else ()


def _left(at: Position, units: Units, track: int) -> Position:
    row = tuple(unit for unit in at.rows[track] if unit not in units)
    barred = at.barred and frozenset(pair for pair in at.barred if pair[0] not in units)
    return Position((*at.rows[:track], row, *at.rows[track + 1 :]), barred, at.owed, at.events)
