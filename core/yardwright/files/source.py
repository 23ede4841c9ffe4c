"""From a file's name, perhaps with `#SHEET`, to the one sheet that holds a table."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from yardwright.base.errors import Fault, Faults, InputError
from yardwright.base.language import say
from yardwright.files.header import Vocabulary
from yardwright.files.records import Records, header_row
from yardwright.files.row import Origin
from yardwright.files.sheet import Sheet, delimiters_of, first_rows, read_delimited
from yardwright.files.text import WORKBOOKS, code_page, decoded, read_bytes, refusal, split_sheet
from yardwright.files.words import fold, listed, quoted

_MARKUP = re.compile(
    r"\s*(<(!doctype|!--|\?xml|(html|head|meta|body|style"
    r"|table|div|title|h[1-6]|p|center|(\w+:)?workbook)[\s>])|mime-version:)",
    re.I,
)


class SeveralSheets(InputError):
    """More than one sheet could be the table."""

    names: tuple[str, ...] = ()


def is_workbook(path: Path) -> bool:
    return os.path.isfile(path) and read_bytes(path).startswith(WORKBOOKS)  # noqa: PTH113


def telling_part(name: str, names: tuple[str, ...]) -> str:
    """A word of a sheet's name that the other sheets lack, and that will not change with the date."""
    others = [fold(other) for other in names if other != name]
    words = re.findall(r"[一-鿿]|[^\W\d_一-鿿]+", name)
    return next((word for word in reversed(words) if not any(fold(word) in other for other in others)), name)


def open_sheet(
    named: Path, table: str, usual: str, vocabulary: Vocabulary, faults: Faults, encoding: str = ""
) -> tuple[Sheet, Origin]:
    """The table's sheet, and where it is. `usual` is the sheet to read if the file is a workbook and names none."""
    path, part = split_sheet(named)
    data = read_bytes(named)  # The content says what the file is, whatever its name ends in.
    sheets = sheets_named = _sheets(data, path, part or usual, vocabulary, faults, encoding)
    if (part or usual) and not (sheets and sheets[0].form in ("text", "HTML")):
        sheets_named = _named(sheets, part or usual, "" if part else table, vocabulary, path)
    sheet = _holding_table([sheet for sheet in sheets_named if sheet.rows], table, vocabulary, path, faults)
    several = sum(bool(other.rows) for other in sheets) > 1
    shown = str(named) if part or not several else f"{path}#{sheet.name}"
    return sheet, Origin(str(path), sheet=sheet.name, shown=shown)


def _sheets(data: bytes, path: Path, also: str, vocabulary: Vocabulary, faults: Faults, declared: str) -> list[Sheet]:
    if data.startswith(WORKBOOKS):
        from yardwright.files.workbooks import read_workbook

        return read_workbook(data, path, also)
    text, encoding = decoded(data, path, faults, declared or _own_encoding(data))
    if _MARKUP.match(text):
        from yardwright.files.workbooks.markup import markup_sheets

        sheets = markup_sheets(text, path, also, faults)
    else:
        fits = {d: max(map(vocabulary.fit, first_rows(text, d)), default=(0, 0)) for d in delimiters_of(text)}
        sheets = [read_delimited(text, max(fits, key=lambda d: fits[d]), path)]
    return [replace(sheet, encoding=encoding) for sheet in sheets]


def _own_encoding(data: bytes) -> str:
    """The one that a web page or XML declares."""
    found = re.match(rb"\s*<.{0,2000}?(?:charset|encoding)=[\"']?([\w-]+)", data, re.DOTALL | re.IGNORECASE)
    with suppress(ValueError):
        return code_page(found[1].decode()) if found else ""
    return ""


def _has_rows(sheet: Sheet, vocabulary: Vocabulary) -> bool:
    """False for a blank form. A table whose header has a fault counts as having rows."""
    if not sheet.rows or not vocabulary.is_header(sheet.rows[header_row(sheet, vocabulary)]):
        return False
    records = Records(sheet, vocabulary, Origin(), faults := Faults())
    return any(record.cells.keys() >= set(vocabulary.required) for record in records) or bool(faults.errors)


def _named(sheets: list[Sheet], part: str, table: str, vocabulary: Vocabulary, path: Path) -> list[Sheet]:
    """The sheet of this name, or else the one with rows that has it as a part of its name."""
    found = [sheet for sheet in sheets if sheet.name == part]
    found = found or [sheet for sheet in sheets if fold(sheet.name) == fold(part)]
    found = found or [sheet for sheet in sheets if fold(part) in fold(sheet.name)]
    found = found or [sheet for sheet in sheets if fold(sheet.name) == table]
    if len(found) > 1:
        found = [sheet for sheet in found if _has_rows(sheet, vocabulary)] or found
    if len(found) == 1:
        return found
    names = listed((sheet.name for sheet in found or sheets), "and")
    if found:
        raise refusal(path, say("{} is a part of the names of {}; give more of the name", quoted(part), names))
    raise refusal(path, say("no sheet has {} in its name; the workbook has {}", quoted(part), names))


def _holding_table(sheets: list[Sheet], table: str, vocabulary: Vocabulary, path: Path, faults: Faults) -> Sheet:
    if not sheets:
        raise refusal(
            path, say("the file is empty; it needs at least a header with {}", listed(vocabulary.required, "and"))
        )
    headers = [sheet.rows[header_row(sheet, vocabulary)] for sheet in sheets]
    if not any(map(vocabulary.named, headers)):
        cause = say(
            "no header with {}; the file begins {}", listed(vocabulary.required, "and"), quoted(" ".join(headers[0]))
        )
        lines = vocabulary.lines_for(dict.fromkeys(vocabulary.required))
        raise refusal(path, say("{}. Add one, or map your headings under the station's `columns`", cause) + lines)
    whole = [sheet for sheet, header in zip(sheets, headers, strict=True) if vocabulary.is_header(header)]
    whole = [sheet for sheet in whole if fold(sheet.name) == table] or whole
    if len(whole) > 1:
        return _only_filled(whole, table, vocabulary, path, faults)
    return whole[0] if whole else max(zip(sheets, headers, strict=True), key=lambda pair: vocabulary.fit(pair[1]))[0]


def _only_filled(sheets: list[Sheet], table: str, vocabulary: Vocabulary, path: Path, faults: Faults) -> Sheet:
    filled = [sheet for sheet in sheets if _has_rows(sheet, vocabulary)] or sheets
    if len(filled) == 1:
        cause = say("the sheet {} is read, since the others with its header are blank", quoted(filled[0].name))
        faults.warn(Fault(str(path), "", cause))
        return filled[0]
    names = tuple(sheet.name for sheet in filled)
    values = listed(names, "and"), quoted(table), f"`{path.name}#{telling_part(names[0], names)}`"
    cause = say("the sheets {} could each be the table; name one {}, or choose one as in {}", *values)
    error = SeveralSheets(Fault(str(path), "", cause))
    error.names = names
    raise error
