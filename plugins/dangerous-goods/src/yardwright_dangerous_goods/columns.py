"""Reading the wagon list's cells. One that is not understood stops the run, or the wagon would look safe."""

import unicodedata
from collections.abc import Callable
from difflib import get_close_matches
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from yardwright import Count, Flag, Wagon, YardCase, has_column, say

T = TypeVar("T")

BLANKS = ("-", "–", "—", "/")
_FLAG: TypeAdapter[bool] = TypeAdapter(Flag)
_COUNT: TypeAdapter[int] = TypeAdapter(Count)


def cell(wagon: Wagon, column: str) -> str:
    """A column's text, however its heading is capitalised or spaced. A dash is a blank."""
    text = _narrow(next((text for heading, text in wagon.extra.items() if folded(heading) == folded(column)), ""))
    return "" if text in BLANKS else text


def flag(wagon: Wagon, column: str, blank: bool = False) -> bool:
    try:
        return _FLAG.validate_python(given) if (given := cell(wagon, column)) else blank
    except ValidationError:
        raise ValueError(say("`{}` is `yes` or `no`, not `{}`", column, given)) from None


def count(wagon: Wagon, column: str, least: int) -> int:
    """A blank cell is the least."""
    try:
        number = _COUNT.validate_python(given) if (given := cell(wagon, column)) else least
    except ValidationError:
        number = -1
    if number < least:
        raise ValueError(say("`{}` is a whole number from {}, not `{}`", column, least, given))
    return number


def found(case: YardCase, column: str) -> bool:
    """Whether the list has the column. Raises `ValueError` if it seems to have it under a misspelt heading."""
    if has_column(case, column):
        return True
    headings = {folded(heading): heading for wagon in case.wagons for heading in wagon.extra}
    if close := get_close_matches(folded(column), headings, n=1, cutoff=0.8):
        raise ValueError(
            say("the wagon list has `{}` but no column `{}`; rename it, or add a blank one", headings[close[0]], column)
        )
    return False


def read_all(case: YardCase, read: Callable[[Wagon], T]) -> dict[Wagon, T]:
    """What `read` makes of each wagon, as it is and as services would leave it. One `ValueError` names every fault."""
    by_cargo: dict[tuple[str, str, bool], T] = {}
    faults = []
    for key, wagon in {_cargo(wagon): wagon for wagon in case.every_form}.items():
        try:
            by_cargo[key] = read(wagon)
        except ValueError as error:
            faults.append(say("wagon {}: {}", wagon.number, str(error)))
    if faults:
        raise ValueError(". ".join(dict.fromkeys(faults)))
    return {wagon: by_cargo[_cargo(wagon)] for wagon in case.every_form}


def _cargo(wagon: Wagon) -> tuple[str, str, bool]:
    return wagon.number, wagon.commodity, wagon.loaded


def _narrow(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip()


def folded(heading: str) -> str:
    return "".join(_narrow(heading).casefold().replace("_", " ").split())
