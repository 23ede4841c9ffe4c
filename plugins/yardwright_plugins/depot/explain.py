"""Why a train is late, as the chain of waits on its critical path; and why one is cancelled, or a work undone."""

from collections.abc import Sequence

from yardwright import Fault, InputError, Report, Spellings, Table, plain, suggest
from yardwright_plugins.depot.clock import clock
from yardwright_plugins.depot.model import Action, Wait, track_of
from yardwright_plugins.depot.pert import Network
from yardwright_plugins.depot.plan import DepotPlan
from yardwright_plugins.depot.reasons import Reasons

WAITS = {
    "reverse": "it has to reverse on {what}",
    "place": "waits for {other} to clear {what}",
    "room": "waits for {other} to make room on {what}",
    "workplace": "waits for a place at {what}, which {other} has",
    "crew": "waits for {what}, busy with {other}",
    "limit": "no sooner, or it would stand too long on {what}",
    "timetable": "its time in the timetable",
    "hours": "waits for {what} to come on duty",
    "start": "the plan begins",
    "unit": "follows on",
}


def explain(plan: DepotPlan, about: Sequence[str], swap: tuple[str, str] | None) -> Report:
    if swap:
        raise InputError(Fault("", "", "a depot's trains have no turns to swap; name a train or a unit instead"))
    case, reasons = plan.case, Reasons(plan.case)
    known = [*(train.train for train in case.departures), *(train.train for train in case.arrivals), *case.units]
    about = [Spellings(known).find(name) or name for name in about]
    if unknown := [name for name in about if name not in known]:
        raise InputError(*(Fault("", "", f"no train or unit `{name}`{suggest(name, known)}") for name in unknown))

    def asked(*names: str | None) -> bool:
        return not about or any(name in about for name in names)

    network, notes, tables = Network(case, plan.actions), [], []
    for train in case.departures:
        if train.train in plan.cancelled and asked(train.train):
            notes.append(f"Train {train.train} is cancelled: {plan.cancelled[train.train] or reasons.cancelled(train)}")
    for unit, work in plan.undone:
        if asked(unit):
            notes.append(f"Unit {unit} is left without {work}: {reasons.undone(unit, work)}")
    for action in plan.actions:
        if action.train and asked(action.train, *action.units):
            if plan.late(action):
                tables.append(_chain(plan, action, network.critical_path(action)))
            elif about:
                notes.append(f"{_told(action)}, on time at {clock(case, action.start)}")
    notes += [
        f"Train {t.train} stands on {t.track} from the start"
        for t in case.arrivals
        if t.time is None and t.train in about
    ]
    tables += [_itinerary(plan, name) for name in about if name in case.units]
    if not notes and not tables:
        notes.append("Nothing falls short: every train is on time, and every work is done")
    return Report(case.name, [("Status", plan.status), ("Delay (min)", plan.delay)], tables, notes)


def _chain(plan: DepotPlan, late: Action, path: list[Wait]) -> Table:
    verb = "leaves" if late.do == "depart" else "arrives"
    title = f"Why train {late.train} {verb} {plain(plan.late(late))} min late"
    rows = [[*_times(plan, wait.action), _told(wait.action), _why(wait)] for wait in path]
    return Table(f"{late.do}-{late.train}", title, ["Start", "Finish", "What", "Why no sooner"], rows)


def _itinerary(plan: DepotPlan, unit: str) -> Table:
    rows = [[*_times(plan, action), _told(action)] for action in plan.actions if unit in action.units]
    track = next(train.track for train in plan.case.arrivals if plan.case.units[unit] in train.units)
    return Table(
        f"unit-{unit}", f"Unit {unit}", ["Start", "Finish", "What"], rows or [["", "", f"it stays on {track}"]]
    )


def _times(plan: DepotPlan, action: Action) -> list[str]:
    return [clock(plan.case, action.start), clock(plan.case, action.finish) if action.finish > action.start else ""]


def _why(wait: Wait) -> str:
    why = WAITS[wait.cause].format(what=wait.what, other="+".join(wait.after.units) if wait.after else "")
    if (idle := wait.action.start - wait.until) > 0.011:
        return f"{why}, and then the plan lets {plain(idle)} min pass"
    return why


def _told(action: Action) -> str:
    units, track = "+".join(action.units), action.track
    return {
        "arrive": f"{units} arrives as train {action.train}",
        "depart": f"{units} departs as train {action.train}",
        "move": f"{units} moves from {track_of(action.route[0]) if action.route else ''} to {track}",
        "split": f"{units} is split off on {track}",
        "combine": f"{units} is combined on {track}",
        "work": f"{action.work} on {units}, track {track}",
    }[action.do]
