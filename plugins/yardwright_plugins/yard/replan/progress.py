"""How far a whole shift has come, given the hooks that are done.

Trains, racks and departures need no engine. Each is taken to have kept to the plan, unless it waited for a hook that is
not done, or its time has not come.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from yardwright import Fault, IllegalPlan, InputError, Spellings, YardCase, say
from yardwright.provisional.moves import ListedPlan, ListedStep, Shunting, State, with_assigned, work_through
from yardwright_plugins.yard.replan.changes import found
from yardwright_plugins.yard.replan.restrictions import passed_by

Done = int | Mapping[str, int] | None
ROUNDING = 0.011  # plans give their minutes to two decimals


def progress(
    shunting: Shunting, plan: ListedPlan, done: Done, now: float, late: Collection[str], overran: Mapping[str, float]
) -> State:
    """The yard after the hooks that are done, and all else that has begun by `now` or by the last hook's end."""
    case = shunting.case
    steps = _untimed_after(plan.steps, late, case)
    hooks = [index for index, step in enumerate(steps) if _is_hook(step, case)]
    made = _hooks_done(steps, hooks, done, case)
    possible, halted, busy = [], set[str](), set[str | None]()
    for index, step in enumerate(steps):
        if index in hooks and index not in made:
            halted.add(step.track)
            busy.add(step.engine)
        elif index in made or (step.engine not in busy if step.do == "run" else step.track not in halted):
            possible.append(index)
    # What an earlier replan took as done is in doubt again, if it came after a train that is now late.
    earlier = {index for index in range(len(case.done)) if steps[index] is plan.steps[index]}
    sure = {i for i in possible if done is None or i in earlier or any(_needs(steps, n, i) for n in made)}
    numbers = {wagon.number: index for index, wagon in enumerate(case.wagons)}
    assigned = {numbers[entry.wagon]: (entry.order, entry.row) for entry in plan.assigned if entry.wagon in numbers}
    state = outset = with_assigned(shunting.outset(), assigned)
    now = max(now, hooks_end(work_through(shunting, outset, [steps[i] for i in sorted(sure)])))
    for track, minute in overran.items():
        there = [i for i in possible if i not in hooks and steps[i].track == track]
        begun = [i for i in there if steps[i].service and (i in sure or (steps[i].start or 0) <= now)]
        if not (services := begun or [i for i in there if steps[i].service][:1]):
            raise InputError(Fault("", "", say("no service has begun on {} with the hooks that are done", track)))
        steps[services[-1]] = steps[services[-1]].model_copy(update={"finish": minute})
        sure.update(i for i in there if i <= services[-1])
    halted.clear()
    for index in possible:
        if index in sure:
            state = work_through(shunting, state, [steps[index]])
        elif steps[index].track not in halted and (after := _begun(shunting, state, steps[index], now)):
            state = after
        else:
            halted.add(steps[index].track)
    return state


def _untimed_after(steps: Sequence[ListedStep], late: Collection[str], case: YardCase) -> list[ListedStep]:
    """A late train's arrival loses its times, and so does each step without a hook that follows on its track."""
    tracks, untimed = set[str](), []
    for step in steps:
        tracks |= {step.track} if step.train in late else set()
        follows = step.track in tracks and not _is_hook(step, case)
        untimed.append(step.model_copy(update={"start": None, "finish": None}) if follows else step)
        tracks -= set() if follows else {step.track}
    return untimed


def hooks_end(state: State) -> float:
    return max((past.finish for past in state.history() if past.route), default=0.0)


def bound_wagons(shunting: Shunting, end: State, *, set_too: bool) -> dict[str, tuple[str, int]]:
    """The wagons that have been served for an order, with its row. `set_too` adds those set for their next service."""
    services, bound = shunting.case.station.services, dict[str, tuple[str, int]]()
    for step in map(shunting.step, end.history()[1:]):
        for wagon in step.served or step.wagons:
            if wagon.assigned_to:
                served = len(wagon.services) < len(shunting.case.forms.rows[wagon.assigned_to].services)
                is_set = step.do == "drop" and any(step.track.name in services[s].tracks for s in wagon.next_services)
                if served or step.order or (is_set and set_too):
                    bound[wagon.number] = wagon.assigned_to
    return bound


def _is_hook(step: ListedStep, case: YardCase) -> bool:
    service = case.station.services.get(step.service)
    return step.do in ("pick", "drop") or bool(step.do == "service" and service and service.coupled)


def _needs(steps: Sequence[ListedStep], hook: int, index: int) -> bool:
    """Whether a hook is this step, or comes after it and works its track or runs through it."""
    if steps[index].do == "run":
        return hook > index and steps[hook].engine == steps[index].engine
    track = steps[index].track
    uses = steps[hook].track == track or track in passed_by(steps[hook].model_dump())
    return hook >= index and uses


def _begun(shunting: Shunting, state: State, step: ListedStep, now: float) -> State | None:
    with suppress(IllegalPlan):
        after = work_through(shunting, state, [step])
        return after if now > 0 and after.start <= now + ROUNDING else None
    return None


def _hooks_done(steps: Sequence[ListedStep], hooks: list[int], done: Done, case: YardCase) -> set[int]:
    if not isinstance(done, Mapping):
        if done is not None and not 0 <= done <= len(hooks):
            raise InputError(Fault("", "", say("{} hooks cannot be done, as the plan has {}", done, len(hooks))))
        return set(hooks[:done])
    causes: list[str] = []
    engines = [engine.name for engine in case.station.engines]
    counts = {name: n for typed, n in done.items() for name in found([typed], Spellings(engines), "engine", causes)}
    made: set[int] = set()
    for engine in engines:
        own = [index for index in hooks if (steps[index].engine or engines[0]) == engine]
        if own and engine not in counts:
            causes.append(say("say how many hooks of the engine {} are done, even if none", engine))
        elif not 0 <= counts.get(engine, 0) <= len(own):
            causes.append(say("{} hooks of {} cannot be done, as it has {}", counts[engine], engine, len(own)))
        made.update(own[: counts.get(engine, 0)])
    if causes:
        raise InputError(*(Fault("", "", cause) for cause in causes))
    return made
