"""Rules about the time of a shift: what is closed when, and trains that wait outside."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from yardwright import Order, Rule, Step, Time, Yard, YardCase, answer, say, warn
from yardwright.provisional.files import choices
from yardwright.provisional.moves import KnownResource
from yardwright_plugins.rules.common import EPSILON, end_of


class Window(BaseModel):
    """A time in which some things are closed."""

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)

    of: Annotated[tuple[KnownResource, ...], BeforeValidator(choices)] = Field(
        description="Tracks, places, engines and services.", min_length=1
    )
    begins: Time = Field(alias="from")
    ends: Time = Field(alias="to")
    why: str = Field("", description="The reason, for the crews' lists.")

    @property
    def until(self) -> float:
        return end_of(self.begins, self.ends)


class Closures(Rule):
    """Close tracks, places, engines or services for a time.

    That may be a rack under repair, a level crossing at the change of shift, or a crew's meal. A hook, a service or an
    arrival that would use one of them during the window starts at its end instead. A hook uses its engine, the places
    on its route, and the tracks that it works or runs through.
    """

    name = "closures"
    example = '{windows: [{of: [lead], from: "11:50", to: "12:10"}]}'
    since = 2
    monotone = True

    windows: Annotated[
        tuple[Window, ...], Field(description="Each has `of`, `from`, `to` and, if you like, `why`.")
    ] = ()

    def prepare(self, case: YardCase) -> None:
        if not self.windows:
            warn(say("it has no `{}`, so it does nothing", "windows"))
        for window in self.windows:
            if window.until <= window.begins:
                times = case.clock(window.begins), case.clock(window.ends)
                raise ValueError(say("the window from {} to {} ends before it begins", *times))
            if window.until <= 0:
                warn(say("the window that ends at {} is over before the plan starts", case.clock(window.ends)))
        spans = [(window.begins, window.until, frozenset(window.of), window) for window in self.windows]
        self._spans = sorted(spans, key=lambda span: span[:2])

    @answer
    def earliest(self, step: Step, yard: Yard) -> float | None:
        window = self._met_by(step)
        return window.until if window else None

    @answer
    def reason_to_wait(self, step: Step, yard: Yard) -> str | None:
        if (window := self._met_by(step)) is None:
            return None
        closed = say("{} is closed", next(name for name in window.of if name in _uses(step)))
        return say("{} ({})", closed, window.why or self.label)

    def _met_by(self, step: Step) -> Window | None:
        for begins, ends, closed, window in self._spans:
            overlaps = step.start < ends - EPSILON and (step.finish > begins + EPSILON or step.start >= begins)
            if overlaps and not closed.isdisjoint(_uses(step)):
                return window
        return None


def _uses(step: Step) -> tuple[str, ...]:
    return (step.track.name, step.engine, step.service.name if step.service else "", *step.places, *step.through)


class TrainWaits(Rule):
    """Trade shunting time against keeping trains outside.

    A train that cannot arrive at its `time`, because none of its tracks is free, costs its minutes of waiting.
    """

    name = "train-waits"
    example = "{weight: 2}"
    since = 2
    monotone = True

    weight: Annotated[float, Field(description="The minutes of shunting that a minute's wait is worth.", ge=0)] = 1

    @answer
    def cost(self, step: Step, yard: Yard) -> float:
        return max(step.finish - step.arrival.time, 0) * self.weight if step.arrival else 0


class Timetable(Rule):
    """Keep each train on its track until it is due.

    A train with a `due` leaves no earlier than that. Its track reopens `minutes.departure` after it leaves, and until
    then no hook works it or runs through it, and no train arrives on it. Add `due-times` to make lateness cost.
    """

    name = "timetable"
    example = "{}"
    since = 3

    @answer
    def earliest_departure(self, order: Order) -> float | None:
        return order.due
