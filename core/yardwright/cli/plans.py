"""Plans and hooks that are named on the command line: a file, or a short list typed in its place."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from yardwright.base.errors import Fault, InputError
from yardwright.base.language import say
from yardwright.cli.streams import warn

if TYPE_CHECKING:
    from yardwright.app.api import File
    from yardwright.base.planner import Case, Plan

done_option = click.option(
    "--done",
    metavar="N|ENGINE=N|LIST",
    multiple=True,
    help="The first N hooks of PLAN, or of this engine, are done; or those in this list or file. It may be repeated.",
)


def plan_named(case: "Case", name: str, hooks: str = r"[+＋挂]|pick") -> "File | Mapping[str, Any]":
    """A hand-written list, with its warnings printed, or else the plan's file. A typed list has these `hooks` in it."""
    from yardwright.app.loading import planner_of, read_plan

    typed = not os.path.exists(name) and re.search(rf"({hooks})\s*\d", name) and not re.search(r"\.[a-z]{3,4}$", name)  # noqa: PTH110 (a list may be too long for a path)
    if typed and (lists := planner_of(case).hook_by_hook):
        document = lists().read_typed(case, name)
    elif not (document := read_plan(Path(name), case)).get("infer_completes") or name.lower().endswith(".json"):
        return name
    for warning in document.get("warnings", ()):
        warn(warning)
    return document


def plans_named(case: "Case", names: Sequence[str]) -> "File | Mapping[str, Any]":
    """One plan, or a hand-written list for each engine."""
    from yardwright.app.loading import planner_of
    from yardwright.base.planner import hook_by_hook

    if len(names) == 1:
        return plan_named(case, names[0])
    lists = []
    for name in names:
        if not isinstance(document := plan_named(case, name), Mapping):
            raise InputError(Fault(name, "", say("only hand-written lists can be given together")))
        lists.append(document)
    return hook_by_hook(planner_of(case)).together(case, lists)


def hooks_done(case: "Case", given: Sequence[str]) -> dict[str, Any]:
    """The keywords `done` and `then` for what `--done` gave."""
    each = [match for text in given if (match := re.fullmatch(r"(.+?) ?[=:] ?(\d{1,9})", text))]
    count: int | dict[str, int] | None = {match[1]: int(match[2]) for match in each} or None
    lists = [text for text in given if text not in (match[0] for match in each)]
    if len({match[1] for match in each}) < len(each):
        raise InputError(Fault("", "--done", say("give each engine once")))
    if not each and lists and re.fullmatch(r"-?\d{1,9}", lists[0]):
        count = int(lists.pop(0))
    if len(lists) > 1 or any(text.isdecimal() for text in lists):
        raise InputError(Fault("", "--done", say("give a number, a list, or a number and then a list")))
    if lists:
        return {"done": count or 0, "then": plan_named(case, lists[0], r"[-+＋－−–—挂摘甩]|pick|drop")}
    return {"done": count}


def minute_of(case: "Case", option: str, text: str | None) -> float | None:
    """A time that was given as an option, in minutes from the station's `start`."""
    from pydantic import BaseModel, TypeAdapter, ValidationError

    from yardwright.files import Time
    from yardwright.files.causes import cause_of
    from yardwright.files.dates import date_in

    if text is None:
        return None
    if case.start is None and re.search("[:：]", text):
        raise InputError(Fault("", option, say("the station has no `start`, so give the time in minutes")))
    try:
        minute: float = TypeAdapter(Time).validate_python(text, context=case)
    except ValidationError as error:
        raise InputError(Fault("", option, cause_of(error.errors()[0], BaseModel))) from None
    if case.start_date is None and date_in(text):
        warn(say("{}: the date is not read, since the station's `start` has none", option))
    if minute < 0:
        raise InputError(Fault("", option, say("that is before the station's `start`, {}", case.clock(0))))
    return minute


def news(case: "Case", after: "Case") -> list[str]:
    """The warnings that `open_case` has not printed."""
    return [warning for warning in after.warnings if warning not in case.warnings]


def checked(case: "Case", name: str) -> "Plan":
    """The plan replayed, with a warning for all that it takes on trust."""
    from yardwright.app import api

    plan = api.check(case, plan_named(case, name))
    for warning in news(case, plan.case):
        warn(warning)
    return plan
