"""`yardwright check`."""

from typing import TYPE_CHECKING, Any

import click

from yardwright.cli.common import SHORT, Output, case_options, open_case, output_options, show
from yardwright.errors import IllegalPlan
from yardwright.report import Cell, Report

if TYPE_CHECKING:
    from yardwright.planner import Plan

CHINESE = {
    "The plan is legal.": "计划合规。",
    "The plan is legal, but it leaves work undone.": "计划合规，但有作业未完成。",
    "The plan is not legal.": "计划不合规。",
    "Step": "位置",
    "Rule": "规则",
    "Reason": "原因",
    "none: no ruleset allows this": "无（任何规则集均不允许）",
}


@click.command("check")
@case_options
@click.argument("plan", type=click.Path())
@output_options
def command(plan: str, **options: Any) -> None:
    """Replay PLAN on CASE, and name the first step that breaks a rule, with the rule and its reason.

    With --format, --out or --table, a legal plan is written as `plan` would have written it.
    """
    from yardwright import api

    case = open_case(options)
    output = Output.chosen(options, case)
    as_verdict = not output.writer and not output.tables
    try:
        replayed = api.check(case, plan)
    except IllegalPlan as breach:
        if not as_verdict:
            raise
        show(refusal(breach, output.lang))
        raise SystemExit(SHORT) from None
    if as_verdict:
        show(approval(replayed, output.lang))
    else:
        output.plan(replayed)
    if replayed.status == "partial":
        raise SystemExit(SHORT)


def refusal(breach: IllegalPlan, lang: str) -> Report:
    rule = breach.rule or _say("none: no ruleset allows this", lang)
    facts = {"Step": breach.place, "Rule": rule, "Reason": breach.reason}
    return Report(_say("The plan is not legal.", lang), [(_say(k, lang), v) for k, v in facts.items() if v])


def approval(plan: "Plan", lang: str) -> Report:
    from yardwright.loading import planner_of

    report = planner_of(plan.case).report(plan, lang)
    verdict = "The plan is legal, but it leaves work undone." if plan.status == "partial" else "The plan is legal."
    facts: list[tuple[str, Cell]] = list(report.facts)
    return Report(_say(verdict, lang), facts, notes=report.notes)


def _say(english: str, lang: str) -> str:
    return CHINESE[english] if lang == "zh" else english
