"""Choosing a change to a schedule, and taking out the trains that it touches."""

from collections.abc import Sequence

from yardwright import PluginError, say
from yardwright.provisional.host import call_plugin
from yardwright_plugins.depot.repair import Change, Repair
from yardwright_plugins.depot.search.draft import ScheduleDraft, swapped
from yardwright_plugins.depot.search.fit import Fitter, Wishes
from yardwright_plugins.depot.search.grid import Units
from yardwright_plugins.depot.search.matching import Matcher

FOCUS = 0.5
"""The share of changes that are aimed at a unit in trouble, while there is one."""


class Changer:
    """The repairs propose changes. Only this class, and no plugin, cancels a departure or restores it."""

    def __init__(self, fitter: Fitter, matcher: Matcher, repairs: Sequence[Repair]) -> None:
        self.fitter, self.matcher, self.repairs = fitter, matcher, repairs
        self.schedule, self.grid, self.dice = fitter.schedule, fitter.grid, fitter.dice
        self.draft = ScheduleDraft(self.schedule)

    def change(self, absent: list[int]) -> list[int]:
        """Take trains out, and return the units to fit back first. `absent` are those that were missing already."""
        schedule, dice = self.schedule, self.dice
        departure = self._to_revive()
        units = () if departure is None else self._spare_units(departure)
        unit = dice.choice(units) if units else self._focus(absent)
        self.fitter.reset(hold_back=dice.choice((0, 0.3, 0.8)) if units or absent else 0)
        change = self._propose(self.grid.units[unit].name)
        order = [] if change is None else self._apply(change)
        if (units or unit in absent) and dice.random() < 0.4:
            # A cancelled or unplaced train is so costly that it is worth refitting many more trains.
            for other in dice.choices(range(len(self.grid.units)), k=dice.randint(1, 10)):
                schedule.take_out_all(other)
        if units and departure is not None:
            self._revive(departure, units)
            return [*dice.sample(units, len(units)), *order]
        if unit in absent and unit in schedule.duty and dice.random() < 0.3:
            schedule.form(schedule.duty[unit], ())
            order.append(unit)
        return order

    def _to_revive(self) -> int | None:
        """Now and then, a departure that is cancelled."""
        cancelled = [number for number in range(len(self.grid.case.departures)) if number not in self.schedule.formed]
        return self.dice.choice(cancelled) if cancelled and self.dice.random() < 0.3 else None

    def _revive(self, departure: int, units: tuple[int, ...]) -> None:
        """Form it of these units, and cancel the departures that had them."""
        schedule = self.schedule
        for rival in {schedule.duty[unit] for unit in units if unit in schedule.duty}:
            schedule.form(rival, ())
        schedule.form(departure, units if self.dice.random() < 0.5 else units[::-1])

    def _focus(self, absent: list[int]) -> int:
        troubled = absent or [u for leg in self.schedule.legs.values() if leg.late or leg.undone for u in leg.units]
        if troubled and self.dice.random() < FOCUS:
            return self.dice.choice(sorted(troubled))
        return self.dice.randrange(len(self.grid.units))

    def _spare_units(self, departure: int) -> Units:
        """Units for a cancelled departure: some that stay or, now and then, those of another departure."""
        duty, dice = self.schedule.duty, self.dice
        rival = duty.get(dice.randrange(len(self.grid.units)), -1) if dice.random() < 0.3 else -1
        free = [unit for unit in range(len(self.grid.units)) if duty.get(unit, rival) == rival]
        return self.matcher.choose(departure, [unit for unit in free if dice.random() < 0.8])

    def _propose(self, unit: str) -> Change | None:
        if not self.repairs:
            return Change(units=[unit, self.dice.choice(self.grid.units).name])
        repair = self.dice.choices(self.repairs, [repair.weight for repair in self.repairs])[0]
        change = call_plugin(f"strategy `{repair.label}`", repair.propose, self.draft, unit, self.dice)
        if change is not None and (fault := self._fault(change)):
            raise PluginError(say("strategy `{}`: {}", repair.label, fault))
        return change

    def _fault(self, change: object) -> str:
        if not isinstance(change, Change):
            return say("propose must return a Change or None, not {}", repr(change))
        named = [*change.units, *change.uncouple, *(change.swap or ())]
        unknown = [name for name in named if name not in self.grid.unit_number]
        unknown += [name for name in change.avoid_tracks if name not in self.grid.track_number]
        return say("no unit or track `{}`", str(unknown[0])) if unknown else ""

    def _apply(self, change: Change) -> list[int]:
        schedule, grid = self.schedule, self.grid
        order = [grid.unit_number[name] for name in change.units]
        if change.swap:
            one, other = (grid.unit_number[name] for name in change.swap)
            formed = swapped(schedule, one, other)
            for departure in formed:
                schedule.form(departure, ())
            for departure, units in formed.items():
                schedule.form(departure, units)
        schedule.toggle_cuts(grid.unit_number[name] for name in change.uncouple)
        for unit in order:
            self._take_out(unit)
        if order:
            wishes = self.fitter.wishes[schedule.block_of(order[0])[0]] = Wishes()
            wishes.tracks = {grid.track_number[name] for name in change.avoid_tracks}
            wishes.paths = {
                run.path for places in change.avoid_routes for run in grid.runs if run.route.places == places
            }
            wishes.works, wishes.least_moves = list(change.works), change.least_moves
        return order

    def _take_out(self, unit: int) -> None:
        """Now and then its train's splitting or combining goes too, and the combined train is turned round."""
        schedule, luck = self.schedule, self.dice.random()
        if luck < 0.3 and len(schedule.leaving_with(unit)) > 1:
            departure = schedule.duty[unit]
            if luck < 0.1:
                schedule.form(departure, schedule.formed[departure][::-1])
            schedule.take_out_departure(departure)
        if self.dice.random() < 0.3:
            schedule.take_out_arrival(unit)
        schedule.take_out(unit)
