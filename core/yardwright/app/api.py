"""What the command does, for programs."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from yardwright.app.loading import load_case, planner_of, read_plan
from yardwright.base.budget import Budget, Progress, usable_cores
from yardwright.base.errors import Fault, IllegalPlan, InputError, PluginError, suggest
from yardwright.base.language import say
from yardwright.base.planner import Case, Plan, hook_by_hook
from yardwright.files.causes import cause_of
from yardwright.files.words import quoted
from yardwright.host.asking import TALLY
from yardwright.host.calls import call_plugin

File = str | PathLike[str]


def load(case: File, *, ruleset: File | None = None, **tables: File | None) -> Case:
    """Read a case folder, a bundled station, or a file that a plugin knows.

    `ruleset` is a name or a path. Other keywords replace a table: `wagons="today.xlsx"`, or with a sheet,
    `wagons="day.xlsx#start", goal="day.xlsx#end"`.
    """
    found = load_case(case, ruleset, {name: Path(file) for name, file in tables.items() if file is not None})
    return replace(found, warnings=(*found.warnings, *planner_of(found).warnings(found)))


def plan(
    case: Case,
    *,
    search: str | None = None,
    seconds: float | None = None,
    effort: float = 1,
    seed: int = 0,
    cores: int | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
    audit: bool = False,
    start: File | Plan | Mapping[str, Any] | None = None,
) -> Plan:
    """The best plan found, replayed against every rule. `progress` may return `True` to stop, as Ctrl-C does.

    A works yard's search can `start` from a plan, its JSON or its file, and then ends no worse if that plan is legal.
    """
    planner, search = planner_of(case), search_named(case, search)
    if start is not None:
        with opened(case, start) as document:
            case = hook_by_hook(planner).starting_from(case, document)
    budget = Budget(
        seconds=seconds, effort=effort, seed=seed, cores=cores or usable_cores(), progress=progress, audit=audit
    )
    with stopping_on_interrupt(budget):
        found = planner.plan(case, search, budget) if search in planner.searches else _run(case, search, budget)
    found.search |= {"name": search, "seed": seed, "seconds": round(budget.elapsed, 2)}
    try:
        planner.replay(case, found.as_json())
    except IllegalPlan as breach:
        raise PluginError(
            f"the plan failed its replay, so it is not shown: {breach}{TALLY * bool(breach.rule)}"
        ) from breach
    return found


def _run(case: Case, search: str, budget: Budget) -> Plan:
    """Plan with a search that a plugin has added."""
    offer = case.ruleset.registry.find("searches", search, case.kind)
    found = call_plugin(f"search `{search}`", offer.item().plan, case, budget)
    if isinstance(found, Plan):
        return found
    if not isinstance(found, Mapping):
        raise PluginError(f"search `{search}` must return a plan or its JSON, not {found!r}")
    try:
        return check(case, found)
    except (IllegalPlan, InputError) as error:
        raise PluginError(f"the plan of search `{search}` failed its replay, so it is not shown: {error}") from error


def search_named(case: Case, search: str | None) -> str:
    """The search of this name, or else the usual one."""
    searches = case.ruleset.registry.searches(case.kind)
    if search and search not in searches:
        hint = suggest(search, searches) or say("; it has {}", ", ".join(searches))
        raise InputError(Fault("", "", say("a {} has no search `{}`", case.kind, search) + hint))
    return search or searches[0]


def check(case: Case, plan: File | Plan | Mapping[str, Any]) -> Plan:
    """Replay a plan, its JSON or its file. Raises `IllegalPlan` with the step, the rule and the reason."""
    with opened(case, plan) as document:
        return planner_of(case).replay(case, document)


@contextmanager
def opened(case: Case, plan: File | Plan | Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """A plan's JSON. Faults that the block finds in its shape are laid at its file's door."""
    file = ""
    if isinstance(plan, Plan):
        plan = plan.as_json()
    elif not isinstance(plan, Mapping):
        file, plan = str(plan), read_plan(Path(plan), case)
    if plan.get("kind") not in (None, case.kind):
        raise InputError(
            Fault(file, "kind", say("this plan is for a {}, and the station is a {}", plan["kind"], case.kind))
        )
    if plan.get("format") not in (None, 1, "1"):
        raise InputError(Fault(file, "format", say("this release reads format 1, not {}", quoted(plan["format"]))))
    try:
        yield plan
    except ValidationError as error:
        raise InputError(*(Fault(file, _place(e["loc"]), cause_of(e, BaseModel)) for e in error.errors())) from None


def _place(path: tuple[int | str, ...]) -> str:
    return " ".join(str(part + 1) if isinstance(part, int) else part for part in path)


@contextmanager
def stopping_on_interrupt(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C ends the search with its best plan; a second one interrupts as usual."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or usual is not signal.default_int_handler:
        yield
        return

    def stop(*_: object) -> None:
        budget.stopped = True
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
