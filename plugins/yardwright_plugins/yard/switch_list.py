"""The crew's papers: the switch list hook by hook, as a printed form, and wagon by wagon."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from yardwright import Cell, Form, Say, Table
from yardwright_plugins.yard.cargo import cautions, consist, hazard, numbers, remarks
from yardwright_plugins.yard.lines import Line, final_spots, hooks_of, lines_of
from yardwright_plugins.yard.notices import form_notices

if TYPE_CHECKING:
    from yardwright import YardPlan

WORK = ("Hook", "Track", "Move", "Count")
ROWS_TO_A_PAGE = 27


def hook_table(plan: YardPlan, say: Say) -> Table:
    """One row for each line. Its first four columns, with `End`, are what `check` needs to read it back."""
    lines = list(lines_of(plan, say))
    rows: list[list[Cell]] = [
        [
            *(line.number, line.track, line.move, len(line.wagons), " / ".join(line.cut), len(line.held)),
            plan.case.clock(line.finish),
            "; ".join([*line.remarks, *cautions(line.wagons, line.held, say)]),
            *(
                say(line.end),
                numbers(line.wagons),
                numbers(line.held),
                " > ".join(line.route),
                "|".join(line.completes),
            ),
        ]
        for line in lines
    ]
    detail = list(map(say, ["End", "Wagons", "String", "Route", "Completes"]))
    columns = [*map(say, [*WORK, "At the cut", "Held", "Time", "Remarks"]), *detail]
    return Table("hooks", say("Switch list"), columns, rows, detail_columns=detail, form=_form(plan, lines, say))


def _form(plan: YardPlan, lines: Sequence[Line], say: Say) -> Form:
    """The sheet that one crew takes out, with these lines on it."""
    case, prose = plan.case, [say("Wagons and cargo"), say("Remarks")]
    columns = [*map(say, [*WORK, "Cut: engine side", "Cut: track side"]), *prose, say("Time")]
    rows: list[list[Cell]] = [
        [
            *(line.number, line.track, line.move.replace("-", "−"), len(line.wagons)),  # A hyphen is easily missed.
            *(line.cut or ("", "")),
            "\n".join(consist(line.wagons, line.held, say)),
            "\n".join(line.remarks),
            case.clock(line.finish),
        ]
        for line in lines
    ]
    dangerous = [row for row, line in enumerate(lines) if any(map(hazard, (*line.wagons, *line.held)))]
    date = case.start_date.isoformat() if case.start_date else None
    header: dict[str, Cell] = {"Station": case.name, "Date": date, "Shift": None, "List no.": None, "Engine": None}
    header |= {"From": case.clock(0), "To": case.clock(plan.minutes), "Hooks": plan.hooks}
    return Form(
        header=[(say(label), value) for label, value in header.items()],
        signatures=[say("Drawn up by"), say("Shunting leader"), say("Driver")],
        rows=ROWS_TO_A_PAGE,
        blocks=1,
        table=Table("hooks", say("Switch list"), columns, rows),
        notices=form_notices(plan, say),
        prose=prose,
        stressed={(row, columns.index(prose[0])) for row in dangerous},
    )


def wagon_table(plan: YardPlan, say: Say) -> Table:
    """One row for each wagon that is moved or fills an order, in the order in which the crew meets them."""
    last_step = {wagon.number: step for step in plan.steps for wagon in step.wagons}
    wagons = list({wagon.number: wagon for step in plan.steps for wagon in step.wagons}.values())
    moves = defaultdict(list)
    for hook in hooks_of(plan):
        for wagon in hook.step.wagons:
            moves[wagon.number].append(str(hook.number))
    spots = final_spots(plan)
    told = {name: tell for name, tell in {"Hazard": hazard, "Remarks": remarks}.items() if any(map(tell, wagons))}
    rows: list[list[Cell]] = []
    for w in wagons:
        last = last_step[w.number]
        what: list[Cell] = [w.number, w.type, say("L" if w.loaded else "E"), w.commodity]
        where: list[Cell] = [w.track, last.track.name, spots.get(w.number), last.order.name if last.order else ""]
        rows.append(
            [*what, *where, " ".join(moves[w.number]), w.tonnes, w.length, *(tell(w) for tell in told.values())]
        )
    loaded = sum(wagon.loaded for wagon in wagons)
    total: list[Cell] = [say("Total"), "", len(wagons), say("{} loaded, {} empty", loaded, len(wagons) - loaded)]
    total += [*[""] * 5, sum(w.tonnes for w in wagons), sum(w.length for w in wagons), *[""] * len(told)]
    columns = ["Number", "Type", "L/E", "Contents", "From track", "To track", "Spot", "Order", "By hooks"]
    columns += ["Tonnes", "Metres", *told]
    return Table("wagons", say("Wagon by wagon"), list(map(say, columns)), rows, detail=True, total=total)
