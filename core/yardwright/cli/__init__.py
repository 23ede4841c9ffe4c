"""The `yardwright` command. A command's module is imported only when it runs, so `--help` loads no plugin."""

import gc
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from yardwright.cli.streams import guarded, prepare_streams

# name: (its module, which defines `command`; its line in --help)
COMMANDS = {
    "plan": ("yardwright.cli.plan", "Plan a case, and show or save the result."),
    "check": ("yardwright.cli.check", "Replay a plan against the moves and the rules."),
    "explain": ("yardwright.cli.explain", "Say why a plan is as it is, and what each rule costs."),
    "replan": ("yardwright.cli.replan", "Keep the hooks that are done, and plan the rest anew."),
    "apply": ("yardwright.cli.apply", "Write the yard after a plan, for the next shift."),
    "compare": ("yardwright.cli.compare", "Put rulesets, searches or plans side by side."),
    "import": ("yardwright.cli.importing", "Turn another program's files into a case folder."),
    "rules": ("yardwright.cli.rules", "List the rules, show one, or resolve a ruleset."),
    "plugins": ("yardwright.cli.plugins", "List the plugins, and where each comes from."),
    "new-station": ("yardwright.cli.new_station", "Write a commented station to start from."),
    "new-pack": ("yardwright.cli.new_pack", "Write an installable pack of rules to start from."),
    "schema": ("yardwright.cli.schema", "Print a JSON Schema, for an editor to complete YAML."),
    "test": ("yardwright.cli.test", "Run rule tests written in YAML."),
    "benchmark": ("yardwright.cli.benchmark", "Compare the searches on a folder of cases."),
    "generate": ("yardwright.cli.generate", "Invent a yard of any size, from a seed."),
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if ctx.resilient_parsing:
                return None
            from yardwright.errors import suggest

            ctx.fail(f"no command `{cmd_name}`{suggest(cmd_name, COMMANDS)}")
        command: click.Command = import_module(COMMANDS[cmd_name][0]).command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> object:
        with guarded():  # Here as well as in `main`, or click would answer Ctrl-C and a closed pipe with status 1.
            return super().invoke(ctx)


@click.group(
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Try: yardwright plan petrochemical",
)
@click.version_option(package_name="yardwright", message="yardwright %(version)s")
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
    gc.set_threshold(50_000, 20, 50)
    try:
        main()
    finally:
        gc.freeze()
