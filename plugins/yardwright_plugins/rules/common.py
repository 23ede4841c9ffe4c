"""What several rules have in common."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator

from yardwright import YardCase, say, suggest, warn

EPSILON = 1e-6
"""Sums of decimals may miss a limit by this much and still meet it."""

_NUMBERED = {"1": "marshalling", "2": "emergency", "3": "parking", "4": "loading", "5": "unloading"}

Function = Annotated[str, BeforeValidator(lambda given: _NUMBERED.get(str(given), given))]
"""A track's function, by word or by number, as in a station."""


def doubt_functions(functions: Sequence[str], case: YardCase) -> None:
    """Warn of a function that is neither one of the usual five nor that of any track."""
    known = {*_NUMBERED.values(), *(track.function for track in case.station.tracks)}
    for function in functions:
        if function not in known:
            warn(say("no track has the function `{}`", function) + suggest(function, known))


def either(words: Sequence[str]) -> str:
    return say(" or ").join(words) or "no"


def end_of(begins: float, ends: float) -> float:
    """A clock time more than 18 hours after the start is read as one before it, which a window's end cannot mean."""
    return ends + 24 * 60 if ends < 0 < begins else ends
