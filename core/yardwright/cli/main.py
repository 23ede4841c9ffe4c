"""The `yardwright` command. Each command imports what it needs only when it runs, so that `--help` is quick."""

import gc
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from yardwright.base.language import current_language, say
from yardwright.cli.logs import verbose_option
from yardwright.cli.speaking import locale_language, speak
from yardwright.cli.streams import guarded, plugins_print_aside, prepare_streams
from yardwright.cli.version import version_option

# The commands that every kind of station needs, each with its module. Plugins add the rest.
COMMANDS = {
    "plan": "plan",
    "check": "check",
    "explain": "explain",
    "compare": "compare",
    "import": "importing",
    "rules": "rules",
    "plugins": "plugins",
    "schema": "schema",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        from yardwright.host.registry import with_commands

        return list(dict.fromkeys([*COMMANDS, *with_commands().commands]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            command: click.Command = import_module(f"yardwright.cli.{COMMANDS[cmd_name]}").command
            return command
        from yardwright.base.errors import suggest
        from yardwright.host.registry import with_commands

        registry = with_commands()
        if cmd_name in registry.commands:
            return registry.commands[cmd_name]
        if not ctx.resilient_parsing:
            ctx.fail(
                say("no command `{}`", cmd_name) + suggest(cmd_name, self.list_commands(ctx)) + registry.suspects()
            )
        return None

    def invoke(self, ctx: click.Context) -> object:
        if current_language() == "en":  # A program that runs a command inside `language` keeps its choice.
            speak(ctx, locale_language())
        # Guarded here as well as in `main`, or click would answer Ctrl-C and a closed pipe with status 1.
        with guarded(), plugins_print_aside():
            return super().invoke(ctx)


@click.group(
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Try: yardwright plan petrochemical",
)
@version_option
@verbose_option
def cli() -> None:
    """Plan the shunting of a works yard, a marshalling station or a depot.

    Exit status: 0 all done; 1 a partial plan, or a failed check or test; 2 bad input.
    """


def main(args: Sequence[str] | None = None) -> NoReturn:
    prepare_streams()
    with guarded():
        cli.main(args, prog_name="yardwright")


def script() -> NoReturn:
    """The installed command. Collecting garbage while modules load, and at the exit, is a quarter of a short run."""
    gc.set_threshold(200_000, 20, 50)
    try:
        main()
    finally:
        gc.freeze()
