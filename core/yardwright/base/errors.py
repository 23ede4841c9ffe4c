"""What can go wrong, in words that a user can act on."""

import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: the file, the place in it ("line 4", "row 7, column to") and the cause."""

    file: str
    place: str
    cause: str

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class InputError(Exception):
    """Bad input, with every fault that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NoPlan(InputError):
    """The search found no plan at all, though the input has no fault that is known."""


class PluginError(Exception):
    """A plugin failed to load, raised, or broke the interface. The message names it."""


class IllegalPlan(Exception):
    """A plan breaks a rule. `place` is where ("hook 7"), and `rule` is blank if the moves themselves forbid it."""

    def __init__(self, place: str, rule: str, reason: str) -> None:
        super().__init__(place, rule, reason)
        self.place, self.rule, self.reason = place, rule, reason

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self.rule, self.reason) if part)


class Faults:
    """Gathers faults and warnings while files are read, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.errors: list[Fault] = []
        self.warnings: list[Fault] = []

    def add(self, fault: Fault) -> None:
        self.errors.append(fault)

    def warn(self, fault: Fault) -> None:
        self.warnings.append(fault)

    def stop_if_any(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint to end a message with, such as "; did you mean `P2`?", or nothing if no name is close."""
    folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), folded, n=1)
    return f"; did you mean `{folded[close[0]]}`?" if close else ""


def describe(error: BaseException) -> str:
    """An exception in one line, with the last line that led to it outside Yardwright's core and Python's library."""
    library, core = Path(traceback.__file__).parent, Path(__file__).parent.parent
    place = ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        file = Path(frame.f_code.co_filename)
        standard = file.is_relative_to(library) and "site-packages" not in file.parts
        if file.is_file() and not standard and not file.is_relative_to(core):
            place = f" ({file.name}, line {line})"
    return f"{type(error).__name__}: {error}{place}"
