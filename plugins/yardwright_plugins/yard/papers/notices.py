"""What nobody may miss about a plan: whose it is, work that it leaves undone, and limits that could not be checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from math import ceil
from typing import TYPE_CHECKING

from yardwright import Cell, Say, YardCase
from yardwright.provisional.files import DAY
from yardwright_plugins.yard.hooks import edition_of

if TYPE_CHECKING:
    from yardwright import YardPlan

MOST_ON_A_FORM, MOST_NAMES = 900, 60  # letters, and names in one notice


def heading(case: YardCase, say: Say) -> list[tuple[str, Cell]]:
    """Whose paper it is, and for when. What is not known is left blank, to be filled in by hand."""
    date = case.start_date.isoformat() if case.start_date else None
    return [(say("Station"), case.name), (say("Date"), date), (say("Shift"), _shift(case, say))]


def _shift(case: YardCase, say: Say) -> str | None:
    """The last of the station's `shifts` to have begun, or else when this one begins."""
    if (start := case.start) is None:
        return None
    shifts = case.station.shifts
    return min(shifts, key=lambda name: (start - shifts[name]) % DAY, default=say("starting at {}", case.clock(0)))


def notes(plan: YardPlan, say: Say) -> list[str]:
    return [*_shortfalls(plan, say), *_caveats(plan, say)]


def form_notices(plan: YardPlan, say: Say) -> list[str]:
    """The first is repeated on every page. Where the reasons would crowd out the hooks, only the names are given."""
    shortfalls = list(_shortfalls(plan, say))
    if sum(map(len, shortfalls)) > MOST_ON_A_FORM:
        undone = {"Unfilled orders: {}": plan.unfilled, "Unplaced wagons: {}": plan.unplaced}
        shortfalls = [say(phrase, _first(names, say)) for phrase, names in undone.items() if names]
    headline = [say("PARTIAL PLAN: this list leaves work undone.")] if shortfalls else []
    return [*headline, *shortfalls, *_caveats(plan, say)]


def _first(names: Collection[str], say: Say) -> str:
    shown = ", ".join(list(names)[:MOST_NAMES])
    return say("{} and {} more", shown, len(names) - MOST_NAMES) if len(names) > MOST_NAMES else shown


def _shortfalls(plan: YardPlan, say: Say) -> Iterator[str]:
    for name, reason in plan.unfilled.items():
        yield say("Order {} is unfilled: {}", name, reason)
    alike = defaultdict(list)
    for number, reason in plan.unplaced.items():
        alike[reason].append(number)
    for reason, wagons in alike.items():
        phrase = "Wagons {} are unplaced: {}" if len(wagons) > 1 else "Wagon {} is unplaced: {}"
        yield say(phrase, ", ".join(wagons), reason)


def _caveats(plan: YardPlan, say: Say) -> Iterator[str]:
    case = plan.case
    yield from case.unchecked
    if edition := edition_of(plan):
        yield from edition.notices
        return
    for track, minute in case.closed_until.items():
        yield say("A train of an earlier shift keeps {} closed until {}.", track, case.clock(ceil(minute)))
    if not plan.steps and plan.status != "partial":
        if any(wagon.to for wagon in case.wagons):
            yield say("There is nothing to do: there are no orders, and every wagon with a `to` already stands there.")
        else:
            yield say("There is nothing to do: there are no orders, and no wagon has a `to`.")
