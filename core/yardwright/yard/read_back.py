"""The steps of a finished plan, read back from its states: what each did, why it waited, and whom it follows."""

from copy import copy

from yardwright.base.language import say
from yardwright.host.asking import first_refusal
from yardwright.yard.blocks import EPSILON
from yardwright.yard.light import run_step, stop_reached
from yardwright.yard.routes import Route
from yardwright.yard.services import chosen
from yardwright.yard.state import NO_TRACK, State
from yardwright.yard.step import Precedent, Step


def steps_to(end: State) -> list[Step]:
    """Every step of a plan, each hook with the other engines' hooks that it must follow."""
    states = end.history()[1:]
    steps = [step_to(state) for state in states]
    engines = end.layout.engines
    made = [0] * len(engines)
    last: dict[int, tuple[int, int, bool]] = {}  # for each resource: the engine, its hook, and if it must finish
    awaited = [[(0, True)] * len(engines) for _ in engines]  # for each engine, the furthest of each other's hooks
    for state, step in zip(states, steps, strict=True):
        if state.reservation is None:
            continue
        known, before = awaited[state.engine], awaited[state.engine].copy()
        for other, hook, finished in (last[resource] for resource in state.reservation.needs if resource in last):
            if other != state.engine:
                known[other] = max(known[other], (hook, finished))
        step.after = tuple(Precedent(engines[n].name, *known[n]) for n in range(len(engines)) if known[n] != before[n])
        if step.do == "run":  # A crew counts only its hooks.
            continue
        made[state.engine] += 1
        for resource in state.reservation.needs:
            last[resource] = (state.engine, made[state.engine], resource in state.reservation.to_the_finish)
    return steps


def step_to(state: State) -> Step:
    """The step that led to this state."""
    assert state.before is not None
    layout, rules, move = state.layout, state.rules, state.move()
    before, track, route = state.before.for_engine(state.engine), layout.sidings[state.track], state.route
    if move.do == "run":
        return _run_to(state, before, layout.routes.along(move.route, given=move.reversals))
    was, now = (before.string, state.string) if route else (before.rakes[state.track], state.rakes[state.track])
    if move.do == "service":
        wagons = chosen(state, was, move)
    else:
        wagons = {"pick": now[len(was) :], "drop": was[len(now) :], "complete": was, "arrive": now}[move.do]
    order = rules.orders[move.order] if move.do == "complete" else None
    end = layout.ends[state.at].name if route else ""
    step = Step(move.do, track.track, rules.wagons_in(wagons), state.finish, end, move.route, order)
    step.start = state.start
    if move.do == "service":
        step.service, step.served = layout.services[move.service], rules.wagons_in(chosen(state, now, move))
        step.work = step.service.duration(len(wagons)) + (track.minutes if route else 0)
    elif move.do == "arrive":
        step.arrival = layout.arrivals[move.train]
        step.wait = max(step.start - step.arrival.time, 0.0)
    if order and order.leaves:
        step.leaves = max(state.finish, rules.departures[move.order])
    if route or order:
        step.engine = layout.engines[state.engine].name
    if route:
        step.travel, step._through = route.minutes, tuple(layout.sidings[t].name for t in route.tracks)
        step._course, step._has_wagons = route.course, bool(before.string)
        step.work = step.work if step.service else layout.work(state.track, len(was), len(now))
        _note_wait(step, before, state, route)
    elif step.service and before.resources is not None:
        ready = max(before.resources.worked[state.track], before.resources.ready[state.track], before.resources.now)
        if state.start > ready + EPSILON:
            step.wait, step.why = state.start - ready, _why_it_waits(step, before, state, [])
    elif step.arrival and state.delayed_by:
        step.why = _rules_reason(step, before, state)
    return step


def _run_to(state: State, before: State, route: Route) -> Step:
    step, booked = run_step(before, route), stop_reached(state)
    step.start, step.finish, step.stop = state.start, state.finish, booked.stop if booked else None
    _note_wait(step, before, state, route)
    return step


def _note_wait(step: Step, before: State, state: State, route: Route) -> None:
    if state.start > before.now + EPSILON:
        step.wait, step.why = state.start - before.now, _why_it_waits(step, before, state, route.tracks)


def _why_it_waits(step: Step, before: State, state: State, through: list[int]) -> str:
    for stop in state.rules.stops.get(step.engine, []) if step.route else []:
        if abs(stop.ends - state.start) < EPSILON:
            return stop.stop.why or say("the rule `{}` allows no earlier start", stop.rule)
    if state.delayed_by:
        return _rules_reason(step, before, state)
    reopens, sidings = before.ledger.reopens, state.layout.sidings
    arrival, worked = state.start + step.travel - EPSILON, [state.track] * (state.track != NO_TRACK)
    if worked and before.ready_at(state.track) >= arrival:
        return say("the wagons on {} are not ready", sidings[state.track].name)
    last = max([*worked, *through], key=reopens.__getitem__, default=NO_TRACK)
    if last != NO_TRACK and reopens[last] >= arrival:
        return say("a train is leaving {}", sidings[last].name)
    if step.service and before.resources and before.resources.crew_free(state.move().service) >= state.start - EPSILON:
        return say("no crew is free for `{}`", step.service.name)
    return say("another engine goes first")


def _rules_reason(step: Step, before: State, state: State) -> str:
    """The rule that put the step off is shown it again, at the start that it would not allow."""
    asked = copy(step)
    asked.start, asked.finish = state.delayed_since, state.delayed_since + state.finish - state.start
    own = first_refusal([one for one in state.rules.on_wait if one.label == state.delayed_by], (asked, before))
    return own.reason if own and own.reason else say("the rule `{}` allows no earlier start", state.delayed_by)
