"""The lines of a switch list: what each tells the crew, whichever paper it is printed on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, inf
from typing import TYPE_CHECKING

from yardwright import Say, Station, Wagons, YardCase
from yardwright_plugins.yard.hooks import Hook, departure, edition_of, hooks_of, is_shift
from yardwright_plugins.yard.papers.waits import Waits
from yardwright_plugins.yard.papers.ways import way_of

if TYPE_CHECKING:
    from yardwright import Step, YardPlan


@dataclass(frozen=True, kw_only=True)
class Line:
    """A hook, a run, an arrival or a standing service. Only a hook has a `number`, counted by its engine."""

    step: Step
    move: str
    number: int | str | None = None
    held: Wagons = ()
    """The engine's string after it."""
    cut: Sequence[str] = ()
    """The two wagons to uncouple: the last that stays with the engine, then the first that stays on the track."""
    remarks: Sequence[str] = ()
    completes: Sequence[str] = ()
    """The orders that are complete before the next line."""


def lines_of(plan: YardPlan, say: Say) -> list[Line]:
    hooks, spots, avoidable = {h.step: h for h in hooks_of(plan)}, final_spots(plan), _avoidable(plan.case.station)
    last_hook = {wagon.number: step for step in hooks for wagon in step.wagons}
    done, waits = set(plan.steps[: len(plan.case.done)]), Waits(plan.case, list(hooks.values()), say)
    lines, edition = list[Line](), edition_of(plan)
    for step in plan.steps:
        told = [say("done")] if step in done else [*(edition.remarks.get(step, ()) if edition else ()), *waits.of(step)]
        waits.note(step)
        if step.order:
            _complete(lines, step, plan.case, say)
        elif hook := hooks.get(step):
            set_on = sorted(spots[w.number] for w in step.wagons if w.number in spots and last_hook[w.number] is step)
            way = [say("{} end", say(step.end))] * (len(step.track.ends) > 1) + _through(step, avoidable, say)
            way += way_of(step, len(hook.after.held) > len(step.wagons) or step.do != "pick", say)
            remarks = [*told, *way] if hook.done else [*way, *told]
            remarks += [say("spots {}" if len(set_on) > 1 else "spot {}", _ranges(set_on))] * bool(set_on)
            move = step.service.name if step.service else "+" if step.do == "pick" else "-"
            cut = () if step.service else _cut(hook, say)
            lines.append(Line(step=step, move=move, number=hook.label, held=hook.after.held, cut=cut, remarks=remarks))
        elif step.do == "run":
            remarks = [*_through(step, avoidable, say), *way_of(step, False, say), *told, *_stay(step, plan.case, say)]
            lines.append(Line(step=step, move=say("light"), remarks=remarks))
        elif step.arrival:
            lines.append(Line(step=step, move=say("arrives"), remarks=[say("train {}", step.arrival.train), *told]))
        elif step.service:
            began = say("no engine; from {}", plan.case.clock(step.start))
            lines.append(Line(step=step, move=step.service.name, remarks=[began, *told]))
    return _arrivals_in_turn(lines)


def _through(step: Step, avoidable: dict[frozenset[str], str], say: Say) -> list[str]:
    tracks = [avoidable[ends] for ends in map(frozenset, pairwise(step.route)) if ends in avoidable]
    return [say("through {}", ", ".join(tracks))] * bool(tracks)


def _stay(step: Step, case: YardCase, say: Say) -> list[str]:
    if (stop := step.stop) is None:
        return []
    told = say("stay there") if stop.ends == inf else say("stay there until {}", case.clock(stop.ends))
    return [say("{} ({})", told, stop.why) if stop.why else told]


def _complete(lines: list[Line], step: Step, case: YardCase, say: Say) -> None:
    """In a shift, the line before may be another crew's, so the remark goes to the last hook on the order's track."""
    if step.order and lines:
        lines[-1] = replace(lines[-1], completes=[*lines[-1].completes, step.order.name])
        there = [n for n, line in enumerate(lines) if line.number and line.step.track is step.track and is_shift(case)]
        at = max(there, default=-1)
        told = say(", ").join([say("{} complete", step.order.name), *_booking(step, case, say)])
        lines[at] = replace(lines[at], remarks=[*lines[at].remarks, told])


def slack(step: Step) -> float | None:
    """The minutes by which an order is complete before it is due. They are below 0 if it is late."""
    return None if step.order is None or step.order.due is None else round(step.order.due - step.finish, 1)


def _booking(step: Step, case: YardCase, say: Say) -> Iterator[str]:
    assert step.order
    if step.order.destination:
        yield say("bound for {}", step.order.destination)
    if step.order.due is not None:
        yield say("due {}", case.clock(step.order.due))
        spare = slack(step) or 0
        yield say("{} min to spare", int(spare)) if spare >= 0 else say("{} min late", ceil(-spare))
    if (leaves := departure(step)) is not None:
        yield say("stands until {}", case.clock(leaves))


def _arrivals_in_turn(lines: list[Line]) -> list[Line]:
    """A plan lists an arrival as soon as its track is free. A crew looks for it at its time."""
    for at in range(len(lines) - 2, -1, -1):
        train = lines[at].step
        for n in range(at, len(lines) - 1) if train.arrival else ():
            line, later = lines[n], lines[n + 1].step
            if line.completes or later.start >= train.start or train.track.name in (later.track.name, *later.through):
                break
            lines[n], lines[n + 1] = lines[n + 1], line
    return lines


def _cut(hook: Hook, say: Say) -> tuple[str, str]:
    step, held = hook.step, hook.after.held
    standing = hook.after.standing(step.track)
    nearest = standing[0 if step.end == step.track.head else -1].number if standing else say("none")
    return held[-1].number if held else say("engine"), nearest


def _avoidable(station: Station) -> dict[frozenset[str], str]:
    """The through tracks that have a way round them, by their two ends. Only these are worth telling the crew."""
    through = {(f"{t.name}.left", f"{t.name}.right"): t.name for t in station.tracks if t.through_minutes is not None}
    if not through:
        return {}
    import networkx as nx  # It is slow to import, and many runs never come here.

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
