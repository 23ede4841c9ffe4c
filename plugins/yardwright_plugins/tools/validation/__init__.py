"""Reading a case without planning it, to see how it was understood and what is amiss."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from importlib.metadata import entry_points
from os import PathLike
from typing import Any

from yardwright import Case, Fault, InputError, load
from yardwright.provisional.files import TableRead, gathering_tables
from yardwright.provisional.host import call_plugin

CHECKS = "yardwright.checks"
"""The entry points whose functions take a case of any kind, and give a sentence or a `Fault` for each finding."""
File = str | PathLike[str]


@dataclass(frozen=True)
class Validation:
    """`case` is `None` if there are `faults`. Every command gives the `warnings`, and only checks the `findings`."""

    case: Case | None
    tables: tuple[TableRead, ...]
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()
    findings: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {
            "valid": not self.faults,
            "tables": list(map(asdict, self.tables)),
            "faults": list(map(asdict, self.faults)),
            "warnings": list(self.warnings),
            "findings": list(self.findings),
        }


def validate(case: File, *, ruleset: File | None = None, **tables: File | None) -> Validation:
    """Takes what `yardwright.load` takes. Bad input raises nothing, and the tables that were read are still given."""
    with gathering_tables() as read:
        try:
            loaded = load(case, ruleset=ruleset, **tables)
        except InputError as error:
            return Validation(None, tuple(read.values()), faults=error.faults)
    return Validation(loaded, tuple(read.values()), warnings=loaded.warnings, findings=tuple(_findings(loaded)))


def _findings(case: Case) -> Iterable[str]:
    for entry in sorted(entry_points(group=CHECKS), key=lambda entry: entry.name):
        yield from call_plugin(f"check `{entry.name}`", lambda one: list(map(str, one.load()(case) or ())), entry)
