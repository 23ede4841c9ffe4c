"""What is shown of a result, in a form that every writer can lay out."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

Cell = str | int | float | None

# Characters that steer a terminal, reorder a line, or are not allowed in XML.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def plain(cell: Cell) -> str:
    """A cell as one line of text: numbers to two decimals at most, and control characters spelt out."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return f"{round(cell, 2) + 0:.2f}".rstrip("0").rstrip(".")
    return _UNPRINTABLE.sub(_spelt_out, str(cell))


def _spelt_out(match: re.Match[str]) -> str:
    return " " if match[0] in "\t\r\n" else match[0].encode("unicode_escape").decode()


@dataclass(frozen=True)
class Form:
    """How a table prints as a form: `blocks` side by side of `rows` each, under a header and over signatures.

    A header field whose value is `None` is left blank, to be filled in by hand.
    """

    header: Sequence[tuple[str, Cell]] = ()
    signatures: Sequence[str] = ()
    rows: int = 30
    blocks: int = 2
    table: "Table | None" = None
    """What the form shows, if that is not the table itself."""


@dataclass(frozen=True)
class Table:
    """Its cells are plain text or numbers: the writer escapes them. `name` is a fixed key, such as "hooks"."""

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    detail: bool = False
    """Too long for a terminal: only files get it."""
    detail_columns: Collection[str] = ()
    """Columns too wide for a terminal or a printed page: only spreadsheets get them."""
    total: Sequence[Cell] = ()
    """A closing row, which csv leaves out."""
    form: Form | None = None

    def brief(self) -> "Table":
        """The table without its `detail_columns`."""
        kept = [i for i, column in enumerate(self.columns) if column not in self.detail_columns]
        rows = [[row[i] for i in kept] for row in self.rows]
        total = [self.total[i] for i in kept] if self.total else ()
        return Table(self.name, self.title, [self.columns[i] for i in kept], rows, self.detail, (), total, self.form)

    def numeric(self, column: int) -> bool:
        """Whether a column holds numbers, and so lines up on the right."""
        kinds = {isinstance(row[column], str) for row in self.rows if row[column] not in (None, "")}
        return kinds == {False}


@dataclass(frozen=True)
class Report:
    """A title, headline facts as (label, value), tables and closing notes."""

    title: str
    facts: Sequence[tuple[str, Cell]] = field(default_factory=list)
    tables: Sequence[Table] = field(default_factory=list)
    notes: Sequence[str] = field(default_factory=list)
    main: str = ""
    """The name of the one table that csv holds. With none, it holds them all, one under another."""

    def text(self, width: int = 80) -> str:
        """As a terminal shows it, with no colour."""
        from yardwright.terminal import as_text

        return as_text(self, width)
