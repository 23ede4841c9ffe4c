"""The papers of a whole shift that are not the engine crews': the trains that come in, and each rack's work."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from yardwright import Cell, Form, Say, Table
from yardwright_plugins.yard.cargo import cargo, cautions, hazard, numbers
from yardwright_plugins.yard.hooks import hooks_of
from yardwright_plugins.yard.papers.notices import heading
from yardwright_plugins.yard.papers.waits import wait_until

if TYPE_CHECKING:
    from yardwright import Step, YardPlan

ROWS_TO_A_PAGE = 20


def arrival_table(plan: YardPlan, say: Say) -> Table:
    case, steps = plan.case, {step.arrival.train: step for step in plan.steps if step.arrival}
    rows: list[list[Cell]] = []
    for arrival in case.arrivals:
        row: list[Cell] = [arrival.train, sum(w.track == arrival.train for w in case.wagons), case.clock(arrival.time)]
        if step := steps.get(arrival.train):
            rows.append([*row, step.track.name, case.clock(step.finish), round(step.wait, 1)])
        else:
            rows.append([*row, "", say("never"), None])
    columns = ["Train", "Count", "Expected", "Track", "Arrives", "Minutes outside"]
    return Table("arrivals", say("Arrivals"), list(map(say, columns)), rows)


def service_tables(plan: YardPlan, say: Say) -> list[Table]:
    """All services by their times, and then a sheet for each track that has any."""
    steps = sorted((step for step in plan.steps if step.service), key=_begins)
    columns = list(map(say, ["Track", "Service", "From", "Until", "Count", "Wagons", "Order"]))
    rows: list[list[Cell]] = [
        [step.track.name, *_when(step, plan), numbers(step.wagons), _orders(step, plan)] for step in steps
    ]
    sheets = [
        _sheet(track.name, there, plan, say)
        for track in plan.case.station.tracks
        if (there := [step for step in steps if step.track is track])
    ]
    return [Table("services", say("Services"), columns, rows), *sheets]


def _sheet(track: str, steps: Sequence[Step], plan: YardPlan, say: Say) -> Table:
    case, prose = plan.case, [say("Wagons and cargo"), say("Remarks")]
    columns = [*map(say, ["Service", "From", "Until", "Count", "Order"]), *prose]
    cells = [
        ([*_when(step, plan), _orders(step, plan)], _wagons(step, say), _remarks(step, plan, say)) for step in steps
    ]
    name, title = f"services/{track}", say("Work on {}", track)

    def table(between: str) -> list[list[Cell]]:
        return [[*head, between.join(wagons), between.join(remarks)] for head, wagons, remarks in cells]

    form = Form(
        header=[*heading(case, say), (say("Track"), track)],
        signatures=[say("Drawn up by"), say("Foreman")],
        rows=ROWS_TO_A_PAGE,
        blocks=1,
        table=Table(name, title, columns, table("\n")),
        prose=prose,
        stressed={(n, columns.index(prose[0])) for n, step in enumerate(steps) if any(map(hazard, step.wagons))},
    )
    return Table(name, title, columns, table("; "), detail=True, form=form)


def _begins(step: Step) -> float:
    """A coupled service begins when its engine has come."""
    return step.start + step.travel


def _when(step: Step, plan: YardPlan) -> list[Cell]:
    assert step.service
    return [step.service.name, plan.case.clock(_begins(step)), plan.case.clock(step.finish), len(step.wagons)]


def _orders(step: Step, plan: YardPlan) -> str:
    return ", ".join(dict.fromkeys(plan.assigned[w.number][0] for w in step.wagons if w.number in plan.assigned))


def _wagons(step: Step, say: Say) -> list[str]:
    """A rack's crew needs every number, and what each wagon holds before and after."""
    told = []
    for wagon, served in zip(step.wagons, step.served, strict=True):
        before, after = (cargo(form, say) or say("empty") for form in (wagon, served))
        after += say(", {} t", served.load) if served.load > wagon.load else ""
        told.append(say("{}: {}", wagon.number, before if before == after else f"{before} → {after}"))
    return [*told, *cautions(step.wagons, (), say)]


def _remarks(step: Step, plan: YardPlan, say: Say) -> list[str]:
    at, names = plan.steps.index(step), {hook.step: hook.told(say) for hook in hooks_of(plan)}
    told = [say("done" if step.is_hook else "begun")] * (at < len(plan.case.done))
    if step.is_hook:
        return [*told, say("on the engine, in {}", names[step])]
    there = [(n, other) for n, other in enumerate(plan.steps) if other.is_hook and other.track is step.track]
    told += [say("once {} has ended", names[other]) for n, other in there if n < at][-1:]
    earlier = [other for other in plan.steps[:at] if other.track is step.track][-1:]
    told += [say("once {} is in", other.arrival.train) for other in earlier if other.arrival]
    told += [wait_until(step, plan.case, say)] * (bool(step.why) and at >= len(plan.case.done))
    told += [say("then {}, at {}", names[s], plan.case.clock(_begins(s))) for n, s in there if n > at][:1]
    if others := [wagon for wagon in plan.yards[at].standing(step.track) if wagon not in step.wagons]:
        told.append(say("leave out {}", numbers(others)))
    return told
