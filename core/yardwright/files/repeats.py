"""One message for one cause, however many rows have it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from yardwright.base.errors import Fault
from yardwright.base.language import say
from yardwright.files.words import some

_ROW = re.compile(r"row (\d+)(.*)")
_VALUES = re.compile(r"`[^`]*`|\d[\d.,]*")
_FEW = 5
"""So many faults that differ only in their values are still shown one by one."""


def gathered(faults: Iterable[Fault]) -> list[Fault]:
    """The faults, with those of one column and one cause as the first of them and a count of their rows."""
    faults = list(dict.fromkeys(faults))
    kinds: dict[object, dict[str, list[tuple[int, Fault]]]] = {}
    for fault in faults:
        if row := _ROW.fullmatch(fault.place):
            # Each name that is unknown is a cause of its own.
            kind = fault.cause if fault.cause.startswith(say("no {}", "")) else _VALUES.sub("", fault.cause)
            kinds.setdefault((fault.file, row[2], kind), {}).setdefault(fault.cause, []).append((int(row[1]), fault))
    shown: dict[Fault, Fault | None] = {}
    for causes in kinds.values():
        groups = list(causes.values())
        for group in groups if len(groups) <= _FEW else [list(chain(*groups))]:
            rows, first = {row for row, _ in group}, group[0][1]
            if len(rows) > 1:
                shown |= {fault: None for _, fault in group}
                shown[first] = replace(
                    first, cause=say("{} ({} rows: {})", first.cause, len(rows), some(map(str, sorted(rows))))
                )
    return [kept for fault in faults if (kept := shown.get(fault, fault))]
