"""The time chart: a lane for each engine, each rack and each other track that is used."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from yardwright import Say, Track
from yardwright_plugins.yard.cargo import numbers
from yardwright_plugins.yard.hooks import departure, hooks_of

if TYPE_CHECKING:
    from yardwright import YardPlan


class Bar(NamedTuple):
    """`kind` is its class in replay.css. Later bars are drawn over earlier ones."""

    kind: str
    start: float
    finish: float
    label: str
    about: str


class Lane(NamedTuple):
    kind: str
    name: str
    bars: list[Bar]


def span(plan: YardPlan) -> float:
    """The minutes that the replay shows: until the last step has ended, and the last train has left."""
    return max([plan.minutes, *(departure(step) or 0 for step in plan.steps)])


def lanes(plan: YardPlan, say: Say) -> list[Lane]:
    case = plan.case
    racks = {name for service in case.station.services.values() for name in service.tracks}
    worked = {step.track.name for step in plan.steps} | set(case.closed_until)
    found = [
        Lane(
            f"engine e{number % 4}",
            engine.name or say("Engine"),
            [*_of_engine(plan, engine.name), *_runs(plan, engine.name, say)],
        )
        for number, engine in enumerate(case.station.every_engine)
    ]
    for track in sorted(case.station.tracks, key=lambda track: track.name not in racks):
        if track.name in worked:
            bars = [*_standing(plan, track), *_events(plan, track, say)]
            found.append(Lane("rack" if track.name in racks else "siding", track.name, bars))
    for step in plan.steps:
        if step.arrival and step.wait:
            bar = Bar("wait", step.arrival.time, step.finish, say("outside"), say("outside"))
            found.append(Lane("train", step.arrival.train, [bar]))
    return found


def _of_engine(plan: YardPlan, engine: str) -> Iterator[Bar]:
    for hook in hooks_of(plan):
        if (step := hook.step).engine == engine:
            if step.wait:
                yield Bar("wait", step.start - step.wait, step.start, "", step.why)
            move = f" {step.service.name} " if step.service else "+" if step.do == "pick" else "−"
            work = f"{step.track.name}{move}{len(step.wagons)}"
            yield Bar(
                "hook", step.start, step.finish, step.track.name if step.service else work, f"{hook.name}: {work}"
            )


def _runs(plan: YardPlan, engine: str, say: Say) -> Iterator[Bar]:
    for step in plan.steps:
        if step.do == "run" and step.engine == engine:
            yield Bar("run", step.start, step.finish, "", say("The engine runs light to {}", step.track.name))


def _standing(plan: YardPlan, track: Track) -> Iterator[Bar]:
    """A bar for as long as the same wagons stand there."""
    since, there = 0.0, numbers(plan.yards[0].standing(track))
    count = len(plan.yards[0].standing(track))
    for step, yard in zip(plan.steps, plan.yards[1:], strict=True):
        if step.track is track and numbers(wagons := yard.standing(track)) != there:
            if count:
                yield Bar("standing", since, step.finish, str(count), there)
            since, there, count = step.finish, numbers(wagons), len(wagons)
    if count:
        yield Bar("standing", since, span(plan), str(count), there)


def _events(plan: YardPlan, track: Track, say: Say) -> Iterator[Bar]:
    if reopens := plan.case.closed_until.get(track.name):
        yield Bar("booked", 0, min(reopens, span(plan)), "", say("a train is leaving {}", track.name))
    for step in plan.steps:
        if step.track is not track:
            continue
        if step.service:
            label = f"{step.service.name} {len(step.wagons)}"
            yield Bar("service", step.start + step.travel, step.finish, label, f"{label}: {numbers(step.wagons)}")
        elif step.arrival:
            about = say("Train {} arrives on {}", step.arrival.train, track.name)
            yield Bar("mark", step.finish, step.finish, step.arrival.train, about)
        elif step.order:
            about = say("Order {} is complete on {}", step.order.name, track.name)
            if (leaves := departure(step)) is not None:
                stands = say("stands until {}", plan.case.clock(leaves))
                yield Bar("booked", step.finish, leaves, "", f"{step.order.name}: {stands}")
            yield Bar("mark", step.finish, step.finish, step.order.name, about)
