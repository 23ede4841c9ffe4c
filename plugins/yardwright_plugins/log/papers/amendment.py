"""A proposal: what changes, what that gains, and why. A few changes come as words to read out by radio."""

from collections.abc import Iterator

from yardwright import Cell, Report, Table, say
from yardwright_plugins.log.lists import Change
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.papers.glance import shortfalls, standings, waiting_for
from yardwright_plugins.log.wording import action, hook_name, named, span
from yardwright_plugins.yard.papers.ways import reverse_at
from yardwright_plugins.yard.replan.situation import StepJSON
from yardwright_plugins.yard.replan.working import is_hook

MOST_WAITS = 4


def _in_full(step: StepJSON, outlook: Outlook) -> str:
    track = outlook.case.station.track_named.get(step["track"])
    end = [say("{} end", say(step["end"]))] if track and track.ends[1:] else []
    return say(", ").join([action(step), *end, span(step["wagons"])])


def _to(engine: str, words: str) -> str:
    return say("{}: {}", engine, words) if engine else words[:1].upper() + words[1:]


def _change(change: Change, outlook: Outlook) -> str:
    old, new = change.old, change.new
    if old and new:
        words = say("hook {} is now: {}", new["hook"], _in_full(new, outlook))
    elif new and change.follows:
        words = say("after hook {}, add hook {}: {}", change.follows, new["hook"], _in_full(new, outlook))
    elif new:
        words = say("first make hook {}: {}", new["hook"], _in_full(new, outlook))
    else:
        words = say("strike out {}", named({**(old or {}), "engine": ""}))
    return _to(change.engine, words)


def amendment(new: Outlook, old: Outlook) -> list[str]:
    """The words for the radio: the hooks that change, and then all else that a crew or a rack would do wrong."""
    waits = list(_new_waits(new, old))
    if len(waits) > MOST_WAITS:
        waits = [say("The engines take their turns differently. Ask the desk before each hook, or take a new print.")]
    return [*(_change(change, new) for change in new.listing.changes), *_besides(new, old), *waits]


def _besides(new: Outlook, old: Outlook) -> Iterator[str]:
    before, kept = {step["id"]: step for step in old.steps}, {step["id"] for step in new.steps}
    for step in new.steps:
        was = before.get(step["id"])
        if not is_hook(step):
            yield from [say("New: {}", named(step))] * (was is None)
        elif was and was["route"][0] == step["route"][0]:
            hook, engine = say("hook {}", step["hook"]), step.get("engine", "")
            if was["route"] != step["route"]:
                yield _to(engine, say("{} goes by {}", hook, ", ".join(step["route"][1:-1]) or step["track"]))
            turns = [reverse_at(one["at"], one["into"], say) for one in step.get("reversals", ())]
            if turns and step["reversals"] != was.get("reversals"):
                yield _to(engine, say("{}: {}", hook, say(", ").join(turns)))
    yield from (say("Off: {}", named(step)) for step in old.steps if not is_hook(step) and step["id"] not in kept)


def _new_waits(new: Outlook, old: Outlook) -> Iterator[str]:
    """A crew that waited for nothing would stand still, and one that did not wait might meet another."""
    before, still = {step["id"]: step for step in old.steps}, {step["id"] for step in new.steps}
    for step in filter(is_hook, new.steps):
        waited = before[step["id"]]["after"] if step["id"] in before else []
        hook, engine = say("hook {}", step["hook"]), step.get("engine", "")
        if set(step["after"]) - set(waited):
            yield _to(engine, say("before {}, wait for {}", hook, ", ".join(waiting_for(step, new))))
        elif freed := [before[n] for n in waited if n not in step["after"] and n in still and is_hook(before[n])]:
            yield _to(engine, say("{} no longer waits for {}", hook, ", ".join(map(hook_name, freed))))


def figures(outlook: Outlook) -> dict[str, float]:
    """What a list is judged by, each in its own unit."""
    orders = [one for one in standings(outlook) if one.state != "filled"]
    return {
        "Orders unfilled": sum(one.state in ("unfilled", "in doubt") for one in orders),
        "Wagons unplaced": len(outlook.left_unplaced()),
        "Minutes late": round(sum(-one.slack for one in orders if one.slack and one.slack < 0)),
        "Hooks left": sum(map(is_hook, outlook.steps)),
        "Minutes left": round(max((step["finish"] for step in outlook.steps), default=outlook.now) - outlook.now),
    }


def why(new: Outlook, old: Outlook) -> str:
    if stale := old.stale():
        return stale
    if not new.listing.changes:
        return say("the list still holds, and no change is worth its price")
    before, after = figures(old), figures(new)
    gains = [
        say("{} from {} to {}", say(name).lower(), before[name], after[name])
        for name in before
        if after[name] < before[name]
    ]
    return (
        say("it gains: {}", ", ".join(gains))
        if gains
        else say("the list was planned afresh, or ranks better under the rules")
    )


def proposal_report(new: Outlook, old: Outlook, issued: bool) -> Report:
    listing, changes = new.listing, new.listing.changes
    how = say("read them out") if listing.oral else say("print a new list")
    facts: list[tuple[str, Cell]] = [(say("Why"), why(new, old))]
    facts.append((say("Hooks changed"), say("{}: {}", len(changes), how) if changes else 0))
    # The times of a list that cannot be worked mean nothing.
    before: dict[str, Cell] = {n: f if old.is_whole or n == "Hooks left" else None for n, f in figures(old).items()}
    rows: list[list[Cell]] = [
        [say(name), before[name], figure] for name, figure in figures(new).items() if figure or before[name]
    ]
    columns = [
        "",
        say("List {}", old.listing.revision),
        say("List {}", listing.revision) if issued else say("Proposal"),
    ]
    words = [[line] for line in amendment(new, old)] if listing.oral else []
    differences: list[list[Cell]] = [
        [c.engine, *(cell for s in (c.old, c.new) for cell in ((s["hook"], action(s)) if s else ("", "")))]
        for c in changes
    ]
    named_engines = 0 if any(change.engine for change in changes) else 1
    headings = list(map(say, ["Engine", "Old hook", "Was", "New hook", "Becomes"]))[named_engines:]
    tables = [
        Table("figures", say("Figures"), columns, rows),
        Table("amendment", say("Amendment to read out"), [say("Say")], words),
        Table("changes", say("Changes"), headings, [row[named_engines:] for row in differences], detail=listing.oral),
    ]
    title = say("List {} is issued", listing.revision) if issued else say("Proposal {}", listing.proposal)
    return Report(title, facts, tables, list(shortfalls(new)), main="changes")
