"""What the `shift` commands share."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from yardwright import Report, language, say
from yardwright.provisional.commands import Output, budget_of, lang_option, progress_bar, warn

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log, Receipt

Options = Mapping[str, Any]
IN_CHINESE = {
    "开班": "open",
    "查看": "show",
    "重排": "replan",
    "下达": "issue",
    "打印": "print",
    "签收": "acknowledge",
    "完成": "done",
    "加钩": "hook",
    "股道": "track",
    "车辆": "wagon",
    "故障": "defect",
    "列车": "train",
    "晚点": "train",
    "订单": "order",
    "取消": "cancel",
    "停用": "out-of-use",
    "恢复": "in-use",
    "延时": "overrun",
    "撤销": "undo",
    "核对": "check",
    "交班": "close",
    "查车": "where",
    "停时": "stays",
    "记录": "history",
    "备份": "backup",
}


class ShiftGroup(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return super().get_command(ctx, IN_CHINESE.get(cmd_name, cmd_name))

    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order in which a shift needs them."""
        return list(dict.fromkeys([*IN_CHINESE.values(), *self.commands]))


@click.group("shift", cls=ShiftGroup, short_help="Follow a shift as it happens, in a log.")
def shift() -> None:
    """Follow a shift as it happens. A log records what was really done, and keeps the crews' list steady.

    It is a planning aid, and no signalling system.
    """


def with_log(command: Callable[..., None]) -> Callable[..., None]:
    """The command's first argument is a log, which it is given open, speaking the station's language."""

    @click.argument("log", type=click.Path())
    @wraps(command)
    def opening(log: str, **options: Any) -> None:
        from yardwright_plugins.log.log import Log

        context = click.get_current_context()
        opened = context.with_resource(Log(log))
        if opened.language and context.get_parameter_source("lang") is click.core.ParameterSource.DEFAULT:
            context.with_resource(language(opened.language))
            options["lang"] = opened.language
        with redirect_stdout(sys.stderr):  # A rule may print while it is being written.
            opened.site()
        command(opened, **options)

    return opening


def report_options(command: Callable[..., None]) -> Callable[..., None]:
    """Those of every command that records a report."""
    options = [
        click.option("--at", metavar="TIME", help="When it happened.  [default: now]"),
        click.option("--by", metavar="NAME", help="Who reports it."),
        click.option("--note", metavar="TEXT", help="Anything else that the log should keep."),
        lang_option,
    ]
    for option in reversed(options):
        command = option(command)
    return command


def signed(report: Mapping[str, Any], options: Options) -> dict[str, Any]:
    given = {key: options.get(key) for key in ("at", "by", "note")} | dict(report)
    return {key: value for key, value in given.items() if value is not None}


def record(log: "Log", reports: Sequence[Mapping[str, Any]], options: Options) -> None:
    with redirect_stdout(sys.stderr):
        receipts = log.report_all([signed(report, options) for report in reports], [""] * len(reports))
    confirm(log, receipts)


def confirm(log: "Log", receipts: "Sequence[Receipt]", most: int = 50) -> None:
    """Say what was recorded, what was flagged, and whether the list still holds."""
    from yardwright import plain
    from yardwright_plugins.log.wording import told

    for entry, is_new in receipts if len(receipts) <= most else ():
        known = "" if is_new else say(" (already recorded)")
        click.echo(plain(f"#{entry.seq}  {log.when(entry.at)}  {told(entry, log.when)}{known}"))
    if len(receipts) > most:
        click.echo(
            say(
                "{} reports are recorded, and {} were known",
                *(sum(r.is_new is new for r in receipts) for new in (True, False)),
            )
        )
    flags = [f"#{entry.seq}: {flag}" for entry, is_new in receipts if is_new for flag in entry.said()]
    for flag in flags[:most]:
        warn(flag)
    with redirect_stdout(sys.stderr):
        stale = log.outlook().stale()
    if stale:
        warn(say("the list is stale: {}. Replan.", stale))


def output_for(log: "Log", options: Options) -> Output:
    return Output.chosen(options, log.site().base, reads=[str(log.store.path)])


def put_out(output: Output, report: Callable[[], Report], document: Callable[[], dict[str, Any]] | None = None) -> None:
    """JSON gets the document, unless a table is asked for."""
    from yardwright_plugins.writers.formats import as_json

    with language(output.result_lang):
        if document and output.writer and output.writer.name == "json" and not output.tables:
            output.send(as_json(document()))
        else:
            output.report(report())


@contextmanager
def searching(options: Options) -> Iterator[dict[str, Any]]:
    """The keywords of `yardwright.plan`, under a progress bar."""
    with progress_bar() as progress, redirect_stdout(sys.stderr):
        yield {"search": options.get("search"), "progress": progress, **budget_of(options)}


def cells_in(words: Sequence[str]) -> dict[str, str]:
    """Such words as `load=52`."""
    if odd := [word for word in words if not word.replace("＝", "=").partition("=")[1]]:
        raise click.UsageError(say("expected a column and its value, as in `load=52`, not `{}`", odd[0]))
    return {name.strip(): value for name, _, value in (word.replace("＝", "=").partition("=") for word in words)}
