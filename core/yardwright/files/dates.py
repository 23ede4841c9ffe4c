"""Dates, with the day, the month and the year in whichever order a file has them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from yardwright.base.language import say
from yardwright.files.words import narrow, quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
DATE = (
    r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}[日号]?|\d{1,2}月\d{1,2}[日号]"
    rf"|\d{{1,2}}[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d{{1,2}},? \d{{4}}"
)
"""The pattern of a date in lower case."""
_LEADING = re.compile(rf"(?:{DATE})(?!\d)", re.ASCII)
_ORDERS = ("dmy", "mdy", "ymd")
_NEAR = 7
"""The days on either side of a plan within which one reading of a date is believed rather than the other."""


def date_in(text: str) -> str:
    """The date that a cell begins with, or ""."""
    found = _LEADING.match(narrow(text).lower())
    return found[0] if found else ""


def readings(text: str, year: int = 2000) -> dict[str, date]:
    """The date by each order in which it is one. `year` is for a date that has none."""
    parts = re.findall(r"\d+|[a-z]+", text)
    orders: Iterable[str] = _ORDERS
    if len(parts) == 2:
        parts, orders = [str(year), *parts], ["ymd"]
    elif (len(parts[0]) == 4 and parts[0].isdigit()) or "年" in text:
        orders = ["ymd"]
    elif not (parts[0].isdigit() and parts[1].isdigit()):
        orders = ["dmy" if parts[0].isdigit() else "mdy"]
    found = {}
    for order in orders:
        y, m, d = (parts[order.index(letter)] for letter in "ymd")
        with suppress(ValueError):
            if len(y) in (2, 4):
                month = int(m) if m.isdigit() else _MONTHS.index(m[:3]) + 1
                found[order] = date(int(y) + 2000 * (len(y) == 2), month, int(d))
    # Those who write points between the figures put the day first.
    return {order: day for order, day in found.items() if order != "mdy" or "." not in text or len(found) == 1}


@dataclass(frozen=True)
class DateOrder:
    """How a file writes its dates, which settles `05/03/2026`."""

    order: str = "dmy"
    settled: bool = False

    def shown_by(self, cells: Iterable[str], first: date | None = None, days: float = 0) -> "DateOrder":
        """The order that fits all these dates; failing that, the one that puts them near a plan; or else this one."""
        year = first.year if first else 2000
        dates = [readings(text, year) for text in set(map(date_in, set(cells))) if re.fullmatch(r"\d\d?\W.*", text)]
        dates = [each for each in dates if each]
        fitting = [order for order in _ORDERS if all(order in each for each in dates)]
        if not dates or not fitting:
            return DateOrder(self.order, self.settled and not dates)
        if len(fitting) > 1 and first:
            near = {order: sum(-_NEAR <= (d[order] - first).days <= days + _NEAR for d in dates) for order in fitting}
            fitting = [order for order in fitting if near[order] == max(near.values())]
        if len(fitting) == 1:
            return DateOrder(fitting[0], True)
        return self if self.order in fitting else DateOrder(fitting[0])

    def read(self, text: str, near: date | None = None) -> tuple[date, str]:
        """The date, and a doubt about it or "". One with no year is taken in the year that puts it nearest `near`."""
        years = (near.year, near.year + 1, near.year - 1) if near else (2000,)
        dates = [found for year in years if (found := readings(text, year))]
        if not dates:
            raise ValueError(say("{} is not a date", quoted(text)))
        found = min(dates, key=lambda each: abs(min(each.values()) - (near or date.min)))
        day = found.get(self.order) or next(iter(found.values()))
        other = next((other for other in found.values() if other != day), None)
        if not other or (self.settled and self.order in found):
            return day, ""
        values = quoted(text), str(day), str(other)
        return day, say("{} is read as {}, not {}; nothing shows the order of day and month, so check it", *values)
