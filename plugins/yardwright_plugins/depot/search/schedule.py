"""A schedule: which units take which departure, and a leg for every train that this makes.

A *block* is a run of units that stay coupled throughout. An arrival of several blocks has an *inward* leg up to its
split, and a departure of several has an *outward* leg from its combining. Each block has a leg of its own in between.
"""

from collections.abc import Iterable
from itertools import pairwise

from yardwright_plugins.depot.search.board import Board, Leg
from yardwright_plugins.depot.search.grid import Grid, Units

INWARD, OWN, OUTWARD = 0, 1, 2
Key = tuple[int, int]
"""The kind of leg, and the number of its arrival, its first unit or its departure."""


class Snapshot:
    """`formed` gives each departure's units from left to right. `cuts` are units to part from their right neighbour.

    `parked` are arrivals whose staying units remain coupled, even if that leaves nowhere to do their works.
    """

    def __init__(self, legs: dict[Key, Leg], formed: dict[int, Units], cuts: set[int], parked: set[int]) -> None:
        self.legs = dict(legs)
        self.formed = dict(formed)
        self.cuts = set(cuts)
        self.parked = set(parked)


class Schedule:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.board = Board(grid)
        self.legs: dict[Key, Leg] = {}
        self.formed: dict[int, Units] = {}
        self.cuts: set[int] = set()
        self.parked: set[int] = set()
        self.duty: dict[int, int] = {}
        """The departure of each unit that has one."""

    def snapshot(self) -> Snapshot:
        return Snapshot(self.legs, self.formed, self.cuts, self.parked)

    def restore(self, snapshot: Snapshot) -> None:
        for key, leg in self.legs.items():
            if snapshot.legs.get(key) is not leg:
                self.board.remove(leg)
        for key, leg in snapshot.legs.items():
            if self.legs.get(key) is not leg:
                self.board.add(leg)
        self.legs, self.formed, self.cuts = dict(snapshot.legs), dict(snapshot.formed), set(snapshot.cuts)
        self.parked = set(snapshot.parked)
        self.duty = {unit: departure for departure, units in self.formed.items() for unit in units}

    def blocks(self, units: Units) -> list[Units]:
        """The blocks of an arrival or a departure, from left to right."""
        blocks = [units[:1]]
        for left, right in pairwise(units):
            if self._coupled(left, right) and (self._parked(left) or self._workable((*blocks[-1], right))):
                blocks[-1] += (right,)
            else:
                blocks.append((right,))
        return blocks

    def block_of(self, unit: int) -> Units:
        return next(block for block in self.arriving_with(unit) if unit in block)

    def arriving_with(self, unit: int) -> list[Units]:
        return self.blocks(self.grid.arriving[self.grid.arrival_of[unit]])

    def leaving_with(self, unit: int) -> list[Units]:
        return self.blocks(self.formed[self.duty[unit]]) if unit in self.duty else []

    def legs_of(self, unit: int) -> list[Leg]:
        keys = [(INWARD, self.grid.arrival_of[unit]), (OWN, self.block_of(unit)[0]), (OUTWARD, self.duty.get(unit, -1))]
        return [self.legs[key] for key in keys if key in self.legs]

    def missing(self) -> list[int]:
        """The units that have no leg of their own."""
        placed = {unit for (kind, _), leg in self.legs.items() if kind == OWN for unit in leg.units}
        return [unit for unit in range(len(self.grid.units)) if unit not in placed]

    def put(self, key: Key, leg: Leg) -> None:
        self.legs[key] = leg
        self.board.add(leg)

    def take_out(self, unit: int) -> None:
        """Take out the leg of a unit's block."""
        self._drop((OWN, self.block_of(unit)[0]))

    def take_out_all(self, unit: int) -> None:
        """Take out every leg of a unit, and those that begin or end where these do."""
        self.take_out_arrival(unit)
        if unit in self.duty:
            self.take_out_departure(self.duty[unit])

    def take_out_arrival(self, unit: int) -> None:
        arrival = self.grid.arrival_of[unit]
        self._drop((INWARD, arrival))
        for other in self.grid.arriving[arrival]:
            self._drop((OWN, other))

    def take_out_departure(self, departure: int) -> None:
        self._drop((OUTWARD, departure))
        for unit in self.formed.get(departure, ()):
            self._drop((OWN, unit))

    def form(self, departure: int, units: Units) -> None:
        """Give a departure these units, or none. It also gets none if the rules refuse them both ways round."""
        ways = self.grid.ways_round(departure, units)
        self.take_out_departure(departure)
        for unit in self.formed.pop(departure, ()):
            self.take_out_arrival(unit)
            if self.duty[unit] == departure:
                del self.duty[unit]
        for unit in units if ways else ():
            self.take_out_arrival(unit)
            self.duty[unit] = departure
        if ways:
            self.formed[departure] = max(ways, key=self._couplings)

    def toggle_cuts(self, units: Iterable[int]) -> None:
        for unit in units:
            self.take_out_all(unit)
            self.cuts ^= {unit}
            self.parked.discard(self.grid.arrival_of[unit])

    def _drop(self, key: Key) -> None:
        if key in self.legs:
            self.board.remove(self.legs.pop(key))

    def _couplings(self, units: Units) -> int:
        return sum(self._neighbours(left, right) for left, right in pairwise(units))

    def _neighbours(self, left: int, right: int) -> bool:
        return right == left + 1 and self.grid.arrival_of[left] == self.grid.arrival_of[right]

    def _coupled(self, left: int, right: int) -> bool:
        if not self._neighbours(left, right) or left in self.cuts or self.duty.get(left) != self.duty.get(right):
            return False
        return left not in self.duty or (left, right) in pairwise(self.formed[self.duty[left]])

    def _parked(self, unit: int) -> bool:
        return self.grid.arrival_of[unit] in self.parked and unit not in self.duty

    def _workable(self, units: Units) -> bool:
        """Whether coupling them leaves somewhere to do every work that they could have done alone."""
        whole = self.grid.train(units).works
        return all(whole[work] for unit in units for work, where in self.grid.train((unit,)).works.items() if where)
