"""Working through a plan's JSON, step by step: to check it, or to reach the yard from which a replan starts."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from math import inf
from typing import Any

from yardwright.base.errors import IllegalPlan, suggest
from yardwright.base.language import say
from yardwright.files.words import counted, there_are
from yardwright.host.asking import Refusal
from yardwright.yard.layout import End
from yardwright.yard.light import run_along, run_to
from yardwright.yard.listed import ListedAssignment, ListedPlan, ListedStep
from yardwright.yard.listed_routes import TOLERANCE, as_listed, hook_or_why, says_where, usual_end
from yardwright.yard.move import Move
from yardwright.yard.resources import EngineState
from yardwright.yard.services import with_assigned, with_forms
from yardwright.yard.shunting import Shunting
from yardwright.yard.state import Ledger, State
from yardwright.yard.step import step_json


def begin(shunting: Shunting) -> State:
    """The yard from which a search starts: after the steps that are done, with what has changed since."""
    case = shunting.case
    shunting.enforce, shunting.pinned = False, ""
    state = work_through(shunting, shunting.outset(), [ListedStep.model_validate(step) for step in case.done])
    state = with_forms(not_before(state, case.now), shunting.layout.forms.released)
    shunting.enforce = True
    shunting.pinned = "".join(
        chr(number) for number, wagon in enumerate(case.every_form) if wagon.number in case.pinned
    )
    if case.out_of_use or case.cancelled:
        # A cancelled order stays in the case if a step that is done has served wagons for it.
        old = state.ledger
        wanted = [order for order in old.open if case.orders[order].name not in case.cancelled]
        state.ledger = Ledger(wanted, old.reopens.copy(), shunting.rules)
        state.ledger.wagon_costs, state.ledger.finish_costs = old.wagon_costs, old.finish_costs
        for track in map(shunting.layout.track_number.__getitem__, case.out_of_use):
            state.ledger.reopens[track] = inf
            state.blocked |= shunting.layout.sidings[track].bit
    return state


def not_before(state: State, minute: float) -> State:
    """The same yard, in which no further step starts before this minute."""
    if minute <= 0:
        return state
    later = state.copy()
    later.now = max(state.now, minute)
    if state.resources is not None:
        later.resources = resources = state.resources.copy()
        resources.now = max(resources.now, minute)
        resources.engines = [
            EngineState(e.at, max(e.free, minute), e.string, e.side, e.track) for e in resources.engines
        ]
    return later


def assignments(shunting: Shunting, listed: Sequence[ListedAssignment]) -> dict[int, tuple[str, int]]:
    """A plan's `assigned`, by each wagon's place in the case. Raises `IllegalPlan` for one that cannot be."""
    case, found = shunting.case, dict[int, tuple[str, int]]()
    wagons = {wagon.number: index for index, wagon in enumerate(case.wagons)}
    for entry in listed:
        row, cause = (entry.order, entry.row), ""
        if entry.wagon not in wagons:
            cause = say("there is no such wagon")
        elif wagons[entry.wagon] in found:
            cause = say("it is assigned twice")
        elif row not in case.forms.rows:
            cause = say("there is no row {} of {} with services", entry.row, entry.order)
        elif case.wagons[wagons[entry.wagon]].assigned_to == row:
            continue
        elif case.assigned.get(entry.wagon, ("", 0))[0] in case.cancelled:
            pass  # It is free again. If it does not match the row, no step will take it for that row.
        elif (wagons[entry.wagon], row) not in case.forms.assigned:
            cause = say("it does not match row {} of {}", entry.row, entry.order)
        elif case.assigned.get(entry.wagon, row) != row:
            cause = say("it has already been served for {}", case.assigned[entry.wagon][0])
        if cause:
            raise IllegalPlan(say("the assignment of wagon {}", entry.wagon), "", cause)
        found[wagons[entry.wagon]] = row
    return found


def replay(shunting: Shunting, document: Mapping[str, Any]) -> State:
    """The yard at the plan's end. Raises `IllegalPlan` at the first thing that is wrong."""
    listed, state = ListedPlan.model_validate(document), begin(shunting)
    state = with_assigned(state, assignments(shunting, listed.assigned))
    done = [ListedStep.model_validate(step) for step in shunting.case.done]
    if [(step.do, step.track) for step in listed.steps[: len(done)]] != [(step.do, step.track) for step in done]:
        raise IllegalPlan("", "", say("the plan does not start with the steps that are done"))
    state = work_through(shunting, state, listed.steps[len(done) :], infer=listed.infer_completes)
    if listed.infer_completes:
        state = complete_what_is_formed(shunting, state, None)
    if untrue := _untrue_ending(shunting, state, listed):
        raise IllegalPlan(say("the plan's end"), "", untrue)
    return state


