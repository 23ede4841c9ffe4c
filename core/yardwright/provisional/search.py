"""The beam search: what a guide is given and returns, and the passes of `joint`."""

from yardwright.search.beam import Beam
from yardwright.search.compaction import compacted
from yardwright.search.estimate import estimates_of, evaluator_of
from yardwright.search.evaluator import Candidate, Evaluator, Node, Shortlist, Sketch, Solution, Subproblem, cut_at
from yardwright.search.following import (
    Assigned,
    Follower,
    adapted,
    assigned_by,
    end_of,
    followed,
    moves_in,
    named_move,
    named_moves,
)
from yardwright.search.interface import Found, YardSearch
from yardwright.search.joint import joint, usual_work
from yardwright.search.passes import Pass, Runner
from yardwright.search.schedule import Schedule
from yardwright.search.solutions import attempt, follow, solution_ending_at, start_of
from yardwright.search.steering import groups_of, narrowed, preferred_parking, preferred_wagons
from yardwright.search.workers import Workers

__all__ = [
    "Assigned",
    "Beam",
    "Candidate",
    "Evaluator",
    "Follower",
    "Found",
    "Node",
    "Pass",
    "Runner",
    "Schedule",
    "Shortlist",
    "Sketch",
    "Solution",
    "Subproblem",
    "Workers",
    "YardSearch",
    "adapted",
    "assigned_by",
    "attempt",
    "compacted",
    "cut_at",
    "end_of",
    "estimates_of",
    "evaluator_of",
    "follow",
    "followed",
    "groups_of",
    "joint",
    "moves_in",
    "named_move",
    "named_moves",
    "narrowed",
    "preferred_parking",
    "preferred_wagons",
    "solution_ending_at",
    "start_of",
    "usual_work",
]
