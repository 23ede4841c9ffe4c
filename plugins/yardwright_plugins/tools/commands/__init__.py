"""The tools' commands. Each imports what it needs only when it runs, so that `--help` is quick."""

from pathlib import Path

import click

from yardwright import hookimpl
from yardwright_plugins.tools.commands import benchmark, generate, new_pack, new_station, test, validate


@hookimpl
def commands() -> list[click.Command]:
    return [validate.command, new_station.command, new_pack.command, test.command, benchmark.command, generate.command]


@hookimpl
def translations() -> list[Path]:
    return [Path(__file__).parent.parent / "locale"]
