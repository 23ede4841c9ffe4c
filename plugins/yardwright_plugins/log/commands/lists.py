"""The commands that open a log, and make, issue and show its lists."""

from typing import TYPE_CHECKING, Any

import click

from yardwright import say
from yardwright.provisional.commands import (
    SHORT,
    Output,
    case_options,
    open_case,
    output_options,
    search_options,
    tables_of,
    warn,
)
from yardwright_plugins.log.commands.common import (
    Options,
    output_for,
    put_out,
    record,
    report_options,
    searching,
    shift,
    with_log,
)

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log, Proposal

LONG_AGO = 8 * 60


def warn_if_long_ago(now: float) -> None:
    phrase = "the station's `start` was {} hours ago, and the list is timed from now; to rehearse, give --clock reports"
    if now > LONG_AGO:
        warn(say(phrase, round(now / 60)))


@shift.command("open", short_help="Start a log from a case, and issue list 1.")
@case_options
@click.option("--log", "path", type=click.Path(), required=True, help="The new file.")
@click.option(
    "--clock",
    type=click.Choice(["wall", "reports"]),
    default="wall",
    help="Now is the time of day, or that of the latest report, as in a rehearsal.  [default: wall]",
)
@search_options
@output_options
def open_log(path: str, clock: str, **options: Any) -> None:
    """Start a log from CASE, plan it, and issue list 1. The log keeps a copy of the case's files."""
    from yardwright_plugins.log.log import Log
    from yardwright_plugins.log.papers.printed import printed

    output = Output.chosen(options, open_case(options), reads=[path])
    with searching(options) as search:
        given = {"clock": clock, "ruleset": options["ruleset"], "tables": tables_of(options)}
        log = click.get_current_context().with_resource(Log.open(options["case"], path, warn=warn, **given, **search))
    outlook = log.outlook()
    warn_if_long_ago(outlook.now)
    put_out(output, lambda: printed(outlook), outlook.as_json)
    if outlook.listing.unfilled or outlook.listing.unplaced:
        raise SystemExit(SHORT)


@shift.command(short_help="What each crew does next, what is late, and whether the list holds.")
@with_log
@output_options
def show(log: "Log", **options: Any) -> None:
    """Show the shift at a glance. `--table steps` lists every open step, and `--table tracks` every track."""
    from yardwright_plugins.log.papers.glance import glance

    put_out(output_for(log, options), lambda: glance(log.outlook()), log.shift)


@shift.command("print", short_help="The crews' and the racks' papers for what is still to do.")
@with_log
@output_options
def print_list(log: "Log", **options: Any) -> None:
    """Write the open steps of the list, with its revision and its changed hooks marked. `--out list.html` is for A4."""
    from yardwright_plugins.log.papers.printed import printed

    put_out(output_for(log, options), lambda: printed(log.outlook()), log.shift)


@shift.command("why", short_help="Why an order is unfilled, or late.")
@with_log
@click.argument("order")
@output_options
def why_order(log: "Log", order: str, **options: Any) -> None:
    """Show what ORDER waits for, and what the rules say of each wagon and track for it."""
    from yardwright_plugins.log.papers.why import why

    put_out(output_for(log, options), lambda: why(log.outlook(), order))


def _show_proposal(output: Output, proposal: "Proposal", issued: bool) -> None:
    from yardwright_plugins.log.lists import unacknowledged
    from yardwright_plugins.log.papers.amendment import proposal_report

    listing = proposal.new.listing
    put_out(output, lambda: proposal_report(proposal.new, proposal.old, issued), proposal.as_json)
    if not issued:
        click.echo(say("Nothing has changed yet. `shift issue` makes this the list."), err=True)
    elif listing.changes and not listing.oral:
        click.echo(say("`shift print` gives the new list."), err=True)
    if issued and len(proposal.new.yard.engines) > 1 and (crews := unacknowledged(listing, proposal.new.yard)):
        click.echo(say("Say with `shift acknowledge` when these crews have it: {}", ", ".join(crews)), err=True)
    if listing.unfilled or listing.unplaced:
        raise SystemExit(SHORT)


@shift.command(short_help="Propose a new list that changes as little as need be.")
@with_log
@click.option("--issue", "at_once", is_flag=True, help="Make the proposal the list at once.")
@click.option("--afresh", is_flag=True, help="Ignore the old list, however many hooks that changes.")
@search_options
@output_options
def replan(log: "Log", at_once: bool, afresh: bool, **options: Any) -> None:
    """Plan from the yard as it stands. Each crew's next hook stays, and any other change must be worth its price."""
    output = output_for(log, options)
    with searching(options) as search:
        proposal = log.propose(afresh=afresh, **search)
    _show_proposal(output, log.issue(proposal.id) if at_once else proposal, at_once)


@shift.command(short_help="Make the proposal the list.")
@with_log
@click.option("--proposal", type=click.IntRange(1), metavar="N", help="This proposal.  [default: the newest]")
@output_options
def issue(log: "Log", proposal: int | None, **options: Any) -> None:
    """Make the proposal the list. It is refused if reports have made it impossible, or another list has been issued."""
    _show_proposal(output_for(log, options), log.issue(proposal), True)


@shift.command(short_help="A crew has the new list.")
@with_log
@click.argument("engines", nargs=-1)
@report_options
def acknowledge(log: "Log", engines: tuple[str, ...], **options: Options) -> None:
    """These crews, or all, have the new list. Until then, what the old one gave them goes to no other."""
    record(log, [{"type": "acknowledge", "engine": engine} for engine in engines or [None]], options)
