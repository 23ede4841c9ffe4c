"""Working through a plan's JSON, step by step."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from math import inf
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from yardwright.base.errors import IllegalPlan, suggest
from yardwright.files.words import counted, there_are
from yardwright.host.asking import Refusal
from yardwright.yard.layout import End
from yardwright.yard.moves import Shunting
from yardwright.yard.plan import step_json
from yardwright.yard.state import Ledger, State

TOLERANCE = 0.011  # plans give their minutes to two decimals


class Listed(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)


class ListedStep(Listed):
    """A step may leave out whatever follows from the rest, and give a `count` for its `wagons`."""

    do: Literal["pick", "drop", "complete"]
    track: str = ""
    order: str = ""
    end: Literal["left", "right"] | None = None
    route: tuple[str, ...] | None = None
    wagons: list[str] | None = None
    count: int | None = None
    finish: float | None = None

    @field_validator("do", "end", mode="before")
    @classmethod
    def _in_any_case(cls, word: Any) -> Any:
        return (word.strip().lower() or None) if isinstance(word, str) else word

    @model_validator(mode="after")
    def _says_enough(self) -> "ListedStep":
        if self.do == "complete" and not self.order:
            raise ValueError("a `complete` needs its `order`")
        if self.do != "complete" and not self.track:
            raise ValueError(f"a `{self.do}` needs its `track`")
        if self.do != "complete" and self.wagons is None and self.count is None:
            raise ValueError(f"a `{self.do}` needs its `wagons`")
        return self


class ListedPlan(Listed):
    steps: list[ListedStep]
    status: Literal["optimal", "feasible", "partial"] | None = None
    minutes: float | None = None
    hooks: int | None = None
    unfilled: list[dict[str, Any]] | None = None
    unplaced: list[dict[str, Any]] | None = None
    infer_completes: bool = False


def begin(shunting: Shunting) -> State:
    """The yard from which a search starts: after the steps that are done, with what has changed since."""
    case = shunting.case
    shunting.enforce, shunting.pinned = False, ""
    state = work_through(shunting, shunting.outset(), [ListedStep.model_validate(step) for step in case.done])
    state.now = max(state.now, case.now)
    shunting.enforce = True
    shunting.pinned = "".join(chr(number) for number, wagon in enumerate(case.wagons) if wagon.number in case.pinned)
    if case.out_of_use:
        old = state.ledger
        state.ledger = Ledger(old.open, old.reopens.copy(), shunting.rules)
        state.ledger.wagon_costs, state.ledger.finish_costs = old.wagon_costs, old.finish_costs
        for track in map(shunting.layout.track_number.__getitem__, case.out_of_use):
            state.ledger.reopens[track] = inf
            state.blocked |= shunting.layout.sidings[track].bit
    return state


def replay(shunting: Shunting, document: Mapping[str, Any]) -> State:
    """The yard at the plan's end. Raises `IllegalPlan` at the first thing that is wrong."""
    listed, state = ListedPlan.model_validate(document), begin(shunting)
    done = [ListedStep.model_validate(step) for step in shunting.case.done]
    if [(step.do, step.track) for step in listed.steps[: len(done)]] != [(step.do, step.track) for step in done]:
        raise IllegalPlan("", "", "the plan does not start with the steps that are done")
    state = work_through(shunting, state, listed.steps[len(done) :], infer=listed.infer_completes)
    if listed.infer_completes:
        state = complete_what_is_formed(shunting, state, None)
    if untrue := _untrue_ending(shunting, state, listed):
        raise IllegalPlan("the plan's end", "", untrue)
    return state


def work_through(
    shunting: Shunting, state: State, steps: Sequence[ListedStep], *, infer: bool = False, upto: int | None = None
) -> State:
    """The yard after the first `upto` steps. While no rule is enforced, a late `finish` moves the clock on."""
    for index, step in enumerate(steps[:upto]):
        if infer:
            state = complete_what_is_formed(shunting, state, steps[index:])
        before, state = state, _make(shunting, state, step)
        if step.finish is not None and abs(step.finish - state.now) > TOLERANCE:
            if shunting.enforce:
                cause = f"it finishes at minute {state.now:.2f}, not {step.finish:g}"
                raise IllegalPlan(_place(before, step), "", cause)
            state.now = max(state.now, step.finish)
    return state


def breaches(shunting: Shunting, end: State) -> list[IllegalPlan]:
    """What the rules say of each step that led to this yard. The steps may have been made under other rules."""
    found = []
    for before, after in pairwise(end.history()):
        step = ListedStep.model_validate(step_json(shunting.step(after)))
        if isinstance(refusal := _try(shunting, before, step), Refusal):
            found.append(IllegalPlan(_place(before, step), refusal.rule, refusal.reason))
    return found


