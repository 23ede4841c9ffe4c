"""Whether the timetable brings more units at once than the depot has room for."""

from collections.abc import Iterable
from itertools import accumulate
from math import inf

from yardwright import Say, say
from yardwright_plugins.depot.model import DepotCase, metres
from yardwright_plugins.depot.rule import Rulebook


def peak(changes: Iterable[tuple[float, float]]) -> tuple[float, float]:
    """The most metres in the depot at once, and when. Each change is a time, and the metres that come (+) or go (-)."""
    changes = sorted(changes)
    totals = accumulate(length for _, length in changes)
    return max(zip(totals, (time for time, _ in changes), strict=True), key=lambda pair: pair[0], default=(0, 0))


def too_many(length: float, clock: str, room: float, say: Say = say) -> str:
    phrase = "the depot is overloaded: the timetable has {} m of units in it at {}, on {} m of track for parking"
    return say(phrase, f"{length:,.0f}", clock, f"{room:,.0f}")


def overload(case: DepotCase, say: Say = say) -> list[str]:
    """A sentence with the figures, if there is too little room. A track with a standing limit is not for parking."""
    rules, units = Rulebook(case), case.units.values()
    parking = (t for t in case.tracks.values() if any(rules.longest_stand(t, unit)[0] == inf for unit in units))
    room = sum(track.length_m for track in parking)
    changes = [(train.time or 0, metres(train.units)) for train in case.arrivals]
    for train in case.departures:
        # Taking the longest unit that would do keeps the figure from being too high.
        longest = (max((unit.length for unit in units if need.met_by(unit)), default=0) for need in train.needs)
        changes.append((train.time, -sum(longest)))
    length, minute = peak(changes)
    return [too_many(length, case.clock(minute), room, say)] if length > room + 1e-6 else []