def work_through(
    shunting: Shunting, state: State, steps: Sequence[ListedStep], *, infer: bool = False, upto: int | None = None
) -> State:
    """The yard after the first `upto` steps. While no rule is enforced, a late `finish` moves the clock on."""
    for index, step in enumerate(steps[:upto]):
        if infer:
            state = complete_what_is_formed(shunting, state, steps[index:])
        before, state = state, _make(shunting, state, step)
        if step.finish is not None and abs(step.finish - state.finish) > TOLERANCE:
            if shunting.enforce:
                cause = say("it finishes at minute {}, not {}", f"{state.finish:.2f}", f"{step.finish:g}")
                raise IllegalPlan(_place(before, step), "", cause)
            if step.finish > state.finish:
                _finish_late(state, step.finish)
        if shunting.enforce and step.start is not None and abs(step.start - state.start) > TOLERANCE:
            raise IllegalPlan(_place(before, step), "", say("it starts at minute {}, not {}", state.start, step.start))
        if not shunting.enforce and step.start is not None:
            state.start = min(max(state.start, step.start), state.finish)
    return state


def _finish_late(state: State, finish: float) -> None:
    """Have the step that has just been made end later: a slow hook, a late train or a service that overran."""
    was, state.finish, resources, made = state.finish, finish, state.resources, state.made
    if made is None or made.route:
        state.now = finish
    if state.route is None and not (made and made.do in ("service", "run")):
        state.start = finish
    if resources is None:
        return
    if made is None or made.route:
        engine = resources.engines[state.engine]
        resources.set_engine(state.engine, EngineState(engine.at, finish, engine.string, engine.side, engine.track))
    else:
        resources.set_ready(state.track, finish)
    if state.reservation is not None:
        if state.route is not None:
            resources.worked[state.track] = finish
        for resource in state.reservation.to_the_finish:
            resources.free_from[resource] = finish
    if made is not None and made.do == "service" and was in (crews := resources.crews[made.service]):
        crews[crews.index(was)] = finish
        crews.sort()


def breaches(shunting: Shunting, end: State) -> list[IllegalPlan]:
    """What the rules say of each step that led to this yard. The steps may have been made under other rules."""
    found = []
    for before, after in pairwise(end.history()):
        step = ListedStep.model_validate(step_json(shunting.step(after)))
        if isinstance(refusal := try_step(shunting, before, step), Refusal):
            found.append(IllegalPlan(_place(before, step), refusal.rule, refusal.reason))
    return found


def _place(before: State, step: ListedStep) -> str:
    named = {"complete": step.order, "service": step.service, "arrive": step.train, "run": step.engine or ""}
    hook = say("hook {}", before.hooks + 1)
    if step.engine and len(engines := before.layout.engines) > 1:  # Each crew counts its own hooks.
        made = [state for state in before.history() if state.route and engines[state.engine].name == step.engine]
        hook = f"{step.engine} {say('hook {}', len(made) + 1)}"
    do, number = say(step.do), len(before.history())
    what = f"{do} {named[step.do]}".strip() if step.do in named else say("{}, {}", hook, do)
    return say("step {} ({} on {})", number, what, step.track) if step.track else say("step {} ({})", number, what)


