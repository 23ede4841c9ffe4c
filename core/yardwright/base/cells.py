"""A cell of a report, and how it is shown as text."""

import re

Cell = str | int | float | None
"""What a cell of a report may hold: text, a number or `None`."""

# Characters that steer a terminal, reorder a line, or are not allowed in XML.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def plain(cell: Cell) -> str:
    """A cell as one line of text: numbers to two decimals at most, and control characters spelt out."""
    if cell is None:
        return ""
    if isinstance(cell, str) and cell.isprintable():
        return cell
    if isinstance(cell, float):
        return f"{round(cell, 2) + 0:.2f}".rstrip("0").rstrip(".")
    return _UNPRINTABLE.sub(_spelt_out, str(cell))


def _spelt_out(match: re.Match[str]) -> str:
    return " " if match[0] in "\t\r\n" else match[0].encode("unicode_escape").decode()
