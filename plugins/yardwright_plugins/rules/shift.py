"""Rules about the time of a shift: what is closed when, and trains that wait outside."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from yardwright import Rule, Step, Time, Yard, YardCase, answer, say, warn
from yardwright.provisional.files import choices
from yardwright.provisional.moves import KnownResource
from yardwright_plugins.rules.common import EPSILON


class Window(BaseModel):
    """A time in which some things are closed."""

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)

    of: Annotated[tuple[KnownResource, ...], BeforeValidator(choices)] = Field(
        description="Tracks, places, engines and services.", min_length=1
    )
    begins: Time = Field(alias="from")
    ends: Time = Field(alias="to")

    @property
    def until(self) -> float:
        """A clock time more than 18 hours after the start is read as one before it, which an end cannot mean."""
        return self.ends + 24 * 60 if self.ends < 0 < self.begins else self.ends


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

    windows: Annotated[tuple[Window, ...], Field(description="Each has `of`, `from` and `to`.")] = ()

    def prepare(self, case: YardCase) -> None:
        if not self.windows:
            warn(say("it has no `{}`, so it does nothing", "windows"))
        for window in self.windows:
            if window.until <= window.begins:
                times = case.clock(window.begins), case.clock(window.ends)
                raise ValueError(say("the window from {} to {} ends before it begins", *times))
            if window.until <= 0:
                warn(say("the window that ends at {} is over before the plan starts", case.clock(window.ends)))
        self._spans = sorted(((w.begins, w.until, frozenset(w.of)) for w in self.windows), key=lambda span: span[:2])

    @answer
    def earliest(self, step: Step, yard: Yard) -> float | None:
        for begins, ends, closed in self._spans:
            overlaps = step.start < ends - EPSILON and (step.finish > begins + EPSILON or step.start >= begins)
            if overlaps and not closed.isdisjoint(_uses(step)):
                return ends
        return None


def _uses(step: Step) -> tuple[str, ...]:
    return (step.track.name, step.engine, step.service.name if step.service else "", *step.route, *step.through)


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
