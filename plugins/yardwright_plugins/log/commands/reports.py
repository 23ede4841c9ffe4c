"""The commands that record what has happened."""

import json
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright import Fault, InputError, Report, say
from yardwright.provisional.commands import lang_option, output_options, warn
from yardwright_plugins.log.commands.common import (
    cells_in,
    confirm,
    output_for,
    put_out,
    record,
    report_options,
    shift,
    with_log,
)

if TYPE_CHECKING:
    from yardwright_plugins.log.log import Log

MOVES = {"+": "pick", "＋": "pick", "挂": "pick", "pick": "pick", "drop": "drop"} | dict.fromkeys("-－−–摘甩", "drop")
ENDS = {"left": "left", "right": "right", "左": "left", "右": "right"}
_MOVE, _GAP = "|".join(map(re.escape, MOVES)), r"[\s,;，；]"
HOOK = re.compile(rf"\s*(.+?)(?:[. ]({'|'.join(ENDS)}))?\s*({_MOVE})\s*(\d{{1,4}})(?:$|{_GAP}+)")


@shift.command(short_help="Record reports that are written as JSON, one on each line.")
@with_log
@click.argument("file", type=click.Path(allow_dash=True))
@lang_option
def report(log: "Log", file: str, **_: Any) -> None:
    """Record the reports in FILE, or on standard input if that is `-`. If one is refused, none is recorded."""
    from yardwright import Faults
    from yardwright.provisional.files import decode, system_cause

    name = say("standard input") if file == "-" else file
    try:
        data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        raise InputError(Fault(file, "", say("cannot be read: {}", system_cause(error)))) from None
    text = decode(data, Path(name), faults := Faults()) if data.strip() else ""
    for doubt in faults.warnings:
        warn(str(doubt))
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    reports = [_parsed(line, name, number) for number, line in lines]
    places = [say("{}: {}", name, say("line {}", number)) for number, _ in lines]
    named = [
        f"{place} ({one['id']})" if isinstance(one, dict) and str(one.get("id", "\n")).isprintable() else place
        for place, one in zip(places, reports, strict=True)
    ]
    confirm(log, log.report_all(reports, named))


def _parsed(line: str, file: str, number: int) -> Any:
    def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise ValueError(say("a key is given twice"))
        return found

    try:
        return json.loads(line, object_pairs_hook=once)
    except (ValueError, RecursionError) as error:
        cause = say("each line holds one whole report as JSON: {}", getattr(error, "msg", str(error)))
        raise InputError(Fault(file, f"line {number}", cause)) from None


@shift.command(short_help="The next hook is done; or so many; or a train is in, or a rack has finished.")
@with_log
@click.argument("what", nargs=-1)
@click.option("--only", metavar="WAGON", multiple=True, help="Of a service's wagons, only this one was served.")
@report_options
def done(log: "Log", what: tuple[str, ...], only: tuple[str, ...], **options: Any) -> None:
    """Tick steps off. WHAT is nothing or `3` for the next hooks of a lone engine, and `north` or `north 3` for those of
    one of several. It may also be a train that is in, a track whose service has ended, an order, or a step's id.

    In a log that goes by its reports, the steps are taken to have ended as forecast, unless --at says otherwise.
    """
    from yardwright_plugins.log.ticking import steps_named

    outlook = log.outlook()
    steps = list({step["id"]: step for step in steps_named(outlook, list(what))}.values())
    for step in (step for step in steps if step.get("stop")):
        warn(say("the crew was to stop before hook {}", step["hook"]))
    reports = [{"type": "done", "step": step["id"], "wagons": list(only) or None} for step in steps]
    if options["at"] is None and not log.sites.clock.wall:
        reports = [report | {"at": step["finish"]} for report, step in zip(reports, steps, strict=True)]
    record(log, reports, options)


@shift.command(
    short_help="A crew made hooks that were not on the list.", context_settings={"ignore_unknown_options": True}
)
@with_log
@click.argument("hooks", nargs=-1, required=True)
@report_options
def hook(log: "Log", hooks: tuple[str, ...], **options: Any) -> None:
    """Record hooks such as `P3+2 M1-2`, after the engine's name if there are several. `A1.right+2` names an end."""
    from yardwright_plugins.log.ticking import engine_named

    text, outlook = " ".join(hooks), log.outlook()
    engine = engine_named(outlook, hooks[0].rstrip(":："))
    text = text.removeprefix(hooks[0]).strip() if engine else text
    found = list(HOOK.finditer(text))
    if not found or found[-1].end() < len(text):
        raise InputError(Fault("", "", say("expected hooks such as `P3+2 M1-2`, not `{}`", text)))
    given = [{"track": m[1], "end": ENDS.get(m[2]), "do": MOVES[m[3]], "count": int(m[4])} for m in found]
    record(log, [{"type": "hook", "engine": engine, **one} for one in given], options)


