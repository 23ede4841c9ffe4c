"""The beam search: what a guide is given and returns, and the passes of `joint`."""

from yardwright.search.attempts import attempt_ending_at, follow
from yardwright.search.beam import Beam
from yardwright.search.estimate import estimates_of
from yardwright.search.guide import Attempt, Brief, Guide, Move, Node, Shortlist
from yardwright.search.interface import Found, YardSearch
from yardwright.search.joint import joint, usual_work
from yardwright.search.passes import Pass, Runner
from yardwright.search.schedule import Schedule
from yardwright.search.workers import Workers

__all__ = [
    "Attempt",
    "Beam",
    "Brief",
    "Found",
    "Guide",
    "Move",
    "Node",
    "Pass",
    "Runner",
    "Schedule",
    "Shortlist",
    "Workers",
    "YardSearch",
    "attempt_ending_at",
    "estimates_of",
    "follow",
    "joint",
    "usual_work",
]
