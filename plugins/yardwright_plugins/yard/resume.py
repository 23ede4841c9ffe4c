"""From a plan that was interrupted to the case that is left to plan."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from yardwright import Fault, IllegalPlan, InputError, Order, Spellings, YardCase
from yardwright.provisional.host import AnyPlan, opened
from yardwright.provisional.moves import (
    NO_ORDER,
    ListedPlan,
    Shunting,
    State,
    complete_what_is_formed,
    step_json,
    work_through,
)
from yardwright_plugins.yard.breaches import excused
from yardwright_plugins.yard.changes import found, restored, track_names, with_orders


def resume(
    case: YardCase,
    plan: AnyPlan | None = None,
    *,
    done: int | None = None,
    then: AnyPlan | None = None,
    now: float | None = None,
    orders: Sequence[Order] = (),
    cancel: Collection[str] = (),
    out_of_use: Collection[str] = (),
    pinned: Collection[str] = (),
    release: Collection[str] = (),
) -> YardCase:
    """See `yardwright.resume`."""
    with opened(case, {"steps": []} if plan is None else plan) as document:
        listed = ListedPlan.model_validate(document)
        case = restored(replace(case, done=()).for_plan(document), document)
    with opened(case, {"steps": []} if then is None else then) as document:
        besides = ListedPlan.model_validate(document)
    case = with_orders(case, orders)
    shunting = Shunting(case)
    state = _after_hooks(shunting, listed, done, besides)
    steps = tuple(step_json(shunting.step(after)) for after in state.history()[1:])

    causes = list(_no_longer_filled(shunting, state, [order.name for order in orders]))
    tracks, wagons = track_names(case.station), Spellings(wagon.number for wagon in case.wagons)
    known = Spellings([*(order.name for order in case.orders), *case.cancelled])
    cancelled = found(cancel, known, "order", causes)
    closed = case.out_of_use | found(out_of_use, tracks, "track", causes)
    fixed = case.pinned | found(pinned, wagons, "wagon", causes)
    typed = [tracks.find(name) or name for name in release]
    freed = found(typed, Spellings(closed | fixed), "track out of use or pinned wagon", causes)
    causes += _not_standing(case, state, fixed - freed)
    if causes:
        raise InputError(*(Fault("", "", cause) for cause in causes))

    filled = {step["order"] for step in steps if "order" in step}
    warnings = [f"order {name} is already filled, so it stays in the plan" for name in sorted(cancelled & filled)]
    if now is not None and now < state.now - 0.5:
        warnings.append(f"the hooks that are done take until {case.clock(state.now)}, so the rest is timed from then")
    case = replace(
        with_orders(case, (), cancelled - filled),
        done=steps,
        now=case.now if now is None else round(max(now, state.now), 2),
        out_of_use=closed - freed,
        pinned=fixed - freed,
    )
    warnings += [f"taken as done, though in breach: {breach}" for breach in excused(case)]
    return replace(case, warnings=tuple(dict.fromkeys((*case.warnings, *warnings))))


def _after_hooks(shunting: Shunting, listed: ListedPlan, done: int | None, besides: ListedPlan) -> State:
    """The rest of the plan is not looked at: what has changed may well have made it illegal."""
    hooks = [index for index, step in enumerate(listed.steps) if step.do != "complete"]
    if done is not None and not 0 <= done <= len(hooks):
        raise InputError(Fault("", "", f"{done} hooks cannot be done, as the plan has {len(hooks)}"))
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
        raise InputError(Fault("", "", f"what is done does not fit the case: {breach}")) from None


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
                yield f"order {name} is already filled, so it cannot change; give the new order a name of its own"


def _not_standing(case: YardCase, state: State, pinned: Collection[str]) -> Iterator[str]:
    standing = {wagon.number for track in case.station.tracks for wagon in state.standing(track)}
    for wagon in case.wagons:
        if wagon.number in pinned and wagon.number not in standing:
            where = "the engine holds it; add the drop to the hooks done" if wagon in state.held else "it has left"
            yield f"wagon {wagon.number} cannot be pinned: {where}"
