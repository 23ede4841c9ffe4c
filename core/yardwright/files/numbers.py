"""Numbers with either decimal mark, and with marks between the thousands."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from yardwright.base.language import say
from yardwright.files import limits
from yardwright.files.words import narrow, quoted


def _form(point: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}
_CURRENCY = "$€£¥ "


@dataclass(frozen=True)
class Marks:
    """How a file writes numbers, which settles `1,234` and `1.234`."""

    decimal: str = "."
    """The decimal mark that its other numbers show, or "" if they show none or both."""
    delimiter: str = ""
    """Blank for YAML and workbooks, whose own numbers have a point whatever their users type."""

    @staticmethod
    def shown_by(cells: Iterable[str], delimiter: str) -> "Marks":
        seen = {next(iter(readings)) for cell in set(cells) if len(readings := _readings(cell)) == 1}
        return Marks(seen.pop() if len(seen) == 1 else "", delimiter)


def _readings(text: str) -> dict[str, float]:
    """Its value by each decimal mark under which it is a number."""
    text = narrow(text).replace("−", "-").strip(_CURRENCY)
    return {
        point: float(re.sub(rf"[^\d{point}eE+-]", "", text).replace(point, "."))
        for point, form in _FORMS.items()
        if form.fullmatch(text)
    }


def read_number(text: str, marks: Marks) -> tuple[float, str]:
    """The number, and a doubt about it or ""."""
    readings = _readings(text)
    if not readings:
        raise ValueError(say("expected a number, not {}", quoted(text)))
    number, doubt = next(iter(readings.values())), ""
    if len(set(readings.values())) > 1:
        number, doubt = _settle(text, readings, marks)
    if abs(number) > limits.NUMBER:
        raise ValueError(say("{} is too large", quoted(text)))
    return number + 0.0, doubt


def _settle(text: str, readings: dict[str, float], marks: Marks) -> tuple[float, str]:
    small, large = sorted(readings.values(), key=abs)
    if marks.decimal and marks.delimiter:
        return readings[marks.decimal], ""
    if "." in text and marks.delimiter != ";" and marks.decimal != ",":
        return small, ""
    if "," in text and marks.delimiter in (",", ";"):
        number, other = (large, small) if marks.delimiter == "," else (small, large)
        return number, say(
            "{} is read as {}, not {}; no other number shows the decimal mark",
            quoted(text),
            f"{number:g}",
            f"{other:g}",
        )
    raise ValueError(
        say(
            "{} may be {} or {}; write `{}` or `{}`",
            quoted(text),
            f"{small:g}",
            f"{large:g}",
            f"{small:.4f}",
            f"{large:.0f}",
        )
    )
