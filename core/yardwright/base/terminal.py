"""A report, laid out for a terminal. Everything goes in as `Text`, so nothing in it is read as markup."""

from __future__ import annotations

import io
from collections.abc import Iterator
from itertools import zip_longest
from typing import TYPE_CHECKING

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.table import Table as Grid
from rich.text import Text

from yardwright.base.cells import plain

if TYPE_CHECKING:
    from yardwright.base.report import Report, Table

GAP = 2


def print_report(report: Report, console: Console) -> None:
    for part in _parts(report, console):
        console.print(part)


def as_text(report: Report, width: int, encoding: str = "utf-8") -> str:
    """The encoding only chooses the characters that rule a table."""
    console = Console(file=io.TextIOWrapper(io.BytesIO(), encoding), width=width, height=25, color_system=None)
    with console.capture() as captured:
        print_report(report, console)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())


def _parts(report: Report, console: Console) -> Iterator[RenderableType]:
    if report.title:
        yield Text(plain(report.title), style="bold")
    if report.facts:
        facts = Grid.grid(padding=(0, GAP))
        facts.add_column(style="dim", overflow="fold")
        facts.add_column(overflow="fold")
        for label, value in report.facts:
            facts.add_row(Text(plain(label)), Text(plain(value)))
        yield facts
    for table in report.tables:
        if table.rows and not table.detail:
            yield Text("\n").append(plain(table.title), style="bold cyan")
            yield _grid(table.brief(), console)
    if report.notes:
        yield Text()
        yield from (Text(plain(note)) for note in report.notes)


def _grid(table: Table, console: Console) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, GAP - 1, 0, 0), pad_edge=False, border_style="dim")
    if table.total:
        grid.show_footer = True
    widths = _widths(table, console.width)
    for i, wide in enumerate(widths):
        footer = Text(plain(table.total[i]) if table.total else "")
        justify = "right" if table.numeric(i) else "left"
        grid.add_column(Text(plain(table.columns[i])), footer, justify=justify, overflow="fold", width=wide)  # type: ignore[arg-type]
    # All rows are given as one, already wrapped. A row of its own costs rich a millisecond, and lists can be long.
    columns: list[list[Segment]] = [[] for _ in widths]
    for row in table.rows:
        cells = [_lines(plain(cell), wide, console) for cell, wide in zip(row, widths, strict=True)]
        for lines in zip_longest(*cells, fillvalue=""):
            for column, line, head in zip(columns, lines, grid.columns, strict=True):
                indent = (head.width or 0) - cell_len(line) if head.justify == "right" else 0
                column.append(Segment(f"{' ' * indent}{line}\n"))
    grid.add_row(*map(Segments, columns))
    return grid


def _lines(text: str, width: int, console: Console) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    return [line.plain.rstrip() for line in Text(text).wrap(console, width, overflow="fold")]


def _widths(table: Table, width: int) -> list[int]:
    """Columns give way between words first, so that a name or a number is split only as a last resort."""
    columns = [[plain(cell) for cell in cells] for cells in zip(table.columns, *table.rows, strict=True)]
    for cells, total in zip(columns, table.total, strict=False):
        cells.append(plain(total))
    widths = [max(1, *map(cell_len, cells)) for cells in columns]
    bodies = [max(map(cell_len, cells[1:]), default=0) for cells in columns]
    words = [min(16, max((cell_len(word) for cell in cells for word in cell.split()), default=1)) for cells in columns]
    roomy = [max(word, min(body, 24)) for word, body in zip(words, bodies, strict=True)]
    for floors in (roomy, words, [2] * len(widths)):
        for _ in range(sum(widths) + GAP * (len(widths) - 1) - width):
            slack = [i for i, floor in enumerate(floors) if widths[i] > floor]
            if not slack:
                break
            widths[max(slack, key=widths.__getitem__)] -= 1
    return widths