def _place(before: State, step: ListedStep) -> str:
    what = f"complete {step.order}" if step.do == "complete" else f"hook {before.hooks + 1}, {step.do}"
    return f"step {len(before.history())} ({what}{f' on {step.track}' * bool(step.track)})"


def _make(shunting: Shunting, state: State, step: ListedStep) -> State:
    after = _try(shunting, state, step)
    if isinstance(after, Refusal):
        raise IllegalPlan(_place(state, step), after.rule, after.reason)
    numbers = [wagon.number for wagon in shunting.step(after).wagons]
    if step.wagons is not None and step.wagons != numbers:
        raise IllegalPlan(_place(state, step), "", f"the wagons are {_few(numbers)}, not {_few(step.wagons)}")
    return after


def _few(numbers: Sequence[str]) -> str:
    return " ".join(numbers) or "none"


def _try(shunting: Shunting, state: State, step: ListedStep) -> State | Refusal:
    if not step.track:
        return _complete_where_formed(shunting, state, step)
    tracks = shunting.layout.track_number
    track = tracks.get(step.track, tracks.get(shunting.case.station.nicknames.get(step.track, "")))
    if track is None:
        return Refusal("", f"no track `{step.track}`{suggest(step.track, tracks) or there_are(tracks)}")
    if step.do == "complete":
        orders = [order.name for order in shunting.case.orders]
        if step.order not in orders:
            return Refusal("", f"no order `{step.order}`{suggest(step.order, orders) or there_are(orders)}")
        return shunting.complete(state, orders.index(step.order), track)
    ends = shunting.layout.sidings[track].ends
    usual = next((end.side for end in ends if state.string and end.side == state.side), ends[0].side)
    side = step.end or usual
    end = next((end for end in ends if end.side == side), None)
    if end is None:
        return Refusal("", f"{step.track} is not worked from the {side}")
    size = (step.count or 0) if step.wagons is None else len(step.wagons)
    if size < 1:
        return Refusal("", "a hook moves at least one wagon")
    return _hook(shunting, state, end, size if step.do == "pick" else -size, step.route)


def _hook(shunting: Shunting, state: State, end: End, count: int, places: tuple[str, ...] | None) -> State | Refusal:
    if places is None:
        # Even for a hook that is done, the crew is taken to have gone by a route that the rules allow, if there is one.
        with _enforcing(shunting):
            after = shunting.hook(state, end, count)
        return after if shunting.enforce or isinstance(after, State) else shunting.hook(state, end, count)
    places, goal = tuple(map(shunting.case.station.place, places)), shunting.routes.places[end.place]
    if places[:1] != (state.place,) or places[-1] != goal:
        return Refusal("", f"the route must lead from {state.place} to {goal}")
    try:
        route = shunting.routes.along(places)
    except ValueError as error:
        return Refusal("", str(error))
    return shunting.hook_by(state, end, count, route)


def _complete_where_formed(shunting: Shunting, state: State, step: ListedStep) -> State | Refusal:
    """A `complete` that names no track. The track that was worked last is the likeliest."""
    names = [siding.name for siding in shunting.layout.sidings]
    latest = dict.fromkeys([*(names[past.track] for past in state.history()[:0:-1]), *names])
    with _enforcing(shunting):
        tries = [_try(shunting, state, step.model_copy(update={"track": name})) for name in latest]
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
            waits = ahead is not None and (not rake or shunting.layout.ready_at(rake) > state.now)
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
    if state.string:
        return f"the engine still holds {_few([wagon.number for wagon in state.held])}"
    unfilled = [order.name for order in state.open_orders]
    unplaced = [wagon.number for wagon in shunting.rules.wagons_in(shunting.unplaced(state))]
    owned_up = listed.status in (None, "partial")
    if listed.unfilled is not None or not owned_up:
        said = [str(entry.get("order")) for entry in listed.unfilled or []]
        if sorted(said) != sorted(unfilled):
            return f"the unfilled orders are {_few(unfilled)}, and the plan lists {_few(said)}"
    if listed.unplaced is not None or not owned_up:
        # Which of two wagons that want one spot is the unplaced one is the plan's to say.
        said = [str(entry.get("wagon")) for entry in listed.unplaced or []]
        if len(
            set(said) & {wagon.number for wagon in shunting.case.wagons if wagon.to or wagon.number in unplaced}
        ) < len(unplaced):
            return f"the unplaced wagons are {_few(unplaced)}, and the plan lists {_few(said)}"
    if not owned_up and (unfilled or unplaced):
        return f"its status is `{listed.status}`, but something is left undone"
    if listed.hooks not in (None, state.hooks):
        return f"it has {counted(state.hooks, 'hook')}, not {listed.hooks}"
    if listed.minutes is not None and abs(listed.minutes - state.now) > TOLERANCE:
        return f"it takes {state.now:.2f} minutes, not {listed.minutes:g}"
    return None
