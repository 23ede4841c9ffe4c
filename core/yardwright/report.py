"""What is shown of a result, in a form that every writer can lay out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """Its cells are plain text or numbers: the writer escapes them. `name` is a fixed key, such as "hooks"."""

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    detail: bool = False
    """Too long for a terminal: only files get it."""


@dataclass(frozen=True)
class Report:
    """A title, headline facts as (label, value), tables and closing notes."""

    title: str
    facts: Sequence[tuple[str, Cell]] = field(default_factory=list)
    tables: Sequence[Table] = field(default_factory=list)
    notes: Sequence[str] = field(default_factory=list)
