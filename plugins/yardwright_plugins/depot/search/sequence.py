"""The steps of the best-first search as a plan's actions, with the splits, combines and works that they imply."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from typing import Any

from yardwright_plugins.depot.model import Action
from yardwright_plugins.depot.search.grid import LEFT, Grid, Run, Shift, Units
from yardwright_plugins.depot.search.positions import Step


def as_actions(grid: Grid, steps: Sequence[Step]) -> list[Action]:
    """The actions in their order. Their times are rough, and only serve to choose crews; the PERT network sets them."""
    sequence = _Sequence(grid)
    for step in steps:
        sequence.add(step)
    return sequence.actions


class _Sequence:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.case = grid, grid.case
        self.actions: list[Action] = []
        self.trains: list[list[Units]] = [[] for _ in grid.tracks]
        self.done: set[tuple[int, str]] = set()
        self.unit_free: dict[int, float] = defaultdict(float)
        self.crew_free = [crew.since for crew in self.case.crews]
        for train, units in zip(self.case.arrivals, grid.arriving, strict=True):
            if train.time is None:
                self.trains[grid.track_number[train.track]].append(units)
                self._works(units, grid.track_number[train.track])

    def add(self, step: Step) -> None:
        units, what = step
        if isinstance(what, Run):
            self._leave(units, what.origin)
            self._act("move", units, what.target // 2, what.route.minutes, route=what.route.places)
            self._enter(units, what.target)
        elif what.arrives:
            self._act("arrive", units, what.gate // 2, 0, what.time, train=self.case.arrivals[what.number].train)
            self._enter(units, what.gate)
        else:
            self._leave(units, what.gate)
            self._act("depart", units, what.gate // 2, 0, what.time, train=self.case.departures[what.number].train)

    def _act(self, do: str, units: Units, track: int, minutes: float, earliest: float = 0, **more: Any) -> None:
        start = max(earliest, *(self.unit_free[unit] for unit in units))
        self.unit_free |= dict.fromkeys(units, start + minutes)
        names, name = self.grid.names(units), self.grid.tracks[track].name
        self.actions.append(Action(do=do, units=names, track=name, start=start, finish=start + minutes, **more))

    def _enter(self, units: Units, place: int) -> None:
        trains = self.trains[place // 2]
        trains.insert(0 if place & 1 == LEFT else len(trains), units)
        self._works(units, place // 2)

    def _leave(self, units: Units, place: int) -> None:
        """Split the units from those that stay, and combine them into one train."""
        track, parts, rest = place // 2, [], []
        for train in self.trains[track]:
            going, staying = (tuple(unit for unit in train if (unit in units) == goes) for goes in (True, False))
            if going and staying:
                self._act("split", going if place & 1 == LEFT else staying, track, self.case.split)
            parts += [going] if going else []
            rest += [staying] if staying else []
        self.trains[track] = rest
        for size in range(2, len(parts) + 1):
            self._act("combine", sum(parts[:size], ()), track, self.case.combine)

    def _works(self, units: Units, track: int) -> None:
        for unit in units:
            for work, by_track in self.grid.train((unit,)).works.items():
                if track in by_track and (unit, work) not in self.done:
                    self.done.add((unit, work))
                    self._work(unit, work, track, by_track[track])

    def _work(self, unit: int, work: str, track: int, shifts: Sequence[Shift]) -> None:
        """Give it to the crew that can start soonest, of those that would finish within their hours."""
        minutes, crews = self.grid.units[unit].works[work], self.case.crews

        def merit(choice: tuple[Shift, int | None]) -> tuple[bool, float, float]:
            crew = choice[1]
            start = max(self.unit_free[unit], 0 if crew is None else self.crew_free[crew])
            until = inf if crew is None else crews[crew].until
            return start + minutes > until, start, until

        choices = [(shift, crew) for shift in shifts for crew in shift.crews or [None]]
        shift, crew = min(choices, key=merit)
        start, place = merit((shift, crew))[1], self.case.workplaces[shift.workplace].name
        name = None if crew is None else crews[crew].name
        self._act("work", (unit,), track, minutes, start, work=work, workplace=place, crew=name)
        if crew is not None:
            self.crew_free[crew] = start + minutes
