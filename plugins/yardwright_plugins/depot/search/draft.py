"""A schedule as repairs see it."""

from collections.abc import Sequence

from yardwright_plugins.depot.model import Action, Stand, Wait
from yardwright_plugins.depot.pert import Network
from yardwright_plugins.depot.repair import Draft
from yardwright_plugins.depot.search.actions import actions, leg_actions
from yardwright_plugins.depot.search.board import Leg
from yardwright_plugins.depot.search.grid import Units
from yardwright_plugins.depot.search.schedule import Schedule


class ScheduleDraft(Draft):
    def __init__(self, schedule: Schedule) -> None:
        self.case = schedule.grid.case
        self._schedule = schedule
        self._grid = schedule.grid
        self._told: dict[Leg, list[Action]] = {}
        self._by_unit: dict[str, list[Action]] = {}
        self._stands: dict[str, list[Stand]] = {}
        self._network: Network | None = None
        self.refresh()

    def refresh(self) -> None:
        """Catch up with a change to the schedule."""
        schedule = self._schedule
        self._told = {
            leg: self._told.get(leg) or sorted(leg_actions(schedule, kind, leg), key=lambda action: action.start)
            for (kind, _), leg in schedule.legs.items()
        }
        self._by_unit, self._stands, self._network = {}, {}, None

    def actions(self, unit: str) -> Sequence[Action]:
        if unit not in self._by_unit:
            legs = self._schedule.legs_of(self._grid.unit_number[unit])
            self._by_unit[unit] = [action for leg in legs for action in self._told[leg] if unit in action.units]
        return self._by_unit[unit]

    def stands(self, track: str) -> Sequence[Stand]:
        if track not in self._stands:
            grid, number = self._grid, self._grid.track_number[track]
            self._stands[track] = [
                Stand(grid.names(leg.units), track, stay.begin / grid.per_minute, stay.end / grid.per_minute)
                for _, leg in sorted(self._schedule.legs.items())
                for stay in leg.stays
                if stay.track == number
            ]
        return self._stands[track]

    def critical_path(self, unit: str) -> Sequence[Wait]:
        legs = self._schedule.legs_of(self._grid.unit_number[unit])
        if not any(leg.late for leg in legs) or self._schedule.missing():
            return []
        if self._network is None:
            self._network = Network(self.case, actions(self._schedule), self._grid.rules)
            self._schedule.board.work += 12 * len(self._network.actions)
        due = {train.train: train.time for train in self.case.departures}
        own = [action for action in self._network.actions if unit in action.units and action.train]
        late = own[-1].do == "depart" and own[-1].start > due[own[-1].train or ""]
        return self._network.critical_path(own[-1] if late else own[0])

    def may_swap(self, one: str, other: str) -> bool:
        units = self.case.units
        if one == other or units[one].type != units[other].type:
            return False
        return bool(swapped(self._schedule, self._grid.unit_number[one], self._grid.unit_number[other]))


def swapped(schedule: Schedule, one: int, other: int) -> dict[int, Units]:
    """The departures that change if two units swap, or nothing if they cannot."""
    grid, exchange = schedule.grid, {one: other, other: one}
    departures = [schedule.duty[unit] for unit in exchange if unit in schedule.duty]
    formed = {number: tuple(exchange.get(unit, unit) for unit in schedule.formed[number]) for number in departures}
    suits = all(grid.ways_round(number, units) for number, units in formed.items())
    return formed if suits else {}
