"""The crew's papers: the switch list hook by hook, as a printed form, and wagon by wagon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from yardwright import Cell, Form, Say, Table
from yardwright_plugins.yard.cargo import cautions, consist, hazard, numbers, remarks
from yardwright_plugins.yard.hooks import edition_of, hooks_of
from yardwright_plugins.yard.lists.remarks import as_written
from yardwright_plugins.yard.papers.lines import Line, final_spots, lines_of
from yardwright_plugins.yard.papers.notices import form_notices, heading

if TYPE_CHECKING:
    from yardwright import YardPlan

WORK = ("Hook", "Track", "Move", "Count")
ROWS_TO_A_PAGE = 27


def hook_tables(plan: YardPlan, say: Say) -> list[Table]:
    """The switch list or, with several engines, all steps in the plan's order and then a list for each crew."""
    lines, engines = lines_of(plan, say), [engine.name for engine in plan.case.station.every_engine]
    if len(engines) == 1:
        whole = _table("hooks", say("Switch list"), plan, lines, say)
        return [replace(whole, form=_form(whole, plan, lines, engines[0], say))]
    tables = [replace(_table("hooks", say("All steps in order"), plan, lines, say), detail=True)]
    for engine in engines:
        own = [line for line in lines if line.step.engine == engine or line.step.arrival]
        if any(line.step.route for line in own):
            table = _table(f"hooks/{engine}", say("Switch list: {}", engine), plan, own, say)
            form = _form(table, plan, own, engine, say)
            tables.append(replace(table, detail_columns=[say("Engine"), *table.detail_columns], form=form))
    return tables


def _table(name: str, title: str, plan: YardPlan, lines: Sequence[Line], say: Say) -> Table:
    """One row for each line. `check` can read it back."""
    several, served = len(plan.case.station.engines) > 1, bool(plan.case.station.services)
    rows: list[list[Cell]] = []
    for line in lines:
        step = line.step
        row: list[Cell] = [*[step.engine] * several, line.number, step.track.name, line.move, _count(line)]
        row += [" / ".join(line.cut), len(line.held) if line.number else None, plan.case.clock(step.finish)]
        row += ["; ".join([*line.remarks, *cautions(step.served or step.wagons, line.held, say)])]
        row += [say(step.end), numbers(step.wagons), numbers(line.held), " > ".join(step.route)]
        rows.append([*row, "|".join(line.completes), *[as_written(step.wagons, plan.assigned)] * served])
    detail = list(map(say, ["End", "Wagons", "String", "Route", "Completes", *["For"] * served]))
    columns = [*map(say, [*["Engine"] * several, *WORK, "At the cut", "Held", "Time", "Remarks"]), *detail]
    return Table(name, title, columns, rows, detail_columns=detail)


def _count(line: Line) -> int | None:
    return None if line.step.do == "run" else len(line.step.wagons)


def _form(table: Table, plan: YardPlan, lines: Sequence[Line], engine: str, say: Say) -> Form:
    """The sheet that one crew takes out, with these lines on it."""
    case, prose = plan.case, [say("Wagons and cargo"), say("Remarks")]
    columns = [*map(say, [*WORK, "Cut: engine side", "Cut: track side"]), *prose, say("Time")]
    rows: list[list[Cell]] = [
        [
            *(line.number, line.step.track.name, "−" if line.move == "-" else line.move),  # A hyphen is easily missed.
            _count(line),
            *(line.cut or ("", "")),
            "\n".join(consist(line.step.served or line.step.wagons, line.held, say)),
            "\n".join(line.remarks),
            case.clock(line.step.finish),
        ]
        for line in lines
    ]
    dangerous = [row for row, line in enumerate(lines) if any(map(hazard, (*line.step.wagons, *line.held)))]
    header: dict[str, Cell] = {"List no.": None, "Engine": engine or None}
    header |= {"From": case.clock(0), "To": case.clock(plan.minutes), "Hooks": sum(bool(line.number) for line in lines)}
    stressed = {(row, columns.index(prose[0])) for row in dangerous}
    if edition := edition_of(plan):
        header |= {"List no.": edition.revision, "From": edition.at}
        stressed |= {
            (row, n) for row, line in enumerate(lines) if line.step in edition.changed for n in range(len(WORK))
        }
    return Form(
        header=[*heading(case, say), *((say(label), value) for label, value in header.items())],
        signatures=[say("Drawn up by"), say("Shunting leader"), say("Driver")],
        rows=ROWS_TO_A_PAGE,
        blocks=1,
        table=Table(table.name, table.title, columns, rows),
        notices=form_notices(plan, say),
        prose=prose,
        stressed=stressed,
    )


def wagon_table(plan: YardPlan, say: Say) -> Table:
    """Each wagon that is moved or fills an order, with its last cargo, in the order in which the crew meets them."""
    last_step = {wagon.number: step for step in plan.steps for wagon in step.wagons}
    wagons = list({wagon.number: wagon for step in plan.steps for wagon in step.served or step.wagons}.values())
    moves = defaultdict(list)
    for hook in hooks_of(plan):
        for wagon in hook.step.wagons:
            moves[wagon.number].append(hook.name)
    spots, between = final_spots(plan), ", " if plan.case.station.engines else " "
    told = {name: tell for name, tell in {"Hazard": hazard, "Remarks": remarks}.items() if any(map(tell, wagons))}
    rows: list[list[Cell]] = []
    for w in wagons:
        last = last_step[w.number]
        what: list[Cell] = [w.number, w.type, say("L" if w.loaded else "E"), w.commodity]
        where: list[Cell] = [w.track, last.track.name, spots.get(w.number), last.order.name if last.order else ""]
        rows.append(
            [*what, *where, between.join(moves[w.number]), w.tonnes, w.length, *(tell(w) for tell in told.values())]
        )
    loaded = sum(wagon.loaded for wagon in wagons)
    total: list[Cell] = [say("Total"), "", len(wagons), say("{} loaded, {} empty", loaded, len(wagons) - loaded)]
    total += [*[""] * 5, sum(w.tonnes for w in wagons), sum(w.length for w in wagons), *[""] * len(told)]
    columns = ["Number", "Type", "L/E", "Contents", "From track", "To track", "Spot", "Order", "By hooks"]
    columns += ["Tonnes", "Metres", *told]
    return Table("wagons", say("Wagon by wagon"), list(map(say, columns)), rows, detail=True, total=total)
