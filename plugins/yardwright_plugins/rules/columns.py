"""Reading the column of the wagon list that a rule's option names."""

from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from yardwright import Number, Wagon, YardCase
from yardwright.provisional.files import tidy
from yardwright_plugins.patterns import cell_of

DASHES = ("-", "–", "—", "－", "/")
_NUMBER: TypeAdapter[float] = TypeAdapter(Number)


def cells(case: YardCase, column: str) -> dict[Wagon, str]:
    """The cell of each form of each wagon, where it is not blank."""
    own = any(column in wagon.extra for wagon in case.wagons)
    read = {wagon: tidy(wagon.extra.get(column, "")) if own else cell_of(wagon, column) for wagon in case.every_form}
    return {wagon: cell for wagon, cell in read.items() if cell and cell not in DASHES}


def number_in(cell: str) -> float | None:
    try:
        return _NUMBER.validate_python(cell)
    except ValidationError:
        return None


def ranks(case: YardCase, column: str) -> dict[Wagon, int]:
    """Each wagon's place among the column's values, which are sorted as numbers if they all are."""
    found = cells(case, column)
    numbers = {cell: number_in(cell) for cell in set(found.values())}
    value: Mapping[str, Any] = {cell: cell for cell in numbers} if None in numbers.values() else numbers
    place = {one: rank for rank, one in enumerate(sorted(set(value.values())))}
    return {wagon: place[value[cell]] for wagon, cell in found.items()}
