"""From a plan that was interrupted to the case that is left to plan."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from yardwright import Fault, IllegalPlan, InputError, Order, Spellings, YardCase, say
from yardwright.provisional.host import AnyPlan, opened
from yardwright.provisional.moves import (
    NO_ORDER,
    ListedPlan,
    Shunting,
    State,
    assignments,
    complete_what_is_formed,
    not_before,
    step_json,
    with_assigned,
    with_forms,
    work_through,
)
from yardwright_plugins.yard.breaches import excused
from yardwright_plugins.yard.cargo import numbers
from yardwright_plugins.yard.hooks import is_shift
from yardwright_plugins.yard.lists.shift import WRITTEN, as_plan, work_out
from yardwright_plugins.yard.reading.spellings import track_names
from yardwright_plugins.yard.replan.changes import found, restored, with_late, with_orders
from yardwright_plugins.yard.replan.facts import BaseFact, Cancel, InUse, OutOfUse, tell
from yardwright_plugins.yard.replan.given import starting_from
from yardwright_plugins.yard.replan.progress import Done, bound_wagons, hooks_end, progress
from yardwright_plugins.yard.replan.situation import Kind, Restriction, Situation, key

KINDS: tuple[Kind, ...] = ("track", "wagon", "engine")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `yardwright.resume`."""

    done: Done = None
    then: AnyPlan | None = None
    now: float | None = None
    orders: Sequence[Order] = ()
    cancel: Collection[str] = ()
    out_of_use: Collection[str] = ()
    pinned: Collection[str] = ()
    release: Collection[str] = ()
    late: Mapping[str, float] = field(default_factory=dict)
    overran: Mapping[str, float] = field(default_factory=dict)
    failed: Collection[str] = ()
    afresh: bool = False


def resume(case: YardCase, plan: AnyPlan | None = None, **keywords: Any) -> YardCase:
    """See `yardwright.resume`. The steps that are done stay in the case, since a plan's JSON holds them."""
    given, causes, guesses = Options(**keywords), list[str](), list[str]()
    with opened(case, {"steps": []} if plan is None else plan) as document:
        ListedPlan.model_validate(document)
        case = restored(replace(case, done=(), assigned={}, given=None).for_plan(document), document)
    late = _by_name(given.late, Spellings(arrival.train for arrival in case.arrivals), "train", causes)
    overran = _by_name(given.overran, track_names(case.station), "track", causes)
    _stop_if_any(causes)
    former, case = with_late(case, late), with_late(with_orders(case, given.orders), late)
    shunting, now = Shunting(case), given.now
    state = _after_steps(former, shunting, document, replace(given, late=late, overran=overran), guesses)
    side_by_side = is_shift(case) or bool(overran) or isinstance(given.done, Mapping)
    reached = max(hooks_end(state), 0 if now is not None else case.now) if side_by_side else state.now
    steps = tuple(step_json(shunting.step(after)) for after in state.history()[1:])
    if steps and now is not None and now > reached and not is_shift(case):
        # A lone engine that is behind has just ended its last step. In a whole shift, any step may be the late one.
        steps[-1]["finish"] = round(now, 2)

    causes += _no_longer_filled(shunting, state, [order.name for order in given.orders])
    yard, filled = situation_of(case), {step["order"] for step in steps if "order" in step}
    reported, warnings = list(_facts(case, yard, given, causes)), list[str]()
    for fact in reported:
        if isinstance(fact, Cancel) and fact.order in filled:
            warnings.append(say("order {} is already filled, so it stays in the plan", fact.order))
        else:
            tell(yard, fact, reached)
    closed, fixed, idle = (frozenset(one.name for one in yard.restricted(kind)) for kind in KINDS)
    causes += [*_not_standing(case, state, fixed), *_cannot_fail(case, state, idle)]
    _stop_if_any(causes)

    if now is not None and now < reached - 0.5:
        phrase = "the hooks that are done take until {}, so the rest is timed from then"
        warnings.append(say(phrase, case.clock(reached)))
    warnings += [*guesses, *_ends_later(case, steps, overran)]
    if now is None and is_shift(case):
        now = reached  # Or an idle engine or rack would be given work in the past.
    cancelled, served = [*yard.cancelled, *case.cancelled], bound_wagons(shunting, state, set_too=False)
    bound = {w: row for w, row in bound_wagons(shunting, state, set_too=True).items() if row[0] not in cancelled}
    case = replace(
        with_orders(replace(case, assigned=bound | served), (), cancelled),
        done=steps,
        now=case.now if now is None else round(max(now, reached), 2),
        failed=idle,
        out_of_use=closed,
        pinned=fixed,
    )
    warnings += [say("taken as done, though in breach: {}", str(breach)) for breach in excused(case)]
    case = replace(case, warnings=tuple(dict.fromkeys((*case.warnings, *warnings))), steady=False)
    return case if given.afresh or plan is None else starting_from(case, document, steady=True)


