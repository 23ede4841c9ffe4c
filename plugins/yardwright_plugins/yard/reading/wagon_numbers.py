"""Wagon numbers, which people and spreadsheets write in more than one way."""

import re
from collections.abc import Sequence
from typing import Any, Protocol

from yardwright import Fault, Faults, say
from yardwright.provisional.files import as_text, fold, quoted

CHINESE_DIGITS = 7
UIC_DIGITS = 12


class Numbered(Protocol):
    """A row of a wagon list."""

    number: str
    reporting_mark: str

    @property
    def row(self) -> int: ...
    def heading(self, column: str) -> str: ...
    def fault(self, column: str, cause: str) -> Fault: ...


def wagon_number(value: Any) -> str:
    number = as_text(value)
    if re.fullmatch(r"\d[.,]\d+E\+?\d+", number, re.IGNORECASE):
        raise ValueError(say("a spreadsheet has rounded this number to {}; format the column as text", quoted(number)))
    return found[1] if (found := re.fullmatch(r"(\d+)[.,]00?", number)) else number


def essence(number: str) -> str:
    """What the ways to write one number have in common: no spaces, dashes, leading zeros or UIC check digit."""
    bare = re.sub(r"[\W_]", "", fold(number))
    if uic := re.fullmatch(r"(\d{11})\d?[a-z]*", bare):
        bare = uic[1]
    return re.sub(r"(?<!\d)0+(?=\d)", "", bare) or number


def settle_numbers(rows: Sequence[Numbered], faults: Faults) -> None:
    """Give each row its wagon's whole number, and see that no wagon is listed twice."""
    _restore_zeros(rows, faults)
    numbered: dict[str, Numbered] = {}
    alike: dict[str, Numbered] = {}
    for row in rows:
        row.number = f"{row.reporting_mark} {row.number}".strip()
        if (first := numbered.setdefault(row.number, row)) is not row:
            faults.add(row.fault("number", say("wagon {} is also in row {}", quoted(row.number), first.row)))
        elif (first := alike.setdefault(essence(row.number), row)) is not row:
            values = quoted(row.number), quoted(first.number), first.row
            digits = {re.sub(r"\D", "", number) for number in (row.number, first.number)}
            if len(digits) == 1 and len(digits.pop()) == UIC_DIGITS:
                faults.add(row.fault("number", say("{} is the same wagon as {} in row {}; remove one", *values)))
            else:
                faults.warn(
                    row.fault("number", say("{} and {} in row {} are read as two wagons, but may be one", *values))
                )


def _restore_zeros(rows: Sequence[Numbered], faults: Faults) -> None:
    """A spreadsheet drops the 0 that begins a private tank wagon's number. Only `车号` says how long it was."""
    digits = [row for row in rows if row.number.isdigit()]
    short = [row for row in digits if CHINESE_DIGITS - 2 <= len(row.number) < CHINESE_DIGITS]
    if not short or any(row.number.startswith("0") for row in digits):
        return
    number = short[0].number
    if short[0].heading("number") == "车号":
        cause = say("{} is read as `{}`, since a 车号 has 7 digits", quoted(number), number.zfill(CHINESE_DIGITS))
        faults.warn(
            short[0].fault("number", say("{}; so for all {} that have lost their leading zeros", cause, len(short)))
        )
        for row in short:
            row.number = row.number.zfill(CHINESE_DIGITS)
    elif any(len(row.number) == CHINESE_DIGITS for row in digits):
        cause = say(
            "{} is shorter than the others; if it has lost a leading zero, format the column as text", quoted(number)
        )
        faults.warn(short[0].fault("number", say("{}, or give its `digits` under the station's `columns`", cause)))