def _wagons_in(words: tuple[str, ...]) -> list[str | dict[str, str]]:
    """Numbers, and for a new wagon its columns too: `0699:type=G70,tare=20`."""
    split = (word.partition(":") for word in words)
    return [
        {"number": number} | cells_in(cells.split(",") if cells else ()) if mark else number
        for number, mark, cells in split
    ]


@shift.command(short_help="This track holds these wagons.")
@with_log
@click.argument("name", metavar="TRACK")
@click.argument("wagons", nargs=-1)
@click.option("--empty", is_flag=True, help="It holds none.")
@report_options
def track(log: "Log", name: str, wagons: tuple[str, ...], empty: bool, **options: Any) -> None:
    """TRACK holds WAGONS, from its head. Give a new wagon its columns, as in `0699:type=G70,tare=20`."""
    if empty == bool(wagons):
        raise click.UsageError(say("give the wagons from the head, or --empty"))
    record(log, [{"type": "track", "track": name, "wagons": _wagons_in(wagons)}], options)


@shift.command(short_help="A wagon's columns change.")
@with_log
@click.argument("number")
@click.argument("cells", nargs=-1, required=True, metavar="COLUMN=VALUE...")
@report_options
def wagon(log: "Log", number: str, cells: tuple[str, ...], **options: Any) -> None:
    """Change a wagon's columns, as in `load=52.4` or `to=P2`. `to=` clears one."""
    record(log, [{"type": "wagon", "number": number, "set": cells_in(cells)}], options)


@shift.command(short_help="A wagon is defective.")
@with_log
@click.argument("number")
@click.argument("what", nargs=-1)
@click.option("--to", metavar="TRACK", help="Send it here.  [default: the station's repair track]")
@click.option("--service", metavar="NAME", help="It needs this service.  [default: the station's for repairs]")
@click.option("--sound", is_flag=True, help="It is fit for use again.")
@report_options
def defect(log: "Log", number: str, what: tuple[str, ...], to: str | None, service: str | None, **options: Any) -> None:
    """Wagon NUMBER is used for no order, and goes to be repaired. WHAT says what is wrong with it."""
    from yardwright_plugins.log import ticking

    outlook = log.outlook()
    found = ticking.defect(outlook, number, " ".join(what), to, service)
    if options["sound"]:
        found |= {"defect": "", "set": dict.fromkeys(found["set"], "")}
    elif "to" not in found["set"]:
        warn(say("the station has no repair track, so the wagon stays where it is; give --to to move it"))
    record(log, [found], options)


@shift.command(short_help="A train is late, or is new, or has other wagons.")
@with_log
@click.argument("name", metavar="TRAIN")
@click.argument("time", required=False)
@click.argument("wagons", nargs=-1)
@click.option("--track", "tracks", metavar="TRACK", multiple=True, help="A track that can take it.")
@click.option("--off", is_flag=True, help="It will not come.")
@report_options
def train(
    log: "Log", name: str, time: str | None, wagons: tuple[str, ...], tracks: tuple[str, ...], **options: Any
) -> None:
    """TRAIN is expected at TIME, or `+30` minutes later than before. A new one needs its --track and its WAGONS."""
    from yardwright import Spellings

    yard, when = log.yard(), time
    if time and re.fullmatch(r"\+\d{1,4}", time) and (known := Spellings(yard.trains).find(name)):
        when = f"{yard.trains[known].time - yard.zero + int(time):.2f}"
    if not (time or tracks or options["off"]):
        raise click.UsageError(say("give the time at which it is expected, or --track, or --off"))
    listed = [] if options["off"] else _wagons_in(wagons) or None
    at = float(when) if when and when != time else when
    record(
        log, [{"type": "train", "train": name, "time": at, "track": list(tracks) or None, "wagons": listed}], options
    )


