"""The rules that reports add to a station's own: what is out of use or defective, and hooks that overrun."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import inf

from yardwright import Order, Rule, Step, Wagon, Yard, answer, say
from yardwright_plugins.yard.replan.situation import Restriction, Situation, StepJSON

INTERFACE = 3


def closed_by(yard: Situation, one: Restriction) -> list[str]:
    """The places and the tracks that a restriction closes. A dead engine keeps its place, and with wagons its track."""
    if one.kind != "engine":
        return [one.name] * (one.kind != "wagon")
    engine = yard.engines[one.name]
    return [] if one.in_the_clear else [engine.at, *[engine.track] * bool(engine.held and engine.track)]


def tracks_through(route: Iterable[str]) -> list[str]:
    ends = [(one.rpartition(".")[0], other.rpartition(".")[0]) for one, other in pairwise(route) if one != other]
    return [track for track, same in ends if track and track == same]


def passed_by(step: StepJSON) -> list[str]:
    """The places and tracks of a step's route, and those that it draws into to reverse."""
    paths = [step.get("route") or (), *(reversal.get("into") or () for reversal in step.get("reversals") or ())]
    return [name for path in paths for name in (*path, *tracks_through(path))]


def restricted_in(yard: Situation, step: StepJSON) -> Iterator[Restriction]:
    """What the step uses that is out of use."""
    route = step.get("route") or ([f"{step['track']}.{step['end']}"] if "end" in step else [])
    engine = step.get("engine", "")
    for one in yard.out_of_use.values():
        if one.kind == "wagon":
            uses = one.name in step["wagons"] and step["do"] not in ("arrive", "drop")
        elif one.kind == "engine" and route and one.name == engine:
            uses = True
        else:
            used = [*route, *passed_by(step), *[step["track"]] * (bool(route) or one.kind == "track")]
            uses = not set(closed_by(yard, one)).isdisjoint(used)
        if uses:
            yield one


class Reported(Rule):
    """Keep to what has been reported."""

    name = "reported"
    monotone = True

    def heed(self, yard: Situation, now: float) -> "Reported":
        def until(one: Restriction) -> float:
            return inf if one.until is None else max(one.until, now) - yard.zero

        self._defects = dict(yard.defects)
        self._wagons = {one.name: until(one) for one in yard.restricted("wagon")}
        self._engines = {one.name: until(one) for one in yard.restricted("engine")}
        others = [*yard.restricted("junction"), *yard.restricted("engine")]
        self._places = {place: (until(one), one) for one in others for place in closed_by(yard, one)}
        self._overruns = {_hook(step): step["finish"] - yard.zero for step in yard.overruns.values()}
        return self

    @property
    def is_idle(self) -> bool:
        return not (self._defects or self._wagons or self._engines or self._places or self._overruns)

    @answer
    def check_selection(self, order: Order, wagon: Wagon) -> str | None:
        if wagon.number in self._defects:
            return say("it is reported as defective")
        return say("it is out of use") if self._wagons.get(wagon.number) == inf else None

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        loads = self._defects and step.service and step.service.effect == "load"
        for wagon in step.wagons if loads else ():
            if wagon.number in self._defects:
                return say("wagon {} is reported as defective", wagon.number)
        return next((why for until, why in self._hindrances(step) if until == inf), None)

    @answer
    def earliest(self, step: Step, yard: Yard) -> float | None:
        return max((until for until, _ in self._hindrances(step) if until < inf), default=None)

    @answer
    def reason_to_wait(self, step: Step, yard: Yard) -> str | None:
        return max(self._hindrances(step), default=(0, None))[1]

    @answer
    def extra_minutes(self, step: Step, yard: Yard) -> float:
        if not self._overruns:
            return 0
        hook = step.engine, step.do, step.track.name, tuple(wagon.number for wagon in step.wagons)
        return max(self._overruns.get(hook, 0) - step.start - step.travel - step.work, 0)

    def _hindrances(self, step: Step) -> Iterator[tuple[float, str]]:
        moves = step.is_hook or step.do == "run"
        if moves and step.engine in self._engines:
            yield self._engines[step.engine], say("the engine {} is out of use", step.engine)
        for wagon in step.wagons if self._wagons and step.do not in ("arrive", "drop") else ():
            if wagon.number in self._wagons:
                yield self._wagons[wagon.number], say("wagon {} is out of use", wagon.number)
        for name in (step.track.name, *step.places, *step.through) if self._places and moves else ():
            until, one = self._places.get(name, (0, None))
            if one and one.kind == "junction":
                yield until, say("{} is out of use", name)
            elif one and one.name != step.engine:
                yield until, say("the engine {} stands dead at {}", one.name, name)


def _hook(step: StepJSON) -> tuple[str, str, str, tuple[str, ...]]:
    return step.get("engine", ""), step["do"], step["track"], tuple(step["wagons"])
