"""Showing Yardwright's log on standard error: its warnings always, and the search's progress with `--verbose`."""

import logging

import click

from yardwright.cli.streams import warn

LEVELS = (logging.WARNING, logging.INFO, logging.DEBUG)


class _ToTerminal(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        from yardwright.base.cells import plain

        if record.levelno >= logging.WARNING:
            warn(record.getMessage())
        else:
            click.echo(plain(record.getMessage()), err=True)


_handler = _ToTerminal()


def _show_log(context: click.Context, _: click.Parameter, count: int) -> None:
    # The option may stand before the command's name or after it, and the second place must not undo the first.
    if count or context.parent is None:
        for name in ("yardwright", "yardwright_plugins"):
            logging.getLogger(name).addHandler(_handler)
            logging.getLogger(name).setLevel(LEVELS[min(count, len(LEVELS) - 1)])


verbose_option = click.option(
    "-v",
    "--verbose",
    count=True,
    expose_value=False,
    callback=_show_log,
    help="Say what the search is doing. Give it twice to see every pass.",
)
