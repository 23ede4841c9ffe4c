"""The questions that a stage asks its rules, and the two rules of `stage-standard`."""

from typing import ClassVar

from yardwright import BaseRule, answer
from yardwright_plugins.stage.model import Departure, Group, StageCase


class StageRule(BaseRule):
    """A rule writes only the methods that it needs. Each answer must depend on the arguments alone.

    Costs count in the rule's `tier`, to a thousandth, and are never negative.
    """

    kind: ClassVar[str] = "stage"

    def prepare(self, case: StageCase) -> None:
        """Look at the case before any question is asked. Raise `ValueError` if an option does not fit it."""

    def check_take(self, departure: Departure, group: Group) -> str | None:
        """`None` if the train may take wagons of this group, which is of its blocks or booked on it; else why not."""
        return None

    def take_cost(self, departure: Departure, group: Group) -> float:
        """What each wagon of the group adds by leaving on this train."""
        return 0

    def left_cost(self, group: Group) -> float:
        """What each wagon of the group adds by being left behind."""
        return 0

    def withdrawal_cost(self, departure: Departure) -> float:
        """What withdrawing this train adds."""
        return 0


class EmptiesFirst(StageRule):
    """Send as many empty wagons as can be, among plans that are equal in wagons, trains and dwell."""

    name = "empties-first"
    tier = 40

    @answer
    def left_cost(self, group: Group) -> float:
        return int(group.empty)


class NearestFirst(StageRule):
    """Fill each train from the blocks that it lists first, among plans that are otherwise equal."""

    name = "nearest-first"
    tier = 50

    @answer
    def take_cost(self, departure: Departure, group: Group) -> float:
        return departure.place_of(group.block)
