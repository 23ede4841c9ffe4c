"""The yard as the next shift finds it."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

from yardwright import Fault, InputError, Order, Wagon, YardCase
from yardwright.provisional.files import DAY
from yardwright.provisional.host import AnyPlan
from yardwright.provisional.moves import NO_ORDER, Shunting, State, begin
from yardwright_plugins.yard.resume import resume

ON_A_RACK = ("load", "unload")


def apply(
    case: YardCase, plan: AnyPlan, *, done: int | None = None, then: AnyPlan | None = None, start: float | None = None
) -> YardCase:
    """See `yardwright.apply`."""
    worked = resume(case, plan, done=done, then=then)
    state = begin(Shunting(worked))
    if state.held:
        numbers = " ".join(wagon.number for wagon in state.held)
        cause = f"after hook {state.hooks} the engine still holds {numbers}, and a wagon list has no place for them"
        raise InputError(Fault("", "", f"{cause}; add their drop to the hooks done"))
    zero = ceil(round(state.now if start is None else start, 2))
    if zero < round(state.now):
        cause = f"the next shift cannot start at {worked.clock(zero)}, as the hooks end at {worked.clock(state.now)}"
        raise InputError(Fault("", "", cause))
    racked = dict(_racked(state))
    wagons = [
        _wagon_at(replace(wagon, track=track.name, position=position), racked.get(wagon), zero)
        for track in worked.station.tracks
        for position, wagon in enumerate(state.standing(track), 1)
    ]
    new = [warning for warning in worked.warnings if warning not in case.warnings]
    return replace(
        worked,
        start=None if worked.start is None else (worked.start + zero) % DAY,
        start_date=worked.date_at(zero),
        station=replace(worked.station, engine_at=state.place),
        wagons=tuple(wagons),
        orders=tuple(_order_at(order, zero) for order in state.open_orders),
        warnings=(*new, *_left_to_do(worked)),
        done=(),
        now=0,
        cancelled=(),
    )


def _racked(end: State) -> Iterator[tuple[Wagon, float]]:
    """The wagons that were set for loading or unloading, each with the minute at which that will be over."""
    worked_at: dict[int, float] = {}
    for state in end.history()[1:]:
        if state.order == NO_ORDER:
            worked_at[state.track] = state.now
        elif state.rules.orders[state.order].kind in ON_A_RACK:
            rake = state.rakes[state.track]
            begins = max(worked_at.get(state.track, 0), state.layout.ready_at(rake))
            over = begins + state.rules.case.station.minutes.handling
            yield from ((wagon, over) for wagon in state.rules.wagons_in(rake))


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
    kinds = {order.name: order.kind for order in case.orders}
    if racks := [step["track"] for step in case.done if kinds.get(step.get("order", "")) in ON_A_RACK]:
        yield f"the wagons set on {', '.join(racks)} keep their old load and commodity; enter the new ones when known"
    if case.out_of_use:
        yield f"tell the next shift what is out of use, as no table holds it: {', '.join(sorted(case.out_of_use))}"
    if case.pinned:
        yield f"tell the next shift what may not move, as no table holds it: {', '.join(sorted(case.pinned))}"
