"""What the commands share: their options, and the steps from a case's name to a plan on the screen.

A command stacks the options that it needs, takes them as `**options`, and hands them on:

    @click.command()
    @case_options
    @search_options
    @output_options
    def command(**options):
        case = open_case(options)
        output = Output.for_plan(options, case)
        output.plan(find_plan(case, options))

Errors are raised (`InputError`, `PluginError`, `IllegalPlan`), and streams.py reports them.
"""

import math
import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from yardwright.base.language import current_language, language, say
from yardwright.cli.logs import verbose_option
from yardwright.cli.output import TABLES, Output, show, write_whole
from yardwright.cli.progress import progress_bar
from yardwright.cli.speaking import lang_option
from yardwright.cli.streams import SHORT, complain, warn

if TYPE_CHECKING:
    from yardwright.base.planner import Case, Plan

__all__ = [
    "SHORT",
    "Output",
    "budget_of",
    "budget_options",
    "case_options",
    "complain",
    "find_plan",
    "lang_option",
    "open_case",
    "output_options",
    "progress_bar",
    "report_options",
    "search_options",
    "show",
    "table_options",
    "tables_of",
    "warn",
    "write_whole",
]

Command = TypeVar("Command", bound=Callable[..., Any])
Options = Mapping[str, Any]


class Positive(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number: float = click.FLOAT.convert(value, param, ctx)
        if not 0 < number < math.inf:
            self.fail(say("{} is not a number above 0", value), param, ctx)
        return number


def _stacked(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


_TABLE_HELP = {"goal": "Read from this wagon list where each wagon must stand at the end."}
table_options = _stacked(
    *(
        click.option(
            f"--{name}",
            type=click.Path(),
            metavar="FILE[#SHEET]",
            help=_TABLE_HELP.get(name, f"Read the {name} from this file instead."),
        )
        for name in TABLES
    )
)
case_options = _stacked(
    click.argument("case", type=click.Path()),
    click.option("--ruleset", metavar="NAME|FILE", help="Use this ruleset instead of the station's."),
    table_options,
)
budget_options = _stacked(
    click.option("--seconds", type=Positive(), help="Search for this long. The plan may then differ between runs."),
    click.option("--effort", type=Positive(), default=1, help="Do this many times the usual work.  [default: 1]"),
    click.option("--seed", type=int, default=0, help="Start the search's random choices here.  [default: 0]"),
    click.option("--cores", type=click.IntRange(1), metavar="N", help="Use this many cores.  [default: all]"),
    verbose_option,
)
search_options = _stacked(
    click.option("--search", metavar="NAME", help="The search to use, such as greedy.  [default: the planner's own]"),
    budget_options,
)
report_options = _stacked(
    click.option("--format", metavar="NAME", help="text, json, csv, xlsx, html or ras.  [default: as --out ends]"),
    click.option("--out", type=click.Path(path_type=Path, readable=False), help="Write to this file."),
    click.option("--table", metavar="NAME", multiple=True, help="Only this table, such as hooks or wagons."),
)
output_options = _stacked(report_options, lang_option)


def tables_of(options: Options) -> dict[str, str]:
    return {name: options[name] for name in TABLES if options.get(name) is not None}


def budget_of(options: Options) -> dict[str, Any]:
    """The keywords of `api.plan`, and of `Budget`, that `budget_options` gave."""
    return {name: options[name] for name in ("seconds", "effort", "seed", "cores") if options.get(name) is not None}


def open_case(options: Options) -> "Case":
    """Load what `case_options` name, and print its warnings."""
    from yardwright.app import api

    with redirect_stdout(sys.stderr):
        case = api.load(options["case"], ruleset=options.get("ruleset"), **tables_of(options))
    for warning in case.warnings:
        warn(warning)
    return case


def find_plan(case: "Case", options: Options, lang: str = "", **more: Any) -> "Plan":
    """Plan as `search_options` say, under a progress bar. `lang` is for the plan's reasons, if not the command's."""
    from yardwright.app import api

    # A rule may print while it is being written.
    with progress_bar() as progress, redirect_stdout(sys.stderr), language(lang or current_language()):
        return api.plan(case, search=options.get("search"), progress=progress, **budget_of(options), **more)
