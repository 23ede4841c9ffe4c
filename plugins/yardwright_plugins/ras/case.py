"""A RAS problem as a works yard, whose cost in minutes is the competition's seconds over 60."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from yardwright import Order, Rule, Ruleset, Station, Timing, Track, Wagon, Yard, YardCase, answer
from yardwright_plugins.ras.problem import Problem
from yardwright_plugins.rules.load_limits import LoadLimits

LEAD = "lead"
TRAIN = "train"


class LeadLength(LoadLimits):
    """The engine and its string must fit on the lead."""

    name = "lead-length"


class ReturnToLead(Rule):
    """The work ends when the engine is back on the lead."""

    name = "return-to-lead"
    monotone = True

    def prepare(self, case: YardCase) -> None:
        station = case.station
        self._minutes = {LEAD: 0.0}
        for nearer, farther, minutes in station.links:
            self._minutes[farther] = self._minutes[nearer] + minutes

    @answer
    def final_cost(self, yard: Yard) -> float:
        return self._minutes[yard.place]


@dataclass(frozen=True, kw_only=True, eq=False)
class RasCase(YardCase):
    problem: Problem
    detour: int = 0
    """Rungs of the ladder that a solution runs for nothing, by going back to the lead between hooks."""

    @property
    def exact(self) -> bool:
        # The orders fix which of the other blocks share a track, and the problem leaves that open.
        return len(self.problem.other_blocks_to_form) < 2

    def for_plan(self, document: Mapping[str, Any]) -> "RasCase":
        if not isinstance(solution := document.get("solution"), Solution):
            return self
        return replace(self, orders=orders(self.problem, solution.sharing), detour=solution.detour)

    def score(self, yard: Yard) -> dict[str, float]:
        rungs = self.detour + (0 if yard.place == LEAD else int(yard.place.removesuffix(".left")))
        return {"seconds": round(yard.now * 60 + rungs * self.problem.parameters.ladder_seconds, 2)}


@dataclass(frozen=True)
class Solution:
    """What a solution's file settles that its steps cannot say."""

    sharing: Sequence[Sequence[str]]
    detour: int


def as_case(problem: Problem, name: str, ruleset: Ruleset) -> RasCase:
    own = (LeadLength(max_wagons=problem.longest_string), ReturnToLead())
    wagons = [
        Wagon(number=f"{track}-{at}", track=track, position=at, block=block, length=problem.parameters.wagon_length_m)
        for track in problem.capacities
        for at, block in enumerate(problem.track_occupancies.get(track, ()), 1)
    ]
    return RasCase(
        name=problem.problem_name or name,
        ruleset=replace(ruleset, rules=(*ruleset.rules, *own)),
        station=_station(problem),
        wagons=tuple(wagons),
        orders=orders(problem, problem.sharing()),
        problem=problem,
    )


def _station(problem: Problem) -> Station:
    given = problem.parameters
    tracks = [
        Track(name=name, function="marshalling", capacity=capacity, minutes=given.track_seconds(metres) / 60)
        for (name, capacity), metres in zip(problem.capacities.items(), problem.track_lengths_m, strict=True)
    ]
    ladder = [LEAD, *(f"{track.name}.left" for track in tracks)]
    return Station(
        tracks=tuple(tracks),
        links=tuple((nearer, farther, given.ladder_seconds / 60) for nearer, farther in pairwise(ladder)),
        junctions=(LEAD,),
        engine_at=LEAD,
        engine_length_m=given.wagon_length_m,
        minutes=Timing(per_wagon=given.wagon_seconds / 60),
    )


def orders(problem: Problem, sharing: Sequence[Sequence[str]]) -> tuple[Order, ...]:
    """The train, and one order for each track of other blocks."""
    sizes = problem.sizes
    others = (_order(order_name(blocks), blocks, sizes) for blocks in sharing)
    return (_order(TRAIN, problem.desired_block_order, sizes), *others)


def order_name(blocks: Sequence[str]) -> str:
    return f"block {'+'.join(blocks)}"


def _order(name: str, blocks: Sequence[str], sizes: Counter[str]) -> Order:
    first, *later = (Order(name=name, kind="form", block=block, wagons=sizes[block]) for block in blocks)
    return replace(first, later=tuple(later))
