"""What several rules have in common."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator

EPSILON = 1e-6
"""Sums of decimals may miss a limit by this much and still meet it."""

_NUMBERED = {"1": "marshalling", "2": "emergency", "3": "parking", "4": "loading", "5": "unloading"}

Function = Annotated[str, BeforeValidator(lambda given: _NUMBERED.get(str(given), given))]
"""A track's function, by word or by number, as in a station."""


def either(words: Sequence[str]) -> str:
    return " or ".join(words) or "no"
