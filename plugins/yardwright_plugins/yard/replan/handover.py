"""The yard as the next shift's tables have it."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

from yardwright import Fault, InputError, Wagon, YardCase, say
from yardwright.provisional.host import AnyPlan, answers, times_in_minutes
from yardwright.provisional.moves import Shunting, begin
from yardwright_plugins.yard.hooks import is_shift
from yardwright_plugins.yard.replan.facts import ON_A_RACK, Cancel, HandOver, tell
from yardwright_plugins.yard.replan.part_served import with_rows_for
from yardwright_plugins.yard.replan.progress import Done
from yardwright_plugins.yard.replan.resume import resume, situation_of
from yardwright_plugins.yard.replan.situation import Situation
from yardwright_plugins.yard.replan.standing import order_at, starting_at, with_running_ended
from yardwright_plugins.yard.replan.working import with_rows, work


def apply(
    case: YardCase, plan: AnyPlan, *, done: Done = None, then: AnyPlan | None = None, start: float | None = None
) -> YardCase:
    """See `yardwright.apply`. The steps that are done become facts, and so does the hand-over."""
    worked = resume(case, plan, done=done, then=then, afresh=True)
    shunting = Shunting(worked)
    state = begin(shunting)
    end = max(state.for_engine(n).now for n in range(shunting.fleet))
    zero = ceil(round(end if start is None else start, 2))
    if zero < round(end):
        cause = say("the next shift cannot start at {}, as the hooks end at {}", worked.clock(zero), worked.clock(end))
        raise InputError(Fault("", "", cause))
    if zero > end and done is not None and is_shift(worked):
        # Trains and racks do not wait for the next shift.
        worked = resume(case, plan, done=done, then=then, now=zero, afresh=True)
        state = begin(shunting := Shunting(worked))
    yard = situation_of(worked)
    for past in state.history()[1:]:
        step = with_rows(shunting.step(past), worked)
        work(yard, step, step["finish"])
        if "route" not in step and "order" not in step and step["finish"] > zero:
            # Nothing on a track can be touched until its service has ended, or its train is in.
            busy = {
                n: replace(yard.wagons[n], state="handling", ready=step["finish"]) for n in yard.rakes[step["track"]]
            }
            yard.wagons |= {n: wagon for n, wagon in busy.items() if wagon.ready > yard.wagons[n].ready}
    for name in worked.cancelled:
        if name in yard.orders:
            tell(yard, Cancel(order=name), end)
    after = next_shift(worked, yard, zero)
    new = [warning for warning in worked.warnings if warning not in case.warnings]
    wagons = tuple(after.ruleset.revised(worked, after.wagons)) if worked.station.services else after.wagons
    return replace(after, wagons=wagons, warnings=(*new, *after.warnings))


def next_shift(case: YardCase, before: Situation, zero: float) -> YardCase:
    """The case that starts at the minute `zero` of this one. Its `warnings` say what no table holds."""
    for engine in before.engines.values():
        if engine.held:
            phrase = "after hook {} the engine still holds {}, and a wagon list has no place for them"
            cause = say(phrase, before.hooks, " ".join(engine.held))
            raise InputError(Fault("", "", say("{}; add their drop to the hooks done", cause)))
    yard = with_running_ended(before, zero)
    told = list(_left_to_do(case, yard, zero))
    tell(yard, HandOver(), zero)
    wagons = [_wagon_at(yard.wagons[number], zero) for rake in yard.rakes.values() for number in rake]
    orders = [with_rows_for(order, wagons, case, yard) for order in yard.open_orders]
    split = [order.name for order, was in zip(orders, yard.open_orders, strict=True) if order is not was]
    told = [*(say("{} has a row of its own for the wagons that are partly served", name) for name in split), *told]
    closed = _still_closed(case, yard, zero)
    for track, minute in closed.items():
        told.append(say("a train keeps {} closed until {}; see `closed_until`", track, case.clock(zero + minute)))
    engines = tuple(replace(engine, at=yard.engines[engine.name].at) for engine in case.station.engines)
    trains = sorted(yard.trains.values(), key=lambda train: train.time)
    return replace(
        starting_at(case, zero),
        station=replace(case.station, engine_at=yard.engines[case.station.every_engine[0].name].at, engines=engines),
        wagons=tuple(map(yard.unassigned, wagons)),
        arrivals=tuple(replace(train, time=max(train.time - zero, 0)) for train in trains),
        orders=tuple(order_at(order, zero) for order in orders),
        changed=(*case.changed, *split),
        warnings=tuple(told),
        closed_until=closed,
        done=(),
        now=0,
        assigned={},
        late=frozenset(),
        cancelled=(),
        given=None,
        steady=False,
    )


def _still_closed(case: YardCase, yard: Situation, zero: float) -> dict[str, float]:
    """The tracks on which a train has to stand, each with the minute of the next shift at which it reopens."""
    reopens = [*yard.closed.items(), *((filled.track, filled.reopens or 0) for filled in yard.filled.values())]
    later = {track: ceil(round(minute - zero, 2)) for track, minute in sorted(reopens) if minute > zero}
    timetabled = later and any(answers(rule, "earliest_departure") for rule in case.ruleset.rules)
    return dict(later) if timetabled or yard.closed else {}


def _wagon_at(wagon: Wagon, zero: float) -> Wagon:
    return replace(wagon, ready=ceil(round(wagon.ready - zero, 2))) if wagon.ready else wagon


def _left_to_do(case: YardCase, yard: Situation, zero: float) -> Iterator[str]:
    set_on = [(yard.orders[name], filled.track) for name, filled in yard.filled.items()]
    if racks := [track for order, track in set_on if order.kind in ON_A_RACK and not order.services]:
        phrase = "the wagons set on {} keep their old load and commodity; enter the new ones when known"
        yield say(phrase, ", ".join(racks))
    phrases = {
        "tell the next shift what is out of use, as no table holds it: {}": ("track", "junction"),
        "tell the next shift which engines have failed, as no table holds it: {}": ("engine",),
        "tell the next shift what may not move, as no table holds it: {}": ("wagon",),
    }
    for phrase, kinds in phrases.items():
        if names := sorted(one.name or say("the engine") for one in yard.out_of_use.values() if one.kind in kinds):
            yield say(phrase, ", ".join(names))
    if yard.lost:
        yield say("tell the next shift which wagons are lost, as no table holds them: {}", ", ".join(yard.lost))
    for name, ends in yard.crews.items():
        if (service := case.station.services.get(name)) and service.crews and ends[-1] > zero:
            phrase = (
                "a crew for `{}` is busy until {}, which no table holds; close the service until then with `closures`"
            )
            yield say(phrase, name, case.clock(ends[-1]))
    for label in times_in_minutes(case) if zero and case.start is not None else ():
        yield say("the rule `{}` gives times in minutes, which now count from the new `start`; use clock times", label)
