"""A RAS solution, which is a list of moves, as a plan's JSON."""

from itertools import groupby, pairwise
from typing import Any, Self

from pydantic import BaseModel, NonNegativeInt, model_validator

from yardwright import say
from yardwright_plugins.ras.case import TRAIN, Solution, order_name
from yardwright_plugins.ras.problem import Problem

STEPS = {"pull": "pick", "push": "drop"}


class Move(BaseModel):
    movement: str | None = None
    track: NonNegativeInt
    num_wagons: NonNegativeInt

    @property
    def to_lead(self) -> bool:
        return self.track == self.num_wagons == 0

    @model_validator(mode="after")
    def _known_movement(self) -> Self:
        if not self.to_lead and self.movement not in STEPS:
            raise ValueError(say("`movement` is `pull` or `push`, not `{}`", self.movement))
        return self


def as_plan(problem: Problem, moves: list[Move]) -> dict[str, Any]:
    """The hooks, then a `complete` for all that is formed at the end. The replay judges whether they are legal."""
    hooks = [move for move in moves if not move.to_lead]
    steps: list[dict[str, Any]] = [
        {"do": STEPS[str(move.movement)], "track": str(move.track), "count": move.num_wagons} for move in hooks
    ]
    sizes, others = problem.sizes, problem.other_blocks_to_form
    sharing = []
    for track, blocks in _at_the_end(problem, hooks).items():
        runs = [block for block, _ in groupby(blocks)]
        if not runs or sum(sizes[block] for block in runs) != len(blocks):
            continue
        if runs == problem.desired_block_order:
            steps.append({"do": "complete", "order": TRAIN, "track": track})
        elif set(runs) <= set(others):
            steps.append({"do": "complete", "order": order_name(runs), "track": track})
            sharing.append(runs)
    sharing += [[block] for block in others if not any(block in runs for runs in sharing)]
    return {"steps": steps, "solution": Solution(sharing, _rungs(moves) - _rungs(hooks))}


def _at_the_end(problem: Problem, hooks: list[Move]) -> dict[str, list[str]]:
    tracks = dict(problem.track_occupancies)
    held: list[str] = []
    for move in hooks:
        there = tracks.get(str(move.track), [])
        joint = len(held) + (move.num_wagons if move.movement == "pull" else -move.num_wagons)
        coupled = held + there
        held, tracks[str(move.track)] = coupled[:joint], coupled[joint:]
    return tracks


def _rungs(moves: list[Move]) -> int:
    """How far the engine runs on the ladder, from the lead and back to it."""
    return sum(abs(here - there) for here, there in pairwise([0, *(move.track for move in moves), 0]))
