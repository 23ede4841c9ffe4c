"""A form's rows, dealt into blocks and A4 pages, so that nothing runs off the paper."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

from rich.cells import cell_len

from yardwright import Cell, Form, Table, plain

PAGE_MM, BODY_MM, GUTTER_MM, PADDING_MM, LINE_SPACING = 186, 216, 4, 2, 1.15
SPARE_LINES, MOST_STRETCH = 2, 1.7


class Face(NamedTuple):
    """A size of type, and the share of it that a Latin letter takes in the widest common font."""

    size_mm: float
    letter: float


class Faces(NamedTuple):
    figures: Face
    prose: Face
    heading: Face


ONE_BLOCK = Faces(Face(3.9, 0.7), Face(3.1, 0.62), Face(2.5, 0.72))
SIDE_BY_SIDE = Faces(Face(3, 0.72), Face(2.5, 0.64), Face(2.2, 0.7))
NOTICE = Face(3.3, 0.64)


@dataclass(frozen=True)
class Line:
    """A row of the form. `stressed` has the columns whose cells must catch the eye."""

    cells: Sequence[Cell]
    height_mm: float
    stressed: Collection[int] = ()


@dataclass(frozen=True)
class Page:
    notices: Sequence[str]
    blocks: list[list[Line]]


@dataclass(frozen=True)
class Sheets:
    """`prose` has the columns, in smaller type, that share the width left over. `slot_mm` is the least for a row."""

    form: Form
    table: Table
    faces: Faces
    widths_mm: list[float]
    prose: Sequence[int]
    slot_mm: float
    pages: list[Page]


def paginate(table: Table, form: Form) -> Sheets:
    table = form.table or table.brief()
    faces, slot = ONE_BLOCK if form.blocks == 1 else SIDE_BY_SIDE, BODY_MM / form.rows
    columns = range(len(table.columns))
    longest = [
        max((_mm(text, faces.figures) for row in table.rows for text in texts(row[i])), default=0) for i in columns
    ]
    prose = [i for i in columns if table.columns[i] in form.prose] or [max(reversed(columns), key=longest.__getitem__)]
    widths = _widths(table.columns, longest, prose, faces, (PAGE_MM - GUTTER_MM * (form.blocks - 1)) / form.blocks)
    lines = []
    for r, row in enumerate(table.rows):
        stressed = [i for i in columns if (r, i) in form.stressed]
        height = 1 + max(_height_mm(row[i], widths[i], _face(faces, i in prose, i in stressed)) for i in columns)
        # Blocks that stand side by side share their ruled lines.
        lines.append(Line(row, max(height, slot) if form.blocks == 1 else slot * ceil(height / slot), stressed))
    return Sheets(form, table, faces, widths, prose, slot, _pages(lines, form, Line([None] * len(widths), slot)))


def texts(cell: Cell) -> list[str]:
    """The lines of a cell."""
    return [plain(text) for text in cell.split("\n")] if isinstance(cell, str) else [plain(cell)]


def notices_mm(notices: Sequence[str]) -> float:
    return 6 + sum(_height_mm(plain(notice), PAGE_MM - 4, NOTICE) for notice in notices) if notices else 0


def _pages(lines: list[Line], form: Form, blank: Line) -> list[Page]:
    pages: list[Page] = []
    waiting = lines[::-1]
    while waiting or not pages:
        notices = form.notices[:1] if pages else form.notices
        room = max(BODY_MM - notices_mm(notices), blank.height_mm) + 0.01
        blocks: list[list[Line]] = [[] for _ in range(form.blocks)]
        for block in blocks:
            while waiting and (not block or _total_mm(block) + waiting[-1].height_mm <= room):
                block.append(waiting.pop())
        pages.append(Page(notices, [_filled(block, blank, room, stretch=form.blocks == 1) for block in blocks]))
    return pages


def _filled(block: list[Line], blank: Line, room_mm: float, *, stretch: bool) -> list[Line]:
    """A short list is spread out, which makes it easier to follow. The rest of the page is ruled for the pen."""
    if stretch:
        factor = min(max(room_mm / (_total_mm(block) + SPARE_LINES * blank.height_mm), 1), MOST_STRETCH)
        blank, *block = (replace(line, height_mm=line.height_mm * factor) for line in (blank, *block))
    return block + [blank] * int((room_mm - _total_mm(block)) / blank.height_mm + 1e-6)


def _total_mm(block: list[Line]) -> float:
    return sum(line.height_mm for line in block)


def _face(faces: Faces, prose: bool, stressed: bool) -> Face:
    if not prose:
        return faces.figures
    return Face(faces.prose.size_mm, faces.figures.letter) if stressed else faces.prose


def _widths(
    columns: Sequence[str], longest: list[float], prose: Sequence[int], faces: Faces, block_mm: float
) -> list[float]:
    """A heading may wrap between words, or between Chinese characters."""
    headings = [max((_mm(word, faces.heading) for word in _words(plain(column))), default=0) for column in columns]
    widths = [
        0 if i in prose else min(max(body + PADDING_MM, head + 1, 3 * faces.heading.size_mm), block_mm / 4)
        for i, (body, head) in enumerate(zip(longest, headings, strict=True))
    ]
    widths = [width * min(1, 0.72 * block_mm / (sum(widths) or 1)) for width in widths]
    left, wishes = block_mm - sum(widths), {i: min(max(longest[i], block_mm / 4), block_mm / 2) for i in prose}
    return [left * wishes[i] / sum(wishes.values()) if i in prose else width for i, width in enumerate(widths)]


def _height_mm(cell: Cell, column_mm: float, face: Face) -> float:
    room = max(column_mm - PADDING_MM, face.size_mm) + 0.01
    return sum(_wrapped(text, room, face) for text in texts(cell)) * face.size_mm * LINE_SPACING


def _wrapped(text: str, room: float, face: Face) -> int:
    """How many lines the text takes."""
    lines, used = 1, 0.0
    for word in _words(text):
        if used and used + _mm(word.rstrip(), face) > room:
            lines, used = lines + 1, 0
        lines += max(0, ceil(_mm(word.rstrip(), face) / room) - 1)
        used += _mm(word, face) if _mm(word.rstrip(), face) <= room else _mm(word, face) % room
    return lines


def _words(text: str) -> list[str]:
    return re.findall(r"[\u2e80-\uffef][ ,;]*|[^ \u2e80-\uffef]+ *", text)


def _mm(text: str, face: Face) -> float:
    return face.size_mm * sum(1 if cell_len(c) > 1 else face.letter * _width(c) for c in text)


def _width(letter: str) -> float:
    """Beside a digit's."""
    return 0.58 if letter in " ,.:;/-il" else 1.6 if letter in "MWm…▲" else 1.22 if letter.isupper() else 1
