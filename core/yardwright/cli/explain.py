"""`yardwright explain`."""

from collections.abc import Sequence
from typing import Any

import click

from yardwright.base.language import language
from yardwright.cli.common import (
    Output,
    budget_of,
    case_options,
    find_plan,
    open_case,
    output_options,
    progress_bar,
    search_options,
)
from yardwright.cli.plans import checked


@click.command("explain", short_help="Say why a plan is as it is, and what each rule costs.")
@case_options
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option("--plan", type=click.Path(), help="Explain this plan, instead of making one.")
@click.option("--swap", nargs=2, metavar="A B", help="At a marshalling station: what if these trains changed turns?")
@search_options
@output_options
def command(names: Sequence[str], plan: str | None, swap: tuple[str, str] | None, **options: Any) -> None:
    """Say why the plan for CASE is as it is.

    In a works yard, NAME is an order, a wagon, a track or a rule; elsewhere, a train. With no NAME it explains all
    that falls short and, in a works yard, what each rule costs.
    """
    from yardwright.app import api
    from yardwright.app.loading import planner_of
    from yardwright.base.budget import Budget

    case = open_case(options)
    output = Output.chosen(options, case, reads=[plan])
    if plan is None and options["seconds"]:
        options["seconds"] /= 2  # One half for the plan, and the other for what is asked about it.
    explained = find_plan(case, options, output.result_lang) if plan is None else output.reworded(checked(case, plan))
    with progress_bar("Explaining") as progress:
        budget = Budget(progress=progress, **budget_of(options))
        with api.stopping_on_interrupt(budget), language(output.result_lang):
            report = planner_of(case).explain(explained, names, swap, budget)
    output.report(report)
