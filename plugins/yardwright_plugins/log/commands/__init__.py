"""`yardwright shift`. Each command imports what it needs only when it runs, so that `--help` is quick."""

from pathlib import Path

import click

from yardwright import hookimpl
from yardwright_plugins.log.commands import history, lists, reports
from yardwright_plugins.log.commands.common import shift

__all__ = ["history", "lists", "reports"]


@hookimpl
def commands() -> list[click.Command]:
    return [shift]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent.parent / "locale"]
