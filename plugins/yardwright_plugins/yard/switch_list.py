"""The crew's papers: the switch list hook by hook, as a printed form, and wagon by wagon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

import networkx as nx

from yardwright import Cell, Form, Say, Station, Table, Wagon, YardCase

if TYPE_CHECKING:
    from yardwright import Step, Yard, YardPlan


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


def numbers(wagons: Iterable[Wagon]) -> str:
    return " ".join(wagon.number for wagon in wagons)


def hook_table(plan: YardPlan, say: Say) -> Table:
    """One row for each hook. Its first four columns, with `End`, are what `check` needs to read it back."""
    case, hooks = plan.case, hooks_of(plan)
    spots, avoidable = final_spots(plan), _avoidable(case.station)
    last_hook = {wagon.number: hook.number for hook in hooks for wagon in hook.step.wagons}
    rows: list[list[Cell]] = []
    printed: list[list[Cell]] = []
    for hook in hooks:
        step, cut, time = hook.step, _cut(hook, say), case.clock(hook.step.finish)
        set_on = [spots[w.number] for w in step.wagons if w.number in spots and last_hook[w.number] == hook.number]
        through = [avoidable[ends] for ends in map(frozenset, pairwise(step.route)) if ends in avoidable]
        remarks = list(_remarks(hook, case, through, sorted(set_on), say))
        work: list[Cell] = [hook.number, step.track.name, hook.sign, len(step.wagons)]
        detail = [say(step.end), numbers(step.wagons), numbers(hook.after.held), " > ".join(step.route)]
        rows.append([*work, cut, len(hook.after.held), time, "; ".join(remarks), *detail, "|".join(hook.completes)])
        sign = hook.sign.replace("-", "−")  # On paper, a hyphen is too easily missed.
        printed.append([*work[:2], sign, work[3], "; ".join([cut, *remarks]), time])
    work_columns = list(map(say, ["Hook", "Track", "Move", "Count"]))
    detail_columns = list(map(say, ["End", "Wagons", "String", "Route", "Completes"]))
    columns = [*work_columns, *map(say, ["At the cut", "Held", "Time", "Remarks"]), *detail_columns]
    sheet = Table("hooks", say("Switch list"), [*work_columns, say("Remarks"), say("Time")], printed)
    return Table("hooks", sheet.title, columns, rows, detail_columns=detail_columns, form=_form(plan, sheet, say))


def _form(plan: YardPlan, sheet: Table, say: Say) -> Form:
    header: dict[str, Cell] = {"Station": plan.case.name, "Date": None, "Shift": None, "List no.": None, "Engine": None}
    header |= {"From": plan.case.clock(0), "To": plan.case.clock(plan.minutes), "Hooks": plan.hooks}
    signatures = [say("Drawn up by"), say("Shunting leader"), say("Driver")]
    return Form([(say(label), value) for label, value in header.items()], signatures, table=sheet)


def _cut(hook: Hook, say: Say) -> str:
    """The two wagons to uncouple: the last that stays with the engine, then the first that stays on the track."""
    step, held = hook.step, hook.after.held
    standing = hook.after.standing(step.track)
    nearest = standing[0 if step.end == step.track.head else -1].number if standing else say("none")
    return f"{held[-1].number if held else say('engine')} / {nearest}"


def _remarks(hook: Hook, case: YardCase, through: list[str], spots: list[int], say: Say) -> Iterator[str]:
    step = hook.step
    if hook.done:
        yield say("done")
    if len(step.track.ends) > 1:
        yield say("{} end", say(step.end))
    if through:
        yield say("through {}", ", ".join(through))
    ready = max((wagon.ready for wagon in hook.before.standing(step.track)), default=0)
    if ready > hook.before.now:
        yield say("wait for {}", case.clock(ready))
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


def wagon_table(plan: YardPlan, say: Say) -> Table:
    """One row for each wagon that is moved or fills an order, in the order in which the crew meets them."""
    last_step = {wagon.number: step for step in plan.steps for wagon in step.wagons}
    wagons = list({wagon.number: wagon for step in plan.steps for wagon in step.wagons}.values())
    moves = defaultdict(list)
    for hook in hooks_of(plan):
        for wagon in hook.step.wagons:
            moves[wagon.number].append(str(hook.number))
    spots = final_spots(plan)
    rows: list[list[Cell]] = []
    for w in wagons:
        last = last_step[w.number]
        what: list[Cell] = [w.number, w.type, say("L" if w.loaded else "E"), w.commodity]
        where: list[Cell] = [w.track, last.track.name, spots.get(w.number), last.order.name if last.order else ""]
        rows.append([*what, *where, " ".join(moves[w.number]), w.tonnes, w.length])
    loaded = sum(wagon.loaded for wagon in wagons)
    total: list[Cell] = [say("Total"), "", len(wagons), say("{} loaded, {} empty", loaded, len(wagons) - loaded)]
    total += [*[""] * 5, sum(w.tonnes for w in wagons), sum(w.length for w in wagons)]
    columns = ["Number", "Type", "L/E", "Contents", "From track", "To track", "Spot", "Order", "By hooks"]
    columns += ["Tonnes", "Metres"]
    return Table("wagons", say("Wagon by wagon"), list(map(say, columns)), rows, detail=True, total=total)
