"""From a file to checked rows."""

import csv
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from yardwright.errors import Faults
from yardwright.files.causes import cause_of
from yardwright.files.fields import Context
from yardwright.files.row import Origin, Row
from yardwright.files.text import read_text

R = TypeVar("R", bound=Row)


def read_table(path: Path, model: type[R], faults: Faults, context: Context | None = None, own: Any = None) -> list[R]:
    """The rows that have no fault. The faults of the others are added."""
    rows = []
    for number, cells in enumerate(csv.DictReader(read_text(path).splitlines()), 2):
        origin = Origin(str(path), number)
        try:
            row = model.model_validate({key: cell for key, cell in cells.items() if cell}, context=context)
        except ValidationError as error:
            for detail in error.errors():
                faults.add(origin.fault(str(detail["loc"][0]) if detail["loc"] else "", cause_of(detail, model)))
            continue
        row._origin, row._extra = origin, {key: cell for key, cell in cells.items() if key not in model.model_fields}
        rows.append(row)
    return rows
