"""`yardwright plan`."""

from typing import Any

import click

from yardwright.cli.common import SHORT, Output, case_options, find_plan, open_case, output_options, search_options


@click.command("plan", short_help="Plan a case, and show or save the result.")
@case_options
@search_options
@output_options
@click.option("--audit", is_flag=True, help="Ask the rules afresh each time, to catch one whose answers change. Slow.")
def command(audit: bool, **options: Any) -> None:
    """Plan CASE: a case folder, the name of a bundled station, or a file that a plugin can read.

    Without --seconds, the plan does not depend on the machine's speed or cores. Ctrl-C gives the best plan so far.
    """
    case = open_case(options)
    output = Output.for_plan(options, case)
    plan = find_plan(case, options, output.result_lang, audit=audit)
    output.plan(plan)
    if plan.status == "partial":
        raise SystemExit(SHORT)