def situation_of(case: YardCase) -> Situation:
    """The yard as the case's tables have it, with what an earlier replan has put out of use."""
    yard = Situation.of(case)
    for kind, names in zip(KINDS, (case.out_of_use, case.pinned, case.failed), strict=True):
        yard.out_of_use |= {key(kind, name): Restriction(kind=kind, name=name) for name in names}
    return yard


def _facts(case: YardCase, yard: Situation, given: Options, causes: list[str]) -> Iterator[BaseFact]:
    """The options, as the reports that they stand for. Each name that is not known adds a cause."""
    for name in sorted(
        found(given.cancel, Spellings([*yard.orders, *case.cancelled]), "order", causes) & yard.orders.keys()
    ):
        yield Cancel(order=name)
    tracks, out = track_names(case.station), {one.name: one.kind for one in yard.out_of_use.values()}
    known = tracks, Spellings(yard.wagons), Spellings(engine.name for engine in case.station.engines)
    for kind, typed, names in zip(KINDS, (given.out_of_use, given.pinned, given.failed), known, strict=True):
        for name in sorted(found(typed, names, kind, causes)):
            out[name] = kind
            yield OutOfUse(restriction=Restriction(kind=kind, name=name))
    typed = [tracks.find(name) or name for name in given.release]
    for name in sorted(found(typed, Spellings(out), "track out of use or pinned wagon", causes)):
        yield InUse(kind=out[name], name=name)


def _after_steps(
    former: YardCase, shunting: Shunting, document: Mapping[str, Any], given: Options, guesses: list[str]
) -> State:
    """The yard after the steps that are done. `former` is the case that the plan was made for."""
    case, done = shunting.case, given.done
    with opened(case, {"steps": []} if given.then is None else given.then) as further:
        besides = ListedPlan.model_validate(further)
    if not (is_shift(case) or given.overran or isinstance(done, Mapping)):
        return _after_hooks(shunting, ListedPlan.model_validate(document), done, besides)
    earlier, now = Shunting(former), max(given.now or 0, case.now)
    shunting.enforce = earlier.enforce = False
    has_more = WRITTEN in further or bool(further["steps"])
    with _as_bad_input():
        listed = _explicit(earlier, document, guesses, whole=done is None and given.then is None)
        so_far = (listed, done, now, given.late, {} if has_more else given.overran)
        served = bound_wagons(earlier, progress(earlier, *so_far), set_too=False)
        _stop_if_any(list(_no_longer_served(former, case, served)))
        state = _after_list(shunting, progress(shunting, *so_far), further, guesses)
        if has_more and given.overran:
            # The service may be one that only the crews' own hooks have set wagons for.
            whole = ListedPlan.model_validate(as_plan(shunting, state))
            state = progress(shunting, whole, state.hooks, now, (), given.overran)
    return state


def _stop_if_any(causes: Sequence[str]) -> None:
    if causes:
        raise InputError(*(Fault("", "", cause) for cause in causes))


def _by_name(minutes: Mapping[str, float], known: Spellings, what: str, causes: list[str]) -> dict[str, float]:
    return {name: minute for typed, minute in minutes.items() for name in found([typed], known, what, causes)}


def _explicit(shunting: Shunting, document: Mapping[str, Any], guesses: list[str], *, whole: bool) -> ListedPlan:
    """A whole shift's plan, with every step spelt out."""
    if WRITTEN in document:
        worked = work_out(shunting, shunting.outset(), document, whole=whole)
        guesses += worked.guesses
        document = as_plan(shunting, worked.state)
    return ListedPlan.model_validate(document)


def _after_list(shunting: Shunting, state: State, document: Mapping[str, Any], guesses: list[str]) -> State:
    """The crews' own hooks. The plan's choice of wagons binds them only where it has been acted on."""
    if WRITTEN not in document and not document["steps"]:
        return state
    forms, bound = shunting.layout.forms, bound_wagons(shunting, state, set_too=True)
    state = with_forms(state, {f: was for f, was in forms.unassigned.items() if forms.wagons[f].number not in bound})
    if len(state.history()) > len(shunting.case.done):  # These hooks came after the earlier replan.
        state = not_before(state, shunting.case.now)
    if WRITTEN not in document:
        listed = ListedPlan.model_validate(document)
        return work_through(shunting, with_assigned(state, assignments(shunting, listed.assigned)), listed.steps)
    worked = work_out(shunting, state, document, whole=False)
    guesses += worked.guesses
    return worked.state


