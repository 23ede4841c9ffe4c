"""`yardwright benchmark`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from yardwright import language
from yardwright.provisional.commands import SHORT, Output, budget_of, budget_options, progress_bar, warn


@click.command("benchmark", short_help="Compare the searches on a folder of cases.")
@click.argument("folders", metavar="FOLDER...", nargs=-1, type=click.Path())
@click.option("--search", metavar="NAME", multiple=True, help="Only this search; may be repeated.  [default: all]")
@click.option("--ruleset", metavar="NAME|FILE", help="Use this ruleset instead of each station's.")
@budget_options
@click.option("--each-order", is_flag=True, help="Show the schemes and minutes of every order.")
@click.option("--idle-rules", type=click.IntRange(0), default=0, metavar="N", help="Run again with N idle rules added.")
@click.option("--idle-steps", is_flag=True, help="The idle rules answer check_step too, which is never cached.")
@click.option("--beside", metavar="PYTHON", default="", help="Run again with the Yardwright of this other Python.")
@click.option("--policies", type=click.IntRange(1), metavar="N", help="Instead, time N policies on a large yard.")
@click.option(
    "--plans", type=click.IntRange(1), metavar="N", help="Instead, make N plans in one process, and weigh it."
)
@click.option("--reports", type=click.IntRange(1), metavar="N", help="Instead, time a log of N reports.")
@click.option(
    "--service", type=click.Choice(["load", "kills", "memory"]), help="Instead, try `serve` on one case, on loopback."
)
@click.option("--format", metavar="NAME", help="text, json, csv, xlsx or html.  [default: as --out ends]")
@click.option("--out", type=click.Path(path_type=Path, readable=False), help="Write to this file.")
@language("en")  # Its figures are compared between PCs, and it counts warnings by their words.
def command(folders: Sequence[str], search: Sequence[str], each_order: bool, **options: Any) -> None:
    """Compare the searches on every case in each FOLDER: quality, time, states a second and peak memory.

    A FOLDER may also be one case, or a bundled station. Runs are made one at a time, each in a fresh process.
    """
    from yardwright import Progress
    from yardwright_plugins.tools.benchmark.jobs import list_jobs
    from yardwright_plugins.tools.benchmark.long_log import time_a_log
    from yardwright_plugins.tools.benchmark.long_run import plan_many
    from yardwright_plugins.tools.benchmark.policies import time_policies
    from yardwright_plugins.tools.benchmark.run import Job, measure
    from yardwright_plugins.tools.benchmark.tables import report

    if options["idle_steps"] and not options["idle_rules"]:
        raise click.UsageError("--idle-steps needs --idle-rules N")
    if sum(map(bool, (folders, options["policies"], options["plans"], options["reports"]))) != 1:
        raise click.UsageError("give either a FOLDER, --policies N, --plans N or --reports N")
    output = Output.chosen(options)
    if options["service"]:
        from yardwright_plugins.tools.benchmark.service import try_the_service

        if len(folders) != 1:
            raise click.UsageError("--service takes one case")
        output.report(try_the_service(options["service"], folders[0], budget_of(options)))
        return
    if options["plans"]:
        figures, kept_apart = plan_many(options["plans"], budget_of(options))
        output.report(figures)
        raise SystemExit(0 if kept_apart else SHORT)
    if options["reports"]:
        output.report(time_a_log(options["reports"], budget_of(options)))
        return
    if options["policies"]:
        output.report(time_policies(options["policies"], options["seed"]))
        return
    template = Job("", "", "", options["ruleset"], budget_of(options), options["idle_rules"], options["idle_steps"])
    template = replace(template, python=options["beside"])
    jobs, results = list_jobs(folders, search, template), []
    with suppress(KeyboardInterrupt), progress_bar("Benchmarking") as progress:
        for job in jobs:
            results.append(measure(job))
            if progress:
                seconds = sum(result.seconds for result in results)
                progress(Progress(len(results) / len(jobs), seconds, {"runs left": len(jobs) - len(results)}))
    if results:
        output.report(report(results, each_order))
    if len(results) < len(jobs):
        warn(f"interrupted after {len(results)} of {len(jobs)} runs")
        raise KeyboardInterrupt
    if any(result.failure for result in results):
        raise SystemExit(SHORT)
