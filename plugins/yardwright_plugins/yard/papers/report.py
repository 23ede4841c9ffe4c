"""What a dispatcher reads of a yard's plan."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from yardwright import Cell, Order, Report, Say, Table, Track, Wagon, Wagons, YardCase, speaker
from yardwright.provisional.moves import required
from yardwright_plugins.yard.cargo import numbers
from yardwright_plugins.yard.hooks import departure, hooks_of
from yardwright_plugins.yard.papers.lines import slack
from yardwright_plugins.yard.papers.notices import notes
from yardwright_plugins.yard.papers.shift_tables import arrival_table, service_tables
from yardwright_plugins.yard.papers.switch_list import hook_tables, wagon_table

if TYPE_CHECKING:
    from yardwright import Step, Yard, YardPlan

STATUS = {
    "optimal": "optimal: no legal plan is better",
    "feasible": "feasible: all is done",
    "partial": "partial: some work is left undone",
}

CLOSE_GAP = 0.15


def report(plan: YardPlan, lang: str) -> Report:
    say = speaker(lang, "yard")
    tables = [
        _yard_table("before", plan.case, plan.yards[0], say),
        *hook_tables(plan, say),
        arrival_table(plan, say),
        *service_tables(plan, say),
        wagon_table(plan, say),
        _order_table(plan, say),
        _yard_table("after", plan.case, plan.yards[-1], say),
        _search_table(plan, say),
    ]
    facts = [(say(label), value) for label, value in (*_outcome(plan, say), *_crew(plan, say), *_method(plan, say))]
    return Report(plan.case.name, facts, tables, notes(plan, say), main="hooks")


def _outcome(plan: YardPlan, say: Say) -> Iterator[tuple[str, Cell]]:
    case = plan.case
    yield "Status", say(STATUS[plan.status])
    yield "Hooks", plan.hooks
    yield "Minutes", plan.minutes
    yield from ((name.capitalize(), figure) for name, figure in case.score(plan.yards[-1]).items())
    if case.start is not None:
        yield "Ends at", case.clock(plan.minutes)
    if standing := [minute for step in plan.steps if (minute := departure(step) or 0) > plan.minutes]:
        yield "Last train leaves", case.clock(max(standing))
    if wanted := sum(order.name not in case.cancelled for order in case.orders):
        yield "Orders filled", say("{} of {}", wanted - len(plan.unfilled), wanted)
    if bound := {wagon.number for wagon in case.wagons if wagon.to or required(wagon.services)} | set(plan.unplaced):
        yield "Wagons placed", say("{} of {}", len(bound) - len(plan.unplaced), len(bound))


def _crew(plan: YardPlan, say: Say) -> Iterator[tuple[str, Cell]]:
    """Where the crew stands, if it has begun, and what has changed since."""
    for hook in {hook.step.engine: hook for hook in hooks_of(plan) if hook.done}.values():
        yard, whose = hook.after, f" ({hook.step.engine})" * bool(hook.step.engine)
        yield say("Already done") + whose, say("up to hook {}, at {}", hook.number, plan.case.clock(yard.now))
        yield (
            say("Engine") + whose,
            say("at {}, holding {}" if yard.held else "at {}, light", yard.place, numbers(yard.held)),
        )
    case = plan.case
    if case.now:
        yield "Replanned at", case.clock(case.now)
    if "changes" in plan.search:
        yield "Hooks changed", plan.search["changes"]
    changes = {"New or changed": case.changed, "Cancelled": case.cancelled}
    changes |= {"Out of use": tuple(sorted(case.out_of_use)), "May not move": tuple(sorted(case.pinned))}
    late = tuple(f"{one.train} {case.clock(one.time)}" for one in case.arrivals if one.train in case.late)
    changes |= {"Late trains": late, "Failed engines": tuple(sorted(case.failed))}
    yield from ((label, ", ".join(names)) for label, names in changes.items() if names)


def _method(plan: YardPlan, say: Say) -> Iterator[tuple[str, Cell]]:
    search = plan.search
    yield "Ruleset", plan.case.ruleset.name
    if "name" in search:
        phrases = {"schemes": "{} schemes", "states": "{} states", "seconds": "{} s"}
        phrases |= {key: f"{{}} {key[:-1]}" for key in ("schemes", "states") if search.get(key) == 1}
        counts = [say(phrase, search[key]) for key, phrase in phrases.items() if search.get(key)]
        yield "Search", ", ".join([search["name"], *counts])
    yield from _bound(plan, say)


def _bound(plan: YardPlan, say: Say) -> Iterator[tuple[str, Cell]]:
    """Only for the first cost that might be lower. Of work left undone, the reasons say more than a bound can.

    A distant bound says more about the bound than about the plan, so only the JSON has it.
    """
    gap, cost = plan.search.get("gap"), plan.search.get("gap_in", "")
    if gap == 0 and not cost and plan.status == "partial":
        yield "Proved", say("no legal plan is better")
    elif gap and gap <= CLOSE_GAP and not cost.startswith(("urgent unfilled", "undone")):
        least = plan.search["bound"][cost]
        yield "Lower bound", say("{} for the cost `{}`, where this plan has {}", least, say(cost), plan.costs[cost])
        yield "Gap", say("{}% of that cost. A better plan may not exist", round(100 * gap, 1))


def _yard_table(name: str, case: YardCase, yard: Yard, say: Say) -> Table:
    rows: list[list[Cell]] = [
        [track.name, say(track.function), len(wagons), _runs(wagons, track, case, yard.now, say), numbers(wagons)]
        for track in case.station.tracks
        if (wagons := yard.standing(track))
    ]
    columns = list(map(say, ["Track", "Function", "Count", "From the head", "Numbers"]))
    return Table(
        name,
        say("The yard before" if name == "before" else "The yard after"),
        columns,
        rows,
        detail_columns=columns[-1:],
    )


def _runs(wagons: Wagons, track: Track, case: YardCase, now: float, say: Say) -> str:
    """Neighbours that are alike are counted together. A wagon with nothing to tell it by goes by its number."""
    runs = []
    for label, alike in groupby(wagons, lambda wagon: _label(wagon, track, say)):
        run = tuple(alike)
        runs.append(say("{} {}", len(run), label) if label else numbers(run))
    ready = max(wagon.ready for wagon in wagons)
    return ", ".join(runs) + ("; " + say("ready {}", case.clock(ready)) if ready > now else "")


def _label(wagon: Wagon, track: Track, say: Say) -> str:
    parts = []
    if wagon.commodity:
        parts.append(wagon.commodity if wagon.loaded else say("empty ({})", wagon.commodity))
    if wagon.block:
        parts.append(say("block {}", wagon.block))
    if wagon.to:
        parts.append(say("in place") if track.name in wagon.to else say("for {}", "|".join(wagon.to)))
    if not parts and (wagon.type or wagon.tare):
        parts.append(f"{say('loaded' if wagon.loaded else 'empty')} {wagon.type}".strip())
    return " ".join(parts)


def _order_table(plan: YardPlan, say: Say) -> Table:
    completed = {step.order.name: step for step in plan.steps if step.order}
    wanted = [order for order in plan.case.orders if order.name not in plan.case.cancelled]
    rows = [_order_row(order, completed.get(order.name), plan, say) for order in wanted]
    columns = list(map(say, ["Order", "Kind", "Commodity", "Count", "Track", "Time", "Result"]))
    further = list(map(say, ["Destination", "Due", "Numbers", "Reason", "Slack"]))
    shown = ["Destination"] * any(order.destination for order in plan.case.orders)
    shown += ["Due", "Slack"] * any(order.due is not None for order in plan.case.orders)
    detail = [column for column in further if column not in map(say, shown)]
    return Table("orders", say("Orders"), columns + further, rows, detail_columns=detail)


def _order_row(order: Order, step: Step | None, plan: YardPlan, say: Say) -> list[Cell]:
    kind = say("urgent {}", say(order.kind)) if order.urgent else say(order.kind)
    cargo = ", ".join(dict.fromkeys(block.commodity for block in order.blocks if block.commodity))
    asked: list[Cell] = [order.destination, "" if order.due is None else plan.case.clock(order.due)]
    if not step:
        reason = plan.unfilled.get(order.name, "")
        return [order.name, kind, cargo, None, "", "", say("unfilled"), *asked, "", reason, None]
    late = -(slack(step) or 0)
    result = say("filled, {} min late", late) if late > 0 else say("filled")
    where: list[Cell] = [len(step.wagons), step.track.name, plan.case.clock(step.finish)]
    return [order.name, kind, cargo, *where, result, *asked, numbers(step.wagons), "", slack(step)]


def _search_table(plan: YardPlan, say: Say) -> Table:
    """What `greedy` and `exhaustive` compared for each order."""
    orders = plan.search.get("orders", [])
    figures = ("schemes", "minutes", "seconds")
    rows = [
        [entry["order"], *(entry[key] for key in figures), say("cut short by the budget") if entry["cut_short"] else ""]
        for entry in orders
    ]
    total = [say("Total"), *(sum(entry[key] or 0 for entry in orders) for key in figures), ""]
    columns = list(map(say, ["Order", "Schemes", "Minutes", "Seconds", "Remarks"]))
    return Table("search", say("The search, order by order"), columns, rows, total=total)
