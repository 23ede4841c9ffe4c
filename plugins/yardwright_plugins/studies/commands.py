"""`risk`, `calibrate`, `review` and `study`. Each imports its parts when it runs, so that `--help` is quick."""

import sys
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright import Fault, InputError, hookimpl, say
from yardwright.provisional.commands import (
    SHORT,
    Output,
    case_options,
    lang_option,
    open_case,
    output_options,
    plan_named,
    progress_bar,
    warn,
)
from yardwright_plugins.log.commands.common import output_for, put_out, with_log

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log


@click.command(short_help="When each order will probably be done, and the chance that it is late.")
@case_options
@click.argument("plan", type=click.Path())
@click.option(
    "--runs", type=click.IntRange(1, 100_000), default=1000, help="Work the plan this often.  [default: 1000]"
)
@click.option("--seed", type=int, default=0, help="Start the random times here.  [default: 0]")
@output_options
def risk(plan: str, runs: int, seed: int, **options: Any) -> None:
    """Work PLAN many times, with times that vary as the station's `spread` says."""
    from yardwright import YardPlan, check
    from yardwright_plugins.yard.risk import risk_of_plan

    case = open_case(options)
    output = Output.chosen(options, case, reads=[plan])
    with redirect_stdout(sys.stderr):
        checked = check(case, plan_named(case, plan))
        if not isinstance(checked, YardPlan):
            raise InputError(
                Fault("", "", say("only a works yard is worked hook by hook, and this station is a {}", case.kind))
            )
        found = risk_of_plan(checked, runs, seed)
    for order in checked.unfilled:
        warn(say("the plan does not fill {}, so it has no time", order))
    put_out(output, found.report, found.as_json)


@click.command(short_help="Fit the station's times to the reports in its logs.")
@click.argument("logs", metavar="LOG...", nargs=-1, required=True, type=click.Path())
@output_options
def calibrate(logs: tuple[str, ...], **options: Any) -> None:
    """Fit the station's `minutes`, its services' times and its `spread` to the reports. No file is changed."""
    from yardwright_plugins.log.log import Log
    from yardwright_plugins.studies import calibration

    output = Output.chosen(options, reads=logs)
    with ExitStack() as stack, redirect_stdout(sys.stderr):
        found = calibration.calibrate([stack.enter_context(Log(path)) for path in logs])
    put_out(output, found.report, found.as_json)


@click.command(short_help="How it went: a log's shifts over a span of days.")
@with_log
@click.option("--from", "first", metavar="DAY", help="The first day: a date, or its number in a log with no dates.")
@click.option("--to", "last", metavar="DAY", help="The last day.  [default: today]")
@output_options
def review(log: "Log", first: str | None, last: str | None, **options: Any) -> None:
    """Planned against actual, orders on time, time on site, the use of engines and racks, and the causes of replans.

    `--out review.html` and `--out review.xlsx` have charts.
    """
    from yardwright_plugins.studies.review import Review

    put_out(output_for(log, options), Review(log, first, last).report)


@click.command(short_help="What if: plan many shifts under variants of the station and its rules.")
@click.argument("file", metavar="STUDY.yaml", type=click.Path(path_type=Path))
@click.option(
    "--out", "folder", type=click.Path(path_type=Path), required=True, metavar="FOLDER", help="For the results."
)
@click.option(
    "--cores", type=click.IntRange(1), metavar="N", help="Make this many plans at once.  [default: all cores]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Make the plans on this Dask cluster.")
@lang_option
def study(file: Path, folder: Path, cores: int | None, scheduler: str | None, **options: Any) -> None:
    """Plan each shift as it is and under each variant, and compare. A study that was stopped goes on where it was."""
    from yardwright.provisional.host import usable_cores
    from yardwright_plugins.studies.comparison import page
    from yardwright_plugins.studies.study import run_study

    with progress_bar("Studying") as progress, redirect_stdout(sys.stderr):
        found = run_study(file, folder, cores or usable_cores(), scheduler, progress)
    report = page(file.stem, found)
    for name in ("study.html", "study.xlsx"):
        Output.chosen(options | {"out": folder / name}).report(report)
    Output.chosen(options).report(report)
    told = say(
        "Plans made: {}, in {} s of processor time. The page is {}",
        found.made,
        round(found.seconds),
        str(folder / "study.html"),
    )
    click.echo(told, err=True)
    if any(result["status"] == "failed" for result in found.results):
        raise SystemExit(SHORT)


@hookimpl
def commands() -> list[click.Command]:
    return [risk, calibrate, review, study]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent / "locale"]
