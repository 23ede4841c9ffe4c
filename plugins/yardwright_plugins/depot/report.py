"""What drivers, crews and the dispatcher read of a depot's plan."""

from collections.abc import Iterator

from yardwright import Report, Say, Table, speaker
from yardwright_plugins.depot.clock import clock
from yardwright_plugins.depot.model import Action, end_of, track_of
from yardwright_plugins.depot.overload import overload
from yardwright_plugins.depot.plan import DepotPlan
from yardwright_plugins.depot.reasons import Reasons

Cell = str | int | float | None
STATUS = {
    "optimal": "optimal: no legal plan is better",
    "feasible": "feasible: all is done",
    "partial": "partial: a train is cancelled or a work undone",
}


def report(plan: DepotPlan, lang: str) -> Report:
    say = speaker(lang, "depot")
    tables = [_departures(plan, say), _drivers(plan, say), _crews(plan, say), _staying(plan, say)]
    facts = [(say(label), value) for label, value in _facts(plan, say)]
    return Report(plan.case.name, facts, tables, list(_shortfalls(plan, say)))


def _facts(plan: DepotPlan, say: Say) -> Iterator[tuple[str, Cell]]:
    case, search = plan.case, plan.search
    yield "Status", say(STATUS[plan.status])
    if case.start_date:
        yield "Start", case.dated_clock(0)
    yield "Delay (min)", plan.delay
    arriving = sum(train.time is not None for train in case.arrivals)
    for label, do, count in (("Departures", "depart", len(case.departures)), ("Arrivals", "arrive", arriving)):
        yield label, say("{} of {} on time", sum(a.do == do and not plan.late(a) for a in plan.actions), count)
    if works := sum(len(unit.works) for unit in case.units.values()):
        yield "Works", say("{} of {} done", works - len(plan.undone), works)
    yield "Moves", plan.moves
    yield "Ruleset", case.ruleset.name
    if "name" in search:
        yield "Search", say("{}, {} repairs, {} s", search["name"], search.get("repairs"), search.get("seconds"))


def _shortfalls(plan: DepotPlan, say: Say) -> Iterator[str]:
    if plan.delay or plan.cancelled:
        yield from overload(plan.case, say)
    for train, reason in plan.cancelled.items():
        yield say("Train {} is cancelled: {}", train, reason)
    if plan.undone:
        reasons = Reasons(plan.case, say=say)
        for unit, work in plan.undone:
            yield say("Unit {} is left without {}: {}", unit, work, reasons.undone(unit, work))
    for action in plan.actions:
        if late := plan.late(action):
            phrase = "Train {} leaves {} min late" if action.do == "depart" else "Train {} is held outside for {} min"
            yield say(phrase, action.train, late)


def _departures(plan: DepotPlan, say: Say) -> Table:
    case, left = plan.case, {action.train: action for action in plan.actions if action.do == "depart"}
    rows: list[list[Cell]] = []
    for train in sorted(case.departures, key=lambda train: train.time):
        row: list[Cell] = [train.train, train.track, clock(case, train.time)]
        if action := left.get(train.train):
            result = say("{} min late", plan.late(action)) if plan.late(action) else say("on time")
            rows.append([*row, clock(case, action.start), "+".join(action.units), result])
        else:
            rows.append([*row, "", "", say("cancelled")])
    columns = list(map(say, ["Train", "Track", "Due", "Leaves", "Units", "Result"]))
    return Table("departures", say("Departures"), columns, rows)


def _drivers(plan: DepotPlan, say: Say) -> Table:
    case, rows = plan.case, list[list[Cell]]()
    came: dict[str, str | None] = {}
    for action in plan.actions:
        if action.do == "work":
            continue
        origin, target = plan.ends(action)
        remarks = [say("train {}", action.train)] if action.train else []
        if late := plan.late(action):
            remarks.append(say("{} min late", late))
        if origin and any(came.get(unit) == origin for unit in action.units):
            remarks.append(say("reverse first"))
        if through := _through(plan, action):
            remarks.append(say("through {}", ", ".join(through)))
        if origin or target:
            came |= dict.fromkeys(action.units, target)
        places = [_place(origin, say), _place(target, say)] if origin or target else [action.track, ""]
        brief = [clock(case, action.start), say(action.do), "+".join(action.units), *places, "; ".join(remarks)]
        detail = [clock(case, action.finish), " > ".join(action.route)]
        rows.append([len(rows) + 1, *brief, *detail, action.start, action.finish])
    columns = list(map(say, ["No", "Start", "Action", "Units", "From", "To", "Remarks"]))
    details = list(map(say, ["Finish", "Route", "Start (min)", "Finish (min)"]))
    return Table("drivers", say("Drivers' list"), columns + details, rows, detail_columns=details)


def _place(place: str, say: Say) -> str:
    return f"{track_of(place)} {say(end_of(place))}" if place else ""


def _through(plan: DepotPlan, move: Action) -> list[str]:
    both = ((name, {f"{name}.left", f"{name}.right"}) for name in map(track_of, move.route[1:-1]))
    return list(dict.fromkeys(name for name, ends in both if name in plan.case.tracks and ends <= set(move.route)))


def _crews(plan: DepotPlan, say: Say) -> Table:
    """Crew by crew, and then the works that take none."""
    case = plan.case
    works = sorted((a for a in plan.actions if a.do == "work"), key=lambda a: (a.crew is None, a.crew or ""))
    rows: list[list[Cell]] = [
        [
            a.crew,
            clock(case, a.start),
            clock(case, a.finish),
            a.work,
            a.units[0],
            a.track,
            a.workplace,
            a.start,
            a.finish,
        ]
        for a in works
    ]
    columns = list(map(say, ["Crew", "Start", "Finish", "Work", "Unit", "Track", "Workplace"]))
    details = list(map(say, ["Start (min)", "Finish (min)"]))
    return Table("crews", say("Crews' list"), columns + details, rows, detail_columns=details)


def _staying(plan: DepotPlan, say: Say) -> Table:
    rows = [
        [track, stand.units[0], plan.case.units[stand.units[0]].type]
        for track, stands in plan.stands().items()
        for stand in stands
        if stand.until == float("inf")
    ]
    return Table("staying", say("Units that stay"), list(map(say, ["Track", "Unit", "Type"])), rows)
