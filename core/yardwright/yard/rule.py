"""The questions that a yard asks its rules."""

from collections.abc import Hashable, Iterable
from typing import ClassVar

from yardwright.host.component import BaseRule
from yardwright.host.questions import question
from yardwright.yard.model import Order, Track, Wagon, Wagons, YardCase
from yardwright.yard.shift import Stop
from yardwright.yard.view import Step, Yard


class Rule(BaseRule):
    """A works yard's rule. Write only the methods that it needs, and mark each with `@answer`.

    A check returns `None`, or its reason for refusing.
    Methods that are not given the yard must depend on their arguments alone, since their answers may be cached.
    Costs count in the rule's `tier`, and are never negative.
    """

    monotone: ClassVar[bool] = False
    """A promise that, all else being equal, an earlier minute or fewer hooks never draws a refusal or a higher cost
    from `check_step`, `cost` or `final_cost`, nor a later finish from `earliest` or `extra_minutes`. Proofs of
    optimality are much shorter when all such rules make it."""

    last_only: ClassVar[bool] = False
    """Count only the highest `finish_cost` of the plan, instead of their sum."""

    def prepare(self, case: YardCase) -> None:
        """Look at the case before any question is asked. Raise `ValueError` if an option does not fit it."""

    def check_selection(self, order: Order, wagon: Wagon) -> str | None:
        """A wagon for an order. It is asked for each block, and `order` then has that row's columns."""
        return None

    def check_target(self, order: Order, track: Track) -> str | None:
        """A track for an order. It is asked about tracks that the order names too: see `order.track`."""
        return None

    def check_standing(self, track: Track, wagons: Wagons) -> str | None:
        """What a track would hold after a drop, from its head."""
        return None

    def check_haul(self, wagons: Wagons) -> str | None:
        """The engine's string after a hook, from the engine outward. It is not asked about a light engine."""
        return None

    def check_train(self, order: Order, wagons: Wagons) -> str | None:
        """A finished order's wagons from the head, or those that the search has in mind for it."""
        return None

    def check_step(self, step: Step, yard: Yard) -> str | None:
        """Anything else about a step, given the yard before it."""
        return None

    def cost(self, step: Step, yard: Yard) -> float:
        """What a step adds to the plan's cost."""
        return 0

    def final_cost(self, yard: Yard) -> float:
        """What the yard at the plan's end adds, its unfilled orders included."""
        return 0

    # `cost` can say all that the next three say. These let the search see the cost coming.

    def hook_cost(self) -> float:
        """What every hook adds."""
        return 0

    def wagon_cost(self, order: Order, wagon: Wagon) -> float:
        """What using this wagon for this order adds."""
        return 0

    def finish_cost(self, order: Order, minute: float) -> float:
        """What completing the order at this minute adds. It must never fall as the minute rises."""
        return 0

    # An older rule may use the names below for something of its own, so a subclass does not inherit them.

    @question(since=2)
    def extra_minutes(self, step: Step, yard: Yard) -> float:
        """The minutes that a hook or a run takes beyond `step.travel` and `step.work`."""
        return 0

    @question(since=2)
    def earliest(self, step: Step, yard: Yard) -> float | None:
        """The minute before which a hook, a run, a service or an arrival may not start, or `None`. Infinity refuses."""
        return None

    @question(since=2)
    def remember(self, step: Step, yard: Yard) -> Hashable:
        """Any hashable value that the rule wants to know after this step. `yard.recall(self)` gives it back."""
        return None

    @question(since=2)
    def also_holds(self, step: Step, yard: Yard) -> Iterable[str] | None:
        """The names of further tracks, places or engines that a hook keeps from the other engines."""
        return None

    @question(since=3)
    def extra_service_minutes(self, step: Step, yard: Yard) -> float:
        """The minutes that a standing service takes beyond `step.work`."""
        return 0

    @question(since=3)
    def reason_to_wait(self, step: Step, yard: Yard) -> str | None:
        """Words for the crew. It is asked of a finished plan, about a step at the start that `earliest` put off."""
        return None

    @question(since=3)
    def earliest_departure(self, order: Order) -> float | None:
        """The minute before which an order's train may not leave. Until then it stands, and its track is closed."""
        return None

    @question(since=3)
    def engine_stops(self, engine: str) -> Iterable[Stop] | None:
        """Where the engine of this name must stand without wagons, and when. The plan sends it there with a "run"."""
        return None
