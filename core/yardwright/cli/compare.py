"""`yardwright compare`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright.base.cells import Cell
from yardwright.base.errors import IllegalPlan
from yardwright.base.report import Report, Table
from yardwright.cli.common import (
    Output,
    budget_of,
    budget_options,
    progress_bar,
    report_options,
    table_options,
    tables_of,
    warn,
)
from yardwright.cli.plans import checked

if TYPE_CHECKING:
    from yardwright.base.planner import Case, Plan


@click.command("compare", short_help="Put rulesets, searches or plans side by side.")
@click.argument("case", type=click.Path())
@click.option("--ruleset", "rulesets", metavar="NAME|FILE", multiple=True, help="A ruleset to compare. Repeat it.")
@click.option("--search", "searches", metavar="NAME", multiple=True, help="A search to compare. Repeat it.")
@click.option("--plan", "plans", type=click.Path(), multiple=True, help="A saved plan or a hand-written list.")
@table_options
@budget_options
@report_options
def command(rulesets: Sequence[str], searches: Sequence[str], plans: Sequence[str], **options: Any) -> None:
    """Plan CASE under each ruleset with each search, and put the figures side by side.

    With nothing named, it compares all the searches. One thing alone is compared with the station's usual plan.
    Each plan gets the whole budget.
    """
    from yardwright.app import api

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
    output.report(_side_by_side(columns, cases))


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
    figures = [plan.figures() for plan in plans.values()]
    rows: list[list[Cell]] = [["status", *(plan.status for plan in plans.values())]]
    for name in dict.fromkeys(name for each in figures for name in each):
        rows.append([name.replace("_", " "), *(each.get(name) for each in figures)])
    for key, label in {"schemes": "schemes timed", "states": "states tried", "seconds": "seconds of search"}.items():
        if any(counts := [plan.search.get(key) for plan in plans.values()]):
            rows.append([label, *counts])
    if len(cases) > 1:
        rows += [
            [f"legal under {name}", *(_legal(case, plan) for plan in plans.values())] for name, case in cases.items()
        ]
    table = Table("compare", "Side by side", ["Figure", *plans], rows)
    return Report(next(iter(cases.values())).name, tables=[table], main=table.name)


def _legal(case: "Case", plan: "Plan") -> str:
    from yardwright.app import api

    try:
        api.check(case, plan)
    except IllegalPlan as breach:
        return f"no: {breach.rule}" if breach.rule else "no"
    return "yes"
