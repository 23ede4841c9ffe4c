"""Fitting a component's options to a case, and the warnings that this gives."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self
from weakref import proxy

from pydantic import BaseModel, BeforeValidator

from yardwright.base.errors import suggest
from yardwright.base.language import say
from yardwright.files.fields import Context
from yardwright.files.words import Spellings

_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


def warn(cause: str) -> None:
    """From a rule's `prepare`: the user sees this once, at the rule's line in the ruleset, and the run goes on."""
    if (gathered := _warnings.get()) is not None:
        gathered.append(cause)


@contextmanager
def gathering_warnings() -> Iterator[list[str]]:
    """A rule is prepared many times in a run. Only what it says inside this block is kept."""
    gathered: list[str] = []
    token = _warnings.set(gathered)
    try:
        yield gathered
    finally:
        _warnings.reset(token)


@dataclass
class OptionContext(Context):
    """Options are read twice: with the ruleset, when there is no `case` yet, and again for each case."""

    case: Any = None
    component: Any = None
    """The class whose options are read."""
    needs_case: bool = False
    """An option names something that only a case can have."""
    absent: dict[str, list[str]] = field(default_factory=dict)
    """Names that today's tables lack, under the phrase that says so."""

    @classmethod
    def of_case(cls, case: Any = None) -> Self:
        start, date, zone, end = (getattr(case, name, None) for name in ("start", "start_date", "start_zone", "end"))
        context = cls(start, start_date=date, start_zone=zone, end=end if isinstance(end, int | float) else None)
        context.case, context.tracks = case, _AnyTrack(context)
        return context


class NamesInCase(BeforeValidator):
    """The validator of a type that is checked against the case."""


class _AnyTrack(Spellings):
    """For an option of type `TrackName`. Interface 1 allows any name there, so a wrong one is only a warning."""

    def __init__(self, context: OptionContext) -> None:
        super().__init__()
        self._context: OptionContext = proxy(context)  # A cycle would keep the case until the collector comes.

    def find(self, text: str) -> str:
        self._context.needs_case = True
        station = getattr(self._context.case, "station", None)
        tracks = getattr(station, "track_named", None)
        if tracks is None or text in tracks:
            return text
        name: str = getattr(station, "nicknames", {}).get(text, text)
        if name not in tracks:
            warn(say("no track `{}`", text) + suggest(text, tracks))
        return name


def beside(value: Any, folder: Path) -> Any:
    """An option's value, with each path in it taken from this folder.

    A file that is only in the working folder is found there, which plugins of interface 1 count on.
    """
    if isinstance(value, Path):
        return value if value.exists() and not (folder / value).exists() else folder.absolute() / value
    if type(value) is dict:
        return {key: beside(item, folder) for key, item in value.items()}
    if type(value) in (list, tuple, set, frozenset):
        return type(value)(beside(item, folder) for item in value)
    if isinstance(value, BaseModel):
        moved = {key: new for key, old in value if (new := beside(old, folder)) != old}
        return value.model_copy(update=moved) if moved else value
    return value
