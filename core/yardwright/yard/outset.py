"""How a yard stands when a plan starts in mid-shift."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class EngineAt:
    """An engine's place, the numbers of the wagons that it holds, and the track of its last hook."""

    place: str
    held: tuple[str, ...] = ()
    track: str = ""


@dataclass(frozen=True, kw_only=True)
class Outset:
    """A wagon's own `track` then says only where it began. One that is in no rake and on no engine takes no part."""

    rakes: Mapping[str, tuple[str, ...]]
    """The wagons' numbers on each track, and in each train that is still to come, from the head."""
    engines: Mapping[str, EngineAt] = field(default_factory=dict)
    filled: frozenset[str] = frozenset()
    hooks: int = 0
    """How many hooks have been made."""
    worked: Mapping[str, float] = field(default_factory=dict)
    """When each track's last hook finished."""
    crews: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """When the crews of each service are free."""
    memory: Mapping[str, Hashable] = field(default_factory=dict)
    """What each rule remembers, by its label."""