def _make(shunting: Shunting, state: State, step: ListedStep) -> State:
    after = try_step(shunting, state, step)
    if isinstance(after, Refusal):
        raise IllegalPlan(_place(state, step), after.rule, after.reason)
    numbers = [wagon.number for wagon in shunting.step(after).wagons]
    if step.wagons is not None and step.wagons != numbers and step.do != "service":
        raise IllegalPlan(_place(state, step), "", say("the wagons are {}, not {}", _few(numbers), _few(step.wagons)))
    return after


def _few(numbers: Sequence[str]) -> str:
    return " ".join(numbers) or say("none")


def try_step(shunting: Shunting, state: State, step: ListedStep) -> State | Refusal:
    """The yard after a listed step, or why it cannot be made. Its times and its wagons' numbers are not compared."""
    service = shunting.case.station.services.get(step.service)
    if step.do in ("pick", "drop", "complete", "run") or (step.do == "service" and service and service.coupled):
        engines = [engine.name for engine in shunting.layout.engines]
        if step.engine in engines:
            state = state.for_engine(engines.index(step.engine))
        elif len(engines) > 1 and (step.engine or step.do != "complete"):
            return Refusal("", say("it must name its `engine`, one of {}", ", ".join(engines)))
    if step.do == "run":
        return _run(shunting, state, step)
    if not step.track:
        return _complete_where_formed(shunting, state, step)
    tracks = shunting.layout.track_number
    track = tracks.get(step.track, tracks.get(shunting.case.station.nicknames.get(step.track, "")))
    if track is None:
        return Refusal("", say("no track `{}`", step.track) + (suggest(step.track, tracks) or there_are(tracks)))
    if step.do == "complete":
        orders = [order.name for order in shunting.case.orders]
        if step.order not in orders:
            return Refusal("", say("no order `{}`", step.order) + (suggest(step.order, orders) or there_are(orders)))
        return shunting.complete(state, orders.index(step.order), track)
    if step.do == "arrive":
        trains = [arrival.train for arrival in shunting.case.arrivals]
        if step.train not in trains:
            return Refusal("", say("no train `{}`", step.train) + (suggest(step.train, trains) or there_are(trains)))
        return shunting.make(state, Move(do="arrive", track=track, train=trains.index(step.train)))
    serving = _service(shunting, step, track) if step.do == "service" else None
    if isinstance(serving, Refusal):
        return serving
    if serving and service and not service.coupled:
        return shunting.make(state, serving)
    ends = shunting.layout.sidings[track].ends
    side = step.end or usual_end(state, track).name
    end = next((end for end in ends if end.name == side), None)
    if end is None:
        return Refusal("", say("{} is not worked from the {}", step.track, say(side)))
    size = (step.count or 0) if step.wagons is None else len(step.wagons)
    if size < 1:
        return Refusal("", say("a hook moves at least one wagon"))
    return _hook(shunting, state, end, {"pick": size, "drop": -size}.get(step.do, 0), step, serving)


def _service(shunting: Shunting, step: ListedStep, track: int) -> Move | Refusal:
    services, wagons = shunting.layout.service_number, {w.number: n for n, w in enumerate(shunting.case.wagons)}
    if step.service not in services:
        return Refusal(
            "", say("no service `{}`", step.service) + (suggest(step.service, services) or there_are(services))
        )
    if unknown := [number for number in step.wagons or () if number not in wagons]:
        return Refusal("", say("there is no wagon {}", unknown[0]))
    return Move(
        do="service", track=track, service=services[step.service], wagons=tuple(wagons[n] for n in step.wagons or ())
    )


def _hook(
    shunting: Shunting, state: State, end: End, count: int, step: ListedStep, service: Move | None
) -> State | Refusal:
    if says_where(state, step):
        goal = shunting.routes.places[end.place]
        return as_listed(shunting, state, step, goal, lambda route: shunting.hook_by(state, end, count, route, service))
    # Even for a hook that is done, the crew is taken to have gone by a route that the rules allow, if there is one.
    with _enforcing(shunting):
        after = hook_or_why(shunting, state, end, count, service)
    return after if shunting.enforce or isinstance(after, State) else hook_or_why(shunting, state, end, count, service)


