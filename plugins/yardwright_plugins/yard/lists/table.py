"""A switch list with one row for each hook."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from yardwright import Choices, Count, Fault, Faults, InputError, Row, Station, TrackName, one_of
from yardwright.provisional.files import Context, fold, narrow, read_table
from yardwright_plugins.yard.changes import track_names
from yardwright_plugins.yard.lists.words import MOVES, SIDES, as_plan, side_in

# The workbook that `plan` writes has the list twice: as data, and as a form to print.
SHEETS = [("Switch list (data)", "Switch list"), ("调车作业通知单 (数据)", "调车作业通知单")]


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

    hook: Count | None = None
    track: TrackName
    move: Annotated[str, one_of(MOVES)]
    count: Count
    end: Annotated[str, one_of(SIDES)] = ""
    remarks: str = ""
    completes: Choices = ()


def read_hook_table(path: Path, station: Station) -> dict[str, Any]:
    """The plan's JSON. Raises `InputError` with every fault."""
    for data, form in SHEETS:
        faults = Faults()
        try:
            rows = _rows(path, station, data, faults)
        except InputError:
            continue
        faults.stop_if_any()
        _check_same_as_form(rows, path, station, form, faults)
        break
    else:
        rows = _rows(path, station, "hooks", faults := Faults())
    if not faults.errors:
        _check_numbering(rows, faults)
    return as_plan([step for row in rows for step in _steps(row, station, faults)], faults)


def _rows(path: Path, station: Station, sheet: str, faults: Faults) -> list[HookRow]:
    return read_table(path, HookRow, faults, Context(tracks=track_names(station)), name=fold(sheet))


def _check_same_as_form(rows: list[HookRow], path: Path, station: Station, form: str, faults: Faults) -> None:
    """Someone who edits one of the two sheets must not be told that the other is legal."""
    with suppress(InputError):
        printed = _rows(path, station, form, Faults())
        if [(r.track, r.move, r.count) for r in printed] != [(r.track, r.move, r.count) for r in rows]:
            cause = f"the sheet `{form}` and its data sheet list different hooks; delete the one that is out of date"
            faults.add(Fault(str(path), "", cause))


def _check_numbering(rows: list[HookRow], faults: Faults) -> None:
    numbered = [(row.hook, row) for row in rows if row.hook is not None]
    for (before, _), (number, row) in pairwise(numbered):
        if number != before + 1:
            cause = f"hook {number} follows hook {before}; the rows are read as they stand, and counted from 1"
            faults.warn(row.fault("hook", cause))
            return


def _steps(row: HookRow, station: Station, faults: Faults) -> Iterator[dict[str, Any]]:
    if not row.count:
        faults.add(row.fault("count", "a hook moves at least one wagon"))
    try:
        side = row.end or side_in(narrow(row.remarks), station.track_named[row.track])
    except ValueError as error:
        faults.add(row.fault("remarks", str(error)))
        return
    yield {"do": row.move, "track": row.track, "count": row.count, "end": side}
    yield from ({"do": "complete", "order": order} for order in row.completes)
