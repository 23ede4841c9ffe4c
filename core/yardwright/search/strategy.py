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
    """Narrows the choices of a search. Each method returns some of what it is given, in the order to be tried.

    `greedy` keeps to what is left. `joint` makes its first plan from that, and prefers it among plans of equal cost.
    `order` has the columns of the block being filled. Where no scheme is left, `greedy` tries again unnarrowed.
    """

    def wagons(self, order: Order, wagons: Sequence[Wagon], yard: Yard) -> Sequence[Wagon]:
        """The wagons to choose from. `greedy` asks only where one coupled group would be enough."""
        return wagons

    def groups(self, order: Order, groups: Sequence[Group], yard: Yard) -> Sequence[Group]:
        """The groups to choose from. It is asked only where one of them would be enough."""
        return groups

    def parking(self, tracks: Sequence[Track], minutes: Mapping[Track, float], yard: Yard) -> Sequence[Track]:
        """Where to leave the wagons that were in the way. The rules allow each track; `minutes` is its route's."""
        return tracks
