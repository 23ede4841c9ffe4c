"""How a table was understood, as data for whoever wants to show it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Use = Literal["read", "rules", "own", "unread"]


@dataclass(frozen=True)
class ColumnRead:
    """A heading of the file, and what it was taken for.

    `use` is "read" if the planner reads it, "rules" if the ruleset or one of its plugins names it, "own" if it is
    mapped to `extra`, and otherwise "unread". Rules can read any column that the planner does not.
    """

    heading: str
    column: str = ""
    """Our name for it, or "" if it is the site's own."""
    use: Use = "unread"
    factor: float = 1
    example: str = ""
    """Its first cell that is not blank."""


@dataclass(frozen=True)
class TableRead:
    """One table of a case. Of `sheet`, `encoding` and `delimiter`, those that its `form` has not are blank."""

    name: str
    file: str
    form: str
    """"text", "xlsx", "xls", "ods", "HTML" or "XML"."""
    sheet: str
    encoding: str
    delimiter: str
    header_row: int
    rows: int
    """How many rows of data it has, with or without faults."""
    columns: tuple[ColumnRead, ...]
    absent: tuple[str, ...]
    """Our columns that it lacks."""


_gathered: ContextVar[dict[str, TableRead] | None] = ContextVar("tables", default=None)


@contextmanager
def gathering_tables() -> Iterator[dict[str, TableRead]]:
    """The tables that cases read inside the block, by name. They are there even if a fault ends the reading."""
    token = _gathered.set(tables := dict[str, TableRead]())
    try:
        yield tables
    finally:
        _gathered.reset(token)


def tell(table: TableRead) -> None:
    if (tables := _gathered.get()) is not None:
        tables[table.name] = table
