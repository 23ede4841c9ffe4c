"""The commands that only a works yard has. Each imports what it needs only when it runs, so that `--help` is quick."""

import click

from yardwright import hookimpl
from yardwright_plugins.yard.commands import apply, replan


@hookimpl
def commands() -> list[click.Command]:
    return [replan.command, apply.command]
