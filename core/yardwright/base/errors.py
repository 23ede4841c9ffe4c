"""What can go wrong, in words that a user can act on."""

import re
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from yardwright.base.language import say


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: the file, the place in it ("line 4", "row 7, column to") and the cause.

    Programs read `place`, so it is English in any language, and is translated only when the fault is shown.
    """

    file: str
    place: str
    cause: str

    def __str__(self) -> str:
        return say(": ").join(part for part in (self.file, said_place(self.place), self.cause) if part)


def said_place(place: str) -> str:
    """A fault's place in the language of this run."""
    if found := re.fullmatch(r"line (\d+), column (\d+)", place):
        return say("line {}, column {}", *found.groups())
    numbered = re.sub(r"(?:^|(?<=, ))(line|row|item) (\d+)", lambda found: say(found[1] + " {}", found[2]), place)
    first, column, heading = numbered.partition(", column ")
    return say("{}, {}", first, say("column {}", heading)) if column else numbered


class InputError(Exception):
    """Bad input. Its `faults` has every `Fault` that was found."""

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
    """A plan breaks a `rule` at a `place`, such as "hook 7", for a `reason`. `rule` is blank if the moves forbid it."""

    def __init__(self, place: str, rule: str, reason: str) -> None:
        super().__init__(place, rule, reason)
        self.place, self.rule, self.reason = place, rule, reason

    def __str__(self) -> str:
        return say(": ").join(part for part in (self.place, self.rule, self.reason) if part)


class Faults:
    """Gathers faults and warnings while files are read, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.errors: list[Fault] = []
        self.warnings: list[Fault] = []

    def add(self, fault: Fault) -> None:
        """Note a fault, which will stop the run."""
        self.errors.append(fault)

    def warn(self, fault: Fault) -> None:
        """Note a doubt, which will not."""
        self.warnings.append(fault)

    def stop_if_any(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint to end a message with, such as "; did you mean `P2`?", or nothing if no name is close."""
    folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), folded, n=1)
    return say("; did you mean `{}`?", folded[close[0]]) if close else ""


def system_cause(error: OSError) -> str:
    """The system's own words for why a file could not be used."""
    return say(error.strerror or str(error))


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
