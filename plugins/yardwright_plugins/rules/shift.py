"""Rules about the time of a shift: what is closed when, and trains that wait outside."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from yardwright import Choices, Rule, Step, Time, Yard, YardCase, say, suggest
from yardwright_plugins.rules.common import EPSILON


class Window(BaseModel):
    """A time in which some things are closed."""

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)

    of: Choices = Field(description="Tracks, places, engines and services.", min_length=1)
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
        station = case.station
        ends = [f"{track.name}.{end}" for track in station.tracks for end in track.ends]
        linked = [place for link in station.links for place in link[:2]]
        engines = [engine.name for engine in station.engines]
        known = {*station.track_named, *station.junctions, *ends, *linked, *engines, *station.services}
        for window in self.windows:
            for name in window.of:
                if name not in known:
                    raise ValueError(say("no track, place, engine or service `{}`", name) + suggest(name, known))
            if window.until <= window.begins:
                times = case.clock(window.begins), case.clock(window.ends)
                raise ValueError(say("the window from {} to {} ends before it begins", *times))
        self._spans = sorted(((w.begins, w.until, frozenset(w.of)) for w in self.windows), key=lambda span: span[:2])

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

    def cost(self, step: Step, yard: Yard) -> float:
        return max(step.finish - step.arrival.time, 0) * self.weight if step.arrival else 0
