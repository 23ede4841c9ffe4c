"""Switch lists that people wrote: in short form, or as a table. They give hooks, and the replay works out the rest."""

import re
from pathlib import Path
from typing import Any

from yardwright import Case, Faults, InputError, Reader, YardCase
from yardwright.provisional.files import decode, narrow, read_bytes
from yardwright_plugins.yard.lists.words import WORKBOOKS

_HEADER = re.compile(r"^(?=.*(track|股道|线别)).*[,;\t|].*$", re.IGNORECASE | re.MULTILINE)
_HOOK = re.compile(r"\S[ \t]*([-+−–—]|挂|摘|甩| pick| drop)[ \t]*\d", re.IGNORECASE)


class ShortList(Reader):
    """A switch list in short form: `P3+5 M1-3`."""

    name = "short-list"

    def read_plan(self, path: Path, case: Case) -> dict[str, Any] | None:
        if not isinstance(case, YardCase) or _form(path) != self.name:
            return None
        from yardwright_plugins.yard.lists.short import read_short

        faults = Faults()
        return read_short(decode(read_bytes(path), path, faults), case.station, str(path), faults, case)


class TableList(Reader):
    """A switch list as a table, such as the csv and xlsx that `plan` writes."""

    name = "table-list"

    def read_plan(self, path: Path, case: Case) -> dict[str, Any] | None:
        if not isinstance(case, YardCase) or _form(path) != self.name:
            return None
        from yardwright_plugins.yard.lists.table import read_hook_table

        return read_hook_table(path, case)


def _form(path: Path) -> str:
    """The reader for this file, or "" if it is left to others."""
    data, suffix = read_bytes(path), path.suffix.lower()
    if data.startswith(WORKBOOKS) or suffix == ".xls":
        return TableList.name
    try:
        text = decode(data, path)[:20_000]
    except InputError:
        return ""
    lines = "\n".join(narrow(line.replace("\t", ",")) for line in text.split("\n") if not line.startswith("#"))
    if suffix == ".json" or lines.lstrip().startswith(("{", "<")):
        return ""
    if any(not re.search(r"\d", header[0]) for header in _HEADER.finditer(lines)):
        return TableList.name
    if _HOOK.search(lines) or suffix == ".txt":
        return ShortList.name
    return TableList.name if suffix in (".csv", ".tsv") else ""
