"""`yardwright validate`."""

import sys
from contextlib import redirect_stdout
from typing import Any

import click

from yardwright.provisional.commands import Output, case_options, output_options, tables_of, warn


@click.command("validate", short_help="Show how a case's files are understood, and plan nothing.")
@case_options
@output_options
def command(**options: Any) -> None:
    """Read CASE, and show how each table was understood: its sheet, its encoding, and what each column was taken for.

    The exit status is 2 if the case has a fault, and otherwise 0.
    """
    from yardwright import InputError
    from yardwright_plugins.tools.validation import validate
    from yardwright_plugins.tools.validation.report import report

    with redirect_stdout(sys.stderr):
        found = validate(options["case"], ruleset=options["ruleset"], **tables_of(options))
    if found.case or found.tables:
        Output.chosen(options, found.case).report(report(found, options["case"]))
    for warning in (*found.warnings, *found.findings):
        warn(warning)
    if found.faults:
        raise InputError(*found.faults)
