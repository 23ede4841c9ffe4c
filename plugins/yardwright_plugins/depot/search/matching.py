"""The first choice of units for each departure: by rule and, where that falls short, with CP-SAT."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from math import ceil
from typing import Any

from yardwright_plugins.depot.reasons import Reasons
from yardwright_plugins.depot.search.grid import Grid, Units
from yardwright_plugins.depot.solver import solve

CHOICES = 5000
"""The pairs of a unit and a place in a train that can be given to CP-SAT in about a second."""


class Matcher:
    def __init__(self, grid: Grid, reasons: Reasons) -> None:
        self.grid = grid
        case = grid.case
        self.able = [
            [
                [u for u, unit in enumerate(grid.units) if need.met_by(unit) and not reasons.kept_from(unit, train)]
                for need in train.needs
            ]
            for train in case.departures
        ]
        """The units that could take each place in each departure."""
        self.named = {need.unit for train in case.departures for need in train.needs}
        # A rough guess, which leaves time to go in, out, and from one work to the next.
        move = max([run.route.minutes for run in grid.runs], default=0) / 2 + case.reverse
        self.ready = [
            (case.arrivals[grid.arrival_of[number]].time or 0) + sum(unit.works.values()) + move * (1 + len(unit.works))
            for number, unit in enumerate(grid.units)
        ]

    def match(self, seconds: float | None) -> dict[int, Units]:
        departures, formed = self.grid.case.departures, dict[int, Units]()
        free = set(range(len(self.grid.units)))
        for number in sorted(range(len(departures)), key=lambda number: departures[number].time):
            if units := self.choose(number, free):
                formed[number] = units
                free -= set(units)
        simple = all(len(units) == 1 for units in [*formed.values(), *self.grid.arriving])
        if simple and len(formed) == len(departures):
            return formed
        if seconds is not None and sum(len(units) for places in self.able for units in places) > CHOICES * max(
            seconds, 1
        ):
            return formed
        solved = self._solve(formed, seconds)
        return solved if len(solved) >= len(formed) else formed

    def choose(self, number: int, free: Collection[int]) -> Units:
        """Of the units that are ready in good time, the last to arrive, since it stands in front of the others."""
        grid, departure = self.grid, self.grid.case.departures[number]

        def merit(unit: int) -> tuple[bool, float, float]:
            wanted_elsewhere = grid.units[unit].name in self.named
            spare = departure.time - self.ready[unit] - sum(grid.units[unit].works.values())
            return wanted_elsewhere, max(0, -spare), spare

        chosen: dict[int, int] = {}
        for place, units_able in sorted(enumerate(self.able[number]), key=lambda pair: len(pair[1])):
            able = [unit for unit in units_able if unit in free and unit not in chosen.values()]
            if not able:
                return ()
            chosen[place] = min(able, key=merit)
        units = tuple(unit for _, unit in sorted(chosen.items()))
        fits = grid.train(units).length <= grid.capacities[grid.track_number[departure.track]]
        return units if fits and grid.ways_round(number, units) else ()

    def _solve(self, hint: dict[int, Units], seconds: float | None) -> dict[int, Units]:
        """The most departures, then the least lateness, then the most couplings kept."""
        from ortools.sat.python.cp_model import CpModel

        grid, model = self.grid, CpModel()
        takes = {
            (number, place, unit): model.new_bool_var("")
            for number, places in enumerate(self.able)
            for place, units in enumerate(places)
            for unit in units
        }
        duties = defaultdict(list)
        for (_, _, unit), chosen in takes.items():
            duties[unit].append(chosen)
        for unit in range(len(grid.units)):
            model.add_at_most_one(duties[unit])
        costs = []
        for number, departure in enumerate(grid.case.departures):
            own = {(p, unit): takes[number, p, unit] for p, units in enumerate(self.able[number]) for unit in units}
            runs = model.new_bool_var("")
            costs.append(-(10**7) * runs)
            for place in range(len(departure.needs)):
                model.add(sum(chosen for key, chosen in own.items() if key[0] == place) == runs)
            room = grid.capacities[grid.track_number[departure.track]]
            model.add(sum(grid.lengths[unit] * chosen for (_, unit), chosen in own.items()) <= room)
            for (place, unit), chosen in own.items():
                model.add_hint(chosen, hint.get(number, ())[place : place + 1] == (unit,))
                costs.append(min(10**5, ceil(10 * max(0, self.ready[unit] - departure.time))) * chosen)
            costs += [-50 * kept for kept in self._couplings(model, number, own)]
        model.minimize(sum(costs))
        solver = solve(model, 1, seconds)
        formed: dict[int, Units] = {}
        for (number, _, unit), chosen in takes.items():
            if solver and solver.value(chosen):
                formed[number] = (*formed.get(number, ()), unit)
        return {number: units for number, units in formed.items() if grid.ways_round(number, units)}

    def _couplings(self, model: Any, number: int, own: dict[tuple[int, int], Any]) -> Iterator[Any]:
        """A variable for each way in which two units that arrive coupled could leave so. `own` is by place and unit."""
        grid = self.grid
        places = range(len(grid.case.departures[number].needs))
        one_way = len(grid.ways_round(number, self.choose(number, range(len(grid.units))))) == 1
        neighbours = [(place, place + step) for place in places for step in ((1,) if one_way else (1, -1))]
        for left, right in (pair for units in grid.arriving for pair in pairwise(units)):
            for one, other in neighbours:
                if (one, left) in own and (other, right) in own:
                    kept = model.new_bool_var("")
                    model.add_bool_and(own[one, left], own[other, right]).only_enforce_if(kept)
                    yield kept
