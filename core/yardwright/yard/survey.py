"""How a surveyed station lies on the ground: its switches, its lengths and, if it has them, its coordinates."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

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


class Reversal(NamedTuple):
    """A change of direction at the junction `at`. The train first draws clear of it, along the places `into`."""

    at: str
    into: tuple[str, ...]


class Leg(NamedTuple):
    """A part of a route that is run in one direction.

    Its `places` include those into which it draws to reverse, and from which it comes back. Its `metres` do not.
    `pushes` is true if the engine has wagons ahead of it.
    """

    places: tuple[str, ...]
    metres: float
    pushes: bool


class Course(NamedTuple):
    """What a route in a surveyed station has besides its places."""

    turns: tuple[int, ...]
    """Where in the route each reversal is."""
    reversals: tuple[Reversal, ...]
    metres: tuple[float, ...]
    """For each leg."""
    pushes: bool
    """Whether an engine with wagons sets off pushing them."""

    def places_used(self, route: tuple[str, ...]) -> tuple[str, ...]:
        return (*route, *(place for reversal in self.reversals for place in reversal.into))

    def legs(self, route: tuple[str, ...], has_wagons: bool) -> tuple[Leg, ...]:
        marks, beyond = (0, *self.turns, len(route) - 1), ((), *(reversal.into for reversal in self.reversals), ())
        return tuple(
            Leg(
                (*beyond[n][::-1], *route[marks[n] : marks[n + 1] + 1], *beyond[n + 1]),
                metres,
                has_wagons and self.pushes == (n % 2 == 0),
            )
            for n, metres in enumerate(self.metres)
            if len(route) > 1
        )
