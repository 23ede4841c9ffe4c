"""One run of simulated annealing: a first schedule by rule, then repair after repair."""

from collections.abc import Sequence
from math import inf, log, sqrt
from random import Random

from yardwright import PluginError
from yardwright_plugins.depot.repair import Change, Repair
from yardwright_plugins.depot.search.draft import ScheduleDraft, swapped
from yardwright_plugins.depot.search.fit import Fitter, Wishes
from yardwright_plugins.depot.search.grid import Grid, Units
from yardwright_plugins.depot.search.matching import Matcher
from yardwright_plugins.depot.search.schedule import Schedule, Snapshot

# Energy is counted in moves.
MISSING, CANCELLED, UNDONE = 1e9, 1e6, 1e3
LATE, ROOT_MINUTE = 6.0, 0.7
TRIES = 9
FOCUS = 0.5
"""The share of changes that are aimed at a unit in trouble, while there is one."""


class Annealer:
    def __init__(self, matcher: Matcher, repairs: Sequence[Repair], dice: Random) -> None:
        self.grid: Grid = matcher.grid
        self.matcher = matcher
        self.repairs = repairs
        self.dice = dice
        self.schedule = Schedule(self.grid)
        self.fitter = Fitter(self.schedule, dice)
        self.draft = ScheduleDraft(self.schedule)
        self.energy = 0.0
        self.linear = 0.0
        """How much each minute late counts, besides the root of the minutes."""
        self.steps = 0

    def begin(self, formed: dict[int, Units]) -> None:
        """Fit the trains in as they arrive. One that will not go is split, and at the last is left to stay."""
        schedule, grid = self.schedule, self.grid
        schedule.restore(Snapshot({}, {}, set()))
        self.fitter.slack = grid.horizon
        for departure, units in formed.items():
            schedule.form(departure, units)
        due = [-inf if train.time is None else train.time for train in grid.case.arrivals]
        for unit in sorted(range(len(grid.units)), key=lambda unit: due[grid.arrival_of[unit]]):
            for attempt in range(TRIES + 3):
                if self._attempt(unit, attempt):
                    break
        self.measure()

    def weigh_minutes(self, fully: bool) -> None:
        """Plans rank by minutes late, but the root of the minutes leads sooner to a plan with none."""
        self.linear = 0.5 if fully else 0
        self.measure()

    def measure(self) -> None:
        self.energy = self._energy() + MISSING * len(self.schedule.missing())
        self.draft.refresh()

    def step(self, temperature: float) -> bool:
        """Try one change, and say whether it was kept."""
        schedule, dice = self.schedule, self.dice
        self.steps += 1
        schedule.board.work += 20 + len(schedule.legs)
        before, absent = schedule.snapshot(), schedule.missing()
        limit = self.energy - temperature * log(1 - dice.random())
        self.fitter.wishes, self.fitter.hold_back = {}, 0
        order = self._change(absent)
        if order and self._refit(order, absent, limit):
            self.measure()
            return True
        schedule.restore(before)
        return False

    def _attempt(self, unit: int, attempt: int) -> bool:
        """Fit a unit in, with all that this takes out, or change nothing."""
        schedule = self.schedule
        before, absent = schedule.snapshot(), schedule.missing()
        if attempt:
            schedule.take_out_all(unit)
        if attempt >= TRIES and unit in schedule.duty:
            schedule.form(schedule.duty[unit], ())
        if attempt >= TRIES // 2 and attempt != TRIES:
            schedule.toggle_cuts(set(self.grid.arriving[self.grid.arrival_of[unit]][:-1]) - schedule.cuts)
        self.fitter.wishes, self.fitter.courtesy = {}, (2, 1, 0)[attempt % 3]
        self.fitter.hold_back = 0.8 * (attempt % 2) * (attempt > 2)
        kin = [block[0] for block in schedule.arriving_with(unit) + schedule.leaving_with(unit)]
        self.dice.shuffle(kin)
        fitted = all(map(self.fitter.fit, kin + [other for other in schedule.missing() if other not in absent]))
        self.fitter.courtesy = 1
        if not fitted:
            schedule.restore(before)
        return fitted

    def _change(self, absent: list[int]) -> list[int]:
        """Take trains out, and return the order in which to fit them back."""
        schedule, dice, grid = self.schedule, self.dice, self.grid
        cancelled = [number for number in range(len(grid.case.departures)) if number not in schedule.formed]
        departure = dice.choice(cancelled) if cancelled and dice.random() < 0.3 else None
        units = () if departure is None else self._volunteers(departure)
        unit = dice.choice(units) if units else self._focus(absent)
        change = self._propose(grid.units[unit].name)
        order = [] if change is None else self._apply(change)
        if units or absent:
            self.fitter.hold_back = dice.choice((0, 0.3, 0.8))
        if (units or unit in absent) and dice.random() < 0.4:
            # So much is at stake that many more trains may be made to give way.
            for other in dice.sample(range(len(grid.units)), min(len(grid.units), dice.randint(1, 8))):
                schedule.take_out_all(other)
        if units and departure is not None:
            for rival in {schedule.duty[unit] for unit in units if unit in schedule.duty}:
                schedule.form(rival, ())
            schedule.form(departure, units if dice.random() < 0.5 else units[::-1])
            return [*dice.sample(units, len(units)), *order]
        if unit in absent and unit in schedule.duty and dice.random() < 0.3:
            schedule.form(schedule.duty[unit], ())
            order.append(unit)
        return order

    def _focus(self, absent: list[int]) -> int:
        troubled = absent or [u for leg in self.schedule.legs.values() if leg.late or leg.undone for u in leg.units]
        if troubled and self.dice.random() < FOCUS:
            return self.dice.choice(sorted(troubled))
        return self.dice.randrange(len(self.grid.units))

    def _volunteers(self, departure: int) -> Units:
        """Units for a cancelled departure: some that stay or, now and then, those of another departure."""
        duty, dice = self.schedule.duty, self.dice
        rival = duty.get(dice.randrange(len(self.grid.units)), -1) if dice.random() < 0.3 else -1
        free = [unit for unit in range(len(self.grid.units)) if duty.get(unit, rival) == rival]
        return self.matcher.choose(departure, [unit for unit in free if dice.random() < 0.8])

    def _propose(self, unit: str) -> Change | None:
        if not self.repairs:
            return Change(units=[unit, self.dice.choice(self.grid.units).name])
        repair = self.dice.choices(self.repairs, [repair.weight for repair in self.repairs])[0]
        try:
            change = repair.propose(self.draft, unit, self.dice)
            if change is not None:
                named = [*change.units, *change.uncouple, *(change.swap or ())]
                unknown = [name for name in named if name not in self.grid.unit_number]
                unknown += [name for name in change.avoid_tracks if name not in self.grid.track_number]
                if unknown:
                    raise ValueError(f"no unit or track `{unknown[0]}`")
        except PluginError:
            raise
        except Exception as error:
            raise PluginError(f"strategy `{repair.label}` raised {error!r}") from error
        return change

    def _apply(self, change: Change) -> list[int]:
        schedule, grid, dice = self.schedule, self.grid, self.dice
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
            luck = dice.random()
            if luck < 0.3 and unit in schedule.duty and len(schedule.leaving_with(unit)) > 1:
                departure = schedule.duty[unit]
                if luck < 0.1:
                    schedule.form(departure, schedule.formed[departure][::-1])
                schedule.take_out_departure(departure)
            if dice.random() < 0.3:
                schedule.take_out_arrival(unit)
            schedule.take_out(unit)
        if order:
            wishes = self.fitter.wishes[schedule.block_of(order[0])[0]] = Wishes()
            wishes.tracks = {grid.track_number[name] for name in change.avoid_tracks}
            wishes.paths = {
                run.path for places in change.avoid_routes for run in grid.runs if run.route.places == places
            }
            wishes.works, wishes.least_moves = list(change.works), change.least_moves
        return order

    def _refit(self, order: list[int], absent: list[int], limit: float) -> bool:
        """Fit trains back in, giving up as soon as the energy must pass the limit."""
        schedule = self.schedule
        rest = [unit for unit in schedule.missing() if unit not in order and unit not in absent]
        self.dice.shuffle(rest)
        lost = set(absent) - set(order)
        for unit in order + rest:
            spare = limit - self._energy() - MISSING * len(lost)
            if spare < 0:
                return False
            self.fitter.slack = self._slack(spare - len(set(schedule.missing()) - lost))
            if not self.fitter.fit(unit):
                lost.add(unit)
        return self._energy() + MISSING * len(schedule.missing()) <= limit

    def _slack(self, spare: float) -> int:
        """The most slots that a leg could be late for this much energy."""
        minutes = (max(0, spare - LATE) / ROOT_MINUTE) ** 2
        if self.linear:
            minutes = min(minutes, max(0, spare) / self.linear)
        return min(self.grid.horizon, int(minutes * self.grid.per_minute))

    def _energy(self) -> float:
        """Of the legs and cancellations. Missing units come on top."""
        schedule = self.schedule
        energy = CANCELLED * (len(self.grid.case.departures) - len(schedule.formed))
        for leg in schedule.legs.values():
            if not leg.cost:
                leg.cost = self.fitter.cost(leg)
            energy += leg.cost + UNDONE * leg.undone
            if leg.late:
                minutes = leg.late / self.grid.per_minute
                energy += LATE + ROOT_MINUTE * sqrt(minutes) + self.linear * minutes
        return energy