@shift.command(short_help="A new order, or one that changes.")
@with_log
@click.argument("words", nargs=-1, required=True, metavar="FILE | ORDER COLUMN=VALUE...")
@report_options
def order(log: "Log", words: tuple[str, ...], **options: Any) -> None:
    """Take the orders in FILE, or one such as `rush kind=urgent commodity=benzene wagons=2`.

    An order replaces its namesake whole.
    """
    if len(words) == 1:
        rows = log.site().rows.order_rows(log.yard(), Path(words[0]))
    else:
        rows = [{"order": words[0]} | cells_in(words[1:])]
    record(log, [{"type": "order", "rows": rows}], options)


@shift.command(short_help="An order is not wanted.")
@with_log
@click.argument("orders", nargs=-1, required=True)
@report_options
def cancel(log: "Log", orders: tuple[str, ...], **options: Any) -> None:
    """Cancel ORDERS. Wagons that were served for them keep their cargo."""
    record(log, [{"type": "cancel", "order": name} for name in orders], options)


_KIND = click.option(
    "--kind", type=click.Choice(["track", "junction", "engine", "wagon"]), help="Where two have one name."
)


@shift.command("out-of-use", short_help="A track, a junction, an engine or a wagon may not be used.")
@with_log
@click.argument("names", nargs=-1, required=True)
@click.option("--until", metavar="TIME", help="A forecast to plan by. Only `in-use` lets a crew go there.")
@click.option("--place", metavar="PLACE", help="Where the engine stands.  [default: where its last hook left it]")
@click.option("--clear", is_flag=True, help="The engine stands in nobody's way.")
@_KIND
@report_options
def out_of_use(log: "Log", names: tuple[str, ...], **options: Any) -> None:
    """Put NAMES out of use. A dead engine keeps its place and its wagons. A lone engine is called `engine`."""
    more = {key: options[key] or None for key in ("until", "place", "clear", "kind")}
    record(log, [{"type": "out-of-use", "of": name, **more} for name in names], options)


@shift.command("in-use", short_help="It may be used again.")
@with_log
@click.argument("names", nargs=-1, required=True)
@click.option("--place", metavar="PLACE", help="Where the engine starts again.")
@_KIND
@report_options
def in_use(log: "Log", names: tuple[str, ...], place: str | None, kind: str | None, **options: Any) -> None:
    """Put NAMES back in use."""
    record(log, [{"type": "in-use", "of": name, "place": place, "kind": kind} for name in names], options)


@shift.command(short_help="A service or a hook will end later.")
@with_log
@click.argument("what")
@click.argument("until", metavar="TIME")
@report_options
def overrun(log: "Log", what: str, until: str, **options: Any) -> None:
    """The service on the track WHAT, the next hook of the engine WHAT, or the step of that id will end at TIME."""
    from yardwright_plugins.log.ticking import overrunning

    record(log, [{"type": "overrun", "step": overrunning(log.outlook(), what)["id"], "until": until}], options)


@shift.command(short_help="That was a mistake.")
@with_log
@click.argument("name", metavar="[REPORT]", required=False)
@report_options
def undo(log: "Log", name: str | None, **options: Any) -> None:
    """Take back REPORT, by its number or its id; or else the last one that still counts."""
    entry = log.last_that_counts() if name is None else None
    if name is None and entry is None:
        raise InputError(Fault(str(log.store.path), "", say("there is no report to undo")))
    name = entry.name if entry else name or ""
    record(
        log,
        [{"type": "undo", "report": f"#{name}" if name.isdecimal() and not log.journal.named(name) else name}],
        options,
    )


@shift.command(short_help="Compare the log with a fresh wagon list, and take that as a check of every track.")
@with_log
@click.argument("file", type=click.Path(path_type=Path), metavar="FILE[#SHEET]")
@click.option("--take", is_flag=True, help="Record the differences. Without it, they are only shown.")
@click.option("--at", metavar="TIME", help="When the list was made.  [default: now]")
@click.option("--by", metavar="NAME", help="Who reports it.")
@output_options
def check(log: "Log", file: Path, take: bool, **options: Any) -> None:
    """Show how the wagon list in FILE differs from the log. It is read with the station's own headings and sheets."""
    from yardwright_plugins.log.checking import check_of

    output, found = output_for(log, options), check_of(log, file)
    for warning in found.warnings:
        warn(warning)
    said = "Nothing is recorded. Give --take to record these." if found.reports else "The log agrees with the file."
    notes = [say(said)] * (not take or not found.reports)
    put_out(output, lambda: Report(str(file), tables=[found.table()], notes=notes, main="differences"))
    if take and found.reports:
        record(log, found.reports, options)
