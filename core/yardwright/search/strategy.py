"""The greedy strategies' interface."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from yardwright.host.component import BaseStrategy
from yardwright.yard.model import Order, Track, Wagon, Wagons
from yardwright.yard.view import Yard


@dataclass(frozen=True)
class Group:
    """Coupled wagons that all suit an order, with `ahead` others between them and the track's nearest working end."""

    track: Track
    wagons: Wagons
    ahead: int


class Strategy(BaseStrategy):
    """Narrows the choices of `greedy`. Each method returns some of what it is given, in the order to be tried.

    `order` has the columns of the block being filled. Where no scheme is left, `greedy` tries again unnarrowed.
    """

    def wagons(self, order: Order, wagons: Sequence[Wagon], yard: Yard) -> Sequence[Wagon]:
        """The wagons to choose from. It is not asked where they are scattered: where no one group is enough."""
        return wagons

    def groups(self, order: Order, groups: Sequence[Group], yard: Yard) -> Sequence[Group]:
        """The groups to choose from. Nor is this asked where the wagons are scattered."""
        return groups

    def parking(self, tracks: Sequence[Track], minutes: Mapping[Track, float], yard: Yard) -> Sequence[Track]:
        """Where to leave the wagons that were in the way. The rules allow each track; `minutes` is its route's."""
        return tracks
