"""The shift at a glance: what each crew does next, what is late or out of use, and whether the list still holds."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from yardwright import Cell, Order, Report, Table, say
from yardwright_plugins.log.lists import unacknowledged
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.wording import action, hook_name, named, span
from yardwright_plugins.yard.replan.clearing import breaches_on
from yardwright_plugins.yard.replan.situation import StepJSON
from yardwright_plugins.yard.replan.working import is_hook

AT_RISK = 15
"""An order with less slack than this many minutes is at risk."""


class Standing(NamedTuple):
    """How an order stands. `state` is "filled", "on time", "at risk", "late", "in doubt" or "unfilled"."""

    order: Order
    state: str
    track: str = ""
    finish: float | None = None
    slack: float | None = None
    reason: str = ""


def standings(outlook: Outlook) -> list[Standing]:
    """Every order of the shift. Times count from its start."""
    yard, unfilled, found = outlook.yard, outlook.unfilled(), []
    steps = {step["order"]: step for step in outlook.steps if "order" in step}
    for order in outlook.case.orders:
        filled, step = yard.filled.get(order.name), steps.get(order.name)
        if not (filled or step):
            found.append(Standing(order, "unfilled", reason=unfilled.get(order.name, "")))
            continue
        track, finish = (
            (filled.track, filled.at - yard.zero) if filled else (steps[order.name][k] for k in ("track", "finish"))
        )
        slack = None if order.due is None else round(order.due - finish, 1)
        state = "on time" if slack is None or slack >= AT_RISK else "at risk" if slack >= 0 else "late"
        state = "filled" if filled else state if step and step["id"] in outlook.made else "in doubt"
        found.append(Standing(order, state, track, finish, slack))
    return found


def waiting_for(step: StepJSON, outlook: Outlook) -> list[str]:
    """All that must happen before the step may start."""
    steps = {other["id"]: other for other in outlook.steps}
    waits = [hook_name(steps[n]) if is_hook(steps[n]) else named(steps[n]) for n in step["after"]]
    waits += [say("{} to be in use", name or say("the engine")) for name in step.get("needs_in_use", ())]
    return waits + [say("{} to have the new list", engine) for engine in step.get("needs_acknowledged", ())]


def alerts(outlook: Outlook) -> Iterator[str]:
    """What crews and the next dispatcher must know, whatever the list says."""
    yard, clock = outlook.yard, outlook.case.clock
    for one in yard.out_of_use.values():
        until = "" if one.until is None else say(", until about {}", clock(one.until - yard.zero))
        if one.kind == "engine" and not one.in_the_clear:
            engine = yard.engines[one.name]
            held = say(", with {}", span(engine.held)) if engine.held else ""
            yield say("The engine {} stands dead at {}", one.name, engine.at).replace("  ", " ") + held + until
        else:
            yield say("{} is out of use", one.name or say("the engine")) + until
    for track in dict.fromkeys(yard.lost.values()):
        lost = " ".join(number for number, was in yard.lost.items() if was == track)
        yield say("Lost from {}, and may stand on any track: {}", track, lost)
    here = yard.whereabouts() if yard.defects else {}
    for number, defect in yard.defects.items():
        if here[number][0] != "left":
            yield say("Wagon {} is defective: {}", number, defect)
    yield from breaches_on(outlook.start, yard.disturbed).values()
    if yard.doubtful:
        yield say("Reports disagree, so have these tracks checked: {}", ", ".join(yard.doubtful))


def glance(outlook: Outlook) -> Report:
    case, stale, listing = outlook.case, outlook.stale(), outlook.listing
    hooks = sum(map(is_hook, outlook.steps))
    holds = say("holds; hooks left: {}", hooks) if outlook.steps else say("is worked to its end")
    facts: list[tuple[str, Cell]] = [
        (say("Now"), case.clock(outlook.now)),
        (say("List {}", listing.revision), say("STALE: {}. Replan.", stale) if stale else holds),
    ]
    if outlook.steps and outlook.is_whole:
        facts.append((say("Ends at"), case.clock(max(step["finish"] for step in outlook.steps))))
    if waiting := unacknowledged(listing, outlook.yard):
        facts.append((say("Not yet told"), ", ".join(name or say("the crew") for name in waiting)))
    tables = [_crews(outlook), _others(outlook), order_table(outlook), _steps(outlook), _tracks(outlook)]
    tables[3:3] = [outlook.risk.table()] if outlook.risk else []
    notes = [*alerts(outlook), *shortfalls(outlook)]
    return Report(say("{}, shift {}", case.name, outlook.yard.shift), facts, tables, notes, main="steps")


def shortfalls(outlook: Outlook) -> Iterator[str]:
    yield from (say("Order {} is unfilled: {}", name, why) for name, why in outlook.unfilled().items())
    alike: dict[str, list[str]] = {}
    for number, why in outlook.unplaced().items():
        alike.setdefault(why, []).append(number)
    for why, wagons in alike.items():
        yield say("Wagons {} are unplaced: {}" if wagons[1:] else "Wagon {} is unplaced: {}", ", ".join(wagons), why)


def _remarks(step: StepJSON, outlook: Outlook) -> str:
    waits = waiting_for(step, outlook)
    remarks = [say("STOP: do not make it")] * bool(step.get("stop"))
    return say("; ").join([*remarks, *[say("wait for {}", ", ".join(waits))] * bool(waits)])


def _crews(outlook: Outlook) -> Table:
    rows: list[list[Cell]] = []
    for name, engine in outlook.yard.engines.items():
        own = [step for step in outlook.steps if "route" in step and step.get("engine", "") == name]
        if not own:
            rows.append([name, engine.at, len(engine.held), "", say("nothing"), "", ""])
            continue
        step, stops = own[0], [later["hook"] for later in own[1:] if later.get("stop")]
        remarks = [_remarks(step, outlook), *(say("STOP before hook {}", hook) for hook in stops)]
        what = f"{action(step)}: {span(step['wagons'])}".removesuffix(": ")
        when = outlook.case.clock(ceil(round(step["start"], 1)))
        rows.append(
            [name, engine.at, len(engine.held), step.get("hook", ""), what, when, say("; ").join(filter(None, remarks))]
        )
    first = 0 if any(outlook.yard.engines) else 1
    columns = list(map(say, ["Engine", "Stands at", "Held", "Hook", "Next", "From", "Remarks"]))
    return Table("crews", say("Crews"), columns[first:], [row[first:] for row in rows])


def _others(outlook: Outlook) -> Table:
    """What runs or is awaited without an engine."""
    clock, rows, first = outlook.case.clock, list[list[Cell]](), dict[str, str]()
    for step in outlook.steps:
        is_next = first.setdefault(step["track"], step["id"]) == step["id"]
        if "route" not in step and (is_next or step["do"] == "arrive"):
            state = say("running") if step.get("running") else _remarks(step, outlook)
            if step["do"] == "arrive" and (train := outlook.yard.trains.get(step["train"])):
                expected = train.time - outlook.yard.zero
                late = say("overdue since {}", clock(expected)) if expected < outlook.now - 1 else ""
                waits = (
                    say("waits outside from {}", clock(expected))
                    if step["start"] > max(expected, outlook.now) + 1
                    else ""
                )
                state = say("; ").join(filter(None, [late, waits, state]))
            elif step.get("running") and step["finish"] < outlook.now + 0.02:
                state = say("running, and due to have ended")
            rows.append([step["id"], action(step), clock(step["finish"]), state])
    return Table("others", say("Racks and trains"), list(map(say, ["Id", "What", "Time", "Remarks"])), rows)


def order_table(outlook: Outlook) -> Table:
    clock, rows = outlook.case.clock, list[list[Cell]]()
    for one in standings(outlook):
        state = say(one.state).upper() if one.state in ("late", "at risk", "unfilled", "in doubt") else say(one.state)
        if one.slack is not None and one.slack < 0:
            state += (
                say(", {} min late", ceil(-one.slack)) if one.state != "late" else say(" by {} min", ceil(-one.slack))
            )
        times = [None if minute is None else clock(minute) for minute in (one.order.due, one.finish)]
        rows.append([one.order.name, one.track, *times, state])
    return Table("orders", say("Orders"), list(map(say, ["Order", "Track", "Due", "Time", "Result"])), rows)


def _steps(outlook: Outlook) -> Table:
    clock = outlook.case.clock
    rows: list[list[Cell]] = [
        [
            *(step["id"], step.get("engine", ""), step.get("hook", ""), action(step), " ".join(step["wagons"])),
            *(
                clock(step["start"]),
                clock(step["finish"]),
                say("running") if step.get("running") else _remarks(step, outlook),
            ),
        ]
        for step in outlook.steps
    ]
    columns = list(map(say, ["Id", "Engine", "Hook", "What", "Wagons", "From", "Time", "Remarks"]))
    return Table("steps", say("Open steps"), columns, rows, detail=True, detail_columns=[say("Wagons")])


def _tracks(outlook: Outlook, detail: bool = True) -> Table:
    yard = outlook.yard
    rows: list[list[Cell]] = [[name, len(rake), " ".join(rake)] for name, rake in yard.rakes.items() if rake]
    rows += [
        [say("the engine {}", name).strip(), len(e.held), " ".join(e.held)]
        for name, e in yard.engines.items()
        if e.held
    ]
    return Table("tracks", say("The yard"), list(map(say, ["Track", "Count", "From the head"])), rows, detail=detail)


def hand_over(outlook: Outlook, flagged: list[str], by: str | None, note: str | None) -> Report:
    """The sheet for the next dispatcher, from the shift as it stood when it was closed."""
    shown, case = glance(outlook), outlook.case
    facts = [
        (say("Closed at"), case.dated_clock(outlook.now) if case.start_date else case.clock(outlook.now)),
        *shown.facts[1:],
    ]
    facts += [(say("Hooks made"), outlook.yard.hooks), (say("Cancelled"), ", ".join(outlook.yard.cancelled))]
    facts += [(say("Handed over by"), by), (say("Note"), note)]
    tables = [*shown.tables[:3], _tracks(outlook, detail=False)]
    tables.append(Table("flagged", say("Flagged in this shift"), [say("Report")], [[line] for line in flagged]))
    title = say("Hand-over: {}, shift {}", case.name, outlook.yard.shift)
    return Report(title, [fact for fact in facts if fact[1] not in (None, "")], tables, shown.notes)
