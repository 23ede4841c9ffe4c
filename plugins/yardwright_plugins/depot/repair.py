"""What a repair is given, and what it may ask for."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Annotated, ClassVar

from pydantic import Field, PositiveFloat

from yardwright import BaseStrategy
from yardwright_plugins.depot.model import Action, DepotCase, Stand, Wait


@dataclass(frozen=True, kw_only=True)
class Change:
    """The trains of `units` are taken out, and fitted back in that order, each by its best way past the others.

    So no change can make a plan illegal. The first unit's train keeps off `avoid_tracks` and `avoid_routes`, makes
    `least_moves` or more if it can, and has its works in the order of `works`. The two units of `swap` first exchange
    their departures. Each of `uncouple` is split from the unit on its right as it arrived, or else no longer is.
    """

    units: Sequence[str]
    avoid_tracks: Sequence[str] = ()
    avoid_routes: Sequence[tuple[str, ...]] = ()
    least_moves: int = 0
    works: Sequence[str] = ()
    swap: tuple[str, str] | None = None
    uncouple: Sequence[str] = ()


class Draft(ABC):
    """The schedule as the search has it now."""

    case: DepotCase

    @abstractmethod
    def actions(self, unit: str) -> Sequence[Action]:
        """What a unit does, in order. A unit that could not be fitted in does nothing."""

    @abstractmethod
    def stands(self, track: str) -> Sequence[Stand]:
        """The trains that ever stand on a track."""

    @abstractmethod
    def critical_path(self, unit: str) -> Sequence[Wait]:
        """The chain of waits that makes a unit late, or nothing if it is not."""

    @abstractmethod
    def may_swap(self, one: str, other: str) -> bool:
        """Whether two units could take each other's departure. One of them may have none."""


class Repair(BaseStrategy):
    """One way to change a schedule. The search tries each in proportion to its `weight`."""

    kind: ClassVar[str] = "depot"
    weight: Annotated[PositiveFloat, Field(description="How often it is tried, against the others.")] = 1

    def propose(self, draft: Draft, unit: str, dice: Random) -> Change | None:
        """A change that may help this unit, which is mostly one in trouble. Use no chance but the `dice`."""
        raise NotImplementedError
