"""Why a yard's plan is as it is. choices.py asks the rules, costs.py plans without them, delays.py reads the clock."""

from collections.abc import Sequence

from yardwright import Budget, Cell, Fault, InputError, Report, Spellings, Table, YardCase, YardPlan, say, suggest
from yardwright.provisional.files import quoted
from yardwright_plugins.yard.explain.choices import Choices
from yardwright_plugins.yard.explain.costs import cost_table, weigh_rules
from yardwright_plugins.yard.explain.delays import Delays
from yardwright_plugins.yard.hooks import is_shift
from yardwright_plugins.yard.papers.report import STATUS
from yardwright_plugins.yard.reading.spellings import track_names

_HEADINGS = {"order": "Order {}", "wagon": "Wagon {}", "track": "Track {}"}


def explain(plan: YardPlan, about: Sequence[str], budget: Budget) -> Report:
    """With nothing named: all that is undone or late, a whole shift's bottleneck, and what each rule costs."""
    choices, labels = Choices(plan), [rule.label for rule in plan.case.ruleset.rules]
    named = _named(plan.case, about, labels) if about else [("order", name) for name in plan.unfilled]
    asked = {"order": choices.of_order, "wagon": choices.of_wagon, "track": choices.of_track}
    facts: list[tuple[str, Cell]] = [(say("Status"), say(STATUS[plan.status]))]
    facts += [(say("Hooks"), plan.hooks), (say("Minutes"), plan.minutes)]
    tables: list[Table] = []
    delays = Delays(plan)
    for kind, name in named:
        if kind in asked:
            fate, more = asked[kind](name)
            if kind == "order" and name in delays.completed and (is_shift(plan.case) or name in delays.late):
                why, path = delays.of_order(name)
                fate, more = say("; ").join(filter(None, (fate, why))), [path, *more]
            facts.append((say(_HEADINGS[kind], name), fate))
            tables += more
    if not about:
        for name in delays.late:
            why, path = delays.of_order(name)
            facts.append((say("Order {}", name), why))
            tables.append(path)
    if not about and is_shift(plan.case) and plan.steps:
        bottleneck, more = delays.of_plan()
        facts, tables = facts + bottleneck, tables + more
    if not about and plan.unplaced:
        tables.append(choices.of_unplaced())

    # Of something that is left undone, the next question is always which rule is to blame.
    undone = any(name in plan.unfilled or name in plan.unplaced for _, name in named)
    weighed = labels if undone or not about else [name for kind, name in named if kind == "rule"]
    notes: list[str] = []
    if weighed:
        table, notes = cost_table(weigh_rules(plan, weighed, budget))
        tables.append(table)
    return Report(plan.case.name, facts, tables, notes)


def _named(case: YardCase, about: Sequence[str], rules: list[str]) -> list[tuple[str, str]]:
    """What each name stands for. One name may be that of an order and of a track, and then both are explained."""
    known = {
        "order": Spellings(order.name for order in case.orders),
        "wagon": Spellings(wagon.number for wagon in case.wagons),
        "track": track_names(case.station),
        "rule": Spellings(rules),
    }
    meant = {text: [(kind, name) for kind, names in known.items() if (name := names.find(text))] for text in about}
    everything = [name for names in known.values() for name in names.meaning]
    causes = [
        say("no order, wagon, track or rule {}", quoted(t)) + suggest(t[:60], everything) for t in meant if not meant[t]
    ]
    if causes:
        raise InputError(*(Fault("", "", cause) for cause in causes))
    return list(dict.fromkeys(thing for things in meant.values() for thing in things))
