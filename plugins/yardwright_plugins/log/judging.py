"""What the rules say of a report, and which services have begun without one."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from math import inf

from yardwright import YardCase
from yardwright.provisional.host import Refusal
from yardwright.provisional.moves import ListedStep, Shunting, State, not_before, try_step, with_assigned
from yardwright.provisional.search import assigned_by
from yardwright_plugins.log.lists import Listing, later
from yardwright_plugins.yard.replan.clearing import breaches_on
from yardwright_plugins.yard.replan.facts import Flag
from yardwright_plugins.yard.replan.restrictions import restricted_in
from yardwright_plugins.yard.replan.situation import Situation, StepJSON
from yardwright_plugins.yard.replan.standing import case_of, ends_at, outset_of
from yardwright_plugins.yard.replan.working import is_standing

Memory = Mapping[str, Hashable]


def make(shunting: Shunting, state: State, step: StepJSON) -> State | Refusal:
    """Make a listed step now. An engine that no longer stands where its route starts takes another."""
    keys = {key: value for key, value in step.items() if key not in ("start", "finish")}
    if step.get("route") and step["route"][0] != state.of_engine(step.get("engine", "")).place:
        keys = {key: value for key, value in keys.items() if key not in ("route", "reversals")}
    return try_step(shunting, state, ListedStep.model_validate(keys))


class Judge:
    """The rules are bound again only when a wagon, an order or a train changes, and not for each hook."""

    def __init__(self, base: YardCase) -> None:
        self.base = base
        self._bound: tuple[object, Shunting] | None = None

    def shunting(self, yard: Situation) -> Shunting:
        things = [*yard.wagons.values(), *yard.orders.values(), *yard.trains.values()]
        key = yard.zero, things, yard.filled.copy(), yard.defects.copy()
        if self._bound is None or self._bound[0] != key:
            self._bound = key, Shunting(case_of(self.base, _unrestricted(yard), yard.zero))
        return self._bound[1]

    def _state(self, yard: Situation, steps: Iterable[StepJSON], minute: float, memory: Memory) -> State:
        shunting = self.shunting(yard)
        rows = [{"wagon": n, "order": r[0], "row": r[1]} for step in steps for n, r in step.get("rows", {}).items()]
        state = with_assigned(shunting.outset(outset_of(_unrestricted(yard), memory)), assigned_by(shunting, rows))
        return not_before(state, minute - yard.zero)

    def flags(
        self, yard: Situation, listing: Listing, steps: Sequence[StepJSON], at: float, memory: Memory
    ) -> Iterator[Flag]:
        """What the last of these steps breaks."""
        step = steps[-1]
        yield from (("{} is out of use", one.name or "engine") for one in restricted_in(yard, step))
        for running in yard.running.values():
            if running["track"] == step["track"] and all(running["id"] != other.get("id") for other in steps):
                yield "`{}` was still running on {}", running["service"], step["track"]
        if is_standing(step) and step.get("id") in yard.running:
            return  # It was judged when it began.
        shunting = self.shunting(yard)
        before = self._state(yard, steps, _start(step, at), memory)
        after: State | Refusal = with_assigned(before, assigned_by(shunting, listing.assigned))
        for one in steps:
            after = make(shunting, after, one) if isinstance(after, State) else after
        if isinstance(after, Refusal):
            yield "it is in breach: {}", str(after)
        elif after.delayed_by and after.start + yard.zero > at and len(steps) == 1:
            yield "it is in breach: `{}` allows no start before {}", after.delayed_by, shunting.case.clock(after.start)

    def breaches(self, yard: Situation, tracks: Iterable[str]) -> dict[str, str]:
        tracks = [name for name in tracks if yard.rakes.get(name)]
        return breaches_on(self._state(yard, (), yard.zero, {}), tracks) if tracks else {}

    def departure(self, yard: Situation, order: str) -> float:
        """The time before which the rules keep the order's train standing."""
        shunting = self.shunting(yard)
        booked = (
            minute
            for one, minute in zip(shunting.case.orders, shunting.rules.departures, strict=True)
            if one.name == order
        )
        return yard.zero + max(next(booked, 0), 0)

    def remembered(self, yard: Situation, steps: Sequence[StepJSON], at: float, memory: Memory) -> Memory:
        """What the rules remember after steps that are done."""
        shunting = self.shunting(yard)
        state = self._state(yard, steps, _start(steps[-1], at), memory)
        shunting.enforce = False
        try:
            for step in steps:
                state = after if isinstance(after := make(shunting, state, step), State) else state
        finally:
            shunting.enforce = True
        return dict(zip((answerer.label for answerer in shunting.rules.on_remember), state.memory, strict=False))

    def begun(self, yard: Situation, listing: Listing, now: float, memory: Memory) -> list[StepJSON]:
        """The standing services that are running by now, though no earlier report found them so."""
        services, begun, busy = self.base.station.services, list[StepJSON](), set[str]()
        crews = {
            name: sorted([0.0] * n + list(yard.crews.get(name, ())))[-n:]
            for name, s in services.items()
            if (n := s.crews)
        }
        for step in listing.open(yard):
            if is_standing(step):
                free, running = crews.get(step["service"], [0.0]), step if step.get("running") else None
                if not running and step["track"] not in busy:
                    running = self._begun(yard, step, max(listing.at, free[0]), now, memory)
                # Crews go to steps in the order of the list, so one that has yet to begin keeps its crew.
                free[:] = sorted([*free[1:], ends_at(running, now) if running else inf])
                begun += [running] if running and step["id"] not in yard.running else []
            busy.add(step["track"])
        return begun

    def _begun(self, yard: Situation, step: StepJSON, earliest: float, now: float, memory: Memory) -> StepJSON | None:
        there = yard.rakes.get(step["track"], ())
        start = max(earliest, yard.worked.get(step["track"], 0), *(yard.wagons[number].ready for number in there))
        if start > now or not set(step["wagons"]) <= set(there) or any(restricted_in(yard, step)):
            return None
        after = make(self.shunting(yard), self._state(yard, [step], start, memory), step)
        if isinstance(after, Refusal) or after.start + yard.zero > now + 0.005:
            return None
        return later(step | {"start": after.start, "finish": after.finish, "running": True}, yard.zero)


def _start(step: StepJSON, at: float) -> float:
    """A report says only when a step ended, so it is taken to have lasted as long as the list gave it."""
    return float(at - step.get("finish", at) + step.get("start", at))


def _unrestricted(yard: Situation) -> Situation:
    """A report that uses what is out of use is flagged for that, and the rules are asked all the same."""
    return yard.model_copy(update={"out_of_use": {}, "overruns": {}}) if yard.out_of_use or yard.overruns else yard
