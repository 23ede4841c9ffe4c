"""The steps of a finished plan, read back from its states: what each did, why it waited, and whom it follows."""

from yardwright.base.language import say
from yardwright.yard.blocks import EPSILON
from yardwright.yard.services import chosen
from yardwright.yard.state import State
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
        made[state.engine] += 1
        for resource in state.reservation.needs:
            last[resource] = (state.engine, made[state.engine], resource in state.reservation.to_the_finish)
    return steps


def step_to(state: State) -> Step:
    """The step that led to this state."""
    assert state.before is not None
    layout, rules, move = state.layout, state.rules, state.move()
    before, track, route = state.before.for_engine(state.engine), layout.sidings[state.track], state.route
    was, now = (before.string, state.string) if route else (before.rakes[state.track], state.rakes[state.track])
    if move.do == "service":
        wagons = chosen(state, was, move)
    else:
        wagons = {"pick": now[len(was) :], "drop": was[len(now) :], "complete": was, "arrive": now}[move.do]
    order = rules.orders[move.order] if move.do == "complete" else None
    step = Step(
        move.do, track.track, rules.wagons_in(wagons), state.finish, state.side if route else "", move.route, order
    )
    step.start = state.start
    if move.do == "service":
        step.service, step.served = layout.services[move.service], rules.wagons_in(chosen(state, now, move))
        step.work = step.service.duration(len(wagons)) + (track.minutes if route else 0)
    elif move.do == "arrive":
        step.arrival = layout.arrivals[move.train]
        step.wait = max(step.start - step.arrival.time, 0.0)
    if route or order:
        step.engine = layout.engines[state.engine].name
    if route:
        step.travel, step._through = route.minutes, tuple(layout.sidings[t].name for t in route.tracks)
        step.work = step.work if step.service else layout.work(state.track, len(was), len(now))
        if state.start > before.now + EPSILON:
            step.wait, step.why = state.start - before.now, _why_it_waits(before, state)
    return step


def _why_it_waits(before: State, state: State) -> str:
    assert state.route is not None
    if state.delayed_by:
        return say("the rule `{}` allows no earlier start", state.delayed_by)
    reopens, sidings = before.ledger.reopens, state.layout.sidings
    arrival = state.start + state.route.minutes - EPSILON
    if before.ready_at(state.track) >= arrival:
        return say("the wagons on {} are not ready", sidings[state.track].name)
    last = max([state.track, *state.route.tracks], key=reopens.__getitem__)
    if reopens[last] >= arrival:
        return say("a train is leaving {}", sidings[last].name)
    if state.made and before.resources and before.resources.crew_free(state.made.service) >= state.start - EPSILON:
        return say("no crew is free for `{}`", state.layout.services[state.made.service].name)
    return say("another engine goes first")
