"""A switch list with one row for each hook."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from pydantic import model_validator

from yardwright import Choices, Count, Fault, Faults, InputError, Row, Spellings, YardCase, one_of, say
from yardwright.provisional.files import fold, narrow, quoted, read_bytes, read_table
from yardwright_plugins.yard.hooks import is_shift
from yardwright_plugins.yard.lists.hooks import Written, plan_of
from yardwright_plugins.yard.lists.names import engine_of
from yardwright_plugins.yard.lists.words import MOVES, SIDES, WORKBOOKS

# The workbook that `plan` writes has the list twice: as data, and as a form to print.
SHEETS = [("Switch list (data)", "Switch list"), ("调车作业通知单 (数据)", "调车作业通知单")]
# With several engines, one sheet has all the steps, and each crew's list is there twice.
ALL_STEPS = ("All steps in order", "全部作业顺序")

_ARRIVES = ("arrives", "arrive", "arrival", "到达", "接车")
_MOVES = {fold(word): do for do, words in MOVES.items() for word in (do, *words)}
_ALL = ("all", "全", "全部", "全列")
_LIGHT = re.compile(r"[回停过转]|单机|[回入出]库|light(engine)?|return|stop|run|pass")


class HookRow(Row):
    headings = {
        "hook": ("顺序", "钩序", "序号", "No", "Seq"),
        "track": ("股道", "股道号", "线别"),
        "move": ("作业方法", "摘挂", "+/-", "Do", "Action"),
        "count": ("辆数", "车数", "Cars"),
        "end": ("端别", "Side"),
        "remarks": ("备注", "记事", "Notes"),
        "completes": ("完成任务",),
    }
    slots = ("hook",)
    signs = ("move",)
    added_columns = ("remarks",)

    hook: Count | None = None
    track: str
    move: str
    count: str
    end: Annotated[str, one_of(SIDES)] = ""
    remarks: str = ""
    completes: Choices = ()

    @model_validator(mode="before")
    @classmethod
    def _may_be_blank(cls, cells: dict[str, str]) -> dict[str, str]:
        """A list needs both columns, but a line on which the engine runs light leaves them blank."""
        return {"move": "", "count": ""} | cells

    @property
    def remark(self) -> str:
        """Some forms print a safety slogan where the heading of the remarks should be."""
        others = list(self.extra.values())
        return narrow(others[0] if len(others) == 1 and not self.heading("remarks") else self.remarks)

    @property
    def place(self) -> Fault:
        """On a form of two blocks, a row of the sheet has two lines."""
        row = self.fault("", "")
        return row if self.hook is None else replace(row, place=say("{}, line {} of the list", row.place, self.hook))


class ShiftRow(HookRow):
    """In a whole shift. Elsewhere, columns of these names are the site's own."""

    headings = {
        **HookRow.headings,
        "engine": ("调机", "机车", "调车机"),
        "wagons": ("车辆",),
        "assigned": ("For", "所属任务"),
    }
    list_columns = ("wagons",)

    engine: str = ""
    wagons: str = ""
    assigned: str = ""


def read_hook_table(path: Path, case: YardCase) -> dict[str, Any]:
    """The plan's JSON. Raises `InputError` with every fault."""
    model = ShiftRow if is_shift(case) else HookRow
    engines = [engine.name for engine in case.station.engines]
    for data, form in _sheets(engines) if read_bytes(path).startswith(WORKBOOKS) else ():
        faults = Faults()
        try:
            rows = _rows(path, data, faults, model)
        except InputError:
            continue
        faults.stop_if_any()
        if form:
            _check_same_as_form(rows, path, form, faults)
        for engine in () if form else engines:
            own = [row for row in rows if isinstance(row, ShiftRow) and row.engine == engine and row.hook]
            for sheet in (sheet for pair in _crew_sheets(engine) for sheet in pair):
                _check_same_as_form(own, path, sheet, faults, hooks_only=True)
        break
    else:
        rows = _rows(path, "hooks", faults := Faults(), model)
    if not faults.errors and len(engines) < 2:
        _check_numbering(rows, faults)
    lines = list(_lines(rows, case, engine_of(str(path), case.station), faults))
    if not lines and not faults.errors:
        faults.warn(Fault(str(path), "", say("the list has no hooks")))
    return plan_of(lines, case.station, case, faults)


