"""The first schedule, by rule: trains are fitted in as they arrive, and none is moved for a later one."""

from collections import Counter
from dataclasses import dataclass
from math import inf

from yardwright_plugins.depot.search.fit import Fitter
from yardwright_plugins.depot.search.grid import Units
from yardwright_plugins.depot.search.schedule import Snapshot


@dataclass(frozen=True)
class Way:
    """One way to try a train. `apart` splits it into single units, and `stay` gives up its departure.

    `parked` gives up the departures of all that arrive with it and, unless `apart`, any work that would need a split.
    """

    courtesy: float
    hold_back: float = 0
    apart: bool = False
    stay: bool = False
    parked: bool = False


WAYS = (
    *(Way(courtesy) for courtesy in (2, 2, 1, 1, 0)),
    *(Way(courtesy, apart=True) for courtesy in (2, 0)),
    *(Way(courtesy, 0.8, apart) for courtesy in (1, 0) for apart in (False, True)),
    *(Way(courtesy, 0.4, apart, stay=True) for courtesy in (2, 0) for apart in (False, True)),
)
LAST_RESORTS = tuple(Way(courtesy, 0.6, apart, parked=True) for courtesy in (2, 0) for apart in (True, False))
"""Only for a fresh start after a failure, since repairs usually place the train at less cost."""


def first_schedule(fitter: Fitter, formed: dict[int, Units], urgency: Counter[int]) -> None:
    """Begin the fitter's schedule afresh, urgent arrivals first. A unit that goes in no way is left missing."""
    schedule, grid = fitter.schedule, fitter.grid
    schedule.restore(Snapshot({}, {}, set(), set()))
    for departure, units in formed.items():
        schedule.form(departure, units)
    due = [
        (-inf, 0) if train.time is None else (-urgency[number], train.time)
        for number, train in enumerate(grid.case.arrivals)
    ]
    for unit in sorted(range(len(grid.units)), key=lambda unit: due[grid.arrival_of[unit]]):
        for way in WAYS + LAST_RESORTS if urgency else WAYS:
            if unit not in schedule.missing() or _attempt(fitter, unit, way):
                break


def _attempt(fitter: Fitter, unit: int, way: Way) -> bool:
    """Fit a unit in, with those that share a train with it and all that this takes out, or change nothing."""
    schedule, grid = fitter.schedule, fitter.grid
    before, absent = schedule.snapshot(), schedule.missing()
    schedule.take_out_all(unit)
    train = grid.arriving[grid.arrival_of[unit]]
    for staying in train if way.parked else [unit] if way.stay else []:
        if staying in schedule.duty:
            schedule.form(schedule.duty[staying], ())
    if way.apart:
        schedule.toggle_cuts(set(train[:-1]) - schedule.cuts)
    elif way.parked:
        schedule.parked.add(grid.arrival_of[unit])
    kin = [block[0] for block in schedule.arriving_with(unit) + schedule.leaving_with(unit)]
    fitter.dice.shuffle(kin)
    fitter.reset(way.courtesy, way.hold_back)
    if all(map(fitter.fit, kin + [other for other in schedule.missing() if other not in absent])):
        return True
    schedule.restore(before)
    return False
