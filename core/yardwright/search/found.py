"""What a search hands back."""

from dataclasses import dataclass
from typing import Any

from yardwright.yard.state import State


@dataclass
class Found:
    """The yard at the best plan's end, or `None` if the engine starts with wagons that it could leave nowhere."""

    end: State | None
    counts: dict[str, Any]
    proved: bool = False
