"""The open steps of a list, as the crews' and the racks' papers."""

from dataclasses import dataclass, replace

from yardwright import Cell, Fault, Report, YardPlan, say
from yardwright.provisional.files import current_language
from yardwright.provisional.moves import plan_ending_at
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.log.papers.glance import alerts, order_table
from yardwright_plugins.log.reports import CannotBeTrue
from yardwright_plugins.log.wording import action
from yardwright_plugins.yard.hooks import Edition
from yardwright_plugins.yard.papers.lines import Line, lines_of
from yardwright_plugins.yard.papers.report import report


@dataclass(kw_only=True, eq=False)
class IssuedPlan(YardPlan):
    edition: Edition


def plan_of(outlook: Outlook) -> IssuedPlan:
    """The open steps but the running services, as a plan. Raises `CannotBeTrue` if they cannot all be made."""
    if not outlook.is_whole:
        raise CannotBeTrue(Fault("", "", say("the list is stale, so it is not printed: {}", outlook.stale())))
    plan, clock = (
        plan_ending_at(outlook.shunting, outlook.end, outlook.unfilled(), outlook.unplaced()),
        outlook.case.clock,
    )
    listed = dict(zip(plan.steps, (step for step in outlook.steps if not step.get("running")), strict=True))
    remarks = {
        step: [
            *[say("CHANGED")] * bool(own.get("changed")),
            *(say("not before {} is in use", name or say("the engine")) for name in own.get("needs_in_use", ())),
            *(say("not before {} has this list", name) for name in own.get("needs_acknowledged", ())),
        ]
        for step, own in listed.items()
    }
    running = [say("Running until {}: {}", clock(s["finish"]), action(s)) for s in outlook.steps if s.get("running")]
    edition = Edition(
        revision=outlook.listing.revision,
        at=clock(outlook.listing.at - outlook.yard.zero),
        labels={step: int(n) if (n := own["hook"]).isdigit() else n for step, own in listed.items() if "hook" in own},
        remarks=remarks,
        changed={step for step, own in listed.items() if own.get("changed")},
        notices=[*filter(None, [outlook.stale()]), *alerts(outlook), *running],
    )
    return IssuedPlan(**vars(plan), edition=edition)


def lines_by_id(outlook: Outlook) -> dict[str, Line]:
    """The line that the crew's paper has for each step that can be made, even if others cannot."""
    plan = plan_ending_at(outlook.shunting, outlook.end, {}, dict.fromkeys(outlook.listing.unplaced, ""))
    listed = dict(zip(plan.steps, (step for step in outlook.steps if step["id"] in outlook.made), strict=True))
    labels = {step: own["hook"] for step, own in listed.items() if "hook" in own}
    issued = IssuedPlan(**vars(plan), edition=Edition(outlook.listing.revision, "", labels, {}, (), ()))
    return {listed[line.step]["id"]: line for line in lines_of(issued, say)}


def printed(outlook: Outlook) -> Report:
    plan = plan_of(outlook)
    whole = report(plan, current_language())
    tables = [table for table in whole.tables if table.name not in ("before", "after", "search", "orders")]
    facts: list[tuple[str, Cell]] = [(say("List no."), plan.edition.revision), (say("Issued at"), plan.edition.at)]
    facts.append((say("Printed at"), outlook.case.clock(outlook.now)))
    return replace(whole, facts=facts, tables=[*tables, order_table(outlook)])
