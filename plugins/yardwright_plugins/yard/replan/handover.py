"""The yard as the next shift finds it."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil, inf

from yardwright import Fault, InputError, Order, Wagon, YardCase, say
from yardwright.provisional.files import DAY
from yardwright.provisional.host import AnyPlan
from yardwright.provisional.moves import NO_ORDER, Shunting, State, begin
from yardwright_plugins.yard.cargo import numbers
from yardwright_plugins.yard.replan.part_served import unassigned, with_rows_for
from yardwright_plugins.yard.replan.progress import Done
from yardwright_plugins.yard.replan.resume import resume

ON_A_RACK = ("load", "unload")


def apply(
    case: YardCase, plan: AnyPlan, *, done: Done = None, then: AnyPlan | None = None, start: float | None = None
) -> YardCase:
    """See `yardwright.apply`."""
    worked = resume(case, plan, done=done, then=then)
    state = begin(Shunting(worked))
    if not state.is_light():
        held = numbers(state.rules.wagons_in("".join(state.strings())))
        cause = say(
            "after hook {} the engine still holds {}, and a wagon list has no place for them", state.hooks, held
        )
        raise InputError(Fault("", "", say("{}; add their drop to the hooks done", cause)))
    engines = [replace(engine, at=state.for_engine(n).place) for n, engine in enumerate(worked.station.engines)]
    end = max(state.for_engine(n).now for n in range(len(engines) or 1))
    zero = ceil(round(end if start is None else start, 2))
    if zero < round(end):
        cause = say("the next shift cannot start at {}, as the hooks end at {}", worked.clock(zero), worked.clock(end))
        raise InputError(Fault("", "", cause))
    racked = dict(_being_served(state)) | dict(_racked(state))
    wagons = [
        _wagon_at(replace(wagon, track=track.name, position=position), racked.get(wagon), zero)
        for track in worked.station.tracks
        for position, wagon in enumerate(state.standing(track), 1)
    ]
    wagons += [
        _wagon_at(wagon, None, zero) for rake in state.outside().values() for wagon in state.rules.wagons_in(rake)
    ]
    arrivals = [worked.arrivals[train] for train in state.outside()]
    orders = {order: with_rows_for(order, wagons, worked) for order in state.open_orders}
    split = [order.name for order, rest in orders.items() if rest is not order]
    told = [say("{} has a row of its own for the wagons that are partly served", name) for name in split]
    closed = _still_closed(state, zero)
    for track, minute in closed.items():
        told.append(say("a train keeps {} closed until {}; see `closed_until`", track, worked.clock(zero + minute)))
    new = [warning for warning in worked.warnings if warning not in case.warnings]
    return replace(
        worked,
        start=None if worked.start is None else (worked.start + zero) % DAY,
        start_date=worked.date_at(zero),
        station=replace(worked.station, engine_at=state.for_engine(0).place, engines=tuple(engines)),
        wagons=tuple(unassigned(wagon, worked) for wagon in wagons),
        arrivals=tuple(replace(arrival, time=max(arrival.time - zero, 0)) for arrival in arrivals),
        orders=tuple(_order_at(order, zero) for order in orders.values()),
        changed=(*worked.changed, *split),
        warnings=(*new, *told, *_left_to_do(worked)),
        closed_until=closed,
        done=(),
        now=0,
        assigned={},
        late=frozenset(),
        cancelled=(),
    )


def _still_closed(end: State, zero: int) -> dict[str, float]:
    """The tracks on which a train has to stand, each with the minute of the next shift at which it reopens."""
    reopens = zip(end.layout.sidings, end.ledger.reopens, strict=True) if end.rules.trains_stand else ()
    return {siding.name: ceil(round(minute - zero, 2)) for siding, minute in reopens if zero < minute < inf}


def _racked(end: State) -> Iterator[tuple[Wagon, float]]:
    """The wagons that were set for loading or unloading, each with the minute at which that will be over."""
    worked_at: dict[int, float] = {}
    for state in end.history()[1:]:
        if state.order == NO_ORDER:
            worked_at[state.track] = state.finish
        elif (order := state.rules.orders[state.order]).kind in ON_A_RACK and not order.services:
            rake = state.rakes[state.track]
            begins = max(worked_at.get(state.track, 0), state.layout.ready_at(rake))
            over = begins + state.rules.case.station.minutes.handling
            yield from ((wagon, over) for wagon in state.rules.wagons_in(rake))


def _being_served(end: State) -> Iterator[tuple[Wagon, float]]:
    """Nothing on a track can be touched until its service has ended, or its train is in."""
    for track, ready in enumerate(end.resources.ready if end.resources else ()):
        yield from ((wagon, max(ready, wagon.ready)) for wagon in end.rules.wagons_in(end.rakes[track]) if ready)


def _wagon_at(wagon: Wagon, handled_until: float | None, zero: int) -> Wagon:
    if handled_until is not None:
        wagon = replace(wagon, state="handling", ready=handled_until)
    if wagon.ready <= zero:
        return replace(wagon, state="standing", ready=0)
    return replace(wagon, ready=ceil(round(wagon.ready - zero, 2)))


def _order_at(order: Order, zero: int) -> Order:
    due = None if order.due is None else order.due - zero
    return replace(order, due=due, later=tuple(replace(block, due=due) for block in order.later))


def _left_to_do(case: YardCase) -> Iterator[str]:
    kinds = {order.name: order.kind for order in case.orders if not order.services}
    if racks := [step["track"] for step in case.done if kinds.get(step.get("order", "")) in ON_A_RACK]:
        yield say(
            "the wagons set on {} keep their old load and commodity; enter the new ones when known", ", ".join(racks)
        )
    if case.out_of_use:
        yield say(
            "tell the next shift what is out of use, as no table holds it: {}", ", ".join(sorted(case.out_of_use))
        )
    if case.failed:
        yield say(
            "tell the next shift which engines have failed, as no table holds it: {}", ", ".join(sorted(case.failed))
        )
    if case.pinned:
        yield say("tell the next shift what may not move, as no table holds it: {}", ", ".join(sorted(case.pinned)))
