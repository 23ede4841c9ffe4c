"""A form's rows, dealt into blocks and A4 pages, so that nothing runs off the paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from rich.cells import cell_len

from yardwright import Form, Table, plain

PAGE_MM, GUTTER_MM, CELL_PADDING_MM = 186, 4, 2.2
LETTER_MM, SMALL_LETTER_MM = 1.95, 1.5
LINES_IN_A_SLOT = 2

Cells = Sequence[str | float | None]


@dataclass(frozen=True)
class Line:
    """A row of the form. One with much text takes several of its block's slots."""

    cells: Cells
    slots: int = 1


@dataclass(frozen=True)
class Sheets:
    """`pages` holds blocks of lines. `remarks` is the column, in small type, that gets the width left over."""

    form: Form
    table: Table
    widths_mm: list[float]
    remarks: int
    pages: list[list[list[Line]]]


def paginate(table: Table, form: Form) -> Sheets:
    table = form.table or table.brief()
    block_mm = (PAGE_MM - GUTTER_MM * (form.blocks - 1)) / form.blocks
    longest = [max((cell_len(plain(row[i])) for row in table.rows), default=0) for i in range(len(table.columns))]
    remarks = longest.index(max(longest)) if table.rows else len(longest) - 1
    widths = [min(max(length * LETTER_MM + CELL_PADDING_MM, 9), 22) for length in longest]
    others = sum(widths) - widths[remarks]
    widths = [width * min(1, 0.7 * block_mm / (others or 1)) for width in widths]
    widths[remarks] += block_mm - sum(widths)

    letters = [SMALL_LETTER_MM if i == remarks else LETTER_MM for i in range(len(widths))]
    room = [
        max(2, int((width - CELL_PADDING_MM) / letter + 0.01)) for width, letter in zip(widths, letters, strict=True)
    ]
    blocks: list[list[Line]] = [[]]
    for row in table.rows:
        heights = (_lines(plain(cell), room[i]) * letters[i] / SMALL_LETTER_MM for i, cell in enumerate(row))
        line = Line(row, min(form.rows, ceil(max(heights) / LINES_IN_A_SLOT)))
        if _slots(blocks[-1]) + line.slots > form.rows:
            blocks.append([])
        blocks[-1].append(line)
    blocks += [[] for _ in range(-len(blocks) % form.blocks)]
    for block in blocks:
        block += [Line([None] * len(widths))] * (form.rows - _slots(block))
    pages = [blocks[i : i + form.blocks] for i in range(0, len(blocks), form.blocks)]
    return Sheets(form, table, widths, remarks, pages)


def _slots(block: list[Line]) -> int:
    return sum(line.slots for line in block)


def _lines(text: str, room: int) -> int:
    """How many lines the text wraps to, at `room` letters a line."""
    lines, used = 1, 0
    for length in map(cell_len, text.split()):
        if used and used + 1 + length > room:
            lines, used = lines + 1, 0
        more, used = divmod(used + bool(used) + length - 1, room)
        lines, used = lines + more, used + 1
    return lines
