"""The lines of a switch list: what each tells the crew, whichever paper it is printed on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil
from typing import TYPE_CHECKING

import networkx as nx

from yardwright import Say, Station, Wagons, YardCase

if TYPE_CHECKING:
    from yardwright import Step, Yard, YardPlan


@dataclass(frozen=True, kw_only=True)
class Line:
    """A hook fills in every field. Another kind of step needs only the first four, with a word for its `move`."""

    track: str
    move: str
    wagons: Wagons
    finish: float
    number: int | None = None
    end: str = ""
    route: Sequence[str] = ()
    held: Wagons = ()
    """The engine's string after it."""
    cut: Sequence[str] = ()
    """The two wagons to uncouple: the last that stays with the engine, then the first that stays on the track."""
    remarks: Sequence[str] = ()
    completes: Sequence[str] = ()


@dataclass
class Hook:
    """A pick or a drop, with the yard either side of it and the orders that are complete before the next."""

    number: int
    step: Step
    before: Yard
    after: Yard
    done: bool
    completes: list[str] = field(default_factory=list)

    @property
    def sign(self) -> str:
        return "+" if self.step.do == "pick" else "-"


def hooks_of(plan: YardPlan) -> list[Hook]:
    hooks: list[Hook] = []
    made = sum(step["do"] != "complete" for step in plan.case.done)
    for step, (before, after) in zip(plan.steps, pairwise(plan.yards), strict=True):
        if not step.order:
            hooks.append(Hook(len(hooks) + 1, step, before, after, done=len(hooks) < made))
        elif hooks:
            hooks[-1].completes.append(step.order.name)
    return hooks


def lines_of(plan: YardPlan, say: Say) -> Iterator[Line]:
    hooks, spots, avoidable = hooks_of(plan), final_spots(plan), _avoidable(plan.case.station)
    last_hook = {wagon.number: hook.number for hook in hooks for wagon in hook.step.wagons}
    for hook in hooks:
        step = hook.step
        set_on = [spots[w.number] for w in step.wagons if w.number in spots and last_hook[w.number] == hook.number]
        through = [avoidable[ends] for ends in map(frozenset, pairwise(step.route)) if ends in avoidable]
        yield Line(
            track=step.track.name,
            move=hook.sign,
            wagons=step.wagons,
            finish=step.finish,
            number=hook.number,
            end=step.end,
            route=step.route,
            held=hook.after.held,
            cut=_cut(hook, say),
            remarks=list(_remarks(hook, plan.case, through, sorted(set_on), say)),
            completes=hook.completes,
        )


def _cut(hook: Hook, say: Say) -> tuple[str, str]:
    step, held = hook.step, hook.after.held
    standing = hook.after.standing(step.track)
    nearest = standing[0 if step.end == step.track.head else -1].number if standing else say("none")
    return held[-1].number if held else say("engine"), nearest


def _remarks(hook: Hook, case: YardCase, through: list[str], spots: list[int], say: Say) -> Iterator[str]:
    step = hook.step
    if hook.done:
        yield say("done")
    if len(step.track.ends) > 1:
        yield say("{} end", say(step.end))
    if through:
        yield say("through {}", ", ".join(through))
    if step.wait and not hook.done:
        # Rounded up, so that the crew never sets off too early.
        yield say("wait until {}: {}", case.clock(ceil(round(step.start, 2))), step.why)
    if spots:
        yield say("spots {}" if len(spots) > 1 else "spot {}", _ranges(spots))
    yield from (say("{} complete", name) for name in hook.completes)


def _avoidable(station: Station) -> dict[frozenset[str], str]:
    """The through tracks that have a way round them, by their two ends. Only these are worth telling the crew."""
    through = {(f"{t.name}.left", f"{t.name}.right"): t.name for t in station.tracks if t.through_minutes is not None}
    only_ways = set(map(frozenset, nx.bridges(nx.Graph([*through, *(link[:2] for link in station.links)]))))
    return {frozenset(ends): name for ends, name in through.items() if frozenset(ends) not in only_ways}


def _ranges(rising: list[int]) -> str:
    firsts = [n for n in rising if n - 1 not in rising]
    lasts = [n for n in rising if n + 1 not in rising]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


def final_spots(plan: YardPlan) -> dict[str, int]:
    """The spot on which each wagon ends. From the head, each takes the lowest that it may."""
    spots = {}
    for track in plan.case.station.tracks:
        spot = 0
        for wagon in plan.yards[-1].standing(track) if track.spots else ():
            allowed = [n for n in wagon.spot if spot < n <= (track.spots or 0)] if track.name in wagon.to else []
            spot = min(allowed, default=spot + 1)
            if spot <= (track.spots or 0) and wagon.number not in plan.unplaced:
                spots[wagon.number] = spot
    return spots
