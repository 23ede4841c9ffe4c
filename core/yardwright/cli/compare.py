"""`yardwright compare`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright.base.cells import Cell
from yardwright.base.errors import IllegalPlan
from yardwright.base.language import language, say
from yardwright.base.report import Report, Table
from yardwright.cli.common import (
    Output,
    budget_of,
    budget_options,
    output_options,
    progress_bar,
    table_options,
    tables_of,
    warn,
)
from yardwright.cli.plans import checked, news

if TYPE_CHECKING:
    from yardwright.base.planner import Case, Plan


@click.command("compare", short_help="Put rulesets, searches or plans side by side.")
@click.argument("case", type=click.Path())
@click.option("--ruleset", "rulesets", metavar="NAME|FILE", multiple=True, help="A ruleset to compare. Repeat it.")
@click.option("--search", "searches", metavar="NAME", multiple=True, help="A search to compare. Repeat it.")
@click.option("--plan", "plans", type=click.Path(), multiple=True, help="A saved plan or a hand-written list.")
@click.option("--engines", type=click.IntRange(2, 9), metavar="N", help="Plan with one engine, two, and so on to N.")
@table_options
@budget_options
@output_options
def command(rulesets: Sequence[str], searches: Sequence[str], plans: Sequence[str], **options: Any) -> None:
    """Plan CASE under each ruleset with each search, and put the figures side by side.

    With nothing named, it compares all the searches. One thing alone is compared with the station's usual plan.
    Each plan gets the whole budget.
    """
    from yardwright.app import api

    if options["engines"]:
        if len(rulesets) > 1 or len(searches) > 1 or plans:
            raise click.UsageError(say("--engines goes with one ruleset and one search at most, and with no --plan"))
        [case] = _cases(rulesets or [None], options).values()
        output = Output.chosen(options, case, reads=rulesets)
        with language(output.result_lang):
            report = _by_engines(case, next(iter(searches), None), options)
        output.report(report)
        return
    alone = len(rulesets) + len(searches) + len(plans) == 1
    cases = _cases([*[None] * (not rulesets or alone), *rulesets], options)
    first = next(iter(cases.values()))
    output = Output.chosen(options, first, reads=[*rulesets, *plans])
    known = first.ruleset.registry.searches(first.kind)
    methods = [*known[:1] * alone, *searches] if searches else known[:1] if rulesets or plans else known
    methods = list(dict.fromkeys(api.search_named(first, search) for search in methods))

    columns = {name: checked(first, name) for name in plans}
    if len(plans) < 2 or rulesets or searches:
        for ruleset, case in cases.items():
            for search in methods:
                label = ", ".join([ruleset] * (len(cases) > 1) + [search] * (len(methods) > 1 or len(cases) == 1))
                with progress_bar(label) as progress:
                    columns[label] = api.plan(case, search=search, progress=progress, **budget_of(options))
    with language(output.result_lang):
        report = _side_by_side(columns, cases)
    output.report(report)


def _by_engines(case: "Case", search: str | None, options: Mapping[str, Any]) -> Report:
    """An engine may stay idle, so where the search does worse with one more, the plan with fewer stands."""
    from yardwright.app import api
    from yardwright.app.loading import planner_of
    from yardwright.base.planner import hook_by_hook
    from yardwright.files.words import counted

    lists, plans, notes = hook_by_hook(planner_of(case)), dict[str, "Plan"](), []
    for count in range(1, options["engines"] + 1):
        label, varied = counted(count, "engine"), lists.with_engines(case, count)
        notes += news(case, varied)
        with progress_bar(label) as progress:
            plan = api.plan(varied, search=search, progress=progress, **budget_of(options))
        fewer = [*plans.values()][-1:]
        plans[label] = min(*fewer, plan, key=lists.costs) if fewer else plan
        if plans[label] is not plan:
            notes.append(say("With {} engines no better plan was found, so the last stays idle.", count))
    report = _side_by_side(plans, {"": case})
    minutes = [plan.figures()["minutes"] for plan in plans.values()]
    saved: list[Cell] = [say("minutes saved by the last"), None, *(round(a - b, 2) for a, b in pairwise(minutes))]
    rows = list(report.tables[0].rows)
    rows.insert(1 + [row[0] for row in rows].index(say("minutes")), saved)
    return replace(report, tables=[replace(report.tables[0], rows=rows)], notes=list(dict.fromkeys(notes)))


def _cases(rulesets: Sequence[str | None], options: Mapping[str, Any]) -> dict[str, "Case"]:
    """The case under each ruleset, by the ruleset's name or, where two share one, by its path."""
    from yardwright.app import api

    loaded = {name: api.load(options["case"], ruleset=name, **tables_of(options)) for name in rulesets}
    for warning in dict.fromkeys(warning for case in loaded.values() for warning in case.warnings):
        warn(warning)
    names = [case.ruleset.name for case in loaded.values()]
    return {
        case.ruleset.name if names.count(case.ruleset.name) == 1 else str(Path(given or "the station's")): case
        for given, case in loaded.items()
    }


def _side_by_side(plans: Mapping[str, "Plan"], cases: Mapping[str, "Case"]) -> Report:
    figures = [_figures(plan) for plan in plans.values()]
    rows: list[list[Cell]] = [[say("status"), *(say(plan.status) for plan in plans.values())]]
    for name in dict.fromkeys(name for each in figures for name in each):
        rows.append([name, *(each.get(name) for each in figures)])
    for key, label in {"schemes": "schemes timed", "states": "states tried", "seconds": "seconds of search"}.items():
        if any(counts := [plan.search.get(key) for plan in plans.values()]):
            rows.append([say(label), *counts])
    if len(cases) > 1:
        rows += [
            [say("legal under {}", name), *(_legal(case, plan) for plan in plans.values())]
            for name, case in cases.items()
        ]
    table = Table("compare", say("Side by side"), [say("Figure"), *plans], rows)
    return Report(next(iter(cases.values())).name, tables=[table], main=table.name)


def _figures(plan: "Plan") -> dict[str, float]:
    """A yard's plan ranks by sums of unlike things, so it is shown by the parts of those."""
    from yardwright.yard.figures import cost_by_rule, outcome
    from yardwright.yard.plan import YardPlan
    from yardwright.yard.state import State

    if not isinstance(plan, YardPlan) or not isinstance(end := plan.yards[-1], State):
        return {say(name.replace("_", " ")): figure for name, figure in plan.figures().items()}
    own = outcome(plan.case, plan.steps, end) | plan.case.score(end)
    costs = {say("cost under {}", label): cost for label, cost in cost_by_rule(plan.steps, end).items()}
    return {say(name.replace("_", " ")): figure for name, figure in own.items()} | costs


def _legal(case: "Case", plan: "Plan") -> str:
    from yardwright.app import api

    try:
        api.check(case, plan)
    except IllegalPlan as breach:
        return say("no: {}", breach.rule) if breach.rule else say("no")
    return say("yes")
