"""What is shown of a result, in a form that every writer can lay out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from yardwright.base.cells import Cell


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
    """What the form shows, if that is not the table itself. A line break in one of its cells is kept."""
    notices: Sequence[str] = ()
    """Printed in a box above the rows. The first is repeated on every page."""
    prose: Collection[str] = ()
    """The columns of running text, which share the width left over. With none, it is the widest column."""
    stressed: Collection[tuple[int, int]] = ()
    """The cells that must catch the eye, each as (row, column), counted from 0."""


@dataclass(frozen=True)
class Table:
    """A table of a report. `name` is a fixed key, such as "hooks". Cells are plain text or numbers, never markup."""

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
    bars: Sequence[str] = ()
    """Columns of numbers that a page or a workbook also draws as bars, each named by its row's first cell."""

    def brief(self) -> "Table":
        """The table without its `detail_columns`."""
        kept = [i for i, column in enumerate(self.columns) if column not in self.detail_columns]
        rows = [[row[i] for i in kept] for row in self.rows]
        total = [self.total[i] for i in kept] if self.total else ()
        columns = [self.columns[i] for i in kept]
        return Table(self.name, self.title, columns, rows, self.detail, (), total, self.form, self.bars)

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
        from yardwright.base.terminal import as_text

        return as_text(self, width)
