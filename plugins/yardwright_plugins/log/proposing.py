"""From the yard as it stands to a case for the search, and from the search's plan to a list."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from yardwright import YardCase, YardPlan
from yardwright.provisional.moves import State
from yardwright_plugins.log.lists import Listing, later, revised, uses
from yardwright_plugins.log.outlook import Outlook
from yardwright_plugins.yard.replan.clearing import breaches_on, with_breaches_counted
from yardwright_plugins.yard.replan.prices import prices_of
from yardwright_plugins.yard.replan.situation import Situation, StepJSON, as_data
from yardwright_plugins.yard.replan.working import is_hook, is_ruled_out, with_rows


def _is_ruled_out(entry: Mapping[str, Any], yard: Situation) -> bool:
    """A wagon that can no longer fill its order must not be served for it, only because the old list did so."""
    wagon = yard.wagons.get(entry["wagon"])
    return wagon is not None and entry["order"] in yard.orders and is_ruled_out(yard, wagon, entry["order"])


def case_to_plan(old: Outlook, afresh: bool) -> YardCase:
    """With no engine left, there is only the old list to follow as far as trains and racks can."""
    case, listing = with_breaches_counted(old.case, old.yard.disturbed), old.listing
    steps = [step for step in old.steps if not step.get("running")]
    if old.shunting.engines and (afresh or not any(map(is_hook, steps))):
        return case
    given = {
        "steps": steps,
        "assigned": [entry for entry in listing.assigned if not _is_ruled_out(entry, old.yard)],
        "unfilled": [*listing.unfilled],
        "unplaced": listing.unplaced,
    }
    return replace(case, given=given, steady=True)


def proposed(old: Outlook, plan: YardPlan, number: int, ids: Iterator[str]) -> Listing:
    yard, revision, end = old.yard, old.listing.revision + 1, plan.yards[-1]
    planned = [later(_listed(plan, index), yard.zero) for index in range(len(plan.steps))]
    before = [step for step in old.listing.open(yard) if step["id"] not in yard.running]
    steps, changes, oral = revised(before, planned, revision, ids, prices_of(plan.case).oral_changes)
    return Listing(
        revision=revision,
        proposal=number,
        at=old.now + yard.zero,
        steps=(*yard.running.values(), *steps),
        assigned=plan.body().get("assigned", ()),
        unfilled={name: as_data(yard.orders[name]) for name in plan.unfilled},
        unplaced=tuple(plan.unplaced),
        breaches=tuple(breaches_on(end, yard.disturbed)) if isinstance(end, State) else (),
        changes=tuple(changes),
        oral=oral,
    )


def _listed(plan: YardPlan, index: int) -> StepJSON:
    """With all else that the rules have it hold, which others must wait for too."""
    step, state = with_rows(plan.steps[index], plan.case), plan.yards[index + 1]
    step.pop("after", None)
    if isinstance(state, State) and state.reservation:
        layout, needs = state.layout, set(state.reservation.needs)
        names = [*layout.routes.places, *layout.track_number, *(f"engine {engine.name}" for engine in layout.engines)]
        more = {names[resource] for resource in needs} - uses(step) - {f"engine {step.get('engine', '')}"}
        step |= {"holds": sorted(more)} if more else {}
    return step


def with_undone(outlook: Outlook) -> Listing:
    """A list that is issued owns up to all that it does not do, also what was reported while it was a proposal."""
    undone = {
        "unfilled": {name: as_data(outlook.yard.orders[name]) for name in outlook.left_open()},
        "unplaced": tuple(outlook.left_unplaced()),
        "breaches": tuple(outlook.left_in_breach()),
    }
    return outlook.listing.model_copy(update=undone)