def _no_longer_served(former: YardCase, case: YardCase, served: Mapping[str, tuple[str, int]]) -> Iterator[str]:
    """A service cannot be undone, so the row that it was done for must stay as it is."""
    places = {w.number: n for n, w in enumerate(case.wagons)}
    for wagon, row in {row: (wagon, row) for wagon, row in served.items()}.values():
        old, new = former.forms.rows[row], case.forms.rows.get(row)
        same = new and (old.commodity, old.services) == (new.commodity, new.services)
        if not same or (places[wagon], row) not in case.forms.assigned:
            yield say("wagon {} has been served for {}, so that row's cargo and services cannot change", wagon, row[0])


def _cannot_fail(case: YardCase, state: State, failed: Collection[str]) -> Iterator[str]:
    if failed and len(failed) == len(case.station.engines):
        yield say("no engine would be left to work")
    for engine in sorted(failed):
        if held := state.of_engine(engine).held:
            yield say("the engine {} holds {}; add their drop to the hooks done", engine, numbers(held))


def _ends_later(case: YardCase, steps: Sequence[Mapping[str, Any]], overran: Mapping[str, float]) -> Iterator[str]:
    for track, minute in overran.items():
        finish = max(step["finish"] for step in steps if step["track"] == track and step["do"] == "service")
        if finish > minute + 0.5:
            yield say("the work on {} takes until {} in any case, so that time stands", track, case.clock(finish))


def _after_hooks(shunting: Shunting, listed: ListedPlan, done: int | None, besides: ListedPlan) -> State:
    """The rest of the plan is not looked at: what has changed may well have made it illegal."""
    hooks = [index for index, step in enumerate(listed.steps) if step.do != "complete"]
    if done is not None and not 0 <= done <= len(hooks):
        raise InputError(Fault("", "", say("{} hooks cannot be done, as the plan has {}", done, len(hooks))))
    upto = len(listed.steps) if done in (None, len(hooks)) else hooks[done] if done else 0
    shunting.enforce = False
    with _as_bad_input():
        state = work_through(shunting, shunting.outset(), listed.steps, infer=listed.infer_completes, upto=upto)
        if listed.infer_completes:
            whole = done is None and not besides.steps
            state = complete_what_is_formed(shunting, state, None if whole else [*besides.steps, *listed.steps[upto:]])
        if done is not None:
            state = _before_any_wait(state, len(shunting.case.done))
        if besides.steps:
            if len(state.history()) > len(shunting.case.done):  # These hooks came after the earlier replan.
                state.now = max(state.now, shunting.case.now)
            state = work_through(shunting, state, besides.steps, infer=besides.infer_completes)
            state = complete_what_is_formed(shunting, state, ()) if besides.infer_completes else state
    return state


@contextmanager
def _as_bad_input() -> Iterator[None]:
    try:
        yield
    except IllegalPlan as breach:
        raise InputError(Fault("", "", say("what is done does not fit the case: {}", str(breach)))) from None


def _before_any_wait(state: State, sure: int) -> State:
    """The orders that follow the last hook are done with it, unless their wagons are still to become ready."""
    last = state
    for after in state.history()[:sure:-1]:
        if after.order == NO_ORDER or after.before is None:
            break
        if after.now > after.before.now:
            last = after.before
    return last


def _no_longer_filled(shunting: Shunting, end: State, names: Collection[str]) -> Iterator[str]:
    for state in end.history():
        if state.order != NO_ORDER and state.before:
            name, train = shunting.case.orders[state.order].name, state.before.rakes[state.track]
            if name in names and not shunting.rules.fills(state.order, train):
                yield say("order {} is already filled, so it cannot change; give the new order a name of its own", name)


def _not_standing(case: YardCase, state: State, pinned: Collection[str]) -> Iterator[str]:
    standing = {wagon.number for track in case.station.tracks for wagon in state.standing(track)}
    held, outside = (
        {wagon.number for wagon in state.rules.wagons_in("".join(rakes))}
        for rakes in (state.strings(), state.outside().values())
    )
    for wagon in case.wagons:
        if wagon.number in pinned and wagon.number not in standing:
            where = (
                say("the engine holds it; add the drop to the hooks done")
                if wagon.number in held
                else say("it has left")
            )
            where = say("its train has not arrived") if wagon.number in outside else where
            yield say("wagon {} cannot be pinned: {}", wagon.number, where)