def _sheets(engines: Sequence[str]) -> list[tuple[str, str]]:
    """The sheets that a workbook of ours may have, each with the form that must agree with it."""
    if len(engines) < 2:
        return SHEETS
    return [*((sheet, "") for sheet in ALL_STEPS), *(pair for engine in engines for pair in _crew_sheets(engine))]


def _crew_sheets(engine: str) -> list[tuple[str, str]]:
    return [(data.replace(form, f"{form} {engine}"), f"{form} {engine}") for data, form in SHEETS]


def _rows(path: Path, sheet: str, faults: Faults, model: type[HookRow] = HookRow) -> list[HookRow]:
    return read_table(path, model, faults, name=fold(sheet))


def _check_same_as_form(
    rows: Sequence[HookRow], path: Path, form: str, faults: Faults, hooks_only: bool = False
) -> None:
    """Someone who edits one of the two sheets must not be told that the other is legal."""
    with suppress(InputError):
        printed = [row for row in _rows(path, form, Faults()) if row.hook or not hooks_only]
        if list(map(_work, printed)) != list(map(_work, rows)):
            cause = say(
                "the sheet `{}` and its data sheet list different hooks; delete the one that is out of date", form
            )
            faults.add(Fault(str(path), "", cause))


def _work(row: HookRow) -> tuple[str, str | None, str]:
    return fold(row.track), _MOVES.get(fold(row.move)), row.count


def _check_numbering(rows: list[HookRow], faults: Faults) -> None:
    numbered = [(row.hook, row) for row in rows if row.hook is not None]
    for (before, _), (number, row) in pairwise(numbered):
        if number != before + 1:
            cause = say("hook {} follows hook {}; the rows are read as they stand, and counted from 1", number, before)
            faults.warn(row.fault("hook", cause))
            return


def _lines(rows: list[HookRow], case: YardCase, engine: str, faults: Faults) -> Iterator[Written]:
    """`engine` is that of a table which has no such column."""
    services = Spellings(case.station.services)
    engines = {row.engine for row in rows if isinstance(row, ShiftRow)} - {""}
    for row in rows:
        name = narrow(row.track)
        if not isinstance(row, ShiftRow):
            yield from _hook(row, name, faults)
            continue
        remark, own = f"{row.remark}; {narrow(row.assigned)}", row.engine or (min(engines) if len(engines) == 1 else "")
        line = Written(row.place, name, "arrive", None, row.end, remark, row.completes, own if engines else engine)
        if service := services.find(row.move):
            count = int(row.count) if row.count.isdecimal() else None
            yield replace(line, do="service", service=service, count=count, wagons=row.wagons)
        elif fold(row.move) in _ARRIVES:
            yield line
        else:
            yield from (replace(hook, remark=remark, engine=line.engine) for hook in _hook(row, name, faults))


def _hook(row: HookRow, name: str, faults: Faults) -> Iterator[Written]:
    move, count = fold(row.move), fold(row.count)
    if signed := re.fullmatch(r"([-+−挂摘甩])(\d+)", move + count):  # One cell may hold both.
        move, count = signed.groups()
    figure = re.fullmatch(r"(\d{1,6})(?:\.0)?[辆车]?", count)
    if _LIGHT.fullmatch(count) or count in ("", "0"):
        yield Written(row.place, name, _MOVES.get(move, ""), 0, row.end, row.remark, row.completes)
    elif not move:
        faults.add(row.fault("move", say("blank, but a line with a count needs `+` or `-`")))
    elif move not in _MOVES:
        faults.add(
            row.fault("move", say("{} is neither a pick (`+`) nor a drop (`-`), the only hooks", quoted(row.move)))
        )
    elif figure or count in _ALL:
        size = int(figure[1]) if figure else None
        yield Written(row.place, name, _MOVES[move], size, row.end, row.remark, row.completes)
    else:
        faults.add(row.fault("count", say("expected a number of wagons, not {}", quoted(row.count))))
