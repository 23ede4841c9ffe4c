"""The base of a table's row model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from pydantic import BaseModel, ConfigDict, PrivateAttr

from yardwright.base.errors import Fault
from yardwright.files.words import quoted


@dataclass(frozen=True)
class Origin:
    """Where a row stands, with the heading that the file has for each column."""

    file: str = ""
    row: int = 0
    headings: Mapping[str, str] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
    """Every cell under its heading, from left to right."""
    factors: Mapping[str, float] = field(default_factory=dict)
    sheet: str = ""
    """The name of its sheet, in a workbook."""
    shown: str = ""
    """The file as messages name it, with the sheet if there are several."""

    def fault(self, column: str, cause: str) -> Fault:
        heading = quoted(self.headings.get(column, column)).strip("`")
        place = f"row {self.row}, column {heading}" if column else f"row {self.row}"
        return Fault(self.shown or self.file, place if self.row else "", cause)


class Row(BaseModel):
    """The pydantic base of a table's row. Each field is a column.

    A blank cell takes the field's default; a field with none is required.
    """

    model_config = ConfigDict(defer_build=True)

    headings: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """Other names for each column: `{"train": ("车次", "Service")}`."""
    units: ClassVar[Mapping[str, float]] = {}
    """Those of the `headings` whose numbers are in another unit, with the factor: `{"换长": 11}`."""
    slots: ClassVar[tuple[str, ...]] = ()
    """A row with nothing but these columns filled in is a blank slot on a form, and is skipped."""
    signs: ClassVar[tuple[str, ...]] = ()
    """Columns in which a dash is a minus sign. Elsewhere it is a blank."""
    dialects: ClassVar[Mapping[str, Mapping[str, str | tuple[str, float]]]] = {}
    """Other programs' exports: each heading with its column, or with that and a factor. Known by all their headings."""
    amount_columns: ClassVar[tuple[str, ...]] = ("wagons", "tonnes", "load", "count")
    """Columns whose cell, when it is merged down several rows, may be their total."""
    leftover_columns: ClassVar[tuple[str, ...]] = ()
    """Columns that people leave filled in when they clear a slot."""
    list_columns: ClassVar[tuple[str, ...]] = ()
    """Columns that list names with spaces between them, so that `101 102` is not one formatted number."""
    added_columns: ClassVar[tuple[str, ...]] = ()
    """Columns that a site may already use in its own sense. They stay in `extra`, and a misfit is only a warning."""

    _origin: Origin = PrivateAttr(default_factory=Origin)
    _extra: Mapping[str, str] = PrivateAttr(default_factory=dict)

    @classmethod
    def reads_extra(cls, heading: str, headings: Collection[str]) -> bool:
        """Whether the planner makes use of a column that is no field, in a table with these headings."""
        return False

    @property
    def extra(self) -> Mapping[str, str]:
        """The columns that are not fields, as text."""
        return self._extra

    @property
    def row(self) -> int:
        """Its number as a spreadsheet shows it."""
        return self._origin.row

    def heading(self, column: str) -> str:
        """What the file calls a column, or "" if it has no such column."""
        return self._origin.headings.get(column, "")

    def fault(self, column: str, cause: str) -> Fault:
        """A fault that names the file, this row and, unless it is blank, the column."""
        return self._origin.fault(column, cause)


def origin_of(row: Row) -> Origin:
    """Where a row stands, and what was typed in it. It is no property, since a table may have a column `origin`."""
    return row._origin
