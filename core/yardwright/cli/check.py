"""`yardwright check`."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import click

from yardwright.base.cells import Cell
from yardwright.base.errors import IllegalPlan, said_place
from yardwright.base.language import speaker
from yardwright.base.report import Report, Table
from yardwright.cli.common import (
    SHORT,
    Output,
    budget_options,
    case_options,
    find_plan,
    open_case,
    output_options,
    show,
    warn,
)
from yardwright.cli.plans import news, plans_named

if TYPE_CHECKING:
    from yardwright.base.planner import HookByHook, Plan

_OF_THE_REST = {
    "The plan is legal.": "The rest of the plan is legal.",
    "The plan is legal, but it leaves work undone.": "The rest of the plan is legal, but it leaves work undone.",
}


@click.command("check", short_help="Replay a plan against the moves and the rules.")
@case_options
@click.argument("plans", metavar="PLAN...", type=click.Path(), nargs=-1, required=True)
@click.option("--compare/--no-compare", default=None, help="Show what the planner would save.  [default: on a list]")
@click.option("--strict", is_flag=True, help="Fail a replanned plan if a step that it takes as done broke a rule.")
@budget_options
@output_options
def command(plans: Sequence[str], compare: bool | None, strict: bool, **options: Any) -> None:
    """Replay PLAN on CASE, and name the first step that breaks a rule, with the rule and its reason.

    PLAN is a plan's JSON or, for a works yard, a switch list: a csv, an xlsx, a text file or "P3+5 M1-3 ..." itself.
    Where several engines work, give one list for all, or one for each.
    With --format, --out or --table, a legal plan is written as `plan` would have written it.
    """
    from yardwright.app import api
    from yardwright.app.loading import planner_of

    case = open_case(options)
    lists = kind() if (kind := planner_of(case).hook_by_hook) else None
    output = Output.for_plan(options, case, reads=plans)
    as_verdict = not output.writer and not output.tables
    given = plans_named(case, plans)
    compare = isinstance(given, Mapping) if compare is None else compare
    try:
        replayed = api.check(case, given)
        if strict and lists and (excused := lists.excused(replayed)):
            raise excused[0]
    except IllegalPlan as breach:
        if not as_verdict:
            raise
        anyway = lists.worked(case, given) if lists and isinstance(given, Mapping) else None
        lines = given.get("lines", ()) if isinstance(given, Mapping) else ()
        show(refusal(breach, lists.excused(anyway)[1:] if lists and anyway else [], output.lang, lines))
        if anyway and compare:
            show(savings(anyway, find_plan(case, options), lists, output.lang, legal=False))
        raise SystemExit(SHORT) from None
    caveats = news(case, replayed.case)
    if as_verdict:
        show(approval(replayed, caveats, output.lang))
        if compare:
            show(savings(replayed, find_plan(replayed.case, options), lists, output.lang, legal=True))
    else:
        for caveat in caveats:
            warn(caveat)
        output.plan(output.reworded(replayed))
    if replayed.status == "partial":
        raise SystemExit(SHORT)


def refusal(breach: IllegalPlan, later: Sequence[IllegalPlan], lang: str, lines: Sequence[str] = ()) -> Report:
    """`lines` has the place of each hook in a written list, whose own numbers may differ from ours."""
    say = speaker(lang, "check")

    def place(wrong: IllegalPlan) -> str:
        hook = re.search("[(（]" + say("hook {}", r"(\d+)") + "[,，]", wrong.place)
        line = "".join(lines[int(hook[1]) - 1 : int(hook[1])]) if hook else ""
        return say("{}, {}", wrong.place, said_place(line)) if line else wrong.place

    rule = breach.rule or say("none: no ruleset allows this")
    facts = {"Step": place(breach), "Rule": rule, "Reason": breach.reason}
    rows = [[place(other), other.rule, other.reason] for other in later]
    table = Table("breaches", say("Further breaches"), [say(label) for label in facts], rows)
    return Report(say("The plan is not legal."), [(say(k), v) for k, v in facts.items() if v], [table])


def approval(plan: "Plan", caveats: Sequence[str], lang: str) -> Report:
    from yardwright.app.loading import planner_of

    say = speaker(lang, "check")
    report = planner_of(plan.case).report(plan, lang)
    verdict = "The plan is legal, but it leaves work undone." if plan.status == "partial" else "The plan is legal."
    if getattr(plan.case, "done", ()):
        verdict = _OF_THE_REST[verdict]
    notes = [*(f"{caveat[0].upper()}{caveat[1:]}" for caveat in caveats), *report.notes]
    return Report(say(verdict), report.facts, notes=notes)


def savings(given: "Plan", best: "Plan", lists: "HookByHook | None", lang: str, *, legal: bool) -> Report:
    """Only the figures of a list of hooks are all better for being lower, so only they are called savings."""
    say = speaker(lang, "check")
    theirs, ours = given.figures(), best.figures()
    rows: list[list[Cell]] = [
        [say(name.replace("_", " ")), theirs[name], ours[name], round(theirs[name] - ours[name], 2)]
        for name in theirs
        if theirs[name] or ours[name]
    ]
    columns = [say(label) for label in ("Figure", "This plan", "Planner", "Saved")]
    notes = [] if legal else [say("The planner keeps the rules that this plan breaks.")]
    if lists is None:
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    elif legal and lists.costs(given) <= lists.costs(best):
        return Report("", notes=[say("The planner found nothing better.")])
    else:
        if ours.get("undone", 0) < theirs.get("undone", 0):
            notes.append(say("The planner does more of the work, so it may take longer."))
        notes.append(say("The planner's hooks: {}", lists.as_typed(best)))
    return Report("", tables=[Table("savings", say("Beside the planner's plan"), columns, rows)], notes=notes)
