"""Steps and reports in a dispatcher's words."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from yardwright import say
from yardwright_plugins.yard.replan import facts
from yardwright_plugins.yard.replan.situation import StepJSON
from yardwright_plugins.yard.replan.working import is_hook

if TYPE_CHECKING:
    from collections.abc import Callable

    from yardwright_plugins.log.journal import Entry

MOST_NUMBERS = 4


def span(numbers: Sequence[str]) -> str:
    """A long row of wagons goes by its first and its last."""
    return " ".join(numbers) if len(numbers) <= MOST_NUMBERS else f"{numbers[0]} … {numbers[-1]}"


def action(step: StepJSON) -> str:
    """What is done, and where."""
    do, track, count = step["do"], step["track"], len(step["wagons"])
    if do == "service":
        return say("{} {} on {}", step["service"], count, track)
    if do in ("pick", "drop"):
        return say("pick {} from {}" if do == "pick" else "drop {} on {}", count, track)
    if do == "run":
        return say("run light to {}", track)
    return (
        say("{} arrives on {}", step["train"], track)
        if do == "arrive"
        else say("{} complete on {}", step["order"], track)
    )


def hook_name(step: StepJSON) -> str:
    return say("{} hook {}", step.get("engine", ""), step["hook"]).strip()


def named(step: StepJSON) -> str:
    """Such as "north hook 4 (drop 2 on M1)"."""
    if is_hook(step) and "hook" in step:
        return say("{} ({})", hook_name(step), action(step))
    return f"{step.get('engine', '') if is_hook(step) or 'route' in step else ''} {action(step)}".strip()


def told(entry: "Entry", clock: "Callable[[float], str]") -> str:
    """What a report said. `clock` words a minute of the log."""
    return say("; ").join(_told(entry, clock))


def _told(entry: "Entry", clock: "Callable[[float], str]") -> Iterator[str]:
    fact, sent = entry.fact, entry.sent
    match fact:
        case facts.Steps():
            yield say("done: {}" if "id" in fact.steps[-1] else "off the list: {}", named(fact.steps[-1]))
            yield from (say("so also {}", named(step)) for step in fact.steps[:-1])
        case facts.TrackCheck():
            yield say("{} holds {}", fact.track, " ".join(fact.wagons) or say("none"))
        case facts.WagonChange():
            cells = [f"{column} {'' if cell is None else cell}".strip() for column, cell in sent.get("set", {}).items()]
            state = [] if fact.defect is None else [say("defective ({})", fact.defect) if fact.defect else say("sound")]
            yield say("wagon {}: {}", fact.number, ", ".join([*state, *cells]))
        case facts.TrainChange(wagons=()):
            yield say("{} will not come", fact.arrival.train)
        case facts.TrainChange():
            yield say("{} is expected at {}", fact.arrival.train, clock(fact.arrival.time))
            yield from [say("it has {}", span(fact.wagons))] if fact.wagons else []
        case facts.NewOrders():
            yield say("new or changed: {}", ", ".join(order.name for order in fact.orders))
        case facts.Cancel():
            yield say("{} is cancelled", fact.order)
        case facts.OutOfUse(restriction=one):
            name = one.name or say("the engine")
            yield say("{} is out of use", name) + (
                "" if one.until is None else say(", until about {}", clock(one.until))
            )
        case facts.InUse():
            yield say("{} is in use again", fact.name or say("the engine"))
        case facts.Overrun():
            yield say("{} will end at {}", named(fact.step), clock(fact.step["finish"]))
        case facts.Acknowledge():
            yield say("{} has list {}", ", ".join(filter(None, fact.engines)) or say("the crew"), fact.revision)
        case facts.HandOver():
            yield say("shift {} is closed", entry.shift)
        case facts.NewStation():
            yield say("a changed station or ruleset is in force")
        case facts.Undo():
            yield say("report {} was a mistake", f"#{fact.seq}")