def _run(shunting: Shunting, state: State, step: ListedStep) -> State | Refusal:
    goal = shunting.case.station.place(step.track)
    if not says_where(state, step) or (step.route is None and goal not in shunting.routes.number):
        return run_to(shunting, state, goal)
    return as_listed(shunting, state, step, goal, lambda route: run_along(shunting, state, route))


def _complete_where_formed(shunting: Shunting, state: State, step: ListedStep) -> State | Refusal:
    """A `complete` that names no track. The track that was worked last is the likeliest."""
    names = [siding.name for siding in shunting.layout.sidings]
    latest = dict.fromkeys([*(names[past.track] for past in state.history()[:0:-1]), *names])
    with _enforcing(shunting):
        tries = [try_step(shunting, state, step.model_copy(update={"track": name})) for name in latest]
    return next((after for after in tries if isinstance(after, State)), tries[0])


def complete_what_is_formed(shunting: Shunting, state: State, ahead: Sequence[ListedStep] | None) -> State:
    """A hand-written list has hooks only. A train leaves once it is formed, unless the steps `ahead` come back for it.

    What stays is counted when there is nothing ahead (`None`), or at once if it is urgent and left alone from then on.
    """
    orders, later = shunting.case.orders, ahead or ()
    for order in sorted(state.ledger.open, key=lambda order: not orders[order].urgent):
        asked = orders[order]
        if any(step.order == asked.name for step in later) or not (ahead is None or asked.leaves or asked.urgent):
            continue
        for track, rake in enumerate(state.rakes):
            if not shunting.rules.fills(order, rake):
                continue
            visit = next((step.do for step in later if step.track == shunting.layout.sidings[track].name), None)
            waits = ahead is not None and (not rake or state.ready_at(track) > state.now)
            if waits or visit == "pick" or (visit and not asked.leaves):
                continue
            with _enforcing(shunting):
                after = shunting.complete(state, order, track)
            if isinstance(after, State):
                state = after
                break
    return state


@contextmanager
def _enforcing(shunting: Shunting) -> Iterator[None]:
    """No rule judges a step that is done, but one that is only inferred has to pass them all."""
    was, shunting.enforce = shunting.enforce, True
    try:
        yield
    finally:
        shunting.enforce = was


def _untrue_ending(shunting: Shunting, state: State, listed: ListedPlan) -> str | None:
    if not state.is_light():
        held = shunting.rules.wagons_in("".join(state.strings()))
        return say("the engine still holds {}", _few([wagon.number for wagon in held]))
    unfilled = [order.name for order in state.open_orders]
    unplaced = [wagon.number for wagon in shunting.rules.wagons_in(shunting.unplaced(state))]
    owned_up = listed.status in (None, "partial")
    if listed.unfilled is not None or not owned_up:
        said = [str(entry.get("order")) for entry in listed.unfilled or []]
        if sorted(said) != sorted(unfilled):
            return say("the unfilled orders are {}, and the plan lists {}", _few(unfilled), _few(said))
    if listed.unplaced is not None or not owned_up:
        # Which of two wagons that want one spot is the unplaced one is the plan's to say.
        said = [str(entry.get("wagon")) for entry in listed.unplaced or []]
        if len(
            set(said) & {wagon.number for wagon in shunting.case.wagons if wagon.to or wagon.number in unplaced}
        ) < len(unplaced):
            return say("the unplaced wagons are {}, and the plan lists {}", _few(unplaced), _few(said))
    if not owned_up and (unfilled or unplaced):
        return say("its status is `{}`, but something is left undone", listed.status)
    if listed.hooks not in (None, state.hooks):
        return say("it has {}, not {}", counted(state.hooks, "hook"), listed.hooks)
    if listed.minutes is not None and abs(listed.minutes - state.minutes()) > TOLERANCE:
        return say("it takes {} minutes, not {}", f"{state.minutes():.2f}", f"{listed.minutes:g}")
    return None
