"""The first schedule, by rule: trains are fitted in as they arrive, and none is moved for a later one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from yardwright_plugins.depot.search.fit import Fitter
from yardwright_plugins.depot.search.grid import Units
from yardwright_plugins.depot.search.schedule import Snapshot
from yardwright_plugins.depot.search.slots import span


@dataclass(frozen=True)
class Way:
    """One way to try a train. `apart` splits it into single units, and `stay` gives up its departure.

    `parked` gives up the departures of all that arrive with it and, unless `apart`, any work that would need a split.
    """

    give_way: float
    hold_back: float = 0
    apart: bool = False
    stay: bool = False
    parked: bool = False
    few_tracks: bool = False
    """Look only at some tracks that have room, which is much quicker in a large depot."""


WAYS = (
    *(Way(give_way) for give_way in (2, 2, 1, 1, 0)),
    *(Way(give_way, apart=True) for give_way in (2, 0)),
    *(Way(give_way, 0.8, apart) for give_way in (1, 0) for apart in (False, True)),
    *(Way(give_way, 0.4, apart, stay=True) for give_way in (2, 0) for apart in (False, True)),
)
LAST_RESORTS = tuple(Way(give_way, 0.6, apart, parked=True) for give_way in (2, 0) for apart in (True, False))
"""Only for a fresh start after a failure, since repairs usually place the train at less cost."""
FEW_TRACKS = 6


def first_schedule(
    fitter: Fitter, formed: dict[int, Units], urgency: Counter[int], behind: Callable[[float], bool]
) -> None:
    """Begin the fitter's schedule afresh, urgent arrivals first. A unit that goes in no way is left missing.

    `behind` says whether time is short, given the share of the units that have had their turn.
    """
    schedule, grid = fitter.schedule, fitter.grid
    schedule.restore(Snapshot({}, {}, set(), set()))
    for departure, units in formed.items():
        schedule.form(departure, units)
    due = [
        (-inf, 0) if train.time is None else (-urgency[number], train.time)
        for number, train in enumerate(grid.case.arrivals)
    ]
    for turn, unit in enumerate(sorted(range(len(grid.units)), key=lambda unit: due[grid.arrival_of[unit]])):
        hurried = len(grid.tracks) > 3 * FEW_TRACKS and behind(turn / len(grid.units))
        for way in (Way(2, few_tracks=True),) * 2 * hurried + WAYS + LAST_RESORTS * bool(urgency):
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
    fitter.reset(way.give_way, way.hold_back)
    if way.few_tracks:
        fitter.only_tracks = _roomy_tracks(fitter, unit)
    if all(map(fitter.fit, kin + [other for other in schedule.missing() if other not in absent])):
        return True
    schedule.restore(before)
    return False


def _roomy_tracks(fitter: Fitter, unit: int) -> set[int]:
    """The gates, a few tracks with room for the unit for as long as it stays, and some tracks for each of its works."""
    grid, duty, dice = fitter.grid, fitter.schedule.duty.get(unit), fitter.dice
    since = grid.slot(grid.case.arrivals[grid.arrival_of[unit]].time or 0)
    stay = span(since, grid.horizon if duty is None else grid.slot(grid.case.departures[duty].time))
    lines = fitter.board.lines
    roomy = [track for track, line in enumerate(lines) if line.load.room(grid.lengths[unit], stay) == stay]
    tracks = {*fitter.gates, *dice.sample(roomy, min(FEW_TRACKS, len(roomy)))}
    for offered in grid.train((unit,)).works.values():
        if tracks.isdisjoint(offered):
            tracks.update(dice.sample(list(offered), min(2, len(offered))))
    return tracks
