"""A schedule's legs as a plan's actions."""

from collections.abc import Iterator

from yardwright_plugins.depot.model import Action
from yardwright_plugins.depot.search.board import Leg
from yardwright_plugins.depot.search.grid import Units
from yardwright_plugins.depot.search.schedule import INWARD, OUTWARD, OWN, Schedule

# The order, at one instant, that the board's bookings assume.
TURN = {"depart": 0, "arrive": 1}


def actions(schedule: Schedule) -> list[Action]:
    """Every action, in order, at its time on the grid."""
    found = [action for key in sorted(schedule.legs) for action in leg_actions(schedule, key[0], schedule.legs[key])]
    return sorted(found, key=lambda action: (action.start, TURN.get(action.do, 2)))


def leg_actions(schedule: Schedule, kind: int, leg: Leg) -> Iterator[Action]:
    grid, case, lead = schedule.grid, schedule.grid.case, leg.units[0]

    def act(do: str, units: Units, slot: int, minutes: float, track: int, **more: str | None) -> Action:
        start, name = slot / grid.per_minute, grid.tracks[track].name
        return Action(do=do, units=grid.names(units), start=start, finish=start + minutes, track=name, route=(), **more)

    if leg.arrives is not None:
        yield act(
            "arrive", leg.units, leg.arrives, 0, leg.stays[0].track, train=case.arrivals[grid.arrival_of[lead]].train
        )
    if kind == OUTWARD:
        blocks, stay = schedule.leaving_with(lead), leg.stays[0]
        for index in range(1, len(blocks)):
            units = sum(blocks[: index + 1], ())
            yield act("combine", units, stay.begin + (index - 1) * grid.combine, case.combine, stay.track)
    for run, slot in leg.moves:
        start, track = slot / grid.per_minute, grid.tracks[run.target // 2].name
        finish = start + run.route.minutes
        yield Action(
            do="move", units=grid.names(leg.units), start=start, finish=finish, track=track, route=run.route.places
        )
    for job in leg.jobs if kind == OWN else ():
        slot, work = job.start, job.shift.work
        track_then = next(stay.track for stay in leg.stays if stay.end > slot)
        place, crew = case.workplaces[job.shift.workplace].name, None if job.crew is None else case.crews[job.crew].name
        minutes = grid.units[job.unit].works[work]
        yield act("work", (job.unit,), slot, minutes, track_then, work=work, workplace=place, crew=crew)
    if kind == INWARD:
        for index, block in enumerate(schedule.arriving_with(lead)[:-1]):
            yield act("split", block, leg.finish + index * grid.split, case.split, leg.stays[-1].track)
    if leg.departs is not None:
        yield act(
            "depart", leg.units, leg.departs, 0, leg.stays[-1].track, train=case.departures[schedule.duty[lead]].train
        )
