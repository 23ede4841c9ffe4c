"""`yardwright check`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import click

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
from yardwright.cli.plans import news, plan_named
from yardwright.errors import IllegalPlan, InputError
from yardwright.report import Cell, Report, Table

if TYPE_CHECKING:
    from yardwright.planner import Case, Plan

CHINESE = {
    "The plan is legal.": "计划合规。",
    "The plan is legal, but it leaves work undone.": "计划合规，但有作业未完成。",
    "The rest of the plan is legal.": "未执行部分合规。",
    "The rest of the plan is legal, but it leaves work undone.": "未执行部分合规，但有作业未完成。",
    "The plan is not legal.": "计划不合规。",
    "Step": "位置",
    "Rule": "规则",
    "Reason": "原因",
    "none: no ruleset allows this": "无（任何规则集均不允许）",
    "Further breaches": "其余违规",
    "Beside the planner's plan": "与自动编制的计划比较",
    "Figure": "指标",
    "This plan": "本计划",
    "Planner": "自动编制",
    "Saved": "节省",
    "The planner's hooks: {}": "自动编制的钩计划：{}",
    "The planner does more of the work, so it may take longer.": "自动编制的计划完成的作业更多，用时可能更长。",
    "The planner found nothing better.": "未找到更好的计划。",
    "The planner keeps the rules that this plan breaks.": "自动编制的计划遵守本计划所违反的规则。",
}


@click.command("check")
@case_options
@click.argument("plan", type=click.Path())
@click.option("--compare/--no-compare", default=None, help="Show what the planner would save.  [default: on a list]")
@click.option("--strict", is_flag=True, help="Fail a replanned plan if a step that it takes as done broke a rule.")
@budget_options
@output_options
def command(plan: str, compare: bool | None, strict: bool, **options: Any) -> None:
    """Replay PLAN on CASE, and name the first step that breaks a rule, with the rule and its reason.

    PLAN is a plan's JSON or, for a works yard, a switch list: a csv, an xlsx, a text file or "P3+5 M1-3 ..." itself.
    With --format, --out or --table, a legal plan is written as `plan` would have written it.
    """
    from yardwright import api

    case = open_case(options)
    output = Output.for_plan(options, case, reads=[plan])
    as_verdict = not output.writer and not output.tables
    given = plan_named(case, plan)
    compare = isinstance(given, Mapping) if compare is None else compare
    try:
        replayed = api.check(case, given)
        if strict and (excused := _excused(replayed.case)):
            raise excused[0]
    except IllegalPlan as breach:
        if not as_verdict:
            raise
        anyway = _carried_out(case, given) if isinstance(given, Mapping) else None
        show(refusal(breach, _excused(anyway.case)[1:] if anyway else [], output.lang))
        if anyway and compare:
            show(savings(anyway, find_plan(case, options), output.lang, legal=False))
        raise SystemExit(SHORT) from None
    caveats = news(case, replayed.case)
    if as_verdict:
        show(approval(replayed, caveats, output.lang))
        if compare:
            show(savings(replayed, find_plan(replayed.case, options), output.lang, legal=True))
    else:
        for caveat in caveats:
            warn(caveat)
        output.plan(replayed)
    if replayed.status == "partial":
        raise SystemExit(SHORT)


def _excused(case: "Case") -> list[IllegalPlan]:
    from yardwright.yard.breaches import excused
    from yardwright.yard.model import YardCase

    return excused(case) if isinstance(case, YardCase) else []


def _carried_out(case: "Case", hooks: Mapping[str, Any]) -> "Plan | None":
    """The list as the crew would work it whatever the rules say, or `None` if it cannot be worked at all."""
    from yardwright import api
    from yardwright.yard.resume import resume

    try:
        worked = resume(case, hooks)
        return api.check(worked, {"steps": list(worked.done)})
    except (InputError, IllegalPlan):
        return None


def refusal(breach: IllegalPlan, later: Sequence[IllegalPlan], lang: str) -> Report:
    rule = breach.rule or _say("none: no ruleset allows this", lang)
    facts = {"Step": breach.place, "Rule": rule, "Reason": breach.reason}
    rows = [[other.place, other.rule, other.reason] for other in later]
    table = Table("breaches", _say("Further breaches", lang), [_say(label, lang) for label in facts], rows)
    return Report(_say("The plan is not legal.", lang), [(_say(k, lang), v) for k, v in facts.items() if v], [table])


def approval(plan: "Plan", caveats: Sequence[str], lang: str) -> Report:
    from yardwright.loading import planner_of

    report = planner_of(plan.case).report(plan, lang)
    verdict = "The plan is legal, but it leaves work undone." if plan.status == "partial" else "The plan is legal."
    if getattr(plan.case, "done", ()):
        verdict = verdict.replace("The plan", "The rest of the plan")
    notes = [*(f"{caveat[0].upper()}{caveat[1:]}" for caveat in caveats), *report.notes]
    return Report(_say(verdict, lang), report.facts, notes=notes)


def savings(given: "Plan", best: "Plan", lang: str, *, legal: bool) -> Report:
    """Only a yard's figures are all better for being lower, so only there is a difference called a saving."""
    from yardwright.yard.lists.short import write_short
    from yardwright.yard.plan import YardPlan
    from yardwright.yard.words import speaker

    theirs, ours = given.figures(), best.figures()
    rows: list[list[Cell]] = [
        [speaker(lang)(name.replace("_", " ")), theirs[name], ours[name], round(theirs[name] - ours[name], 2)]
        for name in theirs
        if theirs[name] or ours[name]
    ]
    columns = [_say(label, lang) for label in ("Figure", "This plan", "Planner", "Saved")]
    notes = [] if legal else [_say("The planner keeps the rules that this plan breaks.", lang)]
    if not isinstance(given, YardPlan) or not isinstance(best, YardPlan):
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    elif legal and [*given.costs.values()] <= [*best.costs.values()]:
        return Report("", notes=[_say("The planner found nothing better.", lang)])
    else:
        if len(best.unfilled) + len(best.unplaced) < len(given.unfilled) + len(given.unplaced):
            notes.append(_say("The planner does more of the work, so it may take longer.", lang))
        notes.append(_say("The planner's hooks: {}", lang).format(write_short(best.steps)))
    return Report("", tables=[Table("savings", _say("Beside the planner's plan", lang), columns, rows)], notes=notes)


def _say(english: str, lang: str) -> str:
    return CHINESE[english] if lang == "zh" else english
