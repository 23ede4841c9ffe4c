"""How a surveyed station lies on the ground: its switches, its lengths and, if it has them, its coordinates."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Point = tuple[float, float]
"""A longitude and a latitude."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Survey:
    """Each place is given in full, as in a `Station`."""

    ways: Mapping[str, tuple[tuple[str, str], ...]]
    """For each junction with `toe` or `ways`: the pairs of neighbours between which a train passes without stopping."""
    metres: Mapping[tuple[str, str], float]
    """The length of each of the station's `links`, by its two places as they stand there."""
    points: Mapping[str, Point] = field(default_factory=dict)
    """Where the junctions are."""
    lines: Mapping[tuple[str, str], tuple[Point, ...]] = field(default_factory=dict)
    """The course of links and tracks, from the first place to the second. A track's runs from `.left` to `.right`."""
    credit: str = ""
    """What must be shown under any map."""
