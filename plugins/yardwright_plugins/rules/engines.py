"""Rules for a yard with several engines."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from yardwright import KnownPlace, KnownTrack, Rule, Step, Stop, Time, Yard, YardCase, answer, say, warn
from yardwright.provisional.files import choices
from yardwright.provisional.moves import KnownEngine
from yardwright_plugins.rules.common import EPSILON, end_of


class Limits(BaseModel):
    """What one engine may do."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    tracks: Annotated[tuple[KnownTrack, ...], BeforeValidator(choices)] | None = Field(
        None, description="The only tracks that it may work."
    )
    max_wagons: int | None = Field(None, description="The most wagons that it may hold.", ge=0)
    max_tonnes: float | None = Field(None, description="The most that they may weigh.", ge=0)


class EngineLimits(Rule):
    """Keep an engine to its own tracks, and within what it can haul.

    An engine that is not listed has no such limits. It may run through tracks that it may not work.
    """

    name = "engine-limits"
    example = "{engines: {north: {tracks: [M1, M2], max_wagons: 12}}}"
    since = 2
    monotone = True

    engines: Annotated[
        dict[KnownEngine, Limits], Field(description="For each engine, any of `tracks`, `max_wagons` and `max_tonnes`.")
    ] = {}

    def prepare(self, case: YardCase) -> None:
        if not any(limits.model_dump(exclude_none=True) for limits in self.engines.values()):
            warn(say("it sets no limit, so it does nothing"))

    @answer
    def check_step(self, step: Step, yard: Yard) -> str | None:
        limits = self.engines.get(step.engine)
        if limits is None or not step.is_hook:
            return None
        if limits.tracks is not None and step.track.name not in limits.tracks:
            return say("the engine {} may not work {}", step.engine, step.track.name)
        if step.do == "drop":
            return None
        held = [wagon for wagon in yard.held if wagon not in step.wagons] + list(step.served or step.wagons)
        if limits.max_wagons is not None and len(held) > limits.max_wagons:
            return say("the engine {} would hold {} wagons, and may hold {}", step.engine, len(held), limits.max_wagons)
        tonnes = sum(wagon.tonnes for wagon in held)
        if limits.max_tonnes is not None and tonnes > limits.max_tonnes + EPSILON:
            return say("the engine {} would hold {} t, and may hold {} t", step.engine, tonnes, limits.max_tonnes)
        return None


class OneEngineAtATime(Rule):
    """Let only one engine move at a time.

    No hook starts until every earlier one has finished. This is the safety rule of Wen, Lu and Xu (2019).
    """

    name = "one-engine-at-a-time"
    example = "{}"
    since = 2

    def prepare(self, case: YardCase) -> None:
        self._engines = [engine.name for engine in case.station.engines]

    @answer
    def also_holds(self, step: Step, yard: Yard) -> list[str]:
        return self._engines


class StopEntry(BaseModel):
    """A place where an engine must stand."""

    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True)

    engine: KnownEngine | None = Field(None, description="Without it, the stop is for every engine.")
    at: KnownPlace
    begins: Time | None = Field(None, alias="from")
    ends: Time | None = Field(None, alias="to")
    why: str = Field("", description="The reason, for the crew's list.")

    def as_stop(self) -> Stop:
        if self.begins is None or self.ends is None:
            return Stop(at=self.at, why=self.why)
        return Stop(at=self.at, begins=self.begins, ends=end_of(self.begins, self.ends), why=self.why)


class EngineStops(Rule):
    """Send an engine to its shed, to a meal, or out of a zone.

    The engine runs there without wagons. With `from` and `to`, it stands there for that time. With neither, it ends
    the plan there. A stop that a replan finds too late to make draws a warning.
    """

    name = "engine-stops"
    example = '{stops: [{at: lead, from: "12:00", to: "12:30", why: meal}, {at: lead}]}'
    since = 3

    stops: Annotated[
        tuple[StopEntry, ...], Field(description="Each has `at`, and any of `engine`, `from`, `to` and `why`.")
    ] = ()

    def prepare(self, case: YardCase) -> None:
        if not self.stops:
            warn(say("it has no `{}`, so it does nothing", "stops"))
        for entry in self.stops:
            if (entry.begins is None) != (entry.ends is None):
                raise ValueError(say("the stop at {} needs both `from` and `to`, or neither", entry.at))
            if entry.begins is not None and (stop := entry.as_stop()).ends <= stop.begins:
                times = case.clock(stop.begins), case.clock(stop.ends)
                raise ValueError(say("the window from {} to {} ends before it begins", *times))

    @answer
    def engine_stops(self, engine: str) -> list[Stop]:
        return [entry.as_stop() for entry in self.stops if entry.engine in (None, engine)]

    @answer
    def cost(self, step: Step, yard: Yard) -> float:
        """An engine that is caught with wagons misses its stop. Counting that time again steers the search away."""
        if not step.wait or not step.is_hook or not yard.held:
            return 0
        stops = self.engine_stops(step.engine)
        return sum(stop.ends - stop.begins for stop in stops if yard.now < stop.ends <= step.start + EPSILON)
