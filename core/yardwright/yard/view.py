"""What a rule sees of the yard."""

from typing import Any, Protocol

from yardwright.yard.model import Order, Track, Wagon, Wagons
from yardwright.yard.step import Step

__all__ = ["Step", "Yard"]


class Yard(Protocol):
    """The yard at one moment. With several engines, `now`, `place` and `held` are those of the step's engine."""

    @property
    def now(self) -> float:
        """The minute at which the engine finished its last step."""

    @property
    def hooks(self) -> int:
        """How many hooks have been made."""

    @property
    def place(self) -> str:
        """Where the engine is."""

    @property
    def held(self) -> Wagons:
        """The engine's string, from the engine outward."""

    @property
    def open_orders(self) -> tuple[Order, ...]:
        """The orders not yet filled."""

    def standing(self, track: Track | str) -> Wagons:
        """The wagons on a track, from its head."""

    def suits(self, order: Order, wagon: Wagon) -> bool:
        """Whether the wagon matches a block of the order, and no rule refuses it."""

    def may_form(self, order: Order, track: Track) -> bool:
        """Whether the order may be formed on the track."""

    def recall(self, rule: Any) -> Any:
        """What the rule's `remember` returned for the last step, or `None` before the first."""

    def of_engine(self, name: str) -> "Yard":
        """The same yard, with the `now`, `place` and `held` of the engine of this name."""
