"""The moves of a whole shift: a train arrives, and wagons are assigned to an order and served."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from yardwright.base.language import say
from yardwright.host.asking import Refusal
from yardwright.yard.blocks import Rake
from yardwright.yard.judging import judge, record
from yardwright.yard.layout import End
from yardwright.yard.move import Move
from yardwright.yard.reserving import engine_in_the_way
from yardwright.yard.resources import EngineState
from yardwright.yard.routes import Route
from yardwright.yard.state import State
from yardwright.yard.step import Step

if TYPE_CHECKING:
    from yardwright.yard.shunting import Shunting


def arrive(shunting: Shunting, state: State, train: int, track: int) -> State | Refusal:
    shunting.tried += 1
    layout, resources = shunting.layout, state.resources
    arrival, siding = layout.arrivals[train], layout.sidings[track]
    if resources is None or train not in resources.outside:
        return Refusal("", say("{} has already arrived", arrival.train))
    if siding.name not in arrival.tracks:
        return Refusal("", say("{} can arrive only on {}", arrival.train, ", ".join(arrival.tracks)))
    if state.rakes[track] or state.ledger.reopens[track] == inf:
        return Refusal("", say("{} is not free", siding.name))
    rake = resources.outside[train]
    if not layout.fits(track, rake):
        return Refusal("", say("{} has no room for the {} wagons of {}", siding.name, len(rake), arrival.train))
    if (keeping := engine_in_the_way(state, [layout.of_track(track)], -1)) is not None:
        return keeping
    start = max(
        float(arrival.time), resources.now, state.ledger.reopens[track], resources.free_from[layout.of_track(track)]
    )
    step = Step("arrive", siding.track, shunting.rules.wagons_in(rake), start)
    step.arrival = arrival
    after = _without_engine(shunting, state, step, Move(do="arrive", track=track, train=train), rake)
    if isinstance(after, State) and after.resources is not None:
        after.resources.outside = {other: wagons for other, wagons in resources.outside.items() if other != train}
    return after


def serve_standing(
    shunting: Shunting, state: State, number: int, track: int, wagons: tuple[int, ...]
) -> State | Refusal:
    shunting.tried += 1
    layout, rules, resources, there = shunting.layout, shunting.rules, state.resources, state.rakes[track]
    service, move = layout.services[number], Move(do="service", track=track, service=number, wagons=wagons)
    if service.coupled:
        return Refusal("", say("`{}` is done to wagons that an engine holds", service.name))
    if state.ledger.reopens[track] == inf:
        return Refusal("", say("{} is closed", layout.sidings[track].name))
    rake = _served(shunting, move, there, there)
    if isinstance(rake, Refusal):
        return rake
    if service.effect and shunting.enforce and (refusal := rules.standing(track, rake)) is not None:
        return shunting.note(refusal)
    assert resources is not None
    start = max(resources.worked[track], state.ledger.reopens[track], state.ready_at(track))
    start = max(start, resources.crew_free(number), resources.now)
    work = float(service.duration(len(wagons)))
    step = Step("service", layout.sidings[track].track, rules.wagons_in(chosen(state, there, move)), start + work)
    step.start, step.work, step.service, step.served = start, work, service, rules.wagons_in(chosen(state, rake, move))
    after = _without_engine(shunting, state, step, move, rake)
    if isinstance(after, State) and after.resources is not None:
        after.resources.employ(number, after.finish)
    return after


def serve_coupled(shunting: Shunting, state: State, end: End, route: Route, move: Move) -> State | Refusal:
    service, siding = shunting.layout.services[move.service], shunting.layout.sidings[end.track]
    if not service.coupled:
        return Refusal("", say("`{}` is done to standing wagons, with no engine", service.name))
    if state.rakes[end.track]:
        return Refusal("", say("{} must be empty for `{}`", siding.name, service.name))
    move = move._replace(track=end.track, route=route.places, engine=state.engine, reversals=route.reversals())
    string = _served(shunting, move, state.string, state.string[-(service.at_once or len(state.string)) :])
    if isinstance(string, Refusal):
        return string
    refusal = shunting.obstacle(state, end.track, 0, "", "", route)
    if refusal is None and shunting.enforce:
        refusal = shunting.rules.haul(string)
    if refusal is not None:
        return refusal
    assert state.resources is not None
    step = shunting.hook_step("service", state, end, route, chosen(state, state.string, move))
    step.service, step.served = service, shunting.rules.wagons_in(chosen(state, string, move))
    step.start = state.resources.crew_free(move.service)
    after = shunting.go(state, end, route, siding.minutes + float(service.duration(len(move.wagons))), step, string, "")
    if isinstance(after, State) and after.resources is not None:
        after.made = move
        after.resources.employ(move.service, after.finish)
    return after


def chosen(state: State, rake: Rake, move: Move) -> Rake:
    """Those of these wagons that a service is done to."""
    return "".join([wagon for wagon in rake if state.layout.base[ord(wagon)] in move.wagons])


def _served(shunting: Shunting, move: Move, rake: Rake, in_reach: Rake) -> Rake | Refusal:
    """The row of wagons after a service."""
    layout, wagons = shunting.layout, shunting.rules.wagons
    service, track = layout.services[move.service], layout.sidings[move.track].name
    if track not in service.tracks:
        return Refusal("", say("{} does not offer `{}`", track, service.name))
    if not move.wagons or len(set(move.wagons)) < len(move.wagons):
        return Refusal("", say("a service names each of its wagons once, and at least one"))
    if len(move.wagons) > (service.at_once or len(move.wagons)):
        return Refusal("", say("`{}` takes at most {} wagons at once", service.name, service.at_once))
    forms = {layout.base[ord(wagon)]: ord(wagon) for wagon in in_reach}
    changes: dict[int, int] = {}
    for wagon in move.wagons:
        if wagon not in forms:
            return Refusal("", say("wagon {} is not where `{}` can reach it", wagons[wagon].number, service.name))
        after: int = layout.forms.served[forms[wagon]].get(service.name, -1)
        if after < 0:
            if service.name in wagons[forms[wagon]].next_services:
                return Refusal("", say("wagon {} cannot get `{}` with its cargo", wagons[wagon].number, service.name))
            return Refusal("", say("`{}` is not the next service of wagon {}", service.name, wagons[wagon].number))
        changes[forms[wagon]] = after
    return rake.translate(changes)


def _without_engine(shunting: Shunting, state: State, step: Step, move: Move, rake: Rake) -> State | Refusal:
    """Put a standing service or an arrival to the rules. Its wagons are ready when it finishes."""
    verdict = judge(step, state, shunting.enforce)
    if isinstance(verdict, Refusal):
        return shunting.note(verdict)
    after = state.after(move.track, rake)
    record(step, verdict, state, after)
    assert state.resources is not None
    after.made, after.resources = move, state.resources.copy()
    after.resources.set_ready(move.track, after.finish)
    return after


def with_forms(state: State, forms: dict[int, int]) -> State:
    """The same yard with wagons assigned otherwise: each of these forms is replaced by another."""
    resources = state.resources
    if not forms or resources is None:
        return state
    other = state.copy()
    other.rakes, other.string = [rake.translate(forms) for rake in state.rakes], state.string.translate(forms)
    other.resources = resources.copy()
    other.resources.outside = {train: rake.translate(forms) for train, rake in resources.outside.items()}
    other.resources.engines = [
        EngineState(engine.at, engine.free, engine.string.translate(forms), engine.side, engine.track)
        for engine in resources.engines
    ]
    return other


def in_the_case(state: State) -> Rake:
    """Every wagon that has not left."""
    return "".join([*state.rakes, *state.strings(), *state.outside().values()])


def assigned_in(end: State) -> dict[int, tuple[str, int]]:
    """The row that each wagon is assigned to in a plan, by the wagon's place in the case."""
    if not end.layout.forms.rows:
        return {}
    gone = [state.before.rakes[state.track] for state in end.history() if state.order >= 0 and state.before]
    rows = {end.layout.base[ord(w)]: end.rules.wagons[ord(w)].assigned_to for w in "".join(gone) + in_the_case(end)}
    return {wagon: row for wagon, row in sorted(rows.items()) if row is not None}


def with_assigned(state: State, assigned: dict[int, tuple[str, int]]) -> State:
    """The same yard with these wagons assigned, if they are not already."""
    layout = state.layout
    forms = {ord(wagon): assigned.get(layout.base[ord(wagon)]) for wagon in (in_the_case(state) if assigned else "")}
    return with_forms(state, {form: layout.forms.assigned.get((form, row), form) for form, row in forms.items() if row})
