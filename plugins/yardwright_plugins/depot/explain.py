"""Why a train is late, as the chain of waits on its critical path; and why one is cancelled, or a work undone."""

from collections.abc import Callable, Iterator, Sequence

from yardwright import Fault, InputError, Report, Spellings, Table, say, suggest
from yardwright_plugins.depot.clock import clock
from yardwright_plugins.depot.model import Action, DepotCase, Wait, track_of
from yardwright_plugins.depot.overload import overload
from yardwright_plugins.depot.pert import Network
from yardwright_plugins.depot.plan import DepotPlan
from yardwright_plugins.depot.reasons import Reasons

# In each phrase, {0} is the track, place, workplace or crew, and {1} is the other train.
WAITS = {
    "reverse": "it has to reverse on {0}",
    "place": "waits for {1} to clear {0}",
    "room": "waits for {1} to make room on {0}",
    "workplace": "waits for a place at {0}, which {1} has",
    "crew": "waits for {0}, busy with {1}",
    "limit": "no sooner, or it would stand too long on {0}",
    "timetable": "its time in the timetable",
    "hours": "waits for {0} to come on duty",
    "start": "the plan begins",
    "unit": "follows on",
}


def explain(plan: DepotPlan, about: Sequence[str], swap: tuple[str, str] | None) -> Report:
    if swap:
        raise InputError(Fault("", "", say("a depot's trains have no turns to swap; name a train or a unit instead")))
    case = plan.case
    about = _spelt(case, about)

    def asked(*names: str | None) -> bool:
        return not about or any(name in about for name in names)

    network, notes, tables = Network(case, plan.actions), list(_shortfalls(plan, asked)), []
    for action in plan.actions:
        if action.train and asked(action.train, *action.units):
            if plan.late(action):
                tables.append(_chain(plan, action, network.critical_path(action)))
            elif about:
                notes.append(say("{}, on time at {}", _told(action), clock(case, action.start)))
    notes += [
        say("Train {} stands on {} from the start", t.train, t.track)
        for t in case.arrivals
        if t.time is None and t.train in about
    ]
    tables += [_itinerary(plan, name) for name in about if name in case.units]
    if not notes and not tables:
        notes.append(say("Nothing falls short: every train is on time, and every work is done"))
    return Report(case.name, [(say("Status"), say(plan.status)), (say("Delay (min)"), plan.delay)], tables, notes)


def _spelt(case: DepotCase, about: Sequence[str]) -> list[str]:
    """The trains and units that were named, as the case spells them."""
    known = [*(train.train for train in case.departures), *(train.train for train in case.arrivals), *case.units]
    names = [Spellings(known).find(name) or name for name in about]
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            *(Fault("", "", say("no train or unit `{}`", name) + suggest(name, known)) for name in unknown)
        )
    return names


def _shortfalls(plan: DepotPlan, asked: Callable[[str], bool]) -> Iterator[str]:
    """Why the depot is overloaded, trains are cancelled and works are undone."""
    reasons = Reasons(plan.case)
    if plan.delay or plan.cancelled:
        yield from overload(plan.case)
    for train in plan.case.departures:
        if train.train in plan.cancelled and asked(train.train):
            yield say("Train {} is cancelled: {}", train.train, plan.cancelled[train.train] or reasons.cancelled(train))
    for unit, work in plan.undone:
        if asked(unit):
            yield say("Unit {} is left without {}: {}", unit, work, reasons.undone(unit, work))


def _chain(plan: DepotPlan, late: Action, path: list[Wait]) -> Table:
    phrase = "Why train {} leaves {} min late" if late.do == "depart" else "Why train {} arrives {} min late"
    title = say(phrase, late.train, plan.late(late))
    rows = [[*_times(plan, wait.action), _told(wait.action), _why(wait)] for wait in path]
    return Table(
        f"{late.do}-{late.train}", title, [say("Start"), say("Finish"), say("What"), say("Why no sooner")], rows
    )


def _itinerary(plan: DepotPlan, unit: str) -> Table:
    rows = [[*_times(plan, action), _told(action)] for action in plan.actions if unit in action.units]
    track = next(train.track for train in plan.case.arrivals if plan.case.units[unit] in train.units)
    return Table(
        f"unit-{unit}",
        say("Unit {}", unit),
        [say("Start"), say("Finish"), say("What")],
        rows or [["", "", say("it stays on {}", track)]],
    )


def _times(plan: DepotPlan, action: Action) -> list[str]:
    return [clock(plan.case, action.start), clock(plan.case, action.finish) if action.finish > action.start else ""]


def _why(wait: Wait) -> str:
    why = say(WAITS[wait.cause], wait.what, "+".join(wait.after.units) if wait.after else "")
    if (idle := wait.action.start - wait.until) > 0.011:
        return say("{}, and then the plan lets {} min pass", why, idle)
    return why


def _told(action: Action) -> str:
    units, track = "+".join(action.units), action.track
    return {
        "arrive": say("{} arrives as train {}", units, action.train),
        "depart": say("{} departs as train {}", units, action.train),
        "move": say("{} moves from {} to {}", units, track_of(action.route[0]) if action.route else "", track),
        "split": say("{} is split off on {}", units, track),
        "combine": say("{} is combined on {}", units, track),
        "work": say("{} on {}, track {}", action.work, units, track),
    }[action.do]
