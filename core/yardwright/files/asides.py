"""The rows of a table that are not data: totals and notes. And the cells that only point upwards."""

import re
from collections.abc import Container

_TOTAL = re.compile(
    r"((sub|grand)[ -]?)?totals?\b.{0,12}|sum|summe|gesamt|[合总小共] ?计.{0,8}|共 ?\d+ ?[辆车]", re.IGNORECASE
)
# A spreadsheet's Subtotal command puts one of these words after the value by which it has grouped the rows.
_SUBTOTAL = re.compile(
    r"(.+?) ?(?:(?:sub)?total|count|sum|average|result|ergebnis|summe|anzahl|汇总|计数|[合总小]计)[:：]?", re.IGNORECASE
)
_GRAND = ("grand", "gesamt", "总", "总计")
_FIGURE = re.compile(r"[\d.,' ]+[辆车吨tm]?|#FORMULA!")
_RULER = re.compile(r"[-=_+:| ]+|```")
_NOTE = re.compile(
    r"[^\W\d].*[:：]|[^\W\d]{2,} [^\W\d]{2,}|\(?\d+ (rows|records|wagons)|page \d|[第共] ?\d", re.IGNORECASE
)
_DITTO = re.compile(
    r"[-–— ]*(?:[〃″\"“”„々↑]|''|’’|,,|\"\")[-–— ]*|[同仝]上|ditto|dito|idem|dto\.|do\.|(same )?as above", re.IGNORECASE
)


def is_ditto(cell: str) -> bool:
    return bool(_DITTO.fullmatch(cell))


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell))


def is_comment(filled: list[str]) -> bool:
    """Whether these cells are a comment or a ruled line, which need no warning."""
    return bool(re.match("#+ .", filled[0])) or filled == ["#"] or all(map(_RULER.fullmatch, filled))


def is_note(filled: list[str]) -> bool:
    noted = all(_NOTE.match(cell) or re.match(r"#[^\d]", cell) for cell in filled)
    return noted and (len(filled) == 1 or all(":" in cell or "：" in cell for cell in filled))


def total_in(filled: list[str], above: Container[str]) -> str:
    """The label that makes these cells a total, or "". `above` holds the cells of the rows before them."""
    labels = [cell for cell in filled if not _FIGURE.fullmatch(cell)]
    if labels and labels[0] == filled[0] and all(map(_TOTAL.fullmatch, labels)):
        return labels[0]
    group = _SUBTOTAL.fullmatch(labels[0]) if len(labels) == 1 else None
    return labels[0] if group and (group[1] in above or group[1].lower() in _GRAND) else ""
