"""A form's rows, dealt into blocks and A4 pages, so that nothing runs off the paper."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from rich.cells import cell_len

from yardwright import Form, Table, plain

PAGE_MM, GUTTER_MM, SLOT_MM, PADDING_MM, LINE_SPACING = 186, 4, 7, 2, 1.1


class Face(NamedTuple):
    """A size of type in report.css, and the share of it that a Latin letter takes in the widest common font."""

    size_mm: float
    letter: float


BOLD, SMALL, HEADING = Face(3, 0.72), Face(2.5, 0.64), Face(2.2, 0.7)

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
    longest = [max((_mm(plain(row[i]), BOLD) for row in table.rows), default=0) for i in range(len(table.columns))]
    remarks = longest.index(max(longest)) if table.rows else len(longest) - 1
    widths = _widths(table.columns, longest, remarks, (PAGE_MM - GUTTER_MM * (form.blocks - 1)) / form.blocks)
    blocks: list[list[Line]] = [[]]
    for row in table.rows:
        faces = (SMALL if i == remarks else BOLD for i in range(len(row)))
        height = max(map(_height_mm, map(plain, row), widths, faces))
        line = Line(row, min(form.rows, ceil(height / SLOT_MM)))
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


def _widths(columns: Sequence[str], longest: list[float], remarks: int, block_mm: float) -> list[float]:
    """A heading may wrap between words, or between Chinese characters."""
    headings = [max((_mm(word, HEADING) for word in _words(plain(column))), default=0) for column in columns]
    widths = [min(max(body + PADDING_MM, head + 1, 7.5), 22) for body, head in zip(longest, headings, strict=True)]
    others = sum(widths) - widths[remarks]
    widths = [width * min(1, 0.7 * block_mm / (others or 1)) for width in widths]
    widths[remarks] += block_mm - sum(widths)
    return widths


def _height_mm(text: str, column_mm: float, face: Face) -> float:
    room, lines, used = max(column_mm - PADDING_MM, face.size_mm) + 0.01, 1, 0.0
    for word in _words(text):
        if used and used + _mm(word.rstrip(), face) > room:
            lines, used = lines + 1, 0
        lines += max(0, ceil(_mm(word.rstrip(), face) / room) - 1)
        used += _mm(word, face) if _mm(word.rstrip(), face) <= room else _mm(word, face) % room
    return lines * face.size_mm * LINE_SPACING


def _words(text: str) -> list[str]:
    return re.findall(r"[\u2e80-\uffef][ ,;]*|[^ \u2e80-\uffef]+ *", text)


def _mm(text: str, face: Face) -> float:
    return face.size_mm * sum(1 if cell_len(c) > 1 else 0.4 if c in " ,.:;/-il" else face.letter for c in text)
