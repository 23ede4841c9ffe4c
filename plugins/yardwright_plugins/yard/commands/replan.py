"""`yardwright replan`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from yardwright import Fault, InputError, say
from yardwright.provisional.commands import (
    SHORT,
    Output,
    case_options,
    done_option,
    find_plan,
    hooks_done,
    minute_of,
    news,
    open_case,
    output_options,
    plan_named,
    search_options,
    tables_of,
    warn,
)

if TYPE_CHECKING:
    from yardwright import Case, Order


@click.command("replan", short_help="Keep the hooks that are done, and change the rest as little as need be.")
@case_options
@click.argument("plan", type=click.Path(), required=False)
@done_option
@click.option("--now", metavar="TIME", help="The time it is now, if the crew is behind the plan.")
@click.option("--new-orders", type=click.Path(), help="Add these orders; one of the same name is replaced.")
@click.option("--cancel", metavar="ORDER", multiple=True, help="Drop this order.")
@click.option("--out-of-use", metavar="TRACK", multiple=True, help="Neither work this track nor run through it.")
@click.option("--pin", metavar="WAGON", multiple=True, help="This wagon may not move.")
@click.option("--late", metavar="TRAIN=TIME", multiple=True, help="This train is now expected at this time.")
@click.option("--overran", metavar="TRACK=TIME", multiple=True, help="The service on this track ends at this time.")
@click.option("--failed", metavar="ENGINE", multiple=True, help="This engine makes no more hooks.")
@click.option("--release", metavar="NAME", multiple=True, help="Undo an earlier --out-of-use, --pin or --failed.")
@click.option("--afresh", is_flag=True, help="Ignore the rest of PLAN, however many hooks that changes.")
@search_options
@output_options
def command(plan: str | None, done: Sequence[str], **options: Any) -> None:
    """Keep the hooks of PLAN that are done, and plan the rest with the engine where it is and what it holds.

    CASE stays as it was when the shift began. The new plan holds the hooks that are done and all that has changed,
    so save it as JSON to check it, apply it or replan it again. With a list for --done, no PLAN is needed.
    """
    from yardwright import resume

    if plan is not None and not done:
        raise click.UsageError(say("say how many hooks of the plan are done, as in --done 6 or --done 0"))
    # The case keeps its own orders, so that the plan carries whatever `--orders` has changed.
    case = open_case(options | {"orders": None})
    output = Output.for_plan(options, case, reads=[options["new_orders"], *done])
    whole, added = _orders_in(options, "orders"), _orders_in(options, "new_orders")
    names = {order.name for order in (*whole, *added)}
    old = None if plan is None else plan_named(case, plan)
    # An earlier replan may have added orders, and those are dropped too.
    dropped = [name for name in _orders_with(case, old) if name not in names] if options["orders"] else []
    resumed = resume(
        case,
        old,
        **hooks_done(case, done),
        now=minute_of(case, "--now", options["now"]),
        orders=[*whole, *added],
        cancel=[*options["cancel"], *dropped],
        out_of_use=options["out_of_use"],
        pinned=options["pin"],
        release=options["release"],
        late=_times(case, "--late", options["late"], "T1=09:30"),
        overran=_times(case, "--overran", options["overran"], "L1=09:30"),
        failed=options["failed"],
        afresh=options["afresh"],
    )
    for warning in news(case, resumed):
        warn(warning)
    new = find_plan(resumed, options, output.result_lang)
    output.plan(new)
    if new.status == "partial":
        raise SystemExit(SHORT)


def _orders_with(case: "Case", plan: Any) -> list[str]:
    from yardwright import YardCase
    from yardwright.provisional.host import opened
    from yardwright_plugins.yard.replan.changes import restored

    if not isinstance(case, YardCase):
        return []
    with opened(case, plan or {}) as document:
        return [order.name for order in restored(case, document).orders]


def _times(case: "Case", option: str, given: Sequence[str], example: str) -> dict[str, float]:
    times = {}
    for name, _, time in (text.rpartition("=") for text in given):
        if not name or not time:
            raise InputError(Fault("", option, say("give a name and a time, as in {}", example)))
        times[name.strip()] = minute_of(case, option, time.strip()) or 0
    return times


def _orders_in(options: dict[str, Any], option: str) -> Sequence["Order"]:
    """They are read with the case, which gives the station's own headings and the wagons' spellings."""
    from pathlib import Path

    import yardwright

    if options[option] is None:
        return ()
    case = yardwright.load(
        options["case"], ruleset=options["ruleset"], **tables_of(options) | {"orders": options[option]}
    )
    for warning in case.warnings:
        if warning.startswith(str(Path(options[option]))):
            warn(warning)
    return getattr(case, "orders", ())
