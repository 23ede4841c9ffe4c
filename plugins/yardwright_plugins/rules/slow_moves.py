"""Hooks that take longer, for their cargo or their track."""

from typing import Annotated

from pydantic import Field

from yardwright import Rule, Step, Yard, YardCase, answer, say
from yardwright_plugins.patterns import Pattern, TrackPattern, tracks_matching, wagons_matching


class SlowMoves(Rule):
    """Give more time to hooks with certain wagons, or on certain tracks.

    A hook is slowed if it has any of the `wagons`, and works or runs through any of the `tracks`. Leave either out to
    mean all. The travel is slowed only if the engine holds such a wagon on the way, so not when it goes to pick one. A
    service keeps its own time.
    """

    name = "slow-moves"
    example = "{wagons: {commodity: [petrol, methanol], loaded: true}, travel_factor: 1.5}"
    since = 2
    monotone = True

    wagons: Annotated[Pattern, Field(description="A pattern for the wagons that slow a hook.")] = {}
    tracks: Annotated[TrackPattern, Field(description="The tracks that slow it, by name or by a pattern.")] = {}
    travel_factor: Annotated[float, Field(description="The travel takes this many times as long.", ge=1)] = 1
    work_factor: Annotated[float, Field(description="So does the work at the track.", ge=1)] = 1
    minutes: Annotated[float, Field(description="The minutes that each such hook takes on top.", ge=0)] = 0

    def prepare(self, case: YardCase) -> None:
        if (self.travel_factor, self.work_factor, self.minutes) == (1, 1, 0):
            raise ValueError(say("it needs `travel_factor`, `work_factor` or `minutes`"))
        self._wagons = wagons_matching(self.wagons, case, "wagons")
        tracks = tracks_matching(self.tracks, case, "tracks")
        self._tracks = {track.name for track in tracks}
        # Once a rule has read a step's route, the search tries other routes too.
        self._run_through = bool(case.station.survey) or any(track.through_minutes is not None for track in tracks)

    @answer
    def extra_minutes(self, step: Step, yard: Yard) -> float:
        on_the_way = not self.wagons or not self._wagons.isdisjoint(yard.held)
        if not on_the_way and self._wagons.isdisjoint(step.wagons):
            return 0
        at_the_track = step.track.name in self._tracks
        if not at_the_track and not (on_the_way and self._run_through and not self._tracks.isdisjoint(step.through)):
            return 0
        travel = step.travel * (self.travel_factor - 1) if on_the_way else 0
        work = step.work * (self.work_factor - 1) if at_the_track and step.service is None else 0
        return travel + work + self.minutes
